"""A typed table of slices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...solver.errors import InputError
from ...solver.section.analysis import METHOD_LABELS
from ...solver.section.hand import TABLE_METHODS, slice_table_fs
from ...solver.section.model.description import WATER_UNIT_WEIGHT
from ...solver.tables.amounts import convert
from ..compat import tr
from .problem import Answer, Entry, Problem, fs_headline, unit_name, water_entry
from .sketch import Sketch

_ROWS = (
    (4, 110, -14, 0.5, 10, 28),
    (4, 310, 0, 2, 10, 28),
    (4, 440, 14, 2.5, 10, 28),
    (4, 420, 30, 1.5, 10, 28),
    (4, 175, 49, 0, 10, 28),
)
# The table does not hold the slices' heights, so the sketch takes them from the weights.
_LIKELY_UNIT_WEIGHT = 19.0


def table_of_slices() -> Problem:
    columns = (
        Entry("width", "b", "length", None, tr("The slice's width.")),
        Entry("weight", "W", "force", None, tr("The slice's weight.")),
        Entry("base_angle", "α", "angle", None, tr("Positive where the base falls towards the toe.")),
        Entry("head", "h", "length", 0, tr("The pressure head on the base: u = γw·h. Empty is dry.")),
        Entry("cohesion", "c", "stress", None, tr("c′, or cu for an undrained base.")),
        Entry("friction_angle", "φ", "angle", None, tr("φ′, or 0 for an undrained base.")),
    )
    entries = (
        water_entry(),
        Entry("correction", tr("Janbu's f0"), "ratio", 1, tr("From the surface's depth over its length: 1 to 1.13.")),
    )
    definition = tr("Ordinary and Bishop hold for a circle only. The sketch's heights are guessed from the weights.")
    return Problem(tr("Table of slices"), definition, entries, _solve, columns=columns, rows=_ROWS)


def _solve(values: Mapping[str, Any], units: str) -> Answer:
    if not values["rows"]:
        raise InputError(tr("The table has no slices."))
    if not 1 <= values["correction"] <= 1.2:
        raise InputError(tr("Janbu's f0 must be from 1 to 1.2."))
    table = {key: [row[key] for row in values["rows"]] for key in values["rows"][0]}
    heads = np.array(table.pop("head"))
    pressures = ((values["water_unit_weight"] or WATER_UNIT_WEIGHT[units]) * heads).tolist()
    fs = {method: slice_table_fs(method, **table, pore_pressure=pressures) for method in TABLE_METHODS}
    if values["correction"] != 1:
        fs["janbu_corrected"] = values["correction"] * fs["janbu"]
    details = tuple((METHOD_LABELS[method], fs_headline(value)) for method, value in fs.items())
    unit_weight = convert(_LIKELY_UNIT_WEIGHT, "kN/m³", unit_name("unit_weight", units))
    main = "janbu_corrected" if "janbu_corrected" in fs else "bishop"
    headline = tr("{} by {}").format(fs_headline(fs[main]), METHOD_LABELS[main])
    return Answer(headline, details, _sketch(table, heads, unit_weight))


def _sketch(table: Mapping[str, list[float]], heads: np.ndarray, unit_weight: float) -> Sketch:
    widths, angles = np.array(table["width"]), np.radians(table["base_angle"])
    x = np.append(0, np.cumsum(widths))
    # The table may start at the toe or at the head.
    z = np.append(0, np.cumsum(widths * np.tan(angles))) * (1 if angles[-1] >= angles[0] else -1)
    middles, levels = (x[1:] + x[:-1]) / 2, (z[1:] + z[:-1]) / 2
    tops = levels + np.array(table["weight"]) / (unit_weight * widths)
    ground = [(x[0], z[0]), *zip(middles, tops), (x[-1], z[-1])]
    sketch = Sketch()
    sketch.area("soil", *ground, *zip(x[::-1], z[::-1]))
    sketch.line("ground", *ground)
    for side, base, top in zip(x[1:-1], z[1:-1], np.interp(x[1:-1], middles, tops)):
        sketch.line("guide", (side, base), (side, top))
    if heads.any():
        sketch.line("water", *zip(middles, levels + heads))
    sketch.line("slip", *zip(x, z))
    for number, place in enumerate(zip(middles, levels) if len(widths) <= 20 else (), 1):
        sketch.label(str(number), place, (0, -1.5))
    return sketch
