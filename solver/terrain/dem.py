"""A DEM in metres, whatever its CRS, units and NoData."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..gis.grid import Window
from ..gis.interface import Gis
from ..gis.polygons import PolygonIndex
from ..gis.resampling import bilinear
from ..gis.source import absolute
from .findings import Findings
from .height_units import Z_UNITS, height_unit
from .metric import Metric
from .places import Cells, Points
from .plausibility import check_grid, check_not_a_result, could_be_dem, suspicions
from .screen import Screen
from .survey import Sample, account_of, patches_of

__all__ = ["Z_UNITS", "Dem"]


class Dem:
    """An open DEM, which any thread may read. Coordinates are in its own CRS, and heights and distances in metres.

    `z_unit` is "m", "ft" or "ftUS". By default it is the raster's own vertical unit, or else that of a CRS in feet.
    Where the file leaves real doubt, it is a `QuestionError`.
    """

    def __init__(self, gis: Gis, source: str | os.PathLike[str], z_unit: str | None = None) -> None:
        self.gis = gis
        self.source = os.fspath(source)
        self._chosen_unit = z_unit
        self.raster = gis.open_raster(source, could_be_dem)
        try:
            self._look()
        except InputError:
            self.raster.close()  # A DEM that is refused has no owner to close it.
            raise

    def _look(self) -> None:
        gis = self.gis
        self.name = self.raster.name
        self.grid = self.raster.grid
        self.crs = self.grid.crs
        check_not_a_result(self.raster.facts, self.name)
        self._warnings = check_grid(self.grid, self.name)
        facts = gis.crs_facts(self.crs) if self.crs else None
        unit = height_unit(self._chosen_unit, self.name, self.raster.facts, facts)
        self.z_unit, self.z_factor, self.unit_note = unit.name, unit.metres, unit.note
        self.metric = Metric(gis, self.grid, self.name)
        middle = Window(self.grid.height // 2, self.grid.width // 2, 1, 1)
        across, down = (float(np.min(side)) for side in self.cell_sides(middle))
        self.sides = across, down
        """Those of a cell in the middle of the DEM."""
        self.cell_size = min(self.sides)
        patches = patches_of(self.grid)
        self._findings = Findings(self.name, self.grid, facts is not None and facts.geographic)
        self._screen = Screen(self.raster, self.z_factor, self.sides, self._findings, patches)
        sample = Sample([self.cells(window) for window in patches])
        self._warnings += suspicions(self.name, self.raster.facts, facts, sample, unit)
        self.account = account_of(self.name, self.raster.facts, facts, self.sides, sample, unit)
        """What was read."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Dem, (self.gis, absolute(self.source), self._chosen_unit)

    def __enter__(self) -> Dem:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was noticed on opening, and in the cells that have been read since."""
        return self._warnings + self.raster.warnings + self._findings.warnings

    def close(self) -> None:
        """Let go of the file. A later read opens it again."""
        self._screen.close()

    def read(self, window: Window | None = None) -> Floats:
        """The heights in a window, NaN in voids and beyond the edge."""
        heights = self._screen.read(window or self.grid.whole)
        if self.z_factor != 1.0:
            heights *= self.z_factor
        return heights

    def heights(self, x: Floats, y: Floats) -> Floats:
        """The heights at points, read bilinearly. They are NaN where that needs a void."""
        return bilinear(self._screen.view, self.grid, x, y) * self.z_factor

    def place(self, x: Floats, y: Floats, crs: str) -> tuple[Floats, Floats]:
        """Points of another CRS in the DEM's, with longitudes as the DEM counts them."""
        x, y = self.gis.transform(x, y, crs, self.crs)
        return self.grid.near(x), y

    def polygons(self, shapes: Sequence[Any], crs: str) -> PolygonIndex:
        """The polygons of another CRS on the DEM. Each stays whole where it crosses the antimeridian."""
        return PolygonIndex(shapes, lambda x, y: self.gis.transform(x, y, crs, self.crs), self.grid)

    def cells(self, window: Window) -> Cells:
        """The cells of a window, as places."""
        return Cells(self, window)

    def points(self, x: Floats, y: Floats) -> Points:
        """Points, as places."""
        return Points(self, x, y)

    def cell_sides(self, window: Window) -> tuple[Floats, Floats]:
        """The distances to the next column and to the next row; plain numbers on a map that is true to scale."""
        east_column, north_column, east_row, north_row = self.metric.cell_steps(*window.centres())
        return np.hypot(east_column, north_column), np.hypot(east_row, north_row)

    def cell_area(self, window: Window) -> Floats:
        """The area of each cell on plan; a plain number on a map that is true to scale."""
        east_column, north_column, east_row, north_row = self.metric.cell_steps(*window.centres())
        return abs(east_column * north_row - east_row * north_column)

    def to_metres(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The distances east and north from the DEM's centre, for work on a local plane."""
        centre = self.grid.to_map(self.grid.width / 2, self.grid.height / 2)
        return self.metric.offset(*centre, np.asarray(x, float), np.asarray(y, float))
