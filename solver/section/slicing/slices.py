"""The loads and strengths of the slices of a batch of slip surfaces.

Arrays are shaped (slices, surfaces), or (slices + 1, surfaces) at the edges. Every slide moves towards rising x.
Between two edges all lines are taken as straight, and what lies between them is integrated exactly. A base that
crosses a boundary takes each soil's strength by its share, so the FS changes smoothly as a surface moves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Amount, Floats, Integers, is_zero
from ...laws.soil import Soil, is_weaker, strengths
from ..model.piecewise import blend, middle, positive_part
from .lanes import Lanes
from .pressures import base_water
from .sides import side_strength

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
    horizontal: Amount
    """Positive towards the toe."""
    couple: Amount
    """For each surface: the sum of each horizontal force times its height above the middle of its slice's base."""
    cohesion: Amount
    tan_friction: Amount
    pore_pressure: Amount
    ambient: Amount = 0.0
    """For each surface: a pressure of deep water that was taken off the top and the base alike."""
    depth: Amount = 0.0
    """The mean of each slice."""
    rise: Amount = 0.0
    """The part of the pore pressure that a storm has added."""
    bedded: Amount = 0.0
    """The share of each base that has the bedding's strength."""
    lanes: Lanes | None = None
    """None for a table of slices that was typed in."""

    def __getitem__(self, surfaces: Integers) -> Slices:
        return Slices(*(part[..., surfaces] if isinstance(part, np.ndarray) else part for part in self._parts()))

    def _parts(self) -> Iterator[Any]:
        return (getattr(self, field.name) for field in fields(self))

    @cached_property
    def side_strength(self) -> tuple[Floats, Floats]:
        """B and A at the edges, such that a side under a total thrust E has the strength B·E + A."""
        return self.sides(0.0)

    def sides(self, beyond_base: float) -> tuple[Floats, Floats]:
        """The same, where a soil that is stronger than the base below it keeps this share of the difference."""
        if self.lanes is None:
            raise ValueError("These slices have no sides.")
        base, water = (self.cohesion, self.tan_friction), (self.ambient, self.rise)
        return side_strength(self.lanes, (self.x, self.z), base, water, beyond_base)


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
    shares, mean_depth = [positive_part(height)[0] for height in heights], middle(np.maximum(depth, 0))
    water = base_water(lanes, soils, shares, (x, z, ground), stress)
    if not is_zero(water.gain):
        stress, moment = stress + water.gain, moment + water.gain * mean_depth / 2
    weight = stress * width
    vertical = weight if lanes.load is None else weight + np.diff(lanes.at(lanes.load, x), axis=0)
    horizontal: Amount = 0.0
    couple: Amount = 0.0
    ambient: Amount = 0.0
    if not is_zero(lanes.kh):
        kh = lanes.at(lanes.kh, centre)
        horizontal, couple = kh * weight, (kh * moment * width).sum(axis=0)
    if lanes.pool is not None:
        down, sideways, turning, ambient = _standing_water(lanes, x, z, ground)
        vertical, horizontal, couple = vertical + down, horizontal + sideways, couple + turning
    if lanes.crack_depth is not None:
        thrust, turning = _crack_thrust(lanes, z, water_in_crack(lanes, x, z, ground))
        horizontal, couple = horizontal + thrust, couple + turning

    pressure, span = water.pressure, np.maximum(width, 0.1 * lanes.lift)
    if not (is_zero(pressure) and is_zero(ambient)):
        # Effective stress stops at zero.
        most = vertical / span
        if lanes.may_float:
            most = _lifting(lanes, x, ground, tan_base, most, mean_depth, ambient)
        pressure = np.minimum(pressure - ambient, most)

    def effective() -> Floats:
        """The normal stress on a slab, which decides whether bedding is the weaker."""
        afloat = _still_water(lanes, x, ground, mean_depth, ambient)[1]
        load = (vertical - lanes.at(lanes.kh, centre) * weight * tan_base) / span
        return np.maximum(afloat + (load - afloat) / (1 + tan_base * tan_base) - pressure, 0)

    cohesion, tan_friction, bedded = _strength(soils, shares, z, tan_base, effective)
    if has_slivers:
        tan_friction = tan_friction * real
    loads, base = (weight, vertical, horizontal, couple), (cohesion, tan_friction, pressure)
    return Slices(x, z, width, tan_base, *loads, *base, ambient, mean_depth, water.rise, bedded, lanes)


def _lifting(
    lanes: Lanes, x: Floats, ground: Floats, tan_base: Floats, load: Floats, depth: Amount, ambient: Amount
) -> Floats:
    """The pore pressure that lifts a slab off its base, which is only cos²β of its load.

    The pressure of still water is never cut to that, so that a method keeps its textbook value on a steep wet face.
    """
    slope = np.minimum(np.abs(tan_base), np.abs(np.diff(ground, axis=0)) / (np.diff(x, axis=0) + _TINY))
    still, afloat = _still_water(lanes, x, ground, depth, ambient)
    return np.minimum(np.maximum(afloat + (load - afloat) / (1 + slope * slope), still), load)


def _still_water(lanes: Lanes, x: Floats, ground: Floats, depth: Amount, ambient: Amount) -> tuple[Amount, Amount]:
    """Its pressure on each base if it stood up to the ground or the pool, and the same only where there is a pool."""
    pool = 0.0 if lanes.pool is None else positive_part(lanes.at(lanes.pool, x) - ground)[1]
    still = lanes.section.water_weight * (depth + pool) - ambient
    return still, np.where(np.greater(pool, 0), still, 0)


def _overburden(lanes: Lanes, soils: list[Soil], x: Floats, z: Floats, heights: list[Floats]) -> tuple[Floats, Amount]:
    """The soil's mean vertical stress on each base and, for an earthquake, its first moment about the base.

    Each tier adds the difference between its unit weight and that of the tier above, over all that lies below its top.
    """
    stress: Amount = 0.0
    moment: Amount = 0.0
    above: Amount = 0.0
    wet_above: Amount = 0.0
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
            share, mean = positive_part(column)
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
    share, mean = positive_part(depth)
    left, right = np.maximum(depth[:-1], 0), np.maximum(depth[1:], 0)
    position = np.where(left > 0, 0, 1 - share) + share * (left + 2 * right) / (3 * (left + right) + _TINY)
    rise = ground[1:] - ground[:-1]
    pressure = water_weight * mean
    sideways = pressure * rise
    couple = (sideways * (ground[:-1] + position * rise - middle(z))).sum(axis=0)
    return pressure * (x[1:] - x[:-1]), sideways, couple, water_weight * cover


def water_in_crack(lanes: Lanes, x: Floats, z: Floats, ground: Floats) -> Floats:
    """Its depth at the head of each surface. A lake fills the crack too."""
    crack = np.maximum(ground[0] - z[0], 0)
    water = crack * (lanes.section.tension_crack.water_fill if lanes.section.tension_crack else 0.0)
    if lanes.full_pool is None:
        return water
    lake = np.minimum(lanes.at(lanes.full_pool, x[0]), lanes.at(lanes.full_pool, x[-1]))
    return np.maximum(water, np.minimum(lake - z[0], crack))


def _crack_thrust(lanes: Lanes, z: Floats, water: Floats) -> tuple[Floats, Floats]:
    """The thrust ½·γw·h² on the first slice, at h/3 above the crack's tip, and its couple."""
    thrust = np.zeros((len(z) - 1, z.shape[1]))
    thrust[0] = 0.5 * lanes.section.water_weight * water**2
    return thrust, thrust[0] * (water / 3 + (z[0] - z[1]) / 2)


def _strength(
    soils: list[Soil], shares: list[Floats], z: Floats, tan_base: Floats, effective: Callable[[], Floats]
) -> tuple[Amount, Amount, Amount]:
    """The cohesion and tanφ of each base, and the share of it that follows bedding."""
    each: list[tuple[Amount, Amount, Amount]] = []
    for soil in soils:
        own, bedding = strengths(soil, lambda: middle(z), tan_base)
        if bedding is None:
            each.append((own.cohesion, own.tan_friction, 0.0))
        else:
            on = is_weaker(bedding, own, effective())
            each.append(
                (
                    np.where(on, bedding.cohesion, own.cohesion),
                    np.where(on, bedding.tan_friction, own.tan_friction),
                    1.0 * on,
                )
            )
    cohesion, tan_friction, bedded = (blend(list(values), shares) for values in zip(*each))
    return cohesion, tan_friction, bedded
