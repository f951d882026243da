"""The values of an algorithm's parameters, as an analysis takes them. Read them on the main thread."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsFeatureRequest

from ...solver.analyses.ground_inputs import DEM
from ...solver.analyses.inputs import Choice, Extent, Flag, Input, Number, Numbers, Raster, Span, Table, Vector
from ...solver.errors import InputError
from ...solver.gis.source import Source
from ...solver.terrain.plausibility import could_be_dem
from ..gis.adapter import QgisGis, qgis_crs
from .files import given_file


class Values:
    """A layer becomes a source for `gis`. `fields` gathers those of each input that is a layer of features."""

    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, gis: QgisGis) -> None:
        self._algorithm, self._parameters, self._context, self._gis = algorithm, parameters, context, gis
        self.fields: dict[str, Any] = {}

    def of(self, own: Input) -> Any:
        """None where it is not set."""
        algorithm, where = self._algorithm, self._where(own.name)
        if _is_null(self._parameters.get(own.name)):
            return None
        if isinstance(own, Raster):
            return self._raster(own.name)
        if isinstance(own, Vector):
            is_raster = "raster" in own.shapes and algorithm.parameterAsSource(*where) is None
            return self._raster(own.name) if is_raster else self._features(own.name)
        if isinstance(own, Extent):
            return self._extent(own.name)
        if isinstance(own, Table):
            return ["" if _is_null(cell) else cell for cell in algorithm.parameterAsMatrix(*where)]
        if isinstance(own, Span):
            return algorithm.parameterAsRange(*where)
        if isinstance(own, Numbers):
            return re.findall(r"[^,;\s]+", algorithm.parameterAsString(*where))
        if isinstance(own, Number):
            number = algorithm.parameterAsDouble(*where)
            return number // 1 if own.whole else number
        if isinstance(own, Flag):
            return algorithm.parameterAsBoolean(*where)
        if isinstance(own, Choice) and own.several:
            return algorithm.parameterAsEnumStrings(*where)
        return algorithm.parameterAsString(*where)

    def _where(self, name: str) -> tuple[dict[str, Any], str, Any]:
        return self._parameters, name, self._context

    def _raster(self, name: str) -> str:
        layer = self._algorithm.parameterAsRasterLayer(*self._where(name))
        # QGIS makes no layer, or one with no band, of most archives and of a file with several rasters.
        if (file := given_file(self._parameters.get(name))) and (
            layer is None or not layer.bandCount() or Source.of(file).layer
        ):
            return file
        if layer is None:
            raise InputError(self._algorithm.invalidRasterError(self._parameters, name))
        return self._gis.add(layer)

    def _features(self, name: str) -> str:
        source = self._algorithm.parameterAsSource(*self._where(name))
        # Of a file's several layers, QGIS would take the first.
        if (file := given_file(self._parameters.get(name))) and (source is None or self._gis.leaves_choice(file)):
            return file
        if source is None:
            raise InputError(self._algorithm.invalidSourceError(self._parameters, name))
        # A line of no length is invalid to QGIS, which would end the run. Here it only gets a status.
        source.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)
        self.fields[name] = source.fields()
        return self._gis.add_features(source, source.sourceName())

    def _extent(self, name: str) -> tuple[float, float, float, float]:
        with self._gis.open_raster(self._raster(DEM.name), could_be_dem) as raster:
            crs = qgis_crs(raster.grid.crs)
        box = self._algorithm.parameterAsExtent(*self._where(name), crs)
        return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()


def _is_null(value: Any) -> bool:
    return value is None or str(value) in ("", "NULL")
