"""Marks that are painted over the plot and change too often to redraw it for: the cursor, limits, forces and hints."""

from __future__ import annotations

import math

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF

from ...solver.output.classes import FS_CLASSES
from ...solver.output.theme import Theme
from ...solver.section.model.description import Search
from ...solver.section.slides.result import Slide
from ..translation import tr
from .plot_tools import shade_stretch
from .viewport import Viewport

_LONGEST_ARROW = 42
_SHORTEST_ARROW = 9


def paint_caption(painter: QPainter, text: str, viewport: Viewport) -> None:
    """A line of text on a plain ground, along the bottom of the plot."""
    flags = int(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap)
    box = painter.boundingRect(viewport.frame.adjusted(6, 0, -6, -3), flags, text)
    painter.fillRect(box.adjusted(-4, -1, 4, 1), painter.brush())
    painter.drawText(box, flags, text)


def paint_cursor(painter: QPainter, x: float, z: float, viewport: Viewport, theme: Theme) -> None:
    """A plumb line, and a ring on the ground like the one on the map."""
    ground = viewport.pixel(x, z)
    painter.save()
    painter.setPen(QPen(QColor(theme.faint), 1, Qt.PenStyle.DashLine))
    painter.drawLine(QPointF(ground.x(), viewport.frame.top()), QPointF(ground.x(), viewport.frame.bottom()))
    painter.restore()
    painter.drawEllipse(ground, 3.5, 3.5)


def paint_fs_key(painter: QPainter, viewport: Viewport) -> None:
    """The colours of the trial surfaces, as a bar in the lower left corner."""
    line, flags = painter.fontMetrics().height(), int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)
    step, corner = 1.9 * line, viewport.frame.bottomLeft() + QPointF(4, -4)
    box = QRectF(corner.x(), corner.y() - 1.5 * line, step * len(FS_CLASSES.colours), 1.5 * line)
    painter.fillRect(box.adjusted(-2, 0, 2, 2), painter.brush())
    for index, colour in enumerate(FS_CLASSES.colours):
        painter.fillRect(QRectF(box.x() + index * step, box.y() + line, step, line / 2), QColor(colour))
    for place, text in ((0.3, tr("FS")), *((n + 1, f"{fs:g}") for n, fs in enumerate(FS_CLASSES.breaks))):
        painter.drawText(QRectF(box.x() + place * step, box.y(), 0, line), flags, text)


def paint_limits(painter: QPainter, search: Search, viewport: Viewport) -> None:
    """The stretches to which a slide's head and toe are held."""
    for stretch, name in ((search.entry, tr("Head")), (search.exit, tr("Toe"))):
        if stretch is not None:
            band = shade_stretch(painter, stretch, viewport)
            flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextDontClip
            painter.drawText(band.adjusted(0, 0, 0, -1.4 * painter.fontMetrics().height()), int(flags), name)


def paint_forces(painter: QPainter, slide: Slide, index: int, viewport: Viewport, theme: Theme) -> None:
    """One slice, with the forces on it as arrows to one scale. They keep their true directions at any exaggeration."""
    table, sense = slide.slices, slide.direction
    left, right, base, top = (float(column[index]) for column in (table.left, table.right, table.base_z, table.top_z))
    angle = math.radians(table.base_angle[index])
    fall = sense * math.tan(angle) * (right - left) / 2
    corners = ((left, base + fall), (right, base - fall), (right, top), (left, top))
    foot, middle = viewport.pixel((left + right) / 2, base), viewport.pixel((left + right) / 2, top)
    # The screen's y runs downwards.
    down_base, into_slice = (
        QPointF(sense * math.cos(angle), math.sin(angle)),
        QPointF(sense * math.sin(angle), -math.cos(angle)),
    )
    normal, water = table.normal_force[index], table.pore_pressure[index] * table.base_length[index]
    scale = _LONGEST_ARROW / max(np.abs([table.weight[index], normal + water, table.shear_force[index]]).max(), 1e-9)
    painter.save()
    painter.drawPolygon(QPolygonF([viewport.pixel(*corner) for corner in corners]))
    _arrow(painter, "W", middle, QPointF(0, table.weight[index] * scale), theme.text)
    _arrow(painter, "S", foot, down_base * (-table.shear_force[index] * scale), theme.slip, from_point=True)
    _arrow(painter, "U", foot - into_slice * (normal * scale), into_slice * (water * scale), theme.water)
    _arrow(painter, "N′", foot, into_slice * (normal * scale), theme.text, label_beside=True)
    painter.restore()


def _arrow(
    painter: QPainter,
    name: str,
    point: QPointF,
    force: QPointF,
    colour: str,
    from_point: bool = False,
    label_beside: bool = False,
) -> None:
    """An arrow that ends at `point`, or starts there, and is named at its other end."""
    length = math.hypot(force.x(), force.y())
    if not length > 0.5:
        return
    tail, tip = (point, point + force) if from_point else (point - force, point)
    along = force / length
    across, barb = QPointF(-along.y(), along.x()), min(length, _SHORTEST_ARROW - 2)
    painter.setPen(QPen(QColor(colour), 1.4))
    painter.setBrush(QColor(colour))
    painter.drawLine(tail, tip)
    painter.drawPolygon(QPolygonF([tip, tip - (along + across * 0.35) * barb, tip - (along - across * 0.35) * barb]))
    place = (tail + tip) / 2 + across * 11 if label_beside else tip + along * 8 if from_point else tail - along * 8
    painter.drawText(QRectF(place, place), int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip), name)
