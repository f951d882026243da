"""Copies of project layers, taken on the main thread, that any thread may then read."""

from __future__ import annotations

import hashlib
import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsGeometry,
    QgsRectangle,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ...solver.arrays import Flags
from ...solver.errors import InputError
from ...solver.gis.containers import Fits, find_raster
from ...solver.gis.grid import Grid, Window
from ...solver.gis.raster import Handle, RasterFacts
from ...solver.gis.shapefile import encoding_warning, text_encoding
from ...solver.gis.source import Source
from ...solver.gis.vectors import Feature, VectorLayer, stored
from ...solver.terrain.height_units import SAME_UNIT, tagged_metres
from .gdal_files import GdalHandle, defined

_WHOLE_NUMBERS = (QVariant.Int, QVariant.UInt, QVariant.LongLong, QVariant.ULongLong, QVariant.Bool)
_DEFAULT_ENCODINGS = ("", "System", "UTF-8", "ISO-8859-1")


def crs_text(crs: Any) -> str:
    """A QGIS CRS as the solver names it."""
    if not crs.isValid():
        return ""
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return defined(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


class RasterCopy:
    """A raster layer's file, with the CRS, the NoData and the Elevation scale that the user set on the layer."""

    def __init__(self, layer: Any) -> None:
        provider = layer.dataProvider()
        self.name = layer.name()
        self.path = layer.source() if layer.providerType() == "gdal" else ""
        self.crs = crs_text(layer.crs())
        self.own_crs = layer.crs() == provider.crs()
        self.own_nodata = provider.useSourceNoDataValue(1) or not provider.sourceHasNoDataValue(1)
        self.nodata = tuple(_limits(span) for span in provider.userNoDataValues(1))
        self.elevation, self._warnings = _elevation(layer)
        if not self.path and not (provider.xSize() > 0 and provider.ySize() > 0):
            raise InputError(f"{self.name} is a picture from a map service, and has no grid of values. Use a file.")
        self._blocks = None if self.path else _Blocks(provider, self.name)

    def open(self, fits: Fits | None) -> tuple[str, RasterFacts, Callable[[], Handle]]:
        """The name, the facts and a way to the cells of the layer's first band."""
        if (blocks := self._blocks) is not None:
            return self.name, self._raised(RasterFacts(replace(blocks.grid, crs=self.crs), "float64")), lambda: blocks
        name, facts, connect = find_raster(GdalHandle, Source.of(self.path), self.name, fits)
        # The file's own text keeps a vertical CRS, which older QGIS drops.
        crs = facts.grid.crs if self.own_crs and facts.grid.crs else self.crs
        # QGIS compares the user's NoData with values that it has already scaled.
        added = tuple(sorted(_unscaled(value, facts) for value in span) for span in self.nodata)
        nodata = (*(facts.nodata if self.own_nodata else ()), *((low, high) for low, high in added))
        return name, self._raised(replace(facts, grid=replace(facts.grid, crs=crs), nodata=nodata)), connect

    def _raised(self, facts: RasterFacts) -> RasterFacts:
        to_metres = math.isclose(tagged_metres(facts.unit) or 0, self.elevation[0], rel_tol=SAME_UNIT)
        unit = "m" if to_metres else facts.unit
        return replace(facts, elevation=self.elevation, unit=unit, warnings=facts.warnings + self._warnings)


def _elevation(layer: Any) -> tuple[tuple[float, float], tuple[str, ...]]:
    """The scale and the offset in a layer's Elevation properties, which came with QGIS 3.26, and any warning."""
    properties = layer.elevationProperties()
    given = (properties.zScale(), properties.zOffset()) if hasattr(properties, "isEnabled") else (1.0, 0.0)
    if given == (1.0, 0.0):
        return given, ()
    # From 3.38 a layer can be enabled with a fixed range of heights, which has no scale.
    surface = not hasattr(properties, "mode") or properties.mode() == type(properties.mode()).RepresentsElevationSurface
    if properties.isEnabled() and surface:
        return given, ()
    return (1.0, 0.0), (
        f"The Elevation scale ({given[0]:g}) and offset ({given[1]:g}) of {layer.name()} are switched off, and were "
        'not applied. To apply them, choose "Represents Elevation Surface" in its properties.',
    )


class _Blocks:
    """A raster that only QGIS can read, such as a virtual one or a coverage service."""

    def __init__(self, provider: Any, name: str) -> None:
        self._provider = provider.clone()
        self._name = name
        self._lock = threading.Lock()
        extent, width, height = provider.extent(), provider.xSize(), provider.ySize()
        corner = extent.xMinimum(), extent.width() / width, 0.0, extent.yMaximum(), 0.0, -extent.height() / height
        self.grid = Grid(width, height, corner)

    def read(self, window: Window) -> tuple[np.ndarray, Flags | None]:
        with self._lock:
            block = self._provider.block(1, QgsRectangle(*self.grid.part(window).bounds), window.width, window.height)
        if block is None or not block.isValid():
            raise InputError(f"{self._name} cannot be read.")
        cells = range(window.width * window.height)
        values = [np.nan if block.isNoData(cell) else block.value(cell) for cell in cells]
        return np.reshape(values, window.shape), None

    def close(self) -> None:
        """There is no file to let go of."""


class VectorCopy:
    """The features of a layer as they stand, with its filter and unsaved edits."""

    def __init__(self, name: str, described: Any, features: Any, warnings: tuple[str, ...] = ()) -> None:
        self.name = name
        self._warnings = warnings
        self._features = features
        self._crs = crs_text(described.sourceCrs())
        self._fields = {field.name(): _kind(field) for field in described.fields()}
        self._geometry_type = _geometry_type(described.wkbType())
        self._lock = threading.Lock()
        self._layer: VectorLayer | None = None

    def read(self) -> VectorLayer:
        """All of the features."""
        with self._lock:
            if self._layer is None:
                features = tuple(map(self._feature, self._features.getFeatures(QgsFeatureRequest())))
                self._layer = VectorLayer(
                    self.name, self._crs, self._geometry_type, self._fields, features, self._warnings
                )
        return self._layer

    def digest(self) -> str:
        """Text that changes when any feature does."""
        layer = self.read()
        digest = hashlib.sha256(layer.crs.encode())
        for feature in layer.features:
            digest.update(repr(feature.attributes).encode())
            digest.update(b"" if feature.geometry is None else feature.geometry.wkb)
        return digest.hexdigest()

    def _feature(self, feature: Any) -> Feature:
        cells = zip(self._fields.items(), feature.attributes())
        return Feature(
            _shape(feature.geometry()), {name: _plain(cell, kind) for (name, kind), cell in cells}, feature.id()
        )


def text_warnings(layer: Any) -> tuple[str, ...]:
    """Whether a shapefile's names may be misspelt, because neither it nor the user has stated their encoding."""
    if layer.providerType() != "ogr" or layer.dataProvider().encoding() not in _DEFAULT_ENCODINGS:
        return ()
    file = Source.of(layer.source())
    word = b"" if "ENCODING" in file.options else text_encoding(file)[1]
    remedy = "Choose it as the Data source encoding, in the layer's properties"
    return (encoding_warning(layer.name(), word, remedy),) if word else ()


def _limits(span: Any) -> tuple[float, float]:
    return -np.inf if np.isnan(span.min()) else span.min(), np.inf if np.isnan(span.max()) else span.max()


def _unscaled(value: float, facts: RasterFacts) -> float:
    return float(np.round((value - facts.offset) / facts.scale, 3)) if (facts.scale, facts.offset) != (1, 0) else value


def _kind(field: Any) -> str:
    if field.type() in _WHOLE_NUMBERS:
        return "int"
    return "float" if field.type() == QVariant.Double else "str"


def _geometry_type(wkb_type: Any) -> str:
    name = QgsWkbTypes.displayString(QgsWkbTypes.flatType(QgsWkbTypes.linearType(wkb_type)))
    if name == "NoGeometry":
        return "None"
    return f"{name}Z" if QgsWkbTypes.hasZ(wkb_type) and name != "Unknown" else name


def _plain(cell: Any, kind: str) -> Any:
    if cell is None or (isinstance(cell, (QVariant, QDate, QDateTime, QTime)) and cell.isNull()):
        return None
    if isinstance(cell, (QDate, QDateTime, QTime)):
        return cell.toString(Qt.DateFormat.ISODate)
    try:
        return stored(cell, kind)
    except (TypeError, ValueError):
        return str(cell)  # Such as "Autogenerate" in the id of an unsaved feature.


def _shape(geometry: Any) -> Any:
    from shapely import wkb
    from shapely.errors import ShapelyError

    if geometry.isNull() or geometry.isEmpty():
        return None
    straight = geometry.constGet().segmentize()
    straight.dropMValue()
    try:
        return wkb.loads(bytes(QgsGeometry(straight).asWkb()))
    except ShapelyError:
        return None  # Too few vertices for its kind: a feature with no shape, which its user reports.
