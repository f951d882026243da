"""Tables that all put the water 3 m down at A and 4 m down at B, or that leave it open."""

import numpy as np
import pytest

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.site.site_sources import Piezometers
from headscarp.solver.site.water.piezometers import load_heads

from ..tables.books import write_book

DEPTHS = np.array([3.0, 4.0])
GROUND = np.array([115.0, 145.0])
LEVELS, FOOT = GROUND - DEPTHS, 0.3048


@pytest.fixture
def load(site):
    site.make_dem(site.east, site.north, 200, lambda x, _: 100 + 0.3 * (x - site.east), cell=5.0)

    def load(given, **options):
        rows = zip("AB", (50, 150), *(np.broadcast_to(cells, 2) for cells in given.values()))
        path = site.places("wells.csv", "".join(f',"{header}"' for header in given), *rows)
        return load_heads(Piezometers(path, **options), site.gis, site.dem)

    return load


def depths(site, heads, *x):
    ground = site.dem.heights(*site.along(*x))
    return ground - heads.elevation(*site.along(*x), ground)


@pytest.mark.parametrize(
    "given",
    [
        {"Depth (m)": 12, "Water level (m)": LEVELS},
        {"Depth (m)": 12, "Water level (m)": DEPTHS},
        {"Depth": 12, "SWL (m)": DEPTHS},
        {"Depth (m)": DEPTHS, "Water level (m)": LEVELS},
        {"Depth (m bgl)": 12, "Water Level mAOD": LEVELS, "GL": GROUND},
        {"Depth (ft)": 40, "GW Elev (ft)": LEVELS / FOOT},
        {"Depth": 12, "Depth to water": DEPTHS},
        {"Depth (m)": 8, "Pore pressure (kPa)": 9.81 * (8 - DEPTHS)},
        {"Tip depth (ft)": 8 / FOOT, "Depth (m)": 20, "PWP (psi)": 9.81 * (8 - DEPTHS) / 6.894757},
        {"Tip elevation": GROUND - 8, "Pressure head (m)": 8 - DEPTHS},
        {"Sensor depth (m)": 8, "u (m H2O)": 8 - DEPTHS},
        {"h_gs": GROUND, "h_toc": GROUND + 0.9, "meas": DEPTHS + 0.9},
        {"h_gs": GROUND, "meas": DEPTHS + 0.9, "level_masl": LEVELS},
        {"meas": DEPTHS + 0.9, "level_masl": LEVELS},
        {"TOC elevation": GROUND + 0.9, "DTW (m btoc)": DEPTHS + 0.9},
        {"TOC elevation": GROUND + 0.9, "DTW": DEPTHS + 0.9, "Water elevation": LEVELS},
        {"Stick-up (cm)": [90, -10], "Depth to water below top of casing (m)": [3.9, 3.9]},
        {"TOC (m)": 0.9, "wl_ft_btoc": (DEPTHS + 0.9) / FOOT},
        {"Stickup": 0.9, "Dip (m)": DEPTHS + 0.9},
        {"Stickup": 0.9, "Water level (m btoc)": DEPTHS + 0.9, "Water level (m bgl)": DEPTHS},
        {"Water level (m bTOC)": DEPTHS + 0.9, "Water level (m AOD)": LEVELS},
        {"DTW": DEPTHS / [FOOT, 1], "Unit": ["ft", "m"]},
        {"DTW": DEPTHS + 0.9, "Measured from": "Top of casing", "Stickup": 0.9},
        {"DTW (ft below existing grade)": DEPTHS / FOOT},
        {"GL": GROUND / FOOT, "TOC (ft)": (GROUND + 0.9) / FOOT, "DTW (ft btoc)": (DEPTHS + 0.9) / FOOT},
        {"Tip depth (m)": 8, "Water level (m above tip)": 8 - DEPTHS},
        {"Logger depth (m)": 8, "Water depth above the logger (cm)": 100 * (8 - DEPTHS)},
        {"Sensor elevation (m)": GROUND - 8, "Height of water over sensor (ft)": (8 - DEPTHS) / FOOT},
        {"Tip depth (m)": 8, "Well depth (m)": 9, "Water level (m above well bottom)": 9 - DEPTHS},
        {"Tip depth (m)": 8, "Water level (mH2O)": 8 - DEPTHS},
        {"Tip depth (m)": 8, "Head above tip (m)": 8 - DEPTHS},
        {"Sensor depth (m)": 8, "Depth to water (m)": DEPTHS, "Water above sensor (m)": 8 - DEPTHS},
        {"Top of PVC (m)": GROUND + 0.9, "Depth to water from top of PVC (m)": DEPTHS + 0.9},
        {"GL": GROUND, "Datum (mOD)": GROUND + 0.9, "Dip (mbd)": DEPTHS + 0.9},
        {"Collar RL": GROUND + 0.9, "Ground elev": GROUND, "DTW (m bgl)": DEPTHS},
        {"Ground elev": GROUND, "Top of screen": GROUND - 1, "DTW (m)": DEPTHS},
        {"z": 0, "Depth": 12, "Water level (m RL)": LEVELS},
        {"Level": 2, "Depth": 12, "Water elevation": LEVELS},
        {"TOC (mg/l)": 2, "DTW": DEPTHS},
        {"Elevation": GROUND, "DTW (m)": DEPTHS, "DTW (ft)": (DEPTHS / FOOT).round(2)},
    ],
    ids=lambda given: ", ".join(given),
)
def test_the_water_is_found_among_other_columns(site, load, given):
    heads = load(given)
    assert depths(site, heads, 10, 50, 150) == pytest.approx([3, 3, 4], abs=1e-3)
    assert heads.warnings == ()


@pytest.mark.parametrize(
    ("given", "answer"),
    [
        ({"Stickup": 0.9, "DTW": DEPTHS + 0.9}, {"columns": {"below_casing": "DTW"}}),
        ({"Stickup": 0.9, "DTW": DEPTHS}, {"columns": {"depth": "DTW"}}),
        ({"Rise": 0.9, "DTW (m btoc)": DEPTHS + 0.9}, {"columns": {"stickup": "Rise"}}),
        ({"Depth": 12, "Niveau": DEPTHS}, {"columns": {"depth": "Niveau"}}),
        ({"Depth": 12, "Lectura (m)": DEPTHS}, {"columns": {"depth": "Lectura (m)"}}),
        ({"DTW (Feb)": DEPTHS, "DTW (Aug)": 6}, {"columns": {"depth": "DTW (Feb)"}, "units": {"depth": "m"}}),
        ({"Water depth": 12 - DEPTHS, "Water level": LEVELS, "GL": GROUND}, {"columns": {"head": "Water level"}}),
        ({"Water depth": -DEPTHS}, {"columns": {"height": "Water depth"}}),
        ({"Water level": -DEPTHS}, {"columns": {"height": "Water level"}}),
        ({"Depth": LEVELS}, {"columns": {"head": "Depth"}}),
        ({"Water elevation": LEVELS / FOOT}, {"units": {"head": "ft"}}),
        ({"DTW": DEPTHS / FOOT, "GL": GROUND / FOOT}, {"depth_unit": "ft"}),
        ({"DTW": DEPTHS + 0.9, "Reference": "TOC", "Rise": 0.9}, {"columns": {"stickup": "Rise"}}),
        ({"TOC": GROUND + 0.9, "DTW (ft btoc)": (DEPTHS + 0.9) / FOOT}, {"units": {"casing": "m"}}),
        ({"Depth": 12, "h": LEVELS}, {"columns": {"head": "h"}}),
        ({"Depth": 12, "Level (m)": LEVELS}, {"columns": {"head": "Level (m)"}}),
        ({"Depth": 8, "Pressure (kPa)": 150, "Net": 9.81 * (8 - DEPTHS)}, {"columns": {"pressure": "Net"}}),
        ({"Casing top elevation": GROUND + 0.9, "DTW": DEPTHS + 0.9}, {"columns": {"below_casing": "DTW"}}),
        ({"Sensor depth": 8, "Water level (m)": 8 - DEPTHS}, {"columns": {"above_tip": "Water level (m)"}}),
        ({"Sensor depth": 8, "Water depth (m)": DEPTHS}, {"columns": {"depth": "Water depth (m)"}}),
        ({"Tip": 8, "WL (m above filter)": 8 - DEPTHS}, {"columns": {"above_tip": "WL (m above filter)"}}),
        ({"Tip": 8, "WL (m above base)": 8 - DEPTHS}, {"columns": {"bottom": "Tip"}}),
        ({"Stickup": 0.9, "WL (m below road)": DEPTHS}, {"columns": {"depth": "WL (m below road)"}}),
        ({"DTW (mbxy)": DEPTHS}, {"columns": {"depth": "DTW (mbxy)"}, "units": {"depth": "m"}}),
        ({"Top of well": GROUND + 0.9, "DTW": DEPTHS + 0.9}, {"columns": {"below_casing": "DTW"}}),
        ({"Brocal": GROUND + 0.9, "DTW": DEPTHS + 0.9}, {"columns": {"below_casing": "DTW", "casing": "Brocal"}}),
        ({"Datum": GROUND + 0.9, "DTW": DEPTHS + 0.9}, {"columns": {"below_casing": "DTW", "casing": "Datum"}}),
        (
            {"Ground elev": GROUND, "Collar level": [115.9, 145], "DTW": [3.9, 4]},
            {"columns": {"below_casing": "DTW", "casing": "Collar level"}},
        ),
        ({"Tip level": GROUND - 8, "Head above tip (ft)": (8 - DEPTHS) / FOOT}, {"units": {"tip_level": "m"}}),
        ({"DTW": 100 * DEPTHS}, {"units": {"depth": "cm"}}),
        ({"DTW": DEPTHS / FOOT, "GL (ft)": GROUND / FOOT}, {"units": {"depth": "ft"}}),
        ({"Well depth": 12, "z2": 8, "PWP (kPa)": 9.81 * (8 - DEPTHS)}, {"columns": {"tip": "z2"}}),
        ({"Tip depth": 8, "Head": 8 - DEPTHS}, {"columns": {"pressure": "Head"}, "units": {"pressure": "m"}}),
    ],
    ids=lambda given: ", ".join(given),
)
def test_what_the_values_leave_open_is_asked(site, load, given, answer):
    with pytest.raises(QuestionError) as asked:
        load(given)
    assert any(f'"{header}"' in str(asked.value) for header in given)
    assert depths(site, load(given, **answer), 50, 150) == pytest.approx(DEPTHS, abs=1e-3)


def test_a_water_level_near_the_sea_could_be_either(site, load):
    site.make_dem(site.east, site.north, 200, lambda x, _: np.full_like(x, 10.0), cell=5.0)
    with pytest.raises(QuestionError, match=r"3.5 m down as a depth, and 6.5 m down as a level"):
        load({"Water level": DEPTHS})
    assert depths(site, load({"Water level": DEPTHS, "Well depth": 5}), 50) == pytest.approx([3])
    assert depths(site, load({"Water level": [9, 9.5]}), 50) == pytest.approx([1])


def test_levels_above_a_datum_that_is_not_known_are_levels_if_they_fit_the_ground(site, load):
    assert depths(site, load({"Water level (m above NAP)": LEVELS}), 50, 150) == pytest.approx(DEPTHS)
    with pytest.raises(QuestionError, match="mark that is not known"):
        load({"Water level (m above datum)": DEPTHS})


def test_levels_on_the_site_s_own_datum_keep_their_depths(site, load):
    heads = load({"GL": GROUND - 100, "Water elevation": LEVELS - 100})
    assert depths(site, heads, 50, 150) == pytest.approx(DEPTHS)
    assert "100.0 m below the DEM" in heads.warnings[0]


def test_water_below_the_well_s_base_is_no_reading(site, load):
    heads = load({"Well depth": 6, "DTW": [3, 40]})
    assert depths(site, heads, 150) == pytest.approx([3])
    assert "line 3" in heads.warnings[0] and "below the well's base" in heads.warnings[0]
    with pytest.raises(InputError, match="below the well's base"):
        load({"Well depth": 6, "DTW": [30, 40]})


def test_the_account_names_the_column_its_meaning_and_the_rest(load):
    (account,) = load({"Date": ["2023-02-01", "2024-08-15"], "SWL (m)": DEPTHS, "pH": 7}).accounts
    assert str(account) == (
        'wells.csv: 2 places from "x" and "y", in the DEM\'s CRS. 2 piezometers, 2 readings from 2023-02-01 to '
        '2024-08-15. Water from "SWL (m)", as depth below the ground: 3 to 4 m. Not used: "pH".'
    )


def test_a_standpipe_and_a_gauge_share_a_table(site, load):
    heads = load({"DTW (m)": ["3", ""], "Tip depth (m)": 8, "PWP (kPa)": ["", "39.24"]})
    assert depths(site, heads, 50, 150) == pytest.approx(DEPTHS)
    assert 'Where that is blank, from "PWP (kPa)"' in heads.accounts[0].summary


@pytest.mark.parametrize(
    "other",
    [
        {"Rose to (m)": DEPTHS - 1},
        {"After drilling": 2},
        {"Feb 2024": [3, 2]},
        {"Lectura": 1.5},
        {"Water level after rain": 1},
        {"Standpipe 2 (m bgl)": 1},
        {"Winter level (m AOD)": LEVELS + 3},
        {"Peak (ft)": 7},
        {"Tip depth": 8, "Max PWP (kPa)": 70},
    ],
    ids=lambda given: ", ".join(given),
)
def test_a_column_that_would_put_the_water_higher_is_asked_about(site, load, other):
    with pytest.raises(QuestionError, match="higher") as asked:
        load({"DTW (m)": DEPTHS, **other})
    assert asked.value.candidates == ("DTW (m)", [*other][-1])
    assert depths(site, load({"DTW (m)": DEPTHS, **other}, columns={"depth": "DTW (m)"}), 50) == pytest.approx([3])


def test_columns_that_are_deeper_or_something_else_are_not(site, load):
    others = {"Water strike (m)": 7, "Screen top (m)": 1, "Water temp": 1.5, "Round": 1, "Iron (mg/l)": 0.2}
    assert depths(site, load({"Rest level (m bgl)": DEPTHS, **others}), 50, 150) == pytest.approx(DEPTHS)
    assert depths(site, load({"DTW (m)": [3, "dry"], "Depth (m)": 12}), 50) == pytest.approx([3])


@pytest.mark.parametrize(
    ("cell", "remark", "depth"),
    [
        ("", "Artesian - overflowing", 0),
        ("n/a", "Cover found flooded", 0),
        ("", "Not read; water at ground level", 0),
        ("", "not flowing", 3),
        ("", "Access track flooded", 3),
        ("2", "artesian", 2),
        ("GL", "", 0),
        ("<0.5", "", 0),
        ("+2.5", "", -2.5),
        ("1.5 m agl", "", -1.5),
    ],
)
def test_the_highest_readings_are_often_words(site, load, cell, remark, depth):
    heads = load({"DTW (m)": ["3", cell], "Seen": ["", remark]})
    assert depths(site, heads, 150) == pytest.approx([depth])
    (account,) = heads.accounts
    assert ("1 row gave no reading" in account.summary) == (depth == 3)
    assert ("Seen" in account.unused) == (depth in (2, 3))


def test_a_gauge_says_more_than_that_a_well_was_flowing(site, load):
    heads = load({"DTW (m)": ["3", ""], "Tip depth (m)": 8, "PWP (kPa)": ["", "98.1"], "Remark": ["", "artesian"]})
    assert depths(site, heads, 150) == pytest.approx([-2])


@pytest.mark.parametrize(
    "given",
    [
        {"DTW (m)": ["-3", "+0.5"]},
        {"DTW (m)": DEPTHS, "Height of pipe above ground (m)": 1},
        {"DTW (m)": DEPTHS, "Datum height (m agl)": 1},
    ],
)
def test_signs_and_a_casing_in_other_words_are_asked_about(load, given):
    with pytest.raises(QuestionError, match="Choose it as the"):
        load(given)


def test_each_sheet_gives_its_own_stickup(site, load):
    sheets = {"Holes": [["hole", "x", "y"], ["A", 400050, 300100], ["B", 400150, 300100]]}
    for name, rise, dip in (("A", 0.5, 3.5), ("B", 1, 5)):
        sheets[name] = [["Stick-up (m)", rise], [], ["Date", "Dip (m)"], ["2024-02-15", dip]]
    heads = load_heads(Piezometers(write_book(site.folder / "a.xlsx", sheets)), site.gis, site.dem)
    assert depths(site, heads, 50, 150) == pytest.approx(DEPTHS)


def test_a_footnote_of_feet_and_a_year_that_may_come_first_are_asked_about(site, load):
    path = site.table("a.csv", "hole,x,y,DTW", "A,400050,300100,10", "", "All depths are in feet")
    with pytest.raises(QuestionError, match="a note says"):
        load_heads(Piezometers(path), site.gis, site.dem)
    with pytest.raises(InputError, match="year may come first"):
        load({"DTW (m)": DEPTHS, "Date": ["24-01-28", "24-02-15"]}, reading="latest")


@pytest.mark.parametrize(
    ("place", "depth", "said"),
    [
        ("300100,400150", 1, "exchanged: C"),
        ("40150,300100", 4, "left out: C"),
        ("400700,300100", 4 - 3 * 50 / 600, ""),
        (",", 4, "no place"),
    ],
)
def test_a_hole_far_from_the_rest_is_named(site, load, place, depth, said):
    path = site.table("a.csv", "hole,x,y,DTW (m)", "A,400050,300100,3", "B,400100,300100,4", f"C,{place},1")
    heads = load_heads(Piezometers(path), site.gis, site.dem)
    assert depths(site, heads, 150) == pytest.approx([depth])
    assert said in heads.warnings[0] if said else not heads.warnings
