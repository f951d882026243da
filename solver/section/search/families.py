"""The families of trial surfaces. Each turns a few numbers into a surface; the first two are its head and its toe."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...arrays import Amount, Flags, Floats, Integers, is_zero
from ..model.piecewise import clamp
from ..slicing.surfaces import Arcs, Chains, Guides, Surfaces
from .ends import Ends, Spans

_CHORD = 1e300

_END_STEP = 0.1
"""A descent first moves each end by this share of the span, which is about half the seeds' spacing."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """`numbers` is (dimensions, candidates). A candidate keeps its lane and its guide while its numbers change."""

    numbers: Floats
    lane: Integers
    guide: Integers

    def __len__(self) -> int:
        return len(self.lane)

    def __getitem__(self, index: Integers | slice) -> Candidates:
        return Candidates(self.numbers[:, index], self.lane[index], self.guide[index])

    @staticmethod
    def joined(parts: list[Candidates]) -> Candidates:
        """All of `parts` in one batch."""
        return Candidates(*(np.concatenate(field, axis=-1) for field in zip(*(vars(part).values() for part in parts))))


class Family(Protocol):
    """A kind of trial surface."""

    def build(self, candidates: Candidates) -> tuple[Surfaces, Floats, Flags]:
        """The nearest admissible surfaces, their own numbers, and which candidates have one."""

    def spread(self, candidates: Candidates) -> Floats:
        """(candidates, dimensions, dimensions): turns unit noise into a first step that suits each candidate."""


def _each(spans: Spans, shapes: Floats, guides: Integers) -> Candidates:
    """Every span with every column of `shapes`, on that column's guide."""
    count, kinds = len(spans.lane), len(guides)
    ends = np.tile([spans.head, spans.toe], kinds)
    numbers = np.vstack([ends, np.repeat(shapes, count, axis=1)])
    return Candidates(numbers, np.tile(spans.lane, kinds), np.repeat(guides, count))


def _diagonal(candidates: Candidates, *steps: Floats) -> Floats:
    span = candidates.numbers[1] - candidates.numbers[0]
    sizes = np.array([_END_STEP * span, _END_STEP * span, *steps]).T
    return sizes[:, :, None] * np.eye(sizes.shape[1])


def _flatness(x: Floats, z: Floats, through_x: Floats, through_z: Floats) -> Floats:
    """By the inscribed angle, the cotangent of half the arc from each head to its toe through other points.

    It is vast for a point that is not below the chord. Arcs are compared by it, since an arctangent is slow.
    """
    before, after, head, toe = x[0] - through_x, x[1] - through_x, z[0] - through_z, z[1] - through_z
    below = head * after - before * toe
    return np.where(below > 0, (before * after + head * toe) / -below, _CHORD)


def _half_angle(flatness: Floats) -> Floats:
    return np.arctan2(1, flatness)


class Circles:
    """The third number is the bulge: 0 is the chord, and 1 the arc that meets the higher end vertically.

    An arc with a guide goes no deeper than that. The worst one often just touches a stronger layer.
    """

    _PROBES = np.linspace(0, 1, 12)[1:-1, None]
    """Shares of the run at which an arc is held underground, beside the ground's corners."""
    _FLATTEST = 0.002
    """A half-angle in radians. A flatter arc is a plane, and its radius would lose its digits."""
    _SEED_BULGES = 0.25, 0.97
    """The range of their square roots, so that more seeds are flat, as most critical arcs are."""

    def __init__(self, ends: Ends, guides: Guides) -> None:
        self.ends, self.guides = ends, guides

    def seeds(self, spans: Spans, count: int) -> Candidates:
        """`count` bulges on every span, and the arc that touches each boundary within its reach."""
        free = _each(spans, np.linspace(*self._SEED_BULGES, count)[None] ** 2, np.zeros(count, dtype=int))
        if not len(tops := self.guides.tops):
            return free
        held = _each(spans, np.ones((1, len(tops))), tops)
        _, numbers, valid = self.build(held)
        return Candidates.joined([free, replace(held, numbers=numbers)[valid & (numbers[2] < 1)]])

    def build(self, candidates: Candidates) -> tuple[Arcs, Floats, Flags]:
        head, toe, bulge = candidates.numbers
        along, x, z, valid = self.ends.place(candidates.lane, head, toe)
        run, rise = x[1] - x[0], z[1] - z[0]
        widest = np.arctan2(run, np.abs(rise))
        least, most = self._half_angles(candidates.lane, x, z)
        most = np.minimum(most, widest)
        if (held := np.flatnonzero(candidates.guide)).size:
            most[held] = np.minimum(most[held], self._touching(candidates.guide[held], x[:, held], z[:, held]))
        half_angle = np.maximum(np.minimum(np.maximum(bulge * widest, least), most), 1e-4)
        offset = 0.5 / np.tan(half_angle)
        centre = (x[0] + 0.5 * run - offset * rise, z[0] + 0.5 * rise + offset * run)
        radius = 0.5 * np.hypot(run, rise) / np.sin(half_angle)
        arcs = Arcs(self.ends.lanes, candidates.lane, x[0], x[1], *centre, radius)
        return arcs, np.vstack([along, half_angle / widest]), valid & (least <= most)

    def spread(self, candidates: Candidates) -> Floats:
        return _diagonal(candidates, 0.03 + 0.2 * candidates.numbers[2])

    def _touching(self, guide: Integers, x: Floats, z: Floats) -> Floats:
        """The half-angle of the arc that touches its guide, from probes along it and then more round the nearest."""
        shares = self._PROBES
        for _ in range(2):
            probes = x[0] + shares * (x[1] - x[0])
            flatness = _flatness(x, z, probes, self.guides.at(guide, probes))
            shares = self._PROBES[flatness.argmax(axis=0), 0] + 1.6 * self._PROBES[0] * (self._PROBES - 0.5)
        return _half_angle(flatness.max(axis=0))

    def _half_angles(self, lane: Integers, x: Floats, z: Floats) -> tuple[Floats, Floats]:
        """The range of arcs that stay underground and within the limits on depth."""
        lanes = self.ends.lanes
        search = lanes.section.search
        probes = np.vstack([x[0] + self._PROBES * (x[1] - x[0]), lanes.corners[:, lane]])
        ground = lanes.ground_at(probes)
        inside = (probes > x[0] + 30 * lanes.lift) & (probes < x[1] - 30 * lanes.lift)

        def through(depth: float) -> Floats:
            return _flatness(x, z, probes, ground - depth)

        def flattest(depth: float, among: Flags) -> Floats:
            """With no such point, it is a whole circle, which no arc reaches."""
            return _half_angle(np.where(among, through(depth), -np.inf).max(axis=0))

        least = np.maximum(_half_angle(np.where(inside, through(0), _CHORD).min(axis=0)), self._FLATTEST)
        most = np.full(len(lane), np.inf)
        if search.min_depth or search.max_depth:
            soil = np.inf if lanes.floor is None else ground - lanes.at(lanes.floor, probes)
            if search.min_depth:
                room = inside & (soil > search.min_depth - 100 * lanes.lift)
                least = np.maximum(least, flattest(search.min_depth, room))
            if search.max_depth:
                most = flattest(search.max_depth, inside & (soil > search.max_depth))
        return least, most


class Blocks:
    """A back scarp, a ramp down through the last layer, a block that follows a boundary, and a passive wedge.

    The third and fourth numbers are the logarithms of the widths of the scarp and the wedge. The fifth curves the
    scarp: at 1, it is a parabola that ends level. The sixth is the logarithm of the ramp's extra run for its fall.
    """

    _SCARP = np.array([[0.0], [0.25], [0.65], [1.0]])
    """The scarp's nodes, as shares of its width. They are closer where it is steep."""
    _RAMP = 0.5
    """The most of the fall that the ramp may take."""
    _SEED_SCARP = 0.01, 0.7, 4.0
    _SEED_WEDGE = 0.04, 1.5, 8.0
    """A seed's width as a share of its run, and the least and most in depths. The least are Rankine's active and
    passive wedges at φ = 20°. A long slab can afford flatter ends, and needs them where steep ones have no root."""
    _FIRST_STEPS = 0.3, 0.3, 0.2, 0.6
    """Of the last four numbers."""

    def __init__(self, ends: Ends, guides: Guides) -> None:
        self.ends, self.guides = ends, guides

    def seeds(self, spans: Spans) -> Candidates:
        """A block on every span and on every guide within reach, with wedges to suit the guide's depth."""
        lanes, count = self.ends.lanes, len(self.guides.lines)
        every = _each(spans, np.full((4, count), 0.3), np.arange(count))
        x, z = lanes.point_at(every.numbers[:2])
        run, centre = x[1] - x[0], x.mean(axis=0)
        depth = np.maximum(z - self.guides.at(every.guide, x), 1e-3 * run)
        layer = np.minimum((self.guides.roof_at(every.guide, x[0]) - z[0]) / depth[0] + 1, self._RAMP)
        scarp, wedge = (
            clamp(share * run, least * own, most * own)
            for (share, least, most), own in zip((self._SEED_SCARP, self._SEED_WEDGE), depth)
        )
        every.numbers[2:4] = np.log(np.minimum([scarp * (1 - layer), wedge], 0.48 * run))
        every.numbers[5] = np.log(clamp(0.1 / np.maximum(layer, 0.02), 0.2, 3))
        cover = lanes.ground_at(centre) - self.guides.at(every.guide, centre)
        return every[(cover > 100 * lanes.lift) & (depth.sum(axis=0) < 1.5 * run)]

    def build(self, candidates: Candidates) -> tuple[Chains, Floats, Flags]:
        guides, guide, scarp = self.guides, candidates.guide, self._SCARP
        along, x, z, valid = self.ends.place(candidates.lane, *candidates.numbers[:2])
        run = x[1] - x[0]
        widths = np.exp(clamp(candidates.numbers[2:4], np.log(1e-4 * run), np.log(run)))
        widths *= np.minimum(1, 0.98 * run / widths.sum(axis=0))
        curve, stretch = clamp(candidates.numbers[4], 0, 1), clamp(candidates.numbers[5], -4, 4)

        foot, wedge = x[0] + widths[0], x[1] - widths[1]
        level = guides.at(guide, foot)
        layer = clamp(guides.roof_at(guide, foot) - level, 0, self._RAMP * np.maximum(z[0] - level, 0))
        fall = z[0] - level - layer
        # The ramp is never steeper than the end of the scarp, so the chain is concave.
        flatness = widths[0] / np.maximum(fall * (1 - curve * scarp[-2]), 1e-3 * widths[0]) + np.exp(stretch)
        knees = np.array([foot + clamp(layer * flatness, 1e-4 * run, 0.9 * (wedge - foot)), wedge])
        drops = fall * scarp + np.maximum(fall, 0) * curve * scarp * (1 - scarp)
        nodes = (
            np.vstack([x[0] + scarp * widths[0], knees, x[1]]),
            np.vstack([z[0] - drops, guides.at(guide, knees), z[1]]),
        )
        chains = Chains(guides, candidates.lane, *nodes, guide, is_block=True)
        return chains, np.vstack([along, np.log(widths), curve, stretch]), valid

    def spread(self, candidates: Candidates) -> Floats:
        return _diagonal(candidates, *np.outer(self._FIRST_STEPS, np.ones(len(candidates))))


class Polylines:
    """Concave-upward chains. The numbers give each inner node's share of the run, then its sag below the chord.

    With no inner node this is the family of single planes.
    """

    _NARROWEST = 0.002
    """A piece's least share of the run, which keeps its slope defined."""
    _SUNK = 0, 0.05, 0.15
    """A seed along the beds leaves the toe itself, or lies this share of its run deeper and leaves by a wedge."""
    _WITHIN = 0.9
    """The share of the bedding's tolerance that a seed uses. The steepest plane is the worst."""
    _BACK = np.linspace(0, 3, 25)[1:, None]
    """The runs behind a toe at which a bed's outcrop is sought."""

    def __init__(self, ends: Ends, guides: Guides, inner: int, on_beds: bool = False) -> None:
        self.ends, self.guides, self.inner, self.on_beds = ends, guides, inner, on_beds

    def seeds(self, spans: Spans) -> Candidates:
        """The plane across every span and, in bedded ground, planes along the beds, with a back scarp and without."""
        lanes = self.ends.lanes
        plane = _each(spans, np.zeros((2 * self.inner, 1)), np.zeros(1, dtype=int))
        plane.numbers[2 : 2 + self.inner] = np.linspace(0, 1, self.inner + 2)[1:-1, None]
        found = [plane]
        x, z = lanes.point_at(plane.numbers[:2])
        run, fall = x[1] - x[0], z[0] - z[1]
        for soil in lanes.soils:
            if is_zero(soil.bedding_tolerance) or not self.inner:
                continue
            dip = np.tan(lanes.at(soil.bedding_dip, x[1]))
            for sunk in self._SUNK:
                start = fall - dip * run + sunk * run
                scarp = clamp(start / (np.maximum(2 - dip, 1) * run), 0.01, 0.6)
                shares = scarp + (1 - 0.01 - 2 * sunk - scarp) * np.linspace(0, 1, self.inner)[:, None]
                sags = start / run + (dip - fall / run) * shares
                found.append(replace(plane, numbers=np.vstack([plane.numbers[:2], shares, sags]))[start > 0])
            steepest = lanes.at(soil.bedding_dip, x[1]) + self._WITHIN * lanes.at(soil.bedding_tolerance, x[1])
            found.append(self._from_outcrop(plane, x, z[1], np.tan(steepest)))
        return Candidates.joined(found)

    def _from_outcrop(self, planes: Candidates, x: Floats, toe: Floats, gradient: Amount) -> Candidates:
        """Each plane turned about its toe to a gradient, with its head where it then leaves the ground, if it does."""
        lanes = self.ends.lanes
        back = np.maximum(x[1] - self._BACK * (x[1] - x[0]), lanes.x[lanes.first[planes.lane]])
        cover = lanes.ground_at(back) - toe - gradient * (x[1] - back)
        row, column = (cover < 0).argmax(axis=0), np.arange(len(planes))
        inside, outside = cover[row - 1, column], cover[row, column]
        head = back[row, column] + (back[row - 1, column] - back[row, column]) * outside / (outside - inside)
        return replace(planes, numbers=np.vstack([lanes.along_at(head), planes.numbers[1:]]))[row > 0]

    def fitted(self, surfaces: Surfaces, candidates: Candidates) -> Candidates:
        """The members of this family that are nearest to the surfaces of other candidates."""
        x = surfaces.edges(self.inner + 1)
        if len(x) != self.inner + 2:
            x = surfaces.x if isinstance(surfaces, Chains) else x
            while len(x) < self.inner + 2:
                longest, column = np.diff(x, axis=0).argmax(axis=0), np.arange(x.shape[1])
                x = np.sort(np.vstack([x, (x[longest, column] + x[longest + 1, column]) / 2]), axis=0)
        z = surfaces.base(x)
        run = x[-1] - x[0]
        shares = (x[1:-1] - x[0]) / run
        sags = (z[0] + shares * (z[-1] - z[0]) - z[1:-1]) / run
        return replace(candidates, numbers=np.vstack([candidates.numbers[:2], shares, sags]))

    def build(self, candidates: Candidates) -> tuple[Chains, Floats, Flags]:
        lanes = self.ends.lanes
        along, ends_x, ends_z, valid = self.ends.place(candidates.lane, *candidates.numbers[:2])
        run = ends_x[1] - ends_x[0]
        shares, sags = np.zeros((2, self.inner + 2, len(run)))
        shares[1:-1], shares[-1] = candidates.numbers[2 : 2 + self.inner], 1
        sags[1:-1] = candidates.numbers[2 + self.inner :]
        # Sorting the pieces by their slope makes any chain concave, and keeps its ends.
        widths, drops = np.maximum(shares[1:] - shares[:-1], self._NARROWEST), sags[1:] - sags[:-1]
        order, column = np.argsort(-drops / widths, axis=0), np.arange(len(run))
        shares[1:] = np.cumsum(widths[order, column], axis=0) / widths.sum(axis=0)
        sags[1:-1] = np.cumsum(drops[order, column], axis=0)[:-1]

        x = ends_x[0] + shares * run
        chord = ends_z[0] + shares * (ends_z[1] - ends_z[0])
        z = chord - sags * run
        if self.inner:
            search, ground = lanes.section.search, lanes.ground_at(x[1:-1])
            z[1:-1] -= np.maximum(search.min_depth - (ground - z[1:-1]).max(axis=0), 0)
            z[1:-1] = np.maximum(z[1:-1], self.guides.at(candidates.guide, x[1:-1]))
        numbers = np.vstack([along, shares[1:-1], (chord - z)[1:-1] / run])
        return Chains(self.guides, candidates.lane, x, z, candidates.guide, on_beds=self.on_beds), numbers, valid

    def spread(self, candidates: Candidates) -> Floats:
        inner = self.inner
        shares, sags = candidates.numbers[2 : 2 + inner], candidates.numbers[2 + inner :]
        widths = np.diff(shares, axis=0, prepend=0, append=1)
        spread = _diagonal(candidates, *(0.2 * np.minimum(widths[1:], widths[:-1]) + self._NARROWEST), *(0 * sags))
        spread[:, :2] *= 0.4
        if inner:
            # The sags move together, in waves that weaken as they shorten, so that a step keeps the chain smooth.
            waves = np.arange(1, inner + 1)
            size = 0.15 * sags.max(axis=0) + 0.002
            spread[:, -inner:, -inner:] = (
                np.sin(np.pi * shares.T[:, :, None] * waves) * size[:, None, None] / waves**1.5
            )
        return spread
