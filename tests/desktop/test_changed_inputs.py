"""A section follows its files on disk, and the names of its materials."""

import csv
import json
from functools import partial

import pytest
from osgeo import gdal
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from sections_page import EAST, FOOT, NORTH, TOP, hillside_model, write_hillside

from headscarp.plugin.gis.adapter import layer_source
from headscarp.solver.section.model.piecewise import height

SOUTH = (TOP[0], NORTH + 50), (FOOT[0], NORTH + 50)
HOLES = [(name, EAST + x, NORTH + y) for name, x, y in (("A", 20, 30), ("B", 180, 40), ("C", 30, 160), ("D", 170, 150))]


def write_piezometers(path, depth):
    path.write_text("hole,x,y,depth\n" + "".join(f"{name},{x},{y},{depth}\n" for name, x, y in HOLES))


def write_logs(path, depth):
    rows = (f"{name},0,{depth},till\n{name},{depth},30,clay\n" for name, *_ in HOLES)
    path.write_text("hole,from,to,unit\n" + "".join(rows))


def write_dem(path, lift):
    raster = gdal.Open(str(write_hillside(path)), gdal.GA_Update)
    raster.GetRasterBand(1).WriteArray(100 + (raster.ReadAsArray() - 100) * (1 + lift / 20))
    raster.FlushCache()


def write_soils(path, cohesion):
    ring = [[EAST + x, NORTH + y] for x, y in ((0, 0), (200, 0), (200, 200), (0, 200), (0, 0))]
    shape = {"type": "Feature", "properties": {"c": cohesion}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    crs = {"type": "name", "properties": {"name": "EPSG:32632"}}
    path.with_suffix(".json").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [shape]}))
    gdal.VectorTranslate(str(path.with_stem("new")), str(path.with_suffix(".json")), layerName="soils")
    path.with_stem("new").replace(path)


def use(sections, kind):
    """Have the model read a source, and give the function that writes it, for a value from 2 to 9."""
    desktop, model, folder = sections.desktop, hillside_model(), sections.desktop.folder
    if kind in ("DEM", "tile of the DEM"):
        write = partial(write_dem, folder / "hillside.tif")
        write(9)
        if kind != "DEM":
            gdal.BuildVRT(str(folder / "mosaic.vrt"), [str(folder / "hillside.tif")]).FlushCache()
            desktop.plugin.workbench.use_dem(desktop.add_raster(folder / "mosaic.vrt", "Mosaic"))
    elif kind == "logs":
        (write := partial(write_logs, folder / "logs.csv"))(9)
        (folder / "holes.csv").write_text("hole,x,y\n" + "".join(f"{name},{x},{y}\n" for name, x, y in HOLES))
        model["boreholes"] = {"path": str(folder / "holes.csv"), "intervals": str(folder / "logs.csv")}
        model["layers"][1]["top"] = {"boreholes": True}
    elif kind.startswith("piezometers"):
        (write := partial(write_piezometers, folder / "water.csv"))(9)
        source = str(folder / "water.csv")
        if kind.endswith("layer"):
            address = f"{(folder / 'water.csv').as_uri()}?xField=x&yField=y&crs=EPSG:32632"
            source = layer_source(desktop.project.addMapLayer(QgsVectorLayer(address, "Water", "delimitedtext")))
        model["water"] = {"piezometers": {"path": source}}
    else:
        path = folder / ("soils.gpkg" if kind == "GeoPackage" else "soils.geojson")
        (write := partial(write_soils, path))(9)
        source = str(path)
        if kind.endswith("layer"):
            source = layer_source(desktop.project.addMapLayer(QgsVectorLayer(source, "Soils")))
        model["materials"]["clay"]["cohesion"] = {"polygons": source, "field": "c"}
    sections.use_model(model)
    return write


@pytest.mark.parametrize(
    "kind", ["piezometers", "piezometers' layer", "logs", "DEM", "tile of the DEM", "polygon layer", "GeoPackage"]
)
def test_a_file_that_changes_on_disk_marks_the_sections_and_counts_in_the_next_solve(desktop, sections, kind):
    write = use(sections, kind)
    first, old = sections.draw(*SOUTH).result.fs, sections.draw().result.fs
    desktop.pause(2.5)
    settled = sections.solution
    desktop.pause(2.5)
    assert sections.solution is settled, "Reading a file is no change to it."
    write(2)
    desktop.wait(lambda: sections.listed()[0][1].startswith("~"), 10)
    new = sections.fs
    assert abs(new - old) > 0.01 and sections.page.list.rerun.isEnabled()
    assert {line["fs"]: line["out_of_date"] for line in sections.features()} == {first: 1, new: 0}
    assert desktop.project.write(str(desktop.folder / "bank.qgz"))
    desktop.iface.newProject(False)
    assert desktop.iface.addProject(str(desktop.folder / "bank.qgz"))
    sections.controller.store.choose(sections.controller.store.study.sections[1].key)
    assert sections.fs == new


@pytest.mark.parametrize("kind", ["csv", "list"])
def test_an_export_straight_after_a_change_has_no_old_fs(desktop, sections, kind):
    write, path = use(sections, "piezometers"), desktop.folder / "out.csv"
    sections.draw()

    def change_and_answer():
        write(2)
        desktop.answer(path)

    QTimer.singleShot(600, change_and_answer)
    desktop.choose(sections.page.toolbar.exports[kind])
    desktop.idle()
    if kind == "csv":
        assert not path.exists() and any("inputs have changed" in text for text in desktop.messages())
    else:
        (row,) = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
        assert (row["fs"], row["status"]) == ("", "not solved, or out of date")


def test_an_edit_follows_its_materials_name_through_both_undos(desktop, sections):
    use(sections, "logs")
    unedited = sections.draw().result.fs
    level = float(height(sections.solution.section.layers[1].top, 60))
    desktop.choose(sections.page.toolbar.edits["move"])
    sections.drag_plot((60, level), (60, level - 6))
    fs = sections.fs
    assert fs != unedited and sections.listed() == [["S1", f"{fs:.2f} (top of clay moved by hand)"]]

    ground = desktop.show_page("Ground").widget
    desktop.type(ground.materials.table.cellWidget(1, 0), "mudstone")
    assert sections.fs == fs and sections.features()[0]["fs_note"] == "top of mudstone moved by hand"
    desktop.show_page("Sections")
    desktop.trigger(sections.page.toolbar.undo)
    assert sections.fs == unedited
    desktop.trigger(sections.page.toolbar.redo)
    assert sections.fs == fs
    desktop.show_page("Ground")
    desktop.choose(ground.undo)
    assert sections.fs == fs and sections.plan.edits[0].material == "clay"


@pytest.mark.parametrize("names", [["slides"], ["sections", "slides", "slip_surfaces"]])
def test_rerun_brings_back_the_layers_that_were_removed(desktop, sections, names):
    fs = sections.draw().result.fs
    desktop.project.removeMapLayers([sections.layer(name).id() for name in names])
    desktop.click(sections.open_panel("list").rerun)
    assert sections.features("slides")[0]["fs"] == fs and len(sections.layers()) == 3
    assert not sections.page.list.rerun.isEnabled()
