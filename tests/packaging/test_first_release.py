"""Every public name of the first release still works.

first_release.json is what surface.py printed at that release, commit 080afc9. Never change it.
"""

import json
import runpy
from pathlib import Path

HERE = Path(__file__).resolve().parent
FIRST = json.loads((HERE / "first_release.json").read_text(encoding="utf-8"))
SURFACE = runpy.run_path(str(HERE / "surface.py"))


def test_every_call_of_the_library_still_fits():
    now = SURFACE["library"]()
    for name, arguments in FIRST["library"].items():
        placed = [argument for argument in arguments if argument[1] != "KEYWORD_ONLY"]
        assert now[name][: len(placed)] == placed, name
        assert all(argument in now[name] for argument in arguments), name
        assert all(argument in arguments for argument in now[name] if argument[2] == "required"), name


def test_every_command_line_still_fits():
    now = SURFACE["commands"]()
    for command, options in FIRST["commands"].items():
        for name, then in options.items():
            option = now[command][name]
            assert option["values"] == then["values"] or (option["values"] == "?" and not then["values"]), name
            assert set(then["words"] or ()) <= set(option["words"] or ()), name
            assert option["repeated"] == then["repeated"], name
        assert all(options[name]["required"] for name, option in now[command].items() if option["required"])


def test_every_algorithm_keeps_its_parameters_and_its_outputs(provider):
    now = SURFACE["algorithms"](provider)
    assert len(FIRST["algorithms"]) == 12
    for name, then in FIRST["algorithms"].items():
        assert then["outputs"].items() <= now[name]["outputs"].items()
        for key, parameter in now[name]["parameters"].items():
            if (old := then["parameters"].get(key)) is None:
                assert parameter["optional"] or parameter["default"] is not None, (name, key)
                continue
            # A new word may follow the old ones, and what was required may become optional.
            words = {"words": parameter["words"][: len(old["words"])]} if "words" in old else {}
            assert {**parameter, **words} == {**old, "optional": old["optional"] or parameter["optional"]}, (name, key)
        assert then["parameters"].keys() <= now[name]["parameters"].keys()
