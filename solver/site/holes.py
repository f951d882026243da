"""Where holes are: the collars of boreholes and piezometers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import InputError
from ..tables.columns import Column, split_header
from ..tables.names import listing, name_key
from ..tables.table import Fields, read_fields
from ..tables.units import METRES, unit_key
from .sheets import Sheet

HOLE_NAMES = (
    "locaid holeid boreholeid bhid obsid hole borehole bh holeno boreholeno holename boreholename piezometer "
    "piezometerid well wellid boring boringid bohrung sondeo sondage locationid location pointid id name station"
)
_DEGREES = ("lon", "long", "longitude")
HOLE_COLUMNS = (
    Column("hole", HOLE_NAMES),
    Column("x", f"locanate x east easting eastings xcoord coordx e rechtswert este {' '.join(_DEGREES)}", {}),
    Column("y", "locanatn y north northing northings ycoord coordy n hochwert norte lat latitude", {}),
    Column(
        "level",
        "locagl groundlevel groundelevation collar collarlevel collarelevation surfaceelevation gl hgs rl ground "
        "elevation elev z zcoord zcoorddb level altitude hohe ansatzhohe cota",
        METRES,
    ),
)
_DIP = Column("dip", "dip inclination", {})
_GRIDS = {"osgb": "EPSG:27700", "osgb36": "EPSG:27700", "osi": "EPSG:29902", "itm": "EPSG:2157"}


@dataclass(frozen=True)
class Collar:
    """The top of a hole. `level` is in metres, and NaN where it is not known."""

    name: str
    x: float
    y: float
    level: float


@dataclass(frozen=True, eq=False)
class Collars:
    """Those holes that have a place, by `name_key`. `names` has one for each row. No `crs` means the DEM's."""

    by_name: Mapping[str, Collar]
    names: list[str]
    crs: str | None
    fields: Fields
    warnings: tuple[str, ...]


def read_collars(sheet: Sheet, chosen: Mapping[str, str], crs: str | None, unit: str) -> Collars:
    """Read places from a layer's points or a table's columns. Levels with no unit are in feet if depths are."""
    table = sheet.table
    columns = HOLE_COLUMNS if sheet.places is None else (HOLE_COLUMNS[0], HOLE_COLUMNS[3])
    fields = read_fields(table, (*columns, _DIP), chosen)
    names = fields["hole"] if "hole" in fields else [f"row {line}" for line in table.lines]
    places = list(zip(fields["x"], fields["y"])) if sheet.places is None else sheet.places
    factor = METRES["ft"] if unit == "ft" and "level" not in fields.stated else 1.0
    levels = fields["level"] if "level" in fields else [math.nan] * len(names)
    # Among a national grid's coordinates, 0, 0 stands for a hole that was never surveyed.
    on_a_grid = any(abs(x) > 10_000 for x, _ in places)
    collars: dict[str, Collar] = {}
    for row, (name, (x, y), level) in enumerate(zip(names, places, levels)):
        if not name or math.isnan(x + y) or (on_a_grid and x == y == 0):
            continue
        first = collars.setdefault(name_key(name), Collar(name, x, y, factor * level))
        if (first.x, first.y) != (x, y):
            raise InputError(f"{table.place(row)}: the hole {listing([name])} is listed twice, in different places.")
    if not collars:
        raise InputError(f"{table.name} has no hole with a name and coordinates.")
    warnings = sheet.warnings + fields.warnings
    if "dip" in fields:
        inclined = [name for name, dip in zip(names, fields["dip"]) if 5 < abs(dip) < 85]
        warnings += inclined_warning(inclined)
    return Collars(collars, names, sheet.crs or crs or stated_crs(fields), fields, warnings)


def inclined_warning(names: list[str]) -> tuple[str, ...]:
    return (f"These holes are inclined, but were taken as vertical: {listing(names)}.",) if names else ()


def stated_crs(fields: Fields) -> str | None:
    """The CRS that a table's headers or its AGS4 grid reference imply."""
    table = fields.table
    if "x" in fields and split_header(fields.header("x"))[0] in _DEGREES:
        return "EPSG:4326"
    if "LOCA_GREF" not in table.headers:
        return None
    grids = {unit_key(cell) for cell in table.cells(table.headers.index("LOCA_GREF")) if cell}
    return _GRIDS.get(grids.pop()) if len(grids) == 1 else None
