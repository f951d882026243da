"""Turns what the user does on the Sections page into changes of the study, each of which can be undone."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject
from qgis.PyQt.QtGui import QKeySequence

from ...solver.study.edits import Crack, Edit, Surcharge
from ...solver.study.model import Options
from ...solver.study.remedies import Benches, CrestCut, Drainage, Remedy, ToeBerm
from ...ui.sections.fields import edit_fields
from ...ui.sections.page import SectionsPage
from ...ui.sections.scenario_dialog import ScenarioDialog
from ...ui.translation import tr
from .store import StudyStore


class Editing(QObject):
    """Also takes the undo keys while the page has the focus; elsewhere they stay QGIS's own."""

    def __init__(self, page: SectionsPage, store: StudyStore) -> None:
        super().__init__()
        self._page, self._store = page, store
        for remedy in (CrestCut, Benches, ToeBerm, Drainage):
            page.toolbar.remedies[remedy.kind].triggered.connect(partial(self._try_remedy, remedy))
        for signal, slot in (
            (page.view.edit_made, self._add_edit),
            (page.edits.changed, self._change_edit),
            (page.options.changed, self._set_options),
            (page.options.shared, self._share_options),
            (page.list.chosen, store.choose),
            (page.list.renamed, self._rename),
            (page.list.remove.clicked, self._remove),
            (page.list.scenarios.clicked, self._edit_scenarios),
            (page.toolbar.undo.triggered, store.history.undo),
            (page.toolbar.redo.triggered, store.history.redo),
            (store.history.undoTextChanged, self._show_history),
            (store.history.redoTextChanged, self._show_history),
        ):
            signal.connect(slot)
        page.installEventFilter(self)
        self._show_history()

    def eventFilter(self, _page: QObject, event: QEvent) -> bool:
        if event.type() not in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            return False
        bar, keys = self._page.toolbar, QKeySequence.StandardKey
        action = bar.undo if event.matches(keys.Undo) else bar.redo if event.matches(keys.Redo) else None
        if action is not None:
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                action.trigger()
        return action is not None

    def _show_history(self, *_: Any) -> None:
        history, bar = self._store.history, self._page.toolbar
        bar.undo.setEnabled(history.canUndo())
        bar.redo.setEnabled(history.canRedo())
        bar.undo.setToolTip(tr("Undo: {}").format(history.undoText()) if history.canUndo() else tr("Undo"))
        bar.redo.setToolTip(tr("Redo: {}").format(history.redoText()) if history.canRedo() else tr("Redo"))

    def _add_edit(self, edit: Edit) -> None:
        if (plan := self._store.current) is not None:
            self._store.change_section(edit_fields(edit)[0], plan.with_edit(edit))
            if isinstance(edit, (Remedy, Surcharge, Crack)):
                self._page.show_panel(self._page.edits)

    def _try_remedy(self, remedy: type[Remedy], *_: Any) -> None:
        solution, slide = self._page.final, self._page.view.slide
        if solution is not None and slide is not None:
            self._add_edit(remedy.suggest(solution.section, slide))

    def _change_edit(self, index: int, edit: Edit | None) -> None:
        if (plan := self._store.current) is not None:
            title = tr("Remove an edit") if edit is None else tr("Change an edit")
            self._store.change_section(title, plan.with_edit_at(index, edit))

    def _set_options(self, options: Options) -> None:
        if (plan := self._store.current) is None:
            self._store.set_first_options(options)
        else:
            self._store.change_section(tr("Change an option"), replace(plan, options=options))

    def _share_options(self) -> None:
        study = self._store.study
        sections = tuple(replace(plan, options=self._store.options) for plan in study.sections)
        self._store.change(tr("Use the options for all sections"), replace(study, sections=sections))

    def _rename(self, key: str, name: str) -> None:
        if (plan := self._store.study.find(key)) is not None:
            name = self._store.study.without(key).free_name(name or plan.name)
            self._store.change_section(tr("Rename a section"), replace(plan, name=name))

    def _remove(self, *_: Any) -> None:
        if (plan := self._store.current) is not None:
            self._store.change(tr("Remove {}").format(plan.name), self._store.study.without(plan.key))

    def _edit_scenarios(self, *_: Any) -> None:
        dialog = ScenarioDialog(self._store.study.scenarios, self._page)
        dialog.accepted.connect(partial(self._set_scenarios, dialog))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _set_scenarios(self, dialog: ScenarioDialog) -> None:
        self._store.change(tr("Change the scenarios"), replace(self._store.study, scenarios=dialog.scenarios()))
        self._page.list.rerun.click()
