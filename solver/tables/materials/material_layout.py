"""A table that has a column for each material, turned so that it has a row for each."""

from __future__ import annotations

from ...errors import InputError
from ..cells import Table
from ..names import plain
from ..numbers import is_blank
from ..table_columns import match_columns
from ..unit_names import is_unit
from .material_columns import MATERIAL_COLUMNS, PROPERTIES, YES


class _Turned(Table):
    def spot(self, row: int) -> str:
        return f"column {self.lines[row]}"


def turned(table: Table) -> Table | None:
    """None unless a column names the properties. Another may give their units, and one of words alone is a remark."""
    columns = [table.cells(index) for index in range(len(table.headers))]
    labels = max(columns, key=lambda cells: len(match_columns(cells, PROPERTIES)))
    if len(match_columns(labels, PROPERTIES)) < 2:
        return None
    for row, why in table.odd.items():
        raise InputError(f"{table.place(row)}: {why}.")
    units = max(columns, key=lambda cells: sum(map(is_unit, cells)))
    held = [
        index
        for index, cells in enumerate(columns)
        if cells is not labels
        and any(cell[:1].isdecimal() or plain(cell) in YES for cell in cells if not is_blank(cell))
    ]
    # A heading between the properties has no values.
    rows = [row for row in range(len(labels)) if any(columns[index][row] for index in held)]
    is_named = "name" in match_columns([labels[row] for row in rows], MATERIAL_COLUMNS)
    return _Turned(
        table.name,
        ("column" if is_named else "name", *(labels[row] for row in rows)),
        [[table.headers[index], *(columns[index][row] for row in rows)] for index in held],
        [index + 1 for index in held],
        ("", *(units[row] for row in rows)) if any(map(is_unit, units)) and units is not labels else (),
        table.delimiter,
        table.warnings,
        encoding=table.encoding,
        sheets=table.sheets,
        origins=list(table.origins[:1]) * len(held),
        notes=table.notes,
    )
