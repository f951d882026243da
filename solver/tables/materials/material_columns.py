"""The columns of a table of materials."""

from __future__ import annotations

from .. import unit_names
from ..table_columns import Column

YES = ("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "si", "verdadero")
NO = ("", "no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso")
_WEIGHTS = ("kN/m³", "pcf", "kg/m³", "t/m³", "N/m³")
_STRESSES = ("kPa", "psf", "MPa", "Pa", "ksf", "tsf", "psi", "kg/cm²", "t/m²")
_NAME = Column("name", "name material materialname soil soilname soiltype unit stratum layer lithology nombre nom id")
_IMPENETRABLE = Column("impenetrable", "impenetrable bedrock hardbase rigid")
PROPERTIES = (
    Column(
        "unit_weight",
        "unitweight gamma bulkunitweight moistunitweight totalunitweight gammabulk gammat wichte pesounitario "
        "pesoespecifico poidsvolumique | bulkdensity | weight | density",
        unit_names.UNIT_WEIGHTS,
        offered=_WEIGHTS,
    ),
    Column(
        "saturated_unit_weight",
        "saturatedunitweight gammasat satunitweight unitweightsat unitweightsaturated | saturateddensity",
        unit_names.UNIT_WEIGHTS,
        offered=_WEIGHTS,
    ),
    Column(
        "cohesion",
        "cohesion c effectivecohesion drainedcohesion cprime ceff kohasion coesione coesao |",
        unit_names.KILOPASCALS,
        offered=_STRESSES,
    ),
    Column(
        "friction_angle",
        "frictionangle phi effectivefrictionangle angleoffriction internalfrictionangle phiprime phieff "
        "angleofinternalfriction angleofshearingresistance reibungswinkel angulodefriccion angledefrottement "
        "| friction",
        unit_names.DEGREES,
        offered=("deg", "rad"),
    ),
    Column(
        "undrained_strength",
        "undrainedstrength cu su undrainedshearstrength undrainedcohesion |",
        unit_names.KILOPASCALS,
        offered=_STRESSES,
    ),
    Column(
        "undrained_gradient",
        "undrainedgradient cugradient sugradient",
        unit_names.KILOPASCALS_PER_METRE,
        offered=("kPa/m", "psf/ft"),
    ),
    Column("undrained_datum", "undraineddatum", unit_names.METRES, offered=("m", "ft")),
    Column("specific_gravity", "specificgravity gs", {}),
    Column("void_ratio", "voidratio e0 e", {}),
    Column("degree_of_saturation", "degreeofsaturation sr", unit_names.RATIOS, offered=("ratio", "%")),
    Column("ru", "ru porepressureratio", unit_names.RATIOS, offered=("ratio", "%")),
    Column(
        "conductivity",
        "conductivity hydraulicconductivity permeability ks ksat kf | k",
        unit_names.METRES_PER_SECOND,
        offered=("m/s", "cm/s", "m/day", "ft/day", "mm/h"),
    ),
    Column(
        "diffusivity",
        "diffusivity hydraulicdiffusivity d0",
        unit_names.SQUARE_METRES_PER_SECOND,
        offered=("m²/s", "cm²/s", "m²/day", "ft²/day"),
    ),
)
MATERIAL_COLUMNS = (_NAME, *PROPERTIES, _IMPENETRABLE)
MATERIAL_ROLES = {column.role: column.offered for column in MATERIAL_COLUMNS}
"""Each with the units that a user is offered."""
