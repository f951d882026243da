"""Knows which results still match their inputs, and reruns those that do not.

A result matches when its section, cut again, has the same digest. So a change that does not touch a section, or that
is taken back, leaves its result standing.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.progress import Progress, portion
from ...solver.study.cutter import Cutter
from ...solver.study.model import StudySection
from ...solver.study.scenarios import Scenario
from ...solver.study.solving import Outcome, prepare, solve
from ...ui.translation import tr
from ..workbench.jobs import Job
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .store import StudyStore

Key = tuple[str, str]
Cases = dict[Key, tuple[StudySection, "Scenario | None"]]


class Freshness(QObject):
    """Until a section has been cut again, its results count as out of date."""

    changed = pyqtSignal()
    settled = pyqtSignal()
    """Every result has been checked."""
    solved = pyqtSignal(list)
    """New outcomes of sections as they are set up."""

    def __init__(self, workspace: Workspace, store: StudyStore, access: GroundAccess) -> None:
        super().__init__()
        self._workspace, self._store, self._access = workspace, store, access
        self._digests: dict[Key, tuple[Any, str]] = {}
        self._check: Job | None = None
        self._rerun: Job | None = None
        self._solved: dict[Key, tuple[Any, Outcome]] = {}
        access.expired.connect(self._forget)

    def digests(self) -> dict[Key, str]:
        """The digest of each case as it now stands, where that is known."""
        cases = self._store.study.cases()
        return {key: digest for key, (case, digest) in self._digests.items() if _same(case, cases.get(key))}

    def fresh(self) -> set[Key]:
        """The records that match their inputs."""
        records = self._store.records
        return {key for key, digest in self.digests().items() if key in records and records[key].digest == digest}

    def accept(self, outcome: Outcome) -> None:
        """Keep the outcome of a section that was solved as it now stands."""
        self._keep({(outcome.plan.key, ""): ((outcome.plan, None), outcome)})

    def check(self) -> None:
        """Cut again every section whose results are in doubt."""
        if self._check is not None:
            self._check.cancel()
        known = self.digests()
        doubtful = {
            k: case for k, case in self._store.study.cases().items() if k in self._store.records and k not in known
        }
        if doubtful:
            work = partial(_cut_all, self._access.cutter, doubtful)
            self._check = self._workspace.run(tr("Checking the results"), work, self._checked)
        else:
            self._checked({})

    def rerun(self) -> None:
        """Solve all that is out of date. What is done before a cancel is kept."""
        if self._rerun is not None:
            self._rerun.cancel()
        fresh = self.fresh()
        due = {key: case for key, case in self._store.study.cases().items() if key not in fresh}
        if due:
            self._solved = {}
            work = partial(_solve_all, self._access.cutter, due, self._solved)
            self._rerun = self._workspace.run(tr("Rerunning the sections"), work, lambda _: None)
            self._rerun.progressed.connect(self._collect)
            self._rerun.ended.connect(self._collect)

    def close(self) -> None:
        """Deliver nothing more."""
        for job in filter(None, (self._check, self._rerun)):
            job.cancel()
        self._digests, self._solved = {}, {}

    def _forget(self) -> None:
        self.close()
        self.changed.emit()

    def _checked(self, digests: dict[Key, tuple[Any, str]]) -> None:
        self._check = None
        self._digests.update(digests)
        self.changed.emit()
        self.settled.emit()

    def _collect(self) -> None:
        cases = self._store.study.cases()
        solved = {key: self._solved.pop(key) for key in list(self._solved)}
        if current := {key: pair for key, pair in solved.items() if pair[0] == cases.get(key)}:
            self._keep(current)

    def _keep(self, solved: dict[Key, tuple[Any, Outcome]]) -> None:
        records = {key: outcome.record for key, (_, outcome) in solved.items()}
        self._digests.update({key: (case, records[key].digest) for key, (case, _) in solved.items()})
        self._store.record(records)
        self.changed.emit()
        self.solved.emit([outcome for (_, scenario), (_, outcome) in solved.items() if not scenario])


def _same(a: Any, b: Any) -> bool:
    """Whether two cases differ in nothing but the section's name."""
    return b is not None and a[1] == b[1] and (a[0] is b[0] or replace(a[0], name=b[0].name) == b[0])


def _cut_all(cutter: Cutter, cases: Cases, progress: Progress) -> dict[Key, tuple[Any, str]]:
    digests = {}
    for index, (key, case) in enumerate(cases.items()):
        progress(index / len(cases))
        digests[key] = case, prepare(cutter, *case, portion(progress, index / len(cases), index / len(cases))).digest
    return digests


def _solve_all(cutter: Cutter, cases: Cases, solved: dict[Key, tuple[Any, Outcome]], progress: Progress) -> None:
    for index, (key, case) in enumerate(cases.items()):
        step = portion(progress, index / len(cases), (index + 1) / len(cases))
        step(0.0)
        solved[key] = case, solve(cutter, *case, progress=step)
