"""The same slope has the same FS in a CRS with three axes, and on either side of the antimeridian."""

import numpy as np
import pytest
import rasterio
from shapely.geometry import LineString, Point, Polygon, box

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.vectors import Feature, VectorLayer, moved
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.region.mapping.area import Area, Coverage
from headscarp.solver.region.validation.inventory import Inventory
from headscarp.solver.terrain.dem import Dem

US_FOOT = 1200 / 3937
IN_FEET = "+proj=tmerc +lon_0=-123 +k=0.9996 +x_0=500000 +units=us-ft"
# A degree of longitude on the equator, in metres.
DEGREE = 111_319.49
CELL = 2 / DEGREE


@pytest.mark.parametrize(
    ("crs", "vertical"),
    [
        ("EPSG:4979", 1),
        (f"{IN_FEET} +datum=WGS84 +vunits=m", 1),
        (f"{IN_FEET} +ellps=WGS84 +towgs84=0,0,0 +vunits=us-ft", US_FOOT),
        ("+proj=merc +datum=WGS84 +vunits=ft", 0.3048),
    ],
)
def test_a_crs_with_three_axes_gives_its_units_and_maps_keep_their_place(either, crs, vertical):
    x, y = either.gis.transform(np.array([500_000.0, 500_002]), np.array([5e6, 5e6]), either.crs, crs)
    grid = Grid(9, 9, (x[0], x[1] - x[0], 0, y[0], 0, x[0] - x[1]), crs)
    east = either.gis.transform(*grid.centres(grid.whole), crs, either.crs)[0] - 500_000
    source = either.write(grid, 0.5 * east / vertical)
    # Only a VRT or a side file holds such a CRS whole.
    wkt, place = rasterio.crs.CRS.from_user_input(crs).to_wkt(), ",".join(map(str, grid.transform))
    (path := either.folder / "dem.vrt").write_text(
        f'<VRTDataset rasterXSize="9" rasterYSize="9"><SRS>{wkt}</SRS><GeoTransform>{place}'
        f'</GeoTransform><VRTRasterBand dataType="Float64" band="1"><SimpleSource><SourceFilename>{source}'
        "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>",
        encoding="utf-8",
    )
    dem = Dem(either.gis, path)
    np.testing.assert_allclose(dem.cells(grid.whole).tan_slope[1:-1, 1:-1], 0.5, rtol=2e-3)
    layers = either.path(".gpkg")
    either.gis.write_layers(layers, [VectorLayer("a", dem.crs, "Point", {}, [Feature(Point(x[0], y[0]))])])
    for written in (either.gis.open_raster(either.write(dem.grid, 1.0)).grid, either.gis.read_layer(layers)):
        back = either.gis.transform(x[:1], y[:1], written.crs, either.crs)
        np.testing.assert_allclose(np.ravel(back), (500_000, 5e6), atol=0.01)


def test_a_site_grid_has_its_unit_and_no_globe(either):
    facts = either.gis.crs_facts('LOCAL_CS["Pit",UNIT["foot",0.3048]]')
    assert (facts.name, facts.unit, facts.base, facts.turn) == ("Pit", 0.3048, "", 0)


def test_a_crs_of_depths_is_doubted(land):
    path = land.write(Grid(4, 4, (500_000, 10, 0, 900_000, 0, -10), "EPSG:32610+5715"), 30.0)
    assert "measures depths" in Dem(land.gis, path).warnings[0]


def usual(longitude):
    return (np.asarray(longitude) + 180) % 360 - 180


@pytest.fixture(params=[180, -180, 200, "mercator", "utm"])
def pacific(request, either):
    """A plane of 100 by 20 m that falls east by 1 in 2, and the longitude of its middle."""
    middle = 180 if isinstance(request.param, str) else request.param
    grid = {
        "mercator": Grid(50, 10, (180 * DEGREE - 50, 2, 0, 10, 0, -2), "EPSG:3857"),
        "utm": Grid(50, 10, (-50, 2, 0, 10, 0, -2), "+proj=tmerc +lon_0=180 +datum=WGS84"),
    }.get(request.param, Grid(50, 10, (middle - 25 * CELL, CELL, 0, 5 * CELL, 0, -CELL), "EPSG:4326"))
    return either, Dem(either.gis, either.write(grid, 100 - np.arange(50.0))), middle


def in_degrees(land, shape, middle, **fields):
    """A layer of a shape that is given in metres from the middle, with longitudes from −180° to 180°."""
    feature, path = (
        Feature(moved(shape, lambda x, y: (usual(middle + x / DEGREE), y / DEGREE)), fields),
        land.path(".gpkg"),
    )
    land.gis.write_layers(path, [VectorLayer("a", "EPSG:4326", "Unknown", dict.fromkeys(fields, "float"), [feature])])
    return path


def test_a_line_its_zones_and_its_rasters_meet_across_the_antimeridian(pacific):
    land, dem, middle = pacific
    zones = in_degrees(land, box(-60, -20, 60, 20), middle, depth=3.0)
    # Longitudes from 0° to 360°, as climate models give them.
    saturation = land.write(Grid(72, 2, (0, 5, 0, 5, 0, -5), "EPSG:4326"), 0.25)
    ground = land.ground(dem, depth={"polygons": zones, "field": "depth"}, water={"saturation": {"raster": saturation}})
    line = LineString([(usual(middle + x / DEGREE), 0) for x in (-40, 40)])
    cut = cut_section(ground, line, "EPSG:4326")
    assert (cut.length, np.ptp(cut.section.ground[:, 1])) == pytest.approx((80, 40), rel=1e-3)
    assert cut.warnings == ()
    columns = ground.columns(dem.cells(dem.grid.whole))
    assert not np.any(columns.missing)
    np.testing.assert_allclose(columns.floor, 3)


def test_a_mask_and_an_inventory_lie_across_the_antimeridian(pacific):
    land, dem, middle = pacific
    holed = Polygon(box(-20, -20, 30, 20).exterior, [box(-10, -15, -4, 15).exterior, box(10, -15, 14, 15).exterior])
    inside = Coverage(dem, Area(mask=in_degrees(land, holed, middle))).inside(dem.grid.whole)
    assert np.flatnonzero(inside[4]).tolist() == [*range(15, 20), *range(23, 30), *range(32, 40)]
    inventory = Inventory(dem, in_degrees(land, Point(21, 1), middle))
    assert inventory.count_in(dem.grid.whole, np.arange(50) * np.ones((10, 1)) == 35) == 1


def test_a_raster_in_degrees_is_read_beside_the_antimeridian_and_not_across_the_world(land):
    dem = Dem(land.gis, land.write(Grid(50, 4, (-51, 2, 0, 4, 0, -2), "+proj=tmerc +lon_0=180 +datum=WGS84"), 9.0))
    longitudes = dem.cells(dem.grid.whole).coordinates_in("EPSG:4326")[0]
    np.testing.assert_allclose(longitudes[0] % 360, 180 + (np.arange(50) * 2 - 50) / DEGREE, atol=1e-8)


@pytest.mark.parametrize("west", [10, 170, 179.5, 200])
def test_a_polygon_of_the_whole_world_covers_any_dem_and_a_far_one_does_not(land, west):
    dem = Dem(land.gis, land.write(Grid(10, 2, (west, 0.1, 0, 0.1, 0, -0.1), "EPSG:4326"), 9.0))
    far = box(usual(west + 170), -5, usual(west + 170) + 20, 5)
    assert (dem.polygons([box(-180, -90, 180, 90), far], "EPSG:4326").on(dem.grid, dem.grid.whole) == 0).all()


def test_a_line_crosses_the_seam_of_a_dem_of_the_whole_world(land):
    heights = np.abs(np.arange(360) - 179.5) * np.ones((4, 1))
    dem = Dem(land.gis, land.write(Grid(360, 4, (-180, 1, 0, 2, 0, -1), "EPSG:4326"), heights))
    cut = cut_section(land.ground(dem), LineString([(177, 0), (-177, 0)]), "EPSG:4326")
    assert cut.length == pytest.approx(6 * DEGREE, rel=1e-3)
    assert cut.section.ground[[0, -1], 1] == pytest.approx(177)
