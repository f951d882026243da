"""A form over the fields of a frozen dataclass. It reports one changed field at a time, with lengths in metres."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QWidget

from ..fields import number_box
from .lengths import Lengths

LENGTH = "length"
"""The unit of a number that is shown in metres or feet."""
PERCENT = "%"
FAR = 1e6


@dataclass(frozen=True)
class Number:
    """A numeric field. With `empty`, it can be None, and then shows that text."""

    name: str
    label: str
    tip: str
    unit: str = LENGTH
    low: float = -FAR
    high: float = FAR
    decimals: int = 2
    step: float = 1.0
    empty: str | None = None

    def size(self, lengths: Lengths) -> float:
        """What one shown unit is worth."""
        return {LENGTH: lengths.metres, PERCENT: 0.01}.get(self.unit, 1.0)

    def widget(self, lengths: Lengths) -> Any:
        """A box for it."""
        unit = lengths.unit if self.unit == LENGTH else self.unit
        suffix, tip = (unit if unit == "°" else f" {unit}", f"{self.tip} ({unit})") if unit else ("", self.tip)
        box = number_box(self.low, self.high, decimals=self.decimals, suffix=suffix, tip=tip, empty=self.empty)
        box.setSingleStep(self.step)
        return box

    def value(self, box: Any, lengths: Lengths) -> float | None:
        """What its box holds, in metres if it is a length."""
        return None if box.number() is None else box.number() * self.size(lengths)


@dataclass(frozen=True)
class Choice:
    """A field with a few values, each with its label."""

    name: str
    label: str
    tip: str
    options: Sequence[tuple[Any, str]]

    def widget(self, _lengths: Lengths) -> Any:
        """A box for it."""
        box = ChoiceBox()
        box.setToolTip(self.tip)
        for value, label in self.options:
            box.addItem(label, value)
        return box

    def value(self, box: Any, _lengths: Lengths) -> Any:
        """What its box holds."""
        return self.options[box.currentIndex()][0]


class ChoiceBox(QComboBox):
    """A combo box that is as narrow as it must be, and that scrolling past does not change."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Form(QWidget):
    """Shows some fields of an object."""

    changed = pyqtSignal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, Any] = {}
        self._fields: Sequence[Number | Choice] = ()
        self._lengths = Lengths()
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(3)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_values(self, fields: Sequence[Number | Choice], values: Any, lengths: Lengths) -> None:
        """Show an object's values, without a signal."""
        if (fields, lengths) != (self._fields, self._lengths):
            self._fields, self._lengths = fields, lengths
            self._build()
        for field in fields:
            box, value = self.boxes[field.name], getattr(values, field.name)
            if isinstance(field, Number):
                box.set_number(None if value is None else value / field.size(lengths))
            else:
                box.blockSignals(True)
                box.setCurrentIndex([option for option, _ in field.options].index(value))
                box.blockSignals(False)

    def _build(self) -> None:
        # A box may be in the middle of its own signal, so it is only hidden now.
        while self._rows.count():
            item = self._rows.takeAt(0)
            item.widget().blockSignals(True)
            item.widget().hide()
            item.widget().deleteLater()
        while self._rows.rowCount():
            self._rows.removeRow(0)
        self.boxes = {field.name: field.widget(self._lengths) for field in self._fields}
        for field in self._fields:
            box = self.boxes[field.name]
            self._rows.addRow(field.label, box)
            signal = box.valueChanged if isinstance(field, Number) else box.currentIndexChanged
            signal.connect(partial(self._report, field))

    def _report(self, field: Number | Choice, *_: Any) -> None:
        value = field.value(self.boxes[field.name], self._lengths)
        whole = isinstance(field, Number) and field.decimals == 0 and not field.unit
        self.changed.emit(field.name, round(value) if whole and value is not None else value)
