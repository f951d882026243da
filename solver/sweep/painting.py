"""Spreading the sections' least FS over the cells between them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats
from ..gis.grid import Window
from ..ground.stability import FS_CAP
from ..terrain.dem import Dem
from .swath import FallLine, Swath, swath

RADIUS = 1.5
"""How far a section serves to either side, in spacings."""
# Neighbours are averaged as FS to this power, so that the mean leans to the lower one.
POWER = -4.0
# Past its crest and toe a line no longer follows the fall line, so its FS is too high wherever another line does.
RUN_ON_WEIGHT = 1e-3
LEAST_FS = 1e-3


def paint(dem: Dem, window: Window, spacing: float, lines: Iterable[tuple[FallLine, Floats]]) -> tuple[Floats, Floats]:
    """The least FS under each cell of a window and the depth of that surface, NaN where no section serves.

    Two means are kept, one in which lines that run on count for little and one in which they count in full. The lower
    holds, so that a slide that reaches behind a crest still shows there.
    """
    sums = np.zeros((2, 3, *window.shape))
    for line, (stations, least, depths) in lines:
        near = swath(dem, line, RADIUS * spacing, dem.grid, window)
        if near is None:
            continue
        fs = np.interp(near.station, stations, np.clip(least, LEAST_FS, FS_CAP), left=np.nan, right=np.nan)
        served = ~np.isnan(fs)
        if not served.any():
            continue
        near = Swath((near.index[0][served], near.index[1][served]), near.station[served], near.offset[served])
        power, depth = fs[served] ** POWER, np.nan_to_num(np.interp(near.station, stations, depths))
        weight = _across(near, spacing) * _inside(near.station, *stations[~np.isnan(least)][[0, -1]], spacing)
        on_slope = _inside(near.station, line.crest - spacing, line.toe + spacing, spacing)
        for total, share in zip(sums, (weight * np.maximum(on_slope, RUN_ON_WEIGHT), weight)):
            total[(slice(None), *near.index)] += share, share * power, share * power * depth
    with np.errstate(invalid="ignore", divide="ignore"):
        means, depths = (sums[:, 1] / sums[:, 0]) ** (1 / POWER), sums[:, 2] / sums[:, 1]
    return means.min(axis=0), np.where(means[1] < means[0], depths[1], depths[0])


def _across(near: Swath, spacing: float) -> Floats:
    """A weight that is greatest on the line, and fades smoothly to nothing at the swath's edge."""
    offset = near.offset / spacing
    return (1 - offset / RADIUS) ** 3 / (offset * offset + 0.1)


def _inside(station: Floats, start: float, end: float, ramp: float) -> Floats:
    """A weight that rises smoothly from almost nothing at either end of a stretch to 1 within it."""
    fraction = np.clip(np.minimum(station - start, end - station) / ramp, 1e-3, 1)
    return fraction * fraction * (3 - 2 * fraction)
