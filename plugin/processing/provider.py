"""The provider, which only lists the algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ...solver.version import VERSION
from .base import ICON
from .earthquake import EarthquakeAlgorithm
from .infinite_slope import InfiniteSlopeAlgorithm
from .probability import ProbabilityAlgorithm, SectionProbabilityAlgorithm, SinmapAlgorithm
from .rain import SteadyRainAlgorithm, StormAlgorithm
from .sections import SectionsAlgorithm
from .sweep import SweepAlgorithm
from .validation import CalibrateAlgorithm, ValidateAlgorithm
from .zones import ZonesAlgorithm

ALGORITHMS = (
    SectionsAlgorithm,
    InfiniteSlopeAlgorithm,
    SweepAlgorithm,
    SteadyRainAlgorithm,
    StormAlgorithm,
    EarthquakeAlgorithm,
    ProbabilityAlgorithm,
    SinmapAlgorithm,
    SectionProbabilityAlgorithm,
    ZonesAlgorithm,
    ValidateAlgorithm,
    CalibrateAlgorithm,
)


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
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
