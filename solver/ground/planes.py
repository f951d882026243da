"""The planes, parallel to the ground, on which a column of the ground model could slide."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..section.infinite import infinite_slope_fs
from .columns import Amount, Columns, Mask, Soil, Stratum
from .model import GroundModel
from .water import is_corrected

STORM_STEPS = 10
"""Rain makes the pressure curve with depth, so a storm tries this many equal steps through each layer."""

NO_FLOOR = "Make the lowest layer impenetrable, or give the ground model a max_depth."


@dataclass(frozen=True, eq=False)
class SlipPlane:
    """One plane and one strength under each place, in metres and kPa. It counts only where it is `present`."""

    depth: Amount
    present: Mask
    soil: Soil
    tan_slope: Floats
    weight: Amount
    surcharge: Amount
    """Less the buoyancy, under a lake."""
    pore_pressure: Amount
    """Beyond the lake's own pressure, under a lake."""
    cohesion: Amount
    tan_friction: Amount
    drained: bool

    def fs(self, kh: Amount) -> Floats:
        """The FS, which is infinite where the plane is absent."""
        amounts = (self.weight, self.pore_pressure, self.cohesion, self.tan_friction, kh, self.surcharge)
        fs = infinite_slope_fs(self.tan_slope, *map(single, amounts))
        return fs if np.all(self.present) else np.where(self.present, fs, np.float32(np.inf))


def single(amount: Amount) -> Floats:
    """In single precision, which is twice as fast, and the same for a number as for an array of that number."""
    return np.asarray(amount, np.float32)[()]


def slip_planes(columns: Columns, model: GroundModel) -> Iterator[SlipPlane]:
    """The planes among which the least FS lies, from the top down, before any storm.

    Within one layer the FS only falls or only rises with depth, so they are each layer's base, and just under its top
    and under the roots.
    """
    _check_floor(columns)
    columns = drawn_down(columns, model)
    above: Amount = 0.0
    for index, layer in enumerate(columns.layers):
        top, base = np.minimum(layer.top, columns.floor), np.minimum(layer.base, columns.floor)
        inside = base > top
        if not np.any(inside) or np.all(layer.impenetrable):
            continue
        for depth, rooted in _depths(columns, top, base, index > 0, STORM_STEPS if model.storm else 1):
            weight = above + _weight(columns, layer, top, depth)
            roots = np.where(rooted, columns.root_cohesion, 0.0) if np.any(columns.root_cohesion) else 0.0
            present = inside & (depth > 0)
            for plane in _strengths(columns, layer.soil, model.condition, depth, weight):
                if np.any(here := present & plane.present):
                    yield _submerged(columns, replace(plane, present=here, cohesion=plane.cohesion + roots))
        above = above + np.where(inside, _weight(columns, layer, top, base), 0.0)


def drawn_down(columns: Columns, model: GroundModel) -> Columns:
    """After a rapid drawdown, the soil that the lake has left is saturated to the ground, and seeps down the slope."""
    if model.drawdown is None or not np.any(columns.pool_depth):
        return columns
    pool = np.where(columns.pool_depth > 0, np.clip(model.drawdown - columns.places.z, 0, columns.pool_depth), 0.0)
    fallen = pool < columns.pool_depth
    seeping = cos_squared(columns) if model.water is None or is_corrected(model) else 1.0
    factor = np.where(fallen & (pool == 0), seeping, columns.water_factor)
    water_depth = np.where(fallen, -pool, columns.water_depth)
    return replace(columns, pool_depth=pool, water_depth=water_depth, correction=lambda: factor)


def cos_squared(columns: Columns) -> Floats:
    """cos²β of the ground's slope."""
    places = columns.places
    return places.keep("cos_squared", lambda: 1 / (1 + places.tan_slope * places.tan_slope))


def _check_floor(columns: Columns) -> None:
    bottomless = np.isposinf(columns.floor)
    if np.any(bottomless) and np.any(bottomless & np.isfinite(columns.places.z) & np.logical_not(columns.missing)):
        raise InputError(f"The infinite slope and a storm need a floor to the soil everywhere. {NO_FLOOR}")


def _depths(columns: Columns, top: Amount, base: Amount, buried: bool, steps: int) -> Iterator[tuple[Amount, Mask]]:
    """Each depth to try in a layer, and whether roots cross it."""
    if buried:
        yield top, top < columns.root_depth
    if np.any(columns.root_cohesion):
        ends_here = (top < columns.root_depth) & (columns.root_depth < base)
        if np.any(ends_here):
            yield np.where(ends_here, columns.root_depth, 0.0), False
    for step in range(1, steps):
        depth = top + (base - top) * (step / steps)
        yield depth, depth <= columns.root_depth
    yield base, base <= columns.root_depth


def _weight(columns: Columns, layer: Stratum, top: Amount, depth: Amount) -> Amount:
    """Of the layer between its top and a depth, per unit of plan area."""
    moist, saturated = layer.soil.unit_weight, layer.soil.saturated_unit_weight
    if moist is None or saturated is None:
        return np.nan
    weight = moist * (depth - top)
    if np.any(saturated != moist):
        weight = weight + (saturated - moist) * np.maximum(depth - np.maximum(columns.water_depth, top), 0.0)
    return weight


def _strengths(columns: Columns, soil: Soil, condition: str, depth: Amount, weight: Amount) -> Iterator[SlipPlane]:
    """The plane with each strength that applies. A material that has only one kind keeps it in either condition."""
    has_drained, has_undrained = _given(soil.friction_angle), _given(soil.undrained_strength)
    drained = has_drained & ~has_undrained if condition == "undrained" else has_drained
    undrained = has_undrained & ~has_drained if condition == "drained" else has_undrained
    plane = SlipPlane(depth, undrained, soil, columns.places.tan_slope, weight, columns.surcharge, 0, 0, 0, False)
    if np.any(undrained):
        yield replace(plane, cohesion=_undrained_strength(columns, soil, depth))
    if not np.any(drained) and soil.bedding_dip is None:
        return
    pressure = columns.pore_pressure(depth)
    if soil.ru is not None:
        pressure = np.where(_given(soil.ru), soil.ru * weight, pressure)
    plane = replace(plane, pore_pressure=pressure, drained=True)
    if np.any(drained):
        cohesion, friction = _or_zero(soil.cohesion), _or_zero(soil.friction_angle)
        yield replace(plane, present=drained, cohesion=cohesion, tan_friction=_tan(friction))
    if soil.bedding_dip is not None:
        cohesion, friction = _or_zero(soil.bedding_cohesion), _or_zero(soil.bedding_friction_angle)
        yield replace(plane, present=_along_bedding(columns, soil), cohesion=cohesion, tan_friction=_tan(friction))


def _undrained_strength(columns: Columns, soil: Soil, depth: Amount) -> Amount:
    if soil.undrained_datum is not None:
        below_datum = np.maximum(soil.undrained_datum - columns.places.z + depth, 0.0)
        depth = np.where(_given(soil.undrained_datum), below_datum, depth)
    return _or_zero(soil.undrained_strength) + _or_zero(soil.undrained_gradient) * depth


def _along_bedding(columns: Columns, soil: Soil) -> Mask:
    """Where the slope lies within the tolerance of the beds' apparent dip down the fall line."""
    (east, north), tan_slope = columns.places.gradient, columns.places.tan_slope
    direction = np.radians(soil.bedding_dip_direction)
    downhill = -(east * np.sin(direction) + north * np.cos(direction)) / np.maximum(tan_slope, 1e-9)
    apparent_dip = np.arctan(np.tan(np.radians(soil.bedding_dip)) * downhill)
    return np.degrees(abs(apparent_dip - np.arctan(tan_slope))) <= soil.bedding_tolerance


def _submerged(columns: Columns, plane: SlipPlane) -> SlipPlane:
    """Still water presses on every side of a column, which leaves its buoyant weight. Its mass is unchanged."""
    if not np.any(columns.pool_depth):
        return plane
    water = np.where(columns.pool_depth > 0, columns.water_unit_weight, 0.0)
    buoyancy = np.minimum(water * plane.depth, plane.weight)
    excess = np.maximum(plane.pore_pressure - water * (plane.depth + columns.pool_depth), 0.0)
    return replace(plane, surcharge=plane.surcharge - buoyancy, pore_pressure=excess)


def _given(amount: Amount | None) -> Mask:
    return np.False_ if amount is None else ~np.isnan(amount)


def _or_zero(amount: Amount | None) -> Amount:
    if amount is None:
        return 0.0
    absent = np.isnan(amount)
    return np.where(absent, 0.0, amount) if absent.any() else amount


def _tan(degrees: Amount) -> Amount:
    return np.tan(single(degrees) * np.float32(np.pi / 180))
