"""The points of a survey in order, and whether they make one line or several."""

from __future__ import annotations

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ..names import quoted
from ..roles.by_values import PART, Reading
from ..table_columns import Column

_LINE = Column(
    PART, "layer line lineid profile profileid section sectionid surface transect horizon series featureid xs survey"
)


def refuse_several(reading: Reading, points: Floats, offsets: Floats) -> None:
    """Two lines in one table, such as the ground and the rockhead, would make one profile of saw teeth."""
    if reading.is_chosen(PART) and PART not in reading.uses:
        return
    named = reading.matches(_LINE)
    for index in () if PART in reading.uses else dict.fromkeys((*named, *reading.free())):
        parts = reading.parts(index)
        if 1 < len(parts) <= len(points) / 2 + (index in named) and _are_lines(points, offsets, parts, index in named):
            raise reading.which_part(index, "profiles")
    if _runs_twice(points) or ("distance" in reading.uses and _doubles_back(points)):
        along = quoted(use.column for use in reading.uses.values() if use.role in ("distance", "x", "y"))
        raise QuestionError(
            f"{reading.name} goes back and forth in {along}, so it may hold several profiles, the lengths of legs, "
            "an overhang, or offsets to both sides. Give one profile, with distances from its start. "
            'If its rows are only out of order, choose none as the column for "part".',
            PART,
        )


def _are_lines(points: Floats, offsets: Floats, parts: list[list[int]], named: bool) -> bool:
    """Whether groups of rows are lines of their own, and not the points of one line that share a code."""
    lines = [in_order(points[rows]) for rows in parts if len(rows) > 1]
    in_blocks = all(rows[-1] - rows[0] == len(rows) - 1 for rows in parts)
    if (named or in_blocks) and np.abs(offsets).max() > (0.02 if named else 0.25) * np.ptp(points[:, 0]):
        return True
    if not _overlap(lines):
        return False
    if in_blocks or (named and not (np.diff(points[:, 0]) > 0).all()):
        return True
    upper, lower = sorted(lines, key=len)[-2:]
    within = upper[(upper[:, 0] >= lower[0, 0]) & (upper[:, 0] <= lower[-1, 0])]
    gaps = within[:, 1] - np.interp(within[:, 0], *lower.T)
    parted = len(gaps) > 2 and abs(np.sign(gaps).sum()) == len(gaps) and np.ptp(gaps) < 2 * np.abs(gaps).mean()
    return bool((named or (parted and len(lines) == 2)) and _are_teeth(points, lines))


def _runs_twice(points: Floats) -> bool:
    """Whether rows with no label hold two lines: one after the other, there and back, or at the same distances."""
    signs = np.sign(np.diff(points[:, 0]))
    runs = np.split(points, np.flatnonzero(signs == (-1 if signs.sum() >= 0 else 1)) + 1)
    if min(map(len, runs)) < 3:
        runs = np.split(points, np.flatnonzero(signs != signs[0])[:1] + 1)
        runs = runs if len(np.unique(np.sign(np.diff(runs[-1][:, 0])))) == 1 else [points]
    if min(map(len, runs)) > 2 and _overlap(runs) and _are_teeth(points, runs):
        return True
    levels = np.unique(points.round(6), axis=0)
    counts = np.unique(levels[:, 0], return_counts=True)[1]
    benches = ((signs >= 0).all() or (signs <= 0).all()) and _turns(points) <= 1
    return bool(len(counts) > 1 and (counts > 1).mean() > 0.8 and not benches)


def _doubles_back(points: Floats) -> bool:
    """Whether the rows follow the ground though their distances do not.

    Then many distances are equal, or they close in on 0 and leave it again, or sorting by them roughens the ground.
    """
    counts = np.unique(np.unique(points, axis=0)[:, 0], return_counts=True)[1]
    ordered, x, middle = in_order(points), points[:, 0], int(np.argmin(points[:, 0]))
    climbs = [np.abs(np.diff(line[:, 1])).sum() for line in (ordered, points)]
    roughened = _turns(ordered) > _turns(points) and climbs[0] > climbs[1] + 1e-9
    arms = x[middle::-1], x[middle:]
    folded = x[middle] == 0 and all(len(np.unique(arm)) > 2 and runs_one_way(arm) for arm in arms)
    return bool(roughened or folded or (counts.max() > 2 and 2 * counts.max() > len(points)))


def _overlap(lines: list[Floats]) -> bool:
    """Whether one of some lines lies mostly over or under another."""
    spans = sorted((line[:, 0].min(), line[:, 0].max()) for line in lines)
    return any(
        min(end, later) - start > min(end - first, later - start) / 2 > 0
        for (first, end), (start, later) in zip(spans, spans[1:])
    )


def _turns(points: Floats) -> int:
    rises = np.sign(np.diff(points[:, 1]))
    return int((np.diff(rises[rises != 0]) != 0).sum())


def _are_teeth(points: Floats, lines: list[Floats]) -> bool:
    """Whether the points as one line go up and down more than the `lines` that they are made of."""
    return _turns(in_order(points)) > sum(_turns(in_order(line)) for line in lines)


def runs_one_way(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def in_order(points: Floats) -> Floats:
    """Sort by distance. A vertical face keeps its surveyed order, or in shuffled rows starts nearest the last point."""
    steps = np.diff(points[:, 0])
    if (steps >= 0).all():
        return points
    if (steps <= 0).all():
        return points[::-1].copy()
    points = points[np.lexsort((points[:, 1], points[:, 0]))]
    _, starts, counts = np.unique(points[:, 0], return_index=True, return_counts=True)
    for start, stop in zip(starts[counts > 1], (starts + counts)[counts > 1]):
        before, after = points[max(start - 1, 0), 1], points[min(stop, len(points) - 1), 1]
        middle = points[start:stop, 1].mean()
        if (before if start else middle) > (after if stop < len(points) else middle):
            points[start:stop] = points[start:stop][::-1].copy()
    return points
