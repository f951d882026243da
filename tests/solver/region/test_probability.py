import numpy as np
import pytest
from scipy import stats

from headscarp.solver.errors import InputError
from headscarp.solver.ground.columns.column import Spread
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.hazards.probability import Probability
from headscarp.solver.region.hazards.sinmap import Sinmap, sinmap_model
from headscarp.solver.uncertainty.draws import even_draws, quantile
from headscarp.solver.uncertainty.spreads import with_spread

CHANCE = ["probability", "mean_fs"]
SHEAR = 38 * np.sin(np.radians(30)) * np.cos(np.radians(30))


@pytest.mark.parametrize(("slope", "expected"), [(25, 1.16489), (35, 0.91675), (45, 0.36214)])
def test_taudem_stability_index(site, slope, expected):
    found = site.cell(Sinmap(draws=50_000), slope, sinmap_model(catchment=100.0), ["index"])
    assert found.index == pytest.approx(expected, abs=1e-5 if expected > 1 else 1e-3)


@pytest.mark.parametrize(
    ("strength", "distribution"),
    [
        ({"mean": 20, "sd": 4}, stats.norm(20, 4)),
        ({"min": 10, "max": 30}, stats.uniform(10, 20)),
        ({"mean": 20, "sd": 4, "min": 15}, stats.truncnorm(-1.25, np.inf, 20, 4)),
        ({"mean": 20, "sd": 10, "distribution": "lognormal"}, stats.lognorm(np.log(1.25) ** 0.5, scale=20 / 1.25**0.5)),
    ],
)
def test_clay_fails_as_often_as_its_strength_is_below_the_shear(site, strength, distribution):
    found = site.cell(Probability(), 30, site.model({"unit_weight": 19, "undrained_strength": strength}), CHANCE)
    assert found.probability == pytest.approx(distribution.cdf(SHEAR), abs=0.002)
    assert found.mean_fs == pytest.approx(distribution.mean() / SHEAR, rel=0.003)


def test_two_inputs_vary_independently(site):
    clay = {"unit_weight": 19, "undrained_strength": {"mean": 20, "sd": 3}}
    found = site.cell(Probability(draws=4000), 30, site.model(clay, {"mean": 2, "sd": 0.3}), CHANCE)
    assert found.probability == pytest.approx(stats.norm.cdf((SHEAR - 20) / np.hypot(3, 0.15 * SHEAR)), abs=0.004)


def test_the_mean_and_the_spread_can_be_rasters(site):
    mean, sd = site.raster(np.tile([14, 14, 18, 22, 22], (5, 1))), site.raster(np.tile([0, 2, 0, 4, 0], (5, 1)))
    clay = {"unit_weight": 19, "undrained_strength": {"mean": {"raster": mean}, "sd": {"raster": sd}}}
    found = site.maps(Probability(), site.plane(30), site.model(clay), CHANCE).probability[2, 1:4]
    np.testing.assert_allclose(found, [stats.norm.cdf(SHEAR, 14, 2), 0, stats.norm.cdf(SHEAR, 22, 4)], atol=0.002)


@pytest.mark.parametrize(
    "name", ["saturation", "depth", "kh", "surcharge", "root_cohesion", "conductivity", "cohesion"]
)
def test_any_input_with_no_spread_gives_the_plain_fs(site, name):
    soil = {"unit_weight": 19, "cohesion": 3, "friction_angle": 33, "conductivity": 1e-5, "diffusivity": 1e-4}
    loads = {"seismic": {"kh": 0.05}, "surcharge": 4, "root_cohesion": 2, "storm": {"rain": [[2, 20]]}}
    model = site.model(soil, water={"saturation": 0.4}, **loads)
    found = site.cell(Probability(draws=3), 30, with_spread(model, name, sd=0), CHANCE)
    assert found.mean_fs == pytest.approx(site.cell(InfiniteSlope(), 30, model).fs, rel=1e-5)


def test_the_seed_alone_decides_the_draws():
    assert (even_draws(50, 3, 7) == even_draws(50, 3, 7)).all()
    assert (even_draws(50, 3, 7) != even_draws(50, 3, 8)).any()


def test_the_ends_of_a_bounded_distribution_are_its_bounds():
    np.testing.assert_allclose(quantile(Spread(5.0, 2.0, 1.0, 8.0, "lognormal"), np.array([0, 1])), [1, 8])


def test_refusals_name_the_remedy(site):
    with pytest.raises(InputError, match="No input is uncertain"):
        site.cell(Probability(), 30, site.model())
    with pytest.raises(InputError, match="least and a greatest"):
        site.cell(Probability(), 30, with_spread(site.model(), "Cohesion ", sd=1), ["index"])
    with pytest.raises(InputError, match=r"materials\.soil\.cohesion"):
        with_spread(site.model(), "cohesoin", sd=1)
