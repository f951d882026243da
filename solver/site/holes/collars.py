"""Where holes are: the collars of boreholes and piezometers."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...account import Account, QuestionError
from ...arrays import Floats
from ...errors import InputError
from ...tables.cells import Table
from ...tables.choices import Choices
from ...tables.files.notes import note_of_unit
from ...tables.names import listing, name_key, plain, quoted
from ...tables.numbers import is_blank
from ...tables.roles.by_header import Fields, find_columns, read_fields
from ...tables.roles.table_account import too_many_odd
from ...tables.table_columns import Column, match_columns, split_header
from ...tables.unit_names import FOOT, unit_key
from .account_words import counted, source_of, span
from .degrees import decimal_degrees
from .headers import LENGTHS, PRESSURES, hiding, length, meaning, with_datum
from .site_table import Sheet

HOLE_NAMES = (
    "locaid holeid boreholeid bhid obsid hole borehole bh holeno boreholeno holename boreholename piezometer "
    "piezometerid well wellid boring boringid bohrung sondeo sondage locationid location pointid id name station "
    "wellname wellno boringno bore boreid piezo standpipe messstelle pozo"
)
_DEGREES = ("lon", "long", "longitude", "lng", "localon", "holelon")
HOLE_COLUMNS = (
    Column("hole", HOLE_NAMES),
    Column("x", f"locanate holenate x east easting eastings xcoord coordx e rechtswert este {' '.join(_DEGREES)}", {}),
    Column(
        "y",
        "locanatn holenatn y north northing northings ycoord coordy n hochwert norte lat latitude localat holelat",
        {},
    ),
    length(
        "level",
        "locagl holegl groundlevel groundelevation groundsurfaceelevation collar collarlevel collarelevation "
        "surfaceelevation gl hgs rl ground gok elevation elev z zcoord zcoorddb level altitude hohe ansatzhohe cota",
        (-900, 8900),
    ),
)
_DIP = Column("dip", "dip inclination holeincl", {})
_GRIDS = {"osgb": "EPSG:27700", "osgb36": "EPSG:27700", "osi": "EPSG:29902", "itm": "EPSG:2157"}
_GLOBES = {"osgb36": "EPSG:4277", "osgb": "EPSG:4277", "etrs89": "EPSG:4258", "nad27": "EPSG:4267", "ed50": "EPSG:4230"}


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

    def account(self) -> Account:
        fields, levels = self.fields, [collar.level for collar in self.by_name.values()]
        place = f'from "{fields.header("x")}" and "{fields.header("y")}"' if "x" in fields else "from their points"
        crs = "the DEM's CRS" if not self.crs else self.crs if len(self.crs) < 30 else "their own CRS"
        summary = f"{counted(len(levels), 'place')} {place}, in {crs}."
        if known := [level for level in levels if not math.isnan(level)]:
            summary += f" Ground level from {source_of(fields, 'level')}: {span(known)}."
        if lacking := [name for name in self.names if name and name_key(name) not in self.by_name]:
            summary += f" No place for {listing(lacking)}."
        return fields.account(summary)


def hole_columns(sheet: Sheet) -> tuple[Column, ...]:
    return HOLE_COLUMNS if sheet.places is None else (HOLE_COLUMNS[0], HOLE_COLUMNS[3])


def collar_table(sheet: Sheet) -> Table:
    """Without what only looks like a ground level or a coordinate: a depth, or a column of zeros beside degrees."""
    table = sheet.table
    degrees = any(split_header(header)[0] in _DEGREES for header in table.headers)
    first = match_columns(table.headers, HOLE_COLUMNS[1:3])
    on_grid = "x" in first and split_header(table.headers[first["x"]])[0] not in _DEGREES
    grid = first.values() if degrees and on_grid else ()
    unset = all(is_blank(cell) or not cell.strip("0.") for index in grid for cell in table.cells(index))
    return hiding(
        table, [*with_datum(table, "casing", "ground", "height", "below", "tip", "bottom"), *(grid if unset else ())]
    )


def read_collars(sheet: Sheet, choices: Choices, crs: str | None, unit: str) -> Collars:
    """Read places from a layer's points or a table's columns. Levels with no unit are in feet if depths are."""
    table, columns = collar_table(sheet), hole_columns(sheet)
    found = find_columns(table, columns, choices)
    for index in (found[role] for role in ("x", "y") if role in found):
        table = table.with_cells(index, map(decimal_degrees, table.cells(index)))
    assumed = {"level": "ft" if unit == "ft" else "m"}
    fields = read_fields(table, columns, choices, assumed=assumed, lenient=True)
    places = list(zip(fields["x"], fields["y"])) if sheet.places is None else sheet.places
    names = _names(fields, places)
    levels = fields["level"] if "level" in fields else [math.nan] * len(names)
    # Among a national grid's coordinates, 0, 0 stands for a hole that was never surveyed.
    on_a_grid = any(abs(x) > 10_000 for x, _ in places)
    collars: dict[str, Collar] = {}
    odd: dict[str, str] = {}
    for row, (name, (x, y), level) in enumerate(zip(names, places, levels)):
        if math.isnan(x + y) and row in fields.odd:
            odd.setdefault(name or table.spot(row), f"{table.spot(row)}: {fields.odd[row]}")
        if not name or math.isnan(x + y) or (x == y == 0 and (on_a_grid or stated_crs(fields))):
            continue
        first = collars.setdefault(name_key(name), Collar(name, x, y, level))
        if math.hypot(first.x - x, first.y - y) > (0.5 if on_a_grid else 0.0):
            odd[first.name] = f"{table.spot(row)}: it is listed twice, in different places"
        elif math.isnan(first.level):
            collars[name_key(name)] = replace(first, level=level)
    # A hole that has its place in another row keeps it.
    odd = {name: why for name, why in odd.items() if name_key(name) not in collars or why.endswith("places")}
    warnings = (*sheet.warnings, *fields.warnings, *odd_holes(table, odd, len({*collars, *map(name_key, odd)})))
    collars = {key: collar for key, collar in collars.items() if collar.name not in odd}
    if not collars:
        where = f" in {quoted([fields.header('x'), fields.header('y')])}. Choose their columns" if "x" in fields else ""
        raise InputError(f"{table.name} has no hole with a name and coordinates{where}.")
    if unread := [names[row] for row in fields.odd if name_key(names[row]) in collars and row not in table.odd]:
        warnings += (f"{table.name}: a ground level or a place cannot be read for {listing(unread)}.",)
    return Collars(collars, names, sheet.crs or crs or stated_crs(fields), fields, warnings + _inclined(table, names))


def _names(fields: Fields, places: Sequence[tuple[float, float]]) -> list[str]:
    """With no names, each place is a hole."""
    if "hole" not in fields:
        first: dict[tuple[float, float], str] = {}
        return [
            first.setdefault(place, fields.table.spot(row).replace("line", "row")) for row, place in enumerate(places)
        ]
    named = {place: name for name, place in zip(fields["hole"], places) if name and not math.isnan(sum(place))}
    below = names_down(fields["hole"])
    return [
        name or (above if math.isnan(sum(place)) else named.get(place, ""))
        for name, above, place in zip(fields["hole"], below, places)
    ]


def names_down(names: Sequence[str]) -> list[str]:
    """Where each hole is named only on its first row, its name for the rows below."""
    written, filled = [name for name in names if name], list(names)
    if len(set(written)) == len(written) and len(names) - len(written) >= max(2, len(names) / 3):
        for row in range(1, len(filled)):
            filled[row] = filled[row] or filled[row - 1]
    return filled


def row_names(fields: Fields, role: str, collars: Collars) -> list[str]:
    """The hole of each row of logs or readings. A workbook may have a sheet for each."""
    table = fields.table
    same_table = table.lines is collars.fields.table.lines
    if same_table and (role not in fields or fields.indices[role] == collars.fields.indices.get("hole")):
        return collars.names
    if role not in fields and table.origins and all(name_key(sheet) in collars.by_name for sheet in table.origins):
        return list(table.origins)
    return names_down(fields[role])


def odd_holes(table: Table, odd: Mapping[str, str], holes: int) -> tuple[str, ...]:
    """A warning that names the holes that are left out, and why. Where they are too many, a refusal."""
    if odd and too_many_odd(len(odd), holes):
        name, why = next(iter(odd.items()))
        others = f" {len(odd)} of {holes} holes are odd, so check the columns and their units." * (len(odd) > 1)
        raise InputError(f"{table.name}, {why} ({listing([name])}).{others}")
    named = [
        f"{listing([name])} ({why})" if place < 3 else listing([name]) for place, (name, why) in enumerate(odd.items())
    ]
    more = f" and {len(named) - 12} more" * (len(named) > 12)
    return (f"{table.name}: these holes were left out: {', '.join(named[:12])}{more}.",) if odd else ()


def ask_for_unit(fields: Fields, role: str, collars: Collars) -> None:
    """A column with no unit is not taken in ours where a note names another, or the other columns are in feet."""
    if role in fields.stated or fields.units[role] not in ("m", "kPa"):
        return
    tables, header = (fields.table, collars.fields.table), fields.header(role)
    units = [meaning(table, index).unit for table in tables for index in range(len(table.headers))]
    sizes = {
        round(LENGTHS.get(unit_key(unit), 0), 4)
        for unit in (*units, collars.fields.units.get("level", ""))
        if unit != "m"
    }
    in_feet = FOOT in sizes and not any(LENGTHS.get(unit_key(unit)) == 1 for unit in units)
    kind = PRESSURES if role == "pressure" else LENGTHS
    # Metres may be those of any length, and no hole is measured in kilometres.
    others = {unit: size for unit, size in kind.items() if LENGTHS.get(unit) not in (1, 1000)}
    noted = note_of_unit((note for table in tables for note in table.titles), others)
    if noted or (in_feet and role != "pressure"):
        why = f"a note says {quoted([noted])}" if noted else "other columns are in feet"
        raise QuestionError(
            f'{fields.table.name}: "{header}" names no unit, and {why}. Choose its unit.', role, (header,)
        )


def are_feet(levels: Floats, ground: Floats) -> bool:
    """Whether collars' levels fit the DEM as feet, and do not as the metres that they were read as."""
    known = np.isfinite(levels - ground)
    as_metres, as_feet = (np.abs(size * levels - ground)[known] for size in (1.0, FOOT))
    return bool(known.any() and np.median(as_metres) > max(5.0, 10 * np.median(as_feet)))


def _inclined(table: Table, names: Sequence[str]) -> tuple[str, ...]:
    """A "dip" that is a length is a reading of the water."""
    lengths = [index for index in range(len(table.headers)) if unit_key(table.unit(index)) in LENGTHS]
    if "dip" not in (found := find_columns(hiding(table, lengths), [_DIP])):
        return ()
    dips = read_fields(table, [_DIP], {"dip": table.headers[found["dip"]]}, lenient=True)["dip"]
    return inclined_warning([name for name, dip in zip(names, dips) if 5 < abs(dip) < 85])


def inclined_warning(names: list[str]) -> tuple[str, ...]:
    return (f"These holes are inclined, but were taken as vertical: {listing(names)}.",) if names else ()


def stated_crs(fields: Fields) -> str | None:
    """The CRS that a table's headers or its AGS4 grid reference imply."""
    table = fields.table
    degrees = "x" in fields and split_header(fields.header("x"))[0] in _DEGREES
    heading = "LOCA_LLZ" if degrees else "LOCA_GREF"
    cells = table.cells(table.headers.index(heading)) if heading in table.headers else []
    named = {plain(cell) for cell in cells if not is_blank(cell)}
    name = named.pop() if len(named) == 1 else ""
    return _GLOBES.get(name, "EPSG:4326") if degrees else _GRIDS.get(name)
