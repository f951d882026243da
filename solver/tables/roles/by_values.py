"""A table whose columns get their roles one by one, because the values of one bear on the role of the next."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ...account import Account, QuestionError, Use
from ...arrays import Floats
from ...errors import InputError
from ..cells import Table
from ..choices import Choices
from ..files.opening import read_table
from ..names import listing, name_key, plain, quoted
from ..numbers import decimal_marks, is_blank, is_number
from ..table_columns import Column, match_columns, split_header
from ..unit_names import is_unit, unit_key
from .column_values import Values, read_numbers
from .matching import find_columns, which_column
from .table_account import left_out, table_account

PART = "part"
"""The role of a column that tells several gauges or profiles apart. Its unit is the name of the one that is read."""
ASSUMED = " (assumed)"
"""Follows a unit in an account, where neither the table nor the user names it."""
_ROWS_SAMPLED = 2000
_DAY_AND_MONTH = re.compile(r"\d\d?\.\d\d?\.")


def open_table(path: str | os.PathLike[str], columns: Sequence[Column], choices: Choices) -> Table:
    """A first row with numbers and no known header, such as a date and its rain, is values under "1", "2" and so on."""
    table = read_table(path, columns, choices)
    numbers = tuple(str(number) for number in range(1, len(table.headers) + 1))
    known = match_columns(table.headers, columns) or any(
        header and not header.isdecimal() for header in choices.columns.values()
    )
    if known or table.headers == numbers or table.units or 2 * sum(map(is_number, table.headers)) < len(numbers) - 1:
        return table
    if not any(map(is_number, table.headers)):
        return table
    return replace(
        table,
        headers=numbers,
        rows=[table.headers, *table.rows],
        lines=[table.lines[0] - 1, *table.lines],
        origins=[*table.origins[:1], *table.origins],
        odd={row + 1: why for row, why in table.odd.items()},
    )


class Reading:
    """`table` is what is left of the `whole`. What is settled before a question stays in `uses`, for a preview."""

    def __init__(self, table: Table, choices: Choices, roles: Iterable[str]) -> None:
        if unknown := sorted({*choices.columns, *choices.units} - {*(roles := list(roles))}):
            raise QuestionError(f"{quoted(unknown)} is no role in this table. Its roles are: {listing(roles, 20)}.")
        self.whole = self.table = table
        self.choices, self.name = choices, table.name
        self._respell: Callable[[str], str] | None = None
        self.uses: dict[str, Use] = {}
        self.warnings = list(table.warnings)
        self._taken: dict[str, int] = {}
        self._values: dict[tuple[int, bool], Values] = {}
        self._chosen: dict[str, int] = {}
        self._filled = [i for i in range(len(table.headers)) if not all(is_blank(row[i]) for row in table.rows)]
        self.assume({}, {})

    def assume(self, columns: Mapping[str, str], units: Mapping[str, str]) -> None:
        """Settle columns and units as a user would, except where the user has."""
        choices = self.choices
        self.choices = replace(choices, columns={**columns, **choices.columns}, units={**units, **choices.units})
        self._chosen = find_columns(self.table, [Column(role, "") for role in self.choices.columns], self.choices)

    def respell(self, plainly: Callable[[str], str]) -> None:
        """From now on, have a figure of the reader's own kind turned into a plain number."""
        self._respell, self._values = plainly, {}

    def trial(self) -> Reading:
        """A copy, on which a column can be tried without a trace."""
        trial = copy(self)
        trial.uses, trial.warnings, trial._taken = dict(self.uses), [], dict(self._taken)
        return trial

    def is_chosen(self, role: str) -> bool:
        return role in self.choices.columns

    def unit(self, role: str) -> str:
        """The unit that the user named for a role, or ""."""
        return self.choices.units.get(role, "")

    def index(self, role: str) -> int | None:
        """The column that a role has been given, if any."""
        return self._taken.get(role)

    def free(self) -> list[int]:
        """The columns that hold values, and have no role yet."""
        taken = {*self._chosen.values(), *self._taken.values()}
        return [index for index in self._filled if index not in taken]

    def matches(self, column: Column) -> list[int]:
        """The chosen column, or else every free one whose header fits the role, the likeliest first."""
        if self.is_chosen(column.role):
            return [self._chosen[column.role]] if column.role in self._chosen else []
        free, found = self.free(), []
        headers = [header if index in free else "" for index, header in enumerate(self.table.headers)]
        while (index := match_columns(headers, [column]).get(column.role)) is not None:
            found.append(index)
            headers[index] = ""
        return found

    def take(self, column: Column) -> int | None:
        """Give a role its likeliest column."""
        found = self.matches(column)
        return self.use(column.role, found[0]) if found else None

    def use(self, role: str, index: int, unit: str = "") -> int:
        self._taken[role] = index
        self.uses[role] = Use(role, self.table.headers[index], unit)
        return index

    def release(self, role: str) -> None:
        self._taken.pop(role, None)
        self.uses.pop(role, None)

    def words(self, index: int) -> list[str]:
        """A header's words, as `plain` gives them. "HourlyRain_mm" has three."""
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-zA-Z]{3})(?=\d)", " ", self.table.headers[index][:100])
        return [word for word in map(plain, re.split(r"[\W_]+", spaced)) if word]

    def is_numeric(self, index: int, units: Mapping[str, float] | None = None) -> bool:
        """Whether half of what a column holds are numbers, which may be followed by one of some `units`."""
        written = [cell for cell in self._sample(index) if not is_blank(cell)]
        if 2 * sum(map(is_number, written)) >= len(written):
            return True
        return bool(units) and 2 * len(self.values(index, units).odd) <= len(written)

    def values(self, index: int, units: Mapping[str, float] | None = None) -> Values:
        """A column's numbers as they are written. Only where most cells name one of the `units` are they converted."""
        cells = [cell for cell in self._sample(index) if cell.strip("0.,") and not is_blank(cell)]
        units = units if 2 * sum(map(is_number, cells)) < len(cells) else None
        if (key := (index, bool(units))) not in self._values:
            sample = (cell for row in self.table.rows[:200] for cell in row if not _DAY_AND_MONTH.fullmatch(cell))
            # The header's unit is the caller's to apply.
            table = replace(self.table, units=(), headers=("",) * len(self.table.headers)) if units else self.table
            if self._respell:
                table = table.with_cells(index, map(self._respell, table.cells(index)))
            read = read_numbers(table, index, Column("number", "", units), marks=decimal_marks(sample))
            self._values[key] = read if units else replace(read, unit="")
        return self._values[key]

    def _sample(self, index: int) -> Iterable[str]:
        return map(self._respell or str, (row[index] for row in self.table.rows[:_ROWS_SAMPLED]))

    def numbers(self, index: int, units: Mapping[str, float] | None = None) -> Floats:
        """With NaN for whatever is no number."""
        return np.array(self.values(index, units).values, dtype=float)

    def is_unsure(self, index: int) -> bool:
        """Whether a column has a number such as 1,234, which is no fault of one row but can be read in two ways."""
        return any(is_number(self.table.rows[row][index]) for row in self.values(index).odd)

    def keep(self, rows: Iterable[int]) -> None:
        """Go on with these rows alone."""
        self.table, self._values = self.table.only(rows), {}

    def leave_out(self, odd: Mapping[int, str]) -> list[int]:
        """Go on without some rows, each given with what is wrong, unless they are too many. Gives those that stay."""
        kept = [row for row in range(len(self.table.rows)) if row not in odd]
        for row in odd:
            for index, (name, unit) in enumerate(map(split_header, self.table.rows[row])):
                other = is_unit(unit) and unit_key(unit) != unit_key(self.table.unit(index))
                if other and name == split_header(self.table.headers[index])[0]:
                    raise InputError(f"{self.table.place(row)}: a second header names another unit. Use one unit.")
        if odd:
            self.warnings.append(left_out(self.table, odd))
            self.keep(kept)
        return kept

    def unreadable(self, index: int, rows: Iterable[int], what: str) -> dict[int, str]:
        """Why these cells of a column gave no value, as `leave_out` takes it."""
        odd = {**self.values(index).odd, **self.table.odd} if self.is_numeric(index) else self.table.odd
        cells, named = self.table.cells(index), self.named(index)
        return {
            row: odd.get(row)
            or (f"{named} has no value" if is_blank(cells[row]) else f"{quoted([cells[row]])} in {named} is no {what}")
            for row in map(int, rows)
        }

    def keep_part(self, what: str) -> None:
        """Keep the rows of the gauge or profile that the user chose, if there is such a choice."""
        index, wanted = self._chosen.get(PART), name_key(self.unit(PART))
        if wanted and not self.is_chosen(PART):
            holders = (index for index in self.free() if wanted in map(name_key, set(self.table.cells(index))))
            if len(found := list(holders)) != 1:
                raise self.no_column(PART, f"has no single column that holds {quoted([self.unit(PART)])}", found)
            index = found[0]
        if index is not None:
            self.use(PART, index, self.unit(PART))
            rows = [row for row, cell in enumerate(self.table.cells(index)) if wanted and name_key(cell) == wanted]
            if not rows:
                raise self.which_part(index, what)
            self.keep(rows)

    def parts(self, index: int) -> list[list[int]]:
        """The rows of each value of a column."""
        groups: dict[str, list[int]] = {}
        for row, cell in enumerate(self.table.cells(index)):
            groups.setdefault(cell.casefold(), []).append(row)
        return list(groups.values())

    def which_part(self, index: int, what: str) -> QuestionError:
        self.use(PART, index)
        names = list(dict.fromkeys(filter(None, self.table.cells(index))))
        message = f"{self.name}: {self.named(index)} tells several {what} apart. Choose one as the part: "
        return QuestionError(f"{message}{quoted(names, 'or')}.", PART, names)

    def which_column(self, role: str, indices: Sequence[int]) -> QuestionError:
        self.release(role)
        return which_column(self.table, role, indices)

    def no_column(self, role: str, why: str, indices: Sequence[int] = ()) -> QuestionError:
        """Ask for a role's column, among some or else among all."""
        self.release(role)
        headers = [self.table.headers[index] for index in indices] or list(filter(None, self.table.headers))
        message = f'{self.name} {why}. Choose the column for "{role}": {quoted(headers, "or")}.'
        return QuestionError(message, role, headers)

    def which_unit(self, role: str, index: int, why: str, units: Sequence[str]) -> QuestionError:
        self.use(role, index)
        message = f'{self.name}: {self.named(index)} {why}. Choose the unit for "{role}": {quoted(units, "or", 12)}.'
        return QuestionError(message, role, units)

    def named(self, index: int) -> str:
        return quoted([self.table.headers[index]])

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.name}: {text}")

    def warn_of(self, rows: Iterable[int], text: str) -> None:
        """A warning that names some rows, if there are any."""
        if rows := sorted(rows):
            more = f" and {len(rows) - 3} more" * (len(rows) > 3)
            self.warnings.append(f"{self.name}, {', '.join(map(self.table.spot, rows[:3]))}{more}: {text}")

    def account(self, summary: str) -> Account:
        if PART in self.uses:
            summary += f' Only the rows of "{self.uses[PART].unit}" in "{self.uses[PART].column}".'
        return table_account(self.table, summary, self.uses.values(), self._taken.values())
