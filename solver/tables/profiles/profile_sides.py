"""Offsets that are measured both ways from a centre line, and have a side in place of a sign."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ..roles.by_values import Reading
from ..table_columns import Column
from .profile_lines import runs_one_way

SIDE = Column("side", "side lr leftright direction dir seite lado cote lato")
_LEFT, _RIGHT = "l|lt|lh?s|left", "r|rt|rh?s|right"
_SIDED = re.compile(rf"(?:({_LEFT}|{_RIGHT})\.? ?)?(\d[\d.,]*(?: ?(?:m|ft|'))?)(?: ?({_LEFT}|{_RIGHT})\.?)?", re.I)
_CENTRE = re.compile(r"c/?l|℄", re.IGNORECASE)
# The first of each pair is negative.
_OPPOSITES = ((_LEFT, _RIGHT), ("w|west", "e|east"), ("s|south", "n|north"), ("u/?s|up.*", "d/?s|down.*"), ("-", r"\+"))


def without_side(cell: str) -> str:
    """The figure of an offset such as "20 L" or "R10"."""
    found = _SIDED.fullmatch(cell)
    return found[2] if found and (found[1] or found[3]) else "0" if _CENTRE.fullmatch(cell) else cell


def signed(reading: Reading, index: int, distance: Floats) -> Floats:
    """The `distance` of that column, negative on one side if its own cells or another column name two."""
    own = [(found[1] or found[3] or "") if (found := _SIDED.fullmatch(c)) else "" for c in reading.table.cells(index)]
    if any(own):
        return _on_sides(reading, index, own, distance)
    named = reading.matches(SIDE)
    if reading.is_chosen("side") and named:
        return _on_sides(reading, reading.use("side", named[0]), reading.table.cells(named[0]), distance)
    # Beside a chainage, a side is that of the offsets.
    aside = any("offset" in reading.words(other) and reading.is_numeric(other) for other in reading.free())
    if reading.is_chosen("side") or aside or distance.min() < 0:
        return distance
    one_way, is_offset = runs_one_way(distance), "offset" in reading.words(index)
    for other in dict.fromkeys((*named, *reading.free())):
        cells = reading.table.cells(other)
        sides = np.array(_sides(cells))
        away = set(sides[distance > 0])
        if len(away - {""}) < 2 or not (other in named or {"<", ">"} <= away):
            continue
        centred = bool(set(sides[distance == 0]) - away - {""})
        first, second = (distance[sides == side] for side in (("<", ">") if {"<", ">"} <= away else sorted(away)[-2:]))
        both_ways = centred or max(first.min(), second.min()) < min(first.max(), second.max())
        if one_way and not both_ways and (len(away) > 2 or not is_offset):
            return distance
        if len(away) > 2 or not both_ways or (one_way and not is_offset):
            why = f"may measure {reading.named(index)} both ways from a centre line. If it does not, choose none"
            raise reading.no_column("side", why, [other])
        return _on_sides(reading, reading.use("side", other), cells, distance)
    return distance


def _sides(cells: list[str]) -> list[str]:
    """With "<" and ">" for a pair of opposite words."""
    words = {cell: cell.casefold().rstrip(".") for cell in cells}
    for pair in _OPPOSITES:
        marks = {cell: mark for cell, word in words.items() for mark, own in zip("<>", pair) if re.fullmatch(own, word)}
        if len(set(marks.values())) == 2:
            return [marks.get(cell, words[cell]) for cell in cells]
    return [words[cell] for cell in cells]


def _on_sides(reading: Reading, index: int, cells: list[str], distance: Floats) -> Floats:
    sides = np.array(_sides(cells))
    away = sides[distance != 0].tolist()
    pair = ["<", ">"] if "<" in away else list(dict.fromkeys(filter(None, away)))[:2]
    for row in np.flatnonzero((distance != 0) & ~np.isin(sides, pair)):
        raise InputError(
            f"{reading.table.place(row)}: {reading.named(index)} does not say on which of two sides it is."
        )
    return np.where(np.isin(sides, pair[:1]), -1, 1) * np.abs(distance) + 0.0
