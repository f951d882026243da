"""How much shear the vertical sides of the slices can carry."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...arrays import Amount, Floats, is_zero
from ...laws.water import pore_pressure
from ..model.piecewise import clamp
from .lanes import Lanes


def side_strength(
    lanes: Lanes,
    surface: tuple[Floats, Floats],
    base: tuple[Amount, Amount],
    water: tuple[Amount, Amount],
    beyond_base: float,
) -> tuple[Floats, Floats]:
    """B and A at the edges, such that a side under a total thrust E has the strength B·E + A.

    The `surface` is x and z, the `base` its cohesion and tanφ, and the `water` the ambient pressure and a storm's rise.
    Shear on a vertical plane equals that on a level one. So of any strength that a soil has `beyond_base`, the
    strength of the base below it, only that share counts.
    """
    (x, z), (ambient, rise) = surface, water
    depth = np.maximum(lanes.ground_at(x) - z, 0)
    levels = [depth, *(clamp(lanes.at(top, x) - z, 0, depth) for top in lanes.tops), 0.0]
    water_weight = lanes.section.water_weight
    head, lake = (
        None if level is None else lanes.at(level, x) - z - ambient / water_weight for level in (lanes.head, lanes.lake)
    )
    base_cohesion, base_friction = map(_weaker, base)
    bond, friction, stress = np.zeros((3, *x.shape))
    for soil, top, bottom in zip(lanes.soils, levels, levels[1:]):
        soil = soil.mapped(lambda table: lanes.at(table, x))
        thickness, cohesion = top - bottom, soil.cohesion
        if not is_zero(soil.gradient):
            cohesion = np.maximum(cohesion + soil.gradient * np.maximum(soil.datum - z - (top + bottom) / 2, 0), 0)
        bond += _held_to(cohesion, base_cohesion, beyond_base) * thickness
        if not is_zero(soil.tan_friction):
            tan_friction = _held_to(soil.tan_friction, base_friction, beyond_base)
            friction += tan_friction * thickness
            from_head, from_lake = (partial(_water_force, water_weight, level, top, bottom) for level in (head, lake))
            bond -= (
                pore_pressure(soil, (stress + soil.unit_weight * thickness / 2) * thickness, from_head(), from_lake)
                * tan_friction
            )
        stress += soil.unit_weight * thickness
    if not is_zero(rise):
        bond += _weaker(-rise) * friction / 2
    bond[0] = 0  # The face of a crack.
    return friction / (depth + 1e-300), bond


def _held_to(own: Amount, base: Amount, beyond: float) -> Amount:
    least = np.minimum(own, base)
    return least + beyond * (own - least) if beyond else least


def _water_force(water_weight: float, head: Floats | None, top: Amount, bottom: Amount) -> Amount:
    """On a side, between two heights above its foot."""
    if head is None:
        return 0.0
    return water_weight / 2 * (np.maximum(head - bottom, 0) ** 2 - np.maximum(head - top, 0) ** 2)


def _weaker(strength: Amount) -> Amount:
    """At each edge, the lesser of its two slices' values."""
    if isinstance(strength, float):
        return strength
    return np.vstack([strength[:1], np.minimum(strength[1:], strength[:-1]), strength[-1:]])
