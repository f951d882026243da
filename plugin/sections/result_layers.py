"""The sections' results on the map: three styled layers of one GeoPackage, kept in step with the study."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataProvider,
    QgsExpression,
    QgsProperty,
    QgsProviderRegistry,
    QgsRenderContext,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...solver.gis.vectors import Feature, VectorLayer
from ...solver.lines import LineResult
from ...solver.output.geopackage import write_geopackage
from ...solver.output.layers import FIELDS, GEOMETRY_TYPES, SECTIONS, SLIDES, STYLES, SURFACES, line_features
from ...solver.study.exports import MODEL_NAME
from ...solver.study.solving import Outcome, Refusal
from ...ui.translation import tr
from ..gis.adapter import QgisGis
from ..workbench.connections import Connections
from ..workbench.jobs import explain
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .freshness import Freshness
from .result_table import OUT_OF_DATE, OWN_FIELDS, ResultTable, table_source
from .store import StudyStore

_TABLE_MARK = "headscarp/table"
_FILE_NAME = "sections.gpkg"


class ResultLayers:
    """The layers are made with the first result, and again if the user has removed them all."""

    def __init__(self, workspace: Workspace, store: StudyStore, access: GroundAccess, freshness: Freshness) -> None:
        self._workspace, self._store, self._access, self._freshness = workspace, store, access, freshness
        self._keys: set[str] = set()
        self._connections = Connections()
        for signal, slot in (
            (freshness.solved, self._write),
            (freshness.settled, self._mark),
            (store.changed, self._remove_gone),
            (workspace.project.writeProject, self._move_beside_project),
        ):
            self._connections.add(signal, slot)

    def unload(self) -> None:
        """Leave the layers as they are."""
        self._connections.close()

    def layers(self) -> dict[str, QgsVectorLayer]:
        """Those that the project has, by table."""
        layers = [layer for layer in self._workspace.project.mapLayers().values() if layer.isValid()]
        marked = {layer.customProperty(_TABLE_MARK): layer for layer in layers if layer.customProperty(_TABLE_MARK)}
        return {name: layer for name, layer in marked.items() if _file_of(layer).is_file()}

    def _path(self) -> Path | None:
        return next(map(_file_of, self.layers().values()), None)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._workspace.fail(explain(error))

    def _change(self, change: Callable[[str, ResultTable], None]) -> None:
        if (path := self._path()) is None:
            return
        with self._reporting():
            for name in FIELDS:
                change(name, ResultTable(path, name))
        for layer in self.layers().values():
            layer.reload()
            layer.updateExtents()
            layer.triggerRepaint()

    def _own_lines(self) -> list[Any]:
        with self._reporting():
            return [] if (path := self._path()) is None else list(ResultTable(path, SECTIONS).own_features())
        return []

    def _write(self, outcomes: Sequence[Outcome]) -> None:
        held = {(line.key, line.inputs) for line in self._own_lines()}
        new = [o for o in outcomes if o.cut and o.cut.trace and (o.plan.key, _stamp(o)) not in held]
        if new and self._workspace.dem_layer is not None:
            crs = self._workspace.dem_layer.crs()
            rows = [(outcome, self._features(outcome)) for outcome in new]

            def write(name: str, table: ResultTable) -> None:
                table.remove(outcome.plan.key for outcome in new)
                table.add([(o.plan.key, _stamp(o), row) for o, features in rows for row in features[name]], crs)

            if self._path() is None:
                with self._reporting():
                    self._create()
            self._change(write)
        self._mark()

    def _features(self, outcome: Any) -> dict[str, list[Feature]]:
        plan, cut = outcome.plan, outcome.cut
        if isinstance(outcome, Refusal):
            line = LineResult(plan.name, outcome.message if cut.section else cut.status, cut.trace)
        else:
            result = outcome.result
            line = LineResult(plan.name, result.status, cut.trace, outcome.section, result, result.warnings)
        edits = {"edits": "; ".join(edit.describe() for edit in plan.edits)}
        return {
            name: [replace(feature, attributes={**feature.attributes, **edits}) for feature in features]
            for name, features in line_features(line, self._access.cutter.ground(), MODEL_NAME).items()
        }

    def _mark(self) -> None:
        """Features are out of date once their section is known to have changed. One in doubt is left as it is."""
        digests, study = self._freshness.digests(), self._store.study

        def is_out_of_date(feature: Any) -> bool:
            digest = digests.get((feature.key, ""))
            if digest is None:
                return feature.out_of_date or study.find(feature.key) is None
            return not feature.inputs.startswith(digest)

        def mark(_name: str, table: ResultTable) -> None:
            table.mark({feature.id: is_out_of_date(feature) for feature in table.own_features()})

        if any(is_out_of_date(line) != line.out_of_date for line in self._own_lines()):
            self._change(mark)

    def _remove_gone(self) -> None:
        keys = {section.key for section in self._store.study.sections}
        # With no history the study has just been read, and the keys that are gone were another project's.
        gone = self._keys - keys if self._store.history.count() else set()

        self._keys = keys
        if gone:
            self._change(lambda _name, table: table.remove(gone))

    def _create(self) -> None:
        path = self._workspace.output_path(_FILE_NAME)
        text = self._access.cutter.dem().crs
        tables = [VectorLayer(name, text, GEOMETRY_TYPES[name], {**FIELDS[name], **OWN_FIELDS}, ()) for name in FIELDS]
        write_geopackage(QgisGis(self._workspace.project), path, tables, STYLES)
        options = QgsVectorLayer.LayerOptions()
        options.skipCrsValidation = True
        for name, title in ((SECTIONS, tr("Sections")), (SLIDES, tr("Slides")), (SURFACES, tr("Slip surfaces (3D)"))):
            layer = QgsVectorLayer(table_source(path, name), title, "ogr", options)
            layer.setCustomProperty(_TABLE_MARK, name)
            _fade_when_out_of_date(layer)
            self._workspace.add_layer(layer)
            if name == SURFACES:
                node = self._workspace.project.layerTreeRoot().findLayer(layer)
                node.setItemVisibilityChecked(False)
                node.setExpanded(False)
        self._workspace.log(tr("The sections' results are in {}.").format(path))

    def _move_beside_project(self, *_: Any) -> None:
        """A project that is saved under a new name takes its own copy, just before its layers' paths are written."""
        path = self._path()
        if path is None or path.parent.resolve() == self._workspace.output_folder.resolve():
            return
        if any(layer.isEditable() for layer in self.layers().values()):
            return
        with self._reporting():
            copy = self._workspace.output_path(_FILE_NAME)
            # SQLite's own backup also takes the changes that are still in the write-ahead log.
            with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(copy)) as target:
                source.backup(target)
            for name, layer in self.layers().items():
                subset = layer.subsetString()
                layer.setDataSource(table_source(copy, name), layer.name(), "ogr", QgsDataProvider.ProviderOptions())
                layer.setSubsetString(subset)


def _stamp(outcome: Outcome) -> str:
    return f"{outcome.record.digest} {outcome.plan.name}"


def _file_of(layer: QgsVectorLayer) -> Path:
    return Path(QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).get("path", ""))


def _fade_when_out_of_date(layer: QgsVectorLayer) -> None:
    opacity = QgsProperty.fromExpression(f'if("{OUT_OF_DATE}" = 1, 30, 100)')
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        symbol.setDataDefinedProperty(QgsSymbol.Property.PropertyOpacity, opacity)
    if layer.labeling() is not None:
        settings, words = layer.labeling().settings(), QgsExpression.quotedString(tr(": out of date"))
        settings.fieldName = f'if("{OUT_OF_DATE}" = 1, concat("name", {words}), {settings.fieldName})'
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
