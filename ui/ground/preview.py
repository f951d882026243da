"""What an import would read, and the boxes that correct it. Every table and log comes in through this."""

from __future__ import annotations

import copy
import html
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ...solver.account import QuestionError, account_lines
from ...solver.site.site_sources import WATER_ROLES
from ...solver.tables.choices import ALL_SHEETS
from ...solver.tables.files.text import ENCODINGS
from ...solver.tables.previews.table_preview import Preview
from ..compat import tr
from .inputs import Combo
from .role_words import RARE
from .table_view import TableView

_BY_ROLE = ("columns", "units")


class PreviewBox(QWidget):
    """Shows a preview that was read with some `settled` choices, and emits `changed` with them corrected.

    They are as a ground model's file spells them, under "columns", "units", "encoding" and each table's key for its
    sheet. Any other key is kept. `titles` gives the name of each table by that key.
    """

    changed = pyqtSignal(object)

    def __init__(self, titles: Mapping[str, str]) -> None:
        super().__init__()
        self._keys = list(titles)
        self._preview: Preview[Any] = Preview()
        self._settled: dict[str, Any] = {}
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.sheet, self.encoding = Combo(characters=10), Combo(tr("Of a file that is not Unicode"), 12)
        self.sheet.activated.connect(self._choose_sheet)
        self.encoding.activated.connect(self._choose_encoding)
        self.all_roles = QCheckBox(tr("All roles"))
        self.all_roles.setToolTip(tr("Show the roles that few tables have, too"))
        self.all_roles.clicked.connect(self._refresh)
        self.reset = QPushButton(tr("Guess again"), autoDefault=False)
        self.reset.setToolTip(tr("Forget the columns, units, sheet and encoding that you chose"))
        self.reset.clicked.connect(self._forget)
        self._captions = {self.sheet: QLabel(tr("Sheet")), self.encoding: QLabel(tr("Encoding"))}
        top = QHBoxLayout()
        top.addWidget(self.tabs)
        top.addWidget(self.all_roles)
        top.addStretch(1)
        for box, caption in self._captions.items():
            caption.setBuddy(box)
            top.addWidget(caption)
            top.addWidget(box)
        top.addWidget(self.reset)
        self.views = [TableView() for _ in titles]
        self._stack = QStackedWidget()
        for view, title in zip(self.views, titles.values()):
            view.chosen.connect(partial(self._choose, view))
            self._stack.addWidget(view)
            if len(titles) > 1:
                self.tabs.addTab(title)
        self.tabs.currentChanged.connect(self._refresh)
        self.account = QTextBrowser(openLinks=False, tabChangesFocus=True)
        self.account.setAccessibleName(tr("What was read"))
        self.account.setMinimumHeight(4 * self.fontMetrics().height())
        self.account.setMaximumHeight(9 * self.fontMetrics().height())
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self._stack, 3)
        column.addWidget(self.account, 2)
        self.tabs.setVisible(len(titles) > 1)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("0" * 130), 24 * metrics.height())

    def show_preview(self, preview: Preview[Any], settled: Mapping[str, Any], prompt: str = "") -> None:
        """Turn to the table that a question is about. The `prompt` stands in for an account until there is a file."""
        first = not self._preview.tables
        self._preview, self._settled = preview, copy.deepcopy(dict(settled))
        asked = self._asked()
        role = "" if asked is None else asked.role
        holders = [at for at, table in enumerate(preview.tables) if role in (own.role for own in table.roles)]
        if role in self._keys or holders:
            self.tabs.setCurrentIndex(holders[0] if holders else self._keys.index(role))
        elif first and preview.tables:
            self.tabs.setCurrentIndex(len(self._keys) - 1)
        problem = [f"<b>{html.escape(str(preview.problem))}</b>"] if preview.problem else []
        lines = [html.escape(line) for line in (prompt, *account_lines(preview.accounts)) if line]
        warnings = [f"<b>⚠</b> {html.escape(warning)}" for warning in dict.fromkeys(preview.warnings)]
        self.account.setHtml("".join(f'<p style="margin: 2px 0">{line}</p>' for line in (*problem, *lines, *warnings)))
        self._refresh()

    def _current(self) -> int:
        return max(int(self.tabs.currentIndex()), 0)

    def _asked(self) -> QuestionError | None:
        return self._preview.problem if isinstance(self._preview.problem, QuestionError) else None

    def _refresh(self, *_: Any) -> None:
        at, tables, asked, settled = self._current(), self._preview.tables, self._asked(), self._settled
        kept = RARE if self.all_roles.isChecked() else settled.get("columns", {})
        self._stack.setCurrentIndex(at)
        for view, shown in zip(self.views, tables):
            view.show_table(shown, asked, kept)
        self.views[at].setVisible(bool(tables))
        self.all_roles.setVisible(bool(tables) and any(role.role in RARE for role in tables[at].roles))
        key, table = self._keys[at], tables[at].table if tables else None
        sheets: Sequence[str] = table.sheets if table else asked.candidates if asked and asked.role == key else ()
        read = set(table.origins) if table else ()
        sheet = settled.get(key) or (ALL_SHEETS if len(read) > 1 else next(iter(read), None))
        self.sheet.fill([*((name, name) for name in sheets), (ALL_SHEETS, tr("All that fit"))], sheet)
        self._show_box(self.sheet, len(sheets) > 1 or key in settled or bool(asked and asked.role == key))
        encoding = settled.get("encoding") or next((own.table.encoding for own in tables if own.table.encoding), None)
        self.encoding.fill([(name, name) for name in ENCODINGS], encoding)
        self._show_box(self.encoding, bool(encoding or (asked and asked.role == "encoding")))
        self.reset.setEnabled(any(key in settled for key in (*_BY_ROLE, "encoding", *self._keys)))

    def _show_box(self, box: Combo, visible: bool) -> None:
        box.setVisible(visible)
        self._captions[box].setVisible(visible)

    def _choose(self, view: TableView, key: str, role: str, value: str) -> None:
        columns, units = (self._settled.setdefault(name, {}) for name in _BY_ROLE)
        if key == "units":
            units[role] = value
        else:
            own = self._preview.tables[self.views.index(view)].roles
            # A column fills one role, and one role holds the water.
            rivals = [other.role for other in own if value and columns.get(other.role) == value]
            rivals += WATER_ROLES if value and role in WATER_ROLES and len(self.views) > 1 else ()
            same = any((other.role, other.column) == (role, value) for other in own)
            for other in (*rivals, role):
                columns.pop(other, None)
                if other != role or not same:
                    units.pop(other, None)
            columns[role] = value
        self._settled["units"] = {role: unit for role, unit in units.items() if unit}
        self._emit()

    def _choose_sheet(self, *_: Any) -> None:
        """Another sheet has other columns."""
        at, tables = self._current(), self._preview.tables
        for role in tables[at].roles if tables else ():
            for key in _BY_ROLE:
                self._settled.get(key, {}).pop(role.role, None)
        self._settled[self._keys[at]] = self.sheet.currentData()
        self._emit()

    def _choose_encoding(self, *_: Any) -> None:
        self._settled["encoding"] = self.encoding.currentData()
        self._emit()

    def _forget(self, *_: Any) -> None:
        for key in (*_BY_ROLE, "encoding", *self._keys):
            self._settled.pop(key, None)
        self._emit()

    def _emit(self) -> None:
        self.changed.emit({key: value for key, value in self._settled.items() if value or key not in _BY_ROLE})
