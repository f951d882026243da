"""A synthetic valley to learn on. The terrain and the soils are made up, and describe no real place.

A river meanders east through mudstone. It undercuts the north side, where hollows hold thick, wet colluvium, and a road
is cut into the gentler south side. Here x and y are metres east and north of the south-west corner.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from shapely.geometry import LineString

from .arrays import Floats
from .atomic import make_folder, together
from .gis.grid import Grid
from .gis.interface import Gis
from .gis.vectors import Feature, VectorLayer
from .ground.columns.sampling import Ground
from .ground.model.description import Depth, GroundLayer, GroundMaterial, GroundModel, WaterDepth
from .ground.model.file import read_ground_model, write_ground_model
from .ground.model.values import RasterValue
from .lines import LineResult, analyse_lines
from .output.destinations import check_outputs
from .output.folder import write_exports
from .output.geopackage import write_geopackage
from .output.layers import STYLES, result_layers
from .output.styles import plain_line_style
from .progress import Progress, portion, silent
from .terrain.dem import Dem

_CELL = 2.0
_WEST, _SOUTH = 500_000.0, 5_000_000.0
# The central meridian of a UTM zone in mid-Atlantic, so that nobody takes the valley for a real one.
_GRID = Grid(500, 350, (_WEST, _CELL, 0.0, _SOUTH + 350 * _CELL, 0.0, -_CELL), "EPSG:32626")

_LINES = {
    "A river bluff": ((352, 520), (345, 352)),
    "B wet hollow": ((648, 650), (638, 520), (646, 370)),
    "C road cut": ((500, 95), (500, 175)),
    "D spur": ((755, 670), (755, 370)),
}
LINES = {name: tuple((_WEST + x, _SOUTH + y) for x, y in vertices) for name, vertices in _LINES.items()}


@dataclass(frozen=True)
class Example:
    """The example's files."""

    dem: Path
    soil_depth: Path
    rock_depth: Path
    water_depth: Path
    lines: Path
    model: Path

    @property
    def folder(self) -> Path:
        """Where they are."""
        return self.dem.parent

    @property
    def results(self) -> Path:
        """The GeoPackage that `solve_example` writes."""
        return self.folder / "synthetic_results.gpkg"


def example_in(folder: str | Path) -> Example:
    """The names of the example's files in a folder."""
    names = ("dem.tif", "soil_depth.tif", "rock_depth.tif", "water_depth.tif", "lines.gpkg", "ground.json")
    return Example(*(Path(folder).resolve() / f"synthetic_{name}" for name in names))


@together()
def write_example(gis: Gis, folder: str | Path) -> Example:
    """Write the valley's DEM, its soil and water rasters, its ground model and a few lines into a folder."""
    make_folder(folder)
    example = example_in(folder)
    x, y = _GRID.centres(_GRID.whole)
    rasters = (example.dem, example.soil_depth, example.rock_depth, example.water_depth)
    for path, values in zip(rasters, _valley(x - _WEST, y - _SOUTH)):
        with gis.create_raster(str(path), _GRID, metadata={"DESCRIPTION": "Synthetic: no real place"}) as raster:
            raster.write(_GRID.whole, values.astype(np.float32))
    features = [
        Feature(LineString(vertices), {"name": name}, number)
        for number, (name, vertices) in enumerate(LINES.items(), start=1)
    ]
    lines = VectorLayer("lines", _GRID.crs, "LineString", {"name": "str"}, features)
    write_geopackage(gis, example.lines, [lines], {"lines": plain_line_style("#232323", label="name")})
    write_ground_model(example.model, _model(example))
    return example


@together()
def solve_example(gis: Gis, example: Example, progress: Progress = silent) -> tuple[tuple[LineResult, ...], Ground]:
    """Run the main job on the example, and write the result layers and a picture of each section."""
    check_outputs([example.results], [])
    with Dem(gis, example.dem) as dem, Ground(read_ground_model(example.model), dem) as ground:
        lines = gis.read_layer(str(example.lines))
        results = analyse_lines(ground, lines, progress=portion(progress, 0, 0.6))
        write_geopackage(gis, example.results, result_layers(lines, results, ground, example.model.name), STYLES)
        write_exports(example.folder, ["png"], results, ground, example.model.name, portion(progress, 0.6, 1))
    return results, ground


def _model(example: Example) -> GroundModel:
    return GroundModel(
        name="Synthetic valley, with made-up soils",
        materials={
            "colluvium": GroundMaterial(unit_weight=19.0, cohesion=3.0, friction_angle=31.0),
            "weathered mudstone": GroundMaterial(unit_weight=20.5, cohesion=28.0, friction_angle=32.0),
            "bedrock": GroundMaterial(impenetrable=True),
        },
        layers=(
            GroundLayer("colluvium"),
            GroundLayer("weathered mudstone", Depth(RasterValue(str(example.soil_depth)))),
            GroundLayer("bedrock", Depth(RasterValue(str(example.rock_depth)))),
        ),
        water=WaterDepth(RasterValue(str(example.water_depth))),
        required_fs=1.3,
    )


def _valley(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The ground's height, and the depths to mudstone, to bedrock and to water."""
    axis = 315 + 22 * np.sin((x - 190) / 100)
    river = axis + 38 * np.sin((x - 190) / 100) + 5 * np.sin(x / 31)
    north, south = y - axis - 35, axis - y - 45
    sides = _rise(north, -10, 330) + _rise(south, -10, 400) * 0.8
    hollows = _hollows(x, y)
    upland = np.tanh(3.5 * sides)
    height = 212 - 0.012 * x + 112 * sides - 20 * hollows * upland * (1.1 - sides) + _roughness(x, y) * (0.1 + upland)

    # The river trims whatever stands above a steep bank, and the outside of its bend bites deepest.
    bank = np.maximum(np.abs(y - river) - 9, 0)
    bluff = np.exp(-(((x - 348) / 95) ** 2)) * _rise(y - river, 0, 45) * (1 - _rise(y - river, 40, 230))
    height += 20 * bluff
    height = _soft_minimum(height, 210.5 - 0.012 * x + 0.72 * bank, 2.5)
    channel = np.exp(-(((y - river) / 45) ** 2))

    road = np.abs(y - 140 - 16 * np.sin((x - 190) / 100) - 0.02 * (x - 500))
    level = _smooth_along_road(height, road) - 3
    verge = np.maximum(road - 5, 0)
    dug = height - np.clip(height, level - 0.6 * verge, level + 0.8 * verge)

    scour = np.exp(-(((x - 348) / 150) ** 2) - ((y - river - 20) / 50) ** 2)
    soil = (2.2 + 2.4 * hollows * upland + 0.8 * (1 - upland)) * (1 - 0.9 * scour)
    rock = 8 + 6 * upland + 16 * bluff
    water = (1 - channel) * (7.5 - 5.6 * np.minimum(hollows, 1)) * (0.35 + 0.65 * upland) + 0.12 * channel * bank
    return (
        height - dug,
        np.maximum(soil - dug, 0),
        np.maximum(rock - dug, 0),
        np.maximum(water - 0.6 * dug, 0.1 * water),
    )


def _rise(distance: Floats, start: float, end: float) -> Floats:
    """From 0 to 1, with a concave foot and a convex crest."""
    fraction = np.clip((distance - start) / (end - start), 0, 1)
    return fraction**2 * (3 - 2 * fraction) * 0.75 + 0.25 * np.sin(fraction * np.pi / 2) ** 1.5


def _hollows(x: Floats, y: Floats) -> Floats:
    """1 along the floor of each side valley, and 0 on the spurs between them."""
    north = [(95, 34), (505, 30), (645, 46), (850, 36)]
    south = [(130, 44), (385, 38), (640, 50), (880, 40)]
    wander = x + 9 * np.sin(y / 47 + x / 130)
    side = _rise(y, 280, 360)
    return sum(
        weight * np.exp(-(np.hypot((wander - centre) / width, 0.45) ** 1.6) + 0.45**1.6)
        for hollows, weight in ((north, side), (south, 1 - side))
        for centre, width in hollows
    )


def _roughness(x: Floats, y: Floats) -> Floats:
    """Waves turned by the golden angle, which never repeat and are the same in every version of NumPy."""
    waves = [(2.39996 * index, 330 * 0.9**index) for index in range(34)]
    return sum(
        0.0017 * length * np.sin(2 * np.pi * (x * np.cos(turn) + y * np.sin(turn)) / length + turn**2)
        for turn, length in waves
    )


def _soft_minimum(one: Floats, other: Floats, rounding: float) -> Floats:
    return -rounding * np.logaddexp(-one / rounding, -other / rounding)


def _smooth_along_road(height: Floats, distance: Floats) -> Floats:
    """An even grade through the ground's heights on the road's centre line, for each column."""
    columns = np.arange(height.shape[1])
    window = np.hanning(81)
    return np.convolve(np.pad(height[distance.argmin(axis=0), columns], 40, "edge"), window / window.sum(), "valid")
