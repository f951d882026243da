"""Making one line of a section from others, without losing a vertex or a vertical step."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...arrays import Floats
from .description import Line
from .piecewise import departure, height

TOUCHING = 1e-6
"""Lines that are closer than this coincide."""


def pieces(*lines: Line) -> tuple[Floats, Floats]:
    """Split the first line's range of x into pieces over which every line is straight and no two cross.

    Gives the x of each piece's two ends, shaped (pieces, 2), and each line's heights there, which are NaN beyond it.
    """
    x = np.unique(np.concatenate([line[:, 0] for line in lines]))
    x = x[(x >= lines[0][0, 0]) & (x <= lines[0][-1, 0])]
    cuts = [x]
    for first, second in combinations(_at_ends(lines, x), 2):
        left, right = (first - second).T
        at = np.flatnonzero((left * right < 0) & (np.minimum(abs(left), abs(right)) > TOUCHING))
        cuts.append(x[at] + np.diff(x)[at] * left[at] / (left[at] - right[at]))
    x = np.unique(np.concatenate(cuts))
    return np.column_stack([x[:-1], x[1:]]), _at_ends(lines, x)


def _at_ends(lines: Sequence[Line], x: Floats) -> Floats:
    heights = np.array([[height(line, x[:-1]), height(line[::-1] * (-1, 1), -x[1:])] for line in lines])
    return np.where(np.isnan(heights).any(axis=1, keepdims=True), np.nan, heights).transpose(0, 2, 1)


def above(first: Floats, second: Floats) -> Floats:
    """In which of `pieces` one line lies above another, shaped to choose between their heights."""
    return (first - second).mean(axis=1, keepdims=True) > TOUCHING


def is_buried(top: Line, ground: Line) -> bool:
    """Whether a line lies below the ground anywhere."""
    x = np.concatenate([top[:, 0], ground[:, 0]])
    return bool(np.any(height(top, x) < height(ground, x) - TOUCHING))


def joined(x: Floats, z: Floats) -> Line:
    """The line through the ends of `pieces`."""
    x, z = x.ravel(), z.ravel()
    distinct = np.append(True, np.hypot(np.diff(x), np.diff(z)) > TOUCHING)
    return simplified(np.append(x[distinct][:-1], x[-1]), z[distinct])


def simplified(x: Floats, values: Floats) -> Line:
    """The points without those that a straight line passes through anyway."""
    distinct = np.concatenate([[True], (np.diff(x) > 0) | (np.abs(np.diff(values)) > 1e-9)])
    x, values = x[distinct], values[distinct]
    if len(x) < 3:
        return np.column_stack([x, values])
    needed = np.abs(departure(x, values)) > 1e-10
    needed[[0, -1]] = True
    return np.column_stack([x[needed], values[needed]])


def lower_of(line: Line, other: Line) -> Line:
    """The line, cut down to the other wherever that is lower."""
    x, heights = pieces(line, other)
    return joined(x, np.fmin(*heights))


def higher_of(line: Line, other: Line) -> Line:
    """The line, raised to the other wherever that is higher."""
    x, heights = pieces(line, other)
    return joined(x, np.fmax(*heights))


def level_along(line: Line, z: float) -> Line:
    """A level line over another's range of x."""
    return np.column_stack([line[[0, -1], 0], [z, z]])


def shifted(line: Line, offsets: Sequence[tuple[float, float]]) -> Line:
    """The line raised by `[x, rise]` points: linear between them, and level beyond them."""
    if not offsets:
        return line
    at, rise = np.transpose(offsets)
    new = np.setdiff1d(at, line[:, 0])
    new = new[(new > line[0, 0]) & (new < line[-1, 0])]
    x, z = np.insert(line, np.searchsorted(line[:, 0], new), np.column_stack([new, height(line, new)]), axis=0).T
    return np.column_stack([x, z + np.interp(x, at, rise)])
