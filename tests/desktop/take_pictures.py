"""Takes the docs' pictures of the dock: `pytest tests/desktop/take_pictures.py`."""

import shutil
from pathlib import Path

from ground_page import Page
from qgis.core import QgsMarkerSymbol, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from region_page import Region
from sections_page import Sections

from headscarp import api

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"


def test_the_example_is_pictured(desktop):
    desktop.resize(1366, 860)
    desktop.plugin.workbench.open_example()
    sections = Sections(desktop)
    page, fs = sections.page, sections.fs

    def take(name, height, widget=None):
        desktop.idle()
        desktop.iface.messageBar().clearWidgets()
        desktop.window.resizeDocks([desktop.dock], [height], Qt.Orientation.Vertical)
        desktop.pause(0.5)
        desktop.screenshot(IMAGES / name, widget)

    desktop.window.resizeDocks([desktop.dock], [360], Qt.Orientation.Vertical)
    desktop.pause(0.5)
    lines = sections.layer().extent()
    sections.look_at(lines.xMinimum() - 150, lines.center().y() - 60, lines.xMaximum(), lines.yMaximum() + 25)
    take("dock.png", 360)

    shown = [page.toolbar.shows[name] for name in ("trials", "envelope")]
    for action in shown:
        desktop.choose(action)
    desktop.click(sections.open_panel("explore").run)
    take("workbench-trials.png", 470, desktop.dock)

    for action in shown:
        desktop.choose(action)
    desktop.choose(page.toolbar.remedies["toe_berm"])
    take("workbench-remedy.png", 420, desktop.dock)
    assert sections.fs > fs


def test_the_preview_is_pictured(desktop):
    rows = [f"2024-03-15,{hour:02}00,0.4{hour},{rain}" for hour, rain in enumerate((0, 4.2, 18.6, 9, -99, 1.4, 0), 1)]
    (desktop.folder / "gauge.csv").write_text("\n".join(["Date,Time,Depth (m),Rainfall (mm)", *rows]))
    page = Page(desktop)
    desktop.click(page.widget.conditions)
    page.dialog.storm.read_table(str(desktop.folder / "gauge.csv"))
    page.dialog.resize(900, 380)
    desktop.screenshot(IMAGES / "import-preview.png", page.dialog)
    page.ok()
    page.ok()


def test_the_calibration_is_pictured(desktop, shared):
    folder = shutil.copytree(shared / "data/inventory/scottsburg", desktop.folder / "scottsburg")
    desktop.add_raster(folder / "dem.tif")
    region = Region(desktop)
    model = api.with_recharge(api.first_look(5, 33, 18, 1.5, 0.5), 50, 50)
    for name, low, high in (("cohesion", 0, 10), ("friction_angle", 25, 45), ("recharge", 1, 500)):
        model = api.with_spread(model, name, low=low, high=high)
    region.use(model)
    slides = desktop.project.addMapLayer(QgsVectorLayer(str(folder / "landslides.gpkg"), "Landslides"), False)
    slides.renderer().setSymbol(QgsMarkerSymbol.createSimple({"color": "black", "outline_color": "white"}))
    desktop.project.layerTreeRoot().addLayer(slides)
    region.choose("calibrate")["inventory"].setLayer(slides)
    region.run()
    root = desktop.project.layerTreeRoot()
    last = root.findLayer(slides)
    root.insertLayer(0, slides)
    root.removeChildNode(last)
    assert "ROC area of 0.756" in region.said()
    desktop.iface.messageBar().clearWidgets()
    desktop.window.resizeDocks([desktop.dock], [400], Qt.Orientation.Vertical)
    desktop.pause(1)
    desktop.screenshot(IMAGES / "region-page.png")
