"""The infinite slope."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...solver.section.hand import InfiniteSlope
from ...solver.section.model.description import WATER_UNIT_WEIGHT
from ...solver.section.model.phases import unit_weights
from ..compat import tr
from .problem import Answer, Entry, Problem, arguments, figure, fs_headline, soil_entries, water_entry
from .sketch import Sketch

_SYMBOLS = {"friction_angle": ("φ", "angle"), "cohesion": ("c", "stress"), "depth": ("z", "length")}


def infinite_slope() -> Problem:
    entries = (
        Entry("slope", tr("Slope β"), "angle", 25, tr("The angle of the ground and of the slip plane.")),
        Entry("depth", tr("Depth z"), "length", 3, tr("The vertical depth of the slip plane.")),
        *soil_entries(18, 5, 32),
        Entry("saturation", tr("Wet share m"), "ratio", 0.5, tr("From 0 for dry to 1 for seepage at the surface.")),
        Entry("saturated_unit_weight", "γsat", "unit_weight", None, tr("The unit weight under water."), tr("as γ")),
        water_entry(),
        Entry("gravity", "Gs", "ratio", None, tr("With the void ratio, it gives γsat where that is empty."), "–"),
        Entry("voids", tr("Void ratio e"), "ratio", None, tr("With Gs, it gives γsat where that is empty."), "–"),
        Entry("kh", tr("Earthquake kh"), "ratio", 0, tr("The horizontal seismic coefficient, as a fraction of g.")),
    )
    definition = tr("FS = (c + (σ − u)·tanφ) / τ on a plane parallel to the ground, with seepage along it.")
    return Problem(tr("Infinite slope"), definition, entries, _solve, tuple(_SYMBOLS))


def _solve(values: Mapping[str, Any], units: str) -> Answer:
    unknown = values["find"]
    given = arguments(values)
    # What is left in the box of the unknown must not matter.
    given.update({unknown: 1.0} if unknown in _SYMBOLS else {})
    water = given["water_unit_weight"] = given["water_unit_weight"] or WATER_UNIT_WEIGHT[units]
    gravity, voids = given.pop("gravity"), given.pop("voids")
    weights: tuple[tuple[str, str], ...] = ()
    if gravity is not None and voids is not None and not given["saturated_unit_weight"]:
        given["saturated_unit_weight"] = unit_weights(gravity, voids, water_unit_weight=water)[1]
        weights = (("γsat", figure(given["saturated_unit_weight"], "unit_weight", units)),)
    slope = InfiniteSlope(**given)
    if unknown not in _SYMBOLS:
        dry, wet = (fs_headline(replace(slope, saturation=share).fs) for share in (0.0, 1.0))
        return Answer(fs_headline(slope.fs), ((tr("Dry"), dry), (tr("Saturated"), wet), *weights), _sketch(slope))
    value, (symbol, measure) = slope.solve_for(unknown, values["target"]), _SYMBOLS[unknown]
    slope = replace(slope, **{unknown: value})
    return Answer(
        f"{symbol} = {figure(value, measure, units)}", ((tr("Gives"), fs_headline(slope.fs)), *weights), _sketch(slope)
    )


def _sketch(slope: InfiniteSlope) -> Sketch:
    """Drawn for a depth of 1."""
    rise = math.tan(math.radians(slope.slope))
    length = 6 * math.cos(math.radians(slope.slope))

    def at(share: float, depth: float) -> tuple[float, float]:
        return share * length, share * length * rise - depth

    sketch, water = Sketch(), 1 - slope.saturation
    sketch.area("soil", at(0, 0), at(1, 0), at(1, 1), at(0, 1))
    sketch.area("rock", at(0, 1), at(1, 1), (length, -1))
    sketch.line("ground", at(0, 0), at(1, 0))
    sketch.line("slip", at(0, 1), at(1, 1))
    sketch.measure("z", at(0.55, 0), at(0.55, 1), (1, 1))
    sketch.angle("β", at(0, 1), slope.slope, 0.3 * length)
    if slope.saturation:
        sketch.line("water", at(0, water), at(1, water))
        sketch.measure("m·z", at(0.88, water), at(0.88, 1), (-1, -1))
    return sketch
