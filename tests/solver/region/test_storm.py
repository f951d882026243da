import csv

import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.hazards.storm import StormMaps, with_storm

RAIN = [[2, 3.6], [1, 21.6], [3, 0], [2, 7.2], [16, 0]]
SOIL = {"unit_weight": 20, "cohesion": 4, "friction_angle": 31, "conductivity": 1e-5, "diffusivity": 2e-4}


def model(site, rain=RAIN, depth=1.5, water=1.3, **soil):
    return site.model({**SOIL, **soil}, depth, water={"depth": water}, storm={"rain": rain}, water_unit_weight=9.8)


def test_every_value_of_trigrs(site, shared):
    with (shared / "data/trigrs_storm.csv").open() as file:
        rows = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    for row in rows:
        case = model(site, RAIN, row["soil_depth"], row["water_depth"], **{name: row[name] for name in SOIL})
        expected = {hour: row[f"fs_{hour}h"] for hour in (2, 3, 6, 8, 24)}
        for hour, fs in expected.items():
            assert site.cell(StormMaps(hour), row["slope"], case, ["fs"]).fs == pytest.approx(fs, abs=0.002)
        assert site.cell(StormMaps(), row["slope"], case, ["fs"]).fs < min(expected.values()) + 0.002


@pytest.mark.parametrize(
    "soil", [{}, {"diffusivity": 1e-4, "cohesion": 3.7}, {"unit_weight": 17, "saturated_unit_weight": 20}]
)
def test_the_times_are_those_at_which_the_fs_is_least_and_is_one(site, soil):
    case = model(site, **soil)
    found = site.cell(StormMaps(), 36, case)
    at_worst = site.cell(StormMaps(float(found.time)), 36, case)
    assert (at_worst.fs, at_worst.depth) == pytest.approx((found.fs, found.depth), abs=5e-4)
    assert site.cell(StormMaps(float(found.failure_time)), 36, case).fs == pytest.approx(1, abs=2e-3)
    assert site.cell(StormMaps(float(found.failure_time) * 0.9), 36, case).fs > 1
    assert site.cell(InfiniteSlope(), 36, case).fs == found.fs


def test_the_least_fs_can_come_long_after_the_rain(site):
    case = model(site, [[3, 30]], depth=4, water=2, diffusivity=2e-5)
    found = site.cell(StormMaps(), 20, case)
    assert found.time > 24
    assert found.fs < site.cell(StormMaps(24), 20, case).fs


def test_the_same_storm_a_dry_day_later(site):
    now, later = (site.maps(StormMaps(), site.hills(), model(site, rain)) for rain in (RAIN, [[24, 0], *RAIN]))
    np.testing.assert_allclose(later.fs, now.fs, rtol=1e-6)
    np.testing.assert_allclose(later.time, now.time + 24, atol=0.01)
    np.testing.assert_allclose(later.failure_time, np.where(now.failure_time == 0, 0, now.failure_time + 24), atol=0.01)


def test_no_storm_is_worse_than_saturation(site):
    saturated = site.model(SOIL, 1.5, water={"saturation": 1}, water_unit_weight=9.8)
    flood = site.cell(StormMaps(), 30, model(site, [[500, 100]]))
    assert flood.fs == pytest.approx(site.cell(InfiniteSlope(), 30, saturated).fs)


def test_a_slope_that_fails_at_once_and_one_that_never_does(site):
    assert site.cell(StormMaps(), 55, model(site)).failure_time == 0
    assert np.isnan(site.cell(StormMaps(), 15, model(site)).failure_time)


def test_a_storm_needs_rain_and_hydraulic_properties(site):
    with pytest.raises(InputError, match="no storm"):
        site.cell(StormMaps(), 30, site.model())
    with pytest.raises(InputError, match="conductivity"):
        site.cell(InfiniteSlope(), 30, with_storm(site.model(), RAIN))
