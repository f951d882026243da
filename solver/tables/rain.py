"""A storm from a rain table."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .columns import Column
from .names import plain
from .numbers import is_number
from .reader import read_table
from .table import Table, find_columns, read_dates, read_fields
from .units import HOURS, MILLIMETRES, MILLIMETRES_PER_HOUR, unit_key

_DURATION = Column("duration", "duration length dt timestep interval dauer duracion duree durata", HOURS)
_ORDER = Column("order", "period step order no number index")
_START = Column("start", "start from starttime begin timefrom von inicio")
_END = Column("end", "end to endtime timeto bis fin")
_DAY = Column("day", "date datum fecha data day")
_TIME = Column("time", "datetime timestamp time elapsedtime elapsed t hour hours minute minutes zeit uhrzeit hora")
_INTENSITY = Column(
    "intensity",
    "intensity rainintensity rainfallintensity rate rainrate rainfallrate i mmh mmhr intensitat intensidad intensite",
    MILLIMETRES_PER_HOUR,
)
_DEPTH = Column("depth", "depth raindepth rainfalldepth amount mm", MILLIMETRES)
_CUMULATIVE = Column(
    "cumulative", "cumulative cumulativerain cumulativerainfall accumulated accumulatedrainfall", MILLIMETRES
)
_RAIN = Column("rain", "rain rainfall precipitation precip prcp p niederschlag lluvia precipitacion pluie pioggia", {})
_AMOUNTS = (_INTENSITY, _DEPTH, _RAIN, _CUMULATIVE)
_COLUMNS = (_DURATION, _START, _END, _DAY, _TIME, _ORDER, *_AMOUNTS)
_RECORD_INTENSITY = 2500.0
_EPOCH = datetime(2000, 1, 1)


@dataclass(frozen=True)
class RainTable:
    """`periods` are (hours, mm/h), one after another."""

    periods: tuple[tuple[float, float], ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class _Timing:
    """The table's rows in time order, with the hours that each lasts and the dry hours before it."""

    order: np.ndarray
    hours: Floats
    pauses: Floats
    warnings: tuple[str, ...] = ()


def read_rain(path: str | os.PathLike[str]) -> RainTable:
    """Read durations, starts and ends, or times, each with an intensity, a depth or a cumulative depth."""
    table = read_table(path, _COLUMNS)
    if table.headers == ("1", "2"):
        rain = _periods(replace(table, headers=("duration", "intensity")))
        return replace(rain, warnings=(f"{table.name} has no header, and was read as hours and mm/h.",))
    found = find_columns(table, _COLUMNS)
    if "time" in found and not {"duration", "day"} & set(found) and _are_durations(table, found["time"]):
        headers = list(table.headers)
        headers[found["time"]] = f"duration ({headers[found['time']]})"
        table = replace(table, headers=tuple(headers))
    return _periods(table)


def _are_durations(table: Table, index: int) -> bool:
    """Whether a column that is headed only "hours" or "minutes" holds durations, and not times since the start."""
    if plain(table.headers[index]) not in ("hours", "minutes") or not _holds_numbers(table, index):
        return False
    values = _hours(table, index)[0]
    steps = np.diff(np.sort(values))
    if len(values) > 2 and steps[0] > 0 and np.allclose(steps, steps[0]) and values.min() <= steps[0] * 1.001:
        return False
    if steps.size and (np.diff(values) > 0).all():
        raise InputError(
            f'{table.name}: rename "{table.headers[index]}" to say what it is: "duration (h)" or "time (h)".'
        )
    return True


def _periods(table: Table) -> RainTable:
    found = find_columns(table, _COLUMNS)
    column = next((column for column in _AMOUNTS if column.role in found), None)
    if column is None:
        raise InputError(f'{table.name} has no column of rain. Name one "intensity (mm/h)" or "rain (mm)".')
    unit = unit_key(table.unit(found[column.role]))
    if column is _RAIN:
        column = replace(_INTENSITY if unit in MILLIMETRES_PER_HOUR else _DEPTH, synonyms=_RAIN.synonyms)
    fields = read_fields(table, (column,))
    amounts = np.array(fields.filled(column.role))
    timing = _timing(table, found, amounts)
    amounts = amounts[timing.order]
    if column is _CUMULATIVE:
        amounts = np.diff(amounts, prepend=0.0)
    if column.synonyms == _RAIN.synonyms and not fields.stated and not np.allclose(timing.hours, 1.0):
        raise InputError(f'{table.name}: "{fields.header(column.role)}" needs its unit. Add (mm) or (mm/h) to it.')
    intensities = amounts if column.role == "intensity" else amounts / timing.hours
    for row, intensity in zip(timing.order, intensities):
        if not 0 <= intensity <= _RECORD_INTENSITY:
            raise InputError(f"{table.place(row)}: rain of {intensity:g} mm/h is impossible.")
    periods: list[tuple[float, float]] = []
    for pause, hours, intensity in zip(timing.pauses.tolist(), timing.hours.tolist(), intensities.tolist()):
        periods += [(pause, 0.0), (hours, intensity)] if pause else [(hours, intensity)]
    return RainTable(tuple(periods), fields.warnings + timing.warnings)


def _timing(table: Table, found: dict[str, int], amounts: Floats) -> _Timing:
    if "start" in found and ("end" in found or "duration" in found):
        return _spans(table, found)
    if "time" in found and "day" in found:
        table = _with_day(table, found["day"], found["time"])
    clock = next((found[role] for role in ("time", "day", "end") if role in found), None)
    if "duration" in found:
        fields = read_fields(table, (_DURATION,))
        key = found.get("order") if clock is None else clock
        keys, doubts = (np.arange(len(amounts)), ()) if key is None else _hours(table, key)
        order = np.argsort(keys, kind="stable")
        hours = np.array(fields.filled("duration"))[order]
        return _checked(table, _Timing(order, hours, np.zeros_like(hours), fields.warnings + doubts))
    if clock is None and "start" not in found:
        raise InputError(f'{table.name} has no column of time. Name one "duration (h)" or "time".')
    return _stamps(table, found["start"] if clock is None else clock, amounts, clock is None)


def _spans(table: Table, found: dict[str, int]) -> _Timing:
    starts, doubts = _hours(table, found["start"])
    if "end" in found:
        ends = _hours(table, found["end"])[0]
    else:
        fields = read_fields(table, (_DURATION,))
        ends, doubts = starts + fields.filled("duration"), doubts + fields.warnings
    order = np.argsort(starts, kind="stable")
    starts, ends = starts[order], ends[order]
    pauses = np.append(0.0, starts[1:] - ends[:-1]).round(6)
    return _checked(table, _Timing(order, (ends - starts).round(8), pauses, doubts))


def _stamps(table: Table, index: int, amounts: Floats, are_starts: bool) -> _Timing:
    """A gauge's row holds the rain up to its time. Where the clock starts at 0 with rain, times begin periods."""
    times, doubts = _hours(table, index)
    order = np.argsort(times, kind="stable")
    times = times[order]
    steps = np.diff(times).round(8)
    elapsed = times[0] > 0 and _holds_numbers(table, index) and not are_starts
    if not elapsed and not steps.size:
        raise InputError(f"{table.name} has a single time, which gives no duration.")
    are_starts = are_starts or (times[0] == 0 and amounts[order[0]] > 0 and _holds_numbers(table, index))
    first = times[0] if elapsed and (not steps.size or times[0] <= steps.max()) else steps[0]
    hours = np.append(steps, steps[-1]) if are_starts else np.append(first, steps)
    if not np.allclose(hours, hours[0]):
        edge = "start" if are_starts else "end"
        doubts += (f"{table.name} has uneven times. Each was taken as the {edge} of its row's period.",)
    return _checked(table, _Timing(order, hours, np.zeros_like(hours), doubts))


def _checked(table: Table, timing: _Timing) -> _Timing:
    for row, hours, pause in zip(timing.order, timing.hours, timing.pauses):
        if hours < 1e-6 or pause < 0:
            raise InputError(f"{table.place(row)}: the period has no length, or overlaps another.")
    return timing


def _holds_numbers(table: Table, index: int) -> bool:
    """Whether a column counts time, and holds no dates such as 20240131 or a spreadsheet's day 45322."""
    cells = table.cells(index)
    dated = all(len(cell.split(".")[0].split(",")[0]) in (5, 8, 12, 14) for cell in cells)
    return all(is_number(cell) for cell in cells) and (not dated or unit_key(table.unit(index)) in HOURS)


def _hours(table: Table, index: int) -> tuple[Floats, tuple[str, ...]]:
    """A column of elapsed times, times of day or dates, as hours."""
    header = table.headers[index]
    if _holds_numbers(table, index):
        fields = read_fields(table, (Column("time", "", HOURS),), {"time": header})
        named = 1.0 if fields.stated else HOURS.get(unit_key(header), HOURS.get(unit_key(header) + "s", 1.0))
        return named * np.array(fields.filled("time")), fields.warnings
    if all(len(cell) <= 11 and ":" in cell for cell in table.cells(index)):
        times = _hours(_joined(table, index, ["2000-01-01"] * len(table.rows)), index)[0]
        # With no date, a long step back is the passing of midnight.
        return times + 24 * np.cumsum(np.diff(times, prepend=times[0]) < -12), ()
    dates, doubts = read_dates(table, index, universal=True)
    if None in dates:
        raise InputError(f'{table.place(dates.index(None))}: "{header}" has no value.')
    return np.array([(date - _EPOCH).total_seconds() / 3600 for date in dates]), doubts


def _with_day(table: Table, day: int, time: int) -> Table:
    """Join a column of dates to one of times of day, which may be whole hours."""
    cells = table.cells(time)
    if all(cell.isdecimal() and len(cell) <= 2 for cell in cells) and not _holds_numbers(table, day):
        rows = [[*row[:time], f"{row[time]}:00", *row[time + 1 :]] for row in table.rows]
        table, cells = replace(table, rows=rows), [row[time] for row in rows]
    of_day = all(len(cell) <= 11 and ":" in cell for cell in cells)
    return _joined(table, time, table.cells(day)) if of_day else table


def _joined(table: Table, index: int, days: list[str]) -> Table:
    rows = [[*row[:index], f"{day} {row[index]}", *row[index + 1 :]] for row, day in zip(table.rows, days)]
    return replace(table, rows=rows)
