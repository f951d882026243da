"""Clips, scaled integers, coarse levels, and units and numbers as people write them in fields."""

import json

import numpy as np
import pytest
import rasterio

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.ground.maps.fields import Opened
from headscarp.solver.ground.maps.source_values import Role
from headscarp.solver.ground.model.value_json import value_from_json
from headscarp.solver.ground.model.values import PointValue, PolygonValue, RasterValue
from headscarp.solver.terrain.dem import Dem

ROWS, COLUMNS = np.mgrid[:20, :20]
DIAMOND = abs(ROWS - 9.5) + abs(COLUMNS - 9.5) <= 10
EAST = COLUMNS >= 8


@pytest.fixture
def read(either, band):
    """An input under each of 20 by 20 cells, and its warnings."""
    dem = Dem(either.gis, band("dem.tif", 400.0 + COLUMNS))

    def sample(value, key):
        field = Opened(dem).field(value, Role(key))
        return field.sample(dem.cells(dem.grid.whole)), " ".join(field.warnings)

    return sample


@pytest.fixture
def layer(tmp_path):
    """A value from the first field of some rows, which lie side by side."""

    def write(*rows, points=False):
        def shape(west, east):
            ring = [[west, 4_999_860], [east, 4_999_860], [east, 5_000_060], [west, 5_000_060], [west, 4_999_860]]
            return {"type": "Point", "coordinates": ring[0]} if points else {"type": "Polygon", "coordinates": [ring]}

        edges = np.linspace(500_000, 500_200, len(rows) + 1)
        features = [
            {"type": "Feature", "properties": row, "geometry": shape(*edges[n : n + 2])} for n, row in enumerate(rows)
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:32610"}}
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
        return (PointValue if points else PolygonValue)(str(path), next(iter(rows[0])))

    return write


def test_zeros_that_can_only_be_fill_are_voids(read, band):
    cases = [("depth", 2, DIAMOND), ("elevation", 399, EAST), ("pga", 0.3, EAST), ("unit_weight", 19, EAST)]
    for key, real, data in cases:
        amount, warnings = read(RasterValue(band(f"{key}.tif", real * data)), key)
        np.testing.assert_allclose(amount, np.where(data, real, np.nan), rtol=1e-6)
        assert "fill 0" in warnings


SIDES = {
    "strip": EAST,
    "one row": ROWS > 0,
    "wedge": COLUMNS > 0.3 * ROWS,
    "ragged": 4 + 3 * np.sin(ROWS) < COLUMNS,
}
OUTCROPS = np.sin(ROWS * 0.9) * np.cos(COLUMNS * 0.7) < 0.6


@pytest.mark.parametrize("data", SIDES.values(), ids=SIDES)
def test_zeros_along_one_side_are_voids_unless_they_are_called_real(read, band, data):
    path = band("soil.tif", 2 * data)
    amount, warnings = read(RasterValue(path), "depth")
    np.testing.assert_array_equal(amount, np.where(data, 2, np.nan))
    assert "fill 0" in warnings
    amount, warnings = read(RasterValue(path, zeros="values"), "depth")
    assert ((amount == 2 * data).all(), warnings) == (True, "")


def test_a_straight_edge_is_fill_beside_declared_nodata_and_after_resampling(read, band):
    blurred = np.select([COLUMNS < 2, COLUMNS < 7, COLUMNS == 7], [-9999, 0, 0.3], 2)
    assert np.isnan(read(RasterValue(band("soil.tif", blurred, nodata=-9999)), "depth")[0][:, :7]).all()


def test_a_thin_strip_of_a_large_raster_is_found(land, band):
    soil = np.full((1100, 1100), 2, "uint8")
    soil[:, -9:] = 0
    dem = Dem(land.gis, band("dem.tif", np.full((1100, 1100), 400), "int16"))
    field = Opened(dem).field(RasterValue(band("soil.tif", soil, "uint8")), Role("depth"))
    assert np.isnan(field.sample(dem.cells(dem.grid.whole))).sum() == 9 * 1100


def test_zeros_that_may_be_fill_or_real_are_a_question(read, band):
    tile = (abs(ROWS - 9.5) > 7) | (abs(COLUMNS - 9.5) > 3)
    outcrop = DIAMOND & ((ROWS != 9) | (COLUMNS != 9))
    cases = [("depth", EAST & OUTCROPS), ("depth", outcrop), ("depth", tile), ("cohesion", EAST)]
    for number, (key, data) in enumerate(cases):
        path = band(f"{number}.tif", 2 * data)
        with pytest.raises(QuestionError, match=rf'{number}\.tif .*% of its cells.*"zeros"'):
            read(RasterValue(path), key)
        for zeros, there in (("values", 0), ("nodata", np.nan)):
            amount, warnings = read(value_from_json({"raster": path, "zeros": zeros}, key), key)
            np.testing.assert_array_equal(amount, np.where(data, 2, there))
            assert not warnings


def test_real_zeros_stay(read, band):
    fading = np.maximum(10 - abs(ROWS - 9.5) - abs(COLUMNS - 9.5), 0) ** 2 / 20
    cases = [
        ("depth", 2 * OUTCROPS),
        ("depth", fading),
        ("depth", np.maximum(COLUMNS - 4, 0) / 8),
        ("depth", 0 * fading),
        ("root_cohesion", 5 * DIAMOND),
        ("cohesion", 5 * SIDES["ragged"]),
    ]
    for number, (key, values) in enumerate(cases):
        amount, warnings = read(RasterValue(band(f"{number}.tif", values)), key)
        np.testing.assert_allclose(amount, values, rtol=1e-6)
        assert not warnings


def test_the_account_of_a_depth_gives_its_share_of_zeros(land, band):
    dem = Dem(land.gis, band("dem.tif", 400.0 + COLUMNS))
    cases = {"None of those cells is 0.": 1 + EAST, "40% of those cells are 0, taken as no data.": 2 * EAST}
    cases["25% of those cells are 0, read as values."] = np.maximum(COLUMNS - 4, 0) / 8
    for number, (words, values) in enumerate(cases.items()):
        assert words in Opened(dem).field(RasterValue(band(f"{number}.tif", values)), Role("depth")).accounts[0].summary


def test_levels_in_metres_under_a_stale_tag_of_feet_are_a_question(read, band):
    stale, true = (band(f"{size}.tif", (398.0 + COLUMNS) / size, unit="ft") for size in (1, 0.3048))
    with pytest.raises(QuestionError, match="nearer the ground"):
        read(RasterValue(stale), "elevation")
    for value in (RasterValue(stale, "m"), RasterValue(true)):
        np.testing.assert_allclose(read(value, "elevation")[0], 398 + COLUMNS, rtol=1e-6)


def test_fill_is_judged_as_it_is_stored(read, band):
    for fill, scale, unit in ((9999, 0.01, ""), (-9999, 0.01, ""), (9999, 1, "0.01 kPa")):
        with rasterio.open(path := band(f"{fill}{scale}.tif", np.where(EAST, 500, fill), "int16"), "r+") as raster:
            raster.scales = [scale]
        amount, warnings = read(RasterValue(path, unit), "cohesion")
        np.testing.assert_allclose(amount, np.where(EAST, 5, np.nan))
        assert f"fill {fill} " in warnings


def test_coarse_levels_keep_their_slope_at_edges_and_gaps(read, band):
    coarse = (390.0 + COLUMNS + 2 * ROWS)[2::5, 2::5]
    coarse[0, 3] = np.nan
    amount, _ = read(RasterValue(band("a.tif", coarse, cell=50.0)), "elevation")
    np.testing.assert_allclose(amount, np.where((ROWS < 5) & (COLUMNS >= 15), np.nan, 390 + COLUMNS + 2 * ROWS))


def test_a_unit_is_found_wherever_it_is_stated(read, layer, band):
    with rasterio.open(path := band("a.tif", 10 + 0 * ROWS), "r+") as raster:
        raster.descriptions = ["Depth to water, 1 km grid (ft)"]
    mixed = {"c": 5, "c_unit": "kPa"}, {"c": 5000, "c_unit": "Pa"}
    for value, key, expected in (
        (RasterValue(path), "depth", 3.048),
        (layer({"WaterDepthFt": 10}), "depth", 3.048),
        (layer({"DEPTHFT": 10}), "depth", 3.048),
        (layer({"DTWFT": 10}), "depth", 3.048),
        (layer({"drift": 10, "unit": "Km"}), "depth", 10),
        (layer({"CohesionPsf": 100}), "cohesion", 4.788),
        (layer({"CohesionkPa": 5}), "cohesion", 5),
        (layer({"c": 100, "units": "psf"}), "cohesion", 4.788),
        (layer({"c": 5, "units": "m"}), "cohesion", 5),
        (layer(*mixed), "cohesion", 5),
        (layer(*mixed, points=True), "cohesion", 5),
    ):
        amount, warnings = read(value, key)
        assert (amount, warnings) == (pytest.approx(expected, rel=1e-4), ""), value


def test_a_unit_from_a_name_must_suit_the_values(read, layer):
    for field, key in (("c_bar", "cohesion"), ("water_in", "depth")):
        with pytest.raises(InputError, match="may or may not be its unit"):
            read(layer({field: 5}), key)
    assert "unlikely" in read(layer({"c_MPa": 0.5}), "cohesion")[1]


def test_text_is_read_as_in_a_table(read, layer):
    for first, second, expected in (("1,000", "2,000.5", 1000), ("1,000", "2,5", 1), ("1.250", "n/a", 1.25)):
        assert read(layer({"q": first}, {"q": second}), "surcharge")[0][0, 0] == expected
    with pytest.raises(InputError, match="thousands"):
        read(layer({"q": "1,000"}), "surcharge")
