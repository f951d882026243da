"""Solves the calculator's problem in the background, and shows only the answer to its latest entries."""

from __future__ import annotations

from ...solver.errors import HeadscarpError
from ...ui.calculator.page import CalculatorPage
from ...ui.calculator.problem import Answer
from ...ui.compat import tr
from ..workbench.jobs import Job
from ..workbench.workspace import Workspace


class CalculatorController:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._job: Job | None = None
        self.widget = CalculatorPage()
        self.widget.asked.connect(self._solve)
        workspace.unitChanged.connect(self._follow_unit)
        self._follow_unit()

    def unload(self) -> None:
        self._workspace.unitChanged.disconnect(self._follow_unit)
        self._cancel()

    def _follow_unit(self) -> None:
        self.widget.system.setCurrentText("US" if self._workspace.length_unit == "ft" else "SI")

    def _cancel(self) -> None:
        job, self._job = self._job, None
        if job is not None:
            job.cancel()

    def _solve(self) -> None:
        self._cancel()
        problem, units = self.widget.form.problem, self.widget.units
        try:
            values = self.widget.form.values()
        except HeadscarpError as error:
            self._refuse(str(error))
            return
        self.widget.show_waiting()
        job = self._job = self._workspace.run(
            problem.title, lambda _: problem.answer(values, units), self._show, self._refuse
        )
        job.ended.connect(lambda: self._ended(job))

    def _show(self, answer: Answer) -> None:
        self._job = None
        self.widget.show_answer(answer)

    def _refuse(self, reason: str) -> None:
        self._job = None
        self.widget.show_refusal(reason)

    def _ended(self, job: Job) -> None:
        if job is self._job:
            self._refuse(tr("The run was cancelled. Change an entry to solve again."))
