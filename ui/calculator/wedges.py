"""Wedges: one plane through the toe, and a block between an active and a passive wedge."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ...solver.section import hand
from ..compat import tr
from .problem import Answer, Entry, Problem, arguments, figure, fs_headline, slope_entries, soil_entries
from .sketch import slope_sketch


def plane_wedge() -> Problem:
    plane = Entry("plane", tr("Plane θ"), "angle", None, tr("The dip of the plane through the toe."), tr("critical"))
    definition = tr("FS = (c·L + W·cosθ·tanφ) / (W·sinθ), dry, under a level crest.")
    entries = (*slope_entries(8, 60), *soil_entries(19, 15, 28), plane)
    return Problem(tr("Plane through the toe (Culmann)"), definition, entries, _solve_plane)


def _solve_plane(values: Mapping[str, Any], units: str) -> Answer:
    wedge = hand.culmann_wedge(**arguments(values))
    toe, crest, top = wedge.corners
    height, length = crest[1], math.hypot(*top)
    sketch = slope_sketch(crest, values["face"], -0.5 * height, top[0] + 0.5 * height, -0.2 * height, 0.2)
    sketch.area("slide", *wedge.corners)
    sketch.line("slip", toe, top)
    sketch.angle("θ", toe, wedge.plane, 0.5 * min(length, 2 * height))
    sketch.label("L", (0.7 * top[0], 0.7 * height), (1, -1))
    middle = (crest[0] + top[0]) / 2
    sketch.force("W", (middle, 1.25 * height), (middle, height), (1, 0))
    details = (
        (tr("Plane θ"), figure(wedge.plane, "angle", units)),
        (tr("Length L"), figure(length, "length", units)),
        (tr("Weight W"), figure(wedge.weight, "force", units)),
    )
    return Answer(fs_headline(wedge.fs), details, sketch)


def three_part_wedge() -> Problem:
    weight, _, friction = soil_entries(18, 0, 32)
    entries = (
        *slope_entries(10, 30),
        weight,
        friction,
        Entry("clay_depth", tr("Clay at d"), "length", 14, tr("The depth of the clay's top below the crest.")),
        Entry("undrained_strength", tr("Clay's cu"), "stress", 20, tr("The undrained strength under the block.")),
    )
    definition = tr(
        "FS = (Pp + cu·L) / Pa, with Rankine's thrusts in dry sand. It is a ratio of forces, so a method of slices, "
        "which reduces strength, gives another figure."
    )
    return Problem(tr("Three-part wedge on soft clay"), definition, entries, _solve_three_parts)


def _solve_three_parts(values: Mapping[str, Any], units: str) -> Answer:
    wedge = hand.three_part_wedge(**arguments(values))
    start, (_, base), (crest, _), end = wedge.surface
    height = end[1]
    left, right, thick = start[0] - 0.5 * height, end[0] + 0.9 * height, 0.35 * height
    sketch = slope_sketch((crest, height), values["face"], left, right, base, 0.35)
    sketch.area("clay", (left, base), (right, base), (right, base - thick), (left, base - thick))
    sketch.area("slide", *wedge.surface, (crest, height), (0, 0))
    sketch.line("slip", *wedge.surface)
    sketch.line("guide", (0, 0), (0, base))
    sketch.line("guide", (crest, height), (crest, base))
    third = base + (height - base) / 3
    sketch.force("Pa", (crest + 0.6 * height, third), (crest, third), (1, 0))
    if base < 0:
        sketch.force("Pp", (-0.5 * height, 2 * base / 3), (0, 2 * base / 3), (-1, 0))
    sketch.label("cu·L", (crest / 2, base), (0, -1))
    sketch.measure("d", (right - 0.4 * height, height), (right - 0.4 * height, base))
    details = (
        (tr("Active Pa"), figure(wedge.active, "force", units)),
        (tr("Passive Pp"), figure(wedge.passive, "force", units)),
        (tr("Base cu·L"), figure(wedge.base_resistance, "force", units)),
    )
    return Answer(fs_headline(wedge.fs), details, sketch)
