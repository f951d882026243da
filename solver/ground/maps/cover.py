"""How much of the DEM each polygon of a layer holds, and where a later one hides an earlier."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ...account import percentage
from ...gis.grid import Grid, Window
from ...gis.polygons import PolygonIndex
from ...terrain.dem import Dem

_MOST_CELLS = 2**20
"""A larger DEM is measured in square blocks of its cells."""
_SLIVER = 0.02
"""An overlap of less than this share of the smaller polygon is a slip of the digitiser's hand."""
_MOST_NAMED = 3


class Cover:
    """Polygons go by their numbers. `shares` holds the part of the DEM's grid in which each is the last."""

    def __init__(self, index: PolygonIndex, dem: Dem) -> None:
        grid, block = _blocks(dem.grid)
        middle = Window(dem.grid.height // 2, dem.grid.width // 2, 1, 1)
        self._cell_area = float(np.mean(dem.cell_area(middle))) * block**2
        last, sizes, covered = np.full(grid.shape, -1, np.int32), Counter[int](), []
        for number, (rows, columns) in index.each_on(grid, grid.whole):
            earlier = last[rows, columns]
            if (taken := earlier >= 0).any():
                covered.append((earlier[taken], rows[taken] * grid.width + columns[taken]))
            last[rows, columns] = number
            sizes[number] += len(rows)
        counts = np.bincount(last.ravel() + 1)[1:]
        self.shares = {int(number): counts[number] / last.size for number in np.flatnonzero(counts)}
        pairs, base = Counter[tuple[int, int]](), max(sizes, default=0) + 1
        for earlier, cells in covered:
            codes, counts = np.unique(earlier.astype(np.int64) * base + last.ravel()[cells], return_counts=True)
            pairs.update({divmod(code, base): count for code, count in zip(codes.tolist(), counts.tolist())})
        self._hidden = {(a, b): count for (a, b), count in pairs.items() if count >= _SLIVER * min(sizes[a], sizes[b])}

    def share_of(self, numbers: Mapping[int, object]) -> str:
        """The part of the DEM that some polygons hold, in words."""
        return percentage(sum(self.shares.get(number, 0.0) for number in numbers))

    def overlap_warning(self, subject: str, values: Mapping[int, str]) -> tuple[str, ...]:
        """Name the `values` that hide others, with their areas. A polygon that is not among them has none."""
        areas = Counter[str]()
        for (earlier, later), cells in self._hidden.items():
            if earlier in values and values[earlier] != values.get(later):
                areas[f"{values.get(later, 'one with no value')} hides {values[earlier]}"] += cells
        named = [f"{pair} over {_area(cells * self._cell_area)}" for pair, cells in areas.most_common(_MOST_NAMED)]
        more = f", and {len(areas) - len(named)} more pairs" if len(areas) > len(named) else ""
        remedy = "If that is not meant, cut the overlap out of one of them."
        text = f"Polygons overlap in {subject}, and the later one holds: {'; '.join(named)}{more}. {remedy}"
        return (text,) if named else ()


def _blocks(grid: Grid) -> tuple[Grid, int]:
    block = math.ceil(math.sqrt(grid.width * grid.height / _MOST_CELLS))
    x, x_column, x_row, y, y_column, y_row = grid.transform
    transform = (x, block * x_column, block * x_row, y, block * y_column, block * y_row)
    return Grid(max(grid.width // block, 1), max(grid.height // block, 1), transform, grid.crs), block


def _area(square_metres: float) -> str:
    return f"{square_metres:,.0f} m²" if square_metres < 1e4 else f"{square_metres / 1e4:,.1f} ha".replace(".0 ", " ")
