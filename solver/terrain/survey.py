"""A first look at a DEM, in patches spread over it, so that a large one opens as quickly as a small one."""

from __future__ import annotations

import numpy as np

from ..account import Account, Use
from ..arrays import Floats
from ..gis.crs import CrsFacts
from ..gis.grid import Grid, Window
from ..gis.raster import RasterFacts
from .height_units import HeightUnit
from .places import Cells

PATCH = 128
PATCHES = 4

_NAMELESS = ("", "unknown", "unnamed")


class Sample:
    """The `heights` and the `gradients` in some patches, apart from their voids."""

    def __init__(self, patches: list[Cells]) -> None:
        self._patches = [patch.z for patch in patches]
        self.count = sum(patch.size for patch in self._patches)
        self.heights = _finite(self._patches)
        self.gradients = _finite([patch.tan_slope for patch in patches])

    def jumps(self) -> Floats:
        """How much the rise changes from each cell to the next."""
        return _finite([np.abs(np.diff(patch, 2)) for patch in self._patches])


def account_of(
    name: str, facts: RasterFacts, crs: CrsFacts | None, sides: tuple[float, float], sample: Sample, unit: HeightUnit
) -> Account:
    """What was read: the grid, the heights and their unit, the voids, and the band."""
    grid = facts.grid
    across, down = (f"{side:.3g}" for side in sides)
    where = "with no CRS" if not crs else "in a CRS with no name" if crs.name in _NAMELESS else f"in {crs.name}"
    said = [
        f"{grid.width:,} by {grid.height:,} cells of {across if across == down else f'{across} by {down}'} m, {where}.",
        _heights(sample.heights, sample.count, grid),
        unit.note,
    ]
    if facts.bands > 1:
        said.append(f"Band 1 of {facts.bands}.")
    for (scale, offset), whose in (((facts.scale, facts.offset), "file's"), (facts.elevation, "layer's Elevation")):
        if (scale, offset) != (1, 0):
            said.append(f"The {whose} scale of {scale:g} and offset of {offset:g} are applied.")
    return Account(name, " ".join(said), (Use("height", "band 1", unit.name),))


def _finite(arrays: list[Floats]) -> Floats:
    return np.concatenate([array[np.isfinite(array)] for array in arrays])


def _heights(heights: Floats, count: int, grid: Grid) -> str:
    whole, share = count == grid.width * grid.height, 1 - heights.size / count
    if not heights.size:
        return "It is all voids." if whole else "A sample of its cells holds only voids."
    span = f"from {heights.min():,.1f} to {heights.max():,.1f} m"
    amount = "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
    # A sample cannot show that there are none.
    voids = f", with {amount} voids" if share else ", with no voids" if whole else ""
    return f"{'Heights' if whole else 'In a sample of its cells, heights'} {span}{voids}."


def patches_of(grid: Grid) -> list[Window]:
    """All of a small DEM, or patches of a large one."""

    def starts(count: int) -> list[tuple[int, int]]:
        if count <= PATCH * PATCHES:
            return [(0, count)]
        return [(int((index + 0.5) * count / PATCHES) - PATCH // 2, PATCH) for index in range(PATCHES)]

    return [
        Window(row, column, height, width)
        for row, height in starts(grid.height)
        for column, width in starts(grid.width)
    ]
