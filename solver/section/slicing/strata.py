"""A section resolved onto one grid of x, on which every line is straight between nodes and nothing overlaps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import combinations
from typing import Any

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...errors import InputError
from ...laws.water import drawn_down
from ..model.description import Line, Section
from ..model.piecewise import crossings, value_at

RAMP = 1e-7
"""A step becomes a ramp that reaches this share of the section's length to each side, so that x always rises."""

MAX_STACK = 100


@dataclass(frozen=True, eq=False)
class Water:
    """Levels at the nodes, each None where the section has no such water."""

    head: Floats | None
    saturated: Floats | None
    """The top of the saturated soil, which a rapid drawdown leaves above the head."""
    pool: Floats | None
    lake: Floats | None = None
    """The head that the pool alone would give, if a material has ru."""
    fall: Floats | None = None
    """How far a drawdown has lowered the water that stands on the ground."""
    bared: Floats | None = None
    """Positive where it has left the ground bare, if only that ground takes the phreatic correction."""
    full_pool: Floats | None = None
    """The pool before any drawdown."""


@dataclass(frozen=True, eq=False)
class Strata:
    """Arrays over the nodes `x`. Layers that never share an x share a tier, so a map's many zones cost little."""

    x: Floats
    ground: Floats
    tops: Floats
    """(tiers, nodes), from the ground down. A tier that is absent has no thickness."""
    uncut: Floats
    """The same, running on above the ground. Having no kink at an outcrop, they show truly where a slice crosses."""
    material: Integers
    """(tiers, nodes): positions in `names`."""
    names: tuple[str, ...]
    floor: Floats
    """The top of the highest impenetrable layer, or else `bottom`."""
    bottom: float
    """A level too deep for any slide."""
    water: Water
    steps: Floats
    """The x of vertical faces, edges of loads and other steps, in that order."""
    in_gap: Flags
    """For each interval between nodes."""

    @property
    def length(self) -> float:
        """The section's extent in x."""
        return float(self.x[-1] - self.x[0])

    def soil_depth(self, section: Section) -> Floats:
        """The depth of the rock, or else the section's own `soil_depth`, or else infinity."""
        given = np.inf if section.soil_depth is None else value_at(section.soil_depth, self.x)
        return np.where(self.floor > self.bottom, self.ground - self.floor, given)


def resolve(section: Section) -> Strata:
    """Apply the rule that a point belongs to the last layer whose top is at or above it."""
    length = section.ground[-1, 0] - section.ground[0, 0]
    ramp = RAMP * length
    bottom = float(section.ground[:, 1].min() - 3 * length)
    names = tuple(dict.fromkeys(layer.material for layer in section.layers))
    hard = np.array([section.materials[name].impenetrable for name in names])
    tiers = _tiers(section, ramp)
    steps = _steps(section, ramp)

    x = _nodes(section, steps, ramp)
    tops, material = _stack(section, tiers, names, x, bottom, ramp)
    pairs = [*combinations(tops, 2), *combinations([tops[0], *_water_levels(section, x)], 2)]
    cuts = [crossings(x, first - second) for first, second in pairs]
    x = _merged(x, np.concatenate([x[:0], *cuts]), ramp)
    order = [section.materials[layer.material].impenetrable for layer in section.layers]
    if order != sorted(order):
        # Soil listed below rock can cut the rock out, and the floor then steps wherever that happens.
        x = np.unique(np.concatenate([x, x[1:] - ramp / 4, x[:-1] + ramp / 4]))
    tops, material = _stack(section, tiers, names, x, bottom, ramp)

    ground = tops[0]
    uncut = _highest_from_below(np.maximum(tops, bottom))
    tops = np.clip(tops, bottom, ground)
    soil_top = _highest_from_below(np.where(hard[material], bottom, tops))
    soil_below = np.vstack([soil_top[1:], np.full(len(x), bottom)])
    floor = np.where(hard[material] & _present(tops - soil_below, ramp), tops, bottom).max(axis=0)
    middle = (x[1:] + x[:-1]) / 2
    in_gap = np.zeros(len(middle), dtype=bool)
    for start, end in section.gaps:
        in_gap |= (middle > start - ramp / 2) & (middle < end + ramp / 2)
    water = _water(section, x, ground, bottom, ramp)
    return Strata(x, ground, np.minimum(uncut, ground), uncut, material, names, floor, bottom, water, steps, in_gap)


def _present(thickness: Floats, ramp: float) -> Flags:
    """Where a tier has a thickness, apart from the film that rounding leaves between two tops that coincide."""
    thick = np.pad(thickness > ramp, ((0, 0), (1, 1)))
    return (thickness > 0) & (thick[:, :-2] | thick[:, 1:-1] | thick[:, 2:])


def _highest_from_below(tops: Floats) -> Floats:
    return np.maximum.accumulate(tops[::-1], axis=0)[::-1]


def _tiers(section: Section, ramp: float) -> list[int]:
    """Each layer's tier: one below the lowest earlier layer that it overlaps."""
    ranges = np.array([(section.ground if layer.top is None else layer.top)[[0, -1], 0] for layer in section.layers])
    tiers = np.zeros(len(ranges), dtype=int)
    for index, (start, end) in enumerate(ranges[1:], start=1):
        overlaps = (ranges[:index, 0] < end - ramp) & (ranges[:index, 1] > start + ramp)
        tiers[index] = 1 + tiers[:index][overlaps].max(initial=0)
    if tiers.max() >= MAX_STACK:
        raise InputError(f"The section has more than the limit of {MAX_STACK} layers above one another.")
    return tiers.tolist()


def _bounded_lines(section: Section) -> list[Line]:
    """The lines that hold only over their own range of x."""
    lines = [layer.top for layer in section.layers] + [section.pool.level if section.pool else None]
    return [line for line in lines if isinstance(line, np.ndarray)]


def _all_lines(section: Section) -> Iterator[Line]:
    materials = [section.materials[name] for name in dict.fromkeys(layer.material for layer in section.layers)]
    parts: list[Any] = [*materials, *(material.bedding for material in materials if material.bedding is not None)]
    properties = [getattr(part, field.name) for part in parts for field in fields(part)]
    for line in (section.ground, section.piezometric_line, section.kh, *_bounded_lines(section), *properties):
        if isinstance(line, np.ndarray):
            yield line


def _steps(section: Section, ramp: float) -> Floats:
    first, last = section.ground[[0, -1], 0]
    faces, *others = (
        line[:-1, 0][(np.diff(line[:, 0]) <= ramp / 2) & (np.diff(line[:, 1]) != 0)] for line in _all_lines(section)
    )
    loads = [[load.start, load.end] for load in section.loads]
    inner = np.concatenate(
        [[], *loads, *(line[[0, -1], 0] for line in _bounded_lines(section)), *others, *section.gaps]
    )
    steps = np.concatenate([faces, inner[(inner > first + 3 * ramp) & (inner < last - 3 * ramp)]])
    order = np.argsort(steps, kind="stable")
    distinct = order[np.diff(steps[order], prepend=-np.inf) > ramp / 2]
    return steps[np.sort(distinct)]


def _nodes(section: Section, steps: Floats, ramp: float) -> Floats:
    first, last = section.ground[[0, -1], 0]
    x = np.unique(np.concatenate([line[:, 0] for line in _all_lines(section)]))
    x = x[(x >= first) & (x <= last)]
    ramps = np.unique(np.concatenate([steps - ramp, steps + ramp]))
    x = _merged(ramps, x, 1.5 * ramp)
    return x[np.diff(x, prepend=-np.inf) > ramp / 100]


def _merged(x: Floats, more: Floats, ramp: float) -> Floats:
    """The nodes `x`, with those of `more` that are not within `ramp` of one."""
    near = np.searchsorted(x, more + ramp) > np.searchsorted(x, more - ramp)
    return np.unique(np.concatenate([x, more[~near]]))


def _covers(line: Line, x: Floats, ramp: float) -> Flags:
    """Where a line holds. One that reaches an end of the section also holds on a vertical face there."""
    start = -np.inf if line[0, 0] <= x[0] + 4 * ramp else line[0, 0]
    end = np.inf if line[-1, 0] >= x[-1] - 4 * ramp else line[-1, 0]
    return (x >= start) & (x <= end)


def _stack(
    section: Section, tiers: list[int], names: tuple[str, ...], x: Floats, bottom: float, ramp: float
) -> tuple[Floats, Integers]:
    """Each tier's top and material at the nodes, before any cutting."""
    tops = np.full((max(tiers) + 1, len(x)), bottom)
    material = np.full(tops.shape, -1)
    for tier, layer in zip(tiers, section.layers):
        top = section.ground if layer.top is None else layer.top
        held = _covers(top, x, ramp)
        tops[tier, held] = value_at(top, x[held])
        material[tier, held] = names.index(layer.material)
    for row in material:
        # An absent tier takes its neighbour's material, so that a slice across the step gets real properties.
        held = np.flatnonzero(row >= 0)
        row[:] = row[held[np.searchsorted(held, np.arange(len(x))).clip(max=len(held) - 1)]] if held.size else 0
    return tops, material


def _water_levels(section: Section, x: Floats) -> list[Floats]:
    """The levels of water as they are given, before any cuts another."""
    levels = (section.piezometric_line, section.pool.level if section.pool else None, section.drawdown)
    return [value_at(level, x) for level in levels if level is not None]


def _water(section: Section, x: Floats, ground: Floats, bottom: float, ramp: float) -> Water:
    line, head = section.piezometric_line, None
    if line is not None:
        head = value_at(line, x)
        # Beyond its ends the line stays level, but it floods no ground unless it ended in standing water.
        for end, beyond in ((line[0], x < line[0, 0]), (line[-1], x > line[-1, 0])):
            if end[1] <= np.interp(end[0], x, ground) + ramp:
                head[beyond] = np.minimum(head, ground)[beyond]
    pool = head
    if section.pool is not None:
        level = section.pool.level
        pool = None if level is None else value_at(level, x)
        if isinstance(level, np.ndarray) and len(level) > 1:
            pool = np.where(_covers(level, x, ramp), pool, bottom)
    saturated, lake, fall, bared = head, None, None, None
    if pool is not None and any(section.materials[layer.material].ru is not None for layer in section.layers):
        shore_to_shore = np.convolve(pool > ground + ramp, [1, 1, 1], "full")[1:-1] > 0
        lake = pool if section.pool is not None else np.where(shore_to_shore, pool, bottom)
    full = pool if pool is not None and (pool > ground + ramp).any() else None
    if section.drawdown is not None and pool is not None:
        saturated, before = pool if head is None else head, pool
        head, pool = drawn_down(saturated, before, ground, section.drawdown)
        lake = None if lake is None else drawn_down(lake, before, ground, section.drawdown)[0]
        fall = np.maximum(before, ground) - np.maximum(pool, ground)
        if section.drawdown_correction and not section.phreatic_correction:
            bared = np.minimum(before - ground - ramp, ground - pool)
    standing = pool if pool is not None and (pool > ground + ramp).any() else None
    return Water(head, saturated, standing, lake, fall, bared, full)
