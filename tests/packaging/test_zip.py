"""The ZIP, as the plugin repository scans it and as a user's QGIS runs it."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import fiona
import numpy as np
import pytest
import rasterio

ROOT = Path(__file__).resolve().parents[2]
# Debian 12's wrapper passes an option that its own program does not know.
QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")


@pytest.fixture(scope="module")
def archive(run, tmp_path_factory):
    return Path(run(sys.executable, ROOT / "scripts" / "build-zip", tmp_path_factory.mktemp("dist")).strip())


@pytest.fixture(scope="module")
def plugin(archive, tmp_path_factory):
    """The ZIP, unpacked into a new profile."""
    plugins = tmp_path_factory.mktemp("home") / "profiles" / "default" / "python" / "plugins"
    with zipfile.ZipFile(archive) as contents:
        contents.extractall(plugins)
    return plugins / "headscarp"


@pytest.fixture(scope="module")
def qgis_process(run, plugin, tmp_path_factory):
    """Run `qgis_process` on that profile, where neither rasterio nor fiona can be imported."""
    if QGIS_PROCESS is None:
        pytest.skip("qgis_process is not installed")
    blocked = tmp_path_factory.mktemp("blocked")
    for name in ("rasterio", "fiona"):
        (blocked / f"{name}.py").write_text(f"raise ImportError('{name} is blocked')")
    home = plugin.parents[4]
    environment = {
        **{name: value for name, value in os.environ.items() if name.startswith(("LANG", "LC_", "OPENBLAS"))},
        "PATH": os.pathsep.join([str(Path(QGIS_PROCESS).parent), os.defpath]),
        "HOME": str(home),
        "QGIS_CUSTOM_CONFIG_PATH": str(home),
        "PYTHONPATH": str(blocked),
        "PYTHONDONTWRITEBYTECODE": "1",
        "QT_QPA_PLATFORM": "offscreen",
    }
    run(QGIS_PROCESS, "plugins", "enable", "headscarp", env=environment, cwd=home)
    return lambda *words: subprocess.run(
        [QGIS_PROCESS, *words], capture_output=True, text=True, timeout=300, env=environment, cwd=home
    )


def test_it_has_one_top_folder_with_the_licence_and_no_tests_or_binaries(archive):
    with zipfile.ZipFile(archive) as contents:
        names = contents.namelist()
    assert {name.split("/")[0] for name in names} == {"headscarp"}
    assert {"headscarp/LICENSE", "headscarp/metadata.txt", "headscarp/__init__.py"} <= set(names)
    assert {Path(name).suffix for name in names} <= {"", ".py", ".txt", ".md", ".svg", ".png", ".qm"}
    assert not [name for name in names if "/tests/" in name or "/." in name]
    assert archive.stat().st_size < 25e6


def test_it_passes_bandit(run, plugin):
    report = json.loads(run(sys.executable, "-m", "bandit", "--quiet", "--exit-zero", "--format=json", "-r", plugin))
    assert report["metrics"]["_totals"]["loc"] > 1000
    assert not [(issue["filename"], issue["line_number"], issue["issue_text"]) for issue in report["results"]]


def test_it_passes_the_qt6_rules_of_flake8_qgis(run, plugin, tmp_path):
    # QGS402 asks for QMetaType in QgsField, which QGIS 3.22 does not take.
    flake8 = (sys.executable, "-m", "flake8", "--isolated", "--exit-zero", "--select=QGS4,QGS107", "--ignore=QGS402")
    (tmp_path / "old.py").write_text("from qgis.PyQt.QtCore import QRegExp\n\nQRegExp()\n")
    assert "QGS4" in run(*flake8, tmp_path / "old.py")
    assert run(*flake8, plugin) == ""


def test_qgis_process_solves_sections_as_the_command_line_does(qgis_process, example, command, tmp_path):
    files = {"DEM": example.dem, "MODEL": example.model, "LINES": example.lines}
    parameters = [f"{name}={path}" for name, path in files.items()]
    done = qgis_process("run", "headscarp:sections", "--", *parameters, "METHOD=bishop", f"OUTPUT={tmp_path}/a.gpkg")
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    options = [word for name, path in files.items() for word in (f"--{name.lower()}", path)]
    expected = command("sections", *options, "--method", "bishop", "--out", tmp_path / "b.gpkg", "--json").json
    with fiona.open(tmp_path / "a.gpkg") as lines:
        found = [line["properties"]["fs"] for line in lines]
    assert found == pytest.approx([line["fs"] for line in expected["sections"]], rel=1e-3)
    assert (tmp_path / "a.qml").exists()


def test_qgis_process_maps_the_infinite_slope(qgis_process, example, tmp_path):
    soil = ("COHESION=0", "FRICTION_ANGLE=30", "UNIT_WEIGHT=19", "SOIL_DEPTH=2", "SATURATION=0")
    done = qgis_process(
        "run", "headscarp:infiniteslope", "--", f"DEM={example.dem}", *soil, f"OUTPUT={tmp_path}/fs.tif"
    )
    assert done.returncode == 0, done.stderr
    with rasterio.open(example.dem) as dem, rasterio.open(tmp_path / "fs.tif") as raster:
        z, fs = dem.read(1)[99:102, 199:202].astype(float), raster.read(1)[100, 200]
    horn = np.outer((1, 2, 1), (-1, 0, 1)) / (8 * 2.0)
    assert fs == pytest.approx(np.tan(np.radians(30)) / np.hypot((z * horn).sum(), (z * horn.T).sum()), rel=1e-3)
    assert (tmp_path / "fs.qml").exists()


def test_qgis_process_refuses_an_impossible_soil_in_plain_words(qgis_process, example, tmp_path):
    parameters = (f"DEM={example.dem}", f"LINES={example.lines}", "FRICTION_ANGLE=95", f"OUTPUT={tmp_path}/a.gpkg")
    done = qgis_process("run", "headscarp:sections", "--", *parameters)
    assert done.returncode != 0
    assert "friction angle" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())
