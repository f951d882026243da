"""Each hole's log, from a table of intervals."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from ...account import Account
from ...tables.cells import Table
from ...tables.choices import Choices
from ...tables.names import listing, name_key, plain
from ...tables.numbers import is_blank
from ...tables.roles.by_header import Fields
from ..holes.account_words import counted, source_of, span
from ..holes.collars import Collars, ask_for_unit, odd_holes, row_names
from .log_columns import DEPTH_ROLES, as_meant, depth_fields, in_order, interval_table

_NO_STRATUM = re.compile(
    "eoh|td|end(?:of(?:bore)?(?:hole|boring|log))?|(?:base|bottom)of(?:bore)?hole|gl|groundlevel|surface"
)
# Logs are written to the centimetre. A slip of the pen leaves a greater overlap, but no greater than this.
_ROUNDING, _SLIP = 0.011, 0.25


@dataclass(frozen=True)
class Interval:
    """A stretch of a log, between depths in metres."""

    top: float
    base: float
    stratum: str


@dataclass(frozen=True, eq=False)
class Logs:
    """Each hole's intervals from the top down, by its name as it is written."""

    by_name: Mapping[str, tuple[Interval, ...]]
    fields: Fields
    warnings: tuple[str, ...]

    def account(self, names: Collection[str]) -> Account:
        """Of the logs that were used, whose `names` are keys."""
        fields = self.fields
        used = [log for name, log in self.by_name.items() if name_key(name) in names]
        words = {"top": "Tops", "base": "Bases", "thickness": "Thicknesses"}
        depths = " ".join(f"{words[role]} from {source_of(fields, role)}." for role in DEPTH_ROLES if role in fields)
        strata = {name_key(interval.stratum) for log in used for interval in log} - {""}
        return fields.account(
            f"{counted(sum(map(len, used)), 'interval')} in {counted(len(used), 'hole')}, ending at a depth of "
            f"{span([log[-1].base for log in used])}. {depths} {counted(len(strata), 'name')} of strata from "
            f'"{fields.header("stratum")}".'
        )


class _OddLogError(Exception):
    """Its arguments are a row, and what is wrong there."""


def read_logs(table: Table, choices: Choices, collars: Collars, unit: str, named: Mapping[str, str]) -> Logs:
    """`named` has the material of each stratum that the user has mapped. Those count even if they look like blanks."""
    fields = depth_fields(interval_table(table), choices, unit)
    for role in (role for role in DEPTH_ROLES if role in fields):
        ask_for_unit(fields, role, collars)
    names = row_names(fields, "interval_hole", collars)
    strata = [
        "" if (is_blank(cell) or _NO_STRATUM.fullmatch(plain(cell))) and name_key(cell) not in named else cell
        for cell in fields["stratum"]
    ]
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name_key(name), []).append(row)
    nameless = dict.fromkeys(rows.pop("", ()), "the hole has no name")
    warnings = replace(fields, odd={}).leave_out(nameless).warnings
    passed = {name for name, material in named.items() if not material}
    fields = replace(fields, values={**fields.values, "stratum": strata})
    fields = as_meant(fields, list(rows.values()), choices, passed)
    fields, holes = in_order(fields, list(rows.values()))
    logs, odd, trimmed = {}, {}, []
    for own in holes:
        try:
            logs[names[own[0]]], overlaps = _log(fields, own)
            trimmed += [f"{names[own[0]]} at {depth:g} m" for depth in overlaps]
        except _OddLogError as error:
            odd[names[own[0]]] = f"{table.spot(error.args[0])}: {error.args[1]}"
    warnings += odd_holes(table, odd, len(rows))
    if trimmed:
        warnings += (f"{table.name}: intervals overlap a little, and the upper one was kept: {listing(trimmed)}.",)
    return Logs({name: log for name, log in logs.items() if log}, fields, warnings)


def _spans(fields: Fields, rows: list[int]) -> list[tuple[float, float, int]]:
    """Each row's top and base from the top down, taking what its columns lack from its neighbours."""
    tops, bases, thick = ([fields[role][row] for row in rows] if role in fields else None for role in DEPTH_ROLES)
    if tops is None and bases is None:
        bases = list(accumulate(thick or ()))
    elif bases is None and tops and thick:
        bases = [top + thickness for top, thickness in zip(tops, thick)]
    first, second = tops or bases or [], (tops and bases) or [0.0] * len(rows)
    for depth, row in zip(first, rows):
        if math.isnan(depth) and (tops or row != rows[-1]):
            raise _OddLogError(row, "a depth is missing")
    order = sorted(range(len(rows)), key=lambda at: [math.inf if x != x else x for x in (first[at], second[at])])
    spans: list[tuple[float, float, int]] = []
    for at, below in zip(order, [*order[1:], order[-1]]):
        top = tops[at] if tops else spans[-1][1] if spans else 0.0
        base = bases[at] if bases else math.nan
        spans.append((top, base if not math.isnan(base) else tops[below] if tops else top, rows[at]))
    return spans


def _log(fields: Fields, rows: list[int]) -> tuple[tuple[Interval, ...], list[float]]:
    """One hole's intervals, and the depths of small overlaps. An odd row spoils the contacts of its whole hole."""
    for row in (row for row in rows if row in fields.odd):
        raise _OddLogError(row, fields.odd[row])
    given = [fields[role] for role in DEPTH_ROLES if role in fields]
    rows = [row for row in rows if fields["stratum"][row] or not all(math.isnan(depths[row]) for depths in given)]
    intervals: list[Interval] = []
    overlaps = []
    for top, base, row in _spans(fields, rows) if rows else ():
        stratum, above = fields["stratum"][row], intervals[-1].base if intervals else 0.0
        if not 0 <= top <= base:
            raise _OddLogError(row, f"{top:g} to {base:g} m is no interval. Give depths below the collar, not levels")
        if top < above - _ROUNDING:
            same = name_key(stratum) == name_key(intervals[-1].stratum)
            if base <= above and (same or not stratum or top == base):
                continue
            if not same and (above - top > _SLIP or base <= above):
                raise _OddLogError(row, f"the interval from {top:g} m overlaps another, which ends at {above:g} m")
            overlaps += [] if same else [above]
            top = above
        if Interval(top, base, stratum) not in intervals[-1:] and (stratum or base > top):
            intervals.append(Interval(top, base, stratum))
    return tuple(intervals), overlaps
