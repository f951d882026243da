"""Where a trial slide may start and end, and the grid of such pairs that seeds every search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Integers
from ..slicing.lanes import Lanes

_SCALE_STEP = 0.7
"""From one size of span to the next. A descent easily covers what lies between."""

_SNAP = 0.003
"""The share of its span within which an end moves onto a break of slope."""

_SMALLEST_SPANS = 1 / 4000, 1 / 24
"""The bounds on the smallest span, as shares of the longest. An even slope has no feature to set it by."""

_POOL_UPHILL = -0.3
"""A pool can push a mass up ground that rises no more steeply than this."""


@dataclass(frozen=True, eq=False)
class Spans:
    """Heads and toes, as distances on the ground."""

    lane: Integers
    head: Floats
    toe: Floats


class Ends:
    """The search's limits on each lane. `heads` and `toes` are (2, lanes): the least and greatest distance."""

    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes
        self.heads = self._limits(lanes.section.search.entry)
        self.toes = self._limits(lanes.section.search.exit)
        self.corners = lanes.along_at(lanes.corners)
        self._bounds = np.stack([self.heads, self.toes], axis=1)
        self._breaks = np.union1d(self.corners, [0.0])
        self._between_breaks = (self._breaks[1:] + self._breaks[:-1]) / 2
        self.shortest = 1e-4 * lanes.length

    def place(self, lane: Integers, head: Floats, toe: Floats) -> tuple[Floats, Floats, Floats, Flags]:
        """The nearest allowed ends: (2, surfaces) arrays of distance, x and z, and whether they make a slide.

        An end close to a break of slope moves onto it, because the FS has a sharp minimum there.
        """
        along = np.array([head, toe])
        nearest = self._breaks[self._between_breaks.searchsorted(along)]
        along = np.where(np.abs(nearest - along) < _SNAP * (toe - head), nearest, along)
        least, most = self._bounds.take(lane, axis=2)
        along = np.minimum(np.maximum(along, least), most)
        x, z = self.lanes.point_at(along)
        valid = x[1] - x[0] > self.shortest
        x[1] = np.maximum(x[1], x[0] + self.shortest)
        return along, x, z, valid

    def grid(self, most: int, overlap: int) -> Spans:
        """Spans of every size, from a whole lane down to the finest feature, each size `overlap` deep on the ground.

        A size with more than `most` spans keeps its steepest and an even sample of the rest.
        """
        lanes = self.lanes
        start, stop = self.heads[0], self.toes[1]
        open_lanes = np.flatnonzero((stop > start) & (self.heads[1] >= start) & (stop >= self.toes[0]))
        if not open_lanes.size:
            return Spans(open_lanes, start[:0], stop[:0])
        start, stop = start[open_lanes], stop[open_lanes]
        longest = (stop - start).max()
        least, coarsest = (longest * share for share in _SMALLEST_SPANS)
        finest = max(min(coarsest, self._finest_feature()), 2 * lanes.section.search.min_depth, least)
        sizes = longest * _SCALE_STEP ** np.arange(max(np.log(finest / longest) / np.log(_SCALE_STEP), 4))
        # Each pair of a size and a lane gives a row of evenly spaced spans.
        slack = (stop - start) - sizes[:, None]
        steps = np.ceil(np.maximum(slack, 0) / sizes[:, None] * overlap)
        counts = np.where(slack > -sizes[:, None] / 2, steps + 1, 0).astype(int).ravel()
        row = np.repeat(np.arange(len(counts)), counts)
        size, which = np.divmod(row, len(start))
        position = (np.arange(len(row)) - (np.cumsum(counts) - counts)[row]) / np.maximum(steps.ravel()[row], 1)
        head = start[which] + np.maximum(slack.ravel()[row], 0) * position
        even, steepness, kept = self._sliding(open_lanes[which], head, head + sizes[size])
        thinned = _thinned(size[kept], steepness, most)

        corners = self.corners[:, open_lanes]
        reach = np.concatenate([sizes, sizes[1:] / np.sqrt(_SCALE_STEP)])
        owner, toes = np.tile(open_lanes, len(corners) * len(reach)), np.tile(corners.ravel(), len(reach))
        cornered, steepness, _ = self._sliding(owner, toes - np.repeat(reach, corners.size), toes)
        chosen = _thinned(np.zeros(len(steepness), dtype=int), steepness, 2 * most)
        buried, steepness, _ = self._sliding(*self._between_outcrops())
        lane, head, toe = (
            np.concatenate([first[thinned], second[chosen], third[np.argsort(-steepness, kind="stable")[:most]]])
            for first, second, third in zip(*(vars(spans).values() for spans in (even, cornered, buried)))
        )
        _, distinct = np.unique(np.round((head + 1j * toe) / self.shortest), return_index=True)
        return Spans(lane[distinct], head[distinct], toe[distinct])

    def _between_outcrops(self) -> tuple[Integers, Floats, Floats]:
        """The lane, start and end of each buried stretch of a boundary. A flat arc can lie in a seam all along one."""
        lanes, found = self.lanes, [np.empty((2, 0), int)]
        lane = np.repeat(np.arange(len(lanes.first)), lanes.last - lanes.first + 1)
        for top in lanes.tops:
            buried = top < lanes.ground - 10 * lanes.lift
            buried[lanes.first] = buried[lanes.last] = False
            steps = np.diff(buried.astype(int))
            found.append(np.array([np.flatnonzero(steps > 0), np.flatnonzero(steps < 0) + 1]))
        first, last = np.hstack(found)
        return lane[first], lanes.along[first], lanes.along[last]

    def _limits(self, limits: tuple[float, float] | None) -> Floats:
        lanes = self.lanes
        whole = lanes.along[np.array([lanes.first, lanes.last])]
        if limits is None:
            return whole
        # The slack takes in the whole of a vertical face that stands on a limit.
        slack = np.array([[-20], [20]]) * lanes.lift
        x = np.sort(lanes.from_section(np.array(limits)[:, None], np.arange(len(lanes.first))), axis=0) + slack
        along = lanes.along_at(x)
        outside = (x[1] < lanes.x[lanes.first]) | (x[0] > lanes.x[lanes.last])
        return np.where(outside, whole[::-1], np.clip(along, *whole))

    def _finest_feature(self) -> float:
        lanes = self.lanes
        gaps = np.diff(lanes.along[lanes.importance > 0])
        gaps = gaps[gaps > self.shortest]
        return float(gaps.min()) if gaps.size else np.inf

    def _sliding(self, lane: Integers, head: Floats, toe: Floats) -> tuple[Spans, Floats, Flags]:
        """The spans down which something could slide, their steepness, and which of those given they are."""
        lanes = self.lanes
        along, x, z, valid = self.place(lane, head, toe)
        steepness = (z[0] - z[1]) / (x[1] - x[0]) + np.max(lanes.kh)
        driven = steepness > 1e-6
        if lanes.load is not None:
            driven |= np.diff(lanes.at(lanes.load, x), axis=0)[0] > 0
        if lanes.pool is not None:
            driven |= (np.diff(lanes.at(lanes.pool, x) + 0 * x, axis=0)[0] < 0) & (steepness > _POOL_UPHILL)
        keep = valid & driven
        return Spans(lane[keep], along[0, keep], along[1, keep]), steepness[keep], keep


def _thinned(group: Integers, steepness: Floats, most: int) -> Flags:
    """Which spans to keep, so that no group has more than `most`. `group` rises."""
    counts = np.bincount(group)
    position = np.arange(len(group)) - (np.cumsum(counts) - counts)[group]
    keep = (counts[group] <= most) | (position % (2 * counts[group] // most + 1) == 0)
    keep[np.lexsort((-steepness.round(6), group))[position < most // 2]] = True
    return keep
