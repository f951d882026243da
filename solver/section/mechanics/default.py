"""The default method, "auto": Spencer, with Sarma where that has no root, a credit for a mass that bends, and
sliding wedges in an earthquake.

docs/methods.md gives the reasons.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats, is_zero
from ..slicing.slices import Slices
from .bending import bend_factor
from .methods import METHODS, SARMA, WEDGES, Centre, Method, Solution, trustworthy

SPENCER, BISHOP = METHODS["spencer"], METHODS["bishop"]
AUTO = replace(SPENCER, name="auto")
"""Stands for the rule. A slide names the method that the rule chose for it."""

HANDICAP = 1.01
"""A search scores any other method this much higher, so that it leaves Spencer only for a gain."""

_NEGLIGIBLE = 0.005
"""A result forgoes this much credit, so that a smooth surface keeps the method's own FS. A search ranks with it."""


def _with_credit(method: Method, slices: Slices, solution: Solution) -> Solution:
    factor = np.maximum(bend_factor(slices, solution.fs, dilating=method is SARMA) - _NEGLIGIBLE, 1)
    return replace(solution, fs=solution.fs * factor, correction=factor)


def _corrected(method: Method) -> Method:
    def solve(slices: Slices, centre: Centre) -> Solution:
        return _with_credit(method, slices, method.solve(slices, centre))

    return replace(method, name=f"{method.name}_corrected", label=f"{method.label} corrected", solve=solve)


CORRECTED = {method: _corrected(method) for method in (SPENCER, SARMA)}


def default_fs(slices: Slices, centre: Centre, is_arc: bool) -> Floats:
    """The FS of a batch of searched surfaces. A polyline has none where its root is doubtful."""
    spencer = SPENCER.solve(slices, centre)
    serves = _serves(spencer)
    fs = np.where(serves & (is_arc | trustworthy(SPENCER, slices, spencer)), spencer.fs, np.nan)
    fs *= bend_factor(slices, fs)
    if (lost := np.flatnonzero(~serves)).size:
        rest = slices[lost]
        sarma = SARMA.solve(rest, centre)
        # On a polyline, a root with λ above 0 means that Spencer's was lost to a kink, and not to tension.
        own = np.where(is_arc | (trustworthy(SARMA, rest, sarma) & (np.asarray(sarma.ratio) < 0)), sarma.fs, np.nan)
        fs[lost] = HANDICAP * own * bend_factor(rest, own, dilating=True)
    return np.fmin(fs, HANDICAP * WEDGES.solve(slices, centre).fs) if _is_shaken(slices, is_arc) else fs


def chosen(slices: Slices, centre: Centre, is_arc: bool) -> tuple[Method, Solution]:
    """The method that gives one surface its FS, and its solution."""
    spencer = SPENCER.solve(slices, centre)
    method, solution = SPENCER, spencer
    if not _serves(spencer)[0]:
        if np.isfinite((sarma := SARMA.solve(slices, centre)).fs[0]):
            method, solution = SARMA, sarma
        elif is_arc and np.isnan(spencer.fs[0]):
            return BISHOP, BISHOP.solve(slices, centre)
    corrected = _with_credit(method, slices, solution)
    if _is_shaken(slices, is_arc):
        trusted = trustworthy(method, slices, solution)[0] and (method is SARMA or _serves(spencer)[0])
        wedges = WEDGES.solve(slices, centre)
        if np.isfinite(wedges.fs[0]) and not (trusted and corrected.fs[0] <= HANDICAP * wedges.fs[0]):
            return WEDGES, wedges
    return (CORRECTED[method], corrected) if corrected.fs[0] > solution.fs[0] else (method, solution)


def _is_shaken(slices: Slices, is_arc: bool) -> bool:
    """A block on a level seam has no thrust inside it, so no shear in proportion can balance an earthquake's couple."""
    return not is_arc and slices.lanes is not None and not is_zero(slices.lanes.kh)


def _serves(spencer: Solution) -> Flags:
    """Spencer has a root, and its shear between slices does not drive the slide."""
    return np.isfinite(spencer.fs) & (np.asarray(spencer.ratio) > -1e-3)
