import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.tables.profile import read_profile

CUTTING = np.array([[0, 20], [10, 20], [10, 12], [30, 10]])


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "survey.csv").write_text(text)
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
        ("distance,elevation\n0,1\n5,\n9,2", "line 3"),
        ("distance,elevation\n0,1\n5,-9999\n9,2", "line 3"),
        ("distance,colour\n0,1\n5,2", "no column for elevation"),
        ("x,y,z\n7.001,46.001,1\n7.002,46.002,2", "degrees"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
