import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import box

from headscarp.solver.errors import CancelledError, InputError
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.mapping.area import Area
from headscarp.solver.region.mapping.maps import write_maps
from headscarp.solver.version import VERSION

SLOPE = InfiniteSlope()
ROCK = {"impenetrable": True}


def closed_form(slope, weight, pressure, cohesion, friction):
    sin, cos = np.sin(np.radians(slope)), np.cos(np.radians(slope))
    return (cohesion + max(weight * cos**2 - pressure, 0) * np.tan(np.radians(friction))) / (weight * sin * cos)


def cos2(slope):
    return np.cos(np.radians(slope)) ** 2


def soil(unit_weight, cohesion, friction_angle, **more):
    return {"unit_weight": unit_weight, "cohesion": cohesion, "friction_angle": friction_angle, **more}


def layered(site, upper, lower, **rest):
    """A metre of one soil on two of another."""
    layers = [{"material": "a"}, {"material": "b", "top": {"depth": 1}}, {"material": "rock", "top": {"depth": 3}}]
    return site.model(materials={"a": upper, "b": lower, "rock": ROCK}, layers=layers, **rest)


@pytest.mark.parametrize(("slope", "expected"), [(20, 1.73203), (30, 1.13856), (35, 0.96885)])
def test_saga_check_values(site, slope, expected):
    model = site.model(soil(18.639, 5, 33), water={"saturation": 0.5})
    assert site.cell(SLOPE, slope, model).fs == pytest.approx(expected, abs=1e-5)


@given(st.floats(5, 60), st.floats(0.2, 6), st.floats(0, 1), st.floats(0, 20), st.floats(0, 45))
def test_a_plane_has_the_closed_form(site, slope, depth, wet, cohesion, friction):
    model = site.model(soil(17, cohesion, friction, saturated_unit_weight=20), depth, water={"saturation": wet})
    expected = closed_form(slope, (17 + 3 * wet) * depth, 9.81 * wet * depth * cos2(slope), cohesion, friction)
    assert site.cell(SLOPE, slope, model).fs == pytest.approx(min(expected, 10), rel=1e-5, abs=1e-9)


def test_a_weak_upper_layer_governs_at_its_base(site):
    found = site.cell(SLOPE, 30, layered(site, soil(17, 1, 25), soil(20, 30, 35)))
    assert (found.fs, found.depth) == pytest.approx((closed_form(30, 17, 0, 1, 25), 1))


def test_clay_that_strengthens_with_depth_fails_just_under_its_top(site):
    clay = {"unit_weight": 18, "undrained_strength": 1, "undrained_gradient": 10, "undrained_datum": 0}
    clay["undrained_datum"] = 20 * np.tan(np.radians(30)) - 1
    found = site.cell(SLOPE, 30, layered(site, soil(17, 20, 35), clay, water={"saturation": 1}))
    assert (found.fs, found.depth) == pytest.approx((closed_form(30, 17, 0, 1, 0), 1), rel=1e-4)


@pytest.mark.parametrize("strength", [10, 40])
def test_each_condition_takes_its_own_strength_and_both_the_lower(site, strength):
    expected = {"drained": closed_form(25, 38, 0, 5, 30), "undrained": closed_form(25, 38, 0, strength, 0)}
    for condition, fs in {**expected, "both": min(expected.values())}.items():
        model = site.model(soil(19, 5, 30, undrained_strength=strength), condition=condition)
        assert site.cell(SLOPE, 25, model).fs == pytest.approx(fs)


@pytest.mark.parametrize(("root_depth", "cohesion"), [(2.5, 9), (1, 2)])
def test_roots_hold_only_the_planes_that_they_cross(site, root_depth, cohesion):
    model = site.model(soil(19, 2, 30), root_cohesion=7, root_depth=root_depth, surcharge=10)
    assert site.cell(SLOPE, 30, model).fs == pytest.approx(closed_form(30, 48, 0, cohesion, 30))


def test_ru_replaces_the_water_table(site):
    model = site.model(soil(19, 2, 30, ru=0.2), water={"saturation": 1})
    assert site.cell(SLOPE, 20, model).fs == pytest.approx(closed_form(20, 38, 0.2 * 38, 2, 30))


def test_a_level_water_table_gives_the_full_pressure(site):
    model = site.model(soil(19, 5, 30), 9, water={"elevation": -1})
    fs = site.maps(SLOPE, site.plane(30, cell=1.0), model).fs[2, 2]
    head = 9 - (2 * np.tan(np.radians(30)) + 1)
    assert fs == pytest.approx(closed_form(30, 171, 9.81 * head, 5, 30), rel=1e-5)


def test_a_lake_leaves_the_buoyant_weight_and_its_drawdown_full_seepage(site):
    under = site.cell(SLOPE, 25, site.model(soil(20, 3, 30), lake=100))
    assert under.fs == pytest.approx(closed_form(25, 2 * (20 - 9.81), 0, 3, 30), rel=1e-4)
    after = site.cell(SLOPE, 25, site.model(soil(20, 3, 30), lake=100, drawdown=-5))
    assert after.fs == pytest.approx(closed_form(25, 40, 2 * 9.81 * cos2(25), 3, 30), rel=1e-4)


@pytest.mark.parametrize(("dip_direction", "friction"), [(180, 15), (0, 40), (90, 40)])
def test_bedding_weakens_only_a_dip_slope(site, dip_direction, friction):
    bedding = {"dip": 27, "dip_direction": dip_direction, "cohesion": 0, "friction_angle": 15}
    model = site.model(soil(22, 0, 40, bedding=bedding))
    assert site.cell(SLOPE, 25, model).fs == pytest.approx(closed_form(25, 44, 0, 0, friction))


def test_zones_of_drained_undrained_and_bare_ground(site):
    strips = [box(site.west + 30 * i, site.north - 50, site.west + 30 * i + 30, site.north) for i in range(3)]
    zones = site.layer(strips, [{"unit": name} for name in ("sand", "clay", "rock")], {"unit": "str"})
    materials = {"sand": soil(18, 0, 35), "clay": {"unit_weight": 17, "undrained_strength": 20}, "rock": ROCK}
    model = site.model(materials=materials, layers=[{"material": {"polygons": zones, "field": "unit"}}], max_depth=2)
    for tile_size in (3, 64):
        maps = site.maps(SLOPE, site.plane(30, (5, 12)), model, tile_size=tile_size)
        expected = [closed_form(30, 36, 0, 0, 35), closed_form(30, 34, 0, 20, 0), 10, np.nan]
        np.testing.assert_allclose(maps.fs[2, 1::3], expected, rtol=1e-5)
        assert "no data under 20% of the cells" in maps.warnings


def test_flat_ground_and_bare_rock_get_ten_and_no_depth(site):
    for slope, depth in ((0, 2), (50, 0)):
        found = site.cell(SLOPE, slope, site.model(soil(19, 0, 30), depth, water={"saturation": 1}))
        assert found.fs == 10
        assert np.isnan(found.depth)


def test_soil_lighter_than_water_stops_at_zero_with_a_warning(site):
    found = site.cell(SLOPE, 20, site.model(soil(9, 0, 30), water={"saturation": 1}))
    assert found.fs == 0
    assert "no friction is left" in found.warnings


def test_soil_with_no_floor_is_refused_with_the_remedy(site):
    with pytest.raises(InputError, match="max_depth"):
        site.cell(SLOPE, 20, site.model(layers=[{"material": "soil"}]))


def test_a_mask_and_an_extent_change_no_value(site):
    dem, model = site.hills(), site.model(water={"recharge": 30, "transmissivity": 40})
    whole = site.maps(SLOPE, dem, model).fs
    bounds = (site.west + 200, site.north - 500, site.west + 600, site.north - 100)
    np.testing.assert_array_equal(site.maps(SLOPE, dem, model, area=Area(extent=bounds)).fs, whole[10:50, 20:60])
    masked = site.maps(SLOPE, dem, model, area=Area(mask=site.layer([box(*bounds)])), tile_size=16).fs
    np.testing.assert_array_equal(masked[10:50, 20:60], whole[10:50, 20:60])
    masked[10:50, 20:60] = np.nan
    assert np.isnan(masked).all()


def test_a_map_is_styled_and_records_its_inputs(site):
    dem = site.plane(20)
    path = site.maps(SLOPE, dem, site.model()).paths["fs"]
    with site.gis.open_raster(path) as raster:
        made = raster.metadata
    assert (made["HEADSCARP_VERSION"], made["HEADSCARP_DEM"]) == (VERSION, dem)
    assert json.loads(made["HEADSCARP_MODEL"])["materials"]["soil"]["friction_angle"] == 32
    assert "FS 1 – 1.25" in path.with_suffix(".qml").read_text(encoding="utf-8")


def test_a_cancelled_run_keeps_the_existing_file(site):
    dem, path = site.hills(), Path(site.path())
    path.write_text("before")
    files = set(site.folder.iterdir())

    def cancel(fraction):
        if fraction > 0.5:
            raise CancelledError

    with site.ground(dem, site.model()) as ground, pytest.raises(CancelledError):
        write_maps(ground, SLOPE, {"fs": path}, progress=cancel, tile_size=16)
    assert (path.read_text(), set(site.folder.iterdir())) == ("before", files)


def test_the_dem_is_never_overwritten(site):
    dem = site.plane(20)
    with site.ground(dem, site.model()) as ground, pytest.raises(InputError, match="is an input"):
        write_maps(ground, SLOPE, {"fs": dem})
