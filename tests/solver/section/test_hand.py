"""Course problems, against values recomputed from first principles."""

import math

import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.section.hand import (
    InfiniteSlope,
    culmann_wedge,
    simple_slope,
    slice_table_fs,
    three_part_wedge,
    undrained_circle,
)
from headscarp.solver.section.model.phases import unit_weights


def tan(degrees):
    return math.tan(math.radians(degrees))


def test_friction_angle_from_a_failure():
    failed = InfiniteSlope(15, 4, 18.5, 0, 0, saturation=1, water_unit_weight=9.8)
    assert failed.solve_for("friction_angle") == pytest.approx(29.673, abs=1e-3)


def test_the_same_slope_with_cohesion():
    slope = InfiniteSlope(15, 4, 18.5, 5, 29.673, saturation=1, water_unit_weight=9.8)
    assert slope.fs == pytest.approx(1.2703, abs=1e-4)
    assert slope.solve_for("cohesion", 1.2703) == pytest.approx(5, abs=2e-3)


def test_depth_for_a_target_fs():
    assert InfiniteSlope(20, 1, 18, 14, 25).solve_for("depth", 2.5) == pytest.approx(1.9855, abs=1e-4)


def test_us_units_with_the_weight_from_gs_and_e():
    dry, saturated = unit_weights(2.7, 0.6, water_unit_weight=62.4)
    assert saturated == pytest.approx(128.7)
    assert InfiniteSlope(20, 20, dry, 500, 20, 1, saturated, 62.4).fs == pytest.approx(1.1196, abs=1e-4)


def test_sand_dry_and_with_full_seepage():
    assert InfiniteSlope(25, 3, 19, 0, 34).fs == pytest.approx(tan(34) / tan(25))
    assert InfiniteSlope(25, 3, 19, 0, 34, 1).fs == pytest.approx((19 - 9.81) / 19 * tan(34) / tan(25))


def test_undrained_clay_is_weakest_at_45_degrees():
    assert min(range(5, 86), key=lambda slope: InfiniteSlope(slope, 3, 18, 20, 0).fs) == 45


def test_a_target_that_friction_alone_exceeds_has_no_depth():
    with pytest.raises(InputError, match="No depth gives FS 1"):
        InfiniteSlope(20, 1, 18, 14, 25).solve_for("depth")


def test_culmann_plane():
    assert culmann_wedge(10, 45, 105, 150, 25, plane=30).fs == pytest.approx(2.369, abs=1e-3)


def test_culmann_critical_plane_bisects_the_face_and_the_mobilised_friction():
    wedge = culmann_wedge(10, 60, 18, 15, 25)
    assert wedge.plane == pytest.approx((60 + math.degrees(math.atan(tan(25) / wedge.fs))) / 2, abs=0.01)


def test_three_part_wedge():
    assert three_part_wedge(12, 30, 17.5, 33, 16, 14).fs == pytest.approx(1.160, abs=1e-3)


@pytest.mark.parametrize(
    ("strength", "radius", "arc", "moment", "fs"),
    [
        (40, 32, 56.1, 33409, 1.20),
        (40, 32, 56.1, 33409 + 1279 - 8913, 1.56),
        (40, 32, 56.1, 33409 + 1279 - 8913 + 1380, 1.48),
        (21, 9.1, 70, 363 * 5, 1.17),
        (21, 9.1, 70, 363 * 5 - 102 * 5.8, 1.74),
        (20, 9, 70, 346 * 5, 1.14),
        (20, 9, 70, 346 * 5 - 85.5 * 5.7, 1.59),
    ],
)
def test_undrained_circles_by_moments(strength, radius, arc, moment, fs):
    assert undrained_circle(strength, radius, arc, moment) == pytest.approx(fs, abs=0.005)


WIDTHS = [4.9, 2.5, 2, 2, 2, 2, 2, 2.5, 1.6]
ANGLES = [-23, -10, 0, 9, 17, 29, 39.5, 49.5, 65]
HEADS = [1, 3.6, 4.6, 5, 5.5, 5.3, 4.5, 2.9, 0.1]
ONE_SOIL = [88.2, 162, 165.6, 201.6, 234, 248.4, 244.8, 238.5, 46.1]
THREE_SOILS = [88.2, 160.4, 163.4, 198, 226.9, 240.3, 234.9, 227.1, 43.5]
TABLES = {
    "measured heads": (
        (
            [5] * 5 + [6.09],
            [155.2, 402.1, 564.7, 634.9, 590.9, 412.3],
            [-6.75, 3.5, 13.07, 24.72, 36.64, 52.64],
            25,
            29,
        ),
        [0.5, 2.3, 3.1, 3.0, 1.4, 0],
        (1.8131, 1.9399, 1.7841),
    ),
    "dry": (
        (
            [5] * 10,
            [160, 480, 720, 920, 1080, 1160, 1200, 1160, 960, 400],
            [-19.2, -11.4, -3.8, 3.8, 11.4, 19.2, 27.4, 36.2, 46.2, 58.6],
            20,
            20,
        ),
        [0] * 10,
        (1.4058, 1.5435, 1.3729),
    ),
    "one soil, drained": ((WIDTHS, ONE_SOIL, ANGLES, 0, 33), HEADS, (0.750, 1.0647, 0.9066)),
    "one soil, undrained": ((WIDTHS, ONE_SOIL, ANGLES, 30, 0), HEADS, (1.481, 1.481, 1.4088)),
    "three soils, drained": (
        (WIDTHS, THREE_SOILS, ANGLES, 0, [33] * 6 + [29, 29, 25]),
        HEADS,
        (0.7125, 1.0121, 0.8515),
    ),
    "three soils, undrained": (
        (WIDTHS, THREE_SOILS, ANGLES, [30] * 6 + [42, 42, 58], 0),
        HEADS,
        (1.9065, 1.9065, 1.9777),
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_of_slices(name):
    columns, heads, right = TABLES[name]
    found = [slice_table_fs(method, *columns, [9.8 * h for h in heads]) for method in ("ordinary", "bishop", "janbu")]
    assert found == pytest.approx(right, abs=5e-4)


def test_janbu_on_a_non_circular_table():
    columns = [2, 3.5, 2, 2.9], [59.8, 274.8, 182.2, 123.3], [-45, 0, 45, 59.9], 0, [29, 29, 29, 33.5]
    assert slice_table_fs("janbu", *columns) == pytest.approx(1.793, abs=5e-4)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (([1, 1], [10], [5, 5, 5], 1, 30), "one number for every slice"),
        (([1, 0], [10, 10], [5, 5], 1, 30), "width of slice 2"),
        (([1, 1], [10, 10], [-5, -15], 1, 30), "no driving force"),
        (([], [], [], 1, 30), "no slices"),
    ],
)
def test_a_bad_table_is_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        slice_table_fs("bishop", *columns)


def test_taylor_with_a_hard_base():
    slope = simple_slope(12, 30, 16.5, 14, depth_factor=1.333)
    assert (slope.stability_number, slope.fs) == pytest.approx((0.1586, 0.446), rel=0.005)


def test_taylor_strength_from_a_failure():
    slope = simple_slope(6.1, 40, 17.29, 20, depth_factor=1.5)
    assert (slope.stability_number, 20 / slope.fs) == pytest.approx((0.1714, 18.08), rel=0.005)
    assert slope.kind == "base circle"
    assert slope.exit_distance == pytest.approx(0.72, abs=0.05)


@pytest.mark.parametrize(("face", "number"), [(90, 0.261), (75, 0.219), (60, 0.191)])
def test_taylor_steep_faces_fail_through_the_toe(face, number):
    slope = simple_slope(10, face, 18, 40)
    assert slope.stability_number == pytest.approx(number, abs=5e-4)
    assert slope.kind == "toe circle"


def test_taylor_with_friction():
    slope = simple_slope(30, 45, 120, 600, 10, units="US")
    assert (slope.fs, slope.kind) == (pytest.approx(1.355, rel=0.005), "toe circle")


def test_strength_rising_with_depth():
    assert simple_slope(3.05, 45, 19.18, 9.58, gradient=8.65).fs == pytest.approx(2.860, rel=0.005)


@pytest.mark.parametrize(
    ("face", "ratio", "toe_circles", "any_circle"),
    [
        (45, 0.1, None, 0.1584),
        (45, 1, None, 0.0985),
        (45, 10, None, 0.0211),
        (33.69, 0.1, 0.1459, 0.1523),
        (26.57, 0.1, 0.1387, 0.1487),
        (26.57, 0.5, None, 0.1029),
        (26.57, 2, None, 0.0530),
        (18.43, 0.3, 0.1069, 0.1110),
        (11.31, 0.1, 0.1204, 0.1327),
        (11.31, 1, None, 0.0550),
        (11.31, 10, None, 0.0090),
    ],
)
def test_koppula(face, ratio, toe_circles, any_circle):
    for only_toe, number in ((True, toe_circles), (False, any_circle)):
        if number:
            slope = simple_slope(10, face, 18, 20, gradient=2 * ratio, toe_circles_only=only_toe)
            assert slope.stability_number == pytest.approx(number, rel=0.005, abs=5e-5)
