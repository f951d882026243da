"""Circles: the critical one of a simple slope, and one that is given by its moments."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...solver.errors import InputError
from ...solver.section import hand
from ...solver.section.reverse import solve_for
from ..compat import tr
from .problem import Answer, Entry, Problem, arguments, figure, fs_headline, slope_entries, soil_entries
from .sketch import Sketch, slope_sketch


def simple_slope() -> Problem:
    entries = (
        *slope_entries(10, 35),
        *soil_entries(18, 40, 0),
        Entry("depth_factor", tr("Hard base D"), "ratio", 1.5, tr("Its depth below the crest, over H."), tr("none")),
        Entry("gradient", tr("Rise of cu"), "gradient", 0, tr("For each unit of depth below the crest, where φ is 0.")),
    )
    definition = tr("The stability number is m = c / (FS·γ·H). It comes from a search by Bishop's method, not a chart.")
    return Problem(tr("Simple slope (Taylor, Koppula)"), definition, entries, _solve_slope, ("cohesion",))


def _solve_slope(values: Mapping[str, Any], units: str) -> Answer:
    given, inverse = arguments(values), values["find"] == "cohesion"
    found = _with_cohesion_for(given, values["target"], units) if inverse else hand.simple_slope(**given, units=units)
    slide, height = found.result.slides[0], values["height"]
    cohesion = found.stability_number * found.fs * values["unit_weight"] * height
    details = [(tr("Number m"), figure(found.stability_number, "ratio", units)), (tr("Kind"), found.kind)]
    if found.exit_distance > 0.005:
        details.append((tr("Past the toe"), f"{figure(round(found.exit_distance, 2), 'ratio', units)}·H"))
    headline = f"c = {figure(cohesion, 'stress', units)}" if inverse else fs_headline(found.fs)
    warnings = found.result.warnings
    return Answer(headline, tuple(details), _slope_sketch(found, slide.surface, values), warnings)


def _with_cohesion_for(given: dict[str, Any], target: float, units: str) -> hand.SimpleSlope:
    start = hand.simple_slope(**{**given, "cohesion": given["unit_weight"] * given["height"] / 10}, units=units)
    answer = solve_for(
        start.section, "cohesion" if given["friction_angle"] else "undrained_strength", target, "soil", "bishop"
    )
    if answer.value is None:
        raise InputError(tr("No cohesion gives that FS: {}.").format(answer.status))
    return hand.simple_slope(**{**given, "cohesion": answer.value}, units=units)


def _slope_sketch(found: hand.SimpleSlope, surface: np.ndarray, values: Mapping[str, Any]) -> Sketch:
    ground, factor = found.section.ground, values["depth_factor"]
    crest, height = ground[2]
    left, right = min(surface[0, 0], 0) - 0.5 * height, max(surface[-1, 0], crest) + height
    base = min(surface[:, 1].min(), 0) - 0.2 * height if factor is None else height * (1 - factor)
    sketch = slope_sketch((crest, height), values["face"], left, right, min(base, 0), 0.4)
    if factor is not None:
        floor = min(base, 0) - 0.2 * height
        outline = [(left, 0), (0, 0), (crest * base / height, base)] if base > 0 else [(left, base)]
        sketch.area("rock", *outline, (right, base), (right, floor), (left, floor))
        sketch.measure("D·H", (right, height), (right, base), (-1, -1))
    covered = ground[
        (ground[:, 0] >= surface[0, 0]) & (ground[:, 0] < surface[-1, 0]) & (ground[:, 1] >= surface[0, 1])
    ]
    sketch.area("slide", *surface, *covered[::-1])
    sketch.line("slip", *surface)
    return sketch


def circle_by_moments() -> Problem:
    entries = (
        Entry("undrained_strength", tr("Strength cu"), "stress", 30, tr("The undrained strength along the arc.")),
        Entry("radius", tr("Radius R"), "length", 12, tr("Of the slip circle.")),
        Entry("arc", tr("Arc θ"), "arc", 85, tr("The angle of the arc that shears. A tension crack ends it.")),
        Entry("weight", tr("Weight W"), "force", 900, tr("Of the sliding mass.")),
        Entry("arm", tr("Arm d"), "length", 5, tr("The horizontal distance from the centre to the weight.")),
        Entry("driving", tr("Also driving"), "moment", 0, tr("Moments of surcharges and of water in a crack.")),
        Entry("relieving", tr("Relieving"), "moment", 0, tr("Moments of water on the face, and of soil dug away.")),
    )
    definition = tr("FS = cu·R·L / M, where L is the arc's length and M the net disturbing moment about the centre.")
    return Problem(tr("Undrained circle by moments"), definition, entries, _solve_circle)


def _solve_circle(values: Mapping[str, Any], units: str) -> Answer:
    moment = values["weight"] * values["arm"] + values["driving"] - values["relieving"]
    fs = hand.undrained_circle(values["undrained_strength"], values["radius"], values["arc"], moment)
    details = (
        (tr("Arc L"), figure(values["radius"] * math.radians(values["arc"]), "length", units)),
        (tr("Resisting"), figure(fs * moment, "moment", units)),
        (tr("Disturbing M"), figure(moment, "moment", units)),
    )
    return Answer(fs_headline(fs), details, _circle_sketch(values["arc"]))


def _circle_sketch(arc: float) -> Sketch:
    """A circle of radius 1 about (0, 0). The entries do not fix the ground, so that is only a likely one."""
    turns = np.radians(min(25, 90 - arc / 2.2) + np.linspace(-arc / 2, arc / 2, 40))
    surface = np.column_stack((np.sin(turns), -np.cos(turns)))
    toe, head = surface[0], surface[-1]
    crest = (toe[0] + 0.6 * (head[0] - toe[0]), head[1])
    ground = ((toe[0] - 0.3, toe[1]), toe, crest, (head[0] + 0.3, head[1]))
    arm = (toe[0] + 2 * head[0]) / 3
    sketch = Sketch()
    sketch.area("soil", *ground, (head[0] + 0.3, -1.1), (toe[0] - 0.3, -1.1))
    sketch.area("slide", *surface, crest)
    sketch.line("ground", *ground)
    sketch.line("slip", *surface)
    sketch.line("guide", toe, (0, 0), head)
    sketch.line("guide", *(0.15 * surface))
    sketch.line("guide", (arm, 0), (arm, head[1]))
    sketch.label("θ", 0.15 * surface[20], (0, -1))
    sketch.label("R", toe / 2, (-1, 0))
    sketch.measure("d", (0, 0), (arm, 0), (0, 1))
    sketch.force("W", (arm, head[1] - 0.1), (arm, head[1] - 0.3), (1, 0))
    return sketch
