"""Every form of an inventory marks the same cells as plain points do, or ends in a question."""

import numpy as np
import pytest
from shapely.geometry import Point, Polygon, box

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.region.validation.inventory import Inventory
from headscarp.solver.terrain.dem import Dem

SLIDES = [(2, 3), (4, 9), (7, 2), (9, 6)]
STABLE = [(1, 1), (5, 5), (8, 9)]
"""As rows and columns."""


@pytest.fixture
def dem(site):
    return Dem(site.gis, site.plane(30, (12, 12)))


def centre(site, cell):
    return site.west + 10 * cell[1] + 5, site.north - 10 * cell[0] - 5


def slid(inventory):
    return [tuple(cell) for cell in np.argwhere(inventory.tile(inventory.dem.grid.whole).slid).tolist()]


def mixed(site, field, yes, no, cells=(SLIDES, STABLE)):
    marks = [{field: yes}] * len(cells[0]) + [{field: no}] * len(cells[1])
    points = [Point(centre(site, cell)) for own in cells for cell in own]
    return site.layer(points, marks, {field: type(yes).__name__})


def marked(yes=1, no=0):
    values = np.full((12, 12), no, float)
    values[tuple(np.transpose(SLIDES))] = yes
    return values


@pytest.mark.parametrize(
    ("field", "yes", "no"),
    [
        ("Landslide", 1, 0),
        ("presence", 1.0, 0.0),
        ("lslpts", "TRUE", "FALSE"),
        ("non_slide", "no", "yes"),
        ("kind", "Landslide", "Non-landslide"),
    ],
)
def test_stable_points_are_left_out_where_a_field_says_so_plainly(site, dem, field, yes, no):
    inventory = Inventory(dem, mixed(site, field, yes, no))
    assert (slid(inventory), inventory.count, inventory.warnings) == (SLIDES, 4, ())
    assert f'"{field}"' in inventory.account.summary and "3 others are left out" in inventory.account.summary


@pytest.mark.parametrize(
    ("field", "yes", "no"),
    [("class", 1, 0), ("label", 1, -1), ("landslide", 2, 1), ("activity", "active slip", "stable")],
)
def test_a_field_that_may_mark_stable_points_is_a_question_that_can_be_answered(site, dem, field, yes, no):
    source = mixed(site, field, yes, no)
    with pytest.raises(QuestionError, match=f'"{field}={yes}"') as asked:
        Inventory(dem, source)
    assert {f"{field}={yes}", "all"} <= set(asked.value.candidates)
    assert slid(Inventory(dem, source, slides=f"{field} = {yes}")) == SLIDES
    assert slid(Inventory(dem, source, slides="all")) == sorted(SLIDES + STABLE)


def test_any_other_flag_is_a_warning_unless_it_halves_the_points(site, dem):
    inventory = Inventory(dem, mixed(site, "visited", 1, 0))
    assert (inventory.count, '"visited"' in inventory.warnings[0]) == (7, True)
    assert Inventory(dem, mixed(site, "seepage", "present", "absent")).count == 7
    halves = [(1, column) for column in range(10)], [(3, column) for column in range(10)]
    with pytest.raises(QuestionError, match="zsuv"):
        Inventory(dem, mixed(site, "zsuv", 1, 0, halves))


def test_a_layer_of_stable_points_alone_is_not_scored(site, dem):
    with pytest.raises(QuestionError, match="marks no feature"):
        Inventory(dem, mixed(site, "landslide", 0, 0))


@pytest.mark.parametrize(("headers", "crs"), [("Longitude;Latitude", "EPSG:4326"), ("x;y", "")])
def test_a_table_of_coordinates_is_read_without_its_odd_row(site, dem, tmp_path, headers, crs):
    places = site.gis.transform(*np.transpose([centre(site, cell) for cell in SLIDES + STABLE]), dem.crs, crs)
    rows = [f"{x};{y};{int(at < len(SLIDES))}".replace(".", ",") for at, (x, y) in enumerate(zip(*places))]
    (tmp_path / "slides.csv").write_text("\n".join([f"{headers};slide", *rows, "lost;lost;1"]))
    inventory = Inventory(dem, tmp_path / "slides.csv")
    assert (slid(inventory), len(inventory.warnings), "line 9" in inventory.warnings[0]) == (SLIDES, 1, True)
    assert f"in {crs or 'the DEM'}" in inventory.account.summary


def test_a_table_with_a_column_of_wkt_is_a_layer(site, dem, tmp_path):
    rows = [f"{at},{Point(centre(site, cell)).wkt}" for at, cell in enumerate(SLIDES)]
    (tmp_path / "slides.csv").write_text("\n".join(["id,WKT", *rows]))
    assert slid(Inventory(dem, tmp_path / "slides.csv")) == SLIDES


def test_a_repeated_shape_counts_once_but_neighbours_in_a_cell_do_not(site, dem):
    x, y = centre(site, SLIDES[0])
    inventory = Inventory(dem, site.layer([Point(x, y), Point(x + 1, y), box(x, y - 30, x + 2, y - 28)] * 5))
    assert (inventory.count, "12 repeats" in inventory.account.summary) == (3, True)


def test_an_outline_that_crosses_itself_or_encloses_nothing_still_counts(site, dem):
    def outline(cell, *corners):
        return Polygon(np.array(corners) + centre(site, cell))

    small = outline(SLIDES[0], (1, 1), (4, 4), (4, 1), (1, 4))
    flat = outline(SLIDES[1], (1, 1), (2, 2), (3, 3))
    twice_round = outline((8, 3), *[(-6, -6), (16, -6), (16, 6), (-6, 6)] * 2)
    bow = outline((5, 5), (-4, -4), (24, 4), (24, -4), (-4, 4.5))
    inventory = Inventory(dem, site.layer([small, flat, twice_round, bow]))
    assert (inventory.count, set(slid(inventory)) - {(5, 6)}) == (4, {*SLIDES[:2], (8, 3), (8, 4), (5, 5), (5, 7)})


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (marked(), {"dtype": "uint8"}),
        (marked(255), {"dtype": "uint8"}),
        (marked(no=np.nan), {}),
        (np.kron(marked(), np.ones((2, 2))), {"cell": 5.0, "nodata": 0}),
    ],
)
def test_a_raster_marks_its_cells(site, dem, band, values, options):
    inventory = Inventory(dem, band("slides.tif", values, north=site.north, **options))
    assert (slid(inventory), inventory.count, inventory.warnings) == (SLIDES, 4, ())
    assert inventory.tile(dem.grid.whole).others.sum() == 96


@pytest.mark.parametrize("nodata", [255, None])
def test_no_data_beside_zeros_was_not_searched(site, dem, band, nodata):
    values = marked()
    values[10:] = 255
    inventory = Inventory(dem, band("slides.tif", values, "uint8", north=site.north, nodata=nodata))
    assert (slid(inventory), inventory.tile(dem.grid.whole).others.sum()) == (SLIDES, 86)


def test_a_raster_of_other_classes_or_of_an_amount_is_a_question(site, dem, band):
    source = band("classes.tif", marked(2, 1), north=site.north)
    with pytest.raises(QuestionError, match="values 1, 2"):
        Inventory(dem, source)
    assert slid(Inventory(dem, source, slides="2")) == SLIDES
    with pytest.raises(QuestionError, match="not only 0 and one"):
        Inventory(dem, dem.source)
    with pytest.raises(InputError, match="marks no landslide"):
        Inventory(dem, band("none.tif", marked(0), north=site.north))


@pytest.mark.parametrize(
    ("terrain", "source", "summary"),
    [
        ("inventory/ecuador/dem.tif", "landslides.geojson", "175 landslides, from 175 points."),
        ("inventory/scottsburg/dem.tif", "landslides.gpkg", "74 landslides, from 74 points."),
        ("inventory/chile/dem.tif", "sources.gpkg", "6 landslides, from 6 points."),
        ("dems/real/cascades_noprj/pre_runout_DEM.asc", "landslide_polygon.asc", "from 30 cells that hold 1."),
        ("dems/real/cascades_noprj/pre_runout_DEM.asc", "landslide_depth.asc", "from 30 cells"),
    ],
)
def test_the_real_inventories_raise_no_alarm(site, shared, terrain, source, summary):
    path = shared / "data" / terrain
    inventory = Inventory(Dem(site.gis, path), path.with_name(source))
    assert (summary in inventory.account.summary, inventory.warnings) == (True, ())
