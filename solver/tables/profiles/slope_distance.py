"""Distances that were taped along the ground, and not on the level."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ..names import plain, quoted
from ..roles.by_values import Reading
from ..table_columns import Column, split_header
from ..unit_names import METRES
from .profile_columns import DISTANCE, X, Y
from .profile_lines import in_order

SLOPE_DISTANCE = Column("slope_distance", "")
_ALONG = r"(?:along|on|down|up|over)(?:the)?(?:slope|ground|surface)"
_SLOPING = re.compile(
    rf"(?:slop(?:e|ing)|slant|inclined|3d)(?:dist|length|chainage)|(?:dist|length|chainage).*(?:{_ALONG}|slope|3d)"
    r"|schrag|distanciainclinada"
)
_NOTED = re.compile(rf"slopedistance|(?:taped|measured|distances?(?:are|is)?){_ALONG}")
_SIGHTED = re.compile("zenith|verticalangle|^va$")
_ROUNDING = 0.02
"""Metres by which a taped face may be shorter than it is high."""


def take_slope_distance(reading: Reading) -> bool:
    """Where the distances are along the slope, have their column read as "distance", and say so."""
    role, headers = SLOPE_DISTANCE.role, reading.table.headers
    found = reading.matches(SLOPE_DISTANCE)
    if found and reading.choices.columns.get("distance"):
        raise QuestionError(
            f'{reading.name}: choose a column for "distance" or for "{role}", and none for the other.', role
        )
    if not reading.is_chosen(role) and not reading.choices.columns.get("distance"):
        found = _guessed(reading)
    if found:
        _forget_distance(reading)
        reading.assume({"distance": headers[found[0]]}, {"distance": reading.unit(role)} if reading.unit(role) else {})
    return bool(found)


def _forget_distance(reading: Reading) -> None:
    columns = {role: header for role, header in reading.choices.columns.items() if role != "distance"}
    reading.choices = replace(reading.choices, columns=columns)
    reading.release("distance")


def _guessed(reading: Reading) -> list[int]:
    """Distances on the level, and coordinates, come first."""
    headers = reading.table.headers
    sloping = [at for at in reading.free() if _SLOPING.search(plain(headers[at])) and reading.is_numeric(at, METRES)]
    level = [index for index in reading.matches(DISTANCE) if index not in sloping]
    if reading.matches(X) and reading.matches(Y):
        return []
    either = 'Choose it as the "slope_distance" if it was taped along the ground, or as the "distance" if it is level.'
    note = next((note for note in reading.table.titles if _NOTED.search(plain(note))), "")
    if note and level and not any("horiz" in plain(headers[index]) for index in level):
        cause = f"{reading.named(level[0])} may not be horizontal, as a note says {quoted([note])}."
        raise QuestionError(f"{reading.name}: {cause} {either}", SLOPE_DISTANCE.role, (headers[level[0]],))
    if level or not sloping:
        return []
    if len(sloping) > 1 or any(_SIGHTED.search(split_header(header)[0]) for header in headers):
        cause = f"{reading.named(sloping[0])} may be one leg, or a sight from an instrument."
        raise QuestionError(f"{reading.name}: {cause} {either}", SLOPE_DISTANCE.role, [headers[at] for at in sloping])
    return sloping


def levelled(reading: Reading, points: Floats, index: int) -> Floats:
    """The points with horizontal distances, from straight legs between them. A distance of 0 stays where it is.

    The column is given back to its own role.
    """
    reading.use(SLOPE_DISTANCE.role, index, reading.uses["distance"].unit)
    _forget_distance(reading)
    taped, heights = in_order(points).T
    legs, rises = np.diff(taped), np.abs(np.diff(heights))
    if (short := rises > 1.005 * legs + _ROUNDING).any():
        at = int(np.argmax(short))
        raise QuestionError(
            f"{reading.name}: {reading.named(index)} has a leg of {legs[at]:.3g} m that rises {rises[at]:.3g} m, so is "
            'not along the slope. Check the units, or choose it as the "distance" if it is horizontal.',
            "distance",
            (reading.table.headers[index],),
        )
    level = np.append(0.0, np.cumsum(np.sqrt(np.maximum(legs**2 - rises**2, 0.0))))
    origin = np.clip(0.0, taped[0], taped[-1])
    return np.column_stack((origin + level - np.interp(origin, taped, level), heights))
