"""Lines and properties that are piecewise linear in x."""

from __future__ import annotations

import numpy as np

from ...arrays import Amount, Flags, Floats, is_zero
from .description import Line, Property


def height(line: Line, x: Floats | float) -> Floats:
    """The line's value at `x`, and NaN outside its range. On a step it is the value just after."""
    return np.interp(x, line[:, 0], line[:, 1], left=np.nan, right=np.nan)


def value_at(quantity: Property, x: Floats | float) -> Floats:
    """A property's value at `x`. Beyond its last point it keeps that point's value."""
    if isinstance(quantity, np.ndarray):
        return np.interp(x, quantity[:, 0], quantity[:, 1])
    return np.full(np.shape(x), float(quantity))


def values_of(quantity: Property) -> Floats:
    """All the values that a property takes at its points."""
    return quantity[:, 1] if isinstance(quantity, np.ndarray) else np.array([float(quantity)])


def clamp(values: Floats, least: Floats | float, most: Floats | float) -> Floats:
    """`np.clip`, without the checks that make it ten times slower on small arrays before NumPy 1.25."""
    return np.minimum(np.maximum(values, least), most)


def crossings(x: Floats, difference: Floats) -> Floats:
    """Where a difference that is linear between the points `x` changes sign."""
    before, after = difference[:-1], difference[1:]
    found = np.flatnonzero(before * after < 0)
    return x[found] + (x[found + 1] - x[found]) * before[found] / (before[found] - after[found])


def runs(flags: Flags) -> list[tuple[int, int]]:
    """The start and the stop, as in a Python slice, of each run of true flags."""
    changes = np.flatnonzero(np.diff(np.concatenate([[0], flags, [0]])))
    return list(zip(changes[::2].tolist(), changes[1::2].tolist()))


def departure(x: Floats, z: Floats) -> Floats:
    """How far each point lies above the chord between its neighbours; 0 at the ends."""
    span = np.maximum(x[2:] - x[:-2], np.finfo(float).tiny)
    chord = z[:-2] + (z[2:] - z[:-2]) * ((x[1:-1] - x[:-2]) / span)
    return np.concatenate([[0], z[1:-1] - chord, [0]])


def interp_columns(at: Floats, x: Floats, values: Floats) -> Floats:
    """`np.interp` in each column, where `x` runs from 0 to 1. All share one axis, so one look-up serves them."""
    offset = 2.0 * np.arange(x.shape[1])
    return np.interp((at + offset).T, (x + offset).T.ravel(), values.T.ravel()).T


def middle(edges: Amount) -> Amount:
    """The mean of each slice's two edges."""
    return edges if isinstance(edges, float) else (edges[1:] + edges[:-1]) * 0.5


def positive_part(height: Floats) -> tuple[Floats, Floats]:
    """The share of each slice over which a height at the edges is positive, and the mean of its positive part."""
    positive, size = np.maximum(height, 0), np.abs(height)
    total = positive[1:] + positive[:-1]
    share = total / (size[1:] + size[:-1] + 1e-300)
    return share, 0.5 * total * share


def blend(values: list[Amount], shares: list[Floats]) -> Amount:
    """A property of each tier, averaged along each base. `shares` is how much of it lies below each top."""
    blended = values[0]
    for upper, lower, share in zip(values, values[1:], shares):
        if lower is not upper and not is_zero(change := lower - upper):
            blended = blended + change * share
    return blended


def cos_squared(x: Floats, level: Amount) -> Floats:
    """Of the slope of each piece of a line."""
    run, fall = np.diff(x, axis=0) ** 2 + 1e-300, np.diff(level, axis=0) ** 2
    return run / (run + fall)
