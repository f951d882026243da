"""A table's columns by role, as numbers, dates or names, with an account of how they were read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...account import Account, QuestionError, Use
from ...errors import InputError
from ..cells import Table
from ..choices import Choices, as_choices
from ..names import listing
from ..numbers import decimal_marks
from ..table_columns import Column
from .column_values import Values, read_days, read_numbers
from .matching import find_columns, settle_columns
from .table_account import left_out, table_account

__all__ = ["Fields", "Table", "find_columns", "read_dates", "read_fields"]


@dataclass(frozen=True, eq=False)
class Fields:
    """The columns of a table by role. A blank is NaN, None or "" in a column of numbers, dates or text.

    `indices` says where each was found, and `units` in which unit it was read. `stated` holds the factor of each unit
    that the file or the user named. `odd` says what is wrong with each row that a lenient reading could not read.
    """

    table: Table
    indices: Mapping[str, int]
    values: Mapping[str, list[Any]]
    stated: Mapping[str, float]
    warnings: tuple[str, ...]
    units: Mapping[str, str] = field(default_factory=dict)
    odd: Mapping[int, str] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.values

    def __getitem__(self, role: str) -> list[Any]:
        if role not in self.values:
            raise QuestionError(
                f"{self.table.name} has no column for {role.replace('_', ' ')}. "
                f"Its headers are: {listing(self.table.headers, 12)}.",
                role,
                self.table.headers,
            )
        return self.values[role]

    def header(self, role: str) -> str:
        return self.table.headers[self.indices[role]]

    def blanks(self, *roles: str) -> dict[int, str]:
        """The rows that lack a value for any of these roles, as `leave_out` takes them."""
        return {
            row: f'"{self.header(role)}" has no value'
            for role in reversed(roles)
            for row, value in enumerate(self[role])
            if value is None or value == "" or value != value
        }

    def filled(self, role: str) -> list[Any]:
        """A column that may have no blanks."""
        for row, why in self.blanks(role).items():
            raise InputError(f"{self.table.place(row)}: {self.odd.get(row, why)}.")
        return self[role]

    def leave_out(self, more: Mapping[int, str] | None = None) -> Fields:
        """Without the odd rows and any `more`, each given with what is wrong. A warning names them.

        Raises `InputError` where they are so many that a column or its unit must be wrong.
        """
        odd, table = {**(more or {}), **self.odd}, self.table
        if not odd:
            return self
        warning = left_out(table, odd)
        kept = [row for row in range(len(table.rows)) if row not in odd]
        values = {role: [column[row] for row in kept] for role, column in self.values.items()}
        return replace(self, table=table.only(kept), values=values, odd={}, warnings=(*self.warnings, warning))

    def account(self, summary: str) -> Account:
        """The reader's `summary`, with the columns, units, sheets and encoding that it came from."""
        uses = (Use(role, self.header(role), self.units.get(role, "")) for role in self.values)
        return table_account(self.table, summary, uses, self.indices.values())


def read_fields(
    table: Table,
    columns: Sequence[Column],
    choices: Choices | Mapping[str, str] | None = None,
    *,
    assumed: Mapping[str, str] | None = None,
    lenient: bool = False,
) -> Fields:
    """Find the `columns` and read them, in our units. `assumed` gives a role's unit where none is named.

    A cell that cannot be read refuses the table. If `lenient`, it is a blank and its row is in `odd`, for `leave_out`.
    """
    choices = as_choices(choices)
    indices = settle_columns(table, columns, choices)
    present = [column for column in columns if column.role in indices]
    marks = frozenset().union(*(decimal_marks(table.cells(indices[c.role])) for c in present if c.units is not None))
    read: dict[str, Values] = {}
    for column in present:
        role, index = column.role, indices[column.role]
        if column.units is not None:
            units = choices.units.get(role, ""), (assumed or {}).get(role, "")
            read[role] = read_numbers(table, index, column, *units, marks)
        else:
            read[role] = read_days(table, index) if column.kind == "date" else Values(table.cells(index))
    odd = {row: why for one in reversed(read.values()) for row, why in one.odd.items()}
    odd.update(table.odd)
    if not lenient:
        _refuse(table, odd)
    return Fields(
        table,
        indices,
        {role: one.values for role, one in read.items()},
        {role: one.factor for role, one in read.items() if one.factor is not None},
        (*table.warnings, *(warning for one in read.values() for warning in one.warnings)),
        {role: one.unit for role, one in read.items() if one.unit},
        odd,
    )


def read_dates(table: Table, index: int, *, universal: bool = False) -> tuple[list[Any], tuple[str, ...]]:
    """A column of dates that must all be readable, with a warning where day and month cannot be told apart."""
    days = read_days(table, index, universal=universal)
    _refuse(table, {**days.odd, **table.odd})
    return days.values, days.warnings


def _refuse(table: Table, odd: Mapping[int, str]) -> None:
    if odd:
        raise InputError(f"{table.place(min(odd))}: {odd[min(odd)]}.")
