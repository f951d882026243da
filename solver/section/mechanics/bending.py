"""The credit for shear inside a mass that cannot slide without bending. docs/methods.md gives the reasons."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ..model.piecewise import interp_columns, middle
from ..slicing.slices import Slices
from .balances import forces_at_share

WEDGE_SHARE = ((2 + np.pi) / 4) ** 2 - 1
"""Two wedges under a strip load on clay bear 4·c·√(1 + share), which is then Prandtl's exact (2 + π)·c."""

_GAIN = {False: 4.0, True: 1.5}
"""How fast the credit grows with the bend, from a circle and from a spiral. Set against lower bounds."""

_TRUSTED = 0.99
"""The wedges' FS errs high, as a mechanism's does, so only this share of it counts."""

_CHORDS = 32
_SHARES = np.linspace(0, 1, _CHORDS + 1)[:, None]
# A bend is spread over a tenth of the surface to either side, so that a curve drawn in straight pieces is a curve.
_SPREAD = np.maximum(3 - np.abs(np.arange(_CHORDS - 1) - np.arange(_CHORDS - 1)[:, None]), 0.0)
_SPREAD /= _SPREAD.sum(axis=1, keepdims=True)
_TURNS = np.linspace(0, 1.2, 7)[:, None, None]


def bend_factor(slices: Slices, fs: Floats, dilating: bool = False) -> Floats:
    """What raises `fs` towards the FS of sliding wedges, as far as the mass bends. It is never under 1.

    It is NaN where the wedges have no root.
    """
    factor, share = np.ones(len(fs)), np.minimum(_GAIN[dilating] * bent_share(slices, fs, dilating), 1)
    if (bent := np.flatnonzero((share > 0.02) & (fs > 0))).size:
        slices = slices if bent.size == len(fs) else slices[bent]
        wedges = forces_at_share(slices, slices.side_strength, WEDGE_SHARE, fs[bent])
        factor[bent] += share[bent] * np.maximum(_TRUSTED * wedges / fs[bent] - 1, 0)
    return factor


def bent_share(slices: Slices, fs: Floats, dilating: bool) -> Floats:
    """Of the shear inside a mass that slides without turning, the share that is left when it turns as best it can.

    That is 0 on a circle or, where the soil is `dilating`, on a logarithmic spiral. It is 1 on a V.
    """
    t = slices.tan_base
    length, heading = slices.width * np.sqrt(1 + t * t), np.arctan(t)
    along = _running(length)

    def on_chords(values: Floats) -> Floats:
        return np.diff(interp_columns(_SHARES, along / along[-1], _running(values * length)), axis=0) / along[-1]

    rigid: Floats = np.ones((_CHORDS - 1, 1))
    if dilating:
        heading = heading - np.arctan(slices.tan_friction / fs)
    turn = -np.diff(on_chords(heading), axis=0) * _CHORDS
    if dilating:
        pitch = middle(on_chords(slices.tan_friction / fs)) * _CHORDS
        rigid = np.exp(pitch * turn / 2 - np.cumsum(pitch * turn, axis=0))
    turn, weight = np.einsum("ij,jk->ik", _SPREAD, turn), np.asarray(middle(on_chords(slices.depth)))
    rigid = rigid * (weight * turn).sum(axis=0) / (weight * rigid).sum(axis=0)
    shear = (weight * np.abs(turn - _TURNS * rigid)).sum(axis=1)
    return shear.min(axis=0) / (shear[0] + 1e-6 * weight.sum(axis=0))


def _running(values: Floats) -> Floats:
    return np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0)])
