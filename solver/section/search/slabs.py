"""The depth at which a slab is weakest, where the water and not a boundary decides it."""

from __future__ import annotations

import numpy as np

from ..equilibrium import drive, resistance
from ..lanes import Lanes
from ..slices import cut_slices

_PLACES, _STEEPEST = 60, 8
_SHARES = np.linspace(0, 1, 49)[1:, None]


def weakest_depth(lanes: Lanes) -> float | None:
    """That of the least infinite-slope FS under the steepest ground, in a storm or under an artesian head."""
    if lanes.response is None and not lanes.artesian:
        return None
    ends = lanes.x[np.array([lanes.first, lanes.last])]
    edges = np.linspace(*ends, max(_PLACES // len(lanes.first), 2))
    x = np.array([edges[:-1].ravel(), edges[1:].ravel()])
    x = x[:, np.argsort(np.diff(lanes.ground_at(x), axis=0)[0] / (x[1] - x[0]), kind="stable")[:_STEEPEST]]
    soil = np.minimum(np.broadcast_to(lanes.at(lanes.soil_depth, x), x.shape).min(axis=0), np.ptp(lanes.ground))
    depth = np.maximum(_SHARES * (soil - 2 * lanes.lift), lanes.section.search.min_depth).ravel()
    x = np.tile(x, len(_SHARES))
    slices = cut_slices(lanes, x, (ground := lanes.ground_at(x)) - depth, ground)
    fs = np.where(drive(slices) > 0, resistance(slices) / drive(slices), np.nan)[0]
    return None if np.isnan(fs).all() else float(depth[np.nanargmin(fs)])
