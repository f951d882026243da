"""The published benchmark sections, with default settings."""

import json
from pathlib import Path

import pytest

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import section_from_json

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "cases"
NAMES = [
    folder + path.name.removesuffix(".expected.json")
    for folder in ("", "more/")
    for path in sorted((FOLDER / folder).glob("*.expected.json"))
]
PLACES = {"as published": {}, "mirrored and far away": {"sign": -1, "dx": 5_432_100.5, "dz": 3210.25}}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", NAMES or ["absent"])
def test_published_fs(shared, moved, name, place):
    data, expected = (json.loads((shared / "cases" / f"{name}{end}.json").read_text()) for end in ("", ".expected"))
    section = section_from_json(moved(data, **PLACES[place]))
    for check in expected["checks"]:
        result = analyse(section, check["method"])
        lowest = check.get("lowest_known", check["fs"])
        assert result.method == check["method"]
        assert min(lowest, check["fs"]) * (1 - check["tolerance"]) <= result.fs, check
        assert result.fs <= check["fs"] * (1 + check["tolerance"]), check
        if "reference_fs" in check:
            assert result.fs == pytest.approx(check["reference_fs"], rel=0.003), check
        if "lowest_known" in check:
            assert result.fs == pytest.approx(lowest, rel=0.005), check
