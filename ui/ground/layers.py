"""The layers from the top down, each with its material and its top."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QHeaderView, QLabel, QPushButton, QWidget

from ...solver.errors import InputError
from ..compat import tr
from . import edits
from .boreholes import BoreholesDialog
from .dialog import DraftDialog, attempt, form
from .draft import Draft
from .inputs import Combo, NumberEdit, SourceBox, caption, icon_button, note, shown_unit
from .quantities import Quantity, plane_quantities, top_quantities
from .rows import Panel, Rows
from .values import ValueEdit, add_field, add_values, require_field
from .wording import value_text

_GEOLOGY = "\0geology"


class LayersPanel(Panel):
    def __init__(self, draft: Draft) -> None:
        super().__init__(tr("Layers, from the top"))
        self._draft = draft
        self._shape: Any = None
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
        texts = [(self._material_text(layer), _top_kind(layer), self._plane_text(layer)) for layer in layers]
        shape = (texts, list(draft.data["materials"]), draft.catalogue.length_unit)
        if shape != self._shape:
            self._shape = shape
            self.table.set_rows([self._row(index, layer) for index, layer in enumerate(layers)])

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

    def _row(self, index: int, layer: dict[str, Any]) -> list[Any]:
        draft, kind = self._draft, _top_kind(layer)
        material = Combo(tr("One material, or those that a geological map names"), 4)
        options = [(name, name) for name in draft.data["materials"]]
        if isinstance(layer["material"], str):
            material.fill([*options, (_GEOLOGY, tr("From a geology layer…"))], self._material_text(layer))
        else:
            material.fill([*options, (_GEOLOGY, self._material_text(layer))], _GEOLOGY)
        material.activated.connect(partial(self._choose_material, index, material))
        if not index:
            return [material, QLabel(f" {tr('the ground')}"), None]
        top = Combo(tr("How the layer's top is given"), 4)
        quantities = top_quantities()
        kinds = [(key, f"{of.label} ({shown_unit(draft, of)})") for key, of in quantities.items()]
        top.fill([*kinds, ("plane", tr("Dipping plane")), ("boreholes", tr("Boreholes"))], kind)
        top.activated.connect(partial(self._choose_top, index, top))
        if kind in quantities:
            value = ValueEdit(draft, ("layers", index, "top", kind), quantities[kind], slope=kind == "depth")
            value.setFrame(False)
            return [material, top, value]
        button = QPushButton(self._plane_text(layer) or tr("Edit…"))
        button.clicked.connect(lambda: self._open_top(index, kind))
        return [material, top, button]

    def _choose_material(self, index: int, box: Combo) -> None:
        chosen, layer = box.currentData(), self._draft.data["layers"][index]
        if chosen != _GEOLOGY:
            self._draft.set(("layers", index, "material"), chosen)
            return
        box.setCurrentIndex(box.findText(self._material_text(layer)))
        GeologyDialog(self, self._draft, index).open()

    def _choose_top(self, index: int, box: Combo) -> None:
        draft, path = self._draft, ("layers", index, "top")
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
            self.table.selectRow(row + step)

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

    def finish(self) -> dict[str, Any]:
        if "raster" in self.draft.get(self._path):
            if "polygons" in self.draft.get(self._path):
                raise InputError(tr("Choose polygons or a raster, but not both."))
            self.draft.set((*self._path, "field"), None)
        else:
            zones = require_field(self.draft, self._path, "polygons")
            edits.add_zone_materials(self.draft, zones["polygons"], zones["field"])
        return self.draft.data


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


def _top_kind(layer: dict[str, Any]) -> str:
    return str(next(iter(layer.get("top", {})), ""))
