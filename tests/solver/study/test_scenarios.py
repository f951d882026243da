import math
from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Layer, Material, Polyline, Section
from headscarp.solver.study.scenarios import Scenario

TAN_SLOPE, TAN_FRICTION = 0.4, math.tan(math.radians(35))
SAND = Section(
    ground=np.array([[0.0, 0], [2000, 2000 * TAN_SLOPE]]),
    materials={"sand": Material(unit_weight=20, cohesion=0, friction_angle=35, ru=0.1)},
    layers=(Layer("sand"),),
    surface=Polyline(
        np.array([[0, 0], [4, 4 * TAN_SLOPE - 1], [1999, 1999 * TAN_SLOPE - 1], [2000, 2000 * TAN_SLOPE]])
    ),
)


@pytest.mark.parametrize(
    ("scenario", "fs"),
    [
        (Scenario("dry", water="dry"), TAN_FRICTION / TAN_SLOPE),
        (Scenario("wet", water="saturated"), (1 - 9.81 / 20) * TAN_FRICTION / TAN_SLOPE),
        (Scenario("shaken", water="dry", kh=0.2), (1 - 0.2 * TAN_SLOPE) * TAN_FRICTION / (TAN_SLOPE + 0.2)),
    ],
)
def test_a_long_thin_slide_gives_the_infinite_slope_under_each_scenario(scenario, fs):
    assert analyse(scenario.apply(SAND), "janbu").fs == pytest.approx(fs, rel=0.01)


def test_wet_keeps_an_artesian_head(slope):
    artesian = replace(slope, piezometric_line=np.array([[0.0, 13], [90, 13]]))
    water = Scenario("wet", water="saturated").apply(artesian).piezometric_line
    assert np.interp([10, 70], *water.T) == pytest.approx([13, 20])


def test_a_drained_fs_never_passes_for_the_short_term():
    with pytest.raises(InputError, match="undrained strength"):
        Scenario("short", condition="undrained").apply(SAND)
