"""The Region page: a list of tasks, the chosen one's settings, and its button."""

from __future__ import annotations

import html
from collections.abc import Mapping
from dataclasses import dataclass

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QCheckBox, QHBoxLayout, QListWidget, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from ...solver.analyses.catalogue import declarations
from ...solver.analyses.inputs import Number, Ranges
from ...solver.ground.model.description import GroundModel
from ..columns import Columns
from ..sections.lengths import Lengths
from ..sections.panel import button, paragraph, row
from ..translation import tr
from .tasks import PageTask


@dataclass(frozen=True)
class Summary:
    """What the page says of a task: a `note` on the run at hand, the last result, and the `earlier` maps."""

    note: str = ""
    caution: str = ""
    """Why the result is out of date."""
    text: str = ""
    made_with: str = ""
    earlier: tuple[str, ...] = ()
    reported: bool = False
    kept: bool | None = None
    """None where there is no map to keep."""


class RegionPage(QWidget):
    """Emits `requested` with a task's name. Its settings are in `forms`, by that name."""

    requested = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.tasks = {declaration.name: PageTask(declaration) for declaration in declarations()}
        self.forms = {name: task.form() for name, task in self.tasks.items()}
        self._summaries: Mapping[str, Summary] = {}
        self.running: set[str] = set()
        self.list, self._stack = QListWidget(), QStackedWidget()
        for name, task in self.tasks.items():
            self.list.addItem(task.title)
            self._stack.addWidget(self.forms[name])
        self.list.setMinimumWidth(self.list.sizeHintForColumn(0) + self.list.sizeHintForRow(0) + 16)
        self.list.setIconSize(QSize(*[self.fontMetrics().height() - 2] * 2))
        self.list.setMinimumHeight(self.list.sizeHintForRow(0) * self.list.count() + 2 * self.list.frameWidth() + 2)
        self._about, self.outcome = paragraph(), paragraph(markup=True)
        self.run = QPushButton()
        self.open_report = button(tr("Open the report"), tr("Show the curves and the scores in a browser"))
        self.keep = QCheckBox(tr("Keep this map"))
        self.keep.setToolTip(tr("The next run adds its map beside this one, and does not replace it"))
        QHBoxLayout(self).addWidget(Columns(self.list, self._stack, self._beside(), stretch=(2, 5, 6)))
        self.layout().setContentsMargins(5, 5, 5, 4)
        self.list.currentRowChanged.connect(self._refresh)
        self.run.clicked.connect(lambda: self.requested.emit(self.task))
        self.list.setCurrentRow(0)

    @property
    def task(self) -> str:
        """The name of the chosen task."""
        return list(self.tasks)[max(self.list.currentRow(), 0)]

    def show_model(self, model: GroundModel | None) -> None:
        """Offer a model's inputs in tables of ranges, and say which numbers it has of its own."""
        for name, task in self.tasks.items():
            for key, own in task.inputs.items():
                box = self.forms[name].boxes[key]
                if isinstance(own, Number) and own.in_model:
                    has_own = model is not None and own.in_model(model)
                    box.setSpecialValueText(tr("The ground model's") if has_own else tr("Not given"))
                elif isinstance(own, Ranges) and model is not None:
                    box.show_model(model)

    def show_lengths(self, lengths: Lengths) -> None:
        """Show lengths in metres or feet."""
        for form in self.forms.values():
            form.show_lengths(lengths)

    def show_running(self, running: set[str]) -> None:
        """A task cannot be started again while it runs."""
        self.running = running
        self.run.setEnabled(self.task not in running)

    def show_task(self, task: str) -> None:
        """Choose a task, or else the first."""
        self.list.setCurrentRow(list(self.tasks).index(task) if task in self.tasks else 0)

    def show_summaries(self, summaries: Mapping[str, Summary]) -> None:
        """Say what each task has found, and flag those that are out of date in the list."""
        self._summaries = summaries
        for at, name in enumerate(self.tasks):
            caution = summaries[name].caution
            self.list.item(at).setIcon(QgsApplication.getThemeIcon("/mIconWarning.svg") if caution else QIcon())
            self.list.item(at).setToolTip(_markup(caution))
        self._refresh()

    def _beside(self) -> QWidget:
        side, buttons = QWidget(), row(self.run, self.open_report, self.keep)
        side.setMinimumWidth(self.fontMetrics().averageCharWidth() * 45)
        buttons.addStretch(1)
        column = QVBoxLayout(side)
        column.setContentsMargins(6, 0, 0, 0)
        column.addWidget(self._about)
        column.addLayout(buttons)
        column.addWidget(self.outcome)
        column.addStretch(1)
        return side

    def _refresh(self, *_: object) -> None:
        name = self.task
        self._stack.setCurrentWidget(self.forms[name])
        self._about.setText(self.tasks[name].about)
        self.run.setText(self.tasks[name].action)
        self.run.setEnabled(name not in self.running)
        summary = self._summaries.get(name, Summary())
        parts = [_markup(summary.note), _markup(summary.caution, "b"), *map(_markup, (summary.text, *summary.earlier))]
        self.outcome.setText("".join(parts))
        self.outcome.setToolTip(_markup(summary.made_with))
        self.open_report.setVisible(summary.reported)
        self.keep.setVisible(summary.kept is not None)
        self.keep.setChecked(bool(summary.kept))


def _markup(text: str, tag: str = "span") -> str:
    lines = html.escape(text, quote=False).replace("\n", "<br>")
    return text and f'<p style="margin: 0 0 6px 0"><{tag}>{lines}</{tag}></p>'
