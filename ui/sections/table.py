"""The compact table that the panels share."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ...solver.output.classes import fs_colour
from ...solver.output.wording import fs_text
from .panel import tooltip


class Table(QTableWidget):
    """Rows that are chosen one at a time, in columns as wide as their text."""

    def __init__(self) -> None:
        super().__init__()
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setHighlightSections(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)

    def fill(
        self, headers: Sequence[str], rows: Sequence[Sequence[QTableWidgetItem]], chosen: int | None = None
    ) -> None:
        """Replace all that it shows, without a signal."""
        self.blockSignals(True)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setColumnCount(len(headers))
        self.setHorizontalHeaderLabels(headers)
        self.setRowCount(len(rows))
        for row, items in enumerate(rows):
            for column, item in enumerate(items):
                self.setItem(row, column, item)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        if chosen is None:
            self.setCurrentCell(-1, -1)
        else:
            self.setCurrentCell(chosen, max(self.currentColumn(), 0))
        self.blockSignals(False)

    def fit_height(self) -> None:
        """Be as tall as its rows, for a panel that scrolls as a whole."""
        rows = self.verticalHeader().length() + self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(rows + 2 * self.frameWidth())
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


def cell(text: str, tip: str = "", figure: bool = False) -> QTableWidgetItem:
    """A cell that cannot be edited. Figures stand to the right."""
    item = QTableWidgetItem(text)
    item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
    item.setToolTip(tooltip(tip))
    if figure:
        item.setTextAlignment(int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter))
    return item


def fs_cell(fs: float | None, tip: str = "", decimals: int = 2) -> QTableWidgetItem:
    """An FS beside its colour on the map."""
    item = cell(fs_text(fs, decimals), tip)
    if fs is not None:
        item.setIcon(fs_icon(fs))
    return item


def fs_icon(fs: float | None) -> QIcon:
    """A swatch of an FS's colour on the map."""
    swatch = QPixmap(8, 12)
    swatch.fill(QColor(fs_colour(fs)))
    icon = QIcon(swatch)
    icon.addPixmap(swatch, QIcon.Mode.Selected)
    return icon
