import json

import numpy as np
import pytest

from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.model.file import read_ground_model

core = pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")

SOIL = {"COHESION": 5, "FRICTION_ANGLE": 33, "UNIT_WEIGHT": 18, "SOIL_DEPTH": 1.5, "SATURATION": 0.5}


def read(path):
    with RasterioGis().open_raster(path) as raster:
        return raster.read()


@pytest.fixture
def run(process, example, tmp_path):
    """Run an algorithm on the example with one soil. Each of `outputs` is a GeoTIFF, whose cells come back."""

    def run(name, outputs=("OUTPUT",), **parameters):
        paths = {output: tmp_path / f"{name}_{output}.tif" for output in outputs}
        written = process(name, **{"DEM": example.dem, **SOIL, **paths, **parameters})
        assert all(path.with_suffix(".qml").is_file() for path in paths.values())
        return [read(written[output]) for output in outputs]

    return run


def test_roots_add_to_the_cohesion(run):
    np.testing.assert_allclose(run("infiniteslope", ROOT_COHESION=3), run("infiniteslope", COHESION=8), rtol=1e-6)


def test_an_extent_in_another_crs_crops_the_map(run, example, project):
    dem, degrees = core.QgsRasterLayer(str(example.dem)), core.QgsCoordinateReferenceSystem("EPSG:4326")
    box = core.QgsCoordinateTransform(dem.crs(), degrees, project).transformBoundingBox(dem.extent().scaled(0.5))
    (fs,) = run("infiniteslope", EXTENT=core.QgsReferencedRectangle(box, degrees))
    assert fs.shape == pytest.approx((dem.height() / 2, dem.width() / 2), rel=0.1)


def test_a_written_catchment_can_be_given_back(run, process, tmp_path):
    rain = {"RECHARGE": 40, "TRANSMISSIVITY": 30}
    routed, _ = run("steadyrain", ("OUTPUT", "CATCHMENT"), **rain)
    assert any("MB of memory" in line for line in process.log)
    (given,) = run("steadyrain", **rain, CATCHMENT_RASTER=tmp_path / "steadyrain_CATCHMENT.tif")
    np.testing.assert_array_equal(given, routed)
    assert not process.warnings


def test_a_typed_storm_and_its_table_agree(run, tmp_path):
    table = tmp_path / "rain.csv"
    table.write_text("duration (h);intensity (mm/h)\n2;3,6\n1;21,6\n")
    soil = {"CONDUCTIVITY": 1e-5, "DIFFUSIVITY": 2e-4}
    typed = run("storm", ("OUTPUT", "TIME"), RAIN=[2, 3.6, 1, 21.6], **soil)
    np.testing.assert_allclose(typed, run("storm", ("OUTPUT", "TIME"), RAIN_TABLE=table, **soil), rtol=1e-5)
    assert np.nanmean(typed[0]) < np.nanmean(run("infiniteslope"))


def test_a_rain_table_s_question_is_answered_and_its_account_is_logged(run, process, tmp_path):
    table = tmp_path / "rain.csv"
    table.write_text("time,Rain A,Rain B\n30,0,0.1\n60,1,0.5\n")
    soil = {"CONDUCTIVITY": 1e-5, "DIFFUSIVITY": 2e-4}
    answers = {"RAIN_COLUMN": "Rain B", "RAIN_UNIT": "in", "RAIN_ROLES": ["time", "", "min"]}
    (read,) = run("storm", RAIN_TABLE=table, **answers, **soil)
    assert any('15.2 mm in 1 h, at most 25.4 mm/h. Rain from "Rain B"' in line for line in process.log)
    np.testing.assert_allclose(read, run("storm", RAIN=[0.5, 5.08, 0.5, 25.4], **soil)[0], rtol=1e-5)


def test_cells_fail_where_the_shaking_passes_their_yield(run):
    fs, ky = run("earthquake", ("OUTPUT", "YIELD_ACCELERATION"), PGA=0.4, KH=0.15)
    clear = abs(ky - 0.15) > 1e-4
    assert 0 < np.mean(fs < 1) < 1
    np.testing.assert_array_equal((fs < 1)[clear], (ky < 0.15)[clear])


@pytest.mark.parametrize("spreads", [["cohesion", "", 0, 10, ""], "cohesion,,0,10,"])
def test_a_range_about_the_middle_fails_half_the_time_at_an_fs_of_one(run, spreads):
    (probability,), (fs,) = run("probability", SPREADS=spreads, DRAWS=100), run("infiniteslope")
    assert probability[abs(fs - 1) < 0.005] == pytest.approx(0.5, abs=0.03)


def test_sinmap_needs_no_ground_model(process, example, tmp_path):
    written = process("sinmap", DEM=example.dem, DRAWS=20, OUTPUT=tmp_path / "index.tif")
    assert np.nanmin(read(written["OUTPUT"])) < 1 < np.nanmedian(read(written["OUTPUT"]))


def test_zones_open_styled_with_their_table(run, process, tmp_path):
    run("infiniteslope")
    source, table = tmp_path / "infiniteslope_OUTPUT.tif", tmp_path / "areas.csv"
    written = process("zones", MAP=source, BREAKS="1, 1.5", OUTPUT="TEMPORARY_OUTPUT", TABLE=table)
    zones = core.QgsVectorLayer(written["OUTPUT"])
    assert [item.label() for item in zones.renderer().ranges()] == ["FS ≤ 1", "FS 1 – 1.5", "FS > 1.5"]
    assert min(zone.geometry().area() for zone in zones.getFeatures()) >= 1000
    assert len(table.read_text(encoding="utf-8").splitlines()) == 4


def test_lines_get_a_probability_and_a_ranking(process, example):
    spreads = ["friction_angle", 5, "", "", "", "unit_weight", 0.1, "", "", ""]
    outputs = {"OUTPUT": "memory:", "RANKING": "memory:"}
    options = {"SPREADS": spreads, "DRAWS": 8, "SEARCH": "circular"}
    written = process("sectionprobability", DEM=example.dem, LINES=example.lines, **SOIL, **options, **outputs)
    for line in process.layer(written["OUTPUT"]).getFeatures():
        assert (line["status"], line["draws"], line["main_input"]) == ("ok", 8, "friction angle of soil")
        assert (json.loads(line["settings"])["draws"], line["basis"]) == (8, "search limits: circles only")
    assert process.layer(written["RANKING"]).featureCount() == 2 * process.layer(written["OUTPUT"]).featureCount()


def test_a_calibrated_map_validates_without_a_model(process, shared, tmp_path):
    folder = shared / "data/inventory/scottsburg"
    site = {"DEM": folder / "dem.tif", "INVENTORY": folder / "landslides.gpkg"}
    outputs = {"OUTPUT": tmp_path / "fs.tif", "REPORT": tmp_path / "fit.html", "FITTED_MODEL": tmp_path / "fit.json"}
    rain = {"RECHARGE": 50, "TRANSMISSIVITY": 50, "RANGES": ["recharge", 1, 500], "TRIALS": 30}
    fitted = process("calibrate", **site, **SOIL, **rain, **outputs)
    assert fitted["ROC_AREA"] > fitted["SLOPE_ROC_AREA"] + 0.1
    assert 1 < read_ground_model(outputs["FITTED_MODEL"]).water.recharge < 500
    of_map = process("validate", **site, MAP=outputs["OUTPUT"], OUTPUT=tmp_path / "map.html")
    of_model = process("validate", **site, MODEL=outputs["FITTED_MODEL"], OUTPUT=tmp_path / "model.html")
    assert of_map["ROC_AREA"] == of_model["ROC_AREA"]
    assert of_map["SLOPE_ROC_AREA"] == pytest.approx(0.579, abs=0.005)


@pytest.mark.parametrize(
    ("name", "parameters", "words"),
    [
        ("infiniteslope", {"FRICTION_ANGLE": 95}, "degrees"),
        ("steadyrain", {"RECHARGE": 40}, "transmissivity"),
        ("storm", {"RAIN": [2, 3, 4]}, "2 entries"),
        ("storm", {"RAIN": [2, "heavy"]}, "heavy"),
        ("storm", {"RAIN": [2, 30]}, "conductivity"),
        ("earthquake", {}, "PGA"),
        ("probability", {"SPREADS": ["cohesion", -1, "", "", ""]}, "sd of 0 or more"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(run, tmp_path, name, parameters, words):
    with pytest.raises(core.QgsProcessingException, match=words):
        run(name, **parameters)
    assert not list(tmp_path.iterdir())
