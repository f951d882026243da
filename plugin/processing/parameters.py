"""The kinds of parameter that the algorithms use most."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterNumber,
    QgsProcessingParameterVectorDestination,
)


class GeoPackageDestination(QgsProcessingParameterVectorDestination):
    """A vector output that is a GeoPackage, whatever the user's default format."""

    def clone(self) -> GeoPackageDestination:
        return GeoPackageDestination(self)

    def defaultFileExtension(self) -> str:
        return "gpkg"

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg"]


def number_parameter(
    name: str, description: str, default: float | None = None, minimum: float | None = None, whole: bool = False
) -> QgsProcessingParameterNumber:
    """A number, which is optional where it has no default."""
    kind = QgsProcessingParameterNumber.Type.Integer if whole else QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(name, description, kind, default, default is None)
    if minimum is not None:
        parameter.setMinimum(minimum)
    return parameter


def word_parameter(
    name: str, description: str, words: Sequence[str], default: str | None = None
) -> QgsProcessingParameterEnum:
    """One of the command line's words, which is optional where it has no default."""
    return QgsProcessingParameterEnum(name, description, list(words), False, default, default is None, True)


def advanced(parameter: Any) -> Any:
    """Fold a parameter away under "Advanced"."""
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter
