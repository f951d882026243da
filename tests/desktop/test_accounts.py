"""What was read is shown before a layer is taken, and beside each result."""

import numpy as np
from ground_page import Page, write_raster
from qgis.core import QgsRasterLayer
from qgis.PyQt.QtWidgets import QApplication
from region_page import Region
from sections_page import hillside_model

from headscarp.plugin.ground.imports import remember
from headscarp.solver.ground.model.values import RasterValue
from headscarp.solver.tables.profiles.profile_table import read_profile
from headscarp.solver.tables.rain.rain_table import read_rain


def add_raster(page, name, value, unit=""):
    from osgeo import gdal

    path = str(write_raster(page.folder / f"{name}.tif", np.zeros((100, 100)) + value))
    raster = gdal.Open(path, gdal.GA_Update)
    raster.GetRasterBand(1).SetUnitType(unit)
    del raster
    return page.desktop.project.addMapLayer(QgsRasterLayer(path, name))


def test_a_wrong_unit_is_asked_for_and_the_answer_reaches_the_map_s_summary(desktop):
    page = Page(desktop)
    depths = add_raster(page, "Soil", 150, "kPa")
    page.layer(1, 2).more.trigger()
    dialog = page.dialog
    layer, unit = (dialog.pages["raster"].layout().itemAt(index).widget() for index in (1, 3))
    desktop.pick(dialog.kind, "A raster")
    desktop.pick(layer, "Soil")
    page.ok()
    assert (QApplication.activeModalWidget(), '"kPa"' in dialog.source.text()) == (dialog, True)
    desktop.pick(unit, "cm")
    assert "150 cm, which is 1.5 m" in dialog.source.text()
    page.ok()
    assert page.model.layers[1].top.depth == RasterValue(f"layer:{depths.id()}", "cm")

    region = Region(desktop)
    boxes = region.choose("earthquake")
    boxes["pga_raster"].setLayer(add_raster(page, "Shaking", 30))
    desktop.pick(boxes["pga_raster_unit"], "%g")
    region.run()
    depths.setName("Regolith")
    assert "Regolith: Depth from" in region.said() and "30 %g, which is 0.3 g" in region.said()

    boxes = region.choose("validate")
    boxes["inventory"].setLayer(add_raster(page, "Scars", np.where(np.arange(100) == 50, 2, 1)))
    desktop.type(boxes["slides"], "2")
    region.run()
    assert "Scars: 1 landslide, from 100 cells that hold 2." in region.said()


def test_a_long_warning_is_shown_whole(desktop):
    page = Page(desktop)
    add_raster(page, "Soil depths of the whole catchment", np.where(np.arange(100) == 50, -999, 150))
    page.layer(1, 2).more.trigger()
    dialog = page.dialog
    desktop.pick(dialog.kind, "A raster")
    desktop.pick(dialog.pages["raster"].layout().itemAt(1).widget(), "Soil depths of the whole catchment")
    QApplication.processEvents()
    label = dialog.source
    assert label.text().count("Warning") == 2 and label.height() >= label.heightForWidth(label.width())
    assert label.geometry().bottom() < dialog.buttons.y() < dialog.height()
    dialog.reject()


def test_a_section_s_result_says_what_was_read(desktop, sections):
    sections.draw()
    assert f"{desktop.workspace.dem_layer.name()}: " in sections.page.result.inputs.text()


def test_a_copied_table_s_warnings_are_those_of_each_result_that_rests_on_it(desktop, sections):
    (desktop.folder / "rain.csv").write_text("time (h),rain\n1,2\n2,1")
    rain, model = read_rain(desktop.folder / "rain.csv"), hillside_model(conductivity=1e-6, diffusivity=1e-4)
    model["materials"]["clay"] = {"impenetrable": True}
    remember(desktop.workspace, [rain.periods], rain.account, rain.warnings)
    sections.use_model({**model, "storm": {"rain": [list(period) for period in rain.periods]}})
    (warning,) = rain.warnings
    assert warning in sections.draw().result.warnings
    assert "mm were assumed" in sections.page.result.warnings.text() and warning in sections.features()[0]["warnings"]

    region = Region(desktop)
    region.choose("storm")
    region.run()
    assert "mm were assumed" in region.said() and "rain.csv: 3 mm in 2 h" in region.said()

    sections.use_model(model)
    assert warning not in sections.solution.result.warnings
    (desktop.folder / "survey.csv").write_text("0,9\n20,9\n40,0")
    profile = read_profile(desktop.folder / "survey.csv")
    sections.controller.new._add_profile("survey", profile)
    assert profile.warnings[0] in sections.solution.result.warnings
