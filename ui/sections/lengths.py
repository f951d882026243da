"""Lengths as the user wants to see them. They are held in metres everywhere else."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.PyQt.QtCore import QLocale

from ...solver.terrain.units import METRES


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

    def stretch(self, start: float, end: float) -> str:
        """A range along the line."""
        return f"{self.number(start, 0)}–{self.text(end, 0)}"
