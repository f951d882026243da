"""Each command run again onto its own outputs, as on Windows."""

import json

import numpy as np
import pytest

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.model.file import write_ground_model
from headscarp.solver.ground.model.first_look import first_look

CASES = {
    "infinite-slope": (("--out", "fs.tif", "--depth", "depth.tif"), ("fs.tif", "depth.tif", "depth.qml")),
    "sweep": (("--out", "fs.tif"), ("fs_depth.tif", "fs_slides.gpkg", "fs_lines.qml")),
    "sections": (
        ("--out", "out.gpkg", "--lines", "lines.geojson", "--method", "bishop", "--export", "csv", "--export", "json"),
        ("out.gpkg", "out.qml", "out_files/a.json"),
    ),
}


def write_line(path, north, south):
    line = {"type": "LineString", "coordinates": [[500_040, north], [500_040, south]]}
    features = [{"type": "Feature", "properties": {"name": "a"}, "geometry": line}]
    crs = {"type": "name", "properties": {"name": "EPSG:32610"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    """Run a command on a small bank. The soil is weaker after the first run."""
    monkeypatch.chdir(tmp_path)
    grid = Grid(20, 30, (500_000.0, 4.0, 0.0, 5_000_120.0, 0.0, -4.0), "EPSG:32610")
    with RasterioGis().create_raster("dem.tif", grid) as raster:
        raster.write(grid.whole, np.clip(2.0 * (20 - np.indices(grid.shape)[0]), 0, 20))
    write_line(tmp_path / "lines.geojson", 5_000_110, 5_000_010)
    write_ground_model("strong.json", first_look(10, 32, 19, 6, 0.5))
    write_ground_model("weak.json", first_look(2, 32, 19, 5, 0.5))
    return lambda name, model: command(name, "--dem", "dem.tif", "--model", model, *CASES[name][0])


@pytest.mark.parametrize("name", CASES)
def test_a_lock_is_known_before_the_work(run, windows, contents, monkeypatch, name):
    assert run(name, "strong.json").status == 0
    before = contents()
    with monkeypatch.context() as patch:
        patch.setattr(
            "headscarp.solver.ground.columns.sampling.Ground.columns", lambda *_: pytest.fail("the work began")
        )
        for locked in CASES[name][1]:
            with windows(locked):
                run(name, "weak.json").refused(locked, "open in a program")
            assert contents() == before
    assert run(name, "weak.json").status == 0
    assert contents().keys() == before.keys()
    assert contents()[CASES[name][1][0]] != before[CASES[name][1][0]]


@pytest.mark.parametrize("name", CASES)
def test_a_lock_that_comes_during_the_work_changes_no_output(run, windows, contents, monkeypatch, name):
    from headscarp.solver.ground.columns.sampling import Ground

    assert run(name, "strong.json").status == 0
    before, columns, locked, held = contents(), Ground.columns, CASES[name][1][1], []

    def locking(*arguments):
        held.append(windows(locked))
        return columns(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Ground, "columns", locking)
        run(name, "weak.json").refused(locked, "open in a program")
    assert {name: data for name, data in contents().items() if name != "fs.tif.resume"} == before
    for file in held:
        file.close()
    again = run(name, "weak.json")
    assert (again.status, "resumed" in again.err) == (0, name == "sweep")
    assert contents().keys() == before.keys()


def test_a_line_that_has_lost_its_answer_loses_its_old_files(run, tmp_path):
    run("sections", "strong.json")
    assert (tmp_path / "out_files" / "a.csv").exists()
    write_line(tmp_path / "lines.geojson", 5_000_110, 5_000_109)
    assert "too short" in run("sections", "strong.json").out
    assert not list((tmp_path / "out_files").iterdir())


def test_the_files_of_one_section_change_together(run, command, windows, contents):
    run("sections", "strong.json")
    words = ("section", "out_files/a.json", "--method", "bishop", "--dxf", "a.dxf", "--csv", "a.csv")
    assert command(*words).status == 0
    before = contents()
    windows("a.csv")
    command(*words, "--kh", 0.2).refused("a.csv", "open in a program")
    assert contents() == before
