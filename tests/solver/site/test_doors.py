"""Boreholes and piezometers, from the model's file to the factor of safety, by the command line and by Processing."""

import json
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

SLOPE, WEIGHT, COHESION, FRICTION = 0.5, 19, 5, 30


def closed_form(depth, water_depth):
    """Heads take no phreatic correction."""
    cos2 = 1 / (1 + SLOPE**2)
    effective = WEIGHT * depth * cos2 - 9.81 * (depth - water_depth)
    return (COHESION + effective * np.tan(np.radians(FRICTION))) / (WEIGHT * depth * SLOPE * cos2)


@pytest.fixture
def files(site):
    """A plane whose soil thickens from 2 m at the hole A to 4 m at B, with water 1.5 m down."""
    site.make_dem(site.east, site.north, 200, lambda x, _: SLOPE * (x - site.east), cell=2.0)
    site.places("holes.csv", ",water depth", ("A", 21, 1.5), ("B", 61, 1.5))
    site.table("logs.csv", "hole,from,to,unit", "A,0,2,CL", "A,2,3,MST", "B,0,4,CL", "B,4,5,MST")
    model = {
        "format": "headscarp-ground",
        "version": 1,
        "materials": {
            "clay": {"unit_weight": WEIGHT, "cohesion": COHESION, "friction_angle": FRICTION},
            "rock": {"impenetrable": True},
        },
        "layers": [{"material": "clay"}, {"material": "rock", "top": {"boreholes": True}}],
        "boreholes": {"path": "holes.csv", "intervals": "logs.csv", "strata": {"CL": "clay", "MST": "rock"}},
        "water": {"piezometers": {"path": "holes.csv"}},
    }
    line = {"type": "LineString", "coordinates": np.transpose(site.along(65, 195)).tolist()}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    lines = {
        "type": "FeatureCollection",
        "crs": crs,
        "features": [{"type": "Feature", "properties": {}, "geometry": line}],
    }
    return (
        str(site.folder / "dem.tif"),
        site.table("model.json", json.dumps(model)),
        site.table("lines.geojson", json.dumps(lines)),
    )


def check_raster(site, path, said):
    with site.gis.open_raster(path) as raster:
        assert raster.read()[50, [10, 20, 30, 90]] == pytest.approx(closed_form(np.array([2, 3, 4, 4]), 1.5), rel=2e-3)
    assert "extrapolat" in said


def test_the_command_s_raster(site, files, command):
    outcome = command("infinite-slope", "--dem", files[0], "--model", files[1], "--out", site.folder / "fs.tif")
    check_raster(site, site.folder / "fs.tif", outcome.err + outcome.out)


def test_processing_s_raster(site, files, process):
    outputs = process("headscarp:infiniteslope", DEM=files[0], MODEL=files[1], OUTPUT=site.folder / "fs.tif")
    check_raster(site, outputs["OUTPUT"], " ".join(process.warnings))


def test_the_command_s_section_is_that_of_the_same_ground_in_numbers(site, files, command):
    def section(model):
        words = ("--dem", files[0], "--model", model, "--lines", files[2], "--out", site.folder / "out.gpkg", "--json")
        return command("sections", *words).json["sections"][0]

    plain = json.loads((site.folder / "model.json").read_text())
    del plain["boreholes"]
    plain["layers"][1]["top"], plain["water"] = {"depth": 4}, {"depth": 1.5, "phreatic_correction": False}
    logged = section(files[1])
    assert logged["fs"] == pytest.approx(section(site.table("plain.json", json.dumps(plain)))["fs"], rel=2e-3)
    assert any("extrapolation" in warning for warning in logged["warnings"])


def test_the_reports_sources_are_in_words_and_leave_out_an_unused_material(site, files, command):
    model = json.loads(Path(files[1]).read_text(encoding="utf-8-sig"))
    model["materials"]["peat"] = model["materials"]["clay"]
    site.table("model.json", json.dumps({**model, "assumed": ["materials.peat.cohesion", "materials.clay.cohesion"]}))
    inputs = ("--dem", files[0], "--model", files[1], "--lines", files[2], "--method", "bishop")
    command(
        "sections",
        *inputs,
        "--out",
        site.folder / "fs.gpkg",
        "--export",
        "pdf",
    )
    (report,) = site.folder.rglob("*.pdf")
    words = "".join("".join(page.extract_text() for page in PdfReader(report).pages).split())
    assert "strata(CLisclay,MSTisrock)" in words and "Assumedcohesionofclay" in words
    assert "peat" not in words and "{" not in words
