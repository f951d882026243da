"""The choices that a command or an algorithm lays over a section."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from .errors import InputError
from .json_file import choice
from .section.analysis import METHODS
from .section.model.description import CONDITIONS, SEARCH_KINDS, Section, TensionCrack
from .section.model.soil_ranges import check_property, check_slices


@dataclass(frozen=True)
class SectionOptions:
    """How to analyse a section, in its own units. None leaves a value as the section or the ground model has it."""

    method: str = "auto"
    slices: int | None = None
    search: str | None = None
    min_depth: float | None = None
    max_depth: float | None = None
    entry: tuple[float, float] | None = None
    exit: tuple[float, float] | None = None
    condition: str | None = None
    required_fs: float | None = None
    kh: float | None = None
    tension_crack: TensionCrack | None = None
    drawdown: float | None = None

    def __post_init__(self) -> None:
        for name, words in (("method", (*METHODS, "auto")), ("search", SEARCH_KINDS), ("condition", CONDITIONS)):
            if getattr(self, name) is not None:
                choice(getattr(self, name), words, f"The {name}")
        check_slices(self.slices)
        if self.max_depth is not None and self.max_depth <= (self.min_depth or 0):
            raise InputError("The greatest depth of a slide must be more than its least depth.")
        if self.required_fs is not None and self.required_fs <= 0:
            raise InputError("The required FS must be above 0.")
        for name, limits in (("entry", self.entry), ("exit", self.exit)):
            if limits is not None and limits[0] > limits[1]:
                raise InputError(
                    f"The {name} limits run from {limits[0]:g} back to {limits[1]:g}. Give the lesser first."
                )
        if self.kh is not None:
            check_property("kh", self.kh, "the earthquake")
        if self.tension_crack is not None:
            check_property("water_fill", self.tension_crack.water_fill, "the tension crack")

    def apply(self, section: Section) -> Section:
        """The section with these choices. Any choice about the search sets a given surface aside."""
        changes = self._given("condition", "required_fs", "kh", "tension_crack", "drawdown")
        search = self._given("min_depth", "max_depth", "entry", "exit")
        if self.min_depth is not None:
            search["automatic_depth"] = False
        if self.search:
            search["kind"] = self.search
        if search:
            changes |= {"search": replace(section.search, **search), "surface": None}
        return replace(section, **changes)

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}
