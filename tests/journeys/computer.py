"""A screen with a window manager, a home folder with the plugin's ZIP in a new profile, and the QGIS on them."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import zipfile
from contextlib import suppress
from pathlib import Path

from PIL import ImageGrab

PATIENCE = 120
"""The seconds after which a wait fails. Only a failing journey waits so long."""

# The QGIS that goes with this Python, which in a conda environment need not be the first on PATH.
QGIS = shutil.which("qgis", path=Path(sys.base_prefix) / "bin") or shutil.which("qgis")
MISSING = [name for name in (QGIS or "qgis", "Xvfb", "openbox", "xdotool") if not shutil.which(name)]

# The plugin is on, as "Install from ZIP" leaves it. The rest keeps QGIS off the network.
_SETTINGS = r"""[PythonPlugins]
headscarp=true
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
[fonts]
downloadMissingFonts=false
[plugin-manager]
automatically-check-for-updates=false
"""
_WINDOWS = """<openbox_config xmlns="http://openbox.org/3.4/rc">
<applications><application type="normal"><maximized>yes</maximized></application></applications>
</openbox_config>"""
_NOT_A_USERS = (
    "GDAL_PAM_ENABLED",
    "MPLBACKEND",
    "QGIS_CUSTOM_CONFIG_PATH",
    "QGIS_PLUGINPATH",
    "WAYLAND_DISPLAY",
    "XDG_",
    "LC_",
    "LANG",
)


def until(condition, what):
    """Wait for a condition, and give its value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}"
        time.sleep(0.05)
    return value


class Computer:
    def __init__(self, folder, plugin_zip):
        self.home, self.log = folder / "home", folder / "qgis.log"
        self.profiles = folder / "qgis"
        self.plugins = self.profiles / "profiles" / "default" / "python" / "plugins"
        self.home.mkdir()
        (scratch := folder / "scratch").mkdir(mode=0o700)
        with zipfile.ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugins)
        settings = self.plugins.parents[1] / "QGIS" / "QGIS3.ini"
        settings.parent.mkdir()
        settings.write_text(_SETTINGS)
        self._processes, self._line = [], None
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_A_USERS)}
        self._environment |= {
            "HOME": str(self.home),
            "XDG_RUNTIME_DIR": str(scratch),
            # QGIS takes any layer under the temporary folder for a scratch layer.
            "TMPDIR": str(scratch),
            "LANG": "C.UTF-8",
            "QT_QPA_PLATFORM": "xcb",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            # QGIS takes its Python's home from the first python3 on the path.
            "PATH": os.pathsep.join([str(Path(QGIS).parent), os.environ["PATH"]]),
        }

    def switch_on(self):
        heard, told = os.pipe()
        # Without -r, a key that a busy machine is slow to release would repeat.
        screen = ("-screen", "0", "1600x1000x24", "-dpi", "96", "-r", "-noreset", "-nolisten", "tcp")
        self._start("Xvfb", "-displayfd", told, *screen, pass_fds=[told])
        os.close(told)
        with open(heard) as pipe:
            number = pipe.readline().strip()
        assert number, f"Xvfb did not start:\n{self.log.read_text()}"
        self._environment["DISPLAY"] = f":{number}"
        (self.home / ".openbox.xml").write_text(_WINDOWS)
        self._start("openbox", "--sm-disable", "--config-file", ".openbox.xml", "--startup", "touch .managed")
        until((self.home / ".managed").exists, "the window manager")

    def switch_off(self):
        self._hang_up()
        for process in reversed(self._processes):
            if process.poll() is None:
                # Xvfb must clear its socket away. QGIS may be past asking.
                os.killpg(process.pid, signal.SIGTERM if process.args[0] == "Xvfb" else signal.SIGKILL)
                process.wait()

    def start_qgis(self):
        self._line, theirs = socket.socketpair()
        self._line.settimeout(PATIENCE)
        self._environment["HEADSCARP_LOCATOR"] = str(theirs.fileno())
        options = ("--nologo", "--noversioncheck", "--profiles-path", self.profiles)
        locator = Path(__file__).with_name("locator.py")
        with theirs:
            self._qgis = self._start(QGIS, *options, "--code", locator, pass_fds=[theirs.fileno()])
        loaded = self.ask("state")["plugin"]
        assert loaded and self.plugins in Path(loaded).parents, f"QGIS did not load the ZIP's plugin, but {loaded}"

    def await_exit(self):
        status = self._qgis.wait(PATIENCE)
        self._hang_up()
        assert status == 0, f"QGIS ended with status {status}"
        assert "Traceback" not in self.log.read_text(errors="replace")

    def ask(self, question):
        """The locator's answer. Any Python error in QGIS, or Python warning from the plugin, fails the journey here."""
        line = b""
        with suppress(ConnectionError), self._line.makefile("rb") as answers:
            self._line.sendall(question.encode())
            line = answers.readline()
        assert line, "QGIS has stopped"
        said = json.loads(line)
        assert not said["errors"], "A Python error in QGIS:\n" + "\n".join(said["errors"])
        return said["answer"]

    def xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self._environment, check=True, timeout=PATIENCE)

    def screenshot(self, path):
        ImageGrab.grab(xdisplay=self._environment["DISPLAY"]).save(path)

    def _hang_up(self):
        if self._line is not None:
            self._line.close()

    def _start(self, *words, **options):
        with self.log.open("a") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            process = subprocess.Popen(
                [*map(str, words)], cwd=self.home, env=self._environment, start_new_session=True, **streams, **options
            )
        self._processes.append(process)
        return process
