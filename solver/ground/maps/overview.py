"""A first look at the part of a raster that lies over the DEM, at a cost that does not grow with either."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...account import percentage
from ...arrays import Floats
from ...errors import InputError
from ...gis.grid import Grid, Window
from ...gis.raster import Raster
from ...terrain.dem import Dem

_READ_WHOLE = 2**20
"""So many cells take about 10 ms. Of more, a lattice of patches is read."""
_PATCHES, _PATCH = 5, 128


@dataclass(frozen=True, eq=False)
class Overview:
    """The `values` in a raster's `window`, flat and with their NaNs: all of them, or else an even sample."""

    window: Window
    values: Floats

    @property
    def read(self) -> str:
        """What was read, in words."""
        cells = f"{self.window.width:,} by {self.window.height:,} cells"
        return cells if self.values.size == self.window.width * self.window.height else f"a sample of {cells}"

    def gaps(self, known: int) -> str:
        """A sentence on the share of the values that are not among the `known` ones, if there are any."""
        share = 1 - known / self.values.size
        return f"{percentage(share).capitalize()} of those cells have no data." if share else ""


def overview(read: Callable[[Window], Floats], window: Window) -> Overview:
    """Look at a window of a raster."""
    return Overview(window, np.concatenate([values.ravel() for values in blocks(read, window)]))


def blocks(read: Callable[[Window], Floats], window: Window) -> list[Floats]:
    """All of a window, or patches of a large one."""
    if window.width * window.height <= _READ_WHOLE:
        return [read(window)]
    height, width = min(window.height, _PATCH), min(window.width, _PATCH)
    return [
        read(Window(window.row + row, window.column + column, height, width))
        for row in _starts(window.height, height)
        for column in _starts(window.width, width)
    ]


def window_over(raster: Raster, dem: Dem) -> Window:
    """The cells of a raster that lie over the DEM. One that has none there is refused."""
    grid = raster.grid
    if not grid.determinant or not np.isfinite(grid.determinant):
        raise InputError(f"{raster.name} has cells of no size. Georeference it first.")
    if (window := _covering(dem, grid)) is None:
        raise elsewhere(raster.name, dem)
    return window


def crs_warning(name: str, crs: str, dem: Dem) -> tuple[str, ...]:
    """The warning for when only one of a source and the DEM has a CRS."""
    if bool(crs) == bool(dem.crs):
        return ()
    return (f"{dem.name if crs else name} has no CRS, so {name} was taken to be in the same one as the DEM.",)


def elsewhere(name: str, dem: Dem) -> InputError:
    """The refusal of a source that has no place on the DEM."""
    return InputError(f"{name} lies wholly outside {dem.name}. Check that each has the right CRS.")


def _starts(length: int, patch: int) -> list[int]:
    count = min(_PATCHES, length // patch)
    return [int((index + 0.5) * length / count - patch / 2) for index in range(count)]


def _covering(dem: Dem, grid: Grid) -> Window | None:
    fractions = np.linspace(0, 1, 9)
    lattice = dem.grid.to_map(fractions * dem.grid.width, fractions[:, None] * dem.grid.height)
    x, y = dem.gis.transform(*lattice, dem.crs, grid.crs)
    points = np.reshape([grid.near(x), y], (2, -1))
    (west, south), (east, north) = np.fmin.reduce(points, axis=1), np.fmax.reduce(points, axis=1)
    return grid.covering((west, south, east, north))
