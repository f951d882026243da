"""Maps of a storm: how low the FS falls, when and how deep, and when it first passes 1."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...ground.cells.planes import SlipPlane, single, slip_planes
from ...ground.cells.stability import capped, least
from ...ground.cells.wetting import Wetting
from ...ground.columns.column import Columns
from ...ground.columns.sampling import Ground
from ...ground.model.description import GroundModel
from ...ground.model.values import Value
from ...laws.water import Storm
from ...output.classes import LIGHT_TO_DARK, classes
from ...output.input_tables import storm_text
from ...output.loading import model_loading
from ..mapping.counted import Tally
from ..mapping.maps import CellAnalysis, Quantity, Tile
from .infinite_slope import DEPTH, FS, LIFTED, at_least_fs, lifted

_FAILURE_LABELS = ("Fails before the rain", "≤ 3 h", "3 – 6 h", "6 – 12 h", "12 – 24 h", "> 24 h")
_FAILURE_COLOURS = ("#404040", "#a50026", "#d73027", "#f46d43", "#fdae61", "#fee090")


def with_storm(
    model: GroundModel,
    rain: Sequence[tuple[float, float]] = (),
    conductivity: Value | None = None,
    diffusivity: Value | None = None,
) -> GroundModel:
    """The model with periods of (hours, mm/h), and these properties for every soil. It keeps what is not given."""
    materials = {
        name: replace(
            material,
            conductivity=material.conductivity if conductivity is None else conductivity,
            diffusivity=material.diffusivity if diffusivity is None else diffusivity,
        )
        for name, material in model.materials.items()
        if not material.impenetrable
    }
    storm = Storm(tuple((float(hours), float(rate)) for hours, rate in rain)) if rain else model.storm
    return replace(model, materials={**model.materials, **materials}, storm=storm)


@dataclass(frozen=True)
class StormMaps(CellAnalysis):
    """The model's storm, with times in hours from its start. With an `hour`, the maps are of that moment alone."""

    hour: float | None = None

    title: ClassVar = "Storm"
    maps: ClassVar = {
        "fs": Quantity("Least FS in the storm", FS.classes),
        "depth": DEPTH,
        "time": Quantity("Time of the least FS (h)", classes((3, 6, 12, 24), unit="h", ramp=LIGHT_TO_DARK)),
        "failure_time": Quantity(
            "Time to failure (h)", classes((0, 3, 6, 12, 24), ramp=_FAILURE_COLOURS, labels=_FAILURE_LABELS)
        ),
    }

    def prepare(self, ground: Ground) -> tuple[Ground, tuple[str, ...]]:
        if ground.model.storm is None:
            raise InputError("There is no storm. Give its periods of rain, here or in the ground model.")
        if self.hour is not None and not 0 <= self.hour < np.inf:
            raise InputError(f"The hour counts from the start of the storm, so it cannot be {self.hour:g}.")
        return ground, ()

    def loading(self, ground: Ground) -> str:
        return model_loading(ground, instead={"Storm": storm_text(ground.model.storm or Storm(()), self.hour)})

    def solve(self, ground: Ground, columns: Columns, wanted: Collection[str], tally: Tally) -> Tile:
        storm = ground.model.storm or Storm(())
        planes = [_StormPlane(plane, columns, storm, self.hour) for plane in slip_planes(columns, ground.model)]
        by_plane = [plane.fs for plane in planes]
        fs = tally.least(columns, [plane.wet for plane in planes], by_plane, columns.kh)
        values = {"fs": capped(fs)}
        if "depth" in wanted:
            values["depth"] = at_least_fs((plane.wet.depth for plane in planes), by_plane, fs, columns)
        if "time" in wanted:
            values["time"] = at_least_fs((plane.worst_hour(fs) for plane in planes), by_plane, fs, columns)
        if "failure_time" in wanted:
            hours = least((plane.failure_hour() for plane in planes), columns)
            values["failure_time"] = np.where(np.isinf(hours), np.float32(np.nan), hours)
        return Tile(values, {LIFTED: lifted((plane.wet for plane in planes), columns)})


class _StormPlane:
    """A plane as it is before the storm, and `wet` at its worst or at a given hour, with the `fs` that it has then."""

    def __init__(self, plane: SlipPlane, columns: Columns, storm: Storm, hour: float | None) -> None:
        self._before, self._kh, self._hour = plane, columns.kh, hour
        self._wetting = Wetting(plane, columns, storm) if np.any(plane.drained) else None
        self._rise: Floats = np.float32(0)
        self.wet = plane
        if self._wetting:
            self._rise = self._wetting.greatest_rise() if hour is None else self._wetting.rise_at(hour)
            self.wet = self._wetting.wetted(self._rise)
        self.fs = self.wet.fs(self._kh)

    def worst_hour(self, least_fs: Floats) -> Floats:
        """When the plane first has its `fs`, where that is near the least: 0 where the rain changes nothing."""
        if self._hour is not None or self._wetting is None:
            return np.float32(self._hour or 0)
        return self._wetting.hours_to(self._rise, (self._rise > 0) & (self.fs <= 1.001 * least_fs))

    def failure_hour(self) -> Floats:
        """When the FS first falls below 1, and infinity where it does not."""
        before = self._before.fs(self._kh)
        hours = np.where(before < 1, np.float32(0), np.float32(np.inf))
        fails = (self.fs < 1) & (before >= 1)
        if self._wetting is None or not fails.any():
            return hours
        # The strength to spare, (FS − 1) × load, falls in proportion to the rise.
        spare = (before - 1) * single(self._before.weight + self._before.surcharge)
        lacking = (1 - self.fs) * single(self.wet.weight + self.wet.surcharge)
        return np.where(fails, self._wetting.hours_to(self._rise * spare / (spare + lacking), fails), hours)
