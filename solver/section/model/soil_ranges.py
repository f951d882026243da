"""The possible and the usual range of each soil property, and the slip of units that a value outside them suggests."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...errors import InputError

MAX_POINTS = 100_000
MIN_SLICES = 3
MAX_SLICES = 10_000
MAX_LAYERS = 2_000

_UNIT_WEIGHT = {"SI": ("kN/m³", 1.0), "US": ("pcf", 6.366)}
_STRESS = {"SI": ("kPa", 1.0), "US": ("psf", 20.885)}
_DEGREES = {"SI": ("degrees", 1.0), "US": ("degrees", 1.0)}
_FRACTION = {"SI": ("", 1.0), "US": ("", 1.0)}


@dataclass(frozen=True)
class _Range:
    """Bounds in SI. `units` gives each system's unit, and how many of it make the SI one."""

    label: str
    units: dict[str, tuple[str, float]]
    possible: tuple[float, float]
    usual: tuple[float, float]
    if_low: str = ""
    if_high: str = ""


def _weight(label: str) -> _Range:
    # Weightless soil is possible, because bearing-capacity problems use it.
    low, high = "Is it a density in t/m³ or g/cm³?", "Is it in N/m³, kg/m³ or the other system of units?"
    return _Range(label, _UNIT_WEIGHT, (1e-12, 80), (8, 35), low, high)


def _strength(label: str) -> _Range:
    return _Range(label, _STRESS, (0, 1e6), (0, 1000), if_high="That is rock, not soil. Is it in Pa?")


_RANGES = {
    "unit_weight": _weight("unit weight"),
    "saturated_unit_weight": _weight("saturated unit weight"),
    "water_unit_weight": _Range(
        "unit weight of water", _UNIT_WEIGHT, (1e-12, 80), (9, 11), *["Is it in another system of units?"] * 2
    ),
    "cohesion": _strength("cohesion"),
    "undrained_strength": _strength("undrained strength"),
    "friction_angle": _Range(
        "friction angle", _DEGREES, (0, 89), (math.pi / 2, 60), "Is it in radians, or tanφ?", "It must be in degrees."
    ),
    "ru": _Range("ru", _FRACTION, (0, 1), (0, 0.8), if_high="It is a fraction; near 1 no friction is left."),
    "kh": _Range("kh", _FRACTION, (0, 2), (0, 0.6), if_high="It is a fraction of g, not a percentage or m/s²."),
    "saturation": _Range("saturation", _FRACTION, (0, 1), (0, 1), if_high="It is a fraction, not a percentage."),
    "water_fill": _Range("water fill", _FRACTION, (0, 1), (0, 1), if_high="It is a fraction, not a percentage."),
}


def check_property(name: str, values: Floats | float, where: str, units: str = "SI") -> tuple[str, ...]:
    """Refuse impossible values of the property `name` of `where`, and return a warning for unusual ones."""
    bounds = _RANGES.get(name)
    known = np.asarray(values, dtype=float).ravel()
    known = known[~np.isnan(known)]
    if bounds is None or not known.size:
        return ()
    unit, factor = bounds.units[units]

    def stated(value: float) -> str:
        return f"The {bounds.label} of {where} is {value:g} {unit}".rstrip()

    least, most = known.min(), known.max()
    if least < bounds.possible[0] * factor:
        raise InputError(f"{stated(least)}, but must be {'above 0' if bounds.possible[0] else '0 or more'}.")
    if most > bounds.possible[1] * factor:
        raise InputError(f"{stated(most)}, but must be at most {bounds.possible[1] * factor:g}. {bounds.if_high}")
    if most > bounds.usual[1] * factor:
        return (f"{stated(most)}, which is unusually high. {bounds.if_high}",)
    low = known[(known > 0) & (known < bounds.usual[0] * factor)]
    return (f"{stated(low.min())}, which is unusually low. {bounds.if_low}",) if low.size else ()


def check_slices(count: int | None) -> None:
    """Refuse too few or too many slices. None asks for the default."""
    if count is not None and not MIN_SLICES <= count <= MAX_SLICES:
        raise InputError(f"The number of slices is {count}, but must be from {MIN_SLICES} to {MAX_SLICES:,}.")
