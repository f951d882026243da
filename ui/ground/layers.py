"""The layers from the top down, each with its material and its top."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QHeaderView, QLabel, QPushButton, QWidget

from ...solver.errors import InputError
from ...solver.ground.maps.fields import Opened
from ...solver.ground.maps.geology import ZoneMap
from ...solver.ground.model.description import Zones
from ...solver.ground.model.file import model_from_json
from ..compat import tr
from . import edits
from .boreholes import BoreholesDialog
from .dialog import DraftDialog, attempt, form
from .draft import Draft
from .inputs import Combo, NumberEdit, SourceBox, caption, icon_button, note
from .quantities import Quantity, plane_quantities, top_quantities
from .rows import Panel, Rows
from .source_account import SourceAccount
from .values import ValueEdit, add_field, add_values, require_field
from .wording import value_text

_GEOLOGY = "\0geology"


class LayersPanel(Panel):
    def __init__(self, draft: Draft) -> None:
        super().__init__(tr("Layers, from the top"))
        self._draft = draft
        self.boreholes = icon_button(
            "mIconPointLayer", tr("Boreholes: from a layer, CSV or AGS4"), self._open_boreholes
        )
        self.up = icon_button(
            "mActionArrowUp", tr("Exchange its material with the layer above"), partial(self._move, -1)
        )
        self.down = icon_button(
            "mActionArrowDown", tr("Exchange its material with the layer below"), partial(self._move, 1)
        )
        self.add = icon_button("symbologyAdd", tr("Add a layer"), partial(edits.add_layer, draft))
        self.remove = icon_button("symbologyRemove", tr("Remove the selected layer"), self._remove)
        self.boreholes.setText(tr("Boreholes…"))
        self.boreholes.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        for button in (self.boreholes, self.up, self.down, self.add, self.remove):
            self.tools.addWidget(button)
        self.table = Rows(3, 42)
        self.table.setHorizontalHeaderLabels([tr("Material"), tr("Top given by"), tr("Value")])
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Interactive)
        self.table.setColumnWidth(1, self.fontMetrics().horizontalAdvance("0" * 17))
        self.column.addWidget(self.table, 1)
        tip = tr("Where no layer is hard, the map of shallow slides and a saturated fraction reach to this depth.")
        self.floor = ValueEdit(
            draft, ("max_depth",), Quantity(tr("Floor of the soil"), "m", tip, tr("none")), slope=True
        )
        self._floor_label, self._floor_row = QLabel(), QWidget()
        row = QHBoxLayout(self._floor_row)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._floor_label)
        row.addWidget(self.floor, 1)
        self.column.addWidget(self._floor_row)
        draft.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        draft = self._draft
        layers = draft.data["layers"]
        self._floor_label.setText(caption(draft, self.floor.quantity))
        self._floor_row.setVisible(
            "max_depth" in draft.data or not any(edits.is_impenetrable(draft, of) for of in layers)
        )
        self.table.show_rows(len(layers), self._show_row)

    def _material_text(self, layer: dict[str, Any]) -> str:
        name = layer["material"]
        if isinstance(name, str):
            return edits.find_material(self._draft, name) or name
        return value_text(name, self._draft.catalogue)

    def _plane_text(self, layer: dict[str, Any]) -> str:
        plane = layer.get("top", {}).get("plane")
        return (
            "{}° → {}°".format(*(value_text(plane[key], self._draft.catalogue) for key in plane_quantities()))
            if plane
            else ""
        )

    def _show_row(self, index: int) -> None:
        draft, layer, cell = self._draft, self._draft.data["layers"][index], partial(self.table.cell, index)
        tip = tr("One material, or those that a geological map names")
        material = cell(0, partial(_combo, tip, partial(self._choose_material, index)))
        options = [(name, name) for name in draft.data["materials"]]
        if isinstance(layer["material"], str):
            material.fill([*options, (_GEOLOGY, tr("From a geology layer…"))], self._material_text(layer))
        else:
            material.fill([*options, (_GEOLOGY, self._material_text(layer))], _GEOLOGY)
        if not index:
            cell(1, partial(QLabel, f" {tr('the ground')}"))
            return
        kind, quantities = _top_kind(layer), top_quantities()
        kinds = [(key, caption(draft, of)) for key, of in quantities.items()]
        top = cell(1, partial(_combo, tr("How the layer's top is given"), partial(self._choose_top, index)))
        top.fill([*kinds, ("plane", tr("Dipping plane")), ("boreholes", tr("Boreholes"))], kind)
        value = cell(2, partial(self._top_value, index, kind), kind)
        if kind not in quantities:
            value.setText(self._plane_text(layer) or tr("Edit…"))

    def _top_value(self, index: int, kind: str) -> QWidget:
        if kind in (quantities := top_quantities()):
            value = ValueEdit(self._draft, ("layers", index, "top", kind), quantities[kind], slope=kind == "depth")
            value.setFrame(False)
            return value
        button = QPushButton()
        button.setAccessibleName(tr("Edit the top"))
        button.clicked.connect(lambda: self._open_top(index, kind))
        return button

    def _choose_material(self, index: int) -> None:
        box = self.table.cellWidget(index, 0)
        chosen, layer = box.currentData(), self._draft.data["layers"][index]
        if chosen != _GEOLOGY:
            self._draft.set(("layers", index, "material"), chosen)
            return
        box.setCurrentIndex(box.findText(self._material_text(layer)))
        GeologyDialog(self, self._draft, index).open()

    def _choose_top(self, index: int) -> None:
        draft, path, box = self._draft, ("layers", index, "top"), self.table.cellWidget(index, 1)
        kind, former = box.currentData(), _top_kind(draft.data["layers"][index])
        if kind == former:
            return
        if kind == "boreholes" and "boreholes" in draft.data:
            draft.set(path, {"boreholes": True})
        elif kind in top_quantities():
            depth = 2.0 * index
            with draft.editing():
                draft.set(path, {kind: depth if kind == "depth" else round(draft.catalogue.map_centre()[2] - depth)})
                draft.assume((*path, kind))
        else:
            box.setCurrentIndex(box.findData(former))
            self._open_top(index, kind)

    def _open_top(self, index: int, kind: str) -> None:
        (PlaneDialog if kind == "plane" else BoreholesDialog)(self, self._draft, index).open()

    def _open_boreholes(self) -> None:
        BoreholesDialog(self, self._draft).open()

    def _move(self, step: int) -> None:
        row = self.table.currentRow()
        if 0 <= row + step < self.table.rowCount():
            edits.swap_layers(self._draft, row, row + step)
            self.table.select(row + step)

    def _remove(self) -> None:
        attempt(self._draft, edits.remove_layer, self.table.currentRow())


class GeologyDialog(DraftDialog):
    """Chooses the polygons that name a layer's materials. Names that the table lacks are added to it."""

    def __init__(self, parent: QWidget, draft: Draft, index: int) -> None:
        super().__init__(parent, draft, tr("Materials from a geology layer"))
        self._path = ("layers", index, "material")
        if isinstance(self.draft.get(self._path), str):
            self.draft.set(self._path, {})
        tip = tr("Or a raster of classes, whose materials are named by their numbers:")
        layout = form()
        add_field(layout, self.draft, self._path, "polygons", numeric=False)
        layout.addRow(
            note(tr("The field names each polygon's material. New names join the table, with assumed values."))
        )
        layout.addRow(note(tip))
        layout.addRow(tr("Raster"), SourceBox(self.draft, (*self._path, "raster"), "raster", empty=tr("None")))
        self.body.addLayout(layout)
        self.source = SourceAccount(draft.catalogue)
        self.body.addWidget(self.source)
        self.body.addStretch()
        self.draft.changed.connect(self._show_source)
        self._show_source()

    def finish(self) -> dict[str, Any]:
        finished = self.draft.copy()
        if "raster" in finished.get(self._path):
            if "polygons" in finished.get(self._path):
                raise InputError(tr("Choose polygons or a raster, but not both."))
            finished.set((*self._path, "field"), None)
        else:
            zones = require_field(finished, self._path, "polygons")
            edits.add_zone_materials(finished, zones["polygons"], zones["field"])
        return finished.data

    def _show_source(self) -> None:
        zones = self.draft.get(self._path, {})
        self.source.show_source(zones.get("raster") or (zones.get("field") and zones.get("polygons")), self._read)
        self.fit_text()

    def _read(self, opened: Opened) -> ZoneMap:
        model = model_from_json(self.finish())
        return ZoneMap(cast(Zones, model.layers[self._path[1]].material), model, opened)


class PlaneDialog(DraftDialog):
    def __init__(self, parent: QWidget, draft: Draft, index: int) -> None:
        super().__init__(parent, draft, tr("A dipping plane"))
        path = ("layers", index, "top", "plane")
        if self.draft.get(path) is None:
            x, y, z, crs = draft.catalogue.map_centre()
            plane = {
                "x": x,
                "y": y,
                "z": round(z),
                "dip": 20.0,
                "dip_direction": 180.0,
                **({"crs": crs} if crs else {}),
            }
            self.draft.set(path[:-1], {"plane": plane})
            self.draft.assume(*((*path, key) for key in ("z", *plane_quantities())))
        layout = form()
        add_values(layout, self.draft, path, plane_quantities())
        crs = self.draft.get((*path, "crs"), "")
        named = crs if 0 < len(crs) < 20 else tr("its own CRS") if crs else tr("the DEM's CRS")
        layout.addRow(note(tr("A point on the plane, such as an outcrop, in {}:").format(named)))
        for key in ("x", "y"):
            layout.addRow(key, NumberEdit(self.draft, (*path, key), Quantity(key, "", tr("A map coordinate."))))
        add_values(
            layout, self.draft, path, {"z": Quantity(tr("Elevation"), "m", tr("The plane's level at that point."))}
        )
        self.body.addLayout(layout)


def _combo(tip: str, chosen: Callable[[], None]) -> Combo:
    box = Combo(tip, 4)
    box.activated.connect(lambda: chosen())
    return box


def _top_kind(layer: dict[str, Any]) -> str:
    return str(next(iter(layer.get("top", {})), ""))
