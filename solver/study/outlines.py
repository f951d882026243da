"""Reshaping a section's lines without losing a vertex or a vertical step."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..section.bands import water_lines
from ..section.lines import height
from ..section.model import Line, Section

TOUCHING = 1e-6
"""Lines that are closer than this coincide."""


def with_points_at(line: Line, x: Floats | Sequence[float]) -> Line:
    """The same line, with a point at each `x` that lies within it."""
    new = np.setdiff1d(x, line[:, 0])
    new = new[(new > line[0, 0]) & (new < line[-1, 0])]
    return np.insert(line, np.searchsorted(line[:, 0], new), np.column_stack([new, height(line, new)]), axis=0)


def against(line: Line, other: Line) -> tuple[Line, Floats]:
    """`line` with points at the other's vertices and wherever they cross, and the other's height at each point."""
    line = with_points_at(line, other[:, 0])
    x, gap = line[:, 0], line[:, 1] - height(other, line[:, 0])
    before = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    share = gap[before] / (gap[before] - gap[before + 1])
    line = with_points_at(line, x[before] + share * (x[before + 1] - x[before]))
    return line, height(other, line[:, 0])


def shifted(line: Line, offsets: Sequence[tuple[float, float]]) -> Line:
    """The line raised by `[x, rise]` points: linear between them, and level beyond them."""
    x, rise = np.transpose(offsets)
    line = with_points_at(line, x)
    return np.column_stack([line[:, 0], line[:, 1] + np.interp(line[:, 0], x, rise)])


def water_surface(section: Section) -> Line:
    """The highest that a water table can stand: the ground, or the pool where that covers it."""
    # With no pool of its own, a section's standing water is only the water line itself.
    pool = None if section.pool is None else water_lines(section)[1]
    if pool is None:
        return section.ground
    ground, level = against(section.ground, pool)
    return np.column_stack([ground[:, 0], np.fmax(ground[:, 1], level)])


def held_down(water: Line, before: Section, after: Section) -> Line:
    """Cut an edited water table off at the surface. Where it stood above it before the edit, it may stay as high."""
    water, ceiling = against(water, water_surface(after))
    if before.piezometric_line is not None:
        former = height(before.piezometric_line, water[:, 0])
        artesian = former > height(water_surface(before), water[:, 0]) + TOUCHING
        ceiling = np.where(artesian, np.fmax(former, ceiling), ceiling)
    return np.column_stack([water[:, 0], np.fmin(water[:, 1], ceiling)])
