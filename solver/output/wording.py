"""How figures, reports and tables put a result into words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ..section.analysis import METHOD_LABELS
from ..section.result import Result, Slide


@dataclass(frozen=True)
class UnitNames:
    """What a section's quantities are measured in. Forces are per unit of width."""

    length: str
    stress: str
    unit_weight: str
    force: str


UNIT_NAMES = {"SI": UnitNames("m", "kPa", "kN/m³", "kN/m"), "US": UnitNames("ft", "psf", "pcf", "lb/ft")}


def fs_text(fs: float | None, decimals: int = 3) -> str:
    """The FS as text. One that is under 1 is never rounded up to 1."""
    if fs is None:
        return "–"
    return f"{min(fs, 1 - 10.0**-decimals) if fs < 1 else fs:.{decimals}f}"


def fixed(value: float, decimals: int) -> str:
    """A figure for a table: a dash for NaN, and no minus sign on a zero."""
    return "–" if math.isnan(value) else f"{round(value, decimals) + 0.0:.{decimals}f}"


def finite(value: float | None) -> float | None:
    """A figure for JSON or a field, where NaN and infinity have no place."""
    return float(value) if value is not None and math.isfinite(value) else None


def verdict(result: Result) -> str:
    """`met_text` as a clause."""
    return met_text(result) and f"required FS {result.required_fs:g} is {met_text(result)}"


def headline(result: Result) -> str:
    """The result in one line."""
    method = METHOD_LABELS.get(result.method, result.method)
    if result.critical is None:
        return f"No FS by {method}: {result.status}"
    parts = (f"FS {fs_text(result.fs)} by {method}", result.critical.kind, result.condition, verdict(result))
    return ", ".join(filter(None, parts))


def result_rows(results: Iterable[Result], units: str) -> list[list[str]]:
    """A header, and a row for the critical slide of each result."""
    rows = [["Method", *slide_header(units), "Condition", ""]]
    for result in results:
        cells = slide_cells(result.critical) if result.critical else ["–", result.status, "", "", ""]
        rows.append([METHOD_LABELS[result.method], *cells, result.condition, met_text(result)])
        if result.met is not None:
            rows[0][-1] = f"FS ≥ {result.required_fs:g}"
    return rows


def met_text(result: Result) -> str:
    """Whether the required FS is met, or nothing where there is no requirement or no answer."""
    return "" if result.met is None else "met" if result.met else "NOT met"


def slide_header(units: str) -> list[str]:
    """The names of `slide_cells`."""
    return ["FS", "Kind", *(f"{name} ({UNIT_NAMES[units].length})" for name in ("From", "To", "Depth"))]


def slide_cells(slide: Slide) -> list[str]:
    """A slide's figures, for a table."""
    return [fs_text(slide.fs), slide.kind, fixed(slide.start, 1), fixed(slide.end, 1), fixed(slide.depth, 2)]


def plain(text: str) -> str:
    """A user's text for matplotlib, which reads `$` as mathematics and drops labels that start with `_`."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
