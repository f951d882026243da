"""The columns of a rain table that tell the time, as hours."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ...arrays import Floats
from ..dates import day_comes_first, parse_date, with_year_first
from ..names import plain
from ..roles.by_values import Reading
from ..unit_names import HOURS, unit_key
from .gauge import rain_columns, read_gauge

EPOCH = datetime(1970, 1, 1)
SPANS = ("h", "min", "s", "day")
HHMM, DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "hhmm", "day first", "month first", "year first"
LAYOUTS = ("h:mm", "mm:ss")
CLOCK_UNITS = (*SPANS, *LAYOUTS, HHMM, DAY_FIRST, MONTH_FIRST, YEAR_FIRST)
_NAMED_SPANS = {**HOURS, "minute": 1 / 60, "second": 1 / 3600, "secs": 1 / 3600, "std": 1.0, "ms": 1 / 3.6e6}
_OF_DAY = re.compile(
    r"(\d{1,4})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m)) ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT|h|hrs|Uhr)?",
    re.IGNORECASE,
)
_FIELDS = ("d+|days?", "h+|hrs?|hours?|std", "m+|mi|mins?|minutes?", "s+|se[ck]s?|seconds?")
_JOINED = re.compile(r"(hh|hours?|mm|min(?:ute)?s?)(?: and |[_ ,/&-]*)(?=(?:mm|min|ss|sec))")
_FIELD_HOURS = (24.0, 1.0, 1 / 60, 1 / 3600)
_BARE_HOUR = re.compile(r"(.{6,}[-/.]\d+)[ T]+(\d\d?)h?(?:[.h]?(\d\d))?")
_RANGE = re.compile(r"^\d\d?:\d\d ?[-–] ?(?=\d\d?:\d\d$)")
_ZONE = re.compile(r"(?<=\d) ?(?:([ECMPA]DT|AKDT|BST|[CWE]EST|MESZ|A[EC]DT|NZDT)|[A-Z]{2,3}T|MEZ)$")
_NO_STORM = 5.0
"""In mm."""
_MONTH = 27 * 24


@dataclass(frozen=True, eq=False)
class Clock:
    """Hours since `EPOCH` where the `kind` is "date", since midnight for "day", and since the start for "elapsed".

    An "undated" clock has days, but no year. A row whose time cannot be read has NaN.
    """

    hours: Floats
    kind: str

    def plus(self, of_day: Floats) -> Clock:
        """At some times of these days. A spreadsheet may show a date alone, and hold a time too."""
        hours = np.floor(self.hours / 24 + 1e-9) * 24 + of_day
        return Clock(hours, "undated" if self.kind == "elapsed" else self.kind)


def span_factor(reading: Reading, role: str, index: int) -> float | None:
    """The hours in the unit that the user or the header names for a column of times, if either does."""
    if (chosen := reading.unit(role)) and unit_key(chosen) not in _NAMED_SPANS:
        raise reading.which_unit(role, index, f'cannot be read in "{chosen}"', SPANS)
    of_day = reading.words(index)[-2:] == ["of", "day"]
    names = (chosen,) if of_day else (chosen, reading.table.unit(index), reading.table.headers[index])
    return next((_NAMED_SPANS[key] for key in map(unit_key, names) if key in _NAMED_SPANS), None)


def read_durations(reading: Reading, index: int) -> Floats:
    """Numbers of hours or of another unit, or h:mm."""
    if (hours := _in_fields(reading, "duration", index)) is not None:
        return hours
    if not reading.is_numeric(index, HOURS):
        reading.use("duration", index, LAYOUTS[0])
        return _each(_time_of_day, reading.table.cells(index))
    values = reading.numbers(index, HOURS)
    if unit := reading.values(index, HOURS).unit:
        reading.use("duration", index, unit)
        return values
    factor, known = span_factor(reading, "duration", index), _finite(values)
    if factor is None and known.size:
        even = known.size > 2 and np.ptp(known) == 0 and known[0] in (5, 10, 20)
        minutes = even or (known.size > 1 and (known % 15 == 0).all() and (known % 24).any()) or known.min() > 3000
        seconds = np.median(known) >= 300 and (known % 60 == 0).all()
        if (minutes or seconds) and not _is_a_storm_only_in_hours(reading, values):
            raise reading.which_unit("duration", index, "may not hold hours" if minutes else "may hold seconds", SPANS)
        if minutes or seconds:
            reading.warn(
                f"{reading.named(index)} names no unit, so hours were assumed. In minutes, next to no rain falls."
            )
    reading.use("duration", index, span_name(factor or 1.0))
    return values * (factor or 1.0)


def _is_a_storm_only_in_hours(reading: Reading, durations: Floats) -> bool:
    """Whether these are the durations of intensities so light that in minutes they would wet no slope."""
    if not (found := rain_columns(reading)):
        return False
    gauge = read_gauge(reading.trial(), found[0])
    depth = np.nansum(durations * np.abs(reading.numbers(found[0]))) * gauge.factor / 60
    return gauge.kind == "intensity" and 0 < depth < _NO_STORM


def span_name(factor: float) -> str:
    return next((name for name in SPANS if HOURS[name] == factor), "ms")


def read_clock(reading: Reading, role: str, index: int) -> Clock:
    """One column of dates, of times of day or of elapsed times."""
    reading.use(role, index)
    if (hours := _in_fields(reading, role, index)) is not None:
        # A stopwatch starts again after an hour, as a clock does after a day.
        return Clock(past_midnight(reading, role, index, 24 * hours) / 24 if np.nanmax(hours) < 1 else hours, "elapsed")
    if reading.is_numeric(index):
        return _counted(reading, role, index)
    of_day = _each(_time_of_day, _with_half_of_day(reading, index))
    if 2 * np.isfinite(of_day).sum() >= len(of_day):
        return Clock(of_day, "elapsed" if np.nanmax(of_day) > 24 else "day")
    if reading.is_numeric(index, HOURS):
        return Clock(reading.numbers(index, HOURS), "elapsed")
    return Clock(_dated(reading, role, index, reading.table.cells(index)), "date")


def _in_fields(reading: Reading, role: str, index: int) -> Floats | None:
    """The hours of cells such as 05:30, where the user or the header says that they begin with minutes or days."""
    chosen, cells = reading.unit(role), reading.table.cells(index)
    fields = {cell: cell.split(":") for cell in cells if re.fullmatch(r"\d+(:\d\d?){1,3}([.,]\d+)?", cell)}
    said = (chosen or f"{reading.table.headers[index]} {reading.table.unit(index)}").casefold()
    named: list[int] = []
    for layout in re.findall(r"[a-z]+(?: ?[:.] ?[a-z]+)+", _JOINED.sub(r"\1:", said)):
        words = re.findall("[a-z]+", layout)
        kinds = [kind for word in words for kind, names in enumerate(_FIELDS) if re.fullmatch(names, word)]
        named = kinds if len(kinds) > 1 and (np.diff(kinds) == 1).all() else named
    if named and not fields and reading.is_numeric(index) and (named[0] == 2 or role == "duration"):
        # Under "mmss" 0530 is five and a half, and so is 5.30 under "mm.ss". Under "mm:ss" it may be a decimal.
        pattern = r"(\d*)([0-5]\d)" if re.search("mmss|hhmm", said) else r"(\d\d?)(?:[.,]([0-5]\d?))?"
        pattern = r"(\d\d?)()" if ":" in said and not chosen else pattern
        parts = {cell: re.fullmatch(pattern, cell) for cell in cells}
        fields = {cell: [part[1] or "0", (part[2] or "").ljust(2, "0")] for cell, part in parts.items() if part}
        if any(cell and cell not in fields for cell in cells):
            raise reading.which_unit(role, index, "may not hold what its header says", (*SPANS, *LAYOUTS))
    elif named[:1] == [1]:
        return None
    if 2 * sum(cell in fields for cell in cells) < len(cells):
        return None
    count = max(map(len, fields.values()))
    unit = span_factor(reading, role, index) if not named else None
    first = named[0] if named else _FIELD_HOURS.index(unit) if unit in _FIELD_HOURS else 1
    # A spreadsheet adds hours to minutes and seconds. It also takes a typed 05:30 for half past five.
    padded = first > 1 and count == 3 and not (named and any(int(own[0]) for own in fields.values()))
    if padded or (first == 1 and not named):
        return None
    if first > 2 or not (chosen or len(named) >= count):
        raise reading.which_unit(role, index, "may hold hours and minutes, or minutes and seconds", LAYOUTS)
    reading.use(role, index, ("d:hh", *LAYOUTS)[first])
    sizes = _FIELD_HOURS[first:]
    hours = {
        cell: sum(float(f.replace(",", ".")) * size for f, size in zip(own, sizes)) for cell, own in fields.items()
    }
    return np.array([hours.get(cell, np.nan) for cell in cells])


def _with_half_of_day(reading: Reading, index: int) -> list[str]:
    """AM and PM may have the next column to themselves."""
    cells = reading.table.cells(index)
    halves = reading.table.cells(index + 1) if index + 1 < len(reading.table.headers) else [""]
    if not set(map(plain, set(halves))) <= {"am", "pm"}:
        return cells
    reading.use("am or pm", index + 1)
    return list(map(" ".join, zip(cells, halves)))


def holds_dates(reading: Reading, index: int) -> bool:
    cells = _written_out(reading.table.cells(index)[:20])
    return not reading.is_numeric(index) and 2 * np.isfinite(_dates(cells, day_comes_first(cells))).sum() > len(cells)


def read_calendar(reading: Reading, year: int | None, month: int | None, day: int) -> Clock:
    """Columns of the year, the month and its day, or of the year and its day."""
    if month is not None and not reading.is_numeric(month):
        months = _each(lambda cell: parse_date(f"1 {cell} 2000").month, reading.table.cells(month))
    else:
        months = np.ones(len(reading.table.rows)) if month is None else reading.numbers(month)
    days = reading.numbers(day)
    if year is None:
        leap = bool(((months == 2) & (days == 29)).any())
        years = (2000 if leap else 2001) + ((months < 7) & (months == 12).any() & ~(months == 6).any())
    else:
        years = reading.numbers(year)
        years = np.where(years < 100, years + np.where(years < 69, 2000, 1900), years)

    def hours(row: int) -> float:
        first = datetime(int(years[row]), int(months[row]), 1 if month is None else int(days[row]))
        return (first - EPOCH).total_seconds() / 3600 + (24 * (days[row] - 1) if month is None else 0)

    return Clock(_each(hours, range(len(days))), "undated" if year is None else "date")


def on_days(reading: Reading, days: Clock, role: str, index: int) -> Clock:
    """A column of times of day on those `days`. One that has its own dates, or runs on past midnight, stands alone."""
    clock = _counted_in_day(reading, days, role, index) if reading.is_numeric(index) else None
    clock = clock or read_clock(reading, role, index)
    return days.plus(clock.hours) if clock.kind == "day" else clock


def past_midnight(reading: Reading, role: str, index: int, hours: Floats) -> Floats:
    """Times of day with no date, in rows that run forwards or backwards through any number of days."""
    known = np.flatnonzero(np.isfinite(hours))
    steps = np.diff(hours[known])
    sign = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    turns = sign * steps < -12
    if not turns.any():
        turns = (sign * steps < 0) & (np.ptp(steps % 24) < 1e-6 if steps.size else False)
    if turns.any() and ((sign * steps < -1) & ~turns).any():
        raise reading.no_column("date", f"has times of day in {reading.named(index)} that are not in order")
    hours = hours.copy()
    hours[known[1:]] += sign * 24 * np.cumsum(turns)
    return hours


def _counted(reading: Reading, role: str, index: int) -> Clock:
    """A column of numbers: a date in digits, a computer's clock, or a count of hours or minutes."""
    values, cells = reading.numbers(index), reading.table.cells(index)
    known = values[np.isfinite(values)]
    if not known.size:
        return Clock(values, "elapsed")
    if reading.unit(role) == HHMM or (not reading.unit(role) and _shows_hhmm(cells, known)):
        return _hhmm(reading, role, index)
    factor = None if reading.unit(role) in (DAY_FIRST, MONTH_FIRST) else span_factor(reading, role, index)
    middle, steps = np.median(known), np.diff(np.unique(known))
    if middle > 1e7 and not reading.unit(role):
        compact = _each(_compact_date, cells)
        if np.isfinite(compact).sum() >= 0.8 * known.size:
            return Clock(compact, "date")
    for per_hour, name in ((3600, "Unix s"), (3.6e6, "Unix ms")):
        if 1e8 < middle * 3600 / per_hour < 4.2e9 and factor in (None, 1 / 3600, 1 / per_hour):
            reading.use(role, index, name)
            return Clock(values / per_hour, "date")
    if factor in (None, 24) and 10_000 <= middle < 80_000 and not reading.unit(role) and steps.min(initial=31) <= 31:
        reading.use(role, index, "spreadsheet days")
        return Clock(_to_the_minute((values - 25569) * 24), "date")
    if not reading.unit(role):
        # Hours come in steps of 1, 3, 6 or whole days. Minutes, seconds and hhmm come in fives.
        step = steps.min() if steps.size else known[0]
        fives = (known % 5 == 0).all() and steps.size and _other_end_in_fives(reading, role)
        if factor is None and (fives or (step > 24 and (step % 24 or step % 60 == 0)) or known.min() > 9000):
            raise reading.which_unit(role, index, f"rises in steps of {step:g}, which may not be hours", (*SPANS, HHMM))
        if factor == 1 and fives and _is_hhmm(known) and known.max() >= 100 and not (known % 24 == 0).all():
            raise reading.which_unit(role, index, "may hold hours or times of day", ("h", HHMM))
    if factor is None:
        reading.warn(f"{reading.named(index)} names no unit, so hours were assumed.")
    reading.use(role, index, span_name(factor or 1.0))
    turning = np.diff(known) % 24
    if factor in (None, 1) and 0 <= known.min() <= known.max() <= 24 and known.size > 2:
        wraps = (np.diff(known) < 0).any() and (np.diff(known) > 0).any()
        if wraps and (np.ptp(turning) < 1e-6 or len(np.unique(known)) < known.size):
            return Clock(values, "day")
        if wraps and (np.abs(np.diff(known)) > 12).sum() == 1 and steps.max() > 12:
            return Clock(values, "day")
    return Clock(values * (factor or 1.0), "elapsed")


def _other_end_in_fives(reading: Reading, role: str) -> bool:
    """Starts share their unit with ends and durations, so any of those may show that it is hours."""
    partners = {"start": ("end", "duration"), "end": ("start",)}.get(role, ())
    other = next((index for index in map(reading.index, partners) if index is not None), None)
    if other is None or any(map(reading.unit, partners)) or not reading.is_numeric(other):
        return True
    return span_factor(reading, role, other) is not None or not (_finite(reading.numbers(other)) % 5).any()


def _counted_in_day(reading: Reading, days: Clock, role: str, index: int) -> Clock | None:
    """Numbers beside a date: hhmm, hours, minutes, or a spreadsheet's fraction of a day."""
    values = reading.numbers(index)
    known = values[np.isfinite(values)]
    if not known.size or reading.unit(role) == HHMM:
        return None
    factor, chosen, most = span_factor(reading, role, index), reading.unit(role), known.max()
    if not chosen and _shows_hhmm(reading.table.cells(index), known):
        return None
    # An hour of the day may rise from one date to the next by chance. One that has a unit, or passes 24, does not.
    counts = most * (factor or 1) > 24 or reading.table.unit(index) or "elapsed" in reading.words(index)
    if counts and _runs_on(days.hours, values):
        return None
    if not chosen and factor in (None, 1) and most > 24:
        return _hhmm(reading, role, index) if _is_hhmm(known) else None
    if factor is None:
        fraction = 0 < most <= 1 and (known % 1 > 0).any()
        if (fraction and (known * 20 % 1 == 0).all()) or (most > 0 and (known % 5 == 0).all()):
            raise reading.which_unit(role, index, "may not hold hours", (*SPANS, HHMM))
        factor = 24 if fraction else 1
    if most * factor > 24:
        return None
    reading.use(role, index, span_name(factor))
    return Clock(_to_the_minute(values * factor) if factor == 24 else values * factor, "day")


def _runs_on(days: Floats, values: Floats) -> bool:
    """Whether a count goes on rising from one date to the next, by no more than it does within a day."""
    known = np.isfinite(days + values)
    order = np.lexsort((values[known], days[known]))
    steps, turns = np.diff(values[known][order]), np.diff(days[known][order])
    if not (turns > 0).any() or (steps <= 0).any() or (turns > 24).any():
        return False
    return not (turns == 0).any() or bool(steps[turns > 0].max() <= steps[turns == 0].max() * 1.001)


def _shows_hhmm(cells: Sequence[str], known: Floats) -> bool:
    """By a leading zero, as in 0930, or by steps that are even only if 9.30 is half past nine."""
    if (known % 1).any():
        digits = np.unique((known * 100).round(6))
        steps = [len(np.unique(np.diff(clock).round(6))) for clock in (digits // 100 * 60 + digits % 100, digits)]
        return _is_hhmm(digits) and not (digits % 5).any() and steps[0] < steps[1]
    padded = any(len(cell) in (3, 4, 6) and cell.isdecimal() and cell[0] == "0" for cell in cells)
    return padded and _is_hhmm(known / 100 // 1 if all(len(cell) in (0, 6) for cell in cells) else known)


def _is_hhmm(known: Floats) -> bool:
    return bool(((known % 1 == 0) & (known % 100 < 60) & (known >= 0) & (known <= 2400)).all())


def _hhmm(reading: Reading, role: str, index: int) -> Clock:
    reading.use(role, index, HHMM)
    values, seconds = reading.numbers(index), np.zeros(1)
    if (values % 1 > 0).any():
        values = (values * 100).round()
    if all(len(cell) in (0, 6) for cell in reading.table.cells(index)):
        values, seconds = np.divmod(values, 100)
    hours = values // 100 + values % 100 / 60 + seconds / 3600
    return Clock(np.where((values % 100 < 60) & (hours >= 0) & (hours <= 24), hours, np.nan), "day")


def _to_the_minute(hours: Floats) -> Floats:
    """A spreadsheet's days are written with few decimals."""
    minutes = np.round(hours * 60)
    near = _finite(np.abs(hours * 60 - minutes)).max(initial=0) < 0.1
    return np.asarray(minutes / 60 if near else np.round(hours * 3600) / 3600)


def _dated(reading: Reading, role: str, index: int, cells: Sequence[str]) -> Floats:
    """Where day and month could be exchanged, the rows settle it: a storm does not skip from month to month."""
    cells = _written_out(cells)
    named = plain(reading.unit(role) or reading.table.unit(index))
    day_first = day_comes_first(cells)
    by_year = [with_year_first(cell, "-/. ", False) for cell in cells]
    if by_year != cells and not named.startswith(("dayfirst", "monthfirst", "dd", "mm")):
        last, hours = _dates(cells, day_first), _dates(by_year, True)
        gaps = [np.diff(np.unique(_finite(each))).max(initial=0) for each in (last, hours)]
        yearly = gaps[0] > 12 * _MONTH > 12 * gaps[1] and np.isnan(hours).sum() <= np.isnan(last).sum()
        if yearly and named != "yearfirst":
            reading.warn(
                f"the year was taken to come first in {reading.named(index)}, or its rows would be years apart."
            )
        if yearly or named == "yearfirst":
            reading.use(role, index, YEAR_FIRST)
            return hours
    if named.startswith(("dayfirst", "monthfirst")) or (day_first is None and named.startswith(("dd", "mm"))):
        day_first = named.startswith("d")
    if day_first is None:
        by_day, by_month = (np.unique(np.floor(_finite(_dates(cells, first)) / 24)) * 24 for first in (True, False))
        skips = [np.diff(days).max(initial=0) >= _MONTH for days in (by_day, by_month)]
        monthly = all(re.match(r"0?1\D[^:]*$", cell) for cell in cells)
        if len(by_day) > 1 and (skips[0] == skips[1] or monthly):
            raise reading.which_unit(role, index, "may put the day or the month first", (DAY_FIRST, MONTH_FIRST))
        day_first = not skips[0]
        reading.use(role, index, DAY_FIRST if day_first else MONTH_FIRST)
        first = "day" if day_first else "month"
        reading.warn(f"day and month are ambiguous in {reading.named(index)}, and the {first} was taken to come first.")
    return _dates(cells, day_first)


def _with_colon(cell: str) -> str:
    bare = _BARE_HOUR.fullmatch(cell) if len(cell) < 30 else None
    return f"{bare[1]} {bare[2]}:{bare[3] or '00'}" if bare else cell


def _dates(cells: Sequence[str], day_first: bool | None) -> Floats:
    return _each(lambda cell: _hours(parse_date(cell, day_first is not False, universal=True)), cells)


def _written_out(cells: Sequence[str]) -> list[str]:
    """A zone's name becomes an offset for summer time alone, and a bare hour gets its minutes."""
    zoned = (_ZONE.sub(lambda zone: "+01:00" * bool(zone[1]), cell) if cell[-1:].isupper() else cell for cell in cells)
    return [_with_colon(cell) for cell in zoned]


def _compact_date(cell: str) -> float:
    """From YYYYMMDD to YYYYMMDDhhmmss."""
    if len(cell) not in (8, 10, 12, 14) or not "1800" < cell < "2200":
        raise ValueError(cell)
    return _hours(parse_date(cell.ljust(14, "0")))


def _time_of_day(cell: str) -> float:
    """A range, such as 09:00-10:00, gives its end."""
    match = _OF_DAY.fullmatch(_RANGE.sub("", cell))
    if not match or int(match[2] or 0) > 59:
        raise ValueError(cell)
    hour = int(match[1]) % 12 + (12 if match[4] in "pP" else 0) if match[4] else int(match[1])
    hour += 24 * bool(_RANGE.match(cell) and cell.endswith(("-00:00", " 00:00", "-0:00")))
    return hour + int(match[2] or 0) / 60 + float((match[3] or "0").replace(",", ".")) / 3600


def _hours(date: datetime) -> float:
    return (date - EPOCH) / timedelta(hours=1)


def _each(parse: Callable[..., float], cells: Sequence[object]) -> Floats:
    def parsed(cell: object) -> float:
        try:
            return parse(cell)
        except (ValueError, OverflowError):
            return np.nan

    known = {cell: parsed(cell) for cell in dict.fromkeys(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)


def _finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]
