"""A `qgis` package over PyQt 6. Its few classes are Qt's own, with the calls that the widgets make on them."""

import enum
import sys
from importlib import import_module
from types import ModuleType


def _module(name, **names):
    module = sys.modules[name] = ModuleType(name)
    vars(module).update(names, __path__=[])
    return module


def _forward(name, **moved):
    """As in QGIS, every name is fetched at once."""
    real = import_module(f"PyQt6.{name}")
    names = {key: getattr(real, key) for key in dir(real) if not key.startswith("_")}
    return _module(f"qgis.PyQt.{name}", **names, **moved)


def _ignore(*_):
    """A setting that only QGIS's own class could show."""


_module("qgis")
_module("qgis.PyQt", sip=import_module("PyQt6.sip"))
core = _forward("QtCore")
# QGIS uses the `Qt` namespace before it loads QtGui, which then can no longer add its functions to it.
dir(core.Qt)
gui = _forward("QtGui")
widgets = _forward("QtWidgets", QAction=gui.QAction, QActionGroup=gui.QActionGroup, QShortcut=gui.QShortcut)
_forward("QtXml")


class QgsApplication:
    @staticmethod
    def getThemeIcon(_name):  # noqa: N802
        return widgets.QApplication.style().standardIcon(widgets.QStyle.StandardPixmap.SP_FileIcon)


class QgsDoubleSpinBox(widgets.QDoubleSpinBox):
    ClearValueMode = enum.Enum("ClearValueMode", "MinimumValue")
    setExpressionsEnabled = setShowClearButton = _ignore  # noqa: N815

    def setClearValueMode(self, _mode, text):  # noqa: N802
        self.setSpecialValueText(text)

    def validate(self, text, position):
        return gui.QValidator.State.Acceptable, text, position


class QgsMapLayerComboBox(widgets.QComboBox):
    layerChanged = core.pyqtSignal()  # noqa: N815
    setFilters = setExcludedProviders = setAllowEmptyLayer = setLayer = currentLayer = _ignore  # noqa: N815


class QgsMapLayerProxyModel:
    Filter = enum.IntFlag("Filter", "RasterLayer PointLayer LineLayer PolygonLayer NoGeometry")


class QgsProjectionSelectionWidget(widgets.QWidget):
    CrsOption = enum.Enum("CrsOption", "CrsNotSet")
    crsChanged = core.pyqtSignal(object)  # noqa: N815
    setOptionVisible = setNotSetText = setCrs = _ignore  # noqa: N815


_module(
    "qgis.core",
    Qgis=object,
    QgsApplication=QgsApplication,
    QgsCoordinateReferenceSystem=str,
    QgsMapLayerProxyModel=QgsMapLayerProxyModel,
    QgsProject=None,
)
_module(
    "qgis.gui",
    QgsDockWidget=widgets.QDockWidget,
    QgsDoubleSpinBox=QgsDoubleSpinBox,
    QgsMapLayerComboBox=QgsMapLayerComboBox,
    QgsProjectionSelectionWidget=QgsProjectionSelectionWidget,
)
