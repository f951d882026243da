"""The mm that fell in each period by one column of rain, checked against what is possible."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ..amounts import convert, split_amount
from ..roles.by_values import Reading
from ..unit_names import MILLIMETRES, is_unit
from .counter import counted_rain, may_be_total
from .gauge import (
    COUNTER,
    FROM_ZERO,
    RAIN,
    TOTALS,
    UNITS,
    Gauge,
    read_gauge,
    window_hours,
)
from .periods import Periods, find_periods
from .times import Times
from .world_records import beyond_records, record_depth

_TRACES = ("t", "tr", "tr.", "trace", "trazas", "ip", "spur")
# What gauges write for no reading, beside negative numbers.
_NO_READING = (99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 32767, 65535, 6999, 7999)
_MOST_INTENSE = 2500.0
_FLAGGED = re.compile(
    r"(?:[~≈<>≥≤*\[(]|[eE]|(?i:ca?|est[a-z]*|approx[a-z]*)\.?)? ?"
    r"(-?\d*[.,]?\d+) ?[\[(]?([A-Za-z]{1,2}|(?i:est|approx|susp)[a-z]*\.?)?[*?#!†+\])]*"
)
_PER_ROW = re.compile("incr.*|interval|per|each")
_SINCE = re.compile(
    r"\b(?:(?:since|seit|desde|depuis)\b(?! (?:the )?(?:last|prev|prior|letzt))|today|so far|to date|[ym]td)"
)


def without_flag(cell: str) -> str:
    """The figure of a reading that is marked as estimated or doubtful, such as 30E, 30*, [30] or ~30."""
    found = _FLAGGED.fullmatch(cell) if len(cell) < 30 else None
    flag = (found and found[2]) or ""
    # A unit is no flag, nor is a letter that was typed for a digit.
    kept = flag in ("m", "O", "o", "l") or (len(flag) > 1 and is_unit(flag))
    return found[1] if found and found[1] != cell and not kept else cell


def read_depths(reading: Reading, times: Times, index: int, begins: str = "") -> tuple[Gauge, Periods, Floats]:
    """The periods of one column of rain, and the mm that fell in each."""
    reading.use(RAIN, index)
    gauge = read_gauge(reading, index)
    gauge = replace(gauge, begins=gauge.begins or begins)
    values = _readings(reading, gauge)
    if gauge.kind in ("", "depth") and times.lengths is None and not reading.unit(RAIN):
        gauge = _unless_total(reading, times, gauge, values)
    periods = find_periods(reading, times, values, gauge.kind or "depth")
    # The rain since some hour is a row's own only where the rows are a day apart.
    since = _SINCE.search(" ".join(reading.words(index))) and np.median(periods.hours) < 23
    if since and gauge.kind in ("", "depth") and not reading.unit(RAIN):
        raise _depths_or_total(reading, gauge)
    values = values[periods.rows]
    if not gauge.kind and not np.allclose(periods.hours, 1.0):
        raise reading.which_unit(RAIN, index, "needs its unit", UNITS)
    _refuse_overlaps(reading, times, gauge, periods, values)
    if gauge.kind == "total":
        gauge, depths = _rises(reading, times, gauge, periods, values)
    else:
        depths = np.nan_to_num(values) * (periods.hours if gauge.kind == "intensity" else periods.counts)
    depths = _possible(reading, times, gauge, periods, depths)
    usual = "mm/h" if gauge.kind == "intensity" else "mm"
    if not gauge.unit:
        inches = f"In inches, the storm would be {25.4 * depths.sum():.0f} mm. " * bool(0 < depths.sum() < 20)
        reading.warn(
            f"{reading.named(index)} names no unit, so {usual} were assumed. {inches}Name its unit to be sure."
        )
    reading.use(RAIN, index, ", ".join(filter(None, (gauge.unit or usual, gauge.begins * (gauge.kind == "total")))))
    return gauge, periods, depths


def _readings(reading: Reading, gauge: Gauge) -> Floats:
    """In mm or mm/h, with NaN where there is none. A trace is no rain."""
    values, cells = reading.numbers(gauge.index, MILLIMETRES), reading.table.cells(gauge.index)
    values[[cell.casefold() in _TRACES or cell.startswith("<0") for cell in cells]] = 0.0
    odd = reading.values(gauge.index, MILLIMETRES).odd
    for row in odd:
        figure, unit = split_amount(cells[row].replace(",", "."))
        with suppress(ValueError):
            values[row] = convert(float(figure), unit, "mm/h" if gauge.kind == "intensity" else "mm") / gauge.factor
    marks = np.isin(values, _NO_READING)
    if gauge.kind == "total":
        marks &= values > 1.5 * values[~marks & np.isfinite(values)].max(initial=0.0)
    values[marks | (values < 0)] = np.nan
    missing = np.flatnonzero(np.isnan(values)).tolist()
    words = [row for row in missing if row in odd]
    # A cell such as "20-30" tells of rain, so its row cannot be taken as dry.
    wet = [row for row in words if re.match(r"[^\w-]*[0.,]*[1-9]", cells[row])]
    if wet or len(missing) == len(values) or len(words) > max(1, len(values) / 3) or reading.is_unsure(gauge.index):
        row, why = next(iter(reading.unreadable(gauge.index, wet or words or missing, "possible rain").items()))
        raise QuestionError(f"{reading.table.place(row)}: {why}.", RAIN, reading.table.headers)
    effect = "so its rain was shared with the next" if gauge.kind == "total" else "so it was taken as dry"
    reading.warn_of(missing, f"{reading.named(gauge.index)} has no reading, {effect}.")
    flagged = [row for row, cell in enumerate(cells) if values[row] > 0 and without_flag(cell) != cell]
    if flagged:
        reading.warn_of(flagged, f'a flagged reading, such as "{cells[flagged[0]]}", was taken at its figure.')
    return values * gauge.factor


def _unless_total(reading: Reading, times: Times, gauge: Gauge, values: Floats) -> Gauge:
    """A column that is not called a running total may be one all the same."""
    order = np.argsort(times.stamps, kind="stable")
    words = reading.words(gauge.index)
    summed = {"total", "sum", "since", "today", "far"}.intersection(words)
    called = {"total", "sum"}.intersection(words) and (np.diff(values[order]) >= 0).all()
    if not may_be_total(values[order], times.stamps[order] / 24) and not (called and np.ptp(values) > 0):
        return gauge
    steps = np.diff(times.stamps[order])
    if beyond_records(np.append(steps[:1], steps) + 1e-6, np.nan_to_num(values[order])) is None:
        window = window_hours(reading, gauge.index) or np.inf
        if not summed and (np.isclose(window, np.median(steps), 0.05) or any(map(_PER_ROW.fullmatch, words))):
            return gauge
        # A design storm's total starts from nothing, or levels off. Depths that build up to a peak do neither.
        rises = np.diff(values[order]) / np.maximum(steps, 1e-9)
        if not summed and times.kind == "elapsed" and values[order[0]] > 0 and rises[-1] > rises.max() / 2:
            reading.warn(
                f"{reading.named(gauge.index)} never falls, but was read as each row's rain and not as a total."
            )
            return gauge
        raise _depths_or_total(reading, gauge)
    reading.warn(f"{reading.named(gauge.index)} never falls and is too much for rain, so was read as a running total.")
    return replace(gauge, kind="total")


def _depths_or_total(reading: Reading, gauge: Gauge) -> QuestionError:
    unit = gauge.unit or "mm"
    kinds = (unit, f"{unit}, {FROM_ZERO}", f"{unit}, {COUNTER}")
    return reading.which_unit(RAIN, gauge.index, "may hold each row's rain, or a running total", kinds)


def _refuse_overlaps(reading: Reading, times: Times, gauge: Gauge, periods: Periods, values: Floats) -> None:
    """Some tables give the rain of periods that overlap: the last 24 hours, the worst minute, or a storm's design."""
    window = None if gauge.kind == "total" else window_hours(reading, gauge.index)
    if not reading.is_chosen(RAIN) and window is not None and not np.isclose(window, np.median(periods.hours), 0.05):
        why = f"may not hold the rain of each row's own period in {reading.named(gauge.index)}"
        raise reading.no_column(RAIN, why)
    if not times.kind and not reading.is_chosen("duration") and len(values) > 3 and (np.diff(periods.hours) > 0).all():
        depths = values * periods.hours if gauge.kind == "intensity" else values
        if (np.diff(depths) > 0).all() and (np.diff(depths / periods.hours) < 0).all():
            why = "looks like the depths for storms of several lengths, and not like one storm. To go on all the same"
            raise reading.no_column("duration", f"{why}, name its durations")


def _rises(reading: Reading, times: Times, gauge: Gauge, periods: Periods, totals: Floats) -> tuple[Gauge, Floats]:
    """A running total's rain. That of its first reading counts only if the total began with the storm."""
    place = int(np.argmax(np.isfinite(totals)))
    first = float(totals[place])
    depths, falls = counted_rain(totals, first)
    reading.warn_of(periods.rows[falls], f"the total in {reading.named(gauge.index)} falls or jumps, which is no rain.")
    begins, rest, hours = gauge.begins, float(np.nansum(depths)), periods.hours[: place + 1].sum()
    if not begins:
        greatest = float(np.nanmax(depths / periods.hours) * hours)
        timed = times.kind == "elapsed" or times.lengths is not None
        if first > record_depth(hours) or (times.kind == "elapsed" and times.stamps.min() == 0 < first):
            begins = COUNTER
        elif first <= 0.01 * rest or first == 0 or (timed and (first <= max(2 * greatest, rest) or len(totals) == 1)):
            begins = FROM_ZERO
        elif not timed and first > max(3 * greatest, rest):
            begins = COUNTER
        else:
            unit, why = gauge.unit or "mm", f"starts at {first:g} mm, which may have fallen before the table begins"
            raise reading.which_unit(RAIN, gauge.index, why, (f"{unit}, {FROM_ZERO}", f"{unit}, {COUNTER}"))
    depths[place] = first if begins == FROM_ZERO else 0.0
    # The rain since the last good reading fell evenly over the rows between.
    known = np.isfinite(depths)
    groups = np.cumsum(known) - known
    shares = periods.hours / np.bincount(groups, periods.hours)[groups]
    return replace(gauge, begins=begins), np.append(depths[known], 0.0)[groups] * shares


def _possible(reading: Reading, times: Times, gauge: Gauge, periods: Periods, depths: Floats) -> Floats:
    """A gauge cannot have passed the world's records. A storm that is made up for a design may, with a warning."""
    depths, spans = depths.copy(), np.maximum(periods.hours, 1 / 60)
    designed = reading.unit(RAIN) or (gauge.unit and times.kind in ("", "elapsed"))
    odd = depths > (spans * _MOST_INTENSE if designed else record_depth(spans))
    # One such row among ordinary rain is a fault of the gauge. In another unit, the rest would be heavy too.
    others = np.where(odd, 0.0, depths / record_depth(spans))
    if not designed and odd.sum() <= max(1, 0.01 * len(odd)) and 0 < others.max() < 0.25 and len(odd) > 3:
        reading.warn_of(periods.rows[odd], "this is more rain than the world's record, so it was taken as dry.")
        depths[odd] = 0.0
    elif odd.any():
        place = int(np.argmax(odd))
        why = f"gives {depths[place]:.4g} mm in {spans[place]:.3g} h at {reading.table.spot(periods.rows[place])}"
        raise reading.which_unit(RAIN, gauge.index, f"{why}, which is impossible", (*UNITS, *TOTALS))
    hours = np.column_stack((periods.pauses + 1e-9, periods.hours)).ravel()
    if beyond := beyond_records(np.maximum(hours, 1e-9), np.column_stack((0 * depths, depths)).ravel()):
        span, depth = beyond
        why = f"gives {depth:.0f} mm in {span:.3g} h, beyond the world's record of {record_depth(span):.0f} mm"
        if not designed:
            raise reading.which_unit(RAIN, gauge.index, why, (*UNITS, *TOTALS))
        reading.warn(f"{reading.named(gauge.index)} {why}. Check its unit.")
    return depths
