"""The hand methods of a soil mechanics course. Angles are in degrees, and all else is in any consistent units."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..json_file import choice
from .analysis import analyse
from .mechanics.infinite import infinite_slope_fs
from .mechanics.methods import METHODS
from .model.description import Layer, Material, Search, Section
from .slicing.slices import Slices
from .slides.result import NO_DRIVE, Result

TABLE_METHODS = ("ordinary", "bishop", "janbu")


def _require(name: str, value: float, least: float = 0, most: float = math.inf, above: bool = False) -> None:
    if not (least <= value <= most and math.isfinite(value)) or (above and value == least):
        bounds = f"above {least:g}" if above else f"at least {least:g}"
        raise InputError(
            f"The {name} is {value:g}, but must be {bounds}{f' and at most {most:g}' * (most < math.inf)}."
        )


def _tan(degrees: float) -> float:
    return math.tan(math.radians(degrees))


@dataclass(frozen=True)
class InfiniteSlope:
    """Soil of vertical `depth` on a long even slope, whose lowest share, `saturation`, seeps parallel to the ground.

    For total stress, give cu as the cohesion and no friction.
    """

    slope: float
    depth: float
    unit_weight: float
    cohesion: float
    friction_angle: float
    saturation: float = 0.0
    saturated_unit_weight: float | None = None
    water_unit_weight: float = 9.81
    kh: float = 0.0

    def __post_init__(self) -> None:
        _require("slope", self.slope, most=89.9, above=True)
        for name in ("depth", "unit_weight", "water_unit_weight"):
            _require(name.replace("_", " "), getattr(self, name), above=True)
        _require("saturated unit weight", self.saturated_unit_weight or self.unit_weight, above=True)
        _require("cohesion", self.cohesion)
        _require("friction angle", self.friction_angle, most=89)
        _require("saturation", self.saturation, most=1)
        _require("kh", self.kh, most=2)

    @property
    def fs(self) -> float:
        """The factor of safety."""
        return self._fs(self.cohesion, _tan(self.friction_angle))

    def solve_for(self, quantity: str, target_fs: float = 1.0) -> float:
        """The "cohesion", "friction_angle" or "depth" that gives `target_fs`.

        The FS is a term in c/z plus a term in tanφ, so each follows directly.
        """
        _require("target FS", target_fs, above=True)
        quantity = choice(quantity, ("cohesion", "friction_angle", "depth"), "The quantity")
        cohesive, frictional = self._fs(self.cohesion, 0), self._fs(0, _tan(self.friction_angle))
        missing = target_fs - (cohesive if quantity == "friction_angle" else frictional)
        if quantity == "cohesion" and missing >= 0:
            return missing / self._fs(1, 0)
        if quantity == "friction_angle" and missing >= 0 and self._fs(0, 1) > 0:
            return math.degrees(math.atan(missing / self._fs(0, 1)))
        if quantity == "depth" and missing > 0 and cohesive > 0:
            return self.depth * cohesive / missing
        reason = f"it is at least {target_fs - missing:.3f} anyway" if missing <= 0 else "it has no effect here"
        raise InputError(f"No {quantity.replace('_', ' ')} gives FS {target_fs:g}: {reason}.")

    def _fs(self, cohesion: float, tan_friction: float) -> float:
        wet, tan_slope = self.saturation * self.depth, _tan(self.slope)
        weight = (self.depth - wet) * self.unit_weight + wet * (self.saturated_unit_weight or self.unit_weight)
        pore_pressure = self.water_unit_weight * wet / (1 + tan_slope**2)
        return float(infinite_slope_fs(tan_slope, weight, pore_pressure, cohesion, tan_friction, self.kh))


@dataclass(frozen=True)
class Wedge:
    """A wedge on one plane through the toe at (0, 0). `corners` are the toe, the crest and the plane's top."""

    fs: float
    plane: float
    weight: float
    corners: tuple[tuple[float, float], ...]


def culmann_wedge(
    height: float, face: float, unit_weight: float, cohesion: float, friction_angle: float, plane: float | None = None
) -> Wedge:
    """FS = (c·L + W·cosθ·tanφ) / (W·sinθ) under a level crest. With no `plane`, θ is the critical one."""
    _require("height", height, above=True)
    _require("face angle", face, most=90, above=True)
    _require("unit weight", unit_weight, above=True)
    _require("cohesion", cohesion)
    _require("friction angle", friction_angle, most=89)
    if plane is not None and not 0 < plane < face:
        raise InputError(f"The plane dips at {plane:g}°, but must be flatter than the face and steeper than level.")
    angles = np.linspace(0, face, 100_001)[1:-1] if plane is None else np.array([plane])
    crest, tops = height / _tan(face), height / np.tan(np.radians(angles))
    weights = unit_weight * height * (tops - crest) / 2
    # A wedge balances as an infinite slope does, under its weight spread over its plan length.
    fs = infinite_slope_fs(height / tops, weights / tops, 0.0, cohesion, _tan(friction_angle))
    worst = int(fs.argmin())
    corners = ((0.0, 0.0), (crest, height), (float(tops[worst]), height))
    return Wedge(float(fs[worst]), float(angles[worst]), float(weights[worst]), corners)


@dataclass(frozen=True)
class ThreePartWedge:
    """`fs` is a ratio of forces, (Pp + cu·L) / Pa, and not a strength reduction. The slope's toe is at (0, 0)."""

    fs: float
    active: float
    passive: float
    base_resistance: float
    surface: tuple[tuple[float, float], ...]


def three_part_wedge(
    height: float, face: float, unit_weight: float, friction_angle: float, clay_depth: float, undrained_strength: float
) -> ThreePartWedge:
    """A block of sand under the face slides on clay, `clay_depth` below the crest, between Rankine's two thrusts."""
    _require("height", height, above=True)
    _require("face angle", face, most=90, above=True)
    _require("unit weight", unit_weight, above=True)
    _require("friction angle", friction_angle, most=89)
    _require("depth of the clay below the crest", clay_depth, least=height)
    _require("undrained strength", undrained_strength)
    root, cover, length = _tan(45 + friction_angle / 2), clay_depth - height, height / _tan(face)
    active, passive = unit_weight * (clay_depth / root) ** 2 / 2, unit_weight * (cover * root) ** 2 / 2
    base = undrained_strength * length
    surface = ((-cover * root, 0.0), (0.0, -cover), (length, -cover), (length + clay_depth / root, height))
    return ThreePartWedge((passive + base) / active, active, passive, base, surface)


def undrained_circle(undrained_strength: float, radius: float, arc: float, moment: float) -> float:
    """FS = cu·R·(arc length) / the net disturbing `moment`, for an `arc` in degrees."""
    _require("undrained strength", undrained_strength)
    _require("radius", radius, above=True)
    _require("arc", arc, most=180, above=True)
    _require("disturbing moment", moment, above=True)
    return undrained_strength * radius**2 * math.radians(arc) / moment


def slice_table_fs(
    method: str,
    width: Sequence[float],
    weight: Sequence[float],
    base_angle: Sequence[float],
    cohesion: Sequence[float] | float,
    friction_angle: Sequence[float] | float,
    pore_pressure: Sequence[float] | float = 0.0,
) -> float:
    """The FS of a typed table of slices by one of `TABLE_METHODS`. Janbu's is before the correction f0."""
    solve = METHODS[choice(method, TABLE_METHODS, "The method")].solve
    given = {"width": width, "weight": weight, "cohesion": cohesion, "pore pressure": pore_pressure}
    try:
        table = np.array(np.broadcast_arrays(*given.values(), base_angle, friction_angle), dtype=float)
    except ValueError:
        raise InputError("Each column of the table needs one number for every slice.") from None
    if table.ndim != 2 or not table.size:
        raise InputError("The table has no slices.")
    for position, row in enumerate(table.T, start=1):
        for name, value in zip(given, row):
            _require(f"{name} of slice {position}", value, above=name == "width")
        _require(f"base angle of slice {position}", row[4], least=-89, most=89)
        _require(f"friction angle of slice {position}", row[5], most=89)

    # The table's formulas take each base as tangent to one circle. So the middle of each base is put at its
    # own angle on a unit circle, and the usual kernels then give those formulas.
    b, w, c, u = table[:4, :, None]
    alpha, phi = np.radians(table[4:, :, None])
    x, z = (_edges_with_middles(middles) for middles in (-np.sin(alpha), -np.cos(alpha)))
    slices = Slices(x, z, b, np.tan(alpha), w, w, 0.0, 0.0, c, np.tan(phi), np.minimum(u, w / b))
    with np.errstate(all="ignore"):
        fs = float(solve(slices, (np.zeros(1), np.zeros(1))).fs[0])
    if math.isnan(fs):
        raise InputError(f"The slices have {NO_DRIVE}. A base angle is positive where the base falls towards the toe.")
    return fs


def _edges_with_middles(middles: np.ndarray) -> np.ndarray:
    edges = np.zeros((len(middles) + 1, 1))
    for index, wanted in enumerate(middles):
        edges[index + 1] = 2 * wanted - edges[index]
    return edges


@dataclass(frozen=True, eq=False)
class SimpleSlope:
    """The critical circle of a simple slope whose toe is at (0, 0) and whose crest is at positive x."""

    fs: float
    stability_number: float
    """c / (FS·γ·H)."""
    kind: str
    """"toe circle", "slope circle" or "base circle", which Taylor calls a midpoint circle."""
    exit_distance: float
    """How far past the toe the circle comes out, over H."""
    section: Section
    result: Result


def simple_slope(
    height: float,
    face: float,
    unit_weight: float,
    cohesion: float,
    friction_angle: float = 0.0,
    depth_factor: float | None = None,
    gradient: float = 0.0,
    toe_circles_only: bool = False,
    units: str = "SI",
) -> SimpleSlope:
    """Taylor's and Koppula's problems, by a Bishop search instead of a chart.

    `depth_factor` is the depth of a hard base below the crest, over H. `gradient` is the gain in cu for each unit of
    depth below the crest, and needs a friction angle of 0.
    """
    _require("height", height, above=True)
    _require("face angle", face, least=1, most=90)
    _require("depth factor", 1 if depth_factor is None else depth_factor, most=50, above=True)
    _require("gradient", gradient)
    if gradient and friction_angle:
        raise InputError("A strength that rises with depth is undrained, so the friction angle must be 0.")
    crest = 0.0 if face == 90 else height / _tan(face)
    margin = 2 * crest + 3 * height * (depth_factor or 4)
    ground = np.array([[-margin, 0], [0, 0], [crest, height], [crest + margin, height]], dtype=float)
    soil = Material(unit_weight, cohesion=cohesion, friction_angle=friction_angle)
    if not friction_angle:
        soil = Material(unit_weight, undrained_strength=cohesion, undrained_gradient=gradient, undrained_datum=height)
    layers = [Layer("soil")]
    if depth_factor is not None:
        layers.append(Layer("hard base", ground[[0, -1]] * [1, 0] + [0, height * (1 - depth_factor)]))
    search = Search("circular", exit=(0.0, 0.0) if toe_circles_only else None)
    materials = {"soil": soil, "hard base": Material(impenetrable=True)}
    section = Section(ground, materials, tuple(layers), "Simple slope", units, search=search)
    result = analyse(section, "bishop")
    slide = result.critical
    if slide is None or not slide.fs:
        raise InputError(f"The slope has {'no strength' if slide else result.status}.")
    number = cohesion / (slide.fs * unit_weight * height)
    return SimpleSlope(slide.fs, number, slide.kind, max(-slide.start, 0) / height, section, result)
