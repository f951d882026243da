"""What the solver needs from a GIS library.

A source is a path, "path|layername=name", or "layer:id" for a layer of a QGIS project. A CRS is WKT or a code such as
"EPSG:27700", and the empty string is none.
"""

from __future__ import annotations

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..atomic import atomic_path
from ..errors import InputError
from .grid import Grid
from .raster import NODATA, Handle, Raster, RasterWriter
from .vectors import VectorLayer, moved, parts

PROJECT_LAYER = "layer:"
LAYER_NAME = "|layername="


@dataclass(frozen=True)
class CrsFacts:
    """What a CRS measures in."""

    name: str
    geographic: bool
    unit: float
    """Metres in one unit of x and y, where it is not geographic."""
    vertical_unit: float | None = None
    """Metres in one unit of height, where it has a vertical part."""
    base: str = ""
    """The geographic CRS that it is projected from, or is itself; none for a local site grid."""
    angular_unit: float = math.radians(1)
    """Radians in one unit of that base."""


class Gis(ABC):
    """Files and coordinate systems. Every method may be called from any thread, and fails with `InputError`."""

    @abstractmethod
    def open_raster(self, source: str | os.PathLike[str]) -> Raster:
        """Open the first band of a raster."""

    @abstractmethod
    def _layer_names(self, path: str, name: str) -> list[str]:
        """The vector layers of a file, in order. `name` is for messages."""

    @abstractmethod
    def _read_layer(self, path: str, layer: str, name: str) -> VectorLayer:
        """One of them."""

    @abstractmethod
    def crs_facts(self, crs: str) -> CrsFacts:
        """Describe a CRS."""

    @abstractmethod
    def _transform(self, x: Floats, y: Floats, from_crs: str, to_crs: str) -> tuple[Floats, Floats]:
        """Transform flat arrays of finite coordinates."""

    @abstractmethod
    def _create_geotiff(
        self, path: str, grid: Grid, dtype: str, nodata: float, metadata: Mapping[str, str], options: Mapping[str, str]
    ) -> None:
        """Make an empty GeoTIFF with GDAL's creation options."""

    @abstractmethod
    def _update_geotiff(self, path: str) -> Handle:
        """Open a GeoTIFF for writing."""

    @abstractmethod
    def _add_layer(self, path: str, layer: VectorLayer) -> None:
        """Add a layer to a GeoPackage, which need not exist yet."""

    def read_layer(self, source: str | os.PathLike[str], kind: str = "") -> VectorLayer:
        """Read all of a layer's features, with curves as straight pieces and without M values.

        Of a file's several layers, the first is read, or the first that holds the `kind` of geometry that is wanted:
        "Point", "LineString" or "Polygon".
        """
        (path, layer), name = local_file(source), self.label(source)
        if path.lower().endswith(".zip"):
            path = f"/vsizip/{path}"
        names = self._layer_names(path, name)
        if not names or (layer and layer not in names):
            raise InputError(f"{name}: the file has no such layer. Its layers are: {', '.join(names) or 'none'}.")
        if layer or len(names) == 1 or not kind:
            return self._read_layer(path, layer or names[0], name)
        layers = ((own, self._read_layer(path, own, name)) for own in names)
        suitable = ((own, read) for own, read in layers if any(parts(row.geometry, kind) for row in read.features))
        own, chosen = next(suitable, None) or (names[0], self._read_layer(path, names[0], name))
        if next(suitable, None) is None:
            return chosen
        choice = f'{name} has several such layers, and "{own}" was read. Add {LAYER_NAME}NAME to its path for another.'
        return replace(chosen, warnings=(choice,))

    def label(self, source: str | os.PathLike[str]) -> str:
        """What to call a source in a message."""
        path, layer = split_source(source)
        return f"{Path(path).name} ({layer})" if layer else Path(path).name

    def revision(self, source: str | os.PathLike[str]) -> str:
        """Text that changes when the source's data do."""
        path, _ = split_source(source)
        stem = os.path.splitext(path)[0]
        files = [Path(name) for name in (path, f"{path}-wal", f"{stem}.dbf", f"{stem}.prj")]
        facts = [file.stat() for file in files if file.is_file()]
        return " ".join(f"{fact.st_size}:{fact.st_mtime_ns}" for fact in facts if fact.st_size)

    def transform(self, x: Floats, y: Floats, from_crs: str, to_crs: str) -> tuple[Floats, Floats]:
        """Coordinates in another CRS, NaN where it has none. Without both systems, they stay as they are."""
        x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        if not from_crs or not to_crs or from_crs == to_crs:
            return x, y
        points = np.full((2, *x.shape), np.nan)
        finite = np.isfinite(x) & np.isfinite(y)
        if finite.any():
            points[:, finite] = self._transform(x[finite], y[finite], from_crs, to_crs)
        points[:, ~np.isfinite(points).all(axis=0)] = np.nan
        return points[0], points[1]

    def reproject(self, geometry: Any, from_crs: str, to_crs: str) -> Any:
        """A shapely geometry in another CRS, with its heights as they were."""
        if geometry is None or geometry.is_empty or not from_crs or not to_crs or from_crs == to_crs:
            return geometry
        return moved(geometry, lambda x, y, *z: (*self.transform(x, y, from_crs, to_crs), *z))

    @contextmanager
    def create_raster(
        self,
        path: str | os.PathLike[str],
        grid: Grid,
        dtype: str = "float32",
        nodata: float = NODATA,
        metadata: Mapping[str, str] | None = None,
        compress: bool = True,
    ) -> Iterator[RasterWriter]:
        """Write a tiled GeoTIFF, which takes its place only if the block ends without an error."""
        options = {"TILED": "YES", "SPARSE_OK": "TRUE", "BIGTIFF": "IF_SAFER"}
        if compress:
            options.update(COMPRESS="DEFLATE", ZLEVEL="1")
        with atomic_path(path) as temporary:
            self._create_geotiff(str(temporary), grid, dtype, nodata, metadata or {}, options)
            writer = RasterWriter(lambda: self._update_geotiff(str(temporary)), dtype, nodata)
            try:
                yield writer
            finally:
                writer.close()

    def write_layers(self, path: str | os.PathLike[str], layers: Sequence[VectorLayer]) -> None:
        """Write the layers, in order, as one GeoPackage that replaces any file at `path`."""
        with atomic_path(path) as temporary:
            for layer in layers:
                self._add_layer(str(temporary), layer)


def split_source(source: str | os.PathLike[str]) -> tuple[str, str]:
    """A source's path, and the name of its layer or else the empty string."""
    path, _, layer = os.fspath(source).partition(LAYER_NAME)
    return path, layer


def local_file(source: str | os.PathLike[str]) -> tuple[str, str]:
    """The path and the layer of a source that must be a file, and not an address or a project's layer."""
    path, layer = split_source(source)
    if path.startswith(PROJECT_LAYER):
        raise InputError(f"{path} is a layer of a QGIS project. Export the ground model to use it elsewhere.")
    if not os.path.exists(path):
        raise InputError(f"{path} does not exist.")
    return os.path.abspath(path), layer
