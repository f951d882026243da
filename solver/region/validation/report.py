"""The short HTML report of a validation or a calibration. It is one file, with its picture inside."""

from __future__ import annotations

import base64
import io
import os
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ...account import account_lines
from ...atomic import atomic_path
from .calibration import Calibration
from .scores import Validation

_STYLE = """body{font:15px/1.45 sans-serif;color:#222;background:#fff;max-width:56em;margin:2em auto;padding:0 1em}
table{border-collapse:collapse;margin:.8em 0}th,td{padding:.25em 1.4em .25em 0;border-bottom:1px solid #ddd;
text-align:left;vertical-align:top}td{overflow-wrap:anywhere}td:first-child{white-space:nowrap}img{max-width:100%}
h2{font-size:1.15em;margin-top:1.6em}"""


def write_report(path: str | os.PathLike[str], result: Validation | Calibration) -> None:
    """Write the scores beside those of slope alone, both curves, the warnings and the inputs."""
    validation = result.validation if isinstance(result, Calibration) else result
    title = "Calibration" if isinstance(result, Calibration) else "Validation"
    parts = [f"<h1>{title} against mapped landslides</h1>", f"<p><b>{escape(summary(result))}</b></p>"]
    parts.append(f"<p>{escape(result.loading)}</p>")
    if isinstance(result, Calibration):
        parts += _fit(result)
    parts += _scores(validation)
    if result.warnings:
        parts += _list("Warnings", result.warnings)
    parts += _list("What was read", account_lines(result.accounts))
    inputs = [(key.replace("HEADSCARP_", "").replace("_", " ").lower(), text) for key, text in validation.made.items()]
    parts += [
        "<h2>Inputs</h2>",
        _table(("Headscarp", ""), [row for row in inputs if row[1] not in ("{}", result.loading)]),
    ]
    head = f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
    with atomic_path(path) as draft:
        draft.write_text("\n".join([head, f"<style>{_STYLE}</style></head><body>", *parts, "</body></html>"]), "utf-8")


def summary(result: Validation | Calibration) -> str:
    """The result in one sentence."""
    if isinstance(result, Calibration):
        return (
            f"On ground held out of the fit, the calibrated map has a ROC area of {result.roc_area:.3f}, "
            f"and slope alone {result.slope_roc_area:.3f}."
        )
    return f"The map has a ROC area of {result.skill.roc_area:.3f}, and slope alone {result.slope_skill.roc_area:.3f}."


def _fit(fit: Calibration) -> list[str]:
    def span(limits: tuple[float, float]) -> str:
        return f"{limits[0]:g} to {limits[1]:g}"

    rows = [
        (name, span(fit.ranges[name]), f"{value:g}", span(fit.fold_values[name])) for name, value in fit.values.items()
    ]
    return [
        f"<p>The study area was divided into {fit.folds} districts, several times over. Each was scored with the "
        "values that fit the other districts best. An input whose value differs widely between these fits is not "
        "settled by the inventory.</p>",
        _table(("Input", "Range given", "Fitted to all slides", "In the districts' fits"), rows),
        "<h2>The fitted map, on the slides that it was fitted to</h2>",
    ]


def _scores(validation: Validation) -> list[str]:
    skills = validation.skill, validation.slope_skill
    rows = [
        ("Area under the ROC curve", *(f"{skill.roc_area:.3f}" for skill in skills)),
        ("Area under the success-rate curve", *(f"{skill.success_area:.3f}" for skill in skills)),
        *(
            (f"Slide cells in the worst {share:.0%} of the area", *(f"{skill.caught(share):.0%}" for skill in skills))
            for share in (0.1, 0.3)
        ),
    ]
    if validation.failing:
        rows.append(("Slide cells with an FS below 1", f"{validation.failing[0]:.0%}", ""))
        rows.append(("Other cells with an FS below 1", f"{validation.failing[1]:.0%}", ""))
    return [
        _table(("", validation.name, "Slope alone"), rows),
        f'<img alt="The ROC curve and the success-rate curve" src="data:image/png;base64,{_curves(validation)}">',
        f"<p>{skills[0].slide_cells:,} cells with a landslide are set against {skills[0].other_cells:,} without. "
        "The ROC area is the chance that the map rates the first kind as worse than the second: 0.5 is guessing, "
        "and 1 is perfect.</p>",
    ]


def _curves(validation: Validation) -> str:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from ...output.own_style import own_style

    picture = io.BytesIO()
    with own_style:
        figure = Figure(figsize=(8.4, 4), dpi=100, constrained_layout=True)
        _draw_curves(figure, validation)
        FigureCanvasAgg(figure).print_png(picture)
    return base64.b64encode(picture.getvalue()).decode("ascii")


def _draw_curves(figure: Any, validation: Validation) -> None:
    roc, success = figure.subplots(1, 2)
    for skill, label, colour in (
        (validation.skill, "Map", "#d73027"),
        (validation.slope_skill, "Slope alone", "#4575b4"),
    ):
        roc.plot(skill.false_alarms, skill.hits, color=colour, label=f"{label}: {skill.roc_area:.3f}")
        success.plot(skill.flagged, skill.hits, color=colour, label=f"{label}: {skill.success_area:.3f}")
    for axes, title, across in ((roc, "ROC curve", "other cells"), (success, "Success-rate curve", "whole area")):
        axes.plot([0, 1], [0, 1], ":", color="#808080", label="Guessing")
        axes.set(title=title, xlabel=f"Share of the {across} flagged", ylabel="Share of the slide cells flagged")
        axes.set(xlim=(0, 1), ylim=(0, 1))
        axes.legend(loc="lower right", frameon=False)


def _list(heading: str, lines: Iterable[str]) -> list[str]:
    return [f"<h2>{heading}</h2><ul>", *(f"<li>{escape(line)}</li>" for line in lines), "</ul>"]


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return "\n".join(["<table>", row(headers, "th"), *(row(cells, "td") for cells in rows), "</table>"])
