"""The Region page: a list of tasks, the chosen one's settings, and its button."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QListWidget, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from ...solver.ground.model import GroundModel, Recharge
from ...solver.region.newmark import REGRESSIONS
from ..columns import Columns
from ..sections.lengths import Lengths
from ..sections.panel import button, paragraph, row
from ..translation import tr
from .form import TaskForm
from .tasks import tasks


class RegionPage(QWidget):
    """Emits `requested` with a task's name. Its settings are in `forms`, by that name."""

    requested = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.tasks = tasks()
        self.forms = {name: TaskForm(task.fields, task.starting) for name, task in self.tasks.items()}
        self._outcomes: dict[str, str] = {}
        self._reported: set[str] = set()
        self._running: set[str] = set()
        self.list, self._stack = QListWidget(), QStackedWidget()
        for name, task in self.tasks.items():
            self.list.addItem(task.title)
            self._stack.addWidget(self.forms[name])
        self.list.setMinimumWidth(self.list.sizeHintForColumn(0) + 12)
        self.list.setMinimumHeight(self.list.sizeHintForRow(0) * self.list.count() + 2 * self.list.frameWidth() + 2)
        self._about, self.outcome = paragraph(), paragraph()
        self.run = QPushButton()
        self.open_report = button(tr("Open the report"), tr("Show the curves and the scores in a browser"))
        QHBoxLayout(self).addWidget(Columns(self.list, self._stack, self._beside(), stretch=(2, 5, 6)))
        self.layout().setContentsMargins(5, 5, 5, 4)
        self.list.currentRowChanged.connect(self._refresh)
        self.run.clicked.connect(lambda: self.requested.emit(self.task))
        self.forms["earthquake"].boxes["regression"].currentIndexChanged.connect(self._show_measures)
        self._show_measures()
        self.list.setCurrentRow(0)

    @property
    def task(self) -> str:
        """The name of the chosen task."""
        return list(self.tasks)[max(self.list.currentRow(), 0)]

    def show_model(self, model: GroundModel | None) -> None:
        """Offer a model's inputs for calibration, and its steady rain if it has any."""
        own = model is not None and isinstance(model.water, Recharge)
        for name in ("recharge", "transmissivity"):
            box = self.forms["steady_rain"].boxes[name]
            box.setSpecialValueText(tr("The ground model's") if own else tr("Not given"))
        if model is not None:
            self.forms["calibrate"].boxes["ranges"].show_model(model)

    def show_lengths(self, lengths: Lengths) -> None:
        """Show lengths in metres or feet."""
        for form in self.forms.values():
            form.show_lengths(lengths)

    def show_running(self, running: set[str]) -> None:
        """A task cannot be started again while it runs."""
        self._running = running
        self.run.setEnabled(self.task not in running)

    def show_outcome(self, task: str, text: str, reported: bool = False) -> None:
        """Say what a task's last run found, and whether it has a report."""
        self._outcomes[task] = text
        self._reported = self._reported | {task} if reported else self._reported - {task}
        self._refresh()

    def _beside(self) -> QWidget:
        side, buttons = QWidget(), row(self.run, self.open_report)
        side.setMinimumWidth(self.fontMetrics().averageCharWidth() * 45)
        buttons.addStretch(1)
        column = QVBoxLayout(side)
        column.setContentsMargins(6, 0, 0, 0)
        column.addWidget(self._about)
        column.addLayout(buttons)
        column.addWidget(self.outcome)
        column.addStretch(1)
        return side

    def _show_measures(self, *_: object) -> None:
        form = self.forms["earthquake"]
        needed = REGRESSIONS[form.values()["regression"]].needs
        for name in filter(None, (regression.needs for regression in REGRESSIONS.values())):
            for widget in (form.boxes[name], form.layout().labelForField(form.boxes[name])):
                widget.setVisible(name == needed)

    def _refresh(self, *_: object) -> None:
        name = self.task
        self._stack.setCurrentWidget(self.forms[name])
        self._about.setText(self.tasks[name].about)
        self.run.setText(self.tasks[name].action)
        self.run.setEnabled(name not in self._running)
        self.outcome.setText(self._outcomes.get(name, ""))
        self.open_report.setVisible(name in self._reported)
