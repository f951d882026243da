"""A section unfolded so that every slide moves towards rising x.

Each stretch that a surface may use, between gaps and outcrops of impenetrable rock, is laid out twice along one axis:
as it is, and mirrored. Those are its two lanes. One batch can then hold surfaces from any stretch and in both
directions, and no kernel needs a sign. Heights are measured from the section's highest point, to keep their digits.
"""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from ...arrays import Amount, Floats, Integers, plain
from ...errors import InputError
from ...laws.infiltration import Response, storm_response
from ...laws.water import NO_FLOOR, Storm, check_soaking
from ..model.description import METRE, Section
from ..model.piecewise import departure, runs, value_at
from ..model.roots import is_rooted
from .strata import RAMP, Strata
from .tiers import compact, perch_of, soils_of

LIFT = 1e-8
"""A surface that follows a boundary stays this share of the section's length off it, on the side that it shears."""

CRACK_REACH = 0.997
"""A crack stops just short of the rock, so that a surface which follows the rock is sure to meet it."""

_CORNERS = 12
_STEPS = 6


class Lanes:
    """Tables over the nodes `x` of all lanes. `along` is the distance on the ground, which also climbs vertical faces.

    `first`, `last` (nodes) and `direction` have one entry for each lane. `corners` and `steps` are (count, lanes)
    arrays of x, filled up with the lane's end.
    """

    def __init__(self, section: Section, strata: Strata) -> None:
        self.section, self.strata = section, strata
        self.length = strata.length
        self.lift = LIFT * strata.length
        self.metre = METRE[section.units]
        self.least_slide = min(0.5 * self.metre, 0.01 * strata.length)
        """From head to toe. Anything smaller is an outcrop that crumbles, and a search leaves it out."""
        self.datum = float(strata.ground.max())
        self._lay_out(_stretches(strata))
        node = self.node

        self.ground = strata.ground[node] - self.datum
        self.along = np.cumsum(np.hypot(np.diff(self.x, prepend=0), np.diff(self.ground, prepend=self.ground[:1])))
        self.floor = self._level(strata.floor + self.lift) if (strata.floor > strata.bottom).any() else None
        water = strata.water
        self.head, self.saturated, self.pool, self.lake, self.full_pool = (
            None if level is None else self._level(level)
            for level in (water.head, water.saturated, water.pool, water.lake, water.full_pool)
        )
        self.fall = 0.0 if water.fall is None else water.fall[node]
        self.bared = None if water.bared is None else water.bared[node]
        self.soil_depth = compact(strata.soil_depth(section)[node])
        soils = soils_of(section, strata, section.condition)
        facing = np.repeat(self.direction, self.last - self.first + 1)
        self.soils = [
            replace(
                soil.mapped(lambda table: table[node]),
                datum=self._level(soil.datum + np.zeros(len(strata.x))),
                bedding_dip=compact(np.broadcast_to(soil.bedding_dip, strata.x.shape)[node] * facing + 0.0),
            )
            for soil in soils
        ]
        surface = strata.ground if water.pool is None else np.maximum(strata.ground, water.pool)
        self.artesian = water.head is not None and bool((water.head > surface + 100 * self.lift).any())
        self.may_float = self.artesian or any(np.any(soil.ru) for soil in self.soils)
        self.tops = [self._level(top) for top in strata.uncut[1 : len(self.soils)]]
        self.kh = compact(value_at(section.kh, strata.x)[node])
        self.load = self._cumulative_load() if section.loads else None
        self._loaded = self._loaded_stretches() if section.loads else None
        self.crack_depth = self._crack_depth()
        self.importance = _importance(strata, len(self.soils))[node]
        self.corners = self._per_lane(_ground_breaks(strata, len(self.soils))[node], _CORNERS)
        self.steps = self._per_lane(_step_ranks(strata)[node], 2 * _STEPS)
        self.response = None if section.storm is None else self._storm_peaks(section.storm)
        """A storm's, from the rate and the conductivity. Until `at_hours`, it is each point's own peak."""
        self.perch = np.inf if section.storm is None else compact(np.asarray(perch_of(section, strata, soils))[node])

    def at_hours(self, hours: Floats) -> Lanes:
        """The same at an hour of the storm, or at one for each surface of a batch."""
        timed = copy(self)
        if self.section.storm is not None:
            timed.response = storm_response(self.section.storm.rain).at(hours)
        return timed

    def cracked_to(self, depth: float) -> Lanes:
        """The same, with a crack that goes no deeper than this. At 0 there is none."""
        cracked = copy(self)
        if self.crack_depth is not None:
            cracked.crack_depth = plain(np.minimum(self.crack_depth, depth)) if depth else None
        return cracked

    def lane_of(self, start: float, end: float, direction: int) -> int:
        """The lane of a slide, from its range in the section's own x."""
        x = self.from_section((start + end) / 2, np.arange(len(self.first)))
        return int(((self.direction == direction) & (x >= self.x[self.first]) & (x <= self.x[self.last])).argmax())

    def at(self, table: Amount, x: Floats) -> Amount:
        """A table's values at `x`."""
        return table if isinstance(table, float) else np.interp(x, self.x, table)

    def ground_at(self, x: Floats) -> Floats:
        """The height of the ground."""
        return np.interp(x, self.x, self.ground)

    def point_at(self, along: Floats) -> tuple[Floats, Floats]:
        """The x and z of the points at these distances on the ground."""
        return np.interp(along, self.along, self.x), np.interp(along, self.along, self.ground)

    def along_at(self, x: Floats) -> Floats:
        """The distance on the ground to `x`."""
        return np.interp(x, self.x, self.along)

    def least_depth_under_load(self, head: Floats, toe: Floats) -> Amount:
        """How deep each slide must be, to be more than soil that crumbles at the edge of a load."""
        if self._loaded is None:
            return 0.0
        start, end, depth = self._loaded
        first = np.searchsorted(end, head + 100 * self.lift)
        return np.where(start[first] < toe - 100 * self.lift, depth[first], 0.0)

    def to_section(self, x: Floats, lane: Integers | int) -> Floats:
        """The section's own x."""
        first = self.first[lane]
        return self.strata.x[self.node[first]] + self.direction[lane] * (x - self.x[first])

    def from_section(self, x: Floats, lane: Integers | int) -> Floats:
        """A lane's x, which may lie beyond the lane's ends."""
        first = self.first[lane]
        return self.x[first] + self.direction[lane] * (x - self.strata.x[self.node[first]])

    def _lay_out(self, stretches: list[tuple[int, int]]) -> None:
        strata = self.strata
        nodes = [np.arange(start, stop + 1)[::direction] for start, stop in stretches for direction in (1, -1)]
        if strata.ground[0] < strata.ground[-1]:
            # A section and its mirror image then give the same lanes in the same order, and so the same search.
            nodes.reverse()
        spans = [np.abs(strata.x[lane] - strata.x[lane[0]]) for lane in nodes]
        offsets = np.cumsum([0] + [span[-1] + 1e-3 * self.length for span in spans])
        counts = np.array([len(lane) for lane in nodes])
        self.node = np.concatenate(nodes)
        self.x = np.concatenate([offset + span for offset, span in zip(offsets, spans)])
        self.last = np.cumsum(counts) - 1
        self.first = self.last - counts + 1
        self.direction = np.array([lane[1] - lane[0] for lane in nodes])

    def _level(self, heights: Floats) -> Amount:
        return compact(heights[self.node] - self.datum)

    def _storm_peaks(self, storm: Storm) -> Response:
        if np.isinf(self.soil_depth).any():
            raise InputError(
                f"A storm needs a floor to the soil everywhere. {NO_FLOOR} In a section file, that is soil_depth."
            )
        tops = np.maximum(self.strata.tops, self.strata.floor)
        for soil, thickness in zip(self.soils, -np.diff(tops, axis=0, append=self.strata.floor[None])[:, self.node]):
            check_soaking(soil, (thickness > 100 * self.lift) & (soil.drained + soil.bedding_tolerance > 0))
        return storm_response(storm.rain).peak

    def _cumulative_load(self) -> Floats:
        """The surcharge from the start of the axis, whose differences are exact for any slice."""
        x = self.strata.x
        total = sum(load.pressure * (np.clip(x, load.start, load.end) - load.start) for load in self.section.loads)
        return np.cumsum(np.abs(np.diff(np.asarray(total)[self.node], prepend=0)))

    def _loaded_stretches(self) -> Floats:
        """The start, end and least depth of each unbroken load in each lane, in order, and one more beyond them all.

        That depth is of the soil that weighs as much as the load, but at most a quarter of its width, and a metre.
        """
        section = self.section
        joined: list[list[float]] = []
        weight = max(float(np.max(self.soils[0].unit_weight)), 1e-9)
        for load in sorted((load for load in section.loads if load.pressure > 0), key=lambda load: load.start):
            if not joined or load.start > joined[-1][1] + 100 * self.lift:
                joined.append([load.start, load.end, load.pressure])
            joined[-1][1:] = max(joined[-1][1], load.end), max(joined[-1][2], load.pressure)
        rows = [(np.inf, np.inf, 0.0)]
        for lane, limits in enumerate(self.x[np.column_stack([self.first, self.last])]):
            for start, end, pressure in joined:
                left, right = np.sort(np.clip(self.from_section(np.array([start, end]), lane), *limits))
                if left < right:
                    rows.append((left, right, min(pressure / weight, (end - start) / 4, self.metre)))
        return np.array(sorted(rows)).T

    def _crack_depth(self) -> Amount | None:
        crack = self.section.tension_crack
        if crack is None:
            return None
        depth = self._rankine_depth() if crack.depth is None else np.full(len(self.x), float(crack.depth))
        if self.floor is not None:
            depth = np.minimum(depth, CRACK_REACH * np.maximum(self.ground - self.floor, 0))
        return compact(depth) if depth.any() else None

    def _rankine_depth(self) -> Floats:
        """That of the soil at the ground. Roots hold a crack open only as deep as they reach."""
        rooted = np.array([is_rooted(name) for name in self.strata.names])[self.strata.material[:, self.node]]
        depth, base = np.full((2, len(self.x)), np.inf)
        for soil, top, has_roots in reversed(list(zip(self.soils, [self.ground, *self.tops], rooted))):
            rankine = np.hypot(1, soil.tan_friction) + soil.tan_friction  # tan(45° + φ/2)
            own = 2 * soil.cohesion * rankine / np.maximum(soil.unit_weight, 1e-12)
            own = np.where(has_roots, np.minimum(own, np.maximum(base, depth)), own)
            depth, base = np.where(base <= self.lift, depth, own), self.ground - top
        return depth

    def _per_lane(self, score: Floats, count: int) -> Floats:
        """The x of each lane's inner nodes with the highest positive score."""
        chosen = []
        for first, last in zip(self.first, self.last):
            best = first + 1 + np.argsort(-score[first + 1 : last], kind="stable")[:count]
            chosen.append(self.x[best[score[best] > 0]])
        table = np.tile(self.x[self.last], (max(map(len, chosen)), 1))
        for lane, x in enumerate(chosen):
            table[: len(x), lane] = x
        return table


def has_soil(strata: Strata) -> bool:
    """Whether there is anywhere for a surface to go."""
    return bool(_stretches(strata))


def _stretches(strata: Strata) -> list[tuple[int, int]]:
    """The first and last node of each stretch of soil."""
    soil = strata.ground - strata.floor > 10 * LIFT * strata.length
    usable = (soil[1:] | soil[:-1]) & ~strata.in_gap
    return [(start, stop) for start, stop in runs(usable) if strata.x[stop] - strata.x[start] > 1e-5 * strata.length]


def _importance(strata: Strata, tiers: int) -> Floats:
    """How much a slice would miss if it passed over each node: 0 where every line runs straight through."""
    water = [level for level in (strata.water.head, strata.water.saturated, strata.water.pool) if level is not None]
    bend = np.max([np.abs(departure(strata.x, z)) for z in (*strata.tops[:tiers], strata.floor, *water)], axis=0)
    bend[bend < LIFT * strata.length] = 0
    return np.where(_step_ranks(strata) > 0, np.inf, bend)


def _ground_breaks(strata: Strata, tiers: int) -> Floats:
    """The turn of the ground at each node, in radians, with a bonus where a layer or the water table crops out."""
    turn = np.abs(np.diff(np.arctan2(np.diff(strata.ground), np.diff(strata.x))))
    score = np.concatenate([[0], np.where(turn > 1e-3, turn, 0), [0]])
    for level in (*strata.tops[1:tiers], *([] if strata.water.head is None else [strata.water.head])):
        exposed = level >= strata.ground - LIFT * strata.length
        score[1:-1] += 0.3 * (exposed[1:-1] & ~(exposed[2:] & exposed[:-2]))
    return score


def _step_ranks(strata: Strata) -> Floats:
    """A score for the nodes on both sides of each step, highest for the first step."""
    score = np.zeros(len(strata.x))
    for side in (-1, 1):
        nodes = np.searchsorted(strata.x, strata.steps + (side - 0.1) * RAMP * strata.length)
        np.maximum.at(score, nodes.clip(max=len(score) - 1), np.arange(len(nodes), 0, -1))
    return score
