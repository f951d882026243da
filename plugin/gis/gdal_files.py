"""Rasters and GeoPackages through `osgeo`, which every QGIS ships. QGIS itself would resample a rotated grid."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
from osgeo import gdal, ogr, osr

from ...solver.arrays import Flags
from ...solver.errors import InputError
from ...solver.gis.crs import CrsFacts, facts_of
from ...solver.gis.grid import Grid, Window
from ...solver.gis.raster import RasterFacts, declared_unit, with_tags
from ...solver.gis.vectors import VectorLayer, stored

_FIELD_TYPES = {"str": ogr.OFTString, "int": ogr.OFTInteger64, "float": ogr.OFTReal}
_GEOMETRY_TYPES = {"None": ogr.wkbNone, "Unknown": ogr.wkbUnknown}


@contextmanager
def failing(what: str) -> Iterator[None]:
    """Turn GDAL's failures into ours, whether or not another plugin has switched its exceptions on."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        with ExitStack() as stack:
            # Each module has its own switch, and warns while that is unset. These set it for this thread alone.
            for module in (gdal, ogr, osr):
                if hasattr(module, "ExceptionMgr"):
                    stack.enter_context(module.ExceptionMgr())
            yield
    except RuntimeError as error:
        raise InputError(f"{what}: {' '.join(str(error).split()).rstrip('.')}.") from error
    finally:
        gdal.PopErrorHandler()


def _made(result: Any) -> Any:
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL gave no reason")
    return result


def _done(status: int | None) -> None:
    if status or gdal.GetLastErrorType() >= gdal.CE_Failure:
        _made(None)


def cannot_write(path: str) -> str:
    """The start of the message for a failed write."""
    return f"Cannot write {os.path.basename(path)}"


class GdalHandle:
    """An open raster file."""

    def __init__(self, path: str, options: Mapping[str, str], failure: str, update: bool = False) -> None:
        self._failure = failure
        flags = gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR | (gdal.OF_UPDATE if update else gdal.OF_READONLY)
        with failing(failure):
            self._dataset = _made(gdal.OpenEx(path, flags, open_options=_listed(options)))
            self._bands = [self._dataset.GetRasterBand(index + 1) for index in range(self._dataset.RasterCount)]
            if not self._bands:
                return
            self._band = self._bands[0]
            self._dtype = _dtype(self._band)
            # GDAL makes a mask only of transparency in whole numbers, and only where there is no NoData.
            alpha = (band for band in self._bands[1:] if band.GetColorInterpretation() == gdal.GCI_AlphaBand)
            masked = self._band.GetMaskFlags() & gdal.GMF_PER_DATASET
            self._mask = self._band.GetMaskBand() if masked else next(alpha, None)

    def parts(self) -> list[str]:
        """The addresses of the rasters in the file."""
        return [address for address, _ in self._dataset.GetSubDatasets()]

    def facts(self) -> RasterFacts | None:
        """What the file says of its first band, if it has one of its own."""
        if not self._bands:
            return None
        dataset, band = self._dataset, self._band
        nodata = band.GetNoDataValue()
        colours = [own.GetColorInterpretation() for own in self._bands]
        crs = defined(dataset.GetProjection())
        facts = RasterFacts(
            grid=Grid(dataset.RasterXSize, dataset.RasterYSize, tuple(dataset.GetGeoTransform()), crs),
            dtype=self._dtype,
            nodata=() if nodata is None or np.isnan(nodata) else ((nodata, nodata),),
            scale=band.GetScale() or 1.0,
            offset=band.GetOffset() or 0.0,
            unit=declared_unit(band.GetUnitType(), band.GetMetadata(), dataset.GetMetadata()),
            description=band.GetDescription(),
            coloured=colours[0] in (gdal.GCI_PaletteIndex, gdal.GCI_RedBand),
            bands=sum(colour != gdal.GCI_AlphaBand for colour in colours),
            metadata=dataset.GetMetadata(),
            driver=dataset.GetDriver().ShortName,
            file=os.path.basename(dataset.GetDescription()),
        )
        return with_tags(facts, band.GetMetadata(), dataset.GetMetadata())

    def read(self, window: Window) -> tuple[np.ndarray, Flags | None]:
        with failing(self._failure):
            hidden = None if self._mask is None else ~(_read(self._mask, window, _dtype(self._mask)) > 0)
            return _read(self._band, window, self._dtype), hidden

    def write(self, window: Window, values: np.ndarray) -> None:
        with failing(self._failure):
            _done(self._band.WriteRaster(*_box(window), values.tobytes()))

    def add_metadata(self, metadata: Mapping[str, str]) -> None:
        with failing(self._failure):
            _done(self._dataset.SetMetadata({**self._dataset.GetMetadata(), **metadata}))

    def close(self) -> None:
        with failing(self._failure):
            _done(self._dataset.FlushCache())
            self._bands.clear()
            self._band = self._mask = self._dataset = None


def create_geotiff(
    path: str, grid: Grid, dtype: str, nodata: float, metadata: Mapping[str, str], options: Mapping[str, str]
) -> None:
    """Make an empty GeoTIFF."""
    kind = gdal.GetDataTypeByName("Byte" if dtype == "uint8" else dtype)
    listed = _listed(options)
    with failing(cannot_write(path)):
        dataset = _made(gdal.GetDriverByName("GTiff").Create(path, grid.width, grid.height, 1, kind, listed))
        dataset.SetGeoTransform(grid.transform)
        if grid.crs:
            dataset.SetProjection(spatial_reference(grid.crs).ExportToWkt())
        dataset.SetMetadata({key: str(value) for key, value in metadata.items()})
        dataset.GetRasterBand(1).SetNoDataValue(float(nodata))
        dataset.FlushCache()


def raster_files(path: str) -> list[str]:
    """A raster's own file, and then its side files and those that it is a mosaic of."""
    with failing(f"{os.path.basename(path)} cannot be read as a raster"):
        return _made(gdal.Open(path)).GetFileList()


def layer_names(path: str, name: str) -> list[str]:
    """The vector layers of a file, in order."""
    with failing(f"{name} cannot be read as a vector layer"):
        dataset = _made(gdal.OpenEx(path, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR))
        return [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount())]


def add_layer(path: str, layer: VectorLayer) -> None:
    """Add a layer to a GeoPackage, which need not exist yet."""
    options = [f"FID={layer.free_name('fid')}", f"GEOMETRY_NAME={layer.free_name('geom')}"]
    # From any other form than its own text, GDAL 3.6 stores a UTM zone in feet as the one in metres.
    crs = spatial_reference(spatial_reference(layer.crs).ExportToWkt()) if layer.crs else None
    with failing(cannot_write(path)):
        driver = ogr.GetDriverByName("GPKG")
        package = _made(driver.Open(path, 1) if os.path.exists(path) else driver.CreateDataSource(path))
        try:
            _fill(_made(package.CreateLayer(layer.name, crs, _geometry_type(layer.geometry_type), options)), layer)
        finally:
            del package  # It closes now, and not when a traceback lets go of it.


def _fill(table: Any, layer: VectorLayer) -> None:
    for name, kind in layer.fields.items():
        _done(table.CreateField(ogr.FieldDefn(name, _FIELD_TYPES[kind])))
    table.StartTransaction()
    for feature in layer.features:
        row = ogr.Feature(table.GetLayerDefn())
        for index, (name, kind) in enumerate(layer.fields.items()):
            if (cell := stored(feature.attributes.get(name), kind)) is not None:
                row.SetField(index, cell)
        if (geometry := layer.conformed(feature.geometry)) is not None:
            row.SetGeometry(ogr.CreateGeometryFromWkb(geometry.wkb))
        _done(table.CreateFeature(row))
    _done(table.CommitTransaction())


def spatial_reference(crs: str) -> Any:
    """A CRS as GDAL holds it."""
    with failing(f'"{crs[:60]}" is not a known CRS'):
        reference = osr.SpatialReference()
        _done(reference.SetFromUserInput(crs))
    return reference


@lru_cache(maxsize=64)
def crs_facts(crs: str) -> CrsFacts:
    """What PROJ says of a CRS."""
    reference = spatial_reference(crs)
    with failing(f'"{crs[:60]}" is not a known CRS'):
        return facts_of(json.loads(_made(reference.ExportToPROJJSON() or None)))


def defined(wkt: str | None) -> str:
    """The text, or none for the stand-in that a GeoPackage gives to a layer with no CRS."""
    return wkt if wkt and not crs_facts(wkt).undefined else ""


def _listed(options: Mapping[str, str]) -> list[str]:
    return [f"{key}={value}" for key, value in options.items()]


def _geometry_type(name: str) -> int:
    if name in _GEOMETRY_TYPES:
        return _GEOMETRY_TYPES[name]
    return getattr(ogr, f"wkb{name[:-1]}25D" if name.endswith("Z") else f"wkb{name}")


def _dtype(band: Any) -> str:
    name = gdal.GetDataTypeName(band.DataType).lower()
    if name.startswith("c"):
        raise RuntimeError("it holds complex numbers")
    signed = band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE" if name == "byte" else False
    return {"byte": "int8" if signed else "uint8"}.get(name, name)


def _box(window: Window) -> tuple[int, ...]:
    return int(window.column), int(window.row), int(window.width), int(window.height)


def _read(band: Any, window: Window, dtype: str) -> np.ndarray:
    # Bytes, because `ReadAsArray` breaks when NumPy is upgraded beneath GDAL.
    values = np.frombuffer(_made(band.ReadRaster(*_box(window))), dtype).reshape(window.shape)
    return values if values.flags.writeable else values.copy()
