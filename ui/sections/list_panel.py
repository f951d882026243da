"""All the sections of the project, with their FS as set up and under each scenario."""

from __future__ import annotations

from collections.abc import Container

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QTableWidgetItem, QWidget

from ...solver.output.wording import fs_text
from ...solver.section.analysis import METHOD_LABELS
from ...solver.study.model import Record, Records, Study, StudySection
from ..translation import tr
from .panel import button, paragraph, row, stack
from .table import Table, cell, fs_cell


class ListPanel(QWidget):
    """A figure that no longer matches its inputs is struck out."""

    chosen = pyqtSignal(str)
    renamed = pyqtSignal(str, str)
    zoom_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._keys: list[str] = []
        self.table = Table()
        self.table.currentCellChanged.connect(self._choose)
        self.table.itemChanged.connect(self._rename)
        self.table.cellDoubleClicked.connect(lambda _, column: column and self.zoom_wanted.emit())
        self.note = paragraph()
        self.rerun = button(tr("Rerun"), tr("Solve all that is out of date or not yet solved"), "/mActionRefresh.svg")
        self.scenarios = button(tr("Scenarios…"), tr("Name conditions, such as wet or earthquake, for every section"))
        self.remove = button(tr("Remove"), tr("Remove the section and its results"), "/mActionDeleteSelected.svg")
        stack(self, self.table, self.note, row(self.rerun, self.scenarios, self.remove), stretch=self.table)

    def show_study(
        self, study: Study, current: str | None, records: Records, fresh: Container[tuple[str, str]]
    ) -> None:
        """Show the table. `fresh` names the records that match their inputs."""
        self._keys = [section.key for section in study.sections]
        names = ["", *(scenario.name for scenario in study.scenarios)]
        rows = [
            [_name_cell(s), *(_record_cell(records.get((s.key, name)), (s.key, name) in fresh) for name in names)]
            for s in study.sections
        ]
        chosen = self._keys.index(current) if current in self._keys else None
        self.table.fill([tr("Section"), tr("FS"), *names[1:]], rows, chosen)
        due = sum((key, name) not in fresh for key in self._keys for name in names)
        self.note.setText(tr("Out of date or not yet solved: {}.").format(due))
        self.note.setVisible(due > 0)
        self.rerun.setEnabled(due > 0)
        self.remove.setEnabled(chosen is not None)

    def _choose(self, index: int, *_: int) -> None:
        if index >= 0:
            self.chosen.emit(self._keys[index])

    def _rename(self, item: QTableWidgetItem) -> None:
        self.renamed.emit(self._keys[item.row()], item.text().strip())


def _name_cell(section: StudySection) -> QTableWidgetItem:
    item = cell(section.name, tr("Double-click the name to change it, or an FS to zoom to the section"))
    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
    return item


def _record_cell(record: Record | None, fresh: bool) -> QTableWidgetItem:
    if record is None:
        return cell("…", tr("Not yet solved"))
    if not fresh:
        item = cell(fs_text(record.fs, 2), tr("Out of date: its inputs have changed"))
        font = item.font()
        font.setStrikeOut(True)
        item.setFont(font)
        return item
    if record.fs is None:
        return cell(tr("no FS"), record.status)
    item = fs_cell(record.fs, "\n".join([METHOD_LABELS.get(record.method, record.method), *record.warnings]))
    if record.met is not None:
        item.setText(f"{item.text()} {'✓' if record.met else '✗'}")
    return item
