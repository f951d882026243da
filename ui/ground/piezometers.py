"""The dialog that reads piezometers, and in which one reading of each is chosen."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtWidgets import QDateEdit, QHBoxLayout, QWidget

from ...solver.errors import HeadscarpError, InputError
from ...solver.site.readings import READING_COLUMNS, Monitoring, piezometer_sheets, read_piezometers
from ...solver.site.sources import NAMED_READINGS, piezometers_from_json
from ...solver.tables.ags import is_ags
from ..compat import tr
from .dialog import DraftDialog, form
from .draft import Draft
from .inputs import Combo, note
from .site_files import ColumnsBox, add_files, starting_source

_KEY = ("water", "piezometers")


class PiezometersDialog(DraftDialog):
    def __init__(self, parent: QWidget, draft: Draft) -> None:
        super().__init__(parent, draft, tr("Piezometers"))
        self.monitoring: Monitoring | None = None
        if self.draft.get(_KEY) is None:
            self.draft.set(_KEY[:1], {"piezometers": starting_source(draft)})
        layout = form()
        add_files(layout, self.draft, _KEY, "readings", (tr("Places"), tr("Readings")))
        self.reading = Combo(tr("Which of each piezometer's readings counts"))
        self.reading.activated.connect(self._choose_reading)
        self.date = QDateEdit(calendarPopup=True, displayFormat="yyyy-MM-dd", keyboardTracking=False)
        self.date.dateChanged.connect(self._choose_reading)
        row = QHBoxLayout()
        row.addWidget(self.reading, 1)
        row.addWidget(self.date)
        layout.addRow(tr("Reading"), row)
        labels = {
            "reading_hole": tr("Piezometer"),
            "date": tr("Date"),
            "depth": tr("Water depth"),
            "head": tr("or head"),
        }
        self.columns = ColumnsBox(self.draft, _KEY, READING_COLUMNS, labels)
        self.summary = note()
        self.summary.setMinimumHeight(5 * self.fontMetrics().height())
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.body.addLayout(layout)
        self.body.addWidget(self.columns)
        self.body.addWidget(self.summary, 1)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 68))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self._read()
        which = self.draft.get((*_KEY, "reading"), "highest")
        named = which in NAMED_READINGS
        options = [("highest", tr("The highest")), ("latest", tr("The latest")), ("date", tr("The nearest to a date"))]
        self.reading.fill(options, which if named else "date")
        self.date.setVisible(not named)
        self.date.blockSignals(True)
        self.date.setDate(
            QDate.fromString(max(self._days(), default="2000-01-01") if named else which, Qt.DateFormat.ISODate)
        )
        self.date.blockSignals(False)

    def _days(self) -> list[str]:
        readings = self.monitoring.readings.values() if self.monitoring else ()
        return [reading.date.date().isoformat() for own in readings for reading in own if reading.date]

    def _read(self) -> None:
        self.monitoring = None
        self.columns.clear()
        if "path" not in self.draft.get(_KEY):
            self.summary.setText(tr("Choose an AGS4 file, or a point layer or table of piezometers."))
            return
        try:
            source = piezometers_from_json(self.draft.get(_KEY), "piezometers", str)
            gis = self.draft.catalogue.gis(*source.paths)
            self.columns.setVisible(not is_ags(source.path))
            if not is_ags(source.path):
                self.columns.show_tables(*piezometer_sheets(source, gis))
            self.monitoring = found = read_piezometers(source, gis)
        except HeadscarpError as error:
            self.summary.setText(str(error))
            return
        read = tr("{} piezometers, read as heads.") if found.are_heads else tr("{} piezometers, read as depths.")
        dated = [tr("Readings run from {} to {}.").format(min(days), max(days))] if (days := self._days()) else []
        self.summary.setText(" ".join((read.format(len(found.readings)), *dated, *found.warnings)))

    def _choose_reading(self, *_: Any) -> None:
        which = self.reading.currentData()
        self.draft.set((*_KEY, "reading"), self.date.date().toPyDate().isoformat() if which == "date" else which)

    def finish(self) -> dict[str, Any]:
        if self.monitoring is None:
            raise InputError(tr("The piezometers cannot be read yet."))
        return self.draft.data
