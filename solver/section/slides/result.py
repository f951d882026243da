"""What the analysis of a section gives back, in the section's own units."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats
from ..model.description import Circle, Line, Section
from .basis import Basis

OK = "ok"
NO_DRIVE = "no driving force"


@dataclass(frozen=True, eq=False)
class SliceTable:
    """One row for each slice, in order of rising x. Forces are per unit of width across the section.

    Signs follow the slide, whichever way it faces: `base_angle` (degrees) is positive where the base descends towards
    the toe, and horizontal forces are positive towards the toe.
    """

    left: Floats
    right: Floats
    base_z: Floats
    top_z: Floats
    base_angle: Floats
    base_length: Floats
    weight: Floats
    surface_load: Floats
    """Vertical, from surcharges and standing water."""
    horizontal_load: Floats
    """From the earthquake, standing water and water in the crack."""
    pore_pressure: Floats
    cohesion: Floats
    friction_angle: Floats
    normal_force: Floats
    """Effective: N − u·l."""
    shear_force: Floats
    """Mobilised: (c·l + N'·tanφ) / FS."""
    m_alpha: Floats
    side_normal: Floats
    """The thrust on the slice's side that faces the toe; negative is tension, and NaN where the method has none."""
    side_shear: Floats
    material: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Slide:
    """One solved slip surface."""

    fs: float
    method: str
    kind: str
    """"toe circle", "slope circle", "base circle", "translational" or "non-circular"."""
    surface: Line
    """From the ground to the ground, with the tension crack where there is one."""
    direction: int
    """+1 if it slides towards rising x, and −1 otherwise."""
    depth: float
    """The greatest vertical depth."""
    slices: SliceTable
    circle: Circle | None = None
    interslice_ratio: float | None = None
    """Spencer's tanθ, Morgenstern and Price's λ, or the share of the sides' strength that Sarma's method uses."""
    correction: float | None = None
    """Janbu's f0, or the credit for a mass that bends. The slices balance at the FS without it."""
    warnings: tuple[str, ...] = ()
    tension_depth: float = 0.0
    """The depth of the side on which the slices pull hardest; 0 if they hardly pull."""
    counted: tuple[str, ...] = ()
    """The `FEATURES` that acted on its slices."""
    hour: float | None = None
    """In a storm, when it has this FS."""

    @property
    def start(self) -> float:
        """The least x."""
        return float(self.surface[0, 0])

    @property
    def end(self) -> float:
        """The greatest x."""
        return float(self.surface[-1, 0])


@dataclass(frozen=True, eq=False)
class Envelope:
    """The least FS of any trial surface under each `x`, and that surface's depth there. NaN where none passes."""

    x: Floats = field(default_factory=lambda: np.empty(0))
    fs: Floats = field(default_factory=lambda: np.empty(0))
    depth: Floats = field(default_factory=lambda: np.empty(0))

    def least_with(self, other: Envelope) -> Envelope:
        """The lesser of the two under each point of one section."""
        if not len(other.x) or not len(self.x):
            return self if len(self.x) else other
        lower = other.fs < np.nan_to_num(self.fs, nan=np.inf)
        return Envelope(self.x, np.where(lower, other.fs, self.fs), np.where(lower, other.depth, self.depth))


@dataclass(frozen=True, eq=False)
class Result:
    """The answer for one section and one method. Without an answer, `fs` is None and `status` says why."""

    status: str
    method: str
    """The method that gave the critical slide; never "auto"."""
    slides: tuple[Slide, ...] = ()
    """The distinct critical slides, the worst first."""
    warnings: tuple[str, ...] = ()
    """Those of the section, of the search and of the critical slide."""
    condition: str = "drained"
    """The condition that governs."""
    required_fs: float | None = None
    envelope: Envelope = field(default_factory=Envelope)
    trials: tuple[tuple[float, Line], ...] = ()
    """A sample of the surfaces that were tried, each with its FS, if one was asked for."""
    surfaces_tried: int = 0
    seconds: float = 0.0
    basis: Basis = field(default_factory=Basis)
    existing: Section | None = None
    """The section without its remedies, if it has any."""
    curve: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """In a storm, rows of the hour and the least FS that was found for it."""
    uncounted: tuple[str, ...] = ()
    """The `FEATURES` that the section has, but which did not act on the critical slide."""

    @property
    def counted(self) -> tuple[str, ...]:
        """The `FEATURES` that acted on the critical slide."""
        return self.slides[0].counted if self.slides else ()

    @property
    def hour(self) -> float | None:
        """In a storm, when the FS is least."""
        return self.slides[0].hour if self.slides else None

    @property
    def critical(self) -> Slide | None:
        """The slide with the least FS."""
        return self.slides[0] if self.slides else None

    @property
    def fs(self) -> float | None:
        """The least factor of safety."""
        return self.slides[0].fs if self.slides else None

    @property
    def met(self) -> bool | None:
        """Whether the FS reaches the required one; None if either is missing, or the `basis` allows no verdict."""
        return self.basis.verdict(self.fs, self.required_fs)
