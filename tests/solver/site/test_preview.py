"""Workbooks of site data, what the preview shows of them, and the choices in the model's file."""

from datetime import date

import pytest

from headscarp.solver.site.previews.site_preview import preview_boreholes, preview_piezometers
from headscarp.solver.site.site_sources import Boreholes, Piezometers, piezometers_from_json, piezometers_to_json

from ..tables.books import write_book

HOLES = [["Site A"], [], ["Hole", "Easting", "Northing", "Depth"], ["A", 400050, 300100, 9], ["B", 400150, 300100, 9]]
LOGS = [["Hole", "From", "To", "Stratum"], ["A", 0, 2, "clay"], [None, 2, 9, "rock"], ["B", 0, 9, "clay"]]


def dips(year, depth):
    return [["Hole", "Date", "Water level"], ["", "", "m bgl"], ["A", date(year, 2, 1), depth]]


def values(preview):
    return {key: [one.value for one in own] for key, own in preview.found.readings.items()}


def test_one_workbook_holds_the_whole_site(site):
    sheets = {
        "Cover": [["Client", "C"], ["Job", 1]],
        "Holes": HOLES,
        "Logs": LOGS,
        "2023": dips(2023, 5),
        "2024": dips(2024, 3),
    }
    path = write_book(site.folder / "site.xlsx", sheets, merged=[("Logs", 2, 3)])
    assert [len(hole.intervals) for hole in preview_boreholes(Boreholes(path), site.gis).found.holes] == [2, 1]
    assert values(preview_piezometers(Piezometers(path), site.gis)) == {"a": [5, 3]}
    assert values(preview_piezometers(Piezometers(path, readings_sheet="2024"), site.gis)) == {"a": [3]}


def test_a_sheet_for_each_hole(site):
    sheets = {"Holes": HOLES, **{name: [["Date", "DTW"], [45000, depth]] for name, depth in (("A", 2), ("B", 4))}}
    path = write_book(site.folder / "site.ods", sheets)
    assert values(preview_piezometers(Piezometers(path), site.gis)) == {"a": [2], "b": [4]}


def test_a_question_of_sheets_names_the_key_that_answers_it(site):
    path = write_book(site.folder / "site.xlsx", {"Holes": HOLES, "Raw": dips(2024, 5), "Checked": dips(2024, 3)})
    problem = preview_piezometers(Piezometers(path), site.gis).problem
    assert (problem.role, problem.candidates) == ("readings_sheet", ("Raw", "Checked"))


def test_a_question_leaves_the_rows_on_show_and_its_answer_is_kept(site):
    path = site.places("wells.csv", ",Depth,Niveau", ("A", 50, 12, 10))
    asked = preview_piezometers(Piezometers(path), site.gis)
    assert (asked.problem.candidates, asked.tables[1].table.rows[0][-1]) == (("Depth", "Niveau"), "10")
    source = Piezometers(path, columns={"depth": "Niveau"}, units={"depth": "ft"}, encoding="Windows-1250", sheet="S")
    assert piezometers_from_json(piezometers_to_json(source, str), "piezometers", str) == source
    answered = preview_piezometers(source, site.gis)
    (role,) = (role for role in answered.tables[1].roles if role.role == "depth")
    assert (role.column, role.unit, "cm" in role.units) == ("Niveau", "ft", True)
    assert (values(answered), answered.accounts[0].unused) == ({"a": [pytest.approx(3.048)]}, ("Depth",))
