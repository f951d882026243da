"""The planes, parallel to the ground or along a seam, on which a column of the ground model could slide."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ...arrays import Amount, Floats, Mask, is_zero, where
from ...errors import InputError
from ...laws.soil import Properties, Soil, in_condition, steepest_bed, strengths
from ...laws.water import NO_FLOOR, STORM_STEPS, drawn_down, in_series, perch_depth, pore_pressure
from ...section.mechanics.infinite import infinite_slope_fs
from ..columns.column import Columns, Stratum
from ..columns.tops import dip_gradient
from ..model.description import GroundModel

_SEAM_TOLERANCE = np.radians(5)
"""A seam that is this much steeper than the ground still counts, since neither dip is known more closely."""

_BREAKOUT = np.radians(20)
"""Beds that are up to this much too steep to crop out can still slide, by breaking out through the soil at a toe."""

_FADE = 5.0
"""A table above the lake's level seeps. None of its water is still once a fifth of it lies above that level."""


@dataclass(frozen=True, eq=False)
class SlipPlane:
    """One plane and one strength under each place, in metres and kPa. It counts only where it is `present`."""

    depth: Amount
    present: Mask
    tan_slope: Floats
    weight: Amount
    surcharge: Amount
    """Less the buoyancy, under a lake."""
    roots: Amount
    soil: Soil = field(default_factory=Soil)
    pore_pressure: Amount = 0.0
    """Beyond the lake's own pressure, under a lake."""
    cohesion: Amount = 0.0
    tan_friction: Amount = 0.0
    drained: Mask = False
    bedded: bool = False
    pores: Amount = 0.0
    """In a storm, what the soil above would gain in weight if it were saturated."""
    perch: Amount = np.inf
    """In a storm, the depth at which the rain gathers."""
    rise: Amount = 0.0
    """Of the pressure head, in a storm."""
    still: Amount = 0.0
    """In a lake's bank: the pressure of still water, which counts as buoyancy in place of pore pressure."""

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
    and under the roots; the datum from which its undrained strength grows; and the depth to which an artesian head
    lifts it.
    """
    _check_floor(columns)
    columns = after_drawdown(columns, model)
    above: Amount = 0.0
    pores: Amount = 0.0
    perch = _perch(columns) if model.storm else np.inf
    passed: list[tuple[Amount, Properties]] = []
    for index, layer in enumerate(columns.layers):
        top, base = np.minimum(layer.top, columns.floor), np.minimum(layer.base, columns.floor)
        inside = base > top
        if not np.any(inside) or np.all(layer.impenetrable):
            continue
        tan_slope, slides = _attitude(columns, layer)
        depths = _depths(columns, top, base, index > 0, STORM_STEPS if model.storm else 1)
        kinks = *_lifted_to(columns, layer, above, (top, base), tan_slope), *_datum(columns, layer.soil, top, base)
        for depth, rooted in (*kinks, *depths):
            weight, soil = above + _weight(columns, layer, top, depth), layer.soil
            roots = where(rooted, columns.root_cohesion, 0.0)
            bare = SlipPlane(depth, inside & slides & (depth > 0), tan_slope, weight, columns.surcharge, roots)
            if model.storm:
                bare = replace(bare, pores=pores + _pores(columns, layer, top, depth), perch=perch)
            for plane in _strengths(columns, soil if is_zero(roots) else soil.rooted(roots), model.condition, bare):
                if model.storm:
                    plane = replace(plane, soil=in_series(plane.soil, [*passed, (depth - top, soil)]))
                yield _submerged(columns, plane if model.lake is None else _in_bank(columns, plane, model.drawdown))
        above = above + np.where(inside, _weight(columns, layer, top, base), 0.0)
        if model.storm:
            pores = pores + where(inside, _pores(columns, layer, top, base), 0.0)
            passed.append((base - top, layer.soil))


def after_drawdown(columns: Columns, model: GroundModel) -> Columns:
    """After a rapid drawdown, the soil that the lake has left is saturated to the ground, and seeps down the slope."""
    if model.drawdown is None or model.lake is None:
        return columns
    z = columns.places.z
    flooded = columns.lake >= z
    head, pool = drawn_down(-columns.water_depth, columns.pool_depth, 0.0, model.drawdown - z)
    seeping = cos_squared(columns) if getattr(model.water, "phreatic_correction", True) else 1.0
    factor = np.where(bare := flooded & (z > model.drawdown), seeping, columns.water_factor)
    head = np.where(bare, head / factor, head)  # What is artesian takes no cos².
    pool = np.maximum(pool, 0)
    lake = np.where(flooded, z + pool, columns.lake)
    return replace(columns, pool_depth=pool, water_depth=-head, lake=lake, correction=lambda: factor)


def cos_squared(columns: Columns) -> Floats:
    """cos²β of the ground's slope."""
    places = columns.places
    return places.keep("cos_squared", lambda: 1 / (1 + places.tan_slope * places.tan_slope))


def _perch(columns: Columns) -> Amount:
    floor = columns.floor
    soils = [layer for layer in columns.layers if not np.all(layer.impenetrable)]
    return perch_depth(
        ((np.minimum(own.top, floor), np.minimum(own.base, floor), own.soil.conductivity) for own in soils), floor
    )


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


def _datum(columns: Columns, soil: Properties, top: Amount, base: Amount) -> Iterator[tuple[Amount, Mask]]:
    """Above its datum an undrained strength is constant, so the FS falls down to there, and may rise below."""
    if soil.undrained_datum is not None and soil.undrained_gradient is not None:
        depth = columns.places.z - soil.undrained_datum
        if np.any(within := (depth > top) & (depth < base)):
            depth = np.where(within, depth, 0.0)
            yield depth, depth <= columns.root_depth


def _lifted_to(
    columns: Columns, layer: Stratum, above: Amount, bounds: tuple[Amount, Amount], tan_slope: Floats
) -> Iterator[tuple[Amount, Mask]]:
    """The depth down to which an artesian head lifts the layer, if it does. Friction comes back below that."""
    if not np.any(artesian := columns.water_depth < -columns.pool_depth):
        return
    (top, base), effective = bounds, []
    for depth in bounds:
        weight = above + _weight(columns, layer, top, depth)
        pressure = _pressure(columns, columns.water_depth, depth, columns.water_factor)
        plane = _submerged(columns, SlipPlane(depth, True, tan_slope, weight, columns.surcharge, 0, Soil(), pressure))
        normal = weight * (1 - columns.kh * tan_slope) + plane.surcharge
        effective.append(normal - plane.pore_pressure * (1 + tan_slope * tan_slope))
    if np.any(within := artesian & (effective[0] < 0) & (effective[1] > 0)):
        depth = np.where(
            within, top + (base - top) * effective[0] / np.where(within, effective[0] - effective[1], 1), 0
        )
        yield depth, depth <= columns.root_depth


def _weight(columns: Columns, layer: Stratum, top: Amount, depth: Amount) -> Amount:
    """Of the layer between its top and a depth, per unit of plan area."""
    moist, saturated = layer.soil.unit_weight, layer.soil.saturated_unit_weight
    if moist is None or saturated is None:
        return np.nan
    weight = moist * (depth - top)
    if np.any(saturated != moist):
        weight = weight + (saturated - moist) * np.maximum(depth - np.maximum(columns.water_depth, top), 0.0)
    return weight


def _pores(columns: Columns, layer: Stratum, top: Amount, depth: Amount) -> Amount:
    moist, saturated = layer.soil.unit_weight, layer.soil.saturated_unit_weight
    if moist is None or saturated is None or not np.any(saturated != moist):
        return 0.0
    return (saturated - moist) * (np.clip(columns.water_depth, top, depth) - top)


def _strengths(columns: Columns, given: Properties, condition: str, plane: SlipPlane) -> Iterator[SlipPlane]:
    """The plane with each strength that applies."""
    angles = {name: getattr(given, name) for name in ("friction_angle", "bedding_friction_angle")}
    given = replace(given, **{name: single(angle) for name, angle in angles.items() if angle is not None})
    dip, ground = None, columns.places.z if given.undrained_datum is not None else 0.0
    if given.bedding_dip is not None:
        gradient = dip_gradient(given.bedding_dip, np.radians(given.bedding_dip_direction))
        dip = np.degrees(np.arctan(_fall_downhill(columns, gradient)))
    has_both = given.friction_angle is not None and given.undrained_strength is not None
    for own_condition in (condition,) if condition != "both" else ("drained", "undrained")[: 1 + has_both]:
        soil = in_condition(given, own_condition, ground, dip)
        on_beds = plane.tan_slope if dip is None else steepest_bed(soil, plane.tan_slope)
        own, bedding = strengths(soil, lambda: ground - plane.depth, on_beds)
        pressure: Amount = 0.0
        if bedding is not None or not is_zero(soil.drained):
            from_head = _pressure(columns, columns.water_depth, plane.depth, columns.water_factor)
            pressure = pore_pressure(soil, plane.weight, from_head, partial(_lake_pressure, columns, plane.depth))
        for strength, drained in ((own, np.greater(soil.drained, 0)), (bedding, True)):
            if strength is not None and np.any(present := plane.present & strength.applies):
                yield replace(
                    plane,
                    present=present,
                    tan_slope=on_beds if strength is bedding else plane.tan_slope,
                    soil=soil,
                    pore_pressure=where(drained, pressure, 0.0),
                    cohesion=strength.cohesion,
                    tan_friction=strength.tan_friction,
                    drained=drained,
                    bedded=strength is bedding,
                )


def _pressure(columns: Columns, head_depth: Amount, depth: Amount, factor: Amount) -> Amount:
    return columns.water_unit_weight * np.maximum(depth - head_depth, 0.0) * factor


def _lake_pressure(columns: Columns, depth: Amount) -> Amount:
    if not np.any(lake := ~np.isnan(columns.lake)):
        return 0.0
    lake_depth = np.where(lake, columns.places.z - columns.lake, np.inf)
    return _pressure(columns, lake_depth, depth, np.where(lake_depth == 0, columns.water_factor, 1.0))


def _fall_downhill(columns: Columns, gradient: tuple[Amount, Amount]) -> Floats:
    """How far a plane falls for each metre down the ground's fall line."""
    east, north = columns.places.gradient
    return (east * gradient[0] + north * gradient[1]) / np.maximum(columns.places.tan_slope, 1e-9)


def _attitude(columns: Columns, layer: Stratum) -> tuple[Floats, Mask]:
    """The gradient at which a layer would slide, and where it can. Only a seam's is not the ground's."""
    tan_slope = columns.places.tan_slope
    if layer.bed is None:
        return tan_slope, True
    fall = _fall_downhill(columns, layer.bed.gradient())
    seam = layer.bed.thickness < layer.base * np.abs(tan_slope - fall)
    crops_out = (fall >= 0) & (np.arctan(fall) <= np.arctan(tan_slope) + _SEAM_TOLERANCE)
    return single(np.where(seam, np.clip(fall, 0, tan_slope), tan_slope)), ~seam | crops_out


def steeper_beds(columns: Columns) -> Mask:
    """Where bedding or a seam dips out of the slope a little too steeply for a cell to count it."""
    found: Mask = False
    for layer in columns.layers:
        soil, beds = layer.soil, []
        if soil.bedding_dip is not None:
            gradient = dip_gradient(soil.bedding_dip, np.radians(soil.bedding_dip_direction))
            beds.append((gradient, np.radians(soil.bedding_tolerance), True))
        if layer.bed is not None and not np.all(layer.impenetrable):
            beds.append((layer.bed.gradient(), _SEAM_TOLERANCE, np.logical_not(_attitude(columns, layer)[1])))
        for gradient, tolerance, is_weak in beds:
            beyond = np.arctan(_fall_downhill(columns, gradient)) - np.arctan(columns.places.tan_slope) - tolerance
            reached = np.minimum(layer.base, columns.floor) > layer.top
            found = found | (is_weak & reached & (beyond >= 0) & (beyond < _BREAKOUT))
    return found


def _in_bank(columns: Columns, plane: SlipPlane, drawdown: float | None) -> SlipPlane:
    """Water at a lake's level does not seep down the slope, so it buoys the soil in the bank as it does in the lake."""
    lake_depth = columns.places.z - columns.lake
    bank = (lake_depth > 0) | ((lake_depth == 0) & (drawdown is None or columns.places.z <= drawdown))
    seeping = plane.soil.ru * plane.weight + _FADE * columns.water_unit_weight * (lake_depth - columns.water_depth)
    still = np.where(bank, np.clip(plane.pore_pressure - seeping, 0, plane.weight), 0.0)
    return replace(plane, surcharge=plane.surcharge - still, pore_pressure=plane.pore_pressure - still, still=still)


def _submerged(columns: Columns, plane: SlipPlane) -> SlipPlane:
    """Still water presses on every side of a column, which leaves its buoyant weight. Its mass is unchanged."""
    if not np.any(columns.pool_depth):
        return plane
    water = np.where(columns.pool_depth > 0, columns.water_unit_weight, 0.0)
    buoyancy = np.minimum(water * plane.depth, plane.weight)
    excess = np.maximum(plane.pore_pressure - water * (plane.depth + columns.pool_depth), 0.0)
    return replace(plane, surcharge=plane.surcharge - buoyancy, pore_pressure=excess)
