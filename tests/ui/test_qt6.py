"""The widgets under PyQt 6, which QGIS 4 uses. QGIS's own classes are stood in for, so this is no run of QGIS 4."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
QT6 = HERE.parents[1] / ".venv" / "qt6"


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """What a tour of the dock finds. It has a process of its own, since Qt 5 and Qt 6 cannot share one."""
    if not (QT6 / "PyQt6" / f"sip{sysconfig.get_config_var('EXT_SUFFIX')}").exists():
        pytest.skip("PyQt 6 is not installed for this Python: run scripts/setup --test")
    environment = {**os.environ, "PYTHONPATH": str(QT6), "QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, HERE / "qt6" / "tour.py", tmp_path_factory.mktemp("qt6")]
    tour = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600, check=False)
    assert tour.returncode == 0, tour.stderr
    return json.loads(tour.stdout)


def test_every_widget_opens_and_paints_without_an_error(found):
    assert not found["errors"], "\n".join(found["errors"])
    assert (found["bindings"], found["never shown"]) == (["PyQt6"], [])


def test_qt_6_has_every_name_that_the_plugin_uses(found):
    assert found["unknown names"] == []


def test_what_is_typed_and_drawn_arrives(found):
    assert found["ground"] == {"cohesion": pytest.approx(9.576052), "rain": [[1.5, 10]], "reading": "2020-03-20"}
    assert found["sections"] == {"tools without an edit": 0, "min_depth": pytest.approx(3.048)}
    assert found["region"] == {"spacing": pytest.approx(30.48)}
    assert found["calculator"] == {"unanswered": 0, "pasted": pytest.approx(3 / 0.3048)}
