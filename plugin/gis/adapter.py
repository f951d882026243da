"""The solver's `Gis` inside QGIS. It takes files and project layers as sources, and needs no rasterio."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsLineString,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...solver.arrays import Floats
from ...solver.errors import InputError
from ...solver.gis.containers import Fits
from ...solver.gis.crs import CrsFacts
from ...solver.gis.grid import Grid
from ...solver.gis.interface import Gis
from ...solver.gis.raster import Raster
from ...solver.gis.shapefile import text_encoding
from ...solver.gis.source import LAYER_NAME, OPTION, PROJECT_LAYER, Source
from ...solver.gis.vectors import VectorLayer
from ...solver.ground.model.description import GroundModel
from ...solver.ground.model.inputs import sources
from . import gdal_files
from .differences import check_shown_as_stored, differs_from_file
from .gdal_files import GdalHandle
from .layers import RasterCopy, VectorCopy, crs_text, text_warnings

__all__ = ["QgisGis", "crs_text", "layer_source", "qgis_crs"]


def layer_source(layer: Any) -> str:
    """The source by which a ground model names a project layer."""
    return PROJECT_LAYER + layer.id()


class QgisGis(Gis):
    """Make it and add layers to it on the main thread. After that, any thread may use it."""

    def __init__(self, project: Any = None) -> None:
        self._project = project or QgsProject.instance()
        self._context = QgsCoordinateTransformContext(self._project.transformContext())
        self._copies: dict[str, RasterCopy | VectorCopy] = {}

    def add(self, layer: Any) -> str:
        """Copy a raster or vector layer as it stands now, and give its source."""
        if not layer.isValid():
            raise InputError(f'The layer "{layer.name()}" cannot be opened. Repair its data source.')
        if isinstance(layer, QgsRasterLayer):
            self._copies[layer_source(layer)] = RasterCopy(layer)
        elif isinstance(layer, QgsVectorLayer):
            features = QgsVectorLayerFeatureSource(layer)
            self._copies[layer_source(layer)] = VectorCopy(layer.name(), layer, features, text_warnings(layer))
        else:
            raise InputError(f'The layer "{layer.name()}" is neither a raster nor a vector layer.')
        return layer_source(layer)

    def add_features(self, features: Any, name: str) -> str:
        """Take a Processing feature source, and give its source."""
        source = f"{PROJECT_LAYER}features {len(self._copies)}"
        self._copies[source] = VectorCopy(name, features, features)
        return source

    def add_model(self, model: GroundModel) -> None:
        """Copy every project layer that a ground model names, unless it is copied already.

        A file that it names is refused if the project shows that file with other values.
        """
        for source in sources(model):
            check_shown_as_stored(self._project, source)
            if source.startswith(PROJECT_LAYER) and source not in self._copies:
                self.add(self._layer(source))

    def file_source(self, source: str) -> str:
        """The file behind a source, for a ground model that is to be used outside the project."""
        if not source.startswith(PROJECT_LAYER):
            return source
        layer = self._layer(source)
        file = Source.of(layer.source())
        if layer.providerType() not in ("gdal", "ogr") or not os.path.exists(file.path):
            raise InputError(f'The layer "{layer.name()}" is not an ordinary file. Export it to one first.')
        if differs_from_file(layer):
            raise InputError(
                f'The layer "{layer.name()}" has a filter, edits, fields, a scale, a CRS or NoData that its file '
                "lacks. Export it to a file of its own first."
            )
        if isinstance(layer, QgsVectorLayer) and text_encoding(file)[1] and not text_warnings(layer):
            return f"{file}{OPTION}ENCODING={file.options.get('ENCODING') or layer.dataProvider().encoding()}"
        return str(file)

    def label(self, source: str | os.PathLike[str]) -> str:
        copy = self._copies.get(os.fspath(source))
        return copy.name if copy else super().label(source)

    def revision(self, source: str | os.PathLike[str]) -> str:
        copy = self._copies.get(os.fspath(source))
        if isinstance(copy, RasterCopy):
            raised = "" if copy.elevation == (1, 0) else f" {copy.elevation}"
            return f"{super().revision(copy.path) or source} {copy.crs} {copy.own_nodata} {copy.nodata}{raised}"
        return copy.digest() if copy else super().revision(source)

    def open_raster(self, source: str | os.PathLike[str], fits: Fits | None = None) -> Raster:
        if os.fspath(source).startswith(PROJECT_LAYER):
            return self._raster(*self._copy(source, RasterCopy, "raster").open(fits))
        return super().open_raster(source, fits)

    def read_layer(self, source: str | os.PathLike[str], *kinds: str, role: str = "") -> VectorLayer:
        if os.fspath(source).startswith(PROJECT_LAYER):
            return self._copy(source, VectorCopy, "vector layer").read()
        return super().read_layer(source, *kinds, role=role)

    def _open_file(self, address: str, options: Mapping[str, str], failure: str) -> GdalHandle:
        return GdalHandle(address, options, failure)

    def _layer_names(self, source: Source, name: str) -> list[str]:
        return gdal_files.layer_names(source.address, name)

    def _read_layer(self, source: Source, layer: str, name: str) -> VectorLayer:
        loading = QgsVectorLayer.LayerOptions(self._context, False)
        loading.skipCrsValidation = True
        options, subset = source.options, source.setting("subset")
        encoding = options.pop("ENCODING", "")
        uri = source.address + LAYER_NAME + layer + "".join(f"{OPTION}{key}={own}" for key, own in options.items())
        opened = QgsVectorLayer(uri, name, "ogr", loading)
        if not opened.isValid() or (subset and not opened.setSubsetString(subset)):
            raise InputError(f"{name} cannot be read as a vector layer{' with that subset' if subset else ''}.")
        if encoding:
            opened.setProviderEncoding(encoding)
        return VectorCopy(name, opened, opened).read()

    def crs_facts(self, crs: str) -> CrsFacts:
        return gdal_files.crs_facts(crs)

    def _transform(self, x: Floats, y: Floats, from_crs: str, to_crs: str) -> tuple[Floats, Floats]:
        # QGIS keeps its own cache of transforms, and clears a thread's part of it when the thread ends.
        transform = QgsCoordinateTransform(qgis_crs(from_crs), qgis_crs(to_crs), self._context)
        if not transform.isValid():
            return np.full((2, len(x)), np.nan)
        return _transformed(transform, np.array([x, y]))

    def _create_geotiff(
        self, path: str, grid: Grid, dtype: str, nodata: float, metadata: Mapping[str, str], options: Mapping[str, str]
    ) -> None:
        gdal_files.create_geotiff(path, grid, dtype, nodata, metadata, options)

    def _update_geotiff(self, path: str) -> GdalHandle:
        return GdalHandle(path, {}, gdal_files.cannot_write(path), update=True)

    def _add_layer(self, path: str, layer: VectorLayer) -> None:
        gdal_files.add_layer(path, layer)

    def _layer(self, source: str) -> Any:
        layer = self._project.mapLayer(source.removeprefix(PROJECT_LAYER))
        if layer is None:
            raise _gone(source)
        return layer

    def _copy(self, source: str | os.PathLike[str], kind: type, noun: str) -> Any:
        copy = self._copies.get(os.fspath(source))
        if copy is None:
            raise _gone(os.fspath(source))
        if not isinstance(copy, kind):
            raise InputError(f'The layer "{copy.name}" is not a {noun}.')
        return copy


def _gone(source: str) -> InputError:
    # QGIS makes a layer's id from its name and 37 characters of a UUID.
    identifier = source.removeprefix(PROJECT_LAYER)
    return InputError(f'The layer "{identifier[:-37] or identifier}" is not in the project.')


def qgis_crs(text: str) -> Any:
    """The reverse of `crs_text`."""
    if not text.startswith("{"):
        crs = QgsCoordinateReferenceSystem.fromWkt(text) if "[" in text else QgsCoordinateReferenceSystem(text)
        if crs.isValid() or not text:
            return crs
    return QgsCoordinateReferenceSystem.fromWkt(gdal_files.spatial_reference(text).ExportToWkt())


def _transformed(transform: Any, points: Floats) -> Floats:
    line = QgsLineString(*points.tolist())
    try:
        line.transform(transform)
    except QgsCsException:
        if points.shape[1] <= 16:
            return np.full(points.shape, np.nan)
        return np.hstack([_transformed(transform, half) for half in np.array_split(points, 2, axis=1)])
    return np.frombuffer(bytes(line.asWkb()), float, offset=9).reshape(-1, 2).T
