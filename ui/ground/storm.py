"""A storm's periods of rain, typed or read from a table."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QFileDialog,
    QGroupBox,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QVBoxLayout,
)

from ...solver.errors import HeadscarpError
from ...solver.tables.amounts import convert
from ...solver.tables.previews.table_preview import preview_rain
from ...solver.tables.rain.rain_table import RainTable
from ..compat import tr
from .dialog import keeper
from .draft import Draft
from .import_dialog import ImportDialog, table_files
from .inputs import icon_button, note
from .wording import amount_text, number_text, read_amount

_RAIN = ("storm", "rain")
_UNITS = ("h", "mm/h")


def storm_text(draft: Draft) -> str:
    periods, unit = draft.get(_RAIN), draft.shown_unit("mm")
    depth, hours = sum(hours * rate for hours, rate in periods), sum(hours for hours, _ in periods)
    rain = round(convert(depth, "mm", unit), 1 if unit == "mm" else 2)
    return tr("{} {} in {} h").format(
        number_text(rain), "mm" if unit == "mm" else tr("inches"), number_text(round(hours, 2))
    )


class StormBox(QGroupBox):
    def __init__(self, draft: Draft) -> None:
        super().__init__(tr("Storm"))
        self._draft = draft
        self.table = QTableView()
        self.table.setModel(_Periods(draft, self))
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setToolTip(tr("One period after another. Each soil needs a conductivity and a diffusivity."))
        self.total, self.account = note(), note()
        self.add = icon_button("symbologyAdd", tr("Add a period"), self._add)
        tools = QHBoxLayout()
        tools.addWidget(self.total, 1)
        tools.addWidget(icon_button("mActionFileOpen", tr("Read a rain table"), self._choose_table))
        tools.addWidget(self.add)
        tools.addWidget(icon_button("symbologyRemove", tr("Remove the selected periods"), self._remove))
        column = QVBoxLayout(self)
        column.addLayout(tools)
        column.addWidget(self.table, 1)
        column.addWidget(self.account)
        draft.changed.connect(self._refresh)
        self._refresh()

    def read_table(self, path: str) -> None:
        ImportDialog(keeper(self), tr("Read a rain table"), partial(preview_rain, path), self._take).open()

    def _take(self, rain: RainTable) -> None:
        self._draft.catalogue.remember([rain.periods], rain.account, rain.warnings)
        self._draft.set(_RAIN, [list(period) for period in rain.periods])
        self._refresh()

    def _refresh(self) -> None:
        self.total.setText(storm_text(self._draft) if self._draft.get(_RAIN) else tr("No storm"))
        self.account.setText(self._draft.catalogue.recall(self._draft.get(_RAIN)))
        self.account.setVisible(bool(self.account.text()))

    def _choose_table(self) -> None:
        if path := QFileDialog.getOpenFileName(self, tr("Read a rain table"), "", table_files())[0]:
            self.read_table(path)

    def _add(self) -> None:
        self._draft.set(_RAIN, [*self._draft.get(_RAIN, ()), [1.0, 10.0]])

    def _remove(self) -> None:
        periods = self._draft.get(_RAIN, ())
        rows = {index.row() for index in self.table.selectionModel().selectedRows()} or {len(periods) - 1}
        kept = [period for row, period in enumerate(periods) if row not in rows]
        self._draft.set(_RAIN[:1], {"rain": kept} if kept else None)


class _Periods(QAbstractTableModel):
    """A gauge's record has too many rows for a widget in each cell."""

    def __init__(self, draft: Draft, parent: Any) -> None:
        super().__init__(parent)
        self._draft = draft
        self._rows = len(draft.get(_RAIN, ()))
        draft.changed.connect(self._refresh)

    def _refresh(self) -> None:
        rows = len(self._draft.get(_RAIN, ()))
        if rows == self._rows:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, 1))
            return
        self.beginResetModel()
        self._rows = rows
        self.endResetModel()

    def _units(self, column: int) -> tuple[str, str]:
        return _UNITS[column], self._draft.shown_unit(_UNITS[column])

    def rowCount(self, _parent: QModelIndex | None = None) -> int:
        return self._rows

    def columnCount(self, _parent: QModelIndex | None = None) -> int:
        return 2

    def headerData(self, section: int, orientation: Any, role: Any = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return (tr("Duration ({})"), tr("Rain ({})"))[section].format(self._units(section)[1])
        return super().headerData(section, orientation, role)

    def flags(self, index: QModelIndex) -> Any:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: QModelIndex, role: Any = Qt.ItemDataRole.DisplayRole) -> str | None:
        shown = role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole)
        value = self._draft.get((*_RAIN, index.row(), index.column()), 0.0)
        return amount_text(value, *self._units(index.column())) if shown else None

    def setData(self, index: QModelIndex, text: str, _role: Any = None) -> bool:
        try:
            if text != self.data(index):
                self._draft.set((*_RAIN, index.row(), index.column()), read_amount(text, *self._units(index.column())))
        except HeadscarpError as error:
            self._draft.refused.emit(str(error))
            return False
        return True
