"""One column of a table as numbers in our units, or as dates."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ...account import QuestionError
from ..cells import Table
from ..dates import day_comes_first, parse_date
from ..names import listing, plain
from ..numbers import NO_DATA, Figure, decimal_marks, is_blank, parse_number
from ..table_columns import Column, spelt_out
from ..unit_names import is_unit, unit_key

_WITH_UNIT = re.compile(r"([-+−]?[\d.,]*\d\.?) ?((?![eE][-+]?\d)[^\d\s.,+:-].{0,15})")
_FEET_AND_INCHES = re.compile(
    r"(\d+) ?(?:['′’]|ft\.?)[ -]*(\d\d?(?:\.\d+)?)(?:[ -](\d)/([1-9]\d?))? ?(?:[\"″”]|''|in\.?)?"
)
_DEGREES_AND_MINUTES = re.compile(
    r"(\d{1,3}) ?(?:[°º˚]|deg|d) ?([0-5]?\d(?:[.,]\d+)?) ?(?:['′’]|min|m)(?: ?([0-5]?\d(?:[.,]\d+)?) ?(?:[\"″”s]|''))?"
)
_INCHES = re.compile(r"(\d+(?:\.\d+)?) ?(?:[\"″”]|'')")


@dataclass(frozen=True, eq=False)
class Values:
    """A column. `odd` says of each cell that could not be read, and so is blank, why not.

    `factor` is that of the `unit` where the file or the user names one, and is None otherwise.
    """

    values: list[Any]
    odd: dict[int, str] = field(default_factory=dict)
    unit: str = ""
    factor: float | None = None
    warnings: tuple[str, ...] = ()


def read_numbers(
    table: Table, index: int, column: Column, chosen: str = "", assumed: str = "", marks: frozenset[str] = frozenset()
) -> Values:
    """The unit is the `chosen`, a cell's own, the header's, or else the `assumed`. `marks` are the table's decimals."""
    units, header = column.units or {}, table.headers[index]
    figures, own_units = zip(*(_split(cell, column) for cell in table.cells(index))) if table.rows else ((), ())
    in_cells = {units[unit_key(unit)]: unit for unit in set(own_units) if unit}
    unit, warnings = _named_unit(table, index, column, chosen)
    if not unit and len(in_cells) == 1:
        (unit,) = in_cells.values()
    factor = units.get(unit_key(unit)) if unit else None
    usual = factor or units.get(unit_key(assumed), 1.0)
    parse, (low, high) = _number_reader(table, figures, marks), column.possible

    def convert(row: int) -> float:
        number = parse(figures[row])
        if number in NO_DATA:
            return math.nan
        if number and not own_units[row] and factor is None and in_cells:
            raise ValueError("has no unit, among cells with several")
        number *= units[unit_key(own_units[row])] if own_units[row] else usual
        if not low <= number <= high:
            raise ValueError(f"is not a possible {column.label}")
        return number

    values, odd = _each(table, index, convert, math.nan)
    shown = unit or assumed or next(iter(column.offered), "")
    doubts = tuple(f'{table.name}: "{header}" {warning}' for warning in warnings)
    return Values(values, odd, shown, 1.0 if factor is None and in_cells else factor, doubts)


def read_days(table: Table, index: int, *, universal: bool = False) -> Values:
    """A column of dates, with a warning where day and month cannot be told apart."""
    cells = table.cells(index)
    day_first = day_comes_first(cells)
    stated = plain(table.unit(index))
    if day_first is None and stated.startswith(("dd", "mm")):
        day_first = stated.startswith("dd")
    dates, odd = _each(
        table, index, lambda row: parse_date(cells[row], day_first is not False, universal=universal), None
    )
    doubt = (
        f'{table.name}: day and month are ambiguous in "{table.headers[index]}", and the day was taken to come first. '
        "Write dates as YYYY-MM-DD to be sure."
    )
    return Values(dates, odd, warnings=(doubt,) if day_first is None else ())


def year_may_come_first(table: Table, index: int) -> bool:
    """Whether dates such as 24-01-28, in no stated order, lie in a year or two if so, and otherwise in many."""
    found = [re.match(r"(\d\d)\D\d\d?\D(\d\d)(?!\d)", cell) for cell in table.cells(index) if not is_blank(cell)]
    first, last = ([int(date[part]) for date in found if date] for part in (1, 2))
    if not found or not all(found) or plain(table.unit(index)).startswith(("dd", "mm")):
        return False
    return min(first) > 12 and max(first) - min(first) <= 1 and max(last) <= 31 and max(last) - min(last) > 5


def _named_unit(table: Table, index: int, column: Column, chosen: str) -> tuple[str, tuple[str, ...]]:
    unit, header = spelt_out(chosen) or table.unit(index), table.headers[index]
    if not column.units or unit_key(unit) in column.units:
        return unit, ()
    if not chosen and (not unit_key(unit) or plain(header) in column.synonyms.split()):
        return "", ()
    # The "d" of "gamma_d" is no unit, though it could be one.
    if chosen or (is_unit(unit) and not header.endswith(f"_{unit}")):
        offered = f": {', '.join(column.offered)}" if column.offered else ""
        raise QuestionError(
            f'{table.name}: "{listing([unit])}" is no unit of {column.label}. '
            f'Choose another column than "{listing([header])}", or its unit{offered}.',
            column.role,
            (header,),
        )
    return "", (f'names "{unit}", which is no unit of {column.label}, so it was not converted.',)


def _split(cell: str, column: Column) -> tuple[str, str]:
    """A cell's figure, and any unit of the column's kind that follows it, as in 2.5 m or 10' 6"."""
    units = column.units or {}
    if isinstance(cell, Figure) or len(cell) > 40 or cell.replace(".", "").isdecimal():
        return cell, ""
    if "ft" in units and (both := _FEET_AND_INCHES.fullmatch(cell)):
        inches = float(both[2]) + (int(both[3]) / int(both[4]) if both[3] else 0)
        return Figure(int(both[1]) + inches / 12), "ft"
    if "ft" in units and (alone := _INCHES.fullmatch(cell)):
        return Figure(float(alone[1]) / 12), "ft"
    if "deg" in units and (angle := _DEGREES_AND_MINUTES.fullmatch(cell)):
        parts = (float(part.replace(",", ".")) for part in angle.groups("0"))
        return Figure(sum(part / 60**place for place, part in enumerate(parts))), "°"
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], spelt_out(found[2])) if found and unit_key(spelt_out(found[2])) in units else (cell, "")


def _number_reader(table: Table, cells: Sequence[str], in_table: frozenset[str]) -> Callable[[str], float]:
    """Settles a cell such as 1,234 by its neighbours, then by the delimiter."""
    in_column = decimal_marks(cells)
    marks = in_column or in_table

    @cache
    def has_decimal_commas() -> bool:
        return decimal_marks(cell for row in table.rows[:200] for cell in row) == {","}

    def parse(cell: str) -> float:
        own = "," if "," in cell else "."
        if isinstance(cell, Figure):
            return parse_number(cell, ".")
        if len(marks) == 1 and (in_column or own in marks or table.delimiter == ","):
            return parse_number(cell, next(iter(marks)))
        usual = not marks and (own == "." or table.delimiter == ";" or has_decimal_commas())
        return parse_number(cell, own if usual else None)

    return parse


def _each(table: Table, index: int, read: Callable[[int], Any], blank: Any) -> tuple[list[Any], dict[int, str]]:
    values, odd = [], {}
    for row, cell in enumerate(table.cells(index)):
        try:
            values.append(blank if is_blank(cell) or row in table.odd else read(row))
        except ValueError as error:
            values.append(blank)
            odd[row] = f'"{listing([cell])}" in "{listing([table.headers[index]])}" {error}'
    return values, odd
