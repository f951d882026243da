"""Moving a section's points between its own CRS and the map's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject

from ...solver.study.edits import Points


def transformed(
    points: Iterable[Sequence[float]], source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
) -> list[QgsPointXY]:
    """Points in another CRS; none if any has no place there. Without either CRS they stay, as on QGIS's own map."""
    transform = QgsCoordinateTransform(source, target, QgsProject.instance())
    try:
        return [transform.transform(QgsPointXY(point[0], point[1])) for point in points]
    except QgsCsException:
        return []


def as_pairs(points: Iterable[QgsPointXY]) -> Points:
    """QGIS's points as plain numbers."""
    return tuple((point.x(), point.y()) for point in points)
