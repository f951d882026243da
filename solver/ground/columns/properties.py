"""A material's properties at some places."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import fields

import numpy as np

from ...arrays import Amount, Integers, Mask
from ...laws.soil import Properties
from ...section.model.phases import unit_weights
from ..model.description import GroundBedding, GroundMaterial
from ..model.inputs import value_fields
from ..model.values import Value

PROPERTIES = tuple(field.name for field in fields(Properties) if field.name != "impenetrable")
_GIVEN = value_fields(GroundMaterial)
_BEDDING = value_fields(GroundBedding)


def sample_soil(
    name: str, material: GroundMaterial, amount: Callable[[str, Value], Amount], water_weight: float
) -> tuple[Properties, Mask]:
    """The properties, each from `amount(input's name, value)`, and where any of them has a gap."""
    if material.impenetrable:
        return Properties(impenetrable=True), False
    given = {key: getattr(material, key) for key in _GIVEN if getattr(material, key) is not None}
    found = {key: amount(f"materials.{name}.{key}", value) for key, value in given.items()}
    if bedding := material.bedding:
        found.update(
            {f"bedding_{key}": amount(f"materials.{name}.bedding.{key}", getattr(bedding, key)) for key in _BEDDING},
            bedding_tolerance=float(bedding.tolerance),
        )
    missing: Mask = False
    for sampled in found.values():
        if isinstance(sampled, np.ndarray):
            missing = missing | np.isnan(sampled)
    if "specific_gravity" in found:
        phases = found.pop("specific_gravity"), found.pop("void_ratio"), found.pop("degree_of_saturation", 0.0)
        moist, saturated = unit_weights(*phases, water_weight)
        found = {"unit_weight": moist, "saturated_unit_weight": saturated, **found}
    return Properties(**{"saturated_unit_weight": found["unit_weight"], **found}), missing


def constant_soil(material: GroundMaterial, water_weight: float) -> Properties | None:
    """The properties of a material that is all plain numbers, or else None."""
    soil, _ = sample_soil(
        "", material, lambda _, value: float(value) if isinstance(value, (int, float)) else math.nan, water_weight
    )
    return None if any(value != value for value in vars(soil).values()) else soil


def merge_soils(soils: Sequence[Properties], zone: Integers) -> Properties:
    """One soil whose properties at each place are those of its zone."""
    if len(soils) == 1:
        return soils[0]
    rocks = np.array([*(soil.impenetrable for soil in soils), False])
    merged = {name: _by_zone([getattr(soil, name) for soil in soils], zone) for name in PROPERTIES}
    return Properties(**merged, impenetrable=rocks[zone] if rocks.any() else not soils)


def _by_zone(amounts: list[Amount | None], zone: Integers) -> Amount | None:
    if all(amount is None for amount in amounts):
        return None
    numbers = [amount if isinstance(amount, float) else np.nan for amount in amounts]
    merged = np.array([*numbers, np.nan])[zone]
    for index, amount in enumerate(amounts):
        if isinstance(amount, np.ndarray):
            merged = np.where(zone == index, amount, merged)
    return merged
