"""A table of numbers that is typed or pasted, and that grows as it is filled."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from ...solver.errors import InputError
from ..compat import tr
from ..ground.wording import number_text, read_amount
from .problem import Entry, unit_name

_MOST_ROWS = 500


class RowsTable(QTableWidget):
    """Its last row is always empty. Empty rows do not count."""

    edited = pyqtSignal()

    def __init__(self, columns: Sequence[Entry], rows: Sequence[Sequence[float]]) -> None:
        super().__init__(0, len(columns))
        self._columns, self._units = columns, "SI"
        self.setToolTip(
            tr("Type in the last row to add one, paste from a spreadsheet, or press Delete to clear cells.")
        )
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(round(1.3 * self.fontMetrics().height()))
        self._show_headers()
        self.fill([[number_text(value) for value in row] for row in rows])
        self.itemChanged.connect(self._changed)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 56), 8 * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def values(self) -> list[dict[str, float]]:
        rows = []
        for row in range(self.rowCount()):
            if any(cells := self._cells(row)):
                rows.append({entry.key: self._number(row, entry, cell) for entry, cell in zip(self._columns, cells)})
        return rows

    def fill(self, rows: Sequence[Sequence[str]], top: int = 0, left: int = 0) -> None:
        blocked = self.blockSignals(True)
        self.setRowCount(max(self.rowCount(), top + len(rows)))
        for row, cells in enumerate(rows, top):
            for column, cell in zip(range(left, self.columnCount()), cells):
                self.setItem(row, column, QTableWidgetItem(cell.strip()))
        self.blockSignals(blocked)
        self._changed()

    def convert(self, units: str) -> None:
        rows = [self._cells(row) for row in range(self.rowCount())]
        for cells in rows:
            for column, entry in enumerate(self._columns):
                # A cell that holds no number stays as it is, and `values` names it.
                with suppress(InputError):
                    cells[column] = number_text(self._read(cells[column], entry, units), 6)
        self._units = units
        self.fill(rows)
        self._show_headers()

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
            if len(rows) > _MOST_ROWS:
                QApplication.beep()
            else:
                self.fill(rows, max(self.currentRow(), 0), max(self.currentColumn(), 0))
        elif event.matches(QKeySequence.StandardKey.Delete):
            blocked = self.blockSignals(True)
            for item in self.selectedItems():
                item.setText("")
            self.blockSignals(blocked)
            self._changed()
        else:
            super().keyPressEvent(event)

    def _cells(self, row: int) -> list[str]:
        items = (self.item(row, column) for column in range(self.columnCount()))
        return [item.text().strip() if item else "" for item in items]

    def _number(self, row: int, entry: Entry, cell: str) -> float:
        if not cell and entry.start is not None:
            return entry.start
        try:
            return self._read(cell, entry, self._units)
        except InputError as error:
            why = error if cell else tr("a value is missing.")
            raise InputError(tr("Row {}, {}: {}").format(row + 1, entry.label, why)) from None

    def _read(self, cell: str, entry: Entry, units: str) -> float:
        return read_amount(cell, unit_name(entry.measure, units), unit_name(entry.measure, self._units))

    def _show_headers(self) -> None:
        self.setHorizontalHeaderLabels([f"{of.label} ({unit_name(of.measure, self._units)})" for of in self._columns])
        for column, entry in enumerate(self._columns):
            self.horizontalHeaderItem(column).setToolTip(entry.tip)

    def _changed(self, *_: Any) -> None:
        self.setRowCount(max((row + 1 for row in range(self.rowCount()) if any(self._cells(row))), default=0) + 1)
        self.edited.emit()
