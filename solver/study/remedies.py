"""Works that make a slope safer: edits whose FS is shown beside the FS without them.

Each has `suggest`, which sizes a first try from the slide that it is to stop.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..section.bands import water_lines
from ..section.lines import height
from ..section.model import Layer, Line, Material, Section
from ..section.result import Slide
from .edits import Edit, IdleEditError
from .outlines import TOUCHING, against, held_down

FILL = "berm fill"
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
    start: float
    end: float
    level: float
    side_angle: float = 27.0
    unit_weight: float = 20.0
    cohesion: float = 0.0
    friction_angle: float = 40.0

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
        fill = Material(unit_weight=self.unit_weight, cohesion=self.cohesion, friction_angle=self.friction_angle)
        layers = (Layer(name), replace(section.layers[0], top=section.ground), *section.layers[1:])
        return replace(section, ground=ground, layers=layers, materials={**_with_datums(section), name: fill})

    def describe(self) -> str:
        return (
            f"Toe berm up to {self.level:.1f} m from {self.start:.1f} to {self.end:.1f} m, sides {self.side_angle:g}°"
        )


@dataclass(frozen=True)
class Drainage(Remedy):
    """Lower the water line by `drop` along the whole section, but not below a pool that stands on it."""

    kind = "drainage"
    drop: float

    @classmethod
    def suggest(cls, section: Section, slide: Slide) -> Remedy:
        return cls(max(0.1, round(slide.depth / 3, 1)))

    def apply(self, section: Section) -> Section:
        if section.piezometric_line is None:
            raise IdleEditError("Drainage changes nothing: this section has no water line.")
        water, pool = section.piezometric_line, water_lines(section)[1]
        lowest = np.full(len(water), np.nan)
        if pool is not None:
            water, level = against(water, pool)
            flooded = level > height(section.ground, water[:, 0])
            lowest = np.where(flooded, np.fmin(level, water[:, 1]), np.nan)
        return replace(
            section, piezometric_line=np.column_stack([water[:, 0], np.fmax(water[:, 1] - self.drop, lowest)])
        )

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
    ground, wanted = against(ground, shape)
    moves = sense * (ground[:, 1] - wanted) > TOUCHING
    stretch = np.cumsum(~moves)
    within = (ground[:, 0] >= min(a, b)) & (ground[:, 0] <= max(a, b))
    moves &= np.isin(stretch, stretch[moves & within])
    if not moves.any():
        raise IdleEditError(f"{name} moves no ground. Check its place and level.")
    points = np.column_stack([ground[:, 0], np.where(moves, wanted, ground[:, 1])])
    return points[np.append(True, np.any(np.diff(points, axis=0) != 0, axis=1))]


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
