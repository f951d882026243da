"""Reading borehole logs: from AGS4, or from collars with a table of intervals."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from ..errors import InputError
from ..gis.interface import Gis
from ..tables.ags import is_ags, read_ags
from ..tables.columns import Column
from ..tables.names import listing, name_key
from ..tables.table import Fields, Table, read_fields
from ..tables.units import METRES
from .holes import HOLE_COLUMNS, HOLE_NAMES, Collar, inclined_warning, read_collars
from .sheets import Sheet, ags_group, read_sheet
from .sources import Boreholes

_AGS_STRATA = ("GEOL_GEOL", "GEOL_FORM", "GEOL_GEO2", "GEOL_LEG", "GEOL_DESC")
INTERVAL_COLUMNS = (
    Column("interval_hole", HOLE_NAMES),
    Column("top", "geoltop from depthfrom fromdepth top depthtop topdepth tiefevon von desde de start", METRES),
    Column(
        "base",
        "geolbase to depthto todepth base bottom depthbase basedepth depthbot depthbottom bottomdepth tiefebis bis "
        "hasta end depth tiefe",
        METRES,
    ),
    Column(
        "stratum",
        "stratum strata material unit formation geoshort lithology litho lith geology legend legendcode soil soiltype "
        "rock rocktype petrographie bodenart litologia lithologie uscs layer code description",
    ),
    Column("description", "geoldesc description desc geology beschreibung descripcion"),
)
# Logs are written to the centimetre.
_ROUNDING = 0.011


@dataclass(frozen=True)
class Interval:
    """A stretch of a log, between depths in metres."""

    top: float
    base: float
    stratum: str


@dataclass(frozen=True)
class Hole:
    """A borehole, with its intervals from the top down."""

    collar: Collar
    intervals: tuple[Interval, ...]


@dataclass(frozen=True, eq=False)
class Investigation:
    """The holes that have both a place and a log. `strata` gives each logged name a description, which may be empty."""

    holes: tuple[Hole, ...]
    crs: str | None
    strata: Mapping[str, str]
    warnings: tuple[str, ...]


def borehole_sheets(source: Boreholes, gis: Gis) -> tuple[Sheet, Table, dict[str, str], dict[str, Table]]:
    """The collars, the intervals, the columns that are not to be guessed, and any AGS4 groups."""
    if not is_ags(source.path):
        collars = read_sheet(
            source.path, HOLE_COLUMNS + (() if source.intervals else INTERVAL_COLUMNS[1:]), gis, "Point"
        )
        intervals = read_sheet(source.intervals, INTERVAL_COLUMNS, gis) if source.intervals else collars
        return collars, intervals.table, dict(source.columns), {}
    groups = read_ags(source.path, ("LOCA", "GEOL", "ABBR", "HORN"))
    geology = ags_group(groups, "GEOL", source.path)
    # Files differ in which heading they fill, so the fullest is taken, and free text only as a last resort.
    filled = {h: sum(map(bool, geology.cells(geology.headers.index(h)))) for h in _AGS_STRATA if h in geology.headers}
    most = max(filled.values(), default=0)
    stratum = next((heading for heading, count in filled.items() if count >= 0.9 * most), "")
    return Sheet(ags_group(groups, "LOCA", source.path)), geology, {"stratum": stratum, **source.columns}, groups


def read_boreholes(source: Boreholes, gis: Gis) -> Investigation:
    sheet, table, chosen, groups = borehole_sheets(source, gis)
    collars = read_collars(sheet, chosen, source.crs, source.depth_unit)
    fields = read_fields(table, INTERVAL_COLUMNS, chosen)
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(fields.filled("interval_hole")):
        rows.setdefault(name_key(name), []).append(row)
    unplaced = [fields["interval_hole"][own[0]] for key, own in rows.items() if key not in collars.by_name]
    if len(unplaced) == len(rows):
        raise InputError(f"No hole in {table.name} has a place in {sheet.table.name}. Check the columns of names.")
    depths = _depths(fields, source.depth_unit)
    holes = tuple(
        Hole(collar, _log(fields, depths, rows[key])) for key, collar in collars.by_name.items() if key in rows
    )
    warnings = collars.warnings + fields.warnings + _inclined(groups)
    if unplaced:
        warnings += (f"These logs have no place in {sheet.table.name}, and were left out: {listing(unplaced)}.",)
    return Investigation(holes, collars.crs, _described(holes, fields, groups), warnings)


def usual_order(investigation: Investigation, strata: Mapping[str, str]) -> list[str]:
    """The materials that `strata` maps the logs to, each above those that it lies above in most holes."""
    material_of = {name_key(logged): material for logged, material in strata.items()}
    above: Counter[tuple[str, str]] = Counter()
    for hole in investigation.holes:
        met = dict.fromkeys(material_of.get(name_key(interval.stratum), "") for interval in hole.intervals)
        above.update(combinations(met, 2))
    materials = list(dict.fromkeys(filter(None, (material_of.get(name_key(name)) for name in investigation.strata))))
    order = []
    while materials:
        order.append(min(materials, key=lambda one: sum(above[other, one] > above[one, other] for other in materials)))
        materials.remove(order[-1])
    return order


def _depths(fields: Fields, unit: str) -> dict[str, list[float]]:
    """Tops and bases in metres. A unit that only one of the two headers states holds for both."""
    roles = [role for role in ("top", "base") if role in fields or role == "base"]
    usual = next((fields.stated[role] for role in roles if role in fields.stated), METRES[unit])
    depths = {role: [depth * (1.0 if role in fields.stated else usual) for depth in fields[role]] for role in roles}
    if all(not depth > 0 for column in depths.values() for depth in column):
        return {role: [abs(depth) for depth in column] for role, column in depths.items()}
    return depths


def _log(fields: Fields, depths: Mapping[str, list[float]], rows: list[int]) -> tuple[Interval, ...]:
    """One hole's intervals. With no column of tops, each begins where the last ended."""
    tops, bases = depths.get("top"), depths["base"]
    rows = sorted(rows, key=lambda row: (tops[row], bases[row]) if tops else (bases[row],))
    intervals: list[Interval] = []
    for row in rows:
        above = intervals[-1].base if intervals else 0.0
        top, base, place = tops[row] if tops else above, bases[row], fields.table.place(row)
        if math.isnan(base) and row == rows[-1]:
            base = top
        interval = Interval(top, base, fields["stratum"][row])
        if math.isnan(top + base):
            raise InputError(f"{place}: a depth is missing.")
        if not 0 <= top <= base:
            raise InputError(
                f"{place}: {top:g} to {base:g} m is no interval. Give depths below the collar, not levels."
            )
        if intervals and interval == intervals[-1]:
            continue
        if top < above - _ROUNDING:
            raise InputError(f"{place}: the interval from {top:g} m overlaps another, which ends at {above:g} m.")
        intervals.append(interval)
    return tuple(intervals)


def _inclined(groups: Mapping[str, Table]) -> tuple[str, ...]:
    if "HORN" not in groups:
        return ()
    fields = read_fields(groups["HORN"], (Column("hole", "locaid"), Column("dip", "hornincl", {})))
    dips = zip(fields["hole"], fields["dip"]) if "dip" in fields else ()
    return inclined_warning([name for name, dip in dips if 5 < abs(dip) < 85])


def _described(holes: tuple[Hole, ...], fields: Fields, groups: Mapping[str, Table]) -> dict[str, str]:
    """The logged names, the shallowest on average first, each with its AGS4 meaning or its first description."""
    meanings: dict[str, str] = {}
    if "description" in fields:
        meanings.update(zip(map(name_key, fields["stratum"][::-1]), fields["description"][::-1]))
    if "ABBR" in groups:
        wanted = (Column("heading", "abbrhdng"), Column("code", "abbrcode"), Column("meaning", "abbrdesc"))
        entries = zip(*(read_fields(groups["ABBR"], wanted).values.get(column.role, ()) for column in wanted))
        meanings.update({name_key(code): text for of, code, text in entries if of == fields.header("stratum")})
    names: dict[str, str] = {}
    tops: dict[str, list[float]] = {}
    for interval in (interval for hole in holes for interval in hole.intervals if interval.stratum):
        name = names.setdefault(name_key(interval.stratum), interval.stratum)
        tops.setdefault(name, []).append(interval.top)
    order = sorted(tops, key=lambda name: (sum(tops[name]) / len(tops[name]), name))
    return {name: meanings.get(name_key(name), "") for name in order}
