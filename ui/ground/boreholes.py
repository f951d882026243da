"""The dialog that reads boreholes, and in which their strata are mapped to materials."""

from __future__ import annotations

import html
from typing import Any

from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QInputDialog,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...solver.errors import HeadscarpError, InputError
from ...solver.site.boreholes import INTERVAL_COLUMNS, Investigation, borehole_sheets, read_boreholes, usual_order
from ...solver.site.sources import boreholes_from_json
from ...solver.tables.amounts import convert
from ...solver.tables.names import listing, name_key
from ..compat import tr
from . import edits
from .dialog import DraftDialog, form
from .draft import Draft
from .inputs import ChoiceBox, Combo, note
from .site_files import ColumnsBox, add_files, starting_source

_KEY = ("boreholes",)
_NEW, _OWN = "\0new", "\0own"


class BoreholesDialog(DraftDialog):
    """With a `layer`, OK also takes that layer's top from the boreholes."""

    def __init__(self, parent: QWidget, draft: Draft, layer: int | None = None) -> None:
        super().__init__(parent, draft, tr("Boreholes"))
        self._layer = layer
        self._read_from: str | None = None
        self.investigation: Investigation | None = None
        if "boreholes" not in draft.data:
            self.draft.set(_KEY, starting_source(draft))
        row = QHBoxLayout()
        row.addLayout(self._files_side(), 1)
        row.addLayout(self._strata_side(), 1)
        self.body.addLayout(row)
        if "boreholes" in draft.data:
            remove = self.buttons.addButton(tr("Remove the boreholes"), QDialogButtonBox.ButtonRole.ResetRole)
            remove.clicked.connect(self._remove)
        self.resize(self.fontMetrics().horizontalAdvance("0" * 125), 28 * self.fontMetrics().height())
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def _files_side(self) -> QVBoxLayout:
        layout = form()
        add_files(layout, self.draft, _KEY, "intervals", (tr("Holes"), tr("Intervals")))
        governs = [("depths", tr("the logged depths")), ("levels", tr("the contacts' levels"))]
        tip = tr("Which holds where a collar's level and the DEM differ. The difference is reported either way.")
        layout.addRow(tr("Keep"), ChoiceBox(self.draft, (*_KEY, "govern"), governs, "depths", tip))
        labels = {"interval_hole": tr("Hole"), "top": tr("From"), "base": tr("To"), "stratum": tr("Stratum")}
        self.columns = ColumnsBox(self.draft, _KEY, INTERVAL_COLUMNS, labels)
        self.summary = note()
        side = QVBoxLayout()
        side.addLayout(layout)
        side.addWidget(self.columns)
        side.addWidget(self.summary)
        side.addStretch()
        return side

    def _strata_side(self) -> QVBoxLayout:
        self.strata = QTreeWidget()
        self.strata.setHeaderLabels([tr("Logged stratum"), tr("Material"), tr("Description")])
        self.strata.setRootIsDecorated(False)
        self.strata.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.strata.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.strata.header().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0" * 16))
        self.strata.itemSelectionChanged.connect(self._offer_materials)
        self.material = Combo(tr("Select one or more strata above, then their material"))
        self.material.activated.connect(self._map_selected)
        self.lay_out = QCheckBox(tr("Replace the layers with these materials, in their logged order"))
        self.lay_out.setChecked(self._layer is None and self.draft.get((*_KEY, "path")) is None)
        side = QVBoxLayout()
        side.addWidget(self.strata, 1)
        side.addWidget(self.material)
        side.addWidget(self.lay_out)
        return side

    def _refresh(self) -> None:
        source = {key: value for key, value in self.draft.get(_KEY, {}).items() if key != "strata"}
        if repr(source) != self._read_from:
            self._read_from = repr(source)
            self._read(source)
        for item in map(self.strata.topLevelItem, range(self.strata.topLevelItemCount())):
            material = self._material_of(item.text(0))
            item.setText(1, "?" if material is None else material or tr("(passed over)"))
        self._offer_materials()

    def _read(self, data: dict[str, Any]) -> None:
        self.investigation = None
        self.columns.clear()
        self.strata.clear()
        if "path" not in data:
            self.summary.setText(
                tr("Choose an AGS4 file, or a point layer or table of holes with a table of intervals.")
            )
            return
        try:
            source = boreholes_from_json(data, "boreholes", str)
            gis = self.draft.catalogue.gis(*source.paths)
            self.columns.show_tables(*borehole_sheets(source, gis)[:3])
            self.investigation = found = read_boreholes(source, gis)
        except HeadscarpError as error:
            self.summary.setText(str(error))
            return
        deepest = max(hole.intervals[-1].base for hole in found.holes)
        unit = self.draft.shown_unit("m")
        read = tr("{} holes with logs, the deepest to {:.0f} {}.").format(
            len(found.holes), convert(deepest, "m", unit), unit
        )
        self.summary.setText(" ".join((read, *found.warnings)))
        for name, description in found.strata.items():
            item = QTreeWidgetItem(self.strata, [name, "", description])
            item.setToolTip(2, f"<p>{html.escape(description or name)}</p>")

    def _material_of(self, stratum: str) -> str | None:
        mapped = {name_key(logged): material for logged, material in self.draft.get((*_KEY, "strata"), {}).items()}
        return mapped.get(name_key(stratum), edits.find_material(self.draft, stratum))

    def _offer_materials(self) -> None:
        selected = bool(self.strata.selectedItems())
        prompt = tr("Give the selected strata a material…") if selected else tr("Select strata to give them a material")
        others = [
            (_NEW, tr("A new material…")),
            (_OWN, tr("A new material for each, by its name")),
            ("", tr("Pass them over")),
        ]
        self.material.fill([(None, prompt), *((name, name) for name in self.draft.data["materials"]), *others], None)
        self.material.setCurrentIndex(0)
        self.material.setEnabled(selected)

    def _map_selected(self) -> None:
        chosen = self.material.currentData()
        if chosen == _NEW:
            chosen = " ".join(QInputDialog.getText(self, tr("A new material"), tr("Name"))[0].split()) or None
        if chosen is not None:
            with self.draft.editing() as data:
                for stratum in (item.text(0) for item in self.strata.selectedItems()):
                    name = stratum if chosen == _OWN else chosen
                    name = name and (edits.find_material(self.draft, name) or edits.add_material(self.draft, name))
                    mapped = data["boreholes"].setdefault("strata", {})
                    mapped[next((key for key in mapped if name_key(key) == name_key(stratum)), stratum)] = name
        self._offer_materials()

    def finish(self) -> dict[str, Any]:
        if "boreholes" not in self.draft.data and self._read_from is None:
            return self.draft.data
        if self.investigation is None:
            raise InputError(tr("The boreholes cannot be read yet."))
        mapping = {name: self._material_of(name) for name in self.investigation.strata}
        strata = {name: material for name, material in mapping.items() if material is not None}
        if missing := [name for name in mapping if name not in strata]:
            raise InputError(tr("These strata have no material yet: {}.").format(listing(missing)))
        if not (order := usual_order(self.investigation, strata)):
            raise InputError(tr("Give at least one stratum a material."))
        known = set(map(name_key, self.draft.get((*_KEY, "strata"), {})))
        for name in (name for name in strata if name_key(name) not in known):
            self.draft.set((*_KEY, "strata", name), strata[name])
        if self.lay_out.isChecked():
            edits.lay_out_strata(self.draft, order)
        elif self._layer is not None:
            self.draft.set(("layers", self._layer, "top"), {"boreholes": True})
        return self.draft.data

    def _remove(self) -> None:
        if any("boreholes" in layer.get("top", {}) for layer in self.draft.data["layers"]):
            self.show_problem(tr("Some layers take their top from the boreholes. Give them another top first."))
            return
        self.draft.set(_KEY, None)
        self._read_from = None
        self.accept()
