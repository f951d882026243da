"""SINMAP's stability index from its own dimensionless ranges, as one case of the probability of failure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...arrays import Amount, Floats
from ...errors import InputError
from ...ground.columns.column import Draw, Spread
from ...ground.columns.sampling import Ground
from ...ground.model.description import GroundLayer, GroundMaterial, GroundModel, Recharge
from ...ground.model.values import Uncertain, Value
from ...output.loading import model_loading
from ...terrain.places import Places
from .probability import Probability

_WATER = 9.81
_MOST_C = 3.0
"""That of 25 kPa of roots in half a metre of soil."""
_TRANSMISSIVITY = 50.0
"""Any would do: only its ratio to the recharge counts."""


def sinmap_model(
    cohesion: tuple[float, float] = (0.0, 0.25),
    friction_angle: tuple[float, float] = (30.0, 45.0),
    t_over_q: tuple[float, float] = (2000.0, 3000.0),
    density_ratio: float = 0.5,
    catchment: Value | None = None,
) -> GroundModel:
    """A metre of soil that has SINMAP's ranges of C = c'/(γ·z·cosβ), φ' and T/q in metres, with γw/γ as the ratio."""
    for label, (low, high) in {"C": cohesion, "the friction angle": friction_angle, "T/q": t_over_q}.items():
        if not 0 <= low <= high:
            raise InputError(f"The range of {label} must rise from 0 or more, and is {low:g} to {high:g}.")
    if t_over_q[0] <= 0 or not 0 < density_ratio <= 1:
        raise InputError("T/q must be above 0, and the ratio of the water's density to the soil's between 0 and 1.")
    if cohesion[0] >= 1 or cohesion[1] > _MOST_C:
        raise InputError(
            f"C is {cohesion[0]:g} to {cohesion[1]:g}, which looks like kPa: no slope fails at a C of 1. "
            "Divide the cohesion by the soil's unit weight and by its thickness."
        )
    weight = _WATER / density_ratio
    soil = GroundMaterial(
        unit_weight=weight,
        cohesion=Uncertain(low=cohesion[0] * weight, high=cohesion[1] * weight),
        friction_angle=Uncertain(low=float(friction_angle[0]), high=float(friction_angle[1])),
    )
    recharge = Uncertain(low=1000 * _TRANSMISSIVITY / t_over_q[1], high=1000 * _TRANSMISSIVITY / t_over_q[0])
    water = Recharge(recharge, _TRANSMISSIVITY, catchment)
    return GroundModel({"soil": soil}, (GroundLayer("soil"),), water, max_depth=1.0, water_unit_weight=_WATER)


@dataclass(frozen=True)
class Sinmap(Probability):
    """SINMAP's two conventions: tanφ' is uniform, and cohesion acts as if depths were measured across the slope."""

    title: ClassVar = "SINMAP stability index"

    def loading(self, ground: Ground) -> str:
        water: Any = ground.model.water
        if getattr(water, "transmissivity", None) != _TRANSMISSIVITY or not _is_range(water.recharge):
            return super().loading(ground)
        least, most = (1000 * _TRANSMISSIVITY / recharge for recharge in (water.recharge.high, water.recharge.low))
        return model_loading(ground, drawn=True, instead={"Water": f"steady rain, T/q {least:g} to {most:g} m"})

    def draw(self, names: Sequence[str], places: Places, points: Floats) -> Draw:
        plain = super().draw(names, places, points)

        def draw(name: str, spread: Spread) -> Amount:
            value = plain(name, spread)
            if name.endswith(".cohesion"):
                return value * places.keep("cos_slope", lambda: 1 / np.hypot(np.float32(1), places.tan_slope))
            if name.endswith(".friction_angle") and spread.sd is None:
                share = np.subtract(value, spread.low) / np.maximum(np.subtract(spread.high, spread.low), 1e-9)
                low, high = np.tan(np.radians(spread.low)), np.tan(np.radians(spread.high))
                return np.degrees(np.arctan(low + (high - low) * share))
            return value

        return draw


def _is_range(value: Value) -> bool:
    return isinstance(value, Uncertain) and all(isinstance(end, float) and end > 0 for end in (value.low, value.high))
