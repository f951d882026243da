import numpy as np
import pytest

from headscarp.solver.region.hazards.earthquake import Earthquake
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.hazards.probability import Probability
from headscarp.solver.region.hazards.rain import SteadyRain
from headscarp.solver.region.hazards.storm import StormMaps


@pytest.mark.parametrize(
    "analysis", [InfiniteSlope(), SteadyRain(), StormMaps(), Earthquake(0.3), Probability(draws=10)], ids=repr
)
def test_the_tile_size_changes_no_cell(site, analysis):
    random = np.random.default_rng(0)
    soil = {
        "unit_weight": 18,
        "saturated_unit_weight": 20,
        "cohesion": {"min": 1, "max": 6},
        "friction_angle": {"mean": 33, "sd": 3, "min": 25, "max": 40},
        "conductivity": {"raster": site.raster(np.geomspace(1e-6, 1e-5, 30) * np.ones((24, 1)), cell=31.0)},
        "diffusivity": 2e-4,
    }
    depth = {"raster": site.raster(np.maximum(random.uniform(-1, 3, (70, 90)), 0))}
    water = {"recharge": 10, "transmissivity": 40}
    dem, model = site.hills(), site.model(soil, depth, water=water, storm={"rain": [[3, 5], [1, 30]]})
    whole, tiled = (site.maps(analysis, dem, model, tile_size=size) for size in (512, 37))
    for name in analysis.maps:
        assert np.isfinite(getattr(whole, name)).any()
        assert np.isnan(getattr(whole, name)[31, 41])
        np.testing.assert_array_equal(getattr(tiled, name), getattr(whole, name), name)
    assert tiled.warnings == whole.warnings
