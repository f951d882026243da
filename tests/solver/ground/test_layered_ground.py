"""Thin and tight layers, where they meet a storm, an earthquake or the least depth."""

import math
from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Polyline
from headscarp.tests.solver.ground.closed_form import Column, Soil, least
from headscarp.tests.solver.ground.hillside import Hillside, on_surface, sweep_fs

FACE = math.degrees(math.atan(0.5))
SOIL = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32, "conductivity": 5e-6, "diffusivity": 1e-4}
CLAY = {"conductivity": 1e-9, "diffusivity": 1e-7}
STRONG = {**SOIL, "cohesion": 25, "friction_angle": 35}
ROCK = {"impenetrable": True}
RAIN = ((12, 20),)


def stack(*layers, top="depth"):
    """Materials and layers, from the top down, each after the first with the figure of its top."""
    first, *others = layers
    materials = {"m0": first, **{f"m{number}": soil for number, (_, soil) in enumerate(others, start=1)}}
    tops = ({"material": f"m{number}", "top": {top: at}} for number, (at, _) in enumerate(others, start=1))
    return {"materials": materials, "layers": [{"material": "m0"}, *tops]}


@pytest.fixture
def hill(land):
    return Hillside(land, [(-100, 200), (100, 100)], cell=5.0)


def three_cuts(hill, **words):
    with hill.ground(**words) as ground:
        return [hill.cell(ground), analyse(hill.section(ground), effort="quick").fs, sweep_fs(ground, hill.line)]


@pytest.mark.parametrize("flow", [CLAY, {"conductivity": 1e-3, "diffusivity": 1e-2}], ids=["clay", "sand"])
def test_a_thin_seam_feels_the_storm_in_the_soil_above_it(hill, flow):
    weak = {**SOIL, "cohesion": 2, "friction_angle": 22}
    right = least(Column(FACE, (Soil(1.98, **SOIL), Soil(2, **weak)), rain=RAIN)).fs
    found = three_cuts(hill, **stack(SOIL, (1.98, weak | flow), (2, ROCK)), storm={"rain": [list(RAIN[0])]})
    assert found == pytest.approx([right] * 3, rel=0.05)


@pytest.mark.parametrize("till", [STRONG | CLAY | {"cohesion": 100}, {"unit_weight": 19, "undrained_strength": 150}])
def test_rain_gathers_on_tight_till_as_it_does_on_rock(hill, till):
    right = least(Column(FACE, (Soil(1.5, **SOIL),), rain=RAIN)).fs
    found = three_cuts(hill, **stack(SOIL, (1.5, till), (6, ROCK)), storm={"rain": [list(RAIN[0])]})
    assert found == pytest.approx([right] * 3, rel=0.03)


def test_deep_water_does_not_let_the_least_depth_hide_the_colluvium(land):
    hill = Hillside(land, [(-100, 130), (-30, 130), (30, 100), (100, 100)], cell=5.0)
    colluvium = {**SOIL, "cohesion": 1, "friction_angle": 24}
    with hill.ground(**stack(colluvium, (1.2, STRONG), (40, ROCK)), water={"depth": 12}) as ground:
        found = [analyse(hill.section(ground), effort="quick").fs, sweep_fs(ground, hill.line)]
    assert found == pytest.approx([least(Column(FACE, (Soil(1.2, **colluvium),))).fs] * 2, rel=0.03)


@pytest.mark.parametrize("topsoil", [{**SOIL, "cohesion": 0.5, "friction_angle": 24}, STRONG], ids=["weak", "alike"])
def test_topsoil_that_the_least_depth_leaves_out_is_named_if_it_is_the_weaker(hill, topsoil):
    with hill.ground(**stack(topsoil, (0.4, STRONG), (4, ROCK))) as ground:
        doubt = analyse(hill.section(ground), effort="sweep").basis.doubt
    right = None if topsoil is STRONG else pytest.approx(least(Column(FACE, (Soil(0.4, **topsoil),))).fs, rel=0.03)
    assert (doubt and doubt.fs) == right


def test_a_map_says_that_it_leaves_out_soil_under_a_hard_band(hill):
    with hill.ground(**stack(SOIL, (1, ROCK), (1.3, SOIL), (3, ROCK))) as ground:
        hill.cell(ground)
        assert any("beneath an impenetrable layer" in text for text in ground.warnings)


class TestALevelSeamInAnEarthquake:
    """A long block on it has an FS of tanφ/kh, and the wedge behind the block changes that little."""

    KH, ANGLE = 0.3, 12
    RIGHT = math.tan(math.radians(ANGLE)) / KH

    @pytest.fixture
    def shaken(self, land):
        bank = Hillside(land, [(-60, 110), (-10, 110), (10, 100), (30, 100)], cell=1.0)
        seam = {**SOIL, "cohesion": 0, "friction_angle": self.ANGLE}
        layers = stack(STRONG, (102, seam), (101.9, STRONG), (90, ROCK), top="elevation")
        return bank.section(bank.ground(**layers, seismic={"kh": self.KH}))

    @pytest.mark.parametrize("effort", ["quick", "sweep", "full"])
    def test_every_search_finds_the_block_and_it_gives_its_fs_again(self, shaken, effort):
        result = analyse(shaken, effort=effort)
        assert result.fs == pytest.approx(self.RIGHT, rel=0.05)
        assert on_surface(shaken, Polyline(result.critical.surface)).fs == pytest.approx(result.fs, rel=0.005)

    def test_the_table_of_the_wedges_leaves_no_thrust_at_the_toe(self, shaken):
        table = analyse(shaken, effort="quick").critical.slices
        assert abs(table.side_normal[-1]) < 1e-3 * table.weight.sum()

    def test_a_method_with_no_root_on_it_does_not_shake_it_uphill(self, shaken):
        block = Polyline(np.array([[10, 110], [17, 101.95], [66.2, 101.95]]))
        assert analyse(replace(shaken, surface=block), "spencer").status == "Spencer did not converge"
        assert on_surface(shaken, block).fs == pytest.approx(self.RIGHT, rel=0.05)

    def test_a_search_by_that_method_names_the_block(self, shaken):
        assert analyse(shaken, "spencer", effort="sweep").basis.doubt.fs == pytest.approx(self.RIGHT, rel=0.05)
