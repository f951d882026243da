"""A raster of PGV that states no unit, set against the PGA. Alone, 3 may as well be cm/s as the logarithm of 20."""

from __future__ import annotations

import numpy as np

from ...ground.columns.sampling import Ground
from ...ground.maps.source_units import unit_question
from ...ground.model.measures import MEASURES
from ...ground.model.values import RasterValue

_GREATEST_LOGARITHM = 6.5
"""Of any PGV in cm/s. Values in m/s are lower still."""
_LEAST_CREDIBLE, _LEAST_LIKELY = 25.0, 45.0
"""PGV over PGA, in cm/s for each g. Earthquakes that move slopes give about 50 on rock and 120 on soil."""


def check_velocity(ground: Ground, pga: float | RasterValue, pgv: RasterValue) -> tuple[str, ...]:
    """Ask for the unit of a PGV that is too low for its PGA, or warn where it is only doubtful."""
    reading = ground.field(pgv, "pgv").reading
    if reading is None or reading.unit.stated or not 0 < np.max(reading.stored, initial=0) < _GREATEST_LOGARITHM:
        return ()
    if isinstance(pga, RasterValue):
        shaking = ground.field(pga, "pga").reading
        pga = float(np.median(shaking(shaking.stored))) if shaking and shaking.stored.size else 0.0
    cause = (
        f"{reading.holds}, which is too low for a PGV in cm/s beside a PGA of {pga:.2g} g. "
        "It may be in m/s, or natural logarithms as in ShakeMap's rasters."
    )
    if reading.middle < _LEAST_CREDIBLE * pga:
        raise unit_question(cause, MEASURES["pgv"])
    return (f"{cause} Name its unit.",) if reading.middle < _LEAST_LIKELY * pga else ()
