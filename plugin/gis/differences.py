"""How a loaded layer differs from its file. A path in a ground model means the file, in every door."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProviderRegistry, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes

from ...solver.errors import InputError
from ...solver.gis.source import PROJECT_LAYER, Source
from ...solver.output.destinations import identity
from .layers import RasterCopy


def differs_from_file(layer: Any) -> bool:
    """Whether the layer's file cannot stand in for it."""
    provider = layer.dataProvider()
    if provider is None or not layer.isValid():
        return False
    joined = isinstance(layer, QgsVectorLayer) and layer.fields().count() != provider.fields().count()
    return bool(_differences(layer)) or joined or layer.crs() != provider.crs()


def layers_showing(project: Any, source: str) -> list[Any]:
    """The project's layers that show the data at a path. No ground model reads lines."""
    if source.startswith(PROJECT_LAYER):
        return []
    wanted = Source.of(source)
    layers = (layer for layer in project.mapLayers().values() if layer.isValid() and not _holds_lines(layer))
    return [layer for layer in layers if _same_data(wanted, _file(layer))]


def check_shown_as_stored(project: Any, source: str) -> None:
    """Refuse a path whose data the project shows otherwise, since either could be meant."""
    file = Source.of(source)
    for layer in layers_showing(project, source):
        if differences := _differences(layer, file.setting("subset")):
            raise InputError(
                f'The ground model names the file {file.label}, but its layer "{layer.name()}" has '
                f"{' and '.join(differences)}, which the file lacks. To use the layer, choose it on the Ground page, "
                "or export it and name that file. To use the file, undo the difference or remove the layer."
            )


def _differences(layer: Any, subset: str = "") -> list[str]:
    """What changes the values that are read, beyond a `subset` that is asked for."""
    provider = layer.dataProvider()
    found = {"another CRS": provider.crs().isValid() and layer.crs() != provider.crs()}
    if isinstance(layer, QgsRasterLayer):
        copy = RasterCopy(layer)
        found["its own NoData"] = bool(copy.nodata) or not copy.own_nodata
        found["an Elevation scale or offset"] = copy.elevation != (1, 0)
    else:
        found[f"a filter ({layer.subsetString()})"] = layer.subsetString() not in ("", subset)
        found["unsaved edits"] = layer.isModified()
    return [difference for difference, present in found.items() if present]


def _holds_lines(layer: Any) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry


def _file(layer: Any) -> Source | None:
    if layer.providerType() in ("gdal", "ogr"):
        return Source.of(layer.source())
    if layer.providerType() in ("delimitedtext", "spatialite"):
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        return Source(parts.get("path") or "", settings=(("layername=", parts.get("layerName") or ""),))
    return None


def _same_data(one: Source, other: Source | None) -> bool:
    """A source that names no layer or member of its file may mean any."""
    if other is None or not other.path or identity(one.path) != identity(other.path):
        return False
    first, second = ({own.layer.casefold(), own.part.casefold()} - {""} for own in (one, other))
    return first <= second or second <= first
