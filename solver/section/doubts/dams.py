"""Whether seepage from a lake to lower ground would matter, in a section that has no groundwater there."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ..model.description import Section
from ..slicing.strata import Strata
from ..slides.basis import MATTERS, Doubt

_POINTS = 40


def try_seepage(section: Section, strata: Strata, fs: float, solve: Callable[[Section], float | None]) -> Doubt | None:
    """The FS with Dupuit's parabola from the shore to the foot of the dry side, if that is clearly lower."""
    water = strata.water
    if section.pool is None or water.pool is None or water.saturated is None:
        return None
    x, ground, head = strata.x, strata.ground, water.saturated
    dry = head < ground.min() - np.ptp(ground)
    lines = [line for side in (1, -1) for line in _parabolas(*(own[::side] for own in (x, ground, water.pool, dry)))]
    if not lines:
        return None
    nodes = np.union1d(x, np.concatenate([line[0] for line in lines]))
    seeping = np.max([np.interp(nodes, *line, left=-np.inf, right=-np.inf) for line in lines], axis=0)
    level = np.maximum(np.interp(nodes, x, head), np.minimum(seeping, np.interp(nodes, x, ground)))
    wet = solve(replace(section, piezometric_line=np.column_stack([nodes, level])))
    if wet is None or wet > (1 - MATTERS) * fs:
        return None
    seepage = f"Seepage from the lake to the dry ground below it could lower the FS to {wet:.2f}."
    return Doubt("seepage", wet, f"{seepage} Give the water table there.")


def _parabolas(x: Floats, ground: Floats, pool: Floats, dry: Floats) -> Iterator[Floats]:
    """The x and the level of a line from each shore, onwards in the arrays' order, to the lowest ground beyond it."""
    flooded = pool > ground
    for shore in np.flatnonzero(flooded[:-1] & ~flooded[1:]) + 1:
        stop = shore + np.append(flooded[shore:], True).argmax()
        foot, level = shore + ground[shore:stop].argmin(), pool[shore - 1]
        if dry[foot] and ground[foot] < level:
            # Points at even heights follow the parabola where it plunges, and the ground stays wet beyond its foot.
            share = np.append(np.linspace(1, 0, _POINTS), 0)
            along = np.append(x[foot] + (x[shore] - x[foot]) * share[:-1] ** 2, x[stop - 1])
            order = np.argsort(along)
            yield np.array([along, ground[foot] + (level - ground[foot]) * share])[:, order]
