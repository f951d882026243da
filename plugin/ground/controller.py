"""Keeps the Ground page, the project and the workspace's ground model in step."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtWidgets import QFileDialog

from ...solver.errors import HeadscarpError
from ...solver.ground.model.checks import check_model
from ...solver.ground.model.description import GroundModel
from ...solver.ground.model.file import model_from_json, model_to_json, read_ground_model, write_ground_model
from ...solver.ground.model.first_look import first_look
from ...solver.ground.model.inputs import with_sources
from ...solver.tables.materials.material_table import MaterialTable, write_materials
from ...solver.tables.previews.table_preview import preview_materials
from ...ui.compat import tr
from ...ui.ground.draft import Draft
from ...ui.ground.edits import merge_materials
from ...ui.ground.import_dialog import ImportDialog, table_files
from ...ui.ground.page import GroundPage
from ..workbench.connections import Connections
from ..workbench.workspace import Workspace
from .catalogue import ProjectCatalogue
from .storage import check_sources, has_model, store_model, stored_model


class GroundController:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._project = workspace, workspace.project
        self._catalogue = ProjectCatalogue(workspace)
        self.draft = Draft(model_to_json(first_look()), self._catalogue)
        self.widget = GroundPage(self.draft)
        self._model = first_look()
        self._unreadable = ""
        """Why the project's own model cannot be read. While there is a reason, that model is left untouched."""
        self._connections = Connections()
        for signal, slot in (
            (self.draft.changed, self._take_draft),
            (self.widget.requested, self._ask_for_file),
            (workspace.projectOpened, self._open_project),
            (workspace.terrainChanged, self._start_project),
            (workspace.unitChanged, self._refresh),
            (self._project.layersAdded, self._refresh),
            (self._project.layersRemoved, self._refresh),
            (self._project.layerTreeRoot().nameChanged, self._refresh),
            (workspace.iface.mapCanvas().layersChanged, self._refresh),
            (self._project.writeProject, self._store_again),
        ):
            self._connections.add(signal, slot)
        self._open_project()

    def unload(self) -> None:
        self._connections.close()

    def use_model(self, model: GroundModel) -> None:
        """Replace the project's model, as an edit that can be undone."""
        self._unreadable = ""
        self._model = model
        store_model(self._project, model)
        self.draft.replace(model_to_json(model))
        self._refresh()

    def open_model(self, path: str) -> Iterable[str]:
        self.use_model(read_ground_model(path))
        return ()

    def save_model(self, path: str) -> Iterable[str]:
        check_model(self._model)
        write_ground_model(path, with_sources(self._model, self._catalogue.gis().file_source))
        return ()

    def import_materials(self, path: str) -> None:
        ImportDialog(self.widget, tr("Import materials"), partial(preview_materials, path), self._take_materials).open()

    def _take_materials(self, table: MaterialTable) -> None:
        warnings = [text for text in table.warnings if text not in table.unusual]
        self._catalogue.remember(list(table.materials.values()), table.account, warnings)
        merge_materials(self.draft, table.materials)
        self._refresh()

    def export_materials(self, path: str) -> Iterable[str]:
        return write_materials(path, self.draft.data["materials"])

    def _ask_for_file(self, task: str) -> None:
        if task == "start_again":
            self.use_model(first_look())
            return
        folder = Path(self._project.homePath() or Path.home())
        if task == "import_materials":
            if path := QFileDialog.getOpenFileName(self.widget, tr("Import materials"), str(folder), table_files())[0]:
                self.import_materials(path)
            return
        tables, models = tr("Tables (*.csv *.tsv *.txt)"), tr("Ground models (*.json)")
        tasks: dict[str, tuple[Callable[[str], Iterable[str]], str, str, str]] = {
            "export_materials": (self.export_materials, tr("Export materials"), tables, "materials.csv"),
            "open_model": (self.open_model, tr("Open a ground model"), models, ""),
            "save_model": (self.save_model, tr("Save the ground model"), models, "ground.json"),
        }
        action, title, files, name = tasks[task]
        dialog = QFileDialog.getSaveFileName if name else QFileDialog.getOpenFileName
        if path := dialog(self.widget, title, str(folder / name), files)[0]:
            try:
                self._workspace.report(action(path))
            except HeadscarpError as error:
                self._workspace.fail(str(error))
            else:
                self._workspace.inform((tr("Wrote {}.") if name else tr("Read {}.")).format(path))

    def _open_project(self) -> None:
        try:
            self._model, self._unreadable = stored_model(self._project) or first_look(), ""
        except HeadscarpError as error:
            self._model, self._unreadable = first_look(), str(error)
        self.draft.load(model_to_json(self._model))
        if self._workspace.ground is None:
            self._workspace.warn(self.widget.status.text())

    def _start_project(self) -> None:
        """Once there is a DEM, Processing is to find the same starting values that the page shows."""
        if self._workspace.dem_layer is not None and not has_model(self._project):
            store_model(self._project, first_look())

    def _store_again(self, *_: Any) -> None:
        if has_model(self._project) and not self._unreadable:
            store_model(self._project, self._model)

    def _refresh(self, *_: Any) -> None:
        self._catalogue.length_unit = self._workspace.length_unit
        self.draft.changed.emit()

    def _take_draft(self) -> None:
        try:
            model = model_from_json(self.draft.data)
        except HeadscarpError as error:
            self.draft.undo()
            self.widget.show_status(str(error))
            return
        if model != self._model and not self._unreadable:
            store_model(self._project, model)
        former, self._model = self._model, model
        self._publish()
        if names := _renamed(former, model):
            self._workspace.materialRenamed.emit(*names)

    def _publish(self) -> None:
        error = self._unreadable
        warnings: tuple[str, ...] = ()
        try:
            check_sources(self._project, self._model)
            warnings = check_model(replace(self._model, assumed=()))
        except HeadscarpError as problem:
            error = str(problem)
        self.widget.panels.setEnabled(not self._unreadable)
        self.widget.show_status(error, warnings)
        ground = None if error else self._model
        if ground != self._workspace.ground:
            self._workspace.set_ground(ground)


def _renamed(former: GroundModel, model: GroundModel) -> tuple[str, str] | None:
    """A material's old and new name, where nothing else tells two sets of materials apart. So an undo counts too."""
    changes = [(old, new) for old, new in zip(former.materials, model.materials) if old != new]
    alike = list(former.materials.values()) == list(model.materials.values())
    return changes[0] if alike and len(changes) == 1 else None
