"""The controller of the Region page."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...solver.errors import HeadscarpError
from ...ui.region.page import RegionPage
from ...ui.sections.lengths import Lengths
from ...ui.translation import tr
from ..workbench.connections import Connections
from ..workbench.jobs import Job
from ..workbench.workspace import Workspace
from .request import Request
from .work import WORK, Outcome

_ZONED = ("infinite_slope", "storm", "probability", "sweep", "calibrate")
"""The tasks whose first raster is offered for zoning."""


class RegionController:
    """Runs the page's tasks in the background, and adds their layers to the project."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.widget = RegionPage()
        self.reports: dict[str, Path] = {}
        self._jobs: dict[str, Job] = {}
        self._connections = Connections()
        for signal, slot in (
            (self.widget.requested, self._start),
            (self.widget.open_report.clicked, self._open_report),
            (workspace.groundChanged, self._refresh),
            (workspace.unitChanged, self._refresh),
            (workspace.jobsChanged, self._show_running),
            (workspace.projectOpened, self._forget),
        ):
            self._connections.add(signal, slot)
        self._refresh()

    def unload(self) -> None:
        """Stop listening to the workspace."""
        self._connections.close()

    def _refresh(self) -> None:
        self.widget.show_model(self._workspace.ground)
        self.widget.show_lengths(Lengths(self._workspace.length_unit))

    def _forget(self) -> None:
        for task in WORK:
            self.widget.show_outcome(task, "")

    def _start(self, task: str) -> None:
        try:
            request = Request(self._workspace, self.widget.forms[task].values())
            work = WORK[task](request)
        except (HeadscarpError, OSError) as error:
            self._workspace.fail(str(error))
            return
        self.widget.show_outcome(task, " ".join(request.notes))
        self._jobs[task] = self._workspace.run(self.widget.tasks[task].title, work, partial(self._show, task))
        self._show_running()

    def _show_running(self) -> None:
        self._jobs = {task: job for task, job in self._jobs.items() if job in self._workspace.jobs}
        self.widget.show_running(set(self._jobs))

    def _show(self, task: str, outcome: Outcome) -> None:
        for title, path, shown in reversed(outcome.layers):
            raster = path.suffix == ".tif"
            layer = QgsRasterLayer(str(path), title) if raster else QgsVectorLayer(str(path), title)
            self._workspace.add_layer(layer)
            node = self._workspace.project.layerTreeRoot().findLayer(layer)
            node.setItemVisibilityChecked(shown)
            node.setExpanded(shown)
            if raster and shown and task in _ZONED:
                self.widget.forms["zones"].boxes["map"].setLayer(layer)
        cautions = [tr("Warning: {text}").format(text=warning) for warning in outcome.warnings]
        if outcome.report:
            self.reports[task] = outcome.report
        self.widget.show_outcome(task, "\n".join([outcome.text, *cautions]), outcome.report is not None)
        self._workspace.report(outcome.warnings)

    def _open_report(self, *_: object) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.reports[self.widget.task])))
