import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from headscarp.solver.terrain.depressions import fill, neighbour, rimmed
from headscarp.solver.terrain.flow import drain


@st.composite
def rough_ground(draw):
    """Whole-number heights, so that pits and flats abound."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(1, 25)), draw(st.integers(1, 25))
    heights = random.integers(-2, draw(st.integers(-1, 30)), shape).astype(np.float32)
    heights[random.random(shape) < draw(st.sampled_from([0, 0.05, 0.4]))] = np.nan
    return heights


def flooded_then_drained(grid):
    ground = np.nan_to_num(grid, nan=-np.inf)
    water = np.where(np.isnan(grid), -np.inf, np.inf)
    while not np.array_equal(lower := np.maximum(ground, ndimage.minimum_filter(water, 3)), water):
        water = lower
    return np.where(np.isnan(grid), np.nan, water)


@given(rough_ground())
def test_filling_equals_draining_a_flood(heights):
    grid = rimmed(heights)
    np.testing.assert_array_equal(fill(grid), flooded_then_drained(grid))


@given(rough_ground())
def test_all_the_area_leaves_at_the_edge(heights):
    drainage = drain(heights, 2.0, 3.0)
    outside = np.isnan(rimmed(heights))
    assert drainage.area[drainage.outlets].sum() == pytest.approx(6 * (~outside).sum())
    assert neighbour(ndimage.maximum_filter(outside, 3))[drainage.outlets].all()


def test_a_plane_gathers_the_length_of_slope_above():
    heights = np.tile(np.arange(20.0, 0, -1)[:, None], (1, 81))
    np.testing.assert_allclose(drain(heights, 5.0, 5.0).area[:19, 40], 25 * np.arange(1, 20), rtol=1e-5)


def test_a_stream_crosses_a_void():
    row, column = np.mgrid[:30, :21]
    valley = 100.0 - row + 3 * abs(column - 10)
    holed = np.where((abs(row - 15) < 3) & (abs(column - 10) < 3), np.nan, valley)
    assert drain(holed, 1.0, 1.0).area[-1, 10] == pytest.approx(30 * 21)


@pytest.mark.skipif(not shutil.which("saga_cmd"), reason="SAGA is not installed")
def test_catchment_area_agrees_with_saga_in_ecuador(shared, tmp_path):
    rasterio = pytest.importorskip("rasterio")
    dem, filled, area = shared / "data/inventory/ecuador/dem.tif", tmp_path / "filled.sdat", tmp_path / "area.sdat"
    for tool in (
        ["ta_preprocessor", "5", "-ELEV", dem, "-FILLED", filled, "-MINSLOPE", "0.01"],
        ["ta_hydrology", "0", "-ELEVATION", filled, "-FLOW", area, "-METHOD", "4"],
    ):
        subprocess.run(["saga_cmd", *tool], check=True, capture_output=True)
    with rasterio.open(dem) as heights, rasterio.open(area) as theirs:
        ratio = drain(heights.read(1), 10.0, 10.0).area / theirs.read(1, masked=True).filled(np.nan)
    # The two differ only in how water crosses a filled depression, and downstream of it.
    assert np.mean(abs(ratio[np.isfinite(ratio)] - 1) < 0.01) > 0.95
