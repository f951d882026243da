"""A box for a number, in the user's locale and units, that may be left empty."""

from __future__ import annotations

import html
import math
import re

from qgis.gui import QgsDoubleSpinBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QSizePolicy, QToolTip

from ..solver.errors import InputError
from ..solver.tables.amounts import convert
from .ground.wording import number_text, read_amount
from .translation import tr

_SUM = re.compile(r"[\d\s.()+\-*/^]+")
_OPERATOR = re.compile(r"[\d)]\s*[+\-*/^]")


class NumberBox(QgsDoubleSpinBox):
    """Its suffix is its unit, and a number that is typed with another is converted.

    `unit` is that of its limits, its step and its `amount`, whatever is on display. With `empty`, it can be cleared,
    and then shows that text. It emits `valueChanged` when a number is complete, not at each key.
    """

    def __init__(
        self, low: float, high: float, *, decimals: int, step: float, unit: str, empty: str | None = None
    ) -> None:
        super().__init__()
        self._unit, self._scale, self._optional = unit, (low, high, decimals, step), empty is not None
        self._exact: dict[tuple[float | None, str], float | None] = {}
        """The amount from which the number on display was rounded."""
        # This lets any key in. Qt alone would drop those that do not fit, and take "10 ft" for 10 m.
        self.setExpressionsEnabled(True)
        self.setKeyboardTracking(False)
        self.setShowClearButton(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # A wide range would otherwise ask for room for its longest number.
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 11))
        self._set_scale(unit)
        if empty is not None:
            self.setShowClearButton(True)
            self.setClearValueMode(QgsDoubleSpinBox.ClearValueMode.MinimumValue, empty)
            self.set_number(None)

    @property
    def shown_unit(self) -> str:
        return str(self.suffix()).strip()

    def show_in(self, unit: str) -> None:
        """Show the same amount in another unit, without a signal."""
        if unit != self.shown_unit:
            amount, blocked = self.amount(), self.blockSignals(True)
            self._set_scale(unit)
            self.set_amount(amount)
            self.blockSignals(blocked)

    def _set_scale(self, unit: str) -> None:
        low, high, decimals, step = self._scale
        factor = convert(1.0, self._unit, unit)
        power = math.floor(math.log10(factor))
        self.setDecimals(decimals - min(power, 0))
        self.setSingleStep(step * 10.0**power)
        self.setRange(low * factor - self._optional * 10.0 ** -self.decimals(), high * factor)
        self.setSuffix(unit if unit in ("", "°") else f" {unit}")

    def amount(self) -> float | None:
        """The value in the box's own unit, or None where it is empty."""
        number = self.number()
        converted = None if number is None else convert(number, self.shown_unit, self._unit)
        return self._exact.get((number, self.shown_unit), converted)

    def set_amount(self, amount: float | None) -> None:
        """The reverse of `amount`, without a signal."""
        number = None if amount is None else convert(amount, self._unit, self.shown_unit)
        self.set_number(number)
        within = number is not None and self.minimum() <= number <= self.maximum()
        self._exact = {(self.number(), self.shown_unit): amount} if within else {}

    def number(self) -> float | None:
        """The value on display, or None where the box is empty."""
        return None if self.specialValueText() and self.value() == self.minimum() else self.value()

    def set_number(self, value: float | None) -> None:
        """Show a value without a signal. If it is the same, what is being typed is left alone."""
        number = self.minimum() if value is None else round(value, self.decimals())
        if number != self.value():
            blocked = self.blockSignals(True)
            self.setValue(number)
            self.blockSignals(blocked)

    def valueFromText(self, text: str) -> float:
        """An entry that is refused leaves the value as it was, and the reason is shown at the box."""
        entry = text.removesuffix(self.suffix()).strip()
        if self.specialValueText() and entry in ("", self.specialValueText()):
            return float(self.minimum())
        try:
            return self._read(entry)
        except InputError as error:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), f"<p>{html.escape(str(error))}</p>")
            return float(self.value())

    def _read(self, entry: str) -> float:
        if _SUM.fullmatch(entry) and _OPERATOR.search(entry):
            number = super().valueFromText(entry)
        else:
            number = read_amount(entry, self.shown_unit, self.shown_unit)
        number = round(number, self.decimals())
        low = round(self.minimum() + self._optional * 10.0 ** -self.decimals(), self.decimals())
        if not low <= number <= self.maximum():
            limits = number_text(low), number_text(self.maximum()) + self.suffix()
            raise InputError(tr('"{}" was not taken. It must be from {} to {}.').format(entry, *limits))
        return float(number)

    def stepBy(self, steps: int) -> None:
        if self.number() is None and self.minimum() < 0 < self.maximum():
            self.setValue(0.0)
        else:
            super().stepBy(steps)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a page must not change the numbers that pass under the pointer."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
