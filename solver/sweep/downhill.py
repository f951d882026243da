"""The terrain's gradient, smoothed to the scale of the sections' spacing."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats
from ..gis.grid import Grid, Window
from ..progress import Progress, silent
from ..terrain.dem import Dem

SQUARES_PER_SPACING = 4
CELLS_AT_ONCE = 768


class Squares:
    """The DEM's cells gathered into squares about a quarter of the spacing wide."""

    def __init__(self, dem: Dem, spacing: float) -> None:
        self.dem = dem
        self.spacing = spacing
        sides = np.ravel(dem.cell_sides(Window(dem.grid.height // 2, dem.grid.width // 2, 1, 1)))
        counts = np.clip(np.round(spacing / SQUARES_PER_SPACING / sides), 1, (dem.grid.width, dem.grid.height))
        self.columns, self.rows = int(counts[0]), int(counts[1])
        self.sides = sides * counts
        """In metres, along a row and along a column."""
        scale = (1, self.columns, self.rows) * 2
        transform = tuple(term * factor for term, factor in zip(dem.grid.transform, scale))
        width, height = math.ceil(dem.grid.width / self.columns), math.ceil(dem.grid.height / self.rows)
        self.grid = Grid(width, height, transform, dem.crs)

    def gather(self, window: Window) -> Floats:
        """For each square: the sums of the gradient east and north, the cells in them, and the greatest slope."""
        cells = Window(
            window.row * self.rows, window.column * self.columns, window.height * self.rows, window.width * self.columns
        )
        places = self.dem.cells(cells)
        shape = (window.height, self.rows, window.width, self.columns)
        east, north, slope = (np.nan_to_num(part).reshape(shape) for part in (*places.gradient, places.tan_slope))
        known = ~np.isnan(places.tan_slope).reshape(shape)
        sums = [part.sum(axis=1, dtype=float).sum(axis=2) for part in (east, north, known)]
        return np.array([*sums, slope.max(axis=1).max(axis=2)])


class Downhill:
    """The smoothed way down over a window of squares. A position is a complex number: metres east + i·north.

    The gradient is smoothed, and not the heights, so that a void or the DEM's edge does not turn it.
    """

    def __init__(self, squares: Squares, window: Window, progress: Progress = silent) -> None:
        from scipy.ndimage import gaussian_filter

        self.grid = squares.grid.part(window)
        gathered = np.zeros((4, *window.shape))
        for part in self.grid.windows(max(CELLS_AT_ONCE // max(squares.rows, squares.columns), 1)):
            progress(0.0)
            placed = Window(window.row + part.row, window.column + part.column, *part.shape)
            gathered[(slice(None), *part.slices)] = squares.gather(placed)
        sigma = squares.spacing / 2 / squares.sides[::-1]
        east, north, weight = (gaussian_filter(part, sigma, mode="constant") for part in gathered[:3])
        self.known = gathered[2] > 0
        self.steepest = gathered[3]
        """The tangent of the steepest cell in each square."""
        self._fall = np.where(self.known, -(east + 1j * north) / np.maximum(weight, 1e-12), 0)
        middle = squares.dem.grid.to_cell(*self.grid.to_map(window.width / 2, window.height / 2))
        a, b, c = (float(term) for term in squares.dem.metric.scale(*middle))
        _, x_column, x_row, _, y_column, y_row = self.grid.transform
        self._to_metres = np.array([[a, 0], [b, c]]) @ np.array([[x_column, x_row], [y_column, y_row]])
        self._to_cells = np.linalg.inv(self._to_metres)

    def position(self, column: Floats, row: Floats) -> Floats:
        """The position of fractional columns and rows of the window."""
        east, north = self._to_metres @ np.array([column, row])
        return east + 1j * north

    def cell(self, position: Floats) -> tuple[Floats, Floats]:
        """The fractional columns and rows of positions."""
        (a, b), (c, d) = self._to_cells
        return a * position.real + b * position.imag, c * position.real + d * position.imag

    def square(self, position: Floats) -> np.ndarray:
        """The flat index of the square nearest to each position."""
        column, row = self.cell(position)
        return np.ravel_multi_index((row.astype(np.intp), column.astype(np.intp)), self.grid.shape, mode="clip")

    def fall(self, position: Floats) -> Floats:
        """The direction of descent, as long as the slope's tangent. It is 0 in a void and beyond the window."""
        from scipy.ndimage import map_coordinates

        column, row = self.cell(position)
        east, north = (
            map_coordinates(part, [row - 0.5, column - 0.5], order=1, mode="nearest")
            for part in (self._fall.real, self._fall.imag)
        )
        inside = (column >= 0) & (column <= self.grid.width) & (row >= 0) & (row <= self.grid.height)
        return np.where(inside & self.known.ravel()[self.square(position)], east + 1j * north, 0)
