"""Every algorithm states the water and the loads that it used, in its log and in its output."""

import csv
from dataclasses import replace
from html import unescape
from pathlib import Path

import pytest

from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.model.file import write_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.region.hazards.storm import with_storm

pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")

STORM = "Storm: 60 mm in 6 h, at its worst moment."
SPREADS = {"SPREADS": ["saturation", "", 0.2, 0.8, ""], "DRAWS": 4}
CASES = {
    "infiniteslope": (".tif", {"SURCHARGE": 12}, f"{STORM} Drawdown: none. Earthquake: kh 0.05. Surcharge: 12 kPa."),
    "steadyrain": (".tif", {"RECHARGE": 40, "TRANSMISSIVITY": 30}, "transmissivity 30 m²/day. Storm: none."),
    "storm": (".tif", {"RAIN": [2, 15], "HOUR": 1}, "Storm: 30 mm in 2 h, at hour 1."),
    "earthquake": (
        ".tif",
        {"PGA": 0.3, "KH": 0, "REGRESSION": "jibson_magnitude", "MAGNITUDE": 7},
        f"{STORM} Drawdown: none. Earthquake: kh half the PGA, PGA 0.3 g, magnitude 7.",
    ),
    "probability": (".tif", SPREADS, f"soil 0.2 to 0.8. {STORM}"),
    "sinmap": (".tif", {"DRAWS": 4}, "Water: steady rain, T/q 2000 to 3000 m. Storm: none."),
    "sweep": (".tif", {"SPACING": 300}, STORM),
    "sections": (".gpkg", {"METHOD": "bishop", "KH": 0.2}, f"{STORM} Drawdown: none. Earthquake: kh 0.2."),
    "sectionprobability": (".gpkg", {**SPREADS, "SEARCH": "circular"}, f"soil 0.2 to 0.8. {STORM}"),
    "zones": (".gpkg", {}, STORM),
    "validate": (".html", {}, STORM),
    "calibrate": (".tif", {"RANGES": ["saturation", 0.299999, 0.3000001], "TRIALS": 3}, STORM),
}


def test_no_algorithm_is_left_out(provider):
    assert {algorithm.name() for algorithm in provider.algorithms()} == set(CASES)


@pytest.fixture
def inputs(example, tmp_path):
    from shapely.geometry import Point

    from headscarp.solver.gis.vectors import Feature, VectorLayer

    model = with_storm(first_look(5, 33, 18, 3, 0.5), [(6, 10)], 1e-5, 1e-4)
    write_ground_model(tmp_path / "stormy.json", replace(model, kh=0.05))
    points = [Feature(Point(500_050 + 20 * step, 5_000_050 + 53 * step % 500), {}) for step in range(40)]
    RasterioGis().write_layers(tmp_path / "slides.gpkg", [VectorLayer("slides", "EPSG:32626", "Point", {}, points)])
    files = {"MODEL": tmp_path / "stormy.json", "INVENTORY": tmp_path / "slides.gpkg", "REPORT": tmp_path / "fit.html"}
    return {"DEM": example.dem, "LINES": example.lines, **files}


def recorded(path):
    """All that an output says of how it was made."""
    if path.suffix == ".html":
        return unescape(path.read_text(encoding="utf-8"))
    if path.suffix == ".tif":
        with RasterioGis().open_raster(path) as raster:
            return raster.metadata["HEADSCARP_LOADING"]
    layer = RasterioGis().read_layer(f"{path}|layername=inputs" if path.stem == "zones" else str(path))
    return " ".join(str(value) for feature in layer.features for value in feature.attributes.values())


@pytest.mark.parametrize("name", CASES)
def test_the_log_and_the_output_state_what_counted(process, inputs, tmp_path, name):
    suffix, parameters, words = CASES[name]
    if name in ("zones", "validate"):
        inputs["MAP"] = process("infiniteslope", **inputs, OUTPUT=tmp_path / "fs.tif")["OUTPUT"]
    if name == "sweep":
        del inputs["LINES"]  # There it is an output, and would replace the example's.
    written = process(name, **inputs, **parameters, OUTPUT=tmp_path / f"{name}{suffix}")
    (statement,) = (line for line in process.log if line.startswith("Water: "))
    assert words in statement
    if name != "sections":
        assert statement in recorded(Path(written["OUTPUT"]))


def test_the_table_of_zones_states_it_too(process, inputs, tmp_path):
    fs = process("infiniteslope", **inputs, OUTPUT=tmp_path / "fs.tif")["OUTPUT"]
    process("zones", MAP=fs, OUTPUT=tmp_path / "zones.gpkg", TABLE=tmp_path / "areas.csv")
    with open(tmp_path / "areas.csv", encoding="utf-8-sig") as file:
        (statement,) = {row["loading"] for row in csv.DictReader(file)}
    assert f"{STORM} Drawdown: none. Earthquake: kh 0.05." in statement


def test_a_map_from_elsewhere_is_said_to_state_none(process, example, tmp_path):
    process("zones", MAP=example.soil_depth, KIND="fs", OUTPUT=tmp_path / "zones.gpkg")
    assert "synthetic_soil_depth does not state the water and loads that it was made with." in process.log
