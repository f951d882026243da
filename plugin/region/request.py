"""A run of any task of the Region page, with copies of its layers that a background thread may read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsMapLayer

from ...solver.analyses import ground_inputs
from ...solver.analyses.declaration import FEATURES, GEOPACKAGE, MAP, REPORT, Outcome
from ...solver.analyses.inputs import Extent, Input, Ranges
from ...solver.analyses.run import Run
from ...solver.errors import InputError
from ...solver.ground.model.description import GroundModel
from ...solver.progress import Progress
from ...ui.region.tasks import PageTask
from ...ui.translation import tr
from ..gis.adapter import QgisGis
from ..ground.imports import with_copies
from ..workbench.workspace import Workspace
from .facts import DEM, MODEL, SECTIONS


@dataclass(frozen=True)
class Made:
    """What a task found, its `layers` as (title, path, whether it shows) from the top down, and its report's name."""

    outcome: Outcome
    layers: list[tuple[str, Path, bool]]
    report: str


class Request(Run):
    """Make it on the main thread, from a form's values. `reads` holds what else its result depends on."""

    def __init__(
        self, workspace: Workspace, task: PageTask, values: Mapping[str, Any], announce: Callable[[str], None]
    ) -> None:
        self._workspace, self._task, self._announce = workspace, task, announce
        self._dem: Any = workspace.dem_layer
        self._copies, self._files = QgisGis(workspace.project), task.files(values)
        super().__init__(task.declaration, self._copies)
        self.reads: set[str] = set()
        given: dict[str, Any] = {}
        if ground_inputs.DEM in self.declaration.inputs:
            if self._dem is None:
                raise InputError(tr("Choose a DEM first."))
            self.reads.add(DEM)
            given[ground_inputs.DEM.name] = self._copies.add(self._dem)
            given[ground_inputs.Z_UNIT.name] = workspace.z_unit
        self.prepare(given | {own.name: self._value(own, values.get(key)) for key, own in task.inputs.items()})
        if self.takes_model:
            self.reads |= {MODEL, SECTIONS} if self.declaration.cuts_sections else {MODEL}
            self._copies.add_model(self.model)

    def make(self, folder: Path, plain: Callable[[str], str], progress: Progress) -> Made:
        """Do the work, on any thread. `plain` takes the marks out of a layer's name."""
        folder.mkdir(parents=True, exist_ok=True)
        paths = {output.name: str(folder / name) for output, name in self._files.items()}
        outcome = self.perform(paths, progress, unasked=paths)
        written = [output for output in self._files if output.name in self.paths]
        layers = [output for output in written if output.kind in (MAP, FEATURES, GEOPACKAGE)]
        topmost = {output.kind == MAP: output for output in reversed(layers)}.values()
        titles = {output: plain(outcome.titles.get(output.name, tr(output.label))) for output in layers}
        return Made(
            outcome,
            [(title, folder / self._files[output], output in topmost) for output, title in titles.items()],
            next((self._files[output] for output in written if output.kind == REPORT), ""),
        )

    def spell(self, name: str) -> str:
        own = self._task.inputs.get(self._task.key(name))
        return "" if own is None else f"“{tr(own.short or own.label)}”"

    def tr(self, text: str) -> str:
        return tr(text)

    def announce(self, text: str) -> None:
        self._announce(text)

    def project_model(self) -> GroundModel:
        if self._workspace.ground is None:
            raise InputError(tr("The ground model is not complete. See the Ground page."))
        return with_copies(self._workspace.project, self._workspace.ground)

    def _value(self, own: Input, value: Any) -> Any:
        if isinstance(value, QgsMapLayer):
            return self._copies.add(value)
        if isinstance(own, Extent):
            return self._visible() if value else None
        if isinstance(own, Ranges):
            # The table shows the model's own ranges, so an empty one cannot mean those.
            if not value:
                raise InputError(tr("Give at least one input a least and a greatest value."))
            return [cell for name, limits in value.items() for cell in (name, *limits)]
        return str(value) if isinstance(value, Path) else value

    def _visible(self) -> tuple[float, float, float, float]:
        """What the map shows, in the DEM's CRS."""
        workspace, canvas = self._workspace, self._workspace.iface.mapCanvas()
        try:
            systems = canvas.mapSettings().destinationCrs(), self._dem.crs()
            box = QgsCoordinateTransform(*systems, workspace.project).transformBoundingBox(canvas.extent())
        except QgsCsException:
            raise InputError(tr("What the map shows cannot be placed on the DEM. Zoom to the DEM first.")) from None
        return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
