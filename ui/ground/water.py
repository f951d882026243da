"""Groundwater, in whichever way it is known."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ..compat import tr
from ..tabbing import tab_through
from .dialog import form
from .draft import Draft
from .inputs import Combo, FlagBox
from .piezometers import PiezometersDialog
from .quantities import water_quantities
from .rows import Panel
from .values import add_values

_KEYS = {
    "depth": ("depth",),
    "elevation": ("elevation",),
    "saturation": ("saturation",),
    "recharge": ("recharge", "transmissivity", "catchment"),
}
_STARTS = {"depth": 1.0, "saturation": 0.5, "recharge": 50.0, "transmissivity": 50.0}


class WaterPanel(Panel):
    def __init__(self, draft: Draft) -> None:
        super().__init__(tr("Water"))
        self._draft = draft
        self._shape: tuple[str, ...] = ()
        self.kind = Combo(tr("How the groundwater is known"), 18)
        self.kind.activated.connect(self._choose)
        self.details = QWidget()
        row = QHBoxLayout()
        row.setSpacing(8)
        row.addWidget(self.kind, 2, Qt.AlignmentFlag.AlignTop)
        row.addWidget(self.details, 3)
        self.column.addLayout(row)
        draft.changed.connect(self._refresh)
        self._refresh()

    def _current(self) -> str:
        return next((key for key in (*_KEYS, "piezometers") if key in self._draft.get(("water",), {})), "dry")

    def _refresh(self) -> None:
        draft, kind = self._draft, self._current()
        kinds = [
            ("dry", tr("Dry")),
            ("depth", tr("Water table at a depth")),
            ("elevation", tr("Water table at an elevation")),
            ("saturation", tr("Saturated fraction of the soil")),
            ("recharge", tr("Steady rain")),
            ("piezometers", tr("Piezometers…")),
        ]
        self.kind.fill(kinds, kind)
        source = draft.get(("water", "piezometers", "path"))
        shape = (kind, draft.catalogue.length_unit, draft.catalogue.label(source) if source else "")
        if shape != self._shape:
            self._shape, former, self.details = shape, self.details, self._details(kind, shape[2])
            self.column.replaceWidget(former, self.details)
            former.hide()
            former.deleteLater()
            tab_through(self.kind, self.details.findChildren(QWidget))

    def _details(self, kind: str, source: str) -> QWidget:
        details, quantities = QWidget(), water_quantities()
        layout = form(details)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(2)
        if kind in _KEYS:
            add_values(layout, self._draft, ("water",), {key: quantities[key] for key in _KEYS[kind]})
            tip = tr("Pore pressure times cos² of the water table's slope, as seepage along it gives. Usually on.")
            layout.addRow(FlagBox(self._draft, ("water", "phreatic_correction"), tr("Phreatic correction"), tip, True))
        elif kind == "piezometers":
            button = QPushButton(
                self.fontMetrics().elidedText(source, Qt.TextElideMode.ElideMiddle, 180).replace("&", "&&")
            )
            button.setAccessibleName(tr("Edit the piezometers"))
            button.clicked.connect(lambda: PiezometersDialog(self, self._draft).open())
            layout.addRow(button)
        return details

    def _choose(self) -> None:
        draft, kind = self._draft, self.kind.currentData()
        if kind == "piezometers":
            self._refresh()
            PiezometersDialog(self, draft).open()
        elif kind != self._current():
            starts = {**_STARTS, "elevation": round(draft.catalogue.map_centre()[2] - 1)}
            water = {key: starts[key] for key in _KEYS.get(kind, ()) if key in starts}
            with draft.editing():
                uncorrected = draft.get(("water", "phreatic_correction")) is False
                draft.set(("water",), dict(water) or None)
                if water:
                    draft.set(("water", "phreatic_correction"), False if uncorrected else None)
                    draft.assume(*(("water", key) for key in water))
