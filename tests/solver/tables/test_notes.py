"""What a file says outside its header."""

from datetime import datetime

import pytest

from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.files.notes import note_of_unit
from headscarp.solver.tables.files.opening import read_table
from headscarp.solver.tables.roles.by_header import read_fields
from headscarp.solver.tables.table_columns import Column
from headscarp.solver.tables.unit_names import METRES

from .books import write_book

COLUMNS = (Column("hole", "hole"), Column("depth", "depth", METRES), Column("date", "date timestamp", kind="date"))


@pytest.fixture
def read(tmp_path):
    def read(*lines, choices=None):
        (tmp_path / "a.csv").write_text("\n".join(lines))
        return read_table(tmp_path / "a.csv", COLUMNS, choices)

    return read


@pytest.mark.parametrize(
    "note", ["Depths in feet", "\nAll the depths, as dipped, are ft", "# unit: cm", "Units: feet,"]
)
def test_a_footnote_is_a_note_and_no_row(read, note):
    table = read("Hole,Depth,Date,Crew", "A,10,,", "B,20,,", note)
    assert len(table.rows) == 2 and note_of_unit(table.titles, METRES)


@pytest.mark.parametrize("note", ["Ft. Collins", "50 mm pipe, 10 ft from the toe", "Dates (mm/dd/yy)", "Depths in m"])
def test_other_notes_name_no_unit(note):
    assert not note_of_unit([note], METRES)


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods"])
def test_a_workbook_s_notes_and_formats(tmp_path, name):
    sheets = {"About": [["Depths are in feet"]], "Data": [["Hole", "Depth"], ["A", 10], ["B", 20]]}
    table = read_table(write_book(tmp_path / name, sheets, shown=" ft"), COLUMNS)
    assert table.titles == ["Depths are in feet"]
    assert read_fields(table, COLUMNS)["depth"] == pytest.approx([3.048, 6.096])


@pytest.mark.parametrize(
    "head",
    [
        ("TOA5,CR1000,CR1000,1,Std,CPU,1,Hourly", "TIMESTAMP,RECORD,Batt,Depth", "TS,RN,Volts,ft", ",,Min,Smp"),
        ("Date,Easting,Northing,Depth", "local,OSGB,OSGB,ft bgs"),
    ],
)
def test_a_row_of_units_among_other_words(read, head):
    assert read_fields(read(*head, "2024-03-15,1,12,10"), COLUMNS)["depth"] == pytest.approx([3.048])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Date (yy-mm-dd)", "24-01-28"),
        ("Date [YYMMDD]", "240128"),
        ("Date (yy/mm/dd hh:mm)", "24/1/28 00:00"),
        ("Date (yyyy-mm-dd)", "28/01/24"),
    ],
)
def test_the_year_comes_first_where_the_header_says_so(read, header, cell):
    assert read_fields(read(f"{header},Depth", f"{cell},1"), COLUMNS)["date"] == [datetime(2024, 1, 28)]


def test_a_chosen_number_finds_no_header(read):
    assert len(read("0,10", "1,2", "3,4", choices=Choices({"depth": "2"})).rows) == 3
