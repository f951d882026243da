"""The Ground page as the tests work it, on a plane slope."""

import numpy as np
from osgeo import gdal, osr
from qgis.core import QgsRasterLayer
from qgis.PyQt.QtWidgets import QApplication, QLineEdit

from headscarp.plugin.gis.adapter import QgisGis
from headscarp.plugin.ground.storage import project_ground
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.section.analysis import analyse
from headscarp.solver.terrain.dem import Dem

EAST, NORTH = 400_000, 300_000


def write_raster(path, values, cell=1.0):
    raster = gdal.GetDriverByName("GTiff").Create(str(path), *values.shape, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((EAST, cell, 0, NORTH + cell * len(values), 0, -cell))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(27700)
    raster.SetProjection(crs.ExportToWkt())
    raster.GetRasterBand(1).WriteArray(values)
    return path


def write_site(folder):
    (folder / "holes.csv").write_text(f"hole;x;y\nA;{EAST + 20};{NORTH + 50}\nB;{EAST + 80};{NORTH + 50}")
    (folder / "logs.csv").write_text("hole,from,to,unit\nA,0,1,MG\nA,1,4,CL\nA,4,6,MST\nB,0,3,CL\nB,3,5,MST")
    (folder / "water.csv").write_text("hole,date,depth\nA,2020-01-20,1\nA,2020-03-20,2\nB,2020-03-20,2.5")


class Page:
    def __init__(self, desktop, cell=1.0):
        self.desktop, self.folder = desktop, desktop.folder / "site"
        self.folder.mkdir()
        self.cell = cell
        desktop.add_raster(write_raster(self.folder / "dem.tif", np.tile(0.4 * cell * np.arange(100), (100, 1)), cell))
        self.controller = desktop.show_page("Ground")
        self.widget = self.controller.widget

    @property
    def model(self):
        return self.desktop.workspace.ground

    @property
    def dialog(self):
        return self.desktop.wait(QApplication.activeModalWidget)

    def material(self, row, column):
        return self.widget.materials.table.cellWidget(row, column)

    def layer(self, row, column):
        return self.widget.layers.table.cellWidget(row, column)

    def ok(self):
        self.desktop.confirm()

    def box(self, label):
        return next(edit for edit in self.dialog.findChildren(QLineEdit) if edit.accessibleName() == label)

    def add_depths(self):
        layer = QgsRasterLayer(str(write_raster(self.folder / "depth.tif", np.full((100, 100), 3.0))), "Soil depth")
        self.desktop.project.addMapLayer(layer)
        return layer

    def fs(self):
        gis, model = QgisGis(), project_ground(self.desktop.project)
        gis.add_model(model)
        with Ground(model, Dem(gis, gis.add(self.desktop.workspace.dem_layer))) as ground:
            line = np.array([[10, 50], [90, 50]]) * self.cell + (EAST, NORTH)
            return analyse(cut_section(ground, line).section, effort="quick").fs
