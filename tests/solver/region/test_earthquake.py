from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.ground.model.values import RasterValue
from headscarp.solver.region.hazards.earthquake import FAILS_AT_REST, Earthquake
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope

SIN, COS, TAN = np.sin(np.radians(30)), np.cos(np.radians(30)), np.tan(np.radians(30))


def sand(site, fs=1.2, **rest):
    """On a slope of 30°, an FS of 1.2 is a critical acceleration of 0.1 g."""
    return site.model({"unit_weight": 19, "cohesion": 0, "friction_angle": np.degrees(np.arctan(fs * TAN))}, **rest)


def test_the_three_maps_of_a_plane(site):
    found = site.cell(Earthquake(0.4), 30, sand(site, seismic={"kh": 0.1}))
    assert found.fs == pytest.approx((COS**2 - 0.1 * SIN * COS) * 1.2 * TAN / (SIN * COS + 0.1 * COS**2))
    assert found.yield_acceleration == pytest.approx(0.2 * TAN / (1 + 1.2 * TAN**2), rel=1e-5)
    assert found.displacement == pytest.approx(6.1416, abs=2e-4)


def test_a_drowned_slope_moves_by_its_buoyant_weight(site):
    soil = {"unit_weight": 2 * 9.81, "cohesion": 0, "friction_angle": np.degrees(np.arctan(1.4 * TAN))}
    found = site.cell(Earthquake(0.4), 30, site.model(soil, lake=5000))
    assert found.displacement == pytest.approx(6.1416, abs=2e-3)


@pytest.mark.parametrize(("slope", "cohesion"), [(0, 5), (10, 5), (22, 5), (55, 22)])
def test_the_yield_acceleration_gives_an_fs_of_one(site, slope, cohesion):
    soil = {"unit_weight": 18, "cohesion": cohesion, "friction_angle": 30}
    model = site.model(soil, water={"saturation": 0.9}, surcharge=2)
    ky = float(site.cell(Earthquake(0.3), slope, model).yield_acceleration)
    assert site.cell(InfiniteSlope(), slope, replace(model, kh=ky)).fs == pytest.approx(1, abs=1e-3)


def test_a_slope_that_fails_at_rest_is_flagged(site):
    found = site.cell(Earthquake(0.4), 30, sand(site, 0.95))
    assert (found.displacement, found.yield_acceleration) == (FAILS_AT_REST, 0)


def test_a_raster_of_pga_with_a_gap(site):
    pga = RasterValue(site.raster(np.tile([0.4, 0.4, 0.05, np.nan, 0.4], (5, 1))))
    maps = site.maps(Earthquake(pga, "saygili_rathje", pgv=30), site.plane(30), sand(site))
    np.testing.assert_allclose(maps.displacement[2, 1:4], [11.3687, 0, np.nan], atol=1e-3)
    assert maps.fs[2, 1] == pytest.approx(site.cell(InfiniteSlope(), 30, sand(site, seismic={"kh": 0.2})).fs)
    assert "half the PGA" in maps.warnings
    assert "no data under 33.3%" in maps.warnings


@pytest.mark.parametrize(
    ("shaking", "words"), [(Earthquake(40), "not in % of g"), (Earthquake(0.3, "jibson_arias"), "Arias intensity")]
)
def test_bad_shaking_is_refused(site, shaking, words):
    with pytest.raises(InputError, match=words):
        site.cell(shaking, 30, sand(site))


@pytest.mark.parametrize(
    ("fs", "shaking", "words"),
    [
        (1.2, Earthquake(0.4, "jibson_magnitude", 7), ""),
        (1.0001, Earthquake(0.4), "is capped"),
        (1.06, Earthquake(0.4), "critical accelerations of 0.05 to 0.4 g"),
        (1.7, Earthquake(0.6, "saygili_rathje", pgv=50), "critical accelerations of 0.05 to 0.3 g"),
        (1.2, Earthquake(0.4, "jibson_magnitude", 3), "magnitudes of 5.3 to 7.6"),
        (1.2, Earthquake(0.4, magnitude=9), "magnitudes of 5.3 to 7.6"),
    ],
)
def test_a_regression_says_where_it_is_beyond_its_data(site, fs, shaking, words):
    found = site.cell(shaking, 30, sand(site, fs, seismic={"kh": 0.1}))
    assert words in found.warnings and bool(words) == bool(found.warnings)
    assert 0 < found.displacement < 110


@pytest.mark.parametrize(("stored", "unit"), [(np.log(30), "ln(cm/s)"), (0.3, "m/s")])
def test_a_pgv_that_is_too_low_for_its_pga_needs_its_unit(site, stored, unit):
    source, pga = site.raster(np.full((5, 5), stored)), RasterValue(site.raster(np.full((5, 5), 40.0)), "%g")
    with pytest.raises(QuestionError, match=r"PGA of 0\.4 g.*logarithms"):
        site.cell(Earthquake(pga, "saygili_rathje", pgv=RasterValue(source)), 30, sand(site))
    maps = site.maps(Earthquake(pga, "saygili_rathje", pgv=RasterValue(source, unit)), site.plane(30), sand(site))
    assert maps.displacement[2, 2] == pytest.approx(11.3687, abs=1e-3)
    assert [account.uses[0].unit for account in maps.run.accounts[1:]] == ["%g", unit]


def test_the_low_pgv_of_weak_shaking_is_believed(site):
    shaking = Earthquake(0.05, "saygili_rathje", pgv=RasterValue(site.raster(np.full((5, 5), 4.0))))
    assert not site.cell(shaking, 30, sand(site, seismic={"kh": 0.1})).warnings
