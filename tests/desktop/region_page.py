"""The Region page, and the project around it, as the tests work them."""

import re

import numpy as np
from osgeo import gdal
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint

STALE = "(out of date) "


class Region:
    """The Region page, worked by the mouse."""

    def __init__(self, desktop):
        self.desktop = desktop
        desktop.show_page("Region")

    @property
    def controller(self):
        return self.desktop.plugin.workbench.pages["Region"]

    @property
    def page(self):
        return self.controller.widget

    def choose(self, task):
        item = self.page.list.item(list(self.page.tasks).index(task))
        self.desktop.click(self.page.list.viewport(), self.page.list.visualItemRect(item).center())
        return self.page.forms[task].boxes

    def run(self):
        """Press the button, and give the layers that it adds, by name."""
        before = set(self.desktop.project.mapLayers())
        self.desktop.click(self.page.run)
        self.desktop.idle()
        return {layer.name(): layer for key, layer in self.desktop.project.mapLayers().items() if key not in before}

    def use(self, model):
        self.desktop.plugin.workbench.pages["Ground"].use_model(model)
        self.desktop.idle()

    def keep(self):
        self.desktop.click(self.page.keep, QPoint(8, self.page.keep.height() // 2))

    def said(self):
        """The chosen task's summary, once the page has settled."""
        self.desktop.idle()
        return re.sub("<[^>]*>", "", self.page.outcome.text())

    def maps(self):
        """The layers of the Headscarp group, from the top down."""
        self.desktop.idle()
        return [node.layer() for node in self.desktop.project.layerTreeRoot().findGroup("Headscarp").findLayers()]

    def names(self):
        return [layer.name() for layer in self.maps()]

    def add_slides(self, fs):
        """Points on the worst cells of a map."""
        slides, cell, box = QgsVectorLayer("Point", "Slides", "memory"), fs.rasterUnitsPerPixelX(), fs.extent()
        slides.setCrs(fs.crs())
        for row, column in np.argwhere(values(fs) < np.nanpercentile(values(fs), 5))[::50]:
            slide = QgsFeature()
            place = QgsPointXY(box.xMinimum() + (column + 0.5) * cell, box.yMaximum() - (row + 0.5) * cell)
            slide.setGeometry(QgsGeometry.fromPointXY(place))
            slides.dataProvider().addFeature(slide)
        return self.desktop.project.addMapLayer(slides)

    def save(self, path):
        path.parent.mkdir(exist_ok=True)
        assert self.desktop.project.write(str(path))
        self.desktop.idle()
        assert not self.desktop.project.isDirty()

    def reopen(self, path):
        """Close the project without saving it, start the plugin afresh, and open a project."""
        self.desktop.iface.newProject(False)
        self.desktop.unload()
        self.desktop.load()
        assert self.desktop.iface.addProject(str(path))
        self.desktop.idle()
        self.desktop.show_page("Region")


def values(layer):
    cells = gdal.Open(layer.source()).ReadAsArray()
    return np.where(cells == -9999, np.nan, cells)


def legend(layer):
    return [label for label, _ in layer.renderer().legendSymbologyItems()]
