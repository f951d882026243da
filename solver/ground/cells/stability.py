"""The least infinite-slope FS of columns of the ground model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Amount, Flags, Floats
from ..columns.column import Columns
from ..model.description import GroundModel
from .planes import SlipPlane, cos_squared, single, slip_planes
from .wetting import Wetting

FS_CAP = 10.0
"""What a map shows for flat ground, for bare rock, and for anything safer."""


def worst_planes(columns: Columns, model: GroundModel) -> Iterator[SlipPlane]:
    """The slip planes, each at the worst moment of the model's storm if it has one."""
    for plane in slip_planes(columns, model):
        if model.storm and np.any(plane.drained):
            wetting = Wetting(plane, columns, model.storm)
            yield wetting.wetted(wetting.greatest_rise())
        else:
            yield plane


def least_fs(columns: Columns, model: GroundModel) -> Floats:
    """The least FS over depth and time. It is infinite where nothing can slide, and NaN where there are no data."""
    return least((plane.fs(columns.kh) for plane in worst_planes(columns, model)), columns)


def least(by_plane: Iterable[Floats], columns: Columns) -> Floats:
    """The least of something over the planes: infinite where there is no plane, and NaN where there are no data."""
    lowest = None
    for values in by_plane:
        lowest = values if lowest is None else np.minimum(lowest, values)
    return known(np.float32(np.inf) if lowest is None else lowest, columns)


def known(values: Amount, columns: Columns) -> Floats:
    """The values, with NaN wherever the slope or an input is unknown."""

    def blank() -> Floats:
        return columns.places.tan_slope * np.float32(0)

    values = single(values) + columns.places.keep("zero_or_nan", blank)
    return np.where(columns.missing, np.float32(np.nan), values) if np.any(columns.missing) else values


def capped(fs: Floats) -> Floats:
    """An FS as a map shows it."""
    return np.minimum(fs, np.float32(FS_CAP))


def with_wetness(columns: Columns, wetness: Amount) -> Columns:
    """The columns with a fraction of their soil below a water table that lies parallel to the slope, lakes apart."""
    depth, factor = single(columns.floor) * (1 - wetness), cos_squared(columns)
    if np.any(lake := columns.places.z - columns.lake <= depth):
        depth, factor = np.where(lake, columns.places.z - columns.lake, depth), np.where(lake, 1, factor)
    return replace(columns, water_depth=depth, correction=lambda: factor)


def wetness_for(columns: Columns, fails: Callable[[Columns], Flags]) -> Floats:
    """The least wet fraction at which each column fails, by bisection; 1 if it never does."""
    wetness, step = np.full(columns.places.shape, 0.5, np.float32), np.float32(0.25)
    for _ in range(21):
        wetness += np.where(fails(with_wetness(columns, wetness)), -step, step)
        step /= np.float32(2)
    return wetness
