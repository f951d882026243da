"""A surveyed ground profile from a table."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass

import numpy as np

from ...account import Account
from ...arrays import Floats
from ...errors import InputError
from ...section.model.soil_ranges import MAX_POINTS
from ..choices import Choices
from ..roles.by_values import ASSUMED, PART, Reading, open_table
from .profile_columns import DISTANCE, PROFILE_COLUMNS, UNITS, Lengths, are_degrees, find_profile_columns, in_plan
from .profile_lines import in_order, refuse_several, runs_one_way
from .profile_sides import SIDE, signed, without_side
from .slope_distance import SLOPE_DISTANCE, levelled, take_slope_distance

PROFILE_ROLES = {
    **{column.role: UNITS for column in (DISTANCE, SLOPE_DISTANCE, *PROFILE_COLUMNS)},
    SIDE.role: (),
    PART: (),
}
"""Each with the units that a user is offered."""
_STATION = re.compile(r"(-?)(\d+)\+(\d{2,3}(?:[.,]\d*)?)")
_EARTH = (-11_000, 8_900)
_NO_HEIGHT = (-999, -999.9, -999.99, -9999.9, -9999.99, -99999, -32767, 9999, 99999)
_MOST_STEEP = 10
"""The height of a whole profile over its length, beyond which its columns are likelier in different units."""


@dataclass(frozen=True, eq=False)
class SurveyedProfile:
    """`ground` holds (distance, elevation) in metres, shaped (n, 2), as a section takes it."""

    ground: Floats
    account: Account
    warnings: tuple[str, ...] = ()


def read_profile(path: str | os.PathLike[str], unit: str = "m", choices: Choices | None = None) -> SurveyedProfile:
    """Read distance and elevation, or easting, northing and elevation. `unit` holds where no header names one."""
    return profile_of(open_profile(path, choices or Choices()), unit)


def open_profile(path: str | os.PathLike[str], choices: Choices) -> Reading:
    return Reading(open_table(path, PROFILE_COLUMNS, choices), choices, PROFILE_ROLES)


def profile_of(reading: Reading, unit: str = "m") -> SurveyedProfile:
    reading.keep_part("profiles")
    if not 2 <= len(reading.table.rows) <= MAX_POINTS:
        raise InputError(f"{reading.name}: a profile needs from 2 to {MAX_POINTS:,} points.")
    taped = take_slope_distance(reading)
    # Without a column of distances, "L2" is a point's name.
    reading.respell((lambda cell: without_side(_without_plus(cell))) if reading.matches(DISTANCE) else _without_plus)
    lengths = Lengths(reading, unit)
    found = find_profile_columns(reading, lengths)
    lengths.settle(found)
    values = _known_points(reading, lengths, found)
    if "x" in values and are_degrees(values["x"], values["y"]):
        raise InputError(f"{reading.name} seems to hold degrees. Give distances, or projected coordinates.")
    if "distance" in values:
        values["distance"] = signed(reading, found["distance"], values["distance"])
    distance, offsets = in_plan(values["x"], values["y"]) if "x" in values else (values["distance"], np.zeros(1))
    if np.ptp(distance) == 0:
        raise InputError(f"{reading.name}: all points of the profile lie at the same distance.")
    points = np.column_stack((distance, values["elevation"]))
    refuse_several(reading, points, offsets)
    points = _without_spikes(reading, points, found["elevation"])
    _check_scale(reading, points, found)
    in_turn = runs_one_way(points[:, 0])
    if taped:
        points = levelled(reading, points, found["distance"])
    if (offset := np.abs(offsets).max()) > 0.25 * np.ptp(distance):
        raise InputError(f"{reading.name}: the points lie up to {offset:.1f} m off any straight line. Give distances.")
    if offset > 0.02 * np.ptp(distance):
        reading.warn(f"points lie up to {offset:.1f} m off the straight line onto which they were projected.")
    ground = in_order(points)
    summary = _summary(reading, lengths, ground) + " The rows were sorted by distance." * (not in_turn)
    summary += " The distances are along the slope, and were made horizontal with the elevations." * taped
    return SurveyedProfile(ground, reading.account(summary), tuple(reading.warnings))


def _without_plus(cell: str) -> str:
    """A station such as 12+50 or 1+250.5 as a plain distance."""
    station = _STATION.fullmatch(cell)
    return f"{station[1]}0{station[2]}{station[3]}" if station else cell


def _known_points(reading: Reading, lengths: Lengths, found: dict[str, int]) -> dict[str, Floats]:
    """Each role's metres, in the rows that have them all."""
    values = {role: lengths.metres(role, index) for role, index in found.items()}
    values["elevation"][np.isin(reading.numbers(found["elevation"]), _NO_HEIGHT) & _is_apart(values["elevation"])] = (
        np.nan
    )
    odd = dict(reading.table.odd)
    for role, index in found.items():
        faults = reading.unreadable(index, np.flatnonzero(np.isnan(values[role])), role)
        for row in list(faults)[: reading.is_unsure(index)]:
            raise InputError(f"{reading.table.place(row)}: {faults[row]}.")
        odd.update(faults)
    kept = reading.leave_out(odd)
    if len(kept) < 2:
        raise InputError(f"{reading.warnings[-1]} A profile needs from 2 to {MAX_POINTS:,} points.")
    return {role: column[kept] for role, column in values.items()}


def _is_apart(heights: Floats) -> np.ndarray:
    """Whether each height is over 100 m from every other that differs from it."""
    levels, places = np.unique(np.nan_to_num(heights, nan=1e9), return_inverse=True)
    gaps = np.diff(levels, prepend=-np.inf, append=np.inf)
    return np.asarray(np.minimum(gaps[1:], gaps[:-1])[places] > 100)


def _without_spikes(reading: Reading, points: Floats, index: int) -> Floats:
    """A height far off those of all the rest, on a needle that no ground has, is a slip or a 0 for "none"."""
    order = np.argsort(points[:, 0], kind="stable")
    x, z = points[order].T
    odd = np.zeros(len(z), bool)
    for level in (z.min(), z.max()):
        at = z == level
        gap = np.abs(z[~at] - level).min() if (~at).sum() > 2 else 0.0
        edges = np.flatnonzero(np.diff(at))
        sheer = (np.abs(np.diff(z))[edges] > 3 * np.diff(x)[edges]).all() and (np.diff(x)[edges] > 0).all()
        if gap > max(20.0, 3 * np.ptp(z[~at]) if gap else 0) and sheer:
            if not (at[0] or at[-1]) and (level == 0 or at.sum() == 1):
                odd |= at
            elif gap > 100:
                why = f"has a cliff of {gap:.0f} m at its end. If that is no ground, remove its rows from"
                raise InputError(f"{reading.table.place(order[np.argmax(at)])}: the profile {why} the table.")
    return points[reading.leave_out(reading.unreadable(index, order[odd], "height of this ground"))]


def _check_scale(reading: Reading, points: Floats, found: dict[str, int]) -> None:
    length, height = np.ptp(points, axis=0)
    if not _EARTH[0] <= points[:, 1].min() <= points[:, 1].max() <= _EARTH[1]:
        farthest = points[np.argmax(np.abs(points[:, 1])), 1]
        if not reading.unit("elevation"):
            raise reading.which_unit("elevation", found["elevation"], f"gives a height of {farthest:.0f} m", UNITS)
    along = next(iter(found))
    if height > _MOST_STEEP * length and not reading.unit(along):
        why = f"gives a profile {length:.3g} m long and {height:.3g} m high"
        raise reading.which_unit(along, found[along], why, UNITS)


def _summary(reading: Reading, lengths: Lengths, ground: Floats) -> str:
    uses = {"distance" if role == SLOPE_DISTANCE.role else role: use for role, use in reading.uses.items()}
    units = {role: use.unit + ASSUMED * (role in lengths.bare) for role, use in uses.items()}
    along = (
        f'Distance from "{uses["distance"].column}" in {units["distance"]}'
        if "distance" in uses
        else f'Distance along the line through "{uses["x"].column}" and "{uses["y"].column}" in {units["x"]}'
    )
    if SIDE.role in uses:
        along += f', to the side that "{uses[SIDE.role].column}" gives'
    low, high, length = (
        f"{round(float(value), 2):.10g}" for value in (*np.sort(ground[:, 1])[[0, -1]], np.ptp(ground[:, 0]))
    )
    return (
        f"{len(ground)} points over {length} m, at elevations from {low} to {high} m. "
        f'{along}, and elevation from "{uses["elevation"].column}" in {units["elevation"]}.'
    )
