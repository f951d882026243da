"""The Sections page as the tests work it, and the hillside that most of them use."""

import numpy as np
from driver import LEFT
from osgeo import gdal, osr
from qgis.core import QgsRectangle

from headscarp.solver.ground.model.file import model_from_json

EAST, NORTH = 500_000.0, 5_000_000.0
TOP, FOOT = (EAST + 30, NORTH + 100), (EAST + 170, NORTH + 100)


def hillside_model(**till):
    return {
        "format": "headscarp-ground",
        "version": 1,
        "materials": {
            "till": {"unit_weight": 19, "cohesion": 10, "friction_angle": 30, **till},
            "clay": {"unit_weight": 18, "cohesion": 12, "friction_angle": 24, "undrained_strength": 90},
        },
        "layers": [{"material": "till"}, {"material": "clay", "top": {"depth": 12}}],
        "water": {"depth": 6},
    }


def write_hillside(path):
    """A bank that falls to the east between two terraces: 20 m high in the south, and 30 m in the north."""
    x, y = np.meshgrid(np.arange(1, 200, 2.0), np.arange(199, 0, -2.0))
    raster = gdal.GetDriverByName("GTiff").Create(str(path), 100, 100, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((EAST, 2, 0, NORTH + 200, 0, -2))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32632)
    raster.SetProjection(crs.ExportToWkt())
    raster.GetRasterBand(1).WriteArray(100 + (20 + y / 20) * np.clip((130 - x) / 60, 0, 1))
    raster.FlushCache()
    return path


class Sections:
    def __init__(self, desktop):
        self.desktop = desktop

    def on_hillside(self):
        self.dem = self.desktop.add_raster(write_hillside(self.desktop.folder / "hillside.tif"))
        self.use_model(hillside_model())
        self.look_at(EAST, NORTH + 20, EAST + 200, NORTH + 180)
        self.use_method("bishop")
        return self

    def use_method(self, method):
        box = self.page.options.form.boxes["method"]
        box.setCurrentIndex(box.findData(method))
        self.desktop.idle()

    def use_model(self, data):
        self.desktop.plugin.workbench.pages["Ground"].use_model(model_from_json(data))
        self.desktop.idle()

    def look_at(self, *bounds):
        self.desktop.canvas.setExtent(QgsRectangle(*bounds))
        self.desktop.canvas.refresh()
        self.desktop.pause()

    @property
    def controller(self):
        return self.desktop.plugin.workbench.pages["Sections"]

    @property
    def page(self):
        return self.controller.widget

    @property
    def plan(self):
        return self.controller.store.current

    @property
    def solution(self):
        """The final solution, once all is done."""
        self.desktop.idle()
        return self.page.final

    @property
    def fs(self):
        return self.solution.result.fs

    def draw(self, start=TOP, end=FOOT):
        self.desktop.trigger(self.page.toolbar.draw)
        self.desktop.drag_map(start, end, steps=2)
        return self.solution

    def open_panel(self, name):
        panel, bar = getattr(self.page, name), self.page.tabs.tabBar()
        index = next(n for n in range(bar.count()) if self.page.tabs.widget(n).isAncestorOf(panel))
        self.desktop.click(bar, bar.tabRect(index).center())
        return panel

    def pixel(self, x, z):
        return self.page.view.viewport.pixel(x, z).toPoint()

    def click_plot(self, x, z, button=LEFT):
        self.desktop.click(self.page.view, self.pixel(x, z), button)

    def drag_plot(self, start, end, **options):
        self.desktop.drag(self.page.view, self.pixel(*start), self.pixel(*end), **options)

    def layers(self):
        """The result layers, by their tables."""
        marked = {layer.customProperty("headscarp/table"): layer for layer in self.desktop.project.mapLayers().values()}
        return {name: layer for name, layer in marked.items() if name}

    def layer(self, name="sections"):
        return self.layers()[name]

    def features(self, name="sections"):
        self.desktop.idle()
        return list(self.layer(name).getFeatures())

    def listed(self):
        """The list's text, with a tilde before each figure that is struck out."""
        table = self.page.list.table
        items = [[table.item(row, column) for column in range(table.columnCount())] for row in range(table.rowCount())]
        return [["~" * item.font().strikeOut() + item.text() for item in row] for row in items]
