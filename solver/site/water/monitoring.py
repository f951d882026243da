"""Readings of the water in holes, and the words that people write in place of one."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from ...account import Account
from ..holes.account_words import counted
from ..holes.collars import Collars

WET, DRY, FLOWING = "wet", "dry", "flowing"
# Metres. A well's base is often measured from another mark than its water, or was never measured again.
BELOW_BASE = 0.5
# Metres above the ground. Few artesian heads on a slope come near it, and a wrong unit or datum goes far past it.
MOST_ARTESIAN = 30.0
# Metres. Deeper water is more often a level, or in another unit.
DEEP = 50.0
# Metres between the collars and the DEM, beyond which their levels are on a datum of the site's own.
OTHER_DATUM = 10.0


@dataclass(frozen=True)
class Reading:
    """A depth below the ground or a head's elevation, in metres. `tip` tells the instruments of one hole apart.

    The water was below the `value` of a dry reading, which may be NaN, and at or above the ground in a flowing one.
    """

    date: datetime | None
    value: float
    state: str = WET
    tip: str = ""


@dataclass(frozen=True, eq=False)
class Monitoring:
    """The readings of each hole that has a place, by `name_key`. They are all heads, or else all depths."""

    collars: Collars
    readings: Mapping[str, list[Reading]]
    are_heads: bool
    warnings: tuple[str, ...]
    accounts: tuple[Account, ...] = ()
    follow_terrain: bool = False
    """Whether heads only stand in for depths, and become depths once the ground is known."""
    beside_depths: bool = False
    """Whether the heads were chosen over a column of depths, which would have followed the terrain."""


def is_reading(reading: Reading) -> bool:
    return reading.state != WET or not math.isnan(reading.value)


def tally(readings: Mapping[str, list[Reading]], empty: int) -> str:
    """How many piezometers and readings there are, when they were read, and how many rows are `empty`."""
    every = [reading for own in readings.values() for reading in own]
    days = sorted({reading.date.date().isoformat() for reading in every if reading.date})
    dated = "" if not days else f" on {days[0]}" if len(days) == 1 else f" from {days[0]} to {days[-1]}"
    counts = {state: sum(reading.state == state for reading in every) for state in (DRY, FLOWING)}
    states = "".join(f", {count} {state}" for state, count in counts.items() if count)
    nothing = f" {counted(empty, 'row')} gave no reading." * bool(empty)
    return f"{counted(len(readings), 'piezometer')}, {counted(len(every), 'reading')}{dated}{states}.{nothing}"


def at_base(reading: Reading, base: float) -> Reading:
    """A dry reading that gives no figure of its own has that of the well's base."""
    return replace(reading, value=base) if reading.state == DRY and math.isnan(reading.value) else reading
