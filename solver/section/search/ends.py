"""Where a trial slide may start and end, and the grid of such pairs that seeds every search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Integers
from ..lanes import Lanes

_SCALE_STEP = 0.7
_SNAP = 0.003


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
        self.shortest = 1e-4 * lanes.length

    def place(self, lane: Integers, head: Floats, toe: Floats) -> tuple[Floats, Floats, Floats, Flags]:
        """The nearest allowed ends: (2, surfaces) arrays of distance, x and z, and whether they make a slide.

        An end close to a break of slope moves onto it, because the FS has a sharp minimum there.
        """
        along = np.array([head, toe])
        if len(self.corners):
            offsets = self.corners[:, None, lane] - along
            nearest = np.take_along_axis(offsets, np.abs(offsets).argmin(axis=0)[None], axis=0)[0]
            along += nearest * (np.abs(nearest) < _SNAP * (toe - head))
        along = np.minimum(
            np.maximum(along, [self.heads[0, lane], self.toes[0, lane]]), [self.heads[1, lane], self.toes[1, lane]]
        )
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
        finest = max(min(longest / 24, self._finest_feature()), 2 * lanes.section.search.min_depth, longest / 4000)
        sizes = longest * _SCALE_STEP ** np.arange(max(np.log(finest / longest) / np.log(_SCALE_STEP), 4))
        corners = self.corners[:, open_lanes]
        owner, toes = np.broadcast_to(open_lanes, corners.shape).ravel(), corners.ravel()
        found = []
        for size in sizes:
            slack = stop - start - size
            counts = np.where(slack > -size / 2, np.ceil(np.maximum(slack, 0) / size * overlap) + 1, 0).astype(int)
            which = np.repeat(np.arange(len(counts)), counts)
            position = np.arange(len(which)) - (np.cumsum(counts) - counts)[which]
            head = start[which] + np.maximum(slack[which], 0) * position / np.maximum(counts[which] - 1, 1)
            found.append(self._thinned(self._sliding(open_lanes[which], head, head + size), most))
        reach = np.concatenate([sizes, sizes[1:] / np.sqrt(_SCALE_STEP)])[:, None]
        owner, toes = np.tile(owner, len(reach)), np.tile(toes, len(reach))
        found.append(self._sliding(owner, toes - np.repeat(reach, corners.size), toes))
        lane, head, toe = (np.concatenate([part[column] for part in found]) for column in range(3))
        _, distinct = np.unique(np.round(np.array([1, 1j]) @ [head, toe] / self.shortest), return_index=True)
        return Spans(lane[distinct], head[distinct], toe[distinct])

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

    def _sliding(self, lane: Integers, head: Floats, toe: Floats) -> tuple[Integers, Floats, Floats, Floats]:
        """The spans down which something could slide, with their steepness."""
        lanes = self.lanes
        along, x, z, valid = self.place(lane, head, toe)
        steepness = (z[0] - z[1]) / (x[1] - x[0]) + np.max(lanes.kh)
        driven = steepness > 1e-6
        if lanes.load is not None:
            driven |= np.diff(lanes.at(lanes.load, x), axis=0)[0] > 0
        if lanes.pool is not None:
            driven |= (np.diff(lanes.at(lanes.pool, x) + 0 * x, axis=0)[0] < 0) & (steepness > -0.3)
        keep = valid & driven
        return lane[keep], along[0, keep], along[1, keep], steepness[keep]

    @staticmethod
    def _thinned(spans: tuple[Floats, ...], most: int) -> tuple[Floats, ...]:
        count = len(spans[0])
        if count <= most:
            return spans
        keep = np.union1d(
            np.argsort(-spans[3], kind="stable")[: most // 2], np.arange(most // 2) * count // (most // 2)
        )
        return tuple(column[keep] for column in spans)
