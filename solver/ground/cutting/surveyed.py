"""A section on a surveyed profile, which has no place on a map."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...section.slides.result import OK
from ...site.site_sources import Boreholes, Piezometers
from ...terrain.places import Places
from ..columns.column import Draw
from ..columns.sampling import Ground
from ..model.description import GroundBedding, GroundModel, Plane, Recharge, Zones
from ..model.inputs import parts_of_kind
from ..model.values import PointValue, PolygonValue, RasterValue
from .cut import Cut, lay_out

_NEED_A_MAP = {
    RasterValue: "a raster",
    PolygonValue: "polygons",
    PointValue: "points",
    Zones: "a geological map",
    Plane: "a dipping plane",
    GroundBedding: "bedding",
    Boreholes: "boreholes",
    Piezometers: "piezometers",
    Recharge: "recharge",
}
_NO_DEM: Any = None
# What stands for one cell in the default least depth of a slide.
SURVEY_STEP = 1.0


class _Surveyed(Places):
    """Stations that have heights and a slope, but no coordinates and no neighbours."""

    def __init__(self, stations: Floats, heights: Floats) -> None:
        super().__init__(_NO_DEM, stations.shape)
        self._z = heights
        rise = np.interp(stations + SURVEY_STEP, stations, heights) - np.interp(
            stations - SURVEY_STEP, stations, heights
        )
        run = np.minimum(stations + SURVEY_STEP, stations[-1]) - np.maximum(stations - SURVEY_STEP, stations[0])
        self.keep("gradient", lambda: (rise / run, np.zeros(self.shape)))

    def _heights(self) -> Floats:
        return self._z

    def _unknown(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("A surveyed profile has no place on the map.")

    gradient_of = inside = _coordinates = _around = _unknown


def cut_profile(
    model: GroundModel,
    points: Floats,
    *,
    name: str = "",
    kind: str = "both",
    min_depth: float | None = None,
    draw: Draw | None = None,
) -> Cut:
    """Lay a model of plain numbers under [distance, height] points in metres. The warnings include the model's."""
    for part in parts_of_kind(model, *_NEED_A_MAP):
        raise InputError(
            f"The ground model uses {_NEED_A_MAP[type(part)]}, but a surveyed profile has no place on the map. "
            "Give plain numbers, or draw the section on a DEM."
        )
    points = np.asarray(points, float)
    if points.ndim != 2 or len(points) < 2 or not np.isfinite(points).all():
        raise InputError("A profile needs at least two points, each a distance and a height.")
    stations, heights = points.T
    if (np.diff(stations) < 0).any() or stations[-1] == stations[0]:
        raise InputError("The distances along a profile must rise.")
    stations, heights = _with_more_points(stations, heights)
    ground = Ground(model, _NO_DEM)
    columns = ground.columns(_Surveyed(stations, heights), draw)
    along = stations, np.ones(len(stations), bool), np.zeros(len(stations))
    section, layout = lay_out(model, columns, along, name, kind, min_depth, SURVEY_STEP)
    section = replace(section, ground=section.ground[np.isin(section.ground[:, 0], points[:, 0])])
    return Cut(section, OK, None, ground.model_warnings, layout=layout, accounts=ground.copied.accounts)


def _with_more_points(stations: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Points between the surveyed ones, so that a water table bends where it meets the ground."""
    counts = np.maximum(np.ceil(np.diff(stations) / np.ptp(stations) * 400), 1).astype(np.intp)
    knots = np.concatenate([[0], np.cumsum(counts)])
    return np.interp(np.arange(knots[-1] + 1), knots, stations), np.interp(np.arange(knots[-1] + 1), knots, heights)
