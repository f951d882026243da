"""Where a raster's zeros end: straight and sheer, as at the edge of a clip, a tile or a reprojected grid."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations

import numpy as np

from ...arrays import Floats
from ...gis.grid import Window
from ...gis.raster import Raster

WALL = 0.25
"""Values that fade to 0 are less than this share of their median beside it."""
_BLURRED_WALL = 0.75
"""Bilinear resampling leaves one cell between the zeros and ordinary values."""
_STATIONS, _ON_LINE = 17, 5
_STRAIGHT_SHARE, _STRAIGHT_CELLS = 0.25, 12
"""A straight edge spans this share of a side, and so many cells."""
_MISS = (np.nan, np.nan, np.nan)


class Margins:
    """The zeros between each side and the data, sounded at a few stations. The cost hardly grows with the raster.

    With `through_voids`, they are also sought behind declared NoData.
    """

    def __init__(self, raster: Raster, through_voids: bool) -> None:
        height, width = raster.grid.shape

        def cell(across: bool, backwards: bool, station: int, inward: int) -> float:
            along = (width if across else height) - 1 - inward if backwards else inward
            row, column = (station, along) if across else (along, station)
            return float(raster.view(Window(row, column, 1, 1))[0, 0])

        self._sides = []
        for across, length, reach in ((True, height, width), (False, width, height)):
            stations = np.unique(np.linspace(0, length - 1, _STATIONS).round().astype(int))
            for backwards in (False, True):
                found = [_sound(partial(cell, across, backwards, int(at)), reach, through_voids) for at in stations]
                self._sides.append((stations, np.array(found).T))
        first = np.concatenate([found[1] for _, found in self._sides])
        self.beside: Floats = first[~np.isnan(first)]
        """The first value beyond the zeros, at each station that has any."""

    def straight(self, usual: float) -> bool:
        """Whether they end on a straight line at any angle, in a sheer rise to values like the `usual` one."""
        for stations, (width, first, second) in self._sides:
            sheer = (np.abs(first) >= WALL * usual) | (np.abs(second) >= _BLURRED_WALL * usual)
            span = max(_STRAIGHT_SHARE * stations[-1] - 1, _STRAIGHT_CELLS)
            for start, end in combinations(np.flatnonzero(sheer), 2):
                own = slice(start, end + 1)
                beyond = width[own] - np.interp(stations[own], stations[[start, end]], width[[start, end]])
                # Real zeros may lie against the edge, and so take it further in at some stations.
                on_line = np.count_nonzero(sheer[own] & (beyond <= 1))
                long = stations[end] - stations[start] >= span
                if long and (beyond >= -1).all() and on_line >= max(_ON_LINE, 2 * len(beyond) / 3):
                    return True
        return False


def has_straight_wall(values: Floats, usual: float) -> bool:
    """Whether ordinary values drop to 0 along much of one row or column, as round a missing tile."""
    zero, ordinary = values == 0, np.abs(values) >= WALL * usual
    for low, high in ((zero, ordinary), (zero.T, ordinary.T)):
        span = int(max(_STRAIGHT_SHARE * low.shape[1], _STRAIGHT_CELLS))
        for wall in (low[1:] & high[:-1], low[:-1] & high[1:]):
            count = np.cumsum(np.pad(wall[wall.sum(axis=1) >= span], ((0, 0), (1, 0))), axis=1)
            if (count[:, span:] - count[:, :-span] == span).any():
                return True
    return False


def _sound(cell: Callable[[int], float], reach: int, through_voids: bool) -> tuple[float, float, float]:
    """How far in from the border the zeros end, and the first two values beyond; NaN where they meet no data."""

    def holds_data(inward: int) -> bool:
        return abs(cell(inward)) > 0

    if holds_data(0) or (np.isnan(cell(0)) and not through_voids):
        return _MISS
    empty, full = 0, min(1, reach - 1)
    while not holds_data(full):
        if full == reach - 1:
            return _MISS
        empty, full = full, min(2 * full, full + reach // _STATIONS + 1, reach - 1)
    while full - empty > 1:
        middle = (empty + full) // 2
        empty, full = (empty, middle) if holds_data(middle) else (middle, full)
    return (full, cell(full), cell(full + 1)) if cell(empty) == 0 else _MISS
