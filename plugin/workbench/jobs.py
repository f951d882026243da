"""A function that runs on a QGIS task, with progress and cancel."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt.QtCore import QCoreApplication, QObject, pyqtSignal

from ...solver.errors import CancelledError, HeadscarpError
from ...solver.progress import Progress
from ...solver.region.tiles import TimeLeft
from ...ui.translation import tr

LOG_TAG = "Headscarp"


def explain(error: Exception) -> str:
    """The sentence that a user is shown for a failure. Call it while the error is being handled."""
    if isinstance(error, HeadscarpError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    QgsMessageLog.logMessage(traceback.format_exc(), LOG_TAG, Qgis.MessageLevel.Critical, notifyUser=False)
    return tr("Headscarp met an unexpected error ({}). The message log has the details.").format(type(error).__name__)


class _Task(QgsTask):
    def __init__(self, job: Job) -> None:
        super().__init__(job.title, QgsTask.Flag.CanCancel)
        self._job = job

    def run(self) -> bool:
        return self._job.work_on(self)

    def finished(self, _succeeded: bool) -> None:
        self._job.finish(self.isCanceled())


class Job(QObject):
    """Runs `work` in the background, and then `done` or `failed` on the main thread, unless it was cancelled."""

    progressed = pyqtSignal()
    ended = pyqtSignal()

    def __init__(
        self, title: str, work: Callable[[Progress], Any], done: Callable[[Any], None], failed: Callable[[str], None]
    ) -> None:
        super().__init__()
        self.title = title
        self.fraction = 0.0
        self.time_left = ""
        self.cancelled = False
        self._work, self._done, self._failed = work, done, failed
        self._value: Any = None
        self._failure: str | None = None
        self._task: _Task | None = None
        self._estimate = TimeLeft()

    def start(self) -> None:
        """Hand the job to QGIS."""
        self._task = _Task(self)
        self._task.progressChanged.connect(self.progressed)
        QgsApplication.taskManager().addTask(self._task)

    def cancel(self) -> None:
        """Stop at the next report of progress, and deliver nothing."""
        self.cancelled = True

    def wait(self) -> None:
        """Return when the job has ended."""
        while self._task is not None:
            QCoreApplication.processEvents()
            time.sleep(0.002)

    def work_on(self, task: QgsTask) -> bool:
        """The part that runs on the task's thread."""

        def progress(fraction: float) -> None:
            if self.cancelled or task.isCanceled():
                raise CancelledError
            self.fraction, self.time_left = fraction, self._estimate(fraction)
            task.setProgress(100 * fraction)

        try:
            progress(0.0)
            self._value = self._work(progress)
        except CancelledError:
            self.cancelled = True
        except Exception as error:
            self._failure = explain(error)
        return not self.cancelled and self._failure is None

    def finish(self, cancelled_by_qgis: bool) -> None:
        """The part that runs back on the main thread."""
        self._task = None
        self.cancelled = self.cancelled or cancelled_by_qgis
        if not self.cancelled:
            self._deliver()
        self.ended.emit()

    def _deliver(self) -> None:
        if self._failure is not None:
            self._failed(self._failure)
            return
        try:
            self._done(self._value)
        except Exception as error:
            self._failed(explain(error))
