"""Amounts as they are typed and shown, such as "200 psf". Units go by their usual names."""

from __future__ import annotations

import re

from . import units
from .units import FOOT, unit_key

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

_LENGTHS = {**units.METRES, **dict.fromkeys(("in", "inch", "inches"), FOOT / 12), "m2m": 1.0, "ft2ft": FOOT}
_POUNDS_PER_FOOT = units.KILOPASCALS["psf"] * FOOT
_KINDS = (
    _LENGTHS,
    {"m2": 1.0, "ha": 1e4, "km2": 1e6, "ft2": FOOT**2, "sqft": FOOT**2, "acre": 43560 * FOOT**2},
    units.KILOPASCALS,
    {**units.KILOPASCALS_PER_METRE, **units.UNIT_WEIGHTS},
    {"knm": 1.0, "lbft": _POUNDS_PER_FOOT, "kipft": 1000 * _POUNDS_PER_FOOT},
    {"knmm": 1.0, "lbftft": _POUNDS_PER_FOOT * FOOT, "kipftft": 1000 * _POUNDS_PER_FOOT * FOOT},
    {**units.METRES_PER_SECOND, **{name: size / 3.6e6 for name, size in units.MILLIMETRES_PER_HOUR.items()}},
    units.SQUARE_METRES_PER_SECOND,
    units.DEGREES,
    units.HOURS,
    {"g": 1.0, "percentg": 0.01, "ms2": 1 / units.GRAVITY, "cms2": 0.01 / units.GRAVITY, "fts2": FOOT / units.GRAVITY},
    {"": 1.0, **units.RATIOS},
)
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


def convert(value: float, unit: str, to: str) -> float:
    """A value in another unit. Raises `ValueError` unless both are known, and measure the same thing."""
    old, new = unit_key(unit), unit_key(to)
    if old == new:
        return value
    for sizes in _KINDS:
        if old in sizes and new in sizes:
            return value * sizes[old] / sizes[new]
    raise ValueError(f"{unit} cannot be converted to {to}")
