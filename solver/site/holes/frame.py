"""Putting site data on the DEM."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...gis.interface import Gis
from ...tables.names import listing
from ...terrain.dem import Dem

# Metres. A place off the DEM is named if it is this far from the site, and left out at the second distance, provided
# that it is also so many times further than any place before it.
_APART, _ASTRAY, _TIMES = 1000.0, 5000.0, 10.0


def on_plane(dem: Dem, x: Floats, y: Floats) -> Floats:
    """Places in the DEM's CRS as metres east and north, shaped (..., 2)."""
    return np.stack(np.broadcast_arrays(*dem.to_metres(x, y)), axis=-1)


@dataclass(frozen=True, eq=False)
class Located:
    """The indices of the places that are `kept`, with their coordinates in the DEM's CRS and its heights there."""

    kept: list[int]
    x: Floats
    y: Floats
    ground: Floats
    warnings: tuple[str, ...]


def locate(
    what: str, names: Sequence[str], x: Sequence[float], y: Sequence[float], crs: str | None, gis: Gis, dem: Dem
) -> Located:
    """Data that lie nowhere near the DEM are in some other CRS. A few that lie far from the rest are mistyped."""

    def on_dem(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
        """With each place's distance from the DEM's middle, in its widths or heights."""
        east, north = gis.transform(x, y, crs or "", dem.crs)
        east = dem.grid.near(east)
        column, row = dem.grid.to_cell(east, north)
        return east, north, np.maximum(np.abs(column / dem.grid.width - 0.5), np.abs(row / dem.grid.height - 0.5))

    east, north, beyond = on_dem(np.array(x), np.array(y))
    if not (beyond < 1.5).any():
        raise InputError(
            f"The {what} lie far from {dem.name}: the first is at {x[0]:.10g}, {y[0]:.10g}. "
            "Give their CRS, and check which column is x and which is y."
        )
    places = on_plane(dem, east, north)
    if (lost := np.flatnonzero(~np.isfinite(places).all(axis=-1))).size:
        raise InputError(f"One of the {what}, at {x[lost[0]]:.10g}, {y[lost[0]]:.10g}, has no place in the DEM's CRS.")
    distances = np.hypot(*(places - np.median(places[beyond < 1.5], axis=0)).T)
    kept, warnings = np.arange(len(x)), []
    if (far := np.flatnonzero((distances > _reach(distances)) & (beyond > 0.5))).size:
        other_east, other_north, other_beyond = on_dem(np.array(y)[far], np.array(x)[far])
        fits = other_beyond < 1.5
        astray = ~fits & (distances[far] > _ASTRAY)
        east[far[fits]], north[far[fits]] = other_east[fits], other_north[fits]
        kept = np.delete(kept, far[astray])
        done = {"their x and y were exchanged": fits, "were left out": astray, "were kept": ~fits & ~astray}
        for words, which in done.items():
            if named := [f"{names[at]} ({distances[at] / 1000:.1f} km)" for at in far[which]]:
                warnings.append(f"These {what} lie far from the rest, and {words}: {listing(named)}.")
    return Located(kept.tolist(), east[kept], north[kept], dem.heights(east[kept], north[kept]), tuple(warnings))


def _reach(distances: Floats) -> float:
    """How far the site extends from its middle: to the first wide gap that has half of the places within it."""
    ordered = np.sort(distances)[(len(distances) - 1) // 2 :]
    return float(min(ordered[:-1][ordered[1:] > np.maximum(_APART, _TIMES * ordered[:-1])], default=np.inf))
