"""The loads and strengths of the slices of a batch of slip surfaces.

Arrays are shaped (slices, surfaces), or (slices + 1, surfaces) at the edges. Every slide moves towards rising x.
Between two edges all lines are taken as straight, and what lies between them is integrated exactly. A base that
crosses a boundary takes each soil's strength by its share, so the FS changes smoothly as a surface moves.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Integers
from .lanes import Lanes
from .sides import side_strength
from .soils import Soil, Table, is_zero

_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Slices:
    """All that a method of slices needs. A slice of no width carries nothing."""

    x: Floats
    z: Floats
    """The slip surface, at the edges."""
    width: Floats
    tan_base: Floats
    """Positive where the base descends towards the toe."""
    weight: Floats
    vertical: Floats
    """The weight, the surcharge and the standing water."""
    horizontal: Table
    """Positive towards the toe."""
    couple: Table
    """For each surface: the sum of each horizontal force times its height above the middle of its slice's base."""
    cohesion: Table
    tan_friction: Table
    pore_pressure: Table
    ambient: Table = 0.0
    """For each surface: a pressure of deep water that was taken off the top and the base alike."""
    depth: Table = 0.0
    """The mean of each slice."""
    lanes: Lanes | None = None
    """None for a table of slices that was typed in."""

    def __getitem__(self, surfaces: Integers) -> Slices:
        return Slices(*(part[..., surfaces] if isinstance(part, np.ndarray) else part for part in self._parts()))

    def _parts(self) -> Iterator[Any]:
        return (getattr(self, field.name) for field in fields(self))

    @cached_property
    def side_strength(self) -> tuple[Floats, Floats]:
        """B and A at the edges, such that a side under a total thrust E has the strength B·E + A."""
        if self.lanes is None:
            raise ValueError("These slices have no sides.")
        return side_strength(self.lanes, self)


def middle(edges: Table) -> Table:
    """The mean of each slice's two edges."""
    return edges if isinstance(edges, float) else (edges[1:] + edges[:-1]) * 0.5


def _positive_part(height: Floats) -> tuple[Floats, Floats]:
    """The share of each slice over which a height at the edges is positive, and the mean of its positive part."""
    positive, size = np.maximum(height, 0), np.abs(height)
    total = positive[1:] + positive[:-1]
    share = total / (size[1:] + size[:-1] + _TINY)
    return share, 0.5 * total * share


def _half_mean_square(height: Floats, share: Floats) -> Floats:
    """The first moment of a column about its base, for each unit of width."""
    positive = np.maximum(height, 0)
    left, right = positive[:-1], positive[1:]
    return (left * left + left * right + right * right) * share / 6


def cut_slices(lanes: Lanes, x: Floats, z: Floats, ground: Floats) -> Slices:
    """Slice the masses between the surfaces (`x`, `z`) and the `ground`. A surface that starts below it has a crack."""
    width = x[1:] - x[:-1]
    real = width > 0.1 * lanes.lift
    tan_base = (z[:-1] - z[1:]) / (width + _TINY)
    has_slivers = not real.all()
    if has_slivers:
        tan_base[~real] = 0
    centre = middle(x)
    soils = [soil.mapped(lambda table: lanes.at(table, centre)) for soil in lanes.soils]
    # A point on a boundary belongs to the layer below it.
    depth = ground - z
    heights = [lanes.at(top, x) - z + 0.1 * lanes.lift for top in lanes.tops]

    stress, moment = _overburden(lanes, soils, x, z, [depth, *(np.minimum(height, depth) for height in heights)])
    weight = stress * width
    vertical = weight if lanes.load is None else weight + np.diff(lanes.at(lanes.load, x), axis=0)
    horizontal: Table = 0.0
    couple: Table = 0.0
    ambient: Table = 0.0
    if not is_zero(lanes.kh):
        kh = lanes.at(lanes.kh, centre)
        horizontal, couple = kh * weight, (kh * moment * width).sum(axis=0)
    if lanes.pool is not None:
        down, sideways, turning, ambient = _standing_water(lanes, x, z, ground)
        vertical, horizontal, couple = vertical + down, horizontal + sideways, couple + turning
    if lanes.crack_depth is not None:
        thrust, turning = _crack_water(lanes, z, depth[0], ambient)
        horizontal, couple = horizontal + thrust, couple + turning

    shares = [_positive_part(height)[0] for height in heights]
    strengths = [_strength(soil, z, tan_base) for soil in soils]
    cohesion, tan_friction = (_blend(list(values), shares) for values in zip(*strengths))
    pore_pressure = _pore_pressure(lanes, soils, x, z, stress, shares)
    if not (is_zero(pore_pressure) and is_zero(ambient)):
        # Effective stress stops at zero.
        pore_pressure = np.minimum(pore_pressure - ambient, vertical / np.maximum(width, 0.1 * lanes.lift))
    if has_slivers:
        tan_friction = tan_friction * real
    loads = weight, vertical, horizontal, couple
    return Slices(
        x,
        z,
        width,
        tan_base,
        *loads,
        cohesion,
        tan_friction,
        pore_pressure,
        ambient,
        middle(np.maximum(depth, 0)),
        lanes,
    )


def _overburden(lanes: Lanes, soils: list[Soil], x: Floats, z: Floats, heights: list[Floats]) -> tuple[Floats, Table]:
    """The soil's mean vertical stress on each base and, for an earthquake, its first moment about the base.

    Each tier adds the difference between its unit weight and that of the tier above, over all that lies below its top.
    """
    stress: Table = 0.0
    moment: Table = 0.0
    above: Table = 0.0
    wet_above: Table = 0.0
    water = None
    for soil, height in zip(soils, heights):
        columns = [(soil.unit_weight - above, height)]
        above, wet = soil.unit_weight, soil.saturated_unit_weight - soil.unit_weight
        if lanes.saturated is not None and not is_zero(wet - wet_above):
            water = lanes.at(lanes.saturated, x) - z if water is None else water
            columns.append((wet - wet_above, np.minimum(height, water)))
        wet_above = wet
        for gain, column in columns:
            if is_zero(gain) and soil is not soils[0]:
                continue
            share, mean = _positive_part(column)
            stress = stress + gain * mean
            if not is_zero(lanes.kh):
                moment = moment + gain * _half_mean_square(column, share)
    return stress, moment


def _standing_water(lanes: Lanes, x: Floats, z: Floats, ground: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The vertical and horizontal force of the pool on each slice, their couple, and the ambient pressure.

    Water above the highest point of a drowned mass presses equally on all of it. It is left out, so that the FS does
    not depend on the pool's depth even in the methods that incline the total force between slices.
    """
    water_weight = lanes.section.water_weight
    depth = lanes.at(lanes.pool, x) - ground
    cover = np.maximum(depth.min(axis=0), 0)
    depth = depth - cover
    share, mean = _positive_part(depth)
    left, right = np.maximum(depth[:-1], 0), np.maximum(depth[1:], 0)
    position = np.where(left > 0, 0, 1 - share) + share * (left + 2 * right) / (3 * (left + right) + _TINY)
    rise = ground[1:] - ground[:-1]
    pressure = water_weight * mean
    sideways = pressure * rise
    couple = (sideways * (ground[:-1] + position * rise - middle(z))).sum(axis=0)
    return pressure * (x[1:] - x[:-1]), sideways, couple, water_weight * cover


def _crack_water(lanes: Lanes, z: Floats, crack: Floats, ambient: Table) -> tuple[Floats, Floats]:
    """The thrust ½·γw·h² on the first slice, at h/3 above the crack's tip, and its couple."""
    fill = lanes.section.tension_crack.water_fill if lanes.section.tension_crack else 0.0
    water = np.maximum(crack, 0) * np.where(ambient > 0, 1.0, fill)  # A drowned crack is full.
    thrust = np.zeros((len(z) - 1, z.shape[1]))
    thrust[0] = 0.5 * lanes.section.water_weight * water**2
    return thrust, thrust[0] * (water / 3 + (z[0] - z[1]) / 2)


def _strength(soil: Soil, z: Floats, tan_base: Floats) -> tuple[Table, Table]:
    cohesion, tan_friction = soil.cohesion, soil.tan_friction
    if not is_zero(soil.gradient):
        cohesion = np.maximum(cohesion + soil.gradient * np.maximum(soil.datum - middle(z), 0), 0)
    if not is_zero(soil.bedding_tolerance):
        along_bedding = np.abs(np.arctan(tan_base) - soil.bedding_dip) < soil.bedding_tolerance
        cohesion = np.where(along_bedding, soil.bedding_cohesion, cohesion)
        tan_friction = np.where(along_bedding, soil.bedding_tan_friction, tan_friction)
    return cohesion, tan_friction


def _blend(values: list[Table], shares: list[Floats]) -> Table:
    """A property of each tier, averaged along each base. `shares` is how much of it lies below each top."""
    blended = values[0]
    for upper, lower, share in zip(values, values[1:], shares):
        if lower is not upper and not is_zero(change := lower - upper):
            blended = blended + change * share
    return blended


def _pore_pressure(
    lanes: Lanes, soils: list[Soil], x: Floats, z: Floats, stress: Floats, shares: list[Floats]
) -> Table:
    pressure: Table = 0.0
    if lanes.head is not None:
        head = lanes.at(lanes.head, x)
        pressure = lanes.section.water_weight * _positive_part(head - z)[1]
        if lanes.section.phreatic_correction and not isinstance(head, float):
            run, fall = np.diff(x, axis=0) ** 2 + _TINY, np.diff(head, axis=0) ** 2
            pressure = pressure * (run / (run + fall))
    each = [pressure if is_zero(soil.uses_ru) else (1 - soil.uses_ru) * pressure + soil.ru * stress for soil in soils]
    return _blend(each, shares)
