import numpy as np
import pytest

from headscarp.solver.region.hazards.newmark import MOST_DISPLACEMENT, REGRESSIONS, newmark_displacement


@pytest.mark.parametrize(
    ("regression", "extra", "expected"),
    [
        ("jibson_pga", np.nan, 6.1416),
        ("jibson_magnitude", 7, 7.1798),
        ("jibson_arias", 2, 9.4140),
        ("saygili_rathje", 30, 11.3687),
    ],
)
def test_check_values(regression, extra, expected):
    assert newmark_displacement(regression, 0.1, 0.4, extra) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("regression", REGRESSIONS)
def test_a_strong_slope_stays_and_a_failing_one_has_no_number(regression):
    np.testing.assert_array_equal(newmark_displacement(regression, [0.4, 0.9, 0, -0.1], 0.4, 7), [0, 0, np.nan, np.nan])


@pytest.mark.parametrize("regression", REGRESSIONS)
def test_the_displacement_never_falls_as_a_slope_weakens_and_stays_bounded(regression):
    moved = newmark_displacement(regression, np.geomspace(0.39, 1e-9, 200), 0.4, 7)
    assert (np.diff(moved) >= 0).all()
    assert moved[-1] == newmark_displacement(regression, 0.02, 0.4, 7) <= MOST_DISPLACEMENT
