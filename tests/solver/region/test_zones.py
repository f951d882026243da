import csv
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from shapely.ops import unary_union

from headscarp.solver.errors import InputError
from headscarp.solver.gis.polygons import PolygonIndex
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.zoning.zones import write_zones


def zones(site, values, **options):
    source, path = site.raster(values), site.path(".gpkg")
    zoning = write_zones(site.gis, source, path, **{"kind": "fs", **options})
    return zoning, site.gis.read_layer(path).features, site.gis.open_raster(source).grid


def speckle(seed):
    random = np.random.default_rng(seed)
    return random.choice([0.5, 1.1, 1.4, np.nan], (14, 17), p=[0.55, 0.2, 0.2, 0.05])


@given(st.integers(0, 1000))
def test_valid_polygons_hold_exactly_the_cells_of_their_class(site, seed):
    values = speckle(seed)
    _, features, grid = zones(site, values)
    assert all(zone.geometry.is_valid and zone.geometry.area == zone.attributes["area_m2"] for zone in features)
    ranks = np.array([*(zone.attributes["class"] for zone in features), 0])
    expected = np.select([values < 1, values < 1.25, values < 1.5], [1, 2, 3])
    np.testing.assert_array_equal(ranks[PolygonIndex([z.geometry for z in features]).on(grid, grid.whole)], expected)


@given(st.integers(0, 1000), st.sampled_from([200, 500, 3000]))
def test_no_zone_is_under_the_least_area_and_no_ground_is_lost(site, seed, least):
    values = np.nan_to_num(speckle(seed), nan=5)
    zoning, features, _ = zones(site, values, least_area=least)
    assert min(zone.geometry.area for zone in features) >= least
    assert unary_union([zone.geometry for zone in features]).area == sum(row.area for row in zoning.table) == 23_800
    large = np.bincount(ndimage.label(values < 1)[0].ravel())[1:] * 100
    assert zoning.table[0].area >= large[large >= least].sum()


def test_own_breaks_and_the_table(site):
    table = site.path(".csv")
    values = np.repeat([[0.0, 0.2, 0.2, 0.7]], 2, axis=0)
    zones(site, values, kind="probability", breaks=(0.2, 0.5), table_path=table)
    with open(table, encoding="utf-8-sig") as file:
        rows = [(row["label"], float(row["area_m2"]), float(row["share"])) for row in csv.DictReader(file)]
    assert rows == [("P ≤ 0.2", 600, 0.75), ("P 0.2 – 0.5", 0, 0), ("P > 0.5", 200, 0.25)]


def test_merging_away_a_class_is_reported(site):
    values = np.full((5, 5), 2.5)
    values[2, 2] = 0.5
    assert "100% of the area" in zones(site, values, least_area=500)[0].warnings[0]


def test_a_map_of_our_own_says_its_kind_and_hands_on_its_inputs(site):
    path = site.path(".gpkg")
    write_zones(site.gis, site.maps(InfiniteSlope(), site.hills(), site.model()).paths["fs"], path)
    with closing(sqlite3.connect(path)) as database:
        names = [name for (name,) in database.execute("select name from inputs")]
    assert {"HEADSCARP_VERSION", "MAP_HEADSCARP_MODEL"} <= set(names)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"kind": "auto"}, "Choose its kind"),
        ({"breaks": (1.5, 1)}, "greater than"),
        ({"kind": "probability", "breaks": (10, 50)}, "percentages"),
        ({"least_area": 1e9}, "more than the map covers"),
    ],
)
def test_refusals(site, options, words):
    with pytest.raises(InputError, match=words):
        zones(site, np.ones((3, 3)), **options)
