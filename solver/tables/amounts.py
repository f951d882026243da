"""Amounts as they are typed and shown, such as "200 psf". Units go by their usual names."""

from __future__ import annotations

import math
import re
from typing import TypeVar

from ..arrays import Floats
from . import unit_names
from .unit_names import FOOT, unit_key

Figures = TypeVar("Figures", float, Floats)

US_UNITS = {
    "m": "ft",
    "m²": "ft²",
    "m²/m": "ft²/ft",
    "m²/day": "ft²/day",
    "kPa": "psf",
    "kPa/m": "psf/ft",
    "kN/m³": "pcf",
    "kN/m": "lb/ft",
    "kN·m/m": "lb·ft/ft",
    "mm": "in",
    "mm/h": "in/h",
    "mm/day": "in/day",
}
"""What those who work in feet use. They too give conductivity and shaking in metric units."""

_YEAR = 365.25 * 86400
_LENGTHS = {
    **unit_names.METRES,
    **unit_names.spelt((FOOT / 12, "in inch inches"), (0.1, "dm decimetre decimetres decimeter decimeters")),
    **unit_names.spelt((1.0, "metro metri metern gpm м метр метры метров 米")),
    **unit_names.spelt(
        (FOOT, "fuss pies pieds internationalfoot internationalfeet internationalft intlfoot intlfeet intlft")
    ),
    **unit_names.spelt((FOOT, "footinternational feetinternational ftinternational footintl feetintl ftintl")),
    **unit_names.spelt(
        (unit_names.METRES["ftus"], "usfoot usfeet feetus ussurveyft ftussurvey footussurvey feetussurvey")
    ),
}
# A kilogram or a litre of water on a square metre is a millimetre. Micro is the Greek letter once it is normalised.
_WATER = {**_LENGTHS, **unit_names.spelt((1.0, "mofwaterequivalent"), (0.001, "kgm2 lm2"), (1e-6, "um μm micrometers"))}
_SECONDS = {
    **{name: 3600 * hours for name, hours in unit_names.HOURS.items()},
    **unit_names.spelt((1.0, "second"), (60.0, "minute"), (86400.0, "24h"), (7 * 86400.0, "week")),
    **unit_names.spelt((_YEAR / 12, "month"), (_YEAR, "a y yr year annum")),
}
_POUNDS_PER_FOOT = unit_names.KILOPASCALS["psf"] * FOOT
_PURE = unit_names.spelt((1.0, "1 dimensionless unitless"))
_KINDS = (
    {**_LENGTHS, "m2m": 1.0, "ft2ft": FOOT},
    {"m2": 1.0, "ha": 1e4, "km2": 1e6, "ft2": FOOT**2, "sqft": FOOT**2, "acre": 43560 * FOOT**2},
    unit_names.KILOPASCALS,
    {**unit_names.KILOPASCALS_PER_METRE, **unit_names.UNIT_WEIGHTS},
    {"knm": 1.0, "lbft": _POUNDS_PER_FOOT, "kipft": 1000 * _POUNDS_PER_FOOT},
    {"knmm": 1.0, "lbftft": _POUNDS_PER_FOOT * FOOT, "kipftft": 1000 * _POUNDS_PER_FOOT * FOOT},
    unit_names.per(_WATER, _SECONDS),
    unit_names.per({"m2": 1.0, "cm2": 1e-4, "mm2": 1e-6, "ft2": FOOT**2}, _SECONDS),
    unit_names.DEGREES,
    unit_names.HOURS,
    {
        **unit_names.spelt((1.0, "g"), (0.01, "percentg pctg percentofg"), (0.01 / unit_names.GRAVITY, "gal")),
        **unit_names.per({"m": 1.0, "cm": 0.01, "ft": FOOT}, dict.fromkeys(("s2", "ss", "sec2"), unit_names.GRAVITY)),
    },
    {"": 1.0, **_PURE, **unit_names.RATIOS},
)
_LOGARITHM = re.compile(r"(ln|log10)\s*(?:\((.+)\)|\s(.+))", re.IGNORECASE)
_MULTIPLE = re.compile(r"(\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)\s+(\S.*)")
# Words, and numbers only as in "NAVD 88": not the "x 100" or the "s-1" that make another unit.
_DATUM = re.compile(r"(?:[^\W\d_]{3}[ :_-]?\d+(?!\d)|[^\W\d]|[\s(),.\[\]-])*")
_MARKS = {"'": "ft", "′": "ft", "’": "ft", '"': "in", "″": "in"}
_UNIT = re.compile(rf"(?![eE][-+−]?\d)(?:[^\W\d_]|[°%]).*|[{''.join(_MARKS)}]$")


def shown_unit(unit: str, length_unit: str) -> str:
    """What stands for a metric unit where lengths are in "m" or in "ft"."""
    return US_UNITS.get(unit, unit) if length_unit == "ft" else unit


def split_amount(text: str) -> tuple[str, str]:
    """The figure, and the unit after it or else ""."""
    text = text.strip()
    found = _UNIT.search(text, 1)
    return (text[: found.start()].strip(), _MARKS.get(found[0], found[0])) if found else (text, "")


def convert(value: Figures, unit: str, to: str) -> Figures:
    """A number or an array in another unit. Raises `ValueError` unless both are known, and measure the same thing.

    `unit` may also be a multiple of one, such as "0.1 mm", or its logarithm, such as "ln(g)" or "log10(m/s)".
    """
    if logarithm := _LOGARITHM.fullmatch(unit.strip()):
        base = math.e if logarithm[1].lower() == "ln" else 10.0
        return convert(base**value, logarithm[2] or logarithm[3], to)
    if multiple := _MULTIPLE.fullmatch(unit.strip()):
        return convert(value * float(multiple[1]), multiple[2], to)
    old, new = unit_key(unit), unit_key(to)
    if old == new:
        return value
    for sizes in _KINDS:
        if old in sizes and new in sizes:
            return value * sizes[old] / sizes[new]
    raise ValueError(f"{unit} cannot be converted to {to}")


def converts(unit: str, to: str) -> bool:
    """Whether `convert` knows the way."""
    try:
        convert(1.0, unit, to)
    except ValueError:
        return False
    return True


def without_datum(unit: str) -> str:
    """The length in "feet (NGVD 29)" or "cm below the surface". Any other unit stays as it is."""
    if converts(unit, "m"):
        return unit
    for gap in reversed(list(re.finditer(r"[\s_,(\[]+", unit[:100]))):
        length, datum = unit[: gap.start()], unit[gap.end() :]
        other = any(word == "per" or unit_names.is_unit(word) for word in re.findall(r"[a-z]{2,}", datum.lower()))
        if length.lower() != "in" and converts(length, "m") and not other and _DATUM.fullmatch(datum[:100]):
            return length
    return unit


def is_multiple(unit: str) -> bool:
    return bool(_MULTIPLE.fullmatch(unit.strip()))


def is_logarithm(unit: str) -> bool:
    return bool(_LOGARITHM.fullmatch(unit.strip()))
