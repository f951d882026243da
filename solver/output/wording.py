"""How figures, reports and tables put a result into words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..laws.features import in_order
from ..section.slides.basis import UNSOLVED, Basis, Doubt, ScenarioFs
from ..section.slides.result import Result, Slide
from ..tables.amounts import convert


@dataclass(frozen=True)
class UnitNames:
    """What a section's quantities are measured in. Forces are per unit of width."""

    length: str
    stress: str
    unit_weight: str
    force: str


UNIT_NAMES = {"SI": UnitNames("m", "kPa", "kN/m³", "kN/m"), "US": UnitNames("ft", "psf", "pcf", "lb/ft")}

LIMIT_NAMES = {
    "entry": "head",
    "exit": "toe",
    "max_depth": "greatest depth",
    "min_depth": "least depth",
    "circular": "circles only",
    "noncircular": "non-circular only",
    "translational": "translational only",
}

_DOUBTS = {
    "crack": ("a tension crack would give FS {}", "{} if cracked"),
    "slab": ("a slab under the least depth has FS {}", "{} in a thin slab"),
    "seepage": ("seepage from the lake could give FS {}", "{} with seepage"),
    "unsolved": ("a slide that this method cannot solve has FS {}", "{} by another method"),
}


def length_scale(units: str, unit: str | None) -> tuple[str, float]:
    """The unit of length on display, by default the section's own, and how many of it make one of the section's."""
    own = UNIT_NAMES[units].length
    return unit or own, convert(1.0, own, unit or own)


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


def hour_text(hour: float) -> str:
    """A time from the start of a storm."""
    return f"{round(hour, 2 if hour < 1 else 1):g} h"


def storm_mark(basis: Basis) -> str:
    """The storm and the hour of the FS at their shortest, if there is a storm."""
    if basis.storm is None:
        return ""
    return "storm" if basis.storm.hour is None else f"storm at {hour_text(basis.storm.hour)}"


def _storm(basis: Basis) -> str:
    if (storm := basis.storm) is None:
        return ""
    moment = "" if storm.hour is None else f", worst at {hour_text(storm.hour)}"
    return f"storm of {storm.rain:.5g} mm in {storm.duration:.5g} h{moment}"


def _doubts(basis: Basis, brief: bool = False) -> list[str]:
    """The FS's own doubt, and the worst that withholds a scenario's verdict."""

    def words(doubt: Doubt, where: str) -> str:
        short = ", less than is required" if doubt.fails and not brief else ""
        return _DOUBTS[doubt.cause][brief].format(fs_text(doubt.fs, 2)) + where + short

    failing = [(own.doubt, f" in scenario {own.name}") for own in basis.scenarios if own.doubt and own.doubt.fails]
    cases = [(basis.doubt, ""), *sorted(failing, key=lambda case: case[0].fs)[:1]]
    return [words(doubt, where) for doubt, where in cases if doubt]


def qualifiers(basis: Basis) -> list[str]:
    """What must be said with an FS, in a few words each."""
    limits = ", ".join(LIMIT_NAMES[name] for name in basis.limits)
    existing = "" if basis.existing_fs is None else f", existing FS {fs_text(basis.existing_fs, 2)}"
    worst = _worst(basis)
    waiting = [scenario.name for scenario in basis.scenarios if scenario.status == UNSOLVED]
    failed = [scenario.name for scenario in basis.scenarios if scenario.fs is None and scenario.name not in waiting]
    phrases = (
        basis.trial and "trial surface",
        limits and f"search limits: {limits}",
        *basis.edits,
        basis.remedies and f"proposed with remedies{existing}",
        basis.kh and f"earthquake kh {basis.kh:.3g}",
        basis.drawdown and "rapid drawdown",
        _storm(basis),
        basis.scenario and f"scenario {basis.scenario}{bracketed(basis.scenario_settings)}",
        worst and f"worst scenario {worst.name}, FS {fs_text(worst.fs, 2)}{bracketed(worst.settings)}",
        failed and f"no FS in scenario {', '.join(failed)}",
        waiting and f"scenario {', '.join(waiting)} {UNSOLVED}",
        *_doubts(basis),
    )
    return [str(phrase) for phrase in phrases if phrase]


def bracketed(words: str) -> str:
    """Words to follow others, if there are any."""
    return words and f" ({words})"


def _worst(basis: Basis) -> ScenarioFs | None:
    return min((own for own in basis.scenarios if own.fs is not None), key=lambda own: own.fs or 0, default=None)


def _marks(basis: Basis, remedies: str) -> list[str]:
    marks = (
        basis.trial and "trial",
        basis.limits and "within limits",
        f"{len(basis.edits)} changes by hand" if len(basis.edits) > 1 else "".join(basis.edits),
        basis.remedies and remedies,
        basis.kh and f"kh {basis.kh:.3g}",
        basis.drawdown and "drawdown",
        storm_mark(basis),
        *_doubts(basis, brief=True),
    )
    return [str(mark) for mark in marks if mark]


def marked_fs(fs: float | None, basis: Basis, critical: bool = True) -> str:
    """An FS with its qualifiers at their shortest, for a cell or a plot, which name any scenario themselves."""
    existing = f"{fs_text(basis.existing_fs, 2)} → " if critical and basis.existing_fs is not None else ""
    return f"{existing}{fs_text(fs, 2)}{bracketed(', '.join(_marks(basis, '' if existing else 'proposed')))}"


def brief_basis(basis: Basis) -> str:
    """The qualifiers at their shortest, with the worst scenario, for a label on the map."""
    existing = "" if basis.existing_fs is None else f"existing {fs_text(basis.existing_fs, 2)}"
    marks = _marks(basis, f"proposed{bracketed(existing)}")
    if worst := _worst(basis):
        marks.append(f"{worst.name} {fs_text(worst.fs, 2)}")
    if lacking := [own.name for own in basis.scenarios if own.fs is None]:
        marks.append(f"{lacking[0] if len(lacking) == 1 else f'{len(lacking)} scenarios'}: no FS")
    return ", ".join(marks)


def slide_warnings(result: Result, index: int) -> tuple[str, ...]:
    """A result's warnings, with those of one of its slides in place of the critical one's."""
    slides = result.slides
    if not 0 < index < len(slides):
        return result.warnings
    return (*(text for text in result.warnings if text not in slides[0].warnings), *slides[index].warnings)


def slide_features(result: Result, slide: Slide) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What counted in one of a result's slides, and what the section has that did not."""
    return slide.counted, in_order({*result.counted, *result.uncounted} - set(slide.counted))


def counted_fields(counted: Sequence[str], uncounted: Sequence[str]) -> dict[str, str]:
    """The same, for a layer."""
    return {"counted": ", ".join(counted), "uncounted": ", ".join(uncounted)}


def surface_name(basis: Basis) -> str:
    """What to call the surface that gives a result's FS."""
    if basis.trial:
        return "trial surface"
    return "worst surface within limits" if basis.confined else "critical slip surface"


def verdict(result: Result) -> str:
    """Whether the required FS is met, and on what terms, as a clause. It is empty where none is required."""
    basis, required = result.basis, f"required FS {result.required_fs or 0:g}"
    if result.required_fs is None or result.fs is None:
        return ""
    if result.met is None:
        return f"no verdict on {required}"
    if not result.met:
        failed = [scenario.name for scenario in basis.scenarios if scenario.met is False]
        where = f" in scenario {', '.join(failed)}" if result.fs >= result.required_fs else ""
        return f"{required} is NOT met{where}"
    terms = (
        basis.limits and "within the limits",
        basis.edits and "as edited",
        basis.remedies and "with remedies",
        basis.scenarios and "in every scenario",
    )
    return f"{required} is met {', '.join(str(term) for term in terms if term)}".rstrip()


def _method_label(result: Result) -> str:
    from ..section.analysis import METHOD_LABELS  # A map uses these words too, and need not load the search.

    return METHOD_LABELS.get(result.method, result.method)


def headline(result: Result) -> str:
    """The result in one sentence, with all that qualifies it."""
    method = _method_label(result)
    if result.critical is None:
        first = f"No FS by {method}: {result.status}"
    else:
        first = f"FS {fs_text(result.fs)} by {method}, {result.critical.kind}, {result.condition}"
    return "; ".join(filter(None, (first, *qualifiers(result.basis), verdict(result))))


def result_rows(results: Iterable[Result], units: str) -> list[list[str]]:
    """A header, and a row for the first slide of each result."""
    rows = [["Method", *slide_header(units), "Condition", "", ""]]
    for result in results:
        cells = slide_cells(result.critical) if result.critical else ["–", result.status, "", "", ""]
        basis, met = "; ".join(qualifiers(result.basis)), verdict(result) and (met_text(result.met) or "no verdict")
        rows.append([_method_label(result), *cells, result.condition, met, basis])
        if met:
            rows[0][-2] = f"FS ≥ {result.required_fs:g}"
        if basis:
            rows[0][-1] = "Basis"
    return [[cell for cell, name in zip(row, rows[0]) if name] for row in rows]


def met_text(met: bool | None) -> str:
    """A verdict in a word or two, or nothing where there is none."""
    return "" if met is None else "met" if met else "NOT met"


def slide_header(units: str) -> list[str]:
    """The names of `slide_cells`."""
    return ["FS", "Kind", *(f"{name} ({UNIT_NAMES[units].length})" for name in ("From", "To", "Depth"))]


def slide_cells(slide: Slide) -> list[str]:
    """A slide's figures, for a table."""
    return [fs_text(slide.fs), slide.kind, fixed(slide.start, 1), fixed(slide.end, 1), fixed(slide.depth, 2)]


def plain(text: str) -> str:
    """A user's text for matplotlib, which reads `$` as mathematics and drops labels that start with `_`."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
