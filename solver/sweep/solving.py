"""Solving the sweep's sections. This is the job that threads and cluster workers run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..gis.source import absolute
from ..ground.cells.stability import FS_CAP
from ..ground.columns.sampling import Ground
from ..ground.cutting.cut import Cut, cut_section
from ..output.provenance import ground_sources
from ..output.wording import slide_features
from ..section.analysis import analyse
from ..section.model.description import Polyline, Section
from ..section.slides.basis import Basis
from ..section.slides.result import Result, Slide
from .settings import SweepSettings
from .swath import FallLine

# A search is thousands of small array operations, so more threads only contend for the interpreter and run slower.
SOLVING_THREADS = 1
MOST_SLIDES = 3
FAILED = "failed"


@dataclass(frozen=True, eq=False)
class FoundSlide:
    """A critical slide of one section. `surface` is its [station, z] points."""

    fs: float
    method: str
    kind: str
    depth: float
    surface: Floats
    warnings: tuple[str, ...]
    hour: float | None
    counted: tuple[str, ...]
    uncounted: tuple[str, ...]


@dataclass(frozen=True)
class Review:
    """A closer look at a slide: Spencer's FS on its surface, if there is one, and its warnings with its line's."""

    by_spencer: float | None
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Answer:
    """What one section gave. The rows of `envelope` are the station, the least FS under it and that surface's depth."""

    status: str
    fs: float | None = None
    method: str = ""
    min_depth: float | None = None
    basis: Basis = field(default_factory=Basis)
    envelope: Floats = field(default_factory=lambda: np.empty((3, 0)))
    slides: tuple[FoundSlide, ...] = ()


@dataclass(frozen=True, eq=False)
class SweepJob:
    """Solves a batch of numbered lines, and gives their answers with the ground's warnings."""

    ground: Ground
    settings: SweepSettings

    def __call__(self, batch: Sequence[tuple[int, FallLine]]) -> tuple[list[Answer], tuple[str, ...]]:
        return [self._answer(line) for _, line in batch], self.ground.warnings

    def sources(self) -> list[str]:
        """What a worker opens."""
        return [absolute(source) for source in ground_sources(self.ground)]

    def review(self, found: tuple[FallLine, FoundSlide]) -> Review:
        """Cut a slide's section again, and judge the line's course as that of a drawn one is judged."""
        line, slide = found
        cut = self._cut(line, advise=True)
        fs = None if cut.section is None else _by_spencer(cut.section, slide)
        return Review(fs, tuple(dict.fromkeys((*cut.warnings, *slide.warnings))))

    def _cut(self, line: FallLine, advise: bool = False) -> Cut:
        kind = "circular" if self.settings.method in ("ordinary", "bishop") else "both"
        return cut_section(self.ground, line.vertices, kind=kind, min_depth=self.settings.min_depth, advise=advise)

    def _answer(self, line: FallLine) -> Answer:
        # Bad input found while cutting is the whole run's fault, and ends it. What goes wrong later is one section's.
        cut = self._cut(line)
        if cut.section is None:
            return Answer(cut.status)
        try:
            result = analyse(cut.section, self.settings.method, effort="sweep")
        except Exception as error:
            return Answer(f"{FAILED}: {error or type(error).__name__}")
        envelope = np.array([result.envelope.x, result.envelope.fs, result.envelope.depth], np.float32)
        slides, min_depth = _slides(line, cut, result), cut.section.search.min_depth
        return Answer(result.status, result.fs, result.method, min_depth, result.basis, envelope, slides)


def _by_spencer(section: Section, slide: FoundSlide) -> float | None:
    if slide.method == "spencer":
        return slide.fs
    try:
        return analyse(replace(section, surface=Polyline(slide.surface)), "spencer", effort="quick").fs
    except InputError:
        return None


def _slides(line: FallLine, cut: Cut, result: Result) -> tuple[FoundSlide, ...]:
    """The critical slide, and the next worst of those on the line's own slope."""

    def own(slide: Slide) -> bool:
        return slide is result.critical or (slide.start < line.toe and slide.end > line.crest)

    kept = [slide for slide in result.slides if slide.fs < FS_CAP and own(slide)][:MOST_SLIDES]
    return tuple(
        FoundSlide(
            slide.fs,
            slide.method,
            slide.kind,
            slide.depth,
            slide.surface,
            cut.warnings + (result.warnings if slide is result.critical else slide.warnings),
            slide.hour,
            *slide_features(result, slide),
        )
        for slide in kept
    )
