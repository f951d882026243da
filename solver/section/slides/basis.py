"""What qualifies an FS. It is kept in the result, so that the figure never travels without it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..model.description import Section
from ..model.piecewise import values_of

UNSOLVED = "not yet solved"

CAUSES = ("crack", "slab", "seepage", "unsolved")

MATTERS = 0.05
"""A doubt that would lower the FS by less than this share is not raised."""

_GRAVE = 0.2
"""One that would lower it by this share goes wherever the FS does, whatever is required."""

_CONFINING = frozenset({"entry", "exit", "max_depth"})


@dataclass(frozen=True)
class Doubt:
    """A lower FS that the slope may really have, for one of the `CAUSES`."""

    cause: str
    fs: float
    warning: str = ""
    fails: bool = False
    """It falls short of a required FS that is otherwise reached."""


@dataclass(frozen=True)
class ScenarioFs:
    """The same section's answer under a scenario. With no FS, `status` says why."""

    name: str
    fs: float | None
    status: str
    met: bool | None = None
    existing_fs: float | None = None
    settings: str = ""
    """What the scenario is, in words."""
    warnings: tuple[str, ...] = ()
    """Those that the section does not have without it."""
    doubt: Doubt | None = None


@dataclass(frozen=True)
class StormMoment:
    """A storm's whole `rain` in mm and its `duration` in hours, and the `hour` at which a slide has its FS."""

    rain: float
    duration: float
    hour: float | None = None


@dataclass(frozen=True)
class Basis:
    """All that sets an FS apart from the least one of the slope as it stands."""

    trial: bool = False
    """It is that of one given surface."""
    limits: tuple[str, ...] = ()
    """The fields of `Search` that the user has set, with the kind of search in place of "kind"."""
    kh: float = 0.0
    """The greatest along the section."""
    drawdown: bool = False
    scenario: str = ""
    remedies: tuple[str, ...] = ()
    """The works that the FS assumes, in words."""
    existing_fs: float | None = None
    """The FS without them."""
    scenarios: tuple[ScenarioFs, ...] = ()
    """The others that the verdict covers."""
    scenario_settings: str = ""
    edits: tuple[str, ...] = ()
    """How else the section differs from the ground model, in a few words each."""
    edit_details: tuple[str, ...] = ()
    """The same, with the figures."""
    storm: StormMoment | None = None
    doubt: Doubt | None = None
    """The worst, if it is grave or it `fails`."""

    def at(self, hour: float | None) -> Basis:
        """That of a slide which has its FS at this hour of the storm."""
        return self if self.storm is None else replace(self, storm=replace(self.storm, hour=hour))

    @property
    def scenario_warnings(self) -> tuple[str, ...]:
        """The scenarios' warnings, each with the names of those that have it."""
        names: dict[str, list[str]] = {}
        for scenario in self.scenarios:
            for text in scenario.warnings:
                names.setdefault(text, []).append(scenario.name)
        return tuple(f"Scenario {', '.join(own)}: {text}" for text, own in names.items())

    @property
    def confined(self) -> bool:
        """Whether the limits leave part of the slope unsearched, beyond saying what counts as a slide."""
        return not _CONFINING.isdisjoint(self.limits)

    def verdict(self, fs: float | None, required: float | None) -> bool | None:
        """Whether the slope meets a required FS.

        A trial surface cannot tell. A confined search can only fail, and so can a slope that a doubt would fail.
        """
        if fs is None or required is None or self.trial:
            return None
        unsure = self.confined or (self.doubt is not None and self.doubt.fails)
        own = False if fs < required else None if unsure else True
        return all_met([own, *(scenario.met for scenario in self.scenarios)])


def all_met(verdicts: Iterable[bool | None]) -> bool | None:
    """The verdict on several cases: one failure decides it, and one that is unknown prevents a pass."""
    found = set(verdicts)
    return False if False in found else None if None in found else True


def basis_of(section: Section) -> Basis:
    """What a section itself says of its FS."""
    search, trial = section.search, section.surface is not None
    limits = {
        "entry": search.entry is not None,
        "exit": search.exit is not None,
        "max_depth": search.max_depth is not None,
        "min_depth": search.min_depth > 0 and not search.automatic_depth,
        search.kind: search.kind != "both",
    }
    names = () if trial else tuple(name for name, is_set in limits.items() if is_set)
    storm = None if section.storm is None else StormMoment(section.storm.total, section.storm.duration)
    return Basis(trial, names, float(values_of(section.kh).max()), section.drawdown is not None, storm=storm)


def solved_basis(section: Section, fs: float | None, hour: float | None, doubts: Iterable[Doubt | None]) -> Basis:
    """With what the solver found: the hour of the FS, and the doubts in each condition."""
    basis, worst = basis_of(section).at(hour), worst_doubt(doubts)
    if worst is None or fs is None:
        return basis
    fails = worst.fs < (section.required_fs or 0) <= fs
    return (
        replace(basis, doubt=Doubt(worst.cause, worst.fs, fails=fails))
        if fails or worst.fs < (1 - _GRAVE) * fs
        else basis
    )


def worst_doubt(doubts: Iterable[Doubt | None]) -> Doubt | None:
    """The one with the least FS."""
    return min(filter(None, doubts), key=lambda doubt: doubt.fs, default=None)
