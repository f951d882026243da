"""Where a ground model finds its boreholes and piezometers, and how their tables are to be read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Boreholes:
    """Collars (a point layer, a table or an AGS4 file) and, unless they come with them, their logged `intervals`."""

    source: str
    intervals: str = ""
    crs: str = ""
    """Of coordinates in a table; by default the DEM's."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Corrections to the guessed columns: role to header."""
    strata: Mapping[str, str] = field(default_factory=dict)
    """Logged stratum to material."""
    govern: str = "depth"
    """What holds where a collar's level and the DEM differ: "depth" or "level"."""


@dataclass(frozen=True)
class Piezometers:
    """Piezometers (a point layer, a table or an AGS4 file) and, unless they come with them, their `readings`."""

    source: str
    readings: str = ""
    crs: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    pick: str = "highest"
    """"highest", "latest" or an ISO date."""
