"""Which part of a section is in view, and where it lies on the screen."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from qgis.PyQt.QtCore import QPointF, QRectF

Bounds = tuple[float, float, float, float]
"""The least and greatest x, and the least and greatest z."""

_SCALES = (1e-3, 1e3)
_LEAST_FILL = 0.55


@dataclass(frozen=True)
class Viewport:
    """`frame` is in the widget's pixels, with the point (`x`, `z`) at its centre. `scale` is metres of x per pixel."""

    frame: QRectF = field(default_factory=lambda: QRectF(0, 0, 1, 1))
    x: float = 0.0
    z: float = 0.0
    scale: float = 1.0
    exaggeration: float = 1.0

    @property
    def bounds(self) -> Bounds:
        """What is in view."""
        (left, top), (right, bottom) = self.point(self.frame.topLeft()), self.point(self.frame.bottomRight())
        return left, right, bottom, top

    def pixel(self, x: float, z: float) -> QPointF:
        """Where a point of the section lies on the widget."""
        return self.frame.center() + QPointF(x - self.x, (self.z - z) * self.exaggeration) / self.scale

    def point(self, pixel: QPointF) -> tuple[float, float]:
        """The point of the section under a pixel."""
        offset = (QPointF(pixel) - self.frame.center()) * self.scale
        return self.x + offset.x(), self.z - offset.y() / self.exaggeration

    def fitted(self, bounds: Bounds, room: float = 1.02) -> Viewport:
        """The view that just holds `bounds`, with that much room to spare."""
        left, right, bottom, top = bounds
        scale = max((right - left) / self.frame.width(), (top - bottom) * self.exaggeration / self.frame.height())
        return replace(self, x=(left + right) / 2, z=(bottom + top) / 2, scale=max(scale * room, _SCALES[0]))

    def suits(self, bounds: Bounds) -> bool:
        """Whether `bounds` are all in view, and not lost in it."""
        left, right, bottom, top = self.bounds
        inside = left <= bounds[0] and bounds[1] <= right and bottom <= bounds[2] and bounds[3] <= top
        return inside and self.fitted(bounds).scale > _LEAST_FILL * self.scale

    def moved(self, point: tuple[float, float], pixel: QPointF) -> Viewport:
        """The view in which `point` lies under `pixel`."""
        x, z = self.point(pixel)
        return replace(self, x=self.x + point[0] - x, z=self.z + point[1] - z)

    def zoomed(self, factor: float, pixel: QPointF) -> Viewport:
        """The view magnified about a pixel."""
        scale = min(max(self.scale / factor, _SCALES[0]), _SCALES[1])
        return replace(self, scale=scale).moved(self.point(pixel), pixel)
