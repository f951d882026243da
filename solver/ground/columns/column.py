"""The ground model as it stands under a set of places. Depths are vertical, from the ground down."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ...arrays import Amount, Integers, Mask
from ...laws.soil import Properties
from ...terrain.places import Places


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
class Bed:
    """A layer between two levels: its vertical thickness, and its base's rise for each metre east and north."""

    thickness: Amount
    gradient: Callable[[], tuple[Amount, Amount]]


@dataclass(frozen=True, eq=False)
class Stratum:
    """One layer, from `top` to `base` after it is cut off by the ground and by the layers below it.

    The two are equal where it has pinched out, and the last layer's base is infinite.
    """

    top: Amount
    base: Amount
    uncut_top: Amount
    """The depth of the top as it was given, negative above the ground."""
    soils: Mapping[str, Properties]
    """The materials that the layer has at these places, by name."""
    zone: Integers | None
    """Which of `soils` lies at each place, or −1 for none. None if the layer is all of one material."""
    soil: Properties
    """The properties at each place, whichever zone it lies in."""
    bed: Bed | None = None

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
    """The lake's level, under it and in its banks, or NaN where there is none."""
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
