"""All the sections of the project, with their FS as set up and under each scenario."""

from __future__ import annotations

from collections.abc import Callable, Container
from functools import partial

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAbstractItemView, QSizePolicy, QTableWidgetItem, QWidget

from ...solver.output.wording import marked_fs, qualifiers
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
        self._held_back: Callable[[], None] | None = None
        self.table = Table()
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.table.setMinimumHeight(3 * self.fontMetrics().height())
        self.table.itemDelegate().closeEditor.connect(self._catch_up)
        self.table.currentCellChanged.connect(self._choose)
        self.table.itemChanged.connect(self._rename)
        self.table.cellDoubleClicked.connect(lambda _, column: column and self.zoom_wanted.emit())
        self.note = paragraph()
        tip = tr("Solve all that is out of date or not yet solved, and bring back result layers that were removed")
        self.rerun = button(tr("Rerun"), tip, "/mActionRefresh.svg")
        self.scenarios = button(tr("Scenarios…"), tr("Name conditions, such as wet or earthquake, for every section"))
        self.remove = button(tr("Remove"), tr("Remove the section and its results"), "/mActionDeleteSelected.svg")
        stack(self, self.table, self.note, row(self.rerun, self.scenarios, self.remove), stretch=self.table)

    def show_study(
        self,
        study: Study,
        current: str | None,
        records: Records,
        fresh: Container[tuple[str, str]],
        unmapped: bool = False,
    ) -> None:
        """Show the table. `fresh` names the records that match their inputs. `unmapped`: a result layer is gone."""
        keys = [section.key for section in study.sections]
        if self.table.state() == QAbstractItemView.State.EditingState and keys == self._keys:
            # Filling the table would throw away the name that is being typed.
            self._held_back = partial(self.show_study, study, current, records, fresh, unmapped)
            return
        self._keys, self._held_back = keys, None
        names = ["", *(scenario.name for scenario in study.scenarios)]
        rows = [_row(section, study, records, fresh) for section in study.sections]
        chosen = self._keys.index(current) if current in self._keys else None
        self.table.fill([tr("Section"), tr("FS"), *names[1:]], rows, chosen)
        due = sum((key, name) not in fresh for key in self._keys for name in names)
        self.note.setText(tr("Out of date or not yet solved: {}.").format(due))
        self.note.setVisible(due > 0)
        self.rerun.setEnabled(due > 0 or unmapped)
        self.remove.setEnabled(chosen is not None)

    def _catch_up(self, *_: object) -> None:
        if self._held_back is not None:
            self._held_back()

    def _choose(self, index: int, *_: int) -> None:
        if index >= 0:
            self.chosen.emit(self._keys[index])

    def _rename(self, item: QTableWidgetItem) -> None:
        self.renamed.emit(self._keys[item.row()], item.text().strip())


def _row(
    section: StudySection, study: Study, records: Records, fresh: Container[tuple[str, str]]
) -> list[QTableWidgetItem]:
    """The mark beside the section's own FS is the verdict on all its cases."""
    cells = [_name_cell(section)]
    for case in study.case_keys(section.key):
        record = records.get(case)
        met = record.met if record and case[1] else study.verdict(section.key, records, fresh)
        cells.append(_record_cell(record, case in fresh, met))
    return cells


def _name_cell(section: StudySection) -> QTableWidgetItem:
    item = cell(section.name, tr("Double-click the name to change it, or an FS to zoom to the section"))
    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
    return item


def _record_cell(record: Record | None, fresh: bool, met: bool | None) -> QTableWidgetItem:
    if record is None:
        return cell("…", tr("Not yet solved"))
    if not fresh:
        item = cell(marked_fs(record.fs, record.basis), tr("Out of date: its inputs have changed"))
        font = item.font()
        font.setStrikeOut(True)
        item.setFont(font)
        return item
    if record.fs is None:
        return cell(tr("no FS"), record.status)
    method = METHOD_LABELS.get(record.method, record.method)
    terms = tr("The mark of the FS column covers every scenario") if met != record.met else ""
    item = fs_cell(record.fs, "\n".join(filter(None, [method, *qualifiers(record.basis), terms, *record.warnings])))
    item.setText(marked_fs(record.fs, record.basis) + ("" if met is None else " ✓" if met else " ✗"))
    return item
