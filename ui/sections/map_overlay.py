"""The current section on the map: its line and vertices, the stretch that slides, and the plot's cursor."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtGui import QColor

_DARK, _BRIGHT = QColor("#202020"), QColor("#ffffff")


class MapOverlay:
    """Canvas items, in the map's CRS. Each is dark on white or white on dark, to show on any background."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.line = self._line_band(2)
        self.slide = self._line_band(6)
        self._vertices = self._point_band(QgsRubberBand.IconType.ICON_FULL_BOX, 7)
        self.cursor = self._point_band(QgsRubberBand.IconType.ICON_CIRCLE, 11)
        self._bands = (self.line, self.slide, self._vertices, self.cursor)

    def show_line(self, points: Sequence[QgsPointXY]) -> None:
        """Show the section's line; nothing for no points."""
        self._show(self.line, QgsGeometry.fromPolylineXY(points))
        self._show(self._vertices, QgsGeometry.fromMultiPointXY(points))

    def show_slide(self, points: Sequence[QgsPointXY], colour: str = "#000000") -> None:
        """Show the stretch that slides."""
        self.slide.setStrokeColor(QColor(colour))
        self._show(self.slide, QgsGeometry.fromPolylineXY(points))

    def show_cursor(self, point: QgsPointXY | None) -> None:
        """Mark where the plot's cursor is."""
        self._show(self.cursor, QgsGeometry() if point is None else QgsGeometry.fromPointXY(point))

    def remove(self) -> None:
        """Take every item off the canvas for good."""
        for band in self._bands:
            self._canvas.scene().removeItem(band)

    def _show(self, band: QgsRubberBand, geometry: QgsGeometry) -> None:
        band.setToGeometry(geometry, None)

    def _line_band(self, width: int) -> QgsRubberBand:
        band = QgsRubberBand(self._canvas, QgsWkbTypes.GeometryType.LineGeometry)
        band.setStrokeColor(_BRIGHT)
        band.setSecondaryStrokeColor(_DARK)
        band.setWidth(width)
        return band

    def _point_band(self, icon: QgsRubberBand.IconType, size: int) -> QgsRubberBand:
        band = QgsRubberBand(self._canvas, QgsWkbTypes.GeometryType.PointGeometry)
        band.setIcon(icon)
        band.setIconSize(size)
        band.setStrokeColor(_DARK)
        band.setFillColor(_BRIGHT)
        band.setWidth(1)
        return band
