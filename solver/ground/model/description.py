"""The ground model: materials, layers, water and loads, in metres, kPa, kN/m³ and degrees whatever the DEM's units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Union

from ...laws.water import Storm
from ...section.model.description import TensionCrack
from ...site.site_sources import Boreholes, Piezometers
from .copies import Copies
from .values import Value

if TYPE_CHECKING:
    from typing import TypeAlias

USUAL_ROOTS, DEEPEST_ROOTS = 2.0, 5.0
"""With no `root_depth`, roots reach the first of these depths in soil that has no base, and never pass the second."""


@dataclass(frozen=True)
class GroundBedding:
    """Beds, with the strength of a slip surface that lies within `tolerance` degrees of them."""

    dip: Value
    dip_direction: Value
    cohesion: Value
    friction_angle: Value
    tolerance: float = 5.0


@dataclass(frozen=True)
class GroundMaterial:
    """A soil or rock. Unit weights that are left out come from Gs, e and the degree of saturation above the water."""

    unit_weight: Value | None = None
    saturated_unit_weight: Value | None = None
    cohesion: Value | None = None
    friction_angle: Value | None = None
    ru: Value | None = None
    undrained_strength: Value | None = None
    undrained_gradient: Value | None = None
    undrained_datum: Value | None = None
    specific_gravity: Value | None = None
    void_ratio: Value | None = None
    degree_of_saturation: Value | None = None
    conductivity: Value | None = None
    """m/s."""
    diffusivity: Value | None = None
    """m²/s."""
    bedding: GroundBedding | None = None
    impenetrable: bool = False


@dataclass(frozen=True)
class Zones:
    """A geological map: polygons whose `field` holds the names of materials, or a raster whose codes are the names."""

    source: str
    field: str | None = None


@dataclass(frozen=True)
class Depth:
    """A surface at a vertical depth below the ground."""

    depth: Value


@dataclass(frozen=True)
class Elevation:
    """A surface at a level."""

    elevation: Value


@dataclass(frozen=True)
class Plane:
    """A plane through a point. `x`, `y` and the north of `dip_direction` are those of `crs`, by default the DEM's."""

    x: float
    y: float
    z: Value
    dip: Value
    dip_direction: Value
    crs: str = ""


@dataclass(frozen=True)
class FromBoreholes:
    """A top that is interpolated between the model's boreholes."""


Top: TypeAlias = Union[Depth, Elevation, Plane, FromBoreholes]


@dataclass(frozen=True)
class GroundLayer:
    """A material below `top`. The first layer starts at the ground and has no top."""

    material: str | Zones
    top: Top | None = None


@dataclass(frozen=True)
class WaterDepth:
    """A water table at a depth below the ground."""

    depth: Value
    phreatic_correction: bool = True


@dataclass(frozen=True)
class WaterElevation:
    """A water table at a level, cut off by the ground."""

    elevation: Value
    phreatic_correction: bool = True


@dataclass(frozen=True)
class Saturation:
    """The wet fraction of the soil above the floor."""

    saturation: Value
    phreatic_correction: bool = True


@dataclass(frozen=True)
class Recharge:
    """Steady rain in mm/day on soil whose transmissivity is in m²/day.

    `catchment` is the area per unit of contour length, in metres. By default it is computed from the DEM.
    """

    recharge: Value
    transmissivity: Value
    catchment: Value | None = None
    phreatic_correction: bool = True


Water: TypeAlias = Union[WaterDepth, WaterElevation, Saturation, Recharge, Piezometers]


@dataclass(frozen=True)
class GroundModel:
    """All that is known of the ground but its surface."""

    materials: Mapping[str, GroundMaterial]
    layers: tuple[GroundLayer, ...]
    water: Water | None = None
    max_depth: Value | None = None
    """The floor for the infinite slope and for saturation, where no layer is impenetrable."""
    lake: Value | None = None
    """The level of a lake or river. There is none where its source has no data."""
    drawdown: float | None = None
    """The lake's level after a rapid drawdown."""
    surcharge: Value | None = None
    """A vertical pressure on the ground. There is none where its source has no data."""
    root_cohesion: Value | None = None
    root_depth: Value | None = None
    """How deep the roots' cohesion acts; by default, through the first layer, within limits."""
    kh: Value | None = None
    storm: Storm | None = None
    boreholes: Boreholes | None = None
    condition: str = "drained"
    tension_crack: TensionCrack | None = None
    required_fs: float | None = None
    water_unit_weight: float = 9.81
    name: str = ""
    assumed: tuple[str, ...] = ()
    """The inputs that are starting values and not the user's, by names such as "materials.soil.cohesion"."""
    copies: Copies | None = field(default=None, compare=False, repr=False)
    """The tables that its numbers may have been copied from. No file holds them."""
