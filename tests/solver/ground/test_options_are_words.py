"""An option or a scenario gives what the same words in the model give."""

from dataclasses import replace

import pytest

from headscarp.solver.options import SectionOptions
from headscarp.solver.section.model.description import TensionCrack
from headscarp.solver.study.cutter import Cutter
from headscarp.solver.study.model import Options, StudySection
from headscarp.solver.study.scenarios import Scenario
from headscarp.solver.study.solving import solve, solve_scenarios
from headscarp.tests.solver.ground.bank import TOE, Bank, merged, random_ground
from headscarp.tests.solver.ground.hillside import line_result

BISHOP = SectionOptions("bishop")
CLAY = {"soil": {"undrained_strength": 40}}
RAIN = {"storm": {"rain": [[8, 20]]}}

# The features to leave out, the model's words, the option, and the words that say the same.
OPTIONS = {
    "both": (["cu", "storm"], {**CLAY, **RAIN, "condition": "undrained"}, {"condition": "both"}, {"condition": "both"}),
    "drained": (["cu"], {**CLAY, "condition": "undrained"}, {"condition": "drained"}, {"condition": "drained"}),
    "undrained": (["cu"], CLAY, {"condition": "undrained"}, {"condition": "undrained"}),
    "kh": ([], {}, {"kh": 0.2}, {"seismic": {"kh": 0.2}}),
    "no kh": (["kh"], {"seismic": {"kh": 0.2}}, {"kh": 0.0}, {"seismic": {"kh": 0}}),
    "drawdown": (["lake"], {"lake": TOE + 6}, {"drawdown": TOE + 1}, {"drawdown": TOE + 1}),
    "less drawdown": (["lake"], {"lake": TOE + 6, "drawdown": TOE}, {"drawdown": TOE + 5}, {"drawdown": TOE + 5}),
    "crack": ([], {}, {"tension_crack": TensionCrack(None, 1.0)}, {"tension_crack": {"water_fill": 1}}),
}


@pytest.fixture
def bank(land):
    return Bank(land)


def of_line(bank, words, **options):
    with bank.ground(**words) as ground:
        return line_result(ground, bank.line, replace(BISHOP, **options))


def in_the_dock(bank, words, scenario=None, **options):
    with bank.ground(**words) as ground:
        cutter = Cutter(bank.land.gis, bank.dem.source, None, ground.model)
    plan = StudySection("Bank", tuple(map(tuple, bank.line.tolist())), options=Options("bishop", **options))
    if scenario is None:
        return solve(cutter, plan).record.fs
    return solve_scenarios(cutter, solve(cutter, plan, effort="quick"), [scenario], {}).scenarios[scenario.name].fs


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_gives_what_the_model_gives(bank, name):
    without, own, option, said = OPTIONS[name]
    words = random_ground(name, without)
    by_option, by_words = of_line(bank, merged(words, own), **option), of_line(bank, merged(words, own, said))
    assert by_option.fs == pytest.approx(by_words.fs, rel=1e-3)
    assert (by_option.counted, by_option.uncounted) == (by_words.counted, by_words.uncounted)
    if "tension_crack" not in option:
        assert in_the_dock(bank, merged(words, own), **option) == pytest.approx(by_words.fs, rel=1e-3)


SCENARIOS = {
    "earthquake": ([], {}, {"kh": 0.2}, {"seismic": {"kh": 0.2}}),
    "long term": (
        ["cu", "storm"],
        {**CLAY, **RAIN, "condition": "undrained"},
        {"condition": "drained"},
        {**CLAY, **RAIN},
    ),
    "short term": (["cu"], CLAY, {"condition": "undrained"}, {**CLAY, "condition": "undrained"}),
    "dry": (
        ["water", "lake", "storm", "ru", "crack"],
        {"water": {"depth": 1}, "lake": TOE + 5, "drawdown": TOE + 2, "soil": {"ru": 0.3}, **RAIN},
        {"water": "dry"},
        {},
    ),
    "saturated": (["water", "ru"], {"soil": {"ru": 0.1}}, {"water": "saturated"}, {"water": {"depth": 0}}),
    "saturated from a table": (
        ["water", "ru"],
        {"water": {"depth": 2}},
        {"water": "saturated"},
        {"water": {"depth": 0}},
    ),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_gives_what_the_model_gives(bank, name):
    without, own, scenario, instead = SCENARIOS[name]
    words = random_ground(name, without)
    found = in_the_dock(bank, merged(words, own), Scenario(name, **scenario))
    assert found == pytest.approx(of_line(bank, merged(words, instead)).fs, rel=0.005)
