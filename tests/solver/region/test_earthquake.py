from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.ground.values import RasterValue
from headscarp.solver.region.earthquake import FAILS_AT_REST, Earthquake
from headscarp.solver.region.infinite_slope import InfiniteSlope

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
