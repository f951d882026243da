"""What anyone would expect of a bank, in its cells and in its section."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import read_section, write_section
from headscarp.tests.solver.ground.bank import CREST, TOE, Bank, examples, grounds, merged

ROUNDING = 2e-4
TRACE = 1e-6
few = examples(6)


@pytest.fixture
def bank(land):
    return Bank(land)


def two(low, high):
    return st.lists(st.floats(low, high), min_size=2, max_size=2, unique=True).map(sorted)


def assert_no_higher(bank, milder, harsher):
    before, after = bank.answers(milder), bank.answers(harsher)
    assert {name: (before[name], fs) for name, fs in after.items() if not fs <= before[name] * (1 + ROUNDING)} == {}


def assert_same(bank, one, other, rel=1e-3):
    assert bank.answers(one) == pytest.approx(bank.answers(other), rel=rel)


@few
@given(words=grounds(without=["storm"]), rates=two(0, 50), hours=two(0.5, 24))
def test_more_rain_never_raises_the_fs(bank, words, rates, hours):
    light, heavy = ({**words, "storm": {"rain": [list(period)]}} for period in zip(hours, rates))
    assert_no_higher(bank, words, light)
    assert_no_higher(bank, light, heavy)


@few
@given(
    words=grounds(without=["water", "lake", "cu", "ru"]), form=st.sampled_from(["depth", "saturation"]), at=two(0, 1)
)
def test_a_higher_table_under_dry_ground_never_raises_the_fs(bank, words, form, at):
    low, high = ({**words, "water": {form: share if form == "saturation" else 6 * (1 - share)}} for share in at)
    assert_no_higher(bank, words, low)
    assert_no_higher(bank, low, high)


@few
@given(words=grounds(without=["kh"]), kh=two(0, 0.3))
def test_a_stronger_earthquake_never_raises_the_fs(bank, words, kh):
    assert_no_higher(bank, *({**words, "seismic": {"kh": each}} for each in kh))


@few
@given(words=grounds(without=["crack"]), depth=st.sampled_from([None, 1.0, 2.5, 9.0]), fill=two(0, 1))
def test_a_fuller_crack_never_raises_the_fs(bank, words, depth, fill):
    crack = {} if depth is None else {"depth": depth}
    assert_no_higher(bank, *({**words, "tension_crack": {**crack, "water_fill": each}} for each in fill))


TRACES = {
    "rain": (["storm"], {}, {"storm": {"rain": [[6, TRACE]]}}),
    "a moment's rain": (["storm"], {}, {"storm": {"rain": [[TRACE, 30]]}}),
    "earthquake": (["kh"], {}, {"seismic": {"kh": TRACE}}),
    "surcharge": (["surcharge"], {}, {"surcharge": TRACE}),
    "root strength": (["roots"], {}, {"root_cohesion": TRACE, "root_depth": 1.3}),
    "root depth": (["roots"], {}, {"root_cohesion": 10, "root_depth": TRACE}),
    "crack": (["crack"], {}, {"tension_crack": {"depth": TRACE, "water_fill": 1}}),
    "saturation": (["water"], {}, {"water": {"saturation": TRACE}}),
    "ru": (["water", "ru"], {}, {"soil": {"ru": TRACE}}),
    "drawdown": (["lake"], {"lake": TOE + 3}, {"drawdown": TOE + 3 - TRACE}),
    "lake": (["lake"], {"lake": TOE - 1e-4}, {"lake": TOE + 1e-4}),
    "cu gradient": (
        ["cu"],
        {"soil": {"undrained_strength": 30}, "condition": "both"},
        {"soil": {"undrained_gradient": TRACE}},
    ),
}


@pytest.mark.parametrize("name", TRACES)
@examples(3)
@given(data=st.data())
def test_a_vanishing_amount_changes_nothing(bank, name, data):
    without, needed, trace = TRACES[name]
    words = merged(data.draw(grounds(without=without)), needed)
    assert_same(bank, merged(words, trace), words)


@few
@given(words=grounds(without=["lake"]), depths=two(1, 300))
def test_a_drowned_bank_does_not_depend_on_the_lakes_depth(bank, words, depths):
    assert_same(bank, *({**words, "lake": CREST + depth} for depth in depths))


PHASES = {"unit_weight": None, "specific_gravity": 2.7, "void_ratio": 0.7, "degree_of_saturation": 0.5}
WEIGHTS = {"unit_weight": 3.05 * 9.81 / 1.7, "saturated_unit_weight": 3.4 * 9.81 / 1.7}
ROCK = Bank.ROCK
TWO_WAYS = {
    "saturation or a depth": (
        ["water"],
        lambda bank: ({"water": {"saturation": 0.6}}, {"water": {"depth": 0.4 * ROCK}}),
    ),
    "a depth or a level": (
        ["water"],
        lambda bank: ({"water": {"depth": 1.5}}, {"water": {"elevation": bank.level(1.5)}}),
    ),
    "piezometers or a table with no correction": (
        ["water", "lake"],
        lambda bank: ({"water": bank.piezometers(1.5)}, {"water": {"depth": 1.5, "phreatic_correction": False}}),
    ),
    "flooding recharge or a table at the ground": (
        ["water"],
        lambda bank: ({"water": {"recharge": 900, "transmissivity": 1, "catchment": 50}}, {"water": {"depth": 0}}),
    ),
    "a table in the rock or none": (["water"], lambda bank: ({"water": {"depth": ROCK + 20}}, {})),
    "a lake far below or none": (["lake"], lambda bank: ({"lake": TOE - 40}, {})),
    "a lake as a number or a polygon": (
        ["lake"],
        lambda bank: ({"lake": TOE + 5}, {"lake": bank.polygons([bank.strip(start=-2)], [TOE + 5])}),
    ),
    "a surcharge as a number or two polygons": (
        ["surcharge"],
        lambda bank: ({"surcharge": 15}, {"surcharge": bank.polygons([bank.strip(), bank.strip()], [5.0, 10.0])}),
    ),
    "phases or unit weights": (["saturated"], lambda bank: ({"soil": PHASES}, {"soil": WEIGHTS})),
    "a number or a raster": (
        [],
        lambda bank: ({"soil": {"cohesion": 7}}, {"soil": {"cohesion": bank.raster(lambda at: np.full_like(at, 7))}}),
    ),
    "a number or a spread": (
        [],
        lambda bank: ({"soil": {"cohesion": 7}}, {"soil": {"cohesion": {"min": 4, "max": 10}}}),
    ),
    "one period of rain or three": (
        ["storm"],
        lambda bank: ({"storm": {"rain": [[9, 15]]}}, {"storm": {"rain": [[2, 15], [3, 15], [4, 15]]}}),
    ),
    "rain at the conductivity or beyond it": (
        ["storm"],
        lambda bank: ({"storm": {"rain": [[5, 36]]}}, {"storm": {"rain": [[5, 90]]}}),
    ),
    "rain now or after a dry day": (
        ["storm"],
        lambda bank: ({"storm": {"rain": [[5, 30]]}}, {"storm": {"rain": [[24, 0], [5, 30]]}}),
    ),
    "rock at a depth or a level": ([], lambda bank: ({}, bank.layers(rock={"elevation": bank.level(ROCK)}))),
    "one layer or two alike": (
        ["roots", "ru"],
        lambda bank: ({}, bank.layers({"material": "soil"}, {"material": "soil", "top": {"depth": 1.7}})),
    ),
    "one soil or two zones of it": (
        [],
        lambda bank: (
            {},
            bank.layers({"material": bank.polygons([bank.strip(end=3), bank.strip(start=3)], ["soil", "Soil "])}),
        ),
    ),
    "roots by default or to the floor": (
        ["roots"],
        lambda bank: ({"root_cohesion": 6}, {"root_cohesion": 6, "root_depth": ROCK}),
    ),
    "deep roots or more cohesion": (
        ["roots", "cu", "bedding"],
        lambda bank: ({"soil": {"cohesion": 4}, "root_cohesion": 6, "root_depth": 9}, {"soil": {"cohesion": 10}}),
    ),
}


@pytest.mark.parametrize("name", TWO_WAYS)
def test_one_ground_described_in_two_ways_has_one_fs(bank, name):
    without, describe = TWO_WAYS[name]
    one, other = describe(bank)

    @examples(3)
    @given(words=grounds(without=without))
    def check(words):
        assert_same(bank, merged(words, one), merged(words, other), rel=0.005)

    check()


@examples(12)
@given(words=grounds())
def test_a_section_that_is_written_and_read_again_has_the_same_fs(bank, words):
    path = bank.land.path(".json")
    with bank.ground(**words) as ground:
        section = bank.section(ground)
    write_section(section, path)
    before, after = (bank.on_circles(each) for each in (section, read_section(path)))
    assert [each.fs for each in after] == pytest.approx([each.fs for each in before], rel=1e-4)
    assert [each.counted for each in after] == [each.counted for each in before]


def test_a_storm_goes_with_a_section_into_its_file(bank):
    path, words = bank.land.path(".json"), {"water": {"depth": 2.0}, "soil": {"saturated_unit_weight": 21}}
    with bank.ground(**words, storm={"rain": [[6, 10], [3, 30]]}) as wet, bank.ground(**words) as calm:
        section, without = bank.section(wet), analyse(bank.section(calm), "bishop")
    write_section(section, path)
    before, after = analyse(section, "bishop"), analyse(read_section(path), "bishop")
    assert before.fs < 0.9 * without.fs
    assert (after.fs, after.hour) == pytest.approx((before.fs, before.hour), rel=1e-3)


def test_roots_of_no_depth_do_not_deepen_the_default_crack(bank):
    crack = {"tension_crack": {}}
    assert_same(bank, {**crack, "root_cohesion": 10, "root_depth": TRACE}, crack)
