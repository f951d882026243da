"""A box for a number, in the user's locale, that may be left empty."""

from __future__ import annotations

from qgis.gui import QgsDoubleSpinBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QSizePolicy


class NumberBox(QgsDoubleSpinBox):
    """Emits `valueChanged` when a number is complete, not at each key."""

    def __init__(self) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setShowClearButton(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # A wide range would otherwise ask for room for its longest number.
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 11))

    def number(self) -> float | None:
        """The value, or None where the box is empty."""
        return None if self.specialValueText() and self.value() == self.minimum() else self.value()

    def set_number(self, value: float | None) -> None:
        """Show a value without a signal."""
        blocked = self.blockSignals(True)
        self.setValue(self.minimum() if value is None else value)
        self.blockSignals(blocked)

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


def number_box(
    low: float, high: float, *, decimals: int = 2, suffix: str = "", tip: str = "", empty: str | None = None
) -> NumberBox:
    """Make a box. With `empty`, it can be cleared, and then shows that text."""
    box = NumberBox()
    box.setDecimals(decimals)
    box.setRange(low if empty is None else low - 10.0**-decimals, high)
    box.setSuffix(suffix)
    box.setToolTip(tip)
    if empty is not None:
        box.setShowClearButton(True)
        box.setClearValueMode(QgsDoubleSpinBox.ClearValueMode.MinimumValue, empty)
        box.set_number(None)
    return box
