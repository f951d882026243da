"""The Sections page's side of the map: its tools, its overlay, the slider, and the cursor that both share."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsRectangle
from qgis.gui import QgsMapTool, QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...solver.errors import InputError
from ...solver.output.classes import fs_colour
from ...solver.study.model import StudySection
from ...solver.study.moving import moved
from ...ui.sections.map_overlay import MapOverlay
from ...ui.sections.map_tools import DrawLineTool, MoveLineTool, PickLineTool
from ...ui.sections.page import SectionsPage
from ...ui.sections.toolbar import SHIFT_STEPS
from ...ui.translation import tr
from ..gis.layers import crs_text
from ..workbench.connections import Connections
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .coordinates import as_pairs, transformed
from .store import StudyStore

_CURSOR_REACH = 30
"""How near the line, in pixels, the pointer must be for the plot's cursor to follow it."""


class MapLink(QObject):
    """Lines are kept in the CRS of the DEM on which they were drawn, so the map's own never matters."""

    dragged = pyqtSignal(object)
    """A section as it would be if the drag ended now."""
    dropped = pyqtSignal()
    slope_clicked = pyqtSignal(float, float)
    """A point in the DEM's CRS."""

    def __init__(self, workspace: Workspace, page: SectionsPage, store: StudyStore, access: GroundAccess) -> None:
        super().__init__()
        self._workspace, self._page, self._store, self._access = workspace, page, store, access
        self._canvas = canvas = workspace.iface.mapCanvas()
        self._draft: StudySection | None = None
        self._shown = False
        self.overlay = MapOverlay(canvas)
        self.draw, self.move, self.pick = DrawLineTool(canvas), MoveLineTool(canvas), PickLineTool(canvas)
        self.fall_line = QgsMapToolEmitPoint(canvas)
        bar = page.toolbar
        self._tools = {
            self.draw: bar.draw,
            self.move: bar.move_line,
            self.pick: bar.pick,
            self.fall_line: bar.fall_line,
        }
        self._connections = Connections()
        for tool, action in self._tools.items():
            tool.setAction(action)
            self._connections.add(action.triggered, partial(self._switch, tool))
        self._connect()

    def _connect(self) -> None:
        for signal, slot in (
            (self.draw.changing, self._sketch),
            (self.draw.finished, self._add_line),
            (self.draw.dropped, self._drop),
            (self.move.chosen, self._store.choose),
            (self.move.changing, self._drag),
            (self.move.finished, self._move_line),
            (self.move.dropped, self._drop),
            (self.fall_line.canvasClicked, self._click_slope),
            (self._page.toolbar.shift.valueChanged, self._shift),
            (self._page.toolbar.shift.sliderReleased, self._shift),
            (self._page.view.cursor_moved, self._show_cursor),
            (self._page.slide_changed, self._show_slide),
            (self._page.shown, self._set_shown),
            (self._page.list.zoom_wanted, self.zoom),
            (self._canvas.xyCoordinates, self._follow_pointer),
            (self._canvas.destinationCrsChanged, self._show_lines),
            (self._store.changed, self._show_lines),
            (self._workspace.terrainChanged, self._put_down_without_dem),
        ):
            self._connections.add(signal, slot)

    def unload(self) -> None:
        """Take the tools and the overlay off the map."""
        self._connections.close()
        for tool in self._tools:
            self._canvas.unsetMapTool(tool)
            sip.delete(tool)
        self.overlay.remove()

    def zoom(self) -> None:
        """Bring the current section into the map's view."""
        if points := self._on_map(self._store.current):
            box = QgsRectangle(points[0], points[0])
            for point in points:
                box.combineExtentWith(point.x(), point.y())
            self._canvas.setExtent(box.buffered(0.3 * max(box.width(), box.height())))
            self._canvas.refresh()

    def _switch(self, tool: QgsMapTool, on: bool) -> None:
        if on and self._workspace.dem_layer is None:
            self._tools[tool].setChecked(False)
            self._workspace.warn(tr("Add a DEM to the project, and choose it at the top of the dock."))
        elif on:
            self._canvas.setMapTool(tool)
        else:
            self._canvas.unsetMapTool(tool)

    def _put_down(self) -> None:
        if self._canvas.mapTool() in self._tools:
            self._workspace.iface.actionPan().trigger()

    def _put_down_without_dem(self) -> None:
        if self._workspace.dem_layer is None:
            self._put_down()

    def _set_shown(self, shown: bool) -> None:
        self._shown = shown
        if not shown:
            self._put_down()
        self._show_lines()

    @property
    def _map_crs(self) -> QgsCoordinateReferenceSystem:
        return self._canvas.mapSettings().destinationCrs()

    @property
    def _dem_crs(self) -> QgsCoordinateReferenceSystem:
        layer = self._workspace.dem_layer
        return self._map_crs if layer is None else layer.crs()

    def _on_map(self, plan: StudySection | None) -> list[QgsPointXY]:
        if plan is None:
            return []
        return transformed(
            plan.line, QgsCoordinateReferenceSystem(plan.crs) if plan.crs else self._dem_crs, self._map_crs
        )

    def _along(self, plan: StudySection, points: list[QgsPointXY]) -> StudySection:
        """The section on another line. It stays where it is if its edits could not keep their places."""
        line, crs = as_pairs(transformed(as_pairs(points), self._map_crs, self._dem_crs)), crs_text(self._dem_crs)
        if not plan.edits:
            return replace(plan, line=line, crs=crs) if line else plan
        try:
            return moved(plan, line, crs, self._access.cutter.dem()) if line else plan
        except InputError as error:
            self._workspace.warn(str(error))
            return plan

    def _sketch(self, points: list[QgsPointXY]) -> None:
        self._draft = self._draft or self._store.new_section()
        self.overlay.show_line(points)
        self.dragged.emit(self._along(self._draft, points))

    def _add_line(self, points: list[QgsPointXY]) -> None:
        plan, self._draft = self._draft or self._store.new_section(), None
        self._store.change_section(tr("Draw a section"), self._along(plan, points))
        self._canvas.setMapTool(self.move)

    def _drag(self, points: list[QgsPointXY]) -> None:
        if (plan := self._store.current) is not None:
            self.overlay.show_line(points)
            self.dragged.emit(self._along(plan, points))

    def _move_line(self, points: list[QgsPointXY]) -> None:
        if (plan := self._store.current) is not None:
            self._store.change_section(tr("Move the line"), self._along(plan, points))

    def _drop(self) -> None:
        self._draft = None
        self._show_lines()
        self.dropped.emit()

    def _shift(self, *_: Any) -> None:
        """The slider springs back to the middle, so that the line can be moved any distance."""
        slider, points = self._page.toolbar.shift, self._on_map(self._store.current)
        if not points:
            return
        sideways = (points[-1] - points[0]).perpVector() * (-0.5 * slider.value() / SHIFT_STEPS)
        if slider.isSliderDown():
            self._drag([point + sideways for point in points])
        elif slider.value() == 0:
            self._drop()
        else:
            slider.blockSignals(True)
            slider.setValue(0)
            slider.blockSignals(False)
            self._move_line([point + sideways for point in points])

    def _click_slope(self, point: QgsPointXY, _button: Any) -> None:
        for on_dem in transformed(as_pairs([point]), self._map_crs, self._dem_crs):
            self.slope_clicked.emit(on_dem.x(), on_dem.y())

    def _show_lines(self) -> None:
        plans = sorted(self._store.study.sections, key=lambda plan: plan.key != self._store.key)
        self.move.lines = {plan.key: line for plan in plans if (line := self._on_map(plan))}
        self.overlay.show_line(self._on_map(self._store.current) if self._shown else [])
        self._show_slide()

    @property
    def _trace(self) -> Any:
        solution = self._page.view.solution
        return solution.cut.trace if solution is not None and self._shown else None

    def _show_slide(self) -> None:
        slide = self._page.view.slide
        if slide is None or self._trace is None:
            self.overlay.show_slide([])
        else:
            stretch = transformed(self._trace.between(slide.start, slide.end), self._dem_crs, self._map_crs)
            self.overlay.show_slide(stretch, fs_colour(slide.fs))

    def _show_cursor(self, station: float | None) -> None:
        points = []
        if station is not None and self._trace is not None:
            points = transformed([tuple(map(float, self._trace.to_map(station)))], self._dem_crs, self._map_crs)
        self.overlay.show_cursor(points[0] if points else None)

    def _follow_pointer(self, pointer: QgsPointXY) -> None:
        """A provisional section shows no cursor, and its line is about to move."""
        station, trace = None, self._trace if self._page.final else None
        if trace is not None and (on_dem := transformed(as_pairs([pointer]), self._map_crs, self._dem_crs)):
            station = float(trace.locate(on_dem[0].x(), on_dem[0].y())[0])
            foot = transformed([tuple(map(float, trace.to_map(station)))], self._dem_crs, self._map_crs)
            if not foot or foot[0].distance(pointer) > _CURSOR_REACH * self._canvas.mapUnitsPerPixel():
                station = None
        if station != self._page.view.station:
            self._page.view.show_station(station)
            self._show_cursor(station)
