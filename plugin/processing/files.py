"""The files behind an algorithm's parameters."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
)

from ...solver.output.destinations import check_outputs

# Such as "memory:" or "ogr:dbname=…". One letter is a Windows drive.
_NOT_A_FILE = re.compile(r"\w{2,}:|/vsi|TEMPORARY_OUTPUT$")


def check_destinations(algorithm: Any, parameters: dict[str, Any], context: Any) -> None:
    """Refuse to write over an input, which Processing itself would do without a word."""
    inputs, outputs = [], []
    for definition in algorithm.parameterDefinitions():
        value = parameters.get(definition.name())
        if definition.type() in ("raster", "source", "vector", "file"):
            inputs.append(_input_file(value, context))
        elif definition.isDestination() and definition.type() != "folderDestination":
            outputs.append(_output_file(value))
    check_outputs(outputs, inputs)


def _input_file(value: Any, context: Any) -> str | None:
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.staticValue()
    if isinstance(value, str):
        value = QgsProcessingUtils.mapLayerFromString(value, context, False) or value
    source = value.source() if isinstance(value, QgsMapLayer) else value
    return source.partition("|")[0] if isinstance(source, str) else None


def _output_file(value: Any) -> str | None:
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink.staticValue()
    return value if isinstance(value, str) and not _NOT_A_FILE.match(value) else None
