"""Lengths as the user wants to see them, and the units that go with them. All else holds metric values."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.PyQt.QtCore import QLocale

from ...solver.tables.amounts import convert, shown_unit
from ...solver.terrain.height_units import METRES


@dataclass(frozen=True)
class Lengths:
    """Converts to and from `unit`, which is "m" or "ft"."""

    unit: str = "m"

    @property
    def metres(self) -> float:
        """The length of one unit."""
        return METRES[self.unit]

    def number(self, metres: float, decimals: int = 1) -> str:
        """The figure alone."""
        return QLocale().toString(float(metres) / self.metres, "f", decimals)

    def text(self, metres: float, decimals: int = 1) -> str:
        """The figure and its unit."""
        return f"{self.number(metres, decimals)}\u00a0{self.unit}"

    def shown(self, unit: str) -> str:
        """What is shown in place of a metric unit: "psf" for "kPa", with feet."""
        return shown_unit(unit, self.unit)

    def value(self, value: float, unit: str) -> float:
        """A metric value in the unit that is shown."""
        return convert(float(value), unit, self.shown(unit))

    def amount(self, value: float, unit: str, decimals: int = 1) -> str:
        """The figure and the unit that are shown for a metric value."""
        return f"{QLocale().toString(self.value(value, unit), 'f', decimals)}\u00a0{self.shown(unit)}"

    def stretch(self, start: float, end: float) -> str:
        """A range along the line."""
        return f"{self.number(start, 0)}–{self.text(end, 0)}"
