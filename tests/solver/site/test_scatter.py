import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.site.surfaces.scatter import KRIGED_POINTS, Scatter


@given(
    count=st.sampled_from([1, 2, 3, 7, 60, KRIGED_POINTS + 50]),
    breadth=st.sampled_from([0, 1e-7, 0.01, 1]),
    seed=st.integers(0, 99),
)
def test_it_passes_through_its_values_and_stays_in_their_range(count, breadth, seed):
    random = np.random.default_rng(seed)
    stations = 2.0 * random.permutation(1000)[:count]
    places = np.column_stack((stations, breadth * random.uniform(0, 2000, count))) @ [[0.6, 0.8], [-0.8, 0.6]] + 5e6
    values = random.uniform(0, 10, count)
    scatter = Scatter(places, values)
    assert scatter.at(places) == pytest.approx(values, abs=1e-3)
    anywhere = scatter.at(random.uniform(-1e4, 1e4, (20, 10, 2)) + 5e6)
    assert anywhere.shape == (20, 10)
    assert values.min() <= anywhere.min() <= anywhere.max() <= values.max()


@pytest.mark.parametrize("count", [0, 20, KRIGED_POINTS + 50])
def test_a_plane_is_reproduced_inside_and_held_outside(count):
    random = np.random.default_rng(1)
    places = np.vstack(([[0, 0], [100, 0], [0, 100], [100, 100]], random.uniform(0, 100, (count, 2))))
    scatter, inside = Scatter(places, places @ [0.1, -0.2]), random.uniform(0, 100, (50, 2))
    assert scatter.at(inside) == pytest.approx(inside @ [0.1, -0.2], abs=1e-6)
    assert scatter.at(np.array([500.0, 40.0])) == pytest.approx(10 - 8, abs=1e-6)


def test_a_point_just_off_the_row_still_counts_on_it():
    scatter = Scatter(np.array([[0, 0], [50, 0.5], [100, 0.0]]), np.array([1.0, 9.0, 1.0]))
    assert scatter.at(np.array([[25.0, 0], [50, 0]])) == pytest.approx([5, 9], abs=0.1)


def test_a_value_does_not_depend_on_what_is_asked_with_it():
    random = np.random.default_rng(2)
    scatter, places = Scatter(random.uniform(0, 99, (40, 2)), random.normal(size=40)), random.uniform(0, 99, (9000, 2))
    assert np.array_equal(scatter.at(places)[7:20], scatter.at(places[7:20]))


def test_far_is_well_outside_the_points():
    scatter = Scatter(np.array([[0, 0], [40, 0], [0, 40.0]]), np.ones(3))
    assert scatter.far(np.array([[10, 10], [-20, 0], [-30, 0], [np.nan, 0]])).tolist() == [False, False, True, False]
