"""Edits stay on the ground when their line moves."""

import pytest

from headscarp.solver.study.edits import HeadLimits, MovedWater, Surcharge, TrialCircle
from headscarp.solver.study.model import StudySection
from headscarp.solver.study.moving import moved
from headscarp.solver.study.remedies import Drainage, ToeBerm


def edits_from(start):
    """The same edits, on a line that runs east from `start`."""
    return (
        ToeBerm(150 - start, 170 - start, 7),
        MovedWater(((20 - start, 0), (120 - start, 2))),
        Surcharge(100 - start, 110 - start),
        HeadLimits(95 - start, 105 - start),
        TrialCircle(140 - start, 90, 60),
        Drainage(2),
    )


@pytest.fixture
def move(land):
    dem = land.dem(width=300)

    def line(points):
        return tuple(map(tuple, land.place(points).tolist()))

    def move(edits, old, new):
        return moved(StudySection("A", line(old), land.crs, edits=edits), line(new), land.crs, dem).edits

    return move


@pytest.mark.parametrize("start", [100, 0, 160])
def test_edits_stay_when_the_first_vertex_moves_along_the_line_and_back(move, start):
    old, new = [(10, 30), (290, 30)], [(start, 30), (290, 30)]
    assert move(edits_from(10), old, new) == edits_from(start)
    assert move(edits_from(start), new, old) == edits_from(10)


def test_edits_go_sideways_with_the_line(move):
    assert move(edits_from(10), [(10, 30), (290, 30)], [(10, 50), (290, 50)]) == edits_from(10)


def test_a_bend_before_an_edit_leaves_it_in_its_place(move):
    old, new = [(10, 10), (90, 10), (290, 10)], [(10, 10), (50, 40), (90, 10), (290, 10)]
    assert move((Surcharge(100, 110),), old, new) == (Surcharge(120, 130),)
