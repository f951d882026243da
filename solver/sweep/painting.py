"""Spreading the sections' least FS over the ground between them.

The work is done in 1/FS, where more is worse and 0 is nothing known, and on squares a quarter of the spacing wide.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np

from ..arrays import Flags, Floats
from ..gis.grid import Window
from ..gis.resampling import bilinear
from ..ground.cells.stability import FS_CAP
from .downhill import Squares
from .swath import Box, FallLine, swath

# These lengths are in spacings. A section serves so far to either side:
RADIUS = 1.5
# A strip of higher FS that is narrower than twice this lies between two sections, and shows only that they differ.
CLOSING = 0.75
BLUR = 0.5

# Neighbours are averaged as 1/FS to this power, so that the mean leans to the worse one.
POWER = 3
# Past its crest and toe a line no longer follows the fall line, so its FS is too high wherever another line does.
RUN_ON_WEIGHT = 1e-3
LEAST_FS = 1e-2

Solved = Iterable[tuple[FallLine, Floats]]


def paint(squares: Squares, window: Window, solved_near: Callable[[Box], Solved]) -> tuple[Floats, Floats]:
    """The least FS under each cell of a window of the DEM, and the depth of that surface; NaN where no section serves.

    `solved_near(box)` gives the lines that serve a box, each with its envelope.
    """
    margin = math.ceil(2 * (CLOSING + BLUR) * squares.spacing / squares.sides.min()) + 2
    around = (squares.grid.covering(squares.dem.grid.part(window).bounds) or squares.grid.whole).grown(margin)
    inverse, depth = _between_lines(squares, around, solved_near(squares.grid.part(around).bounds))
    inverse, depth = _without_stripes(inverse, depth, squares)
    x, y = squares.dem.grid.centres(window)

    def in_cells(values: Floats) -> Floats:
        return bilinear(lambda part: values[part.within(around)], squares.grid, x, y, ragged=True)

    return np.minimum(1 / in_cells(inverse), FS_CAP), in_cells(depth)


def _between_lines(squares: Squares, window: Window, solved: Solved) -> tuple[Floats, Floats]:
    """A weighted mean of the nearby lines, but along each line no better than its own, whatever others cross it."""
    spacing = squares.spacing
    sums, (worst, worst_depth) = np.zeros((3, *window.shape)), np.zeros((2, *window.shape))
    for line, envelope in solved:
        near = swath(squares.dem, line, RADIUS * spacing, squares.grid, window)
        if near is None or np.isnan(envelope[1]).all():
            continue
        stations, *rows = _widened(envelope, squares.sides.max())
        inverse, depth = (np.interp(near.station, stations, row, left=0, right=0) for row in rows)
        fade = (1 - (near.offset / (RADIUS * spacing)) ** 2) ** 2
        on_slope = _ramp(np.minimum(near.station - line.crest, line.toe - near.station) / (RADIUS * spacing) + 1)
        weight = (inverse > 0) * fade**2 * np.maximum(on_slope, RUN_ON_WEIGHT)
        weighted = weight * inverse**POWER
        sums[(slice(None), *near.index)] += weight, weighted, weighted * depth
        own = inverse * np.minimum(1, 1.03 * fade)
        worse = own > worst[near.index]
        index = near.index[0][worse], near.index[1][worse]
        worst[index], worst_depth[index] = own[worse], depth[worse]
    mean = (sums[1] / np.maximum(sums[0], 1e-300)) ** (1 / POWER)
    return np.maximum(mean, worst), np.where(worst > mean, worst_depth, sums[2] / np.maximum(sums[1], 1e-300))


def _widened(envelope: Floats, square: float) -> tuple[Floats, Floats, Floats]:
    """The stations, the worst 1/FS within half a square of each, so that no slide is missed, and the depth."""
    from scipy.ndimage import maximum_filter1d

    stations, least, depth = envelope.astype(float)
    size = 2 * math.ceil(square / 2 / (stations[1] - stations[0])) + 1
    inverse = np.nan_to_num(1 / np.clip(least, LEAST_FS, FS_CAP))
    return stations, maximum_filter1d(inverse, size), np.nan_to_num(depth)


def _without_stripes(inverse: Floats, depth: Floats, squares: Squares) -> tuple[Floats, Floats]:
    """Close the narrow strips and soften the edges. Neither raises the FS anywhere."""
    from scipy.ndimage import correlate, grey_dilation, grey_erosion

    served, closing, blur = inverse > 0, _disc(squares, CLOSING), _disc(squares, BLUR)
    closed = grey_erosion(grey_dilation(inverse, footprint=closing), footprint=closing)
    share = np.where(served, correlate(served * 1.0, blur * 1.0), np.nan)
    soft_inverse, soft_depth = (correlate(values * served, blur * 1.0) / share for values in (closed, depth))
    return np.maximum(soft_inverse, closed), soft_depth


def _disc(squares: Squares, radius: float) -> Flags:
    across, down = squares.sides / (radius * squares.spacing)
    rows, columns = np.ogrid[-round(1 / down) : round(1 / down) + 1, -round(1 / across) : round(1 / across) + 1]
    return np.hypot(rows * down, columns * across) <= 1.15


def _ramp(fraction: Floats) -> Floats:
    """Smoothly from 0 to 1."""
    fraction = np.clip(fraction, 0, 1)
    return fraction * fraction * (3 - 2 * fraction)
