import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import Point, box

from headscarp.solver.errors import InputError
from headscarp.solver.gis.grid import Grid, Window
from headscarp.solver.ground.cells.planes import slip_planes
from headscarp.solver.ground.columns.tops import cut_off
from headscarp.solver.region.hazards.infinite_slope import cell_fs
from headscarp.solver.terrain.dem import Dem

INNER = Window(2, 2, 26, 46)
TWO_SOILS = {
    "Till": {"unit_weight": 20, "cohesion": 10, "friction_angle": 35},
    "soft clay": {"unit_weight": 17, "undrained_strength": 30},
    "rock": {"impenetrable": True},
}


def inner(ground):
    return ground.columns(ground.dem.cells(INNER))


def zoned(source, field="unit"):
    material = {"polygons": source, "field": field} if field else {"raster": source}
    return [{"material": material}, {"material": "rock", "top": {"depth": 2}}]


def test_numbers_stay_numbers(land):
    columns = inner(land.ground(water={"saturation": 0.25}))
    amounts = [columns.floor, columns.water_depth, columns.layers[0].base, columns.layers[0].soil.cohesion, columns.kh]
    assert amounts == [2, 1.5, 2, 5, 0]
    assert {type(amount) for amount in amounts} == {float}
    assert columns.missing is False


@given(st.lists(st.floats(-5, 10), min_size=1, max_size=5), st.floats(0.001, 12))
def test_a_point_belongs_to_the_last_layer_whose_top_is_above_it(tops, depth):
    expected = max(index for index, top in enumerate([0, *tops]) if top <= depth)
    assert [index for index, (top, base) in enumerate(cut_off([0.0, *tops])) if top <= depth < base] == [expected]


@pytest.mark.parametrize("crs", ["EPSG:32610", "EPSG:4326", "EPSG:3857"])
def test_a_raster_on_another_grid_is_resampled_alike_for_cells_points_and_tiles(either, crs):
    (west, east), (south, north) = either.gis.transform(*either.place([[-30, -30], [130, 90]]).T, either.crs, crs)
    grid = Grid(23, 17, (west, (east - west) / 23, 0, north, 0, (south - north) / 17), crs)
    x, y = either.gis.transform(*grid.centres(grid.whole), crs, either.crs)
    ground = either.ground(depth={"raster": either.write(grid, 2 + (x - either.west) / 50 + (y - either.south) / 90)})
    cells = ground.dem.cells(INNER)
    expected = 2 + (cells.x - either.west) / 50 + (cells.y - either.south) / 90
    np.testing.assert_allclose(ground.columns(cells).floor, expected, atol=1e-4)
    np.testing.assert_allclose(ground.columns(ground.dem.points(cells.x, cells.y)).floor, expected, atol=1e-4)
    tile = Window(9, 13, 5, 7)
    np.testing.assert_array_equal(ground.columns(ground.dem.cells(tile)).floor, inner(ground).floor[tile.within(INNER)])


@pytest.mark.parametrize("cell", [2.0, 5.0])
def test_a_gap_in_a_raster_is_missing_and_does_not_spread(land, cell):
    depth = land.raster(lambda x, y: np.where(x < 20, -9999, 3.0), width=60, cell=cell, nodata=7777)
    ground = land.ground(depth={"raster": depth})
    columns = inner(ground)
    x = columns.places.x - land.west
    np.testing.assert_array_equal(columns.missing, (x < 20) | (x > 60))
    np.testing.assert_allclose(columns.floor[~columns.missing], 3)
    np.testing.assert_array_equal(np.isnan(cell_fs(ground, INNER)), columns.missing)
    assert "does not declare" in ground.warnings[0]


def test_a_source_that_lies_elsewhere_is_refused(land):
    for depth in (
        {"raster": land.raster(lambda x, y: 1.0, corner=(900, 0))},
        {"polygons": land.layer([box(900, 0, 950, 9)], d=[1.0]), "field": "d"},
    ):
        with pytest.raises(InputError, match="wholly outside"):
            land.ground(depth=depth)


@pytest.mark.parametrize("crs", ["EPSG:32610", "EPSG:4326"])
def test_zones_give_materials_whatever_their_case_and_crs(either, crs):
    shapes = [box(-9, -9, 40, 70), box(40, -9, 80, 70), box(500, 0, 600, 9)]
    source = either.layer(shapes, crs, UNIT=[" till ", "SOFT  clay", "far away"])
    columns = inner(either.ground(materials=TWO_SOILS, layers=zoned(source)))
    x, soil = columns.places.x - either.west, columns.layers[0].soil
    np.testing.assert_array_equal(soil.unit_weight, np.where(x < 40, 20, np.where(x < 80, 17, np.nan)))
    np.testing.assert_array_equal(np.isnan(soil.cohesion), x > 40)
    np.testing.assert_array_equal(columns.missing, x > 80)


def test_zones_with_no_material_are_listed(land):
    source = land.layer([box(0, 0, 9, 9)] * 3, unit=["peat", "Till", "loess"])
    with pytest.raises(InputError, match="loess, peat"):
        land.ground(materials=TWO_SOILS, layers=zoned(source))
    with pytest.raises(InputError, match=r'no field "rock"\. Its fields are: unit'):
        land.ground(materials=TWO_SOILS, layers=zoned(source, "rock"))


def test_a_raster_of_classes_is_never_blended(land):
    codes = land.raster(lambda x, y: np.where(x < 40, 1, 3), cell=10.0)
    materials = {"1": TWO_SOILS["Till"], "3": TWO_SOILS["rock"], "rock": TWO_SOILS["rock"]}
    ground = land.ground(materials=materials, layers=zoned(codes, None))
    west = inner(ground).places.x - land.west < 40
    np.testing.assert_array_equal(inner(ground).floor, np.where(west, 2, 0))
    np.testing.assert_array_equal(cell_fs(ground, INNER) == 10, ~west)


def test_points_are_honoured(land):
    source = land.layer([Point(11, 11), Point(91, 11), Point(51, 51)], c=[2.0, 8.0, 5.0])
    ground = land.ground(soil={"cohesion": {"points": source, "field": "c"}})
    soil = ground.columns(ground.dem.points(*land.place([[11, 11], [91, 11]]).T)).layers[0].soil
    np.testing.assert_allclose(soil.cohesion, [2, 8], atol=1e-6)


def test_impossible_values_in_a_source_are_refused_and_odd_ones_doubted(land):
    with pytest.raises(InputError, match="friction angle of soil is 95"):
        land.ground(soil={"friction_angle": {"polygons": land.layer([box(0, 0, 9, 9)], f=[95.0]), "field": "f"}})
    with pytest.raises(InputError, match="percentage"):
        inner(land.ground(water={"saturation": {"raster": land.raster(lambda x, y: x)}}))
    ground = land.ground(soil={"unit_weight": {"raster": land.raster(lambda x, y: 1.9)}})
    inner(ground)
    assert "t/m³" in ground.warnings[0]


@pytest.mark.parametrize(
    ("law", "depth"),
    [
        ({"from_slope": "linear", "min_depth": 0.1, "max_depth": 3}, 1.3257),
        ({"from_slope": "linear", "min_depth": 0.1, "max_depth": 3, "max_slope": 20}, 0.1),
        ({"from_slope": "exponential", "scale": 50, "rate": 0.124}, 1.212),
    ],
)
def test_soil_depth_from_a_slope_of_30_degrees(land, law, depth):
    np.testing.assert_allclose(inner(land.ground(depth=law)).floor, depth, atol=5e-4)


def test_unit_weights_from_the_phases(land):
    soil = {"unit_weight": None, "specific_gravity": 2.7, "degree_of_saturation": 0.5}
    ground = land.ground(soil={**soil, "void_ratio": {"raster": land.raster(lambda x, y: 0.8)}})
    sampled = inner(ground).layers[0].soil
    np.testing.assert_allclose(sampled.unit_weight, 3.1 / 1.8 * 9.81)
    np.testing.assert_allclose(sampled.saturated_unit_weight, 3.5 / 1.8 * 9.81)


def on_the_rock(ground, columns):
    return list(slip_planes(columns, ground.model))[-1].pore_pressure


def test_the_correction_follows_the_water_tables_own_slope(land):
    def pressure(**water):
        ground = land.ground(depth=30, water=water)
        return on_the_rock(ground, ground.columns(ground.dem.points(*land.place([[10, 30]]).T))).item() / 9.81

    below = 30 - 100 + 10 * np.tan(np.radians(30))
    assert pressure(depth=10) == pytest.approx(20 * 0.75)
    assert pressure(depth=10, phreatic_correction=False) == pytest.approx(20)
    assert pressure(elevation=80) == pytest.approx(80 + below)
    assert pressure(elevation={"raster": land.raster(lambda x, y: 81 - x / 10)}) == pytest.approx((80 + below) / 1.01)


def test_water_above_the_ground_is_cut_off_with_a_warning(land):
    for water in ({"depth": -1}, {"elevation": 500}):
        ground = land.ground(water=water)
        np.testing.assert_allclose(on_the_rock(ground, inner(ground)), 2 * 9.81 * 0.75)
        assert "cut off" in " ".join(ground.warnings)


def test_a_lake_stands_only_within_its_polygon(land):
    lake = {"polygons": land.layer([box(60, -9, 200, 30)], level=[60.0]), "field": "level"}
    columns = inner(land.ground(lake=lake))
    inside = (columns.places.x > land.west + 60) & (columns.places.y < land.south + 30)
    np.testing.assert_allclose(columns.pool_depth, np.maximum(60 - columns.places.z, 0) * inside)
    np.testing.assert_allclose(columns.water_depth[inside], columns.places.z[inside] - 60)
    assert np.isinf(columns.water_depth[(columns.places.y > land.south + 45) & (columns.places.z < 60)]).all()
    assert columns.missing is False


def test_levels_are_metres_also_on_a_dem_in_feet_and_that_is_said(land):
    ground = land.ground(Dem(land.gis, land.raster(lambda x, y: 1000.0), "ft"), depth=9, water={"elevation": 300})
    np.testing.assert_allclose(inner(ground).water_depth, 4.8)
    assert "levels are read as metres" in ground.warnings[0]


def test_a_draw_replaces_each_uncertain_input(land):
    ground = land.ground(soil={"cohesion": {"min": 2, "max": 6}}, depth={"mean": 3, "sd": 1}, water={"saturation": 0.5})
    assert (inner(ground).layers[0].soil.cohesion, inner(ground).floor) == (4, 3)
    draws = {"materials.soil.cohesion": 5.0, "layers.1.top.depth": np.array([2.0, 4.0])[:, None, None]}
    columns = ground.columns(ground.dem.cells(INNER), lambda name, spread: draws[name])
    assert (columns.layers[0].soil.cohesion, columns.water_depth.ravel().tolist()) == (5, [1, 2])


def test_a_pickled_ground_gives_the_same_columns(land):
    ground = land.ground(
        depth={"raster": land.raster(lambda x, y: 1 + x / 50)}, water={"recharge": 50, "transmissivity": 9}
    )
    np.testing.assert_array_equal(inner(pickle.loads(pickle.dumps(ground))).water_depth, inner(ground).water_depth)


@pytest.mark.parametrize(
    ("first", "named"), [("Till", "till"), ("polygons", "till"), ("raster", "soil, cohesion of till")]
)
def test_only_the_starting_values_that_can_count_are_named(land, first, named):
    soil = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32}
    maps = {
        "polygons": {"polygons": land.layer([box(0, 0, 99, 99)], unit=["till"]), "field": "unit"},
        "raster": {"raster": land.raster(lambda x, y: 1.0)},
    }
    assumed = ["materials.soil.cohesion", "materials.till.cohesion"]
    parts = {"materials": {"soil": soil, "till": soil}, "layers": [{"material": maps.get(first, first)}]}
    (warning,) = land.ground(**parts, assumed=assumed).model_warnings
    assert warning.endswith(f"own: cohesion of {named}.")
    assert len(land.ground(**parts, assumed=assumed[:1]).model_warnings) == (first == "raster")
