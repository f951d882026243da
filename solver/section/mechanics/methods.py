"""The methods of slices. Each takes a batch of slices and gives a batch of solutions; `METHODS` lists them.

Each docstring gives the textbook's equation, for a slice of weight W, width b and base length l at an angle α. It then
says how that comes from the one equation of `equilibrium.py`, with t = tanα and p = tanφ:

    F·T − R = ΔE·(F + p·t) + ΔX·(F·t − p)

The textbook's W becomes our V and H, which also hold surcharges, standing water and an earthquake.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...arrays import Amount, Flags, Floats, is_zero
from ..model.piecewise import middle
from ..slicing.slices import Slices
from .balances import bonded_forces, forces_at_share, parallel_forces, shaped_forces, unlocked
from .equilibrium import net_drive, resistance, without_side_shear

SMALL_M_ALPHA = 0.2

_MOST_REVERSED = 0.6

_MIDWAY = 0.5
"""Sides with their soil's whole strength give an upper bound, and those as weak as the base err low."""

_APART = 0.999
"""Wedges whose FS is under this share of Janbu's, which has no shear between them, are pulled apart."""

_TRACE = 0.02
"""A kind of strength that gives less than this share of the whole counts for Janbu's k only in proportion."""

Centre = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Solution:
    """For each surface. `fs` is NaN where the method has no answer."""

    fs: Floats
    ratio: Floats | None = None
    """λ, in X = λ·(f·E + g)."""
    correction: Floats | None = None


@dataclass(frozen=True)
class Method:
    """`solve` takes the slices, and uses the centres if `needs_circle`. `shape` gives f and g, if sides carry shear."""

    name: str
    label: str
    solve: Callable[[Slices, Centre], Solution]
    needs_circle: bool = False
    shape: Callable[[Slices], tuple[Floats, Amount]] | None = None
    side_forces: bool = True


def _ordinary(slices: Slices, centre: Centre) -> Solution:
    """Fellenius (1936):

        F = Σ [c·l + (W·cosα − u·l)·tanφ] / Σ W·sinα

    The bracket is R·cosα and W·sinα is T·cosα, so this is the slice's equation with no ΔE or ΔX, summed as moments
    about the centre. N' may go negative, but the FS may not.
    """
    t = slices.tan_base
    x, z = middle(slices.x) - centre[0], middle(slices.z) - centre[1]
    cos_squared = 1 / (1 + t * t)
    # Where a circle follows a hard layer, the normal force no longer passes through the centre.
    normal_moment = (slices.vertical - slices.horizontal * t) * (x - z * t) * cos_squared
    lever = -(x * t + z)
    demand = net_drive(normal_moment - slices.vertical * x - slices.horizontal * z, slices.couple, lever)
    supply = (resistance(slices) * lever * cos_squared).sum(axis=0)
    return Solution(np.maximum(supply / demand, 0))


def _bishop(slices: Slices, centre: Centre) -> Solution:
    """Bishop's (1955) simplified method:

        F = Σ {[c·b + (W − u·b)·tanφ] / mα} / Σ W·sinα,    mα = cosα + sinα·tanφ/F

    With ΔX = 0, ΔE = T − [c·b + (V − u·b)·p]·(1 + t²)/(F + p·t). Moments about the centre need ΣΔE·arm = 0, where the
    arm is the centre's height above the base. On a circle that is r·cosα, which gives the equation above.
    """
    return Solution(without_side_shear(slices, centre[1] - middle(slices.z)))


def _janbu(slices: Slices, _centre: Centre) -> Solution:
    """Janbu's (1954) simplified method:

        F = Σ {[c·b + (W − u·b)·tanφ] / (mα·cosα)} / Σ W·tanα

    This has Bishop's ΔE, and balances the horizontal forces in place of the moments: ΣΔE = 0.
    """
    return Solution(without_side_shear(slices, None))


def _janbu_corrected(slices: Slices, _centre: Centre) -> Solution:
    """Janbu's FS times the factor of his chart (1973), as Abramson et al. (2002) fit it:

        f0 = 1 + k·(d/L − 1.4·(d/L)²)

    L is the chord and d the greatest depth normal to it. k is 0.69 with no friction, 0.31 with no cohesion, else 0.5.
    """
    x, z = slices.x - slices.x[0], slices.z - slices.z[0]
    bulge = (x * z[-1] - z * x[-1]).max(axis=0) / (x[-1] ** 2 + z[-1] ** 2)
    cohesive = (slices.cohesion * slices.width).sum(axis=0)
    frictional = (slices.tan_friction * (slices.vertical - slices.pore_pressure * slices.width)).sum(axis=0)
    trace = _TRACE * (cohesive + frictional) + 1e-300
    k = 0.5 + 0.19 * (np.minimum(cohesive / trace, 1) - np.minimum(frictional / trace, 1))
    correction = np.maximum(1 + k * (bulge - 1.4 * bulge**2), 1)
    return Solution(without_side_shear(slices, None) * correction, correction=correction)


def _uniform(slices: Slices) -> tuple[Floats, Amount]:
    return np.ones(slices.x.shape), 0.0


def _half_sine(slices: Slices) -> tuple[Floats, Amount]:
    x = slices.x
    return np.sin(np.pi * (x - x[0]) / (x[-1] - x[0])), 0.0


def _side_strength(slices: Slices) -> tuple[Floats, Amount]:
    return slices.side_strength


def _spencer(slices: Slices, _centre: Centre, hasty: bool = False) -> Solution:
    """Spencer (1967). The net force Q on a slice's two sides has one inclination θ throughout:

        Q = [c·l/F + (W·cosα − u·l)·tanφ/F − W·sinα] / {cos(α − θ)·[1 + tan(α − θ)·tanφ/F]}
        ΣQ = 0,    ΣQ·cos(α − θ) = 0

    With λ = tanθ and ΔX = λ·ΔE, the slice's equation gives ΔE = −Q·cosθ. The second sum is the moment on a circle, and
    on any surface it is Σ(ΔE·z + ΔX·x) = 0.
    """
    return Solution(*parallel_forces(slices, hasty))


def _morgenstern_price(slices: Slices, _centre: Centre) -> Solution:
    """Morgenstern and Price (1965), with a half sine for f:

        X = λ·f(x)·E

    The slice's equation then gives each E from the one before it. F and λ leave no E at the toe, and no moment.
    """
    return Solution(*shaped_forces(slices, _half_sine(slices)[0]))


def _sarma(slices: Slices, _centre: Centre) -> Solution:
    """Sarma (1973). On a side of height h, with the water's force U on it, the shear follows the strength:

        X = λ·[c·h + (E − U)·tanφ]

    That is X = λ·(B·E + A), which is solved as Morgenstern and Price's is.
    """
    return Solution(*bonded_forces(slices))


def _wedges(slices: Slices, _centre: Centre) -> Solution:
    """Sarma's (1979) wedges, with vertical sides that are all at failure:

        X = [c·h + (E − U)·tanφ] / F

    The slice's equation gives each E from the one before it, and F leaves none at the toe. Moments are not balanced.
    """
    least = without_side_shear(slices, None)
    fs = forces_at_share(slices, slices.sides(_MIDWAY), 1.0, _APART * least)
    return Solution(np.where(fs > _APART * least, fs, np.nan))


METHODS = {
    method.name: method
    for method in (
        Method("ordinary", "Ordinary", _ordinary, needs_circle=True, side_forces=False),
        Method("bishop", "Bishop", _bishop, needs_circle=True),
        Method("janbu", "Janbu", _janbu),
        Method("janbu_corrected", "Janbu corrected", _janbu_corrected),
        Method("spencer", "Spencer", _spencer, shape=_uniform),
        Method("morgenstern_price", "Morgenstern–Price", _morgenstern_price, shape=_half_sine),
    )
}

HASTY_SPENCER = replace(METHODS["spencer"], solve=partial(_spencer, hasty=True))
"""It steers the default's search, and gives no result."""

SARMA = Method("sarma", "Sarma", _sarma, shape=_side_strength)
"""The default turns to it where Spencer has no root."""

WEDGES = Method("wedges", "Sliding wedges", _wedges)
"""The default turns to it in an earthquake, where it is the lower."""


def side_shear(method: Method, slices: Slices, solution: Solution) -> tuple[Floats, Amount]:
    """r and a at the edges, where X = r·E + a."""
    if method is WEDGES:
        friction, bond = slices.sides(_MIDWAY)
        return unlocked(friction, slices.tan_base, slices.tan_friction, solution.fs), bond / solution.fs
    if method.shape is None or solution.ratio is None:
        return np.zeros(slices.x.shape), 0.0
    shape, extra = method.shape(slices)
    return solution.ratio * shape, extra if is_zero(extra) else solution.ratio * extra


def m_alpha(slices: Slices, fs: Floats, inclination: Floats) -> Floats:
    """mα = cos(α − θ) + sin(α − θ)·tanφ/F, for side forces at tanθ = `inclination`."""
    t, ratio = slices.tan_base, middle(inclination)
    return (1 + ratio * t + slices.tan_friction * (t - ratio) / fs) / np.sqrt((1 + t * t) * (1 + ratio * ratio))


def trustworthy(method: Method, slices: Slices, solution: Solution, slack: float = 1.0) -> Flags:
    """Whether a root stands clear of the poles. A free search would otherwise find the false minima beside them.

    A steep back scarp has a small cosα by nature, so there the limit on mα shrinks with it. A negative λ of
    thrust is false too: the shear between slices would drive their relative movement instead of resisting it. Sarma's
    may be negative where the slices pull on each other, but not far.
    """
    if solution.ratio is None:
        return np.isfinite(solution.fs)
    t = slices.tan_base
    least = slack * SMALL_M_ALPHA / np.sqrt(1 + np.maximum(t, 0) ** 2)
    clear = (m_alpha(slices, solution.fs, side_shear(method, slices, solution)[0]) >= least).all(axis=0)
    if method.shape is _side_strength:
        return clear & (slack * solution.ratio > -_MOST_REVERSED)
    return clear & (solution.ratio > slack - 1)
