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

from ...solver.errors import InputError
from ...solver.site.boreholes.investigation import Investigation, usual_order
from ...solver.site.previews.site_preview import preview_boreholes
from ...solver.site.site_sources import boreholes_from_json
from ...solver.tables.names import listing, name_key
from ...solver.tables.previews.table_preview import Preview
from ..compat import tr
from . import edits
from .dialog import fit_screen
from .draft import Draft
from .inputs import ChoiceBox, Combo
from .site_files import SiteDialog, starting_source

_KEY = ("boreholes",)
_NEW, _OWN = "\0new", "\0own"


class BoreholesDialog(SiteDialog):
    """With a `layer`, OK also takes that layer's top from the boreholes."""

    def __init__(self, parent: QWidget, draft: Draft, layer: int | None = None) -> None:
        super().__init__(
            parent, draft, tr("Boreholes"), _KEY, {"sheet": tr("Holes"), "intervals_sheet": tr("Intervals")}
        )
        self._layer = layer
        self._read_from: str | None = None
        self.investigation: Investigation | None = None
        if "boreholes" not in draft.data:
            self.draft.set(_KEY, starting_source(draft))
        self.add_files("intervals")
        governs = [("depths", tr("the logged depths")), ("levels", tr("the contacts' levels"))]
        tip = tr("Which holds where a collar's level and the DEM differ. The difference is reported either way.")
        self.files.addRow(tr("Keep"), ChoiceBox(self.draft, (*_KEY, "govern"), governs, "depths", tip))
        row = QHBoxLayout()
        row.addLayout(self.files, 1)
        row.addLayout(self._strata_side(), 1)
        self.body.addLayout(row, 2)
        self.body.addWidget(self.preview, 3)
        if "boreholes" in draft.data:
            remove = self.buttons.addButton(tr("Remove the boreholes"), QDialogButtonBox.ButtonRole.ResetRole)
            remove.clicked.connect(self._remove)
        self.draft.changed.connect(self._refresh)
        self._refresh()
        fit_screen(self)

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
            self._read()
        for item in map(self.strata.topLevelItem, range(self.strata.topLevelItemCount())):
            material = self._material_of(item.text(0))
            item.setText(1, "?" if material is None else material or tr("(passed over)"))
        self._offer_materials()

    def _preview(self, data: dict[str, Any]) -> Preview[Investigation]:
        source = boreholes_from_json(data, "boreholes", str)
        return preview_boreholes(source, self.draft.catalogue.gis(*source.paths))

    def _read(self) -> None:
        prompt = tr("Choose an AGS file, or a point layer or table of holes with a table of intervals.")
        self.investigation = found = self.read(self._preview, prompt)
        self.strata.clear()
        for name, description in found.strata.items() if found else ():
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
