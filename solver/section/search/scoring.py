"""The FS of batches of trial surfaces on coarse slices, and the record of all that were tried."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Integers, keep_freed_memory
from ..mechanics.default import AUTO, default_fs
from ..mechanics.methods import Method, trustworthy
from ..model.piecewise import clamp
from ..slicing.lanes import Lanes
from ..slicing.slices import cut_slices
from ..slicing.surfaces import Arcs, Surfaces, behind_crack, buried_ends, least_width
from ..slides.fine import HIGHEST_FS
from .families import Candidates, Family

_BATCH = 48_000
"""Slices in one batch: its arrays then stay in the processor's cache."""

_BREAKING_OUT = 0.02
"""A trial surface may rise above rough ground by this share of its depth. Its fine solution is checked again."""


@dataclass(frozen=True, eq=False)
class Scored:
    """Candidates with their FS, which is infinite where they have none, their greatest depth, and the tier there."""

    candidates: Candidates
    fs: Floats
    depth: Floats
    tier: Integers

    def __len__(self) -> int:
        return len(self.fs)

    def __getitem__(self, index: Integers | slice) -> Scored:
        return Scored(self.candidates[index], self.fs[index], self.depth[index], self.tier[index])

    @staticmethod
    def joined(parts: list[Scored]) -> Scored:
        """All of `parts` in one batch."""
        figures = (np.concatenate(each) for each in zip(*((part.fs, part.depth, part.tier) for part in parts)))
        return Scored(Candidates.joined([part.candidates for part in parts]), *figures)


@dataclass(frozen=True, eq=False)
class Tried:
    """A batch of solved surfaces. `x` and `z` are (edges, surfaces), in the lanes; `ends` are those of the masses."""

    fs: Floats
    lane: Integers
    x: Floats
    z: Floats
    ends: Floats


class Scorer:
    """Solves candidates by one method, and adds them to `tried`."""

    def __init__(self, lanes: Lanes, method: Method, tried: list[Tried]) -> None:
        self.lanes, self.method, self.tried = lanes, method, tried
        keep_freed_memory()

    def __call__(self, family: Family, candidates: Candidates, slices: int) -> Scored:
        size = max(_BATCH // slices, 1)
        if len(candidates) > size:
            starts = range(0, len(candidates), size)
            return Scored.joined([self(family, candidates[start : start + size], slices) for start in starts])
        if not len(candidates):
            return Scored(candidates, np.empty(0), np.empty(0), np.empty(0, int))
        surfaces, numbers, valid = family.build(candidates)
        fs, depth, tier, *outline = self._solve(surfaces, slices)
        fs[~valid] = np.inf
        self.tried.append(Tried(fs.copy(), candidates.lane, *outline))
        return Scored(replace(candidates, numbers=numbers), fs, depth, tier)

    def _solve(self, surfaces: Surfaces, count: int) -> tuple[Floats, ...]:
        lanes, search = self.lanes, self.lanes.section.search
        x = behind_crack(lanes, surfaces, surfaces.edges(count))
        if len(lanes.steps):
            steps = lanes.steps[:, surfaces.lane]
            x = np.sort(np.vstack([x, np.where((steps > x[0]) & (steps < x[-1]), steps, x[-1])]), axis=0)
        z, ground = surfaces.base(x), lanes.ground_at(x)
        depths = ground - z
        deepest = depths.argmax(axis=0), np.arange(x.shape[1])
        tier = sum((lanes.at(top, x[deepest]) > z[deepest] for top in lanes.tops), np.zeros(x.shape[1], int))
        ends = x[[0, -1]] if isinstance(surfaces, Arcs) and lanes.floor is None else buried_ends(lanes, x, depths)
        if not isinstance(surfaces, Arcs) and len(lanes.corners):
            corners = clamp(lanes.corners[:, surfaces.lane], x[0], x[-1])
            depths = np.vstack([depths, lanes.ground_at(corners) - surfaces.base(corners)])
        depth = depths.max(axis=0)
        valid = (depths.min(axis=0) > -_BREAKING_OUT * depth) & (depth > 1000 * lanes.lift)

        slices = cut_slices(lanes, x, z, ground)
        valid &= depth > lanes.least_depth_under_load(*ends)
        valid &= np.hypot(ends[1] - ends[0], ground[0] - ground[-1]) > lanes.least_slide
        valid &= x[-1] - x[0] > least_width(lanes, ground[0] - z[0])
        if isinstance(surfaces, Arcs):
            centre = surfaces.centre_x, surfaces.centre_z
            fs = default_fs(slices, centre, True) if self.method is AUTO else self.method.solve(slices, centre).fs
        else:
            if self.method is AUTO:
                fs = default_fs(slices, (x[0], z[0]), False)
            else:
                solution = self.method.solve(slices, (x[0], z[0]))
                fs = np.where(trustworthy(self.method, slices, solution), solution.fs, np.nan)
            valid &= depth > search.min_depth - 100 * lanes.lift
            valid &= depth < (search.max_depth or np.inf) + 100 * lanes.lift
        return np.where(valid & (fs < HIGHEST_FS), fs, np.inf), depth, tier, x, z, ends
