"""The plot under the mouse: zoom and pan, the cursor that is linked to the map, and the tools that edit."""

from __future__ import annotations

import numpy as np
from qgis.PyQt.QtCore import QEvent, QPointF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from qgis.PyQt.QtWidgets import QApplication

from ...solver.section.model.piecewise import height
from ...solver.section.slides.result import Slide
from ...solver.study.solving import Solution
from ..translation import tr
from .lengths import Lengths
from .marks import paint_caption, paint_cursor, paint_forces, paint_fs_key, paint_limits
from .plot import SectionPlot
from .plot_tools import PlotTool, Point

_ZOOM_PER_NOTCH = 1.25


class SectionView(SectionPlot):
    """With no tool, a drag pans and a click picks a slice or a slide."""

    edit_tried = pyqtSignal(object)
    edit_made = pyqtSignal(object)
    edit_dropped = pyqtSignal()
    cursor_moved = pyqtSignal(object)
    """The distance along the line, or None."""
    slice_clicked = pyqtSignal(int)
    slide_clicked = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self.tool: PlotTool | None = None
        self.station: float | None = None
        self.slice: int | None = None
        self.notice = ""
        """Shown in place of a section."""
        self._grip: tuple[Point, QPointF] | None = None
        self._panned = False
        self._trying = False
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    @property
    def slide(self) -> Slide | None:
        """The slide that is picked out."""
        slides = self.solution.result.slides if self.solution else ()
        return slides[self.look.slide] if self.look.slide < len(slides) else None

    def set_tool(self, tool: PlotTool | None) -> None:
        """Take up a tool, or put it down, dropping a gesture that is under way."""
        self.tool, trying, self._trying = tool, self._trying, False
        self.setCursor(Qt.CursorShape.ArrowCursor if tool is None else Qt.CursorShape.CrossCursor)
        if tool is not None:
            self.setFocus()
        if trying:
            self.edit_dropped.emit()
        self.update()

    def show_station(self, station: float | None) -> None:
        """Put the cursor at a distance along the line."""
        if station != self.station:
            self.station = station
            self.update()

    def show_slice(self, index: int | None) -> None:
        """Show the forces on one slice."""
        self.slice = index
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.solution is None:
            return
        point, button = self.viewport.point(event.pos()), event.button()
        if self.tool is not None and button == Qt.MouseButton.LeftButton:
            self.tool.press(point, self.solution, self.viewport)
        elif button != Qt.MouseButton.RightButton:
            self._grip, self._panned = (point, QPointF(event.pos())), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.solution is None:
            return
        point = self.viewport.point(event.pos())
        if self._grip is not None:
            self._panned |= (QPointF(event.pos()) - self._grip[1]).manhattanLength() > QApplication.startDragDistance()
            if self._panned:
                self.look_at(self.viewport.moved(self._grip[0], event.pos()))
        elif self.tool is not None and (edit := self.tool.move(point, self.solution)):
            self._trying = True
            self.edit_tried.emit(edit)
        ground = self.solution.section.ground
        self.station = point[0] if ground[0, 0] <= point[0] <= ground[-1, 0] else None
        self.cursor_moved.emit(self.station)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip = self._grip, None
        if self.solution is None:
            return
        point = self.viewport.point(event.pos())
        if grip is not None:
            if not self._panned and event.button() == Qt.MouseButton.LeftButton:
                self._pick(point, self.solution)
        elif self.tool is not None:
            self._use_tool(self.tool, point, self.solution, finish=event.button() == Qt.MouseButton.RightButton)
        self.update()

    def _use_tool(self, tool: PlotTool, point: Point, solution: Solution, finish: bool) -> None:
        edit = tool.finish() if finish else tool.release(point, solution)
        if edit is not None:
            self._trying = False
            self.edit_made.emit(edit)
        if finish or tool.stays or edit is not None:
            self.set_tool(tool if tool.stays and not finish else None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool is None:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.solution is not None:
            self.look_at(self.viewport.zoomed(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.set_tool(None)
        else:
            event.ignore()

    def leaveEvent(self, _event: QEvent) -> None:
        self.show_station(None)
        self.cursor_moved.emit(None)

    def _pick(self, point: Point, solution: Solution) -> None:
        x, z = point
        reach = 6 * self.viewport.scale / self.viewport.exaggeration
        over = [
            index
            for index, slide in enumerate(solution.result.slides)
            if height(slide.surface, np.array([x]))[0] - reach <= z
            and z <= height(solution.section.ground, np.array([x]))[0] + reach
        ]
        if self.slide is not None and self.look.slide in over:
            sides = self.slide.slices.right
            self.slice_clicked.emit(min(int(np.searchsorted(sides, x)), len(sides) - 1))
        elif over:
            self.slide_clicked.emit(over[0])

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(self.theme.text))
            painter.setBrush(QColor(self.theme.background))
            if self.solution is None:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(24, 0, -24, 0), int(flags), self.notice)
            else:
                painter.setClipRect(self.viewport.frame)
                self._paint_marks(painter, self.solution)
        finally:
            painter.end()

    def _paint_marks(self, painter: QPainter, solution: Solution) -> None:
        font = painter.font()
        font.setPointSizeF(0.9 * font.pointSizeF())
        painter.setFont(font)
        paint_limits(painter, solution.section.search, self.viewport)
        if self.look.trials:
            paint_fs_key(painter, self.viewport)
        if self.slide is not None and self.slice is not None and self.slice < len(self.slide.slices.left):
            paint_forces(painter, self.slide, self.slice, self.viewport, self.theme)
        if self.tool is not None:
            self.tool.paint(painter, solution, self.viewport)
            paint_caption(painter, self.tool.hint, self.viewport)
        elif solution.provisional and solution.result.slides:
            paint_caption(painter, tr("Provisional"), self.viewport)
        elif self.station is not None and self.slice is None:
            z, lengths = float(height(solution.section.ground, np.array([self.station]))[0]), Lengths(self.look.unit)
            if np.isfinite(z):
                paint_cursor(painter, self.station, z, self.viewport, self.theme)
                text = tr("At {}, the ground is at {}").format(lengths.text(self.station), lengths.text(z))
                paint_caption(painter, text, self.viewport)
