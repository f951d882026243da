"""The account of a table of water readings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...account import Account
from ...tables.roles.by_header import Fields
from ..holes.account_words import joined, source_of, span
from ..holes.headers import casing_columns
from .monitoring import (
    WET,
    Reading,
    tally,
)
from .water_columns import WaterGuess
from .water_values import Water
from .wells import WELL_WORDS

_WORDS = {
    "depth": "as depth below the ground",
    "below_casing": "as depth below the top of the casing",
    "height": "as height above the ground",
    "above_tip": "as height above the tip",
    "head": "as a level",
    "pressure": "as pressure at the tip",
}


def water_accounts(
    rows: Fields, waters: Sequence[Water], readings: Mapping[str, list[Reading]], guess: WaterGuess
) -> tuple[Account, ...]:
    """Of the places and of the `rows`. The first of the `waters` is the main column, and the others fill its gaps."""
    wells, (water, *others) = guess.wells, waters
    placed = {key: own for key, own in readings.items() if key in wells.collars.by_name}
    wet = span([one.value for own in placed.values() for one in own if one.state == WET] or [np.nan])
    words = "as a level or as a depth, whichever fits the DEM" if guess.unsettled else _WORDS[water.role]
    if water.rests_on == ("bottom",):
        words = "as height above the well's base"
    result = (
        ":" if water.role in ("depth", "head") else ", so at a level of" if water.are_heads else ", so at a depth of"
    )
    said = [
        tally(placed, len(wells.names) - sum(map(len, readings.values()))),
        f"Water from {source_of(water.fields, water.role)}, {words}{result} {wet}.",
    ]
    said += [f"Where that is blank, from {source_of(one.fields, one.role)}, {_WORDS[one.role]}." for one in others]
    here, there = rows, wells.collars.fields
    for one in reversed(waters):
        here = _with(here, one.fields, one.role)
    for role in dict.fromkeys([*(role for one in waters for role in one.rests_on), "bottom", "tip"]):
        if found := wells.used.get(role):
            said.append(f"{WELL_WORDS[role].capitalize()} from {source_of(found, role)}.")
            if found.table is wells.table:
                here = _with(here, found, role)
            else:
                there = _with(there, found, role)
    consulted = casing_columns(wells.table) if water.role == "below_casing" else frozenset[int]()
    here = replace(
        here, table=replace(here.table, consulted=consulted.union(*(w.fields.table.consulted for w in waters)))
    )
    second = here.account(" ".join((*said, *guess.notes)))
    return joined(replace(wells.collars, fields=there).account(), second, rows.table.lines is there.table.lines)


def _with(fields: Fields, other: Fields, role: str) -> Fields:
    return replace(
        fields,
        indices={**fields.indices, role: other.indices[role]},
        values={**fields.values, role: other[role]},
        units={**fields.units, role: other.units[role]},
    )
