"""The statement of water and loads: its words, and that every command's log, JSON and outputs carry it."""

import json
from dataclasses import replace
from types import SimpleNamespace

import pytest

from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.model.file import model_from_json, read_ground_model, write_ground_model
from headscarp.solver.options import SectionOptions
from headscarp.solver.output.loading import model_loading
from headscarp.solver.region.hazards.storm import with_storm
from headscarp.solver.section.model.description import TensionCrack

SAND = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32}
CLAY = {"unit_weight": 18, "undrained_strength": 40}


def stated(options=None, drawn=False, **parts):
    data = {"materials": {"sand": SAND}, "layers": [{"material": "sand"}], "max_depth": 3, **parts}
    model = model_from_json({"format": "headscarp-ground", "version": 1, **data})
    return model_loading(SimpleNamespace(model=model, dem=SimpleNamespace(gis=RasterioGis())), options, drawn=drawn)


def test_what_is_absent_is_said_to_be():
    assert (
        stated(seismic={"kh": 0})
        == "Water: none. Storm: none. Drawdown: none. Earthquake: none. Surcharge: none. Condition: drained."
    )


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"water": {"depth": 0}}, "Water: table at depth 0 m."),
        ({"water": {"elevation": {"raster": "/data/heads.tif"}}}, "Water: table at elevation as in heads.tif."),
        ({"water": {"saturation": {"mean": 0.5, "sd": 0.1}}}, "Water: saturated fraction of the soil 0.5."),
        ({"water": {"depth": {"min": 1, "max": 3}}}, "depth midway from 1 m to 3 m."),
        ({"water": {"depth": {"min": 1, "max": 3}}, "drawn": True}, "depth 1 m to 3 m."),
        ({"water": {"depth": {"mean": 2, "sd": 0.5}}, "drawn": True}, "depth 2 m with an sd of 0.5 m."),
        ({"water": {"recharge": 40, "transmissivity": 30}}, "recharge 40 mm/day, transmissivity 30 m²/day."),
        ({"water": {"piezometers": {"path": "/data/wells.csv"}}}, "highest readings of the piezometers in wells.csv."),
        ({"materials": {"sand": {**SAND, "ru": 0.3}}}, "Water: ru of sand 0.3."),
        ({"lake": 0, "drawdown": -2}, "elevation 0 m. Storm: none. Drawdown: rapid, to elevation -2 m."),
        ({"seismic": {"kh": 0.15}, "surcharge": 20}, "Earthquake: kh 0.15. Surcharge: 20 kPa."),
        ({"root_cohesion": 4, "root_depth": 1}, "Roots: cohesion 4 kPa, to a depth of 1 m."),
        ({"condition": "undrained"}, "Condition: drained."),
        ({"materials": {"sand": SAND, "unused": CLAY}}, "Condition: drained."),
        (
            {
                "materials": {"sand": SAND, "clay": CLAY},
                "layers": [{"material": "sand"}, {"material": "clay", "top": {"depth": 1}}],
            },
            "Condition: drained, but undrained in clay.",
        ),
        ({"seismic": {"kh": 0.15}, "options": SectionOptions(kh=0.0)}, "Earthquake: none."),
        ({"options": SectionOptions(tension_crack=TensionCrack(2.0, 0.5))}, "crack: 2 m deep, 50% full of water."),
    ],
)
def test_each_form_is_stated_as_it_counts(parts, words):
    assert words in stated(**parts)


def test_cells_have_no_tension_crack():
    assert "crack" not in stated(tension_crack={"depth": 2})


STORMY = (
    "Water: table at depth as in synthetic_water_depth.tif. Storm: 70 mm in 6 h, up to 20 mm/h, at its worst moment. "
    "Drawdown: none. Earthquake: kh 0.1. Surcharge: 5 kPa. Condition: drained."
)


@pytest.fixture
def inputs(example, tmp_path):
    model = with_storm(read_ground_model(example.model), [(5, 10), (1, 20)], 1e-5, 1e-4)
    write_ground_model(tmp_path / "stormy.json", replace(model, kh=0.1, surcharge=5.0))
    return "--dem", example.dem, "--model", tmp_path / "stormy.json", "--json"


def in_raster(path):
    with RasterioGis().open_raster(path) as raster:
        return raster.metadata["HEADSCARP_LOADING"]


def in_field(source, field):
    return {feature.attributes[field] for feature in RasterioGis().read_layer(str(source)).features}


def test_the_map_states_it(command, inputs, tmp_path):
    run = command("infinite-slope", *inputs, "--out", tmp_path / "fs.tif", "--depth", tmp_path / "depth.tif")
    assert STORMY in run.err.splitlines()
    assert run.json["infinite_slope"]["loading"] == STORMY
    assert in_raster(tmp_path / "fs.tif") == in_raster(tmp_path / "depth.tif") == STORMY


def test_the_sweep_states_it(command, inputs, tmp_path):
    run = command("sweep", *inputs, "--out", tmp_path / "fs.tif", "--spacing", 300, "--method", "bishop")
    assert STORMY in run.err.splitlines()
    assert run.json["sweep"]["loading"] == in_raster(tmp_path / "fs.tif") == STORMY
    assert in_field(tmp_path / "fs_slides.gpkg", "loading") == {STORMY}
    assert in_field(tmp_path / "fs_lines.gpkg", "sweep_loading") == {STORMY}


def test_sections_state_it_with_their_options(command, inputs, example, tmp_path):
    line, options = f"{example.lines}|subset=name = 'C road cut'", ("--method", "bishop", "--kh", 0.2)
    run = command("sections", *inputs, "--lines", line, "--out", tmp_path / "out.gpkg", *options)
    assert run.json["loading"] == STORMY.replace("kh 0.1", "kh 0.2")
    assert run.json["loading"] in run.err.splitlines()


def test_a_section_file_states_it_in_its_own_units(command, tmp_path):
    section = {
        "format": "headscarp-section",
        "version": 1,
        "units": "US",
        "ground": [[0, 30], [30, 30], [90, 0], [150, 0]],
        "materials": {"clay": {"unit_weight": 120, "undrained_strength": 900}},
        "layers": [{"material": "clay"}],
        "piezometric_line": [[0, 20], [150, 20]],
        "loads": [{"from": 0, "to": 20, "pressure": 250}],
    }
    (tmp_path / "cut.json").write_text(json.dumps(section))
    run = command("section", tmp_path / "cut.json", "--method", "bishop", "--kh", 0.1, "--drawdown", 5, "--json")
    assert run.json["loading"] in run.err.splitlines()
    assert run.json["loading"].startswith("Water: piezometric line")
    assert run.json["loading"].endswith(
        "Storm: none. Drawdown: rapid, to elevation 5 ft. Earthquake: kh 0.1. "
        "Surcharge: 250 psf from 0.0 to 20.0 ft. Condition: undrained."
    )
