"""Every box reads a bare number in the unit that it shows, and converts a unit that is typed."""

from dataclasses import replace

import pytest
from ground_page import Page, write_site
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QToolTip

from headscarp.solver.ground.model.inputs import inputs
from headscarp.solver.ground.model.measures import input_unit

FT, PSF, PCF = 0.3048, 0.04788026, 0.1570875


@pytest.fixture
def page(desktop):
    return Page(desktop)


def show(desktop, unit):
    box = desktop.dock.terrain.length_unit
    box.setCurrentIndex(box.findData(unit))
    desktop.pause()


def headers(table):
    model = table.model()
    return [model.headerData(column, Qt.Orientation.Horizontal) for column in range(model.columnCount())]


def test_with_feet_a_cohesion_of_200_is_psf(desktop, page):
    desktop.begin_typing(page.material(0, 1), "18.8505\t9.576052\n")
    metric = page.fs()
    desktop.begin_typing(page.material(0, 1), "20\t1\n")
    show(desktop, "ft")
    assert headers(page.widget.materials.table)[1:5] == ["γ (pcf)", "c′ (psf)", "φ′ (°)", "cu (psf)"]
    assert [page.material(0, column).text() for column in (1, 2)] == ["127.3", "20.89"]
    desktop.begin_typing(page.material(0, 1), "120\t200\n")
    assert page.model.materials["soil"].cohesion == pytest.approx(200 * PSF)
    assert [page.material(0, column).text() for column in (1, 2)] == ["120", "200"]
    assert page.fs() == pytest.approx(metric, rel=1e-4)


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_a_typed_unit_counts_whatever_is_shown(desktop, page, unit):
    show(desktop, unit)
    desktop.begin_typing(page.material(0, 1), "120 pcf\t200 psf\t30 deg\t50 kPa\n")
    desktop.type(page.layer(1, 2), "10 ft")
    soil = page.model.materials["soil"]
    assert (soil.unit_weight, soil.cohesion, soil.friction_angle, soil.undrained_strength) == pytest.approx(
        (120 * PCF, 200 * PSF, 30, 50)
    )
    assert page.model.layers[1].top.depth == pytest.approx(10 * FT)
    before = page.model
    desktop.type(page.material(0, 2), "120 pcf")
    assert (page.model, '"pcf" is not a unit of this value' in page.widget.status.text()) == (before, True)


def test_changing_the_units_changes_no_value(desktop, page):
    before = page.model
    show(desktop, "ft")
    desktop.click(page.material(0, 0))
    desktop.keys("\t" * 5)
    show(desktop, "m")
    assert page.model == before


def test_loads_and_rain_go_with_feet(desktop, page):
    show(desktop, "ft")
    desktop.click(page.widget.conditions)
    assert "Surcharge (psf)" in [label.text() for label in page.dialog.findChildren(QLabel)]
    desktop.type(page.box("Surcharge"), "250")
    table = page.dialog.storm.table
    desktop.click(page.dialog.storm.add)
    assert headers(table) == ["Duration (h)", "Rain (in/h)"]
    desktop.click(table.viewport(), table.visualRect(table.model().index(0, 0)).center())
    desktop.keys("90 min\t0.5")
    page.ok()
    assert (page.model.surcharge, *page.model.storm.rain[0]) == pytest.approx((250 * PSF, 1.5, 12.7))
    assert page.widget.in_force.text() == "Surcharge: 250 psf · Storm: 0.75 inches in 1.5 h"


def test_a_layer_that_is_read_in_another_unit_than_is_shown_says_so(desktop, page):
    page.controller.draft.set(("layers", 1, "top", "depth"), {"raster": f"layer:{page.add_depths().id()}"})
    show(desktop, "ft")
    assert page.layer(1, 2).toolTip().splitlines()[-1] == "Soil depth (m by default)"


def test_with_feet_new_logs_and_readings_start_in_feet(desktop, page):
    write_site(page.folder)
    show(desktop, "ft")
    desktop.click(page.widget.layers.boreholes)
    for key, name in (("path", "holes.csv"), ("intervals", "logs.csv")):
        page.dialog.draft.set(("boreholes", key), str(page.folder / name))
    assert page.dialog.preview.views[1].units["base"].currentText() == "ft"
    page.dialog.draft.set(("boreholes", "strata"), {"MG": "soil", "CL": "soil", "MST": "rock"})
    page.ok()
    show(desktop, "m")
    desktop.pick(page.widget.water.kind, "Piezometers")
    page.dialog.draft.set(("water", "piezometers", "readings"), str(page.folder / "water.csv"))
    page.ok()
    assert (page.model.boreholes.depth_unit, page.model.water.depth_unit, len(page.model.layers)) == ("ft", "ft", 2)


def test_each_input_of_a_model_has_a_unit(page):
    model = replace(page.model, max_depth=3.0, kh=0.1, surcharge=5.0, root_depth=1.0)
    units = {name.rpartition(".")[2]: input_unit(name) for name in inputs(model)}
    assert units.items() >= {"cohesion": "kPa", "depth": "m", "max_depth": "m", "kh": "g", "surcharge": "kPa"}.items()


def test_a_section_s_forms_go_with_feet_and_take_units(desktop, sections):
    sections.draw()
    desktop.choose(sections.page.toolbar.remedies["toe_berm"])
    boxes = sections.page.edits.form.boxes
    desktop.type(boxes["level"], "340 ft")
    assert (boxes["level"].text(), sections.plan.edits[0].level) == ("103.63 m", 103.63)
    show(desktop, "ft")
    desktop.type(boxes["unit_weight"], "120")
    desktop.type(boxes["cohesion"], "2*100")
    berm = sections.plan.edits[0]
    assert [boxes[name].text() for name in ("unit_weight", "cohesion")] == ["120.0 pcf", "200.0 psf"]
    assert (berm.level, berm.unit_weight, berm.cohesion) == pytest.approx((103.63, 120 * PCF, 200 * PSF))


@pytest.mark.parametrize(("entry", "reason"), [("10 kPa", "not a unit"), ("-3", "must be from 0"), ("deep", "number")])
def test_a_box_says_why_it_refuses_an_entry(desktop, sections, entry, reason):
    box = sections.open_panel("options").form.boxes["min_depth"]
    desktop.type(box, "2")
    desktop.type(box, entry)
    assert (box.text(), sections.controller.store.options.min_depth) == ("2.00 m", 2)
    assert reason in QToolTip.text()
    desktop.type(box, " ")
    assert sections.controller.store.options.min_depth is None


def test_the_calculator_follows_feet_and_takes_units(desktop):
    show(desktop, "ft")
    page = desktop.show_page("Calculator").widget
    desktop.type(page.form.boxes["cohesion"], "10 kPa")
    assert (page.units, page.form.boxes["cohesion"].text()) == ("US", "208.85 psf")
    page.method.setCurrentIndex(page.method.count() - 1)
    page.form.table.item(0, 0).setText("3.048 m")
    assert next(iter(page.form.table.values()[0].values())) == pytest.approx(10)
