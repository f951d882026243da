"""The project's study: every change goes through the undo stack, and is written to the project at once."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.errors import InputError
from ...solver.json_file import parse_json
from ...solver.study.edits import Points
from ...solver.study.file import study_from_json, study_to_json
from ...solver.study.model import Options, Records, Study, StudySection
from ...ui.compat import QUndoCommand, QUndoStack
from ...ui.translation import tr
from ..gis.layers import crs_text
from ..workbench.workspace import SCOPE, Workspace

_ENTRY = "study"


def seed_project(project: QgsProject, dem: QgsRasterLayer, lines: Mapping[str, Points]) -> None:
    """Make a project open in the dock, with this DEM and these sections. Their points are in the DEM's CRS."""
    sections = tuple(StudySection(name, line, crs_text(dem.crs())) for name, line in lines.items())
    project.writeEntry(SCOPE, "dem", dem.id())
    project.writeEntry(SCOPE, _ENTRY, json.dumps(study_to_json(Study(sections), {})))


class StudyStore(QObject):
    """Holds the study, which section is the current one, and the last results."""

    changed = pyqtSignal()
    """The study has changed, or another section is the current one."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.study = Study()
        self.key: str | None = None
        self.records: Records = {}
        self.history = QUndoStack(self)
        self.renames: list[tuple[str, str]] = []
        """Each material's old and new name, in order, which the states in `history` must catch up with."""
        self._workspace = workspace
        self._refusal = ""
        self._first_options = Options()

    @property
    def current(self) -> StudySection | None:
        """The section that the dock shows."""
        return self.study.find(self.key)

    @property
    def options(self) -> Options:
        """The current section's options, which a new section takes over."""
        return self._first_options if self.current is None else self.current.options

    def set_first_options(self, options: Options) -> None:
        """Choose options before there is a section."""
        self._first_options = options
        self.changed.emit()

    def new_section(self, name: str = "", **fields: Any) -> StudySection:
        """A section that is not yet in the study."""
        return StudySection(self.study.free_name(name), options=self.options, **fields)

    def read_project(self) -> None:
        """Take the study of the open project. One that cannot be read stays in it untouched."""
        stored = self._workspace.project.readEntry(SCOPE, _ENTRY)[0]
        self.study, self.records, self._refusal = Study(), {}, ""
        try:
            if stored:
                self.study, self.records = study_from_json(parse_json(stored))
        except InputError as error:
            self._refusal = tr("The project's sections cannot be read, so new ones will not be saved. {}").format(error)
            self._workspace.fail(self._refusal)
        self.history.clear()
        self.renames = []
        self._first_options = Options()
        self.key = self.study.sections[0].key if self.study.sections else None
        self.changed.emit()

    def choose(self, key: str) -> None:
        """Make a section the current one."""
        if key != self.key:
            self.key = key
            self.changed.emit()

    def change(self, title: str, study: Study, key: str | None = None) -> None:
        """Make a change that can be undone. `key` is the section that it is about."""
        if study == self.study:
            self.changed.emit()
        else:
            self.history.push(_Change(self, title, study, key or self.key))

    def change_section(self, title: str, section: StudySection) -> None:
        """Add or change one section, and make it the current one."""
        self.change(title, self.study.with_section(section), section.key)

    def rename_material(self, old: str, new: str) -> None:
        """Follow the ground model. It is the Ground page that undoes this."""
        self.renames.append((old, new))
        if (study := self.study.with_material_renamed(old, new)) != self.study:
            self.restore(study, self.key)

    def record(self, records: Records) -> None:
        """Keep results."""
        self.records.update(records)
        self._save()

    def restore(self, study: Study, key: str | None) -> None:
        """Go to a state, as the undo stack says."""
        self.study = study
        if study.find(key) is None and study.find(key := self.key) is None:
            key = study.sections[-1].key if study.sections else None
        self.key = key
        self._save()
        self.changed.emit()

    def _save(self) -> None:
        project, stored = self._workspace.project, json.dumps(study_to_json(self.study, self.records))
        if self._refusal:
            self._workspace.fail(self._refusal)
        elif stored != project.readEntry(SCOPE, _ENTRY)[0]:
            project.writeEntry(SCOPE, _ENTRY, stored)


class _Change(QUndoCommand):
    def __init__(self, store: StudyStore, title: str, study: Study, key: str | None) -> None:
        super().__init__(title)
        self._store, self._before, self._after, self._key = store, store.study, study, key
        self._renames_seen = len(store.renames)

    def redo(self) -> None:
        self._go_to(self._after)

    def undo(self) -> None:
        self._go_to(self._before)

    def _go_to(self, study: Study) -> None:
        for old, new in self._store.renames[self._renames_seen :]:
            study = study.with_material_renamed(old, new)
        self._store.restore(study, self._key)
