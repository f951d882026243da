"""The weakest slab in a storm or under an artesian head, where the water and not a boundary decides its depth."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ..mechanics.equilibrium import drive, resistance
from ..slicing.lanes import Lanes
from ..slicing.slices import cut_slices
from ..slides.basis import Doubt
from ..slides.remarks import LENGTH_UNIT

_PLACES, _STEEPEST = 60, 8
"""The ground is cut into so many pieces, and slabs are tried under the steepest few."""

_SHARES = np.linspace(0, 1, 49)[1:, None]
"""Of the soil's depth."""

_CLEARLY_LOWER = 0.9
"""A thin slab is worth naming under this share of the FS. Less of a gap is the slide's own ends."""

_AT_THE_LIMIT = 0.97
"""A slab at this share of the least depth is the one that the search has tried."""

_SKIN = 0.2
"""In metres. A thinner slab is turf."""


def weakest_depth(lanes: Lanes) -> float | None:
    """That of the least infinite-slope FS under the steepest ground, among the depths that a search allows."""
    if lanes.response is None and not lanes.artesian:
        return None
    found = _weakest(lanes, lanes.section.search.min_depth, np.inf)
    return found and found[0]


def try_thin_slab(lanes: Lanes, fs: float) -> Doubt | None:
    """The least depth can hide a far worse slide without touching the one that is found: in topsoil, or in a storm."""
    search, unit = lanes.section.search, LENGTH_UNIT[lanes.section.units]
    least, in_storm = search.min_depth, lanes.response is not None
    if not least or not (in_storm or (search.automatic_depth and lanes.tops)):
        return None
    found = _weakest(lanes, min(least / 5, _SKIN * lanes.metre), least)
    if found is None or found[1] > _CLEARLY_LOWER * fs or found[0] > _AT_THE_LIMIT * least:
        return None
    at_least = None if in_storm else _weakest(lanes, _AT_THE_LIMIT * least, least)
    if not in_storm and (at_least is None or found[1] > _CLEARLY_LOWER * at_least[1]):
        return None
    slab = f"a slab {found[0]:.2g} {unit} deep, whose FS on the steepest ground is about {found[1]:.2f}"
    return Doubt("slab", found[1], f"The least depth of {least:.3g} {unit} leaves out {slab}.")


def _weakest(lanes: Lanes, least: float, most: float) -> tuple[float, float] | None:
    x = _steepest(lanes)
    soil = np.broadcast_to(lanes.at(lanes.soil_depth, x), x.shape).min(axis=0)
    deepest = np.minimum(soil, min(np.ptp(lanes.ground), most)) - 2 * lanes.lift
    depth = np.where(deepest > least, np.maximum(_SHARES * deepest, least), np.nan).ravel()
    x, depth = np.tile(x, len(_SHARES))[:, ~np.isnan(depth)], depth[~np.isnan(depth)]
    if not depth.size:
        return None
    # These slices stand for an endless slab, which has no crack.
    slices = cut_slices(lanes.cracked_to(0), x, (ground := lanes.ground_at(x)) - depth, ground)
    fs = np.where(drive(slices) > 0, resistance(slices) / drive(slices), np.inf)[0]
    return (float(depth[fs.argmin()]), max(float(fs.min()), 0)) if np.isfinite(fs.min()) else None


def _steepest(lanes: Lanes) -> Floats:
    edges = np.linspace(lanes.x[lanes.first], lanes.x[lanes.last], max(_PLACES // len(lanes.first), 2))
    x = np.array([edges[:-1].ravel(), edges[1:].ravel()])
    return x[:, np.argsort(np.diff(lanes.ground_at(x), axis=0)[0] / (x[1] - x[0]), kind="stable")[:_STEEPEST]]
