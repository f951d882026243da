"""The script that QGIS runs: pytest on the chosen tests, with each report written out as it comes."""

import faulthandler
import json
import os
import sys
import traceback

from qgis.PyQt.QtCore import QTimer

JOB = json.loads(os.environ["HEADSCARP_DESKTOP_JOB"])
LOG = os.fdopen(os.dup(2), "w")


class Recorder:
    def pytest_configure(self, config):
        self.config = config

    def pytest_runtest_logstart(self):
        faulthandler.dump_traceback_later(JOB["seconds"], exit=True, file=LOG)

    def pytest_runtest_logreport(self, report):
        data = self.config.hook.pytest_report_to_serializable(config=self.config, report=report)
        with open(os.environ["HEADSCARP_DESKTOP_REPORTS"], "a") as reports:
            reports.write(json.dumps(data, default=str) + "\n")


def run_tests():
    try:
        sys.path[:0] = [path for path in JOB["path"] if path and path not in sys.path]
        sys.stdout = sys.stderr = LOG
        faulthandler.enable(LOG)
        import pytest
        import qgis.utils

        qgis.utils.updateAvailablePlugins()
        qgis.utils.loadPlugin("headscarp")
        options = ["-q", "--tb=short", "--capture=sys", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
        pytest.main([*options, *JOB["tests"]], plugins=[Recorder()])
    except BaseException:
        traceback.print_exc(file=LOG)
    LOG.flush()
    os._exit(0)


QTimer.singleShot(0, run_tests)
