"""What the dock's pages share: the DEM, the ground model, background jobs, messages and a place for outputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsApplication, QgsMapLayer, QgsMessageLog, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.progress import Progress
from .connections import Connections
from .jobs import LOG_TAG, Job
from .messages import Messages

if TYPE_CHECKING:
    from ...solver.ground.model.description import GroundModel

SCOPE = "headscarp"
"""Under which the project holds our entries."""
GROUP = "Headscarp"
OUTPUT_MARK = "headscarp/output"
"""A custom property of the layers that the dock has made."""
_INPUTS = "inputs"
"""What a warning is about, unless it says otherwise: it goes when the DEM or the ground model changes."""


class Workspace(QObject):
    """The state that every page's controller is given."""

    terrainChanged = pyqtSignal()  # noqa: N815
    demRenamed = pyqtSignal()  # noqa: N815
    groundChanged = pyqtSignal()  # noqa: N815
    materialRenamed = pyqtSignal(str, str)  # noqa: N815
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
        self._dem_name = ""
        self.messages = Messages(iface.messageBar())

    def set_terrain(self, layer: QgsRasterLayer | None, z_unit: str | None) -> None:
        """Choose the DEM. Jobs that run on the former one are cancelled."""
        if layer is self.dem_layer and z_unit == self.z_unit:
            return
        self._dem_connections.close()
        self.dem_layer, self.z_unit = layer, z_unit
        if layer is not None:
            for signal in (layer.crsChanged, layer.dataSourceChanged, layer.dataChanged):
                self._dem_connections.add(signal, self._terrain_changed)
            self._dem_name = layer.name()
            self._dem_connections.add(layer.nameChanged, self._dem_renamed)
        self._terrain_changed()

    def _terrain_changed(self) -> None:
        self.cancel_jobs()
        self.withdraw(_INPUTS)
        self.terrainChanged.emit()

    def _dem_renamed(self) -> None:
        self.messages.withdraw_naming(self._dem_name)
        self._dem_name = "" if self.dem_layer is None else self.dem_layer.name()
        self.demRenamed.emit()

    def set_ground(self, model: GroundModel | None) -> None:
        """Publish the ground model; None while it holds an error."""
        self.ground = model
        self.withdraw(_INPUTS)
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
        """Run `work` in the background and give its value to `done`, unless it fails or is cancelled.

        Messages about `title`, such as the failure of the last such job, are withdrawn.
        """
        self.withdraw(title)
        job = Job(title, work, done, failed or partial(self.fail, about=title))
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
        self.messages.push(text, Qgis.MessageLevel.Info, 6, None)

    def warn(self, text: str, about: object = _INPUTS) -> None:
        """Warn the user."""
        self.messages.push(text, Qgis.MessageLevel.Warning, 12, about)

    def fail(self, text: str, about: object = None) -> None:
        """Say why something could not be done. The message stays until it is withdrawn, or the project is closed."""
        self.messages.push(text, Qgis.MessageLevel.Critical, 0, about)

    def withdraw(self, about: object) -> None:
        """Take away the messages about something, once their cause may have gone."""
        self.messages.withdraw(about)

    def report(self, warnings: Iterable[str]) -> None:
        """Show the warnings of a result."""
        for warning in warnings:
            self.warn(warning)

    def log(self, text: str) -> None:
        """Write to the message log alone."""
        QgsMessageLog.logMessage(text, LOG_TAG, Qgis.MessageLevel.Info, notifyUser=False)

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
        self.messages.clear()
