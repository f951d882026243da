"""A hillside of one profile that faces an odd bearing, and the three ways to cut it."""

from dataclasses import replace

import numpy as np
from shapely.geometry import LineString, Polygon

from headscarp.solver.gis.vectors import Feature, VectorLayer
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.lines import analyse_lines
from headscarp.solver.region.hazards.infinite_slope import cell_fs
from headscarp.solver.section.analysis import analyse
from headscarp.solver.sweep.settings import SweepSettings
from headscarp.solver.sweep.solving import SweepJob
from headscarp.solver.sweep.swath import FallLine

BEARING = 203.0


def cells_at(ground, places):
    """The FS map's value at each place."""
    grid = ground.dem.grid
    column, row = grid.to_cell(*np.atleast_2d(places).T)
    return np.broadcast_to(cell_fs(ground, grid.whole), grid.shape)[row.astype(int), column.astype(int)].astype(float)


def line_result(ground, line, options=None):
    """What the main job makes of one line."""
    lines = VectorLayer("lines", ground.dem.crs, "LineString", {}, [Feature(LineString(line), {})])
    (found,) = analyse_lines(ground, lines, options)
    assert found.fs is not None, found.status
    return found.result


def sweep_fs(ground, line, **settings):
    """The sweep's own job on one fall line."""
    fall_line = FallLine(line, 0.0, float(np.hypot(*(line[-1] - line[0]))))
    (answer,), _ = SweepJob(ground, SweepSettings(**settings))([(0, fall_line)])
    assert answer.fs is not None, answer.status
    return answer.fs


def on_surface(section, surface, method="auto"):
    result = analyse(replace(section, surface=surface), method, effort="quick")
    assert result.fs is not None, result.status
    return result


class Hillside:
    """`profile` is (station, height) points. Stations run downhill, from 0 at the centre of the DEM's middle cell."""

    def __init__(self, land, profile, cell):
        self.land, self.profile, self.cell_size = land, np.array(profile, float).T, cell
        self.start, self.end = self.profile[0, [0, -1]]
        self.side = cell * (2 * np.ceil(max(-self.start, self.end) / cell) + 5)
        self.down = np.array([np.sin(np.radians(BEARING)), np.cos(np.radians(BEARING))])
        self.across = np.array([self.down[1], -self.down[0]])
        self.dem = land.dem(lambda x, y: self.height(self._station(x, y)), **self._extent)
        self.line = self.place(self.start, self.end)

    @property
    def _extent(self):
        return {"width": self.side, "height": self.side, "cell": self.cell_size}

    def _station(self, x, y):
        return (x - self.side / 2) * self.down[0] + (y - self.side / 2) * self.down[1]

    def _local(self, station, offset=0.0):
        return self.side / 2 + station * self.down + offset * self.across

    def height(self, station):
        """The end pieces of the profile run on."""
        x, z = self.profile
        first, last = (np.diff(z) / np.diff(x))[[0, -1]]
        beyond = first * np.minimum(station - x[0], 0) + last * np.maximum(station - x[-1], 0)
        return np.interp(station, x, z) + beyond

    def place(self, *stations, offset=0.0):
        return self.land.place([self._local(station, offset) for station in stations])

    def raster(self, of_station):
        return {"raster": self.land.raster(lambda x, y: of_station(self._station(x, y)), **self._extent)}

    def level(self, depth):
        """A raster of the level at this depth."""
        return self.raster(lambda station: self.height(station) - depth)

    def strip(self, start=-1e4, end=1e4, half_width=1e4):
        corners = ((start, -half_width), (end, -half_width), (end, half_width), (start, half_width))
        return Polygon([self._local(*corner) for corner in corners])

    def polygons(self, shapes, values):
        return {"polygons": self.land.layer(shapes, value=values), "field": "value"}

    def plane(self, depth, dip, turn=0.0):
        """A top that lies at this depth at station 0, and dips `turn` degrees from downhill."""
        (x, y), z = self.place(0)[0].tolist(), float(self.height(0)) - depth
        return {"plane": {"x": x, "y": y, "z": z, "dip": dip, "dip_direction": (BEARING + turn) % 360}}

    def table(self, header, rows):
        path = self.land.folder / self.land.path(".csv")
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
        return str(path)

    def holes(self):
        """The name, x and y of some holes round the line."""
        places = [self.place(at, offset=side)[0] for at in (self.start, self.end) for side in (-10, 10)]
        return [(f"H{number}", *place) for number, place in enumerate(places)]

    def piezometers(self, depth):
        return {"piezometers": {"path": self.table("name,x,y,depth", [(*hole, depth) for hole in self.holes()])}}

    def ground(self, **words):
        return Ground(self.land.model(**words), self.dem)

    def cell(self, ground, station=0.0):
        return float(cells_at(ground, self.place(station))[0])

    def section(self, ground, **options):
        return cut_section(ground, self.line, advise=False, **options).section
