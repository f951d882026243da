"""The unbalanced force and moment of a whole mass, for each kind of shear between its slices, and their roots."""

from __future__ import annotations

import numpy as np

from ...arrays import Amount, Floats
from ..model.piecewise import clamp, middle
from ..slicing.slices import Slices
from .equilibrium import Balance, drive, force_and_moment, force_only, net_drive, resistance, side_forces

_UNLOCKED = 0.75


_NUDGE = 1e-7
_NUDGES = _NUDGE * np.array([[0, 1, 0], [0, 0, 1]])[..., None]
"""Of F and of λ: none, and then each in turn."""


def parallel_forces(slices: Slices, hasty: bool = False) -> tuple[Floats, Floats]:
    """F and λ, where X = λ·E."""
    return _full_equilibrium(slices, _parallel_balance, _flatter_than_surface(slices), hasty=hasty)


def shaped_forces(slices: Slices, shape: Floats) -> tuple[Floats, Floats]:
    """F and λ, where X = λ·shape·E."""
    return _full_equilibrium(slices, _shaped_balance, _flatter_than_surface(slices), shape, np.zeros(shape.shape))


def bonded_forces(slices: Slices) -> tuple[Floats, Floats]:
    """F and λ, where X is λ times the side's strength."""
    friction, bond = slices.side_strength
    start = np.full(friction.shape[1], 0.2)
    return _full_equilibrium(slices, _shaped_balance, start, friction, bond / net_drive(drive(slices)))


def forces_at_share(slices: Slices, sides: tuple[Floats, Floats], share: float, least: Floats) -> Floats:
    """The F that balances forces alone, where X is `share` of the `sides`' strength over F; or `least`, if greater."""
    t, push = slices.tan_base, drive(slices)
    force, (friction, bond) = net_drive(push), sides
    arrays = [t, slices.tan_friction + np.zeros(t.shape), push / force, resistance(slices) / force]
    return force_only(_share_balance, [*arrays, share * friction, share * np.diff(bond, axis=0) / force], least)


def unlocked(friction: Floats, t: Floats, p: Amount, fs: Floats) -> Floats:
    """The friction at work on each side. It must not lock a passive wedge, which would hold a slab of any length."""
    most = _UNLOCKED * (fs + p * t) / np.maximum(p - fs * t, 1e-9)
    ratio = friction / fs
    ratio[:-1] = np.minimum(ratio[:-1], most)
    ratio[1:] = np.minimum(ratio[1:], most)
    return ratio


def _share_balance(fs: Floats, arrays: list[Floats]) -> tuple[Floats, Floats]:
    t, p, push, resist, friction, bond_change = arrays
    ratio = unlocked(friction, t, p, fs)
    thrust, divisor = side_forces(t, p, fs * push - resist - bond_change * (t - p / fs), fs, ratio)
    return divisor, thrust[-1]


def _parallel_balance(fs: Floats, ratio: Floats, arrays: list[Floats]) -> tuple[Floats, ...]:
    """With ΔX = λ·ΔE, each slice's ΔE stands alone, and so do its derivatives."""
    t, p, push, resist, x, z, couple = arrays
    tilt = 1 + ratio * t
    divisor = fs * tilt + p * (t - ratio)
    inverse = 1 / divisor
    change, by_fs, by_ratio = terms = np.empty((3, *t.shape))
    np.multiply(fs * push - resist, inverse, out=change)
    np.multiply(push - change * tilt, inverse, out=by_fs)
    np.multiply(change * (p - fs * t), inverse, out=by_ratio)
    moment, moment_f, moment_l = np.einsum("kij,ij->kj", terms, z + ratio * x)
    return divisor.min(axis=0), *terms.sum(axis=1), moment + couple, moment_f, moment_l + _dot(change, x)


def _shaped_balance(fs: Floats, ratio: Floats, arrays: list[Floats]) -> tuple[Floats, ...]:
    """The derivatives are differences, for which all three points are solved in one batch."""
    t, p, push, resist, x, z, couple, shape, bond = (array[..., None, :] for array in arrays)
    fs, ratio = fs + _NUDGES[0], ratio + _NUDGES[1]
    inclination = ratio * shape
    push = fs * push - resist - ratio * (bond[1:] - bond[:-1]) * (fs * t - p)
    thrust, divisor = side_forces(t, p, push, fs, inclination)
    shear = inclination * thrust + ratio * bond
    force, moment = thrust[-1], _dot(thrust[1:] - thrust[:-1], z) + _dot(shear[1:] - shear[:-1], x) + couple
    return divisor[0], force[0], *(force[1:] - force[0]) / _NUDGE, moment[0], *(moment[1:] - moment[0]) / _NUDGE


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("i...,i...->...", first, second)


def _flatter_than_surface(slices: Slices) -> Floats:
    """A first λ, short of any pole."""
    gradient = (slices.z[0] - slices.z[-1]) / (slices.x[-1] - slices.x[0])
    return np.minimum(0.8 * clamp(gradient, 0.1, 2), 0.5 / np.maximum(-slices.tan_base.min(axis=0), 0.1))


def _full_equilibrium(
    slices: Slices, balance: Balance, ratio: Floats, *more: Floats, hasty: bool = False
) -> tuple[Floats, Floats]:
    """Close ΣΔE = 0 and Σ(ΔE·z + ΔX·x) + couple = 0, starting from λ = `ratio`."""
    t = slices.tan_base
    p = slices.tan_friction + np.zeros(t.shape)
    push, resist = drive(slices), resistance(slices)
    force = net_drive(push)
    run, fall = slices.x[-1] - slices.x[0], slices.z[0] - slices.z[-1]
    size = np.hypot(run, fall)
    x, z = ((middle(edges) - edges.mean(axis=0)) / size for edges in (slices.x, slices.z))
    arrays = [t, p, push / force, resist / force, x, z, slices.couple / (force * size), *more]

    tilt = 1 + ratio * t
    pole = (p * (ratio - t) / tilt).max(axis=0)
    guess = (resist / tilt).sum(axis=0) / np.maximum((push / tilt).sum(axis=0), 0.3 * force)
    fs, ratio = force_and_moment(balance, arrays, np.maximum(guess, np.maximum(1.5 * pole, 0.05)), ratio, hasty)

    # On one plane with one friction angle the forces alone fix F, whether or not any λ closes the moment.
    lost = np.flatnonzero(np.isnan(fs))
    uneven = np.abs(t[:, lost] - t[0, lost]) + np.abs(p[:, lost] - p[0, lost])
    plane = lost[(uneven * slices.width[:, lost]).sum(axis=0) < 1e-5 * run[lost]]
    fs[plane], ratio[plane] = np.maximum(resist[:, plane].sum(axis=0) / force[plane], 0), t[0, plane]
    return fs, ratio
