import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headscarp.solver.laws.infiltration import response_at, response_function, storm_response

STORM = ((2, 3.6), (1, 21.6), (3, 0), (2, 7.2))


def history(rain, rate, conductivity):
    """The response summed period by period, on a fine mesh of hours."""
    ends = np.cumsum([hours for hours, _ in rain])
    times = np.unique(np.concatenate([np.linspace(0, ends[-1], 4000), ends, ends[-1] + np.geomspace(1e-3, 1e6, 4000)]))
    response = sum(
        min(intensity / 3.6e6 / conductivity, 1)
        * (response_function((times - end + hours) * 3600 * rate) - response_function((times - end) * 3600 * rate))
        for end, (hours, intensity) in zip(ends, rain)
    )
    return times, response


@settings(max_examples=25)
@given(st.floats(-7, -1), st.floats(-7, -4))
def test_the_tabulated_peak_and_its_approach_match_the_sum(log_rate, log_conductivity):
    rate, conductivity = np.array([10**log_rate]), 10**log_conductivity
    times, response = history(STORM, rate[0], conductivity)
    tables = storm_response(STORM)
    assert tables.peak(rate, conductivity)[0] == pytest.approx(response.max(), rel=0.004)
    for share in (0.3, 0.7, 1.0):
        reached = np.interp(tables.hours_to(share, rate, conductivity)[0], times, response)
        assert reached / response.max() == pytest.approx(share, abs=0.04)


def test_a_month_of_hourly_rain():
    random = np.random.default_rng(1)
    rain = tuple((1.0, float(depth)) for depth in random.exponential(4, 720) * (random.random(720) < 0.3))
    for rate in (1e-6, 1e-4, 1e-2):
        expected = history(rain, rate, 2e-6)[1].max()
        assert storm_response(rain).peak(np.array([rate]), 2e-6)[0] == pytest.approx(expected, rel=0.005)


def test_the_response_at_one_time_is_the_sum():
    times, response = history(STORM, 1e-4, 5e-6)
    assert response_at(STORM, times[3000], 1e-4, 5e-6) == pytest.approx(response[3000])


def test_no_rain_raises_nothing():
    assert storm_response(((5, 0),)).peak(np.array([1e-4]), 1e-6)[0] == pytest.approx(0)
