"""A value that is known at points, and the warning for a result that lies far from any."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from ...arrays import Flags, Floats
from ...errors import InputError
from ...tables.roles.by_header import Fields, read_fields
from ...tables.table_columns import Column, split_header
from ...terrain.dem import Dem
from ..holes.collars import HOLE_COLUMNS, stated_crs
from ..holes.frame import locate, on_plane
from ..holes.site_table import read_sheet
from .scatter import Scatter

COORDINATES = HOLE_COLUMNS[1:3]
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


@dataclass(frozen=True, eq=False)
class SitePoints:
    """The numbers under one `header`, as they are written, at places in the DEM's CRS.

    `unit` is that of a table's row of units. `placed` says which columns gave the places, where any did.
    """

    name: str
    header: str
    unit: str
    values: Floats
    places: Floats
    placed: str
    dem: Dem
    warnings: tuple[str, ...]
    columns: Mapping[str, Sequence[str]]
    """The text of every column, point by point."""

    def surface(self, values: Floats) -> Surface:
        """Interpolate what the numbers stand for. A point whose value is NaN is left out."""
        known, warnings = ~np.isnan(values), self.warnings
        if not known.any():
            raise _no_points(self.name, self.header)
        scatter = Scatter(self.places[known], values[known])
        if scatter.disagreement > 1e-6 * np.abs(values[known]).max():
            warnings += (f'{self.name}: points at one place differ in "{self.header}", and their mean was used.',)
        return Surface(scatter, self.dem, warnings)


def read_points(path: str, dem: Dem, field: str) -> SitePoints:
    """Read a field of a point layer, or of a table that has coordinates."""
    sheet = read_sheet(path, COORDINATES, dem.gis, "Point")
    value = Column("value", "", {})
    columns = (value,) if sheet.places else (value, *COORDINATES)
    fields = read_fields(sheet.table, columns, {"value": field}, lenient=True)
    name, header = sheet.table.name, fields.header("value")
    x, y = np.transpose(sheet.places) if sheet.places else np.array([fields["x"], fields["y"]])
    values = np.array(fields["value"])
    values[list(fields.odd)] = np.nan
    known, warnings = np.isfinite(x + y + values), [*sheet.warnings, *fields.leave_out().warnings]
    if not known.any():
        raise _no_points(name, header)
    if blank := np.sum(~known) - len(fields.odd):
        warnings.append(f'{name}: {blank} of {len(known)} points have no place or no "{header}".')
    spots = [sheet.table.spot(row) for row in np.flatnonzero(known)]
    at = locate(f"points of {name}", spots, x[known], y[known], sheet.crs or stated_crs(fields), dem.gis, dem)
    unit = sheet.table.unit(fields.indices["value"])
    unit = "" if unit == split_header(header)[1] else unit
    placed = "" if sheet.places else placed_by(fields)
    kept = np.flatnonzero(known)[at.kept]
    texts = dict(zip(sheet.table.headers, zip_longest(*(sheet.table.rows[row] for row in kept), fillvalue="")))
    places = on_plane(dem, at.x, at.y)
    return SitePoints(name, header, unit, values[kept], places, placed, dem, (*warnings, *at.warnings), texts)


def placed_by(fields: Fields) -> str:
    """A sentence that says which columns of a table gave its places, and in which CRS."""
    crs = stated_crs(fields) or "the DEM's CRS"
    return f'Places from "{fields.header("x")}" and "{fields.header("y")}", in {crs}.'


def _no_points(name: str, header: str) -> InputError:
    return InputError(f'{name} has no point with a value in "{header}".')


def extrapolation_warning(what: str, share: float) -> tuple[str, ...]:
    """A warning where a `share` of `what`, such as "this section", lies far from the site data."""
    if not share >= _LEAST_SHARE:
        return ()
    return (f"{max(share, 0.01):.0%} of {what} lies far from any borehole or point, and rests on extrapolation.",)
