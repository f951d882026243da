"""A material's properties, and its strength on a plane of a given attitude under a given stress."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Amount, Floats, Mask, is_zero, plain, where


@dataclass(frozen=True, eq=False)
class Properties:
    """A material as it was given. What it lacks is None, or NaN in those zones of a layer that lack it.

    Both unit weights are there unless it is impenetrable.
    """

    unit_weight: Amount | None = None
    saturated_unit_weight: Amount | None = None
    cohesion: Amount | None = None
    friction_angle: Amount | None = None
    ru: Amount | None = None
    undrained_strength: Amount | None = None
    undrained_gradient: Amount | None = None
    undrained_datum: Amount | None = None
    conductivity: Amount | None = None
    diffusivity: Amount | None = None
    bedding_dip: Amount | None = None
    bedding_dip_direction: Amount | None = None
    bedding_cohesion: Amount | None = None
    bedding_friction_angle: Amount | None = None
    bedding_tolerance: Amount | None = None
    impenetrable: Mask = False

    def rooted(self, roots: Amount) -> Properties:
        """With the roots' cohesion, which holds across any plane and in either condition."""
        strengths = {name: getattr(self, name) for name in ("cohesion", "undrained_strength", "bedding_cohesion")}
        return replace(self, **{name: value + roots for name, value in strengths.items() if value is not None})


@dataclass(frozen=True, eq=False)
class Soil:
    """A material in one condition of drainage. An undrained strength is a cohesion with no friction."""

    unit_weight: Amount = 0.0
    saturated_unit_weight: Amount = 0.0
    drained: Amount = 0.0
    """1 or 0, like `uses_ru`."""
    cohesion: Amount = 0.0
    tan_friction: Amount = 0.0
    gradient: Amount = 0.0
    datum: Amount = 0.0
    uses_ru: Amount = 0.0
    ru: Amount = 0.0
    conductivity: Amount = 0.0
    """0 where it is not known, like `diffusivity`."""
    diffusivity: Amount = 0.0
    bedding_tolerance: Amount = 0.0
    """In radians, like the apparent dip; 0 where there is no bedding."""
    bedding_dip: Amount = 0.0
    bedding_cohesion: Amount = 0.0
    bedding_tan_friction: Amount = 0.0

    def mapped(self, change: Callable[[Floats], Floats]) -> Soil:
        """The same soil, with `change` applied to each property that varies."""
        return Soil(*(change(table) if isinstance(table, np.ndarray) else table for table in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Strength:
    """τ = c + σ′·tanφ, wherever it `applies`."""

    cohesion: Amount
    tan_friction: Amount
    applies: Mask = True


def in_condition(given: Properties, condition: str, ground: Amount, apparent_dip: Amount | None) -> Soil:
    """The soil when "drained" or "undrained". A material that has only one kind of strength keeps it."""
    undrained = _given(given.undrained_strength)
    if condition == "drained":
        undrained = undrained & ~_given(given.friction_angle)
    gradient = where(undrained, _or(given.undrained_gradient), 0.0)
    return Soil(
        unit_weight=_or(given.unit_weight),
        saturated_unit_weight=_or(given.saturated_unit_weight),
        drained=where(undrained, 0.0, 1.0),
        cohesion=where(undrained, _or(given.undrained_strength), _or(given.cohesion)),
        tan_friction=where(undrained, 0.0, _tan(_or(given.friction_angle))),
        gradient=gradient,
        datum=0.0 if is_zero(gradient) else _or(given.undrained_datum, ground),
        uses_ru=where(_given(given.ru), 1.0, 0.0),
        ru=_or(given.ru),
        conductivity=_or(given.conductivity),
        diffusivity=_or(given.diffusivity),
        bedding_tolerance=plain(np.radians(_or(given.bedding_tolerance))),
        bedding_dip=plain(np.radians(_or(apparent_dip))),
        bedding_cohesion=_or(given.bedding_cohesion),
        bedding_tan_friction=_tan(_or(given.bedding_friction_angle)),
    )


def strengths(soil: Soil, level: Callable[[], Amount], tan_dip: Amount) -> tuple[Strength, Strength | None]:
    """The soil's own strength on a plane, and that of any bedding, which is drained. The lesser holds."""
    cohesion = soil.cohesion
    if not is_zero(soil.gradient):
        cohesion = np.maximum(cohesion + soil.gradient * np.maximum(soil.datum - level(), 0), 0)
    own = Strength(cohesion, soil.tan_friction)
    if is_zero(soil.bedding_tolerance):
        return own, None
    along = np.abs(np.arctan(tan_dip) - soil.bedding_dip) < soil.bedding_tolerance
    return own, Strength(soil.bedding_cohesion, soil.bedding_tan_friction, along)


def steepest_bed(soil: Soil, tan_slope: Floats) -> Floats:
    """The gradient at which a slab would slide on the bedding: the slope's, or less where flatter beds crop out."""
    reach = np.clip(soil.bedding_dip + 0.9999 * soil.bedding_tolerance, 0, 1.55)
    return np.minimum(tan_slope, np.tan(reach)).astype(tan_slope.dtype)


def is_weaker(strength: Strength, other: Strength, effective_stress: Amount) -> Mask:
    """Where a strength applies, and is no more than the other."""
    spare = other.cohesion - strength.cohesion + effective_stress * (other.tan_friction - strength.tan_friction)
    return strength.applies & (spare >= 0)


def _given(amount: Amount | None) -> Mask:
    return np.False_ if amount is None else ~np.isnan(amount)


def _or(amount: Amount | None, default: Amount = 0.0) -> Amount:
    return default if amount is None else where(np.isnan(amount), default, amount)


def _tan(degrees: Amount) -> Amount:
    return plain(np.tan(np.multiply(degrees, np.pi / 180, dtype=np.result_type(degrees))))
