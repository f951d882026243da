from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.hazards.rain import FAILS_DRY, STANDS_SATURATED, SteadyRain, with_recharge

SAND = {"unit_weight": 1.6 * 9.81, "cohesion": 0, "friction_angle": 33}
RAIN = {"recharge": 50, "transmissivity": 64.8, "catchment": 100}


@pytest.mark.parametrize(("slope", "expected", "rank"), [(20, 155.862, 4), (25, 123.542, 4), (30, 57.521, 3)])
def test_saga_critical_recharge(site, slope, expected, rank):
    found = site.cell(SteadyRain(), slope, site.model(SAND, water=RAIN))
    assert found.critical_recharge == pytest.approx(expected, abs=1e-3)
    assert found.recharge_class == rank
    assert found.wetness == pytest.approx(0.05 * 100 / (64.8 * np.sin(np.radians(slope))))


@pytest.mark.parametrize(("slope", "rank"), [(34, FAILS_DRY), (13, STANDS_SATURATED), (0, STANDS_SATURATED)])
def test_cells_that_no_rain_decides_have_a_class_and_no_number(site, slope, rank):
    found = site.cell(SteadyRain(), slope, site.model(SAND, water=RAIN))
    assert found.recharge_class == rank
    assert np.isnan(found.critical_recharge)


def test_the_critical_recharge_of_a_cohesive_soil_gives_an_fs_of_one(site):
    model = site.model({**SAND, "cohesion": 3, "saturated_unit_weight": 19}, water=RAIN, surcharge=2)
    critical = float(site.cell(SteadyRain(), 30, model).critical_recharge)
    assert site.cell(InfiniteSlope(), 30, with_recharge(model, critical)).fs == pytest.approx(1, abs=1e-5)


def test_a_slope_wets_towards_its_foot(site):
    maps = site.maps(SteadyRain(), site.plane(30, (12, 61)), with_recharge(site.model(), 100.0, 40.0))
    np.testing.assert_allclose(maps.wetness[1:-1, 30], 0.1 * 10 * np.arange(2, 12) / (40 * 0.5), rtol=1e-4)


@pytest.mark.parametrize(("factor", "doubted"), [(1, False), (10, True), (0.1, True)])
def test_a_catchment_raster_in_another_unit_gets_a_warning(site, factor, doubted):
    catchment = {"raster": site.raster(factor * 10 * (1 + np.indices((5, 5))[0]))}
    found = site.cell(InfiniteSlope(), 20, site.model(water={**RAIN, "catchment": catchment}))
    assert ("contour length" in found.warnings) == doubted


def test_a_model_with_other_water_needs_both_rates(site):
    with pytest.raises(InputError, match="transmissivity"):
        site.cell(SteadyRain(), 20, replace(site.model(), water=None))
