"""Reading water levels: from AGS, or from places with a table of readings."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...gis.interface import Gis
from ...tables.files.ags import is_ags
from ...tables.names import listing
from ...terrain.dem import Dem
from ..holes.collars import Collars
from ..site_sources import Piezometers
from .monitoring import DRY, Monitoring
from .water_ags import from_ags
from .water_tables import from_tables


def read_piezometers(source: Piezometers, gis: Gis, dem: Dem | None = None) -> Monitoring:
    """The `dem` tells a level from a depth where neither the headers nor the collars do."""

    def heights(collars: Collars) -> dict[str, float]:
        if dem is None:
            return {}
        x, y = np.transpose([(collar.x, collar.y) for collar in collars.by_name.values()])
        east, north = gis.transform(x, y, collars.crs or "", dem.crs)
        found = np.isfinite(east + north)
        ground = np.full(len(x), np.nan)
        ground[found] = dem.heights(east[found], north[found])
        return dict(zip(collars.by_name, ground.tolist()))

    monitoring = from_ags(source, heights) if is_ags(source.path) else from_tables(source, gis, heights)
    name, placed = monitoring.collars.fields.table.name, monitoring.collars.by_name
    wet = {key: own for key, own in monitoring.readings.items() if any(reading.state != DRY for reading in own)}
    readings = {key: own for key, own in wet.items() if key in placed}
    if not readings:
        passed = "".join(f" {account}" for account in monitoring.accounts[1:] if account.unused)
        raise InputError(f"No hole in {name} has a water reading.{passed}")
    warnings = monitoring.collars.warnings + monitoring.warnings
    if never := [placed[key].name for key in monitoring.readings if key in placed and key not in wet]:
        warnings += (f"These piezometers never held water, and were left out: {listing(never)}.",)
    if unplaced := [key.upper() for key in wet if key not in placed]:
        warnings += (f"These piezometers have no place in {name}, and were left out: {listing(unplaced)}.",)
    return replace(monitoring, readings=readings, warnings=tuple(dict.fromkeys(warnings)))
