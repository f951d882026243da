"""The Calculator page: a problem's entries, its sketch and its answer, side by side."""

from __future__ import annotations

import html
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QStackedWidget, QVBoxLayout, QWidget

from ..columns import Columns
from ..compat import tr
from . import circles, infinite, slices, wedges
from .form import ProblemForm
from .problem import Answer
from .sketch import Sketch, SketchView


class CalculatorPage(QWidget):
    """Emits `asked` when the question changes, and when it is first shown."""

    asked = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        problems = (
            infinite.infinite_slope(),
            wedges.plane_wedge(),
            wedges.three_part_wedge(),
            circles.simple_slope(),
            circles.circle_by_moments(),
            slices.table_of_slices(),
        )
        self.method, self.system, self._forms = QComboBox(), QComboBox(), QStackedWidget()
        for problem in problems:
            form = ProblemForm(problem)
            form.edited.connect(self.asked)
            self._forms.addWidget(form)
            self.method.addItem(problem.title)
        self.system.addItems(["SI", "US"])
        self.system.setToolTip(tr("SI: m, kPa and kN/m³. US: ft, psf and pcf. The entries are converted."))
        self.method.currentIndexChanged.connect(self._choose_method)
        self.system.currentIndexChanged.connect(self._choose_units)
        self.sketch = SketchView()
        self.answer = QLabel()
        self.answer.setWordWrap(True)
        self.answer.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.answer.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 33))
        self.answer.setContentsMargins(4, 0, 0, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.addWidget(Columns(self._entries(), self.sketch, self.answer, stretch=(4, 4, 2)))

    def _entries(self) -> QWidget:
        entries, choices = QWidget(), QHBoxLayout()
        choices.addWidget(self.method, 1)
        choices.addWidget(self.system)
        column = QVBoxLayout(entries)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(choices)
        column.addWidget(self._forms, 1)
        return entries

    @property
    def form(self) -> ProblemForm:
        return self._forms.currentWidget()

    @property
    def units(self) -> str:
        return str(self.system.currentText())

    def show_answer(self, answer: Answer) -> None:
        rows = "".join(f"<tr><td>{name}&nbsp;&nbsp;</td><td>{value}</td></tr>" for name, value in answer.details)
        warnings = "".join(f"<p><b>⚠</b> {html.escape(warning)}</p>" for warning in answer.warnings)
        definition = f"<p><small>{html.escape(self.form.problem.definition)}</small></p>"
        self.answer.setText(
            f"<big><big><b>{html.escape(answer.headline)}</b></big></big><table>{rows}</table>{warnings}{definition}"
        )
        self.sketch.show_sketch(answer.sketch)

    def show_waiting(self) -> None:
        """The sketch stays, so that it does not flicker, but a figure never outlasts its entries."""
        self.answer.setText(f"<p>{tr('Solving…')}</p>")

    def show_refusal(self, reason: str) -> None:
        self.answer.setText(f"<big><big><b>{tr('No answer')}</b></big></big><p>{html.escape(reason)}</p>")
        self.sketch.show_sketch(Sketch())

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        if not self.answer.text():
            self.asked.emit()

    def _choose_method(self, index: int) -> None:
        self._forms.setCurrentIndex(index)
        self.sketch.show_sketch(Sketch())
        self.asked.emit()

    def _choose_units(self, *_: Any) -> None:
        for form in map(self._forms.widget, range(self._forms.count())):
            form.blockSignals(True)
            form.convert(self.units)
            form.blockSignals(False)
        if self.answer.text():
            self.asked.emit()
