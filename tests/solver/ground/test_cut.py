import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import LineString, MultiLineString, Point, box

from headscarp.solver.errors import InputError
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.ground.cutting.surveyed import cut_profile
from headscarp.solver.section.model.checks import check_section
from headscarp.solver.section.model.description import Load
from headscarp.solver.section.model.file import section_from_json, section_to_json
from headscarp.solver.section.model.piecewise import height, value_at

TAN = np.tan(np.radians(30))
SOILS = {name: {"unit_weight": 19, "cohesion": 5, "friction_angle": 30} for name in "abc"}


def material_at(section, x, depth):
    z = height(section.ground, x) - depth
    return [layer.material for layer in section.layers if layer.top is None or height(layer.top, x) >= z][-1]


def test_a_profile_has_every_vertex_and_two_points_to_a_cell(land):
    cut = land.cut(land.ground(), [(10, 30), (40, 34), (90, 30)])
    stations, z = cut.section.ground.T
    assert np.diff(stations).max() <= 1
    assert np.isclose(stations, np.hypot(30, 4)).any()
    assert (stations[0], stations[-1]) == (0, pytest.approx(np.hypot(30, 4) + np.hypot(50, 4)))
    np.testing.assert_allclose(z, 100 - TAN * (cut.trace.to_map(stations)[0] - land.west), atol=1e-6)
    assert cut.trace.locate(*land.place([40, 37])) == pytest.approx((np.hypot(30, 4), 3))


@given(st.floats(3, 20), st.floats(5, 55), st.floats(5, 55))
def test_a_profile_reaches_the_bottom_of_a_narrow_valley(land, west, from_y, to_y):
    ground = land.ground(land.dem(lambda x, y: abs(x - 51)))
    for points in ([(west, from_y), (90, to_y)], [(90, to_y), (west, from_y)]):
        assert land.cut(ground, points).section.ground[:, 1].min() == pytest.approx(0, abs=0.025)


def test_every_way_of_storing_a_line_gives_its_profile(land):
    ground = land.ground(land.dem(lambda x, y: 20 * np.sin(x / 15) + y / 9))
    a, b, c, d = (tuple(point) for point in land.place([(10, 30), (30, 30), (60, 30), (90, 30)]))
    plain = cut_section(ground, LineString([a, d])).section.ground
    lines = [
        LineString([d, a]),
        LineString([(*a, 5), (*d, 900)]),
        LineString([a, a, b, b, d, d]),
        MultiLineString([[a, d]]),
        MultiLineString([[b, c], [d, c], [a, b]]),
        MultiLineString([[b, a], [c, d], [c, b]]),
    ]
    for line in lines:
        cut = cut_section(ground, line)
        z = cut.section.ground[:, 1]
        assert cut.warnings == ()
        assert np.allclose(z, plain[:, 1]) or np.allclose(z[::-1], plain[:, 1])


def test_parts_that_do_not_meet_leave_a_gap(land):
    cut = cut_section(
        land.ground(), MultiLineString([land.place([(10, 30), (40, 30)]), land.place([(60, 30), (90, 30)])])
    )
    assert (cut.section.gaps, "do not meet" in cut.warnings[0]) == (((30, 50),), True)


def test_a_void_is_a_gap_and_the_ends_off_the_dem_are_dropped(land):
    ground = land.ground(land.dem(lambda x, y: np.where(abs(x - 50) < 4, np.nan, x / 2)))
    cut = land.cut(ground, [(-1e6, 30), (130, 30)])
    np.testing.assert_allclose(np.array(cut.section.gaps) - 1e6, [[45, 55]])
    np.testing.assert_allclose(cut.section.ground[[0, -1], 0] - 1e6, [0, 100], atol=1e-6)
    assert "void" in cut.warnings[0]


def test_a_line_that_cannot_be_cut_gets_a_status(land):
    dem = land.dem(lambda x, y: np.where(y < 10, np.nan, x / 2))
    ground = land.ground(dem, depth={"raster": land.raster(lambda x, y: 2.0, width=50)})
    statuses = {
        "outside the DEM": [(200, 0), (300, 0)],
        "no data in the DEM": [(10, 4), (90, 4)],
        "no ground data": [(60, 30), (90, 30)],
        "too short": [(10, 30), (15, 30)],
        "empty line": [(10, 30), (10, 30)],
    }
    assert [land.cut(ground, points).status for points in statuses.values()] == list(statuses)
    assert {cut_section(ground, line).status for line in (None, LineString(), Point(1, 1), [])} == {"empty line"}
    assert "CRS" in land.cut(ground, crs="EPSG:4326").warnings[0]
    assert land.cut(ground, [(10, 30), (40, 30)] * 2000).status == "too long"
    assert "40 m (50% of it)" in land.cut(ground).warnings[0]


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(10, 5), (55, 55)], "48° off the fall line"),
        ([(50, 5), (50, 55)], "90° off the fall line"),
        ([(10, 10), (50, 35), (90, 10)], "bends sharply"),
        ([(10, 30), (90, 30), (40, 32)], "doubles back"),
    ],
)
def test_a_poor_line_is_cut_with_a_warning(land, points, words):
    cut = land.cut(land.ground(), points)
    assert cut.status == "ok"
    assert words in cut.warnings[0]


@pytest.mark.parametrize(("cell", "depth", "least"), [(2.0, 10, 2), (2.0, 1, 0.5), (20.0, 2, 1)])
def test_the_least_depth_is_the_lesser_of_a_cell_and_half_the_soil(land, cell, depth, least):
    assert land.cut(land.ground(land.dem(cell=cell), depth=depth)).section.search.min_depth == least


def test_a_material_changes_at_the_boundary_of_its_zone(land):
    upper = land.layer([box(0, 0, 33.3, 60), box(33.3, 0, 70.7, 60), box(70.7, 0, 99, 60)], unit=["a", "b", "a"])
    layers = [{"material": {"polygons": upper, "field": "unit"}}, {"material": "c", "top": {"depth": 3}}]
    section = land.cut(land.ground(materials=SOILS, layers=layers)).section
    assert [material_at(section, x, 1) for x in (0, 23.29, 23.31, 60.69, 60.71, 80)] == list("aabbaa")
    assert {material_at(section, x, 3.1) for x in range(80)} == {"c"}
    assert section.gaps == ()


def test_polygons_give_steps_in_properties_tops_and_loads(land):
    zones = land.layer([box(0, 0, 33.3, 60), box(33.3, 0, 99, 60)], value=[1.0, 4.0])
    loads = land.layer([box(20, 0, 30, 60), box(25.5, 0, 40, 60)], kPa=[10.0, 5.0])
    value = {"polygons": zones, "field": "value"}
    ground = land.ground(soil={"cohesion": value}, depth=value, surcharge={"polygons": loads, "field": "kPa"})
    section, x = land.cut(ground).section, np.array([1, 23.29, 23.31, 79])
    np.testing.assert_allclose(value_at(section.materials["soil"].cohesion, x), [1, 1, 4, 4])
    np.testing.assert_allclose(height(section.ground, x) - height(section.layers[1].top, x), [1, 1, 4, 4], atol=1e-3)
    assert section.loads == (Load(10, 15.5, 10), Load(15.5, 20, 15), Load(20, 30, 5))


@pytest.mark.parametrize("bearing", [0, 37, 90, 200, 270])
def test_a_plane_and_its_bedding_show_their_apparent_dip(land, bearing):
    beds = {"dip": 25, "dip_direction": 70}
    plane = {"x": land.west + 50, "y": land.south + 30, "z": 60, **beds}
    materials = {**SOILS, "b": {**SOILS["b"], "bedding": {**beds, "cohesion": 0, "friction_angle": 15}}}
    ground = land.ground(materials=materials, layers=[{"material": "a"}, {"material": "b", "top": {"plane": plane}}])
    along = 25 * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    section = land.cut(ground, np.array([-along, along]) + np.array([50, 30])).section
    fall = np.tan(np.radians(25)) * np.cos(np.radians(bearing - 70))
    np.testing.assert_allclose(height(section.layers[1].top, np.array([5, 25])), [60 + 20 * fall, 60], atol=1e-6)
    assert section.materials["b"].bedding.dip == pytest.approx(np.degrees(np.arctan(fall)))


def test_a_plane_may_be_placed_in_another_crs(land):
    x, y = (float(part) for part in land.gis.transform(*land.place([50, 30]), land.crs, "EPSG:4326"))
    plane = {"x": x, "y": y, "z": 60, "dip": 45, "dip_direction": 90}
    layers = [{"material": "soil"}, {"material": "rock", "top": {"plane": plane}}]
    with pytest.raises(InputError, match='name their "crs"'):
        land.ground(layers=layers)
    plane["crs"] = "EPSG:4326"
    assert height(land.cut(land.ground(layers=layers)).section.layers[1].top, 50) == pytest.approx(50, abs=1e-3)


def test_a_section_says_which_stretch_is_extrapolated(land):
    pits = land.layer([Point(10, 25), Point(10, 35), Point(20, 25), Point(20, 35)], depth=[1.0, 2.0, 2.0, 3.0])
    (warning,) = land.cut(land.ground(depth={"points": pits, "field": "depth"})).warnings
    share, start = map(int, re.match(r"(\d+)% of this section \((\d+) to 80 m\).*extrapolation", warning).groups())
    assert start > 10
    assert share == pytest.approx(100 * (80 - start) / 80, abs=2)


def test_roots_strengthen_only_their_own_depth(land):
    section = land.cut(land.ground(root_cohesion=4, root_depth=0.8)).section
    assert [section.materials[material_at(section, 30, depth)].cohesion for depth in (0.7, 0.9, 2.1)] == [9, 5, None]
    section = land.cut(land.ground(root_cohesion=4)).section
    assert [section.materials[material_at(section, 30, depth)].cohesion for depth in (0.1, 1.9, 2.1)] == [9, 9, None]


def test_a_lake_raises_the_water_table_and_can_be_drawn_down(land):
    section = land.cut(land.ground(water={"depth": 1}, lake=60, drawdown=50)).section
    assert (section.pool.level, section.drawdown) == (60, 50)
    np.testing.assert_allclose(height(section.piezometric_line, np.array([0, 75])), [99 - 10 * TAN, 60])


@given(st.lists(st.tuples(st.floats(-30, 130), st.floats(-30, 90)), min_size=2, max_size=5))
def test_any_line_gives_a_sound_section_or_a_status(land, points):
    if not hasattr(land, "messy"):
        zones = land.layer(
            [box(0, 0, 50, 50), box(50, 0, 100, 30), Point(50, 30).buffer(9)], unit=["a", "b", "c"], v=[0.0, 3.0, 9.0]
        )
        value = {"polygons": zones, "field": "v"}
        land.messy = land.ground(
            land.dem(lambda x, y: np.where(np.hypot(x - 20, y - 20) < 6, np.nan, 9 * np.sin(x / 9) + y / 4)),
            materials={**SOILS, "c": {"impenetrable": True}},
            layers=[{"material": {"polygons": zones, "field": "unit"}}, {"material": "b", "top": {"elevation": value}}],
            **dict.fromkeys(("lake", "surcharge", "root_cohesion", "root_depth"), value),
        )
    cut = land.cut(land.messy, points)
    assert (cut.section is None) == (cut.status != "ok")
    if cut.section:
        check_section(cut.section)
        assert section_to_json(section_from_json(section_to_json(cut.section))) == section_to_json(cut.section)


def test_a_surveyed_profile_keeps_its_vertical_face(land):
    points = np.array([[0, 0], [10, 0], [10, 6], [30, 6.0]])
    section = cut_profile(land.model(depth=8, water={"elevation": 3}), points).section
    np.testing.assert_array_equal(section.ground, points)
    np.testing.assert_allclose(height(section.layers[1].top, np.array([9.9, 10.1])), [-8, -2])
    np.testing.assert_allclose(height(section.piezometric_line, np.array([9.9, 10.1])), [0, 3])
    with pytest.raises(InputError, match="uses a raster"):
        cut_profile(land.model(depth={"raster": "soil.tif"}), points)
