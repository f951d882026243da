"""The part of a DEM that a map covers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags
from ...errors import InputError
from ...gis.grid import Grid, Window
from ...gis.polygons import PolygonIndex
from ...gis.vectors import parts
from ...terrain.dem import Dem

TILE = 512


@dataclass(frozen=True)
class Area:
    """By default, the whole DEM.

    An `extent` (west, south, east, north, in the DEM's CRS) crops the map. A `mask` is a polygon layer, outside which
    the map is NoData. Neither changes a cell's value: slope and catchment still come from the whole DEM.
    """

    extent: tuple[float, float, float, float] | None = None
    mask: str | None = None


WHOLE_DEM = Area()


class Coverage:
    """An area on a DEM's grid: its `window`, the `grid` of that window, and the cells that count."""

    def __init__(self, dem: Dem, area: Area) -> None:
        window = dem.grid.covering(area.extent) if area.extent else dem.grid.whole
        if window is None:
            raise InputError(f"The extent lies outside {dem.name}.")
        self.window = window
        self.grid: Grid = dem.grid.part(window)
        self._dem_grid = dem.grid
        self._mask = _polygons(dem, area.mask, self.grid) if area.mask else None

    def tiles(self, size: int = TILE) -> list[Window]:
        """Windows of the DEM that cover the area, less those that the mask does not reach."""
        tiles = [
            Window(self.window.row + tile.row, self.window.column + tile.column, *tile.shape)
            for tile in self.grid.windows(size)
        ]
        if self._mask is None:
            return tiles
        return [tile for tile in tiles if self._mask.touching(self._dem_grid.part(tile).bounds)]

    def inside(self, tile: Window) -> Flags:
        """Which cells of a tile have their centre in the mask. With no mask, it is a plain True."""
        return np.True_ if self._mask is None else self._mask.on(self._dem_grid, tile) >= 0

    def placed(self, tile: Window) -> Window:
        """Where a tile lies on the map's own grid."""
        return Window(tile.row - self.window.row, tile.column - self.window.column, *tile.shape)


def _polygons(dem: Dem, source: str, grid: Grid) -> PolygonIndex:
    layer = dem.gis.read_layer(source, "Polygon", role="area")
    shapes = [feature.geometry for feature in layer.features]
    if not any(parts(shape, "Polygon") for shape in shapes):
        raise InputError(f"{layer.name} holds no polygons, so it cannot outline an area.")
    index = dem.polygons(shapes, layer.crs)
    if not index.touching(grid.bounds):
        raise InputError(f"The polygons of {layer.name} lie outside {dem.name}, or outside the extent.")
    return index
