"""A surveyed ground profile from a table."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..section.limits import MAX_POINTS
from .columns import Column
from .reader import read_table
from .table import Fields, read_fields
from .units import METRES

_STATION = re.compile(r"(\d+)\+(\d{2,3}(?:[.,]\d*)?)")

_COLUMNS = (
    Column(
        "distance",
        "distance chainage station dist horizontaldistance ch sta offset s abstand entfernung distancia progressiva",
        METRES,
    ),
    Column(
        "elevation",
        "elevation elev z level groundlevel groundelevation ground rl height altitude alt h hohe hoehe cota quota",
        METRES,
    ),
    Column("x", "x easting east e rechtswert", METRES),
    Column("y", "y northing north n hochwert", METRES),
)


@dataclass(frozen=True, eq=False)
class SurveyedProfile:
    """`ground` holds (distance, elevation) in metres, shaped (n, 2), as a section takes it."""

    ground: Floats
    warnings: tuple[str, ...] = ()


def read_profile(path: str | os.PathLike[str], unit: str = "m") -> SurveyedProfile:
    """Read distance and elevation, or easting, northing and elevation. `unit` holds where no header names one."""
    table = read_table(path, _COLUMNS)
    unnamed = {("1", "2"): ("distance", "elevation"), ("1", "2", "3"): ("x", "y", "elevation")}.get(table.headers)
    rows = [[_without_plus(cell) for cell in row] for row in table.rows]
    fields = read_fields(replace(table, headers=unnamed or table.headers, rows=rows), _COLUMNS)
    warnings = fields.warnings
    if unnamed:
        warnings += (f"{table.name} has no header, and was read as {', '.join(unnamed)}.",)
    if not 2 <= len(table.rows) <= MAX_POINTS:
        raise InputError(f"{table.name}: a profile needs from 2 to {MAX_POINTS:,} points.")
    usual = next(iter(fields.stated.values()), METRES[unit.lower()])
    if usual != METRES[unit.lower()] and len(fields.stated) < len(fields.values):
        warnings += (
            f'{table.name}: columns with no unit were given that of "{fields.header(next(iter(fields.stated)))}".',
        )

    def metres(role: str) -> Floats:
        return np.array(fields.filled(role)) * (1.0 if role in fields.stated else usual)

    elevation = metres("y" if "elevation" not in fields and "y" in fields else "elevation")
    if "distance" in fields or "x" not in fields:
        distance = metres("distance")
    elif "y" in fields and "elevation" in fields:
        distance, doubts = _along_plan(fields, metres("x"), metres("y"))
        warnings += doubts
    else:
        distance = metres("x")
    if np.ptp(distance) == 0:
        raise InputError(f"{table.name}: all points of the profile lie at the same distance.")
    return SurveyedProfile(_in_order(np.column_stack((distance, elevation))), warnings)


def _without_plus(cell: str) -> str:
    """A station such as 12+50 or 1+250.5 as a plain distance."""
    station = _STATION.fullmatch(cell)
    return f"0{station[1]}{station[2]}" if station else cell


def _along_plan(fields: Fields, x: Floats, y: Floats) -> tuple[Floats, tuple[str, ...]]:
    """Distances along the straight line that fits the points best, from its western or southern end."""
    name = fields.table.name
    if np.abs(x).max() <= 180 and np.abs(y).max() <= 90 and max(np.ptp(x), np.ptp(y)) < 0.5:
        raise InputError(f"{name} seems to hold degrees. Give distances, or projected coordinates.")
    plan = np.column_stack((x - x.mean(), y - y.mean()))
    across, along = np.linalg.eigh(plan.T @ plan)[1].T
    distance = (plan * along * np.sign(along[np.argmax(np.abs(along))])).sum(axis=1)
    offset = np.abs(plan @ across).max()
    doubt = f"{name}: points lie up to {offset:.1f} m off the straight line onto which they were projected."
    return distance - distance.min(), (doubt,) if offset > 0.02 * np.ptp(distance) else ()


def _in_order(points: Floats) -> Floats:
    """Sort by distance. A vertical face keeps its surveyed order, or in shuffled rows starts nearest the last point."""
    steps = np.diff(points[:, 0])
    if (steps >= 0).all():
        return points
    if (steps <= 0).all():
        return points[::-1].copy()
    points = points[np.lexsort((points[:, 1], points[:, 0]))]
    _, starts, counts = np.unique(points[:, 0], return_index=True, return_counts=True)
    for start, stop in zip(starts[counts > 1], (starts + counts)[counts > 1]):
        before, after = points[max(start - 1, 0), 1], points[min(stop, len(points) - 1), 1]
        middle = points[start:stop, 1].mean()
        if (before if start else middle) > (after if stop < len(points) else middle):
            points[start:stop] = points[start:stop][::-1].copy()
    return points
