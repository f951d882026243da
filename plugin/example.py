"""The synthetic valley as a QGIS project that opens in the dock."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    Qgis,
    QgsHillshadeRenderer,
    QgsMapLayer,
    QgsProject,
    QgsRasterDataProvider,
    QgsRasterLayer,
    QgsReferencedRectangle,
    QgsVectorLayer,
)

from ..solver.errors import InputError
from ..solver.example import LINES, Example, write_example
from ..solver.gis.interface import PROJECT_LAYER
from ..solver.ground.model.file import read_ground_model
from ..solver.ground.model.inputs import with_sources
from ..solver.output.classes import LIGHT_TO_DARK, classes
from ..solver.output.layers import SECTIONS, SLIDES, SURFACES
from ..solver.output.styles import raster_style
from ..ui.translation import tr
from .gis.adapter import QgisGis
from .ground.storage import store_model
from .processing.styling import apply_style
from .sections.store import seed_project


def write_example_project(folder: str | Path) -> Path:
    """Write the example and its project into a folder, and give the project's path."""
    return write_project(write_example(QgisGis(), folder))


def write_project(example: Example) -> Path:
    """Write a project beside the example's files, with the ground model and the sections in it."""
    project = QgsProject()
    project.setTitle(tr("Headscarp example: a synthetic valley"))
    dem = _relief(example.dem)
    project.setCrs(dem.crs())
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(dem.extent(), dem.crs()))
    _add(project, dem, visible=True)
    depths = {
        example.water_depth: _depths(example.water_depth, tr("Depth to water"), (1, 2, 4, 6)),
        example.rock_depth: _depths(example.rock_depth, tr("Depth to bedrock"), (10, 15, 20, 25)),
        example.soil_depth: _depths(example.soil_depth, tr("Colluvium thickness"), (1, 2, 3, 4)),
    }
    for layer in (*depths.values(), QgsVectorLayer(f"{example.lines}|layername=lines", tr("Example lines"))):
        _add(project, layer)
    if example.results.exists():
        # The dock draws its own results, which follow every edit, so these start hidden.
        for name in (SECTIONS, SLIDES, SURFACES):
            title = tr("Command line: {name}").format(name=name)
            _add(project, QgsVectorLayer(f"{example.results}|layername={name}", title))
    model = with_sources(read_ground_model(example.model), lambda path: PROJECT_LAYER + depths[Path(path)].id())
    store_model(project, model)
    seed_project(project, dem, LINES)
    path = example.folder / "synthetic_valley.qgz"
    if not project.write(str(path)):
        raise InputError(tr("Cannot write {name}: {why}").format(name=path, why=project.error()))
    project.clear()
    return path


def _relief(path: Path) -> QgsRasterLayer:
    layer = QgsRasterLayer(str(path), tr("Synthetic DEM"))
    layer.setRenderer(QgsHillshadeRenderer(layer.dataProvider(), 1, 300, 45))
    layer.setOpacity(0.6)
    # Resampling after the shading instead leaves a pale line across the map.
    provider = layer.dataProvider()
    provider.setZoomedInResamplingMethod(QgsRasterDataProvider.ResamplingMethod.Cubic)
    provider.setZoomedOutResamplingMethod(QgsRasterDataProvider.ResamplingMethod.Cubic)
    layer.setResamplingStage(Qgis.RasterResamplingStage.Provider)
    return layer


def _depths(path: Path, title: str, breaks: tuple[float, ...]) -> QgsRasterLayer:
    layer = QgsRasterLayer(str(path), title)
    apply_style(layer, raster_style(classes(breaks, unit="m", ramp=LIGHT_TO_DARK)))
    return layer


def _add(project: QgsProject, layer: QgsMapLayer, visible: bool = False) -> None:
    project.addMapLayer(layer, False)
    node = project.layerTreeRoot().insertLayer(0, layer)
    node.setItemVisibilityChecked(visible)
    node.setExpanded(False)
