"""Regressions for the displacement of a sliding block in an earthquake.

Accelerations are in g, the Arias intensity in m/s, the peak velocity in cm/s, and displacements in cm. Each gives the
median: real displacements scatter about it by a factor of about three.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Regression:
    """`displacement(critical, pga, extra)`, where `extra` is the measure of shaking that it `needs` besides the PGA."""

    label: str
    needs: str | None
    displacement: Callable[[Floats, Floats, Floats], Floats]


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
    "jibson_pga": Regression("Jibson 2007, PGA", None, _jibson_pga),
    "jibson_magnitude": Regression("Jibson 2007, PGA and magnitude", "magnitude", _jibson_magnitude),
    "jibson_arias": Regression("Jibson 2007, Arias intensity", "arias", _jibson_arias),
    "saygili_rathje": Regression("Saygili and Rathje 2008, PGA and PGV", "pgv", _saygili_rathje),
}


def newmark_displacement(regression: str, critical: Floats, pga: Floats, extra: Floats = np.nan) -> Floats:
    """The displacement: 0 where shaking stays under the `critical` acceleration, and NaN unless that is above 0."""
    critical, pga = np.asarray(critical, np.float64), np.asarray(pga, np.float64)
    with np.errstate(all="ignore"):
        moved = REGRESSIONS[regression].displacement(critical, pga, extra)
        return np.where(critical > 0, np.where(critical >= pga, 0.0, moved), np.nan)
