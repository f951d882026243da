"""The class that QGIS loads. It imports little, so that it starts quickly and can say what is missing."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsProject
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QMenu

from ..ui.translation import install_translator, tr

if TYPE_CHECKING:
    from .shell import Workbench

MENU = "&Headscarp"
_ICON = Path(__file__).parents[1] / "icons" / "headscarp.svg"
_NEEDED = ("numpy", "scipy", "shapely", "matplotlib")


class HeadscarpPlugin:
    """Registers the Processing provider and the menu. The dock is built when it is first opened."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.workbench: Workbench | None = None
        self.actions: list[QAction] = []
        self._provider: Any = None
        self._translator = install_translator(QgsApplication.locale())

    def initProcessing(self) -> None:
        """Register the algorithms. `qgis_process` calls this alone."""
        if advice := _installation_advice():
            QgsMessageLog.logMessage(advice, "Headscarp", Qgis.MessageLevel.Critical)
        elif self._provider is None:
            from .processing.provider import HeadscarpProvider

            self._provider = HeadscarpProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        """Add the toolbar button and the menu."""
        self.initProcessing()
        show = QAction(QIcon(str(_ICON)), tr("Slope Stability"), self.iface.mainWindow())
        show.setToolTip(tr("Headscarp: the factor of safety of slopes on a DEM"))
        show.triggered.connect(self.open_dock)
        example = QAction(tr("Open the Example"), self.iface.mainWindow())
        example.triggered.connect(self.open_example)
        self.actions = [show, example]
        self.iface.addToolBarIcon(show)
        for action in self.actions:
            self.iface.addPluginToMenu(MENU, action)
        self.iface.projectRead.connect(self._follow_project)
        self._follow_project()

    def unload(self) -> None:
        """Undo everything."""
        if self.workbench is not None:
            self.workbench.unload()
            self.workbench = None
        if self.actions:
            self._remove_actions()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
        if self._translator is not None:
            QCoreApplication.removeTranslator(self._translator)

    def open_dock(self) -> Workbench | None:
        """Show the dock, or say what must be installed first."""
        if advice := _installation_advice():
            self.iface.messageBar().pushMessage("Headscarp", advice, Qgis.MessageLevel.Critical, 0)
            return None
        if self.workbench is None:
            from .shell import Workbench

            self.workbench = Workbench(self.iface)
        self.workbench.dock.setUserVisible(True)
        return self.workbench

    def open_example(self) -> None:
        """Replace the open project, after asking, with the synthetic valley."""
        if (workbench := self.open_dock()) is not None:
            workbench.open_example()

    def _remove_actions(self) -> None:
        self.iface.projectRead.disconnect(self._follow_project)
        self.iface.removeToolBarIcon(self.actions[0])
        while self.actions:
            action = self.actions.pop()
            self.iface.removePluginMenu(MENU, action)
            action.setParent(None)
        # QGIS takes an empty menu out of sight, but keeps it.
        for menu in self.iface.mainWindow().findChildren(QMenu):
            if menu.title().replace("&", "") == "Headscarp" and menu.isEmpty():
                menu.deleteLater()

    def _follow_project(self) -> None:
        """A project that was worked on in the dock opens with it."""
        if self.workbench is None and any(
            QgsProject.instance().readEntry("headscarp", key)[0] for key in ("dem", "region")
        ):
            self.open_dock()


def _installation_advice() -> str:
    missing = [name for name in _NEEDED if find_spec(name) is None]
    if not missing:
        return ""
    return tr(
        "Headscarp needs Python packages that this QGIS lacks: {names}. Install them into QGIS's own Python, for "
        "example with “python -m pip install {words}” or “conda install {words}”, and restart QGIS."
    ).format(names=", ".join(missing), words=" ".join(missing))
