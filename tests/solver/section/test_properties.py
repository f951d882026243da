"""What must hold on any slope."""

import copy
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from headscarp.solver.section.analysis import METHODS, analyse
from headscarp.solver.section.model.description import Circle, Polyline
from headscarp.solver.section.model.file import section_from_json


def between(least, most):
    return st.integers(0, 1000).map(lambda step: least + (most - least) * step / 1000)


@st.composite
def slopes(draw):
    """A section file of two soils on rock, with water, a load, an earthquake and a crack by chance, and a circle."""
    height, run = draw(between(6, 20)), draw(between(1.2, 3))
    crest = height * run
    left, right = -3 * height, crest + 3 * height

    def soil():
        weight = draw(between(16, 21))
        strength = {"cohesion": draw(between(2, 25)), "friction_angle": draw(between(12, 36))}
        return {"unit_weight": weight, "saturated_unit_weight": weight + 1, **strength}

    contact = [[x, height * draw(between(-0.3, 0.8))] for x in (left, right)]
    data = {
        "format": "headscarp-section",
        "version": 1,
        "ground": [
            [left, 0],
            [0, 0],
            [crest / 2, height * draw(between(0.35, 0.65))],
            [crest, height],
            [right, height],
        ],
        "materials": {"upper": soil(), "lower": soil(), "rock": {"impenetrable": True}},
        "layers": [
            {"material": "upper"},
            {"material": "lower", "top": contact},
            {"material": "rock", "top": [[left, -height], [right, -height]]},
        ],
        "piezometric_line": [[left, -1], [0, -1], [right, height * draw(between(-0.5, 0.8))]],
        "pool": None,
    }
    if draw(st.booleans()):
        data["loads"] = [{"from": crest + 1, "to": crest + 8, "pressure": draw(between(0, 40))}]
    if draw(st.booleans()):
        data["seismic"] = {"kh": draw(between(0, 0.2))}
    if draw(st.booleans()):
        data["tension_crack"] = {"depth": draw(between(0.5, 2)), "water_fill": draw(between(0, 1))}
    x, z = crest * draw(between(0.2, 0.5)), height * draw(between(1.8, 2.5))
    data["surface"] = {"circle": {"x": x, "z": z, "radius": float(np.hypot(x, z)) + height * draw(between(0.02, 0.2))}}
    return data


methods = st.sampled_from(METHODS)


def solved(data, method, **options):
    result = analyse(section_from_json(data), method, **options)
    assert result.fs is not None, result.status
    return result.critical


def searched(data, kind):
    return {**{key: value for key, value in data.items() if key != "surface"}, "search": {"kind": kind}}


@given(slopes(), methods, st.sampled_from([1, -1]), between(0.1, 30), between(-1e6, 1e6))
def test_mirroring_scaling_and_moving_change_nothing(moved, data, method, sign, scale, shift):
    plain, other = solved(data, method), solved(moved(data, sign, shift, shift / 500, scale), method)
    assert other.fs == pytest.approx(plain.fs, rel=1e-5)
    assert other.direction == sign * plain.direction


@settings(max_examples=6)
@given(slopes(), st.sampled_from(["bishop", "janbu_corrected", "spencer"]))
def test_a_search_is_symmetric_and_repeatable(moved, data, method):
    data = searched(data, "both")
    fs = solved(data, method).fs
    assert solved(data, method).fs == fs
    assert solved(moved(data, sign=-1, scale=3), method).fs == pytest.approx(fs, rel=1e-3)


@given(slopes(), methods, st.sampled_from(["cohesion", "friction_angle"]), between(1, 10))
def test_fs_rises_with_strength(data, method, strength, gain):
    stronger = copy.deepcopy(data)
    for name in ("upper", "lower"):
        stronger["materials"][name][strength] += gain
    assert solved(stronger, method).fs > solved(data, method).fs


@given(slopes(), methods, between(0.5, 3))
def test_fs_falls_with_pore_pressure_at_fixed_weights(data, method, rise):
    for name in ("upper", "lower"):
        del data["materials"][name]["saturated_unit_weight"]
    wetter = {**data, "piezometric_line": [[x, z + rise] for x, z in data["piezometric_line"]]}
    dry, wet = solved(data, method), solved(wetter, method)
    assume(wet.slices.pore_pressure.sum() > 50)
    assert wet.fs < dry.fs


@given(slopes(), methods)
def test_fs_converges_with_the_slices(data, method):
    coarse, default, fine = (solved(data, method, slices=count).fs for count in (12, None, 2000))
    assert default == pytest.approx(fine, rel=1e-3)
    assert abs(default - fine) <= abs(coarse - fine) + 1e-4 * fine


@given(slopes(), st.sampled_from([*METHODS, "sarma"]))
def test_each_method_holds_the_equilibrium_that_it_claims(data, method):
    """Checked from the slice table alone, as a reader would."""
    data = {key: value for key, value in data.items() if key not in ("seismic", "tension_crack")}
    slide = solved(data, method)
    table, alpha = slide.slices, np.radians(slide.slices.base_angle)
    normal = table.normal_force + table.pore_pressure * table.base_length
    strength = table.cohesion * table.base_length + table.normal_force * np.tan(np.radians(table.friction_angle))
    assert table.shear_force == pytest.approx(strength * (slide.correction or 1) / slide.fs)
    forward = normal * np.sin(alpha) - table.shear_force * np.cos(alpha)
    upward = normal * np.cos(alpha) + table.shear_force * np.sin(alpha) - table.weight - table.surface_load
    x, z = slide.direction * ((table.left + table.right) / 2 - slide.circle.x), table.base_z - slide.circle.z
    small = 1e-5 * table.weight.sum()
    if method != "ordinary":
        assert abs(upward.sum()) < small
    if method not in ("ordinary", "bishop"):
        assert abs(forward.sum()) < small
    if not method.startswith("janbu"):
        assert abs((x * upward - z * forward).sum()) < small * slide.circle.radius


@given(slopes(), between(0.2, 0.8), between(0.1, 0.35), between(0.1, 30))
def test_the_default_is_never_below_its_method_and_mirrors_and_scales_on_a_bent_surface(moved, data, at, sag, scale):
    (crest, height), toe = data["ground"][3], -data["ground"][3][1] / 2
    run = crest + height - toe
    data = {
        **data,
        "surface": {"polyline": [[toe, 0], [toe + at * run, (at - 1 - sag) * height / 2], [toe + run, height]]},
    }
    slide = analyse(section_from_json(data)).critical
    assume(slide is not None)
    plain = solved(data, slide.method.removesuffix("_corrected"))
    assert slide.fs == pytest.approx(plain.fs * (slide.correction or 1)) and slide.fs >= plain.fs
    assert solved(moved(data, sign=-1, scale=scale), "auto").fs == pytest.approx(slide.fs, rel=1e-3)


@settings(max_examples=6)
@given(slopes(), st.sampled_from(["bishop", "spencer"]))
def test_no_circle_of_a_brute_force_sample_beats_the_search(data, method):
    section = section_from_json(searched(data, "circular"))
    found = analyse(section, method).critical
    crest, height = section.ground[3]
    random = np.random.RandomState(0)
    centres = random.uniform([-0.3 * crest, height], [crest, 4 * height], (120, 2))
    wide = [Circle(x, z, z - bottom) for (x, z), bottom in zip(centres, random.uniform(-1, 0.6, 120) * height)]
    best = np.array([found.circle.x, found.circle.z, found.circle.z - found.circle.radius])
    near = [Circle(x, z, z - bottom) for x, z, bottom in best + random.normal(0, 0.05 * height, (60, 3))]
    sample = [analyse(replace(section, surface=circle), method, slices=40).fs for circle in wide + near]
    assert sum(fs is not None for fs in sample) > 90
    assert found.fs <= 1.005 * min(fs for fs in sample if fs is not None)


@settings(max_examples=6)
@given(slopes())
def test_no_polyline_nearby_beats_the_search_and_its_own_surface_gives_its_fs(data):
    section = section_from_json(searched(data, "noncircular"))
    found = analyse(section, "janbu_corrected").critical
    again = analyse(replace(section, surface=Polyline(found.surface)), "janbu_corrected")
    assert again.fs == pytest.approx(found.fs, rel=1e-3)
    x = np.linspace(found.start, found.end, 9)
    random = np.random.RandomState(0)
    for _ in range(30):
        sag = random.normal(0, 0.1 * found.depth) * np.sin(np.linspace(0, np.pi, 9))
        z = np.interp(x, *found.surface.T) + sag
        z[[0, -1]] = np.interp(x[[0, -1]], *section.ground.T)
        fs = analyse(replace(section, surface=Polyline(np.column_stack([x, z]))), "janbu_corrected").fs
        assert found.fs <= 1.005 * fs
