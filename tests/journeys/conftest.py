"""Gives each journey a user at a new computer. user.py says how journeys work."""

import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE))
pytest.register_assert_rewrite("steps", "saved")


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    script = HERE.parents[1] / "scripts" / "build-zip"
    return subprocess.check_output([sys.executable, script, tmp_path_factory.mktemp("zip")], text=True).strip()


@pytest.fixture
def user(tmp_path, plugin_zip):
    from computer import MISSING, Computer
    from user import User

    if MISSING:
        pytest.skip(f"these programs are not installed: {', '.join(MISSING)}")
    computer = Computer(tmp_path, plugin_zip)
    try:
        computer.switch_on()
        yield User(computer)
    finally:
        computer.switch_off()


@pytest.fixture
def real_data(request):
    """The folder of real data, or None where it is absent."""
    with suppress(pytest.skip.Exception):
        return request.getfixturevalue("shared") / "data"


@pytest.fixture
def solve(command, tmp_path):
    """The command line's result for a saved project's one section, on a ground model's file."""

    def solve(dem, project, model):
        lines, out = project.table("sections").source, tmp_path / "solved.gpkg"
        run = command("sections", "--dem", dem, "--lines", lines, "--model", model, "--out", out, "--json")
        (result,) = run.json["sections"]
        return result

    return solve


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    if report.when == "call" and report.failed and "user" in item.funcargs:
        computer = item.funcargs["user"].computer
        picture, targets = (computer.log.with_name(name) for name in ("failure.png", "targets.jsonl"))
        computer.screenshot(picture)
        targets.write_text("\n".join(map(json.dumps, item.funcargs["user"].last_seen)))
        report.sections.append(("What QGIS printed", computer.log.read_text(errors="replace")[-4000:]))
        report.sections.append(("The screen, and its targets", f"{picture}\n{targets}"))
