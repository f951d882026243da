"""The equilibrium of one slice, which all the methods share, and the root finders that close it.

With t = tanα, p = tanφ, vertical load V and horizontal load H, and both sides divided by cosα, a slice has

    the drive       T = V·t + H
    the resistance  R = (c − u·p)·b·(1 + t²) + p·(V − H·t)

and the changes ΔE and ΔX in the normal and shear force on its sides satisfy

    F·T − R = ΔE·(F + p·t) + ΔX·(F·t − p)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Amount, Flags, Floats, is_zero
from ..slicing.slices import Slices

_AT_REST = 1e-4
"""A mass whose net drive is less than this share of its slices' gross drive is balanced, and cannot move."""


def drive(slices: Slices) -> Floats:
    """T, for each slice."""
    down = slices.vertical * slices.tan_base
    return down if is_zero(slices.horizontal) else down + slices.horizontal


def resistance(slices: Slices) -> Floats:
    """R, for each slice."""
    t, p = slices.tan_base, slices.tan_friction
    normal = slices.vertical if is_zero(slices.horizontal) else slices.vertical - slices.horizontal * t
    return (slices.cohesion - slices.pore_pressure * p) * slices.width * (1 + t * t) + p * normal


def net_drive(parts: Floats, couple: Amount = 0.0, speed: Floats | None = None) -> Floats:
    """The work that the loads do as the mass moves: the slices' `parts` less a couple. NaN where it cannot move.

    It can move only if that work is positive, and every slice slips towards the toe. All do in a translation. In a
    turn about a centre, each slips at its own `speed`, which runs backwards where a hard layer lifts the base too high.
    """
    net = parts.sum(axis=0) - couple
    moves = net > _AT_REST * np.abs(parts).sum(axis=0)
    if speed is not None:
        moves &= speed.min(axis=0) > -_AT_REST * speed.max(axis=0)
    return np.where(moves, net, np.nan)


def without_side_shear(slices: Slices, arm: Floats | None) -> Floats:
    """The F at which ΣΔE·arm balances the couple (Bishop), or with no `arm` at which ΣΔE = 0 (Janbu), when ΔX = 0.

    That is Σ A/(F + p·t) = D, with every A ≥ 0. Above the highest pole, where every mα is positive, the left side only
    falls, so there is one root and no spurious one. Its reciprocal is nearly straight, which suits Newton's method.
    """
    t, p = slices.tan_base, slices.tan_friction
    strength = (slices.cohesion - slices.pore_pressure * p) * slices.width + p * slices.vertical
    strength *= 1 + t * t
    if arm is None:
        demand = net_drive(drive(slices))
    else:
        strength *= arm
        demand = net_drive(drive(slices) * arm, slices.couple, arm)
    shift = p * t
    pole = np.maximum(-shift.min(axis=0), 0)
    # The first guess is exact for a plane.
    total = strength.sum(axis=0)
    mean_shift = np.einsum("ij,ij->j", strength, shift) / np.maximum(total, 1e-300)
    fs = np.maximum(total / demand - mean_shift, 1.2 * pole + 1e-6)
    answer = np.full(len(fs), np.nan)
    index = np.arange(len(fs))
    for _ in range(60):
        inverse = 1 / (shift + fs)
        terms = strength * inverse
        supply = terms.sum(axis=0)
        excess = supply / demand - 1
        step = supply * excess / np.maximum(np.einsum("ij,ij->j", terms, inverse), 1e-300)
        exhausted = (excess < 0) & ((fs - pole < 1e-6) | (supply <= 0))
        fs = np.where(exhausted, pole, np.maximum(fs + step, pole + 0.1 * (fs - pole)))
        answer[index] = fs
        going = (np.abs(excess) > 1e-4) & ~exhausted
        if not going.any():
            return answer
        if 2 * going.sum() < len(going) or exhausted.any():
            index, fs, pole, demand = index[going], fs[going], pole[going], demand[going]
            strength, shift = strength[:, going], shift[:, going]
    answer[index] = np.nan
    return answer


def side_forces(t: Floats, p: Floats, push: Floats, fs: Floats, ratio: Floats) -> tuple[Floats, Floats]:
    """E at the edges, from 0 at the head, where X = ratio·E and `push` is F·T − R; and the least divisor met."""
    level, lean = fs + p * t, fs * t - p
    uphill, downhill = level + ratio[:-1] * lean, level + ratio[1:] * lean
    # Each slice hands on E·uphill/downhill + push/downhill, a recurrence that running products solve at once.
    carried = np.cumprod(uphill / downhill, axis=0)
    thrust = np.zeros(ratio.shape)
    thrust[1:] = carried * np.cumsum(push / (downhill * carried), axis=0)
    return thrust, np.minimum(uphill, downhill).min(axis=0)


def force_only(
    balance: Callable[[Floats, list[Floats]], tuple[Floats, Floats]], arrays: list[Floats], fs: Floats
) -> Floats:
    """The F that leaves no thrust at the toe, by secants from `fs`; or `fs` itself, if that is greater.

    `balance` gives the least divisor and that thrust, which rises with F above the highest pole.
    """
    answer, index = np.full(len(fs), np.nan), np.arange(len(fs))
    low, last_fs, last_miss = np.zeros(len(fs)), fs, np.full(len(fs), np.nan)
    for attempt in range(2 * _ITERATIONS):
        divisor, miss = balance(fs, arrays)
        short = ~(divisor > 0) | (miss < 0)
        closed = (divisor > 0) & (np.abs(miss) < 10 * _CLOSED) | (~short & (attempt == 0))
        answer[index[closed]] = fs[closed]
        miss, low = np.where(divisor > 0, miss, np.nan), np.where(short, fs, low)
        slope = (miss - last_miss) / (fs - last_fs)
        step = np.where(np.isnan(miss), 0.5, np.minimum(-miss / np.where(slope > 0, slope * fs, 1), 1))
        last_fs, last_miss, fs = fs, miss, np.maximum(fs * (1 + step), 0.8 * low + 0.2 * fs)
        going = ~closed & np.isfinite(divisor) & (fs < 1e4)
        if not going.all():
            index, fs, low, last_fs, last_miss, *arrays = (
                array[..., going] for array in (index, fs, low, last_fs, last_miss, *arrays)
            )
            if not index.size:
                break
    return answer


Balance = Callable[[Floats, Floats, list[Floats]], tuple[Floats, ...]]
"""From F, λ and the arrays of a batch: the least divisor, then the unbalanced force and its derivatives by F and by λ,
then the same three for the moment. Forces and moments are scaled to be about 1."""


def force_and_moment(
    balance: Balance, arrays: list[Floats], fs: Floats, ratio: Floats, hasty: bool = False
) -> tuple[Floats, Floats]:
    """The F and λ that close both equations, by Newton's method from a start at which every divisor is positive.

    No step crosses a pole, since the roots beyond one are spurious. Both are NaN where there is no root.

    Most of a batch's time goes to the few surfaces that have none. A `hasty` solution, which only steers a search,
    gives up as soon as the steps stop gaining, and trusts its last step unchecked.
    """
    answer = np.full((2, len(fs)), np.nan)
    index = np.arange(len(fs))
    going: Flags = np.isfinite(fs)
    last_fs, last_ratio, last_miss = fs, ratio, fs
    for attempt in range(_ITERATIONS):
        if not (left := np.count_nonzero(going)):
            break
        if left < 0.7 * len(going):
            kept = np.flatnonzero(going)
            index, going, fs, ratio, last_fs, last_ratio, last_miss, *arrays = (
                array.take(kept, -1) for array in (index, going, fs, ratio, last_fs, last_ratio, last_miss, *arrays)
            )
        divisor, force, force_f, force_l, moment, moment_f, moment_l = balance(fs, ratio, arrays)
        feasible, miss = divisor > 0, np.abs(force) + np.abs(moment)
        determinant = force_f * moment_l - force_l * moment_f
        fs_step = (force_l * moment - moment_l * force) / determinant
        ratio_step = (moment_f * force - force_f * moment) / determinant
        # On a plane with no cohesion, each slice balances on its own and λ is free.
        if np.count_nonzero(free := ~(np.abs(determinant) > 1e-12)):
            fs_step, ratio_step = np.where(free, -force / force_f, fs_step), np.where(free, 0, ratio_step)
        reach = np.maximum(np.abs(fs_step / fs) / _FS_STRIDE, np.abs(ratio_step) / _RATIO_STRIDE)

        closed = going & feasible & ((miss < _CLOSED) | (reach < _TRUSTED_STEP) if hasty else miss < _CLOSED)
        if np.count_nonzero(closed):
            root = np.array([fs, ratio]) + (np.array([fs_step, ratio_step]) * (miss >= _CLOSED) if hasty else 0)
            answer[:, index[closed]] = root[:, closed]
        going &= ~closed & (np.abs(ratio) < _STEEPEST)
        if hasty and attempt >= _PATIENCE:
            going &= feasible & (miss < _GAINING * last_miss)
        reach, last_miss = np.maximum(reach, 1), miss
        ahead: Sequence[Floats] | Floats = fs + fs_step / reach, ratio + ratio_step / reach
        if np.count_nonzero(feasible) < len(feasible):
            ahead = np.where(feasible, ahead, ((fs + last_fs) / 2, (ratio + last_ratio) / 2))
            fs, ratio = np.where(feasible, fs, last_fs), np.where(feasible, ratio, last_ratio)
        last_fs, last_ratio, (fs, ratio) = fs, ratio, ahead
    return answer[0], answer[1]


_ITERATIONS = 14
_CLOSED = 1e-6
_STEEPEST = 6.0
_FS_STRIDE, _RATIO_STRIDE = 0.5, 0.4
"""The longest step: a share of F, and in λ."""

_TRUSTED_STEP = 0.01
"""Newton's error is the square of its step. After this share of the longest, that is far below the coarse slices'."""

_PATIENCE, _GAINING = 3, 0.7
"""Nearly every root is found in five steps, each of which after the third leaves under this share of the miss."""
