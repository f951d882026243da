"""Knows which results still match their inputs, and reruns those that do not.

A result matches when its section, cut again, has the same digest. So a change that does not touch a section, or that
is taken back, leaves its result standing.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.progress import Progress, portion
from ...solver.study.cutter import Cutter
from ...solver.study.model import Records, Study, StudySection
from ...solver.study.scenarios import Scenario
from ...solver.study.solving import Outcome, digests_of, records_of, solve, solve_scenarios, stamp
from ...ui.translation import tr
from ..workbench.jobs import Job
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .store import StudyStore

Key = tuple[str, str]


@dataclass(frozen=True)
class _Known:
    """A case, and its digest on the present ground."""

    plan: StudySection
    scenario: Scenario | None
    digest: str

    def is_of(self, plan: StudySection, scenario: Scenario | None) -> bool:
        """Whether a case differs from this in nothing but the section's name."""
        return scenario == self.scenario and (plan is self.plan or replace(plan, name=self.plan.name) == self.plan)


class Freshness(QObject):
    """Until a section has been cut again, its results count as out of date."""

    changed = pyqtSignal()
    settled = pyqtSignal()
    """Every result has been checked."""
    solved = pyqtSignal(list)
    """New outcomes, each with all its scenarios."""

    def __init__(self, workspace: Workspace, store: StudyStore, access: GroundAccess) -> None:
        super().__init__()
        self._workspace, self._store, self._access = workspace, store, access
        self._known: dict[Key, _Known] = {}
        self._check: Job | None = None
        self._reruns: list[Job] = []
        access.expired.connect(self._forget)

    def digests(self) -> dict[Key, str]:
        """The digest of each case as it now stands, where that is known."""
        cases = self._store.study.cases()
        return {key: known.digest for key, known in self._known.items() if key in cases and known.is_of(*cases[key])}

    def stamps(self) -> dict[str, str]:
        """The stamp of each section whose cases are all known."""
        digests, study = self.digests(), self._store.study
        cases = {plan.key: study.case_keys(plan.key) for plan in study.sections}
        return {
            key: stamp({case[1]: digests[case] for case in own})
            for key, own in cases.items()
            if all(case in digests for case in own)
        }

    def fresh(self) -> set[Key]:
        """The records that match their inputs."""
        records = self._store.records
        return {key for key, digest in self.digests().items() if key in records and records[key].digest == digest}

    def due(self) -> set[str]:
        """The sections with a case that is out of date, or not yet solved."""
        return {key for key, _ in self._store.study.cases().keys() - self.fresh()}

    def accept(self, outcome: Outcome) -> None:
        """Keep the outcome of a section that was solved as it now stands."""
        self._keep([outcome], self._store.study.scenarios)

    def check(self) -> None:
        """Cut again every section whose results are in doubt."""
        if self._check is not None:
            self._check.cancel()
        study, stamps, solved = self._store.study, self.stamps(), {key for key, _ in self._store.records}
        if doubtful := tuple(plan for plan in study.sections if plan.key in solved and plan.key not in stamps):
            work = partial(_cut_all, self._access.cutter, replace(study, sections=doubtful))
            self._check = self._workspace.run(tr("Checking the results"), work, self._checked)
        else:
            self._checked({})

    def rerun(self) -> None:
        """Solve all that is out of date."""
        for job in self._reruns:
            job.cancel()
        self.solve(self.due())

    def solve(self, keys: Container[str]) -> None:
        """Solve some sections under every scenario. What is done before a cancel is kept."""
        self._reruns = [job for job in self._reruns if job in self._workspace.jobs]
        study, cutter = self._store.study, self._access.cutter
        if due := tuple(plan for plan in study.sections if plan.key in keys):
            solved: list[Outcome] = []
            work = partial(_solve_all, cutter, replace(study, sections=due), dict(self._store.records), solved)
            job = self._workspace.run(tr("Rerunning the sections"), work, lambda _: None)
            for signal in (job.progressed, job.ended):
                signal.connect(partial(self._collect, self._known, study.scenarios, solved))
            self._reruns.append(job)

    def close(self) -> None:
        """Deliver nothing more."""
        for job in filter(None, (self._check, *self._reruns)):
            job.cancel()
        self._known = {}

    def _forget(self) -> None:
        self.close()
        self.changed.emit()

    def _checked(self, known: dict[Key, _Known]) -> None:
        self._check = None
        self._known.update(known)
        self.changed.emit()
        self.settled.emit()

    def _collect(self, known: dict[Key, _Known], scenarios: Sequence[Scenario], solved: list[Outcome]) -> None:
        """`known` tells whether the ground is still the one that the job began on."""
        study, outcomes = self._store.study, [solved.pop(0) for _ in range(len(solved))]
        current = [outcome for outcome in outcomes if outcome.plan == study.find(outcome.plan.key)]
        if current and known is self._known and scenarios == study.scenarios:
            self._keep(current, scenarios)

    def _keep(self, outcomes: Sequence[Outcome], scenarios: Sequence[Scenario]) -> None:
        records: Records = {}
        for outcome in outcomes:
            own = records_of(outcome)
            records.update({(outcome.plan.key, name): record for name, record in own.items()})
            self._known.update(_as_known(outcome.plan, scenarios, {name: own[name].digest for name in own}))
        self._store.record(records)
        self.changed.emit()
        self.solved.emit([outcome for outcome in outcomes if all(outcome.scenarios.values())])


def _as_known(plan: StudySection, scenarios: Iterable[Scenario], digests: dict[str, str]) -> dict[Key, _Known]:
    named = {scenario.name: scenario for scenario in scenarios}
    return {(plan.key, name): _Known(plan, named.get(name), digest) for name, digest in digests.items()}


def _cut_all(cutter: Cutter, study: Study, progress: Progress) -> dict[Key, _Known]:
    known = {}
    for index, plan in enumerate(study.sections):
        step = portion(progress, index / len(study.sections), (index + 1) / len(study.sections))
        step(0.0)
        known.update(_as_known(plan, study.scenarios, digests_of(cutter, plan, study.scenarios, step)))
    return known


def _solve_all(cutter: Cutter, study: Study, known: Records, solved: list[Outcome], progress: Progress) -> None:
    own = 1 / (1 + len(study.scenarios))
    for index, plan in enumerate(study.sections):
        step = portion(progress, index / len(study.sections), (index + 1) / len(study.sections))
        step(0.0)
        outcome = solve(cutter, plan, progress=portion(step, 0, own))
        solved.append(solve_scenarios(cutter, outcome, study.scenarios, known, portion(step, own, 1)))
