"""Works that make a slope safer: edits whose FS is shown beside the FS without them.

Each has `suggest`, which sizes a first try from the slide that it is to stop.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..ground.model.checks import assumed_warning
from ..section.model.description import Layer, Line, Material, Section
from ..section.model.piecewise import height, runs
from ..section.model.reshaping import above, joined, lower_of, pieces
from ..section.slides.result import Slide
from .edits import Edit, IdleEditError
from .water import held_down, held_up

FILL = "berm fill"
_FILL_VALUES = {"unit_weight": "γ {:g} kN/m³", "cohesion": "c' {:g} kPa", "friction_angle": "φ' {:g}°"}
_CUT, _FILL = 1, -1
_STEEPEST_FACE = 70.0


@dataclass(frozen=True)
class Remedy(Edit):
    """An edit that stands for works on site."""

    stage = 1

    @classmethod
    def suggest(cls, section: Section, slide: Slide) -> Remedy:
        """A first size for this slide."""
        raise NotImplementedError


@dataclass(frozen=True)
class CrestCut(Remedy):
    """Dig down to `level` between `start` and `end`. The sides rise at `side_angle` until they meet the ground."""

    kind = "crest_cut"
    stations = ("start", "end")
    start: float
    end: float
    level: float
    side_angle: float = 27.0

    @classmethod
    def suggest(cls, section: Section, slide: Slide) -> Remedy:
        head, toe = _head_and_toe(slide)
        level = head[1] - min(0.5 * slide.depth, 0.25 * (head[1] - toe[1]))
        start, end = sorted((head[0], head[0] + (toe[0] - head[0]) / 3))
        side = _steeper_than_ground(section, head[0], head[0] - (toe[0] - head[0]) / 3, cls.side_angle)
        return cls(round(start, 1), round(end, 1), round(level, 1), side)

    def apply(self, section: Section) -> Section:
        floor = _platform(section.ground, self.start, self.end, self.level, self.side_angle)
        return _dug(section, _reshaped(section.ground, floor, self.start, self.end, _CUT, "The crest cut"))

    def describe(self) -> str:
        return f"Crest dug to {self.level:.1f} m from {self.start:.1f} to {self.end:.1f} m, sides {self.side_angle:g}°"


@dataclass(frozen=True)
class Benches(Remedy):
    """Cut steps into the face from `toe` towards `crest`: `count` benches, then one more face up to the ground."""

    kind = "benches"
    stations = ("toe", "crest")
    toe: float
    crest: float
    count: int
    width: float
    face_angle: float

    @classmethod
    def suggest(cls, section: Section, slide: Slide) -> Remedy:
        head, toe = _head_and_toe(slide)
        x = np.linspace(toe[0], head[0], 21)
        gradients = np.diff(height(section.ground, x)) / abs(x[1] - x[0])
        face = np.flatnonzero(gradients >= 0.5 * gradients.max())
        foot, top = float(x[face[0]]), float(x[face[-1] + 1])
        angle = _steeper_than_ground(section, top, top + (top - foot) / 3, _angle(section, foot, top))
        return cls(round(foot, 1), round(top, 1), 2, max(0.1, round(abs(top - foot) / 6, 1)), angle)

    def apply(self, section: Section) -> Section:
        toe_z, crest_z = height(section.ground, np.array([self.toe, self.crest]))
        if not crest_z > toe_z:
            raise IdleEditError("The benches cut nothing: their toe must lie below their crest, within the section.")
        gradient, rise = math.tan(math.radians(self.face_angle)), (crest_z - toe_z) / (self.count + 1)
        reach = np.ptp(section.ground[:, 0])
        steps = [(0.0, 0.0), *[(rise / gradient, rise), (self.width, 0.0)] * self.count, (reach, reach * gradient)]
        stair = np.cumsum(steps, axis=0) * (np.sign(self.crest - self.toe), 1) + (self.toe, toe_z)
        ordered = stair if self.crest > self.toe else stair[::-1]
        return _dug(section, _reshaped(section.ground, ordered, self.toe, stair[-2, 0], _CUT, "Benching"))

    def describe(self) -> str:
        return (
            f"{self.count} benches, {self.width:g} m wide, from {self.toe:.1f} towards {self.crest:.1f} m, "
            f"faces {self.face_angle:g}°"
        )


@dataclass(frozen=True)
class ToeBerm(Remedy):
    """Fill up to `level` between `start` and `end`. The sides fall at `side_angle` until they meet the ground."""

    kind = "toe_berm"
    stations = ("start", "end")
    start: float
    end: float
    level: float
    side_angle: float = 27.0
    unit_weight: float = 20.0
    cohesion: float = 0.0
    friction_angle: float = 40.0
    confirmed: bool = False
    """The fill's values are the site's own, also those that are still the starting ones."""
    conductivity: float | None = None
    diffusivity: float | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        return assumed_warning([f"{name.replace('_', ' ')} of the berm's fill" for name in self._assumed])

    @property
    def _assumed(self) -> list[str]:
        return [name for name in _FILL_VALUES if getattr(self, name) == getattr(ToeBerm, name) and not self.confirmed]

    @classmethod
    def suggest(cls, section: Section, slide: Slide) -> Remedy:
        head, toe = _head_and_toe(slide)
        start, end = sorted((toe[0], toe[0] + (head[0] - toe[0]) / 2))
        side = _steeper_than_ground(section, toe[0], toe[0] + (toe[0] - head[0]) / 3, cls.side_angle)
        return cls(round(start, 1), round(end, 1), round(toe[1] + (head[1] - toe[1]) / 3, 1), side)

    def apply(self, section: Section) -> Section:
        top = _platform(section.ground, self.start, self.end, self.level, -self.side_angle)
        ground = _reshaped(section.ground, top, self.start, self.end, _FILL, "The berm")
        name = FILL
        while name in section.materials:
            name += "′"
        if section.storm is not None and not (self.conductivity and self.diffusivity):
            raise InputError("In a storm, give the berm's K and D₀.")
        fill = Material(**{key: getattr(self, key) for key in (*_FILL_VALUES, "conductivity", "diffusivity")})
        # A top may run on through the air above the old ground, where the fill now lies.
        tops = (section.ground if own.top is None else lower_of(own.top, section.ground) for own in section.layers)
        layers = (Layer(name), *(replace(layer, top=top) for layer, top in zip(section.layers, tops)))
        return replace(section, ground=ground, layers=layers, materials={**_with_datums(section), name: fill})

    def describe(self) -> str:
        fill = ", ".join(
            text.format(getattr(self, name)) + " (assumed)" * (name in self._assumed)
            for name, text in _FILL_VALUES.items()
        )
        if self.conductivity and self.diffusivity:
            fill += f", K {self.conductivity:g} m/s, D₀ {self.diffusivity:g} m²/s"
        place = f"up to {self.level:.1f} m from {self.start:.1f} to {self.end:.1f} m"
        return f"Toe berm {place}, sides {self.side_angle:g}°, of fill with {fill}"


@dataclass(frozen=True)
class Drainage(Remedy):
    """Lower the water line by `drop` along the whole section, as far as any lake allows."""

    kind = "drainage"
    drop: float

    @classmethod
    def suggest(cls, section: Section, slide: Slide) -> Remedy:
        return cls(max(0.1, round(slide.depth / 3, 1)))

    def apply(self, section: Section) -> Section:
        if section.piezometric_line is None:
            raise IdleEditError("Drainage changes nothing: this section has no water line.")
        if all(section.materials[layer.material].ru is not None for layer in _soil_layers(section)):
            raise IdleEditError("Drainage changes nothing: every soil here takes its pore pressure from ru.")
        water = section.piezometric_line
        return replace(section, piezometric_line=held_up(water - (0, self.drop), water, section))

    def describe(self) -> str:
        return f"Water lowered by {self.drop:g} m"


def _head_and_toe(slide: Slide) -> tuple[list[float], list[float]]:
    first, last = slide.surface[0].tolist(), slide.surface[-1].tolist()
    return (first, last) if slide.direction > 0 else (last, first)


def _angle(section: Section, a: float, b: float) -> float:
    """The mean slope of the ground between two stations, in degrees."""
    x = np.clip([a, b], section.ground[0, 0], section.ground[-1, 0])
    return math.degrees(math.atan2(np.ptp(height(section.ground, x)), np.ptp(x)))


def _steeper_than_ground(section: Section, a: float, b: float, least: float) -> float:
    """An angle for a face that is to meet the ground between two stations, and not chase it up the hill."""
    return float(round(min(_STEEPEST_FACE, max(least, _angle(section, a, b) + 10))))


def _platform(ground: Line, start: float, end: float, level: float, side_angle: float) -> Line:
    """A level stretch, with sides that run out beyond both ends of the ground."""
    start, end = sorted((start, end))
    reach = np.ptp(ground[:, 0]) + abs(start - ground[0, 0]) + abs(end - ground[-1, 0])
    far = level + reach * math.tan(math.radians(side_angle))
    return np.array([(start - reach, far), (start, level), (end, level), (end + reach, far)])


def _reshaped(ground: Line, shape: Line, a: float, b: float, sense: int, name: str) -> Line:
    """The ground cut or filled to `shape` between `a` and `b`, and beyond them as far as the two first meet."""
    x, (now, wanted) = pieces(ground, shape)
    differs = above(now, wanted) if sense == _CUT else above(wanted, now)
    reached = [
        slice(start, stop)
        for start, stop in runs(differs[:, 0])
        if x[start, 0] <= max(a, b) and x[stop - 1, 1] >= min(a, b)
    ]
    if not reached:
        raise IdleEditError(f"{name} moves no ground. Check its place and level.")
    for stretch in reached:
        now[stretch] = wanted[stretch]
    # A vertical face at either end of the section lies in no piece.
    first, last = ground[:-1][np.diff(ground[:, 0]) == 0], ground[1:][np.diff(ground[:, 0]) == 0]
    return np.vstack([first[first[:, 0] == x[0, 0]], joined(x, now), last[last[:, 0] == x[-1, 1]]])


def _soil_layers(section: Section) -> list[Layer]:
    return [layer for layer in section.layers if not section.materials[layer.material].impenetrable]


def _dug(section: Section, ground: Line) -> Section:
    after = replace(section, ground=ground, materials=_with_datums(section))
    if section.piezometric_line is None:
        return after
    return replace(after, piezometric_line=held_down(section.piezometric_line, section, after))


def _with_datums(section: Section) -> dict[str, Material]:
    """Undrained strength that rises with depth goes on being measured from the ground as it was."""
    return {
        name: replace(material, undrained_datum=section.ground)
        if material.undrained_gradient is not None and material.undrained_datum is None
        else material
        for name, material in section.materials.items()
    }
