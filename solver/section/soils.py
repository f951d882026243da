"""The properties of each tier of a section, at its nodes, for one drainage condition."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Union

import numpy as np

from ..arrays import Floats
from .lines import value_at
from .model import Material, Property, Section
from .strata import Strata

if TYPE_CHECKING:
    from typing import TypeAlias

Table: TypeAlias = Union[float, Floats]
"""A value for each node, or one number where they are all the same. Most are, and that saves the look-up."""


@dataclass(frozen=True, eq=False)
class Soil:
    """One tier. An undrained strength is a cohesion with no friction."""

    unit_weight: Table = 0.0
    saturated_unit_weight: Table = 0.0
    cohesion: Table = 0.0
    tan_friction: Table = 0.0
    uses_ru: Table = 0.0
    ru: Table = 0.0
    gradient: Table = 0.0
    datum: Table = 0.0
    bedding_tolerance: Table = 0.0
    """In radians, like the dip; 0 where there is no bedding."""
    bedding_dip: Table = 0.0
    bedding_cohesion: Table = 0.0
    bedding_tan_friction: Table = 0.0

    def mapped(self, change: Callable[[Floats], Floats]) -> Soil:
        """The same soil, with `change` applied to each property that varies."""
        return Soil(*(change(table) if isinstance(table, np.ndarray) else table for table in vars(self).values()))


def compact(values: Floats) -> Table:
    """One number in place of an array of equal ones."""
    return float(values[0]) if (values == values[0]).all() else values


def is_zero(table: Table) -> bool:
    """Whether a table is 0 everywhere."""
    return isinstance(table, float) and table == 0


def soils_of(section: Section, strata: Strata, condition: str) -> list[Soil]:
    """The soil of each tier, from the ground down to the last tier that a surface can reach."""
    reachable = max(1, int((strata.tops > strata.floor).any(axis=1).sum()))
    soils = []
    for row in strata.material[:reachable]:
        tables = {field.name: np.zeros(len(row)) for field in fields(Soil)}
        for index in np.unique(row):
            here = row == index
            material = section.materials[strata.names[index]]
            for name, values in _properties(material, condition, strata.x[here], strata.ground[here]).items():
                tables[name][here] = values
        soils.append(Soil(**{name: compact(values) for name, values in tables.items()}))
    return soils


def _properties(material: Material, condition: str, x: Floats, ground: Floats) -> dict[str, Table]:
    if material.impenetrable:
        return {}

    def at(quantity: Property | None, default: Table = 0.0) -> Table:
        return default if quantity is None else value_at(quantity, x)

    weight = at(material.unit_weight)
    found = {"unit_weight": weight, "saturated_unit_weight": at(material.saturated_unit_weight, weight)}
    if material.undrained_strength is not None and (condition == "undrained" or material.cohesion is None):
        found["cohesion"] = at(material.undrained_strength)
        if material.undrained_gradient is not None:
            found.update(gradient=at(material.undrained_gradient), datum=at(material.undrained_datum, ground))
    else:
        found.update(cohesion=at(material.cohesion), tan_friction=np.tan(np.radians(at(material.friction_angle))))
        found.update(uses_ru=float(material.ru is not None), ru=at(material.ru))
    if material.bedding is not None:
        found.update(
            bedding_tolerance=np.radians(material.bedding.tolerance),
            bedding_dip=np.radians(at(material.bedding.dip)),
            bedding_cohesion=at(material.bedding.cohesion),
            bedding_tan_friction=np.tan(np.radians(at(material.bedding.friction_angle))),
        )
    return found
