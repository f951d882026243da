"""What a search finds, and what it says when it finds nothing or has doubts."""

from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.errors import CancelledError, InputError
from headscarp.solver.section.analysis import METHODS, analyse
from headscarp.solver.section.hand import culmann_wedge, simple_slope
from headscarp.solver.section.model.description import Search
from headscarp.solver.section.reverse import solve_for

SOIL = {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}
SAND = {"unit_weight": 20, "cohesion": 0, "friction_angle": 35}
CIRCLES = {"kind": "circular"}
RIDGE = [[0, 0], [30, 0], [50, 10], [200, 10], [212, 0], [240, 0]]


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def on_rock(top, soil=SOIL):
    layers = [{"material": "soil"}, {"material": "rock", "top": top}]
    return {"materials": {"soil": soil, "rock": {"impenetrable": True}}, "layers": layers}


def test_a_ridge_gives_a_slide_on_each_side_and_the_least_fs_under_each(cut):
    result = analyse(cut(ground=RIDGE, search=CIRCLES), "bishop")
    steep, gentle = result.slides[0], next(slide for slide in result.slides if slide.direction < 0)
    assert steep.direction == 1
    assert gentle.fs == pytest.approx(analyse(cut(search=CIRCLES), "bishop").fs, rel=0.003)
    envelope = result.envelope
    assert np.interp([40, 205], envelope.x, envelope.fs) == pytest.approx([gentle.fs, steep.fs], rel=0.003)
    assert np.nanmin(envelope.fs) == result.fs
    assert np.interp(120, envelope.x, envelope.fs) > 3


def test_a_small_cliff_on_a_long_line_is_found(cut):
    ground = [[0, 0], [2000, 100], [2002, 106], [5000, 300]]
    short = [[1980, 99], [2000, 100], [2002, 106], [2022, 106 + 20 * 194 / 2998]]
    far, near = (analyse(cut(ground=line, search=CIRCLES), "bishop").fs for line in (ground, short))
    assert far == pytest.approx(near, rel=0.005)


def test_a_strong_layer_that_crops_out_near_the_toe_does_not_hide_the_weak_one(cut):
    section = cut(
        ground=[[0, 0], [40, 0], [45, 13], [90, 13]],
        materials={"sand": SAND, "stiff": {**SOIL, "cohesion": 60}},
        layers=[{"material": "sand"}, {"material": "stiff", "top": [[0, 2.5], [90, 2.5]]}],
        search={**CIRCLES, "min_depth": 1},
    )
    for effort in ("quick", "sweep", "full"):
        assert analyse(section, "bishop", effort=effort).fs < 1.2 * np.tan(np.radians(35)) * 5 / 13


@pytest.mark.parametrize("method", ["janbu", "spencer"])
def test_in_one_soil_the_only_translational_slide_is_culmanns_wedge(cut, method):
    result = analyse(cut(ground=[[0, 0], [30, 0], [35, 10], [90, 10]], search={"kind": "translational"}), method)
    assert result.fs == pytest.approx(culmann_wedge(10, np.degrees(np.arctan(2)), *SOIL.values()).fs, rel=0.005)
    assert {slide.kind for slide in result.slides} == {"translational"}


def test_the_sweeps_search_finds_the_slide_on_a_weak_seam(cut):
    section = cut(
        materials={"soil": SOIL, "seam": {**SOIL, "cohesion": 0, "friction_angle": 8}},
        layers=[
            {"material": "soil"},
            {"material": "seam", "top": [[0, -1], [90, -1]]},
            {"material": "soil", "top": [[0, -1.2], [90, -1.2]]},
        ],
    )
    swept = analyse(section, effort="sweep")
    assert (swept.method, swept.critical.kind) == ("spencer", "translational")
    assert swept.fs == pytest.approx(analyse(section).fs, rel=0.02)


def test_no_surface_spans_a_gap_or_an_outcrop(cut):
    result = analyse(cut(gaps=[[38, 41]]))
    assert all(slide.end <= 38 or slide.start >= 41 for slide in result.slides)
    assert warns(result, "gap")
    assert np.isnan(result.envelope.fs[(result.envelope.x > 38) & (result.envelope.x < 41)]).all()
    slide = analyse(cut(**on_rock([[0, -9], [37, -2], [40, 9], [43, -2], [90, -9]]))).critical
    assert slide.end < 39 or slide.start > 40


@pytest.mark.parametrize("kind", ["circular", "noncircular"])
def test_limits_hold_and_are_named(cut, kind):
    def search(**limits):
        return analyse(cut(search={"kind": kind, **limits}), "janbu_corrected")

    free, entry, exit_ = search(), search(entry=[60, 70]), search(exit=[10, 20])
    shallow, deep = search(max_depth=2), search(min_depth=12)
    assert (entry.critical.end, exit_.critical.start) == pytest.approx((60, 20), abs=0.1)
    assert (shallow.critical.depth, deep.critical.depth) == pytest.approx((2, 12), rel=0.02)
    assert min(entry.fs, exit_.fs, shallow.fs, deep.fs) > free.fs
    assert warns(entry, "head sits on a search limit") and warns(exit_, "toe sits on a search limit")
    assert warns(shallow, "greatest depth") and warns(deep, "least depth")
    assert not warns(free, "limit")


def test_sand_fails_as_a_sliver_and_says_so(cut):
    result = analyse(cut(SAND))
    assert result.fs == pytest.approx(np.tan(np.radians(35)) * 2, rel=1e-3)
    assert warns(result, "sliver")


def test_a_slide_at_the_end_of_the_line_says_so(cut):
    assert warns(analyse(cut(ground=[[30, 0], [48, 9]], search=CIRCLES), "bishop"), "end of the line")


@pytest.mark.parametrize("method", METHODS)
def test_level_ground_has_no_driving_force(cut, method):
    layers = [{"material": "soil"}, {"material": "sand", "top": [[0, 2], [90, 2]]}]
    level = {"ground": [[0, 5], [90, 5]], "materials": {"soil": SOIL, "sand": {**SAND, "unit_weight": 15}}}
    for more in ({}, {"surface": {"circle": {"x": 40, "z": 20, "radius": 22}}}):
        result = analyse(cut(**level, layers=layers, **more), method)
        assert (result.fs, result.status) == (None, "no driving force")


def test_a_strip_load_on_level_clay_gives_the_circles_bearing_factor(cut):
    clay = {"unit_weight": 18, "undrained_strength": 20}
    section = cut(clay, ground=[[0, 0], [90, 0]], loads=[{"from": 40, "to": 50, "pressure": 100}], search=CIRCLES)
    assert analyse(section, "bishop").fs == pytest.approx(5.52 * 20 / 100, rel=0.005)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        (on_rock([[0, 50], [90, 50]]), "bare rock"),
        ({"gaps": [[-1, 91]]}, "no data"),
        ({"search": {"entry": [0, 10], "exit": [80, 90]}}, "search limits"),
        ({**on_rock([[0, -1], [30, -1], [50, 9], [90, 9]]), "search": {"min_depth": 3}}, "least depth"),
        ({"surface": {"circle": {"x": 40, "z": 90, "radius": 5}}}, "does not cut"),
        ({"surface": {"circle": {"x": 40, "z": 60, "radius": 90}}}, "ends below the ground"),
        ({"surface": {"polyline": [[30, -3], [70, 10]]}}, "ends below the ground"),
        ({"surface": {"polyline": [[30, 0], [70, 10]]}, "gaps": [[40, 45]]}, "gap"),
    ],
)
def test_no_answer_has_a_named_reason(cut, changes, status):
    result = analyse(cut(**changes))
    assert result.fs is None
    assert status in result.status


@pytest.mark.parametrize("entry", [[52, 53], [62, 70]])
def test_a_crack_does_not_hide_that_the_head_is_on_a_limit(cut, entry):
    section = cut(search={**CIRCLES, "entry": entry}, tension_crack={"depth": 2})
    assert warns(analyse(section, "bishop"), "head sits on a search limit")


@pytest.mark.parametrize(("tolerance", "warned"), [(5, True), (1, False)])
def test_a_slide_that_needs_all_of_the_beddings_tolerance_says_so(cut, tolerance, warned):
    beds = {"dip": -35, "cohesion": 10, "friction_angle": 25, "tolerance": tolerance}
    rock = {"unit_weight": 25, "cohesion": 200, "friction_angle": 40, "bedding": beds}
    result = analyse(cut(ground=[[0, 0], [45, 0], [50, 20], [90, 20]], materials={"soil": rock}))
    assert result.fs < 0.8 and warns(result, "5° off the bedding of soil") == warned


def test_a_wet_crack_deeper_than_the_slope_still_pushes_on_it(cut):
    cliff = {"soil": {"unit_weight": 19, "undrained_strength": 130}, "ground": [[0, 0], [40, 0], [45, 10], [90, 10]]}
    fits, deeper = (analyse(cut(**cliff, tension_crack={"depth": depth, "water_fill": 1})).fs for depth in (9, 14))
    assert 0.9 * fits < deeper <= fits


@pytest.mark.parametrize("drawdown", [{}, {"drawdown": 2}])
def test_a_lake_fills_a_crack_to_its_own_level(cut, drawdown):
    water = {"piezometric_line": [[0, 9], [200, 9]], "surface": {"polyline": [[30, 0], [50, 2], [58, 10]]}, **drawdown}
    dry, filled, fuller = (
        analyse(cut(**water, tension_crack={"depth": 4, "water_fill": fill}), "janbu").fs for fill in (0, 0.75, 1)
    )
    assert dry == pytest.approx(filled, rel=1e-3) and fuller < 0.99 * dry
    assert "water in the crack" in analyse(cut(**water, tension_crack={"depth": 4}), "janbu").counted


def test_bishop_says_that_it_keeps_to_circles(cut):
    assert warns(analyse(cut(), "bishop"), "circles only")
    assert analyse(cut(surface={"polyline": [[30, 0], [70, 10]]}), "bishop").status == "Bishop needs a circle"


def test_circles_on_which_spencer_has_no_root_are_not_lost_in_silence():
    clay = simple_slope(10, 60, 18, 40, depth_factor=1.5)
    spencer, auto = analyse(clay.section, "spencer"), analyse(clay.section)
    assert warns(spencer, f"{clay.fs:.2f}"[:3]) and warns(spencer, "no solution on Bishop's critical circle")
    assert auto.fs == pytest.approx(clay.fs, rel=0.005) and not warns(auto, "no solution")
    assert analyse(replace(clay.section, required_fs=(clay.fs + spencer.fs) / 2), "spencer").met is None
    given = analyse(replace(clay.section, surface=clay.result.critical.circle), "spencer")
    assert (given.fs, given.status) == (None, "Spencer did not converge")


def test_a_free_search_rejects_roots_whose_side_shear_drives_the_slide():
    clay = simple_slope(10, 25, 18, 40, depth_factor=2)
    slide = analyse(replace(clay.section, search=Search("noncircular"))).critical
    assert slide.interslice_ratio > 0
    assert 0.9 * clay.fs < slide.fs < clay.fs


def test_a_small_m_alpha_is_warned_of(cut):
    result = analyse(cut({**SOIL, "cohesion": 60}, surface={"circle": {"x": 38, "z": 10, "radius": 16}}), "bishop")
    assert warns(result, "mα")


def test_soil_under_an_impenetrable_layer_is_warned_of(cut):
    changes = on_rock([[0, -2], [90, -2]])
    changes["layers"].append({"material": "soil", "top": [[0, -9], [90, 5]]})
    assert warns(analyse(cut(**changes), "bishop"), "beneath an impenetrable layer")


def test_a_required_fs_marks_the_result(cut):
    assert [analyse(cut(required_fs=fs), "bishop").met for fs in (1.3, 2, None)] == [True, False, None]


def test_progress_rises_to_one_and_can_cancel(cut):
    seen = []
    analyse(cut(), "janbu", progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1 and len(seen) > 5

    def cancel(fraction):
        if fraction > 0.2:
            raise CancelledError

    with pytest.raises(CancelledError):
        analyse(cut(), progress=cancel)


@pytest.mark.parametrize("quantity", ["cohesion", "friction_angle", "kh"])
def test_a_reverse_answer_gives_the_target_when_put_back(cut, quantity):
    answer = solve_for(cut(search=CIRCLES), quantity, 1.2, method="bishop")
    changes = {"seismic": {"kh": answer.value}} if quantity == "kh" else {"soil": {**SOIL, quantity: answer.value}}
    assert analyse(cut(search=CIRCLES, **changes), "bishop").fs == pytest.approx(1.2, rel=1e-3)


def test_the_undrained_strength_at_failure_is_taylors():
    section = simple_slope(6.1, 40, 17.29, 50, depth_factor=1.5).section
    assert solve_for(section, "undrained_strength", method="bishop").value == pytest.approx(18.08, rel=0.005)


def test_the_depth_and_the_water_level_for_a_target_are_the_infinite_slopes(cut):
    ground = np.array([[0, 0], [2000, 2000 * np.tan(np.radians(20))]])
    soil = {"unit_weight": 18, "cohesion": 14, "friction_angle": 25}
    slope = {"ground": ground.tolist(), **on_rock((ground - [0, 5]).tolist(), soil)}
    assert solve_for(cut(**slope), "depth", 2.5, method="janbu").value == pytest.approx(1.9855, rel=0.01)
    wet = cut(**slope, piezometric_line=(ground - [0, 5]).tolist(), phreatic_correction=True)
    sin, cos, tan_phi = np.sin(np.radians(20)), np.cos(np.radians(20)), np.tan(np.radians(25))
    right = (14 + 90 * cos**2 * tan_phi - 1.3 * 90 * sin * cos) / (9.81 * cos**2 * tan_phi)
    assert solve_for(wet, "water_level", 1.3, method="janbu").value == pytest.approx(right, rel=0.02)


def test_a_reverse_question_with_no_answer_says_why(cut):
    answer = solve_for(cut(search=CIRCLES), "kh", 3, method="bishop")
    assert answer.value is None
    assert "the FS is 1.6" in answer.status
    with pytest.raises(InputError, match="no piezometric line"):
        solve_for(cut(), "water_level")
