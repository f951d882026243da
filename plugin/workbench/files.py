"""The files behind result layers: finding them, copying them, and turning a layer to the copy."""

from __future__ import annotations

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsLayerMetadata, QgsMapLayer, QgsProject, QgsProviderRegistry, QgsVectorLayer

from .workspace import OUTPUT_MARK


def layer_file(layer: QgsMapLayer) -> Path | None:
    """The file that a layer reads, whether or not it is there."""
    if layer.providerType() not in ("gdal", "ogr", "delimitedtext"):
        return None
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path) if path else None


def same_path(a: Path, b: Path) -> bool:
    """Whether two paths name one place, whatever their links and, on Windows, their case."""
    return os.path.normcase(os.path.realpath(a)) == os.path.normcase(os.path.realpath(b))


def copy_file(source: Path, target: Path) -> None:
    """Copy a file that may be open in QGIS, or raise an OSError."""
    if source.suffix != ".gpkg" or not source.is_file():
        shutil.copyfile(source, target)
        return
    try:
        # SQLite's own backup also takes the changes that are still in the write-ahead log.
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)
    except sqlite3.Error as error:
        raise OSError(0, str(error), str(target)) from error


def in_transaction(layer: QgsMapLayer) -> bool:
    """Whether a layer's unsaved edits are held by its file's connection, so that it cannot be turned to another."""
    return isinstance(layer, QgsVectorLayer) and layer.isEditable() and layer.dataProvider().transaction() is not None


def turn_to(layer: QgsMapLayer, path: Path) -> None:
    """Make a layer read another file. It keeps its id, place, style, filter, CRS, metadata and unsaved edits."""
    registry, provider, crs = QgsProviderRegistry.instance(), layer.providerType(), layer.crs()
    own_crs = layer.isValid() and crs == layer.dataProvider().crs()
    source = registry.encodeUri(provider, {**registry.decodeUri(provider, layer.source()), "path": str(path)})
    metadata = QgsLayerMetadata(layer.metadata())  # QGIS 3.44 would take the new file's.
    layer.setDataSource(source, layer.name(), provider, QgsDataProvider.ProviderOptions())
    layer.setMetadata(metadata)
    if crs.isValid() and not own_crs:
        layer.setCrs(crs)
    layer.triggerRepaint()


def update_tree(project: QgsProject, document: Any) -> None:
    """Correct a project that is being written: QGIS writes the layer tree's sources before it emits `writeProject`."""
    nodes = document.elementsByTagName("layer-tree-layer")
    for node in (nodes.at(index).toElement() for index in range(nodes.count())):
        layer = project.mapLayer(node.attribute("id"))
        if layer is not None and layer.customProperty(OUTPUT_MARK) and (path := layer_file(layer)) is not None:
            _, bar, options = layer.source().partition("|")
            node.setAttribute("source", project.writePath(path.as_posix()) + bar + options)
