"""The period that each row of a rain table stands for, through gaps, repeats and changes of the clock."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from ...account import QuestionError, Use
from ...arrays import Floats
from ...errors import InputError
from ..amounts import convert, split_amount
from ..names import quoted
from ..roles.by_values import PART, Reading
from ..table_columns import Column
from .clock import EPOCH
from .times import Times

STEP = "step"
"""The role whose unit says how long a row lasts where the times are uneven."""
WHOLE_GAP = "since the last row"
STEPS = ("1 min", "5 min", "10 min", "15 min", "30 min", "1 h", "3 h", "6 h", "1 day", WHOLE_GAP)
_GAUGE = Column(
    PART, "station stationid stationname gauge gaugeid gage site siteid location sensor stationsid estacion"
)
_SECOND = 1 / 3600
_LARGEST_TIP = 1.0
# The Sundays on which Europe, North America, Australia and New Zealand put their clocks forward: month, first, last.
_SPRINGS = ((3, 8, 14), (3, 25, 31), (4, 1, 7), (9, 24, 30), (10, 1, 7))
_AUTUMNS = (3, 4, 9, 10, 11)


@dataclass(frozen=True, eq=False)
class Periods:
    """The table's `rows` in time order, with the hours that each lasts and the dry hours before it.

    `start` is by the table's clock. In a log of tips, `counts` holds how many rows had each one's time.
    """

    rows: np.ndarray
    hours: Floats
    pauses: Floats
    start: float = 0.0
    counts: Floats | float = 1.0


def find_periods(reading: Reading, times: Times, rain: Floats, kind: str) -> Periods:
    """`rain` is each row's own figure, whose `kind` is "depth", "intensity" or "total"."""
    _refuse_gauges(reading, times)
    if times.lengths is not None:
        return _spans(reading, times, times.lengths, rain)
    wet = rain[rain > 0]
    tips = kind == "depth" and times.kind != "elapsed" and wet.size > 5 and wet.min() == wet.max() <= _LARGEST_TIP
    stamps = _mended(reading, times, rain)
    rows, counts = _distinct(reading, stamps, rain, tips and len(wet) == len(rain))
    stamps, rain = stamps[rows], rain[rows]
    steps = np.diff(stamps).round(8)
    elapsed = times.kind == "elapsed"
    from_zero = elapsed and stamps[0] == 0 and rain[0] > 0 and kind != "total"
    are_starts = times.marks == "start" or (from_zero and not times.marks)
    counted = elapsed and stamps[0] > 0 and not are_starts
    if not steps.size and not counted and not _chosen_step(reading):
        raise _which_step(reading, "has a single time, which gives no duration")
    own = _own_hours(reading, steps, rain[:-1] if are_starts else rain[1:], rain, elapsed, kind, tips)
    if not np.allclose(own, own[:1], rtol=0.05):
        edge = "start" if are_starts else "end"
        reading.warnings.append(f"{reading.name} has uneven times. Each was taken as the {edge} of its row's period.")
    pauses = (steps - own).round(8)
    if pauses.any():
        longest = int(np.argmax(pauses))
        reading.warn(
            f"no row covers {pauses.sum():.4g} h, which were taken as dry. "
            f"The longest gap is {pauses[longest]:.4g} h, before {reading.table.spot(rows[longest + 1])}."
        )
    lone = _chosen_step(reading) or (own[-1 if are_starts else 0] if own.size else stamps[0])
    if counted and not _chosen_step(reading) and stamps[0] <= own.max(initial=0.0):
        lone = stamps[0]
    hours = np.append(own, lone) if are_starts else np.append(lone, own)
    return Periods(rows, hours, np.append(0.0, pauses), stamps[0] - (0 if are_starts else lone), counts)


def _refuse_gauges(reading: Reading, times: Times) -> None:
    if reading.is_chosen(PART) or PART in reading.uses:
        return
    named = reading.matches(_GAUGE)
    repeats = bool(times.kind) and len(np.unique(times.stamps)) < 0.75 * len(times.stamps)
    for index in [*named, *(reading.free() if repeats else ())]:
        parts = [part for part in reading.parts(index) if reading.table.rows[part[0]][index]]
        if 1 < len(parts) <= max(2, len(times.stamps) / 2):
            apart = all(len(np.unique(times.stamps[part])) == len(part) > 1 for part in parts)
            if index in named or (apart and not reading.is_numeric(index)):
                raise reading.which_part(index, "gauges")


def _spans(reading: Reading, times: Times, lengths: Floats, rain: Floats) -> Periods:
    """Rows that give their own length. Without a clock that they fit, they follow each other."""
    rows = np.argsort(times.stamps, kind="stable")
    if times.marks == "start":
        keys = np.column_stack((times.stamps, lengths, rain))[rows]
        repeats = np.append(False, (keys[1:] == keys[:-1]).all(axis=1))
        reading.warn_of(rows[repeats], "a row that repeats another was left out.")
        rows = rows[~repeats]
    stamps, hours = times.stamps[rows], lengths[rows]
    ways = {"start": stamps, "end": stamps - hours}
    starts = [ways[times.marks]] if times.marks else list(ways.values())[::-1] if times.kind else []
    fits = [(np.append(0.0, np.diff(start) - hours[:-1]).round(6), start[0]) for start in starts]
    if times.marks != "start":
        # Rounding in either column is no gap.
        fits = [(np.where(np.abs(pauses) < 0.06 * hours, 0.0, pauses), start) for pauses, start in fits]
        fits = sorted((fit for fit in fits if (fit[0] >= 0).all()), key=lambda fit: bool(fit[0].any()))
    pauses, start = fits[0] if fits else (np.zeros_like(hours), np.nan)
    for row in rows[(hours < 1e-6) | (pauses < 0)]:
        raise InputError(f"{reading.table.place(row)}: the period has no length, or overlaps another.")
    if not fits and times.kind not in ("", "elapsed") and len(np.unique(stamps)) == len(stamps):
        raise reading.no_column(
            "duration", "has durations that overlap, by its times. If they are not needed, choose none"
        )
    return Periods(rows, hours, pauses, start)


def _mended(reading: Reading, times: Times, rain: Floats) -> Floats:
    """The stamps on a clock that runs evenly: through summer time, and a midnight that has the date before it."""
    if times.kind not in ("date", "undated") or len(times.stamps) < 3:
        return times.stamps
    rows = np.arange(len(times.stamps))[:: -1 if np.median(np.diff(times.stamps)) < 0 else 1]
    stamps = times.stamps[rows]
    steps = np.diff(stamps)
    usual = _commonest(np.diff(np.unique(stamps)))
    early = np.append(False, np.abs(steps + 24 - usual) < _SECOND) & (stamps % 24 == 0) & (usual < 12)
    if (np.diff(stamps + 24 * early) >= 0).all():
        stamps = stamps + 24 * early
    # A slip in one date takes its row far from the place that its neighbours leave for it.
    slips = (np.abs(stamps[2:] - stamps[:-2] - 2 * usual) < _SECOND) & (np.abs(np.diff(stamps)[1:]) > 20 * 24 + usual)
    if slips.sum() == 1 and (np.diff(stamps) < 0).sum() == 1:
        place = int(np.argmax(slips)) + 1
        stamps[place] = stamps[place - 1] + usual
        reading.warn_of([rows[place]], "the date is far from those above and below, so it was taken to lie between.")
    steps, shifts = np.diff(stamps), np.zeros(len(stamps))
    changes = np.flatnonzero(np.abs(np.abs(steps - usual) - 1) < _SECOND) if times.kind == "date" and usual <= 1 else ()
    for step in changes if (steps < 0).sum() <= len(changes) else ():
        date, back = EPOCH + timedelta(hours=stamps[step]), steps[step] < usual
        spring = any(date.month == month and first <= date.day <= last for month, first, last in _SPRINGS)
        differs = steps[step] < 0 or rain[rows[step]] != rain[rows[step + 1]]
        sunday = date.weekday() == 6
        if date.hour <= 3 and (date.month in _AUTUMNS and (sunday or differs) if back else spring and sunday):
            shifts[step + 1] = 1 if back else -1
            reading.warn_of([rows[step + 1]], f"the clock was taken to go {'back' if back else 'forward'} an hour.")
    return (stamps + np.cumsum(shifts))[np.argsort(rows)]


def _distinct(reading: Reading, stamps: Floats, rain: Floats, tips: bool) -> tuple[np.ndarray, Floats]:
    """One row for each time, in order. Of two that differ, the wetter stays."""
    order = np.lexsort((-np.nan_to_num(rain, nan=-1.0), stamps.round(6)))
    _, firsts, counts = np.unique(stamps.round(6)[order], return_index=True, return_counts=True)
    if tips and len(firsts) > 1:
        return order[firsts], counts.astype(float)
    twins = firsts[counts > 1]
    differing = (rain[order[twins + 1]] < rain[order[twins]]).sum()
    if counts.max() > 2 or differing > max(1, 0.02 * len(firsts)) or (twins.size and len(firsts) < 3):
        spots = " and ".join(reading.table.spot(row) for row in np.sort(order[twins[0] : twins[0] + 2]))
        why = f"has the same time in several rows, such as {spots}. A column may hold more of the time, or a gauge"
        raise reading.no_column("date" if "time" in reading.uses and "date" not in reading.uses else "time", why)
    reading.warn_of(order[twins + 1], "a row that repeats another's time was left out.")
    return order[firsts], np.ones(len(firsts))


def _own_hours(
    reading: Reading, steps: Floats, fallen: Floats, rain: Floats, elapsed: bool, kind: str, tips: bool
) -> Floats:
    """How much of each step its row's rain has `fallen` in. The rest is a gap: a gauge may log only while it rains."""
    if chosen := _chosen_step(reading):
        return np.where(steps < 1.05 * chosen, steps, chosen)
    if reading.unit(STEP) or not steps.size:
        return steps
    has_dry_rows = bool((rain == 0).any())
    if steps.size == 1 and not elapsed and steps[0] > 24 and steps[0] % 24 and kind != "total":
        raise _which_step(reading, "has two times that are far apart")
    usual = _commonest(steps) if has_dry_rows or kind == "total" else steps.min()
    long = steps > 1.5 * usual
    if not long.any() or usual >= 27 * 24:
        return steps
    common = int((np.abs(steps - usual) < 0.05 * usual).sum())
    on_grid = np.allclose(steps[long] / usual, (steps[long] / usual).round(), atol=0.05)
    if has_dry_rows:
        # Three steps alike are the gauge's interval at that time.
        alike = np.append(np.abs(np.diff(steps)) < 0.05 * steps[1:], False)
        runs = np.convolve(alike & np.roll(alike, -1), np.ones(3))[: len(steps)] > 0
        long &= ~runs
    regular = on_grid and common >= 2 and 2 * common >= len(steps)
    if kind == "total":
        rises = np.diff(np.fmax.accumulate(rain))
        if regular and not elapsed and (rises[long & (steps >= 6 * usual)] > max(2.0, 0.1 * np.nansum(rises))).any():
            raise _which_step(reading, "has a long gap in which the total rises", usual)
        return steps
    if tips and not (regular and usual >= 5 / 60):
        return steps
    parted = on_grid and not has_dry_rows and steps.max() > 24 and usual <= 1 and (common >= 2 or usual == 1)
    if (regular and not elapsed) or (parted and (regular or not elapsed)):
        return np.where(long, usual, steps)
    # Wet rows, of which no two need be neighbours, lie whole intervals of a logger apart.
    logged = not has_dry_rows and (on_grid or np.allclose(steps * 12, (steps * 12).round(), atol=0.01))
    outage = on_grid and (fallen[long & (steps >= 24 * usual)] > 0.1 * np.nansum(rain)).any()
    if (fallen[long] > 0).any() and (regular and long[:-1].any() if elapsed else logged or outage):
        raise _which_step(reading, "has uneven times, and may list only the times at which it rained", usual)
    return steps


def _commonest(steps: Floats) -> float:
    """The shortest of the most frequent."""
    values, counts = np.unique((steps * 60).round(0 if steps.min(initial=1) > 0.08 else 4), return_counts=True)
    if not values.size:
        return 1.0
    return float(np.median(steps[np.abs(steps * 60 - values[np.argmax(counts)]) <= 0.5 * min(1, values[0])]).round(8))


def _chosen_step(reading: Reading) -> float | None:
    text = reading.unit(STEP)
    if text:
        reading.uses[STEP] = Use(STEP, "", text)
    if text in ("", WHOLE_GAP):
        return None
    figure, unit = split_amount(text)
    try:
        hours = convert(float(figure), unit or "h", "h")
    except ValueError:
        hours = 0.0
    if not _SECOND <= hours < 1e4:
        raise _which_step(reading, f"cannot be read in steps of {quoted([text])}")
    return float(hours)


def _which_step(reading: Reading, why: str, usual: float = 1.0) -> QuestionError:
    reading.uses[STEP] = Use(STEP, "")
    likely = f"{usual:.4g} h" if usual >= 1 else f"{60 * usual:.4g} min"
    message = f'{reading.name} {why}. Choose how long a row lasts, as the unit for "step": "{likely}" or "{WHOLE_GAP}".'
    return QuestionError(message, STEP, list(dict.fromkeys((likely, *STEPS))))
