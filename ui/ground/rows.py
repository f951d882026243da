"""A titled table of widgets, with buttons that act on the row in hand."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject, QSize
from qgis.PyQt.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QLabel, QTableWidget, QVBoxLayout, QWidget

from ..tabbing import tab_through

_SELECTED = "rgba(128, 128, 128, 45)"


class Panel(QWidget):
    """A bold title with `tools` beside it, over whatever is added to `column`."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setAccessibleName(title)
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
    """Each cell is a widget. The current row follows the focus, and shows in the row's number.

    Cells are kept and brought up to date, since a user may be typing in one, or be on the way to it.
    """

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

    def show_rows(self, count: int, show_row: Callable[[int], None]) -> None:
        """Have `show_row` bring each of `count` rows up to date, and keep the place of the current one."""
        current = self.currentRow() if self.rowCount() else 0
        self.selectionModel().clearCurrentIndex()
        self.setRowCount(count)
        for row in range(count):
            show_row(row)
        self.select(min(current, count - 1))
        cells = (self.cellWidget(row, column) for row in range(count) for column in range(self.columnCount()))
        tab_through(self, (cell.focusProxy() or cell for cell in cells if cell is not None))

    def cell(self, row: int, column: int, make: Callable[[], QWidget], kind: str = "") -> Any:
        """The widget in a cell. It is made if there is none of that `kind`."""
        widget = self.cellWidget(row, column)
        if widget is None or widget.property("kind") != kind:
            widget = make()
            widget.setProperty("kind", kind)
            self.setCellWidget(row, column, widget)
            focused = widget.focusProxy() or widget
            focused.setProperty("row", row)
            focused.installEventFilter(self)
        return widget

    def select(self, row: int) -> None:
        """Unlike `selectRow`, it leaves the focus where it is."""
        flags = self.selectionModel().SelectionFlag
        self.selectionModel().select(self.model().index(row, 0), flags.ClearAndSelect | flags.Rows)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        if (row := watched.property("row")) is None:
            return bool(super().eventFilter(watched, event))
        if event.type() == QEvent.Type.FocusIn:
            self.select(row)
            self.scrollTo(self.model().index(row, 0))
        return False

    def currentRow(self) -> int:
        selected = self.selectionModel().selectedRows()
        return selected[0].row() if selected else self.rowCount() - 1 if self.rowCount() else 0
