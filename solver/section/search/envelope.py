"""What the record of a search shows: the least FS under each point, and a sample of the trial surfaces."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Integers
from ..model.description import Line
from ..slicing.lanes import Lanes
from ..slides.result import Envelope, Slide
from .scoring import Tried
from .starts import SAME_PLACE, overlap

_POINTS = 201, 4001
"""The fewest that draw a smooth curve, and the most that a screen or a page can show."""


class Record:
    """The solved surfaces of a search, ranked by FS, in the section's own coordinates."""

    def __init__(self, lanes: Lanes, tried: list[Tried]) -> None:
        self.lanes, self.tried = lanes, tried
        fs = np.concatenate([[], *(batch.fs for batch in tried)])
        self._order = np.argsort(fs)[: np.isfinite(fs).sum()]
        self._starts = np.cumsum([0] + [len(batch.fs) for batch in tried])
        self.fs = fs[self._order]

    def surface(self, rank: int) -> Line:
        """The surface with this rank, with x rising."""
        index = self._order[rank]
        which = int(np.searchsorted(self._starts, index, side="right")) - 1
        batch, column = self.tried[which], index - self._starts[which]
        lane = batch.lane[column]
        points = np.array([self.lanes.to_section(batch.x[:, column], lane), batch.z[:, column] + self.lanes.datum])
        buried = (batch.x[:, column] >= batch.ends[0, column]) & (batch.x[:, column] <= batch.ends[1, column])
        return points.T[buried][:: self.lanes.direction[lane]]

    def sample(self, count: int = 300) -> tuple[tuple[float, Line], ...]:
        """Surfaces at even steps of rank, the worst first."""
        ranks = np.unique(np.linspace(0, len(self.fs) - 1, min(count, len(self.fs))).astype(int))
        return tuple((float(self.fs[rank]), self.surface(rank)) for rank in ranks)

    def envelope(self, slides: list[Slide]) -> Envelope:
        """The least FS under evenly spaced points. A coarse value is no lower than the fine one of its place."""
        strata = self.lanes.strata
        x = np.linspace(strata.x[0], strata.x[-1], int(np.clip(len(strata.x), *_POINTS)))
        ground = np.interp(x, strata.x, strata.ground)
        fs, depth = np.full((2, len(x)), np.nan)
        lane = np.concatenate([batch.lane for batch in self.tried])[self._order]
        ends = np.hstack([batch.ends for batch in self.tried])[:, self._order]
        ends = self.lanes.to_section(ends, lane)
        winner = _least_rank(
            np.searchsorted(x, ends.min(axis=0)), np.searchsorted(x, ends.max(axis=0), "right"), len(x)
        )
        for rank in np.unique(winner[winner < len(self.fs)]):
            here = winner == rank
            start, end = np.sort(ends[:, rank])
            same_place = (slide.fs for slide in slides if overlap(start, end, slide.start, slide.end) > SAME_PLACE)
            fs[here] = max(self.fs[rank], next(same_place, slides[0].fs))
            depth[here] = ground[here] - np.interp(x[here], *self.surface(rank).T)
        for slide in reversed(slides):
            here = (x >= slide.start) & (x <= slide.end) & ~(fs < slide.fs)
            fs[here], depth[here] = slide.fs, ground[here] - np.interp(x[here], *slide.surface.T)
        return Envelope(x, fs, np.maximum(depth, 0))


def _least_rank(start: Integers, stop: Integers, size: int) -> Floats:
    """For each of `size` points, the first of the ranges that covers it.

    Each range is written as two blocks whose length is a power of two, and the blocks are then halved down to points.
    """
    rank = np.flatnonzero(stop > start)
    level = np.log2(stop[rank] - start[rank]).astype(int)
    table = np.full((size.bit_length(), size), len(start))
    for position in (start[rank], stop[rank] - 2**level):
        cell, first = np.unique(level * size + position, return_index=True)
        table.flat[cell] = np.minimum(table.flat[cell], rank[first])
    for row in range(len(table) - 1, 0, -1):
        half = 2 ** (row - 1)
        table[row - 1] = np.minimum(table[row - 1], table[row])
        table[row - 1, half:] = np.minimum(table[row - 1, half:], table[row, :-half])
    return table[0]
