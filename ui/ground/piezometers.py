"""The dialog that reads piezometers, and in which one reading of each is chosen."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtWidgets import QDateEdit, QHBoxLayout, QLabel, QWidget

from ...solver.errors import HeadscarpError, InputError
from ...solver.site.previews.site_preview import preview_piezometers
from ...solver.site.site_sources import NAMED_READINGS, piezometers_from_json
from ...solver.site.water.monitoring import Monitoring
from ...solver.tables.previews.table_preview import Preview
from ..compat import tr
from .dialog import fit_screen
from .draft import Draft
from .inputs import ChoiceBox, Combo
from .site_files import SiteDialog, starting_source

_KEY = ("water", "piezometers")


class PiezometersDialog(SiteDialog):
    def __init__(self, parent: QWidget, draft: Draft) -> None:
        super().__init__(
            parent, draft, tr("Piezometers"), _KEY, {"sheet": tr("Places"), "readings_sheet": tr("Readings")}
        )
        self.monitoring: Monitoring | None = None
        if self.draft.get(_KEY) is None:
            self.draft.set(_KEY[:1], {"piezometers": starting_source(draft)})
        self.add_files("readings")
        self.reading = Combo(tr("Which of each piezometer's readings counts"))
        self.reading.activated.connect(self._choose_reading)
        self.date = QDateEdit(calendarPopup=True, displayFormat="yyyy-MM-dd", keyboardTracking=False)
        self.date.dateChanged.connect(self._choose_reading)
        row = QHBoxLayout()
        row.addWidget(self.reading, 1)
        row.addWidget(self.date)
        self.files.addRow(tr("Reading"), row)
        joins = [
            ("", tr("As the table suggests")),
            ("joined", tr("Join as levels")),
            ("terrain", tr("Follow the terrain")),
        ]
        tip = tr("Between and beyond piezometers, where the readings are levels. Depths always follow the terrain")
        row.addWidget(QLabel(tr("Levels")))
        row.addWidget(ChoiceBox(self.draft, (*_KEY, "levels"), joins, "", tip), 1)
        self.body.addLayout(self.files)
        self.body.addWidget(self.preview, 1)
        self.draft.changed.connect(self._refresh)
        self._refresh()
        fit_screen(self)

    def _refresh(self) -> None:
        self.monitoring = self.read(self._preview, tr("Choose an AGS file, or a point layer or table of piezometers."))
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

    def _preview(self, data: dict[str, Any]) -> Preview[Monitoring]:
        """Some readings become depths or heads only once the ground is known."""
        source, catalogue = piezometers_from_json(data, "piezometers", str), self.draft.catalogue
        try:
            dem = catalogue.dem(*source.paths)
        except HeadscarpError:
            return preview_piezometers(source, catalogue.gis(*source.paths))
        with dem:
            return preview_piezometers(source, dem.gis, dem)

    def _choose_reading(self, *_: Any) -> None:
        which = self.reading.currentData()
        self.draft.set((*_KEY, "reading"), self.date.date().toPyDate().isoformat() if which == "date" else which)

    def finish(self) -> dict[str, Any]:
        if self.monitoring is None:
            raise InputError(tr("The piezometers cannot be read yet."))
        return self.draft.data
