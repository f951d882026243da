"""Keeps the project's runs, their files, their layers and their marks in step."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsVectorLayer

from ...solver.account import account_lines
from ...ui.region.page import RegionPage, Summary
from ...ui.sections.lengths import Lengths
from ...ui.translation import tr
from ..workbench.files import update_tree
from ..workbench.workspace import Workspace
from .facts import Facts
from .folders import Folders
from .freshness import Change, changes
from .map_layers import MapLayers
from .request import Made
from .runs import RegionStore, Run, stem
from .stamps import Stamps
from .unrecorded import unrecorded_runs
from .wording import Wording


class Results:
    """Each task has its last run, and those earlier ones that still have a layer."""

    def __init__(self, workspace: Workspace, page: RegionPage) -> None:
        self._workspace, self._project, self._forms = workspace, workspace.project, page.forms
        self._starts = {name: task.stem for name, task in page.tasks.items()}
        self.store, self.folders, self.stamps = RegionStore(workspace), Folders(workspace), Stamps(workspace)
        self._layers = MapLayers(workspace, self.folders)
        self._changes: dict[Run, list[Change]] = {}

    @property
    def wording(self) -> Wording:
        """For the runs as they stand."""
        return Wording(self._project, self.store.runs, Lengths(self._workspace.length_unit))

    def read_project(self) -> None:
        """Take the runs of the open project."""
        self.stamps.close()
        self.store.read_project()
        self._changes = {}
        for run in self.store.runs:
            self.folders.follow(run)
        known = {layer.id() for run in self.store.runs for layer in self.folders.layers(run)}
        others = (layer for key, layer in self._project.mapLayers().items() if key not in known)
        self.store.runs[:0] = unrecorded_runs(others, self._starts)

    def write_project(self, document: Any) -> None:
        """Bring every file beside a project that is being saved, just before its layers' paths are written."""
        for run in self.store.runs:
            self.folders.bring(run)
        self.folders.saved()
        self.store.save(writing=True)
        update_tree(self._project, document)

    def add(self, task: str, folder: Path, facts: Facts, made: Made) -> list[QgsMapLayer]:
        """Put a new run in the place of its task's last, unless that is kept. Gives its layers, from the top down."""
        stems, outcome = sorted({stem(path) for path in folder.iterdir()}), made.outcome
        run = Run(task, folder, stems, facts=facts, warnings=list(outcome.warnings))
        found = " ".join([outcome.text, *outcome.notes])
        run.text = "\n".join([found, outcome.loading, "", *account_lines(outcome.accounts)])
        run.date = datetime.now().astimezone().strftime("%Y-%m-%d %H:%M")
        run.report = made.report
        self.folders.made(run)
        last = self.store.latest(task)
        if last is not None and any(map(_being_edited, self.folders.layers(last))):
            last.kept = True
        replaced = None if last is None or last.kept else last
        layers = self._layers.place(run, made.layers, replaced)
        if replaced is not None:
            run.marks, run.about = replaced.marks, replaced.about
            replaced.layers, replaced.kept = {}, True
            self.folders.give_up(replaced)
        for earlier in (earlier for earlier in self.store.runs if earlier.task == task):
            # The maps are translucent, so one over another would show the colours of neither.
            self._layers.show(self.folders.layers(earlier), False)
        self.store.runs.append(run)
        return layers

    def keep_edited(self, layer_id: str) -> None:
        """Keep a run once the user has saved edits in one of its layers."""
        for run in self.store.runs:
            run.kept = run.kept or any(layer.id() == layer_id for layer in self.folders.layers(run))

    def refresh(self) -> None:
        """Forget what has gone, and mark what is out of date. A run in doubt keeps its marks until that is known."""
        store, wording = self.store, self.wording
        for run in store.runs:
            self.folders.follow(run)
        store.runs = [run for run in store.runs if run is store.latest(run.task) or self.folders.layers(run)]
        known = [run for run in store.runs if run.task in self._forms]
        found = changes(self._workspace, self._forms, known, self.stamps, self.folders)
        self._changes = {run: self._changes.get(run, []) if now is None else now for run, now in found.items()}
        for run, now in found.items():
            if now is not None:
                run.marks = wording.marks(run, now)
            for layer in self.folders.layers(run):
                layer.setName(wording.plain(layer.name()).join(run.marks))
            if run.facts:
                self._layers.describe(run, wording.made_with(run))
        store.save()
        self.folders.clear_away()

    def summary(self, task: str, note: str) -> Summary:
        """What the page is to say of a task."""
        if (last := self.store.latest(task)) is None:
            return Summary(note)
        wording, earlier = self.wording, [run for run in reversed(self.store.runs) if run.task == task][1:]
        caution = wording.caution(last, self._changes.get(last, []))
        names = {run: layers[0].name() for run in earlier if run.text and (layers := self._own_first(run))}
        return Summary(
            note,
            caution or (tr("This result was out of date, and is being checked.") if last.marks[0] else ""),
            wording.summary(last),
            wording.made_with(last) if last.facts else "",
            tuple(f"{name}: {run.found}" for run, name in names.items()),
            bool(last.report) and (last.folder / last.report).is_file(),
            last.kept if self.folders.layers(last) else None,
        )

    def _own_first(self, run: Run) -> list[QgsMapLayer]:
        top = list(run.layers.values())[-1:]
        return sorted(self.folders.layers(run), key=lambda layer: layer.id() not in top)


def _being_edited(layer: QgsMapLayer) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.isEditable()
