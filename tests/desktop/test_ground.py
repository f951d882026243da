"""The Ground page, worked with the mouse and the keyboard."""

import json
import shutil

import numpy as np
import pytest
from ground_page import EAST, NORTH, Page, write_site
from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtCore import QLocale
from qgis.PyQt.QtWidgets import QApplication, QCheckBox, QFileDialog, QScrollArea

from headscarp.plugin.ground.storage import project_ground
from headscarp.solver.errors import InputError
from headscarp.solver.ground.model.description import Depth, FromBoreholes, Plane, Zones
from headscarp.solver.ground.model.file import model_from_json, read_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.ground.model.values import RasterValue

SOIL = {"unit_weight": 19, "cohesion": 5, "friction_angle": 30}


@pytest.fixture
def page(desktop):
    return Page(desktop)


@pytest.mark.parametrize("cell", [1.0, 30.0])
def test_assumed_values_give_a_first_answer(desktop, cell):
    page = Page(desktop, cell)
    assert page.model == project_ground(desktop.project) == first_look()
    assert "assumed" in page.widget.status.text()
    cos2 = 1 / (1 + 0.4**2)
    assert page.fs() == pytest.approx((5 + (38 - 9.81) * cos2 * np.tan(np.radians(32))) / (38 * 0.4 * cos2), rel=0.06)


def test_a_typed_value_is_the_user_s_own_and_can_be_undone(desktop, page):
    desktop.type(page.material(0, 2), "12.5")
    assert page.model.materials["soil"].cohesion == 12.5
    assert set(first_look().assumed) - set(page.model.assumed) == {"materials.soil.cohesion"}
    assert project_ground(desktop.project) == page.model
    page.widget.undo.trigger()
    assert (page.model, page.material(0, 2).text()) == (first_look(), "5")


def test_numbers_follow_the_locale_and_the_unit_of_length(desktop, page):
    former = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        desktop.type(page.material(0, 1), "18,125")
        assert (page.model.materials["soil"].unit_weight, page.material(0, 1).text()) == (18.125, "18,125")
        desktop.type(page.material(0, 2), "1.500")
        assert (page.model.materials["soil"].cohesion, "thousands" in page.widget.status.text()) == (5, True)
    finally:
        QLocale.setDefault(former)
    desktop.workspace.set_length_unit("ft")
    desktop.type(page.layer(1, 2), "10")
    assert (page.layer(1, 1).currentText(), page.model.layers[1].top) == ("Depth (ft)", Depth(3.048))


def test_an_impossible_value_is_named_and_gives_no_model(desktop, page):
    desktop.type(page.material(0, 3), "95")
    assert page.model is None
    assert "friction angle" in page.widget.status.text()
    with pytest.raises(InputError, match="friction angle"):
        project_ground(desktop.project)
    desktop.type(page.material(0, 3), "35")
    assert page.model.materials["soil"].friction_angle == 35


def test_layers_and_materials_keep_in_step(desktop, page):
    desktop.click(page.widget.layers.add)
    desktop.type(page.material(2, 0), "clay")
    assert [layer.material for layer in page.model.layers] == ["soil", "clay", "rock"]
    assert {"materials.clay.cohesion", "layers.1.top.depth", "layers.2.top.depth"} <= set(page.model.assumed)
    desktop.click(page.material(2, 0))
    desktop.click(page.widget.materials.remove)
    assert "in use" in page.widget.status.text()
    desktop.click(page.layer(1, 2))
    desktop.click(page.widget.layers.remove)
    desktop.click(page.widget.materials.remove)
    assert page.model == first_look()
    desktop.click(page.material(1, 5).findChild(QCheckBox))
    assert page.model is None
    desktop.type(page.widget.layers.floor, "4")
    assert (page.model.max_depth, page.model.materials["rock"].impenetrable) == (4, False)


def test_a_top_from_a_raster_and_then_a_plane(desktop, page):
    layer = page.add_depths()
    page.layer(1, 2).more.trigger()
    desktop.pick(page.dialog.kind, "A raster")
    desktop.pick(page.dialog.pages["raster"].layout().itemAt(1).widget(), "Soil depth")
    page.ok()
    assert (page.model.layers[1].top, page.layer(1, 2).toolTip().splitlines()[-1]) == (
        Depth(RasterValue(f"layer:{layer.id()}")),
        "Soil depth",
    )
    desktop.pick(page.layer(1, 1), "Dipping plane")
    desktop.type(page.box("Dip direction"), "270")
    page.ok()
    plane = page.model.layers[1].top
    assert plane == Plane(plane.x, plane.y, 20, 20, 270, "EPSG:27700")
    assert (plane.x, plane.y) == pytest.approx((EAST + 50, NORTH + 50), abs=1)


def test_a_geology_layer_brings_its_materials(desktop, page):
    zones = QgsVectorLayer("Polygon?crs=EPSG:27700&field=unit:string", "Geology", "memory")
    for name in (" SOIL", "peat"):
        feature = QgsFeature(zones.fields())
        feature.setGeometry(QgsGeometry.fromRect(desktop.workspace.dem_layer.extent()))
        feature["unit"] = name
        zones.dataProvider().addFeature(feature)
    desktop.project.addMapLayer(zones)
    desktop.pick(page.layer(0, 0), "From a geology layer")
    source, field = (page.dialog.body.itemAt(0).itemAt(index).widget() for index in (1, 3))
    desktop.pick(source, "Geology")
    desktop.pick(field, "unit")
    assert "peat (100%)" in page.dialog.source.text() and "peat hides soil" in page.dialog.source.text()
    page.ok()
    assert page.model.layers[0].material == Zones(f"layer:{zones.id()}", "unit")
    assert list(page.model.materials) == ["soil", "rock", "peat"]


def test_boreholes_become_layers_and_piezometers_water(desktop, page):
    write_site(page.folder)
    desktop.click(page.widget.layers.boreholes)
    dialog = page.dialog
    dialog.draft.set(
        ("boreholes",), {"path": str(page.folder / "holes.csv"), "intervals": str(page.folder / "logs.csv")}
    )
    assert dialog.preview.views[1].columns["stratum"].currentText() == "unit"
    page.ok()
    assert "MG, CL, MST" in dialog.problem.text()
    for row, material in enumerate(("A new material for each", "soil", "rock")):
        desktop.click(dialog.strata.viewport(), dialog.strata.visualItemRect(dialog.strata.topLevelItem(row)).center())
        desktop.pick(dialog.material, material)
    page.ok()
    assert [(layer.material, layer.top) for layer in page.model.layers] == [
        ("MG", None),
        ("soil", FromBoreholes()),
        ("rock", FromBoreholes()),
    ]
    desktop.pick(page.widget.water.kind, "Piezometers")
    page.dialog.draft.set(("water", "piezometers", "readings"), str(page.folder / "water.csv"))
    page.ok()
    highest = page.fs()
    desktop.click(page.widget.water.details.layout().itemAt(0).widget())
    desktop.pick(page.dialog.reading, "The nearest to a date")
    page.ok()
    assert page.model.water.reading == "2020-03-20"
    assert page.fs() > highest


def test_conditions_are_set_and_shown(desktop, page):
    (page.folder / "rain.csv").write_text("duration (min);rain (mm)\n30;5\n90;1,5")
    desktop.click(page.widget.conditions)
    desktop.type(page.box("Earthquake kh"), "0.15")
    desktop.type(page.box("Required FS"), "1.3")
    page.dialog.storm.read_table(str(page.folder / "rain.csv"))
    page.ok()
    page.ok()
    assert (page.model.kh, page.model.required_fs, page.model.storm.rain) == (0.15, 1.3, ((0.5, 10), (1.5, 1)))
    assert page.widget.in_force.text().split(" · ") == [
        "Required FS: 1.3",
        "Earthquake kh: 0.15 g",
        "Storm: 6.5 mm in 2 h",
    ]
    desktop.click(page.widget.conditions)
    desktop.type(page.box("Earthquake kh"), " ")
    page.ok()
    assert page.model.kh is None


def test_a_loaded_model_loses_nothing_in_any_dialog(desktop, page):
    write_site(page.folder)
    page.add_depths()
    beds = {"dip": 20, "dip_direction": 90, "cohesion": 1, "friction_angle": 18, "tolerance": 3}
    data = {
        "format": "headscarp-ground",
        "version": 1,
        "name": "All of it",
        "materials": {
            "MG": {
                **SOIL,
                "cohesion": {"mean": {"raster": "depth.tif"}, "sd": 1, "min": 0, "distribution": "lognormal"},
            },
            "CL": {**SOIL, "cohesion": {"min": 1, "max": 2.000000000001}, "bedding": beds, "conductivity": 1e-7},
            "MST": {"impenetrable": True, "unit_weight": 24},
        },
        "layers": [
            {"material": "mg"},
            {"material": "CL", "top": {"depth": {"from_slope": "exponential", "scale": 9, "rate": 0.1}}},
            {"material": "CL", "top": {"plane": {"x": EAST, "y": NORTH, "z": -9, "dip": 5, "dip_direction": 9}}},
            {"material": "MST", "top": {"boreholes": True}},
        ],
        "boreholes": {
            "path": "holes.csv",
            "intervals": "logs.csv",
            "strata": {"MG": "MG", "CL": "CL", "MST": "MST", "X": ""},
        },
        "water": {
            "piezometers": {"path": "holes.csv", "readings": "water.csv", "reading": "2020-02-01", "crs": "EPSG:27700"}
        },
        "lake": 5,
        "drawdown": 2,
        "tension_crack": {},
        "condition": "both",
        "storm": {"rain": [[1 / 3, 20]]},
        "seismic": {"kh": {"points": "holes.csv", "field": "x"}},
    }
    (page.folder / "in.json").write_text(json.dumps(data))
    page.controller.open_model(str(page.folder / "in.json"))
    for opener in (
        lambda: page.material(0, 2).more.trigger(),
        lambda: page.material(1, 2).more.trigger(),
        lambda: page.layer(1, 2).more.trigger(),
        lambda: desktop.click(page.material(1, 6)),
        lambda: desktop.click(page.layer(2, 2)),
        lambda: desktop.click(page.layer(3, 2)),
        lambda: desktop.click(page.widget.water.details.layout().itemAt(0).widget()),
        lambda: desktop.click(page.widget.conditions),
    ):
        opener()
        page.ok()
        assert QApplication.activeModalWidget() is None
    page.controller.save_model(str(page.folder / "out.json"))
    assert read_ground_model(page.folder / "out.json") == page.model == model_from_json(data, page.folder)


def test_an_imported_table_replaces_assumed_values(page):
    (page.folder / "soils.csv").write_text("Name;Gamma;c;Phi\nSoil;20,5;8;28\npeat;11;3;22")
    page.controller.import_materials(str(page.folder / "soils.csv"))
    page.ok()
    assert (page.material(0, 1).text(), page.material(2, 0).text()) == ("20.5", "peat")
    assert not any(name.startswith("materials") for name in page.model.assumed)


def test_the_menu_writes_files_and_reads_them_back(desktop, page, monkeypatch):
    def pick(label, name=""):
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(page.folder / name), ""))
        next(action for action in page.widget.menu.menu().actions() if action.text().startswith(label)).trigger()

    desktop.type(page.material(0, 2), "7")
    page.controller.draft.set(("layers", 1, "top", "depth"), {"raster": f"layer:{page.add_depths().id()}"})
    pick("Export", "soils.csv")
    pick("Save", "ground.json")
    assert '"raster": "depth.tif"' in (page.folder / "ground.json").read_text()
    pick("Start again")
    assert page.model == first_look()
    pick("Import", "soils.csv")
    page.ok()
    assert page.model.materials["soil"].cohesion == 7
    pick("Open", "ground.json")
    pick("Open", "soils.csv")
    assert page.model.layers[1].top == Depth(RasterValue(str(page.folder / "depth.tif")))
    assert any("not valid JSON" in message for message in desktop.messages())


@pytest.mark.parametrize("name", ["site.qgz", "site.qgs"])
def test_a_moved_project_gives_the_same_fs(desktop, page, name):
    write_site(page.folder)
    draft = page.controller.draft
    draft.set(("layers", 1, "top", "depth"), {"raster": f"layer:{page.add_depths().id()}"})
    draft.set(
        ("water",),
        {"piezometers": {"path": str(page.folder / "holes.csv"), "readings": str(page.folder / "water.csv")}},
    )
    before = page.fs()
    assert desktop.project.write(str(page.folder / name))
    assert not desktop.project.isDirty()
    desktop.project.clear()
    assert page.model == first_look()
    moved = shutil.move(page.folder, desktop.folder / "другое место")
    assert desktop.project.read(str(moved / name))
    assert page.model.water.path == str(moved / "holes.csv")
    assert page.fs() == before


def test_a_missing_layer_is_named_and_the_rest_opens(desktop, page):
    layer = page.add_depths()
    desktop.type(page.material(0, 2), "7")
    page.controller.draft.set(("layers", 1, "top", "depth"), {"raster": f"layer:{layer.id()}"})
    desktop.project.removeMapLayer(layer)
    assert desktop.project.write(str(page.folder / "site.qgz"))
    assert desktop.project.read(str(page.folder / "site.qgz"))
    assert (page.model, page.material(0, 2).text(), page.layer(1, 2).toolTip().splitlines()[-1]) == (
        None,
        "7",
        "Missing: Soil depth",
    )
    assert any("missing: Soil depth" in message for message in desktop.messages())


def test_a_model_of_a_later_version_is_left_untouched(desktop, page):
    later = json.dumps({"format": "headscarp-ground", "version": 2, "caves": True})
    desktop.project.writeEntry("headscarp", "ground", later)
    desktop.workspace.projectOpened.emit()
    page.add_depths()
    assert desktop.project.write(str(page.folder / "site.qgz"))
    assert (page.model, desktop.project.readEntry("headscarp", "ground")[0]) == (None, later)
    assert "later" in page.widget.status.text()


def test_it_fits_a_small_screen(desktop, page):
    desktop.pick(page.widget.water.kind, "Steady rain")
    area = next(area for area in desktop.dock.findChildren(QScrollArea) if area.widget() is page.widget)
    assert (area.horizontalScrollBar().maximum(), area.verticalScrollBar().maximum()) == (0, 0)
