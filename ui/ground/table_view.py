"""One table of a preview: the column and the unit of each role, beside the first rows."""

from __future__ import annotations

import html
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QPalette
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...solver.account import QuestionError
from ...solver.tables.cells import Table
from ...solver.tables.previews.table_preview import RolePreview, TablePreview
from ...solver.tables.rain.periods import STEP
from ...solver.tables.roles.by_values import PART
from ..compat import tr
from ..tabbing import tab_through
from .inputs import ASSUMED_STYLE, Combo
from .role_words import RARE, role_label

_MOST_COLUMNS = 100


class TableView(QWidget):
    """`chosen` gives "columns" or "units", a role, and the user's choice. A unit of "" leaves it to the reader."""

    chosen = pyqtSignal(str, str, str)

    def __init__(self) -> None:
        super().__init__()
        self.columns: dict[str, Combo] = {}
        self.units: dict[str, Combo] = {}
        self._labels: dict[str, QLabel] = {}
        self._roles = QWidget()
        self._grid = QGridLayout(self._roles)
        self._grid.setContentsMargins(0, 0, 4, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 3)
        self._grid.setColumnStretch(2, 2)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._scroll = QScrollArea(widgetResizable=True, focusPolicy=Qt.FocusPolicy.NoFocus)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(self._roles)
        self._scroll.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 56))
        self.rows = QTableWidget()
        self.rows.setAccessibleName(tr("The first rows"))
        self.rows.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.rows.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.rows.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.rows.setTabKeyNavigation(False)
        self.rows.setWordWrap(False)
        self.rows.horizontalHeader().setMaximumSectionSize(self.fontMetrics().horizontalAdvance("0" * 28))
        self.rows.verticalHeader().setDefaultSectionSize(round(1.35 * self.fontMetrics().height()))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._scroll)
        row.addWidget(self.rows, 1)

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), 5 * self.fontMetrics().height())

    def show_table(self, preview: TablePreview, asked: QuestionError | None, kept: Collection[str]) -> None:
        """A rare role is shown if it is filled, `asked` about, or among those to be `kept` in sight."""
        roles = {role.role: role for role in preview.roles}
        for role in roles:
            if role not in self.columns:
                self._add(role)
        for role, label in self._labels.items():
            shown = roles.get(role)
            open_one = asked if asked is not None and asked.role == role else None
            if shown and not (role not in RARE or shown.column or shown.unit or open_one or role in kept):
                shown = None
            label.setVisible(shown is not None)
            label.setStyleSheet(f"QLabel {{{ASSUMED_STYLE}}}" if open_one else "")
            self.columns[role].setVisible(shown is not None and role != STEP)
            self.units[role].setVisible(shown is not None and bool(shown.units))
            if shown:
                self._show_role(shown, preview.table.headers, open_one)
        self._scroll.setVisible(bool(roles))
        self._show_rows(preview.table, preview.roles)
        if asked is not None and asked.role in roles:
            self._grid.activate()
            self._roles.adjustSize()
            self._scroll.ensureWidgetVisible(self._labels[asked.role])

    def _add(self, role: str) -> None:
        name, row = role_label(role), len(self._labels)
        self._labels[role] = QLabel(name)
        self._labels[role].setToolTip(tr('A message or a file calls this "{}".').format(role))
        self._grid.addWidget(self._labels[role], row, 0)
        former = [box for own in self.columns for box in (self.columns[own], self.units[own])]
        unit = tr("Name of the part") if role == PART else tr("Unit of {}").format(name)
        for place, (key, boxes, title) in enumerate((("columns", self.columns, name), ("units", self.units, unit)), 1):
            box = boxes[role] = Combo(title, 7 if place == 1 else 3)
            box.setAccessibleName(title)
            box.activated.connect(partial(self._choose, key, role))
            self._grid.addWidget(box, row, place)
        tab_through(former[-1] if former else self, (self.columns[role], self.units[role], self.rows))

    def _show_role(self, role: RolePreview, headers: Sequence[str], asked: QuestionError | None) -> None:
        rivals = [] if asked is None else [name for name in asked.candidates if name in headers]
        # Until the user has chosen between rivals, none of them is shown as taken.
        column = None if len(rivals) > 1 or (rivals and not role.column) else role.column
        names = dict.fromkeys(header for header in headers if header)
        self.columns[role.role].fill([("", tr("(none)")), *((name, name) for name in names)], column)
        answers = () if asked is None or rivals else asked.candidates
        units = [(unit, unit) for unit in dict.fromkeys((*answers, *role.units))]
        self.units[role.role].fill([("", "?" if answers else tr("(as found)")), *units], role.unit)
        self.units[role.role].setEnabled(bool(column) or role.role == STEP)

    def _choose(self, key: str, role: str, *_: Any) -> None:
        self.chosen.emit(key, role, (self.columns if key == "columns" else self.units)[role].currentData())

    def _show_rows(self, table: Table, roles: Sequence[RolePreview]) -> None:
        """A column that has a role is tinted, and names it under its header."""
        uses = {role.column: role_label(role.role) for role in roles if role.column}
        shown = [index for index, name in enumerate(table.headers) if index < _MOST_COLUMNS or name in uses]
        tint = self.palette().color(QPalette.ColorRole.Highlight)
        tint.setAlpha(45)
        self.rows.clear()
        self.rows.setColumnCount(len(shown))
        self.rows.setRowCount(len(table.rows))
        self.rows.setVerticalHeaderLabels([str(line) for line in table.lines])
        for column, index in enumerate(shown):
            name, unit = table.headers[index], table.units[index].strip("()[] ") if table.units else ""
            use = f"\n▸ {uses[name]}" if name in uses else "\n" * bool(uses)
            header = QTableWidgetItem(f"{name} ({unit}){use}" if unit else f"{name}{use}")
            header.setToolTip(f"<p>{html.escape(name)}</p>")
            self.rows.setHorizontalHeaderItem(column, header)
            for row, cell in enumerate(table.cells(index)):
                item = QTableWidgetItem(str(cell[:200]))
                if name in uses:
                    item.setBackground(tint)
                self.rows.setItem(row, column, item)
        self.rows.resizeColumnsToContents()
