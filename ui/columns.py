"""A row of widgets that becomes a stack where the dock is narrow."""

from __future__ import annotations

from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QResizeEvent
from qgis.PyQt.QtWidgets import QBoxLayout, QLayout, QWidget


class Columns(QWidget):
    """Sets widgets side by side where their least widths fit, and one above another otherwise."""

    def __init__(self, *widgets: QWidget, stretch: tuple[int, ...] = ()) -> None:
        super().__init__()
        self._widgets = widgets
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._box.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        for widget, share in zip(widgets, stretch or (1,) * len(widgets)):
            self._box.addWidget(widget, share)

    def minimumSizeHint(self) -> QSize:
        return QSize(max(self._least_widths()), self._box.minimumSize().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        needed = sum(self._least_widths()) + self._box.spacing() * (len(self._widgets) - 1)
        wide = event.size().width() >= needed
        self._box.setDirection(QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom)
        super().resizeEvent(event)

    def _least_widths(self) -> list[int]:
        return [max(widget.minimumWidth(), widget.minimumSizeHint().width()) for widget in self._widgets]
