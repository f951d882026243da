import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.region.validation.skill import Tally, skill_of

scores = st.lists(st.integers(0, 8), min_size=1, max_size=40).map(np.array)


@given(scores, scores)
def test_the_roc_area_is_the_share_of_pairs_in_the_right_order(slides, others):
    expected = np.mean(np.sign(slides[:, None] - others)) / 2 + 0.5
    assert skill_of(slides, others).roc_area == pytest.approx(expected)


@given(scores, scores, scores)
def test_counting_by_tiles_changes_nothing(slides, west, east):
    tally = Tally(slides)
    whole = skill_of(slides, np.concatenate([west, east]))
    assert tally.skill(tally.count(west) + tally.count(east)).roc_area == whole.roc_area


def test_a_perfect_map_catches_every_slide_in_the_slides_own_area():
    skill = skill_of(np.arange(90, 100), np.arange(90))
    assert (skill.roc_area, skill.success_area, skill.caught(0.05)) == pytest.approx((1, 0.95, 0.5))
