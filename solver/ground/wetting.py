"""What a storm does to one slip plane. Each plane soaks as if all the soil above it were of its own material."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from .columns import Columns
from .infiltration import response_at, storm_response
from .model import Storm
from .planes import SlipPlane, cos_squared, single


class Wetting:
    """The rise of the pressure head on a drained plane, in metres.

    Above the water table the head starts negative, and has no effect until it passes zero. It stops at that of a water
    table at the ground. Dry soil starts with its water table at the floor.
    """

    def __init__(self, plane: SlipPlane, columns: Columns, storm: Storm) -> None:
        soil = plane.soil
        if soil.conductivity is None or soil.diffusivity is None or _lacks_any(plane, columns):
            raise InputError("A storm needs the conductivity (m/s) and diffusivity (m²/s) of every drained material.")
        self._plane, self._rain, self._water_weight = plane, storm.rain, columns.water_unit_weight
        self._conductivity = single(soil.conductivity)
        self._cos_squared = cos_squared(columns)
        self._depth = single(np.where(plane.present, plane.depth, 1.0))
        self._rate = 4 * single(soil.diffusivity) / (self._depth * self._depth * self._cos_squared)
        table = np.where(np.isinf(columns.water_depth), columns.floor, columns.water_depth)
        self._suction = single(np.maximum(table - self._depth, 0.0)) * self._cos_squared
        self._unsaturated = single(np.clip(columns.water_depth, 0.0, self._depth))
        room = self._depth * self._cos_squared - single(plane.pore_pressure / self._water_weight)
        self._room = np.maximum(room, 0) * np.logical_not(columns.pool_depth > 0)
        self._peak: Floats | None = None

    def greatest_rise(self) -> Floats:
        """At any time, during the rain or after it."""
        return self._rise(self._peak_response())

    def rise_at(self, hour: float) -> Floats:
        """At one time, in hours from the start of the storm."""
        return self._rise(single(response_at(self._rain, hour, self._rate, self._conductivity)))

    def hours_to(self, rise: Floats, wanted: Flags) -> Floats:
        """When the head first has risen by so much, up to its greatest rise; and 0 where that is not `wanted`."""
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (rise + self._suction) / (self._depth * self._peak_response())
        hours = np.zeros(wanted.shape, np.float32)
        some = (np.broadcast_to(amount, wanted.shape)[wanted] for amount in (share, self._rate, self._conductivity))
        hours[wanted] = storm_response(self._rain).hours_to(*some)
        return hours

    def wetted(self, rise: Floats) -> SlipPlane:
        """The plane after a rise. The soil gains weight as it would under a water table with that head."""
        plane, weight = self._plane, self._plane.weight
        gain = np.subtract(plane.soil.saturated_unit_weight, plane.soil.unit_weight)
        if np.any(gain):
            weight = single(weight) + single(gain) * np.minimum(rise / self._cos_squared, self._unsaturated)
        return replace(plane, weight=weight, pore_pressure=single(plane.pore_pressure) + self._water_weight * rise)

    def _peak_response(self) -> Floats:
        if self._peak is None:
            self._peak = storm_response(self._rain).peak(self._rate, self._conductivity)
        return self._peak

    def _rise(self, response: Floats) -> Floats:
        return np.clip(self._depth * response - self._suction, 0, self._room)


def _lacks_any(plane: SlipPlane, columns: Columns) -> bool:
    """Whether a zone's material has no hydraulic properties, as opposed to a gap in their rasters."""
    unknown = np.isnan(np.add(plane.soil.conductivity, plane.soil.diffusivity))
    return bool(np.any(unknown) and np.any(unknown & plane.present & ~(columns.missing | np.isnan(plane.tan_slope))))
