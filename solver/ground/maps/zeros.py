"""Zeros that a clip or a reprojection left in a map, as against those of bare rock or of no cohesion."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats
from ...gis.grid import Window
from ...gis.raster import Raster
from ...terrain.shore import CLIFF_METRES, WALL_METRES, Shore
from ..model.measures import LEVELS, SHAKING
from .overview import blocks
from .zero_edges import WALL, Margins, has_straight_wall

_ABSENT = ("surcharge", "root_cohesion", "root_depth", "lake")
"""Where these have no data they are absent, as where they are 0."""
_BY_UNIT = ("cohesion", "undrained_gradient", "dip", "dip_direction")
"""Whole units of a geological map have none of these."""
_MARGIN = 2
"""A clip that was cropped to its outline comes within so many cells of each side."""
_LEAST_DATA = 0.1
"""A smaller patch amid zeros is a feature, such as one landslide."""


@dataclass(frozen=True)
class Zeros:
    """How a raster's zeros lie. `step` is the median of the values next to them."""

    step: float = 0.0
    walled: bool = False
    """Whether ordinary values drop to them in one cell."""
    outer: bool = False
    """Whether they reach the raster's border."""
    inner: bool = False
    """Whether any are cut off from it, as outcrops are."""
    straight: bool = False
    """Whether they have a long, straight and sheer edge."""
    around: bool = False
    """Whether they lie round the data, as those of a clip do."""
    cropped: bool = False
    """Whether they also hold every corner and nothing inside, with data to each side and no declared NoData."""
    declared: bool = False
    """Whether the raster has a NoData of its own, which a clip would have used."""

    def are_fill(self, key: str, step: float) -> bool | None:
        """Whether they are fill in a map of an input, or None where they may be. `step` is in the model's unit."""
        if not (self.walled or self.straight) or key in _ABSENT:
            return False
        if self.cropped or key in SHAKING or (key in LEVELS and step > CLIFF_METRES):
            return True
        if key in LEVELS:
            return None if self.around or self.straight or step > WALL_METRES else False
        if key in _BY_UNIT:
            return None if self.around or self.straight else False
        if self.outer and not self.inner:
            return True if self.straight or not self.declared else None
        return None if self.around or self.straight else False


def zeros_of(raster: Raster, expected: bool) -> Zeros:
    """Look at all of a raster, or at patches and the border of a large one. A clip's outline need not lie over the DEM.

    Unless zeros are `expected`, it is taken to have none if its border has none.
    """
    grid, margins = raster.grid, Margins(raster, expected)
    if not expected and not margins.beside.size:
        return Zeros()
    seen = blocks(raster.read, grid.whole)
    shores = [Shore.of(values == 0, values, 1.0).ground[0] for values in seen if (values == 0).any()]
    beside = np.abs(np.concatenate([*shores, margins.beside]))
    every = np.abs(np.concatenate([values.ravel() for values in seen]))
    data = every[every > 0]
    if not beside.size:
        return Zeros()
    step, usual = float(np.median(beside)), float(np.median(data if data.size else beside))
    straight = margins.straight(usual) or any(has_straight_wall(values, usual) for values in seen)
    if step < WALL * usual and not straight:
        return Zeros(step)
    across = [Window(row, 0, _MARGIN, grid.width) for row in (0, grid.height - _MARGIN)]
    down = [Window(0, column, grid.height, _MARGIN) for column in (0, grid.width - _MARGIN)]
    top, bottom, *ends = sides = list(map(raster.read, (*across, *down)))
    corners = np.count_nonzero(np.array([top[0, [0, -1]], bottom[-1, [0, -1]]]) == 0)
    reaches = all((np.abs(side) > 0).any() for side in sides)
    around = bool(corners >= (2 if reaches else 4) and data.size >= _LEAST_DATA * every.size)
    outer = margins.beside.size > 0 or any((side == 0).any() for side in (top, bottom, *ends))
    inner, declared = any(map(_has_island, seen)), bool(raster.facts.nodata)
    cropped = around and reaches and corners == 4 and not declared and not inner
    return Zeros(step, step >= WALL * usual, outer, inner, straight, around, bool(cropped), declared)


def _has_island(values: Floats) -> bool:
    """Whether data cut any zeros off from the edge."""
    zero = values == 0
    if not zero.any():
        return False
    empty = zero | np.isnan(values)
    reached = empty.copy()
    reached[1:-1, 1:-1] = False
    while True:
        further = _along_rows(_along_rows(reached, empty).T, empty.T).T
        if (further == reached).all():
            return bool((zero & ~reached).any())
        reached = further


def _along_rows(reached: Flags, zero: Flags) -> Flags:
    """Every run of zeros that has a cell which is reached."""
    starts = ~zero
    starts[:, 0] = True
    runs = np.cumsum(starts).reshape(zero.shape)
    return zero & (np.bincount(runs[reached], minlength=runs[-1, -1] + 1) > 0)[runs]
