"""Each kind of load and strength, against a closed form or an equivalent problem."""

import math

import numpy as np
import pytest

from headscarp.solver.section.analysis import METHODS, analyse
from headscarp.solver.section.bands import bands, infinite_slope_along
from headscarp.solver.section.hand import InfiniteSlope, culmann_wedge

CIRCLE = {"circle": {"x": 36, "z": 22, "radius": 25}}
PLANE = {"polyline": [[30, 0], [70, 10]]}
FORCE_METHODS = METHODS[2:]
TAN_PHI = math.tan(math.radians(25))


def fs(section, method="bishop"):
    result = analyse(section, method)
    assert result.fs is not None, result.status
    return result.fs


def wedge(down, forward=0.0, uplift=0.0, length=None):
    """The FS on the cut's plane, which falls 1 in 4."""
    sin, cos = 1 / math.sqrt(17), 4 / math.sqrt(17)
    normal = down * cos - forward * sin - uplift
    return (10 * (length or math.hypot(40, 10)) + normal * TAN_PHI) / (down * sin + forward * cos)


@pytest.mark.parametrize("method", FORCE_METHODS)
def test_a_plane_with_a_load_and_an_earthquake(cut, method):
    section = cut(surface=PLANE, loads=[{"from": 55.3, "to": 80, "pressure": 20}], seismic={"kh": 0.1})
    assert fs(section, method) == pytest.approx(wedge(2000 + 14.7 * 20, forward=200), rel=1e-5)


def test_a_plane_with_a_crack_half_full(cut):
    section = cut(surface=PLANE, tension_crack={"depth": 2, "water_fill": 0.5})
    assert fs(section, "janbu") == pytest.approx(wedge(20 * (100 - 8), 9.81 / 2, length=math.hypot(32, 8)), rel=1e-5)


def test_a_plane_with_ru(cut):
    section = cut({"unit_weight": 20, "cohesion": 10, "friction_angle": 25, "ru": 0.3}, surface=PLANE)
    assert fs(section, "spencer") == pytest.approx(wedge(2000, uplift=0.3 * 2000 * math.sqrt(17) / 4), rel=1e-5)


def test_a_crack_with_no_depth_takes_rankines(cut):
    depth = 2 * 10 / 20 * math.tan(math.radians(45 + 25 / 2))
    slide = analyse(cut(surface=CIRCLE, tension_crack={}), "bishop").critical
    assert slide.surface[-1] - slide.surface[-2] == pytest.approx([0, depth], abs=1e-4)


@pytest.mark.parametrize(
    ("pool", "fill", "load", "dug"), [(0, 0, 0, 0), (4, 1, 0, 0), (4, 1, 20, 0), (0, 0, 0, 2)], ids=str
)
def test_an_undrained_bank_by_moments(cut, pool, fill, load, dug):
    """A vertical bank, 10 high less what is dug away, on a circle through its toe. The centre is at (0, 20)."""
    radius, top, crack = 20, 10 - dug, 3
    tip = top - crack
    reach = math.sqrt(radius**2 - (20 - tip) ** 2)
    soil = 18 * ((top - 20) * reach**2 / 2 + (radius**3 - (20 - tip) ** 3) / 3)
    in_crack = 9.81 * (fill * crack) ** 2 / 2 * (20 - tip - fill * crack / 3)
    canal = 9.81 * pool**2 / 2 * (20 - pool / 3)
    right = 40 * radius**2 * math.asin(reach / radius) / (soil + in_crack - canal + load * reach**2 / 2)
    section = cut(
        {"unit_weight": 18, "undrained_strength": 40},
        ground=[[-20, 0], [0, 0], [0, top], [40, top]],
        pool=pool,
        loads=[{"from": 0, "to": 40, "pressure": load}],
        tension_crack={"depth": crack, "water_fill": fill},
        surface={"circle": {"x": 0, "z": 20, "radius": radius}},
    )
    assert fs(section, "ordinary") == pytest.approx(right, rel=2e-4)
    assert fs(section, "bishop") == pytest.approx(right, rel=2e-4)


@pytest.mark.parametrize("ground", [[[-9, 0], [0, 0], [0, 10], [40, 10]], [[0, 0], [0, 10], [40, 10]]])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("exit_height", [0, 4])
def test_a_plane_that_leaves_a_vertical_face(cut_json, cut, moved, ground, sign, exit_height):
    data = moved(cut_json(ground=ground, surface={"polyline": [[0, exit_height], [10 - exit_height, 10]]}), sign)
    right = culmann_wedge(10 - exit_height, 90, 20, 10, 25, plane=45).fs
    assert fs(cut(**data), "janbu") == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_drowned_slope_does_not_feel_the_depth_of_the_pool(cut, method):
    shallow, deep = (fs(cut(surface=CIRCLE, piezometric_line=[[0, z], [90, z]]), method) for z in (11, 900))
    assert deep == pytest.approx(shallow, rel=1e-6)


@pytest.mark.parametrize("method", ["bishop", "janbu"])
def test_still_water_acts_as_buoyancy(cut, method):
    soil = {"unit_weight": 18, "saturated_unit_weight": 20, "cohesion": 10, "friction_angle": 25}
    level = [[0, 6], [90, 6]]
    buoyant = cut(
        materials={"soil": soil, "sunk": {**soil, "unit_weight": 20 - 9.81}},
        layers=[{"material": "soil"}, {"material": "sunk", "top": level}],
        surface=CIRCLE,
    )
    assert fs(cut(soil, piezometric_line=level, surface=CIRCLE), method) == pytest.approx(fs(buoyant, method), rel=1e-3)


def test_rapid_drawdown_leaves_the_soil_saturated_and_drops_the_line_to_the_ground(cut):
    soil = {"unit_weight": 17, "saturated_unit_weight": 20, "cohesion": 10, "friction_angle": 25}
    before = {"piezometric_line": [[0, 10], [90, 10]], "surface": CIRCLE}
    by_hand = cut(piezometric_line=[[0, 2], [34, 2], [50, 10], [90, 10]], surface=CIRCLE)
    assert fs(cut(soil, **before, drawdown=2)) == pytest.approx(fs(by_hand), rel=1e-4)
    assert fs(by_hand) < 0.7 * fs(cut(soil, **before))


def test_both_conditions_run_and_the_lower_governs(cut):
    for strength, governs in ((20, "undrained"), (90, "drained")):
        soil = {"unit_weight": 20, "cohesion": 10, "friction_angle": 25, "undrained_strength": strength}
        each = {name: fs(cut(soil, surface=CIRCLE, condition=name)) for name in ("drained", "undrained")}
        both = analyse(cut(soil, surface=CIRCLE, condition="both"), "bishop")
        assert (both.condition, both.fs) == (governs, min(each.values()))
        assert f"{max(each.values()):.3f}" in both.warnings[0]


def test_a_property_that_steps_is_the_same_as_a_layer_that_starts_there(cut):
    soil = {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}
    stepped = cut({**soil, "cohesion": [[0, 10], [44, 10], [44, 30], [90, 30]]}, surface=CIRCLE)
    layered = cut(
        materials={"soil": soil, "stiff": {**soil, "cohesion": 30}},
        layers=[{"material": "soil"}, {"material": "stiff", "top": [[44, 99], [90, 99]]}],
        surface=CIRCLE,
    )
    assert fs(stepped) == pytest.approx(fs(layered), rel=1e-6)
    assert fs(stepped) > 1.1 * fs(cut(surface=CIRCLE))


@pytest.mark.parametrize("sign", [1, -1])
def test_beds_that_dip_out_of_the_slope_fail_along_the_bedding(cut, sign):
    def rock(dip):
        beds = {"dip": dip, "cohesion": 2, "friction_angle": 18, "tolerance": 1}
        soil = {"unit_weight": 24, "cohesion": 300, "friction_angle": 40, "bedding": beds}
        return cut(soil, ground=[[sign * x, z] for x, z in [[-20, 0], [0, 0], [10, 20], [90, 20]][::sign]])

    out_of_slope = analyse(rock(-25 * sign), "janbu").critical
    assert out_of_slope.fs == pytest.approx(culmann_wedge(20, math.degrees(math.atan(2)), 24, 2, 18, 26).fs, rel=0.01)
    assert out_of_slope.kind == "translational"
    assert fs(rock(25 * sign), "janbu") > 3


@pytest.mark.parametrize("saturation", [0, 1])
@pytest.mark.parametrize("method", ["auto", "janbu", "morgenstern_price"])
def test_thin_soil_on_a_long_slope_is_an_infinite_slope(cut, saturation, method):
    ground = np.array([[0, 0], [1200, 1200 * math.tan(math.radians(28))]])
    section = cut(
        materials={"soil": {"unit_weight": 19, "cohesion": 5, "friction_angle": 32}, "rock": {"impenetrable": True}},
        ground=ground.tolist(),
        layers=[{"material": "soil"}, {"material": "rock", "top": (ground - [0, 2]).tolist()}],
        piezometric_line=(ground - [0, 2 - 2 * saturation]).tolist(),
        phreatic_correction=True,
    )
    right = InfiniteSlope(28, 2, 19, 5, 32, saturation).fs
    result = analyse(section, method)
    assert right < result.fs < 1.005 * right
    assert result.critical.kind == "translational"
    assert infinite_slope_along(section)[1] == pytest.approx(right)


@pytest.mark.parametrize("method", ["bishop", "auto", "ordinary"])
def test_soil_that_floats_has_an_fs_near_zero_and_a_warning(cut, method):
    result = analyse(cut({"unit_weight": 20, "cohesion": 0, "friction_angle": 30, "ru": 1}), method)
    assert 0 <= result.fs < 0.05
    assert any("ru" in warning for warning in result.warnings)


def test_layers_that_cross_or_rise_above_the_ground_are_cut_off(cut):
    soil = {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}
    section = cut(
        materials=dict.fromkeys("abc", soil),
        layers=[
            {"material": "a"},
            {"material": "b", "top": [[0, 5], [90, 5]]},
            {"material": "c", "top": [[0, -10], [90, 8]]},
        ],
    )
    drawn = {band.material: band for band in bands(section)}
    thickness = {name: np.interp([10, 45, 85], band.x, band.upper - band.lower) for name, band in drawn.items()}
    assert np.nan_to_num(thickness["a"]) == pytest.approx([0, 2.5, 3])
    assert np.nan_to_num(thickness["b"]) == pytest.approx([8, 6, 0])
