import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.gis.vectors import Feature, VectorLayer
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.model.file import model_from_json
from headscarp.solver.region.mapping.maps import write_maps
from headscarp.solver.terrain.dem import Dem

CRS = "EPSG:32610"
WEST, NORTH = 500_000.0, 5_000_000.0


class Site:
    """Makes small DEMs, ground models and maps in a temporary folder."""

    west, north = WEST, NORTH

    def __init__(self, folder):
        self.folder, self.gis, self._numbers = folder, RasterioGis(), itertools.count()

    def path(self, suffix=".tif"):
        return str(self.folder / f"{next(self._numbers)}{suffix}")

    def raster(self, values, cell=10.0, **options):
        grid, path = Grid(*np.shape(values)[::-1], (WEST, cell, 0.0, NORTH, 0.0, -cell), CRS), self.path()
        with self.gis.create_raster(path, grid, dtype="float64", **options) as writer:
            writer.write(grid.whole, np.asarray(values, float))
        return path

    def plane(self, slope, shape=(5, 5), cell=10.0):
        """It falls to the south, to a height of 0 in its last row."""
        rows = np.arange(shape[0])[::-1, None] + np.zeros(shape)
        return self.raster(rows * cell * np.tan(np.radians(slope)), cell)

    def hills(self, shape=(70, 90)):
        row, column = np.indices(shape)
        heights = 200 + 40 * np.sin(row / 7) * np.cos(column / 9) + 25 * np.sin((row + 2 * column) / 11)
        heights[30:33, 40:44] = np.nan
        return self.raster(heights)

    def layer(self, shapes, attributes=None, fields=None):
        features = [Feature(shape, values) for shape, values in zip(shapes, attributes or [{}] * len(shapes))]
        path = self.path(".gpkg")
        self.gis.write_layers(path, [VectorLayer("layer", CRS, "Unknown", fields or {}, features)])
        return path

    def model(self, soil=None, depth=2, **rest):
        """One soil on rock, unless `rest` has its own materials and layers."""
        soil = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32} if soil is None else soil
        data = {
            "materials": {"soil": soil, "rock": {"impenetrable": True}},
            "layers": [{"material": "soil"}, {"material": "rock", "top": {"depth": depth}}],
        }
        return model_from_json({"format": "headscarp-ground", "version": 1, **data, **rest})

    def ground(self, dem, model):
        return Ground(model, Dem(self.gis, dem))

    def read(self, path):
        with self.gis.open_raster(path) as raster:
            return raster.read()

    def maps(self, analysis, dem, model, names=None, **options):
        """Each map as an attribute, with the run's `warnings` as one text."""
        with self.ground(dem, model) as ground:
            run = write_maps(ground, analysis, {name: self.path() for name in names or analysis.maps}, **options)
        values = {name: self.read(path) for name, path in run.paths.items()}
        return SimpleNamespace(**values, warnings=" ".join(run.warnings), paths=run.paths, run=run)

    def cell(self, analysis, slope, model, names=None):
        """Each map's value in the middle of a plane."""
        maps = self.maps(analysis, self.plane(slope), model, names)
        return SimpleNamespace(**{name: getattr(maps, name)[2, 2] for name in maps.paths}, warnings=maps.warnings)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)
