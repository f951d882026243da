"""Notices when a layer or a file that a result was made from may have changed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...solver.errors import InputError
from ...solver.gis.interface import PROJECT_LAYER, split_source
from ..gis.adapter import QgisGis
from ..gis.gdal_files import raster_files
from .connections import Connections
from .files import layer_file

# Files are polled, since a watcher loses one that is replaced, and hears nothing from most network drives.
_POLL_MS = 2000
_MOST_POLLED = 100
"""Of the files of one mosaic, by the clock. `poll` looks at them all."""


@dataclass
class _Watched:
    files: list[str]
    state: list[str] = field(default_factory=list)
    connections: Connections = field(default_factory=Connections)


class SourceWatch(QObject):
    """Emits `changed` with a source once, and then forgets it until it is added again."""

    changed = pyqtSignal(str)

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project = project
        self._watched: dict[str, _Watched] = {}
        self._timer = QTimer(self)
        self._timer.timeout.connect(partial(self.poll, _MOST_POLLED))

    def add(self, sources: Iterable[str]) -> None:
        """Watch files, and layers of the project."""
        for source in sources:
            if source not in self._watched:
                watched = self._watched[source] = _Watched(source_files(self._project, source))
                watched.state = self._state(source)
                for signal in _signals(source_layer(self._project, source)):
                    watched.connections.add(signal, partial(self._report, source))
                self._timer.start(_POLL_MS)

    def poll(self, most: int | None = None) -> None:
        """Look now for the changes that no signal tells of."""
        for source, watched in list(self._watched.items()):
            if self._watched.get(source) is not watched:
                continue
            if (state := self._state(source, most)) != watched.state[: len(state)]:
                if isinstance(layer := source_layer(self._project, source), QgsVectorLayer):
                    layer.reload()  # Its provider would go on giving the features that it has read.
                self._report(source)

    def close(self) -> None:
        """Watch nothing."""
        self._timer.stop()
        while self._watched:
            self._watched.popitem()[1].connections.close()

    def _state(self, source: str, most: int | None = None) -> list[str]:
        gis, layer, settings = QgisGis(self._project), source_layer(self._project, source), ""
        if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal":
            with suppress(InputError):  # A layer that cannot be opened has no NoData to compare.
                settings = gis.revision(gis.add(layer))
        return [settings, *map(gis.revision, self._watched[source].files[:most])]

    def _report(self, source: str, *_: Any) -> None:
        if (watched := self._watched.pop(source, None)) is not None:
            watched.connections.close()
            self.changed.emit(source)


def source_layer(project: QgsProject, source: str) -> Any:
    """The project's layer that a source names, or None."""
    return project.mapLayer(source.removeprefix(PROJECT_LAYER)) if source.startswith(PROJECT_LAYER) else None


def source_files(project: QgsProject, source: str) -> list[str]:
    """The file behind a source, if it has one, and then those that it is a mosaic of."""
    layer = source_layer(project, source)
    path = str(layer_file(layer) or "") if layer is not None else split_source(source)[0]
    if path.lower().endswith(".vrt") and os.path.isfile(path):
        with suppress(InputError):  # Whoever reads it says what is wrong with it.
            return [file for file in raster_files(path) if not file.endswith((".aux.xml", ".ovr"))]
    return [path] if path and not path.startswith(PROJECT_LAYER) else []


def _signals(layer: Any) -> list[Any]:
    if layer is None:
        return []
    signals = [layer.dataChanged, layer.dataSourceChanged, layer.crsChanged, layer.willBeDeleted]
    if isinstance(layer, QgsVectorLayer):
        signals += [layer.layerModified, layer.afterRollBack, layer.subsetStringChanged, layer.updatedFields]
    return signals
