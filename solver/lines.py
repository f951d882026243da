"""The main job: cut a section along each line of a layer, and find its critical slide."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from threading import Event
from typing import Any

from .account import QuestionError
from .errors import CancelledError, InputError
from .gis.interface import Gis
from .gis.source import LAYER_NAME
from .gis.vectors import Feature, VectorLayer
from .ground.columns.sampling import Ground
from .ground.cutting.cut import Cut, cut_section
from .jobs.runner import run_jobs
from .laws.features import counted_text
from .options import SectionOptions
from .progress import Progress, silent
from .section.analysis import analyse
from .section.model.description import Section
from .section.slides.result import Result
from .tables.names import listing
from .terrain.trace import Trace

SECTIONS, SLIDES, SURFACES = "sections", "slides", "slip_surfaces"
"""The layers of a file of results."""

_NO_CRS = "The lines have no CRS, so they are taken to be in the DEM's."


@dataclass(frozen=True, eq=False)
class LineResult:
    """What became of one line. Without an answer, `fs` is None and `status` says why."""

    name: str
    status: str
    trace: Trace | None = None
    section: Section | None = None
    result: Result | None = None
    warnings: tuple[str, ...] = ()

    @property
    def fs(self) -> float | None:
        """The least factor of safety."""
        return None if self.result is None else self.result.fs


def read_lines(gis: Gis, source: str | os.PathLike[str]) -> VectorLayer:
    """The lines of a file or a layer. Of a file's several layers, it is the only one that holds lines."""
    try:
        return gis.read_layer(source, "LineString", role="lines")
    except QuestionError as question:
        # In a file of results, the others are the slides along the lines.
        if set(question.candidates) - {SLIDES, SURFACES} != {SECTIONS}:
            raise
        return gis.read_layer(f"{os.fspath(source)}{LAYER_NAME}{SECTIONS}")


def analyse_lines(
    ground: Ground, lines: VectorLayer, options: SectionOptions | None = None, progress: Progress = silent
) -> tuple[LineResult, ...]:
    """A result for each feature, in order. A line that cannot be analysed gets a status, and the others still run.

    Warnings about the DEM and the model as a whole are in `ground.warnings`.
    """
    check_lines(lines)
    options = options or SectionOptions()
    of_layer = lines.warnings + ((_NO_CRS,) if ground.dem.crs and not lines.crs else ())
    stopped = Event()

    def stop_if_asked(_fraction: float) -> None:
        if stopped.is_set():
            raise CancelledError

    def report(fraction: float) -> None:
        try:
            progress(fraction)
        except BaseException:
            stopped.set()
            raise

    def solve(feature: Feature) -> LineResult:
        name = line_name(feature)
        cut = cut_section(ground, feature.geometry, lines.crs, name=name, min_depth=options.min_depth)
        return _solve_cut(name, replace(cut, warnings=(*of_layer, *cut.warnings)), options, stop_if_asked)

    with closing(run_jobs(solve, lines.features, progress=report)) as jobs:
        results = tuple(result for _, result in jobs)
    sections = [line for line in results if line.section is not None]
    if sections and all(line.result is None for line in sections):
        # What refuses every section is a fault of the model or the options, and not of one line.
        raise InputError(f"Line {sections[0].name}: {sections[0].status}")
    return results


def line_warnings(lines: Sequence[LineResult]) -> list[str]:
    """Each warning once, with the lines that it is about."""
    return _by_line(lines, lambda line: line.warnings)


def line_counts(lines: Sequence[LineResult]) -> list[str]:
    """What counted in the critical slides, once for all the lines that are alike in that."""

    def counts(line: LineResult) -> list[str]:
        return [counted_text(line.result.counted, line.result.uncounted)] if line.result and line.result.slides else []

    return _by_line(lines, counts)


def _by_line(lines: Sequence[LineResult], said_of: Callable[[LineResult], Iterable[str]]) -> list[str]:
    names: dict[str, list[str]] = {}
    for line in lines:
        for text in said_of(line):
            names.setdefault(text, []).append(line.name)
    return [
        f"{'Every line' if len(own) == len(lines) > 1 else 'Line ' + listing(own)}: {text}"
        for text, own in names.items()
    ]


def check_lines(lines: VectorLayer) -> None:
    """Refuse a layer that holds no lines."""
    if lines.geometry_type == "None":
        raise InputError(f"{lines.name} is a table with no shapes, but sections need lines.")
    if not lines.features:
        raise InputError(f"{lines.name} holds no lines. Draw one down each slope.")
    shapes: list[Any] = [feature.geometry for feature in lines.features if feature.geometry is not None]
    kinds = {shape.geom_type for shape in shapes if not shape.is_empty}
    if kinds and not any("Line" in kind or "Collection" in kind for kind in kinds):
        raise InputError(f"{lines.name} holds {min(kinds)} features, but sections need lines.")


def line_name(feature: Feature) -> str:
    """Its field `name`, or else its id."""
    names = [value for field, value in feature.attributes.items() if field.casefold() == "name"]
    return str(names[0] if names and names[0] not in (None, "") else feature.id)


def _solve_cut(name: str, cut: Cut, options: SectionOptions, progress: Progress) -> LineResult:
    line = LineResult(name, cut.status, cut.trace, warnings=cut.warnings)
    if cut.section is None:
        return line
    section = options.apply(cut.section)
    try:
        result = analyse(section, options.method, slices=options.slices, progress=progress)
    except InputError as error:
        return replace(line, section=section, status=str(error))
    warnings = tuple(dict.fromkeys((*cut.warnings, *result.warnings)))
    return replace(line, section=section, status=result.status, result=result, warnings=warnings)
