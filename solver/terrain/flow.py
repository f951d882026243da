"""Catchment area by multiple flow directions, on a DEM whose depressions are filled."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from ..gis.grid import Window
from ..progress import Progress, portion, silent
from .dem import Dem
from .depressions import NEIGHBOURS, fill, neighbour, offsets, rimmed, tilt_flats

CONVERGENCE = 1.1
"""Freeman's exponent: lower neighbours share a cell's water in proportion to the gradient to this power."""

BYTES_PER_CELL = 60
MOST_CELLS = 400_000_000

Spacing = Union[float, Floats]
"""A cell's size in metres: one number, or one for each row."""


@dataclass(frozen=True, eq=False)
class Drainage:
    """The `area` in m² that drains through each cell, its own included, and the `outlets` where water leaves."""

    area: Floats
    outlets: Flags


def specific_catchment(dem: Dem, progress: Progress = silent) -> Floats:
    """Each cell's catchment area per unit of contour length, in metres. A cell's contour is as long as its side."""
    remedy = "Clip it to a watershed, or give a catchment raster."
    if dem.grid.width * dem.grid.height > MOST_CELLS:
        raise InputError(f"Flow routing takes at most {MOST_CELLS:,} cells, and {dem.name} has more. {remedy}")
    middle_column = Window(0, dem.grid.width // 2, dem.grid.height, 1)
    dx, dy = (np.reshape(side, (-1, 1)) for side in dem.cell_sides(middle_column))
    try:
        area = drain(dem.read(), dx, dy, progress).area
        area /= np.sqrt(dx * dy)
        return area.astype(np.float32)
    except MemoryError:
        raise InputError(f"{memory_note(dem.grid.width * dem.grid.height)} That much is not free. {remedy}") from None


def memory_note(cells: int) -> str:
    """What to tell the user before routing starts."""
    megabytes = 1 + cells * BYTES_PER_CELL // 10**6
    return f"Flow routing holds the whole DEM at once, which needs about {megabytes:,} MB of memory."


def drain(heights: Floats, dx: Spacing, dy: Spacing, progress: Progress = silent) -> Drainage:
    """Route every cell's area to the edge of the data. `dx` lies along a row, and NaN is a void.

    Water crosses a void that has data all round, and that void's area counts. Voids are NaN in the result.
    """
    width, height = float(np.mean(dx)), float(np.mean(dy))
    progress(0.0)
    filled = fill(rimmed(heights))
    progress(0.3)
    surface = tilt_flats(filled, width, height)
    del filled
    progress(0.4)
    area = np.zeros(surface.shape)
    neighbour(area)[:] = np.reshape(dx, (-1, 1)) * np.reshape(dy, (-1, 1))
    outlets = _accumulate(surface, area, width, height, portion(progress, 0.4, 1.0))
    area = neighbour(area)
    area[np.isnan(heights)] = np.nan
    return Drainage(area, outlets)


def _accumulate(surface: Floats, area: Floats, dx: float, dy: float, progress: Progress) -> Flags:
    """Pass `area` downhill in place, in waves of the cells whose higher neighbours are all done. Return the outlets."""
    waiting = np.zeros(surface.shape, np.int8)
    outlets = ~np.isnan(neighbour(surface))
    for step in NEIGHBOURS:
        neighbour(waiting)[:] += neighbour(surface, step) > neighbour(surface)
        outlets &= ~(neighbour(surface, step) < neighbour(surface))
    steps = np.array(offsets(surface))[:, None]
    per_length = np.array([[1 / np.hypot(row * dy, column * dx)] for row, column in NEIGHBOURS], np.float32)
    surface, area, waiting = surface.ravel(), area.ravel(), waiting.ravel()
    wave = np.flatnonzero((waiting == 0) & ~np.isnan(surface))
    done = 0
    while wave.size:
        ready = []
        for start in range(0, wave.size, 8192):
            cells = wave[start : start + 8192]
            beside = cells + steps  # (8, cells), as are `gradient` and `falls`
            gradient = (surface[cells] - surface[beside]).astype(np.float32) * per_length
            falls = np.flatnonzero(gradient > 0)
            giver, taker = falls % cells.size, beside.ravel()[falls]
            weight = gradient.ravel()[falls] ** np.float32(CONVERGENCE)
            gift = weight * (area[cells][giver] / np.bincount(giver, weight)[giver])
            # Within one direction no cell takes twice, which plain indexing needs.
            ends = np.searchsorted(falls, cells.size * np.arange(9)).tolist()
            for first, last in zip(ends, ends[1:]):
                if first < last:
                    takers = taker[first:last]
                    area[takers] += gift[first:last]
                    waiting[takers] = left = waiting[takers] - 1
                    ready.append(takers[left == 0])
        done += wave.size
        progress(done / surface.size)
        wave = np.sort(np.concatenate(ready)) if ready else wave[:0]
    return outlets
