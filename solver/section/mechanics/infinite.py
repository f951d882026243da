"""The infinite slope, for the calculator, for a point on a section and for a cell on the map."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats


def infinite_slope_fs(
    tan_slope: Floats | float,
    weight: Floats | float,
    pore_pressure: Floats | float,
    cohesion: Floats | float,
    tan_friction: Floats | float,
    kh: Floats | float = 0.0,
    surcharge: Floats | float = 0.0,
) -> Floats:
    """The FS on a plane parallel to a long, even slope β, under a column of soil of `weight` w per unit of plan area.

        σ = (w + q)·cos²β − kh·w·sinβ·cosβ        τ = (w + q)·sinβ·cosβ + kh·w·cos²β
        FS = (c + max(σ − u, 0)·tanφ) / τ

    The surcharge q takes no part in the seismic force. The FS is infinite where nothing drives, and NaN stays NaN.
    """
    # Both stresses are divided by cos²β, which leaves no trigonometry.
    secant_squared = 1 + tan_slope * tan_slope
    normal = weight + surcharge if np.any(surcharge) else weight
    shear = normal * tan_slope
    if np.any(kh):
        normal, shear = normal - kh * weight * tan_slope, shear + kh * weight
    strength = cohesion * secant_squared + np.maximum(normal - pore_pressure * secant_squared, 0) * tan_friction
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        fs = np.asarray(np.divide(strength, shear))
    at_rest = np.equal(shear, 0)
    if at_rest.any():
        fs[at_rest & (strength == 0)] = np.inf
    return fs
