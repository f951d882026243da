"""The water strikes of an AGS file: WSTG with WSTD, or AGS3's WSTK."""

from __future__ import annotations

import math

from ...account import Account, Use
from ...tables.names import name_key
from ...tables.numbers import is_blank
from ...tables.roles.by_header import Table, find_columns
from ...tables.table_columns import Column
from ..holes.account_words import counted
from ..holes.headers import length
from .ags_headings import DATE, HOLE, REMARK, lenient, wet_range
from .monitoring import (
    FLOWING,
    MOST_ARTESIAN,
    Reading,
)
from .water_words import without_words

_STRIKE = length("strike", "wstgdpth wstkdep", (-MOST_ARTESIAN, 990))
_RISE = length("rise", "wstdpost wstkpost", (-MOST_ARTESIAN, 990))


def struck_water(
    table: Table, later: Table, monitored: set[str]
) -> tuple[dict[str, list[Reading]], Account, list[str]]:
    """Each strike in a hole that is not `monitored`, at the level to which it rose where that was watched."""
    risen: dict[tuple[str, float], float] = {}
    after = lenient(_in_figures(later, _RISE), HOLE, _STRIKE, _RISE)
    for name, depth, rise in zip(after["hole"], after["strike"], after["rise"]):
        if rise < risen.get((name, depth), depth):
            risen[name, depth] = rise
    fields = lenient(_in_figures(table, _STRIKE), HOLE, _STRIKE)
    days = lenient(table, DATE)
    strikes = {
        (name, depth, date): None
        for name, depth, date in zip(fields["hole"], fields["strike"], days["date"])
        if not math.isnan(depth) and name_key(name) not in monitored
    }
    readings: dict[str, list[Reading]] = {}
    for name, depth, date in strikes:
        readings.setdefault(name_key(name), []).append(Reading(date, risen.get((name, depth), depth)))
    rose = sum((name, depth) in risen for name, depth, _ in strikes)
    summary = (
        f"{counted(len(strikes), 'water strike')} in {counted(len(readings), 'hole')} with no monitoring"
        f"{f', {rose} at the level to which the water rose' * bool(rose)}{wet_range(readings)}."
    )
    uses = [
        Use("depth", one.header(role), one.units[role])
        for one, role in ((fields, "strike"), (after, "rise"))
        if role in one.indices
    ]
    warnings = [*fields.leave_out().warnings, *days.warnings]
    return readings, Account(table.name, summary, tuple(uses)), warnings


def _in_figures(table: Table, column: Column) -> Table:
    """Without words such as "dry", nor the depth of 0 that some files give a hole that met no water."""
    found = find_columns(table, [column, REMARK])
    if column.role not in found:
        return table
    index = found.pop(column.role)
    figures, states = without_words(table, index, "depth", found.values(), plus=True)
    # A remark of "flowing" beside no depth may be about the water's entry.
    cells = zip(table.cells(index), figures.cells(index), states)
    return table.with_cells(
        index, ("0" if state == FLOWING and not is_blank(was) else cell for was, cell, state in cells)
    )
