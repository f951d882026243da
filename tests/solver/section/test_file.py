"""The section file: what is kept, what is refused, and how."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headscarp.solver.errors import InputError
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import read_section, section_from_json, section_to_json, write_section

SOIL = {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}
EVERYTHING = {
    "name": "Böschung 7",
    "units": "SI",
    "condition": "both",
    "materials": {
        "till": {**SOIL, "cohesion": [[0, 8], [90, 12]], "ru": 0.1, "saturated_unit_weight": 21},
        "clay": {**SOIL, "undrained_strength": 45, "undrained_gradient": 2, "undrained_datum": 3},
        "shale": {**SOIL, "bedding": {"dip": -10, "cohesion": 2, "friction_angle": 15, "tolerance": 4}},
        "rock": {"impenetrable": True},
    },
    "layers": [
        {"material": "till"},
        {"material": "clay", "top": [[0, 3], [90, 4]]},
        {"material": "shale", "top": [[20, -2], [90, 1]]},
        {"material": "rock", "top": [[0, -6], [90, -6]]},
    ],
    "piezometric_line": [[0, 4], [90, 7]],
    "phreatic_correction": True,
    "pool": 4,
    "drawdown": 2,
    "water_unit_weight": 10,
    "loads": [{"from": 52, "to": 60, "pressure": 15}],
    "seismic": {"kh": 0.05},
    "tension_crack": {"depth": 1, "water_fill": 0.5},
    "gaps": [[80, 85]],
    "search": {"kind": "circular", "min_depth": 1, "max_depth": 30, "entry": [40, 90], "exit": [0, 45]},
    "required_fs": 1.3,
}


def test_every_key_survives_a_round_trip(cut_json, tmp_path):
    data = cut_json(**EVERYTHING)
    section = section_from_json(data)
    write_section(section, tmp_path / "é.json")
    again = read_section(tmp_path / "é.json")
    assert section_to_json(again) == data
    assert analyse(again, "bishop").fs == analyse(section, "bishop").fs


def test_a_null_pool_is_not_the_same_as_no_pool(cut):
    artesian = {"piezometric_line": [[0, 2], [90, 8]]}
    assert section_to_json(cut(pool=None, **artesian))["pool"] is None
    assert analyse(cut(pool=None, **artesian), "bishop").fs < analyse(cut(**artesian), "bishop").fs


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_usual_encoding_reads(cut_json, tmp_path, encoding):
    path = tmp_path / "section.json"
    path.write_bytes(json.dumps(cut_json(name="Böschung"), ensure_ascii=False).encode(encoding))
    assert read_section(path).name == "Böschung"


def test_names_match_whatever_their_case_and_spaces(cut):
    assert cut(layers=[{"material": " SOIL "}]).layers[0].material == "soil"


def test_unit_weights_come_from_gs_and_e_in_the_files_units(cut):
    soil = cut({"specific_gravity": 2.7, "void_ratio": 0.6, "cohesion": 500, "friction_angle": 20}, units="US")
    assert soil.materials["soil"].saturated_unit_weight == pytest.approx(128.7)
    assert soil.materials["soil"].unit_weight == pytest.approx(105.3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"piezometric_lin": []}, 'Did you mean "piezometric_line"'),
        ({"soil": {**SOIL, "cohesoin": 1}}, 'Did you mean "cohesion"'),
        ({"search": {"mindepth": 1}}, 'Did you mean "min_depth"'),
        ({"version": 2, "novelty": 1}, "later than"),
        ({"format": "headscarp-ground"}, "headscarp-section"),
        ({"ground": [[0, 0], [9, 1], [5, 2]]}, "turns back at point 3"),
        ({"ground": [[0, 0]]}, "at least 2 points"),
        ({"ground": [[x, 0] for x in range(100_001)]}, "limit is 100,000"),
        ({"layers": [{"material": "silt"}, {"material": "peat", "top": [[0, 0], [9, 0]]}]}, "'peat', 'silt'"),
        ({"layers": [{"material": "soil"}, {"material": "soil"}]}, "needs a top"),
        ({"soil": {**SOIL, "friction_angle": 95}}, "degrees"),
        ({"soil": {**SOIL, "unit_weight": 19000}}, "N/m³"),
        ({"soil": {**SOIL, "cohesion": -1}}, "0 or more"),
        ({"soil": {**SOIL, "cohesion": "5,5"}}, "decimal point"),
        ({"soil": {**SOIL, "cohesion": float("nan")}}, "finite"),
        ({"soil": {**SOIL, "ru": 30}}, "fraction"),
        ({"soil": {"unit_weight": 20, "friction_angle": 30}}, "both cohesion and friction_angle"),
        ({"seismic": {"kh": 15}}, "fraction of g"),
        ({"tension_crack": {"depth": 1, "water_fill": 50}}, "percentage"),
        ({"drawdown": 1}, "to start from"),
        ({"surface": {"polyline": [[0, 0], [9, 9]]}, "search": {}}, "not both"),
    ],
)
def test_a_refusal_names_the_cause(cut, changes, words):
    with pytest.raises(InputError) as refusal:
        cut(**changes)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"soil": {**SOIL, "friction_angle": 0.6}}, "radians"),
        ({"soil": {**SOIL, "unit_weight": 1.9}}, "t/m³"),
        ({"soil": {**SOIL, "cohesion": 5000}}, "Pa?"),
        ({"soil": {**SOIL, "unit_weight": 9}, "piezometric_line": [[0, 0], [90, 9]]}, "lighter than water"),
        ({"piezometric_line": [[30, 0], [60, 5]]}, "shorter than the section"),
        ({"piezometric_line": [[0, 3], [90, 3]], "pool": None}, "artesian"),
        ({"pool": 5}, "leaves dry"),
        ({"condition": "undrained"}, "this is the drained FS"),
    ],
)
def test_a_doubtful_input_is_warned_of(cut, changes, words):
    assert any(words in warning for warning in analyse(cut(**changes), "bishop", effort="quick").warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "empty"), ("{", "line 1"), ("[1]", "one JSON object"), ('{"a": 1, "a": 2}', "twice"), ("[" * 99, "nested")],
)
def test_a_broken_file_is_named(tmp_path, text, words):
    path = tmp_path / "broken.json"
    path.write_text(text)
    with pytest.raises(InputError, match=rf"broken\.json.*{words}"):
        read_section(path)


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


NUMBERS = st.sampled_from([0, -1, 1, 30, 50, 90, 1e-9, 1e-300, 1e9, -1e14, 10**400]) | st.floats()
JUNK = st.recursive(
    NUMBERS | st.none() | st.booleans() | st.text(max_size=4), lambda inner: st.lists(inner, max_size=3)
)


@settings(max_examples=400)
@given(st.data())
def test_damage_ends_in_a_result_or_a_refusal(cut_json, data):
    surface = data.draw(
        st.sampled_from(
            [None, {"circle": {"x": 36, "z": 22, "radius": 25}}, {"polyline": [[30, 0], [45, 1], [70, 10]]}]
        )
    )
    content = json.loads(json.dumps(cut_json(**EVERYTHING | ({"surface": surface, "search": None} if surface else {}))))
    for _ in range(data.draw(st.integers(1, 2))):
        holder, key = data.draw(st.sampled_from(list(places(content))))
        holder[key] = data.draw(NUMBERS | JUNK)
    try:
        result = analyse(section_from_json(content), effort="quick")
    except InputError as refusal:
        assert len(str(refusal).splitlines()) == 1
    else:
        assert result.status != "ok" or (np.isfinite(result.fs) and result.fs >= 0)
