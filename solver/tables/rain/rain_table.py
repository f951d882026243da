"""A storm from a rain table."""

from __future__ import annotations

import os
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from ...account import Account
from ...arrays import Floats
from ...errors import InputError
from ..choices import Choices
from ..roles.by_values import ASSUMED, PART, Reading, open_table
from .clock import CLOCK_UNITS, DAY_FIRST, EPOCH, LAYOUTS, MONTH_FIRST, SPANS, YEAR_FIRST, holds_dates
from .depths import read_depths, without_flag
from .gauge import (
    COUNTER,
    RAIN,
    RAIN_COLUMN,
    TOTALS,
    UNITS,
    Gauge,
    rain_columns,
)
from .periods import STEP, STEPS, Periods
from .times import TIME_COLUMNS, Times, read_times

RAIN_ROLES = {
    RAIN: (*UNITS, *TOTALS),
    "time": CLOCK_UNITS,
    "date": (DAY_FIRST, MONTH_FIRST, YEAR_FIRST),
    "duration": (*SPANS, *LAYOUTS),
    "start": CLOCK_UNITS,
    "end": CLOCK_UNITS,
    "year": (),
    "month": (),
    "minute": (),
    "order": (),
    PART: (),
    STEP: STEPS,
}
"""Each with the units that a user is offered."""
_CLOCK_ORDER = ("order", "year", "month", "date", "time", "minute", "start", "end", "duration")


@dataclass(frozen=True)
class RainTable:
    """`periods` are (hours, mm/h), one after another."""

    periods: tuple[tuple[float, float], ...]
    account: Account
    warnings: tuple[str, ...] = ()


def read_rain(path: str | os.PathLike[str], choices: Choices | None = None) -> RainTable:
    """Read durations, starts and ends, or times, each with an intensity, a depth or a running total."""
    return rain_of(open_rain(path, choices or Choices()))


def open_rain(path: str | os.PathLike[str], choices: Choices) -> Reading:
    return Reading(open_table(path, (*TIME_COLUMNS, RAIN_COLUMN), choices), choices, RAIN_ROLES)


def rain_of(reading: Reading) -> RainTable:
    if reading.table.headers == ("1", "2"):
        _name_columns(reading)
    reading.keep_part("gauges")
    try:
        times = read_times(reading)
    except InputError:
        for index in rain_columns(reading)[:1]:
            reading.use(RAIN, index)
        raise
    reading.respell(without_flag)
    index, *rivals = rain_columns(reading) or [-1]
    if index < 0:
        numeric = [index for index in reading.free() if reading.is_numeric(index)]
        raise reading.no_column(RAIN, 'has no column of rain, such as "rain (mm)" or "intensity (mm/h)"', numeric)
    gauge, periods, depths = _agreed(reading, times, index, rivals) if rivals else read_depths(reading, times, index)
    pairs: list[tuple[float, float]] = []
    for pause, hours, rate in zip(periods.pauses.tolist(), periods.hours.tolist(), (depths / periods.hours).tolist()):
        period = hours, float(f"{rate:.12g}")
        pairs += [(pause, 0.0), period] if pause else [period]
    return RainTable(
        tuple(pairs), reading.account(_summary(reading, times, gauge, periods, depths)), (*reading.warnings,)
    )


def _name_columns(reading: Reading) -> None:
    """Two columns with no header are hours and mm/h, unless the first could be a clock."""
    if holds_dates(reading, 0):
        reading.assume({RAIN: "2"}, {})
    elif not reading.choices.columns.keys() & {"time", "duration", "start", "end", "date"}:
        first = reading.numbers(0)
        if (len(first) > 2 and (np.diff(first) > 0).all()) or not (first > 0).all():
            raise reading.no_column("time", 'has no header. If "1" holds durations, choose it for "duration"')
        if not reading.choices.units:
            reading.warnings.append(f"{reading.name} has no header, and was read as hours and mm/h.")
        reading.assume({"duration": "1", RAIN: "2"}, {RAIN: "mm/h"})
    else:
        reading.assume({RAIN: "1" if "2" in reading.choices.columns.values() else "2"}, {})


def _agreed(reading: Reading, times: Times, index: int, rivals: list[int]) -> tuple[Gauge, Periods, Floats]:
    """Several columns of rain must tell of the same storm, as a gauge's depths and their running total do."""
    found: dict[int, Floats] = {}
    for each in (index, *rivals):
        for begins in ("", COUNTER):
            try:
                _, periods, depths = read_depths(reading.trial(), times, each, begins)
            except InputError:
                continue
            found[each] = np.zeros(len(times.stamps))
            found[each][periods.rows[1:] if len(depths) > 2 else periods.rows] = (
                depths[1:] if len(depths) > 2 else depths
            )
            break
    first = found.get(index)
    if first is None or any(
        each not in found or np.abs(np.cumsum(found[each] - first)).max() > 0.03 * first.sum() + 0.1 for each in rivals
    ):
        raise reading.which_column(RAIN, [index, *rivals])
    return read_depths(reading, times, index)


def _summary(reading: Reading, times: Times, gauge: Gauge, periods: Periods, depths: Floats) -> str:
    def figure(value: float) -> str:
        return f"{round(value, 2 if value < 10 else 1):g}"

    start = ""
    if times.kind == "date" and -1e7 < periods.start < 1e7:
        start = f" from {EPOCH + timedelta(seconds=round(periods.start * 3600)):%Y-%m-%d %H:%M}"
    length, most = periods.hours.sum() + periods.pauses.sum(), (depths / periods.hours).max()
    clocks = (reading.uses[role] for role in _CLOCK_ORDER if role in reading.uses)
    clock = ", ".join(
        f'"{use.column}"' + f" ({use.unit})" * bool(use.unit and not use.column.endswith(f"({use.unit})"))
        for use in clocks
    )
    if STEP in reading.uses:
        clock += f", with rows that last {reading.uses[STEP].unit}"
    how = {"total": f"a running total in {gauge.unit or 'mm'}" + ", less its first reading" * (gauge.begins == COUNTER)}
    assumed = ASSUMED * (not gauge.unit)
    return (
        f"{figure(depths.sum())} mm in {figure(length)} h{start}, at most {figure(most)} mm/h. "
        f"Rain from {reading.named(gauge.index)}, as {how.get(gauge.kind, reading.uses[RAIN].unit)}{assumed}. "
        f"{'Periods' if times.lengths is not None else 'Times'} from {clock}."
    )
