import copy
import json
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headscarp.solver.errors import InputError
from headscarp.solver.ground.model.checks import check_model
from headscarp.solver.ground.model.file import model_from_json, model_to_json, read_ground_model, write_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.ground.model.inputs import inputs, sources, uncertain_inputs, with_input

EVERYTHING = {
    "format": "headscarp-ground",
    "version": 1,
    "name": "Всё",
    "materials": {
        "till": {
            "unit_weight": {"polygons": "maps/soil.gpkg|layername=zones", "field": "gamma"},
            "cohesion": {"mean": {"raster": "c.tif"}, "sd": 2, "min": 0, "distribution": "lognormal"},
            "friction_angle": {"min": 28, "max": 36},
            "conductivity": 1e-5,
            "diffusivity": 1e-3,
        },
        "St. Bees": {
            "specific_gravity": 2.7,
            "void_ratio": 0.4,
            "undrained_strength": {"points": "vanes.gpkg", "field": "cu"},
            "bedding": {"dip": 20, "dip_direction": 95, "cohesion": 0, "friction_angle": 18, "tolerance": 8},
        },
        "rock": {"impenetrable": True},
    },
    "layers": [
        {"material": {"polygons": "geology.shp", "field": "unit"}},
        {
            "material": "till",
            "top": {"depth": {"from_slope": "exponential", "scale": 50, "rate": 0.124, "min_depth": 0.1}},
        },
        {"material": {"raster": "codes.tif"}, "top": {"elevation": 40}},
        {"material": "St. Bees", "top": {"plane": {"x": 1, "y": 2, "z": 3, "dip": 20, "dip_direction": 95}}},
        {"material": "rock", "top": {"boreholes": True}},
    ],
    "boreholes": {"path": "site.ags", "govern": "depths", "depth_unit": "m"},
    "water": {"recharge": 20, "transmissivity": 60, "phreatic_correction": False},
    "storm": {"rain": [[2, 3.6], [1, 0]]},
    "seismic": {"kh": 0.1},
    "lake": 12,
    "drawdown": 4,
    "surcharge": 10,
    "root_cohesion": 4,
    "root_depth": 1,
    "condition": "both",
    "tension_crack": {"water_fill": 0.5},
    "required_fs": 1.3,
    "assumed": ["lake"],
}


def written(tmp_path, data):
    path = tmp_path / "ground.json"
    path.write_text(json.dumps(data))
    return path


def changed(*keys, to):
    data = part = copy.deepcopy(model_to_json(first_look(5, 32, 19, 2, 0.5)))
    for key in keys[:-1]:
        part = part[key]
    part[keys[-1]] = to
    return data


def test_every_form_survives_the_round_trip():
    assert model_to_json(model_from_json(EVERYTHING)) == EVERYTHING


def test_paths_move_with_the_file(tmp_path):
    (tmp_path / "old" / "copies").mkdir(parents=True)
    write_ground_model(tmp_path / "old/copies/a.json", read_ground_model(written(tmp_path / "old", EVERYTHING)))
    shutil.move(tmp_path / "old", tmp_path / "new")
    moved = read_ground_model(tmp_path / "new/copies/a.json")
    assert moved == read_ground_model(tmp_path / "new/ground.json")
    assert f"{tmp_path}/new/maps/soil.gpkg|layername=zones" in sources(moved)
    assert str(tmp_path / "new/site.ags") in sources(moved)


def test_inputs_are_changed_by_name():
    model = model_from_json(EVERYTHING)
    assert list(uncertain_inputs(model)) == ["materials.till.cohesion", "materials.till.friction_angle"]
    for name in inputs(model):
        assert inputs(with_input(model, name, 0.123)) == {**inputs(model), name: 0.123}
    assert with_input(model, "lake", 3).assumed == ()


def test_starting_values_are_marked_as_assumed():
    (warning,) = check_model(first_look(cohesion=8, unit_weight=18, saturation=0))
    assert warning.endswith("friction angle of soil, depth of the top of layer 2.")
    assert check_model(first_look(5, 32, 19, 2, 0.5)) == ()


def test_a_later_version_is_neither_read_nor_overwritten(tmp_path):
    path = written(tmp_path, {**EVERYTHING, "version": 2})
    before = path.read_bytes()
    for use in (read_ground_model, lambda path: write_ground_model(path, first_look())):
        with pytest.raises(InputError, match="later"):
            use(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (changed("watter", to={}), '"watter".*"water"'),
        (changed("materials", "soil", "cohesian", to=1), '"cohesian".*"cohesion"'),
        (changed("layers", 1, "top", to={"dept": 1}), '"dept".*"depth"'),
        (changed("layers", 1, "top", "depth", to={"rastr": "a.tif"}), '"rastr".*"raster"'),
        (changed("water", to={"saturaton": 1}), '"saturaton".*"saturation"'),
        (changed("water", to={"depth": 1, "elevation": 2}), "exactly one"),
        (changed("water", to={"recharge": 1}), "transmissivity"),
        (changed("materials", "soil", "friction_angle", to=95), "degrees"),
        (changed("materials", "soil", "unit_weight", to=19000), "N/m³"),
        (changed("materials", "soil", "cohesion", to=-1), "0 or more"),
        (changed("materials", "soil", "cohesion", to="5"), "must be a number"),
        (changed("materials", "soil", "cohesion", to={"min": 5, "max": 1}), "min ≤ mean ≤ max"),
        (changed("materials", "soil", to={"unit_weight": 19}), "needs cohesion"),
        (changed("materials", " Soil", to={"impenetrable": True}), "only in case"),
        (changed("water", "saturation", to=50), "percentage"),
        (changed("layers", 1, "material", to="granite"), "granite"),
        (changed("layers", 1, "material", to="soil"), "max_depth"),
        (changed("layers", 1, "top", to=None), "needs a top"),
        (changed("layers", 1, "top", to={"boreholes": True}), "has none"),
        (changed("drawdown", to=3), "lake"),
        (changed("storm", to={"rain": [[0, 5]]}), "duration"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, data, words):
    with pytest.raises(InputError, match=rf"ground\.json: .*{words}"):
        read_ground_model(written(tmp_path, data))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("friction_angle", 0.6, "radians"),
        ("unit_weight", 1.9, "t/m³"),
        ("cohesion", 5000, "Pa"),
        ("ru", 0.95, "near 1"),
        ("unit_weight", 9, "lighter than water"),
        ("conductivity", 8.6, "m/s"),
    ],
)
def test_a_doubtful_value_names_the_likely_unit(key, value, words):
    assert words in " ".join(check_model(model_from_json(changed("materials", "soil", key, to=value))))


def slots(part):
    for key in range(len(part)) if isinstance(part, list) else part if isinstance(part, dict) else ():
        yield part, key
        yield from slots(part[key])


JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["raster", "field", "sd", "min", "max", "mean", "depth", "from_slope"]), inner
        )
    ),
    max_leaves=4,
)


@settings(max_examples=400)
@given(st.integers(0, 10_000), JUNK, st.booleans())
def test_a_damaged_model_is_read_or_refused(place, junk, remove):
    data = copy.deepcopy(EVERYTHING)
    found = list(slots(data))
    part, key = found[place % len(found)]
    if remove:
        del part[key]
    else:
        part[key] = junk
    try:
        model = model_from_json(data, "/site")
        check_model(model)
    except InputError as error:
        assert "\n" not in str(error) or "\n" in json.dumps(junk).replace("\\n", "\n")
    else:
        assert model_from_json(json.loads(json.dumps(model_to_json(model), allow_nan=False))) == model
