"""What a log with only one column of depths means: the top of each stratum or its base, and in which order."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence

import numpy as np

from ...account import QuestionError
from ...tables.cells import Table
from ...tables.names import name_key, plain
from ...tables.roles.by_header import Fields
from ...tables.roles.column_values import read_numbers
from ...tables.unit_names import unit_key
from ..holes.headers import LENGTHS, length, meaning

_END = re.compile(
    r"eo[bh](?:$|\d|at)|td$|end(?:$|\d|of|teufe)|(?:base|bottom)of(?:bore)?(?:hole|boring)|(?:total|final)depth"
    r"|(?:(?:bore)?hole|boring)?(?:terminated|completed?(?:$|at))"
)
_TOP = re.compile(r"top|from|upper|start|oberkante|techo|toit")
_LEVEL = re.compile(r"level|elev|^rl|rl$|cota|kote")
_ROUNDING = 0.06
"""Metres. Levels may be written to the decimetre."""


def are_tops(fields: Fields, holes: Sequence[list[int]], passed: Collection[str]) -> bool:
    """Of the column that was read as "base". No stratum ends at the collar, and none begins at the end of the hole."""
    depths, header = fields["base"], fields.header("base")
    strata = [name_key(name) for name in fields["stratum"]]
    ends = [bool(_END.match(plain(cell))) for cell in fields.table.cells(fields.indices["stratum"])]
    known = ([row for row in own if not math.isnan(depths[row])] for own in holes)
    logs = [sorted(own, key=lambda row: (depths[row], ends[row])) for own in known if own]
    question = QuestionError(
        f'{fields.table.name}: "{header}" could hold the top of each stratum or its base. Choose it as one.',
        "top",
        (header,),
    )
    from_zero = [log for log in logs if depths[log[0]] == 0 and strata[log[0]]]
    if _follow_top_levels(fields, logs):
        # Strata of one thickness have their bases in step with their tops.
        if all(np.allclose(np.diff([depths[row] for row in log]), depths[log[0]], atol=_ROUNDING) for log in logs):
            raise question
        return True
    # An end at the depth of the last stratum is where that stratum has its base, or where the drill met it.
    closed = [log for log in logs if len(log) > 1 and strata[log[0]] and (ends[log[-1]] or not strata[log[-1]])]
    ended = [log for log in closed if depths[log[-1]] > depths[log[-2]]]
    all_ended = len(closed) == len(logs) and bool(ended)
    if not (from_zero or all_ended):
        unused = all(len(log) > 1 and strata[log[-1]] in passed and not ends[log[-1]] for log in logs)
        if logs and (unused or len(closed) == len(logs) or any(ends[log[-1]] for log in ended)):
            raise question
        return False
    # The first stratum may be written twice, at the collar and at its base.
    doubled = all(
        len(log) > 2
        and strata[log[0]] == strata[log[1]]
        and len({(depths[row], strata[row]) for row in log[1:]}) == len({strata[row] for row in log})
        for log in logs
    )
    if doubled or (3 * len(from_zero) < 2 * len(logs) and not all_ended):
        raise question
    return True


def by_levels(fields: Fields, holes: Sequence[list[int]]) -> tuple[int, list[list[int]]] | None:
    """A column of levels whose steps are the thicknesses, and each hole's rows from its highest level down."""
    thickness = np.array(fields["thickness"])
    for index in _level_columns(fields.table):
        levels = np.array(read_numbers(fields.table, index, length("top"), assumed=fields.units["thickness"]).values)
        whole = [own for own in holes if len(own) > 1 and np.isfinite(levels[own] + thickness[own]).all()]
        logs = {own[0]: sorted(own, key=(-levels).__getitem__) for own in whole}
        for part in (slice(1, None), slice(-1)):  # The levels of bases, and of tops.
            steps = ((-np.diff(levels[log]), thickness[log][part]) for log in logs.values())
            if logs and all(np.allclose(*pair, 0, 2 * _ROUNDING) for pair in steps):
                # A hole that lacks a level is listed as the others are.
                way = -1 if all(logs[own[0]] == own[::-1] for own in whole) else 1
                return index, [logs.get(own[0], own[::way]) for own in holes]
    return None


def _level_columns(table: Table) -> list[int]:
    """Those whose headers name a level, in a unit of length or in none."""
    meanings = ((index, meaning(table, index)) for index in range(len(table.headers)))
    return [
        index
        for index, one in meanings
        if (one.datum == "level" or _LEVEL.search(one.name)) and unit_key(one.unit) in ("", *LENGTHS)
    ]


def _follow_top_levels(fields: Fields, logs: Sequence[list[int]]) -> bool:
    """Whether a column gives the level of each top, and that level and the depth add up to one collar in each hole."""
    table, depths = fields.table, np.array(fields["base"])
    for index in (index for index in _level_columns(table) if _TOP.search(meaning(table, index).name)):
        collars = depths + read_numbers(table, index, length("top"), assumed=fields.units["base"]).values
        sums = [collars[log][np.isfinite(collars[log])] for log in logs]
        steady = [np.ptp(own) <= 2 * _ROUNDING for own in sums if len(own) > 1]
        if 3 * sum(steady) > 2 * len(steady):
            return True
    return False
