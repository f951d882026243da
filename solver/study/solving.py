"""From a study's section to its result, as it is set up and under each scenario."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Union

from ..account import Account
from ..errors import InputError
from ..ground.cutting.cut import Cut
from ..ground.model.copies import Copied
from ..ground.model.description import GroundModel
from ..output.wording import storm_mark
from ..progress import Progress, portion, silent
from ..section.analysis import analyse
from ..section.model.description import Section
from ..section.model.file import section_to_json
from ..section.slides.basis import UNSOLVED, Basis, ScenarioFs, basis_of
from ..section.slides.result import Result
from ..version import VERSION
from .cutter import Cutter
from .edits import Edit
from .model import Options, Record, Records, StudySection
from .remedies import Remedy
from .scenarios import Scenario
from .setting_up import set_up

if TYPE_CHECKING:
    from typing import TypeAlias

_SURVEYED = Account("Ground", "A surveyed profile.")
_OPENING = 0.05
"""The share of a solve's progress that is given to opening the ground model."""


@dataclass(frozen=True, eq=False)
class Case:
    """A section that is ready to solve. `existing` is the same without its remedies, if it has any."""

    plan: StudySection
    cut: Cut
    section: Section
    existing: Section | None
    basis: Basis
    warnings: tuple[str, ...]
    accounts: tuple[Account, ...]
    """What was read from the DEM and the model's sources."""
    model: GroundModel
    edits: tuple[Edit, ...]
    """Those that took effect."""

    @cached_property
    def digest(self) -> str:
        """Stands for all that decides the result, and not for where the files lie."""
        sections = [section_to_json(replace(each, name="")) for each in (self.section, self.existing) if each]
        return _digest(self.plan, [sections, self.basis.limits, self.basis.remedies, self.basis.edit_details])


@dataclass(frozen=True, eq=False)
class Solution:
    """A case with its result, which may still be that there is no FS."""

    case: Case
    result: Result
    provisional: bool = False
    scenarios: Mapping[str, Record | None] = field(default_factory=dict)
    """By name; None for one that is still to be solved."""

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
        """What is kept of it. Each scenario has a record of its own."""
        result, case = _with_answers(self.result, ()), self.case
        answer = result.fs, result.status, result.method
        return Record(*answer, case.digest, result.met, result.warnings, result.basis, case.warnings)


@dataclass(frozen=True, eq=False)
class Refusal:
    """Why there is not even a section to show."""

    plan: StudySection
    message: str
    cut: Cut | None = None
    scenarios: Mapping[str, Record | None] = field(default_factory=dict)

    @property
    def digest(self) -> str:
        """Stands for the line and the reason."""
        return _digest(self.plan, self.message)

    @property
    def record(self) -> Record:
        """What is kept of it."""
        return Record(None, self.message, "", self.digest)


Outcome: TypeAlias = Union[Solution, Refusal]


def prepare(cutter: Cutter, plan: StudySection, progress: Progress = silent) -> Case | Refusal:
    """Cut a section and apply all that the user has set up."""
    try:
        cut = cutter.cut(plan, progress)
    except InputError as error:
        return Refusal(plan, str(error))
    return _case(cutter, plan, cut, None)


def _under(cutter: Cutter, base: Case | Outcome, scenario: Scenario) -> Case | Refusal:
    """A section that has been cut, under a scenario."""
    if isinstance(base, Refusal):
        return base if base.cut is None else _case(cutter, base.plan, base.cut, scenario)
    return _case(cutter, base.plan, base.cut, scenario)


def digests_of(
    cutter: Cutter, plan: StudySection, scenarios: Sequence[Scenario], progress: Progress = silent
) -> dict[str, str]:
    """The digest that each of a section's records would have if it were solved now, by its scenario's name."""
    case = prepare(cutter, plan, progress)
    return {"": case.digest, **{scenario.name: _under(cutter, case, scenario).digest for scenario in scenarios}}


def records_of(outcome: Outcome) -> dict[str, Record]:
    """What is kept of an outcome and of those scenarios that are solved, by their names."""
    return {"": outcome.record, **{name: record for name, record in outcome.scenarios.items() if record}}


def _case(cutter: Cutter, plan: StudySection, cut: Cut, scenario: Scenario | None) -> Case | Refusal:
    if cut.section is None:
        return Refusal(plan, f"There is no section: {cut.status}.", cut)
    try:
        made = set_up(cut, plan.edits, plan.options, scenario)
        others = [edit for edit in plan.edits if not isinstance(edit, Remedy)]
        remedies = tuple(edit.describe() for edit in made.edits if isinstance(edit, Remedy))
        existing = set_up(cut, others, plan.options, scenario).section if remedies else None
    except InputError as error:
        return Refusal(plan, str(error), cut)
    changes = [(edit.mark, edit.describe()) for edit in made.edits if edit.mark]
    changes += _overrides(basis_of(cut.section), cut.section.condition, plan.options, scenario or Scenario(""))
    marks, details = tuple(dict.fromkeys(mark for mark, _ in changes)), tuple(text for _, text in changes)
    basis = replace(basis_of(made.section), remedies=remedies, edits=marks, edit_details=details)
    if scenario is not None:
        basis = replace(basis, scenario=scenario.name, scenario_settings=scenario.describe(made.section))
    warnings = (*made.skipped, *(text for edit in made.edits for text in edit.warnings), *cut.warnings)
    if plan.profile:
        own = cutter.model.copies.of([plan.profile]) if cutter.model.copies else Copied()
        accounts, warnings = (_SURVEYED, *own.accounts, *cut.accounts), (*own.warnings, *warnings)
    else:
        accounts, warnings = cutter.ground().accounts, (*warnings, *cutter.ground().warnings)
    return Case(plan, cut, made.section, existing, basis, warnings, accounts, cutter.model, made.edits)


def _overrides(own: Basis, condition: str, options: Options, scenario: Scenario) -> Iterator[tuple[str, str]]:
    """The options that set the ground model's `own` aside, and that nothing else in a basis would show."""
    if own.kh and options.kh == 0 and scenario.kh is None:
        yield "earthquake left out", f"The ground model's kh of {own.kh:.3g} is left out"
    if options.condition not in (None, condition) and scenario.condition is None:
        chosen = "both conditions" if options.condition == "both" else f"{options.condition} only"
        yield chosen, f"The condition is {options.condition}, and the ground model's is {condition}"


def solve(
    cutter: Cutter, plan: StudySection, *, effort: str = "full", trials: bool = False, progress: Progress = silent
) -> Outcome:
    """Solve a section as it is set up. At full `effort`, one with remedies is solved without them too."""
    case = prepare(cutter, plan, portion(progress, 0, _OPENING))
    return case if isinstance(case, Refusal) else _solve(case, effort, trials, portion(progress, _OPENING, 1))


def _solve(case: Case, effort: str, trials: bool, progress: Progress) -> Solution:
    options, basis, middle = case.plan.options, case.basis, 0.0
    if effort == "full" and case.existing is not None:
        middle = 0.5
        basis = replace(basis, existing_fs=attempt(case.existing, options, progress=portion(progress, 0, middle)).fs)
    result = attempt(case.section, options, effort=effort, trials=trials, progress=portion(progress, middle, 1))
    basis = replace(basis.at(result.hour), doubt=result.basis.doubt)
    warnings = tuple(dict.fromkeys((*case.warnings, *result.warnings)))
    return Solution(case, replace(result, warnings=warnings, basis=basis, existing=case.existing), effort != "full")


def solve_scenarios(
    cutter: Cutter, outcome: Outcome, scenarios: Sequence[Scenario], known: Records, progress: Progress = silent
) -> Outcome:
    """The outcome with its section solved under each scenario. A `known` record that still holds is used again."""
    plan, records = outcome.plan, {}
    for index, scenario in enumerate(scenarios):
        step = portion(progress, index / len(scenarios), (index + 1) / len(scenarios))
        step(0.0)
        case = _under(cutter, outcome, scenario)
        record = known.get((plan.key, scenario.name))
        if record is None or not _still_holds(record, case):
            record = (case if isinstance(case, Refusal) else _solve(case, "full", False, step)).record
        records[scenario.name] = record
    return with_scenarios(outcome, records)


def _still_holds(record: Record, case: Case | Refusal) -> bool:
    return record.digest == case.digest and (isinstance(case, Refusal) or record.input_warnings == case.warnings)


def with_scenarios(outcome: Outcome, records: Mapping[str, Record | None]) -> Outcome:
    """The outcome with a verdict that covers these scenarios, of which some may be unsolved."""
    if isinstance(outcome, Refusal):
        return replace(outcome, scenarios=records)
    shared = outcome.record.warnings
    answers = tuple(_answer(name, own, shared) for name, own in records.items())
    return replace(outcome, result=_with_answers(outcome.result, answers), scenarios=records)


def _answer(name: str, record: Record | None, shared: Sequence[str]) -> ScenarioFs:
    if record is None:
        return ScenarioFs(name, None, UNSOLVED)
    basis, own = record.basis, tuple(text for text in record.warnings if text not in shared)
    settings = ", ".join(filter(None, (basis.scenario_settings, storm_mark(basis))))
    return ScenarioFs(name, record.fs, record.status, record.met, basis.existing_fs, settings, own, basis.doubt)


def _with_answers(result: Result, answers: tuple[ScenarioFs, ...]) -> Result:
    """The scenarios' warnings are the result's too, since it gives their FS and its verdict rests on them."""
    basis = replace(result.basis, scenarios=answers)
    own = (text for text in result.warnings if text not in result.basis.scenario_warnings)
    return replace(result, basis=basis, warnings=(*own, *basis.scenario_warnings))


def attempt(section: Section, options: Options, **settings: Any) -> Result:
    """Analyse a section. If it is impossible the reason is the status, so that it can still be seen and put right."""
    try:
        return analyse(section, options.method, slices=options.slices, **settings)
    except InputError as error:
        return Result(str(error).rstrip("."), options.method)


def stamp(digests: Mapping[str, str]) -> str:
    """Stands for a section in all its cases, given the digest of each by its scenario's name."""
    return _hashed(digests)


def _digest(plan: StudySection, content: Any) -> str:
    return _hashed([VERSION, plan.line, plan.options.method, plan.options.slices, content])


def _hashed(facts: Any) -> str:
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]
