import numpy as np
import pytest

from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.model.file import write_ground_model
from headscarp.solver.ground.model.first_look import first_look


def read(path):
    with RasterioGis().open_raster(path) as raster:
        return raster.grid, raster.read()


@pytest.fixture
def run(command, example, tmp_path):
    def run(*words, dem=example.dem, model=example.model, out=tmp_path / "fs.tif"):
        return command("infinite-slope", "--dem", dem, "--model", model, "--out", out, *words)

    return run


def test_the_map_lies_on_the_dems_grid_and_the_unit_is_stated(run, example, tmp_path):
    outcome = run("--depth", tmp_path / "depth.tif")
    assert (outcome.status, "metres" in outcome.err) == (0, True)
    grid, fs = read(tmp_path / "fs.tif")
    assert grid == read(example.dem)[0]
    assert 0 <= np.nanmin(fs) < np.nanmax(fs) == 10
    assert np.nanmin(read(tmp_path / "depth.tif")[1]) > 0


def test_every_form_of_the_oso_dem_gives_the_same_median(run, shared, tmp_path):
    medians, model = [], tmp_path / "soil.json"
    write_ground_model(model, first_look())
    for dem in sorted((shared / "data/dems/derived").glob("oso_crop_*.tif")):
        unit = ("--z-unit", "ftUS") if "z_ftUS" in dem.name else ()
        assert run(*unit, dem=dem, model=model).status == 0
        medians.append(np.nanmedian(read(tmp_path / "fs.tif")[1]))
    assert medians == pytest.approx([medians[0]] * 8, rel=0.05)


def test_bad_input_gets_one_line_and_no_output(run, tmp_path):
    run(dem=tmp_path / "absent.tif").refused("absent.tif", "does not exist")
    run(out=tmp_path / "fs.png").refused(".tif")
    run("--depth", tmp_path / "fs.tif").refused("both named")
    run("--extent", 0, 0, 1, 1).refused("outside")
    assert not list(tmp_path.iterdir())
