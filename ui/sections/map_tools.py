"""Tools on the map that draw, move and pick a section's line. They turn events into signals, in the map's CRS."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsMapToolIdentify, QgsSnapIndicator
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeyEvent
from qgis.PyQt.QtWidgets import QApplication

_REACH = 9
"""How near, in pixels, the pointer must be to take hold of a line."""


class _LineTool(QgsMapTool):
    """Snaps as the project says, and reports a line while it changes and once it is done."""

    changing = pyqtSignal(list)
    finished = pyqtSignal(list)
    dropped = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self._snap_mark = QgsSnapIndicator(canvas)
        self._points: list[QgsPointXY] = []
        self._pressed_at: QPoint | None = None

    def deactivate(self) -> None:
        self._drop()
        self._snap_mark.setVisible(False)
        super().deactivate()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._drop()

    def _drop(self) -> None:
        had_points, self._points, self._pressed_at = bool(self._points), [], None
        if had_points:
            self.dropped.emit()

    def _snapped(self, event: QgsMapMouseEvent) -> QgsPointXY:
        point = event.snapPoint()
        self._snap_mark.setMatch(event.mapPointMatch())
        return point

    def _has_dragged(self, event: QgsMapMouseEvent) -> bool:
        return (
            self._pressed_at is not None
            and (event.originalPixelPoint() - self._pressed_at).manhattanLength() > QApplication.startDragDistance()
        )


class DrawLineTool(_LineTool):
    """Click each vertex and right-click to end, or drag a straight line in one stroke."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = None if self._points else event.originalPixelPoint()
            if (point := self._snapped(event)) not in self._points[-1:]:
                self._points.append(point)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        point = self._snapped(event)
        if self._points and point != self._points[-1]:
            self.changing.emit([*self._points, point])

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self._finish()
        elif self._has_dragged(event):
            self._points.append(self._snapped(event))
            self._finish()
        self._pressed_at = None

    def canvasDoubleClickEvent(self, _event: QgsMapMouseEvent) -> None:
        if len(self._points) > 1:
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete) and self._points:
            # The canvas goes on to its own shortcuts, such as deleting features, unless the event is ignored.
            event.ignore()
            if len(self._points) > 1:
                self._points.pop()
            else:
                self._drop()
        else:
            super().keyPressEvent(event)

    def _finish(self) -> None:
        if len(self._points) < 2:
            self._drop()
        else:
            points, self._points = self._points, []
            self.finished.emit(points)


class MoveLineTool(_LineTool):
    """Drag a vertex or a whole line. A double click adds a vertex, a right click removes one, and elsewhere it pans."""

    chosen = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.lines: Mapping[str, Sequence[QgsPointXY]] = {}
        """By key. Where several are in reach, the first is taken."""
        self._vertex: int | None = None
        self._grip = QgsPointXY()
        self._moving = False

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._pressed_at, self._grip, self._moving = event.originalPixelPoint(), event.originalMapPoint(), False
        if (key := self._line_near(self._grip)) is not None:
            self._points = list(self.lines[key])
            self._vertex = self._vertex_near(self._points, self._grip)
            self.chosen.emit(key)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._pressed_at is None:
            near = self._line_near(event.originalMapPoint()) is not None
            self.canvas().setCursor(Qt.CursorShape.SizeAllCursor if near else Qt.CursorShape.OpenHandCursor)
            return
        self._moving = self._moving or self._has_dragged(event)
        if self._moving and self._points:
            self.changing.emit(self._dragged(event))
        elif self._moving:
            self.canvas().panAction(event)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self._drop()
            self._remove_vertex(event.originalMapPoint())
        elif self._pressed_at is not None and self._moving:
            if self._points:
                self.finished.emit(self._dragged(event))
            else:
                self.canvas().panActionEnd(event.pos())
        self._points, self._pressed_at = [], None
        self._snap_mark.setVisible(False)

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent) -> None:
        point = event.originalMapPoint()
        key = self._line_near(point)
        if key is not None and self._vertex_near(self.lines[key], point) is None:
            points = list(self.lines[key])
            _, on_line, after, _ = QgsGeometry.fromPolylineXY(points).closestSegmentWithContext(point)
            self.chosen.emit(key)
            self.finished.emit([*points[:after], on_line, *points[after:]])

    def _remove_vertex(self, point: QgsPointXY) -> None:
        if (key := self._line_near(point)) is not None:
            points = list(self.lines[key])
            vertex = self._vertex_near(points, point)
            if vertex is not None and len(points) > 2:
                self.chosen.emit(key)
                self.finished.emit(points[:vertex] + points[vertex + 1 :])

    def _dragged(self, event: QgsMapMouseEvent) -> list[QgsPointXY]:
        if self._vertex is None:
            return [point + (event.originalMapPoint() - self._grip) for point in self._points]
        return [*self._points[: self._vertex], self._snapped(event), *self._points[self._vertex + 1 :]]

    def _line_near(self, point: QgsPointXY) -> str | None:
        reach, here = _REACH * self.canvas().mapUnitsPerPixel(), QgsGeometry.fromPointXY(point)
        near = (key for key, line in self.lines.items() if QgsGeometry.fromPolylineXY(line).distance(here) <= reach)
        return next(near, None)

    def _vertex_near(self, points: Sequence[QgsPointXY], point: QgsPointXY) -> int | None:
        distance, index = min((vertex.distance(point), index) for index, vertex in enumerate(points))
        return index if distance <= _REACH * self.canvas().mapUnitsPerPixel() else None


class PickLineTool(QgsMapToolIdentify):
    """Click a line of any visible layer."""

    picked = pyqtSignal(object, object)
    """The layer and the feature, or None twice."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        layers = [
            layer
            for layer in self.canvas().layers()
            if isinstance(layer, QgsVectorLayer) and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
        ]
        mode, pixel = QgsMapToolIdentify.IdentifyMode.TopDownStopAtFirst, event.originalPixelPoint()
        hits = self.identify(pixel.x(), pixel.y(), layers, mode) if layers else []
        if not hits:
            self.picked.emit(None, None)
            return
        here = QgsGeometry.fromPointXY(self.toLayerCoordinates(hits[0].mLayer, event.originalMapPoint()))
        nearest = min(hits, key=lambda hit: hit.mFeature.geometry().distance(here))
        self.picked.emit(nearest.mLayer, nearest.mFeature)
