import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.gis.grid import Grid
from headscarp.solver.sweep import picking
from headscarp.solver.sweep.picking import fall_line, pick_lines
from headscarp.solver.sweep.swath import FallLine, swath
from headscarp.solver.terrain.dem import Dem
from headscarp.solver.terrain.trace import trace_line


def picked(dem, spacing):
    lines = []
    for new in pick_lines(dem, spacing, lambda box: lines):
        lines.extend(new)
    return lines


def distances(dem, lines, radius):
    nearest = np.full(dem.grid.shape, np.inf)
    for line in lines:
        near = swath(dem, line, radius, dem.grid, dem.grid.whole)
        nearest[near.index] = np.minimum(nearest[near.index], near.offset)
    return nearest


@pytest.mark.parametrize("bearing", [0, 27, 90, 225])
def test_lines_on_a_plane_fall_straight_and_evenly_across_tiles(land, monkeypatch, bearing):
    monkeypatch.setattr(picking, "TILE_SPACINGS", 8)
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    dem = land.dem(lambda x, y: -0.4 * (x * east + y * north), width=400, height=400)
    lines = picked(dem, 20)
    for line in lines:
        assert np.cos(np.radians(trace_line(dem, line.vertices).bearing(0.0) - bearing)) > 0.99999
    across = np.sort([(line.vertices[0] - land.place([200, 200])) @ (north, -east) for line in lines])
    gaps = np.diff(across[abs(across) < 200])
    assert 0.7 * 20 < gaps.min() <= gaps.max() < 1.6 * 20
    assert gaps.mean() == pytest.approx(20, rel=0.2)


@pytest.mark.parametrize("sense", [1, -1])
def test_lines_fan_over_a_hill_and_into_a_hollow_without_gaps(land, sense):
    dem = land.dem(lambda x, y: -sense * 0.5 * np.minimum(np.hypot(x - 200, y - 200), 150), width=400, height=400)
    lines = picked(dem, 20)
    for line in lines:
        (x0, y0), (x1, y1) = line.vertices[[0, -1]] - land.place([200, 200])
        assert abs(x0 * y1 - x1 * y0) / np.hypot(x1 - x0, y1 - y0) < 10
        assert sense * (np.hypot(x1, y1) - np.hypot(x0, y0)) > 0
    steep = dem.cells(dem.grid.whole).tan_slope > 0.2
    assert distances(dem, lines, 30)[steep].max() < 25
    assert len(lines) < 1.3 * 2 * np.pi * 150 / 20


def test_a_click_gives_a_line_past_the_crest_and_the_toe(land):
    dem = land.dem(lambda x, y: np.interp(x, [140, 160], [10, 0]), width=300)
    (x0, y0), (x1, y1) = fall_line(dem, *land.place([150, 31]), spacing=8)[[0, -1]] - land.place([0, 0])
    assert x0 < 140 - 25
    assert x1 > 160 + 25
    assert (y0, y1) == pytest.approx((31, 31))
    for point, words in (([20, 30], "level"), ([400, 30], "outside")):
        with pytest.raises(InputError, match=words):
            fall_line(dem, *land.place(point), spacing=8)


def test_a_fall_line_in_degrees_is_the_true_one(land):
    grid = Grid(200, 100, (10, 1e-4, 0, 60.01, 0, -1e-4), "EPSG:4326")
    east, north = Dem(land.gis, land.write(grid, 0.0)).to_metres(*grid.centres(grid.whole))
    dem = Dem(land.gis, land.write(grid, -0.3 * (east + north)))
    assert trace_line(dem, fall_line(dem, 10.01, 60.005)).bearing(0.0) == pytest.approx(45, abs=0.1)


def test_a_swath_measures_along_and_across_a_bent_line(land):
    from shapely.geometry import LineString, Point

    dem = land.dem()
    line = FallLine(land.place([(5, 10), (50, 30), (95, 35)]), 0, 90)
    near, shape = swath(dem, line, 8, dem.grid, dem.grid.whole), LineString(line.vertices)
    abreast = (near.station > 0) & (near.station < shape.length)
    points = [Point(point) for point in zip(*(part[near.index][abreast] for part in dem.grid.centres(dem.grid.whole)))]
    np.testing.assert_allclose(near.offset[abreast], [shape.distance(point) for point in points], atol=0.4)
    np.testing.assert_allclose(near.station[abreast], [shape.project(point) for point in points], atol=1.5)
    assert len(points) * 4 == pytest.approx(16 * shape.length, rel=0.05)
