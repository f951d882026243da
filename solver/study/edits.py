"""What a user changes in one section. Each edit is applied anew to every cut, so it outlives the soil values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..errors import InputError
from ..section.model.description import Circle, Load, Polyline, Section, TensionCrack
from ..section.model.piecewise import height
from ..section.model.reshaping import TOUCHING, is_buried, shifted
from ..section.model.roots import with_roots
from .water import held_down, held_up

Points = tuple[tuple[float, float], ...]


class IdleEditError(InputError):
    """An edit that has nothing to work on in this section. It is skipped, with a warning."""


@dataclass(frozen=True)
class Edit:
    """One change to a section. Lengths are in metres, and x is the distance along the line."""

    kind: ClassVar[str]
    """Its name in a stored study."""
    stage: ClassVar[int] = 0
    """Edits apply stage by stage: the site as it is, then works on it, and then a trial surface through the result."""
    stations: ClassVar[tuple[str, ...]] = ()
    """Its fields that hold a distance along the line, or points that start with one."""

    @property
    def slot(self) -> object:
        """An edit replaces an earlier one of the same slot. With None, a section can have any number."""
        return None

    @property
    def mark(self) -> str:
        """A few words to go with an FS. Limits, trials and remedies have none, since a basis names them itself."""
        return ""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before relying on an FS that has this edit."""
        return ()

    def with_material_renamed(self, old: str, new: str) -> Edit:
        """The same edit, after a material of the ground model has been given another name."""
        return self

    def apply(self, section: Section) -> Section:
        """The changed section."""
        raise NotImplementedError

    def describe(self) -> str:
        """One line for a report."""
        raise NotImplementedError

    def placed(self, place: Callable[[float], float]) -> Edit:
        """The same edit, with `place` giving a new distance for each of its old ones."""

        def moved(value: Any) -> Any:
            return tuple(sorted({place(x): z for x, z in value}.items())) if isinstance(value, tuple) else place(value)

        return replace(self, **{name: moved(getattr(self, name)) for name in self.stations})


def movable_tops(section: Section) -> dict[tuple[str, int], int]:
    """The index of each layer with a buried top, by its material and its place among that material's layers."""
    found: dict[tuple[str, int], int] = {}
    for index, layer in enumerate(section.layers):
        if layer.top is not None and is_buried(layer.top, section.ground):
            found[layer.material, sum(material == layer.material for material, _ in found)] = index
    return found


def _range_of(offsets: Points) -> str:
    rises = [rise for _, rise in offsets]
    return f"{min(rises):+.2f} m" if min(rises) == max(rises) else f"{min(rises):+.2f} to {max(rises):+.2f} m"


@dataclass(frozen=True)
class MovedTop(Edit):
    """A layer's top, raised by `[x, rise]` points from where the ground model has it."""

    kind = "moved_top"
    stations = ("offsets",)
    material: str
    occurrence: int
    offsets: Points

    @property
    def slot(self) -> object:
        return self.kind, self.material, self.occurrence

    @property
    def mark(self) -> str:
        return f"top of {self.material} moved by hand"

    def with_material_renamed(self, old: str, new: str) -> Edit:
        return replace(self, material={old: new, with_roots(old): with_roots(new)}.get(self.material, self.material))

    def layer_in(self, section: Section) -> int:
        """Its layer's index in a section as it was cut. Tops are moved together, by laying the section out again."""
        index = movable_tops(section).get((self.material, self.occurrence))
        if index is None:
            raise IdleEditError(f"The top of {self.material} was moved, but this section no longer has that layer.")
        return index

    def describe(self) -> str:
        return f"Top of {self.material} moved by {_range_of(self.offsets)}"


@dataclass(frozen=True)
class MovedWater(Edit):
    """The water line, raised by `[x, rise]` points from where the ground model has it."""

    kind = "moved_water"
    stations = ("offsets",)
    offsets: Points

    @property
    def slot(self) -> object:
        return self.kind

    @property
    def mark(self) -> str:
        return "water moved by hand"

    def apply(self, section: Section) -> Section:
        if section.piezometric_line is None:
            raise IdleEditError("The water line was moved, but this section is now dry.")
        water = held_up(shifted(section.piezometric_line, self.offsets), section.piezometric_line, section)
        return replace(section, piezometric_line=held_down(water, section, section))

    def describe(self) -> str:
        return f"Water line moved by {_range_of(self.offsets)}"


@dataclass(frozen=True)
class Surcharge(Edit):
    """A vertical load, in kPa."""

    kind = "surcharge"
    stations = ("start", "end")
    start: float
    end: float
    pressure: float = 20.0

    @property
    def mark(self) -> str:
        return "load added"

    def apply(self, section: Section) -> Section:
        start, end = sorted((self.start, self.end))
        if not max(start, section.ground[0, 0]) < min(end, section.ground[-1, 0]):
            raise IdleEditError(f"The load from {start:.1f} to {end:.1f} m covers no part of this section.")
        return replace(section, loads=(*section.loads, Load(start, end, self.pressure)))

    def describe(self) -> str:
        return f"Load of {self.pressure:g} kPa from {self.start:.1f} to {self.end:.1f} m"


@dataclass(frozen=True)
class Crack(Edit):
    """A tension crack. With no depth, it takes that of the soil's strength."""

    kind = "crack"
    depth: float | None = None
    water_fill: float = 0.0

    @property
    def slot(self) -> object:
        return self.kind

    @property
    def mark(self) -> str:
        return "crack set by hand"

    def apply(self, section: Section) -> Section:
        return replace(section, tension_crack=TensionCrack(self.depth, self.water_fill))

    def describe(self) -> str:
        depth = "as deep as c and φ give" if self.depth is None else f"{self.depth:.2f} m deep"
        return f"Tension crack, {depth}, {self.water_fill:.0%} full of water"


@dataclass(frozen=True)
class Limits(Edit):
    """A stretch to which one end of a slide is held."""

    stations = ("start", "end")
    start: float
    end: float

    @property
    def slot(self) -> object:
        return self.kind

    @property
    def stretch(self) -> tuple[float, float]:
        """The two ends, in order."""
        return min(self.start, self.end), max(self.start, self.end)


@dataclass(frozen=True)
class HeadLimits(Limits):
    """Where a slide may enter the ground."""

    kind = "head_limits"

    def apply(self, section: Section) -> Section:
        return replace(section, search=replace(section.search, entry=self.stretch))

    def describe(self) -> str:
        return f"The slide's head lies between {self.start:.1f} and {self.end:.1f} m"


@dataclass(frozen=True)
class ToeLimits(Limits):
    """Where a slide may leave the ground."""

    kind = "toe_limits"

    def apply(self, section: Section) -> Section:
        return replace(section, search=replace(section.search, exit=self.stretch))

    def describe(self) -> str:
        return f"The slide's toe lies between {self.start:.1f} and {self.end:.1f} m"


@dataclass(frozen=True)
class Trial(Edit):
    """One surface, solved in place of a search."""

    stage = 2

    @property
    def slot(self) -> object:
        return "trial"


@dataclass(frozen=True)
class TrialCircle(Trial):
    """A circle, by its centre and radius."""

    kind = "trial_circle"
    stations = ("x",)
    x: float
    z: float
    radius: float

    def apply(self, section: Section) -> Section:
        return replace(section, surface=Circle(self.x, self.z, self.radius))

    def describe(self) -> str:
        return f"Trial circle about ({self.x:.2f}, {self.z:.2f}) m, of radius {self.radius:.2f} m"


@dataclass(frozen=True)
class TrialPolyline(Trial):
    """Straight pieces. Both ends stay on the ground, wherever that comes to lie."""

    kind = "trial_polyline"
    stations = ("points",)
    points: Points

    def apply(self, section: Section) -> Section:
        points = np.array(sorted(self.points))
        points[[0, -1], 1] = height(section.ground, points[[0, -1], 0])
        if np.isnan(points).any():
            raise InputError("The trial surface reaches beyond the end of the section. Remove it, or draw it again.")
        return replace(section, surface=Polyline(points))

    def describe(self) -> str:
        return f"Trial surface of {len(self.points)} points"


def circle_through(a: tuple[float, float], b: tuple[float, float], c: tuple[float, float]) -> TrialCircle | None:
    """The circle through three points; None if they are in line."""
    chords = np.subtract([b, c], a)
    if abs(np.linalg.det(chords)) <= TOUCHING * np.sum(chords**2):
        return None
    to_centre = np.linalg.solve(2 * chords, np.sum(chords**2, axis=1))
    return TrialCircle(float(a[0] + to_centre[0]), float(a[1] + to_centre[1]), float(np.hypot(*to_centre)))
