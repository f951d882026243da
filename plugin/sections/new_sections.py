"""Sections that are not drawn by hand: from a layer's lines, a slide of the sweep, a click on a slope, or a survey."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsGeometry, QgsSettings, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtWidgets import QFileDialog

from ...solver.output.wording import LIMIT_NAMES
from ...solver.study.edits import Points
from ...solver.study.model import StudySection
from ...solver.sweep.picking import fall_line
from ...solver.tables.previews.table_preview import preview_profile
from ...solver.tables.profiles.profile_table import SurveyedProfile
from ...ui.ground.import_dialog import ImportDialog, table_files
from ...ui.sections.page import SectionsPage
from ...ui.translation import tr
from ..gis.layers import crs_text
from ..ground.imports import remember
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .coordinates import as_pairs
from .exports import LAST_FOLDER
from .freshness import Freshness
from .map_link import MapLink
from .result_table import OWNER
from .store import StudyStore

MAX_LINES = 500


class NewSections:
    """A line is copied into the study, so its layer is never changed."""

    def __init__(
        self,
        workspace: Workspace,
        page: SectionsPage,
        store: StudyStore,
        access: GroundAccess,
        map_link: MapLink,
        freshness: Freshness,
    ) -> None:
        self._workspace, self._page, self._store = workspace, page, store
        self._access, self._freshness = access, freshness
        map_link.pick.picked.connect(self._pick)
        map_link.slope_clicked.connect(self._trace_fall_line)
        page.toolbar.selected_lines.triggered.connect(self._add_active_layer)
        page.toolbar.profile.triggered.connect(self._import_profile)

    def add_features(self, layer: QgsVectorLayer, features: Iterable[QgsFeature]) -> None:
        """Add a section for each line that is not yet one, and show the first."""
        study, crs, first = self._store.study, crs_text(layer.crs()), None
        for feature, line in [(each, line) for each in features for line in _lines(each.geometry())]:
            plan = next((plan for plan in study.sections if (plan.line, plan.crs) == (line, crs)), None)
            if plan is None:
                name = study.free_name(_text(feature, "name"))
                plan = replace(self._store.new_section(line=line, crs=crs), name=name)
                study = study.with_section(plan)
            first = first or plan.key
        if first is not None:
            self._store.change(tr("Add sections"), study, first)
            self._store.choose(first)

    def _pick(self, layer: QgsVectorLayer | None, feature: QgsFeature) -> None:
        if layer is None:
            self._workspace.inform(tr("There is no line here in any visible layer."))
        elif (plan := self._store.study.find(_text(feature, OWNER).partition("/")[0])) is not None:
            self._store.choose(plan.key)
        elif lines := _lines(QgsGeometry.fromWkt(_text(feature, "line") if _is_sweep(layer) else "")):
            self._open_swept(layer, feature, lines[0])
        else:
            self.add_features(layer, [feature])

    def _open_swept(self, layer: QgsVectorLayer, slide: QgsFeature, line: Points) -> None:
        """A slide of the sweep opens its whole section, with any least depth that the user gave the sweep."""
        plan = next((plan for plan in self._store.study.sections if plan.line == line), None)
        if plan is None:
            plan = self._store.new_section(_text(slide, "section"), line=line, crs=crs_text(layer.crs()))
            plan = replace(plan, options=replace(plan.options, min_depth=_chosen_depth(slide)))
            self._store.change_section(tr("Add a swept section"), plan)
        self._store.choose(plan.key)

    def _add_active_layer(self, *_: Any) -> None:
        layer = self._workspace.iface.activeLayer()
        if not isinstance(layer, QgsVectorLayer) or layer.geometryType() != QgsWkbTypes.GeometryType.LineGeometry:
            self._workspace.warn(tr("Click a layer of lines in the Layers panel first."))
        elif (layer.selectedFeatureCount() or layer.featureCount()) > MAX_LINES:
            advice = tr("Select at most {} lines, or use Headscarp's sections algorithm in the Processing Toolbox.")
            self._workspace.warn(advice.format(MAX_LINES))
        else:
            self.add_features(layer, layer.selectedFeatures() or layer.getFeatures())
            self._page.show_panel(self._page.list)
            self._freshness.rerun()

    def _trace_fall_line(self, x: float, y: float) -> None:
        self._access.poll()
        cutter = self._access.cutter
        self._workspace.run(
            tr("Tracing the fall line"),
            lambda _: fall_line(cutter.dem(), x, y),
            self._add_fall_line,
            self._workspace.warn,
        )

    def _add_fall_line(self, vertices: Any) -> None:
        line, crs = tuple(map(tuple, vertices.tolist())), self._access.cutter.dem().crs
        self._store.change_section(tr("Add a fall line"), self._store.new_section(line=line, crs=crs))

    def _import_profile(self, *_: Any) -> None:
        folder = QgsSettings().value(LAST_FOLDER, self._workspace.project.absolutePath())
        title = tr("Import a Surveyed Profile")
        if path := QFileDialog.getOpenFileName(self._page, title, folder, table_files())[0]:
            read = partial(preview_profile, path, unit=self._workspace.length_unit)
            ImportDialog(self._page, title, read, partial(self._add_profile, Path(path).stem)).open()

    def _add_profile(self, name: str, profile: SurveyedProfile) -> None:
        plan: StudySection = self._store.new_section(name, profile=tuple(map(tuple, profile.ground.tolist())))
        remember(self._workspace, [plan.profile], profile.account, profile.warnings)
        self._store.change_section(tr("Import a profile"), plan)


def _is_sweep(layer: QgsVectorLayer) -> bool:
    return {"line", "section", "min_depth", "fs_spencer"} <= set(layer.fields().names())


def _chosen_depth(slide: QgsFeature) -> float | None:
    """None where the sweep chose the least depth, as the section will again. Headscarp 0.1 did not say who chose."""
    depth = float(_text(slide, "min_depth") or 0)
    automatic = slide.fields().lookupField("basis") >= 0 and LIMIT_NAMES["min_depth"] not in _text(slide, "basis")
    return None if automatic and depth else depth


def _text(feature: QgsFeature, field: str) -> str:
    index = feature.fields().lookupField(field)
    return str(feature[index] or "").strip() if index >= 0 else ""


def _lines(geometry: QgsGeometry) -> list[Points]:
    """A feature's lines in plan, with the parts that meet joined up."""
    if geometry.isEmpty():
        return []
    plain = QgsGeometry(geometry.constGet().segmentize())
    joined = plain.mergeLines() if len(plain.asGeometryCollection()) > 1 else plain
    return [as_pairs(part.asPolyline()) for part in joined.asGeometryCollection() if not part.isEmpty()]
