"""The ground model as it stands under a set of places. Depths are vertical, from the ground down."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Union

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..terrain.places import Places

if TYPE_CHECKING:
    from typing import TypeAlias

Amount: TypeAlias = Union[float, Floats]
"""A number where it is the same everywhere, and otherwise an array that broadcasts over the places."""

Mask: TypeAlias = Union[bool, Flags]


@dataclass(frozen=True, eq=False)
class Spread:
    """An uncertain input at the places. A uniform range has no `sd`, and the others need no bounds."""

    mean: Amount
    sd: Amount | None
    low: Amount | None
    high: Amount | None
    distribution: str


Draw = Callable[[str, Spread], Amount]
"""Gives the value that an uncertain input, known by its name, is to take."""


@dataclass(frozen=True, eq=False)
class Soil:
    """A material's properties. One that it lacks is None, or NaN in those zones of a layer that lack it.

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


@dataclass(frozen=True, eq=False)
class Stratum:
    """One layer, from `top` to `base` after it is cut off by the ground and by the layers below it.

    The two are equal where it has pinched out, and the last layer's base is infinite.
    """

    top: Amount
    base: Amount
    uncut_top: Amount
    """The depth of the top as it was given, negative above the ground."""
    soils: Mapping[str, Soil]
    """The materials that the layer has at these places, by name."""
    zone: Integers | None
    """Which of `soils` lies at each place, or −1 for none. None if the layer is all of one material."""
    soil: Soil
    """The properties at each place, whichever zone it lies in."""

    @property
    def impenetrable(self) -> Mask:
        """Where no slip surface can enter the layer."""
        return self.soil.impenetrable


@dataclass(frozen=True, eq=False)
class Columns:
    """The layers, water and loads under each of some places."""

    places: Places
    layers: tuple[Stratum, ...]
    floor: Amount
    """The depth of the first impenetrable layer, or else `max_depth`, or else infinity."""
    water_depth: Amount
    """Of the piezometric level: infinite where dry, and negative under a lake or an artesian head."""
    correction: Callable[[], Amount]
    """Computes `water_factor`, which sections do not need."""
    water_unit_weight: float
    pool_depth: Amount
    """Of standing water above the ground, before any drawdown."""
    lake: Amount
    """The lake's level, or NaN where there is none."""
    surcharge: Amount
    kh: Amount
    root_cohesion: Amount
    root_depth: Amount
    missing: Mask
    """Where an input has a gap, so that there is no answer. The DEM's own voids are not counted."""
    extrapolated: Mask
    """Where an input is interpolated far from any of its data."""

    @property
    def water_factor(self) -> Amount:
        """The phreatic correction: cos² of the water table's own slope, or 1 where it does not apply."""
        return self.correction()

    def pore_pressure(self, depth: Amount) -> Amount:
        """u = γw·(the head above that depth)·cos², in kPa. A material's ru is not applied."""
        return self.water_unit_weight * np.maximum(depth - self.water_depth, 0.0) * self.water_factor


def plain(amount: Amount) -> Amount:
    """A NumPy scalar as a Python number, which leaves float32 arrays as they are."""
    return amount if np.ndim(amount) else float(amount)


def where(mask: Mask, chosen: Amount, otherwise: Amount) -> Amount:
    """`np.where` that makes no array if the choice is the same everywhere."""
    if not np.any(mask):
        return otherwise
    return chosen if np.all(mask) else np.where(mask, chosen, otherwise)
