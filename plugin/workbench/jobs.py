"""A function that runs on a QGIS task, with progress and cancel."""

from __future__ import annotations

import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThreadPool, QTimer, pyqtSignal

from ...solver.errors import CancelledError, HeadscarpError
from ...solver.jobs.time_left import TimeLeft
from ...solver.progress import Progress
from ...ui.translation import tr

LOG_TAG = "Headscarp"
_PATIENCE_MS = 1500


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
        self._job.task_ended(self)


class Job(QObject):
    """Runs `work` in the background, and then `done` or `failed` on the main thread, unless it was cancelled."""

    progressed = pyqtSignal()
    ended = pyqtSignal()
    _worked = pyqtSignal()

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
        self._begun = threading.Lock()
        self._estimate = TimeLeft()
        self._watch = QTimer(self)
        self._watch.timeout.connect(self._replace_lost_task)
        self._worked.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def start(self) -> None:
        """Hand the job to QGIS."""
        self._task = _Task(self)
        self._task.progressChanged.connect(self.progressed)
        QgsApplication.taskManager().addTask(self._task)
        self._watch.start(_PATIENCE_MS)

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

        if not self._begun.acquire(blocking=False):
            return True
        try:
            progress(0.0)
            self._value = self._work(progress)
        except CancelledError:
            self.cancelled = True
        except Exception as error:
            self._failure = explain(error)
        succeeded = not self.cancelled and self._failure is None
        self._worked.emit()
        return succeeded

    def task_ended(self, task: QgsTask) -> None:
        """End a job whose task was cancelled in QGIS before it began."""
        if task is self._task and self._begun.acquire(blocking=False):
            self.cancelled = True
            self._worked.emit()

    def _replace_lost_task(self) -> None:
        """Among many short tasks, QGIS can lose one, which then waits for ever beside idle threads."""
        pool = getattr(QgsApplication.taskManager(), "threadPool", QThreadPool.globalInstance)()
        if self._begun.locked():
            self._watch.stop()
        elif self._task is not None and pool.activeThreadCount() < pool.maxThreadCount():
            lost, self._task = self._task, None
            lost.cancel()
            self.start()

    def _finish(self) -> None:
        self._task = None
        self._watch.stop()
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
