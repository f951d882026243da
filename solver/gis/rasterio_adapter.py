"""Files and coordinate systems outside QGIS, through rasterio and fiona. The plugin never imports this module."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
import rasterio
from rasterio.crs import CRS
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.env import defenv, hasenv
from rasterio.errors import NotGeoreferencedWarning

from ..arrays import Flags, Floats
from ..errors import HeadscarpError, InputError
from ..file_names import in_letters
from .crs import CrsFacts, facts_of
from .grid import Grid, Window
from .interface import Gis
from .raster import RasterFacts, declared_unit, with_tags
from .source import Source
from .vectors import Feature, VectorLayer, stored

# Python's filters for warnings are shared by all threads.
_OPENING = threading.Lock()


class RasterioGis(Gis):
    """The adapter for the command line, the library and cluster workers."""

    def _open_file(self, address: str, options: Mapping[str, str], failure: str) -> _Handle:
        return _Handle(address, "r", failure, options)

    def _layer_names(self, source: Source, name: str) -> list[str]:
        with _failing(f"{name} cannot be read as a vector layer"):
            return list(_fiona().listlayers(source.address))

    def _read_layer(self, source: Source, layer: str, name: str) -> VectorLayer:
        options, subset = source.options, source.setting("subset")
        encoding = options.pop("ENCODING", None)
        with (
            _failing(f"{name} cannot be read as a vector layer"),
            _fiona().open(source.address, layer=layer, encoding=encoding, **options) as collection,
        ):
            fields = {field: _kind(kind) for field, kind in collection.schema["properties"].items()}
            kind, crs = collection.schema["geometry"], _defined(collection.crs_wkt)
            kind = f"{kind[3:]}Z" if kind.startswith("3D ") else kind
            records = collection.filter(where=subset) if subset else collection
            return VectorLayer(name, crs, kind, fields, tuple(_feature(record, fields) for record in records))

    def crs_facts(self, crs: str) -> CrsFacts:
        return _crs_facts(crs)

    def _transform(self, x: Floats, y: Floats, from_crs: str, to_crs: str) -> tuple[Floats, Floats]:
        from rasterio.warp import transform

        source, target = _crs(from_crs), _crs(to_crs)
        if source == target:
            return x, y
        try:
            with rasterio.Env():
                return transform(source, target, x, y)
        except Exception:  # rasterio keeps GDAL's errors private, and fails a whole batch for one point.
            if len(x) <= 16:
                return np.full((2, len(x)), np.nan)
            halves = [self._transform(half[0], half[1], from_crs, to_crs) for half in np.array_split([x, y], 2, axis=1)]
            return np.concatenate(halves, axis=1)

    def _create_geotiff(
        self, path: str, grid: Grid, dtype: str, nodata: float, metadata: Mapping[str, str], options: Mapping[str, str]
    ) -> None:
        place = {"crs": _crs(grid.crs) if grid.crs else None, "transform": rasterio.Affine.from_gdal(*grid.transform)}
        band = {"width": grid.width, "height": grid.height, "count": 1, "dtype": dtype, "nodata": nodata}
        with _failing(_cannot_write(path)), _open(path, "w", driver="GTiff", **place, **band, **options) as dataset:
            dataset.update_tags(**metadata)

    def _update_geotiff(self, path: str) -> _Handle:
        return _Handle(path, "r+", _cannot_write(path), {})

    def _add_layer(self, path: str, layer: VectorLayer) -> None:
        import fiona
        from shapely.geometry import mapping

        kind = layer.geometry_type
        schema = {"geometry": f"3D {kind[:-1]}" if kind.endswith("Z") else kind, "properties": dict(layer.fields)}

        def record(feature: Feature) -> dict[str, Any]:
            shape = layer.conformed(feature.geometry)
            cells = {name: stored(feature.attributes.get(name), kind) for name, kind in layer.fields.items()}
            return {"geometry": None if shape is None else mapping(shape), "properties": cells}

        options = {"FID": layer.free_name("fid"), "GEOMETRY_NAME": layer.free_name("geom")}
        wkt = _crs(layer.crs).to_wkt() if layer.crs else None
        with (
            _failing(_cannot_write(path)),
            fiona.open(in_letters(path), "w", "GPKG", schema, layer=layer.name, crs_wkt=wkt, **options) as collection,
        ):
            collection.writerecords(map(record, layer.features))


class _Handle:
    def __init__(self, path: str, mode: str, failure: str, options: Mapping[str, str]) -> None:
        self._failure = failure
        with _failing(failure):
            self._dataset = dataset = _open(path, mode, **options)
            self._masked = bool(dataset.count) and MaskFlags.per_dataset in dataset.mask_flag_enums[0]
            # GDAL makes a mask only of transparency in whole numbers, and only where there is no NoData.
            self._alpha = [band for band, own in enumerate(dataset.colorinterp, 1) if own == ColorInterp.alpha][-1:]

    def facts(self) -> RasterFacts | None:
        with _failing(self._failure):
            return _facts(self._dataset) if self._dataset.count else None

    def parts(self) -> list[str]:
        return [value for key, value in self._dataset.tags(ns="SUBDATASETS").items() if key.endswith("_NAME")]

    def read(self, window: Window) -> tuple[np.ndarray, Flags | None]:
        dataset, ranges, hidden = self._dataset, _ranges(window), None
        with _failing(self._failure):
            # A list of one band, because rasterio flattens a lone band in a way that NumPy 2.5 deprecates.
            if self._masked:
                hidden = dataset.read_masks([1], window=ranges)[0] == 0
            elif self._alpha:
                hidden = ~(dataset.read(self._alpha, window=ranges)[0] > 0)
            return dataset.read([1], window=ranges)[0], hidden

    def write(self, window: Window, values: np.ndarray) -> None:
        with _failing(self._failure):
            self._dataset.write(values[None], window=_ranges(window))

    def add_metadata(self, metadata: Mapping[str, str]) -> None:
        with _failing(self._failure):
            self._dataset.update_tags(**metadata)

    def close(self) -> None:
        with _failing(self._failure):
            self._dataset.close()


@contextmanager
def _failing(what: str) -> Iterator[None]:
    """Turn the many errors of rasterio, fiona and GDAL, which share no base class, into ours."""
    # Outside an environment of rasterio's, GDAL prints its errors itself. Each thread keeps the one that it is given,
    # because starting one takes longer than reading a tile.
    if not hasenv():
        defenv()
    try:
        yield
    except (HeadscarpError, MemoryError):
        raise
    except Exception as error:
        reason = error.__cause__ if error.__cause__ and "previous exception" in str(error) else error
        raise InputError(f"{what}: {' '.join(str(reason).split()).rstrip('.')}.") from error


def _fiona() -> Any:
    import fiona

    # GDAL reads these well, but fiona leaves them out unless asked.
    for driver in ("KML", "LIBKML", "XLSX", "ODS"):
        fiona.supported_drivers.setdefault(driver, "r")
    return fiona


def _cannot_write(path: str) -> str:
    return f"Cannot write {os.path.basename(path)}"


def _open(path: str, mode: str = "r", **options: Any) -> Any:
    with _OPENING, warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        return rasterio.open(in_letters(path), mode, sharing=False, **options)


def _ranges(window: Window) -> tuple[tuple[int, int], ...]:
    return tuple((int(part.start), int(part.stop)) for part in window.slices)


@lru_cache(maxsize=64)
def _crs(text: str) -> Any:
    with _failing(f'"{text[:60]}" is not a known CRS'):
        return CRS.from_user_input(text)


@lru_cache(maxsize=64)
def _crs_facts(text: str) -> CrsFacts:
    crs = _crs(text)
    with _failing(f'"{text[:60]}" is not a known CRS'):
        return facts_of(crs.to_dict(projjson=True))


def _defined(wkt: str) -> str:
    return wkt if wkt and not _crs_facts(wkt).undefined else ""


def _facts(dataset: Any) -> RasterFacts:
    if dataset.dtypes[0].startswith("complex"):
        raise ValueError("it holds complex numbers")
    crs = _defined(dataset.crs.to_wkt()) if dataset.crs else ""
    nodata = dataset.nodatavals[0]
    facts = RasterFacts(
        grid=Grid(dataset.width, dataset.height, tuple(dataset.transform.to_gdal()), crs),
        dtype=dataset.dtypes[0],
        nodata=() if nodata is None or np.isnan(nodata) else ((nodata, nodata),),
        scale=dataset.scales[0],
        offset=dataset.offsets[0],
        unit=declared_unit(dataset.units[0], dataset.tags(1), dataset.tags()),
        description=dataset.descriptions[0] or "",
        coloured=dataset.colorinterp[0] in (ColorInterp.palette, ColorInterp.red),
        bands=sum(colour != ColorInterp.alpha for colour in dataset.colorinterp),
        metadata=dataset.tags(),
        driver=dataset.driver,
        file=os.path.basename(dataset.name),
    )
    return with_tags(facts, dataset.tags(1), dataset.tags())


def _kind(fiona_type: str) -> str:
    if fiona_type.startswith(("int", "bool")):
        return "int"
    return "float" if fiona_type.startswith("float") else "str"


def _feature(record: Any, fields: Mapping[str, str]) -> Feature:
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    try:
        geometry = shape(record["geometry"]) if record["geometry"] else None
    except (ValueError, IndexError, ShapelyError):
        geometry = None  # Too few vertices for its kind: a feature with no shape, which its user reports.
    attributes = {name: stored(record["properties"].get(name), kind) for name, kind in fields.items()}
    return Feature(geometry, attributes, int(record["id"]))
