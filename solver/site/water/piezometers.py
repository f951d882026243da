"""The piezometric surface through one reading of each piezometer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np

from ...account import Account
from ...arrays import Flags, Floats
from ...errors import InputError
from ...gis.interface import Gis
from ...tables.names import listing
from ...terrain.dem import Dem
from ..holes.frame import locate, on_plane
from ..site_sources import Piezometers
from ..surfaces.scatter import Scatter
from .monitoring import DEEP, DRY, FLOWING, OTHER_DATUM, Reading
from .water_levels import read_piezometers

_STALE_DAYS = 14
# Metres between the collars and the DEM.
_DEM_ERROR = 1.0
_EVEN_DEPTHS = (0.1, 0.2)
"""The range of the depths over that of the levels: up to the first they follow the terrain, and from the second not."""
_EVEN_BUT_JOINED = (
    "The piezometers' levels keep much the same depth, but were joined as levels, and stay level beyond the last. "
    'To keep that depth, let them follow the terrain: "Levels" in the dock, or "levels": "terrain" in a model file.'
)


@dataclass(frozen=True, eq=False)
class Heads:
    """The `scatter` holds the head less the share of the ground's height that it `follows`: 1 for depths, 0 for levels.

    `artesian` is the greatest height above the ground that was read. No head stands higher, so that a level read on
    the hill does not become a great pressure under the valley.
    """

    scatter: Scatter
    follows: float
    artesian: float
    dem: Dem
    warnings: tuple[str, ...]
    accounts: tuple[Account, ...] = ()

    def elevation(self, x: Floats, y: Floats, ground: Floats) -> Floats:
        """The head in metres at places in the DEM's CRS, where the DEM's heights are `ground`."""
        return np.minimum(self.scatter.at(on_plane(self.dem, x, y)) + self.follows * ground, ground + self.artesian)

    def far(self, x: Floats, y: Floats) -> Flags:
        return self.scatter.far(on_plane(self.dem, x, y))


def load_heads(source: Piezometers, gis: Gis, dem: Dem) -> Heads:
    monitoring = read_piezometers(source, gis, dem)
    collars = [monitoring.collars.by_name[key] for key in monitoring.readings]
    are_heads, names = monitoring.are_heads, [collar.name for collar in collars]
    if source.reading != "highest" and not any(r.date for own in monitoring.readings.values() for r in own):
        raise InputError('The piezometers\' readings have no dates. Choose "highest", or the column of dates.')
    at = locate("piezometers", names, [c.x for c in collars], [c.y for c in collars], monitoring.collars.crs, gis, dem)
    x, y, ground, readings = at.x, at.y, at.ground, list(monitoring.readings.values())
    collars, names, readings = (
        [collars[i] for i in at.kept],
        [names[i] for i in at.kept],
        [readings[i] for i in at.kept],
    )
    levels = np.array([collar.level for collar in collars])
    surfaces = np.where(np.isnan(levels), ground, levels) if are_heads else np.zeros(len(collars))
    chosen = [
        choose_reading(own, source.reading, 1.0 if are_heads else -1.0, surface)
        for own, surface in zip(readings, surfaces.tolist())
    ]
    values = np.array([reading.value for reading in chosen])
    if np.isnan(values).any():
        raise InputError(f"A flowing piezometer needs a ground level: {listing(np.array(names)[np.isnan(values)])}.")
    warnings = [
        *monitoring.warnings,
        *at.warnings,
        *_date_warning(names, chosen, source.reading),
        *_state_warnings(names, chosen),
    ]
    offsets = (levels - ground)[np.isfinite(levels - ground)]
    offset = float(np.median(offsets)) if are_heads and offsets.size else 0.0
    depths = np.where(np.isnan(levels), ground + offset, levels) - values
    as_depths = monitoring.follow_terrain or source.levels == "terrain" or abs(offset) > OTHER_DATUM
    if are_heads and as_depths and np.isfinite(depths).all():
        are_heads, values = False, depths
    if abs(offset) > _DEM_ERROR:
        warnings.append(
            f"The piezometers' ground levels lie {abs(offset):.1f} m {'above' if offset > 0 else 'below'} the DEM. "
            f"Their {'heads' if are_heads else 'depths to water'} were kept."
        )
    above = np.nan_to_num(values - ground if are_heads else -values)
    follows = _share_of_terrain(values, values - ground) if are_heads else 1.0
    if are_heads and source.levels == "terrain":
        raise InputError(
            f"Levels follow the terrain only where the ground's is known: {listing(np.array(names)[np.isnan(depths)])}."
        )
    if are_heads and (source.levels or not monitoring.beside_depths):
        warnings += [_EVEN_BUT_JOINED] * (follows > 0.5 and not source.levels)
        follows = 0.0
    rest = -values if not are_heads else values - follows * ground if follows else values
    scatter = Scatter(on_plane(dem, x, y), rest)
    if artesian := [f"{name} {height:+.1f} m" for name, height in zip(names, above) if height > 0.05]:
        warnings.append(f"Heads stand above the ground, and act as artesian pressure: {listing(artesian)}.")
    if above.max() < -DEEP:
        other = "depths, choose their column as the depth" if are_heads else "levels, choose their column as the head"
        warnings.append(f"The water lies over {DEEP:g} m deep. If the readings are {other}.")
    if scatter.disagreement > 0.05:
        warnings.append("Piezometers at one place read different levels, and their mean was used.")
    accounts = monitoring.accounts
    if monitoring.are_heads:
        how = {0.0: "is joined as levels", 1.0: "follows the terrain"}.get(follows, "partly follows the terrain")
        accounts = (*accounts[:-1], replace(accounts[-1], summary=f"{accounts[-1].summary} The water {how}."))
    return Heads(scatter, follows, max(float(above.max()), 0.0), dem, tuple(warnings), accounts)


def _share_of_terrain(levels: Floats, heights: Floats) -> float:
    """Levels that keep much the same height below a sloping ground follow it, as the same water's depths would."""
    if not np.isfinite(heights).all() or np.ptp(levels) < _DEM_ERROR:
        return 0.0
    return float(np.interp(np.ptp(heights) / np.ptp(levels), _EVEN_DEPTHS, (1.0, 0.0)))


def choose_reading(readings: list[Reading], which: str, upward: float, surface: float) -> Reading:
    """The highest, the latest, or the nearest to a date. Of one day's readings the highest counts.

    `upward` is 1 for heads and -1 for depths, and `surface` is the value at the ground. A dry well has its water at
    the highest that it can then have been: at its base, or at its lowest reading where the base is not known.
    """

    def lateness(reading: Reading) -> float:
        if which == "highest":
            return 0.0
        if reading.date is None:
            return -np.inf
        return reading.date.toordinal() if which == "latest" else -_days_from(reading.date, which)

    def best(among: list[Reading]) -> Reading:
        return max(among, key=lambda one: (lateness(one), one.state != DRY, upward * one.value))

    readings = [replace(reading, value=surface) if reading.state == FLOWING else reading for reading in readings]
    chosen = best(readings)
    if chosen.state != DRY:
        return chosen
    # One dry tip says nothing of another in the same hole, which may have been read a day before.
    tips = [best([one for one in readings if one.tip == tip]) for tip in dict.fromkeys(one.tip for one in readings)]
    if wet := [one for one in tips if one.state != DRY and lateness(one) >= lateness(chosen) - _STALE_DAYS]:
        return best(wet)
    known = [one.value for one in readings if (one.state != DRY or one is chosen) and not np.isnan(one.value)]
    return replace(chosen, value=min(known, key=lambda value: upward * value, default=np.nan))


def _state_warnings(names: list[str], chosen: list[Reading]) -> list[str]:
    words = {
        DRY: "were dry, and their water was put at their base or their lowest reading. It may lie deeper",
        FLOWING: "were flowing or had only a limit, and their water was put at the ground. Its pressure may be higher",
    }
    found = {state: [name for name, reading in zip(names, chosen) if reading.state == state] for state in words}
    return [f"These piezometers {words[state]}: {listing(own)}." for state, own in found.items() if own]


def _days_from(day: datetime, wanted: str) -> int:
    return abs(day.toordinal() - date.fromisoformat(wanted).toordinal())


def _date_warning(names: list[str], chosen: list[Reading], which: str) -> list[str]:
    days = [reading.date for reading in chosen if reading.date]
    if which == "highest" or not days:
        return []
    wanted = max(days).date().isoformat() if which == "latest" else which
    stale = [
        f"{name} ({reading.date.date() if reading.date else 'undated'})"
        for name, reading in zip(names, chosen)
        if reading.date is None or _days_from(reading.date, wanted) > _STALE_DAYS
    ]
    return [
        f"These piezometers were not read near {wanted}, and the nearest reading was used: {listing(stale)}."
    ] * bool(stale)
