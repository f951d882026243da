"""The dock asks for a doubtful unit of height, and gives no FS until it has the answer."""

import pytest
from osgeo import gdal
from sections_page import write_hillside


def test_one_click_answers_and_another_dem_starts_afresh(desktop, sections):
    fs, question = sections.draw().result.fs, desktop.dock.question
    assert not question.isVisible()
    path = write_hillside(desktop.folder / "warped.tif")
    warped = gdal.Open(str(path), gdal.GA_Update)
    west, across, _, north, _, down = warped.GetGeoTransform()
    warped.SetGeoTransform((west, across * 1.0001, 0, north, 0, down * 1.0001))
    warped.SetMetadataItem("units", "US survey foot")
    del warped
    desktop.plugin.workbench.use_dem(desktop.add_raster(path, "Warped"))
    desktop.idle()
    assert question.isVisible()
    assert "Warped may be in metres or in US survey feet" in question.text.text()
    assert sections.page.final is None
    desktop.click(question.buttons["m"])
    assert (question.isVisible(), sections.fs) == (False, pytest.approx(fs, rel=2e-3))
    desktop.pick(desktop.dock.terrain.dem, sections.dem.name())
    assert (desktop.workspace.z_unit, desktop.dock.terrain.z_unit.currentText()) == (None, "Heights: auto")
