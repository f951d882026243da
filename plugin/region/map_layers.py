"""The runs' layers in the project: added, replaced where they stand, and marked in their names."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsMapLayer, QgsRasterLayer, QgsVectorLayer

from ..processing.styling import apply_style
from ..workbench.files import layer_file, turn_to
from ..workbench.workspace import Workspace
from .folders import Folders
from .runs import Run
from .unrecorded import unnumbered


class MapLayers:
    """A replaced layer keeps its id, so that layouts, themes and other tasks' settings follow it to the new map."""

    def __init__(self, workspace: Workspace, folders: Folders) -> None:
        self._workspace, self._project, self._folders = workspace, workspace.project, folders

    def place(self, run: Run, maps: Sequence[tuple[str, Path, bool]], replaced: Run | None) -> list[QgsMapLayer]:
        """Give each of a run's maps a layer, from the top one down. What is left of the `replaced` run goes."""
        own = [] if replaced is None else self._folders.layers(replaced)
        ids = {} if replaced is None else replaced.layers
        old = {unnumbered(name): layer for name, key in ids.items() for layer in own if layer.id() == key}
        # The user's choice of what shows stays, unless it hides the whole result, or the result has other maps.
        ticked = set(self._project.layerTreeRoot().checkedLayers()) & set(old.values())
        chosen = bool(ticked) and set(old) == {path.name for _, path, _ in maps}
        layers: list[QgsMapLayer] = []
        for title, path, shown in reversed(maps):
            if (layer := old.pop(path.name, None)) is None:
                layer = self._add(title, run.folder / path.name)
            else:
                self._replace(layer, run.folder / path.name)
                if replaced is not None and replaced.titles.get(path.name, title) != title:
                    layer.setName(layer.name().replace(replaced.titles[path.name], title))
            if not chosen:
                self.show([layer], shown)
            run.layers[path.name], run.titles[path.name] = layer.id(), title
            layers.insert(0, layer)
        self._project.removeMapLayers([layer.id() for layer in old.values()])
        return layers

    def describe(self, run: Run, about: str) -> None:
        """Put what a run was made with in its layers' abstracts. What the user has written there stays."""
        for layer in self._folders.layers(run):
            metadata = layer.metadata()
            if about not in (abstract := metadata.abstract()):
                before, _, after = abstract.partition(run.about) if run.about else (abstract, "", "")
                metadata.setAbstract("\n".join(filter(None, [before.strip(), about, after.strip()])))
                layer.setMetadata(metadata)
        run.about = about

    def show(self, layers: Sequence[QgsMapLayer], shown: bool) -> None:
        """Tick or untick layers in the Layers panel."""
        for node in filter(None, map(self._project.layerTreeRoot().findLayer, layers)):
            node.setItemVisibilityChecked(shown)
            node.setExpanded(shown)

    def _add(self, title: str, path: Path) -> QgsMapLayer:
        layer = QgsRasterLayer(str(path), title) if path.suffix == ".tif" else QgsVectorLayer(str(path), title)
        self._workspace.add_layer(layer)
        return layer

    def _replace(self, layer: QgsMapLayer, path: Path) -> None:
        """The user's own styling stays, unless the map's classes have changed."""
        restyle = not layer.isValid() or _style(layer_file(layer) or path) != _style(path)
        turn_to(layer, path)
        layer.setCrs(layer.dataProvider().crs())
        if restyle:
            apply_style(layer, _style(path))


def _style(path: Path) -> str:
    style = path.with_suffix(".qml")
    return style.read_text(encoding="utf-8") if style.is_file() else ""
