"""Reading water levels: from AGS4, or from places with a table of readings."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from ..errors import InputError
from ..gis.interface import Gis
from ..tables.ags import is_ags, read_ags
from ..tables.columns import Column
from ..tables.names import listing, name_key, plain
from ..tables.table import Table, find_columns, read_fields
from ..tables.units import METRES, unit_key
from .holes import HOLE_COLUMNS, HOLE_NAMES, Collars, read_collars
from .sheets import Sheet, ags_group, read_sheet
from .sources import Piezometers

READING_COLUMNS = (
    Column("reading_hole", HOLE_NAMES),
    Column("date", "datetime date readingdate timestamp time measured datum fecha data", kind="date"),
    Column(
        "depth",
        "waterdepth depthtowater dtw depthtogroundwater groundwaterdepth gwdepth watertabledepth meas depth "
        "abstich flurabstand profundidad profondeur",
        METRES,
    ),
    Column(
        "head",
        "head totalhead hydraulichead piezometrichead piezometriclevel waterelevation groundwaterelevation levelmasl "
        "waterlevel groundwaterlevel gwl wl watertable wasserstand",
        METRES,
    ),
)
_BARE_LEVEL = Column("head", "level elevation rl z")
_DRY = ("dry", "trocken", "seco", "sec", "damp", "blocked", "destroyed", "nr")
_HOLE = Column("hole", "locaid")


@dataclass(frozen=True)
class Reading:
    """A depth below the ground or a head's elevation, in metres."""

    date: datetime | None
    value: float


@dataclass(frozen=True, eq=False)
class Monitoring:
    """The readings of each hole that has a place, by `name_key`. They are all heads, or else all depths."""

    collars: Collars
    readings: Mapping[str, list[Reading]]
    are_heads: bool
    warnings: tuple[str, ...]


def piezometer_sheets(source: Piezometers, gis: Gis) -> tuple[Sheet, Table, dict[str, str]]:
    """The places, the readings, and the columns that are not to be guessed. Not for AGS4, whose headings are fixed."""
    places = read_sheet(source.path, HOLE_COLUMNS + (() if source.readings else READING_COLUMNS[1:]), gis, "Point")
    table = read_sheet(source.readings, READING_COLUMNS, gis).table if source.readings else places.table
    chosen = dict(source.columns)
    found = find_columns(table, READING_COLUMNS, chosen)
    # In a table of readings alone, a level is the water's. Beside coordinates it is the ground's.
    if source.readings and not {"depth", "head"} & {*found, *chosen}:
        chosen.update({role: table.headers[index] for role, index in find_columns(table, [_BARE_LEVEL]).items()})
    # "Water level (m bgl)" is a depth, whatever it is called.
    if "head" in found and "head" not in chosen and plain(table.unit(found["head"])).endswith(("bgl", "bgs", "ugok")):
        chosen = {"depth": table.headers[found["head"]], "head": "", **chosen}
    return places, table, chosen


def read_piezometers(source: Piezometers, gis: Gis) -> Monitoring:
    monitoring = _from_ags(source) if is_ags(source.path) else _from_tables(source, gis)
    name, placed = monitoring.collars.fields.table.name, monitoring.collars.by_name
    readings = {key: own for key, own in monitoring.readings.items() if key in placed}
    if not readings:
        raise InputError(f"No hole in {name} has a water reading.")
    warnings = monitoring.collars.warnings + monitoring.warnings
    if unplaced := [key.upper() for key in monitoring.readings if key not in placed]:
        warnings += (f"These piezometers have no place in {name}, and were left out: {listing(unplaced)}.",)
    return replace(monitoring, readings=readings, warnings=warnings)


def _from_tables(source: Piezometers, gis: Gis) -> Monitoring:
    places, table, chosen = piezometer_sheets(source, gis)
    collars = read_collars(places, chosen, source.crs, source.depth_unit)
    found = find_columns(table, READING_COLUMNS, chosen)
    roles = sorted({"depth", "head"} & set(found), key=lambda role: (role not in chosen, role))
    if not roles:
        raise InputError(
            f"{table.name} has no column of water depth or head. Its headers are: {listing(table.headers)}."
        )
    role, warnings = roles[0], []
    table, dry = _without_dry(table, found[role])
    fields = read_fields(table, [c for c in READING_COLUMNS if c.role not in roles[1:]], chosen)
    names = fields.filled("reading_hole") if source.readings else collars.names
    unit = "m" if role in fields.stated or (role, source.depth_unit) == ("head", "cm") else source.depth_unit
    values = [METRES[unit] * value for value in fields[role]]
    dates = fields["date"] if "date" in fields else [None] * len(values)
    readings = _by_hole(names, dates, values)
    if role == "depth" and not any(value > 0 for value in values) and any(value < 0 for value in values):
        warnings.append(
            f"{table.name}: all depths are negative, which puts the water above the ground. Check the sign."
        )
    if role not in chosen and plain(fields.header(role)) == "depth" and roles[1:]:
        raise InputError(f'{table.name}: "depth" may be that of the hole or of the water. Choose the column to use.')
    warnings += _dry_warning([names[row] for row in dry], readings)
    return Monitoring(collars, readings, role == "head", (*fields.warnings, *warnings))


def _from_ags(source: Piezometers) -> Monitoring:
    """Monitoring where a hole has any, and otherwise its water strikes."""
    groups = read_ags(source.path, ("LOCA", "MOND", "WSTG", "WSTD"))
    collars = read_collars(Sheet(ags_group(groups, "LOCA", source.path)), source.columns, source.crs, source.depth_unit)
    monitored, warnings = _monitored(groups["MOND"], collars) if "MOND" in groups else ({}, [])
    struck = {key: own for key, own in _struck(groups).items() if key not in monitored}
    if names := [collars.by_name[key].name for key in struck if key in collars.by_name]:
        warnings.append(
            f"These holes have only water strikes, which often lie below the standing level: {listing(names)}."
        )
    return Monitoring(collars, {**struck, **monitored}, False, tuple(warnings))


def _monitored(table: Table, collars: Collars) -> tuple[dict[str, list[Reading]], list[str]]:
    kinds = read_fields(table, [Column("kind", "mondtype")])["kind"]
    rows = [row for row, kind in enumerate(kinds) if kind.upper() in ("WDEP", "WLEV")]
    if not rows or "MOND_RDNG" not in table.headers:
        return {}, []
    table = replace(table, rows=[table.rows[row] for row in rows], lines=[table.lines[row] for row in rows])
    table, dry = _without_dry(table, table.headers.index("MOND_RDNG"))
    dated = Column("date", "monddtim", kind="date")
    fields = read_fields(table, (_HOLE, dated, Column("reading", "mondrdng", {}), Column("unit", "mondunit")))
    depths = []
    for index, (name, value) in enumerate(zip(fields["hole"], fields["reading"])):
        unit = unit_key(fields["unit"][index]) if "unit" in fields else ""
        if unit and unit not in METRES and not math.isnan(value):
            raise InputError(f"{table.place(index)}: a water level must be a length, such as m.")
        value *= METRES.get(unit, 1.0)
        if kinds[rows[index]].upper() == "WLEV":
            collar = collars.by_name.get(name_key(name))
            value = collar.level - value if collar else math.nan
        depths.append(value)
    readings = _by_hole(fields["hole"], fields.values.get("date", [None] * len(depths)), depths)
    return readings, [*fields.warnings, *_dry_warning([fields["hole"][row] for row in dry], readings)]


def _struck(groups: Mapping[str, Table]) -> dict[str, list[Reading]]:
    """Each strike, at the level to which it rose where that was watched."""
    if "WSTG" not in groups:
        return {}
    strike = Column("strike", "wstgdpth", METRES)
    risen: dict[tuple[str, float], float] = {}
    if "WSTD" in groups and "WSTD_POST" in groups["WSTD"].headers:
        table, _ = _without_dry(groups["WSTD"], groups["WSTD"].headers.index("WSTD_POST"))
        after = read_fields(table, (_HOLE, strike, Column("rise", "wstdpost", METRES)))
        for name, depth, rise in zip(after["hole"], after["strike"], after["rise"]):
            if rise < risen.get((name, depth), depth):
                risen[name, depth] = rise
    fields = read_fields(groups["WSTG"], (_HOLE, strike, Column("date", "wstgdtim", kind="date")))
    depths = [risen.get((name, depth), depth) for name, depth in zip(fields["hole"], fields["strike"])]
    return _by_hole(fields["hole"], fields.values.get("date", [None] * len(depths)), depths)


def _by_hole(names: list[str], dates: list[datetime | None], values: list[float]) -> dict[str, list[Reading]]:
    readings: dict[str, list[Reading]] = {}
    for name, date, value in zip(names, dates, values):
        if not math.isnan(value):
            readings.setdefault(name_key(name), []).append(Reading(date, value))
    return readings


def _without_dry(table: Table, index: int) -> tuple[Table, list[int]]:
    """Blank the cells that say in words why there is no level, and tell their rows."""
    dry = [row for row, cell in enumerate(table.cells(index)) if plain(cell).startswith(_DRY)]
    rows = list(table.rows)
    for row in dry:
        rows[row] = [*rows[row][:index], "", *rows[row][index + 1 :]]
    return replace(table, rows=rows), dry


def _dry_warning(names: list[str], readings: Mapping[str, list[Reading]]) -> list[str]:
    never = [name for name in names if name_key(name) not in readings]
    return [f"These piezometers never held water, and were left out: {listing(never)}."] if never else []
