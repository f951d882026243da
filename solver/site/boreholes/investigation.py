"""Reading borehole logs: from AGS, or from collars with a table of intervals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from ...account import Account
from ...errors import InputError
from ...gis.interface import Gis
from ...tables.files.ags import is_ags, read_ags
from ...tables.names import listing, name_key, plain
from ...tables.numbers import is_blank
from ...tables.roles.by_header import Fields, Table, find_columns, read_fields
from ...tables.table_columns import Column
from ..holes.account_words import joined
from ..holes.collars import Collar, inclined_warning, read_collars
from ..holes.site_table import Sheet
from ..holes.table_pairs import ags_group, ags_places, read_site_tables
from ..site_sources import Boreholes
from .intervals import Interval, read_logs
from .log_columns import INTERVAL_COLUMNS, interval_table

_AGS_STRATA = ("GEOL_GEOL", "GEOL_FORM", "GEOL_GEO2", "GEOL_LEG", "GEOL_DESC")
_PLACEHOLDERS = ("", "unknown", "undefined", "unspecified", "tbc", "notspecified")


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
    accounts: tuple[Account, ...] = ()
    unitless: bool = False
    """Whether no unit is named for the depths or for the ground levels."""


def borehole_sheets(source: Boreholes, gis: Gis) -> tuple[Sheet, Table, dict[str, str], dict[str, Table]]:
    """The collars, the intervals, the columns that are not to be guessed, and any AGS groups."""
    if not is_ags(source.path):
        return (*read_site_tables(source, gis, INTERVAL_COLUMNS, _holds_logs), dict(source.columns), {})
    groups = read_ags(source.path, ("LOCA", "HOLE", "GEOL", "ABBR", "HORN"), source.encoding)
    geology = ags_group(groups, "GEOL", source.path)
    stratum = _stratum_heading(geology, set(map(name_key, source.strata)))
    return ags_places(groups, source.path), geology, {"stratum": stratum, **source.columns}, groups


def read_boreholes(source: Boreholes, gis: Gis) -> Investigation:
    sheet, table, chosen, groups = borehole_sheets(source, gis)
    choices = replace(source.choices, columns=chosen)
    collars = read_collars(sheet, choices, source.crs, source.depth_unit)
    mapped = {name_key(name): material for name, material in source.strata.items()}
    logs = read_logs(table, choices, collars, source.depth_unit, mapped)
    by_key = {name_key(name): log for name, log in logs.by_name.items()}
    holes = tuple(Hole(collar, by_key[key]) for key, collar in collars.by_name.items() if key in by_key)
    if not holes:
        raise InputError(f"No hole in {table.name} has a place in {sheet.table.name}. Check the columns of names.")
    warnings = collars.warnings + logs.warnings + _inclined(groups)
    if unplaced := [name for name in logs.by_name if name_key(name) not in collars.by_name]:
        warnings += (f"These logs have no place in {sheet.table.name}, and were left out: {listing(unplaced)}.",)
    accounts = joined(collars.account(), logs.account(collars.by_name), table is sheet.table, bool(groups))
    unitless = not logs.fields.stated and "level" not in collars.fields.stated
    strata = _described(holes, logs.fields, groups)
    return Investigation(holes, collars.crs, strata, tuple(dict.fromkeys(warnings)), accounts, unitless)


def _holds_logs(table: Table, source: Boreholes) -> bool:
    found = find_columns(interval_table(table), INTERVAL_COLUMNS, source.choices)
    return "stratum" in found and bool(found.keys() & {"top", "base", "thickness"})


def _stratum_heading(geology: Table, mapped: Collection[str]) -> str:
    """Files differ in which heading they fill, so the fullest is taken, and free text only as a last resort."""
    cells = {head: geology.cells(geology.headers.index(head)) for head in _AGS_STRATA if head in geology.headers}
    named = {
        head: [cell for cell in own if not is_blank(cell) and plain(cell) not in _PLACEHOLDERS]
        for head, own in cells.items()
    }
    written = {head: list(filter(None, own)) for head, own in cells.items()}
    fullest = [
        next((head for head, own in filled.items() if len(own) >= 0.9 * max(map(len, filled.values()))), "")
        for filled in (named, written)
    ]
    # A model that maps a heading's placeholders along with its names keeps that heading.
    return next(
        (head for head in fullest if head and all(name_key(c) in mapped for c in named[head]) and named[head]),
        fullest[0],
    )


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


def _inclined(groups: Mapping[str, Table]) -> tuple[str, ...]:
    if "HORN" not in groups:
        return ()
    fields = read_fields(groups["HORN"], (Column("hole", "locaid"), Column("dip", "hornincl", {})), lenient=True)
    dips = zip(fields["hole"], fields["dip"]) if "dip" in fields else ()
    return inclined_warning([name for name, dip in dips if 5 < abs(dip) < 85])


def _described(holes: tuple[Hole, ...], fields: Fields, groups: Mapping[str, Table]) -> dict[str, str]:
    """The logged names, the shallowest on average first, each with its AGS meaning or its first description."""
    meanings: dict[str, str] = {}
    if "description" in fields:
        meanings.update(zip(map(name_key, fields["stratum"][::-1]), fields["description"][::-1]))
    if "ABBR" in groups:
        wanted = (Column("heading", "abbrhdng"), Column("code", "abbrcode"), Column("meaning", "abbrdesc"))
        entries = zip(
            *(read_fields(groups["ABBR"], wanted, lenient=True).values.get(column.role, ()) for column in wanted)
        )
        meanings.update({name_key(code): text for of, code, text in entries if of == fields.header("stratum")})
    names: dict[str, str] = {}
    tops: dict[str, list[float]] = {}
    for interval in (interval for hole in holes for interval in hole.intervals if interval.stratum):
        name = names.setdefault(name_key(interval.stratum), interval.stratum)
        tops.setdefault(name, []).append(interval.top)
    order = sorted(tops, key=lambda name: (sum(tops[name]) / len(tops[name]), name))
    return {name: meanings.get(name_key(name), "") for name in order}
