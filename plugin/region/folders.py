"""Each run has a folder of its own, which follows the project. Nothing that a saved project names is ever deleted."""

from __future__ import annotations

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsMapLayer

from ...solver.errors import InputError
from ...solver.ground.model.file import read_ground_model, write_ground_model
from ...solver.ground.model.inputs import sources
from ...ui.translation import tr
from ..workbench.files import copy_file, in_transaction, layer_file, same_path, turn_to
from ..workbench.sources import source_files
from ..workbench.workspace import Workspace
from .runs import Run, stem

_JOURNAL = ".resume"
_SQLITE_LOGS = ("-wal", "-shm", "-journal")


class Folders:
    """Gives out folders, copies them beside the project, and clears away those that no project can need."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._unsaved: set[Run] = set()
        self._litter: list[Run] = []

    def next(self, task: str) -> Path:
        """Where a task's next run goes: a new folder, unless the last holds only a cancelled run's journal."""
        last = self._numbered(task, 0)
        if last.is_dir() and all(_JOURNAL in path.name for path in last.iterdir()):
            return last
        return self._numbered(task, 1)

    def layers(self, run: Run) -> list[QgsMapLayer]:
        """All that read a run's files, with the user's duplicates."""
        return [layer for layer in self._workspace.project.mapLayers().values() if _holds(run, layer_file(layer))]

    def follow(self, run: Run) -> None:
        """Find a run's folder again where the user has repaired its layers' paths."""
        layers = {name: self._workspace.project.mapLayer(key) for name, key in run.layers.items()}
        for name, layer in layers.items():
            if layer and (path := layer_file(layer)) and path.name == name and not run.folder.is_dir():
                run.folder = path.parent

    def made(self, run: Run) -> None:
        """Take a new run, during which the project may have been saved elsewhere."""
        self._unsaved.add(run)
        self.bring(run)

    def bring(self, run: Run) -> None:
        """Copy a run beside the project, unless it is there, and turn its layers to the copy."""
        home = self._workspace.output_folder
        if same_path(run.folder.parent, home) or same_path(run.folder, home) or not (files := run.files()):
            return
        stays = tr("{name} could not be put beside the project, and stays in {folder}. {why}")
        layers, folder = self.layers(run), self._numbered(run.task, 1)
        name = layers[0].name() if layers else files[0].name
        try:
            if any(map(in_transaction, layers)):
                raise InputError(tr("Stop editing it, and save the project again."))
            _copy(files, folder)
        except (InputError, OSError) as error:
            why = f"{error.strerror}." if isinstance(error, OSError) else error
            self._workspace.fail(stays.format(name=name, folder=run.folder, why=why), about=run)
            return
        self._workspace.withdraw(run)
        if run in self._unsaved:
            self._litter.append(replace(run))
        for layer, path in zip(layers, map(layer_file, layers)):
            turn_to(layer, folder / Path(path or "").name)
        run.folder = folder

    def saved(self) -> None:
        """Every run so far may be named by a project on disk."""
        self._unsaved.clear()
        self._litter = [run for run in self._litter if not self._in_use(run)]

    def give_up(self, run: Run) -> None:
        """Let a run's files go, unless they have been saved with a project."""
        if run in self._unsaved:
            self._litter.append(run)

    def clear_away(self) -> None:
        """Delete what was given up, once nothing reads it. A file that is still locked is tried again next time."""
        if self._litter and not self._workspace.jobs:
            self._litter = [run for run in self._litter if not self._in_use(run) and not _delete(run)]

    def _in_use(self, run: Run) -> bool:
        project, model = self._workspace.project, self._workspace.ground
        read = (Path(file) for source in (sources(model) if model else ()) for file in source_files(project, source))
        return bool(self.layers(run)) or any(_holds(run, path) for path in read)

    def _numbered(self, task: str, after_last: int) -> Path:
        # Numbers only rise, so that no path is given to other data than a project or a cache of QGIS's has seen there.
        home = self._workspace.output_folder
        found = (re.fullmatch(rf"{task}_(\d+)", path.name) for path in home.glob(f"{task}_*"))
        return home / f"{task}_{max((int(match[1]) for match in found if match), default=0) + after_last}"


def _holds(run: Run, path: Path | None) -> bool:
    return path is not None and stem(path) in run.stems and same_path(path.parent, run.folder)


def _copy(files: list[Path], folder: Path) -> None:
    folder.mkdir(parents=True)
    try:
        for file in files:
            if not file.name.endswith(_SQLITE_LOGS):
                copy_file(file, folder / file.name)
            if file.suffix == ".json":
                # A ground model's paths start from its own folder. Any other such file is right as it was copied.
                with suppress(InputError):
                    write_ground_model(folder / file.name, read_ground_model(file))
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _delete(run: Run) -> bool:
    try:
        for file in run.files():
            file.unlink()
    except OSError:
        return False
    remove_if_empty(run.folder)
    return True


def remove_if_empty(folder: Path) -> None:
    """Leave no trace of a run that wrote nothing."""
    with suppress(OSError):
        folder.rmdir()
