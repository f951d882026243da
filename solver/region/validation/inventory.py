"""Mapped landslides, as cells of a DEM."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np

from ...account import Account, QuestionError
from ...arrays import Flags, Floats
from ...errors import InputError
from ...gis.grid import Window
from ...site.holes.site_table import is_text_table
from ...terrain.dem import Dem
from ...terrain.places import Cells
from ..mapping.area import Area, Coverage
from .slide_cells import SlideCells
from .slide_shapes import SlideShapes, table_layer


@dataclass(frozen=True, eq=False)
class StudyTile:
    """Some `cells`: those that have `slid`, and the `others`. Both lie in the study area and have a slope."""

    cells: Cells
    slid: Flags
    others: Flags


class Inventory:
    """Landslides within a study area. A point marks its cell, and a polygon the cells whose centres it holds.

    A polygon too small to hold a centre still marks the cell that it lies in. The source may also be a table with
    coordinates, or a raster. `slides` says which of its features or values are landslides: see `slide_marks`.
    """

    def __init__(self, dem: Dem, source: str, study_area: str | None = None, slides: str = "") -> None:
        self._slides = _read(dem, os.fspath(source), slides)
        self.dem, self.name, self.source, self.study_area = dem, self._slides.name, os.fspath(source), study_area
        self.coverage = Coverage(dem, Area(mask=study_area))
        self._column, self._row = np.floor(dem.grid.to_cell(self._slides.x, self._slides.y))
        self.count = len(self._row)
        self.warnings: tuple[str, ...] = self._slides.warnings
        self.account: Account = self._slides.account

    def tiles_with_slides(self) -> list[Window]:
        """The tiles of the study area that may hold a slide."""
        return [tile for tile in self.coverage.tiles() if self._points_in(tile)[0].size or self._slides.touch(tile)]

    def tile(self, window: Window) -> StudyTile:
        """Divide the cells of a window."""
        cells = self.dem.cells(window)
        slid, searched = self._slides.on(cells)
        slid[self._points_in(window)] = True
        counted = ~np.isnan(cells.tan_slope) & self.coverage.inside(window)
        return StudyTile(cells, counted & slid, counted & searched & ~slid)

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


def _read(dem: Dem, source: str, chosen: str) -> SlideShapes | SlideCells:
    try:
        layer = dem.gis.read_layer(source, "Point", "Polygon", role="inventory")
    except QuestionError:
        raise
    except InputError:
        if not is_text_table(source):
            if not _is_raster(dem, source):
                raise
            return SlideCells(dem, source, chosen)
    else:
        # GDAL finds the shapes of a table that has a column of WKT.
        if not layer.features or any(feature.geometry is not None for feature in layer.features):
            return SlideShapes(dem, layer, chosen)
    layer, placed = table_layer(source, dem)
    return SlideShapes(dem, layer, chosen, placed)


def _is_raster(dem: Dem, source: str) -> bool:
    try:
        dem.gis.open_raster(source).close()
    except QuestionError:
        return True  # It holds several.
    except InputError:
        return False
    return True
