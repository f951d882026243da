"""Writes a solved section, or the table of all sections, for somebody else."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from pathlib import Path

from ..output.figure import save_figure
from ..output.location import locate
from ..output.report import write_report
from ..output.sources import source_rows
from ..output.wording import fs_text
from ..progress import Progress, silent
from ..section.analysis import METHODS
from ..tables.writer import write_table
from .cutter import Cutter
from .model import Records, Study
from .questions import on_slide
from .solving import Solution

MODEL_NAME = "the project's ground model"


def export_report(
    path: Path, solution: Solution, cutter: Cutter, exaggeration: float = 1.0, progress: Progress = silent
) -> None:
    """The PDF report, with the critical slide solved by the other methods too."""
    result, location = replace(solution.result, trials=()), None
    sources = [("Ground", "a surveyed profile"), ("Ground model", MODEL_NAME)]
    if solution.cut.trace is not None:
        location, sources = locate(cutter.dem(), solution.cut.trace), list(source_rows(cutter.ground(), MODEL_NAME))
    sources += [("Edit", edit.describe()) for edit in solution.plan.edits]
    if solution.untreated is not None:
        sources.append(("Without remedies", f"FS {fs_text(solution.untreated.fs)}"))
    progress(0.3)
    slide = result.critical
    others = [on_slide(solution, slide, method) for method in METHODS if method != result.method] if slide else []
    progress(0.5)
    others = [other for other in others if other.fs is not None]
    write_report(
        path,
        solution.section,
        result,
        others=others,
        location=location,
        sources=sources,
        logs=solution.cut.logs,
        exaggeration=exaggeration,
    )


def export_picture(path: Path, solution: Solution, unit: str, exaggeration: float, trials: bool) -> None:
    """The section as PNG or SVG."""
    result = solution.result if trials else replace(solution.result, trials=())
    save_figure(path, solution.section, result, logs=solution.cut.logs, unit=unit, exaggeration=exaggeration)


def export_table(path: Path, study: Study, records: Records, fresh: Container[tuple[str, str]]) -> None:
    """A row for each section under each scenario. One that is out of date has no FS."""
    rows = []
    for key, (plan, scenario) in study.cases().items():
        record = records[key] if key in fresh else None
        answer: list[float | str | None] = [None, "", "not solved, or out of date", ""]
        if record is not None:
            answer = [record.fs, record.method, record.status, " ".join(record.warnings)]
        rows.append([plan.name, scenario.name if scenario else "", *answer])
    write_table(path, ["section", "scenario", "fs", "method", "status", "warnings"], rows)
