"""The settings of one task: numbers, choices, layers, text and ranges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Union

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QFormLayout, QHeaderView, QLineEdit, QTableWidgetItem, QWidget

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


class RangeTable(Table):
    """A row for each input, in the model's own units. It starts from the model's ranges, and keeps what is typed."""

    def __init__(self) -> None:
        super().__init__()
        self._given: dict[str, list[str]] = {}
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)

    def show_model(self, model: GroundModel | None) -> None:
        """List a model's inputs."""
        typed = {name: texts for name, texts in self._texts().items() if texts != self._given[name]}
        self._given = {name: _limits(value) for name, value in (inputs(model) if model else {}).items()}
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
        filled = {name: texts for name, texts in self._texts().items() if any(texts)}
        for name, texts in filled.items():
            if not all(texts):
                raise InputError(tr("Give the {input} both a least and a greatest value.").format(input=describe(name)))
        return {name: (read_number(low), read_number(high)) for name, (low, high) in filled.items()}

    def _texts(self) -> dict[str, list[str]]:
        return {name: [self.item(row, at).text().strip() for at in (1, 2)] for row, name in enumerate(self._given)}


class TaskForm(QWidget):
    """A box for each field, in `boxes` by its name. Values are in metres, whatever is shown."""

    def __init__(self, fields: Sequence[Field], starting: Mapping[str, float]) -> None:
        super().__init__()
        self._fields, self._lengths = fields, Lengths()
        self.boxes: dict[str, Any] = {field.name: field.widget(self._lengths) for field in fields}
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(3)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        for field in fields:
            rows.addRow(*(() if isinstance(field, Ranges) else (field.label,)), self.boxes[field.name])
        for name, value in starting.items():
            self.boxes[name].set_number(value)

    def values(self) -> dict[str, Any]:
        """Each field's value, or an InputError for text that is no number."""
        return {field.name: self._value(field) for field in self._fields}

    def show_lengths(self, lengths: Lengths) -> None:
        """Show lengths in another unit."""
        for field in self._fields:
            if isinstance(field, Number) and field.unit == LENGTH:
                box, metres = self.boxes[field.name], self._value(field)
                box.setSuffix(f" {lengths.unit}")
                box.setToolTip(f"{field.tip} ({lengths.unit})")
                box.set_number(None if metres is None else metres / lengths.metres)
        self._lengths = lengths

    def _value(self, field: Field) -> Any:
        return field.value(self.boxes[field.name], self._lengths)


def _limits(value: Any) -> list[str]:
    if isinstance(value, Uncertain) and isinstance(value.low, float) and isinstance(value.high, float):
        return [number_text(value.low), number_text(value.high)]
    return ["", ""]
