"""Writes the solver's vector layers to Processing's sinks, which may be files, databases or memory."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingOutputLayerDefinition,
    QgsWkbTypes,
)

from ...solver.atomic import atomic_path
from ...solver.errors import InputError
from ...solver.gis.vectors import VectorLayer, stored
from ...solver.output.styles import write_style
from ...ui.translation import tr
from ..gis.adapter import qgis_crs
from ..gis.fields import new_field


@dataclass(frozen=True)
class Sink:
    """A parameter of an algorithm, with the `value` that it was given. `file` is "" unless the user named one."""

    algorithm: Any
    context: Any
    name: str
    value: Any
    file: str

    def write(self, layer: VectorLayer, style: str, native: Mapping[str, QgsField]) -> str:
        """Fill it and give its destination, or "" where it is skipped. `native` fields keep their own type."""
        if not self.file:
            return self._fill(self.value, layer, native)
        with atomic_path(self.file) as draft:
            drafted = QgsProcessingOutputLayerDefinition(str(draft))
            drafted.createOptions = getattr(self.value, "createOptions", {})
            self._fill(drafted, layer, native)
        write_style(self.file, style)
        if project := getattr(self.value, "destinationProject", None):
            title = self.value.destinationName or self.algorithm.parameterDefinition(self.name).description()
            self.context.addLayerToLoadOnCompletion(self.file, self.context.LayerDetails(title, project, self.name))
        return self.file

    def _fill(self, value: Any, layer: VectorLayer, native: Mapping[str, QgsField]) -> str:
        """The sink closes when this returns."""
        fields = QgsFields()
        for field_name, kind in layer.fields.items():
            field = QgsField(native[field_name]) if field_name in native else new_field(field_name, kind)
            field.setName(field_name)
            fields.append(field)
        geometry_type = QgsWkbTypes.parseType("NoGeometry" if layer.geometry_type == "None" else layer.geometry_type)
        kind_of_layer = fields, geometry_type, qgis_crs(layer.crs), QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        sink, destination = self.algorithm.parameterAsSink({self.name: value}, self.name, self.context, *kind_of_layer)
        if sink is None:
            return ""
        for feature in layer.features:
            row = QgsFeature(fields)
            row.setAttributes([stored(feature.attributes.get(field), kind) for field, kind in layer.fields.items()])
            if (shape := layer.conformed(feature.geometry)) is not None:
                geometry = QgsGeometry()
                geometry.fromWkb(shape.wkb)
                row.setGeometry(geometry)
            if not sink.addFeature(row, QgsFeatureSink.Flag.FastInsert):
                why = sink.lastError()
                del sink  # It closes now, and not when a traceback lets go of it.
                raise InputError(tr("Cannot write {name}: {why}").format(name=self.file or destination, why=why))
        return str(destination)
