"""Places on a DEM at which the ground is wanted: the cells of a window, or any points.

Everything is computed when it is first asked for, and then kept.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from typing import Any, Protocol, TypeVar

import numpy as np

from ..arrays import Floats
from ..gis.grid import Grid, Window
from ..gis.interface import Gis
from ..gis.polygons import PolygonIndex
from .metric import Metric
from .slope import horn_gradient

Kept = TypeVar("Kept")

# No projection bends a line of this length by as much as a centimetre.
LATTICE_METRES = 300.0


class Terrain(Protocol):
    """What places need of the `Dem` that makes them."""

    gis: Gis
    grid: Grid
    crs: str
    metric: Metric
    cell_size: float

    def read(self, window: Window) -> Floats:
        """The heights in a window."""

    def heights(self, x: Floats, y: Floats) -> Floats:
        """The heights at points."""

    def to_metres(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The distances east and north from the centre."""


class Places(ABC):
    """Places in the DEM's CRS, in an array of some `shape`."""

    def __init__(self, dem: Terrain, shape: tuple[int, ...]) -> None:
        self.dem = dem
        self.shape = shape
        self._kept: dict[Hashable, Any] = {}

    def keep(self, key: Hashable, compute: Callable[[], Kept]) -> Kept:
        """Compute something once for these places. (Before Python 3.12, `cached_property` makes threads queue.)"""
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    @property
    def x(self) -> Floats:
        """On the map."""
        return self.keep("map", self._coordinates)[0]

    @property
    def y(self) -> Floats:
        """On the map."""
        return self.keep("map", self._coordinates)[1]

    @property
    def z(self) -> Floats:
        """The ground's height in metres, or NaN."""
        return self.keep("z", self._heights)

    @property
    def metres(self) -> tuple[Floats, Floats]:
        """East and north of the DEM's centre."""
        return self.keep("metres", lambda: self.dem.to_metres(self.x, self.y))

    @property
    def around(self) -> Places:
        """These places with their eight neighbours, one cell away."""
        return self.keep("around", self._around)

    @property
    def gradient(self) -> tuple[Floats, Floats]:
        """The ground's rise per metre east and north, by Horn's method. It is NaN beside a void or the DEM's edge."""
        return self.keep("gradient", lambda: self.gradient_of(self.around.surface))

    @property
    def tan_slope(self) -> Floats:
        """The tangent of the ground's slope."""
        east, north = self.gradient
        return self.keep("tan_slope", lambda: np.sqrt(east * east + north * north))

    @property
    def surface(self) -> Floats:
        """The same as `z`, without computing anything else on the way."""
        return self.z

    def coordinates_in(self, crs: str) -> tuple[Floats, Floats]:
        """The places' x and y in another CRS."""
        if not crs or not self.dem.crs or crs == self.dem.crs:
            return self.x, self.y
        return self.keep(("crs", crs), lambda: self._transformed(crs))

    def _transformed(self, crs: str) -> tuple[Floats, Floats]:
        return self.dem.gis.transform(self.x, self.y, self.dem.crs, crs)

    @abstractmethod
    def gradient_of(self, levels: Floats) -> tuple[Floats, Floats]:
        """The gradient here of any surface whose levels are known at the places `around`."""

    @abstractmethod
    def inside(self, polygons: PolygonIndex) -> Iterator[tuple[int, Any]]:
        """Each nearby polygon, with the index of the places that it holds."""

    @abstractmethod
    def _coordinates(self) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def _heights(self) -> Floats: ...

    @abstractmethod
    def _around(self) -> Places: ...


class Cells(Places):
    """The centres of the cells in a window."""

    def __init__(self, dem: Terrain, window: Window) -> None:
        super().__init__(dem, window.shape)
        self.window = window

    @property
    def surface(self) -> Floats:
        return self.keep("z", lambda: self.dem.read(self.window))

    def gradient_of(self, levels: Floats) -> tuple[Floats, Floats]:
        return horn_gradient(levels, self.dem.metric.cell_steps(*self.window.centres()))

    def inside(self, polygons: PolygonIndex) -> Iterator[tuple[int, Any]]:
        return polygons.each_on(self.dem.grid, self.window)

    def _coordinates(self) -> tuple[Floats, Floats]:
        return self.dem.grid.centres(self.window)

    def _transformed(self, crs: str) -> tuple[Floats, Floats]:
        # Exact on a lattice and linear between. The lattice is the DEM's own, so that the window changes nothing.
        step = int(np.clip(LATTICE_METRES / self.dem.cell_size, 1, 32))
        columns, rows = ((position - 0.5).ravel() / step for position in self.window.centres())
        left, top = np.floor(columns).astype(np.intp), np.floor(rows).astype(np.intp)
        across, down = columns - left, (rows - top)[:, None]
        nodes = np.arange(left[0], left[-1] + 2) * step + 0.5, np.arange(top[0], top[-1] + 2)[:, None] * step + 0.5
        exact = np.array(self.dem.gis.transform(*self.dem.grid.to_map(*nodes), self.dem.crs, crs))
        if turn := self.dem.gis.crs_facts(crs).turn:  # Halfway from 179° to −179° is not 0°.
            exact[0] += turn * np.round((np.fmax.reduce(exact[0], None) - exact[0]) / turn)
        lines = exact[:, top - top[0]] * (1 - down) + exact[:, top - top[0] + 1] * down
        x, y = lines[:, :, left - left[0]] * (1 - across) + lines[:, :, left - left[0] + 1] * across
        return x, y

    def _heights(self) -> Floats:
        # The slope is nearly always wanted too, so one read serves both.
        return self.around.surface[1:-1, 1:-1]

    def _around(self) -> Places:
        return Cells(self.dem, self.window.grown(1))


class Points(Places):
    """Any points, at which the DEM is read bilinearly."""

    def __init__(self, dem: Terrain, x: Floats, y: Floats) -> None:
        self._x, self._y = np.broadcast_arrays(np.atleast_1d(np.asarray(x, float)), np.asarray(y, float))
        super().__init__(dem, self._x.shape)

    def gradient_of(self, levels: Floats) -> tuple[Floats, Floats]:
        column, row = self.dem.grid.to_cell(self.x[..., None, None], self.y[..., None, None])
        east, north = horn_gradient(levels, self.dem.metric.cell_steps(column, row))
        return east[..., 0, 0], north[..., 0, 0]

    def inside(self, polygons: PolygonIndex) -> Iterator[tuple[int, Any]]:
        return polygons.each_at(self.x, self.y)

    def _coordinates(self) -> tuple[Floats, Floats]:
        return self._x, self._y

    def _heights(self) -> Floats:
        return self.dem.heights(self.x, self.y)

    def _around(self) -> Places:
        column, row = self.dem.grid.to_cell(self.x[..., None, None], self.y[..., None, None])
        steps = np.array([-1.0, 0.0, 1.0])
        return Points(self.dem, *self.dem.grid.to_map(column + steps, row + steps[:, None]))
