"""Batches of slip surfaces in the lanes: arcs and chains of straight pieces. Each runs from its head to its toe."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Union

import numpy as np

from ...arrays import Amount, Floats, Integers, is_zero
from ..model.piecewise import clamp
from .lanes import CRACK_REACH, Lanes

if TYPE_CHECKING:
    from typing import TypeAlias


class Guides:
    """Lines that a chain may slide along and may not pass: the floor, then the two sides of each boundary.

    Last come the greatest depth of the search, the depth of a `slab`, and each buried datum from which an undrained
    strength grows, where there are those.
    """

    def __init__(self, lanes: Lanes, slab: float | None = None) -> None:
        bottom = lanes.strata.bottom - lanes.datum
        floor = np.broadcast_to(bottom if lanes.floor is None else lanes.floor, lanes.x.shape)
        lines = [np.minimum(top, lanes.ground) + side * lanes.lift for top in lanes.tops for side in (1, -1)]
        lines += [lanes.ground - depth for depth in (lanes.section.search.max_depth, slab) if depth is not None]
        datums = (np.minimum(soil.datum, lanes.ground) for soil in lanes.soils if not is_zero(soil.gradient))
        lines += [datum for datum in datums if (datum < lanes.ground - 100 * lanes.lift).any()]
        self.lines = np.array([floor, *(np.maximum(line, floor) for line in lines)])
        self.tops = 1 + 2 * np.arange(len(lanes.tops))
        """Those just above each boundary."""
        others = self.lines[:, None]
        self._roofs = np.where(others > self.lines + 10 * lanes.lift, others, lanes.ground).min(axis=0)
        # The guides lie end to end on one axis, so that one look-up serves a batch that mixes them.
        self._period = 1.01 * lanes.x[-1]
        self._x = (lanes.x + self._period * np.arange(len(self.lines))[:, None]).ravel()

    def at(self, guide: Integers, x: Floats) -> Floats:
        """The height of each surface's guide."""
        return np.interp(x + self._period * guide, self._x, self.lines.ravel())

    def roof_at(self, guide: Integers, x: Floats) -> Floats:
        """The height of the next boundary above each surface's guide, or else of the ground."""
        return np.interp(x + self._period * guide, self._x, self._roofs.ravel())


@dataclass(frozen=True, eq=False)
class Arcs:
    """Lower halves of circles. Where one would enter the impenetrable `floor`, it follows the top."""

    lanes: Lanes
    lane: Integers
    head: Floats
    toe: Floats
    centre_x: Floats
    centre_z: Floats
    radius: Floats

    def unbounded(self, x: Floats) -> Floats:
        """The height of the circle itself."""
        square = self.radius**2 - (x - self.centre_x) ** 2
        square[square < 0] = 0
        return self.centre_z - np.sqrt(square, out=square)

    def bound(self, x: Floats) -> Amount | None:
        """What the surface rests on where it would pass below."""
        return None if self.lanes.floor is None else self.lanes.at(self.lanes.floor, x)

    def base(self, x: Floats) -> Floats:
        """The height of the surface."""
        return np.maximum(self.unbounded(x), self.bound(x)) if self._reaches_floor else self.unbounded(x)

    def edges(self, count: int) -> Floats:
        """Edges at equal steps of the half-angle's tangent. So slices narrow where the arc is steep, at little cost."""
        sine = clamp((np.array([self.head, self.toe]) - self.centre_x) / self.radius, -1, 1)
        first, last = sine / (1 + np.sqrt(1 - sine * sine))
        tangent = first + (last - first) * (np.arange(count + 1) / count)[:, None]
        x = self.centre_x + 2 * self.radius * tangent / (1 + tangent * tangent)
        x[0], x[-1] = self.head, self.toe
        if self._reaches_floor:
            self._snap_to_floor(x)
        return x

    @cached_property
    def _reaches_floor(self) -> bool:
        """False where no arc can, which saves the look-up."""
        if self.lanes.floor is None:
            return False
        lowest = self.unbounded(clamp(self.centre_x, self.head, self.toe))
        return bool((lowest < np.max(self.lanes.floor)).any())

    def _snap_to_floor(self, x: Floats) -> None:
        """Move the outermost edges on the floor out to where the arc meets it, so that no slice cuts those corners."""
        clearance = self.unbounded(x) - self.bound(x)
        sunk = clearance[1:-1] < 0
        column = np.flatnonzero(sunk.sum(axis=0) > 1)
        sunk = sunk[:, column]
        for inner, outward in ((1 + sunk.argmax(axis=0), -1), (len(sunk) - sunk[::-1].argmax(axis=0), 1)):
            below, above = -clearance[inner, column], np.maximum(clearance[inner + outward, column], 0)
            share = np.minimum(below / (below + above), 0.999)
            x[inner, column] += share * (x[inner + outward, column] - x[inner, column])


@dataclass(frozen=True, eq=False)
class Chains:
    """Polylines through (nodes, surfaces) points, held up by a guide. A block's last piece but one follows it."""

    guides: Guides
    lane: Integers
    x: Floats
    z: Floats
    guide: Integers
    is_block: bool = False
    on_beds: bool = False
    """The first piece is a back scarp, and the rest follow bedding."""

    @property
    def head(self) -> Floats:
        """The x of the upper end."""
        return self.x[0]

    @property
    def toe(self) -> Floats:
        """The x of the lower end."""
        return self.x[-1]

    def unbounded(self, x: Floats) -> Floats:
        """The height of the straight pieces."""
        # Each chain gets its own stretch of one axis, so that one look-up serves them all.
        offset = np.cumsum(2 * (self.toe - self.head)) - 1.5 * self.toe + 0.5 * self.head
        heights = np.interp((x + offset).T, (self.x + offset).T.ravel(), self.z.T.ravel())
        return np.ascontiguousarray(heights.T)

    def bound(self, x: Floats) -> Floats:
        """What the surface rests on where it would pass below."""
        return self.guides.at(self.guide, x)

    def base(self, x: Floats) -> Floats:
        """The height of the surface."""
        bound = self.bound(x)
        heights = np.maximum(self.unbounded(x), bound)
        return np.where((x >= self.x[-3]) & (x <= self.x[-2]), bound, heights) if self.is_block else heights

    def edges(self, count: int) -> Floats:
        """About `count` slices, with an edge at every node."""
        pieces = len(self.x) - 1
        counts = np.maximum(
            count * np.array([1, 1, 1, 1, 6, 2]) // 12 if self.is_block else np.full(pieces, count // pieces), 1
        )
        piece = np.repeat(np.arange(pieces), counts)
        share = (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]) / counts[piece]
        return np.vstack([self.x[piece] + share[:, None] * (self.x[piece + 1] - self.x[piece]), self.x[-1:]])


Surfaces: TypeAlias = Union[Arcs, Chains]


def crossing(gap: Callable[[Floats], Floats], left: Floats, right: Floats) -> Floats:
    """Where `gap` is 0 between points at which its sign differs, by false position."""
    before, after = gap(left), gap(right)
    for _ in range(4):
        found = left + (right - left) * clamp(before / np.where(before == after, np.inf, before - after), 0, 1)
        miss = gap(found)
        same = miss * before > 0
        left, before = np.where(same, found, left), np.where(same, miss, before)
        right, after = np.where(same, right, found), np.where(same, after, miss)
    return found


def buried_ends(lanes: Lanes, x: Floats, depths: Floats) -> Floats:
    """Each surface's head and toe among its edges `x`, without the stretches at either end that lie on the ground.

    A surface has those where it follows a boundary out to the ground, as under a berm.
    """
    buried, column = depths > 10 * lanes.lift, np.arange(x.shape[1])
    rows = np.array([buried.argmax(axis=0) - 1, len(x) - buried[::-1].argmax(axis=0)])
    return x[clamp(rows, 0, len(x) - 1), column]


def first_slice(lanes: Lanes, head: Floats, toe: Floats) -> Amount:
    """The least width of a slide's first slice.

    Water in a crack pushes on that slice alone, so the FS would otherwise hang on the slope of a speck of the surface.
    """
    crack = lanes.section.tension_crack
    if crack is None or lanes.crack_depth is None or not crack.water_fill:
        return 0.0
    return np.minimum(0.01 * (toe - head), 0.05 * lanes.at(lanes.crack_depth, head))


def least_width(lanes: Lanes, crack_depth: Amount) -> Amount:
    """Of a searched slide. Water in a crack beside a steep face would push off a skin of no thickness."""
    crack = lanes.section.tension_crack
    return 0.0 if crack is None else 0.5 * crack.water_fill * crack_depth


def behind_crack(lanes: Lanes, surfaces: Surfaces, x: Floats) -> Floats:
    """The edges `x`, with the head moved to where each surface first reaches the crack's depth, if it does.

    One that follows a boundary or bedding above that depth is cracked down to it. Edges that are cut off go
    to the toe, as slices of no width.
    """
    if lanes.crack_depth is None:
        return x
    level = lanes.ground - lanes.crack_depth

    def first_below(level: Callable[[Floats], Amount]) -> Floats:
        def gap(x: Floats) -> Floats:
            return surfaces.unbounded(x) - level(x)

        row, column = (reached := gap(x) <= 2 * lanes.lift).argmax(axis=0), np.arange(x.shape[1])
        tip = crossing(gap, x[np.maximum(row - 1, 0), column][None], x[row, column][None])[0]
        # Soil that cannot hold a crack has its level at the ground, which the toe alone must not count as reaching.
        return np.where(reached[:-1].any(axis=0), tip, np.nan)

    tip = first_below(lambda x: lanes.at(level, x))
    if isinstance(surfaces, Chains) and surfaces.guide.any() and np.isnan(tip).any():
        on_guide = first_below(lambda x: lanes.ground_at(x) - CRACK_REACH * (lanes.ground_at(x) - surfaces.bound(x)))
        tip = np.where(np.isnan(tip), on_guide, tip)
    if isinstance(surfaces, Chains) and surfaces.on_beds:
        tip = np.where(np.isnan(tip), np.maximum(surfaces.x[1], x[0]), tip)
    tip = np.where(np.isnan(tip), x[0], tip)
    x = np.where(x <= tip + lanes.lift + first_slice(lanes, tip, x[-1]), x[-1], x)
    x[0] = tip
    return np.sort(x, axis=0)
