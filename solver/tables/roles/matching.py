"""Which column of a table fills each role: by the user's choice, then by its header, then by its values."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from ...account import QuestionError
from ..cells import Table
from ..choices import Choices, as_choices
from ..names import listing, name_key, quoted
from ..numbers import is_blank
from ..table_columns import Column, likeliest_headers
from .column_values import read_days, read_numbers

# Two columns in different units are the same if they differ by no more than rounding would make them.
_ROUNDING = 0.005


def find_columns(
    table: Table, columns: Sequence[Column], choices: Choices | Mapping[str, str] | None = None
) -> dict[str, int]:
    """Each role's column, or the first of those that could fill it. `settle_columns` asks instead."""
    return {role: indices[0] for role, indices in _candidates(table, columns, as_choices(choices)).items()}


def settle_columns(table: Table, columns: Sequence[Column], choices: Choices) -> dict[str, int]:
    """Each role's column. Raises `QuestionError` where neither the headers nor the values say which it is."""
    found = _candidates(table, columns, choices)
    taken = {indices[0] for indices in found.values()}
    for role, (first, *others) in found.items():
        if rivals := [index for index in others if index not in taken]:
            raise which_column(table, role, [first, *rivals])
    return {role: indices[0] for role, indices in found.items()}


def which_column(table: Table, role: str, indices: Sequence[int], what: str = "") -> QuestionError:
    """The question of which of these columns fills the `role`, which the user knows as `what`."""
    headers = [table.headers[index] for index in indices]
    if len(set(map(name_key, headers))) == 1:
        return QuestionError(f"{table.name} has two columns named {quoted(headers[:1])}. Rename or remove one.", role)
    what = what or role.replace("_", " ")
    return QuestionError(
        f'{table.name}: {quoted(headers, "or")} could be the {what}, and they differ. Choose the column for "{role}".',
        role,
        headers,
    )


def _candidates(table: Table, columns: Sequence[Column], choices: Choices) -> dict[str, list[int]]:
    keys = [name_key(header) for header in table.headers]
    found = {}
    for column in columns:
        if not (header := choices.columns.get(column.role)):
            continue
        if name_key(header) not in keys:
            raise QuestionError(
                f'{table.name} has no column "{header}". Its headers are: {listing(table.headers, 12)}.',
                column.role,
                table.headers,
            )
        twins = [index for index, key in enumerate(keys) if key == name_key(header)]
        found[column.role] = distinct_columns(table, column, twins)
    filled = [not all(is_blank(row[index]) for row in table.rows) for index in range(len(keys))]
    spelt = [spelling or header for header, spelling in zip_longest(table.headers, table.spellings)]
    # A column with values is a better guess than an empty one with a likelier header.
    for with_values in (True, False):
        for column in (column for column in columns if column.role not in {*choices.columns, *found}):
            taken = {indices[0] for indices in found.values()}
            free = [h if i not in taken and filled[i] == with_values else "" for i, h in enumerate(spelt)]
            if fitting := likeliest_headers(free, [column]).get(column.role):
                found[column.role] = distinct_columns(table, column, fitting)
    return found


def distinct_columns(table: Table, column: Column, indices: list[int]) -> list[int]:
    """Of columns with equally good headers, those whose values could fill the role and do not repeat another's."""
    if len(indices) == 1:
        return indices
    read = {index: _given(table, column, index) for index in indices}
    written = {index: sum(map(bool, table.cells(index))) for index in indices}
    readable = [index for index in indices if 2 * len(read[index]) > written[index]]
    # A column of few values among many words, such as "dry", may still be the one that is meant.
    kept = [index for index in indices if read[index]] if readable else []
    distinct: list[int] = []
    for index in sorted(kept, key=lambda index: -len(read[index])):
        if not any(_repeats(read[index], read[other], table.unit(index) != table.unit(other)) for other in distinct):
            distinct.append(index)
    return distinct or [index for index in indices if written[index]] or indices[:1]


def _given(table: Table, column: Column, index: int) -> dict[int, Any]:
    values: Sequence[Any] = table.cells(index)
    try:
        if column.units is not None:
            values = read_numbers(table, index, column).values
        elif column.kind == "date":
            values = read_days(table, index).values
    except QuestionError:
        return {}
    return {row: value for row, value in enumerate(values) if value not in (None, "") and value == value}


def _repeats(values: Mapping[int, Any], others: Mapping[int, Any], rounded: bool) -> bool:
    def same(value: Any, other: Any) -> bool:
        if rounded and isinstance(value, float) and other is not None:
            return math.isclose(value, other, abs_tol=_ROUNDING * min(largest, 10.0))
        return bool(value == other)

    largest = max((abs(value) for value in values.values() if isinstance(value, float)), default=0.0)
    return all(same(value, others.get(row)) for row, value in values.items())
