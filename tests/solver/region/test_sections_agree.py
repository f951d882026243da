"""On a long even slope with thin soil, a section gives the cell's FS."""

import numpy as np
import pytest
from scipy import stats

from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.slicing.lanes import Lanes
from headscarp.solver.section.slicing.slices import cut_slices
from headscarp.solver.section.slicing.strata import resolve
from headscarp.solver.uncertainty.section_probability import section_probability

SOIL = {"unit_weight": 18, "saturated_unit_weight": 20, "cohesion": 4, "friction_angle": 32}
SOAKING = {**SOIL, "conductivity": 1e-5, "diffusivity": 5e-4}
STORM = {"rain": [[3, 20]]}


def down_the_slope(site):
    return np.array([[site.west + 25, site.north - 20], [site.west + 25, site.north - 320]])


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"water": {"saturation": 1}},
        {"water": {"depth": 0.7}, "surcharge": 8, "root_cohesion": 3},
        {"water": {"recharge": 100, "transmissivity": 30, "catchment": 100}},
        {"soil": SOAKING, "storm": STORM},
        {"soil": {**SOAKING, "ru": 0.1}, "storm": STORM},
        {"soil": SOAKING, "storm": STORM, "water": {"depth": 1.2}},
        {"soil": {**SOIL, "ru": 0.3}, "seismic": {"kh": 0.1}},
        {"soil": {"unit_weight": 18, "undrained_strength": 10, "undrained_gradient": 4}},
        {"lake": 400},
        {"lake": 400, "drawdown": -10},
    ],
    ids=str,
)
def test_a_long_section_gives_the_cells_fs(site, parts):
    model = site.model(**{"soil": SOIL, **parts})
    with site.ground(site.plane(25, (35, 5)), model) as ground:
        section = cut_section(ground, down_the_slope(site)).section
    assert analyse(section).fs == pytest.approx(site.cell(InfiniteSlope(), 25, model).fs, rel=0.03)


def test_a_storm_wets_a_section_to_the_edge_of_the_dem_and_on_level_ground(site):
    heights = np.clip(np.arange(35)[::-1, None] - 8, 0, 18) * np.full((35, 5), 4.0)
    line = np.array([[site.west + 25, site.north - 1], [site.west + 25, site.north - 349]])
    with site.ground(site.raster(heights), site.model(SOAKING, storm=STORM)) as ground:
        cut = cut_section(ground, line)
    lanes = Lanes(cut.section, resolve(cut.section))
    x = np.linspace(0, 340, 35)[:, None]
    assert (cut_slices(lanes, x, lanes.ground_at(x) - 1.99, lanes.ground_at(x)).rise > 0).all()


def test_a_sections_probability_and_ranking(site):
    clay = {"unit_weight": {"mean": 18, "sd": 0.5}, "undrained_strength": {"mean": 15, "sd": 3}}
    with site.ground(site.plane(25, (35, 5)), site.model(clay)) as ground:
        line = down_the_slope(site)
        found = section_probability(ground.model, lambda draw: cut_section(ground, line, draw=draw).section, draws=48)
    shear = 36 * np.sin(np.radians(25)) * np.cos(np.radians(25))
    assert found.probability == pytest.approx(stats.norm.cdf(shear, 15, np.hypot(3, shear / 36)), abs=0.07)
    assert (found.mean, found.sd) == pytest.approx((15 / shear, 3 / shear), rel=0.1)
    assert [(name.rpartition(".")[2], sign) for name, _, sign in found.ranking] == [
        ("undrained_strength", 1),
        ("unit_weight", -1),
    ]
    assert found.ranking[0].share > 0.9
