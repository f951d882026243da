from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Layer, Material, Pool
from headscarp.solver.section.model.piecewise import height
from headscarp.solver.study.edits import IdleEditError
from headscarp.solver.study.remedies import Benches, CrestCut, Drainage, ToeBerm

REMEDIES = (CrestCut, Benches, ToeBerm, Drainage)


def at(line, *x):
    return height(line, np.array(x, dtype=float)).tolist()


def area(line):
    return float(np.sum(np.diff(line[:, 0]) * (line[1:, 1] + line[:-1, 1]) / 2))


def mirrored(section):
    def flip(line):
        return line[::-1] * (-1, 1) + (90, 0)

    layers = (section.layers[0], Layer("clay", flip(section.layers[1].top)))
    return replace(section, ground=flip(section.ground), layers=layers, piezometric_line=flip(section.piezometric_line))


def test_a_crest_cut_removes_the_trapezium(slope):
    dug = CrestCut(40, 60, 17, side_angle=45).apply(slope)
    assert area(slope.ground) - area(dug.ground) == pytest.approx(3 * (16 + 13) / 2)
    assert at(dug.ground, 40, 44, 60, 63) == pytest.approx([15, 17, 17, 20])


@pytest.mark.parametrize("pool", [None, Pool(None), Pool(11.0)])
def test_water_does_not_stand_above_a_cut(slope, pool):
    dug = CrestCut(40, 60, 17, 45).apply(replace(slope, pool=pool))
    assert at(dug.piezometric_line, 55, 70) == pytest.approx([17, 18])


def test_a_cut_leaves_a_farther_hill_alone(slope):
    hills = replace(slope, ground=np.array([[0.0, 10], [20, 20], [40, 10], [60, 10], [75, 60], [90, 10]]))
    assert at(CrestCut(15, 25, 17, 10).apply(hills).ground, 20, 75) == pytest.approx([17, 60])


def test_a_cut_keeps_a_vertical_face(slope):
    cliff = replace(slope, ground=np.array([[0.0, 10], [40, 10], [40, 20], [90, 20]]))
    dug = CrestCut(35, 50, 18, 45).apply(cliff)
    assert area(cliff.ground) - area(dug.ground) == pytest.approx(2 * (10 + 12) / 2)


def test_benches_step_the_face_back(slope):
    ground = Benches(30, 50, count=1, width=4, face_angle=np.degrees(np.arctan(0.5))).apply(slope).ground
    assert at(ground, 40, 44, 54, 60) == pytest.approx([15, 15, 20, 20])


def test_a_berm_is_fill_on_the_ground_as_it_was(slope):
    built = ToeBerm(25, 40, 13, side_angle=45).apply(slope)
    assert area(built.ground) - area(slope.ground) == pytest.approx(3 * (8 + 11) / 2)
    assert [layer.material for layer in built.layers] == ["berm fill", "till", "clay"]
    assert np.array_equal(built.layers[1].top, slope.ground)


def test_earthworks_do_not_move_the_datum_of_undrained_strength(slope):
    clay = Material(unit_weight=18, undrained_strength=10, undrained_gradient=2)
    soft = replace(slope, materials={**slope.materials, "clay": clay})
    for remedy in (ToeBerm(25, 40, 13), CrestCut(40, 60, 17)):
        assert np.array_equal(remedy.apply(soft).materials["clay"].undrained_datum, slope.ground)


def test_drainage_cannot_lower_a_lake(slope):
    lake = replace(slope, pool=Pool(12.0), piezometric_line=np.array([[0.0, 12], [34, 12], [50, 18], [90, 18]]))
    assert at(Drainage(3).apply(lake).piezometric_line, 10, 70) == pytest.approx([12, 15])


@pytest.mark.parametrize("remedy", [CrestCut(60, 70, 25), ToeBerm(5, 10, 8), Benches(50, 30, 2, 3, 30)])
def test_works_that_move_no_ground_say_so(slope, remedy):
    with pytest.raises(IdleEditError):
        remedy.apply(slope)


@pytest.mark.parametrize("remedy", REMEDIES)
def test_each_first_try_raises_the_fs_whichever_way_the_slope_faces(slope, remedy):
    gains = []
    for section in (slope, mirrored(slope)):
        before = analyse(section, "bishop")
        gains.append(analyse(remedy.suggest(section, before.critical).apply(section), "bishop").fs / before.fs)
    assert min(gains) > 1.02
    assert gains[0] == pytest.approx(gains[1], rel=0.02)
