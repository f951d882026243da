"""The results of some lines, as every door states them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..ground.columns.sampling import Ground
from ..lines import LineResult, line_counts, line_warnings
from ..options import SectionOptions
from ..output.loading import model_loading
from ..output.summary import result_summary
from ..output.wording import headline, qualifiers, slide_cells, slide_header, verdict
from ..section.analysis import METHOD_LABELS
from ..section.slides.result import OK, Result
from .declaration import Outcome
from .inputs import Translate


def line_outcome(lines: Sequence[LineResult], ground: Ground, options: SectionOptions, tr: Translate = str) -> Outcome:
    """The worst line in words, and all of them as sentences, rows and records."""
    about = tr("Line {name}: {text}")
    solved = [
        (line.fs, about.format(name=line.name, text=headline(line.result)))
        for line in lines
        if line.result is not None and line.fs is not None
    ]
    text = tr("Lines with an FS: {solved:,} of {count:,}.").format(solved=len(solved), count=len(lines))
    if solved:
        text += " " + tr("The least is that of {}.").format(min(solved)[1])
    unsolved = [about.format(name=line.name, text=line.status) for line in lines if line.fs is None]
    return Outcome(
        text,
        model_loading(ground, options),
        {"sections": [_record(line, ground) for line in lines], "z_unit": ground.dem.z_unit},
        line_counts(lines),
        (*ground.warnings, *unsolved, *line_warnings(lines)),
        ground.accounts,
        details=[sentence for _, sentence in solved],
        table=[["Line", *slide_header("SI"), "Method", ""], *map(_row, lines)],
    )


def _record(line: LineResult, ground: Ground) -> dict[str, Any]:
    return {
        "name": line.name,
        **result_summary(line.result or Result(line.status, "")),
        "method": line.result and line.result.method,
        "length": 0.0 if line.trace is None else float(line.trace.length),
        "warnings": list(dict.fromkeys((*line.warnings, *ground.warnings))),
    }


def _row(line: LineResult) -> list[str]:
    result = line.result
    if result is None or result.critical is None:
        return [line.name, "–", line.status, "", "", "", "", ""]
    remarks = (*qualifiers(result.basis), verdict(result) if line.status == OK else line.status)
    return [line.name, *slide_cells(result.critical), METHOD_LABELS[result.method], "; ".join(filter(None, remarks))]
