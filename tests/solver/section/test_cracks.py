"""A search takes as much of a tension crack as does the most harm."""

import math

import pytest

from headscarp.solver.section.analysis import analyse

ROCK = {"unit_weight": 25, "cohesion": 150, "friction_angle": 40}
FACE = [[0, 20], [40, 20], [60, 0], [100, 0]]


def block_on_beds(dip, cohesion, friction_angle):
    """The FS of the block under the face, with a full crack from the crest down to a bed through the toe."""
    dip, crack = math.radians(dip), 20 * (1 - math.tan(math.radians(dip)))
    weight, water = 25 * 10 * crack, 9.81 * crack**2 / 2
    friction = (weight * math.cos(dip) - water * math.sin(dip)) * math.tan(math.radians(friction_angle))
    return (cohesion * 20 / math.cos(dip) + friction) / (weight * math.sin(dip) + water * math.cos(dip))


@pytest.mark.parametrize(("effort", "depth"), [("full", {}), ("sweep", {}), ("sweep", {"depth": 12})])
def test_a_deep_wet_crack_stops_at_the_bedding(cut, effort, depth):
    bedded = {**ROCK, "bedding": {"dip": 28, "cohesion": 20, "friction_angle": 30, "tolerance": 0.5}}
    result = analyse(cut(bedded, ground=FACE, tension_crack={"water_fill": 1, **depth}), effort=effort)
    assert result.fs == pytest.approx(block_on_beds(28, 20, 30), rel=0.02 if effort == "full" else 0.05)
    assert "water in the crack" in result.counted


def test_a_slide_that_is_shallower_than_a_wet_crack_takes_its_top(cut):
    def fs(depth):
        return analyse(cut(tension_crack={"depth": depth, "water_fill": 1}, search={"max_depth": 3}), "bishop").fs

    shallower = [fs(depth) for depth in (0.01, 1, 1.5, 2, 2.5)]
    assert fs(5) == pytest.approx(min(shallower), rel=0.01) and fs(5) < 0.99 * shallower[0]


def test_a_crack_does_not_strengthen_the_ground_under_a_load(cut):
    strip = {"ground": [[0, 0], [40, 0]], "loads": [{"from": 19, "to": 21, "pressure": 150}]}
    result = analyse(cut({"unit_weight": 18, "undrained_strength": 30}, **strip, tension_crack={"depth": 0.5}))
    assert result.fs == pytest.approx((2 + math.pi) * 30 / 150, rel=0.03)
    assert "tension crack" in result.uncounted


def test_a_crack_cuts_no_crumb_off_a_seams_outcrop(cut):
    materials = {"rock": ROCK, "seam": {"unit_weight": 19, "cohesion": 0, "friction_angle": 15}}
    tops = [[[0, 7.3 - sunk], [100, -1.4 - sunk]] for sunk in (0, 0.1)]
    layers = [{"material": "rock"}, {"material": "seam", "top": tops[0]}, {"material": "rock", "top": tops[1]}]
    ground = {"ground": FACE, "materials": materials, "layers": layers, "search": {"min_depth": 0.35}}
    slides = analyse(cut(**ground, tension_crack={"water_fill": 1}), effort="sweep").slides
    assert min(slide.end - slide.start for slide in slides) > 0.25
