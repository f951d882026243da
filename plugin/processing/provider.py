"""The provider, which only lists the algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ...solver.analyses.catalogue import declarations
from ...solver.version import VERSION
from .algorithm import ICON, Algorithm


class HeadscarpProvider(QgsProcessingProvider):
    """Headscarp in the Processing toolbox."""

    def id(self) -> str:
        return "headscarp"

    def name(self) -> str:
        return "Headscarp"

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """QGIS 4 asks this instead, by the name of GDAL's driver."""
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def loadAlgorithms(self) -> None:
        for declaration in declarations():
            self.addAlgorithm(Algorithm(declaration))
