"""The controller of the Region page."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, QUrl, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices

from ...solver.errors import HeadscarpError
from ...solver.progress import Progress
from ...ui.region.page import RegionPage
from ...ui.sections.lengths import Lengths
from ..workbench.connections import Connections
from ..workbench.jobs import Job, explain
from ..workbench.workspace import Workspace
from .facts import Facts, present_facts
from .folders import remove_if_empty
from .request import Made, Request
from .results import Results


class RegionController(QObject):
    """Runs the page's tasks in the background, and keeps the page and their results in step with the project."""

    _announced = pyqtSignal(str, str)
    """A task, and what its run says before the work. It comes from the run's thread."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, project = workspace, workspace.project
        self._connections = Connections()
        # Slots run in the order of their connection, and this one must come before those of the page's layer boxes.
        self._connections.add(project.layersWillBeRemoved["QStringList"], self._drop_layers)
        self.widget = page = RegionPage()
        self.results = Results(workspace, page)
        self._jobs: dict[str, Job] = {}
        self._notes: dict[str, str] = {}
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        for signal, slot in (
            (self._soon.timeout, self._refresh),
            (self._announced, self._show_note),
            (page.requested, self._start),
            (page.open_report.clicked, self._open_report),
            (page.keep.clicked, self._keep),
            (self.results.stamps.changed, self._refresh_soon),
            (workspace.groundChanged, self._show_ground),
            (workspace.terrainChanged, self._show_ground),
            (workspace.unitChanged, self._show_lengths),
            (workspace.jobsChanged, self._show_running),
            (workspace.projectOpened, self._open_project),
            (project.writeProject, self._write_project),
            (project.layersAdded, self._watch_edits),
            (project.layerTreeRoot().nameChanged, self._refresh_soon),
        ):
            self._connections.add(signal, slot)
        for task, form in page.forms.items():
            self._connections.add(form.changed, partial(self._inputs_changed, [task]))
        self._watch_edits(list(project.mapLayers().values()))
        self._open_project()

    @property
    def busy(self) -> bool:
        """Whether the page has still to follow a change."""
        return self._soon.isActive()

    @property
    def reports(self) -> dict[str, Path]:
        """Each task's last report."""
        return {run.task: run.folder / run.report for run in self.results.store.runs if run.report}

    def unload(self) -> None:
        """Stop listening, and leave the layers as they are."""
        if self.busy:
            self._take_settings()
            self.results.store.save()
        self._connections.close()
        self._soon.stop()
        self.results.stamps.close()
        self.deleteLater()

    def _open_project(self) -> None:
        self.results.read_project()
        self._show_lengths()
        self._show_ground()
        for task, form in self.widget.forms.items():
            form.show_settings(self.results.store.settings.get(task, {}))
        self.widget.show_task(self.results.store.task)

    def _write_project(self, document: Any) -> None:
        self._refresh()
        self.results.write_project(document)
        self._refresh_soon()

    def _take_settings(self) -> None:
        settings = {task: form.settings() for task, form in self.widget.forms.items()}
        self.results.store.settings = {task: values for task, values in settings.items() if values}
        self.results.store.task = self.widget.task

    def _show_ground(self) -> None:
        self.widget.show_model(self._workspace.ground)
        self._inputs_changed(list(self.widget.tasks))

    def _show_lengths(self) -> None:
        self.widget.show_lengths(Lengths(self._workspace.length_unit))
        self._refresh_soon()

    def _inputs_changed(self, tasks: list[str]) -> None:
        for task in tasks:
            self._workspace.withdraw(self.widget.tasks[task].title)
        self._refresh_soon()

    def _drop_layers(self, layer_ids: list[str]) -> None:
        for form in self.widget.forms.values():
            form.drop_layers(layer_ids)
        self._refresh_soon()

    def _watch_edits(self, layers: list[Any]) -> None:
        # Qt undoes these connections itself, when the layer or this object goes.
        for layer in layers:
            if isinstance(layer, QgsVectorLayer):
                layer.beforeCommitChanges.connect(self._keep_edited)
        self._refresh_soon()

    def _keep_edited(self, *_: Any) -> None:
        if self.sender().isModified():
            self.results.keep_edited(self.sender().id())
            self._refresh_soon()

    def _keep(self, kept: bool) -> None:
        if (run := self.results.store.latest(self.widget.task)) is not None:
            run.kept = kept
        self._refresh()

    def _refresh_soon(self, *_: Any) -> None:
        self._soon.start(0)

    def _refresh(self) -> None:
        self._take_settings()
        self.results.refresh()
        notes = {task: self._notes.get(task, "") for task in self.widget.tasks}
        self.widget.show_summaries({task: self.results.summary(task, note) for task, note in notes.items()})

    def _start(self, task: str) -> None:
        workspace, form, title = self._workspace, self.widget.forms[task], self.widget.tasks[task].title
        workspace.withdraw(title)
        try:
            folder = self.results.folders.next(task)
            request = Request(workspace, self.widget.tasks[task], form.values(), partial(self._announced.emit, task))
        except (HeadscarpError, OSError) as error:
            workspace.fail(explain(error), about=title)
            return
        read_facts = self.results.stamps.reader(present_facts(workspace, form, request.reads))
        plain = self.results.wording.plain

        def recorded(progress: Progress) -> tuple[Facts, Made]:
            try:
                return read_facts(progress), request.make(folder, plain, progress)
            finally:
                remove_if_empty(folder)

        self._notes[task] = ""
        self._jobs[task] = workspace.run(title, recorded, partial(self._show, task, folder))
        self._show_running()
        self._refresh()

    def _show_note(self, task: str, text: str) -> None:
        if task in self._notes:
            self._notes[task] = text
            self._refresh_soon()

    def _show_running(self) -> None:
        for task in [task for task, job in self._jobs.items() if job not in self._workspace.jobs]:
            del self._jobs[task], self._notes[task]
        if not self._workspace.jobs or len(self._jobs) < len(self.widget.running):
            self._refresh_soon()
        self.widget.show_running(set(self._jobs))

    def _show(self, task: str, folder: Path, done: tuple[Facts, Made]) -> None:
        facts, made = done
        layers = self.results.add(task, folder, facts, made)
        shown = [layer for layer, (*_, shows) in zip(layers, made.layers) if shows]
        rasters = [layer for layer in shown if isinstance(layer, QgsRasterLayer)]
        if rasters and self.widget.tasks[task].declaration.task.offers_map:
            self._offer(rasters[0])
        self._refresh()
        self._workspace.report(made.outcome.warnings)

    def _offer(self, layer: QgsRasterLayer) -> None:
        for name, task in self.widget.tasks.items():
            if taking := task.declaration.task.takes_map:
                # Once the task has a result, another map in its box would put that out of date.
                box = self.widget.forms[name].boxes[task.key(taking)]
                if box.currentLayer() is None or not self.results.store.latest(name):
                    box.setLayer(layer)

    def _open_report(self, *_: object) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.reports[self.widget.task])))
