"""Choosing fall lines that cover every hillside without crowding."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..gis.grid import Window
from ..progress import Progress, portion, silent
from ..terrain.dem import Dem
from .downhill import SQUARES_PER_SPACING, Downhill, Squares
from .settings import checked_spacing
from .swath import Box, FallLine, swath
from .tracing import LEAST_SLOPE, finish_line, reach, trace_paths

TILE_SPACINGS = 64
# Lines that keep this many spacings apart, and fill every wider gap, are one spacing apart on average.
CLAIM = 0.75
# Each pass takes the lines that have this share of their course on new ground, and a seed this many spacings from any
# other line. The last pass must run alongside others, as in a hollow, so it fills only wide gaps.
PASSES = ((0.8, CLAIM), (0.55, CLAIM), (0.0, 1.0))
# Ground needs a line if it slopes when smoothed, or if some cell of it is steep.
HILLSIDE = math.tan(math.radians(4))
STEEP_CELL = math.tan(math.radians(10))


def pick_lines(
    dem: Dem, spacing: float, earlier: Callable[[Box], Iterable[FallLine]], progress: Progress = silent
) -> Iterator[list[FallLine]]:
    """Yield the new lines of each tile in turn. `earlier(box)` gives those already yielded that come near a box.

    A line runs on beyond the tile of its seed, and later tiles keep clear of it, so that tiles leave no seams.
    """
    squares = Squares(dem, spacing)
    tiles = squares.grid.windows(TILE_SPACINGS * min(SQUARES_PER_SPACING, math.ceil(spacing / squares.sides.max())))
    for count, tile in enumerate(tiles):
        window = _with_reach(squares, tile)
        downhill = Downhill(squares, window, portion(progress, count / len(tiles), (count + 1) / len(tiles)))
        distance = np.full(window.shape, np.inf)
        for line in earlier(downhill.grid.bounds):
            _claim(distance, dem, downhill, line, spacing)
        yield list(
            _new_lines(dem, downhill, _seeds(squares, downhill, tile.within(window), distance), distance, spacing)
        )


def fall_line(dem: Dem, x: float, y: float, spacing: float | None = None) -> Floats:
    """The vertices of the section through one point: down the fall line, from behind the crest to beyond the toe."""
    spacing = checked_spacing(dem, spacing)
    if np.isnan(dem.heights(np.array([x]), np.array([y]))).any():
        raise InputError("That point lies outside the DEM, or in a void.")
    squares = Squares(dem, spacing)
    here = squares.grid.covering((x, y, x, y)) or squares.grid.whole
    downhill = Downhill(squares, _with_reach(squares, here))
    seeds = downhill.position(*downhill.grid.to_cell(np.array([x]), np.array([y])))
    if abs(downhill.fall(seeds)[0]) < LEAST_SLOPE / 4:
        raise InputError("The ground is level there, so it has no fall line. Click on a slope, or draw a line.")
    line = finish_line(dem, downhill, trace_paths(downhill, seeds, spacing), 0, seeds[0], spacing)
    if line is None:
        raise InputError("The DEM has too little data there for a section.")
    return line.vertices


def _with_reach(squares: Squares, window: Window) -> Window:
    margin = math.ceil((reach(squares.spacing) + 2 * squares.spacing) / squares.sides.min())
    return window.grown(margin).intersection(squares.grid.whole) or window


def _seeds(squares: Squares, downhill: Downhill, tile: tuple[slice, slice], distance: Floats) -> Floats:
    """A lattice of positions, half a spacing apart, on the tile's sloping ground that has no line yet."""
    from scipy.ndimage import maximum_filter

    across, down = np.maximum(np.round(squares.spacing / 2 / squares.sides), 1).astype(int)
    rows, columns = np.mgrid[tile[0].start : tile[0].stop : down, tile[1].start : tile[1].stop : across].reshape(2, -1)
    seeds = downhill.position(columns + 0.5, rows + 0.5)
    slope = np.abs(downhill.fall(seeds))
    steep = maximum_filter(downhill.steepest, size=(down, across))[rows, columns] > STEEP_CELL
    return seeds[((slope > HILLSIDE) | (steep & (slope > 1e-9))) & (distance[rows, columns] > CLAIM)]


def _new_lines(dem: Dem, downhill: Downhill, seeds: Floats, distance: Floats, spacing: float) -> Iterator[FallLine]:
    if not len(seeds):
        return
    paths = trace_paths(downhill, seeds, spacing)
    nearest, own = distance.ravel(), downhill.square(seeds)
    # The highest slopes go first. Rounding keeps equal ones in the lattice's order, which packs them evenly.
    waiting = np.argsort(-np.round(paths.relief / (0.05 * spacing)), kind="stable")
    for share, clearance in PASSES:
        later = []
        for index in waiting:
            if nearest[own[index]] < clearance:
                continue
            if share and (nearest[downhill.square(paths.course(index))] >= CLAIM).mean() < share:
                later.append(index)
            elif line := finish_line(dem, downhill, paths, index, seeds[index], spacing):
                _claim(distance, dem, downhill, line, spacing)
                yield line
        waiting = np.array(later, np.intp)


def _claim(distance: Floats, dem: Dem, downhill: Downhill, line: FallLine, spacing: float) -> None:
    """Bring each square's distance from the nearest line, in spacings, up to date with one more line."""
    if near := swath(dem, line, spacing, downhill.grid, downhill.grid.whole):
        served = (near.station > line.crest - spacing / 2) & (near.station < line.toe + spacing / 2)
        index = near.index[0][served], near.index[1][served]
        distance[index] = np.minimum(distance[index], near.offset[served] / spacing)
