"""A map lists what acted on its cells' weakest planes, and not what was asked for."""

import numpy as np
import pytest

from headscarp.solver.ground.model.file import write_ground_model
from headscarp.solver.region.hazards.earthquake import Earthquake
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.hazards.probability import Probability
from headscarp.solver.region.hazards.rain import SteadyRain, with_recharge
from headscarp.solver.region.hazards.storm import StormMaps
from headscarp.solver.region.mapping.area import Area

SAND = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32, "conductivity": 1e-5, "diffusivity": 1e-4}
CLAY = {"unit_weight": 19, "undrained_strength": 30}
STORM = {"storm": {"rain": [[6, 20]]}}


def bedded(dip, friction_angle):
    return {**SAND, "bedding": {"dip": dip, "dip_direction": 180, "cohesion": 5, "friction_angle": friction_angle}}


def told(site, model, analysis=None, **options):
    run = site.maps(analysis or InfiniteSlope(), site.plane(30), model, **options).run
    return ", ".join(run.counted), ", ".join(run.uncounted)


@pytest.mark.parametrize(
    ("soil", "rest", "counted", "uncounted"),
    [
        (SAND, {}, "", ""),
        (SAND, {"water": {"depth": 1}}, "groundwater", ""),
        (SAND, {"water": {"depth": 3}, **STORM}, "storm", "groundwater"),
        (SAND, {"water": {"depth": 0}, **STORM}, "groundwater", "storm"),
        ({**SAND, "ru": 0.2}, {"water": {"depth": 1}}, "ru", "groundwater"),
        (CLAY, {"water": {"depth": 1}, **STORM}, "undrained strength", "groundwater, storm"),
        ({**CLAY, "saturated_unit_weight": 21}, {"water": {"depth": 1}}, "groundwater, undrained strength", ""),
        ({**SAND, "undrained_strength": 300}, {"condition": "both"}, "", "undrained strength"),
        (SAND, {"lake": 99, "drawdown": 90}, "groundwater, standing water, drawdown", ""),
        (SAND, {"lake": 99, "drawdown": -5}, "groundwater, drawdown", "standing water"),
        (SAND, {"lake": -50, "drawdown": -60}, "", "standing water, drawdown"),
        (SAND, {"seismic": {"kh": 0.1}, "surcharge": 5, "root_cohesion": 3}, "earthquake, surcharge, roots", ""),
        (SAND, {"root_cohesion": 3, "root_depth": 1}, "", "roots"),
        (SAND, {"tension_crack": {"water_fill": 1}}, "", "tension crack, water in the crack"),
        (bedded(30, 20), {}, "bedding", ""),
        (bedded(30, 40), {}, "", "bedding"),
        (bedded(70, 20), {}, "", "bedding"),
    ],
)
def test_a_feature_counts_only_where_it_acts(site, soil, rest, counted, uncounted):
    assert told(site, site.model(soil, **rest)) == (counted, uncounted)


def test_each_analysis_tells_of_its_own_planes(site):
    stormy = site.model(SAND, **STORM)
    assert [told(site, stormy, StormMaps(hour)) for hour in (None, 0)] == [("storm", ""), ("", "storm")]
    assert told(site, with_recharge(stormy, 50, 10), SteadyRain()) == ("groundwater", "storm")
    assert told(site, site.model(), Earthquake(0.2, magnitude=7)) == ("earthquake", "")
    mostly_dry = site.model(water={"depth": {"min": 1, "max": 9}})
    assert told(site, mostly_dry) == ("", "groundwater")
    assert told(site, mostly_dry, Probability(50)) == ("groundwater", "")


def test_one_cell_of_any_tile_is_enough_unless_it_is_left_out(site):
    load = np.zeros((5, 5))
    load[3, 3] = 10
    model = site.model(surcharge={"raster": site.raster(load)})
    assert told(site, model, tile_size=2) == ("surcharge", "")
    west = Area((site.west, site.north - 50, site.west + 20, site.north))
    assert told(site, model, area=west) == ("", "surcharge")


def test_the_log_the_json_and_the_metadata_have_it(site, command, process):
    dem, model, paths = site.plane(30), site.path(".json"), (site.path(), site.path())
    write_ground_model(model, site.model(water={"depth": 1}, tension_crack={"depth": 1}))
    words = "Counted: groundwater. Not counted: tension crack."
    done = command("infinite-slope", "--dem", dem, "--model", model, "--out", paths[0], "--json")
    assert [done.json["infinite_slope"][key] for key in ("counted", "uncounted")] == [
        ["groundwater"],
        ["tension crack"],
    ]
    process("headscarp:infiniteslope", DEM=dem, MODEL=model, OUTPUT=paths[1])
    assert words in done.err and words in process.log
    for path in paths:
        with site.gis.open_raster(path) as raster:
            assert raster.metadata["HEADSCARP_COUNTED"] == words and "HEADSCARP_MODEL" in raster.metadata


@pytest.mark.parametrize(("dip", "named"), [(20, False), (34, False), (36, True), (50, True), (60, False)])
def test_beds_a_little_too_steep_for_a_cell_are_named(site, dip, named):
    def top(z):
        return {"plane": {"x": site.west, "y": site.north - 25, "z": z, "dip": dip, "dip_direction": 180}}

    layers = [{"material": "soil"}, {"material": "soil", "top": top(5)}, {"material": "soil", "top": top(4.9)}]
    for model in (site.model(bedded(dip, 20)), site.model(layers=layers, max_depth=20)):
        assert ("break out" in site.maps(InfiniteSlope(), site.plane(30), model).warnings) == named
