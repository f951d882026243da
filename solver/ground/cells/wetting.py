"""What a storm does to one slip plane of each cell."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats
from ...laws.infiltration import response_at, storm_response
from ...laws.water import Soaking, Storm, check_soaking
from ..columns.column import Columns
from .planes import SlipPlane, cos_squared, single


class Wetting:
    """The rise of the pressure head on a plane, in metres."""

    def __init__(self, plane: SlipPlane, columns: Columns, storm: Storm) -> None:
        soaks = plane.present & plane.drained
        check_soaking(plane.soil, soaks & ~(columns.missing | np.isnan(plane.tan_slope)))
        self._plane, self._rain, self._water_weight = plane, storm.rain, columns.water_unit_weight
        self._soaking = Soaking(
            plane.soil.mapped(single),
            single(np.where(plane.present, plane.depth, 1.0)),
            cos_squared(columns),
            (single(columns.water_depth), single(plane.perch)),
            single((plane.pore_pressure + plane.still) / self._water_weight),
            soaks & np.logical_not(columns.pool_depth > 0),
        )
        self._rate, self._conductivity = self._soaking.rate, single(self._soaking.conductivity)
        self._peak: Floats | None = None

    def greatest_rise(self) -> Floats:
        """At any time, during the rain or after it."""
        return self._soaking.rise(self._peak_response())

    def rise_at(self, hour: float) -> Floats:
        """At one time, in hours from the start of the storm."""
        return self._soaking.rise(single(response_at(self._rain, hour, self._rate, self._conductivity)))

    def hours_to(self, rise: Floats, wanted: Flags) -> Floats:
        """When the head first has risen by so much, up to its greatest rise; and 0 where that is not `wanted`."""
        with np.errstate(divide="ignore", invalid="ignore"):
            share = self._soaking.response_for(rise) / self._peak_response()
        hours = np.zeros(wanted.shape, np.float32)
        some = (np.broadcast_to(amount, wanted.shape)[wanted] for amount in (share, self._rate, self._conductivity))
        hours[wanted] = storm_response(self._rain).hours_to(*some)
        return hours

    def wetted(self, rise: Floats) -> SlipPlane:
        """The plane after a rise."""
        weight = single(self._plane.weight) + self._soaking.weight_gain(rise, single(self._plane.pores))
        pressure = single(self._plane.pore_pressure) + self._water_weight * rise
        wet = replace(self._plane, weight=weight, pore_pressure=pressure, rise=rise)
        if not np.any(wet.still):
            return wet
        # As the rain fills a lake's bank, the water in it begins to seep down the slope.
        seeping = single(wet.still) * self._soaking.filled(rise)
        return replace(
            wet, surcharge=wet.surcharge + seeping, pore_pressure=pressure + seeping, still=wet.still - seeping
        )

    def _peak_response(self) -> Floats:
        if self._peak is None:
            self._peak = storm_response(self._rain).peak(self._rate, self._conductivity)
        return self._peak
