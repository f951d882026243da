"""A fall line, and the strip of ground on either side of it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..gis.grid import Grid, Window
from ..terrain.dem import Dem

Box = tuple[float, float, float, float]
"""The least x and y on the map, and the greatest."""


@dataclass(frozen=True, eq=False)
class FallLine:
    """`vertices` from the top down, in the DEM's CRS. It follows the slope between the stations `crest` and `toe`."""

    vertices: Floats
    crest: float
    toe: float


@dataclass(frozen=True, eq=False)
class Swath:
    """The cells near a line: their `index` in a window, and their `station` along it and `offset` from it."""

    index: tuple[np.ndarray, np.ndarray]
    station: Floats
    offset: Floats


def swath_bounds(dem: Dem, line: FallLine, radius: float) -> Box:
    """A box on the map that holds all within `radius` metres of the line."""
    a, b, c = _scale(dem, line)
    margin = radius * np.array([1 / a, (1 + abs(b) / a) / c])
    (west, south), (east, north) = line.vertices.min(axis=0) - margin, line.vertices.max(axis=0) + margin
    return float(west), float(south), float(east), float(north)


def swath(dem: Dem, line: FallLine, radius: float, grid: Grid, window: Window) -> Swath | None:
    """The cells of a window, on any grid in the DEM's CRS, within `radius` of the line.

    Beyond its ends, stations run on and offsets are from its extension.
    """
    box = grid.covering(swath_bounds(dem, line, radius))
    box = box and box.intersection(window)
    if box is None:
        return None
    a, b, c = _scale(dem, line)

    def placed(x: Floats, y: Floats) -> Floats:
        dx, dy = x - line.vertices[0, 0], y - line.vertices[0, 1]
        return a * dx + 1j * (b * dx + c * dy)

    # Turned so that its chord is the real axis, a line that bends so little is a function of that axis.
    corners = placed(*line.vertices.T)
    turn = abs(corners[-1]) / corners[-1]
    corners, cells = corners * turn, placed(*grid.centres(box)) * turn
    aside = cells.imag - np.interp(cells.real, corners.real, corners.imag)
    rows, columns = np.nonzero(
        (np.abs(aside) < 1.5 * radius) & (np.abs(cells.real - corners[-1].real / 2) < corners[-1].real / 2 + radius)
    )
    along, aside = cells.real[rows, columns], aside[rows, columns]
    segments = np.diff(corners)
    stations = np.concatenate([[0], np.cumsum(np.abs(segments))])
    heading = np.interp(along, corners.real[:-1] + segments.real / 2, np.angle(segments))
    beyond = along - np.clip(along, 0, corners[-1].real)
    station = np.interp(along, corners.real, stations) + beyond * np.cos(heading) + aside * np.sin(heading)
    offset = np.abs(aside * np.cos(heading) - beyond * np.sin(heading))
    near = np.hypot(offset, station - np.clip(station, 0, stations[-1])) < radius
    index = rows[near] + box.row - window.row, columns[near] + box.column - window.column
    return Swath(index, station[near], offset[near])


def _scale(dem: Dem, line: FallLine) -> tuple[float, ...]:
    return tuple(float(term) for term in dem.metric.scale(*dem.grid.to_cell(*line.vertices.mean(axis=0))))
