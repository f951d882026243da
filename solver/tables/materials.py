"""The table of materials, to and from CSV. A material is a mapping with the keys of the ground model's file."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..section.limits import check_property
from . import units
from .columns import Column
from .names import listing, name_key, plain
from .reader import read_table
from .table import find_columns, read_fields
from .writer import write_table

_NAME = Column("name", "name material materialname soil soilname soiltype unit stratum layer lithology nombre nom id")
_IMPENETRABLE = Column("impenetrable", "impenetrable bedrock hardbase rigid")
# Each property, and the unit that a written table states for it.
_PROPERTIES = {
    Column(
        "unit_weight",
        "unitweight gamma bulkunitweight moistunitweight totalunitweight gammabulk gammat weight density bulkdensity "
        "wichte pesounitario pesoespecifico poidsvolumique",
        units.UNIT_WEIGHTS,
    ): "kN/m3",
    Column(
        "saturated_unit_weight",
        "saturatedunitweight gammasat satunitweight unitweightsat unitweightsaturated saturateddensity",
        units.UNIT_WEIGHTS,
    ): "kN/m3",
    Column(
        "cohesion",
        "cohesion c effectivecohesion drainedcohesion cprime ceff kohasion coesione coesao",
        units.KILOPASCALS,
    ): "kPa",
    Column(
        "friction_angle",
        "frictionangle phi friction effectivefrictionangle angleoffriction internalfrictionangle phiprime phieff "
        "angleofinternalfriction angleofshearingresistance reibungswinkel angulodefriccion angledefrottement",
        units.DEGREES,
    ): "deg",
    Column(
        "undrained_strength", "undrainedstrength cu su undrainedshearstrength undrainedcohesion", units.KILOPASCALS
    ): "kPa",
    Column("undrained_gradient", "undrainedgradient cugradient sugradient", units.KILOPASCALS_PER_METRE): "kPa/m",
    Column("undrained_datum", "undraineddatum", units.METRES): "m",
    Column("specific_gravity", "specificgravity gs", {}): "",
    Column("void_ratio", "voidratio e0 e", {}): "",
    Column("degree_of_saturation", "degreeofsaturation sr", units.RATIOS): "",
    Column("ru", "ru porepressureratio", units.RATIOS): "",
    Column(
        "conductivity", "conductivity hydraulicconductivity permeability k ks ksat kf", units.METRES_PER_SECOND
    ): "m/s",
    Column("diffusivity", "diffusivity hydraulicdiffusivity d0", units.SQUARE_METRES_PER_SECOND): "m2/s",
}
_COLUMNS = (_NAME, _IMPENETRABLE, *_PROPERTIES)
_YES = ("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "si", "verdadero")
_NO = ("", "no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso")


@dataclass(frozen=True)
class MaterialTable:
    """Properties by material, in kPa, kN/m³, degrees and metres."""

    materials: Mapping[str, dict[str, Any]]
    warnings: tuple[str, ...] = ()


def read_materials(path: str | os.PathLike[str]) -> MaterialTable:
    """Read one material from each row, converting the units that the headers state."""
    table = read_table(path, _COLUMNS)
    # E is Young's modulus, unless Gs stands beside it.
    voids = {"specific_gravity", "void_ratio"} & set(find_columns(table, _COLUMNS)) == {"void_ratio"}
    fields = read_fields(table, _COLUMNS, {"void_ratio": ""} if voids else None)
    warnings = list(fields.warnings)
    if unused := [name for index, name in enumerate(table.headers) if name and index not in fields.indices.values()]:
        warnings.append(f"{table.name}: these columns were not understood, and were left out: {listing(unused)}.")
    materials, keys = {}, set()
    for row, name in enumerate(fields.filled("name")):
        where = f"{table.place(row)} ({listing([name])})"
        if name_key(name) in keys:
            raise InputError(f"{where}: this material is in the table twice.")
        keys.add(name_key(name))
        materials[name] = _material({role: values[row] for role, values in fields.values.items()}, where)
        for key, value in materials[name].items():
            warnings += check_property(key, value, where)
    return MaterialTable(materials, tuple(warnings))


def write_materials(path: str | os.PathLike[str], materials: Mapping[str, Mapping[str, Any]]) -> tuple[str, ...]:
    """Write the materials' numbers. Returns a warning that names whatever a table cannot hold."""
    held = {
        name: {key: value for key, value in material.items() if isinstance(value, (int, float))}
        for name, material in materials.items()
    }
    columns = {c.role: unit for c, unit in _PROPERTIES.items() if any(c.role in numbers for numbers in held.values())}
    write_table(
        path,
        ["name", *(f"{key} ({unit})" if unit else key for key, unit in columns.items()), "impenetrable"],
        ([name, *map(numbers.get, columns), bool(numbers.get("impenetrable"))] for name, numbers in held.items()),
    )
    left = [
        f"{name} ({key.replace('_', ' ')})"
        for name, material in materials.items()
        for key in material
        if key not in held[name] or key not in (*columns, "impenetrable")
    ]
    return (f"A table holds plain numbers only. Save the model to keep: {listing(left)}.",) if left else ()


def _material(cells: Mapping[str, Any], where: str) -> dict[str, Any]:
    numbers = {role: value for role, value in cells.items() if isinstance(value, float) and not math.isnan(value)}
    phases = "specific_gravity" in numbers and "void_ratio" in numbers
    if "saturated_unit_weight" in numbers and not phases:
        numbers.setdefault("unit_weight", numbers["saturated_unit_weight"])
    material: dict[str, Any] = {c.role: float(f"{numbers[c.role]:.10g}") for c in _PROPERTIES if c.role in numbers}
    answer = plain(cells.get("impenetrable", ""))
    if answer not in _YES + _NO:
        raise InputError(f"{where}: impenetrable must be yes or no.")
    if answer in _YES:
        return {**material, "impenetrable": True}
    if "unit_weight" not in material and not phases:
        raise InputError(f"{where} needs a unit weight, or yes in a column named impenetrable.")
    drained = [key in material for key in ("cohesion", "friction_angle")]
    if not all(drained) and (any(drained) or "undrained_strength" not in material):
        raise InputError(f"{where} needs both cohesion and a friction angle, or an undrained strength alone.")
    return material
