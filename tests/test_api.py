"""The public names, used as docs/library.md shows them. A program written against them must keep working."""

import inspect
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from headscarp import api

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGE = (DOCS / "library.md").read_text(encoding="utf-8")


def first_block(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)[1]


@pytest.fixture
def valley(example, tmp_path, monkeypatch):
    shutil.copytree(Path(example.dem).parent, tmp_path / "valley")
    monkeypatch.chdir(tmp_path / "valley")


def test_every_public_name_is_documented():
    assert not [name for name in api.__all__ if not re.search(rf"[`( ]{name}[`(.]", PAGE)]


@pytest.mark.parametrize(("name", "arguments"), re.findall(r"`(\w+)\((.*?)\)`", PAGE))
def test_documented_arguments_exist_in_their_order(name, arguments):
    owner = api.InfiniteSlope if arguments.startswith("quantity") else api
    real = [word for word in inspect.signature(getattr(owner, name)).parameters if word != "self"]
    shown = arguments.split(", ") if arguments else []
    assert {word.partition("=")[0] for word in shown} <= set(real)
    required = [word for word in shown if "=" not in word]
    assert required == real[: len(required)]


def test_the_pages_example_runs(valley):
    names = {}
    exec(first_block("library.md", "python"), names)
    assert [line.status for line in names["lines"]] == ["ok"] * 4
    assert Path("fs.tif").exists() and Path("first.png").exists()


def test_the_section_files_example_is_solved(tmp_path):
    (tmp_path / "bank.json").write_text(first_block("section-file.md", "json"))
    section = api.read_section(tmp_path / "bank.json")
    assert api.analyse(section).fs == pytest.approx(api.analyse(section, "morgenstern_price").fs, rel=0.05)


def test_a_regional_study(valley):
    model = api.with_spread(api.first_look(4, 30, 19, 2, 0.8), "cohesion", low=0, high=8)
    with api.open_ground("synthetic_dem.tif", model) as ground:
        api.write_maps(ground, api.Probability(draws=20), {"probability": "p.tif"})
        line = api.analyse_lines(ground, "synthetic_lines.gpkg")[0]
        chance = api.line_probability(ground, np.array(line.trace.vertices), draws=12)
    assert chance.mean == pytest.approx(line.fs, rel=0.1)
    assert chance.ranking[0].name == "materials.soil.cohesion"
    assert sum(row.share for row in api.write_zones("p.tif", "zones.gpkg").table) == pytest.approx(1)
