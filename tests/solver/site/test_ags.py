"""AGS4 and AGS3, as the dictionaries define them and as contractors write them."""

from datetime import datetime

import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.site.boreholes.investigation import read_boreholes
from headscarp.solver.site.site_sources import Boreholes, Piezometers
from headscarp.solver.site.water.piezometers import choose_reading
from headscarp.solver.site.water.water_levels import read_piezometers

LOCA = ("LOCA_ID|LOCA_NATE|LOCA_NATN|LOCA_GL|LOCA_FDEP", "A|400050|300100|50|10", "B|400150|300100|60|10")
MOND = "LOCA_ID|MONG_ID|MONG_DIS|MOND_DTIM|MOND_TYPE|MOND_RDNG|MOND_UNIT"
GEOL = ("LOCA_ID|GEOL_TOP|GEOL_BASE|GEOL_GEOL", "A|0|2|clay", "B|0|3|clay")
AGS3 = """"**HOLE"
"*HOLE_ID","*HOLE_NATE","*HOLE_NATN",
"*HOLE_GL","*?HOLE_STAT"
"<UNITS>","m","m",
"ft",""
"A","400050","300100","100",""
"B","400150","300100","",""
"C","400100","300100","",""
"D","400120","300100","",""
"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC","*GEOL_GEOL"
"<UNITS>","m","m","",""
"A","0.00","2.00","Firm brown ",""
"<CONT>","","","CLAY, with 2" stones","cl"
"<CONT>","","","","ay"
"A","2.00","5.00","Mudstone","rock"

"**PREF"
"*HOLE_ID","*PREF_TDEP","*PREF_TYPE"
"A","8.00","SPIE"

"**POBS"
"*HOLE_ID","*PREF_TDEP","*POBS_DATE","*POBS_TIME","*POBS_DEP","*POBS_HEAD"
"A","8.00","01/02/1998","0900","3.00","5.10"
"A","8.00","01/03/1998","","","6.00"
"A","8.00","01/04/1998","","DRY",""

"**?MONP"
"*?HOLE_ID","*?MONP_DIS","*?MONP_ID","*?MONP_TYPE"
"B","6.00","1","EPIE"
"D","6.00","1","EPCE"

"**?MONR"
"*?HOLE_ID","*?MONP_DIS","*?MONP_ID","*?MONR_DATE","*?MONR_WDEP","*?MONR_PRES"
"<UNITS>","m","","dd/mm/yyyy","m","kN/m2"
"B","6.00","1","02/02/1998","","19.62"
"D","6.00","1","02/02/1998","","120"

"**WSTK"
"*HOLE_ID","*WSTK_DEP","*WSTK_NMIN","*WSTK_POST","*WSTK_FLOW"
"A","1.00","","",""
"C","5.00","5","4.80",""
"C","5.00","20","4.50",""
"D","0.00","","","No groundwater encountered"

"**DICT"
"*DICT_TYPE","*DICT_GRP","*DICT_HDNG"
"GROUP","XTRA",""
"HEADING","XTRA","XTRA_ID"
"""


@pytest.fixture
def ags(tmp_path):
    def ags(text="", **groups):
        for name, (headings, *rows) in groups.items() if text else {"LOCA": LOCA, **groups}.items():
            lines = (f"GROUP|{name}", f"HEADING|{headings}", *(f"DATA|{row}" for row in rows))
            text += "".join('"' + line.replace("|", '","') + '"\r\n' for line in lines) + "\r\n"
        (tmp_path / "site.ags").write_bytes(text.encode())
        return str(tmp_path / "site.ags")

    return ags


def water(path):
    found = read_piezometers(Piezometers(path), RasterioGis())
    return {key: [round(one.value, 3) for one in own] for key, own in found.readings.items()}, found


def logs(path, **options):
    return read_boreholes(Boreholes(path, **options), RasterioGis())


@pytest.mark.parametrize(
    "reading",
    [
        *("8|2024-02-01|WDEP|3.00|m", "8|2024-02-01T10:00:00Z(+01:00)|wdep|300|cm", "8||WDEP|47|mAOD"),
        *("8||WLEV|47|m", "8||WLEV|3|m bgl", "8||WHD|5|m", "||WHD|5|m", "0.00||WHD|5|mH2O"),
        *("8||PRES|49.05|kPa", "8||PRES|0.4905|bar", "8||PRES|490.5|mbar", "8||PRES|5|m"),
    ],
)
def test_each_type_of_reading_gives_the_depth(ags, reading):
    mong = ("LOCA_ID|MONG_ID|MONG_DIS|MONG_TYPE", "A|1|8|EPIE")
    depths, found = water(ags(MONG=mong, MOND=(MOND, f"A|1|{reading}", "A|1|8||TEMP|9|DegC")))
    assert (depths, found.warnings, found.accounts[1].unused) == ({"a": [3]}, (), ("TEMP",))


@pytest.mark.parametrize(
    ("kind", "pressure"), [("EPCE", "150|kPa"), ("GMP", "2|kPa"), ("GWMP", "1013|mbar"), ("", "9|Pa")]
)
def test_the_pressure_of_earth_or_gas_is_not_the_water_s(ags, kind, pressure):
    mong = ("LOCA_ID|MONG_ID|MONG_DIS|MONG_TYPE", f"B|1|8|{kind}")
    depths, found = water(ags(MONG=mong, MOND=(MOND, "A|1|8||WDEP|3|m", f"B|1|8||PRES|{pressure}")))
    assert (depths, found.accounts[1].unused) == ({"a": [3]}, ("PRES",))


@pytest.mark.parametrize(
    ("odd", "words"),
    [
        ("8||WDEP|57|m", "below the hole's base"),
        ("||WHD|5|m", "depth of the tip"),
        ("8||WDEP|3|kg", "no unit"),
        ("8||WDEP|3", "one value for each heading"),
        ("8||DTW|3|m", "does not define the types DTW"),
        ("8||WDEP|>8.00|m", "never held water"),
    ],
)
def test_an_odd_reading_is_named(ags, odd, words):
    depths, found = water(ags(MOND=(MOND, "A|1|8||WDEP|3|m", f"B|1|{odd}")))
    assert depths == {"a": [3]}
    assert words in found.warnings[0]


def test_a_depth_outranks_a_head_of_the_same_visit(ags):
    assert water(ags(MOND=(MOND, "A|1|8|2024-02-01|WHD|6|m", "A|1|8|2024-02-01|WDEP|3|m")))[0] == {"a": [3]}


@pytest.mark.parametrize("mark", ["-", "Null", "?", "Unknown"])
def test_a_heading_of_placeholders_is_not_the_stratum(ags, mark):
    path = ags(GEOL=(f"{GEOL[0]}|GEOL_LEG", f"A|0|2|{mark}|201", f"A|2|3|{mark}|801"))
    assert list(logs(path).strata) == ["201", "801"]


def test_a_model_keeps_the_heading_that_it_has_mapped(ags):
    path = ags(GEOL=(f"{GEOL[0]}|GEOL_LEG", "A|0|2|-|201", "A|2|3|MST|801"))
    assert list(logs(path, strata={"-": "clay", "MST": "rock"}).strata) == ["-", "MST"]


@pytest.mark.parametrize(
    ("latitude", "longitude"), [("51:30:36", "-0:07:30.0"), ("51.51", "-0.125"), ("51°30'36''N", "W 0°07.5'")]
)
def test_latitude_and_longitude_alone(ags, latitude, longitude):
    loca = ("LOCA_ID|LOCA_NATE|LOCA_NATN|LOCA_LAT|LOCA_LON|LOCA_GREF", f"A|0.00||{latitude}|{longitude}|OSGB")
    found = logs(ags(LOCA=loca, GEOL=GEOL))
    collar = found.holes[0].collar
    assert (collar.x, collar.y, found.crs) == (pytest.approx(-0.125), pytest.approx(51.51), "EPSG:4326")


@pytest.mark.parametrize("text", ['6" cobbles', 'cobbles of 6"', "two\r\nlines"])
def test_a_description_that_breaks_the_rules_spoils_no_row(ags, text):
    found = logs(ags(GEOL=("LOCA_ID|GEOL_TOP|GEOL_DESC|GEOL_BASE|GEOL_LEG", f"A|0|{text}|2|201", "A|2|Rock|3|801")))
    assert ([interval.base for interval in found.holes[0].intervals], found.warnings) == ([2, 3], ())


def test_a_hole_in_two_places_is_left_out(ags):
    found = logs(ags(LOCA=(*LOCA, "B|400190|300100|60|10"), GEOL=GEOL))
    assert [hole.collar.name for hole in found.holes] == ["A"]
    assert "listed twice" in found.warnings[0]


def test_ags3_s_logs(ags):
    found = logs(ags(AGS3))
    (hole,) = found.holes
    assert (hole.collar.level, [(one.base, one.stratum) for one in hole.intervals]) == (
        30.48,
        [(2, "clay"), (5, "rock")],
    )
    assert (found.strata["clay"], found.warnings) == ('Firm brown CLAY, with 2" stones', ())


def test_ags3_s_water(ags):
    depths, found = water(ags(AGS3))
    assert depths == {"a": [3, 2, 8], "b": [4], "c": [4.5]}
    assert [(one.date, one.state) for one in found.readings["a"][1:]] == [
        (datetime(1998, 3, 1), "wet"),
        (datetime(1998, 4, 1), "dry"),
    ]
    assert len(found.warnings) == 1 and found.warnings[0].endswith("standing level: C.")


@pytest.mark.parametrize(
    ("readings", "depth"),
    [
        (["WDEP||m|Artesian, overflowing"], 0),
        (["WDEP|+2.5|m|"], -2.5),
        (["WDEP||m|Overflowing", "WHD|9|m|"], -1),
    ],
)
def test_artesian_readings(ags, readings, depth):
    rows = (f"A|1|8|2024-02-01|{reading}" for reading in readings)
    path = ags(MOND=(f"{MOND}|MOND_REM", "A|1|8|2024-01-01|WDEP|3|m|", *rows))
    own = read_piezometers(Piezometers(path), RasterioGis()).readings["a"]
    assert choose_reading(own, "highest", -1.0, 0.0).value == depth


@pytest.mark.parametrize(("reading", "why"), [("WDEP|3|mbtoc", "from the casing"), ("PRES|500|mbar", "passed over")])
def test_readings_that_give_no_depth_say_why(ags, reading, why):
    with pytest.raises(InputError, match=why):
        water(ags(MOND=(MOND, f"A|1|8||{reading}")))
