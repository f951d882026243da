"""What counted in a map, read from each cell's weakest plane, and what the model holds that might have."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ...arrays import Amount, Flags, Floats, Mask
from ...ground.cells.planes import SlipPlane
from ...ground.cells.stability import least, worst_planes
from ...ground.columns.column import Columns
from ...ground.model.description import GroundModel
from ...laws import features
from ...output.input_tables import materials_with

_LEAST_PRESSURE = 1e-3
"""In kPa. Single precision leaves less than this when a storm's pressure is taken from the whole."""


class Tally:
    """Adds to `found` the features that act in some of the `cells`.

    A run's tiles share `found`, and a feature is sought only until one has it, so most tiles cost nothing.
    """

    def __init__(self, model: GroundModel, cells: Mask, found: set[str]) -> None:
        self._model, self._cells, self._found = model, cells, found

    def least_fs(self, columns: Columns) -> Floats:
        """The least FS over depth and time."""
        planes = list(worst_planes(columns, self._model))
        return self.least(columns, planes, [plane.fs(columns.kh) for plane in planes], columns.kh)

    def least(self, columns: Columns, planes: Sequence[SlipPlane], by_plane: Sequence[Floats], kh: Amount) -> Floats:
        """The least of the planes' FS, which they have under `kh`."""
        fs = least(by_plane, columns)
        for plane, own in zip(planes, by_plane):
            governs: Mask | None = None
            for feature, where_it_acts in _acting(plane, columns, kh, self._model).items():
                if feature not in self._found and np.any(acts := where_it_acts()):
                    governs = is_least(own, fs) & self._cells if governs is None else governs
                    if np.any(governs & acts):
                        self._found.add(feature)
        return fs


def is_least(own: Floats, fs: Floats) -> Flags:
    """Where a plane's `own` FS is the least of all, to within rounding."""
    return (own <= fs * np.float32(1 + 1e-5)) & (own < np.inf)


def _acting(plane: SlipPlane, columns: Columns, kh: Amount, model: GroundModel) -> dict[str, Callable[[], Mask]]:
    """Where each feature acts on a plane. None is worked out until it is asked for."""
    fallen = np.inf if model.drawdown is None else model.drawdown

    @cache
    def wet() -> Mask:
        pressure = plane.pore_pressure + plane.still - columns.water_unit_weight * plane.rise
        return np.greater(plane.tan_friction, 0) & ((pressure > _LEAST_PRESSURE) | (columns.pool_depth > 0))

    def flooded(also: Callable[[], Mask]) -> Mask:
        return np.any(columns.pool_depth) and (columns.pool_depth > 0) & also()

    def groundwater() -> Mask:
        if model.water is None and model.lake is None:
            return False
        less_suction = np.any(plane.rise) and np.greater(plane.rise, 1e-6) & (columns.water_depth < columns.floor)
        return (wet() & np.equal(plane.soil.uses_ru, 0)) | _heavier(plane, columns) | less_suction

    return {
        features.GROUNDWATER: groundwater,
        features.RU: lambda: np.any(plane.soil.ru) and wet() & np.greater(plane.soil.ru, 0),
        features.STANDING_WATER: lambda: flooded(lambda: columns.places.z < fallen),
        features.DRAWDOWN: lambda: flooded(lambda: columns.places.z + columns.pool_depth > fallen),
        features.STORM: lambda: np.greater(plane.rise, 1e-6),
        features.EARTHQUAKE: lambda: np.greater(kh, 0),
        features.SURCHARGE: lambda: np.greater(columns.surcharge, 0),
        features.UNDRAINED: lambda: np.logical_not(plane.drained),
        features.BEDDING: lambda: plane.bedded,
        features.ROOTS: lambda: np.greater(plane.roots, 0),
    }


def _heavier(plane: SlipPlane, columns: Columns) -> Mask:
    """Where the water adds to the weight of some soil above the plane."""
    found: Mask = False
    for layer in columns.layers:
        moist, saturated = layer.soil.unit_weight, layer.soil.saturated_unit_weight
        if moist is not None and saturated is not None and np.any(gains := saturated > moist):
            found = found | gains & (np.maximum(columns.water_depth, layer.top) < np.minimum(layer.base, plane.depth))
    return found


def held_by(model: GroundModel) -> tuple[str, ...]:
    """The features that the model has anywhere."""
    crack = model.tension_crack
    found = {
        features.GROUNDWATER: model.water is not None,
        features.RU: any(model.materials[name].ru for name in materials_with(model, "ru")),
        features.STANDING_WATER: model.lake is not None,
        features.DRAWDOWN: model.drawdown is not None,
        features.STORM: model.storm is not None,
        features.EARTHQUAKE: model.kh,
        features.SURCHARGE: model.surcharge,
        features.UNDRAINED: model.condition != "drained",
        features.BEDDING: materials_with(model, "bedding"),
        features.ROOTS: model.root_cohesion,
        features.CRACK: crack is not None,
        features.CRACK_WATER: crack is not None and crack.water_fill,
    }
    return tuple(feature for feature, held in found.items() if held)
