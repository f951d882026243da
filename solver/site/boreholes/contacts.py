"""From a logged hole to the depths of the model's layers in it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Contacts:
    """`tops` holds the depth of each layer down to the one in which the hole ends, at the depth `end`.

    A layer that the hole passes without meeting has no thickness. `strays` are the intervals that fit no layer.
    """

    tops: Floats
    end: float
    strays: Sequence[int]

    def thickness(self, layer: int) -> float:
        """How much of a layer the hole passed through, or NaN where it ended above it."""
        return float(np.diff(self.tops, append=self.end)[layer]) if layer < len(self.tops) else math.nan


def find_contacts(tops: Floats, bases: Floats, fits: Flags) -> Contacts:
    """Share a hole's intervals among layers that never repeat, so that the greatest length lies in the right one.

    `fits[interval, layer]` says whether the layer is of the interval's material. A boulder in clay thus stays in the
    clay, and is not taken for the top of the rock.
    """
    # best[i, k] is the most that can be right down to interval i, if that lies in layer k.
    best = fits * np.maximum(bases - tops, 1e-6)[:, None]
    for interval in range(1, len(best)):
        best[interval] += np.maximum.accumulate(best[interval - 1])
    # Among equals the upper layer wins, so that a stray is counted with what lies above it.
    layers = np.empty(len(best), dtype=int)
    deepest = fits.shape[1] - 1
    for interval in reversed(range(len(best))):
        deepest = layers[interval] = int(np.argmax(best[interval, : deepest + 1].round(9)))
    depths = np.maximum.accumulate(tops[np.searchsorted(layers, np.arange(layers[-1] + 1))]).clip(min=0.0)
    depths[0] = 0.0
    return Contacts(depths, max(float(bases.max()), 0.0), np.flatnonzero(~fits[np.arange(len(best)), layers]).tolist())
