"""For scripts/example: write the QGIS project for the example in a folder, and print its path."""

import os
import sys
import tempfile

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QFont

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as profile:
        os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=profile)
        os.environ.setdefault("XDG_RUNTIME_DIR", profile)
        application = QgsApplication([], True)
        application.initQgis()
        # Labels take this font, and Qt's own default off screen is one that the desktop then warns is missing.
        application.setFont(QFont("DejaVu Sans"))

        from headscarp.plugin.example import write_project
        from headscarp.solver.example import example_in

        print(write_project(example_in(sys.argv[1])))
        application.exitQgis()
