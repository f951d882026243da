"""Builds the dock and its pages, and keeps the choice of DEM and units in the project."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from qgis.core import Qgis, QgsMapLayer, QgsRasterLayer
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.utils import OverrideCursor

from ..solver.account import QuestionError
from ..solver.errors import HeadscarpError
from ..solver.gis.source import PROJECT_LAYER, Source
from ..solver.ground.model.inputs import sources
from ..solver.terrain.dem import Dem
from ..solver.terrain.height_units import without_remedy
from ..ui.dock import Dock
from ..ui.translation import tr
from .gis.adapter import QgisGis
from .pages import PAGES
from .workbench.connections import Connections
from .workbench.jobs import explain
from .workbench.workspace import OUTPUT_MARK, SCOPE, Workspace

_SOIL = re.compile("soil|cohesion|friction|depth|thickness|saturation", re.IGNORECASE)
_SAMPLE = 16
"""Cells a side."""


class Workbench:
    """The dock, with all that stands behind it."""

    def __init__(self, iface: Any) -> None:
        self.workspace = Workspace(iface)
        self.dock = Dock(iface.mainWindow())
        self._project = self.workspace.project
        self._bar = self.dock.terrain
        self._connections = Connections()
        self._guess_soon = QTimer(self.dock)
        self._guess_soon.setSingleShot(True)
        self._guess_soon.timeout.connect(self._guess_dem)
        self._read_choices()
        self.pages = {title: controller(self.workspace) for title, controller in PAGES}
        for title, page in self.pages.items():
            self.dock.add_page(tr(title), page.widget)
        self._connect()
        iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.dock)
        self._ask_for_unit()
        self._guess_dem()

    def _connect(self) -> None:
        for signal, slot in (
            # `activated`, since the layer box also changes by itself, to some other raster, when the DEM is removed.
            (self._bar.dem.activated, self._choose_dem),
            (self._bar.dem.layerChanged, self._guess_later),
            (self._bar.z_unit.currentIndexChanged, self._choose_terrain),
            (self._bar.length_unit.currentIndexChanged, self._choose_length_unit),
            (self.dock.question.answered, self._answer),
            (self.workspace.terrainChanged, self._show_dem),
            (self.workspace.terrainChanged, self._ask_for_unit),
            (self._project.layerTreeRoot().nameChanged, self.dock.show_names),
            (self.workspace.jobsChanged, self._show_jobs),
            (self.dock.jobs.cancelled, self._cancel_shown_job),
            (self.dock.opened, self._guess_later),
            (self._project.layersAdded, self._guess_later),
            (self._project.layerWillBeRemoved[str], self._drop_dem),
            (self._project.readProject, self._open_project),
            (self._project.cleared, self._open_project),
        ):
            self._connections.add(signal, slot)

    def unload(self) -> None:
        """Remove the dock and all that it put on the map, but for the result layers."""
        self._connections.close()
        self._guess_soon.stop()
        self.workspace.close()
        for page in self.pages.values():
            page.unload()
        self.workspace.iface.removeDockWidget(self.dock)
        self.dock.setParent(None)
        self.dock.deleteLater()

    def use_dem(self, layer: QgsRasterLayer | None) -> None:
        """Choose the DEM, as the user would."""
        self._bar.dem.setLayer(layer)
        self._choose_dem()

    def open_example(self) -> None:
        """Write the example into a new folder of the user's profile and open it, once the open project is closed."""
        from .example import write_example_project

        if self.workspace.iface.newProject(True):
            try:
                with OverrideCursor(Qt.CursorShape.WaitCursor):
                    path = write_example_project(self.workspace.output_path("example"))
                self.workspace.iface.addProject(str(path))
            except Exception as error:
                self.workspace.fail(explain(error))

    def _open_project(self, *_: Any) -> None:
        self.workspace.cancel_jobs()
        self.workspace.messages.clear()
        self._read_choices()
        self.workspace.projectOpened.emit()

    def _read_choices(self) -> None:
        for box, key in ((self._bar.z_unit, "z_unit"), (self._bar.length_unit, "length_unit")):
            box.blockSignals(True)
            box.setCurrentIndex(max(0, box.findData(self._project.readEntry(SCOPE, key)[0])))
            box.blockSignals(False)
        layer = self._project.mapLayer(self._project.readEntry(SCOPE, "dem")[0])
        self.workspace.set_length_unit(self._bar.length_unit.currentData())
        self.workspace.set_terrain(layer, self._bar.z_unit.currentData() or None)
        self._show_dem()

    def _choose_dem(self, *_: Any) -> None:
        """A unit of height belongs to the DEM that it was chosen for."""
        former, layer = self._project.readEntry(SCOPE, "dem")[0], self._bar.dem.currentLayer()
        if former and (layer is None or layer.id() != former):
            self._bar.z_unit.blockSignals(True)
            self._bar.z_unit.setCurrentIndex(0)
            self._bar.z_unit.blockSignals(False)
        self._choose_terrain()

    def _ask_for_unit(self) -> None:
        self.dock.question.hide()
        if self.workspace.dem_layer is None or self.workspace.z_unit:
            return
        gis = QgisGis(self._project)
        try:
            Dem(gis, gis.add(self.workspace.dem_layer)).close()
        except HeadscarpError as error:  # Any other fault is for the first run to report.
            if isinstance(error, QuestionError) and error.role == "z_unit":
                self.dock.question.ask(without_remedy(error), error.candidates)

    def _answer(self, unit: str) -> None:
        self._bar.z_unit.setCurrentIndex(self._bar.z_unit.findData(unit))

    def _choose_terrain(self, *_: Any) -> None:
        layer, z_unit = self._bar.dem.currentLayer(), self._bar.z_unit.currentData() or None
        self._project.writeEntry(SCOPE, "dem", layer.id() if layer else "")
        self._project.writeEntry(SCOPE, "z_unit", z_unit or "")
        self.workspace.set_terrain(layer, z_unit)

    def _choose_length_unit(self, *_: Any) -> None:
        self._project.writeEntry(SCOPE, "length_unit", self._bar.length_unit.currentData())
        self.workspace.set_length_unit(self._bar.length_unit.currentData())

    def _drop_dem(self, layer_id: str) -> None:
        if self.workspace.dem_layer is not None and self.workspace.dem_layer.id() == layer_id:
            self.workspace.set_terrain(None, self.workspace.z_unit)

    def _show_dem(self) -> None:
        self._bar.dem.setLayer(self.workspace.dem_layer)

    def _guess_later(self, *_: Any) -> None:
        self._guess_soon.start(0)

    def _guess_dem(self) -> None:
        """Take the likeliest raster, while the dock is open and the project has never had a DEM."""
        if self.dock.isVisible() and not self._project.readEntry(SCOPE, "dem")[1]:
            layers = [layer for layer in self._project.layerTreeRoot().layerOrder() if _may_be_dem(layer)]
            inputs = sources(self.workspace.ground) if self.workspace.ground else ()
            layers = [layer for layer in layers if any(_named_like_dem(layer)) or _like_terrain(layer, inputs)]
            if layers:
                self.use_dem(max(layers, key=_named_like_dem))
        self._show_dem()

    def _running(self) -> list[Any]:
        return [job for job in self.workspace.jobs if not job.cancelled]

    def _show_jobs(self) -> None:
        if running := self._running():
            self.dock.jobs.show_job(running[-1].title, running[-1].fraction, running[-1].time_left)
        else:
            self.dock.jobs.hide()

    def _cancel_shown_job(self) -> None:
        if running := self._running():
            running[-1].cancel()
        self._show_jobs()


def _may_be_dem(layer: QgsMapLayer) -> bool:
    return (
        isinstance(layer, QgsRasterLayer)
        and layer.isValid()
        and layer.providerType() == "gdal"
        and layer.bandCount() == 1
        and layer.dataProvider().dataType(1) != Qgis.DataType.Byte
        and not layer.customProperty(OUTPUT_MARK)
    )


def _like_terrain(layer: QgsRasterLayer, inputs: Collection[str]) -> bool:
    """Whether it is not among the ground model's `inputs`, nor named like one, nor the same all over."""
    if {layer.source(), f"{PROJECT_LAYER}{layer.id()}"}.intersection(inputs) or _SOIL.search(layer.name()):
        return False
    block = layer.dataProvider().block(1, layer.extent(), _SAMPLE, _SAMPLE)
    cells = range(_SAMPLE**2 if block.isValid() else 0)
    return len({block.value(cell) for cell in cells if not block.isNoData(cell)}) != 1


def _named_like_dem(layer: QgsMapLayer) -> tuple[bool, ...]:
    """By its name in the project, and then by that of its file."""
    names = (layer.name().lower(), Source.of(layer.source()).label.lower())
    return tuple(any(word in name for word in ("dem", "dtm", "elev", "lidar", "srtm", "terrain")) for name in names)
