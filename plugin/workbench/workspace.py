"""What the dock's pages share: the DEM, the ground model, background jobs, messages and a place for outputs."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsApplication, QgsMapLayer, QgsMessageLog, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.progress import Progress
from .connections import Connections
from .jobs import LOG_TAG, Job

if TYPE_CHECKING:
    from ...solver.ground.model import GroundModel

SCOPE = "headscarp"
"""Under which the project holds our entries."""
GROUP = "Headscarp"
OUTPUT_MARK = "headscarp/output"
"""A custom property of the layers that the dock has made."""


class Workspace(QObject):
    """The state that every page's controller is given."""

    terrainChanged = pyqtSignal()  # noqa: N815
    groundChanged = pyqtSignal()  # noqa: N815
    unitChanged = pyqtSignal()  # noqa: N815
    projectOpened = pyqtSignal()  # noqa: N815
    jobsChanged = pyqtSignal()  # noqa: N815

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self.iface = iface
        self.project = QgsProject.instance()
        self.dem_layer: QgsRasterLayer | None = None
        self.z_unit: str | None = None
        self.ground: GroundModel | None = None
        self.length_unit = "m"
        self.jobs: list[Job] = []
        self._dem_connections = Connections()

    def set_terrain(self, layer: QgsRasterLayer | None, z_unit: str | None) -> None:
        """Choose the DEM. Jobs that run on the former one are cancelled."""
        if layer is self.dem_layer and z_unit == self.z_unit:
            return
        self._dem_connections.close()
        self.dem_layer, self.z_unit = layer, z_unit
        if layer is not None:
            for signal in (layer.crsChanged, layer.dataSourceChanged, layer.dataChanged):
                self._dem_connections.add(signal, self._terrain_changed)
        self._terrain_changed()

    def _terrain_changed(self) -> None:
        self.cancel_jobs()
        self.terrainChanged.emit()

    def set_ground(self, model: GroundModel | None) -> None:
        """Publish the ground model; None while it holds an error."""
        self.ground = model
        self.groundChanged.emit()

    def set_length_unit(self, unit: str) -> None:
        """Show lengths in "m" or "ft"."""
        if unit != self.length_unit:
            self.length_unit = unit
            self.unitChanged.emit()

    def run(
        self,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], None],
        failed: Callable[[str], None] | None = None,
    ) -> Job:
        """Run `work` in the background and give its value to `done`, unless it fails or is cancelled."""
        job = Job(title, work, done, failed or self.fail)
        job.progressed.connect(self.jobsChanged)
        job.ended.connect(self._forget_job)
        self.jobs.append(job)
        job.start()
        self.jobsChanged.emit()
        return job

    def _forget_job(self) -> None:
        self.jobs.remove(self.sender())
        self.jobsChanged.emit()

    def cancel_jobs(self) -> None:
        """Cancel all that runs."""
        for job in self.jobs:
            job.cancel()
        self.jobsChanged.emit()

    def inform(self, text: str) -> None:
        """Tell the user, briefly."""
        self._push(text, Qgis.MessageLevel.Info, seconds=6)

    def warn(self, text: str) -> None:
        """Warn the user."""
        self._push(text, Qgis.MessageLevel.Warning, seconds=12)

    def fail(self, text: str) -> None:
        """Say why something could not be done. The message stays until it is closed."""
        self._push(text, Qgis.MessageLevel.Critical, seconds=0)

    def report(self, warnings: Iterable[str]) -> None:
        """Show the warnings of a result."""
        for warning in warnings:
            self.warn(warning)

    def log(self, text: str) -> None:
        """Write to the message log alone."""
        QgsMessageLog.logMessage(text, LOG_TAG, Qgis.MessageLevel.Info, notifyUser=False)

    def _push(self, text: str, level: Any, seconds: int) -> None:
        QgsMessageLog.logMessage(text, LOG_TAG, level, notifyUser=False)
        bar, markup = self.iface.messageBar(), html.escape(text, quote=False)
        if not any(item.text() == markup for item in bar.items()):
            bar.pushMessage(LOG_TAG, markup, level, seconds)

    @property
    def output_folder(self) -> Path:
        """Beside the project, or in the user's profile until the project is saved."""
        if self.project.absolutePath():
            return Path(self.project.absolutePath()) / f"{self.project.baseName()}_headscarp"
        return Path(QgsApplication.qgisSettingsDirPath()) / "headscarp"

    def output_path(self, name: str) -> Path:
        """An unused path for a file like `name`, in the output folder."""
        folder = self.output_folder
        folder.mkdir(parents=True, exist_ok=True)
        first = folder / name
        paths = (first if n == 1 else folder / f"{first.stem}_{n}{first.suffix}" for n in count(1))
        return next(path for path in paths if not path.exists())

    def add_layer(self, layer: QgsMapLayer) -> None:
        """Add an output to the Headscarp group: vectors on top, and rasters below them but above older rasters."""
        root = self.project.layerTreeRoot()
        group = root.findGroup(GROUP) or root.insertGroup(0, GROUP)
        layer.setCustomProperty(OUTPUT_MARK, True)
        self.project.addMapLayer(layer, False)
        place = 0
        if isinstance(layer, QgsRasterLayer):
            place = sum(not isinstance(node.layer(), QgsRasterLayer) for node in group.findLayers())
        group.insertLayer(min(place, len(group.children())), layer)
        group.setExpanded(False)  # The Layers panel follows only a change, and shows a new group closed.
        group.setExpanded(True)

    def close(self) -> None:
        """Stop every job, and let go of the DEM."""
        self._dem_connections.close()
        self.cancel_jobs()
        for job in list(self.jobs):
            job.wait()
