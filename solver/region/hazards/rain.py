"""Maps of steady rain, after SHALSTAB: wetness, the FS, and the least recharge that fails each cell."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...ground.cells.stability import capped, known, least_fs, wetness_for, with_wetness
from ...ground.columns.column import Columns
from ...ground.columns.sampling import Ground
from ...ground.columns.water import steady_wetness
from ...ground.model.description import GroundModel, Recharge
from ...ground.model.values import Value
from ...output.classes import LIGHT_TO_DARK, RED_TO_BLUE, classes
from ..mapping.counted import Tally
from ..mapping.maps import CellAnalysis, Quantity, Tile
from .infinite_slope import FS

RECHARGE_BREAKS = (50, 100, 200, 400)
FAILS_DRY, STANDS_SATURATED = 1, len(RECHARGE_BREAKS) + 3
"""The first and the last class. Those between follow the breaks."""

_RECHARGE = classes(RECHARGE_BREAKS, unit="mm/day", ramp=RED_TO_BLUE[:7])
_CLASSES = classes(
    range(FAILS_DRY, STANDS_SATURATED),
    ramp=("#404040", *_RECHARGE.colours, RED_TO_BLUE[-1]),
    labels=("Fails dry", *(f"Fails at {label}" for label in _RECHARGE.labels), "Stands saturated"),
)


def with_recharge(
    model: GroundModel,
    recharge: Value | None = None,
    transmissivity: Value | None = None,
    catchment: Value | None = None,
) -> GroundModel:
    """The model with steady rain as its water. What is not given comes from the model's own steady rain."""
    given: dict[str, Any] = {"recharge": recharge, "transmissivity": transmissivity, "catchment": catchment}
    given = {name: value for name, value in given.items() if value is not None}
    if isinstance(model.water, Recharge):
        water = replace(model.water, **given)
    elif recharge is None or transmissivity is None:
        raise InputError("Steady rain needs a recharge (mm/day) and a transmissivity (m²/day).")
    else:
        water = Recharge(recharge, transmissivity, catchment)
    return replace(model, water=water, assumed=tuple(name for name in model.assumed if not name.startswith("water.")))


@dataclass(frozen=True)
class SteadyRain(CellAnalysis):
    """The critical recharge is NoData where a cell fails dry or stands saturated, and `recharge_class` says which."""

    title: ClassVar = "Steady rain"
    maps: ClassVar = {
        "fs": Quantity("FS in steady rain", FS.classes),
        "recharge_class": Quantity("Class of critical recharge", _CLASSES),
        "critical_recharge": Quantity("Critical recharge (mm/day)", _RECHARGE),
        "wetness": Quantity("Wetness", classes((0.25, 0.5, 0.75, 0.99), ramp=LIGHT_TO_DARK)),
        "catchment": Quantity("Specific catchment (m)", classes((30, 100, 300, 1000), unit="m", ramp=LIGHT_TO_DARK)),
    }

    def prepare(self, ground: Ground) -> tuple[Ground, tuple[str, ...]]:
        model, warnings = with_recharge(ground.model), []
        if any(material.ru is not None for material in model.materials.values()):
            warnings.append("A material with ru keeps that pore pressure, however much it rains.")
        if model.storm is None:
            return ground, tuple(warnings)
        warnings.append("The maps of steady rain leave out the ground model's storm.")
        return ground.with_model(replace(model, storm=None)), tuple(warnings)

    def solve(self, ground: Ground, columns: Columns, wanted: Collection[str], tally: Tally) -> Tile:
        places, water = columns.places, ground.model.water
        if not isinstance(water, Recharge):
            raise InputError("The ground model's water is not steady rain.")
        recharge = ground.amount(water.recharge, places, "water.recharge")
        transmissivity = ground.amount(water.transmissivity, places, "water.transmissivity")
        catchment = ground.catchment(places)
        values = {
            "fs": capped(tally.least_fs(columns)),
            "wetness": known(steady_wetness(recharge, transmissivity, catchment, places.tan_slope), columns),
            "catchment": np.broadcast_to(catchment, places.shape),
        }
        if "critical_recharge" in wanted or "recharge_class" in wanted:
            sin_slope = places.tan_slope / np.hypot(1, places.tan_slope)
            values |= _critical(columns, ground.model, 1000 * transmissivity * sin_slope / catchment)
        return Tile(values)


def _critical(columns: Columns, model: GroundModel, saturating: Floats) -> dict[str, Floats]:
    """The critical recharge and its class, given the recharge that just saturates each cell."""

    def fails(wetted: Columns) -> Floats:
        return least_fs(wetted, model) < 1

    dry, saturated = fails(with_wetness(columns, 0.0)), fails(with_wetness(columns, 1.0))
    recharge = wetness_for(columns, fails) * saturating
    rank = FAILS_DRY + 1 + np.searchsorted(RECHARGE_BREAKS, recharge)
    return {
        "critical_recharge": known(np.where(saturated & ~dry, recharge, np.nan), columns),
        "recharge_class": known(np.where(dry, FAILS_DRY, np.where(saturated, rank, STANDS_SATURATED)), columns),
    }
