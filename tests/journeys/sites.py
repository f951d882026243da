"""The files that a journey's user starts with: real data where it is at hand, and otherwise the example's."""

import csv
import json
import shutil
from dataclasses import dataclass
from itertools import groupby, product
from pathlib import Path

import fiona
import numpy as np
import rasterio
from rasterio.transform import Affine
from scipy.interpolate import RBFInterpolator
from shapely.geometry import box, mapping


@dataclass(frozen=True)
class Hole:
    """What its log says: where it is, the depth of the top layer's base, and its highest water as a depth."""

    x: float
    y: float
    contact: float
    water: float


@dataclass(frozen=True)
class Investigation:
    """`line` runs through `holes`. `strata` gives the logged names of the top layer and of the rock."""

    dem: Path
    logs: Path
    line: tuple
    holes: tuple
    strata: dict


@dataclass(frozen=True)
class Hillside:
    """`line` runs downhill, towards the bearing `aspect`."""

    dem: Path
    line: tuple
    aspect: int


def hillside(folder, real_data, example):
    """The slope beside the Oso landslide, on the lidar of 2014, or else the example's river bluff."""
    folder.mkdir()
    dem = folder / "dem.tif"
    if real_data:
        shutil.copyfile(real_data / "dems" / "derived" / "oso_crop_base.tif", dem)
        return Hillside(dem, ((399_490, 329_110), (399_350, 328_865)), 210)
    shutil.copyfile(example.dem, dem)
    return Hillside(dem, ((500_352, 5_000_520), (500_345, 5_000_352)), 180)


def write_model(path, upper, materials, rock_depth, water):
    """The ground model that a user has in mind: a layer of `upper` on hard rock."""
    layers = [{"material": upper}, {"material": "rock", "top": {"depth": rock_depth}}]
    ground = {"materials": {**materials, "rock": {"impenetrable": True}}, "layers": layers, "water": water}
    path.write_text(json.dumps({"format": "headscarp-ground", "version": 1, **ground}))
    return path


def write_geology(site, upper, lower):
    """Two made-up units, in the field "unit", which meet a third of the way down the line."""
    with rasterio.open(site.dem) as dem:
        crs, whole = dem.crs.to_wkt(), box(*dem.bounds)
    contact = site.line[0][1] + (site.line[1][1] - site.line[0][1]) / 3
    north = box(whole.bounds[0], contact, *whole.bounds[2:])
    path, schema = site.dem.with_name("geology.gpkg"), {"geometry": "Polygon", "properties": {"unit": "str"}}
    with fiona.open(path, "w", driver="GPKG", crs_wkt=crs, schema=schema) as layer:
        for unit, outline in ((upper, north), (lower, whole - north)):
            layer.write({"geometry": mapping(outline), "properties": {"unit": unit}})
    return path


def investigation(folder, real_data, example):
    folder.mkdir()
    return _cranhill(folder, real_data) if real_data else _drilled_example(folder, example)


def _cranhill(folder, real_data):
    """Cranhill Park, Glasgow. Contains public sector information licensed under the Open Government Licence v3.0."""
    logs = Path(shutil.copyfile(real_data / "boreholes" / "ags4" / "cranhill_park.ags", folder / "site.ags"))
    holes = (Hole(264439.18, 665720.02, 0.30, 1.51), Hole(264458.75, 665671.66, 0.10, 1.96))
    strata = {"cover": ("101", "102"), "mudstone": ("801", "802", "803", "806")}
    dem = _dem_of_collars(logs, folder / "dem.tif", west=264370, north=665775)
    return Investigation(dem, logs, ((264429.4, 665744.2), (264468.5, 665647.5)), holes, strata)


def _dem_of_collars(logs, path, west, north, columns=160, rows=160):
    with logs.open(encoding="latin-1", newline="") as file:
        groups = (list(lines) for filled, lines in groupby(csv.reader(file), bool) if filled)
        _, headings, _, _, *holes = next(group for group in groups if group[0][1] == "LOCA")
    places = [[hole[headings.index(name)] for name in ("LOCA_NATE", "LOCA_NATN", "LOCA_GL")] for hole in holes]
    collars = np.array([place for place in places if all(place)], float)
    x, y = np.meshgrid(west + 0.5 + np.arange(columns), north - 0.5 - np.arange(rows))
    heights = RBFInterpolator(collars[:, :2], collars[:, 2])(np.column_stack([x.ravel(), y.ravel()]))
    grid = {"width": columns, "height": rows, "crs": "EPSG:27700", "transform": Affine(1, 0, west, 0, -1, north)}
    with rasterio.open(path, "w", driver="GTiff", count=1, dtype="float32", **grid) as raster:
        raster.write(heights.reshape(x.shape).astype("float32"), 1)
    return path


def _drilled_example(folder, example):
    """Nine holes in the synthetic valley's wet hollow, logged from its rasters."""
    places = list(product((500_645, 500_585, 500_705), (5_000_420, 5_000_490, 5_000_560)))
    groups = {
        "LOCA": [("LOCA_ID", "LOCA_NATE", "LOCA_NATN", "LOCA_GL")],
        "GEOL": [("LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_GEOL")],
        "MOND": [("LOCA_ID", "MOND_DTIM", "MOND_TYPE", "MOND_RDNG")],
    }
    holes = []
    for number, place in enumerate(places, start=1):
        rasters = (example.dem, example.soil_depth, example.rock_depth, example.water_depth)
        name, (level, soil, rock, water) = f"BH{number}", (_sample(raster, place) for raster in rasters)
        groups["LOCA"] += [(name, *place, level)]
        groups["GEOL"] += [(name, 0, soil, "COLL"), (name, soil, rock, "WMST"), (name, rock, rock + 3, "MST")]
        groups["MOND"] += [(name, "2024-02-15", "WDEP", water), (name, "2024-08-15", "WDEP", water + 1)]
        holes.append(Hole(*place, soil, water))
    logs = folder / "site.ags"
    with logs.open("w", newline="") as file:
        for group, (headings, *rows) in groups.items():
            lines = [("GROUP", group), ("HEADING", *headings), *(("DATA", *row) for row in rows), ()]
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(lines)
    dem = Path(shutil.copyfile(example.dem, folder / "dem.tif"))
    line = ((500_645, 5_000_580), (500_645, 5_000_390))
    return Investigation(dem, logs, line, tuple(holes[:3]), {"cover": ("COLL",), "mudstone": ("MST",)})


def _sample(path, place):
    with rasterio.open(path) as raster:
        return round(float(next(raster.sample([place]))[0]), 2)
