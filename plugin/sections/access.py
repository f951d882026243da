"""Keeps a cutter that matches the DEM, the ground model, and the files and layers that the model reads."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...solver.errors import InputError
from ...solver.ground.model.inputs import sources
from ...solver.study.cutter import Cutter
from ..gis.adapter import QgisGis, layer_source
from ..gis.differences import layers_showing
from ..ground.imports import with_copies
from ..workbench.sources import SourceWatch
from ..workbench.workspace import Workspace


class GroundAccess(QObject):
    """Says at once when the ground is no longer what it was, and again when a burst of such changes is over."""

    expired = pyqtSignal()
    renewed = pyqtSignal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._cutter: Cutter | None = None
        self._watch = SourceWatch(workspace.project)
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.renewed)
        # A cutter knows the DEM by its name too, and gives that to reports.
        for signal in (
            workspace.terrainChanged,
            workspace.demRenamed,
            workspace.groundChanged,
            workspace.projectOpened,
            self._watch.changed,
        ):
            signal.connect(self._expire)

    @property
    def changing(self) -> bool:
        """Whether `renewed` is still to come."""
        return self._soon.isActive()

    @property
    def cutter(self) -> Cutter:
        """A snapshot of the layers, which any thread may use."""
        if self._cutter is None:
            self._cutter = self._snapshot()
        return self._cutter

    def poll(self) -> None:
        """Look at the files now, before anything is solved or exported. `expired` tells of a change at once."""
        self._watch.poll()

    def close(self) -> None:
        """Let go of the layers."""
        self._soon.stop()
        self._watch.close()
        self._cutter = None

    def _expire(self, *_: Any) -> None:
        self.close()
        self._soon.start(0)
        self.expired.emit()

    def _snapshot(self) -> Cutter:
        workspace, gis = self._workspace, QgisGis(self._workspace.project)
        self._watch.add([] if workspace.dem_layer is None else [layer_source(workspace.dem_layer)])
        try:
            if workspace.ground is not None:
                self._watch.add(sources(workspace.ground))
                shown = (layers_showing(workspace.project, source) for source in sources(workspace.ground))
                self._watch.add(layer_source(layer) for layers in shown for layer in layers)
                gis.add_model(workspace.ground)
            dem = None if workspace.dem_layer is None else gis.add(workspace.dem_layer)
        except InputError as error:
            return Cutter(gis, None, None, None, problem=str(error))
        return Cutter(gis, dem, workspace.z_unit, workspace.ground and with_copies(workspace.project, workspace.ground))
