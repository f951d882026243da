"""The Export menu: asks for a file, and writes it in the background."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QFileDialog

from ...solver.output.destinations import check_outputs
from ...solver.output.dxf import write_dxf
from ...solver.output.folder import file_stems
from ...solver.output.slice_table import write_slices_csv
from ...solver.progress import Progress
from ...solver.study.exports import export_picture, export_report, export_section, export_table
from ...ui.sections.page import SectionsPage
from ...ui.translation import tr
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .freshness import Freshness
from .store import StudyStore

LAST_FOLDER = "headscarp/last_folder"


class Exports:
    """What is written is what the page shows once the file is named, if its inputs still hold."""

    def __init__(
        self, workspace: Workspace, page: SectionsPage, store: StudyStore, access: GroundAccess, freshness: Freshness
    ) -> None:
        self._workspace, self._page, self._store = workspace, page, store
        self._access, self._freshness = access, freshness
        for kind, action in page.toolbar.exports.items():
            action.triggered.connect(partial(self._export, kind))

    def _export(self, kind: str, *_: Any) -> None:
        title = self._page.toolbar.exports[kind].text().rstrip("…")
        name = "sections" if kind == "list" or self._page.final is None else self._page.final.plan.name
        path = self._ask(title, file_stems([name])[0], ".csv" if kind == "list" else f".{kind}")
        if path is None:
            return
        self._access.poll()
        self._workspace.withdraw(self)
        if kind != "list" and self._page.final is None:
            why = tr("{} was not written: the section's inputs have changed. Export it again when it is solved.")
            self._workspace.fail(why.format(path.name), about=self)
            return
        write = self._writer(kind)

        def work(progress: Progress) -> None:
            check_outputs([path], ())
            write(path, progress)

        done = partial(self._workspace.inform, tr("Written: {}").format(path))
        self._workspace.run(tr("Writing {}").format(path.name), work, lambda _: done())

    def _writer(self, kind: str) -> Callable[[Path, Progress], None]:
        solution, look, cutter = self._page.final, self._page.view.look, self._access.cutter
        if kind == "list" or solution is None:
            table = (self._store.study, dict(self._store.records), self._freshness.fresh())
            return lambda path, _: export_table(path, *table)
        if kind == "pdf":
            return lambda path, progress: export_report(
                path, solution, cutter, look.exaggeration, look.envelope, progress
            )
        if kind == "dxf":
            return lambda path, _: write_dxf(path, solution.section, solution.result)
        if kind == "csv":
            return lambda path, _: write_slices_csv(path, solution.result, index=look.slide)
        if kind == "json":
            return lambda path, _: export_section(path, solution)
        return lambda path, _: export_picture(path, solution, look.unit, look.exaggeration, look.trials, look.envelope)

    def _ask(self, title: str, stem: str, suffix: str) -> Path | None:
        folder = Path(QgsSettings().value(LAST_FOLDER, self._workspace.project.absolutePath() or str(Path.home())))
        chosen = QFileDialog.getSaveFileName(
            self._page, title, str(folder / f"{stem}{suffix}"), f"{title} (*{suffix})"
        )[0]
        if not chosen:
            return None
        QgsSettings().setValue(LAST_FOLDER, str(Path(chosen).parent))
        if Path(chosen).suffix.lower() == suffix:
            return Path(chosen)
        if Path(chosen + suffix).exists():
            # The dialog asked about overwriting only the name that was typed.
            return self._ask(title, Path(chosen).name, suffix)
        return Path(chosen + suffix)
