"""Signs that a column of water is measured from another mark than the one that was guessed."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ...tables.names import plain, quoted
from ...tables.numbers import is_number
from ...tables.unit_names import unit_key
from ..holes.headers import INSTRUMENT, PRESSURES, meaning
from .monitoring import DEEP
from .water_columns import CASING, ROUNDING, WaterGuess, middle
from .water_rivals import is_no_length
from .water_values import Water
from .wells import Wells

_ROLES = 'Choose it as the "depth" below the ground, as "below_casing", as "above_tip", or as the "head".'
_WHEN = re.compile(
    r"\d|^(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spring|summer|autumn|fall|winter|wet|dry|max|min|mean"
    r"|av|high|low|peak|static|rest|standing|final|manual|measured|observed|approx)"
)
_FROM_ABOVE = re.compile(r"depthto|dtg?w|dip|^[sr]wl|^(?:static|standing|rest)|abstich|flurabstand|meas$")
_LOGGED = re.compile(
    rf"(?:{INSTRUMENT}|cable)(?:depth|elev|level|rl|length|$)|(?:of|to|above|over)(?:the)?(?:{INSTRUMENT})"
)
_ABOVE_TIP = re.compile(rf"(?:above|over)(?:the)?(?:{INSTRUMENT}|tip|base|bottom)")
_GROUND = re.compile(r"ground(?!water)|^surface|grade|terrain|^[eno]?gl$")
_NEAR = 10.0
"""Metres between the DEM and a surveyed level of the same ground."""


def ask_for_mark(water: Water, guess: WaterGuess) -> None:
    """A depth is not taken from the ground by default, if its header or the table hints at another mark."""
    wells, table = guess.wells, guess.table
    one = meaning(table, water.fields.indices[water.role])
    if water.role == "head":
        unnamed = one.datum == "other" or "abovedatum" in plain(water.header)
        if one.datum == "below" or (unnamed and middle(water.depths(wells.ground)) > DEEP):
            raise water.question(f"is measured from a mark that is not known. {_ROLES}")
    if water.role != "depth" or one.datum == "ground" or guess.borne_out:
        return
    unit = unit_key(one.unit)
    if one.datum in ("below", "other") or (unit and unit not in PRESSURES and not _WHEN.search(unit)):
        raise water.question(f"may be measured from a mark that is not known. {_ROLES}")
    tables = (table, wells.collars.fields.table)
    signs = [header for own in tables for header in own.headers if _LOGGED.search(plain(re.split(r"[(\[]", header)[0]))]
    signs += [note for own in tables for note in own.titles if _ABOVE_TIP.search(plain(note))]
    if signs and not _FROM_ABOVE.search(one.name):
        raise water.question(
            f"may be a depth below the ground or a height above the sensor, given {quoted(signs[:1])}. "
            'Choose it as the "depth" or as "above_tip".'
        )
    if not water.rests_on and (marks := _raised_levels(wells, water.header)):
        raise water.question(
            f"may be measured from the ground or from {quoted(marks, 'or')}, which stands a little above it. "
            'Choose it as the "depth", or as "below_casing" with that column as the "casing".'
        )


def _raised_levels(wells: Wells, water: str) -> list[str]:
    """The columns, whatever they are called, that stand as far above the ground as the top of a casing does."""
    levels: dict[str, Floats] = {}
    grounds: list[str] = []
    for table in (wells.table, wells.collars.fields.table):
        for index, header in enumerate(table.headers):
            one = meaning(table, index)
            if header in (water, *levels) or is_no_length(one) or one.datum not in ("", "level", "other"):
                continue
            if not re.search("water|depth|[gs]wl", one.name) and any(map(is_number, table.cells(index))):
                with suppress(QuestionError):  # Its unit is no length.
                    levels[header] = _as_levels(wells, header)
                    grounds += [header] if _GROUND.search(one.name) else []
    # A collar may have been taken for the ground, beside a column that names the ground in its own words.
    near = (levels[header] for header in grounds if not middle(np.abs(levels[header] - wells.ground)) > _NEAR)
    ground = next(near, wells.ground)
    rises = {header: (own - ground)[np.isfinite(own - ground)] for header, own in levels.items()}
    # Some wells may have flush covers.
    return [
        header
        for header, rise in rises.items()
        if header not in grounds and (rise > ROUNDING).any() and np.mean(np.abs(rise) <= CASING) > 0.75
    ]


def _as_levels(wells: Wells, header: str) -> Floats:
    trial = replace(wells, used={}, _read={})
    trial.choose("casing", header)
    return trial.read("casing")
