"""The searches on unpublished sections, against brute forces and lower bounds."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Polyline
from headscarp.solver.section.model.file import read_section
from headscarp.tests.reference.brute_force import brute_force, least_bishop
from headscarp.tests.reference.ordinary_sections import ordinary_section
from headscarp.tests.reference.survey import BISHOP, DEFAULT, measure

SHARED = Path(__file__).resolve().parents[4] / "shared"
HARD = sorted(path.name.removesuffix(".expected.json") for path in SHARED.glob("faults/sections/*.expected.json"))
POOL = sorted(path.stem for path in SHARED.glob("cases/pool/[0-9]*.json"))


@pytest.mark.parametrize("name", HARD or ["absent"])
def test_a_hard_section_is_within_its_range(shared, name):
    folder = shared / "faults" / "sections"
    expected = json.loads((folder / f"{name}.expected.json").read_text())
    for effort in {"full", name[:5]} & {"full", "sweep", "quick"}:
        result = analyse(read_section(folder / f"{name}.json"), expected["method"], effort=effort)
        assert expected["at_least"] <= result.fs <= expected["at_most"], effort


def test_a_critical_circle_that_cuts_real_ground_four_times_gives_its_fs_again(shared):
    section = read_section(shared / "faults" / "sections" / "circle-entered-again.json")
    found = analyse(section, "bishop").critical
    assert found.fs == pytest.approx(0.806, rel=0.01)
    assert analyse(replace(section, surface=found.circle), "bishop").fs == pytest.approx(found.fs, rel=1e-3)


@pytest.mark.parametrize("name", POOL or ["absent"])
def test_a_section_of_the_pool(shared, name):
    section = read_section(shared / "cases" / "pool" / f"{name}.json")
    best = json.loads((shared / "cases" / "pool" / "best-known.json").read_text())[name]
    bishop = analyse(section, "bishop").critical
    assert bishop.fs < 1.02 * best["bishop_circular"]
    if bishop.fs < 0.98 * best["bishop_circular"]:
        data = json.loads((shared / "cases" / "pool" / f"{name}.json").read_text())
        assert bishop.fs == pytest.approx(least_bishop(data).fs, rel=0.02)

    found = analyse(section).critical
    if "lower_bound" in best:
        assert 0.97 <= found.fs / best["lower_bound"] <= 1.08
    else:
        assert 0.97 <= found.fs / best["spencer"] <= 1.05
    again = analyse(replace(section, surface=found.circle or Polyline(found.surface)))
    assert again.fs == pytest.approx(found.fs, rel=0.005)


@pytest.mark.parametrize("index", [1, 2, 5, 7])
def test_the_searches_match_a_brute_force_on_a_generated_section(index):
    data = ordinary_section(1, index)
    for search, measured in measure(data, brute_force(data)).items():
        assert 0.98 < measured.ratio < (1.02 if search in (BISHOP, DEFAULT) else 1.05), search
