import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import MultiPolygon, Point, Polygon, box

from headscarp.solver.gis.grid import Grid, Window
from headscarp.solver.gis.polygons import PolygonIndex


def star(random):
    angles, radii = np.sort(random.uniform(0, 2 * np.pi, 12)), random.uniform(2, 9, 12)
    centre = random.uniform(0, 20, 2)
    outline = Polygon(centre + np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])).buffer(0)
    return outline.difference(Point(centre).buffer(1, 2))


@given(st.integers(0, 10_000), st.floats(-0.6, 0.6))
def test_points_and_cells_agree_with_shapely(seed, turn):
    random = np.random.default_rng(seed)
    shapes = [star(random), None, star(random), MultiPolygon([box(0, 0, 3.1, 3.1), box(15.1, 15.1, 19.1, 19.1)])]
    grid, window = Grid(20, 20, (0.013, 1.1, turn, 20.017, turn, -0.9)), Window(3, 2, 12, 15)
    x, y = grid.centres(window)
    expected = [
        max((number for number, shape in enumerate(shapes) if shape and shape.contains(Point(point))), default=-1)
        for point in zip(x.ravel(), y.ravel())
    ]
    index = PolygonIndex(shapes)
    assert index.at(x, y).ravel().tolist() == index.on(grid, window).ravel().tolist() == expected


def test_a_point_on_a_shared_edge_lies_in_one_of_the_two():
    index = PolygonIndex([Polygon([(0, 0), (7, 3), (0, 3)]), Polygon([(0, 0), (7, 0), (7, 3)])])
    along = np.linspace(0.01, 0.99, 500)
    assert (index.at(7 * along, 3 * along) >= 0).all()


def test_the_crossings_of_a_segment():
    found = PolygonIndex([box(2, -1, 5, 1)]).crossings(np.array([0.0, 0.0]), np.array([10.0, 0.0]))
    np.testing.assert_allclose(np.sort(found), [0.2, 0.5])
