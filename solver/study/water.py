"""Where edited water may stand: not above the ground, and not drained from under a lake."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..section.model.description import Line, Section
from ..section.model.piecewise import runs
from ..section.model.reshaping import TOUCHING, above, higher_of, joined, level_along, lower_of, pieces


def water_surface(section: Section) -> Line:
    """The highest that a water table can stand: the ground, or the section's own pool where that covers it."""
    level = None if section.pool is None else _lake_level(section)
    return section.ground if level is None else higher_of(section.ground, level)


def held_down(water: Line, before: Section, after: Section) -> Line:
    """Cut an edited water table off at the surface. Where it stood above it before the edit, it may stay as high."""
    surface = water_surface(after)
    if before.pool is None:
        for lake in _lakes(before):
            surface = _flooded(surface, before.ground, lake)
    former = water if before.piezometric_line is None else before.piezometric_line
    x, (wanted, ceiling, head, former_surface) = pieces(water, surface, former, water_surface(before))
    return joined(x, np.fmin(wanted, np.where(above(head, former_surface), np.fmax(head, ceiling), ceiling)))


def held_up(water: Line, former: Line, section: Section) -> Line:
    """Keep an edited water table up to a lake. One that was lower falls by no more than it differed from the lake."""
    for lake in _lakes(section):
        level = _continued(lake, former)
        x, (head, lake_level) = pieces(former, level)
        water = higher_of(water, lower_of(joined(x, 2 * head - lake_level), level))
    return water


def _lake_level(section: Section) -> Line | None:
    """With no pool of its own, a section's standing water is the water line itself."""
    level = section.piezometric_line if section.pool is None else section.pool.level
    return level if level is None or isinstance(level, np.ndarray) else level_along(section.ground, level)


def _lakes(section: Section) -> Iterator[Line]:
    """The surface of each body of standing water, from shore to shore."""
    if (level := _lake_level(section)) is not None:
        x, (ground, water) = pieces(section.ground, level)
        for start, stop in runs(above(water, ground)[:, 0]):
            yield joined(x[start:stop], water[start:stop])


def _continued(lake: Line, line: Line) -> Line:
    """A lake's surface, level from its shores to the ends of a line."""
    return np.vstack([(min(line[0, 0], lake[0, 0]), lake[0, 1]), lake, (max(line[-1, 0], lake[-1, 0]), lake[-1, 1])])


def _flooded(ground: Line, former: Line, lake: Line) -> Line:
    """The ground, raised to a lake's level where digging has let the lake in."""
    x, (now, before, level) = pieces(ground, former, _continued(lake, ground))
    for start, stop in runs((above(level, now) & ~above(level, before))[:, 0]):
        if x[start, 0] < lake[-1, 0] + TOUCHING and x[stop - 1, 1] > lake[0, 0] - TOUCHING:
            now[start:stop] = level[start:stop]
    return joined(x, now)
