"""The GeoPackage of the sections' results, and the project's layers that show it. It follows the project."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsProperty,
    QgsRenderContext,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.gis.vectors import VectorLayer
from ...solver.output.geopackage import write_geopackage
from ...solver.output.layers import (
    BARE_LABEL,
    FIELDS,
    GEOMETRY_TYPES,
    LABEL,
    LINE_COLOUR,
    SECTIONS,
    SLIDES,
    STYLES,
    SURFACES,
)
from ...solver.output.styles import plain_line_style
from ...ui.translation import tr
from ..gis.adapter import QgisGis
from ..workbench.connections import Connections
from ..workbench.files import copy_file, in_transaction, layer_file, same_path, turn_to, update_tree
from ..workbench.jobs import explain
from ..workbench.workspace import Workspace
from .result_table import OUT_OF_DATE, OWN_FIELDS, OwnFeature, ResultTable, table_source
from .unsaved import Unsaved

_TABLE_MARK = "headscarp/table"
_FILE_NAME = "sections.gpkg"


class ResultFile(QObject):
    """A failure to read or write it is shown to the user, and stops nothing else."""

    changed = pyqtSignal()
    """Its layers may have come or gone."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._project = workspace, workspace.project
        self._unsaved = Unsaved()
        self._connections = Connections()
        for signal, slot in (
            (self._project.writeProject, self._move_beside_project),
            (self._project.projectSaved, self._unsaved.keep),
            (self._project.cleared, self._take_back),
            (self._project.layersRemoved, self._tell),
        ):
            self._connections.add(signal, slot)

    def close(self) -> None:
        """Leave the file and the layers as they are."""
        self._connections.close()

    @property
    def path(self) -> Path | None:
        """None until it is made, and again if the user has removed all its layers."""
        layers = (layer for layer in self._project.mapLayers().values() if layer.customProperty(_TABLE_MARK))
        paths = (layer_file(layer) for layer in layers if layer.isValid())
        return next((path for path in paths if path is not None and path.is_file()), None)

    @property
    def unshown(self) -> set[str]:
        """The tables that have no layer in the project."""
        return FIELDS.keys() - {layer.customProperty(_TABLE_MARK) for layer in self._project.mapLayers().values()}

    def lines(self) -> list[OwnFeature]:
        """The sections that it holds."""
        with self._reporting():
            return [] if (path := self.path) is None else list(ResultTable(path, SECTIONS).own_features())
        return []

    def create(self, crs: str) -> None:
        """Make the file, empty, and add its layers to the project."""
        tables = [VectorLayer(name, crs, GEOMETRY_TYPES[name], {**FIELDS[name], **OWN_FIELDS}, ()) for name in FIELDS]
        with self._reporting():
            path = self._workspace.output_path(_FILE_NAME)
            styles = {**STYLES, SECTIONS: plain_line_style(LINE_COLOUR, label=_marked(LABEL))}
            write_geopackage(QgisGis(self._project), path, tables, styles)
            self._unsaved.made(path)
            self.add_layers(path, FIELDS)
            self._workspace.log(tr("The sections' results are in {}.").format(path))

    def change(self, change: Callable[[str, ResultTable], None]) -> None:
        """Change each table, given its name."""
        if (path := self.path) is None:
            return
        self._workspace.withdraw(self)
        with self._reporting():
            # With nothing unsaved, a change can only bring the file into step with the saved project.
            if self._project.isDirty():
                self._unsaved.before_writing(path)
            for name in FIELDS:
                table = ResultTable(path, name)
                table.add_fields(FIELDS[name])
                change(name, table)
        for layer in self._layers_of(path):
            layer.reload()
            layer.updateFields()
            layer.updateExtents()
            _label_with_basis(layer)
            layer.triggerRepaint()

    def _layers_of(self, path: Path) -> list[QgsVectorLayer]:
        """With the user's duplicates."""
        layers = (layer for layer in self._project.mapLayers().values() if isinstance(layer, QgsVectorLayer))
        return [layer for layer in layers if (own := layer_file(layer)) is not None and same_path(own, path)]

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._workspace.fail(explain(error), about=self)

    def _tell(self, *_: Any) -> None:
        self.changed.emit()

    def add_layers(self, path: Path, names: Container[str]) -> None:
        """Show some of its tables in the project."""
        options = QgsVectorLayer.LayerOptions()
        options.skipCrsValidation = True
        for name, title in ((SECTIONS, tr("Sections")), (SLIDES, tr("Slides")), (SURFACES, tr("Slip surfaces (3D)"))):
            if name not in names:
                continue
            layer = QgsVectorLayer(table_source(path, name), title, "ogr", options)
            layer.setCustomProperty(_TABLE_MARK, name)
            _fade_when_out_of_date(layer)
            self._workspace.add_layer(layer)
            if name == SURFACES:
                node = self._project.layerTreeRoot().findLayer(layer)
                node.setItemVisibilityChecked(False)
                node.setExpanded(False)
        self.changed.emit()

    def _move_beside_project(self, document: Any) -> None:
        """A project that is saved under a new name takes its own copy, just before its layers' paths are written."""
        path = self.path
        if path is None or same_path(path.parent, self._workspace.output_folder):
            return
        self._workspace.withdraw(self)
        layers = self._layers_of(path)
        if any(map(in_transaction, layers)):
            stays = tr("The sections' results stay in {} while they are edited in a transaction. {}")
            self._workspace.fail(stays.format(path, tr("Stop editing, and save the project again.")), about=self)
            return
        with self._reporting():
            copy = self._workspace.output_path(_FILE_NAME)
            copy_file(path, copy)
            for layer in layers:
                turn_to(layer, copy)
            update_tree(self._project, document)
            self._unsaved.take_back()

    def _take_back(self) -> None:
        with self._reporting():
            self._unsaved.take_back()


def _fade_when_out_of_date(layer: QgsVectorLayer) -> None:
    opacity = QgsProperty.fromExpression(f'if("{OUT_OF_DATE}" = 1, 30, 100)')
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        symbol.setDataDefinedProperty(QgsSymbol.Property.PropertyOpacity, opacity)


def _marked(label: str) -> str:
    """It is stored in the file, so that an old FS does not show in another project either."""
    words = QgsExpression.quotedString(tr(": out of date"))
    return f'if("{OUT_OF_DATE}" = 1, concat("name", {words}), {label})'


def _label_with_basis(layer: QgsVectorLayer) -> None:
    """Headscarp 0.1 labelled a line with its FS alone."""
    if isinstance(layer.labeling(), QgsVectorLayerSimpleLabeling):
        settings = layer.labeling().settings()
        if BARE_LABEL in settings.fieldName and LABEL not in settings.fieldName:
            settings.fieldName = settings.fieldName.replace(BARE_LABEL, LABEL)
            layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
