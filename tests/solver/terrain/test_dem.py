import pickle

import numpy as np
import pytest
import rasterio
from rasterio.warp import Resampling, reproject

from headscarp.solver.errors import InputError
from headscarp.solver.gis.grid import Grid, Window
from headscarp.solver.terrain.dem import Dem

US_FOOT = 1200 / 3937
# Grids at about 123° W, 45° N, where UTM zone 10 is true to 0.04% and has no convergence.
FORMS = {
    "rotated": ((500_000, 8, 6, 5_000_000, 6, -8), "EPSG:32610"),
    "south up": ((500_000, 10, 0, 5_000_000, 0, 10), "EPSG:32610"),
    "mirrored": ((500_000, -10, 0, 5_000_000, 0, -10), "EPSG:32610"),
    "oblong": ((500_000, 3, 0, 5_000_000, 0, -12), "EPSG:32610"),
    "degrees": ((-123, 1e-4, 0, 45.15, 0, -1e-4), "EPSG:4326"),
    "grads": ((-139.2636, 1e-4, 0, 50.17, 0, -1e-4), "EPSG:4807"),
    "mercator": ((-13_692_297, 15, 0, 5_645_000, 0, -15), "EPSG:3857"),
    "feet": ((0, 30, 0, 16_404_000, 0, -30), "+proj=tmerc +lon_0=-123 +datum=WGS84 +units=us-ft"),
}


def slopes(dem):
    return np.degrees(np.arctan(dem.cells(dem.grid.whole).tan_slope))


@pytest.mark.parametrize("form", FORMS)
def test_a_plane_has_its_own_gradient_on_any_grid(either, form):
    grid = Grid(12, 9, *FORMS[form])
    east, north = either.gis.transform(*grid.centres(grid.whole), grid.crs, "EPSG:32610")
    heights = 0.3 * (east - east.mean()) - 0.4 * (north - north.mean())
    dem = Dem(either.gis, either.write(grid, heights), "m")
    for places in (dem.cells(Window(1, 1, 7, 10)), dem.points(*grid.to_map(np.array([3.3]), np.array([4.8])))):
        np.testing.assert_allclose(places.gradient[0], 0.3, rtol=1e-3)
        np.testing.assert_allclose(places.gradient[1], -0.4, rtol=1e-3)


def test_cells_in_degrees_narrow_towards_the_pole(land):
    grid = Grid(3, 80, (0, 1, 0, 80.5, 0, -1), "EPSG:4326")
    across, down = Dem(land.gis, land.write(grid, 0.0)).cell_sides(Window(20, 1, 1, 1))
    # The lengths of a degree at 60° on WGS 84.
    assert (across.item(), down.item()) == pytest.approx((55_800, 111_412), rel=5e-4)


def test_heights_reach_the_very_edge_and_no_further(land):
    dem = land.dem(lambda x, y: 2 * x + y)
    heights = dem.heights(*land.place([[0, 0], [100, 60], [33.3, 7.7], [100.1, 30]]).T)
    np.testing.assert_allclose(heights, [0, 260, 74.3, np.nan], atol=1e-6)


def test_points_far_apart_are_read_in_pieces(land):
    dem = land.dem(lambda x, y: x + 2 * y, width=1500, height=1500, cell=1.0, dtype="float32")
    along = np.linspace(1, 1499, 50)
    np.testing.assert_allclose(dem.heights(land.west + along, land.south + along), 3 * along, atol=1e-3)


@pytest.mark.parametrize(
    ("crs", "tag", "chosen", "metres", "reason"),
    [
        ("EPSG:32610", "", None, 1, "no other unit"),
        ("EPSG:32610", "ft", None, 0.3048, "raster says"),
        ("EPSG:32610", "US survey foot", "auto", US_FOOT, "raster says"),
        ("EPSG:32610", "cm", None, 0.01, "raster says"),
        ("EPSG:2927", "", None, US_FOOT, "CRS is in feet"),
        ("EPSG:2927", "metre", None, 1, "raster says"),
        ("EPSG:2927+5703", "", None, 1, "says"),
        ("EPSG:26910+6360", "", None, US_FOOT, "says"),
        ("EPSG:2927", "ft", "m", 1, "chosen"),
    ],
)
def test_the_unit_of_height(either, crs, tag, chosen, metres, reason):
    path = either.write(Grid(4, 4, (500_000, 10, 0, 900_000, 0, -10), crs), 1000.0)
    if tag:
        with rasterio.open(path, "r+") as dataset:
            dataset.units = [tag]
    dem = Dem(either.gis, path, chosen)
    np.testing.assert_allclose(dem.read(), 1000 * metres, rtol=1e-9)
    assert reason in dem.unit_note


@pytest.mark.parametrize(
    ("void", "dtype"),
    [
        (-9999, "float32"),
        (-9999, "int16"),
        (-32768, "int16"),
        (-32768, "float32"),
        (-3.4e38, "float32"),
        (65535, "uint16"),
    ],
)
def test_undeclared_nodata_is_found_and_said(either, void, dtype):
    dem = either.dem(lambda x, y: np.where(x < 2, void, x), dtype=dtype, nodata=7777)
    assert np.isnan(dem.read()).sum() == 30
    assert np.nanmax(slopes(dem)) == pytest.approx(45)
    assert "does not declare" in " ".join(dem.warnings)


def test_sea_level_and_the_sea_bed_are_heights(land):
    dem = land.dem(lambda x, y: np.where(y < 2, np.nan, np.minimum(0, (50 - x) / 3)))
    assert (np.nanmax(dem.read()), np.nanmin(dem.read()), dem.warnings) == (0, pytest.approx(-49 / 3), ())


def test_a_slope_is_not_known_in_or_beside_a_void(land):
    dem = land.dem(lambda x, y: np.where((x == 51) & (y == 31), np.nan, x))
    assert np.isnan(slopes(dem)[1:-1, 1:-1]).sum() == 9


def test_no_crs_is_metres_unless_it_looks_like_degrees(either, shared):
    real = shared / "data/dems/real"
    dem = Dem(either.gis, real / "west_bijou_nodata0_noprj.asc")
    assert (dem.cell_size, np.isnan(dem.read()).sum()) == (3, 2739)
    assert "taken as metres" in dem.warnings[0]
    with pytest.raises(InputError, match=r"look like degrees\. Assign its CRS"):
        Dem(either.gis, real / "srtm_colorado_degrees_noprj.asc")


def test_metres_labelled_as_degrees_are_refused(land):
    with pytest.raises(InputError, match="not degrees"):
        Dem(land.gis, land.write(Grid(4, 4, (500_000, 10, 0, 900_000, 0, -10), "EPSG:4326"), 1.0))


def test_degrees_labelled_as_metres_are_doubted(land):
    grid = Grid(9, 9, (1, 1e-3, 0, 42, 0, -1e-3), "EPSG:32631")
    assert "implausible" in Dem(land.gis, land.write(grid, np.arange(9.0))).warnings[0]


def test_feet_read_as_metres_are_doubted(land, shared):
    path = shared / "data/dems/derived/oso_crop_xy_m_z_ftUS.tif"
    assert "feet" in Dem(land.gis, path).warnings[0]
    assert Dem(land.gis, path, "ftUS").warnings == ()


def test_real_terrain_raises_no_doubt(land, shared):
    data = shared / "data"
    for path in (*data.glob("*/*/dem.tif"), *data.glob("dems/real/*.tif"), data / "dems/real/N42E001.hgt.zip"):
        assert Dem(land.gis, path).warnings == ()


@pytest.mark.parametrize("dtype", ["uint8", "float32"])
@pytest.mark.parametrize(
    "name", ["inventory/ecuador/dem.tif", "dems/derived/oso_crop_base.tif", "dems/derived/srtm_voids_int16.tif"]
)
def test_a_hillshade_is_suspected(land, shared, name, dtype):
    dem = Dem(land.gis, shared / "data" / name)
    east, north = dem.cells(dem.grid.whole).gradient
    shade = 255 * np.clip((1 + 0.7 * (east - north)) / np.sqrt(2 + 2 * east**2 + 2 * north**2), 0, 1)
    assert "hillshade" in Dem(land.gis, land.write(dem.grid, shade, dtype, nodata=0)).warnings[0]


def test_a_colour_image_is_suspected(either):
    path, place = either.path(), {"crs": "EPSG:32610", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 5e6)}
    with rasterio.open(path, "w", "GTiff", 8, 8, 3, dtype="uint8", **place) as dataset:
        dataset.write(np.full((3, 8, 8), 90, "uint8"))
    assert "colour image" in Dem(either.gis, path).warnings[0]


def test_srtm_in_degrees_has_the_slopes_of_a_projected_copy(either, shared):
    dem = Dem(either.gis, shared / "data/dems/real/N42E001.hgt.zip")
    grid = Grid(2400, 3200, (340_000, 30, 0, 4_755_000, 0, -30), "EPSG:32631")
    copy, affine = np.full(grid.shape, np.nan, "float32"), rasterio.Affine.from_gdal
    places = {"src_crs": dem.crs, "src_transform": affine(*dem.grid.transform), "src_nodata": np.nan}
    reproject(
        dem.read(), copy, **places, dst_crs=grid.crs, dst_transform=affine(*grid.transform), resampling=Resampling.cubic
    )
    # Averaged back to 90 m, so that both slopes span about the same ground.
    coarse = Grid(800, 1066, (340_000, 90, 0, 4_755_000, 0, -90), grid.crs)
    projected = Dem(either.gis, either.write(coarse, copy[1:3198:3, 1::3]))
    ours = dem.cells(Window(300, 300, 300, 300))
    theirs = projected.points(*ours.coordinates_in(grid.crs))
    difference = np.degrees(np.arctan(ours.tan_slope) - np.arctan(theirs.tan_slope))
    assert np.isnan(dem.read()).sum() == 7652
    assert abs(np.nanmedian(difference)) < 1
    assert np.nanmedian(ours.tan_slope) == pytest.approx(np.nanmedian(theirs.tan_slope), rel=0.05)


def test_a_dem_of_several_bands_says_which_is_read(either):
    path, place = either.path(), {"crs": "EPSG:32610", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 5e6)}
    with rasterio.open(path, "w", "GTiff", 8, 8, 4, dtype="float32", **place) as dataset:
        dataset.write(np.full((4, 8, 8), 900, "float32"))
    assert "4 bands" in Dem(either.gis, path).warnings[0]


def test_a_pickled_dem_reopens_with_its_unit(land):
    dem = Dem(land.gis, land.raster(lambda x, y: x), "ft")
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(dem)).read(), dem.read())
