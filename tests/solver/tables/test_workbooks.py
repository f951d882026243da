import zipfile
from datetime import date, datetime, time

import pytest

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.files.opening import read_table
from headscarp.solver.tables.roles.by_header import read_fields
from headscarp.solver.tables.table_columns import Column
from headscarp.solver.tables.unit_names import METRES

from .books import write_book

COLUMNS = (Column("hole", "hole"), Column("depth", "depth dtw", METRES), Column("date", "date", kind="date"))
NOTES = [["Checked by", "AB"], ["Revision", 2]]


def depths(*values, header="depth"):
    return [["hole", header], *(["A", value] for value in values)]


@pytest.fixture(params=["xlsx", "ods"])
def read(request, tmp_path):
    def read(sheets, sheet="", suffix="", **options):
        path = write_book(tmp_path / f"book.{request.param}", sheets, **options)
        return read_fields(read_table(path + suffix, COLUMNS, Choices(sheet=sheet)), COLUMNS)

    return read


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_sheet_as_people_lay_it_out(read, from_1904):
    rows = [
        ["Site A, wells"],
        [],
        ["Hole", "Depth", "Date", "At"],
        ["", "ft"],
        ["Bö & 1", 10, date(2024, 2, 1), time(9, 30), None, "see the photograph"],
        [None, 20, datetime(2024, 3, 1, 6, 15)],
        [7, "5,5", 45352],
    ]
    fields = read({"Notes": NOTES, "Dips": rows}, merged=[("Dips", 5, 6)], from_1904=from_1904)
    assert fields["hole"] == ["Bö & 1", "Bö & 1", "7"]
    assert fields["depth"] == pytest.approx([3.048, 6.096, 1.6764])
    assert fields["date"] == [datetime(2024, 2, 1), datetime(2024, 3, 1, 6, 15), datetime(2024, 3, 1)]
    assert fields.table.rows[0][3] == "09:30:00"
    assert 'From the sheet "Dips", and not "Notes". Not used: "At", "column 6".' in str(fields.account("Read."))


def test_a_stored_number_has_a_decimal_point_whatever_was_typed_beside_it(read):
    assert read({"S": depths(1.234, "2,5")})["depth"] == [1.234, 2.5]


@pytest.mark.parametrize(
    "names", [("2023", "2024"), ("Dips 2023", "dips_2024"), ("January", "Feb"), ("2023-12", "2024-01")]
)
def test_the_sheets_of_several_periods_are_one_table(read, names):
    fields = read({names[0]: depths(1, 2), "Notes": NOTES, names[1]: [["DTW", "Hole"], [3, "B"]]})
    assert (fields["hole"], fields["depth"]) == (["A", "A", "B"], [1, 2, 3])
    assert fields.table.place(2).endswith(f'sheet "{names[1]}", row 2')


@pytest.mark.parametrize(
    "names", [("Peak", "Residual"), ("Sheet1", "Sheet2"), ("Marl", "Decking"), ("2024", "2024 (2)")]
)
def test_other_sheets_that_are_alike_are_a_question(read, names):
    sheets = {names[0]: depths(1), names[1]: depths(2)}
    with pytest.raises(QuestionError) as asked:
        read(sheets)
    assert (asked.value.role, asked.value.candidates) == ("sheet", names)
    assert read(sheets, names[1].upper())["depth"] == read(sheets, suffix=f"|layername={names[1]}")["depth"] == [2]
    assert read(sheets, "*")["depth"] == [1, 2]
    assert read(sheets, hidden=names[:1])["depth"] == [2]


def test_years_in_different_units_are_not_joined(read):
    with pytest.raises(QuestionError, match="different units"):
        read({"2023": depths(1, header="depth (m)"), "2024": depths(2, header="depth (ft)")})


@pytest.mark.parametrize("content", ["<a><b></a>", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', None])
def test_a_damaged_workbook_is_refused(tmp_path, content):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml" if content else "other", content or "")
    with pytest.raises(InputError, match="damaged"):
        read_table(tmp_path / "book.xlsx")
