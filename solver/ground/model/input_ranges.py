"""The possible and the usual range of each input of the ground model, and of an earthquake."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Amount
from ...errors import InputError
from ...section.model.soil_ranges import check_property
from .inputs import describe
from .measures import MEASURES, SHAKING, input_key

TINY = 1e-300


@dataclass(frozen=True)
class _Range:
    possible: tuple[float, float]
    unit: str
    usual: tuple[float, float] = (-math.inf, math.inf)


_LEVEL = _Range((-1e5, 1e5), "a level in metres")
_STRESS = _Range((0, 1e6), "in kPa", (0, 2000))
# The properties that sections have too are bounded in `section.limits`.
_RANGES = {
    "depth": _Range((-1e4, 1e5), "in metres, positive downwards", (0, 2000)),
    "max_depth": _Range((0, 1e5), "in metres, positive downwards", (0, 2000)),
    "root_depth": _Range((0, 1e3), "in metres", (0, 10)),
    "elevation": _LEVEL,
    "z": _LEVEL,
    "lake": _LEVEL,
    "undrained_datum": _LEVEL,
    "undrained_gradient": _Range((-1e3, 1e4), "in kPa per metre", (-20, 50)),
    "dip": _Range((0, 90), "in degrees, from 0 to 90"),
    "dip_direction": _Range((0, 360), "in degrees clockwise from north, from 0 to 360"),
    "surcharge": _STRESS,
    "root_cohesion": _Range((0, 1e6), "in kPa", (0, 150)),
    "specific_gravity": _Range((1 + 1e-9, 6), "a ratio to water, usually about 2.7"),
    "void_ratio": _Range((0, 25), "a ratio, not a percentage"),
    "degree_of_saturation": _Range((0, 1), "a fraction, not a percentage"),
    "conductivity": _Range((TINY, 1e3), "above 0 and in m/s", (0, 0.1)),
    "diffusivity": _Range((TINY, 1e6), "above 0 and in m²/s", (0, 10)),
    "recharge": _Range((0, 1e5), "in mm/day", (0, 2000)),
    "transmissivity": _Range((TINY, 1e7), "above 0 and in m²/day", (0.01, 1e4)),
    "catchment": _Range((0, math.inf), "an area per unit of contour length, in metres"),
    "pga": _Range((0, 5), "in g, not in % of g, m/s² or cm/s²"),
    "pgv": _Range((0, 1000), "in cm/s"),
    "arias": _Range((0, 100), "in m/s"),
    "magnitude": _Range((3, 10), "a moment magnitude, from 3 to 10"),
}


def check_input(name: str, amount: Amount) -> tuple[str, ...]:
    """Refuse impossible values of a named input, and return a warning for unusual ones. NaN is skipped."""
    field = input_key(name)
    bounds = _RANGES.get(field)
    known = np.ravel(amount)
    extremes = (np.fmin.reduce(known), np.fmax.reduce(known)) if known.size else ()
    if bounds is None:
        owner = describe(name).partition(" of ")[2] or "the ground model"
        return check_property(field, np.array(extremes), owner)
    label = MEASURES[name].label if name in SHAKING else describe(name)
    for value in extremes:
        if value < bounds.possible[0] or value > bounds.possible[1] or (value == 0 and bounds.possible[0] > 0):
            raise InputError(f"The {label} is {value:g}, which is impossible. It must be {bounds.unit}.")
    for value in extremes:
        if value < bounds.usual[0] or value > bounds.usual[1]:
            return (f"The {label} is {value:g}, which is unusual. It must be {bounds.unit}.",)
    return ()
