"""Writes a solved section, or the table of all sections, for somebody else."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from pathlib import Path

from ..output.figure import save_figure
from ..output.location import locate
from ..output.report import write_report
from ..output.sources import source_rows
from ..output.wording import met_text, qualifiers
from ..progress import Progress, silent
from ..section.analysis import METHODS
from ..section.model.file import write_section
from ..tables.writer import write_table
from .cutter import Cutter
from .model import Record, Records, Study
from .questions import on_slide
from .solving import Solution

MODEL_NAME = "the project's ground model"
_OUT_OF_DATE = Record(None, "not solved, or out of date", "", "")


def export_report(
    path: Path, solution: Solution, cutter: Cutter, exaggeration: float, strip: bool, progress: Progress = silent
) -> None:
    """The PDF report, with the critical slide solved by the other methods too."""
    result, location = replace(solution.result, trials=()), None
    sources = [("Ground", "a surveyed profile"), ("Ground model", MODEL_NAME)]
    if solution.cut.trace is not None:
        location, sources = locate(cutter.dem(), solution.cut.trace), list(source_rows(cutter.ground(), MODEL_NAME))
    sources += [("Edit", edit.describe()) for edit in solution.case.edits]
    progress(0.3)
    slide = result.critical
    others = [on_slide(solution, slide, method) for method in METHODS if method != result.method] if slide else []
    progress(0.5)
    write_report(
        path,
        solution.section,
        result,
        others=others,
        location=location,
        sources=sources,
        accounts=solution.case.accounts,
        logs=solution.cut.logs,
        exaggeration=exaggeration,
        strip=strip,
    )


def export_picture(path: Path, solution: Solution, unit: str, exaggeration: float, trials: bool, strip: bool) -> None:
    """The section as PNG or SVG."""
    result = solution.result if trials else replace(solution.result, trials=())
    save_figure(
        path, solution.section, result, logs=solution.cut.logs, unit=unit, exaggeration=exaggeration, strip=strip
    )


def export_section(path: Path, solution: Solution) -> None:
    """The section file. It cannot tell edits and remedies from the site, so its name does."""
    section, basis = solution.section, solution.result.basis
    remedies = [f"proposed with remedies: {'; '.join(basis.remedies)}"] if basis.remedies else []
    write_section(replace(section, name=", ".join([section.name, *basis.edits, *remedies])), path)


def export_table(path: Path, study: Study, records: Records, fresh: Container[tuple[str, str]]) -> None:
    """A row for each section under each scenario. One that is out of date has no FS."""
    rows = []
    for key, (plan, scenario) in study.cases().items():
        record = records[key] if key in fresh else _OUT_OF_DATE
        answer = [record.fs, record.method, record.status, " ".join(record.warnings)]
        terms = [
            "; ".join([*qualifiers(record.basis), *record.basis.edit_details, *record.basis.remedies]),
            record.basis.existing_fs,
        ]
        verdicts = [met_text(record.met), met_text(study.verdict(plan.key, records, fresh))]
        rows.append([plan.name, scenario.name if scenario else "", *answer, *terms, *verdicts])
    header = ["section", "scenario", "fs", "method", "status", "warnings", "basis", "fs_before", "met", "all_met"]
    write_table(path, header, rows)
