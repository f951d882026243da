"""The water at the bases of a batch of slices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Amount, Floats, is_zero
from ...laws.soil import Soil
from ...laws.water import Soaking, in_series, pore_pressure
from ..model.piecewise import blend, cos_squared, middle, positive_part
from .lanes import Lanes


@dataclass(frozen=True, eq=False)
class BaseWater:
    """The mean on each base. A storm has added `rise` to the `pressure`, and `gain` to the vertical stress."""

    pressure: Amount
    rise: Amount = 0.0
    gain: Amount = 0.0


def base_water(
    lanes: Lanes, soils: list[Soil], shares: list[Floats], edges: tuple[Floats, Floats, Floats], stress: Floats
) -> BaseWater:
    """`edges` holds x, the surface and the ground. `shares` is how much of each base lies below each top."""
    x, z, ground = edges

    def under(level: Amount | None) -> Amount:
        if level is None:
            return 0.0
        head = lanes.at(level, x)
        pressure = lanes.section.water_weight * positive_part(head - z)[1]
        if lanes.bared is not None:
            soaked = positive_part(lanes.at(lanes.bared, x))[0] * positive_part(np.minimum(head, ground) - z)[1]
            return pressure - lanes.section.water_weight * soaked * (1 - cos_squared(x, ground))
        return pressure * cos_squared(x, head) if lanes.section.phreatic_correction and np.ndim(head) else pressure

    from_head = under(lanes.head)
    each = [pore_pressure(soil, stress, from_head, lambda: under(lanes.lake)) for soil in soils]
    if lanes.response is None:
        return BaseWater(blend(each, shares))

    water_weight, top = lanes.section.water_weight, middle(ground)
    depth, level = np.maximum(top - middle(z), lanes.lift), cos_squared(x, ground)
    water_depth = np.inf if lanes.saturated is None else top - middle(lanes.at(lanes.saturated, x))
    water = water_depth, middle(lanes.at(lanes.perch, x))
    bare = True if lanes.pool is None else middle(lanes.at(lanes.pool, x)) <= top + lanes.lift
    pores = _pores(lanes, soils, edges)
    below = [depth, *(positive_part(np.minimum(lanes.at(top, x), ground) - z)[1] for top in lanes.tops), 0.0]
    column = [(upper - lower, soil) for upper, lower, soil in zip(below, below[1:], soils)]
    rises: list[Amount] = []
    gains: list[Amount] = []
    for soil, pressure in zip(soils, each):
        soaks = soil.drained > 0
        if not is_zero(soil.bedding_tolerance):
            soaks = soaks | (
                np.abs(np.arctan2(z[:-1] - z[1:], x[1:] - x[:-1]) - soil.bedding_dip) < soil.bedding_tolerance
            )
        soaking = Soaking(
            in_series(soil, column), depth, level, water, pressure / water_weight, bare & soaks, lanes.metre
        )
        rise = soaking.rise(lanes.response(soaking.rate, soaking.conductivity))
        rises.append(water_weight * rise)
        gains.append(soaking.weight_gain(rise, pores))
    added = blend(rises, shares)
    return BaseWater(blend(each, shares) + added, added, blend(gains, shares))


def _pores(lanes: Lanes, soils: list[Soil], edges: tuple[Floats, Floats, Floats]) -> Amount:
    """What the soil over each base would gain in weight if it were saturated."""
    x, z, ground = edges
    moist_from = z if lanes.saturated is None else np.maximum(lanes.at(lanes.saturated, x), z)
    pores: Amount = 0.0
    above: Amount = 0.0
    for soil, top in zip(soils, [None, *lanes.tops]):
        room = soil.saturated_unit_weight - soil.unit_weight
        if not is_zero(room - above):
            level = ground if top is None else np.minimum(lanes.at(top, x), ground)
            pores = pores + (room - above) * positive_part(level - moist_from)[1]
        above = room
    return pores
