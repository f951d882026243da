"""Faults in a DEM's cells are mended or named, and real ground that looks like them is left alone."""

import re

import numpy as np
import pytest
import rasterio
from scipy import ndimage

from headscarp.solver.gis.grid import Grid, Window
from headscarp.solver.section.analysis import analyse
from headscarp.solver.terrain.dem import Dem


def hills(x, y, base=600.0):
    return base + 12 * np.sin(x / 41 + 1) + 9 * np.cos(y / 29 + x / 97)


def clip(x, y):
    return np.hypot(x - 100, (y - 60) * 1.5) > 75


def dem_of(land, function, width=200, height=120, dtype="float32", **options):
    return land.dem(function, width=width, height=height, dtype=dtype, nodata=7777, **options)


def said(dem):
    return " ".join(dem.warnings)


def place(land, dem):
    x, y = re.search(r"at \((\d+), (\d+)\)", said(dem)).groups()
    return int(x) - land.west, int(y) - land.south


def on_cells(land, dem, function):
    x, y = dem.grid.centres(dem.grid.whole)
    return function(x - land.west, y - land.south)


@pytest.mark.parametrize(("fill", "base"), [(0, 600), (0, 45), (-1, 600), (-999, 20), (9999, 600), (0, -380)])
def test_the_fill_round_a_clip_is_a_void(land, fill, base):
    dem = dem_of(land, lambda x, y: np.where(clip(x, y), fill, hills(x, y, base)))
    np.testing.assert_array_equal(np.isnan(dem.read()), on_cells(land, dem, clip))
    assert f"holds {fill} but does not declare it" in said(dem)


def test_a_line_into_the_fill_has_the_fs_of_the_ground(either):
    def slope(x, y):
        return 900 - 0.6 * np.clip(x - 30, 0, 40)

    dems = [dem_of(either, lambda x, y, edge=edge: np.where(x > edge, 0, slope(x, y))) for edge in (200, 110)]
    clean, clipped = (analyse(either.cut(either.ground(dem), ((10, 60), (130, 60))).section, "bishop") for dem in dems)
    assert clipped.fs == pytest.approx(clean.fs, rel=0.005)


def test_fill_is_found_in_stored_values_and_in_feet(land):
    path = land.raster(lambda x, y: np.where(x > 70, 0, 20_000 + 3 * x), dtype="uint16", nodata=7)
    with rasterio.open(path, "r+") as dataset:
        dataset.scales, dataset.offsets = [0.1], [500]
    heights = Dem(land.gis, path, "ft").read()
    assert (np.isnan(heights).mean(), np.nanmin(heights)) == pytest.approx((0.3, 2500.3 * 0.3048))


@pytest.mark.parametrize("fill", [-9999, -32768, 0])
@pytest.mark.parametrize(("order", "finer"), [(1, 1), (1, 3), (3, 1)])
def test_fill_that_resampling_has_mixed_with_the_ground_is_a_void(land, fill, order, finer):
    def warped(x, y):
        coarse_x, coarse_y = np.meshgrid(np.arange(0, 210, 2.0 * finer), np.arange(0, 130, 2.0 * finer))
        coarse = np.where(clip(coarse_x, coarse_y), fill, hills(coarse_x, coarse_y))
        at = np.broadcast_arrays((y + 0.3) / 2 / finer, (x - 0.4) / 2 / finer)
        # Keys' cubic, as GDAL's, reaches two cells. A spline's ripples would go on.
        if order == 3:
            weights = np.array([-1, 9, 9, -1]) / 16
            return ndimage.convolve(coarse, np.outer(weights, weights), mode="nearest")[60:0:-1, :100]
        return ndimage.map_coordinates(coarse, at, order=1, mode="nearest")

    dem = dem_of(land, warped)
    error = np.abs(dem.read() - on_cells(land, dem, hills))
    assert np.nanmax(error) < 5
    assert np.isfinite(error).sum() > 0.6 * (~on_cells(land, dem, clip)).sum()
    assert "mix its fill" in said(dem)


def test_blur_and_ripples_beside_a_declared_void_are_voids(land):
    dem = dem_of(land, lambda x, y: np.select([abs(x - 181) < 1, x > 152, x > 150], [-10_040, np.nan, 40], hills(x, y)))
    assert np.nanmin(dem.read()) > 570


@pytest.fixture(scope="module")
def wide():
    """Hills on 1,100 by 1,100 cells, of which opening reads only patches."""
    grid = Grid(1100, 1100, (500_000, 2, 0, 5_002_200, 0, -2), "EPSG:32610")
    return grid, hills(*np.meshgrid(np.arange(1100) * 2.0, np.arange(1100) * 2.0)).astype("float32")


def test_fill_in_a_corner_that_no_patch_holds_is_a_void_throughout(land, wide):
    grid, heights = wide[0], wide[1].copy()
    heights[:50, :60] = 0
    dem = Dem(land.gis, land.write(grid, heights, "float32", compress=False))
    assert np.isnan(dem.read(Window(0, 0, 5, 5))).all()


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda block: 0, "its foot was taken as a void"),
        (lambda block: block + 400, "cliff of 40"),
        (lambda block: np.kron(block[::3, ::3] + np.arange(20) * 2, np.ones((3, 3))), "rises in steps"),
    ],
)
def test_a_fault_is_found_where_a_line_crosses_it_and_no_cell_depends_on_its_tile(land, wide, fault, words):
    grid, heights = wide[0], wide[1].copy()
    heights[240:300, 500:560] = fault(heights[240:300, 500:560])
    heights[250:262, 40:42] = [-9999, -3000]
    dem = Dem(land.gis, land.write(grid, heights, "float32", compress=False))
    assert dem.warnings == ()
    dem.heights(*grid.to_map(np.linspace(470, 590, 50), np.full(50, 270.0)))
    assert words in said(dem)
    x, y = place(land, dem)
    assert abs(x - 1060) < 65 and abs(y - 1660) < 65
    part = Window(230, 30, 80, 540)
    whole = dem.read(part)
    for tile in grid.part(part).windows(31):
        np.testing.assert_array_equal(
            dem.read(Window(tile.row + 230, tile.column + 30, *tile.shape)), whole[tile.slices]
        )


def test_a_low_wall_to_zero_is_named_and_left_as_it_is(land):
    dem = dem_of(land, lambda x, y: np.where(x > 150, 0, hills(x, y, 60)))
    assert dem.read().min() == 0
    assert "sheer cliff" in said(dem)
    assert place(land, dem)[0] == 151


REAL = {
    "coast": lambda x, y: np.maximum(hills(x, y, 0), 0),
    "sea cliff": lambda x, y: np.clip((150 + 9 * np.sin(y / 11) - x) * 4, 0, hills(x, y, 90)),
    "cliff with a beach": lambda x, y: np.where(x < 140, hills(x, y, 120), np.maximum(150 - x, 0) / 8),
    "island": lambda x, y: np.maximum(90 - 1.7 * np.hypot(x - 100, y - 60), 0),
    "quay": lambda x, y: np.where(x > 100, 0, 4.0),
    "polder": lambda x, y: np.where(abs(x - 100) < 10, 0, hills(x, y, 0) / 10 - 3),
    "rift": lambda x, y: hills(x, y, -410),
    "lake under a crag": lambda x, y: np.where(x > 120, 500, hills(x, y, 680)),
    "quarry": lambda x, y: 300 + 12 * np.floor(np.maximum(abs(x - 100), abs(y - 60)) / 12),
    "lidar in centimetres": lambda x, y: np.round(hills(x, y), 2),
}


@pytest.mark.parametrize("name", REAL)
def test_real_ground_stays_as_it_is(land, name):
    dem = dem_of(land, REAL[name])
    np.testing.assert_array_equal(dem.read(), on_cells(land, dem, REAL[name]).astype("float32"))
    assert [text for text in dem.warnings if " at (" in text] == []


def test_whole_metres_on_coarse_cells_are_no_stairs(land):
    assert dem_of(land, lambda x, y: np.round(hills(x / 9, y / 9)), 2000, 1200, cell=10.0).warnings == ()


def steep(x, y):
    return hills(x, y) + 0.4 * x


@pytest.mark.parametrize("coarse", [1.4, 2, 5, 15])
@pytest.mark.parametrize("turned", [False, True])
def test_resampling_by_the_nearest_cell_is_named_with_the_cell_to_go_back_to(land, coarse, turned):
    def nearest(x, y):
        along = np.floor((y if turned else x) / coarse) * coarse
        return steep(along, 0) + 0 * (x + y)

    dem = dem_of(land, nearest, cell=1.0, height=200)
    assert "It was resampled by the nearest cell" in said(dem)
    assert f"cells of {np.ceil(coarse):g} m" in said(dem)


def test_cells_enlarged_sixty_times_are_named(land):
    dem = dem_of(land, lambda x, y: steep(x // 30 * 30, y // 30 * 30), 110, 110, cell=0.5)
    assert "cells of 30 m" in said(dem)


@pytest.mark.parametrize(("cell", "step"), [(1.0, 1), (2.0, 1), (0.25, 0.1), (0.5, 0.3048)])
def test_heights_rounded_on_fine_cells_are_named(land, cell, step):
    dem = dem_of(land, lambda x, y: np.round(hills(x, y) / step) * step, 100, 60, cell=cell)
    assert f"steps of about {step:.3g} m" in said(dem)
    assert "rounded" in said(dem)


@pytest.mark.parametrize("nodata", [None, -5])
def test_transparency_in_floats_hides_cells(either, nodata):
    path, at = either.path(), {"crs": either.crs, "transform": rasterio.Affine(2, 0, 5e5, 0, -2, 5e6), "nodata": nodata}
    with rasterio.open(path, "w", "GTiff", 4, 1, 2, dtype="float32", alpha="YES", **at) as dataset:
        dataset.write(np.float32([[[3, 2, 0, 0]], [[255, 90, 255, 0]]]))
    dem = Dem(either.gis, path)
    np.testing.assert_array_equal(dem.read(), [[3, 2, 0, np.nan]])
    assert dem.warnings == ()


def test_no_real_dem_raises_an_alarm_or_loses_a_cell(land, shared):
    data = shared / "data"
    paths = [*data.glob("*/*/dem.tif"), *data.glob("dems/*/*.tif"), *data.glob("dems/*/[eNw]*.[az][si][cp]")]
    assert len(paths) > 18
    for path in paths:
        dem = Dem(land.gis, path)
        np.testing.assert_array_equal(np.isnan(dem.read()), np.isnan(dem.raster.read()))
        assert " at (" not in said(dem)


def test_the_account_gives_the_grid_the_heights_and_the_scale(either):
    path = either.raster(lambda x, y: np.where(x < 10, np.nan, 100 * x), dtype="int16")
    with rasterio.open(path, "r+") as dataset:
        dataset.scales, dataset.offsets, dataset.units = [0.01], [1000], ["ft"]
    assert str(Dem(either.gis, path, "ft").account) == (
        "0.tif: 50 by 30 cells of 2 m, in WGS 84 / UTM zone 10N. Heights from 308.2 to 335.0 m, with 10% voids. "
        "The DEM's heights are taken in feet, as was chosen. "
        "The file's scale of 0.01 and offset of 1000 are applied."
    )
