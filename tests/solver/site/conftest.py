import numpy as np
import pytest

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.terrain.dem import Dem


class Site:
    """A folder with a DEM and tables. The DEM is a bumpy hillside, 200 m square, that rises eastward."""

    east, north = 400_000, 300_000

    def __init__(self, folder):
        self.folder, self.gis = folder, RasterioGis()
        self.make_dem(self.east, self.north, 200, lambda x, y: self.height(x - self.east))

    @staticmethod
    def height(x):
        return 100 + 0.3 * x + 2 * np.sin(x / 15)

    def make_dem(self, west, south, size, heights, cell=1.0, crs="EPSG:27700"):
        cells = round(size / cell)
        grid = Grid(cells, cells, (west, cell, 0, south + size, 0, -cell), crs)
        with self.gis.create_raster(self.folder / "dem.tif", grid, "float64") as raster:
            raster.write(grid.whole, heights(*np.broadcast_arrays(*grid.centres(grid.whole))))
        self.dem = Dem(self.gis, self.folder / "dem.tif")

    def table(self, name, *lines):
        (self.folder / name).write_text("\n".join(lines))
        return str(self.folder / name)

    def places(self, name, header, *rows):
        """A table of (name, metres east, further cells) along the DEM's middle."""
        lines = (",".join(map(str, (hole, self.east + x, self.north + 100, *rest))) for hole, x, *rest in rows)
        return self.table(name, f"hole,x,y{header}", *lines)

    def along(self, *x):
        return self.east + np.array(x, float), np.full(len(x), self.north + 100.0)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.fixture
def holes(shared):
    return shared / "data" / "boreholes"
