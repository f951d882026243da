"""A table of text cells, and its columns as numbers, dates or names."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from .columns import Column, match_columns, split_header
from .dates import day_comes_first, parse_date
from .names import listing, name_key, plain
from .numbers import NO_DATA, decimal_marks, is_blank, parse_number
from .units import unit_key


@dataclass(frozen=True, eq=False)
class Table:
    """Trimmed cells under their headers. `lines` holds each row's line in the file, for messages.

    `units` is the row of units, if there is one. `delimiter` is empty for a table that came from a layer.
    """

    name: str
    headers: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    units: tuple[str, ...] = ()
    delimiter: str = ""

    def cells(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def unit(self, index: int) -> str:
        """The unit that the row of units or the header gives a column, as it is written."""
        in_row = self.units[index].strip("()[] ") if self.units else ""
        return in_row if plain(in_row) or in_row == "%" else split_header(self.headers[index])[1]

    def place(self, row: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"


@dataclass(frozen=True, eq=False)
class Fields:
    """The columns of a table by role. A blank is NaN, None or "" in a column of numbers, dates or text.

    `indices` says where each was found, and `stated` holds the factor of each unit that a header named.
    """

    table: Table
    indices: Mapping[str, int]
    values: Mapping[str, list[Any]]
    stated: Mapping[str, float]
    warnings: tuple[str, ...]

    def __contains__(self, role: str) -> bool:
        return role in self.values

    def __getitem__(self, role: str) -> list[Any]:
        if role not in self.values:
            raise InputError(
                f"{self.table.name} has no column for {role.replace('_', ' ')}. "
                f"Its headers are: {listing(self.table.headers, 12)}."
            )
        return self.values[role]

    def header(self, role: str) -> str:
        return self.table.headers[self.indices[role]]

    def filled(self, role: str) -> list[Any]:
        """A column that may have no blanks."""
        for row, value in enumerate(self[role]):
            if value is None or value == "" or value != value:
                raise InputError(f'{self.table.place(row)}: "{self.header(role)}" has no value.')
        return self[role]


def find_columns(table: Table, columns: Sequence[Column], chosen: Mapping[str, str] | None = None) -> dict[str, int]:
    """Each role's column: the `chosen` header, else a guess. Choosing "" leaves a role unfilled."""
    chosen = {column.role: chosen[column.role] for column in columns if chosen and column.role in chosen}
    keys = [name_key(header) for header in table.headers]
    found = {}
    for role, header in chosen.items():
        if header and name_key(header) not in keys:
            raise InputError(f'{table.name} has no column "{header}". Its headers are: {listing(table.headers, 12)}.')
        if header:
            found[role] = keys.index(name_key(header))
    # A column with values is a better guess than an empty one with a likelier header.
    for with_values in (True, False):
        free = [
            header if index not in found.values() and any(row[index] for row in table.rows) == with_values else ""
            for index, header in enumerate(table.headers)
        ]
        found.update(match_columns(free, [column for column in columns if column.role not in {*chosen, *found}]))
    return found


def read_fields(table: Table, columns: Sequence[Column], chosen: Mapping[str, str] | None = None) -> Fields:
    """Find the `columns` and read them, in our units."""
    indices = find_columns(table, columns, chosen)
    present = [column for column in columns if column.role in indices]
    marks = {c.role: decimal_marks(table.cells(indices[c.role])) for c in present if c.units is not None}
    values: dict[str, list[Any]] = {}
    stated, warnings = {}, []
    for column in present:
        index = indices[column.role]
        _refuse_twins(table, index)
        if column.units is not None:
            unit = table.unit(index)
            if unit_key(unit) in column.units:
                stated[column.role] = column.units[unit_key(unit)]
            elif unit_key(unit) and column.units and plain(table.headers[index]) not in column.synonyms.split():
                warnings.append(f'{table.name}: "{unit}" is no unit of {column.label}, so it was not converted.')
            factor = stated.get(column.role, 1.0)
            numbers = _numbers(table, index, marks[column.role], frozenset().union(*marks.values()))
            values[column.role] = [math.nan if number in NO_DATA else factor * number for number in numbers]
        elif column.kind == "date":
            values[column.role], doubts = read_dates(table, index)
            warnings.extend(doubts)
        else:
            values[column.role] = table.cells(index)
    return Fields(table, indices, values, stated, tuple(warnings))


def read_dates(table: Table, index: int, *, universal: bool = False) -> tuple[list[Any], tuple[str, ...]]:
    """A column of dates, with a warning where day and month cannot be told apart."""
    day_first = day_comes_first(table.cells(index))
    stated = plain(table.unit(index))
    if day_first is None and stated.startswith(("dd", "mm")):
        day_first = stated.startswith("dd")
    dates = _parse(table, index, lambda cell: parse_date(cell, day_first is not False, universal=universal), None)
    doubt = (
        f'{table.name}: day and month are ambiguous in "{table.headers[index]}", and the day was taken to come first. '
        "Write dates as YYYY-MM-DD to be sure."
    )
    return dates, (doubt,) if day_first is None else ()


def _refuse_twins(table: Table, index: int) -> None:
    for other, header in enumerate(table.headers):
        twin = other != index and name_key(header) == name_key(table.headers[index])
        if twin and any(row[other] and row[other] != row[index] for row in table.rows):
            raise InputError(f'{table.name} has two columns named "{header}". Rename or remove one.')


def _numbers(table: Table, index: int, in_column: frozenset[str], in_table: frozenset[str]) -> list[float]:
    """Read a column, settling a cell such as 1,234 by its neighbours, then by the delimiter."""

    def parse(cell: str) -> float:
        own = "," if "," in cell else "."
        marks = in_column or in_table
        if len(marks) == 1 and (in_column or own in marks or table.delimiter == ","):
            return parse_number(cell, next(iter(marks)))
        usual = not marks and (own == "." or table.delimiter == ";")
        return parse_number(cell, own if usual else None)

    return _parse(table, index, parse, math.nan)


def _parse(table: Table, index: int, parse: Callable[[str], Any], blank: Any) -> list[Any]:
    values = []
    for row, cell in enumerate(table.cells(index)):
        try:
            values.append(blank if is_blank(cell) else parse(cell))
        except ValueError as error:
            raise InputError(f'{table.place(row)}: "{listing([cell])}" in "{table.headers[index]}" {error}.') from None
    return values
