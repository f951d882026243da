"""The tops of the layers as depths below the ground, and how they cut one another off."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...arrays import Amount, Floats, Mask, plain
from ...errors import InputError
from ...terrain.dem import Dem
from ...terrain.places import Places
from ..maps.fields import Field
from ..model.description import Plane
from ..model.values import Value


class BoreholeField(Field):
    """The depth of one layer's top between the boreholes."""

    def __init__(self, strata: Any, layer: int) -> None:
        self._strata = strata
        self._layer = layer

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._strata.warnings)

    def sample(self, places: Places) -> Floats:
        return self._strata.depth(self._layer, places.x, places.y)

    def far(self, places: Places) -> Mask:
        return places.keep((id(self._strata), "far"), lambda: self._strata.far(places.x, places.y))


class PlacedPlane:
    """A plane in the DEM's CRS."""

    def __init__(self, plane: Plane, dem: Dem) -> None:
        self._plane = plane
        step = 1e-5 if plane.crs and dem.gis.crs_facts(plane.crs).geographic else 1.0
        x, y = dem.place(np.full(2, plane.x), np.array([plane.y, plane.y + step]), plane.crs)
        if not np.isfinite(x + y).all():
            raise InputError(f"The plane's point ({plane.x:g}, {plane.y:g}) does not lie in its CRS.")
        self._x, self._y = float(x[0]), float(y[0])
        self._north = math.atan2(*dem.metric.offset(x[0], y[0], x[1], y[1]))
        distance = math.hypot(*dem.to_metres(self._x, self._y))
        if distance > 20_000 + math.hypot(*dem.to_metres(*dem.grid.to_map(0, 0))):
            raise InputError(
                f"The plane's point lies {distance / 1000:,.0f} km from {dem.name}. "
                'Give its x and y in the DEM\'s CRS, or name their "crs".'
            )

    def level(self, places: Places, amount: Callable[[str, Value], Amount]) -> Floats:
        """The plane's elevation: it falls by tan(dip) for each metre towards the dip direction."""
        east, north = places.keep(self, lambda: places.dem.metric.offset(self._x, self._y, places.x, places.y))
        eastward, northward = self.gradient(amount)
        return amount("z", self._plane.z) + east * eastward + north * northward

    def gradient(self, amount: Callable[[str, Value], Amount]) -> tuple[Amount, Amount]:
        """Its rise for each metre east and north."""
        bearing = np.radians(amount("dip_direction", self._plane.dip_direction)) + self._north
        return dip_gradient(amount("dip", self._plane.dip), bearing)


def cut_off(tops: Sequence[Amount]) -> list[tuple[Amount, Amount]]:
    """Each layer's top and base. A point belongs to the last layer whose top is at or above it."""
    bounds: list[tuple[Amount, Amount]] = []
    base: Amount = math.inf
    for uncut in reversed(tops[1:]):
        top = np.maximum(uncut, 0.0)
        top = plain(np.minimum(top, base) if bounds else top)
        bounds.append((top, base))
        base = top
    return [(0.0, base), *reversed(bounds)]


def dip_gradient(dip: Amount, bearing: Amount) -> tuple[Amount, Amount]:
    """The rise for each metre east and north, of a `dip` in degrees towards a `bearing` in radians."""
    fall = np.tan(np.radians(dip))
    return -fall * np.sin(bearing), -fall * np.cos(bearing)


def apparent_dip(dip: Amount, dip_direction: Amount, bearing: Amount) -> Amount:
    """The dip that beds show along a bearing, positive where they descend along it. All are in degrees."""
    return np.degrees(np.arctan(np.tan(np.radians(dip)) * np.cos(np.radians(dip_direction - bearing))))
