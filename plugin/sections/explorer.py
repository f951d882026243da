"""Answers the Explore panel's questions in the background."""

from __future__ import annotations

from functools import partial

from ...solver.study.questions import Question, compare_methods, find_probability, find_value
from ...ui.sections.page import SectionsPage
from ...ui.translation import tr
from ..workbench.jobs import Job
from ..workbench.workspace import Workspace
from .access import GroundAccess


class Explorer:
    """One question runs at a time, and only for as long as the panel still asks it."""

    def __init__(self, workspace: Workspace, page: SectionsPage, access: GroundAccess) -> None:
        self._workspace, self._page, self._access = workspace, page, access
        self._job: Job | None = None
        page.explore.asked.connect(self._ask)
        page.explore.cleared.connect(self._cancel)

    def _ask(self, question: Question) -> None:
        self._access.poll()
        panel, solution, slide = self._page.explore, self._page.final, self._page.view.slide
        if solution is None or slide is None:
            return
        self._cancel()
        run = partial(self._workspace.run, failed=panel.show_failure)
        if question.topic == "methods":
            self._job = run(tr("Comparing the methods"), partial(compare_methods, solution, slide), panel.show_methods)
        elif question.topic == "reverse":
            work = partial(find_value, self._access.cutter, solution, question)
            self._job = run(tr("Finding the value"), work, panel.show_value)
        else:
            work = partial(find_probability, self._access.cutter, solution, question.draws)
            self._job = run(tr("Drawing sections"), work, panel.show_probability)

    def _cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job = None
