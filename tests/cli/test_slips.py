"""Slips in typing a command that would give a wrong number, or lose a file."""

import json

import numpy as np
import pytest

SOIL = ("--cohesion", "5", "--friction-angle", "32", "--unit-weight", "19", "--soil-depth", "2", "--saturation", "1")
VRT = """<VRTDataset rasterXSize="8" rasterYSize="8"><GeoTransform>500000, 10, 0, 5000080, 0, -10</GeoTransform>
<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename relativeToVRT="1">{}</SourceFilename>
<SourceBand>1</SourceBand></SimpleSource></VRTRasterBand></VRTDataset>"""


@pytest.fixture
def run(command, band, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    band("dem.tif", 100 + 5.0 * np.indices((8, 8))[0])
    return lambda name, *words, dem="dem.tif", out="out.tif": command(name, "--dem", dem, "--out", out, *words)


@pytest.mark.parametrize(
    ("name", "words", "said"),
    [
        ("storm", "--rain 12 0.8 --rain-unit in/h", "--rain-unit is the unit of --rain-table"),
        ("probability", "--spreads cohesion 0 4", "standard deviation of 0, with a least value of 4"),
        ("probability", "--spreads cohesion 2 8", "For a range"),
        ("probability", "--spreads cohesion,,0,10 --spreads soil.cohesion,0.5", "two rows for"),
        ("probability", "--spreads cohesion 2,5", "decimal point"),
        ("calibrate", "--inventory dem.tif --ranges cohesion 0 5 --ranges cohesion 2 9", "two rows for"),
        ("sinmap", "--c-range 5 10", "looks like kPa"),
    ],
)
def test_an_option_that_would_be_misread_is_refused(run, name, words, said):
    done = run(name, *words.split(), *(() if name == "sinmap" else SOIL))
    assert done.status == 2 and said in done.err


def test_a_probability_says_what_it_drew(run):
    done = run("probability", *SOIL, "--spreads", "cohesion", "2", "0", "--spreads", "friction_angle,,28,36", "--json")
    assert json.loads(done.out)["probability"]["drawn"] == {
        "materials.soil.cohesion": "5 with an sd of 2, at least 0",
        "materials.soil.friction_angle": "28 to 36",
    }
    assert "friction_angle 28 to 36" in done.err


def test_a_result_is_refused_as_the_dem(run):
    assert run("infinite-slope", *SOIL).status == 0
    done = run("infinite-slope", *SOIL, dem="out.tif", out="again.tif")
    assert done.status == 2 and "not a DEM" in done.err


def test_a_tile_behind_a_vrt_is_not_replaced(run, tmp_path):
    (tmp_path / "inner.vrt").write_text(VRT.format("dem.tif"))
    (tmp_path / "outer.vrt").write_text(VRT.format("inner.vrt"))
    tile = (tmp_path / "dem.tif").read_bytes()
    done = run("infinite-slope", *SOIL, dem="outer.vrt", out="dem.tif")
    assert "is an input of this run" in done.err and (tmp_path / "dem.tif").read_bytes() == tile
