"""The table of slices, as the terminal, the report and a CSV file show it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..section.slides.result import Result, Slide
from ..tables.writer import write_table
from .wording import UNIT_NAMES, finite, fixed, qualifiers, slide_warnings


@dataclass(frozen=True)
class SliceColumn:
    """One figure of a slice. `measure` is a field of `UnitNames`, or else the unit itself."""

    field: str
    symbol: str
    meaning: str
    measure: str
    decimals: int

    def unit(self, units: str) -> str:
        """The unit in a section of these `units`."""
        return getattr(UNIT_NAMES[units], self.measure, self.measure)


SLICE_COLUMNS = (
    SliceColumn("left", "from", "distance at the slice's left side", "length", 2),
    SliceColumn("right", "to", "distance at its right side", "length", 2),
    SliceColumn("base_z", "base", "elevation of the middle of its base", "length", 2),
    SliceColumn("top_z", "top", "elevation of the ground above that", "length", 2),
    SliceColumn("base_angle", "α", "angle of the base, positive where it descends towards the toe", "°", 1),
    SliceColumn("base_length", "l", "length of the base", "length", 2),
    SliceColumn("weight", "W", "weight", "force", 1),
    SliceColumn("surface_load", "Q", "vertical load from surcharges and standing water", "force", 1),
    SliceColumn("horizontal_load", "H", "horizontal load from the earthquake and water, towards the toe", "force", 1),
    SliceColumn("pore_pressure", "u", "pore pressure on the base", "stress", 1),
    SliceColumn("cohesion", "c", "cohesion, or undrained strength", "stress", 1),
    SliceColumn("friction_angle", "φ", "friction angle", "°", 1),
    SliceColumn("normal_force", "N'", "effective normal force on the base", "force", 1),
    SliceColumn("shear_force", "S", "mobilised shear, (c·l + N'·tanφ) / FS", "force", 1),
    SliceColumn("m_alpha", "mα", "divisor of the normal force, unreliable under 0.2", "", 2),
    SliceColumn("side_normal", "E", "thrust on the side that faces the toe, negative in tension", "force", 1),
    SliceColumn("side_shear", "X", "shear on that side", "force", 1),
)


def slice_text(slide: Slide, units: str) -> list[list[str]]:
    """A row of symbols, a row of units, and a rounded row for each slice."""
    table = slide.slices
    rows = [
        [str(index + 1), *(fixed(getattr(table, c.field)[index], c.decimals) for c in SLICE_COLUMNS), material]
        for index, material in enumerate(table.material)
    ]
    symbols = ["slice", *(column.symbol for column in SLICE_COLUMNS), "material"]
    return [symbols, ["", *(column.unit(units) for column in SLICE_COLUMNS), ""], *rows]


def write_slices_csv(path: str | Path, result: Result, units: str = "SI", index: int = 0) -> None:
    """Write a slide's slices unrounded, with the FS, basis and warnings. With no slide, there is only the header."""
    slide = result.slides[index] if result.slides else None
    basis = result.basis.at(slide.hour if slide else None)
    whole = [slide and slide.fs, "; ".join(qualifiers(basis)), " ".join(slide_warnings(result, index))]
    headers = [f"{c.field} ({c.unit(units)})" if c.measure else c.field for c in SLICE_COLUMNS]
    records = enumerate(slice_records(slide), start=1)
    rows = ([number, *record.values(), *whole] for number, record in records)
    write_table(path, ["slice", *headers, "material", "fs", "basis", "warnings"], rows)


def slice_records(slide: Slide | None) -> list[dict[str, Any]]:
    """The figures of each slice by their names, with None for those that the method does not give."""
    if slide is None:
        return []
    return [
        {**{c.field: finite(getattr(slide.slices, c.field)[index]) for c in SLICE_COLUMNS}, "material": material}
        for index, material in enumerate(slide.slices.material)
    ]
