"""Which columns of a rain table tell the time, and what they say of each row."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ..names import plain
from ..roles.by_values import Reading
from ..table_columns import Column
from .clock import Clock, holds_dates, on_days, past_midnight, read_calendar, read_clock, read_durations

_DURATION = Column("duration", "duration length dt timestep interval dauer duracion duree durata")
_START = Column("start", "start from starttime begin timefrom von inicio startdate datefrom")
_END = Column("end", "end to endtime timeto bis fin enddate dateto")
_DATE = Column("date", "date datum fecha data day dd dy tag dia jour giorno doy dayofyear julianday messdatum")
_TIME = Column(
    "time",
    "datetime timestamp time elapsedtime elapsed t hour hours minute minutes zeit uhrzeit hora heure ora stunde hh hr "
    "hhmm timeutc utc localtime timelocal datetimeutc epoch unix unixtime unixtimestamp hourending min seconds "
    "timeofday hourofday",
)
_YEAR = Column("year", "year yyyy yr yy jahr ano annee anno")
_MONTH = Column("month", "month mon mo monat mes mois mese")
_MINUTE = Column("minute", "minute minutes min mi mn minuto")
_ORDER = Column("order", "period step order no number index")
TIME_COLUMNS = (_DURATION, _START, _END, _DATE, _TIME, _YEAR, _MONTH, _MINUTE, _ORDER)


@dataclass(frozen=True, eq=False)
class Times:
    """What the table says of each row, in hours. `kind` is that of its clock, or "" where it has none.

    `marks` says whether a stamp is its row's "start" or "end", where the header tells.
    """

    stamps: Floats
    kind: str = ""
    lengths: Floats | None = None
    marks: str = ""

    def only(self, rows: list[int]) -> Times:
        return replace(self, stamps=self.stamps[rows], lengths=None if self.lengths is None else self.lengths[rows])


def read_times(reading: Reading) -> Times:
    """Rows whose time cannot be read are left out of the `reading`."""
    found = _find(reading)
    odd: dict[int, str] = {}

    def checked(role: str, hours: Floats) -> Floats:
        odd.update(reading.unreadable(found[role], np.flatnonzero(np.isnan(hours)), role))
        return hours

    days = _days(reading, found)
    if days is not None:
        checked("date", days.hours)
    clocks: dict[str, Clock] = {
        role: _clock(reading, found, role, days) for role in ("start", "end", "time") if role in found
    }
    clocks = {role: Clock(checked(role, clock.hours), clock.kind) for role, clock in clocks.items()}
    lengths = checked("duration", read_durations(reading, found["duration"])) if "duration" in found else None
    if {"start", "end"} <= clocks.keys():
        lengths = (clocks["end"].hours - clocks["start"].hours).round(8)
        of_day = all(len(cell) <= 11 for cell in reading.table.cells(found["end"]))
        if of_day and clocks["end"].kind != "elapsed":
            lengths = np.where(lengths < 0, lengths % 24, lengths)
    role = next(iter(clocks), "date")
    if role == "start" and lengths is None and "time" in clocks:
        role = "time"
    if clock := clocks.get(role, days):
        stamps = past_midnight(reading, role, found[role], clock.hours) if clock.kind == "day" else clock.hours
        times = Times(stamps, clock.kind, lengths, role if role in ("start", "end") else "")
    else:
        order = checked("order", reading.numbers(found["order"])) if "order" in found else None
        times = Times(np.arange(len(reading.table.rows), dtype=float) if order is None else order, "", lengths)
    return times.only(reading.leave_out({**odd, **reading.table.odd}))


def _find(reading: Reading) -> dict[str, int]:
    taken = ((column.role, reading.take(column)) for column in (_DURATION, _START, _END, _DATE, _YEAR, _MONTH))
    found = {role: index for role, index in taken if index is not None}
    if "date" in found and not any(map(str.isdecimal, "".join(reading.table.cells(found["date"])[:50]))):
        _drop(reading, found, "date")
    clocks = reading.matches(_TIME)
    if clocks and not (plain(reading.table.headers[clocks[0]]) == "min" and not _count_on(reading, clocks[0])):
        found["time"] = reading.use("time", clocks[0])
    if "start" in found and found.keys() & {"end", "duration"}:
        _drop(reading, found, "time", *(["duration"] if "end" in found else []))
    if not found.keys() & {"start", "end", "date", "time"} and not reading.is_chosen("time"):
        dated = [index for index in reading.free() if holds_dates(reading, index)]
        if len(dated) > 1:
            raise reading.which_column("time", dated)
        found.update(("time", reading.use("time", index)) for index in dated)
    if "time" in found and not found.keys() & {"duration", "date"} and _are_durations(reading, found["time"]):
        found["duration"] = reading.use("duration", found["time"])
        _drop(reading, found, "time", chosen_too=True)
    if not found.keys() & {"start", "end", "date", "time"}:
        if "duration" not in found:
            raise reading.no_column("time", 'has no column of time, such as "time" or "duration (h)"')
        if orders := [index for index in reading.matches(_ORDER) if reading.is_numeric(index)]:
            found["order"] = reading.use("order", orders[0])
    if "date" in found and _is_day_number(reading, found["date"]):
        _find_calendar(reading, found)
    else:
        _drop(reading, found, "year", "month", chosen_too=True)
    if "time" in found and reading.is_numeric(found["time"]) and (minute := reading.take(_MINUTE)) is not None:
        hours, minutes = reading.numbers(found["time"]), reading.numbers(minute)
        found["minute"] = minute
        if (hours % 1 > 0).any() or (minutes % 1 > 0).any() or (minutes >= 60).any() or (minutes < 0).any():
            _drop(reading, found, "minute")
    return found


def _find_calendar(reading: Reading, found: dict[str, int]) -> None:
    """In "YYYY MM DD", the month has the name of a unit of rain."""
    if "month" not in found and "year" in found and not reading.is_chosen("month"):
        between = [index for index in reading.free() if reading.words(index) in (["mm"], ["m"])]
        if between and abs(between[0] - found["date"]) == 1:
            found["month"] = reading.use("month", between[0])


def _drop(reading: Reading, found: dict[str, int], *roles: str, chosen_too: bool = False) -> None:
    for role in roles:
        if chosen_too or not reading.is_chosen(role):
            found.pop(role, None)
            reading.release(role)


def _count_on(reading: Reading, index: int) -> bool:
    """Whether "Min" holds minutes, and not the least of something."""
    return bool((np.diff(reading.numbers(index)) > 0).all())


def _is_day_number(reading: Reading, index: int) -> bool:
    return reading.is_numeric(index) and not (reading.numbers(index) > 366).any()


def _days(reading: Reading, found: dict[str, int]) -> Clock | None:
    if "date" not in found:
        return None
    if found.keys() & {"year", "month"}:
        return read_calendar(reading, found.get("year"), found.get("month"), found["date"])
    if _is_day_number(reading, found["date"]) and not reading.unit("date"):
        reading.use("date", found["date"], "day")
        return Clock(24 * _past_month_ends(reading, found["date"]), "elapsed")
    days = read_clock(reading, "date", found["date"])
    if "time" not in found:
        return days
    # People write a date on its first row alone.
    written = np.flatnonzero([bool(cell) for cell in reading.table.cells(found["date"])])
    above = np.searchsorted(written, np.arange(len(days.hours)), side="right") - 1
    in_order = (np.diff(days.hours[written]) > 0).all() and written.size and written[0] == 0
    return Clock(days.hours[written[above]], days.kind) if in_order else days


def _past_month_ends(reading: Reading, index: int) -> Floats:
    """Days that start again at 1, after the last of a month or a year that the table does not name."""
    days = reading.numbers(index)
    steps = np.diff(days)
    for sign in (1, -1):
        earlier, later = (days[:-1], days[1:])[::sign]
        turns = (later == 1) & (earlier >= 28)
        if turns.any() and ((sign * steps >= 0) | turns).all():
            return days + sign * np.append(0.0, np.cumsum(np.where(turns, earlier, 0.0)))
    known = np.unique(days[np.isfinite(days)])
    parted = known.size > 1 and known[0] < 10 and known[-1] >= 28 and np.diff(known).max() > 20
    if parted and (steps < 0).any() and not reading.is_chosen("month"):
        raise reading.no_column("month", f"may run into another month in {reading.named(index)}")
    return days


def _clock(reading: Reading, found: dict[str, int], role: str, days: Clock | None) -> Clock:
    if role == "time" and "minute" in found:
        reading.use(role, found[role], "h")
        hours = reading.numbers(found[role]) + reading.numbers(found["minute"]) / 60
        return Clock(hours, "elapsed" if (hours > 24).any() else "day") if days is None else days.plus(hours)
    return read_clock(reading, role, found[role]) if days is None else on_days(reading, days, role, found[role])


def _are_durations(reading: Reading, index: int) -> bool:
    """Whether a column that is headed only "hours" or "minutes" holds durations, and not times since the start."""
    if reading.is_chosen("time") or reading.is_chosen("duration") or not reading.is_numeric(index):
        return False
    if plain(reading.table.headers[index]) not in ("hours", "minutes"):
        return False
    values = reading.numbers(index)
    values = values[np.isfinite(values)]
    steps = np.diff(np.sort(values))
    if len(values) > 2 and steps[0] > 0 and np.allclose(steps, steps[0]) and values.min() <= steps[0] * 1.001:
        return False
    if steps.size and (
        (np.diff(values) > 0).all() or (len(values) > 3 and np.ptp(np.diff(values) % 24) == 0 < steps[0])
    ):
        why = f'may hold durations or times in {reading.named(index)}. If they are durations, choose it for "duration"'
        raise reading.no_column("time", why, [index])
    return not (values == 0).any()
