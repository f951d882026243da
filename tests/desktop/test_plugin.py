"""The plugin as a whole: loading, the first FS of a new user, the example, and unloading."""

import runpy
import sys
import zipfile
from pathlib import Path

import pytest
import qgis.utils
from driver import RIGHT
from osgeo import gdal
from qgis.core import QgsApplication, QgsRasterLayer
from qgis.gui import QgsMapTool
from qgis.PyQt.QtWidgets import QAction, QDockWidget
from sections_page import FOOT, TOP, Sections, write_hillside

from headscarp.plugin import entry

ROOT = Path(__file__).resolve().parents[2]
OSO = ROOT.parent / "shared" / "data" / "dems" / "real" / "oso_1p8m_stateplane_m.tif"


def traces(desktop):
    """All that a plugin could leave behind."""
    desktop.pause(0.1)
    return {
        "docks": [dock.objectName() for dock in desktop.window.findChildren(QDockWidget)],
        "actions": [a.text() for a in desktop.window.findChildren(QAction) if "Headscarp" in a.text() + a.toolTip()],
        "toolbar": len(desktop.iface.pluginToolBar().actions()),
        "menu": [action.text() for action in desktop.iface.pluginMenu().actions() if action.text()],
        "providers": [provider.id() for provider in QgsApplication.processingRegistry().providers()],
        "canvas items": len(desktop.canvas.scene().items()),
        "map tools": len(desktop.canvas.findChildren(QgsMapTool)),
        "listeners": [desktop.project.receivers(s) for s in (desktop.project.cleared, desktop.project.writeProject)],
    }


def test_a_line_on_real_terrain_gives_result_layers_and_unloading_leaves_nothing(desktop):
    desktop.unload()
    before = traces(desktop)
    desktop.load()
    desktop.trigger(desktop.plugin.actions[0])
    sections = Sections(desktop)
    if OSO.exists():
        desktop.add_raster(OSO)
        sections.look_at(399400, 328900, 399850, 329280)
        top, foot = (399505, 329190), (399740, 328990)
    else:
        sections.on_hillside()
        top, foot = TOP, FOOT
    desktop.trigger(sections.page.toolbar.draw)
    desktop.click_map(*top)
    desktop.click_map(*foot)
    desktop.click_map(*foot, RIGHT)

    assert [line["fs"] for line in sections.features()] == [sections.fs]
    assert sections.features("slides") and sections.features("slip_surfaces")
    desktop.unload()
    assert traces(desktop) == before


def test_from_the_zip_the_first_fs_takes_at_most_five_clicks(desktop, tmp_path, monkeypatch):
    desktop.unload()
    with zipfile.ZipFile(runpy.run_path(str(ROOT / "scripts" / "build-zip"))["build"](tmp_path)) as archive:
        archive.extractall(tmp_path)
    (tmp_path / "headscarp").rename(tmp_path / "installed")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(qgis.utils, "plugin_paths", [str(tmp_path)])
    desktop.add_raster(write_hillside(tmp_path / "hillside.tif"))
    assert qgis.utils.loadPlugin("installed") and qgis.utils.startPlugin("installed")
    try:
        desktop.plugin, sections = qgis.utils.plugins["installed"], Sections(desktop)
        desktop.pause()
        desktop.trigger(desktop.plugin.actions[0])
        desktop.trigger(sections.page.toolbar.draw)
        desktop.click_map(*TOP)
        desktop.click_map(*FOOT)
        desktop.click_map(*FOOT, RIGHT)
        assert f"FS {sections.fs:.2f}" == sections.page.headline.figure.text()
        assert desktop.clicks <= 5
        assert "assumed" in sections.page.result.warnings.text().lower()
    finally:
        desktop.plugin = None
        qgis.utils.unloadPlugin("installed")


@pytest.mark.parametrize("package", ["scipy", "shapely", "matplotlib"])
def test_a_missing_package_is_named_with_how_to_install_it(desktop, monkeypatch, package):
    desktop.unload()
    monkeypatch.setattr(entry, "find_spec", lambda name: None if name == package else sys)
    desktop.load()
    desktop.trigger(desktop.plugin.actions[0])
    assert desktop.plugin.workbench is None
    assert any(f"pip install {package}" in message for message in desktop.messages())


def test_the_menu_opens_the_example_with_its_sections_solved(desktop):
    desktop.plugin.actions[1].trigger()
    sections = Sections(desktop)
    assert sections.fs > 0
    assert len(sections.features()) == len(sections.listed()) > 1
    assert all(float(fs.split()[0]) > 0 for _, fs, *_ in sections.listed())


def test_the_dem_is_known_by_its_file_s_name_too(desktop):
    Sections(desktop)
    files = {"Cohesion": "c.tif", "Survey": "dem.tif", "Friction": "phi.tif"}
    layers = [QgsRasterLayer(str(write_hillside(desktop.folder / file)), name) for name, file in files.items()]
    desktop.project.addMapLayers(layers)
    desktop.pause()
    assert desktop.workspace.dem_layer.name() == "Survey"


def test_a_raster_that_is_the_same_all_over_is_not_taken_for_the_dem(desktop):
    Sections(desktop)
    path = write_hillside(desktop.folder / "c.tif")
    constant = gdal.Open(str(path), gdal.GA_Update)
    constant.GetRasterBand(1).Fill(5)
    del constant
    for file in (path, write_hillside(desktop.folder / "oso.tif")):
        desktop.project.addMapLayer(QgsRasterLayer(str(file), file.stem))
        desktop.pause()
    assert desktop.workspace.dem_layer.name() == "oso"


def test_drawing_without_a_dem_says_what_is_missing(desktop):
    bar = Sections(desktop).page.toolbar
    desktop.trigger(bar.draw)
    assert not bar.draw.isChecked() and "Add a DEM" in desktop.messages()[0]
