"""The value for a target FS, put back in the ground model, gives that FS."""

import json

import numpy as np
import pytest

from headscarp.solver.ground.model.file import model_from_json
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Layer, Material, Section
from headscarp.solver.section.model.file import section_from_json, section_to_json
from headscarp.solver.section.model.piecewise import value_at
from headscarp.solver.section.model.roots import buried_materials, with_strength, with_top
from headscarp.solver.section.reverse import solve_for
from headscarp.solver.study.edits import TrialPolyline
from headscarp.solver.study.questions import Question, find_value, subjects
from headscarp.solver.study.remedies import ToeBerm

OPTIONS = {"method": "janbu", "search": "translational", "min_depth": 0.2}
ROOTS = {"through most of the soil": 1.9, "through its top": 0.7, "into the next layer": 3, "with no depth": None}


@pytest.fixture
def hill(bank):
    """2 m of soil on rock, with roots."""
    bank.profile = ((0, 40), (10, 40), (90, 0), (100, 0))
    soil = {"unit_weight": 18, "cohesion": 3, "friction_angle": 30, "undrained_strength": 25}
    bank.model |= {
        "materials": {"soil": soil, "rock": {"impenetrable": True}},
        "layers": [{"material": "soil"}, {"material": "rock", "top": {"depth": 2}}],
        "root_cohesion": 2,
        "root_depth": 1.9,
    }
    return bank


def rooted_to(bank, depth):
    bank.model["root_depth"] = depth
    if depth is None:
        del bank.model["root_depth"]


def in_the_dock(bank, quantity, name, target):
    return find_value(bank.cutter, bank.solve(**OPTIONS), Question("reverse", quantity, name, target))


def from_the_file(bank, quantity, _name, target):
    section = section_from_json(json.loads(json.dumps(section_to_json(bank.case(**OPTIONS).section))))
    return solve_for(section, quantity, target, method="janbu")


@pytest.mark.parametrize("ask", [in_the_dock, from_the_file])
@pytest.mark.parametrize("roots", ROOTS)
@pytest.mark.parametrize("quantity", ["cohesion", "friction_angle", "undrained_strength", "depth"])
def test_the_answer_gives_the_target_in_the_ground_model(hill, ask, roots, quantity):
    rooted_to(hill, ROOTS[roots])
    target = {"cohesion": 1.8, "depth": 1.3 if ROOTS[roots] else 1.6}.get(quantity, 1.0)
    answer = ask(hill, quantity, "rock" if quantity == "depth" else "soil", target)
    if quantity == "depth":
        hill.model["layers"][1]["top"] = {"depth": answer.value}
    else:
        hill.model["materials"]["soil"][quantity] = answer.value
    if quantity == "undrained_strength":
        assert "in the undrained condition" in answer.notes[0]
        hill.model["condition"] = "undrained"
    assert hill.solve(**OPTIONS).result.fs == pytest.approx(target, rel=2e-3)


def test_water_that_is_a_share_of_the_soil_follows_its_depth(hill):
    hill.model["water"] = {"saturation": 0.5}
    assert "The water line stays where it is." in from_the_file(hill, "depth", "rock", 1.0).notes
    hill.model["layers"][1]["top"] = {"depth": in_the_dock(hill, "depth", "rock", 1.0).value}
    assert hill.solve(**OPTIONS).result.fs == pytest.approx(1.0, rel=2e-3)


def test_the_dock_offers_the_users_own_materials_and_layers(hill):
    solution = hill.solve(ToeBerm(80, 92, 6), **OPTIONS)
    assert subjects(solution, "friction_angle") == ["berm fill", "soil"]
    assert subjects(solution, "depth") == ["rock"] and subjects(solution, "kh") == []
    assert solution.case.model == model_from_json(hill.model)


@pytest.mark.parametrize("roots", [1, 4, 7, None])
@pytest.mark.parametrize("depth", [0.5, 2, 4.5])
def test_a_top_moved_in_a_section_takes_roots_as_the_model_would(bank, roots, depth):
    bank.model |= {"root_cohesion": 15, "layers": [{"material": "sand"}, {"material": "clay", "top": {"depth": 3}}]}
    rooted_to(bank, roots)
    slip = TrialPolyline(((8, 20), (22, 10), (45, -2), (58, 0)))
    moved = with_top(bank.case(slip).section, "clay", depth)
    bank.model["layers"][1]["top"] = {"depth": depth}
    assert analyse(moved, "janbu").fs == pytest.approx(bank.solve(slip, method="janbu").result.fs, rel=1e-3)


def test_zones_move_together_and_mapped_roots_keep_their_strength():
    soil, steps = {"unit_weight": 18, "friction_angle": 30}, np.array([[0.0, 3], [5, 3], [5, 7], [10, 7]])
    materials = {name: Material(**soil, cohesion=3) for name in "abcd"} | {
        "a with roots": Material(**soil, cohesion=steps)
    }
    tops = {"b": [[6, 6], [10, 10]], "c": [[0, -2], [4, 2]], "d": [[4, 2], [10, 8]]}
    layers = (Layer("a with roots"), *(Layer(name, np.array(top, float)) for name, top in tops.items()))
    section = Section(np.array([[0.0, 0], [10, 10]]), materials, layers)
    assert buried_materials(section) == ["c", "d"]
    moved = [layer.top.tolist() for layer in with_top(section, "d", 3).layers[1:]]
    assert moved == [tops["b"], [[0, -3], [4, 1]], [[4, 1], [10, 7]]]
    stronger = with_strength(section, "a", "cohesion", 10).materials["a with roots"].cohesion
    assert value_at(stronger, np.array([1, 4.9, 5.1, 9])).tolist() == [10, 10, 14, 14]
