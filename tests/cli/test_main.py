import subprocess
import sys

import pytest

from headscarp.cli import section
from headscarp.cli.main import command_names, main


@pytest.mark.parametrize("name", command_names())
def test_every_command_has_help(name, capsys):
    with pytest.raises(SystemExit) as stop:
        main([name, "--help"])
    assert stop.value.code == 0
    assert f"usage: headscarp {name}" in capsys.readouterr().out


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
