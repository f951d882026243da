"""A sketch as plain shapes in the problem's own coordinates, and the widget that paints it to true scale."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF, QTransform
from qgis.PyQt.QtWidgets import QWidget

from ...solver.output.theme import DARK, LIGHT, Theme
from ..compat import is_dark

Point = Sequence[float]


@dataclass
class Sketch:
    """Areas are "soil", "slide", "clay" or "rock". Lines are "ground", "slip", "water", "guide" or "arrow"."""

    areas: list[tuple[str, Sequence[Point]]] = field(default_factory=list)
    lines: list[tuple[str, Sequence[Point]]] = field(default_factory=list)
    labels: list[tuple[str, Point, Point]] = field(default_factory=list)

    def area(self, kind: str, *points: Point) -> None:
        self.areas.append((kind, points))

    def line(self, kind: str, *points: Point) -> None:
        self.lines.append((kind, points))

    def label(self, text: str, place: Point, side: Point = (0, 0)) -> None:
        """`side` is the way from the place to the text: (1, 0) is to its right, and (0, 1) above."""
        self.labels.append((text, place, side))

    def measure(self, text: str, start: Point, end: Point, side: Point = (1, 0)) -> None:
        """A dimension, with an arrow at each end."""
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        self.line("arrow", middle, start)
        self.line("arrow", middle, end)
        self.label(text, middle, side)

    def force(self, text: str, tail: Point, tip: Point, side: Point) -> None:
        self.line("arrow", tail, tip)
        self.label(text, tail, side)

    def angle(self, text: str, corner: Point, degrees: float, radius: float) -> None:
        """An angle above the horizontal, opening to the right."""
        turns = [math.radians(degrees) * step / 12 for step in range(13)]
        arc = [(corner[0] + radius * math.cos(turn), corner[1] + radius * math.sin(turn)) for turn in turns]
        self.line("guide", corner, (corner[0] + 1.15 * radius, corner[1]))
        self.line("guide", *arc)
        self.label(text, arc[6], (1, 0))


def slope_sketch(crest: Point, face: float, left: float, right: float, base: float, reach: float) -> Sketch:
    """Soil under a face that rises from (0, 0) to `crest`, with its height, and its angle drawn `reach` heights out."""
    height = crest[1]
    ground = ((left, 0), (0, 0), crest, (right, height))
    sketch = Sketch()
    sketch.area("soil", *ground, (right, base), (left, base))
    sketch.line("ground", *ground)
    sketch.line("guide", (-0.4 * height, height), crest)
    sketch.measure("H", (-0.3 * height, 0), (-0.3 * height, height), (-1, 0))
    sketch.angle("β", (0, 0), face, reach * height / math.sin(math.radians(face)))
    return sketch


class SketchView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sketch = Sketch()

    def show_sketch(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(19, 10) * self.fontMetrics().height()

    def paintEvent(self, _event: QPaintEvent) -> None:
        theme = DARK if is_dark(self) else LIGHT
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor(theme.background))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.sketch.areas:
            self._paint(painter, theme, self._fit())
        painter.end()

    def _fit(self) -> QTransform:
        box = _polygon(
            [point for _, shape in (*self.sketch.areas, *self.sketch.lines) for point in shape]
        ).boundingRect()
        margin = 3 * self.fontMetrics().height()
        scale = min((self.width() - margin) / (box.width() or 1), (self.height() - margin) / (box.height() or 1))
        middle = box.center()
        return QTransform(
            scale, 0, 0, -scale, self.width() / 2 - scale * middle.x(), self.height() / 2 + scale * middle.y()
        )

    def _paint(self, painter: QPainter, theme: Theme, fit: QTransform) -> None:
        slide = QColor(theme.slip)
        slide.setAlpha(45)
        fills = {"soil": theme.soils[0], "clay": theme.soils[1], "rock": theme.rocks[0], "slide": slide}
        painter.setPen(Qt.PenStyle.NoPen)
        for kind, points in self.sketch.areas:
            painter.setBrush(QColor(fills[kind]))
            painter.drawPolygon(fit.map(_polygon(points)))
        pens = {
            "ground": QPen(QColor(theme.text), 1.4),
            "slip": QPen(QColor(theme.slip), 2.0),
            "water": QPen(QColor(theme.water), 1.4, Qt.PenStyle.DashLine),
            "guide": QPen(QColor(theme.text), 0.6),
            "arrow": QPen(QColor(theme.text), 1.0),
        }
        for kind, points in self.sketch.lines:
            line = fit.map(_polygon(points))
            painter.setPen(pens[kind])
            painter.drawPolyline(line)
            if kind == "arrow":
                back = QLineF(line.last(), line.first()).angle()
                for turn in (-20, 20):
                    painter.drawLine(QLineF.fromPolar(7, back + turn).translated(line.last()))
        painter.setPen(QColor(theme.text))
        for text, place, (right, up) in self.sketch.labels:
            box = QRectF(self.fontMetrics().boundingRect(text)).adjusted(-4, -1, 4, 1)
            box.moveCenter(fit.map(QPointF(*place)) + QPointF(right * box.width() / 2, -up * box.height() / 2))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _polygon(points: Sequence[Point]) -> QPolygonF:
    return QPolygonF([QPointF(float(x), float(y)) for x, y in points])
