"""Solves the section on show: a quick search, the full one, and then its scenarios. None runs on the GUI's thread."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ...solver.errors import CancelledError
from ...solver.progress import Progress
from ...solver.study.cutter import Cutter
from ...solver.study.model import Records, StudySection
from ...solver.study.scenarios import Scenario
from ...solver.study.solving import Outcome, Refusal, solve, solve_scenarios, with_scenarios
from ...ui.translation import tr
from ..workbench.jobs import Job, explain
from ..workbench.workspace import Workspace


@dataclass(frozen=True)
class _Request:
    cutter: Cutter
    plan: StudySection
    final: bool
    era: int
    scenarios: tuple[Scenario, ...] = ()
    known: Records = field(default_factory=dict)


class LiveSolver(QObject):
    """Only the newest request waits for its turn. An answer from before the last `settle` or `stop` is dropped.

    Quick searches have a thread of their own, since a QGIS task for each would flicker in the status bar.
    """

    previewed = pyqtSignal(object)
    solved = pyqtSignal(object)
    _answered = pyqtSignal(object, object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="headscarp-live")
        self._era = 0
        self._waiting: _Request | None = None
        self._running = False
        self._full: Job | None = None
        self._answered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """Whether a quick search runs or waits."""
        return self._running or self._waiting is not None

    def follow(self, cutter: Cutter, plan: StudySection) -> None:
        """Give a provisional answer for a section that is still being dragged. Call `stop` before the first."""
        self._ask(_Request(cutter, plan, False, self._era))

    def settle(self, cutter: Cutter, plan: StudySection, scenarios: tuple[Scenario, ...], known: Records) -> None:
        """Give a provisional answer, then the final one, and that again when its scenarios are solved."""
        self.stop()
        self._ask(_Request(cutter, plan, True, self._era, scenarios, dict(known)))

    def stop(self) -> None:
        """Give no answer to anything asked so far."""
        self._workspace.withdraw(self)
        self._era += 1
        self._waiting = None
        if self._full is not None:
            self._full.cancel()
            self._full = None

    def close(self) -> None:
        """Stop, and wait for the thread to end."""
        self.stop()
        self._thread.shutdown()

    def _ask(self, request: _Request) -> None:
        self._waiting = request
        if not self._running:
            self._start_next()

    def _start_next(self) -> None:
        request, self._waiting = self._waiting, None
        self._running = request is not None
        if request is not None:
            self._thread.submit(self._search_quickly, request)

    def _search_quickly(self, request: _Request) -> None:
        def progress(_fraction: float) -> None:
            if request.era != self._era:
                raise CancelledError

        try:
            outcome = solve(request.cutter, request.plan, effort="quick", progress=progress)
        except Exception as error:
            outcome = Refusal(request.plan, explain(error))
        self._answered.emit(request, outcome)

    def _deliver(self, request: _Request, outcome: Outcome) -> None:
        # The next search starts once this one is on the screen: Python's lock would slow both if they overlapped.
        QTimer.singleShot(0, self._start_next)
        if request.era != self._era:
            return
        self.previewed.emit(outcome)
        if request.final and self._waiting is None:
            self._run(request, partial(_search_fully, request), partial(self._go_on, request))

    def _go_on(self, request: _Request, outcome: Outcome) -> None:
        if request.scenarios:
            work = partial(solve_scenarios, request.cutter, outcome, request.scenarios, request.known)
            self._run(request, work, self.solved.emit)
        self.solved.emit(outcome)

    def _run(self, request: _Request, work: Callable[[Progress], Outcome], done: Callable[[Outcome], None]) -> None:
        title = tr("Solving {}").format(request.plan.name)
        self._full = self._workspace.run(title, work, done, partial(self._refuse, request.plan))

    def _refuse(self, plan: StudySection, message: str) -> None:
        self.previewed.emit(Refusal(plan, message))
        self._workspace.fail(message, about=self)


def _search_fully(request: _Request, progress: Progress) -> Outcome:
    outcome = solve(request.cutter, request.plan, trials=True, progress=progress)
    return with_scenarios(outcome, dict.fromkeys(scenario.name for scenario in request.scenarios))
