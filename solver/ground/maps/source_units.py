"""The unit of a raster or a field: the one that the user names, or the source declares, or its name holds."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ...tables.amounts import convert, converts, without_datum
from ...tables.names import plain, quoted
from ...tables.unit_names import is_unit, unit_key
from ..model.measures import Measure

_BRACKETS = re.compile(r".*[(\[]([^()\[\]]+)[)\]]\s*")
# Also in "DepthFt", "CohesionkPa" and "DEPTHFT", but not in "kPa" or "drift".
_BETWEEN_WORDS = re.compile(
    r"[\s_,]+|(?<=[a-z])(?:(?=k[PN])|(?!(?<=k)[PN])(?=[A-Z]))"
    r"|(?i:(?<=[a-z])(?=(?:p[sc]f|[kt]sf|feet)$)|(?:(?<=depth)|(?<=thick)|(?<=ness)|(?<=elev))(?=(?:ft|cm|mm)$))"
)
_MEASUREMENT = re.compile(r"(?<![(\[\w])\d[\d.]*\s*[a-z]+")
"""The "30 m" of a band's description is the size of its cells, or a depth of sampling."""
_WORDLIKE = ("in", "bar")
"""These are as often an inflow and a mean."""
_AMOUNT = r"(?:depth|dep|thick|thk|ness|elev|elevation|level|height|head|water|table|dtw|dtb|wl|gwt|rock|top|base)"
_GRID = re.compile(
    r"(?:plane|spcs|sp[nsewc]?|utm\w*|nad ?\d*|harn|epsg ?\d+|crs|xy)(?: us| intl| survey)* (?:ft|feet|foot)\w*"
    r"|(?<![a-z\d])\d+(?:p\d+)?(?:[ck]?m|mm|ft|feet|in)\b",
    re.IGNORECASE,
)
"""In a file's name, the unit of its CRS, the size of its cells or a depth of sampling."""
_WORD_ENDS = re.compile(r"(?:dri|shi|\ble|so|sha|cro|dra|\bli)ft$|comm$|grad$")
"""These only seem to end in a unit that is run into the name."""
_UNIT_FIELDS = ("unit", "units", "uom")


@dataclass(frozen=True)
class Origin:
    """A raster, or a `field` of a layer, with the unit that the user `named` and the one that it has `declared`."""

    source: str
    field: str = ""
    named: str = ""
    declared: str = ""
    description: str = ""
    """That of a raster's band."""
    file: str = ""
    """The name of a raster's file, which that of its layer need not be."""

    def __str__(self) -> str:
        return f'"{self.field}" of {self.source}' if self.field else self.source


@dataclass(frozen=True)
class SourceUnit:
    """The `unit` to convert from, and `why`, in words that follow it. It is `stated` unless some of it was assumed."""

    unit: str
    why: str
    stated: bool = True
    wordlike: bool = False
    """Whether it was taken from a word of a name that need not be a unit."""


def source_unit(origin: Origin, measure: Measure) -> SourceUnit:
    """Settle the unit. One that is unknown, or that measures something else, is a question."""
    says = "the source" if origin.field else "the band"
    for unit, who in ((origin.named, "the user"), (origin.declared, says), (_bracketed(origin.field), "its name")):
        if not unit.strip(" -"):
            continue
        if found := _fitted(unit, measure, f"as {who} says"):
            return found
        verb = "is said to be in" if origin.named else "gives its unit as"
        raise unit_question(f'{origin} {verb} "{unit}", which is no known unit of {measure.label}.', measure)
    hint = _hinted(origin, measure) or _loosely_hinted(origin, measure)
    return hint or SourceUnit(measure.unit, "as no unit is stated", stated=False)


def with_unit_field(
    origin: Origin, measure: Measure, values: Floats, columns: Mapping[str, Sequence[str]]
) -> tuple[Origin, Floats]:
    """Take the unit from a field such as "c_unit" or "units", and bring the `values` of all rows to one.

    `columns` holds the text of those fields for which `may_hold_units`, row by row.
    """
    if origin.named or origin.declared:
        return origin, values
    rows = np.flatnonzero(~np.isnan(values))
    for field in sorted(columns, key=len, reverse=True):
        cells = [columns[field][row].strip() for row in rows]
        fitted = {cell: _fitted(cell, measure, "") for cell in sorted(set(cells) - {""})}
        units = {cell: found.unit for cell, found in fitted.items() if found}
        own = plain(field) in [plain(origin.field) + word for word in _UNIT_FIELDS]
        shared = plain(field) in _UNIT_FIELDS and not _bracketed(origin.field) and not _hinted(origin, measure)
        # A geological unit may be called "Km" or "Mm".
        spelt = [cell for cell in units if cell.islower() or cell in measure.units or plain(field) != "unit"]
        if not (fitted if own else shared and spelt):
            continue
        if len(units) < len(fitted) or ("" in cells and len(units) > 1):
            cause = f'"{field}" may give the unit of {origin}, but holds {quoted(sorted(set(cells)))}.'
            raise unit_question(cause, measure)
        if len(units) == 1:
            return replace(origin, declared=next(iter(units))), values
        values = values.copy()
        values[rows] = [convert(values[row], units[cell], measure.unit) for row, cell in zip(rows, cells)]
        return replace(origin, declared=measure.units[0]), values
    return origin, values


def may_hold_units(field: str) -> bool:
    return plain(field).endswith(_UNIT_FIELDS)


def unit_question(cause: str, measure: Measure) -> QuestionError:
    """The refusal of a source whose unit the user must name."""
    return QuestionError(f"{cause} Name its unit, such as {', '.join(measure.units)}.", "unit", measure.units)


def _hinted(origin: Origin, measure: Measure) -> SourceUnit | None:
    """The unit in a field's name or a band's description. Any but ours is a guess, which the values must bear out."""
    spelt = {unit_key(unit): unit for unit in measure.units}
    name = origin.field or _MEASUREMENT.sub("", origin.description)
    why = "as its name says" if origin.field else "as the band's description says"
    for word in _suffixes(name):
        if without_datum(word) == word and (found := _fitted(spelt.get(unit_key(word), word), measure, why)):
            sure = found.unit == measure.unit or bool(_bracketed(name))
            return replace(found, stated=found.stated and sure, wordlike=word.lower() in _WORDLIKE)
    return None


def _loosely_hinted(origin: Origin, measure: Measure) -> SourceUnit | None:
    """Another unit than ours in a raster's name, or run into a field's as in "DTWFT".

    It is `wordlike` unless it can hardly be anything else. So a length must follow a word for what is measured.
    """
    spelt = {unit_key(unit): unit for unit in measure.units}
    for name in [origin.field] if origin.field else [origin.source, origin.file]:
        name = _GRID.sub("", re.sub(r"\.[A-Za-z]\w{1,3}\b|[\s_.-]+", " ", name)).strip()
        ends = [
            key for key in spelt if len(key) > 1 and plain(name).endswith(key) and not _WORD_ENDS.search(name.lower())
        ]
        for word in [*([] if origin.field else _suffixes(name)), *sorted(ends, key=len, reverse=True)]:
            found = _fitted(spelt.get(unit_key(word), word), measure, "as its name says")
            follows = re.search(f"{_AMOUNT}(?:in)?{plain(word)}", plain(name))
            inches = re.search(f"{_AMOUNT}in$", plain(name)) or name.lower().endswith(" in")
            if not found or without_datum(word) != word or (word.lower() == "in" and not inches):
                continue
            if convert(1.0, found.unit, measure.unit) == 1:
                break
            usual = follows if measure.unit == "m" else " " in word or unit_key(word) in spelt
            return replace(found, stated=False, wordlike=not usual or word.lower() in (*_WORDLIKE, "pa"))
    return None


def _fitted(unit: str, measure: Measure, why: str) -> SourceUnit | None:
    unit = without_datum(unit) if measure.unit == "m" else unit
    if converts(unit, measure.unit):
        return SourceUnit(unit, why)
    if measure.unit == "g" and converts(unit, "") and not converts(f"{unit}g", "g"):
        return SourceUnit("g", why)  # A seismic coefficient is a pure number.
    if measure.unit == "mm/day" and converts(f"{unit}/day", "mm/day"):
        # Grids of daily rain give the depth that fell, and leave the day to their title.
        return SourceUnit(f"{unit}/day", f"{why} {unit}, which is taken as a day's", stated=False)
    return None


def _bracketed(field: str) -> str:
    """The unit of "Depth (ft)". What "Cohesion (peak)" has in brackets is none."""
    found = _BRACKETS.fullmatch(field)
    return found[1] if found and is_unit(found[1]) else ""


def _suffixes(field: str) -> list[str]:
    """What may be a unit in a name such as "Ks_cm_s_mean", the longest first. These are hints, and raise no question.

    A shapefile cuts names short, so that "Gamma_kN_m" ends in a unit of something else.
    """
    words = [word.strip("()[]") for word in _BETWEEN_WORDS.split(field.strip())[1:] if word]
    runs = [
        (end - start, end, " ".join(words[start:end]))
        for start in range(len(words))
        for end in range(start + 1, len(words) + 1)
        # Here a figure is no multiple, "min" is the least, and "in" is inches only at the end or in a rate.
        if words[start][:1].isalpha() or words[start][:1] in ("%", "°")
        if words[end - 1].lower() != "min" and (" ".join(words[start:end]).lower() != "in" or end == len(words))
    ]
    return [unit for *_, unit in sorted(runs, reverse=True)]
