import re

import numpy as np
import pytest
from shapely.geometry import Point

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.gis.vectors import Feature, VectorLayer
from headscarp.solver.site.boreholes.logged_tops import load_strata
from headscarp.solver.site.boreholes.logs import logs_near
from headscarp.solver.site.site_sources import Boreholes

LAYERS = ("fill", "clay", "rock")
LOGS = ("A,0,1,fill", "A,1,5,clay", "A,5,6,rock", "B,0,3,fill", "B,3,9,clay", "B,9,12,rock")


@pytest.fixture
def load(site):
    def load(*logs, layers=LAYERS, rise=0.0, header="hole,from,to,stratum", **options):
        collars = [(name, x, site.height(x) + rise) for name, x in (("A", 50), ("B", 150), ("C", 100))]
        source = Boreholes(
            site.places("holes.csv", ",level", *collars), site.table("logs.csv", header, *logs), **options
        )
        return load_strata(source, layers, site.gis, site.dem)

    return load


def test_depths_run_straight_between_holes_and_hold_beyond_them(site, load):
    strata = load(*reversed(LOGS))
    assert strata.depth(2, *site.along(0, 50, 75, 150, 200)) == pytest.approx([5, 5, 6, 9, 9])
    assert strata.warnings == ()


def test_a_missing_stratum_pinches_out(site, load):
    strata = load(*LOGS, "C,0,2,fill", "C,2,4,rock")
    places = site.along(50, 75, 100)
    assert strata.depth(2, *places) - strata.depth(1, *places) == pytest.approx([4, 2, 0], abs=1e-9)


@pytest.mark.parametrize(("end", "rock"), [(4, 7), (10, 10)])
def test_a_hole_that_stops_short_only_keeps_the_rock_below_its_end(site, load, end, rock):
    strata = load(*LOGS, "C,0,2,fill", f"C,2,{end},clay")
    assert strata.depth(2, *site.along(100)) == pytest.approx([rock])
    assert any("may lie deeper: C" in warning for warning in strata.warnings) == (end == rock)


def test_a_boulder_is_reported_and_not_taken_for_rock(site, load):
    strata = load(*LOGS, "C,0,2,clay", "C,2,2.3,rock", "C,2.3,8,clay", "C,8,9,rock")
    assert strata.depth(2, *site.along(100)) == pytest.approx([8])
    assert "repeat" in strata.warnings[0]
    assert "C (rock at 2 m)" in strata.warnings[0]


def test_a_repeat_with_a_layer_of_its_own_is_honoured(site, load):
    strata = load("C,0,2,clay", "C,2,2.3,seam", "C,2.3,8,clay", layers=("clay", "seam", "clay"))
    assert [strata.depth(layer, *site.along(20))[0] for layer in (1, 2)] == pytest.approx([2, 2.3])
    assert strata.warnings == ()


@pytest.mark.parametrize(("govern", "depths"), [("depths", [1, 5]), ("levels", [0, 3])])
def test_collars_above_the_dem(site, load, govern, depths):
    strata = load(*LOGS, rise=2.0, govern=govern)
    assert [strata.depth(layer, *site.along(50))[0] for layer in (1, 2)] == pytest.approx(depths, abs=0.01)
    assert "A +2.0 m" in strata.warnings[0]


@pytest.mark.parametrize(
    ("header", "logs", "options"),
    [
        ("BH;Tiefe von;Tiefe bis;Bodenart", ("a;0;250,0;X 1", "a;250;300; x  2"), {"depth_unit": "cm"}),
        ("hole,from,to (cm),stratum", ("A,0,250,X 1", "A,250,300,X 2"), {}),
        ("hole,base,stratum", ("A,3,X 2", "A,2.5,X 1"), {}),
        ("hole,from,to,stratum", ("A,0,-2.5,X 1", "A,-2.5,-3,X 2"), {}),
        ("hole,from,to,stratum", ("A,0,2.5,X 1", "A,0,2.5,X 1", "A,2.5,,X 2"), {}),
        ("hole,a,b,unit,c", ("A,0,2.5,u,X 1", "A,2.5,3,u,X 2"), {"columns": {"top": "a", "base": "b", "stratum": "c"}}),
    ],
)
def test_layouts_of_one_log(site, load, header, logs, options):
    strata = load(*logs, header=header, strata={"x 1": "Clay", "X 2 ": "rock"}, **options)
    assert strata.depth(2, *site.along(50)) == pytest.approx([2.5])


def test_collars_from_a_point_layer_in_another_crs(site):
    x, y = site.gis.transform(*site.along(50, 150), "EPSG:27700", "EPSG:4326")
    points = [Feature(Point(*place), {"name": name}) for name, *place in zip("AB", x, y)]
    site.gis.write_layers(
        site.folder / "holes.gpkg", [VectorLayer("holes", "EPSG:4326", "Point", {"name": "str"}, points)]
    )
    source = Boreholes(str(site.folder / "holes.gpkg"), site.table("logs.csv", "hole,from,to,stratum", *LOGS))
    assert load_strata(source, LAYERS, site.gis, site.dem).depth(2, *site.along(75)) == pytest.approx([6], abs=1e-3)


@pytest.mark.parametrize(
    ("logs", "options", "message"),
    [
        (("A,0,1,peat", "A,1,2,Sand"), {}, "no material: peat, Sand"),
        (("A,0,1,peat",), {"strata": {"peat": "mud"}}, "no layer has: mud"),
        (("A,0,2,fill", "A,1,3,clay"), {}, "line 3.*overlaps"),
        (("A,115,113,fill",), {}, "not levels"),
        (("Z,0,1,fill",), {}, "No hole in logs.csv has a place"),
        (LOGS, {"columns": {"x": "y", "y": "x"}}, "far from dem.tif.*CRS"),
    ],
)
def test_refusals(load, logs, options, message):
    with pytest.raises(InputError, match=message):
        load(*logs, **options)


def test_a_top_that_no_hole_reaches_is_refused(site, load):
    with pytest.raises(InputError, match=r"No borehole reaches layer 3 \(rock\)"):
        load("A,0,1,fill", "A,1,2,clay").depth(2, *site.along(50))


def test_gaps_and_logs_with_no_place_are_named(load):
    unplaced, gaps = load("A,0,1,fill", "A,2,3,clay", "Z,0,1,fill").warnings
    assert unplaced.endswith("Z.")
    assert gaps.endswith("A.")


def test_a_hole_at_the_grid_s_origin_has_no_place(site):
    holes = site.table("holes.csv", "hole,x,y", f"A,{site.east + 50},{site.north + 50}", "B,0,0")
    source = Boreholes(holes, site.table("logs.csv", "hole,from,to,stratum", *LOGS))
    assert load_strata(source, LAYERS, site.gis, site.dem).warnings[0].endswith("left out: B.")


def test_logs_near_a_section_have_their_offset(site, load):
    distance = np.linspace(0, 80, 9)
    x, y = site.along(*(20 + distance))
    (log,) = logs_near(load(*LOGS), x, y + 6, distance, 100 + distance)
    assert (log.name, log.x, log.offset, log.level) == (
        "A",
        pytest.approx(30),
        pytest.approx(6, abs=0.01),
        pytest.approx(130),
    )
    assert log.intervals[1] == (pytest.approx(129), pytest.approx(125), "clay")
    assert logs_near(load(*LOGS), x, y + 11, distance, 100 + distance) == ()


def in_both(*rows):
    return [f"{hole},{row}" for hole in "AB" for row in rows]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("depth", ("0,fill", "3.048,clay", "6.096,rock")),
        ("Depth (m)", ("0,fill", "3.048,clay", "6.096,rock", "9,EOH")),
        ("depth", ("3.048,fill", "6.096,clay", "9,rock")),
        ("depth", ("0,", "3.048,fill", "6.096,clay", "9,rock")),
        ("depth", ("0,fill", "3.048,fill", "3.048,clay", "6.096,clay", "6.096,rock", "9,rock")),
        ("from,to,unit", ("0,10,ft,fill", "10,20,ft,clay", "6.096,9,m,rock")),
        ("top", ("0,fill", "3.048,clay", "6.096,rock")),
        ("thickness", ("3.048,fill", "3.048,clay", "1,rock")),
        ("depth,thickness", ("0,3.048,fill", "3.048,3.048,clay", "6.096,1,rock")),
        ("depth,from", ("9,0,fill", "9,3.048,clay", "9,6.096,rock")),
        ("from,to", ("0,10',fill", "10',20' 0\",clay", "20',25.5',rock")),
        ("from ('),to (')", ("0,10,fill", "10,20,clay", "20,25,rock")),
        ("Depth (ft)", ("0-10,fill", "10 - 20,clay", "20 to 25,rock")),
        ("depth", ("0-10',fill", "10-20',clay", "20-25',rock")),
        (
            "top (m AOD),base (m AOD),top (m bgl),base (m bgl)",
            ("99,96,0,3.048,fill", "96,93,3.048,6.096,clay", "93,90,6.096,9,rock"),
        ),
        ("from,to", ("0,3.048,fill", "3.048,6.096,clay", "4,4.5,clay", "6.096,9,rock")),
    ],
)
def test_ways_to_write_depths(site, load, header, rows):
    strata = load(*in_both(*rows), header=f"hole,{header},stratum")
    assert [strata.depth(layer, *site.along(70))[0] for layer in (1, 2)] == pytest.approx([3.048, 6.096])
    assert strata.warnings == ()


@pytest.mark.parametrize(
    "logs",
    [
        ("A,0,fill", "A,2,clay", "B,2,fill", "B,5,clay"),
        in_both("0,fill", "2,fill", "6,clay", "9,rock"),
        in_both("113,fill", "109,clay", "106,rock"),
    ],
)
def test_a_lone_depth_that_the_values_do_not_settle_is_a_question(load, logs):
    with pytest.raises(QuestionError, match='"depth"'):
        load(*logs, header="hole,depth,stratum")


@pytest.mark.parametrize(
    ("log", "rock", "words"),
    [
        (("C,0,2,fill", "C,2,4,clay", "C,3.9,6,rock"), 4, "overlap a little.*C at 4 m"),
        (("C,0,2,fill", "C,2,4,clay", "C,3,6,rock"), 7, r"left out: C \(line 10"),
        (("C,0,2,fill", "C,2,4..5,clay", "C,4.5,6,rock"), 7, r"left out: C \(line 9"),
        (("C,0,2,fill", "C,4,2,clay"), 7, r"left out: C \(line 9"),
    ],
)
def test_an_odd_hole_is_named_and_the_rest_are_read(site, load, log, rock, words):
    strata = load(*LOGS, *log)
    assert strata.depth(2, *site.along(100)) == pytest.approx([rock])
    assert re.search(words, strata.warnings[0])


def test_feet_that_no_header_names_are_asked_for(site, load):
    with pytest.raises(QuestionError, match=r"note says.*Depths in feet"):
        load(*LOGS, header="Depths in feet\nhole,from,to,stratum")
    holes = site.places(
        "feet.csv", ",level", *((name, x, site.height(x) / 0.3048) for name, x in (("A", 50), ("B", 150)))
    )
    with pytest.raises(QuestionError, match="as feet"):
        load_strata(Boreholes(holes, site.table("logs.csv", "hole,from,to,stratum", *LOGS)), LAYERS, site.gis, site.dem)


@pytest.mark.parametrize(
    ("header", "logs"),
    [
        ("hole,Layer no,thickness,stratum", ("A,3,2,rock", "A,1,1,fill", "A,2,4,clay")),
        ("hole,thickness,stratum,Base level (mAOD)", ("A,2,rock,93", "A,4,clay,95", "A,1,fill,99")),
        ("hole,thickness,stratum,Top elevation", ("A,2,rock,95", "A,1,fill,100", "A,4,clay,99")),
        ("hole,thickness,stratum,Water level (mAOD)", ("A,1,fill,90", "A,4,clay,91.5", "A,2,rock,97")),
        ("hole,from,to,stratum", ("A,GL,1,fill", "A,1,5,clay", "A,5,7+,rock")),
        ("hole,depth,stratum", ("A,G.L. - 1,fill", "A,1-5,clay", "A,5-7,rock")),
    ],
)
def test_numbered_layers_and_logs_that_begin_at_ground_level(site, load, header, logs):
    strata = load(*logs, header=header)
    assert [strata.depth(layer, *site.along(50))[0] for layer in (1, 2)] == pytest.approx([1, 5])


def test_a_log_that_lacks_a_level_is_listed_as_the_others_are(site, load):
    logs = ("A,2,rock,", "A,4,clay,95", "A,1,fill,99", "B,2,rock,83", "B,3,clay,85", "B,2,fill,88")
    strata = load(*logs, header="hole,thickness,stratum,Base level (mAOD)")
    assert [strata.depth(layer, *site.along(50))[0] for layer in (1, 2)] == pytest.approx([1, 5])


@pytest.mark.parametrize(
    ("more", "logs", "strata"),
    [
        (",Level of top (mAOD)", ("A,0.2,fill,99.8", "A,1,clay,99", "A,5,rock,95"), {}),
        (",Top elevation", ("A,1,fill,100", "A,5,clay,99", "A,6,rock,95"), {}),
        (",Base level", ("A,1,fill,99", "A,5,clay,95", "A,6,rock,94"), {}),
        ("", ("A,0.2,fill", "A,1,clay", "A,5,rock", "A,9,End of hole"), {"End of hole": ""}),
        ("", ("A,0.2,fill", "A,1,clay", "A,5,rock", "A,9,Terminated at 9 m"), {"Terminated at 9 m": ""}),
    ],
)
def test_levels_or_the_end_of_the_hole_show_what_a_lone_depth_is(site, load, more, logs, strata):
    found = load(*logs, header=f"hole,Depth (m),stratum{more}", strata=strata)
    assert found.depth(2, *site.along(50)) == pytest.approx([5])


@pytest.mark.parametrize(
    "last", [("A,9,Fin",), ("A,5,EOH",), ("A,9,EOH", "B,1,fill", "B,3,clay", "B,6,rock")], ids=lambda rows: rows[0]
)
def test_a_last_row_that_may_end_the_hole_is_asked_about(load, last):
    with pytest.raises(QuestionError, match="top of each stratum or its base"):
        load("A,0.2,fill", "A,1,clay", "A,5,rock", *last, header="hole,depth,stratum", strata={"Fin": ""})
