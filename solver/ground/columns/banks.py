"""The ground behind the shore of a mapped lake, in which the water stands at the lake's level."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Amount, Floats
from ...terrain.dem import Dem
from ...terrain.places import Places
from ..maps.fields import Field

_MOST_CELLS = 2**21
"""A larger DEM is judged in square blocks of cells."""

_SHORE_CELLS, _SHORE_METRES = 3, 10.0
"""Low ground this near the lake is a shore that its outline missed, and not another valley."""

STOPS = (
    "The lake's level holds in its banks as far as halfway to lower ground that it does not cover. Seepage beyond "
    "that, as through a dam, is not counted: give it as the water table."
)


class Banks(Field):
    """The level of the nearest lake, as far as halfway to any lower ground that no lake covers. NaN beyond that.

    A source may mark the land with 0 in place of no data.
    """

    def __init__(self, dem: Dem, lake: Callable[[Places], Amount]) -> None:
        from scipy.ndimage import distance_transform_edt

        self._grid = grid = dem.grid
        self._block = int(2 ** np.ceil(max(np.log2(grid.width * grid.height / _MOST_CELLS) / 2, 0)))
        shape = -(-grid.height // self._block), -(-grid.width // self._block)
        ground, self._level = np.full((2, *shape), np.nan)
        for window in grid.windows(max(512, self._block)):
            cells = dem.cells(window)
            heights = self._reduced(np.fmin, cells.surface)
            row, column = window.row // self._block, window.column // self._block
            part = slice(row, row + heights.shape[0]), slice(column, column + heights.shape[1])
            ground[part], self._level[part] = heights, self._reduced(np.fmax, np.broadcast_to(lake(cells), cells.shape))
        self._zero_is_none = bool(((self._level == 0) & (ground > 1)).any())
        self._stops = False
        dry = ~(self._level > ground) if self._zero_is_none else np.isnan(self._level)
        if dry.all() or not dry.any():
            self._level[:] = np.nan
            return
        to_lake, nearest = distance_transform_edt(dry, return_indices=True)
        self._level = self._level[tuple(nearest)]
        shore = max(_SHORE_CELLS, _SHORE_METRES / (dem.cell_size * self._block))
        if (lower := (to_lake > shore) & (ground < self._level)).any():
            self._level[distance_transform_edt(~lower) < to_lake] = np.nan
            self._stops = True

    @property
    def warnings(self) -> tuple[str, ...]:
        return (STOPS,) if self._stops else ()

    def filled(self, lake: Amount, places: Places) -> Floats:
        """The lake's level, carried on into its banks, though no higher than the ground there."""
        bank = np.minimum(self.sample(places), places.z)
        return np.fmax(lake, bank) if self._zero_is_none else np.where(np.isnan(lake), bank, lake)

    def sample(self, places: Places) -> Floats:
        column, row = self._grid.to_cell(places.x, places.y)
        rows, columns = self._level.shape
        at = (
            np.clip(np.nan_to_num(own) // self._block, 0, count - 1) for own, count in ((row, rows), (column, columns))
        )
        return self._level[tuple(index.astype(np.intp) for index in at)]

    def _reduced(self, least_or_most: np.ufunc, values: Floats) -> Floats:
        for axis in (0, 1):
            values = least_or_most.reduceat(values, np.arange(0, values.shape[axis], self._block), axis)
        return values
