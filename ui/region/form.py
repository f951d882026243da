"""The settings of one task: numbers, choices, layers, text and ranges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Union

from qgis.core import QgsMapLayerProxyModel, QgsProject
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QTableWidgetItem,
    QWidget,
)

from ...solver.errors import InputError
from ...solver.ground.inputs import describe, inputs
from ...solver.ground.model import GroundModel
from ...solver.ground.values import Uncertain
from ..ground.wording import number_text, read_number
from ..sections.form import LENGTH, Choice, Number
from ..sections.lengths import Lengths
from ..sections.table import Table, cell
from ..translation import tr

RASTERS = QgsMapLayerProxyModel.Filter.RasterLayer
POLYGONS = QgsMapLayerProxyModel.Filter.PolygonLayer
POINTS_OR_POLYGONS = QgsMapLayerProxyModel.Filter.PointLayer | POLYGONS


@dataclass(frozen=True)
class Layer:
    """One of the project's layers of some `kinds`, or none, which shows as `empty`."""

    name: str
    label: str
    tip: str
    kinds: Any
    empty: str

    def widget(self, _lengths: Lengths) -> QgsMapLayerComboBox:
        """A box for it."""
        box = QgsMapLayerComboBox()
        box.setFilters(self.kinds)
        box.setAllowEmptyLayer(True, self.empty)
        box.setLayer(None)
        box.setToolTip(self.tip)
        box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(14)
        return box

    def value(self, box: Any, _lengths: Lengths) -> Any:
        """The chosen layer, or None."""
        return box.currentLayer()


@dataclass(frozen=True)
class Numbers:
    """A list of numbers in the user's locale, with spaces or semicolons between them."""

    name: str
    label: str
    tip: str
    empty: str

    def widget(self, _lengths: Lengths) -> QLineEdit:
        """A box for it."""
        box = QLineEdit()
        box.setPlaceholderText(self.empty)
        box.setToolTip(self.tip)
        return box

    def value(self, box: Any, _lengths: Lengths) -> list[float]:
        """The numbers that are typed."""
        return [read_number(text.rstrip(",")) for text in box.text().replace(";", " ").split()]


@dataclass(frozen=True)
class Ranges:
    """A least and a greatest value for any of the ground model's inputs."""

    name: str
    tip: str

    def widget(self, _lengths: Lengths) -> RangeTable:
        """A table for it."""
        table = RangeTable()
        table.setToolTip(self.tip)
        return table

    def value(self, table: RangeTable, _lengths: Lengths) -> dict[str, tuple[float, float]]:
        """The rows that are filled in."""
        return table.ranges()


Field = Union[Number, Choice, Layer, Numbers, Ranges]
_SIGNALS = {
    Number: "valueChanged",
    Choice: "currentIndexChanged",
    Layer: "layerChanged",
    Numbers: "textChanged",
    Ranges: "itemChanged",
}


class RangeTable(Table):
    """A row for each input, in the model's own units. It starts from the model's ranges, and keeps what is typed."""

    def __init__(self) -> None:
        super().__init__()
        self._given: dict[str, list[str]] = {}
        self._absent: dict[str, list[str]] = {}
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)

    def show_model(self, model: GroundModel | None) -> None:
        """List a model's inputs."""
        typed = self.typed()
        self._given = {name: _limits(value) for name, value in (inputs(model) if model else {}).items()}
        self.show_typed(typed)

    def typed(self) -> dict[str, list[str]]:
        """The rows that the user has changed, also of inputs that the model has since lost."""
        return {**self._absent, **{name: texts for name, texts in self.texts().items() if texts != self._given[name]}}

    def show_typed(self, typed: Mapping[str, list[str]]) -> None:
        """Show these rows in place of the model's."""
        self._absent = {name: texts for name, texts in typed.items() if name not in self._given}
        rows = [
            [cell(describe(name)), *map(QTableWidgetItem, typed.get(name, texts))]
            for name, texts in self._given.items()
        ]
        self.fill((tr("Input to fit (m, kPa, °, mm/day)"), tr("Least"), tr("Greatest")), rows)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in (1, 2):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("0" * 10))

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The rows that are filled in."""
        filled = {name: texts for name, texts in self.texts().items() if any(texts)}
        for name, texts in filled.items():
            if not all(texts):
                raise InputError(tr("Give the {input} both a least and a greatest value.").format(input=describe(name)))
        return {name: (read_number(low), read_number(high)) for name, (low, high) in filled.items()}

    def texts(self) -> dict[str, list[str]]:
        """Every row, as it reads."""
        return {name: [self.item(row, at).text().strip() for at in (1, 2)] for row, name in enumerate(self._given)}


class TaskForm(QWidget):
    """A box for each field, in `boxes` by its name. Values are in metres, whatever is shown."""

    changed = pyqtSignal()

    def __init__(self, fields: Sequence[Field], starting: Mapping[str, float]) -> None:
        super().__init__()
        self._fields, self._lengths = fields, Lengths()
        self._unused: set[str] = set()
        self._exact: dict[str, tuple[float | None, float | None]] = {}
        """What a box was made to show, and the value that this was rounded from."""
        self.boxes: dict[str, Any] = {field.name: field.widget(self._lengths) for field in fields}
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(3)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        for field in fields:
            rows.addRow(*(() if isinstance(field, Ranges) else (field.label,)), self.boxes[field.name])
            getattr(self.boxes[field.name], _SIGNALS[type(field)]).connect(self.changed)
        for name, value in starting.items():
            self.boxes[name].set_number(value)
        self._starting = {field.name: self._setting(field) for field in fields}

    def values(self) -> dict[str, Any]:
        """Each field's value, or an InputError for text that is no number."""
        return {field.name: self._value(field) for field in self._fields}

    def settings(self) -> dict[str, Any]:
        """What differs from a new form, as plain data."""
        settings = {field.name: self._setting(field) for field in self._fields}
        return {name: setting for name, setting in settings.items() if setting != self._starting[name]}

    def show_settings(self, settings: Mapping[str, Any]) -> None:
        """The reverse of `settings`."""
        for field in self._fields:
            box, setting = self.boxes[field.name], settings.get(field.name, self._starting[field.name])
            if isinstance(field, Number):
                self._show_number(field, setting)
            elif isinstance(field, Choice):
                box.setCurrentIndex(next((at for at, (value, _) in enumerate(field.options) if value == setting), 0))
            elif isinstance(field, Layer):
                box.setLayer(QgsProject.instance().mapLayer(setting))
            elif isinstance(field, Numbers):
                box.setText(setting)
            else:
                box.show_typed(setting)

    def described(self) -> dict[str, tuple[str, str, Any]]:
        """The label, the words and the value of each field that is in use. Text that is no number is its own value."""
        described = {}
        for field in self._fields:
            box = self.boxes[field.name]
            try:
                value = self._value(field)
            except InputError:
                value = self._setting(field)
            if isinstance(field, Ranges):
                rows = (f"{describe(name)} {' – '.join(texts)}" for name, texts in box.texts().items() if any(texts))
                described[field.name] = tr("Ranges"), ", ".join(rows), value
            elif field.name not in self._unused:
                described[field.name] = (
                    field.label,
                    box.currentText() if isinstance(box, QComboBox) else box.text(),
                    value,
                )
        return described

    def show_field(self, name: str, used: bool) -> None:
        """Hide a field that is not in use."""
        for widget in (self.boxes[name], self.layout().labelForField(self.boxes[name])):
            widget.setVisible(used)
        self._unused = self._unused - {name} if used else self._unused | {name}

    def drop_layers(self, layer_ids: Sequence[str]) -> None:
        """Choose none in place of a layer that is to be removed. Its box would take the next one."""
        for field in self._fields:
            if isinstance(field, Layer) and self._setting(field) in layer_ids:
                self.boxes[field.name].setLayer(None)

    def show_lengths(self, lengths: Lengths) -> None:
        """Show lengths in another unit."""
        values = {field: self._value(field) for field in self._fields if isinstance(field, Number)}
        self._lengths = lengths
        for field, metres in values.items():
            if field.unit == LENGTH:
                self.boxes[field.name].setSuffix(f" {lengths.unit}")
                self.boxes[field.name].setToolTip(f"{field.tip} ({lengths.unit})")
                self._show_number(field, metres)

    def _show_number(self, field: Number, value: float | None) -> None:
        box = self.boxes[field.name]
        box.set_number(None if value is None else value / field.size(self._lengths))
        self._exact[field.name] = box.number(), value

    def _value(self, field: Field) -> Any:
        box = self.boxes[field.name]
        if field.name in self._exact and self._exact[field.name][0] == box.number():
            return self._exact[field.name][1]
        return field.value(box, self._lengths)

    def _setting(self, field: Field) -> Any:
        box = self.boxes[field.name]
        if isinstance(field, Layer):
            return "" if box.currentLayer() is None else box.currentLayer().id()
        if isinstance(field, Ranges):
            return box.typed()
        return box.text() if isinstance(field, Numbers) else self._value(field)


def _limits(value: Any) -> list[str]:
    if isinstance(value, Uncertain) and isinstance(value.low, float) and isinstance(value.high, float):
        return [number_text(value.low), number_text(value.high)]
    return ["", ""]
