"""The unit of each input, the others in which maps hold it, and the values that betray one of those."""

from __future__ import annotations

import math
from dataclasses import dataclass

ANY = (-math.inf, math.inf)


@dataclass(frozen=True)
class Measure:
    """What an input measures. The bounds are on the median of a map's values above 0, where no unit is stated.

    Outside `likely` the unit is doubted, and outside `credible` it must be named. `limits.py` bounds each single value.
    """

    label: str
    unit: str
    others: tuple[str, ...] = ()
    likely: tuple[float, float] = ANY
    credible: tuple[float, float] = ANY

    @property
    def units(self) -> tuple[str, ...]:
        """Those that a user is offered, with ours first."""
        return (self.unit or "ratio", *self.others)


LEVELS = ("elevation", "z", "lake", "undrained_datum")
"""These are likely where they are like the DEM's heights."""
SHAKING = ("pga", "pgv", "arias")

_LENGTHS = ("cm", "mm", "ft", "in")
_STRESSES = ("Pa", "psf", "MPa", "kg/cm²", "psi")
_WEIGHTS = ("kg/m³", "g/cm³", "N/m³", "pcf")
# Soil is seldom deeper than 20 m over most of a map, and in cm seldom shallower.
_SOIL_DEPTH = (0.0, 20.0)

MEASURES = {
    "depth": Measure("depth", "m", _LENGTHS, _SOIL_DEPTH),
    "max_depth": Measure("depth of the floor", "m", _LENGTHS, _SOIL_DEPTH),
    "root_depth": Measure("root depth", "m", _LENGTHS),
    "elevation": Measure("elevation", "m", ("ft", "cm")),
    "z": Measure("level of a plane", "m", ("ft", "cm")),
    "lake": Measure("lake level", "m", ("ft", "cm")),
    "undrained_datum": Measure("undrained datum", "m", ("ft", "cm")),
    "unit_weight": Measure("unit weight", "kN/m³", _WEIGHTS),
    "saturated_unit_weight": Measure("saturated unit weight", "kN/m³", _WEIGHTS),
    # A soil's few kPa are hundredths in MPa or kg/cm², and hundreds in psf.
    "cohesion": Measure("cohesion", "kPa", _STRESSES, (0.3, 100)),
    "root_cohesion": Measure("root cohesion", "kPa", _STRESSES, (0.1, math.inf)),
    "undrained_strength": Measure("undrained strength", "kPa", _STRESSES, (2, 400)),
    "undrained_gradient": Measure("undrained gradient", "kPa/m", ("psf/ft",)),
    "surcharge": Measure("surcharge", "kPa", _STRESSES),
    "friction_angle": Measure("friction angle", "°", ("rad",)),
    "dip": Measure("dip", "°", ("rad",), (math.pi / 2, math.inf)),
    "dip_direction": Measure("dip direction", "°", ("rad",), (2 * math.pi, math.inf)),
    "specific_gravity": Measure("specific gravity", ""),
    "void_ratio": Measure("void ratio", "", ("%",)),
    "degree_of_saturation": Measure("degree of saturation", "", ("%",)),
    "saturation": Measure("saturation", "", ("%",)),
    "ru": Measure("ru", "", ("%",)),
    # Clean sand passes 1e-3 m/s, and only open gravel 0.1.
    "conductivity": Measure(
        "conductivity", "m/s", ("cm/s", "µm/s", "mm/h", "cm/h", "m/h", "cm/day", "m/day", "in/h"), (0, 2e-3), (0, 0.1)
    ),
    "diffusivity": Measure("diffusivity", "m²/s", ("cm²/s", "m²/h", "m²/day"), (0, 1)),
    # Rain that fails slopes is tens of mm a day. Hundreds are more often a year's, and thousandths a flux.
    "recharge": Measure(
        "recharge", "mm/day", ("m/day", "mm/h", "kg/m²/s", "m/s", "in/day", "mm/yr"), (0.5, 400), (0.005, math.inf)
    ),
    "transmissivity": Measure("transmissivity", "m²/day", ("m²/s", "m²/h", "cm²/s", "ft²/day")),
    "catchment": Measure("catchment", "m²/m", ("ft²/ft",)),
    "kh": Measure("kh", "g", ("%g", "m/s²", "cm/s²")),
    # Single stations have recorded over 1.5 g, but no region has.
    "pga": Measure("PGA", "g", ("%g", "m/s²", "cm/s²", "ln(g)"), (0, 1), (0, 1.5)),
    "pgv": Measure("PGV", "cm/s", ("m/s", "in/s", "ln(cm/s)")),
    "arias": Measure("Arias intensity", "m/s", ("cm/s", "ln(m/s)"), (0, 20)),
}


def input_key(name: str) -> str:
    """The key in `MEASURES` of an input such as "materials.till.cohesion"."""
    return name.rpartition(".")[2]


def input_unit(name: str) -> str:
    """The unit of an input, by its name."""
    return MEASURES[input_key(name)].unit
