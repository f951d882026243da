"""What every algorithm on a ground model shares, tried through `headscarp:sections`."""

import math

import pytest

from headscarp.solver.ground.model.file import read_ground_model

core = pytest.importorskip("qgis.core")
SOIL = {"COHESION": 0, "FRICTION_ANGLE": 30, "UNIT_WEIGHT": 19, "SOIL_DEPTH": 2, "SATURATION": 0}


@pytest.fixture
def solve(process, example):
    """The FS of the example's lines, or of LINES."""

    def solve(**parameters):
        defaults = {"DEM": example.dem, "LINES": example.lines, "METHOD": "janbu", "OUTPUT": "TEMPORARY_OUTPUT"}
        return list(process.layer(process("headscarp:sections", **{**defaults, **parameters})["OUTPUT"]).getFeatures())

    return solve


@pytest.fixture
def lines(qgis_app):
    """A layer in memory, with a line on the road cut and a line of no length."""
    from qgis.PyQt.QtCore import QDate

    layer = core.QgsVectorLayer("LineString?crs=EPSG:32626&field=seen:date&field=wet:bool", "drawn", "memory")
    for text in ("500500 5000100, 500500 5000160", "500500 5000100, 500500 5000100"):
        feature = core.QgsFeature(layer.fields())
        feature.setGeometry(core.QgsGeometry.fromWkt(f"LineString({text})"))
        feature.setAttributes([QDate(2024, 5, 6), True])
        layer.dataProvider().addFeature(feature)
    return layer


def test_the_log_states_the_model_and_the_unit(solve, process, example, lines):
    solve(MODEL=example.model, LINES=lines, Z_UNIT="ft", COHESION=0)
    assert any(example.model.name in line for line in process.log)
    assert any("feet" in line for line in process.log)
    assert any("ignored" in line for line in process.warnings)


def test_first_look_values_are_used_also_where_they_are_zero(solve, process, lines):
    weak, strong = (solve(LINES=lines, **{**SOIL, "FRICTION_ANGLE": angle})[0]["fs"] for angle in (30, 45))
    assert weak / strong == pytest.approx(math.tan(math.radians(30)), rel=0.01)
    assert any("first look (cohesion 0," in line for line in process.log)


def test_with_neither_the_projects_own_model_is_used(solve, process, project, example, lines):
    from headscarp.plugin.ground.storage import store_model

    with pytest.raises(core.QgsProcessingException, match="no ground model"):
        solve(LINES=lines)
    from_file = solve(LINES=lines, MODEL=example.model)[0]["fs"]
    store_model(project, read_ground_model(example.model))
    assert solve(LINES=lines)[0]["fs"] == from_file
    assert any("the project's own" in line for line in process.log)


def test_an_invalid_line_gets_a_status_and_own_fields_keep_their_types(solve, lines):
    good, bad = solve(LINES=lines, **SOIL)
    assert (good["status"], bad["status"]) == ("ok", "empty line")
    assert (good["seen"].toPyDate().isoformat(), good["wet"]) == ("2024-05-06", True)
    assert good.fields().field("wet").type() == lines.fields().field("wet").type()


def test_only_the_selected_lines_run(solve, project, lines):
    project.addMapLayer(lines)
    lines.selectByIds([1])
    assert len(solve(LINES=core.QgsProcessingFeatureSourceDefinition(lines.id(), True), **SOIL)) == 1


def test_a_cancelled_run_leaves_the_last_output(solve, process, tmp_path):
    (tmp_path / "out.gpkg").write_text("the last run")
    process.progressChanged.connect(process.cancel)
    with pytest.raises(core.QgsProcessingException, match="cancelled"):
        solve(OUTPUT=tmp_path / "out.gpkg", **SOIL)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the last run"]


def test_files_for_each_line_go_in_the_folder(solve, lines, tmp_path):
    solve(LINES=lines, FOLDER=tmp_path / "files", EXPORT=["pdf", "dxf"], **SOIL)
    assert sorted(path.name for path in (tmp_path / "files").iterdir()) == ["1.dxf", "1.pdf"]


def test_every_algorithm_has_help_and_describes_its_parameters(provider):
    assert {"headscarp:sections", "headscarp:infiniteslope"} <= {algorithm.id() for algorithm in provider.algorithms()}
    for algorithm in provider.algorithms():
        assert len(algorithm.shortHelpString()) > 100
        assert all(parameter.description() for parameter in algorithm.parameterDefinitions())


def test_only_geotiff_is_offered_for_a_raster(provider):
    assert provider.supportedOutputRasterLayerFormatAndExtensions() == [("GTiff", "tif"), ("GTiff", "tiff")]
    outputs = [output for algorithm in provider.algorithms() for output in algorithm.destinationParameterDefinitions()]
    offered = {
        extension
        for output in outputs
        if output.type() == "rasterDestination"
        for extension in output.supportedOutputRasterLayerExtensions()
    }
    assert offered == {"tif", "tiff"}
