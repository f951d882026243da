"""Which sheets of a workbook hold a table, and those that continue each other as one."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from ...account import QuestionError
from ..cells import Table
from ..choices import ALL_SHEETS
from ..dates import month_number
from ..names import name_key, plain, quoted
from ..table_columns import Column, match_columns

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?:\d\d){0,2}(?!\d)")


def pick_sheets(
    tables: Sequence[Table],
    hidden: Collection[str],
    columns: Sequence[Column],
    chosen: str,
    fits: Callable[[Table], bool] | None,
) -> Table:
    """The `chosen` sheet, the only one that fits, or those of several years as one. Otherwise the user is asked."""
    name, by_name = tables[0].name, {table.origins[0]: table for table in tables}
    if chosen and chosen != ALL_SHEETS:
        for sheet, table in by_name.items():
            if name_key(sheet) == name_key(chosen):
                return table
        message = f'{name} has no sheet "{chosen}" with a table. Choose {quoted(by_name, "or")}.'
        raise QuestionError(message, "sheet", list(by_name))
    shown = [table for sheet, table in by_name.items() if sheet not in hidden] or list(tables)
    fitting = [table for table in shown if fits and fits(table)] or _likeliest(shown, columns)
    names = [table.origins[0] for table in fitting]
    if len(fitting) > 1 and chosen != ALL_SHEETS and not are_periods(names):
        message = f'{name}: the table could be on the sheet {quoted(names, "or")}. Choose one, or "*" for all of them.'
        raise QuestionError(message, "sheet", names)
    return _joined(fitting, columns)


def are_periods(names: Collection[str]) -> bool:
    """Whether sheets' names differ only by a year or a month."""

    def rest(name: str) -> str | None:
        words = re.findall(r"[^\W\d_]+", name)
        kept = [plain(word) for word in words if not month_number(word, whole=True)]
        return " ".join(kept) if _YEAR.search(name) or len(kept) < len(words) else None

    def copy(name: str) -> bool:
        return bool(re.search(r"\(\d\)$", name))

    rests = set(map(rest, names))
    return len(rests) == 1 and None not in rests and not any(map(copy, names))


def _likeliest(tables: Sequence[Table], columns: Sequence[Column]) -> list[Table]:
    """Those that fill the most roles, or two thirds as many, which may be the same table with a column less."""
    counts = [len(match_columns(table.headers, columns)) for table in tables]
    return [
        table for table, count in zip(tables, counts) if count == max(counts) or count >= max(2, 2 * max(counts) / 3)
    ]


def _joined(tables: Sequence[Table], columns: Sequence[Column]) -> Table:
    """Columns are matched by their role or their header, so each sheet may have its own order."""
    if len(tables) == 1:
        return tables[0]
    found: dict[tuple[str, str, int], tuple[str, str, str]] = {}
    layouts = []
    for table in tables:
        roles = {index: role for role, index in match_columns(table.headers, columns).items()}
        layout: dict[tuple[str, str, int], int] = {}
        for index, header in enumerate(table.headers):
            kind = ("role", roles[index]) if index in roles else ("header", name_key(header))
            key = (*kind, sum(other[:2] == kind for other in layout))
            layout[key] = index
            unit = plain(table.unit(index))
            first = found.setdefault(key, (header, table.units[index] if table.units else "", unit))
            if first[2] != unit:
                raise _unlike(tables, f"{quoted([first[0], header])} in different units")
        layouts.append(layout)
    if len({frozenset(key for key in layout if key[0] == "role") for layout in layouts}) > 1:
        odd = [found[key][0] for key in found if key[0] == "role" and not all(key in layout for layout in layouts)]
        raise _unlike(tables, f"{quoted(odd)} on only some")
    rows = [
        [row[layout[key]] if key in layout else "" for key in found]
        for table, layout in zip(tables, layouts)
        for row in table.rows
    ]
    headers, units, _ = zip(*found.values())
    return replace(
        tables[0],
        headers=headers,
        units=units if any(units) else (),
        rows=rows,
        notes={sheet: own for table in tables for sheet, own in table.notes.items()},
        lines=[line for table in tables for line in table.lines],
        origins=[origin for table in tables for origin in table.origins],
    )


def _unlike(tables: Sequence[Table], what: str) -> QuestionError:
    names = [table.origins[0] for table in tables]
    message = f"{tables[0].name}: the sheets {quoted(names)} have {what}. Choose one sheet, or make them alike."
    return QuestionError(message, "sheet", names)
