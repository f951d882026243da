"""The two tables of a source, wherever they lie: in two files, in one, or on the sheets of a workbook."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from ...account import QuestionError
from ...errors import InputError
from ...gis.interface import Gis
from ...tables.cells import Table
from ...tables.choices import ALL_SHEETS
from ...tables.files.opening import read_sheets, split_sheet
from ...tables.names import name_key
from ...tables.roles.matching import find_columns
from ...tables.table_columns import Column
from ..site_sources import Boreholes, Piezometers
from .collars import HOLE_COLUMNS
from .headers import without_datums
from .site_table import Sheet, read_sheet

Source = TypeVar("Source", Boreholes, Piezometers)


def read_site_tables(
    source: Source, gis: Gis, columns: Sequence[Column], holds: Callable[[Table, Source], bool]
) -> tuple[Sheet, Table]:
    """The places, and the table with the `columns`, which is the same object if they share one.

    `holds` tells a workbook's sheet of logs or readings from its others.
    """
    key, path, sheet = source.second

    def passing(test: Callable[[Table], bool]) -> Callable[[Table], bool]:
        def passes(table: Table) -> bool:
            try:
                return test(without_datums(table))
            except QuestionError:
                return False

        return passes

    fits = passing(lambda table: holds(table, source))
    placed = passing(lambda table: {"x", "y"} <= find_columns(table, HOLE_COLUMNS, source.choices).keys())
    expected = HOLE_COLUMNS + (() if path else tuple(columns[1:]))
    places = read_sheet(source.path, expected, gis, "Point", source.choices, placed)
    places = replace(places, table=without_datums(places.table))
    if not path and not sheet and (len(places.table.sheets) < 2 or _has_both(places.table, source, columns, fits)):
        return places, places.table
    file, choices = path or split_sheet(source.path)[0], replace(source.choices, sheet=sheet)
    try:
        second = read_sheet(file, columns, gis, "", choices, fits).table
    except QuestionError as question:
        if question.role != "sheet":
            raise
        hole = find_columns(places.table, HOLE_COLUMNS[:1], source.choices).get("hole")
        names = set(map(name_key, () if hole is None else places.table.cells(hole)))
        if sheet or not names.issuperset(map(name_key, question.candidates)):
            raise QuestionError(str(question), f"{key}_sheet", question.candidates) from None
        second = read_sheet(file, columns, gis, "", replace(choices, sheet=ALL_SHEETS), fits).table
    return places, without_datums(second)


def _has_both(places: Table, source: Source, columns: Sequence[Column], fits: Callable[[Table], bool]) -> bool:
    """Whether a workbook's logs or readings are beside its places, and on no other sheet."""
    file, named = split_sheet(source.path)
    if not fits(places) or source.sheet or named:
        return fits(places)
    tables, hidden = read_sheets(file, columns)
    passed = hidden.union(places.origins)
    return not any(fits(table) for table in tables if table.origins[0] not in passed)


def ags_group(groups: Mapping[str, Table], group: str, path: str) -> Table:
    if group not in groups:
        raise InputError(f"{Path(path).name} has no data in the group {group}.")
    return groups[group]


def ags_places(groups: Mapping[str, Table], path: str) -> Sheet:
    """AGS3 has them in HOLE."""
    return Sheet(ags_group(groups, "HOLE" if "HOLE" in groups else "LOCA", path))
