"""The map of the infinite-slope FS."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...arrays import Amount, Flags, Floats
from ...gis.grid import Window
from ...ground.cells.planes import SlipPlane, cos_squared, single
from ...ground.cells.stability import capped, known, least_fs, worst_planes
from ...ground.columns.column import Columns
from ...ground.columns.sampling import Ground
from ...output.classes import FS_CLASSES, LIGHT_TO_DARK, classes
from ..mapping.counted import Tally, is_least
from ..mapping.maps import CellAnalysis, Quantity, Tile

FS = Quantity("Factor of safety", FS_CLASSES)
DEPTH = Quantity("Depth of the least FS (m)", classes((0.5, 1, 2, 5), unit="m", ramp=LIGHT_TO_DARK))

LIFTED = "In {share} of the cells the pore pressure carries the whole weight of the soil, so no friction is left."


@dataclass(frozen=True)
class InfiniteSlope(CellAnalysis):
    """The least FS on any plane parallel to the ground, and that plane's vertical depth."""

    title: ClassVar = "Infinite slope"
    maps: ClassVar = {"fs": FS, "depth": DEPTH}

    def solve(self, ground: Ground, columns: Columns, wanted: Collection[str], tally: Tally) -> Tile:
        planes = list(worst_planes(columns, ground.model))
        by_plane = [plane.fs(columns.kh) for plane in planes]
        fs = tally.least(columns, planes, by_plane, columns.kh)
        values = {"fs": capped(fs)}
        if "depth" in wanted:
            values["depth"] = at_least_fs((plane.depth for plane in planes), by_plane, fs, columns)
        return Tile(values, {LIFTED: lifted(planes, columns)})


def cell_fs(ground: Ground, window: Window) -> Floats:
    """The FS map's values in one window of the DEM."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return capped(least_fs(ground.columns(ground.dem.cells(window)), ground.model))


def at_least_fs(amounts: Iterable[Amount], by_plane: Iterable[Floats], fs: Floats, columns: Columns) -> Floats:
    """Something of the plane that has the least FS: of the deepest, where several tie. NaN where nothing can slide."""
    found = np.float32(np.nan)
    for amount, plane_fs in zip(amounts, by_plane):
        found = np.where(is_least(plane_fs, fs), single(amount), found)
    return known(found, columns)


def lifted(planes: Iterable[SlipPlane], columns: Columns) -> Flags:
    """Where the effective stress on some plane has stopped at zero."""
    found = np.False_
    for plane in planes:
        if np.any(plane.pore_pressure):
            floats = single(plane.pore_pressure) >= single(plane.weight + plane.surcharge) * cos_squared(columns)
            if floats.any():
                found = found | floats & plane.present
    return found
