"""The dock's shell: tabs for its pages, the choice of DEM and units, and the progress of the running job."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsMapLayerProxyModel
from qgis.gui import QgsDockWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QScrollArea,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from .columns import Columns
from .height_question import HeightQuestion
from .translation import tr

_WEB_PROVIDERS = ["wms", "arcgismapserver"]


class TerrainBar(QWidget):
    """The DEM, the unit of its heights, and the unit in which lengths are shown."""

    def __init__(self) -> None:
        super().__init__()
        self.dem = QgsMapLayerComboBox()
        self.dem.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.dem.setExcludedProviders(_WEB_PROVIDERS)
        self.dem.setAllowEmptyLayer(True)
        self.dem.setMinimumContentsLength(12)
        self.dem.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.dem.setToolTip(tr("The raster of ground elevations"))
        self.z_unit = QComboBox()
        for label, unit in (
            (tr("Heights: auto"), None),
            (tr("Heights: m"), "m"),
            (tr("Heights: ft"), "ft"),
            (tr("Heights: US ft"), "ftUS"),
        ):
            self.z_unit.addItem(label, unit)
        self.z_unit.setToolTip(tr("The unit of the DEM's heights. Auto takes it from the raster, or else from its CRS"))
        self.length_unit = QComboBox()
        self.length_unit.addItem(tr("Show m"), "m")
        self.length_unit.addItem(tr("Show ft"), "ft")
        self.length_unit.setToolTip(tr("Show a section's lengths in metres or in feet"))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(QLabel(tr("DEM")))
        row.addWidget(self.dem, 1)
        row.addWidget(self.z_unit)
        row.addWidget(self.length_unit)


class JobBar(QWidget):
    """What is running, how far it has come, and Cancel. It keeps its room while idle, so that no page jumps."""

    cancelled = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.bar = QProgressBar()
        self.cancel = QToolButton()
        self.cancel.setIcon(QgsApplication.getThemeIcon("/mTaskCancel.svg"))
        self.cancel.setAutoRaise(True)
        self.cancel.setToolTip(tr("Cancel"))
        self.cancel.clicked.connect(self.cancelled)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.bar, 1)
        row.addWidget(self.cancel)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()

    def show_job(self, title: str, fraction: float, time_left: str) -> None:
        """Show a running job."""
        self.bar.setValue(round(100 * fraction))
        self.bar.setFormat(f"{title}: {time_left}" if time_left else title)
        self.show()


class Dock(QgsDockWidget):
    """Holds the pages."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(tr("Headscarp"), parent)
        self.setObjectName("HeadscarpDock")
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        self.jobs = JobBar()
        self.terrain = TerrainBar()
        self.question = HeightQuestion()
        self._pages = QStackedWidget()
        self.tabs.currentChanged.connect(self._pages.setCurrentIndex)

        top = QWidget()
        row = QHBoxLayout(top)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.tabs)
        row.addWidget(self.jobs, 1)
        body = _Body()
        column = QVBoxLayout(body)
        column.setContentsMargins(4, 0, 4, 2)
        column.setSpacing(2)
        column.addWidget(Columns(top, self.terrain, stretch=(4, 3)))
        column.addWidget(self.question)
        column.addWidget(self._pages, 1)
        self.setWidget(body)

    def add_page(self, title: str, page: QWidget) -> None:
        """Add a tab."""
        self._pages.addWidget(scrolling(page))
        self.tabs.addTab(title)

    def show_names(self, *_: object) -> None:
        """Repaint the boxes of layers, which QGIS does not do when a layer is renamed."""
        for box in self.findChildren(QgsMapLayerComboBox):
            box.update()


class _Body(QWidget):
    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(28 * line, max(20 * line, round(0.42 * self.window().height())))


def scrolling(widget: QWidget) -> QScrollArea:
    """Wrap a widget so that it scrolls where it does not fit."""
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setWidget(widget)
    return area
