"""Which columns of a table may hold rain, and in which unit."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..files.notes import note_of_unit
from ..names import name_key, plain, quoted
from ..roles.by_values import Reading
from ..table_columns import Column, spelt_out, split_header
from ..unit_names import HOURS, MILLIMETRES, MILLIMETRES_PER_HOUR, is_unit, unit_key

RAIN = "rain"
FROM_ZERO, COUNTER = "total from 0", "counter"
UNITS = ("mm", "in", "cm", "0.1 mm", "0.2 mm", "0.01 in", "mm/h", "in/h", "mm/day", "m/s")
TOTALS = tuple(f"{unit}, {kind}" for unit in ("mm", "in") for kind in (FROM_ZERO, COUNTER))

_INTENSITY = "intensity rainintensity rainfallintensity rainrate rainfallrate intensitat intensidad intensite"
_DEPTH = "raindepth rainfalldepth"
_RAIN = "rain rainfall precipitation precip prcp niederschlag lluvia precipitacion pluie pioggia"
_TOTAL = "cumulative cumulativerain cumulativerainfall accumulated accumulatedrainfall"
# These may as well be a stream's depth, a pressure or a row's number.
_VAGUE_INTENSITY, _VAGUE_DEPTH = "rate i mmh mmhr", "depth amount mm"
_VAGUE = f"{_VAGUE_INTENSITY} {_VAGUE_DEPTH} p"
RAIN_COLUMN = Column(RAIN, " ".join((_INTENSITY, _DEPTH, _RAIN, _TOTAL, _VAGUE)))
_RAIN_WORDS = ("rain", "precip", "prcp", "niederschlag", "regen", "lluvia", "pluie", "pioggia", "chuva", "neerslag")
_RATE_WORDS = ("intens", "rate")
_TOTAL_WORDS = ("cum", "accum", "acum", "kumul", "counter", "running")
_OTHER_WORDS = (
    "flag flags quality qc qual code attributes type form prob probability chance duration hours days time date "
    "station id name status source cover coverage"
)
_NOT_RAIN = "percent hpa mb mbar degc degf degk c f k v volts ft feet m3s ls cfs"
_SCALE = re.compile(r"(?:x|×)?\s*(0[.,]0*\d+|1/10+|tenths?|hundredths?)(?: of)?(?: an?)?\s*(.+)", re.IGNORECASE)
_PER_SPAN = re.compile(r"(.+?)\s*(?:/| per )\s*(\d+)\s*([a-z]+)", re.IGNORECASE)
_IN_WORDS = re.compile(r"\b(?:(mm|millimet(?:re|er)s?)|(inch(?:es)?))\b(\s*(?:/|per )\s*[a-z]+)?", re.IGNORECASE)
_REMARK = re.compile(
    r"\s*\((?!\W*\d|.*(?:[x×*/] ?\d|\b(?:per|times|tenth|hundredth|scale|factor))).*\)$", re.IGNORECASE
)
_SPELLINGS = {
    "ins": "in",
    "mms": "mm",
    "millimetres": "mm",
    "millimeters": "mm",
    "millimetre": "mm",
    "millimeter": "mm",
}


@dataclass(frozen=True)
class Gauge:
    """A column of rain, whose `factor` gives mm or mm/h. `unit` is empty where none is named.

    `kind` is "depth", "intensity" or "total", or "" where neither the header nor the unit tells.
    """

    index: int
    kind: str
    unit: str = ""
    factor: float = 1.0
    begins: str = ""
    """Whether the user has said that a total runs `FROM_ZERO`, or is a `COUNTER`."""


def rain_columns(reading: Reading) -> list[int]:
    """The columns that say that they hold rain, the likeliest first. Failing those, the ones that may."""
    if reading.is_chosen(RAIN):
        return reading.matches(RAIN_COLUMN)
    worded = [index for index in reading.free() if _speaks_of_rain(reading, index)]
    found = [
        index
        for index in dict.fromkeys((*reading.matches(RAIN_COLUMN), *worded))
        if reading.is_numeric(index, MILLIMETRES) and not _is_other(reading, index)
    ]
    sure = [index for index in found if index in worded or _name(reading, index) not in _VAGUE.split()]
    stops = any((reading.numbers(index) == 0).any() for index in sure if _kind_by_name(reading, index) != "total")

    def may_be_rain(index: int) -> bool:
        """A stream's depth, or a well's, is in metres or is never 0."""
        bare = _name(reading, index) in ("p", "i") and not reading.table.unit(index)
        metres = unit_key(reading.table.unit(index)) == "m"
        flows = (stops or metres) and not (reading.numbers(index) == 0).any()
        return not flows and not (sure and (bare or metres))

    return [*sure, *(index for index in found if index not in sure and may_be_rain(index))]


def read_gauge(reading: Reading, index: int) -> Gauge:
    """The unit is the user's, the cells', the header's, or that of a column of units or of the title."""
    kind, chosen = _kind_by_name(reading, index), reading.unit(RAIN)
    unit, _, begins = (part.strip() for part in re.sub(r"(?<=\d),(?=\d)", ".", chosen).partition(","))
    if cells := reading.values(index, MILLIMETRES).unit:
        return Gauge(index, "total" if begins or kind == "total" else "depth", cells, 1.0, begins)
    written = unit or reading.table.unit(index)
    found = _parse_unit(unit) if chosen else _unit_of(reading, index) or _unit_elsewhere(reading)
    if begins not in ("", FROM_ZERO, COUNTER) or (found is None and (chosen or _is_meant_as_unit(reading, index))):
        raise reading.which_unit(RAIN, index, f"cannot be read in {quoted([chosen or written])}", (*UNITS, *TOTALS))
    if found is None:
        scaled = (
            note for note in reading.table.titles if re.search(r"(?i)\bin (tenths|hundredths|0[.,]0?1 ?[mi])", note)
        )
        if note := note_of_unit(reading.table.titles, {"cm": 10, "inch": 25.4, "inches": 25.4}) or next(scaled, ""):
            raise reading.which_unit(RAIN, index, f"names no unit, and a note says {quoted([note])}", UNITS)
        return Gauge(index, kind)
    unit, factor, is_rate = found
    if not chosen and (kind, is_rate) in (("intensity", False), ("total", True)):
        raise reading.which_unit(RAIN, index, "has a name and a unit that do not agree", (*UNITS, *TOTALS))
    is_total = bool(begins) or (kind == "total" and not chosen)
    return Gauge(index, "total" if is_total else "intensity" if is_rate else "depth", unit, factor, begins)


def window_hours(reading: Reading, index: int) -> float | None:
    """The period that a header such as "Rain 24h" or "Daily rain" gives its values. A peak has none, so gives 0."""
    words = reading.words(index)
    if {"max", "maximum", "peak", "high", "hi"}.intersection(words):
        return 0.0
    if _kind_by_name(reading, index) in ("total", "intensity") or "/" in reading.table.unit(index):
        return None
    if span := re.search(
        r"(?<!\d)(\d{1,3})[ _-]?(h|hrs?|hours?|min|days?)(?![a-z])", reading.table.headers[index].lower()
    ):
        return int(span[1]) * HOURS[span[2]]
    return next((hours for word, hours in (("hourly", 1.0), ("daily", 24.0)) if word in words), None)


def _speaks_of_rain(reading: Reading, index: int) -> bool:
    """As "HourlyPrecipitation" and "Counter (mm)" do, but not "Rain flag"."""
    words, has_unit = reading.words(index), _unit_of(reading, index) is not None
    if any(word.startswith(_RAIN_WORDS) for word in words):
        return has_unit or not set(words).intersection(_OTHER_WORDS.split())
    return has_unit and len(words) == 2 and words[0].startswith(_TOTAL_WORDS)


def _name(reading: Reading, index: int) -> str:
    header = reading.table.headers[index]
    return plain(header) if plain(header) in RAIN_COLUMN.synonyms.split() else split_header(header)[0]


def _kind_by_name(reading: Reading, index: int) -> str:
    name, words = _name(reading, index), reading.words(index)
    if name in _TOTAL.split() or any(word.startswith(_TOTAL_WORDS) for word in words):
        return "total"
    if name in f"{_INTENSITY} {_VAGUE_INTENSITY}".split() or any(word.startswith(_RATE_WORDS) for word in words):
        return "intensity"
    return "depth" if name in f"{_DEPTH} {_VAGUE_DEPTH}".split() else ""


def _is_other(reading: Reading, index: int) -> bool:
    """Whether a column's unit shows that it is no rain."""
    unit = reading.table.unit(index)
    return _unit_of(reading, index) is None and (is_unit(unit) or unit_key(unit) in _NOT_RAIN.split())


def _is_meant_as_unit(reading: Reading, index: int) -> bool:
    """Whether the header names something that we cannot convert, such as "tips"."""
    return bool(unit_key(reading.table.unit(index))) and _name(reading, index) != plain(reading.table.headers[index])


def _unit_of(reading: Reading, index: int) -> tuple[str, float, bool] | None:
    header, unit = reading.table.headers[index], reading.table.unit(index)
    if found := _parse_unit(unit) or _parse_unit(header):
        return found
    if header.endswith(('"', "″")):
        return _parse_unit("in")
    # As in "Rain, in (logger 2034)", whose brackets do not scale the unit.
    bare = _REMARK.sub("", header[:200])
    if bare != header and not is_unit(unit) and (found := _parse_unit(split_header(bare)[1])):
        return found
    # As in "Rain_mm_Tot" and "precip_in_hr".
    words = reading.words(index)
    for place, word in enumerate(words):
        if word in ("mm", "cm", "inch", "inches") or (word == "in" and place and not unit):
            spans = [after for after in words[place + 1 : place + 3] if after in HOURS]
            if unit and not re.fullmatch(r"[^\d]*", unit):
                return None
            return _parse_unit(f"{word}/{spans[0]}" if spans else word)
    return None


def _unit_elsewhere(reading: Reading) -> tuple[str, float, bool] | None:
    for index in reading.matches(Column("unit", "unit units uom einheit unidad")):
        if len(cells := set(map(name_key, reading.table.cells(index))) - {""}) == 1:
            return _parse_unit(cells.pop())
        raise reading.which_unit(RAIN, index, "names several units", UNITS)
    found = {
        _parse_unit(f"{'mm' if match[1] else 'in'}{match[3] or ''}")
        for title in reading.table.titles
        if not re.search(r"\d *(mm|inch|milli)|tenth|hundredth", title, re.IGNORECASE)
        for match in _IN_WORDS.finditer(re.sub(r"(?i)[ymdh]+([-/:.][ymdhs]+)+(?<!mm/h)(?<!mm/d)", "", title))
    }
    return found.pop() if len(found) == 1 else None


def _parse_unit(text: str) -> tuple[str, float, bool] | None:
    """A unit as it is shown, its factor, and whether it is a rate. It may be "0.1 mm" or "mm/10 min"."""
    text = spelt_out(text[:40])
    text = _SPELLINGS.get(text.casefold().rstrip("."), text.replace('"', "in"))
    if (scaled := _SCALE.fullmatch(text)) and (base := _parse_unit(scaled[2])):
        word = scaled[1].casefold().replace(",", ".")
        scale = {"t": 0.1, "h": 0.01}.get(word[0]) or (1 / int(word[2:]) if "/" in word else float(word))
        return f"{scale:g} {base[0]}", scale * base[1], base[2]
    if (per := _PER_SPAN.fullmatch(text)) and unit_key(per[1]) in MILLIMETRES and per[3].casefold() in HOURS:
        hours = int(per[2]) * HOURS[per[3].casefold()]
        return (text, MILLIMETRES[unit_key(per[1])] / hours, True) if hours else None
    for factors, is_rate in ((MILLIMETRES, False), (MILLIMETRES_PER_HOUR, True)):
        if unit_key(text) in factors and not re.match(r"\W*\d", text):
            usual = (name for name in UNITS if ("/" in name) == is_rate and not name[0].isdecimal())
            factor = factors[unit_key(text)]
            return next((name for name in usual if factors[unit_key(name)] == factor), text), factor, is_rate
    return None
