"""From a study's section to its result: cut the ground, apply the edits, options and scenario, and analyse."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Union

from ..errors import InputError
from ..ground.cut import Cut
from ..options import SectionOptions
from ..progress import Progress, portion, silent
from ..section.analysis import analyse
from ..section.file import section_to_json
from ..section.model import Section
from ..section.result import Result
from ..version import VERSION
from .cutter import Cutter
from .edits import Edit, IdleEditError
from .model import Options, Record, StudySection
from .remedies import Remedy
from .scenarios import Scenario, under_condition

if TYPE_CHECKING:
    from typing import TypeAlias

_OPENING = 0.05
"""The share of a solve's progress that is given to opening the ground model."""


@dataclass(frozen=True, eq=False)
class Case:
    """A section that is ready to solve. `untreated` is the same without its remedies, if it has any."""

    plan: StudySection
    cut: Cut
    section: Section
    untreated: Section | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    """What a reader should know, and is no cause for concern."""

    @cached_property
    def digest(self) -> str:
        """Stands for all that decides the result, and not for where the files lie."""
        return _digest(self.plan, section_to_json(replace(self.section, name="")))


@dataclass(frozen=True, eq=False)
class Solution:
    """A case with its result, which may still be that there is no FS."""

    case: Case
    result: Result
    untreated: Result | None = None
    provisional: bool = False

    @property
    def plan(self) -> StudySection:
        """What was asked for."""
        return self.case.plan

    @property
    def section(self) -> Section:
        """What was solved."""
        return self.case.section

    @property
    def cut(self) -> Cut:
        """Where it lies, and the ground before any edit."""
        return self.case.cut

    @property
    def record(self) -> Record:
        """What is kept of it."""
        result = self.result
        met = None if result.met is None else bool(result.met)
        return Record(result.fs, result.status, result.method, self.case.digest, met, result.warnings)

    def warnings_of(self, slide: int) -> tuple[str, ...]:
        """The result's warnings, with those of one of its slides in place of the critical one's."""
        slides = self.result.slides
        if not 0 < slide < len(slides):
            return self.result.warnings
        return (*(text for text in self.result.warnings if text not in slides[0].warnings), *slides[slide].warnings)


@dataclass(frozen=True, eq=False)
class Refusal:
    """Why there is not even a section to show."""

    plan: StudySection
    message: str
    cut: Cut | None = None

    @property
    def digest(self) -> str:
        """Stands for the line and the reason."""
        return _digest(self.plan, self.message)

    @property
    def record(self) -> Record:
        """What is kept of it."""
        return Record(None, self.message, "", self.digest)


Outcome: TypeAlias = Union[Solution, Refusal]


def prepare(
    cutter: Cutter, plan: StudySection, scenario: Scenario | None = None, progress: Progress = silent
) -> Case | Refusal:
    """Cut a section and apply all that the user has set up."""
    cut = None
    try:
        cut = cutter.cut(plan, progress)
        if cut.section is None:
            return Refusal(plan, f"{plan.name} has no section: {cut.status}.", cut)
        section, skipped = set_up(cut.section, plan.edits, plan.options, scenario)
        others = [edit for edit in plan.edits if not isinstance(edit, Remedy)]
        untreated = set_up(cut.section, others, plan.options, scenario)[0] if len(others) < len(plan.edits) else None
    except InputError as error:
        return Refusal(plan, str(error), cut)
    if plan.profile:
        return Case(plan, cut, section, untreated, (*skipped, *cut.warnings), ("The ground is a surveyed profile.",))
    ground = cutter.ground()
    return Case(plan, cut, section, untreated, (*skipped, *cut.warnings, *ground.warnings), (ground.dem.unit_note,))


def set_up(
    section: Section, edits: Iterable[Edit], options: Options, scenario: Scenario | None = None
) -> tuple[Section, list[str]]:
    """The section as it is to be solved, and why any edit was skipped."""
    section, skipped = SectionOptions(**asdict(options)).apply(section), []
    drawdown, section = section.drawdown, replace(section, drawdown=None)
    for edit in sorted(edits, key=lambda edit: edit.stage):
        try:
            section = edit.apply(section)
        except IdleEditError as error:
            skipped.append(str(error))
    section = replace(section, drawdown=drawdown)
    if scenario is not None:
        section = scenario.apply(section)
    return under_condition(section, section.condition), skipped


def solve(
    cutter: Cutter,
    plan: StudySection,
    scenario: Scenario | None = None,
    *,
    effort: str = "full",
    explain: bool = False,
    progress: Progress = silent,
) -> Outcome:
    """Solve a section. With `explain`, keep trial surfaces, and also solve it without its remedies."""
    case = prepare(cutter, plan, scenario, portion(progress, 0, _OPENING))
    if isinstance(case, Refusal):
        return case
    untreated, middle = None, _OPENING
    if explain and case.untreated is not None:
        middle = 0.5
        untreated = attempt(case.untreated, plan.options, progress=portion(progress, _OPENING, middle))
    result = attempt(case.section, plan.options, effort=effort, trials=explain, progress=portion(progress, middle, 1))
    warnings = tuple(dict.fromkeys((*case.warnings, *result.warnings)))
    return Solution(case, replace(result, warnings=warnings), untreated, provisional=effort != "full")


def attempt(section: Section, options: Options, **settings: Any) -> Result:
    """Analyse a section. If it is impossible the reason is the status, so that it can still be seen and put right."""
    try:
        return analyse(section, options.method, slices=options.slices, **settings)
    except InputError as error:
        return Result(str(error).rstrip("."), options.method)


def _digest(plan: StudySection, content: Any) -> str:
    facts = [VERSION, plan.line, plan.options.method, plan.options.slices, content]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]
