"""What the calculator knows of a hand method: its entries, and how to get an answer with a sketch."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...solver.output.wording import fs_text
from ...solver.section.model.soil_ranges import check_property
from ...solver.tables.amounts import shown_unit
from ..compat import tr
from ..ground.wording import local_text, number_text
from .sketch import Sketch

_UNITS = {
    "length": "m",
    "stress": "kPa",
    "unit_weight": "kN/m³",
    "force": "kN/m",
    "gradient": "kPa/m",
    "moment": "kN·m/m",
    "angle": "°",
    "arc": "°",
    "ratio": "",
}


@dataclass(frozen=True)
class Entry:
    """One input. `measure` is a key of `_UNITS`, and `start` is in SI.

    With `empty`, the entry may be left out, and then shows that text.
    """

    key: str
    label: str
    measure: str
    start: float | None
    tip: str
    empty: str | None = None


@dataclass(frozen=True)
class Answer:
    """`details` are the figures on the way to the headline, each after its name."""

    headline: str
    details: tuple[tuple[str, str], ...]
    sketch: Sketch
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Problem:
    """`solve` takes the entries by key, and "SI" or "US".

    With `columns`, the key "rows" holds a table, which starts as `rows`. With `unknowns`, the key "find" holds "fs" or
    the entry that is to be found for the FS under "target".
    """

    title: str
    definition: str
    entries: tuple[Entry, ...]
    solve: Callable[[Mapping[str, Any], str], Answer]
    unknowns: tuple[str, ...] = ()
    columns: tuple[Entry, ...] = ()
    rows: tuple[tuple[float, ...], ...] = ()

    def answer(self, values: Mapping[str, Any], units: str) -> Answer:
        """Solve, with a warning for each value that looks like a slip of units."""
        known = [(key, value) for key, value in arguments(values).items() if value and key != values["find"]]
        known += [item for row in values["rows"] for item in row.items()]
        doubts = [text for key, value in known for text in check_property(key, value, tr("the soil"), units)]
        answer = self.solve(values, units)
        return replace(answer, warnings=(*dict.fromkeys(doubts), *answer.warnings))


def arguments(values: Mapping[str, Any]) -> dict[str, Any]:
    """The entries alone, whose keys are the names that the hand method takes."""
    return {key: value for key, value in values.items() if key not in ("find", "target", "rows")}


def unit_name(measure: str, units: str) -> str:
    return shown_unit(_UNITS[measure], "ft" if units == "US" else "m")


def figure(value: float, measure: str, units: str) -> str:
    unit = unit_name(measure, units)
    return f"{number_text(float(f'{value:.4g}'))}{'' if unit == '°' else ' '}{unit}".strip()


def fs_headline(fs: float) -> str:
    return tr("FS {}").format(local_text(fs_text(fs)))


def soil_entries(weight: float, cohesion: float, friction: float) -> tuple[Entry, ...]:
    return (
        Entry("unit_weight", tr("Unit weight γ"), "unit_weight", weight, tr("The soil's moist unit weight.")),
        Entry("cohesion", tr("Cohesion c"), "stress", cohesion, tr("c′, or cu for an undrained soil.")),
        Entry("friction_angle", tr("Friction φ"), "angle", friction, tr("φ′, or 0 for an undrained soil.")),
    )


def water_entry() -> Entry:
    return Entry(
        "water_unit_weight", tr("Water γw"), "unit_weight", None, tr("Fresh is 9.81 kN/m³ (62.4 pcf)."), tr("fresh")
    )


def slope_entries(height: float, face: float) -> tuple[Entry, ...]:
    return (
        Entry("height", tr("Height H"), "length", height, tr("From the toe to the level crest.")),
        Entry("face", tr("Face β"), "angle", face, tr("The angle of the face above the horizontal.")),
    )
