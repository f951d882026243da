"""The sweep's maps, tile by tile, with the one that sets it beside the infinite slope."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..gis.grid import Window
from ..ground.columns.sampling import Ground
from ..ground.model.inputs import sources
from ..jobs.mosaic import Piece
from ..output.classes import FS_CLASSES, LIGHT_TO_DARK, Classes, classes
from ..region.hazards.infinite_slope import cell_fs
from ..region.mapping.maps import Quantity
from .downhill import Squares
from .journal import Journal
from .painting import paint
from .picking import STEEP_CELL

GOVERNING_BREAKS = (1.0, 1.5)
_RANGES = ("FS ≤ 1", "FS 1 to 1.5", "FS > 1.5")
_GOVERNS = Classes(
    breaks=(1.5, 2.5, 3.5, 4.5, 5.5),
    # ColorBrewer's PuOr, by Cynthia Brewer.
    colours=("#b35806", "#f1a340", "#fee0b6", "#542788", "#998ec3", "#d8daeb"),
    labels=tuple(f"{kind}, {span}" for kind in ("Infinite slope", "Section") for span in _RANGES),
)
MAPS = {
    "fs": Quantity("Least FS of any slip surface", FS_CLASSES),
    "depth": Quantity("Depth of that surface (m)", classes((2, 5, 10, 20), unit="m", ramp=LIGHT_TO_DARK)),
    "combined": Quantity("Least FS, by sections or by the infinite slope", FS_CLASSES),
    "governs": Quantity("Which governs: 1 to 3 the infinite slope, 4 to 6 a section", _GOVERNS),
}


@dataclass(frozen=True, eq=False)
class MapJob:
    """Gives the `wanted` maps of a window, and counts of its steep cells and of those that lack an answer."""

    ground: Ground
    journal: Journal
    spacing: float
    wanted: Collection[str]

    def __call__(self, window: Window) -> Piece:
        dem = self.ground.dem
        places = dem.cells(window)
        fs, depth = paint(Squares(dem, self.spacing), window, self.journal.envelopes_near)
        missing = far = np.False_
        if sources(self.ground.model):
            columns = self.ground.columns(places)
            missing, far = columns.missing, columns.extrapolated
        blank = np.isnan(places.z) | missing
        fs[blank] = depth[blank] = np.nan
        maps = {"fs": fs, "depth": depth}
        if "combined" in self.wanted or "governs" in self.wanted:
            maps["combined"], maps["governs"] = combine(cell_fs(self.ground, window), fs)
        steep = places.tan_slope > STEEP_CELL
        masks = {"steep": steep, "unserved": steep & np.isnan(fs), "missing": steep & missing, "far": steep & far}
        counts = {name: int(np.count_nonzero(mask)) for name, mask in masks.items()}
        return Piece(window, {name: maps[name] for name in self.wanted}, counts)


def combine(shallow: Floats, deep: Floats) -> tuple[Floats, Floats]:
    """The lesser FS, and its class in the map of which governs.

    Where only one of the two is known, it shows only if it fails: the other might be lower, so the cell is not safe.
    """
    least = np.fmin(shallow, deep)
    least[np.isnan(shallow + deep) & ~(least <= 1)] = np.nan
    governs = 1 + np.searchsorted(GOVERNING_BREAKS, least) + 3 * (least != shallow)
    return least, np.where(np.isnan(least), np.nan, governs)
