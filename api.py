"""Headscarp from Python. These are the names that later releases keep; docs/library.md describes them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .solver import lines as _lines
from .solver.account import QuestionError
from .solver.errors import CancelledError, HeadscarpError, InputError
from .solver.gis.interface import Gis
from .solver.ground.columns.sampling import Ground
from .solver.ground.cutting.cut import cut_section
from .solver.ground.model.description import GroundModel
from .solver.ground.model.file import model_from_json, read_ground_model, write_ground_model
from .solver.ground.model.first_look import first_look
from .solver.ground.model.inputs import with_input
from .solver.ground.model.values import RasterValue
from .solver.options import SectionOptions
from .solver.output.figure import save_figure
from .solver.progress import Progress, silent
from .solver.region.hazards.earthquake import Earthquake
from .solver.region.hazards.infinite_slope import InfiniteSlope as InfiniteSlopeMaps
from .solver.region.hazards.probability import Probability
from .solver.region.hazards.rain import SteadyRain, with_recharge
from .solver.region.hazards.sinmap import Sinmap, sinmap_model
from .solver.region.hazards.storm import StormMaps, with_storm
from .solver.region.mapping.area import Area
from .solver.region.mapping.maps import write_maps
from .solver.region.validation.calibration import calibrate
from .solver.region.validation.inventory import Inventory
from .solver.region.validation.report import write_report as write_validation_report
from .solver.region.validation.scores import model_hazard, validate
from .solver.region.zoning import zones
from .solver.section.analysis import METHODS, analyse
from .solver.section.hand import (
    InfiniteSlope,
    culmann_wedge,
    simple_slope,
    slice_table_fs,
    three_part_wedge,
    undrained_circle,
)
from .solver.section.model.file import read_section, section_from_json, write_section
from .solver.section.reverse import solve_for
from .solver.sweep.run import sweep
from .solver.sweep.settings import SweepFiles, SweepSettings
from .solver.tables.choices import Choices
from .solver.tables.rain.rain_table import read_rain
from .solver.terrain.dem import Dem
from .solver.uncertainty import section_probability
from .solver.uncertainty.line_probability import probability_along
from .solver.uncertainty.spreads import with_spread

__all__ = [
    "METHODS",
    "Area",
    "CancelledError",
    "Choices",
    "Earthquake",
    "HeadscarpError",
    "InfiniteSlope",
    "InfiniteSlopeMaps",
    "InputError",
    "Inventory",
    "Probability",
    "QuestionError",
    "RasterValue",
    "SectionOptions",
    "Sinmap",
    "SteadyRain",
    "StormMaps",
    "SweepFiles",
    "SweepSettings",
    "analyse",
    "analyse_lines",
    "calibrate",
    "culmann_wedge",
    "cut_section",
    "first_look",
    "line_probability",
    "model_from_json",
    "model_hazard",
    "open_ground",
    "read_ground_model",
    "read_rain",
    "read_section",
    "save_figure",
    "section_from_json",
    "simple_slope",
    "sinmap_model",
    "slice_table_fs",
    "solve_for",
    "sweep",
    "three_part_wedge",
    "undrained_circle",
    "validate",
    "with_input",
    "with_recharge",
    "with_spread",
    "with_storm",
    "write_ground_model",
    "write_maps",
    "write_section",
    "write_validation_report",
    "write_zones",
]


@contextmanager
def open_ground(dem: str | os.PathLike[str], model: GroundModel, z_unit: str | None = None) -> Iterator[Ground]:
    """Lay a ground model on a DEM, for the length of a `with` block."""
    with Dem(_files(), dem, z_unit) as opened, Ground(model, opened) as ground:
        yield ground


def analyse_lines(
    ground: Ground, lines: str | os.PathLike[str], options: SectionOptions | None = None, progress: Progress = silent
) -> tuple[_lines.LineResult, ...]:
    """Cut and solve a section along each line of a file."""
    return _lines.analyse_lines(ground, _lines.read_lines(ground.dem.gis, lines), options, progress)


def line_probability(
    ground: Ground, line: Any, crs: str = "", *, method: str = "auto", draws: int = 200, seed: int = 0
) -> section_probability.SectionProbability:
    """The probability of failure along a shapely line or an array of points, in `crs` or else the DEM's."""
    return probability_along(ground, line, crs, SectionOptions(method), draws, seed)[1]


def write_zones(
    source: str | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    kind: str = "auto",
    breaks: Sequence[float] = (),
    least_area: float = 0.0,
) -> zones.Zoning:
    """Write the classes of a map of FS or probability as polygons in a GeoPackage."""
    return zones.write_zones(_files(), source, path, kind=kind, breaks=breaks, least_area=least_area)


def _files() -> Gis:
    # QGIS may have no rasterio, and the names that read no map still work there.
    from .solver.gis.rasterio_adapter import RasterioGis

    return RasterioGis()
