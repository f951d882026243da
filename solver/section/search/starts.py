"""Choosing the candidates that deserve a closer look, so that no kind of slide crowds out another."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from .scoring import Scored

SAME_PLACE = 0.4
"""Slides that overlap by more than this fail in the same part of the slope."""

_SAME_START = 0.6
"""A descent's first steps move each end by a tenth of the span, so seeds that overlap by more soon meet."""

_NEW_PLACE = 0.1
"""A candidate that overlaps every pick by less than this lies in a new place."""

_EQUAL = 2e-4
"""The share of the FS by which slivers in one soil with no cohesion differ, on coarse slices."""


def overlap(start: Floats, end: Floats, other_start: Floats | float, other_end: Floats | float) -> Floats:
    """The length that two ranges share, over the length that they cover."""
    shared = np.minimum(end, other_end) - np.maximum(start, other_start)
    return np.maximum(shared, 0) / (np.maximum(end, other_end) - np.minimum(start, other_start))


def varied(scored: Scored, count: int, alike: float = _SAME_START) -> Scored:
    """Up to `count` good candidates, no two of which overlap by more than `alike` at much the same depth and guide.

    The picks take turns: the best that is left, the best that reaches a layer which has had fewest picks, the best in a
    new place, and the best in a new class of depth. A deep slide that the grid has only grazed is then not lost among
    a hundred slivers. With no cohesion those have one FS at every size, and count as one.
    """
    order = np.argsort(scored.fs, kind="stable")[: np.isfinite(scored.fs).sum()]
    fs, tier, (head, toe) = scored.fs[order], scored.tier[order], scored.candidates.numbers[:2, order]
    guide, depth = scored.candidates.guide[order], np.log2(np.maximum(scored.depth[order], 1e-300))
    left, new_depth, new_place = np.ones((3, len(order)), dtype=bool)
    picks: list[int] = []
    turns = np.zeros(len(order), int)
    while len(picks) < count and left.any():
        new_tier = turns == turns[left].min()
        pool = left & (left, new_tier, new_place, new_depth, new_tier)[len(picks) % 5]
        pick = int((pool if pool.any() else left).argmax())
        picks.append(pick)
        shared = overlap(head, toe, head[pick], toe[pick])
        apart = np.where(guide == guide[pick], np.abs(depth - depth[pick]), np.inf)
        left &= (shared < alike) | (apart > 1 - alike)
        equal = np.abs(fs - fs[pick]) < _EQUAL * fs[pick]
        if np.abs(depth[equal] - depth[pick]).max(initial=0) > 1:
            left &= ~equal | (tier != tier[pick])
        new_depth &= apart > 1
        new_place &= shared < _NEW_PLACE
        turns += tier == tier[pick]
    return scored[order[picks]]
