"""A storm's water in a section, which has one water table and no time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .columns import Columns
from .model import GroundModel
from .stability import least, wetness_for, worst_planes

_LEAST_GRADIENT = np.float32(0.05)
"""Level ground has an infinite FS at any wetness, yet a section needs the water under its crest and toe too."""


def storm_water_depth(columns: Columns, model: GroundModel) -> Floats:
    """The depth of the water table, at points along a line, that stands for the worst moment of the model's storm.

    It gives each column's drained planes the storm's least FS, so that a long even section agrees with the map. It is
    never lower than the table before the storm.
    """
    if any(soil.ru is not None for layer in columns.layers for soil in layer.soils.values()):
        raise InputError("A section cannot add a storm to a material's ru. Give the water as a table instead.")
    calm = replace(model, storm=None)
    stormy = _drained_fs(columns, model)
    depth = columns.floor * (1 - wetness_for(columns, lambda wetter: _drained_fs(wetter, calm) <= stormy))
    before = np.broadcast_to(columns.water_depth, stormy.shape)
    depth = np.where(stormy < _drained_fs(columns, calm), np.minimum(depth, before), before)
    # Beside a void or the DEM's edge there is ground but no slope. The nearest known water holds there.
    sloped = np.flatnonzero(~np.isnan(stormy))
    if not sloped.size:
        return np.full(depth.shape, np.nan)
    nearest = sloped[np.rint(np.interp(np.arange(depth.size), sloped, np.arange(sloped.size))).astype(np.intp)]
    return np.minimum(depth.ravel()[nearest].reshape(depth.shape), before)


def _drained_fs(columns: Columns, model: GroundModel) -> Floats:
    tan_slope = np.maximum(columns.places.tan_slope, _LEAST_GRADIENT)
    planes = (replace(plane, tan_slope=tan_slope) for plane in worst_planes(columns, model) if plane.drained)
    return least((plane.fs(columns.kh) for plane in planes), columns)
