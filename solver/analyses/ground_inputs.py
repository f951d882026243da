"""The inputs that give the DEM and the ground model, and those that are laid over the model."""

from __future__ import annotations

from dataclasses import replace

from ..ground.model.measures import MEASURES
from ..section.model.description import CONDITIONS
from ..terrain.dem import Z_UNITS
from .inputs import Choice, File, Input, Number, Raster, Text

DEM = Raster("DEM", "DEM", required=True, tip="A raster of heights")
Z_UNIT = Choice("Z_UNIT", "Unit of the DEM's heights", default="auto", words=dict.fromkeys(("auto", *Z_UNITS), ""))
TERRAIN = (DEM, Z_UNIT)

MODEL = File(
    "MODEL", "Ground model file", tip="With neither this file nor first-look values, QGIS uses the project's own model"
)
FIRST_LOOK = (
    Number("COHESION", "First look, one soil on rock: cohesion c'", "kPa"),
    Number("FRICTION_ANGLE", "First look: friction angle φ'", "degrees"),
    Number("UNIT_WEIGHT", "First look: unit weight", "kN/m³"),
    Number("SOIL_DEPTH", "First look: vertical depth of the soil", "m"),
    Number("SATURATION", "First look: saturated fraction of that depth, from 0 to 1"),
)
GROUND = (MODEL, *FIRST_LOOK)

CONDITION = Choice(
    "CONDITION",
    "Condition, in place of the ground model's",
    advanced=True,
    tip="Which strengths to use; “both” keeps the lower FS",
    words=dict.fromkeys(CONDITIONS, ""),
)
KH = Number("KH", "Seismic coefficient kh, in place of the ground model's", "g", low=0)


def number_or_raster(number: Number) -> tuple[Input, ...]:
    """A number, and NAME_RASTER, which takes its place, with its unit. `Run.amount` reads the three."""
    raster = Raster(
        f"{number.name}_RASTER",
        f"{number.label}, as a raster",
        number.unit,
        short=f"{number.label} raster",
        tip="It takes the place of the number",
    )
    return number, *with_unit(raster)


def with_unit(raster: Raster) -> tuple[Input, Input]:
    """An input NAME_RASTER, and NAME_UNIT."""
    name = raster.name.removesuffix("_RASTER")
    measure = MEASURES[name.lower()]
    unit = Text(
        f"{name}_UNIT",
        f"Unit of the {measure.label} raster, such as {', '.join(measure.units[:5])}; by default its own",
        advanced=True,
        short="Its unit",
        empty=f"Its own, or else {measure.units[0]}",
        needs=(raster.name,),
        usual=measure.units,
    )
    return replace(raster, advanced=True), unit


CATCHMENT = with_unit(
    Raster(
        "CATCHMENT_RASTER",
        "Your own catchment raster",
        "m² per m of contour",
        short="Catchment",
        tip="It takes the place of flow routing",
        empty="From the DEM",
    )
)
