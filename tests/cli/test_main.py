import os
import pty
import subprocess
import sys

import pytest

from headscarp.cli import section
from headscarp.cli.main import build_parser, command_names, main
from headscarp.cli.options import given_values
from headscarp.solver.analyses.catalogue import NAMES, declared
from headscarp.solver.analyses.inputs import checked_values


@pytest.mark.parametrize("name", command_names())
def test_every_command_has_help(name, capsys):
    with pytest.raises(SystemExit) as stop:
        main([name, "--help"])
    assert stop.value.code == 0
    assert f"usage: headscarp {name}" in capsys.readouterr().out


@pytest.mark.parametrize("name", NAMES)
def test_help_gives_every_unit_and_an_example_that_is_valid(name, capsys):
    declaration, word = declared(name), name.replace("_", "-")
    with pytest.raises(SystemExit):
        main([word, "--help"])
    text = " ".join(capsys.readouterr().out.split())
    assert all(f"({own.unit})" in text for own in declaration.inputs if own.unit)
    example = text.partition("example: headscarp ")[2].split()
    given = given_values(build_parser([word]).parse_args(example), declaration.inputs)
    assert checked_values(declaration.inputs, given, str).keys() == given.keys()


MAP = ("--dem", "dem.tif", "--cohesion", "5", "--out", "fs.tif")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((), "COMMAND"),
        (("secton",), "secton"),
        (("section",), "FILE"),
        (("section", "a.json", "--method", "corps"), "corps"),
        (("section", "a.json", "--kh", "nan"), "not a number"),
        (("section", "a.json", "--min-depth", "-1"), "negative"),
        (("section", "a.json", "--slices", "0"), "slices"),
        (("section", "a.json", "--slices", "10001"), "10,000"),
        (("section", "a.json", "--entry", "9", "3"), "lesser first"),
        (("section", "a.json", "--crack-water", "50"), "percentage"),
        (("section", "a.json", "--target-fs", "1.5"), "--solve-for"),
        (("section", "no\nsuch.json"), "such.json"),
        (("section", "a.json", "--entry", "1", "3", "--entry-to", "4"), "either --entry"),
        (("section", "a.json", "--slices", "20.5"), "whole number"),
        (("infinite-slope", "--dem", "dem.tif", "--out", "fs.tif"), "--model"),
        (("infinite-slope", *MAP, "--root-depth", "1,500"), "decimal point"),
        (("infinite-slope", *MAP, "--extent", "0", "0", "1,5", "1"), "decimal point"),
        (("infinite-slope", *MAP, "--surcharge-unit", "Pa"), "--surcharge-raster, which is not given"),
        (("storm", *MAP), "--rain or --rain-table or the ground model"),
        (("storm", *MAP, "--rain", "2"), "not a number"),
        (("sinmap", "--dem", "dem.tif", "--out", "fs.tif", "--c-range", "1"), "two numbers"),
        (("validate", *MAP), "--inventory or --inventory-raster"),
        (("calibrate", *MAP[:-1], "fs.png"), ".tif"),
    ],
)
def test_a_bad_command_line_gets_one_line(command, words, cause):
    command(*words).refused(cause)


@pytest.mark.parametrize(("error", "status"), [(ZeroDivisionError("oops"), 1), (KeyboardInterrupt(), 130)])
def test_a_fault_or_an_interruption_shows_no_traceback(command, monkeypatch, error, status):
    def fail(_arguments):
        raise error

    monkeypatch.delenv("HEADSCARP_TRACEBACK")
    monkeypatch.setattr(section, "run", fail)
    outcome = command("section", "a.json")
    assert (outcome.status, len(outcome.err.splitlines())) == (status, 1)


def test_the_section_command_starts_without_the_slow_imports():
    code = "import sys, headscarp.cli.section; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "scipy", "rasterio", "qgis"} & set(loaded)


def test_a_map_starts_without_the_other_analyses_the_search_or_the_readers():
    code = "import sys, headscarp.cli.main as main; main.build_parser(['infinite-slope']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in NAMES if f"headscarp.solver.analyses.{name}" in loaded] == ["infinite_slope"]
    assert not {"matplotlib", "scipy", "shapely", "headscarp.solver.tables.files.opening"} & set(loaded)
    assert not [name for name in loaded if "search" in name]


def test_progress_shows_on_a_terminal_and_not_in_a_pipe(command, band, tmp_path, monkeypatch):
    words = ("infinite-slope", "--dem", band("dem.tif", [range(5)] * 5), "--cohesion", 5, "--out", tmp_path / "fs.tif")
    assert "% done" not in command(*words).err
    screen, terminal = pty.openpty()
    with open(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        assert command(*words).status == 0
        stream.flush()
        shown = os.read(screen, 4096)
    os.close(screen)
    assert b"100% done" in shown
