"""The properties of each tier of a section, at its nodes, for one drainage condition."""

from __future__ import annotations

from dataclasses import fields

import numpy as np

from ...arrays import Amount, Floats
from ...laws.soil import Properties, Soil, in_condition
from ...laws.water import perch_depth
from ..model.description import MATERIAL_PROPERTIES, Material, Section
from ..model.piecewise import value_at
from .strata import Strata


def perch_of(section: Section, strata: Strata, soils: list[Soil]) -> Amount:
    """At each node, the depth at which a storm's rain gathers."""
    floor = strata.soil_depth(section)
    tops = np.minimum(strata.ground - strata.tops, floor)
    return perch_depth(zip(tops, [*tops[1:], floor], (soil.conductivity for soil in soils)), floor)


def compact(values: Floats) -> Amount:
    """One number in place of an array of equal ones. Most are, and that saves the look-up."""
    return float(values[0]) if (values == values[0]).all() else values


def soils_of(section: Section, strata: Strata, condition: str) -> list[Soil]:
    """The soil of each tier, from the ground down to the last tier that a surface can reach."""
    reachable = max(1, int((strata.tops > strata.floor).any(axis=1).sum()))
    soils = []
    for row in strata.material[:reachable]:
        tables = {field.name: np.zeros(len(row)) for field in fields(Soil)}
        for index in np.unique(row):
            here, material = row == index, section.materials[strata.names[index]]
            if not material.impenetrable:
                for name, values in vars(_soil(material, condition, strata.x[here], strata.ground[here])).items():
                    tables[name][here] = values
        soils.append(Soil(**{name: compact(values) for name, values in tables.items()}))
    return soils


def _soil(material: Material, condition: str, x: Floats, ground: Floats) -> Soil:
    given = {name: getattr(material, name) for name in MATERIAL_PROPERTIES}
    if material.bedding is not None:
        given |= {f"bedding_{name}": quantity for name, quantity in vars(material.bedding).items()}
    found: dict = {name: value_at(quantity, x) for name, quantity in given.items() if quantity is not None}
    properties = Properties(**{"saturated_unit_weight": found["unit_weight"], **found})
    return in_condition(properties, condition, ground, properties.bedding_dip)
