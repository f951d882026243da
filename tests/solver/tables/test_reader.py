import random
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.errors import InputError
from headscarp.solver.tables.files import opening, text
from headscarp.solver.tables.files.opening import read_table
from headscarp.solver.tables.roles.by_header import read_fields
from headscarp.solver.tables.table_columns import Column
from headscarp.solver.tables.unit_names import METRES
from headscarp.solver.tables.writer import write_table

COLUMNS = (Column("hole", "hole borehole"), Column("depth", "depth tiefe", METRES), Column("date", "date", kind="date"))
ROWS = [["Hole", "Depth", "Remark"], ["Bö 1", "1.5", "soft clay"], ["B2", "1234.25", ""], ["B3", "-0.125", "wet"]]


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", chosen=None):
        path = tmp_path / "таблица 表.csv"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return read_fields(read_table(path, COLUMNS), COLUMNS, chosen)

    return read


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    delimiter=st.sampled_from(",;\t|"),
    comma=st.booleans(),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    title=st.sampled_from(
        [[], [["Site A, phase 2; draft"]], [["Client", "Council", "2020"], []], [["# Depth", "", ""]]]
    ),
    units=st.sampled_from([[], [["", "m", ""]], [["[-]", "(m bgl)", "[-]"]]]),
    case=st.sampled_from([str.upper, str.lower, lambda header: f" {header} "]),
    order=st.permutations(range(3)),
)
def test_every_dialect_reads_as_the_clean_table(
    tmp_path_factory, encoding, delimiter, comma, ending, title, units, case, order
):
    body = [[cell.replace(".", ",") if comma else cell for cell in row] for row in ROWS[1:]]
    rows = [[row[i] for i in order] for row in [list(map(case, ROWS[0])), *units, body[0], [""] * 3, *body[1:]]]
    lines = [delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in [*title, *rows, []]]
    path = tmp_path_factory.mktemp("dialect") / "table.csv"
    path.write_bytes(ending.join(lines).encode(encoding))
    fields = read_fields(read_table(path, COLUMNS), COLUMNS)
    assert (fields["hole"], fields["depth"], fields.warnings) == (["Bö 1", "B2", "B3"], [1.5, 1234.25, -0.125], ())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234", "2"], [1.234, 2]),
        (["1,234", "2"], [1.234, 2]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234,5", "1 234,5", "1'234,5", "1\u202f234"], [1234.5, 1234.5, 1234.5, 1234]),
        (["1,234,567", "−2", "+3", ".5", "1E-3"], [1234567, -2, 3, 0.5, 0.001]),
    ],
)
def test_numbers_follow_their_column(read, cells, expected):
    assert read("hole;depth\n" + "".join(f"A;{cell}\n" for cell in cells))["depth"] == expected


@pytest.mark.parametrize(
    "header", ["Depth (ft)", "depth_ft", "DEPTH [feet]", "Depth in ft", "Depth/ft", "Depth ft bgs"]
)
def test_a_header_s_unit_is_converted(read, header):
    assert read(f"hole,{header}\nA,10\n")["depth"] == [3.048]


def test_an_unknown_unit_is_named(read):
    assert "fathoms" in read("hole,depth (fathoms)\nA,10\n").warnings[0]


@pytest.mark.parametrize(
    "cell",
    [
        *("2017-08-21", "2017/8/21", "21/08/2017", "8/21/2017", "21.08.17", "21-Aug-2017", "21 August 2017"),
        *("Aug 21, 2017", "Monday, August 21st, 2017", "21 août 2017", "20170821", "42968", "2017-08-21T00:00:00Z"),
        *("8/21/2017 12:00 AM", "2017-08-21 00:00:00.000", "2017-08-21T00:00+02:00"),
    ],
)
def test_usual_date_spellings(read, cell):
    fields = read(f"hole;date\nA;{cell}\n")
    assert (fields["date"], fields.warnings) == ([datetime(2017, 8, 21)], ())


def test_one_clear_date_settles_its_column(read):
    assert read("hole,date\nA,1/2/2020\nA,1/13/2020\n")["date"][0] == datetime(2020, 1, 2)


def test_ambiguous_dates_are_said_to_be(read):
    assert "ambiguous" in read("hole,date\nA,1/2/2020\n").warnings[0]
    assert read("hole,date (mm/dd/yyyy)\nA,1/2/2020\n")["date"] == [datetime(2020, 1, 2)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('hole,depth\nA,"1,234"\n', "line 2.*thousands"),
        ("hole,depth\nA,1,5\nB,2\n", "line 2.*more cells"),
        ("hole,depth\n\nA,deep\n", 'line 3: "deep" in "depth" is not a number'),
        ("hole,depth\nA,1e999\n", "too large"),
        ('hole,depth\nA,1\n"B,2\nC,3\n', "never closed"),
        ("hole,depth,Depth\nA,1,2\n", "two columns"),
        ("hole,date\nA,2020-02-30\n", "not a date"),
        ("hole,depth\n", "no rows"),
        ("", "no rows"),
        (b"PK\x03\x04....", "workbook"),
        (b"II*\x00" + bytes(range(256)), "not a text file"),
    ],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_row_of_totals_is_no_data(read):
    assert read("hole,depth\nA,1\nB,2\nTotal,3\n")["depth"] == [1, 2]


def test_spaces_after_commas_are_no_delimiter(read):
    assert read("date, depth (m), hole\n2020-05-13 22:00, 1, A\n")["date"] == [datetime(2020, 5, 13, 22)]


def test_a_stray_byte_spoils_no_other_letter(read):
    assert read("hole,depth\nÅsö,1\n".encode() + b"B\xb0,2\n")["hole"] == ["Åsö", "B°"]


def test_a_guess_can_be_corrected(read):
    assert read("hole,depth,true\nA,1,2\n", chosen={"depth": "TRUE"})["depth"] == [2]
    with pytest.raises(InputError, match=r'no column "other".*hole, depth'):
        read("hole,depth\nA,1\n", chosen={"depth": "other"})


def test_limits_are_refused(read, monkeypatch):
    monkeypatch.setattr(opening, "MAX_ROWS", 3)
    assert len(read("hole,depth\n" + "A,1\n" * 3)["hole"]) == 3
    with pytest.raises(InputError, match="limit of 3 rows"):
        read("hole,depth\n" + "A,1\n" * 4)
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read("hole,depth\nA,1\n")


def test_written_text_is_no_formula_and_reads_back(tmp_path):
    names = ["=1+1", "@home", "-x", "+y", "'=quoted", 'a "b", c']
    depths = [random.Random(1).uniform(-9, 9) for _ in names]
    write_table(tmp_path / "out.csv", ["hole", "depth"], zip(names, depths))
    assert not any(line[0] in "=@-+" for line in (tmp_path / "out.csv").read_text().splitlines())
    fields = read_fields(read_table(tmp_path / "out.csv", COLUMNS), COLUMNS)
    assert (fields["hole"], fields["depth"]) == (names, pytest.approx(depths, abs=1e-10))
