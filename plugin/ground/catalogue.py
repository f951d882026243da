"""What the Ground page may know of the project: its layers, their fields and the map's view."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import QgsIconUtils, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes

from ...solver.account import Account
from ...solver.errors import HeadscarpError, InputError
from ...solver.gis.interface import PROJECT_LAYER
from ...solver.site.holes.site_table import read_sheet
from ...solver.terrain.dem import Dem
from ...ui.compat import tr
from ..gis.adapter import QgisGis, crs_text, layer_source
from ..workbench.workspace import Workspace
from .imports import project_copies, remember
from .storage import is_missing, source_name

_GEOMETRIES = {
    "polygons": (QgsWkbTypes.GeometryType.PolygonGeometry,),
    "points": (QgsWkbTypes.GeometryType.PointGeometry,),
    "table": (QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.NullGeometry),
}


class ProjectCatalogue:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._project = workspace.project
        self.length_unit = workspace.length_unit

    def choices(self, kind: str) -> list[tuple[str, Any]]:
        layers = sorted(self._project.mapLayers().values(), key=lambda layer: layer.name().casefold())
        return [(layer_source(layer), QgsIconUtils.iconForLayer(layer)) for layer in layers if _is_of(kind, layer)]

    def label(self, source: str) -> str:
        name = source_name(self._project, source)
        return tr("Missing: {}").format(name) if is_missing(self._project, source) else name

    def fields(self, source: str, kind: str, numeric: bool) -> list[str]:
        """Text may hold numbers too, so `numeric` only puts the numeric fields first."""
        if isinstance(layer := self._layer(source), QgsVectorLayer):
            return [field.name() for field in sorted(layer.fields(), key=lambda field: field.isNumeric() != numeric)]
        try:
            return list(read_sheet(source, (), self.gis(), "Polygon" if kind == "polygons" else "Point").table.headers)
        except HeadscarpError:
            return []

    def gis(self, *sources: str) -> QgisGis:
        gis = QgisGis(self._project)
        for layer in map(self._layer, sources):
            if layer is not None:
                gis.add(layer)
        return gis

    def dem(self, *sources: str) -> Dem:
        if (layer := self._workspace.dem_layer) is None:
            raise InputError(tr("Choose a DEM to see what is read from this layer."))
        gis = self.gis(*sources)
        return Dem(gis, gis.add(layer), self._workspace.z_unit)

    def remember(self, copies: Sequence[Any], account: Account, warnings: Sequence[str]) -> None:
        remember(self._workspace, copies, account, warnings)

    def recall(self, numbers: Any) -> str:
        copied = project_copies(self._project).of([numbers])
        return " ".join(map(str, (*copied.accounts, *copied.warnings)))

    def map_centre(self) -> tuple[float, float, float, str]:
        """The middle of the map, or of the DEM where the map's has no height, in the DEM's CRS."""
        canvas, layer = self._workspace.iface.mapCanvas(), self._workspace.dem_layer
        centre, crs = canvas.center(), canvas.mapSettings().destinationCrs()
        if layer is None:
            return centre.x(), centre.y(), 0.0, crs.authid()
        middle = layer.extent().center()
        try:
            with self.dem() as dem:
                x, y = dem.place(np.array([centre.x()]), np.array([centre.y()]), crs_text(crs))
                x, y = np.append(x, middle.x()).round(6), np.append(y, middle.y()).round(6)
                places = [place for place in zip(x, y, dem.heights(x, y)) if not math.isnan(place[2])]
        except HeadscarpError:
            places = []
        east, north, height = places[0] if places else (middle.x(), middle.y(), 0.0)
        code = layer.crs().authid()
        return float(east), float(north), float(height), code if code.startswith("EPSG:") else ""

    def _layer(self, source: str) -> Any:
        return self._project.mapLayer(source.removeprefix(PROJECT_LAYER)) if source.startswith(PROJECT_LAYER) else None


def _is_of(kind: str, layer: Any) -> bool:
    if kind == "raster":
        return isinstance(layer, QgsRasterLayer) and layer.providerType() not in ("wms", "arcgismapserver")
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() in _GEOMETRIES[kind]
