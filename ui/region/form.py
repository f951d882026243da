"""The settings of one task: numbers, choices, layers, text and ranges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any, Union

from qgis.core import Qgis, QgsMapLayerProxyModel, QgsProject
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ...solver.errors import InputError
from ..ground.wording import read_number
from ..sections.form import Choice, Number
from ..sections.lengths import Lengths
from ..translation import tr
from .ranges import RangeTable

_FILTERS = {
    "raster": QgsMapLayerProxyModel.Filter.RasterLayer,
    "point": QgsMapLayerProxyModel.Filter.PointLayer,
    "line": QgsMapLayerProxyModel.Filter.LineLayer,
    "polygon": QgsMapLayerProxyModel.Filter.PolygonLayer,
    "table": QgsMapLayerProxyModel.Filter.NoGeometry,
}


@dataclass(frozen=True)
class Layer:
    """One of the project's layers of some `shapes`, or none, which shows as `empty`."""

    name: str
    label: str
    tip: str
    shapes: Sequence[str]
    empty: str

    def widget(self, _lengths: Lengths) -> QgsMapLayerComboBox:
        """A box for it."""
        box = QgsMapLayerComboBox()
        filters = reduce(or_, (_FILTERS[shape] for shape in self.shapes))
        # Where QGIS has this type, a union is a bare number, which layer boxes take with a warning.
        box.setFilters(Qgis.LayerFilters(filters) if hasattr(Qgis, "LayerFilters") else filters)
        box.setAllowEmptyLayer(True, self.empty)
        self.show_value(box, None)
        box.setToolTip(self.tip)
        box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(14)
        return box

    def show_value(self, box: Any, layer: Any) -> None:
        """The reverse of `value`. Given None, QGIS 3.22 would choose no row at all, and so not show `empty`."""
        if layer is None:
            box.setCurrentIndex(0)
        else:
            box.setLayer(layer)

    def value(self, box: Any, _lengths: Lengths) -> Any:
        """The chosen layer, or None."""
        return box.currentLayer()


@dataclass(frozen=True)
class Words:
    """A line of text, which shows `empty` while there is none."""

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

    def value(self, box: Any, _lengths: Lengths) -> Any:
        """What is typed."""
        return box.text().strip()


@dataclass(frozen=True)
class Numbers(Words):
    """A list of numbers in the user's locale, with spaces or semicolons between them."""

    def value(self, box: Any, _lengths: Lengths) -> list[float]:
        """The numbers that are typed."""
        return [read_number(text.rstrip(",")) for text in box.text().replace(";", " ").split()]


@dataclass(frozen=True)
class Cells(Words):
    """Words, or the cells of a table row by row, with semicolons between them."""

    def value(self, box: Any, _lengths: Lengths) -> list[str]:
        """The cells that are typed."""
        return [cell.strip() for cell in box.text().split(";")] if box.text().strip() else []


@dataclass(frozen=True)
class FilePath(Words):
    """The whole path of a file."""

    def value(self, box: Any, _lengths: Lengths) -> Path | None:
        """The path that is typed."""
        return Path(text) if (text := box.text().strip()) else None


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


Field = Union[Number, Choice, Layer, Words, Ranges]
_SIGNALS = {
    Number: "valueChanged",
    Choice: "currentIndexChanged",
    Layer: "layerChanged",
    Words: "textChanged",
    Ranges: "itemChanged",
}


class TaskForm(QWidget):
    """A box for each field, in `boxes` by its name. Values are metric, whatever is shown.

    A field that `needs` another shows only while that is filled in, with one of any words that follow its name.
    """

    changed = pyqtSignal()

    def __init__(
        self, fields: Sequence[Field], starting: Mapping[str, float], needs: Mapping[str, Sequence[str]]
    ) -> None:
        super().__init__()
        self._fields, self._lengths = fields, Lengths()
        self._needs = needs
        self._unused: set[str] = set()
        self.boxes: dict[str, Any] = {field.name: field.widget(self._lengths) for field in fields}
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(3)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        for field in fields:
            rows.addRow(*(() if isinstance(field, Ranges) else (field.label,)), self.boxes[field.name])
            signal = next(signal for kind, signal in _SIGNALS.items() if isinstance(field, kind))
            getattr(self.boxes[field.name], signal).connect(self.changed)
        for name, value in starting.items():
            self.boxes[name].set_number(value)
        self._starting = {field.name: self._setting(field) for field in fields}
        self.changed.connect(self._show_used)
        self._show_used()

    def values(self) -> dict[str, Any]:
        """The value of each field that is in use, or an InputError for text that is no number."""
        return {field.name: self._value(field) for field in self._fields if field.name not in self._unused}

    def settings(self) -> dict[str, Any]:
        """What differs from a new form, as plain data."""
        settings = {field.name: self._setting(field) for field in self._fields}
        return {name: setting for name, setting in settings.items() if setting != self._starting[name]}

    def show_settings(self, settings: Mapping[str, Any]) -> None:
        """The reverse of `settings`."""
        for field in self._fields:
            box, setting = self.boxes[field.name], settings.get(field.name, self._starting[field.name])
            if isinstance(field, Number):
                field.show_value(box, setting)
            elif isinstance(field, Choice):
                box.setCurrentIndex(next((at for at, (value, _) in enumerate(field.options) if value == setting), 0))
            elif isinstance(field, Layer):
                field.show_value(box, QgsProject.instance().mapLayer(setting))
            elif isinstance(field, Words):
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
                described[field.name] = tr("Ranges"), box.text(), value
            elif field.name not in self._unused:
                described[field.name] = (
                    field.label,
                    box.currentText() if isinstance(box, QComboBox) else box.text(),
                    value,
                )
        return described

    def drop_layers(self, layer_ids: Sequence[str]) -> None:
        """Choose none in place of a layer that is to be removed. Its box would take the next one."""
        for field in self._fields:
            if isinstance(field, Layer) and self._setting(field) in layer_ids:
                field.show_value(self.boxes[field.name], None)

    def show_lengths(self, lengths: Lengths) -> None:
        """Show the same values in the units that go with `lengths`."""
        self._lengths = lengths
        for field in self._fields:
            if isinstance(field, Number):
                field.show_unit(self.boxes[field.name], lengths)
            elif isinstance(field, Ranges):
                self.boxes[field.name].show_lengths(lengths)

    def _show_used(self) -> None:
        settings = {field.name: self._setting(field) for field in self._fields}
        for name, (other, *words) in self._needs.items():
            used = settings[other] in words if words else settings[other] not in (None, "")
            for widget in (self.boxes[name], self.layout().labelForField(self.boxes[name])):
                widget.setVisible(used)
            self._unused = self._unused - {name} if used else self._unused | {name}

    def _value(self, field: Field) -> Any:
        return field.value(self.boxes[field.name], self._lengths)

    def _setting(self, field: Field) -> Any:
        box = self.boxes[field.name]
        if isinstance(field, Layer):
            return "" if box.currentLayer() is None else box.currentLayer().id()
        if isinstance(field, Ranges):
            return box.typed()
        return box.text() if isinstance(field, Words) else self._value(field)
