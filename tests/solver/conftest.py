import itertools

import numpy as np
import pytest

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.gis.vectors import Feature, VectorLayer, moved
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.ground.model.file import model_from_json
from headscarp.solver.terrain.dem import Dem


class Land:
    """Makes terrain, layers and ground models. Its x and y are metres from a south-west corner in UTM."""

    crs, west, south = "EPSG:32610", 500_000.0, 5_000_000.0

    def __init__(self, folder, gis):
        self.folder, self.gis, self._numbers = folder, gis, itertools.count()

    def path(self, suffix=".tif"):
        return str(self.folder / f"{next(self._numbers)}{suffix}")

    def write(self, grid, values, dtype="float64", **options):
        path = self.path()
        with self.gis.create_raster(path, grid, dtype=dtype, **options) as writer:
            writer.write(grid.whole, np.asarray(values))
        return path

    def raster(self, function, width=100, height=60, cell=2.0, corner=(0, 0), **options):
        """A raster of `function(x, y)`, `width` by `height` metres."""
        transform = (self.west + corner[0], cell, 0.0, self.south + corner[1] + height, 0.0, -cell)
        grid = Grid(round(width / cell), round(height / cell), transform, self.crs)
        x, y = grid.centres(grid.whole)
        return self.write(grid, function(x - self.west, y - self.south), **options)

    def dem(self, function=None, **options):
        """By default, a plane that falls east at 30° from 100 m."""
        function = function or (lambda x, y: 100 - x * np.tan(np.radians(30)))
        return Dem(self.gis, self.raster(function, **options))

    def place(self, points):
        return np.asarray(points, float) + np.array([self.west, self.south])

    def reproject(self, shape, crs):
        return moved(shape, lambda x, y, *z: (*self.gis.transform(x, y, self.crs, crs), *z))

    def layer(self, shapes, crs=None, **columns):
        from shapely.affinity import translate

        kinds = {name: "str" if isinstance(values[0], str) else "float" for name, values in columns.items()}
        crs = self.crs if crs is None else crs
        features = [
            Feature(
                self.reproject(translate(shape, self.west, self.south), crs),
                {name: values[index] for name, values in columns.items()},
            )
            for index, shape in enumerate(shapes)
        ]
        path = self.path(".gpkg")
        self.gis.write_layers(path, [VectorLayer("layer", crs, "Unknown", kinds, features)])
        return path

    def model(self, soil=(), depth=2, **rest):
        """One soil on rock, unless `rest` has its own materials and layers."""
        soil = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32, **dict(soil)}
        data = {
            "materials": {"soil": soil, "rock": {"impenetrable": True}},
            "layers": [{"material": "soil"}, {"material": "rock", "top": {"depth": depth}}],
        }
        return model_from_json({"format": "headscarp-ground", "version": 1, **data, **rest})

    def ground(self, dem=None, **model):
        return Ground(self.model(**model), dem or self.dem())

    def cut(self, ground, points=((10, 30), (90, 30)), **options):
        return cut_section(ground, self.place(points), **options)

    def read(self, path):
        with self.gis.open_raster(path) as raster:
            return raster.read()


@pytest.fixture
def land(tmp_path):
    return Land(tmp_path, RasterioGis())


@pytest.fixture(params=["rasterio", "qgis"])
def either(request, tmp_path):
    """The same as `land`, once through each adapter."""
    if request.param == "rasterio":
        return Land(tmp_path, RasterioGis())
    project = request.getfixturevalue("project")
    from headscarp.plugin.gis.adapter import QgisGis

    return Land(tmp_path, QgisGis(project))
