"""A cross-section, as the section file describes it.

Lengths, stresses and unit weights are in the section's own `units`, and angles are in degrees. The mechanics hold in
any consistent units, so a section is never converted.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Union

from ...arrays import Floats
from ...laws.water import Storm

if TYPE_CHECKING:
    from typing import TypeAlias

Line: TypeAlias = Floats
"""Points, shaped (n, 2), whose x never falls. A repeated x is a step."""

Property: TypeAlias = Union[float, Line]
"""A number, or `[x, value]` points along the section."""

WATER_UNIT_WEIGHT = {"SI": 9.81, "US": 62.4}
METRE = {"SI": 1.0, "US": 1 / 0.3048}
CONDITIONS = ("drained", "undrained", "both")
SEARCH_KINDS = ("circular", "noncircular", "both", "translational")


@dataclass(frozen=True, eq=False)
class Bedding:
    """The strength of slice bases that lie within `tolerance` degrees of the bedding.

    `dip` is the apparent dip in the section, positive where the beds descend as x rises.
    """

    dip: Property
    cohesion: Property
    friction_angle: Property
    tolerance: float = 5.0


@dataclass(frozen=True, eq=False)
class Material:
    """A soil or rock, with a drained strength, an undrained strength or both, unless it is impenetrable."""

    unit_weight: Property | None = None
    saturated_unit_weight: Property | None = None
    cohesion: Property | None = None
    friction_angle: Property | None = None
    ru: Property | None = None
    undrained_strength: Property | None = None
    undrained_gradient: Property | None = None
    undrained_datum: Property | None = None
    bedding: Bedding | None = None
    impenetrable: bool = False
    conductivity: Property | None = None
    """For a storm, in m/s whatever the section's units."""
    diffusivity: Property | None = None
    """Likewise, in m²/s."""


MATERIAL_PROPERTIES = tuple(own.name for own in fields(Material) if own.name not in ("bedding", "impenetrable"))


@dataclass(frozen=True, eq=False)
class Layer:
    """A material below `top`, over the top's own range of x. The first layer starts at the ground and has no top."""

    material: str
    top: Line | None = None


@dataclass(frozen=True)
class Load:
    """A vertical pressure on the ground, per unit of horizontal length."""

    start: float
    end: float
    pressure: float


@dataclass(frozen=True)
class TensionCrack:
    """A crack at the head of the slide. With no `depth`, it is (2c/γ)·tan(45° + φ/2) of the soil at the ground."""

    depth: float | None = None
    water_fill: float = 0.0


@dataclass(frozen=True, eq=False)
class Pool:
    """Standing water that is given apart from the piezometric line. With no `level` there is none."""

    level: Property | None = None


@dataclass(frozen=True)
class Circle:
    """A slip circle, by its centre and radius."""

    x: float
    z: float
    radius: float


@dataclass(frozen=True, eq=False)
class Polyline:
    """A slip surface of straight pieces."""

    points: Line


@dataclass(frozen=True)
class Search:
    """What to search for. `entry` and `exit` are the ranges of x in which a slide's head and toe must lie."""

    kind: str = "both"
    min_depth: float = 0.0
    max_depth: float | None = None
    entry: tuple[float, float] | None = None
    exit: tuple[float, float] | None = None
    automatic_depth: bool = False
    """`min_depth` comes from the DEM's cells and the soil, and is no limit of the user's."""


@dataclass(frozen=True, eq=False)
class Section:
    """Ground, layers, water and loads, and either one `surface` to solve or a `search`.

    With no `pool`, the piezometric line is standing water wherever it lies above the ground. The condition "both"
    runs drained and undrained, and keeps the lower FS. `drawdown` is the pool's level after a rapid drawdown.
    """

    ground: Line
    materials: Mapping[str, Material]
    layers: tuple[Layer, ...]
    name: str = ""
    units: str = "SI"
    condition: str = "drained"
    piezometric_line: Line | None = None
    phreatic_correction: bool = False
    pool: Pool | None = None
    drawdown: float | None = None
    water_unit_weight: float | None = None
    loads: tuple[Load, ...] = ()
    kh: Property = 0.0
    tension_crack: TensionCrack | None = None
    gaps: tuple[tuple[float, float], ...] = ()
    surface: Circle | Polyline | None = None
    search: Search = field(default_factory=Search)
    required_fs: float | None = None
    soil_depth: Property | None = None
    """The ground model's floor for the infinite slope and a storm, where there is no rock. No slide is held to it."""
    storm: Storm | None = None
    drawdown_correction: bool = False
    """The phreatic correction applies to ground that a drawdown leaves bare, even if it does not apply to the line."""

    @property
    def water_weight(self) -> float:
        """The unit weight of water: the section's own, or else the usual one for its units."""
        return WATER_UNIT_WEIGHT[self.units] if self.water_unit_weight is None else self.water_unit_weight
