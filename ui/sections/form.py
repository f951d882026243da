"""A form over the fields of a frozen dataclass. It reports one changed field at a time, in metric units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QFormLayout, QWidget

from ...solver.tables.amounts import convert
from ..fields import NumberBox
from ..tabbing import tab_through
from .lengths import Lengths

LENGTH = "m"
PERCENT = "%"
"""The unit of a fraction that is shown, and has its limits, in hundredths."""
FAR = 1e6


@dataclass(frozen=True)
class Number:
    """A numeric field, in a metric `unit` whatever is shown. With `empty`, it can be None, and shows that text."""

    name: str
    label: str
    tip: str
    unit: str = LENGTH
    low: float = -FAR
    high: float = FAR
    decimals: int = 2
    step: float = 1.0
    empty: str | None = None

    def widget(self, lengths: Lengths) -> Any:
        """A box for it."""
        box = NumberBox(self.low, self.high, decimals=self.decimals, step=self.step, unit=self.unit, empty=self.empty)
        box.setAccessibleName(self.label)
        self.show_unit(box, lengths)
        return box

    def show_unit(self, box: Any, lengths: Lengths) -> None:
        """Have its box show the same value in the units that go with `lengths`."""
        box.show_in(lengths.shown(self.unit))
        box.setToolTip(f"{self.tip} ({box.shown_unit})" if self.unit else self.tip)

    def show_value(self, box: Any, value: float | None) -> None:
        """The reverse of `value`, without a signal."""
        box.set_amount(value if value is None or self.unit != PERCENT else convert(value, "", PERCENT))

    def value(self, box: Any, _lengths: Lengths) -> float | None:
        """What its box holds."""
        amount: float | None = box.amount()
        return amount if amount is None or self.unit != PERCENT else convert(amount, PERCENT, "")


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
        box.setAccessibleName(self.label)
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
        self._lengths = lengths
        if fields != self._fields:
            self._fields = fields
            self._build()
        for field in fields:
            box, value = self.boxes[field.name], getattr(values, field.name)
            if isinstance(field, Number):
                field.show_unit(box, lengths)
                field.show_value(box, value)
            else:
                box.blockSignals(True)
                box.setCurrentIndex([option for option, _ in field.options].index(value))
                box.blockSignals(False)

    def _build(self) -> None:
        """Make the boxes anew. The focus stays with its field."""
        focused = next((name for name, box in self.boxes.items() if box is QApplication.focusWidget()), None)
        former = [self._rows.takeAt(0).widget() for _ in range(self._rows.count())]
        for widget in former:
            widget.blockSignals(True)
        while self._rows.rowCount():
            self._rows.removeRow(0)
        self.boxes = {field.name: field.widget(self._lengths) for field in self._fields}
        for field in self._fields:
            box = self.boxes[field.name]
            self._rows.addRow(field.label, box)
            signal = box.valueChanged if isinstance(field, Number) else box.currentIndexChanged
            signal.connect(partial(self._report, field))
        if focused in self.boxes:
            # The layout would show it only later, and a hidden box takes no focus.
            self.boxes[focused].show()
            self.boxes[focused].setFocus()
        # A box may be in the middle of its own signal, so it is only hidden now.
        for widget in former:
            widget.hide()
            widget.deleteLater()
        tab_through(self, self.boxes.values())

    def _report(self, field: Number | Choice, *_: Any) -> None:
        value = field.value(self.boxes[field.name], self._lengths)
        whole = isinstance(field, Number) and field.decimals == 0 and not field.unit
        self.changed.emit(field.name, round(value) if whole and value is not None else value)
