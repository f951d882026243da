"""The entries of one problem."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QGridLayout, QLabel, QVBoxLayout, QWidget

from ..compat import tr
from ..fields import NumberBox
from .problem import Entry, Problem, unit_name
from .table import RowsTable

_GREATEST = {"angle": 90.0, "arc": 180.0, "ratio": 1000.0}
_STEPS = {"ratio": 0.1, "length": 0.5}


class ProblemForm(QWidget):
    """Starts in SI. Emits `edited` after each entry."""

    edited = pyqtSignal()

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem = problem
        self.boxes: dict[str, NumberBox] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(3)
        self._places = 0
        self.find = QComboBox()
        self._entries = problem.entries
        if problem.unknowns:
            self._add_unknowns()
        for entry in self._entries:
            self._add_entry(entry)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self._grid)
        self.table = RowsTable(problem.columns, problem.rows) if problem.columns else None
        if self.table is None:
            column.addStretch()
        else:
            self.table.edited.connect(self.edited)
            column.addWidget(self.table, 1)
        self._enable_known()

    def values(self) -> dict[str, Any]:
        """Raises `InputError` where a cell of the table holds no number."""
        values: dict[str, Any] = {key: box.number() for key, box in self.boxes.items()}
        return {**values, "find": self.find.currentData(), "rows": self.table.values() if self.table else ()}

    def convert(self, units: str) -> None:
        """Show the same problem in "SI" or "US" units."""
        for entry in self._entries:
            self.boxes[entry.key].show_in(unit_name(entry.measure, units))
        if self.table is not None:
            self.table.convert(units)

    def _add_unknowns(self) -> None:
        labels = {entry.key: entry.label for entry in self.problem.entries}
        self.find.addItem("FS", "fs")
        for key in self.problem.unknowns:
            self.find.addItem(labels[key], key)
        self.find.setToolTip(tr("The FS, or the value that gives a target FS"))
        self.find.currentIndexChanged.connect(self._enable_known)
        self.find.currentIndexChanged.connect(self.edited)
        self._place(tr("Find"), self.find)
        self._entries = (
            Entry("target", tr("for an FS of"), "ratio", 1.0, tr("1 for a slope that failed.")),
            *self._entries,
        )

    def _add_entry(self, entry: Entry) -> None:
        box = NumberBox(
            0.0,
            _GREATEST.get(entry.measure, 1e9),
            decimals=2 + (entry.measure == "ratio"),
            step=_STEPS.get(entry.measure, 1.0),
            unit=unit_name(entry.measure, "SI"),
            empty=entry.empty,
        )
        box.setToolTip(entry.tip)
        box.set_number(entry.start)
        box.setAccessibleName(entry.label)
        box.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 16))
        box.valueChanged.connect(self.edited)
        self.boxes[entry.key] = box
        self._place(entry.label, box)

    def _place(self, label: str, widget: QWidget) -> None:
        row, side = divmod(self._places, 2)
        self._places += 1
        self._grid.addWidget(QLabel(label), row, 2 * side)
        self._grid.addWidget(widget, row, 2 * side + 1)
        self._grid.setColumnStretch(2 * side + 1, 1)

    def _enable_known(self, *_: Any) -> None:
        if self.problem.unknowns:
            unknown = "target" if self.find.currentData() == "fs" else self.find.currentData()
            for key, box in self.boxes.items():
                box.setEnabled(key != unknown)
