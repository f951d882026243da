"""What the mouse does in the plot. A tool turns points of the section into an edit, and paints how far it has got."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF
from qgis.PyQt.QtGui import QColor, QPainter, QPolygonF

from ...solver.section.model.description import Line
from ...solver.section.model.piecewise import height
from ...solver.section.model.reshaping import shifted
from ...solver.study.edits import Crack, Edit, MovedTop, MovedWater, TrialPolyline, circle_through, movable_tops
from ...solver.study.solving import Solution
from ..translation import tr
from .viewport import Viewport

Point = tuple[float, float]
HANDLES = 7
_REACH = 8
"""How near, in pixels, the pointer must be to take hold of something."""


class PlotTool:
    """The base of the tools. Each call returns the edit as it would be if the gesture ended there, or None."""

    hint = ""
    stays = False
    """Whether the tool stays on for another gesture."""

    def press(self, point: Point, solution: Solution, viewport: Viewport) -> None:
        """The left button went down."""

    def move(self, point: Point, solution: Solution) -> Edit | None:
        """The pointer moved. An edit is solved provisionally."""
        return None

    def release(self, point: Point, solution: Solution) -> Edit | None:
        """The left button came up. An edit ends the gesture."""
        return None

    def finish(self) -> Edit | None:
        """The right button was clicked."""
        return None

    def paint(self, painter: QPainter, solution: Solution, viewport: Viewport) -> None:
        """Show the gesture so far."""


def _on_ground(x: float, solution: Solution) -> Point:
    ground = solution.section.ground
    x = float(np.clip(x, ground[0, 0], ground[-1, 0]))
    return x, float(height(ground, np.array([x]))[0])


def _paint_points(painter: QPainter, points: Sequence[Point], viewport: Viewport, joined: bool = False) -> None:
    pixels = [viewport.pixel(*point) for point in points]
    if joined:
        painter.drawPolyline(QPolygonF(pixels))
    for pixel in pixels:
        painter.drawRect(QRectF(pixel - QPointF(2.5, 2.5), pixel + QPointF(2.5, 2.5)))


@dataclass(frozen=True)
class _Movable:
    """A line that can be dragged: where it lies now, and the edit that put it there."""

    line: Line
    edit: Any

    @property
    def handles(self) -> list[Point]:
        x = np.array([x for x, _ in self.edit.offsets])
        return [(a, b) for a, b in zip(x.tolist(), height(self.line, x).tolist()) if np.isfinite(b)]


def _movables(solution: Solution) -> Iterator[_Movable]:
    section = solution.section
    made: dict[object, Any] = {edit.slot: edit for edit in solution.plan.edits}
    cut = solution.cut.section or section
    lines: list[tuple[Any, Any]] = []
    for name, index in movable_tops(cut).items():
        top, unmoved = cut.layers[index].top, MovedTop(*name, ())
        if top is not None:
            lines.append((shifted(top, made.get(unmoved.slot, unmoved).offsets), unmoved))
    for line, blank in [*lines, (section.piezometric_line, MovedWater(()))]:
        if line is not None:
            start, end = max(line[0, 0], section.ground[0, 0]), min(line[-1, 0], section.ground[-1, 0])
            level = tuple((x, 0.0) for x in np.linspace(start, end, HANDLES).tolist())
            yield _Movable(line, made.get(blank.slot) or replace(blank, offsets=level))


class MoveLines(PlotTool):
    """Drag a handle to bend a layer's top or the water line, or drag the line itself to move all of it."""

    stays = True

    def __init__(self) -> None:
        self.hint = tr("Drag a layer's top or the water line, or bend it by a handle. Esc ends")
        self._held: tuple[Any, float | None, float] | None = None

    def press(self, point: Point, solution: Solution, viewport: Viewport) -> None:
        pixel, nearest = viewport.pixel(*point), float(_REACH)
        for movable in _movables(solution):
            away = abs(viewport.pixel(point[0], height(movable.line, np.array(point[:1]))[0]).y() - pixel.y())
            handles = [(_pixels(viewport.pixel(*handle) - pixel), handle[0]) for handle in movable.handles]
            to_handle, x = min(handles, default=(np.inf, None))
            distance = min(to_handle, away)
            if distance < nearest:
                nearest, self._held = distance, (movable.edit, x if to_handle < _REACH else None, point[1])

    def move(self, point: Point, solution: Solution) -> Edit | None:
        if self._held is None or point[1] == self._held[2]:
            return None
        edit, handle, start = self._held
        offsets = tuple((x, rise + (point[1] - start) * (handle in (None, x))) for x, rise in edit.offsets)
        return replace(edit, offsets=offsets)

    def release(self, point: Point, solution: Solution) -> Edit | None:
        edit, self._held = self.move(point, solution), None
        return edit

    def paint(self, painter: QPainter, solution: Solution, viewport: Viewport) -> None:
        for movable in _movables(solution):
            _paint_points(painter, movable.handles, viewport)


def _pixels(offset: QPointF) -> float:
    return float(np.hypot(offset.x(), offset.y()))


class DrawCircle(PlotTool):
    """Two ends on the ground, and then a point on the arc."""

    def __init__(self) -> None:
        self.hint = tr("Click where the circle enters and leaves the ground, and then a point on its arc")
        self._ends: list[Point] = []

    def move(self, point: Point, solution: Solution) -> Edit | None:
        if len(self._ends) < 2:
            return None
        circle = circle_through(self._ends[0], self._ends[1], point)
        return circle if circle is not None and circle.z > point[1] else None

    def release(self, point: Point, solution: Solution) -> Edit | None:
        if len(self._ends) == 2:
            return self.move(point, solution)
        if (end := _on_ground(point[0], solution)) not in self._ends:
            self._ends.append(end)
        return None

    def paint(self, painter: QPainter, solution: Solution, viewport: Viewport) -> None:
        _paint_points(painter, self._ends, viewport)


class DrawPolyline(PlotTool):
    """A surface of straight pieces."""

    def __init__(self) -> None:
        self.hint = tr("Click the points of the surface, from ground to ground. Right-click ends")
        self._points: dict[float, float] = {}
        self._pointer: list[Point] = []

    def move(self, point: Point, solution: Solution) -> Edit | None:
        self._pointer = [point]
        return None

    def release(self, point: Point, solution: Solution) -> Edit | None:
        x, ground = _on_ground(point[0], solution)
        self._points[x] = min(point[1], ground) if self._points else ground
        return None

    def finish(self) -> Edit | None:
        return TrialPolyline(tuple(sorted(self._points.items()))) if len(self._points) > 1 else None

    def paint(self, painter: QPainter, solution: Solution, viewport: Viewport) -> None:
        if self._points:
            _paint_points(painter, sorted([*self._points.items(), *self._pointer]), viewport, joined=True)


class DragStretch(PlotTool):
    """A stretch of the line, for a load or a search limit."""

    def __init__(self, hint: str, make: Callable[[float, float], Edit]) -> None:
        self.hint, self._make = hint, make
        self._stretch: tuple[float, float] | None = None

    def press(self, point: Point, solution: Solution, viewport: Viewport) -> None:
        x = _on_ground(point[0], solution)[0]
        self._stretch = (x, x)

    def move(self, point: Point, solution: Solution) -> Edit | None:
        if self._stretch is None:
            return None
        self._stretch = (self._stretch[0], _on_ground(point[0], solution)[0])
        start, end = sorted(round(x, 2) for x in self._stretch)
        return self._make(start, end) if end > start else None

    def release(self, point: Point, solution: Solution) -> Edit | None:
        edit, self._stretch = self.move(point, solution), None
        return edit

    def paint(self, painter: QPainter, solution: Solution, viewport: Viewport) -> None:
        if self._stretch is not None:
            shade_stretch(painter, self._stretch, viewport)


def shade_stretch(painter: QPainter, stretch: tuple[float, float], viewport: Viewport) -> QRectF:
    """Tint a stretch of the line over the plot's whole height."""
    left, right = sorted(viewport.pixel(x, 0).x() for x in stretch)
    band, tint = (
        QRectF(left, viewport.frame.top(), right - left, viewport.frame.height()),
        QColor(painter.pen().color()),
    )
    tint.setAlpha(24)
    painter.fillRect(band, tint)
    return band


class PlaceCrack(PlotTool):
    """A tension crack, as deep below the ground as the click."""

    def __init__(self) -> None:
        self.hint = tr("Click as deep as the tension crack goes, or above the ground for the depth that c and φ give")

    def release(self, point: Point, solution: Solution) -> Edit | None:
        depth = round(_on_ground(point[0], solution)[1] - point[1], 2)
        return Crack(depth if depth > 0 else None)
