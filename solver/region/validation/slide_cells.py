"""Landslides that are mapped as the cells of a raster."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...account import Account, Use
from ...arrays import Flags, Integers
from ...errors import InputError
from ...gis.grid import Window
from ...gis.raster import Raster
from ...ground.maps.fields import RasterCells
from ...ground.maps.source_fill import stored_fills
from ...tables.names import counted, listing
from ...terrain.dem import Dem
from ...terrain.places import Cells
from .slide_marks import slide_codes

_MOST_CODES = 2**20
"""A raster with more values than this is a map of some amount."""


class SlideCells:
    """Cells that share a side are one slide. `x` and `y` hold a cell of each, in the DEM's CRS.

    Where a raster marks stable ground with a value, its NoData was not searched. Otherwise NoData is stable ground.
    """

    def __init__(self, dem: Dem, source: str, chosen: str = "") -> None:
        self._field = field = RasterCells(source, dem, smooth=False)
        window = field.overview.window
        with field.raster as raster:
            tiles = [
                Window(window.row + tile.row, window.column + tile.column, *tile.shape)
                for tile in raster.grid.part(window).windows()
            ]
            counts = _counts(raster, tiles)
            fills = {} if len(counts) < 3 else stored_fills(raster, np.array(list(counts)))
            self._fills = [fill for fill in fills if counts.pop(fill, 0)]
            self._codes = slide_codes(field.name, counts, window.width * window.height, chosen)
            if not self._codes:
                raise InputError(f"{field.name} marks no landslide on {dem.name}.")
            cells = np.sort(np.concatenate([self._numbered(raster, tile) for tile in tiles]))
        self.name, self._marks_stable = field.name, len(counts) > len(self._codes)
        row, column = np.divmod(_one_of_each(cells, raster.grid.width + 1), raster.grid.width + 1)
        self.x, self.y = dem.place(*raster.grid.to_map(column + 0.5, row + 0.5), raster.grid.crs)
        self.warnings = field.warnings + tuple(
            f"{self.name} holds the fill {fill:g} but does not declare it as NoData. It was taken as NoData."
            for fill in self._fills
        )
        codes = listing((f"{code:.7g}" for code in sorted(self._codes)), 4)
        rest = "NoData was not searched, and is left out" if self._marks_stable else "The rest has not slid"
        summary = f"{counted(len(row), 'landslide')}, from {counted(len(cells), 'cell')} that hold {codes}. {rest}."
        self.account = Account(self.name, summary, (Use("slides", "band 1"),))

    def touch(self, _window: Window) -> bool:
        """Whether a window of the DEM may hold more of a slide than its point."""
        return True

    def on(self, cells: Cells) -> tuple[Flags, Flags]:
        """The cells whose centres lie in a slide, and those that were searched."""
        try:
            values = self._field.sample(cells)
        finally:
            self._field.close()  # An inventory is never closed, and Windows would keep its file locked.
        unsearched = np.isnan(values) | np.isin(values, self._fills)
        return np.isin(values, self._codes), ~(unsearched & self._marks_stable)

    def _numbered(self, raster: Raster, tile: Window) -> Integers:
        """The slides' cells, numbered along rows that have a spare cell, so that no row runs on into the next."""
        rows, columns = np.nonzero(np.isin(raster.read(tile), self._codes))
        return (rows + tile.row).astype(np.int64) * (raster.grid.width + 1) + columns + tile.column


def _counts(raster: Raster, tiles: list[Window]) -> Counter[float]:
    counts = Counter[float]()
    for tile in tiles:
        values = raster.read(tile)
        codes, found = np.unique(values[~np.isnan(values)], return_counts=True)
        counts.update(dict(zip(codes.tolist(), found.tolist())))
        if len(counts) > _MOST_CODES:
            raise InputError(f"{raster.name} holds a continuous amount, so it is no inventory of landslides.")
    return counts


def _one_of_each(cells: Integers, row_length: int) -> Integers:
    """The middle one of each patch of sorted cells."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    own = np.tile(np.arange(len(cells)), 2)
    beside = np.concatenate([cells + 1, cells + row_length])
    other = np.minimum(np.searchsorted(cells, beside), len(cells) - 1)
    joined = cells[other] == beside
    links = coo_matrix((np.ones(joined.sum(), bool), (own[joined], other[joined])), shape=(len(cells),) * 2)
    patches = connected_components(links, directed=False)[1]
    sizes = np.bincount(patches)
    return cells[np.argsort(patches, kind="stable")[np.cumsum(sizes) - sizes + sizes // 2]]
