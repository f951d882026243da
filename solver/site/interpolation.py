"""A value that is known at points, and the warning for a result that lies far from any."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from ..gis.interface import Gis
from ..tables.columns import Column
from ..tables.table import read_fields
from ..tables.units import KILOPASCALS, METRES, UNIT_WEIGHTS, unit_key
from ..terrain.dem import Dem
from .frame import locate, on_plane
from .holes import HOLE_COLUMNS, stated_crs
from .scatter import Scatter
from .sheets import read_sheet

_LEAST_SHARE = 0.005


@dataclass(frozen=True, eq=False)
class Surface:
    """A field through points, read at places in the DEM's CRS."""

    scatter: Scatter
    dem: Dem
    warnings: tuple[str, ...]

    def at(self, x: Floats, y: Floats) -> Floats:
        return self.scatter.at(on_plane(self.dem, x, y))

    def far(self, x: Floats, y: Floats) -> Flags:
        return self.scatter.far(on_plane(self.dem, x, y))


def load_points(path: str, field: str, gis: Gis, dem: Dem) -> Surface:
    """Interpolate a field of a point layer, or of a table that has coordinates."""
    coordinates = HOLE_COLUMNS[1:3]
    sheet = read_sheet(path, coordinates, gis, "Point")
    name, value = sheet.table.name, Column("value", "", {})
    fields = read_fields(sheet.table, (value,) if sheet.places else (value, *coordinates), {"value": field})
    x, y = np.transpose(sheet.places) if sheet.places else np.array([fields["x"], fields["y"]])
    values = np.array(fields["value"])
    known = np.isfinite(x + y + values)
    if not known.any():
        raise InputError(f'{name} has no point with a value in "{field}".')
    x, y, _ = locate(f"points of {name}", x[known], y[known], sheet.crs or stated_crs(fields), gis, dem)
    scatter = Scatter(on_plane(dem, x, y), values[known])
    warnings = [*sheet.warnings, *fields.warnings]
    unit = sheet.table.unit(fields.indices["value"])
    if {**METRES, **KILOPASCALS, **UNIT_WEIGHTS}.get(unit_key(unit), 1.0) != 1.0:
        warnings.append(f'{name}: "{field}" seems to be in {unit}, but was read in metres, kPa or kN/m³.')
    if not known.all():
        warnings.append(f'{name}: {np.sum(~known)} of {len(known)} points have no place or no "{field}".')
    if scatter.disagreement > 1e-6 * np.abs(values[known]).max():
        warnings.append(f'{name}: points at one place differ in "{field}", and their mean was used.')
    return Surface(scatter, dem, tuple(warnings))


def extrapolation_warning(what: str, share: float) -> tuple[str, ...]:
    """A warning where a `share` of `what`, such as "this section", lies far from the site data."""
    if not share >= _LEAST_SHARE:
        return ()
    return (f"{max(share, 0.01):.0%} of {what} lies far from any borehole or point, and rests on extrapolation.",)
