"""A gauge's running total as the rain of each row."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats

_JITTER = 1.0
"""The mm by which wind, warmth and evaporation lower a weighing gauge's reading."""
_SPIKE = 100.0
"""A total that is this many mm above the next, which carries on from the last, is a fault of the logger."""


def counted_rain(totals: Floats, start: float) -> tuple[Floats, list[int]]:
    """The rise at each reading, from `start`, and the readings that are out of line. A blank has NaN."""
    rain, falls, level = np.full(len(totals), np.nan), [], start
    known = np.flatnonzero(~np.isnan(totals))
    values = totals[known].tolist()
    greatest = np.diff(values).max(initial=0.0)
    for place, (row, total) in enumerate(zip(known.tolist(), values)):
        after = values[place + 1] if place + 1 < len(values) else np.nan
        dropout = total < level - _JITTER and level <= after < 2 * level
        if dropout or level - _JITTER <= after < total - _SPIKE:
            falls.append(row)
        elif total >= level:
            rain[row], level = total - level, total
        elif total >= level - _JITTER and total > level / 2:
            rain[row] = 0.0
            falls.append(row)
        else:
            # A counter that is set back holds the rain since then. A bucket that is only partly emptied does not.
            rain[row], level = (total if total <= 2 * greatest else 0.0), total
            falls.append(row)
    return rain, falls


def may_be_total(values: Floats, days: Floats) -> bool:
    """Whether readings in order look like a running total, which may be set back from one of the `days` to the next."""
    known = ~np.isnan(values)
    values, days = values[known], days[known]
    if len(values) < 4 or len(np.unique(values)) < 3:
        return False
    steps = np.diff(values)
    falls = steps < -np.minimum(_JITTER, 0.01 * values[:-1])
    rests = ((steps == 0) & (values[1:] > 0)).any()
    if not falls.any():
        return len(values) > 4 or bool(steps[-1] == 0)
    # Rain dies away by steps. A total climbs, drops at once, and climbs again.
    rises = steps > 0
    at_once = (values[1:] < values[:-1] / 2)[falls].all()
    if at_once and rises.sum() >= 7 * falls.sum() and rises[np.flatnonzero(falls)[-1] :].sum() > 1:
        return True
    # A day's total is set back at the same hour, with the reading at that hour on either side.
    apart = np.diff(days[1:][falls])
    daily = np.allclose(apart, apart.round(), atol=0.05) and (apart > 0.9).all() and np.diff(days).max() < 0.5
    at_midnight = (np.floor(days[1:]) > np.floor(days[:-1] - 1e-6))[falls].all()
    level = ((steps == 0) & (values[1:] > 0)).sum() >= max(2, (steps > 0).sum() / 2)
    return bool(daily and (steps > 0).sum() > 1 and ((at_midnight and rests) or (level and values.max() > 2)))
