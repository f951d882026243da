"""`pip install`, from a wheel and from a git URL, and the main job outside the checkout with no QGIS."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation", "--quiet")


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """The sources, in a folder of another name."""
    folder = tmp_path_factory.mktemp("sources") / "some-name"
    left_out = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "example-output", "tests")
    return shutil.copytree(ROOT, folder, ignore=left_out)


def wheel(run, copy, folder):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, copy)
    return next(folder.glob("headscarp-*.whl"))


def git_url(run, copy, folder):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    git = ("git", f"--git-dir={folder}/repository.git", f"--work-tree={copy}", "-c", "commit.gpgsign=false")
    run(*git, "init")
    run(*git, "add", "--all", "--", ".", ":!build", ":!*.egg-info", cwd=copy)
    run(*git, "-c", "user.name=test", "-c", "user.email=test", "commit", "--message", "Everything")
    return f"git+{(folder / 'repository.git').as_uri()}"


@pytest.mark.parametrize("source", [git_url, wheel])
def test_an_installed_copy_runs_the_main_job_without_qgis(run, source, copy, example, tmp_path):
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", *OFFLINE, "--target", site, source(run, copy, tmp_path))
    for name in ("qgis", "PyQt5", "osgeo"):
        (site / f"{name}.py").write_text(f"raise ImportError('{name} is blocked')")
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert str(site) in run(sys.executable, "-c", "import headscarp; print(headscarp.__file__)", **outside)
    inputs = ("--dem", example.dem, "--lines", example.lines, "--model", example.model, "--method", "bishop")
    printed = run(site / "bin" / "headscarp", "sections", *inputs, "--out", "out.gpkg", "--json", **outside)
    assert [line["status"] for line in json.loads(printed)["sections"]] == ["ok"] * 4
    assert (tmp_path / "out.gpkg").exists()
    assert run(sys.executable, "-m", "headscarp", "--version", **outside).startswith("headscarp ")
