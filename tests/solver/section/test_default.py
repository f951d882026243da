"""The default method and the rules of what is a slide, against closed forms."""

import re
from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Polyline, TensionCrack

CLAY = {"unit_weight": 18, "undrained_strength": 20}
PRANDTL = (2 + np.pi) * 20
STRIP = {"ground": [[0, 0], [70, 0]], "loads": [{"from": 30, "to": 38, "pressure": PRANDTL}]}
EFFORTS = ("full", "sweep", "quick")


def bluff(cut, cohesion=40.0, friction_angle=30):
    soil = {"unit_weight": 19, "cohesion": cohesion, "friction_angle": friction_angle}
    return cut(soil, ground=[[0, 20], [50, 20], [55, 0], [90, 0]])


def log_spiral_fs(crest, toe, weight, cohesion, friction_angle):
    """The least upper bound from rigid masses that turn on a spiral from level ground to the toe."""
    reach, sweep = (grid.ravel() for grid in np.meshgrid(np.linspace(1, 25, 60), np.linspace(0.05, 1.5, 60)))
    head, low, high = crest - reach, np.full(len(reach), 0.3), np.full(len(reach), 5.0)
    for _ in range(25):
        fs = (low + high) / 2
        pitch = np.tan(np.radians(friction_angle)) / fs
        first = (toe - head) / (np.exp((pitch + 1j) * sweep) - 1)
        spiral = first * np.exp((pitch + 1j) * sweep * np.linspace(0, 1, 60)[:, None])
        ring = np.vstack([spiral, first + reach, first])
        moment = -weight * ((ring[:-1] + ring[1:]).real * (ring[:-1].conj() * ring[1:]).imag).sum(axis=0) / 6
        holds = cohesion / fs * abs(first) ** 2 * np.expm1(2 * pitch * sweep) / (2 * pitch) > moment
        low, high = np.where(holds, fs, low), np.where(holds, high, fs)
    return fs.min()


def test_a_strip_load_on_clay_gives_prandtls_answer_where_spencer_alone_is_far_below(cut):
    section = cut(CLAY, **STRIP)
    auto, spencer = analyse(section), analyse(section, "spencer")
    assert auto.fs == pytest.approx(1, rel=0.03)
    assert auto.method == "spencer_corrected"
    assert spencer.fs < 0.85 and any("little credit for shear" in warning for warning in spencer.warnings)


def test_a_named_method_keeps_its_textbook_value_on_a_v(cut):
    section = cut(CLAY, **STRIP, surface={"polyline": [[30, 0], [38, -8], [46, 0]]})
    assert analyse(section, "janbu").fs == pytest.approx(4 * 20 / PRANDTL, rel=1e-3)
    spencer, auto = analyse(section, "spencer").critical, analyse(section).critical
    assert spencer.correction is None
    assert auto.fs == pytest.approx(spencer.fs * auto.correction)
    assert auto.fs > 0.97


@pytest.mark.parametrize("surface", [{"circle": {"x": 36, "z": 25, "radius": 26}}, {"polyline": [[30, 0], [60, 10]]}])
def test_a_mass_that_moves_as_one_body_gets_no_credit(cut, surface):
    auto, spencer = (analyse(cut(surface=surface), method) for method in ("auto", "spencer"))
    assert (auto.method, auto.fs) == ("spencer", spencer.fs)


def test_an_undrained_cut_is_near_taylors_answer(cut):
    section = cut(
        {"unit_weight": 20, "undrained_strength": 0.191 * 200}, ground=[[0, 10], [30, 10], [35.77, 0], [60, 0]]
    )
    assert 0.93 < analyse(section).fs < 1.01


@pytest.mark.parametrize(("cohesion", "friction_angle"), [(40, 30), (60, 20), (25, 38)])
def test_a_bluff_is_near_the_log_spirals_answer(cut, cohesion, friction_angle):
    bound = log_spiral_fs(50 + 20j, 55 + 0j, 19, cohesion, friction_angle)
    assert 0.95 * bound < analyse(bluff(cut, cohesion, friction_angle)).fs < 1.02 * bound


def test_a_hairs_change_of_strength_moves_the_fs_by_a_hair(cut):
    fs = np.array([analyse(bluff(cut, cohesion)).fs for cohesion in 40 + 0.1 * np.arange(5)])
    assert np.abs(fs[1:] / fs[:-1] - 1).max() < 0.005


def test_janbus_correction_does_not_jump_where_a_surface_grazes_clay(cut):
    materials = {
        "sand": {"unit_weight": 20, "cohesion": 0, "friction_angle": 32},
        "clay": {"unit_weight": 20, "cohesion": 20, "friction_angle": 32},
    }
    layers = [{"material": "sand"}, {"material": "clay", "top": [[0, -3], [90, -3]]}]

    def correction(knee):
        section = cut(materials=materials, layers=layers, surface={"polyline": [[22, 0], [32, knee], [56, 10]]})
        return analyse(section, "janbu_corrected").critical.correction

    bulge = (10 * 10 + 3 * 34) / (34**2 + 10**2)
    assert [correction(-3 + hair) for hair in (-1e-3, 0, 1e-3)] == pytest.approx(
        3 * [1 + 0.31 * (bulge - 1.4 * bulge**2)], rel=1e-3
    )


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("method", ["ordinary", "bishop", "janbu", "auto"])
def test_no_slide_bridges_a_ridge(cut, method, effort):
    ground = np.array([[0, 0], [80, 60], [170, 5]])
    soil = {"unit_weight": 18, "cohesion": 6, "friction_angle": 34}
    section = cut(
        ground=ground.tolist(),
        materials={"soil": soil, "rock": {"impenetrable": True}},
        layers=[{"material": "soil"}, {"material": "rock", "top": (ground - [0, 1.2]).tolist()}],
    )
    infinite = 6 / (18 * 1.2 * 0.6 * 0.8) + np.tan(np.radians(34)) / 0.75
    assert 0.99 * infinite < analyse(section, method, effort=effort).fs < 1.05 * infinite


@pytest.mark.parametrize("effort", EFFORTS)
def test_sand_that_crumbles_at_the_edge_of_a_load_is_not_the_slide(cut, effort):
    sand = {"unit_weight": 20, "cohesion": 0, "friction_angle": 36}
    slide = analyse(cut(sand, loads=[{"from": 55, "to": 70, "pressure": 15}]), effort=effort).critical
    assert slide.end - slide.start > 1
    assert slide.fs > 1


def test_the_outcrop_of_a_thin_seam_is_not_the_slide(cut):
    soil = {"unit_weight": 20, "cohesion": 40, "friction_angle": 30}
    section = cut(
        materials={"soil": soil, "seam": {**soil, "cohesion": 0.1, "friction_angle": 13}},
        layers=[
            {"material": "soil"},
            {"material": "seam", "top": [[0, 3.1], [90, 3.1]]},
            {"material": "soil", "top": [[0, 3], [90, 3]]},
        ],
    )
    assert analyse(section, "bishop").critical.depth > 1


@pytest.mark.parametrize("method", ["auto", "bishop"])
def test_a_circle_that_also_cuts_higher_ground_gives_its_fs_again(cut, method):
    section = cut(ground=[[0, 0], [30, 0], [36, 8], [38, 8], [40, 2], [44, 2], [60, 9], [90, 9]])
    found = analyse(replace(section, search=replace(section.search, kind="circular")), method).critical
    assert analyse(replace(section, surface=found.circle), found.method).fs == pytest.approx(found.fs, rel=1e-3)


def test_a_corrected_slide_gives_its_fs_again_by_the_method_that_it_names(cut):
    for section in (cut(CLAY, **STRIP), bluff(cut)):
        found = analyse(section).critical
        given = replace(section, surface=found.circle or Polyline(found.surface))
        assert [analyse(given, method).fs for method in ("auto", found.method)] == pytest.approx(2 * [found.fs], 3e-3)


def test_tension_is_warned_of_only_where_a_crack_matters_and_with_its_fs(cut):
    assert analyse(cut()).warnings == ()
    section = cut({"unit_weight": 20, "undrained_strength": 50}, ground=[[0, 10], [30, 10], [32, 0], [60, 0]])
    result = analyse(section)
    (warning,) = (warning for warning in result.warnings if "tension crack" in warning)
    depth = re.search(r"crack ([\d.]+) m", warning)
    cracked = analyse(replace(section, tension_crack=TensionCrack(depth and float(depth[1]), 0.0)))
    assert float(re.search(r"to (\d\.\d+)", warning)[1]) == pytest.approx(cracked.fs, rel=0.03)
    assert cracked.fs < 0.96 * result.fs


def test_a_drawdown_says_that_it_can_be_unsafe(cut):
    result = analyse(cut(piezometric_line=[[0, 9], [90, 9]], drawdown=2), "bishop")
    assert any("unsafe in soil that drains slowly" in warning for warning in result.warnings)


def test_the_passive_wedge_of_a_long_slab_does_not_hold_it(cut):
    ground = np.array([[0, 356], [800, 0]])
    x = np.array([1, 3, 795, 799])
    slab = np.column_stack([x, np.interp(x, *ground.T) - [0, 1.9, 1.9, 0]])
    artesian = {"pool": None, "piezometric_line": (ground + np.array([0, 1])).tolist()}
    soil = {"unit_weight": 18, "cohesion": 5, "friction_angle": 33}
    section = cut(soil, ground=ground.tolist(), surface={"polyline": slab.tolist()}, **artesian)
    assert analyse(section).fs == pytest.approx(analyse(section, "janbu").fs, rel=0.03)


def test_water_in_a_crack_beside_a_vertical_face_pushes_off_no_skin(cut):
    clay, face = {"unit_weight": 20, "undrained_strength": 50}, [[0, 10], [30, 10], [30, 0], [60, 0]]
    slide = analyse(cut(clay, ground=face, tension_crack={"depth": 3, "water_fill": 1})).critical
    wedge = 50 * 7 * np.sqrt(2) / ((20 * 7 * 6.5 + 9.81 * 4.5) / np.sqrt(2))
    assert slide.fs == pytest.approx(wedge, rel=0.03)


def test_a_load_on_a_stiff_crust_is_not_put_far_below_its_lower_bound(cut):
    section = cut(
        ground=[[0, 0], [60, 0]],
        materials={"crust": {**CLAY, "undrained_strength": 100}, "clay": CLAY},
        layers=[{"material": "crust"}, {"material": "clay", "top": [[0, -4], [60, -4]]}],
        loads=[{"from": 28, "to": 32, "pressure": 200}],
    )
    punching = (2 * 100 * 4 / 4 + PRANDTL) / 200
    assert punching < analyse(section).fs < analyse(section, "bishop").fs
