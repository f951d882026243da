"""The depth of the groundwater, in each form that it can be given."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...account import Account
from ...arrays import Amount, Floats, Mask, plain, where
from ...gis.grid import Window
from ...gis.resampling import bilinear
from ...progress import Progress
from ...site.site_sources import Piezometers
from ...terrain.dem import Dem
from ...terrain.flow import specific_catchment
from ...terrain.places import Cells, Places
from ..maps.fields import Field
from ..model.description import Depth, GroundModel, Recharge, Saturation, WaterDepth, WaterElevation
from ..model.values import PointValue, RasterValue, Uncertain, Value

_LEAST_GRADIENT = 1e-3
"""Water drains from level ground by the slope of its own table, so a trace of rain does not fill it."""


class Catchment(Field):
    """The area that drains through each cell per unit of contour length, computed from the whole DEM."""

    def __init__(self, dem: Dem, progress: Progress) -> None:
        self._grid = dem.grid
        self._area = specific_catchment(dem, progress)

    def sample(self, places: Places) -> Floats:
        if isinstance(places, Cells):
            return self._read(places.window)
        return bilinear(self._read, self._grid, places.x, places.y, ragged=True)

    def _read(self, window: Window) -> Floats:
        area = np.full(window.shape, np.nan, self._area.dtype)
        if inside := window.intersection(self._grid.whole):
            area[inside.within(window)] = self._area[inside.slices]
        return area


class HeadField(Field):
    """The depth below the ground of the head in the piezometers."""

    def __init__(self, piezometers: Piezometers, dem: Dem) -> None:
        from ...site.water.piezometers import load_heads

        self.heads = load_heads(piezometers, dem.gis, dem)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.heads.warnings)

    @property
    def accounts(self) -> tuple[Account, ...]:
        return self.heads.accounts

    def sample(self, places: Places) -> Floats:
        return places.z - self.heads.elevation(places.x, places.y, places.z)

    def far(self, places: Places) -> Mask:
        return self.heads.far(places.x, places.y)


@dataclass(frozen=True)
class Groundwater:
    """A model's water, with the field of its heads or its catchment where it needs one."""

    water: Any
    field: Field | None = None

    def depth(self, places: Places, amount: Callable[[str, Value], Amount], floor: Callable[[], Amount]) -> Amount:
        """Below the ground, before it is cut off by the ground: infinite where dry, and NaN where it is not known."""
        water = self.water
        if water is None or (isinstance(water, Saturation) and water.saturation == 0):
            return math.inf
        if isinstance(water, WaterDepth):
            return amount("water.depth", water.depth)
        if isinstance(water, WaterElevation):
            return places.z - amount("water.elevation", water.elevation)
        if isinstance(water, Piezometers):
            return self._own(places)
        if isinstance(water, Saturation):
            wetness = amount("water.saturation", water.saturation)
        else:
            catchment = self._own(places) if water.catchment is None else amount("water.catchment", water.catchment)
            rates = amount("water.recharge", water.recharge), amount("water.transmissivity", water.transmissivity)
            wetness = steady_wetness(*rates, catchment, places.tan_slope)
        soil = floor()
        return plain(where(np.isinf(soil), math.nan, soil) * (1 - wetness))

    def _own(self, places: Places) -> Floats:
        return places.keep(self.field, lambda: self.field and self.field.sample(places))


def steady_wetness(recharge: Amount, transmissivity: Amount, catchment: Amount, tan_slope: Amount) -> Amount:
    """m = min(1, q·a / (T·sinβ)), with q in mm/day, T in m²/day and a in metres."""
    sin_slope = tan_slope / np.sqrt(1 + tan_slope * tan_slope)
    return plain(
        np.minimum(1.0, recharge / 1000 * catchment / (transmissivity * np.maximum(sin_slope, _LEAST_GRADIENT)))
    )


def is_corrected(model: GroundModel) -> bool:
    """Whether pore pressures take the phreatic correction."""
    return bool(getattr(model.water, "phreatic_correction", False))


def follows_ground(model: GroundModel) -> bool:
    """Whether the water flows parallel to the ground, so that its table has the ground's own slope.

    Steps between polygons, and the roughness of a wetness or of a depth from slope, are no slope of the table.
    """
    water = model.water
    if isinstance(water, WaterDepth):
        depth = water.depth
        parts = (depth.mean, depth.low, depth.high) if isinstance(depth, Uncertain) else (depth,)
        return not any(isinstance(part, (RasterValue, PointValue)) for part in parts)
    if isinstance(water, Saturation):
        return all(isinstance(layer.top, Depth) for layer in model.layers[1:])
    return isinstance(water, Recharge)


def cos_squared(gradient: tuple[Floats, Floats]) -> Floats:
    """cos² of the slope of a surface with this gradient."""
    east, north = gradient
    return 1 / (1 + east * east + north * north)
