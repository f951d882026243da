"""The brute force and the generator are held to known answers before anything is held to them."""

import hashlib
import json
import math

import pytest

from headscarp.solver.section.model.file import section_from_json
from headscarp.tests.reference.brute_force import brute_force, least_bishop
from headscarp.tests.reference.equilibrium import Slope
from headscarp.tests.reference.ordinary_sections import ordinary_section
from headscarp.tests.reference.survey import Cache, given


def uniform(ground, **soil):
    return {"ground": ground, "materials": {"soil": {"unit_weight": 20, **soil}}, "layers": [{"material": "soil"}]}


def test_a_strip_load_on_clay_fails_on_fellenius_circle_at_5_52_cu():
    section = uniform([[0, 0], [60, 0]], undrained_strength=20)
    section["loads"] = [{"from": 25, "to": 35, "pressure": 100}]
    section["search"] = {"min_depth": 3}
    assert least_bishop(section).fs == pytest.approx(5.52 * 20 / 100, rel=0.003)


def test_long_wet_shaken_soil_on_rock_is_an_infinite_slope():
    depth, wet, kh, tan_beta, tan_phi = 2, 1, 0.1, 0.4, math.tan(math.radians(32))
    section = uniform([[0, 0], [2000, 2000 * tan_beta]], cohesion=5, friction_angle=32)
    rock, water = ([[x, z - down] for x, z in section["ground"]] for down in (depth, depth - wet))
    section["materials"]["rock"] = {"impenetrable": True}
    section["layers"].append({"material": "rock", "top": rock})
    section.update(piezometric_line=water, phreatic_correction=True, seismic={"kh": kh})
    normal = 20 * depth * (1 - kh * tan_beta) - 9.81 * wet
    exact = (5 * (1 + tan_beta**2) + normal * tan_phi) / (20 * depth * (tan_beta + kh))
    assert [least.fs for least in brute_force(section).values()] == pytest.approx([exact, exact], rel=0.003)


@pytest.mark.parametrize("name", ["047-cut", "035-embankment"])
def test_it_agrees_with_another_brute_force(shared, name):
    pool = shared / "cases" / "pool"
    known = json.loads((pool / "best-known.json").read_text(encoding="utf-8"))[name]
    least = brute_force(json.loads((pool / f"{name}.json").read_text(encoding="utf-8")))
    assert least["bishop"].fs == pytest.approx(known["bishop_circular"], rel=0.01)
    assert least["spencer"].fs == pytest.approx(known["spencer"], rel=0.01)


def test_a_cached_answer_outlasts_a_stopped_run_and_its_surfaces_give_its_fs(tmp_path):
    path, section = tmp_path / "cache.jsonl", ordinary_section(0, 0)
    path.write_text('{"key": "cut sho', encoding="utf-8")
    answer = Cache(path).brute_force(section)
    assert Cache(path).brute_force({**section, "name": "renamed"}) == answer
    assert len(path.read_text(encoding="utf-8").splitlines()) == 2
    for method, least in answer.items():
        assert given(section, least.surface, method) == pytest.approx(least.fs, rel=0.003)


def test_what_the_brute_force_does_not_know_is_refused():
    section = uniform([[0, 10], [20, 0]], cohesion=5, friction_angle=30, ru=0.2)
    with pytest.raises(ValueError, match="ru, standing water, tension_crack"):
        Slope({**section, "piezometric_line": [[0, 5], [20, 5]], "tension_crack": {}})


def test_generated_sections_are_valid_varied_and_the_same_everywhere():
    sections = [ordinary_section(0, index) for index in range(100)]
    for section in sections:
        assert section_from_json(section).name == section["name"]
        assert Slope(section).soils
    assert len({section["name"].split("-", 2)[2] for section in sections}) == 10
    assert 30 < sum(section["ground"][0][1] > section["ground"][-1][1] for section in sections) < 70
    assert hashlib.sha256(json.dumps(sections).encode()).hexdigest()[:12] == "068a64411a5c"
