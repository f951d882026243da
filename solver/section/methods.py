"""The methods of slices. Each takes a batch of slices and gives a batch of solutions; `METHODS` lists them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from .equilibrium import Balance, drive, force_and_moment, net_drive, resistance, side_forces, without_side_shear
from .lines import clamp
from .slices import Slices, middle

SMALL_M_ALPHA = 0.2

Centre = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Solution:
    """For each surface. `fs` is NaN where the method has no answer."""

    fs: Floats
    ratio: Floats | None = None
    """λ, in X = λ·f(x)·E."""
    correction: Floats | None = None


@dataclass(frozen=True)
class Method:
    """`solve` takes the slices, and uses the centres if `needs_circle`. `shape` is f(x), if sides carry shear."""

    name: str
    label: str
    solve: Callable[[Slices, Centre], Solution]
    needs_circle: bool = False
    shape: Callable[[Floats], Floats] | None = None
    side_forces: bool = True


def _ordinary(slices: Slices, centre: Centre) -> Solution:
    """Moments about the centre, with no forces between slices. N' may go negative, but the FS may not."""
    t = slices.tan_base
    x, z = middle(slices.x) - centre[0], middle(slices.z) - centre[1]
    cos_squared = 1 / (1 + t * t)
    # Where a circle follows a hard layer, the normal force no longer passes through the centre.
    normal_moment = (slices.vertical - slices.horizontal * t) * (x - z * t) * cos_squared
    demand = net_drive(normal_moment - slices.vertical * x - slices.horizontal * z, slices.couple)
    supply = -(resistance(slices) * (x * t + z) * cos_squared).sum(axis=0)
    return Solution(np.maximum(supply / demand, 0))


def _bishop(slices: Slices, centre: Centre) -> Solution:
    return Solution(without_side_shear(slices, centre[1] - middle(slices.z)))


def _janbu(slices: Slices, _centre: Centre) -> Solution:
    return Solution(without_side_shear(slices, None))


def _janbu_corrected(slices: Slices, _centre: Centre) -> Solution:
    """f0 = 1 + b·(d/L − 1.4·(d/L)²), for a chord L and a greatest depth d normal to it."""
    x, z = slices.x - slices.x[0], slices.z - slices.z[0]
    bulge = (x * z[-1] - z * x[-1]).max(axis=0) / (x[-1] ** 2 + z[-1] ** 2)
    length = slices.width.sum(axis=0)
    has_cohesion, has_friction = (
        ((strength > 1e-9) * slices.width).sum(axis=0) > 1e-4 * length
        for strength in (slices.cohesion, slices.tan_friction)
    )
    b = np.where(has_cohesion, np.where(has_friction, 0.5, 0.69), 0.31)
    correction = np.maximum(1 + b * (bulge - 1.4 * bulge**2), 1)
    return Solution(without_side_shear(slices, None) * correction, correction=correction)


def _parallel_balance(fs: Floats, ratio: Floats, arrays: list[Floats]) -> tuple[Floats, ...]:
    """With ΔX = λ·ΔE, each slice's ΔE stands alone, and so do its derivatives."""
    t, p, push, resist, x, z, couple = arrays
    tilt, lean = 1 + ratio * t, fs * t - p
    divisor = fs * tilt + p * (t - ratio)
    inverse = 1 / divisor
    change = (fs * push - resist) * inverse
    by_fs = (push - change * tilt) * inverse
    by_ratio = change * lean * inverse
    arm = z + ratio * x
    return (
        divisor.min(axis=0),
        change.sum(axis=0),
        by_fs.sum(axis=0),
        -by_ratio.sum(axis=0),
        _dot(change, arm) + couple,
        _dot(by_fs, arm),
        _dot(change, x) - _dot(by_ratio, arm),
    )


def _shaped_balance(fs: Floats, ratio: Floats, arrays: list[Floats]) -> tuple[Floats, ...]:
    t, p, push, resist, x, z, couple, shape = arrays

    def unbalanced(fs: Floats, ratio: Floats) -> tuple[Floats, Floats, Floats]:
        inclination = ratio * shape
        thrust, divisor = side_forces(t, p, fs * push - resist, fs, inclination)
        shear = inclination * thrust
        return thrust[-1], _dot(thrust[1:] - thrust[:-1], z) + _dot(shear[1:] - shear[:-1], x) + couple, divisor

    nudge = 1e-7
    force, moment, divisor = unbalanced(fs, ratio)
    force_f, moment_f, _ = unbalanced(fs + nudge, ratio)
    force_l, moment_l, _ = unbalanced(fs, ratio + nudge)
    return (
        divisor,
        *(force, (force_f - force) / nudge, (force_l - force) / nudge),
        *(moment, (moment_f - moment) / nudge, (moment_l - moment) / nudge),
    )


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("ij,ij->j", first, second)


def _full_equilibrium(slices: Slices, balance: Balance, *more: Floats) -> Solution:
    """Close ΣΔE = 0 and Σ(ΔE·z + ΔX·x) + couple = 0, starting from side forces a little flatter than the surface."""
    t = slices.tan_base
    p = slices.tan_friction + np.zeros(t.shape)
    push, resist = drive(slices), resistance(slices)
    force = net_drive(push)
    run, fall = slices.x[-1] - slices.x[0], slices.z[0] - slices.z[-1]
    size = np.hypot(run, fall)
    x, z = ((middle(edges) - edges.mean(axis=0)) / size for edges in (slices.x, slices.z))
    arrays = [t, p, push / force, resist / force, x, z, slices.couple / (force * size), *more]

    ratio = np.minimum(0.8 * clamp(fall / run, 0.1, 2), 0.5 / np.maximum(-t.min(axis=0), 0.1))
    tilt = 1 + ratio * t
    pole = (p * (ratio - t) / tilt).max(axis=0)
    guess = (resist / tilt).sum(axis=0) / np.maximum((push / tilt).sum(axis=0), 0.3 * force)
    fs, ratio = force_and_moment(balance, arrays, np.maximum(guess, np.maximum(1.5 * pole, 0.05)), ratio)

    # On one plane with one friction angle the forces alone fix F, whether or not any λ closes the moment.
    lost = np.flatnonzero(np.isnan(fs))
    uneven = np.abs(t[:, lost] - t[0, lost]) + np.abs(p[:, lost] - p[0, lost])
    plane = lost[(uneven * slices.width[:, lost]).sum(axis=0) < 1e-5 * run[lost]]
    fs[plane], ratio[plane] = np.maximum(resist[:, plane].sum(axis=0) / force[plane], 0), t[0, plane]
    return Solution(fs, ratio)


def _uniform(x: Floats) -> Floats:
    return np.ones(x.shape)


def _half_sine(x: Floats) -> Floats:
    return np.sin(np.pi * (x - x[0]) / (x[-1] - x[0]))


def _spencer(slices: Slices, _centre: Centre) -> Solution:
    return _full_equilibrium(slices, _parallel_balance)


def _morgenstern_price(slices: Slices, _centre: Centre) -> Solution:
    return _full_equilibrium(slices, _shaped_balance, _half_sine(slices.x))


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


def inclinations(method: Method, slices: Slices, solution: Solution) -> Floats:
    """X/E at the edges."""
    if method.shape is None or solution.ratio is None:
        return np.zeros(slices.x.shape)
    return solution.ratio * method.shape(slices.x)


def m_alpha(slices: Slices, fs: Floats, inclination: Floats) -> Floats:
    """mα = cos(α − θ) + sin(α − θ)·tanφ/F, for side forces at tanθ = `inclination`."""
    t, ratio = slices.tan_base, middle(inclination)
    return (1 + ratio * t + slices.tan_friction * (t - ratio) / fs) / np.sqrt((1 + t * t) * (1 + ratio * ratio))


def trustworthy(method: Method, slices: Slices, solution: Solution, slack: float = 1.0) -> Flags:
    """Whether a root stands clear of the poles. A free search would otherwise find the false minima beside them.

    A steep back scarp has a small cosα by nature, so there the limit on mα shrinks with it. A negative λ is
    false too: the shear between slices would drive their relative movement instead of resisting it.
    """
    if solution.ratio is None:
        return np.isfinite(solution.fs)
    t = slices.tan_base
    least = slack * SMALL_M_ALPHA / np.sqrt(1 + np.maximum(t, 0) ** 2)
    clear = (m_alpha(slices, solution.fs, inclinations(method, slices, solution)) >= least).all(axis=0)
    return clear & (solution.ratio > slack - 1)
