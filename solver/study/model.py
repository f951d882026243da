"""A study: all that the user has set up. It is immutable, so undo is going back to an earlier one."""

from __future__ import annotations

import uuid
from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import count

from ..section.slides.basis import Basis, all_met
from .edits import Edit, Points
from .scenarios import Scenario


@dataclass(frozen=True)
class Options:
    """How one section is analysed. None leaves what the ground model or the solver would choose."""

    method: str = "auto"
    search: str = "both"
    condition: str | None = None
    min_depth: float | None = None
    max_depth: float | None = None
    kh: float | None = None
    drawdown: float | None = None
    required_fs: float | None = None
    slices: int | None = None


@dataclass(frozen=True)
class StudySection:
    """A `line` on the map in `crs` (WKT), or else a surveyed `profile` of distances and elevations in metres."""

    name: str
    line: Points = ()
    crs: str = ""
    profile: Points = ()
    options: Options = Options()
    edits: tuple[Edit, ...] = ()
    key: str = field(default_factory=lambda: uuid.uuid4().hex[:12])
    """Ties the section to its results, whatever it is called."""

    def with_edit(self, edit: Edit) -> StudySection:
        """Add an edit, or put it in the place of the one that has its slot."""
        for index, other in enumerate(self.edits):
            if edit.slot is not None and other.slot == edit.slot:
                return self.with_edit_at(index, edit)
        return replace(self, edits=(*self.edits, edit))

    def with_edit_at(self, index: int, edit: Edit | None) -> StudySection:
        """Change one edit, or with None remove it."""
        return replace(self, edits=(*self.edits[:index], *([edit] if edit else []), *self.edits[index + 1 :]))


@dataclass(frozen=True)
class Study:
    """The sections and the scenarios."""

    sections: tuple[StudySection, ...] = ()
    scenarios: tuple[Scenario, ...] = ()

    def find(self, key: str | None) -> StudySection | None:
        """The section with this key."""
        return next((section for section in self.sections if section.key == key), None)

    def with_section(self, section: StudySection) -> Study:
        """Add a section, or change the one that has its key."""
        if self.find(section.key) is None:
            return replace(self, sections=(*self.sections, section))
        return replace(self, sections=tuple(section if old.key == section.key else old for old in self.sections))

    def without(self, key: str) -> Study:
        """Remove a section."""
        return replace(self, sections=tuple(section for section in self.sections if section.key != key))

    def with_material_renamed(self, old: str, new: str) -> Study:
        """The study with every edit following a material's new name."""
        renamed = (
            replace(section, edits=tuple(edit.with_material_renamed(old, new) for edit in section.edits))
            for section in self.sections
        )
        return replace(self, sections=tuple(renamed))

    def cases(self) -> dict[tuple[str, str], tuple[StudySection, Scenario | None]]:
        """Every section as it is set up and under each scenario, by the keys of `Records`."""
        return {
            (section.key, scenario.name if scenario else ""): (section, scenario)
            for section in self.sections
            for scenario in (None, *self.scenarios)
        }

    def case_keys(self, key: str) -> list[tuple[str, str]]:
        """The keys of one section's records: as it is set up, and then under each scenario."""
        return [(key, name) for name in ("", *(scenario.name for scenario in self.scenarios))]

    def verdict(self, key: str, records: Records, fresh: Container[tuple[str, str]]) -> bool | None:
        """Whether a section meets its required FS in every case. One that is out of date prevents a pass."""
        return all_met(records[case].met if case in fresh else None for case in self.case_keys(key))

    def free_name(self, wanted: str = "") -> str:
        """`wanted` if no section has that name, and else the first free one of its series: S1, S2, … by default."""
        taken = {section.name for section in self.sections}
        names = (f"S{n}" if not wanted else wanted if n == 1 else f"{wanted} ({n})" for n in count(1))
        return next(name for name in names if name not in taken)


@dataclass(frozen=True)
class Record:
    """What is kept of one section's result under one scenario. `digest` stands for all that went into it."""

    fs: float | None
    status: str
    method: str
    digest: str
    met: bool | None = None
    warnings: tuple[str, ...] = ()
    basis: Basis = field(default_factory=Basis)
    input_warnings: tuple[str, ...] = ()
    """Those of the `warnings` that were known before it was solved. They can change while the digest does not."""


Records = dict[tuple[str, str], Record]
"""By a section's key and a scenario's name, which is empty for the section as it is set up."""
