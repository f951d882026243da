"""What the dock's plots share: matplotlib's own style, and a picture that follows the window's size and theme."""

from __future__ import annotations

from matplotlib.figure import Figure
from qgis.PyQt.QtCore import QEvent, QRectF, QTimer
from qgis.PyQt.QtGui import QResizeEvent

from ...solver.output.own_style import own_style
from ...solver.output.theme import DARK, LIGHT, Theme
from ..compat import FigureCanvas, is_dark

DPI = 96
MARGINS = (54, 5, 7, 38)
"""Left, top, right and bottom, in pixels."""


class Canvas(FigureCanvas):
    """Give `_refresh`."""

    @own_style
    def __init__(self) -> None:
        super().__init__(Figure(dpi=DPI))

    @own_style
    def draw(self) -> None:
        super().draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and self.isVisible():
            # The window may not have taken the new theme yet.
            QTimer.singleShot(0, self._refresh)

    def _refresh(self) -> None:
        raise NotImplementedError

    def _window_theme(self) -> Theme:
        return DARK if is_dark(self) else LIGHT

    def _position(self, box: QRectF) -> tuple[float, float, float, float]:
        """A box of the widget's pixels, as matplotlib places axes."""
        across, up = 1 / max(self.width(), 1), 1 / max(self.height(), 1)
        return box.x() * across, 1 - box.bottom() * up, box.width() * across, box.height() * up
