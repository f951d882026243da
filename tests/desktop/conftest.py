"""Runs this folder's tests inside the real QGIS desktop.

The pytest that you start launches one QGIS under Xvfb. A second pytest runs the selected tests in it (inside.py), and
the first replays their reports.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
REPORTS = os.environ.get("HEADSCARP_DESKTOP_REPORTS")
QGIS = shutil.which("qgis", path=os.pathsep.join([str(Path(sys.base_prefix, "bin")), os.environ["PATH"]]))
"""The QGIS that belongs to this Python, where there are several."""
AVAILABLE = QGIS and shutil.which("xvfb-run") and find_spec("qgis") is not None
SECONDS_PER_TEST = 300
"""After which a test is taken to hang. The walk of a whole page takes a minute."""
RUN = pytest.StashKey()

sys.path.append(str(HERE))
collect_ignore_glob = [] if AVAILABLE else ["test_*.py"]


@pytest.fixture
def desktop(tmp_path):
    """QGIS with a new project, and the plugin loaded with its dock open."""
    from driver import Desktop

    driver = Desktop(tmp_path)
    yield driver
    driver.close()


@pytest.fixture
def sections(desktop):
    """The Sections page, on a made-up hillside with soil, clay and water, set to Bishop for speed."""
    from sections_page import Sections

    return Sections(desktop).on_hillside()


def pytest_runtest_protocol(item):
    if REPORTS or HERE not in item.path.parents:
        return None
    config = item.config
    if RUN not in config.stash:
        config.stash[RUN] = run_in_qgis(config, [test for test in item.session.items if HERE in test.path.parents])
    reports, output = config.stash[RUN]
    own = [
        config.hook.pytest_report_from_serializable(config=config, data=r)
        for r in reports
        if r["nodeid"] == item.nodeid
    ]
    if not any(report.when == "teardown" for report in own):
        why = f"QGIS stopped before this test ended:\n{output}"
        own = [pytest.TestReport(item.nodeid, item.location, {}, "failed", why, "call")]
    item.ihook.pytest_runtest_logstart(nodeid=item.nodeid, location=item.location)
    for report in own:
        if isinstance(report.longrepr, list):
            report.longrepr = tuple(report.longrepr)
        item.ihook.pytest_runtest_logreport(report=report)
    item.ihook.pytest_runtest_logfinish(nodeid=item.nodeid, location=item.location)
    item.session._setupstate.teardown_exact(None)
    return True


def run_in_qgis(config, items):
    """The tests' reports, and what QGIS printed at its crash or its end."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plugins").mkdir()
        (folder / "plugins" / "headscarp").symlink_to(HERE.parents[1])
        reports, log = folder / "reports.jsonl", folder / "log.txt"
        reports.touch()
        job = {"path": sys.path, "tests": [item.nodeid for item in items], "seconds": SECONDS_PER_TEST}
        environment = {
            **os.environ,
            "HEADSCARP_DESKTOP_REPORTS": str(reports),
            "HEADSCARP_DESKTOP_JOB": json.dumps(job),
            "QGIS_PLUGINPATH": str(folder / "plugins"),
            "QT_QPA_PLATFORM": "xcb",
            # QGIS takes its Python's home from the first python3 on the path.
            "PATH": os.pathsep.join([str(Path(QGIS).parent), os.environ["PATH"]]),
        }
        command = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24 -dpi 96", QGIS, "--nologo", "--noversioncheck"]
        command += ["--noplugins", "--profiles-path", str(new_profile(folder)), "--code", str(HERE / "inside.py")]
        with log.open("w") as output:
            process = subprocess.Popen(
                command, cwd=config.rootpath, env=environment, stdout=output, stderr=output, start_new_session=True
            )
            try:
                process.wait(SECONDS_PER_TEST * (1 + len(items)))
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGTERM)
        printed = log.read_text(errors="replace")
        start = max(printed.rfind("Fatal Python error"), 0)
        said = printed[max(start - 1000, 0) :][:12000] if start else printed[-6000:]
        return [json.loads(line) for line in reports.read_text().splitlines()], said


def new_profile(folder):
    """A profile that asks no questions and fetches no news, fonts or list of plugins."""
    settings = folder / "profiles" / "default" / "QGIS"
    settings.mkdir(parents=True)
    (settings / "QGIS3.ini").write_text(
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        "[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
        "[fonts]\ndownloadMissingFonts=false\n"
        "[plugin-manager]\nautomatically-check-for-updates=false\n"
        "[qgis]\ncheckVersion=false\naskToSaveProjectChanges=false\n"
    )
    return folder
