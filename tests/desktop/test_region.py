from dataclasses import replace

import numpy as np
import pytest
from qgis.core import QgsVectorLayer
from region_page import Region, legend, values

from headscarp.api import with_recharge
from headscarp.solver.ground.model.file import read_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.region.hazards.storm import with_storm
from headscarp.solver.uncertainty.spreads import with_spread


@pytest.fixture
def region(desktop, example):
    desktop.add_raster(example.dem)
    return Region(desktop)


def test_one_button_gives_a_styled_map_and_another_its_zones(region):
    fs = region.run()["Factor of safety"]
    assert "FS 1 – 1.25" in legend(fs)
    assert f"{np.isfinite(values(fs)).sum():,} cells" in region.page.outcome.text()
    region.desktop.type(region.choose("zones")["breaks"], "1.2 2")
    (zones,) = region.run().values()
    assert [item.label() for item in zones.renderer().ranges()] == ["FS ≤ 1.2", "FS 1.2 – 2", "FS > 2"]
    assert sum(zone.geometry().area() for zone in zones.getFeatures()) == pytest.approx(
        np.isfinite(values(fs)).sum() * fs.rasterUnitsPerPixelX() ** 2
    )
    assert "Storm: none." in region.said()


@pytest.mark.filterwarnings("error::DeprecationWarning:headscarp")
def test_landslides_may_be_anything_but_lines_and_qgis_gives_no_warning(region):
    kinds = ("Point", "LineString", "Polygon", "None")
    region.desktop.project.addMapLayers([QgsVectorLayer(f"{kind}?crs=EPSG:32626", kind, "memory") for kind in kinds])
    box = region.choose("validate")["inventory"]
    assert {box.layer(row).name() for row in range(1, box.count())} == {"Point", "Polygon", "None", "DEM"}


def test_rain_earthquake_and_probability(region):
    region.use(with_spread(with_storm(first_look(), [(6, 20)], 1e-5, 2e-4), "cohesion", low=0, high=8))
    boxes = region.choose("steady_rain")
    region.desktop.type(boxes["recharge"], "40")
    region.desktop.type(boxes["transmissivity"], "30")
    assert "Stands saturated" in legend(region.run()["Class of critical recharge"])
    region.choose("storm")
    assert np.nanmax(values(region.run()["Time to failure (h)"])) > 0
    assert "Storm: 120 mm" in region.said()
    region.desktop.type(region.choose("earthquake")["pga"], "0.3")
    assert np.nanmax(values(region.run()["Newmark displacement (cm)"])) > 1
    region.desktop.type(region.choose("probability")["draws"], "20")
    assert set(region.run()) == {"Probability of failure", "Mean FS", "Stability index"}


def test_what_is_missing_is_named(region):
    for task, words in (
        ("storm", "no storm"),
        ("earthquake", "PGA"),
        ("zones", "Choose"),
        ("probability", "uncertain"),
    ):
        region.choose(task)
        assert not region.run()
        assert any(words in message for message in region.desktop.messages())


def test_only_what_the_map_shows(region):
    region.desktop.canvas.zoomByFactor(0.2)
    region.choose("infinite_slope")["visible"].setCurrentIndex(1)
    assert region.run()["Factor of safety"].height() < region.desktop.workspace.dem_layer.height() / 4


def test_validation_and_calibration(region):
    region.use(replace(first_look(), assumed=()))
    slides = region.add_slides(region.run()["Factor of safety"])
    region.choose("validate")["inventory"].setLayer(slides)
    region.run()
    assert "ROC area of 0.9" in region.page.outcome.text()
    assert region.page.open_report.isVisible() and "Storm: none." in region.said()
    boxes = region.choose("calibrate")
    boxes["inventory"].setLayer(slides)
    for column, text in ((1, "2"), (2, "4")):
        boxes["ranges"].item(1, column).setText(text)
    assert "Calibrated FS" in region.run() and "Storm: none." in region.said()
    fitted = read_ground_model(region.controller.reports["calibrate"].with_name("calibrated.json"))
    assert 2 <= fitted.materials["soil"].cohesion <= 4


def test_a_sweep_puts_its_maps_and_slides_in_the_project(region):
    region.use(replace(first_look(), kh=0.15))
    region.desktop.type(region.choose("sweep")["spacing"], "200")
    layers = region.run()
    assert layers["Sweep: critical slides"].featureCount()
    assert np.nanmin(values(layers["Sweep: least FS"])) < 3
    assert "; earthquake kh 0.15." in region.said() and "Storm: none." in region.said()


def test_a_task_states_its_memory_and_once_cancelled_adds_nothing_and_can_run_again(region):
    region.use(with_spread(with_recharge(first_look(), 40, 30), "cohesion", sd=2))
    region.desktop.type(region.choose("probability")["draws"], "5000")
    layers = len(region.desktop.project.mapLayers())
    region.desktop.click(region.page.run)
    assert not region.page.run.isEnabled()
    region.desktop.wait(lambda: "MB of memory" in region.page.outcome.text())
    region.desktop.workspace.cancel_jobs()
    region.desktop.idle()
    assert region.page.run.isEnabled()
    assert len(region.desktop.project.mapLayers()) == layers
