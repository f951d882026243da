from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.section.model.description import Layer, Pool
from headscarp.solver.section.model.piecewise import height
from headscarp.solver.study.edits import (
    Crack,
    MovedTop,
    MovedWater,
    Surcharge,
    TrialCircle,
    TrialPolyline,
    circle_through,
    movable_tops,
)
from headscarp.solver.study.model import StudySection


def at(line, *x):
    return height(line, np.array(x, dtype=float)).tolist()


def test_a_moved_top_bends_between_its_handles_and_is_level_beyond(bank):
    moved = bank.case(MovedTop("clay", 0, ((10, 0), (20, -2), (40, 1)))).section
    assert at(moved.layers[1].top, 0, 15, 20, 30, 90) == pytest.approx([15, 14, 13, 14.5, 16])


def test_a_moved_top_follows_a_change_of_the_model(bank):
    bank.model["layers"][1]["top"] = {"elevation": 3}
    assert at(bank.case(MovedTop("clay", 0, ((0, 1),))).section.layers[1].top, 45) == pytest.approx([4])


def test_a_top_that_is_gone_is_named(bank):
    assert "top of peat" in bank.case(MovedTop("peat", 0, ((0, 1),))).warnings[0]


def test_a_zone_at_the_surface_is_no_top_to_drag_and_repeats_are_told_apart(slope):
    level = np.array([[0.0, 2], [90, 2]])
    layers = (Layer("till"), Layer("clay", slope.ground[:2]), slope.layers[1], Layer("clay", level))
    assert movable_tops(replace(slope, layers=layers)) == {("clay", 0): 2, ("clay", 1): 3}


@pytest.mark.parametrize("pool", [None, Pool(None)])
def test_raised_water_stops_at_the_ground(slope, pool):
    water = MovedWater(((0, 1.5),)).apply(replace(slope, pool=pool)).piezometric_line
    assert at(water, 10, 35, 40, 70) == pytest.approx([10, 12.5, 15, 19.5])


def test_an_artesian_head_is_not_lost_by_a_drag_elsewhere(slope):
    artesian = replace(slope, piezometric_line=np.array([[0.0, 13], [90, 13]]))
    water = MovedWater(((60, 0), (90, -3))).apply(artesian).piezometric_line
    assert at(water, 10, 33, 90) == pytest.approx([13, 13, 10])


def test_raised_water_may_reach_a_lake(slope):
    lake = replace(slope, pool=Pool(12.0))
    assert at(MovedWater(((0, 5),)).apply(lake).piezometric_line, 10, 70) == pytest.approx([12, 20])


def test_lowered_water_stays_up_to_a_lake(bank):
    bank.model |= {"lake": 4, "water": {"depth": 3}}
    assert at(bank.case(MovedWater(((0, -8),))).section.piezometric_line, 10, 40, 70) == pytest.approx([9, 4, 4])


def test_a_lowered_top_uncovers_the_layer_that_it_hid(bank):
    bank.model["materials"]["peat"] = {"unit_weight": 12, "cohesion": 2, "friction_angle": 15}
    bank.model["layers"].insert(1, {"material": "peat", "top": {"elevation": 14}})
    assert [layer.material for layer in bank.case().section.layers] == ["sand", "clay"]
    layers = bank.case(MovedTop("clay", 0, ((0, -4),))).section.layers
    assert [(layer.material, *at(layer.top, 10)) for layer in layers[1:]] == [("peat", 14), ("clay", 11)]


def test_a_trial_polyline_starts_and_ends_on_the_ground(slope):
    points = TrialPolyline(((60, 0), (25, 0), (40, 8))).apply(slope).surface.points
    assert points.tolist() == [[25, 10], [40, 8], [60, 20]]


@given(st.floats(-1e3, 1e3), st.floats(-1e3, 1e3), st.floats(1, 500), st.floats(0.1, 1.4))
def test_the_circle_through_three_of_its_points_is_itself(x, z, radius, spread):
    points = [(x + radius * np.sin(angle), z - radius * np.cos(angle)) for angle in (-spread, spread, 0.3 * spread)]
    circle = circle_through(*points)
    assert (circle.x, circle.z, circle.radius) == pytest.approx((x, z, radius), abs=1e-6)


def test_points_in_line_have_no_circle():
    assert circle_through((0, 0), (2, 1), (4, 2)) is None


def test_loads_add_up_but_a_second_crack_or_trial_replaces_the_first():
    plan = StudySection("A")
    for edit in (Crack(1), Surcharge(0, 5), TrialCircle(0, 9, 9), Surcharge(0, 5), Crack(2), TrialPolyline(())):
        plan = plan.with_edit(edit)
    assert plan.edits == (Crack(2), Surcharge(0, 5), TrialPolyline(()), Surcharge(0, 5))
