"""Real investigations, as their contractors and other plugins lay them out."""

import csv

import numpy as np
import pytest
from scipy.interpolate import Rbf

from headscarp.solver.errors import InputError
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.ground.model.file import model_from_json, read_ground_model
from headscarp.solver.section.model.piecewise import height
from headscarp.solver.site.boreholes.investigation import read_boreholes, usual_order
from headscarp.solver.site.boreholes.logged_tops import load_strata
from headscarp.solver.site.site_sources import Boreholes, Piezometers
from headscarp.solver.site.water.piezometers import load_heads
from headscarp.solver.site.water.water_levels import read_piezometers
from headscarp.solver.terrain.dem import Dem

GIS = RasterioGis()
DUTTON = ("ags4/dutton_emergency_works.ags",)
DUTTON_CSV = ("csv_geoscience_dutton/Collar.csv", "csv_geoscience_dutton/Lithology.csv")
CRANHILL = ("ags4/cranhill_park.ags",)
CRANHILL_CSV = ("csv_midvatten_cranhill/obs_points.csv", "csv_midvatten_cranhill/stratigraphy.csv")
GEOCORE = ("csv_geocore/corings.csv", "csv_geocore/corings_data.csv")
# The base of the fill and the top of the rock, as Dutton's logs give them. None: the hole met no rock.
CONTACTS = {
    "BH01": (0.2, 2.8),
    "WS02": (1.57, None),
    "BH02": (2.4, 12.9),
    "BH03": (4.5, 9.9),
    "BH06": (0, 6.4),
    "BH05": (0, 8.1),
    "BH04": (0, None),
}


def read(holes, files, **options):
    return read_boreholes(Boreholes(*(str(holes / name) for name in files), **options), GIS)


def grouped(investigation):
    return {
        code: "fill" if code in ("102", "999") else "rock" if code[0] == "8" else "soil"
        for code in investigation.strata
    }


@pytest.mark.parametrize(
    ("files", "intervals"),
    [(("ags4/hindley_mill_embankment.ags",), 71), (DUTTON, 47), (CRANHILL, 284), (GEOCORE, 10)],
)
def test_every_interval_loads(holes, files, intervals):
    assert sum(len(hole.intervals) for hole in read(holes, files).holes) == intervals


@pytest.mark.parametrize(("ags", "tables"), [(DUTTON, DUTTON_CSV), (CRANHILL, CRANHILL_CSV)])
def test_csv_and_ags4_give_the_same_holes(holes, ags, tables):
    assert set(read(holes, ags).holes) == set(read(holes, tables).holes)


def test_german_headers_in_centimetres(holes):
    core = read(holes, GEOCORE, depth_unit="cm").holes[0]
    assert (core.collar.x, core.collar.level) == (32485574.71, 1.4596)
    assert (core.intervals[-1].base, core.intervals[-1].stratum) == (pytest.approx(0.365), "G")


def test_ags4_tells_its_grid_its_codes_and_its_order(holes):
    dutton = read(holes, DUTTON)
    assert (dutton.crs, dutton.strata["102"]) == ("EPSG:27700", "MADE GROUND")
    assert usual_order(dutton, grouped(dutton)) == ["fill", "soil", "rock"]


def test_monitoring_is_the_same_from_ags4_and_csv(holes):
    ags = read_piezometers(Piezometers(str(holes / CRANHILL[0])), GIS)
    tables = read_piezometers(
        Piezometers(str(holes / CRANHILL_CSV[0]), str(holes / "csv_midvatten_cranhill/w_levels.csv")), GIS
    )
    assert sum(map(len, tables.readings.values())) == 26
    for key, own in tables.readings.items():
        assert [(one.date, one.value) for one in own] == [(one.date, one.value) for one in ags.readings[key]]
    assert "only water strikes" in ags.warnings[0]


def test_a_strike_counts_at_the_level_to_which_it_rose(holes):
    readings = read_piezometers(Piezometers(str(holes / "ags4/hindley_mill_embankment.ags")), GIS).readings
    assert [readings[hole][0].value for hole in ("ws02", "ws11")] == [3.2, 5.0]


def test_the_account_of_a_real_investigation(holes):
    _, monitoring, strikes = map(str, read_piezometers(Piezometers(str(holes / CRANHILL[0])), GIS).accounts)
    assert "6 piezometers, 26 readings from 2017-07-12 to 2017-08-21" in monitoring and "1.16 to 9.95 m" in monitoring
    assert "9 water strikes in 8 holes" in strikes


@pytest.mark.parametrize(
    "folder", ["well-depth-as-water", "top-of-casing", "ags-water", "log-depths", "ags-refusals", "xlsx"]
)
def test_each_file_that_was_misread_gives_the_clean_file_s_ground(shared, folder):
    folder = shared / "faults" / "files" / folder
    dem = Dem(GIS, folder / "dem.tif")
    x, y = 500_000 + np.arange(5.0, 200, 10), np.full(20, 5_000_100.0)

    def surfaces(path):
        model = read_ground_model(path)
        if model.boreholes is None:
            return load_heads(model.water, GIS, dem).elevation(x, y, dem.heights(x, y))
        return load_strata(model.boreholes, ("fill", "clay", "rock"), GIS, dem).depth(2, x, y)

    # The AGS3 file logs only the fill of one hole.
    for path in (path for path in folder.glob("*.json") if path.stem != "ags3"):
        assert surfaces(path) == pytest.approx(surfaces(folder / "clean.json"), abs=0.01), path.name


@pytest.mark.parametrize("files", [DUTTON, DUTTON_CSV])
def test_a_section_through_dutton_shows_the_logged_contacts(site, holes, files):
    with open(holes / DUTTON_CSV[0]) as file:
        collars = {row["HoleID"]: [float(row[key]) for key in ("East", "North", "RL")] for row in csv.DictReader(file)}
    site.make_dem(358_070, 376_605, 60, Rbf(*np.transpose(list(collars.values())), function="linear"), cell=0.25)
    soil = {"unit_weight": 19, "cohesion": 5, "friction_angle": 28}
    data = {
        "format": "headscarp-ground",
        "version": 1,
        "materials": {"fill": soil, "soil": soil, "rock": {"impenetrable": True}},
        "layers": [
            {"material": "fill"},
            *({"material": name, "top": {"boreholes": True}} for name in ("soil", "rock")),
        ],
        "boreholes": {**dict(zip(("path", "intervals"), files)), "strata": grouped(read(holes, files))},
    }
    cut = cut_section(
        Ground(model_from_json(data, holes), site.dem), np.array([collars[name][:2] for name in CONTACTS])
    )
    logs = {log.name: log for log in cut.logs}
    for name, (fill, rock) in CONTACTS.items():
        log = logs[name]
        depths = [log.level - height(layer.top, log.x) for layer in cut.section.layers[1:]]
        assert (log.offset, depths[0]) == pytest.approx((0, fill), abs=0.005)
        assert (
            depths[1] == pytest.approx(rock, abs=0.005)
            if rock
            else depths[1] >= log.level - log.intervals[-1][1] - 0.005
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('"**PROJ"\n"*PROJ_ID"\n"1"', "no data in the group GEOL"),
        ("hole,x,y", "no GROUP line"),
        ('"GROUP","LOCA"\n"HEADING","LOCA_ID"\n"DATA","A"', "no data in the group GEOL"),
    ],
)
def test_broken_ags4_is_refused(site, text, message):
    with pytest.raises(InputError, match=message):
        read_boreholes(Boreholes(site.table("broken.ags", text)), GIS)
