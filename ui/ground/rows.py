"""A titled table of widgets, with buttons that act on the row in hand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject, QSize
from qgis.PyQt.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QLabel, QTableWidget, QVBoxLayout, QWidget

_SELECTED = "rgba(128, 128, 128, 45)"


class Panel(QWidget):
    """A bold title with `tools` beside it, over whatever is added to `column`."""

    def __init__(self, title: str) -> None:
        super().__init__()
        label = QLabel(title)
        label.setStyleSheet("font-weight: bold")
        label.setMinimumHeight(round(1.5 * self.fontMetrics().height()))
        self.tools = QHBoxLayout()
        self.tools.setSpacing(0)
        self.tools.addWidget(label, 1)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(3)
        self.column.addLayout(self.tools)


class Rows(QTableWidget):
    """Each cell is a widget. The current row follows the focus, and shows in the row's number."""

    def __init__(self, columns: int, least_characters: int) -> None:
        super().__init__(0, columns)
        self._least_characters = least_characters
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setStyleSheet(
            f"QTableView {{selection-background-color: {_SELECTED}}} ::item:selected {{background: {_SELECTED}}}"
        )
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(round(1.6 * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("0" * self._least_characters), 6 * metrics.height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def set_rows(self, rows: Sequence[Sequence[QWidget | None]]) -> None:
        """Replace every row, and keep the place of the current one."""
        current, scrolled = self.currentRow(), self.verticalScrollBar().value()
        self.setRowCount(0)
        self.setRowCount(len(rows))
        for row, widgets in enumerate(rows):
            for column, widget in enumerate(widgets):
                if widget is not None:
                    self.setCellWidget(row, column, widget)
                    widget.setProperty("row", row)
                    widget.installEventFilter(self)
        self.selectRow(min(max(current, 0), len(rows) - 1))
        self.verticalScrollBar().setValue(scrolled)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        if watched.property("row") is None:
            return bool(super().eventFilter(watched, event))
        if event.type() == QEvent.Type.FocusIn:
            flags = self.selectionModel().SelectionFlag
            self.selectionModel().select(
                self.model().index(watched.property("row"), 0), flags.ClearAndSelect | flags.Rows
            )
        return False

    def currentRow(self) -> int:
        selected = self.selectionModel().selectedRows()
        return selected[0].row() if selected else self.rowCount() - 1 if self.rowCount() else 0
