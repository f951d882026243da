"""Regressions for the displacement of a sliding block in an earthquake.

Accelerations are in g, the Arias intensity in m/s, the peak velocity in cm/s, and displacements in cm. Each gives the
median: real displacements scatter about it by a factor of about three.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats

LEAST_RATIO = 0.05
"""Of the critical acceleration to the PGA. The records end about here, and Jibson's forms rise without limit."""
MOST_DISPLACEMENT = 500.0
"""No strength stays the same over such a distance, as a rigid block's must."""

_JIBSON = (0.05, 0.4), (5.3, 7.6)
_SAYGILI_RATHJE = (0.05, 0.3), (5.0, 7.9)


@dataclass(frozen=True)
class Regression:
    """`displacement(critical, pga, extra)`, where `extra` is the measure of shaking that it `needs` besides the PGA.

    It was fitted on blocks with these `critical` accelerations, in earthquakes of these `magnitudes`.
    """

    label: str
    needs: str | None
    displacement: Callable[[Floats, Floats, Floats], Floats]
    critical: tuple[float, float]
    magnitudes: tuple[float, float]


def _jibson_pga(critical: Floats, pga: Floats, _unused: Floats) -> Floats:
    ratio = critical / pga
    return 10**0.215 * (1 - ratio) ** 2.341 * ratio**-1.438


def _jibson_magnitude(critical: Floats, pga: Floats, magnitude: Floats) -> Floats:
    ratio = critical / pga
    return 10 ** (-2.710 + 0.424 * magnitude) * (1 - ratio) ** 2.335 * ratio**-1.478


def _jibson_arias(critical: Floats, _pga: Floats, arias: Floats) -> Floats:
    return 10**-3.230 * arias**2.401 * critical**-3.481


def _saygili_rathje(critical: Floats, pga: Floats, pgv: Floats) -> Floats:
    return np.exp(np.polyval([-30.50, 44.75, -20.84, -4.58, -1.56], critical / pga)) * pga**-0.64 * pgv**1.55


REGRESSIONS = {
    "jibson_pga": Regression("Jibson 2007, PGA", None, _jibson_pga, *_JIBSON),
    "jibson_magnitude": Regression("Jibson 2007, PGA and magnitude", "magnitude", _jibson_magnitude, *_JIBSON),
    "jibson_arias": Regression("Jibson 2007, Arias intensity", "arias", _jibson_arias, *_JIBSON),
    "saygili_rathje": Regression("Saygili and Rathje 2008, PGA and PGV", "pgv", _saygili_rathje, *_SAYGILI_RATHJE),
}


def newmark_displacement(regression: str, critical: Floats, pga: Floats, extra: Floats = np.nan) -> Floats:
    """The displacement: 0 where shaking stays under the `critical` acceleration, and NaN unless that is above 0.

    It is held to that at `LEAST_RATIO`, and to `MOST_DISPLACEMENT`.
    """
    critical, pga = np.asarray(critical, np.float64), np.asarray(pga, np.float64)
    with np.errstate(all="ignore"):
        moved = REGRESSIONS[regression].displacement(np.maximum(critical, LEAST_RATIO * pga), pga, extra)
        return np.where(critical > 0, np.where(critical >= pga, 0.0, np.minimum(moved, MOST_DISPLACEMENT)), np.nan)


def range_warnings(regression: str, critical: Floats, pga: Floats, moved: Floats) -> dict[str, Flags]:
    """Where a displacement is capped, and where else it is extrapolated, by sentences with a place for the share."""
    own = REGRESSIONS[regression]
    (low, high), moves = own.critical, moved > 0
    capped = moves & ((critical < LEAST_RATIO * pga) | (moved >= MOST_DISPLACEMENT))
    return {
        "In {share} of the cells the displacement is beyond the regression's range, and is capped: at that of a "
        f"critical acceleration of {LEAST_RATIO:.0%} of the PGA, and at {MOST_DISPLACEMENT:g} cm. "
        "Those cells may move farther.": capped,
        f'"{own.label}" was fitted on critical accelerations of {low:g} to {high:g} g. In {{share}} of the cells the '
        "displacement is extrapolated beyond that range.": moves & ~capped & ((critical < low) | (critical > high)),
    }


def magnitude_warning(regression: str, magnitude: float | None) -> tuple[str, ...]:
    """The warning for an earthquake unlike those that a regression was fitted on."""
    own = REGRESSIONS[regression]
    low, high = own.magnitudes
    if magnitude is None or low <= magnitude <= high:
        return ()
    return (
        f'"{own.label}" was fitted on magnitudes of {low:g} to {high:g}. The magnitude of {magnitude:g} is outside '
        "that range, so the displacement is extrapolated.",
    )
