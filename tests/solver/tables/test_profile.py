import numpy as np
import pytest

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.profiles.profile_table import read_profile

CUTTING = np.array([[0, 20], [10, 20], [10, 12], [30, 10]])


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "survey.csv").write_text(text, encoding="utf-8")
        return read_profile(tmp_path / "survey.csv", **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "distance,elevation\n0,20\n10,20\n10,12\n30,10",
        "RL (m AOD);Chainage\n10;30\n12;10\n20;10\n20;0",
        "x,y\n10,12\n30,10\n0,20\n10,20",
        "0 20\n10  20\n10  12\n30  10",
        "station,elevation\n0+00,20\n0+10,20\n0+10,12\n0+030.0,10",
        "E,N,Z\n1000,500,20\n1008,506,20\n1008,506,12\n1024,518,10",
    ],
)
def test_layouts_of_one_cutting(read, text):
    assert read(text).ground == pytest.approx(CUTTING, abs=1e-9)


def test_feet_come_from_the_header_or_the_option(read):
    assert read("distance (ft),elevation (m)\n0,1\n100,2").ground[1] == pytest.approx([30.48, 2])
    assert read("distance,elevation\n0,1\n100,2", unit="ft").ground[1] == pytest.approx([30.48, 0.6096])


def test_a_unit_on_one_column_alone_holds_for_both_and_is_said_to(read):
    profile = read("distance,elevation (ft)\n0,1\n100,2")
    assert profile.ground[1] == pytest.approx([30.48, 0.6096])
    assert "no unit" in profile.warnings[0]


def test_a_crooked_survey_is_reported(read):
    assert "off the straight line" in read("x,y,z\n0,0,1\n50,20,2\n100,0,3").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("distance,elevation\n0,1", "from 2 to"),
        ("distance,elevation\n0,1\n0,2", "same distance"),
        ("distance,elevation\n0,1\n5,\n7,\n9,2", "line 3"),
        ("distance,elevation\n0,0\n5,0\n10,310\n15,312\n20,315", "line 2.*cliff of 310 m"),
        ("x,y,z\n0,0,1\n50,0,2\n50,50,3\n0,50,3", "off any straight line"),
        ("distance,elevation\n0,10\n10,10\n30,20\n45,20\n0,7\n12,7\n28,15\n44,17", "several profiles"),
        ("distance,elevation\n0,10\n10,10\n10,14\n10,13\n10,20\n5,21", "lengths of legs"),
        ("distance,elevation\n0,10\n12,11\n8,14\n15,17\n9,20", "lengths of legs"),
        ("distance,elevation\n0,10\n12,11\n8,14", "lengths of legs"),
        ("distance,elevation\n0,20\n10,20\n8,12\n30,10", "overhang"),
        ("offset,elevation\n20,10\n6,15\n0,15\n7,15\n21,10", "both sides"),
        ("offset,elevation\n20 L,10\n6,15\n0,15\n7 R,15", "line 3.*two sides"),
        ("distance,water level\n0,1\n5,2", "no column for elevation"),
        ("distance,colour\n0,1\n5,2", "no column for elevation"),
        ("x,y,z\n7.001,46.001,1\n7.002,46.002,2", "degrees"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


BANK = np.array([[0, 50], [8, 50], [20, 56], [35, 57]])
EAST = [600_000 + 0.6 * distance for distance in BANK[:, 0]]
NORTH = [4_200_000 + 0.8 * distance for distance in BANK[:, 0]]


def table(header, *columns):
    return "\n".join(filter(None, [header, *(",".join(map(str, row)) for row in zip(*columns))]))


def two_lines(header, first, second):
    return table(header, [first] * 4 + [second] * 4, [*BANK[:, 0], 0, 11, 22, 33], [*BANK[:, 1], 47, 48, 52, 53])


def from_zero(profile):
    return profile.ground - (profile.ground[0, 0], 0)


@pytest.mark.parametrize(
    "text",
    [
        table("Station,Easting,Northing,Level", [101, 102, 103, 107], EAST, NORTH, BANK[:, 1]),
        table("Station,X,Y,Z", [10, 20, 30, 40], EAST, NORTH, BANK[:, 1]),
        table("Offset,X,Y,Z", [0.1, -0.2, 0, 0.1], EAST, NORTH, BANK[:, 1]),
        table("Station,Distance,Elevation", [1, 2, 3, 4], *BANK.T),
        table("Station,Offset,Elevation", [1, 2, 3, 4], BANK[:, 0] - 15, BANK[:, 1]),
        table("Chainage,Offset,RL", ["3+200"] * 4, BANK[:, 0] - 15, BANK[:, 1]),
        table("Chainage,Offset,RL", BANK[:, 0], [0.1, -0.2, 0, 0.1], BANK[:, 1]),
        table("Distance,Cumulative distance,Elevation", [0, 8, 12, 15], *BANK.T),
        table("Distance,Height,Elevation", BANK[:, 0], [1.8, 1.8, 2.1, 1.8], BANK[:, 1]),
        table("Distance (km),Elevation", BANK[:, 0] / 1000, BANK[:, 1]),
        table("Distance (mi),Elevation", BANK[:, 0] / 1609.344, BANK[:, 1] / 0.3048),
        table("Distance (m),Elevation (feet above MSL)", BANK[:, 0], BANK[:, 1] / 0.3048),
        table("Offset,Side,RL", [20, 12, 0, 15], ["L", "L", "CL", "R"], BANK[:, 1]),
        table("Offset,Hand,RL", [4, 12, 8, 23], ["Lt", "left", "Rt", "RHS"], [50, 50, 56, 57]),
        table("Abstand,Seite,Höhe", [12, 4, 8, 23], ["Tal", "Tal", "Berg", "Berg"], BANK[:, 1]),
        table("Offset,RL", ["20 L", "L12", "CL", "15 R"], BANK[:, 1]),
        table("Offset,Side,RL", BANK[:, 0] - 20, ["L", "L", "CL", "R"], BANK[:, 1]),
        table("Distance,Side,RL", BANK[:, 0], ["L", "L", "CL", "R"], BANK[:, 1]),
        table("Chainage,Offset,Side,RL", BANK[:, 0], [0, 0.2, 0.1, 0.1], ["CL", "L", "R", "L"], BANK[:, 1]),
        table("Distance,Height,Reduced level (m)", BANK[:, 0], [1.8, 1.8, 2.1, 1.8], BANK[:, 1]),
        table("Distance,Existing ground level", *BANK.T),
        table("Distance,Elevation", *(BANK.T / 0.3048)) + "\n\nAll dimensions in feet",
        table("n,x,z", [1, 2, 3, 4], *BANK.T),
        table("code,distance,elevation", ["GS", "BRK", "GS", "BRK"], *BANK.T),
        table("", BANK[:, 0], EAST, NORTH, BANK[:, 1]),
        table("", [1, 2, 3, 4], NORTH, EAST, BANK[:, 1]),
    ],
)
def test_columns_are_told_apart_by_their_values(read, text):
    assert from_zero(read(text)) == pytest.approx(BANK, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "role", "answer"),
    [
        (two_lines("layer,distance,elevation", "ground", "rock"), "part", Choices(units={"part": "ground"})),
        (two_lines("what,distance,elevation", "a", "b"), "part", Choices({"part": "what"}, {"part": "a"})),
        (two_lines("Station,Offset,Elevation", "1+50", "2+00"), "part", Choices(units={"part": "1+50"})),
        (table("Station,Run,Elevation", [1, 2, 3, 4], *BANK.T), "distance", Choices({"distance": "Run"})),
        (
            table("distance,z,ground", BANK[:, 0], BANK[:, 1] - 3, BANK[:, 1]),
            "elevation",
            Choices({"elevation": "ground"}),
        ),
        (
            table("distance,Design level,Existing level", BANK[:, 0], BANK[:, 1] - 3, BANK[:, 1]),
            "elevation",
            Choices({"elevation": "Existing level"}),
        ),
        (table("Offset,Side,RL", [9, 1, 11, 26], "LLRR", BANK[:, 1]), "side", Choices({"side": "Side"})),
        (
            "Chainages in metres, and levels in feet\n" + table("Chainage (m),Level", BANK[:, 0], BANK[:, 1] / 0.3048),
            "elevation",
            Choices(units={"elevation": "ft"}),
        ),
        (table("Distance,Dir,RL", [0, 8, 12, 27], "CWEE", BANK[:, 1]), "side", Choices({"side": "Dir"})),
        (table("x,y,z", *BANK.T, [0] * 4), "elevation", Choices({"elevation": "y"})),
        (table("x,y,z (ft)", EAST, NORTH, BANK[:, 1] / 0.3048), "x", Choices(units={"x": "m"})),
        (table("x,y,dem_1", EAST, NORTH, BANK[:, 1]), "elevation", Choices({"elevation": "dem_1"})),
        (table("distance,x,y,z", [0, 8, 12, 14], EAST, NORTH, BANK[:, 1]), "distance", Choices({"distance": ""})),
        (table("distance,elevation", BANK[:, 0] / 1000, BANK[:, 1]), "distance", Choices(units={"distance": "km"})),
        (
            table("distance,elevation", BANK[:, 0], BANK[:, 1] * 1000),
            "elevation",
            Choices(units={"elevation": "mm", "distance": "m"}),
        ),
        (table("", *BANK.T, BANK[:, 1] - 3), "distance", Choices({"distance": "1", "elevation": "2"})),
        (table("", [1, 2, 3, 4], *BANK.T, ["GS"] * 4), "distance", Choices({"distance": "2", "elevation": "3"})),
    ],
)
def test_what_the_table_leaves_open_is_asked_and_can_be_answered(read, text, role, answer):
    with pytest.raises(QuestionError) as question:
        read(text)
    assert question.value.role == role
    assert question.value.candidates[0] in str(question.value)
    assert from_zero(read(text, choices=answer)) == pytest.approx(BANK, abs=1e-6)


@pytest.mark.parametrize("height", ["", "-9999", "-999", "0", "530", "lost"])
def test_an_odd_point_is_left_out_and_named(read, height):
    profile = read(table("distance,elevation", [0, 8, 12, 20, 35], [50, 50, height, 56, 57]))
    assert profile.ground == pytest.approx(BANK)
    assert "line 4" in profile.warnings[0]


def test_a_sea_cliff_and_a_gully_are_ground(read):
    for heights in ([0, 0, 60, 61, 61], [50, 50, 44, 50, 51]):
        assert read(table("distance,elevation", [0, 10, 11, 12, 40], heights)).ground[:, 1].tolist() == heights


def test_the_account_gives_the_size_the_columns_and_their_units(read):
    assert str(read(table("Point,Chainage (m),RL", [1, 2, 3, 4], *BANK.T)).account) == (
        "survey.csv: 4 points over 35 m, at elevations from 50 to 57 m. "
        'Distance from "Chainage (m)" in m, and elevation from "RL" in m (assumed). Not used: "Point".'
    )


def test_the_account_says_that_rows_were_sorted(read):
    profile = read(table("distance,elevation", *BANK[[0, 2, 3, 1]].T))
    assert profile.ground == pytest.approx(BANK) and "sorted by distance" in str(profile.account)


TAPED = "0,20\n10,20\n18,12\n38.0998,10"


@pytest.mark.parametrize("header", ["Slope distance (m)", "Distance along the ground", "Distance (slope)"])
def test_distances_along_the_slope_are_made_horizontal(read, header):
    profile = read(f"{header},Elevation (m)\n{TAPED}")
    assert profile.ground == pytest.approx(CUTTING, abs=1e-3)
    assert "made horizontal" in profile.account.summary
    assert "slope_distance" in [use.role for use in profile.account.uses]


def test_distances_that_may_be_along_the_slope_are_asked_about(read):
    text = f"Distances taped along the slope\nDistance,Elevation\n{TAPED}"
    with pytest.raises(QuestionError, match="may not be horizontal"):
        read(text)
    assert read(text, choices=Choices({"slope_distance": "Distance"})).ground == pytest.approx(CUTTING, abs=1e-3)
    assert read(text, choices=Choices({"distance": "Distance"})).ground[2, 0] == 18
    with pytest.raises(QuestionError, match="not along the slope"):
        read("Slope distance,Elevation\n0,20\n5,10\n30,9")
    assert read("Slope distance,Distance,Elevation\n0,0,20\n5,4,17").ground[1, 0] == 4
