"""The boreholes that lie near a section, to be drawn on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..holes.frame import on_plane
from .logged_tops import Strata


@dataclass(frozen=True)
class Log:
    """A hole at the distance `x` along a section, and `offset` metres to the right of it, or to the left if negative.

    It hangs from `level`, the section's ground at `x`, so that its depths can be compared with the layers.
    `intervals` are (top, base, material), as elevations.
    """

    name: str
    x: float
    offset: float
    level: float
    intervals: tuple[tuple[float, float, str], ...]


def logs_near(
    strata: Strata, x: Floats, y: Floats, distance: Floats, ground: Floats, reach: float | None = None
) -> tuple[Log, ...]:
    """The holes within `reach` metres of a profile, by default a tenth of its length and at least 10 m.

    `x` and `y` are the profile's points in the DEM's CRS, and `distance` and `ground` the section's x and z at them.
    """
    reach = max(10.0, float(np.ptp(distance)) / 10) if reach is None else reach
    line = on_plane(strata.dem, x, y)
    steps = np.diff(line, axis=0)
    squares = np.maximum((steps**2).sum(axis=1), 1e-18)
    logs = []
    for hole in strata.holes:
        towards = on_plane(strata.dem, np.array(hole.x), np.array(hole.y)) - line[:-1]
        shares = np.clip((towards * steps).sum(axis=1) / squares, 0.0, 1.0)
        misses = towards - shares[:, None] * steps
        piece = int(np.argmin((misses**2).sum(axis=1)))
        along, level = ((1 - shares[piece]) * of[piece] + shares[piece] * of[piece + 1] for of in (distance, ground))
        (east, north), (dx, dy) = misses[piece], steps[piece]
        offset = float(np.copysign(np.hypot(east, north), east * dy - north * dx))
        if abs(offset) <= reach and np.isfinite(level):
            intervals = tuple(
                (level - max(top, 0), level - base, name) for top, base, name in hole.intervals if base > 0
            )
            logs.append(Log(hole.name, float(along), offset, float(level), intervals))
    return tuple(sorted(logs, key=lambda log: log.x))
