"""A Processing parameter for each kind of input and output."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRange,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

from ...solver.analyses.declaration import CSV, FEATURES, FOLDER, GEOPACKAGE, JSON, MAP, REPORT, Output
from ...solver.analyses.ground_inputs import MODEL
from ...solver.analyses.inputs import Choice, Extent, File, Flag, Input, Number, Raster, Span, Table, Vector
from ...ui.translation import tr

_SHAPES = {
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
    "table": QgsProcessing.SourceType.TypeVector,
}
_FILTERS = {REPORT: "HTML files (*.html)", JSON: "JSON (*.json)", CSV: "CSV (*.csv)"}
_USUAL_DECIMALS = 6


class _GeoPackageDestination(QgsProcessingParameterVectorDestination):
    """A vector output that is a GeoPackage, whatever the user's default format."""

    def clone(self) -> _GeoPackageDestination:
        return _GeoPackageDestination(self)

    def defaultFileExtension(self) -> str:
        return "gpkg"

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg"]


class _FeaturesOrRaster(QgsProcessingParameterFeatureSource):
    """Features, or from a script a raster. The dialog lists one kind only."""

    def clone(self) -> _FeaturesOrRaster:
        return _FeaturesOrRaster(self)

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        raster = QgsProcessingParameterRasterLayer(self.name())
        return bool(super().checkValueIsAcceptable(value, context) or raster.checkValueIsAcceptable(value, context))


def input_parameter(own: Input) -> Any:
    """The parameter that takes an input."""
    parameter = _parameter(own, own.name, own.described(tr))
    parameter.setHelp(tr(own.tip))
    if own.advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def output_parameter(output: Output) -> Any:
    """The destination of an output."""
    names, rest = (output.name, tr(output.label)), (None, not output.needed, output.usual)
    if output.kind == MAP:
        return QgsProcessingParameterRasterDestination(*names, *rest)
    if output.kind == FOLDER:
        return QgsProcessingParameterFolderDestination(*names, *rest)
    if output.kind == FEATURES:
        return QgsProcessingParameterFeatureSink(*names, _SHAPES[output.shape], *rest)
    if output.kind == GEOPACKAGE:
        return _GeoPackageDestination(*names, _SHAPES[output.shape], *rest)
    return QgsProcessingParameterFileDestination(*names, _FILTERS[output.kind], *rest)


def _parameter(own: Input, *names: str) -> Any:
    # To QGIS, a number or a word that is not optional and is left out takes its default.
    optional, may_be_empty = not own.required, not own.required and own.default is None
    real = QgsProcessingParameterNumber.Type.Double
    if isinstance(own, Number):
        kind = QgsProcessingParameterNumber.Type.Integer if own.whole else real
        number = QgsProcessingParameterNumber(*names, kind, own.default, may_be_empty)
        if own.low is not None:
            number.setMinimum(own.low)
        if own.decimals > _USUAL_DECIMALS:
            number.setMetadata({"widget_wrapper": {"decimals": own.decimals}})
        return number
    if isinstance(own, Choice):
        if own.several:
            return QgsProcessingParameterEnum(*names, list(own.options), True, list(own.default or ()), optional, True)
        return QgsProcessingParameterEnum(*names, list(own.options), False, own.default, may_be_empty, True)
    if isinstance(own, Vector):
        source = _FeaturesOrRaster if "raster" in own.shapes else QgsProcessingParameterFeatureSource
        return source(*names, [_SHAPES[shape] for shape in own.shapes if shape in _SHAPES], None, optional)
    if isinstance(own, Table):
        headers = [column.described(tr) for column in own.columns]
        return QgsProcessingParameterMatrix(*names, 1, False, headers, None, optional)
    if isinstance(own, File):
        return QgsProcessingParameterFile(*names, optional=optional, fileFilter=_FILTERS[JSON] if own is MODEL else "")
    if isinstance(own, Flag):
        return QgsProcessingParameterBoolean(*names, bool(own.default))
    if isinstance(own, Raster):
        return QgsProcessingParameterRasterLayer(*names, optional=optional)
    if isinstance(own, Extent):
        return QgsProcessingParameterExtent(*names, optional=optional)
    default = ",".join(map(str, own.default)) if isinstance(own.default, tuple) else own.default
    if isinstance(own, Span):
        return QgsProcessingParameterRange(*names, real, default, optional)
    return QgsProcessingParameterString(*names, default, optional=optional)
