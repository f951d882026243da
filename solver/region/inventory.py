"""Mapped landslides, as cells of a DEM."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from ..gis.grid import Window
from ..gis.polygons import PolygonIndex
from ..gis.vectors import parts
from ..terrain.dem import Dem
from ..terrain.places import Cells
from .area import Area, Coverage


@dataclass(frozen=True, eq=False)
class StudyTile:
    """Some `cells`: those that have `slid`, and the `others`. Both lie in the study area and have a slope."""

    cells: Cells
    slid: Flags
    others: Flags


class Inventory:
    """Landslides within a study area. A point marks its cell, and a polygon the cells whose centres it holds.

    A polygon too small to hold a centre still marks the cell that it lies in.
    """

    def __init__(self, dem: Dem, source: str, study_area: str | None = None) -> None:
        layer = dem.gis.read_layer(source)
        shapes = [dem.gis.reproject(feature.geometry, layer.crs, dem.crs) for feature in layer.features]
        polygons = [part for shape in shapes for part in parts(shape, "Polygon")]
        points = [part for shape in shapes for part in parts(shape, "Point")]
        points += [polygon.representative_point() for polygon in polygons if polygon.is_valid]
        if not points and not polygons:
            raise InputError(f"{layer.name} holds no points or polygons, so it is no inventory of landslides.")
        self.dem, self.name, self.source, self.study_area = dem, layer.name, source, study_area
        self.coverage = Coverage(dem, Area(mask=study_area))
        self._polygons = PolygonIndex(polygons)
        self._column, self._row = np.floor(dem.grid.to_cell(*np.array([(p.x, p.y) for p in points]).reshape(-1, 2).T))
        self.count = len(points)
        self.warnings: tuple[str, ...] = ()
        if shapeless := sum(not parts(shape, "Point") and not parts(shape, "Polygon") for shape in shapes):
            self.warnings = (
                f"{shapeless} features of {layer.name} are neither points nor polygons, and are left out.",
            )

    def tiles_with_slides(self) -> list[Window]:
        """The tiles of the study area that may hold a slide."""
        return [
            tile
            for tile in self.coverage.tiles()
            if self._points_in(tile)[0].size or self._polygons.touching(self.dem.grid.part(tile).bounds)
        ]

    def tile(self, window: Window) -> StudyTile:
        """Divide the cells of a window."""
        cells = self.dem.cells(window)
        slid = self._polygons.on(self.dem.grid, window) >= 0
        slid[self._points_in(window)] = True
        counted = ~np.isnan(cells.tan_slope) & self.coverage.inside(window)
        return StudyTile(cells, counted & slid, counted & ~slid)

    def count_in(self, window: Window, cells: Flags) -> int:
        """How many of the slides lie in some cells of a window."""
        return int(cells[self._points_in(window)].sum())

    def nothing_to_score(self) -> InputError:
        """The refusal for when no slide has a value."""
        return InputError(f"No landslide of {self.name} lies where the study area has a value. Check its CRS.")

    def _points_in(self, window: Window) -> tuple[Floats, Floats]:
        row, column = self._row - window.row, self._column - window.column
        inside = (row >= 0) & (row < window.height) & (column >= 0) & (column < window.width)
        return row[inside].astype(np.intp), column[inside].astype(np.intp)
