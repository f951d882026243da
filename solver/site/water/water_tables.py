"""Water levels from places with a table of readings."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...gis.interface import Gis
from ...tables.names import name_key
from ...tables.roles.by_header import Fields, Table, find_columns, read_fields
from ...tables.roles.column_values import year_may_come_first
from ...tables.roles.table_account import too_many_odd
from ...tables.table_columns import Column
from ...tables.unit_names import unit_key
from ..holes.collars import HOLE_NAMES, Collars, are_feet, read_collars, row_names
from ..holes.headers import LENGTHS, hiding, meaning
from ..holes.site_table import Sheet
from ..holes.table_pairs import read_site_tables
from ..site_sources import WATER_ROLES, Piezometers
from .monitoring import (
    OTHER_DATUM,
    Monitoring,
    Reading,
    at_base,
    is_reading,
)
from .water_account import water_accounts
from .water_columns import WaterGuess, water_kinds
from .water_marks import ask_for_mark
from .water_rivals import ask_if_higher
from .water_values import Water, ask_if_unlikely, odd_rows, read_water, with_gaps_filled
from .wells import Wells, with_noted_casing

ROW_COLUMNS = (
    Column("reading_hole", HOLE_NAMES),
    Column(
        "date",
        "datetime date readingdate datemeasured dateread dateofreading measurementdate sampledate timestamp time "
        "measured datum fecha data",
        kind="date",
    ),
)
# These headers only help to find the header row. `WaterGuess` says what they hold.
_USUAL = (
    Column("depth", "waterdepth depthtowater dtw depthtogroundwater groundwaterdepth meas dip depth abstich"),
    Column("head", "head waterlevel waterelevation groundwaterlevel levelmasl gwl swl wl watertable wasserstand"),
    Column("pressure", "porepressure porewaterpressure pressure"),
)

Heights = Callable[[Collars], Mapping[str, float]]
"""Gives the DEM's height at each collar, by `name_key`, or nothing where there is no DEM."""


def reading_tables(source: Piezometers, gis: Gis) -> tuple[Sheet, Table]:
    places, table = read_site_tables(source, gis, (*ROW_COLUMNS, *_USUAL), _holds_readings)
    noted = _without_false_dates(with_noted_casing(table, places.table))
    return replace(places, table=noted) if table is places.table else places, noted


def _without_false_dates(table: Table) -> Table:
    """In German a "Datum" is a date. With a length, or a level's figures, it is the mark that dips are taken from."""
    marks = [
        index
        for index in range(len(table.headers))
        if (one := meaning(table, index)).name == "datum"
        if one.datum == "level"
        or (unit_key(one.unit) in LENGTHS and one.datum != "other")
        or all(re.fullmatch(r"-?\d{1,4}[.,]\d{1,3}|", cell) for cell in table.cells(index))
    ]
    return hiding(table, marks) if marks else table


def _holds_readings(table: Table, source: Piezometers) -> bool:
    """A sheet of logs has a bare "depth" too, but no dates."""
    if chosen := [header for role in WATER_ROLES if (header := source.columns.get(role))]:
        return name_key(chosen[0]) in map(name_key, table.headers)
    found = find_columns(table, ROW_COLUMNS, source.choices)
    kinds = water_kinds(table, alone=True).keys() - {"empty"}
    return bool(kinds if "date" in found else kinds - {"bare_depth", "bare_level", "bare_pressure"})


def from_tables(source: Piezometers, gis: Gis, heights: Heights) -> Monitoring:
    places, table = reading_tables(source, gis)
    alone = table is not places.table
    rows = read_fields(table, ROW_COLUMNS, source.choices, lenient=True)
    wells = _wells(places if alone else _without_water(places, source), rows, source, heights)
    if wells.collars.by_name.keys().isdisjoint(wells.keys):
        raise InputError(f"No hole in {table.name} has a place in {places.table.name}. Check the columns of names.")
    guess = WaterGuess(wells, alone)
    if chosen := next((role for role in WATER_ROLES if source.columns.get(role)), ""):
        water, others = read_water(guess, chosen, source.columns[chosen]), list[Water]()
    else:
        role, index = guess.role()
        water, others = with_gaps_filled(read_water(guess, role, table.headers[index]), guess)
    ask_if_unlikely(water, wells, bool(chosen))
    if not chosen:
        beside = () if alone else (wells.collars.fields,)
        used = (rows, *beside, *(one.fields for one in (water, *others)))
        ask_for_mark(water, guess)
        ask_if_higher(water, wells, {index for fields in used for index in fields.indices.values()})
    gauged = any(one.role in ("pressure", "above_tip") for one in (water, *others))
    readings, warnings = _readings(water, rows, wells, gauged)
    warnings += (*rows.warnings, *_undated(rows, source.reading), *_doubts(water, rows, guess, bool(chosen)))
    accounts = water_accounts(rows, [water, *others], readings, guess)
    beside_depths = guess.has_depths and not chosen
    return Monitoring(wells.collars, readings, water.are_heads, warnings, accounts, water.role != "head", beside_depths)


def _readings(
    water: Water, rows: Fields, wells: Wells, gauged: bool
) -> tuple[dict[str, list[Reading]], tuple[str, ...]]:
    """Each hole's readings, and the warnings on their column. A `gauged` head may lie below its tip, as suction."""
    tips = np.fmax(wells.read("bottom"), wells.read("tip"))
    base = wells.read("bottom") if gauged else tips
    numbered = replace(water.fields, values={"row": list(range(len(wells.names)))})
    kept = numbered.leave_out(odd_rows(water, base, wells))
    dates, floors = rows.values.get("date", [None] * len(base)), wells.ground - base if water.are_heads else base
    readings: dict[str, list[Reading]] = {}
    for row in kept["row"]:
        tip = f"{tips[row]:g}" if np.isfinite(tips[row]) else ""
        reading = at_base(Reading(dates[row], float(water.values[row]), water.states[row], tip), float(floors[row]))
        if is_reading(reading):
            readings.setdefault(wells.keys[row], []).append(reading)
    return readings, kept.warnings


def _wells(places: Sheet, rows: Fields, source: Piezometers, heights: Heights) -> Wells:
    """The collars' levels are taken in feet if the DEM shows them to be, and not at all if they are plainly wrong."""
    collars = read_collars(places, source.choices, source.crs, source.depth_unit)
    names, table = row_names(rows, "reading_hole", collars), rows.table
    wells = Wells(table, names, collars, heights(collars), source.choices, source.depth_unit)
    on_dem = wells.by_hole(wells.heights)
    if "level" not in collars.fields.stated and source.depth_unit != "ft" and are_feet(wells.level, on_dem):
        return replace(wells, collars=read_collars(places, source.choices, source.crs, "ft"))
    if np.isnan(wells.level).all() or source.columns.get("level"):
        return wells
    guess = WaterGuess(wells, table.lines is not places.table.lines)
    far = (np.abs(wells.level - on_dem) > OTHER_DATUM).any()
    if not np.nan_to_num(wells.level).any() or (far and guess.heads_fit(on_dem) and not guess.heads_fit(wells.level)):
        unlevelled = replace(source.choices, columns={**source.columns, "level": ""})
        return replace(wells, collars=read_collars(places, unlevelled, source.crs, source.depth_unit))
    return wells


def _without_water(places: Sheet, source: Piezometers) -> Sheet:
    """In a table of both, the water's column is not the ground's level or the hole's inclination too."""
    table, kinds = places.table, water_kinds(places.table, alone=False)
    chosen = {name_key(source.columns.get(role, "")) for role in (*WATER_ROLES, "casing")} - {""}
    hidden = [index for index, header in enumerate(table.headers) if name_key(header) in chosen]
    return replace(places, table=hiding(table, hidden + kinds.get("head", []) + kinds.get("dip", [])))


def _undated(rows: Fields, which: str) -> tuple[str, ...]:
    """A reading whose date cannot be read may still be the highest."""
    if which != "highest" and "date" in rows and year_may_come_first(rows.table, rows.indices["date"]):
        raise InputError(
            f'{rows.table.name}: the year may come first or last in "{rows.header("date")}". '
            'Write it in full, or add "(yy-mm-dd)" or "(dd-mm-yy)" to the header.'
        )
    odd = {row: why for row, why in rows.odd.items() if row not in rows.table.odd}
    if not odd:
        return ()
    first = f"{rows.table.place(min(odd))}: {odd[min(odd)]}."
    if which != "highest" and too_many_odd(len(odd), len(rows.table.rows)):
        raise InputError(first)
    return (f"{first} {'That reading counts' if len(odd) == 1 else f'{len(odd)} such readings count'} as undated.",)


def _doubts(water: Water, rows: Fields, guess: WaterGuess, chosen: bool) -> list[str]:
    table, index = guess.table, water.fields.indices[water.role]
    alone = guess.kinds.keys() <= {"bare_depth", "sounding"} and index in guess.kinds.get("bare_depth", ())
    if alone and not chosen and "date" not in rows:
        return [f'{table.name}: "{water.header}" was taken as the depth to the water, and not as that of the hole.']
    if water.role == "depth" and not water.rests_on and meaning(table, index).datum == "casing":
        return [f'{table.name}: "{water.header}" was taken from the ground, as the height of the casing is not known.']
    return []
