"""The table of materials, and the dialog for all of one material's properties."""

from __future__ import annotations

import html
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QLineEdit, QToolButton, QVBoxLayout, QWidget

from ..compat import tr
from . import edits
from .dialog import DraftDialog, attempt, group
from .draft import Draft
from .inputs import caption, icon_button
from .quantities import Quantity, bedding_quantities, material_quantities
from .rows import Panel, Rows
from .values import ValueEdit, add_values

_SYMBOLS = {"unit_weight": "γ", "cohesion": "c′", "friction_angle": "φ′", "undrained_strength": "cu"}
_BEDDING = {"dip": 20.0, "dip_direction": 180.0, "cohesion": 0.0, "friction_angle": 20.0}


class MaterialsPanel(Panel):
    def __init__(self, draft: Draft) -> None:
        super().__init__(tr("Materials"))
        self._draft = draft
        self._shape: list[tuple[str, bool, list[str]]] = []
        self.add = icon_button("symbologyAdd", tr("Add a material"), self._add)
        self.remove = icon_button("symbologyRemove", tr("Remove the selected material"), self._remove)
        self.tools.addWidget(self.add)
        self.tools.addWidget(self.remove)
        self.table = Rows(len(_SYMBOLS) + 3, 52)
        quantities = material_quantities()
        headers = [
            (tr("Name"), tr("A geology layer's field names materials by this.")),
            *(
                (f"{symbol} ({quantities[key].unit})", caption(draft, quantities[key]))
                for key, symbol in _SYMBOLS.items()
            ),
            (tr("Hard"), tr("Impenetrable: no slip surface enters it.")),
            ("", ""),
        ]
        self.table.setHorizontalHeaderLabels([text for text, _ in headers])
        header = self.table.horizontalHeader()
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("000"))
        for column, (_, tip) in enumerate(headers):
            self.table.horizontalHeaderItem(column).setToolTip(tip)
            if column:
                header.setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
                header.resizeSection(
                    column, self.fontMetrics().horizontalAdvance("0" * (10, 9, 9, 9, 5, 4)[column - 1])
                )
        self.column.addWidget(self.table, 1)
        draft.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        """Cells keep themselves up to date, so rows are made anew only when they would differ."""
        shape = [
            (name, bool(values.get("impenetrable")), [key for key in values if key not in (*_SYMBOLS, "impenetrable")])
            for name, values in self._draft.data["materials"].items()
        ]
        if shape != self._shape:
            self._shape = shape
            self.table.set_rows([self._row(*material) for material in shape])

    def _row(self, name: str, impenetrable: bool, further: list[str]) -> list[Any]:
        draft, quantities = self._draft, material_quantities()
        title = QLineEdit(name)
        title.setCursorPosition(0)
        title.setToolTip(f"<p>{html.escape(name)}</p>")
        title.editingFinished.connect(partial(self._rename, name, title))
        values = [ValueEdit(draft, ("materials", name, key), quantities[key]) for key in _SYMBOLS]
        for edit in (title, *values):
            edit.setFrame(False)
            edit.setMinimumWidth(0)
        hard = QCheckBox()
        hard.setChecked(impenetrable)
        hard.setToolTip(tr("Impenetrable: no slip surface enters it."))
        hard.clicked.connect(partial(edits.set_impenetrable, draft, name))
        more = QToolButton()
        more.setAutoRaise(True)
        more.setText(f"+{len(further)}" if further else "…")
        labels = [quantities[key].label if key in quantities else tr("Bedding") for key in further]
        more.setToolTip("\n".join([tr("All properties: saturated weight, ru, bedding, conductivity…"), *labels]))
        more.clicked.connect(lambda: MaterialDialog(self, draft, name).open())
        if impenetrable:
            return [title, *[None] * len(values), _centred(hard), None]
        return [title, *values, _centred(hard), more]

    def _rename(self, name: str, title: QLineEdit) -> None:
        if title.isModified():
            typed = title.text()
            title.setText(name)
            attempt(self._draft, edits.rename_material, name, typed)

    def _add(self) -> None:
        edits.add_material(self._draft)
        self.table.selectRow(self.table.rowCount() - 1)

    def _remove(self) -> None:
        attempt(self._draft, edits.remove_material, self._shape[self.table.currentRow()][0])


class MaterialDialog(DraftDialog):
    def __init__(self, parent: QWidget, draft: Draft, name: str) -> None:
        super().__init__(parent, draft, name)
        self._path = ("materials", name)
        quantities = material_quantities()
        sides = (
            {
                tr("Weight"): (
                    "unit_weight",
                    "saturated_unit_weight",
                    "specific_gravity",
                    "void_ratio",
                    "degree_of_saturation",
                ),
                tr("Drained strength"): ("cohesion", "friction_angle", "ru"),
                tr("In a storm"): ("conductivity", "diffusivity"),
            },
            {tr("Undrained strength"): ("undrained_strength", "undrained_gradient", "undrained_datum")},
        )
        row = QHBoxLayout()
        for groups in sides:
            side = QVBoxLayout()
            row.addLayout(side)
            for title, keys in groups.items():
                box, layout = group(title)
                add_values(layout, self.draft, self._path, {key: quantities[key] for key in keys})
                side.addWidget(box)
        self.bedding, layout = group(tr("Weaker along the bedding"))
        self.bedding.setCheckable(True)
        self.bedding.setChecked(self.draft.get((*self._path, "bedding")) is not None)
        self.bedding.toggled.connect(self._toggle_bedding)
        add_values(layout, self.draft, (*self._path, "bedding"), bedding_quantities())
        tolerance = Quantity(
            tr("Within"), "°", tr("A slip surface this near the beds' apparent dip follows them."), "5"
        )
        add_values(layout, self.draft, (*self._path, "bedding"), {"tolerance": tolerance}, plain=True)
        side.addWidget(self.bedding)
        side.addStretch()
        self.body.addLayout(row)

    def _toggle_bedding(self, bedded: bool) -> None:
        with self.draft.editing():
            self.draft.set((*self._path, "bedding"), dict(_BEDDING) if bedded else None)
            if bedded:
                self.draft.assume(*((*self._path, "bedding", key) for key in _BEDDING))


def _centred(widget: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(widget, 0, Qt.AlignmentFlag.AlignCenter)
    return holder
