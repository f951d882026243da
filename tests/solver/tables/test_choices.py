"""What the core asks, what it takes from the user, and what it says."""

import pytest

from headscarp.solver.account import QuestionError, Use
from headscarp.solver.errors import InputError
from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.files.opening import read_table
from headscarp.solver.tables.roles.by_header import read_fields
from headscarp.solver.tables.table_columns import Column
from headscarp.solver.tables.unit_names import METRES

COLUMNS = (Column("hole", "hole"), Column("depth", "depth", METRES, offered=("m", "ft"), possible=(0, 100)))


@pytest.fixture
def read(tmp_path):
    def read(text, code_page="utf-8", lenient=False, **choices):
        (tmp_path / "t.csv").write_bytes(text.encode(code_page))
        table = read_table(tmp_path / "t.csv", COLUMNS, Choices(**choices))
        return read_fields(table, COLUMNS, Choices(**choices), lenient=lenient)

    return read


def test_two_columns_that_differ_are_a_question_and_the_answer_is_in_the_account(read):
    text = "hole,Depth (wet),Depth (dry)\nA,1,10\n"
    with pytest.raises(QuestionError) as asked:
        read(text)
    assert (asked.value.role, asked.value.candidates) == ("depth", ("Depth (wet)", "Depth (dry)"))
    fields = read(text, columns={"depth": "depth (dry)"}, units={"depth": "ft"})
    account = fields.account("One hole.")
    assert (fields["depth"], account.uses[1]) == ([3.048], Use("depth", "Depth (dry)", "ft"))
    assert str(account) == 't.csv: One hole. Not used: "Depth (wet)".'


@pytest.mark.parametrize(("headers", "cells"), [("Depth (m),Depth (ft)", "3.05,10"), ("depth,Depth (m)", "deep,3.05")])
def test_values_settle_two_columns(read, headers, cells):
    assert read(f"hole,{headers}\nA,{cells}\n")["depth"] == [3.05]


@pytest.mark.parametrize(("header", "units"), [("depth (kPa)", {}), ("depth", {"depth": "furlongs"})])
def test_a_unit_of_something_else_is_a_question(read, header, units):
    with pytest.raises(QuestionError, match=r"no unit of depth.*m, ft"):
        read(f"hole,{header}\nA,1\n", units=units)


@pytest.mark.parametrize("cell", ["10.5'", "10.5 ft", "10' 6\"", "10'-6''", "10′6″", "126″", "320.04cm"])
def test_a_cell_s_own_unit_counts(read, cell):
    assert read(f"hole\tdepth\nA\t0\nA\t{cell}\n")["depth"] == pytest.approx([0, 3.2004])


@pytest.mark.parametrize("odd", ["B,deep", "B,999", "B,1,5"])
def test_one_odd_row_is_left_out_and_named_but_many_are_refused(read, odd):
    fields = read(f"hole,depth\nA,1\n{odd}\nC,3\n", lenient=True).leave_out()
    assert (fields["hole"], fields["depth"]) == (["A", "C"], [1, 3])
    assert "one row was left out, at line 3" in fields.warnings[0]
    with pytest.raises(InputError, match=r"line 3.*2 of 4 rows"):
        read(f"hole,depth\nA,1\n{odd}\nC,3\n{odd}\n", lenient=True).leave_out()


@pytest.mark.parametrize(
    ("name", "code_page", "encoding"),
    [
        *((name, "cp1250", "Windows-1250") for name in ("pył", "glina zwięzła", "písčitý jíl", "Łupek", "argilă")),
        *((name, "cp1251", "Windows-1251") for name in ("суглинок", "Ил")),
        *((name, "cp932", "Shift-JIS") for name in ("粘土", "シルト", "砂", "風化岩1")),
    ],
)
def test_another_code_page_is_suspected_and_can_be_chosen(read, name, code_page, encoding):
    text = f"hole,depth\n{name},1\n"
    assert f"choose the encoding {encoding}" in read(text, code_page).warnings[0]
    fields = read(text, code_page, encoding=encoding)
    assert (fields["hole"], fields.warnings) == ([name], ())
    assert encoding in fields.account("").summary


@pytest.mark.parametrize("name", ["Löß", "marne altérée", "Formação", "cañón", "19 kN/m³ 30°", "firm – stiff", "it’s"])
def test_western_text_is_not_suspected(read, name):
    fields = read(f"hole,depth\n{name},1\n", "cp1252")
    assert (fields["hole"], fields.warnings) == ([name], ())
