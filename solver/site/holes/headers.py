"""What a header says that a length is measured from, as in "Water level (m btoc)"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

from ...tables.cells import Table
from ...tables.names import plain
from ...tables.numbers import is_number
from ...tables.table_columns import Column, split_header
from ...tables.unit_names import FOOT, GRAVITY, KILOPASCALS, METRES, unit_key

LENGTHS = {**METRES, **dict.fromkeys(("in", "inch", "inches"), FOOT / 12), "pies": FOOT, "yd": 3 * FOOT}
_HEADS = {
    f"{unit}{of}": GRAVITY * size for unit, size in LENGTHS.items() for of in ("", "h2o", "wc", "water", "ofwater")
}
PRESSURES = {**_HEADS, **KILOPASCALS, "mbar": 0.1, "hpa": 0.1}
"""In kPa. A length is a head of water."""

AT_GROUND = re.compile(r"(?:at )?(?:e?g\.? ?[ls]\.?|ground(?: level| surface)?|surface|grade|gok)", re.IGNORECASE)
"""What is written for a depth of 0."""

_UNIT_HEADERS = ("unit", "units", "uom", "depthunit", "depthunits", "einheit")
_UNIT = r"m|ft|cm|mm|feet|metres|meters"
_FROM = r"(?:below|from|under|beneath) (?:the )?"
_ABOVE = r"(?:above|over) (?:the )?"
_TUBE = r"(?:casing|pipe|standpipe|cover|riser|pvc|tube|tubing|cap|lid|well ?head|headworks)"
_HOLE = r"(?:well|hole|borehole|standpipe|piezometer|pipe)"
INSTRUMENT = r"sensor|logger|transducer|probe|diver|diaphragm|instrument"
_DATUMS = {
    "casing": rf"b ?t ?o ?c|btc|bmp|brp|(?:(?<=m)|(?<=m )|(?<=ft)|(?<=ft ))bd|u ?[mpr]ok|"
    rf"{_FROM}(?:toc|mp|datum|rim|(?:measuring|reference) point|"
    rf"(?:top of )?(?:the )?(?:well )?{_TUBE}(?: {_TUBE})?(?: top| level)?|top of {_HOLE}(?! screen))",
    "tip": rf"{_ABOVE}(?:piezometer |pressure )?(?:{INSTRUMENT}|tip)(?: tip| level)?",
    "bottom": rf"{_ABOVE}(?:{_HOLE} (?:s )?)?(?:base|bottom)(?: of (?:the )?{_HOLE}|(?! of))",
    "ground": rf"b ?e?g ?[ls]|bls|u ?gok|{_FROM}(?:existing |original |natural )?"
    r"(?:e?gl|(?:ground|grade|land|surface)(?: level| surface)?)",
    "height": r"a ?g ?[ls]|above (?:the )?ground(?: level| surface)?",
    "level": r"a ?o ?d|od|a ?m? ?s ?l|msl|ahd|(?:ü )?nh?n|ngf|s ?[ln] ?m|navd ?(?:88)?|ngvd ?(?:29)?|"
    r"above (?:mean )?(?:sea level|(?:ordnance )?datum)",
}
_PATTERNS = {datum: re.compile(rf"\b(?:({_UNIT}) ?)?(?:{words})\b") for datum, words in _DATUMS.items()}
# Alone, "TOC" is the casing's level. After a word for water it is what the water is measured from.
_AFTER_WATER = re.compile(rf"(?<=\w) (?:({_UNIT}) ?)?toc\b")
_WATER = re.compile(r"water|\b(?:dtw|[sg]?wl|dip|depth)\b")
_OTHER_DATUM = re.compile(rf"({_UNIT})(?: ?(rl)\b| (?:below|from|under) (?:the )?(top|collar)?()| )", re.IGNORECASE)
_FROM_CASING = re.compile(
    r"(?:^|from|below|ref\w*)(?:the)?(?:b?toc|(?:topof(?:the)?)(?:casing|pipe|standpipe)|casingtop)|btoc"
)
_LAST_UNIT = re.compile(rf"(?: in)? ({_UNIT})$")


@dataclass(frozen=True)
class Meaning:
    """A header's `name`, as `plain` gives it, its unit, and its datum.

    That is one of `_DATUMS`, "below" a mark that is not known, some "other" words after the unit, or "".
    """

    name: str
    unit: str
    datum: str


def length(role: str, synonyms: str = "", possible: tuple[float, float] = (-12_000, 12_000)) -> Column:
    return Column(role, synonyms, LENGTHS, offered=("m", "cm", "mm", "ft", "in"), possible=possible)


def meaning(table: Table, index: int) -> Meaning:
    return read_meaning(table.headers[index], table.units[index] if table.units else "")


@lru_cache(maxsize=4096)
def read_meaning(header: str, below: str = "") -> Meaning:
    """`below` is the header's cell in the row of units."""
    words = " ".join(re.findall(r"[^\W_]+", f"{header[:100]} {below[:40]}".casefold().replace("(')", " ft ")))
    patterns = [*_PATTERNS.items(), *[("casing", _AFTER_WATER)] * bool(_WATER.search(words))]
    for datum, pattern in patterns:
        if (found := pattern.search(words)) and found.start():
            rest = " ".join(f"{words[: found.start()]} {words[found.end() :]}".split())
            last = _LAST_UNIT.search(rest)
            name, unit = (plain(rest[: last.start()]), last[1]) if last else (plain(rest), "")
            return Meaning(name, found[1] or unit, datum)
    name, unit = split_header(header)
    unit = below.strip("()[] ") if plain(below) else unit
    if (other := _OTHER_DATUM.match(unit)) and unit_key(unit) not in PRESSURES:
        unknown = "other" if other[4] is None else "below"
        return Meaning(name, other[1], "level" if other[2] else "casing" if other[3] else unknown)
    return Meaning(name, unit, "")


def share_from_casing(table: Table) -> float:
    """The share of the rows that a note, or a column such as "Measured from", says are from the casing's top."""
    # A note that only begins with the casing, and gives no figure, explains an abbreviation.
    if any(_FROM_CASING.search(plain(note), int(not re.search(r"\d", note))) for note in table.titles):
        return 1.0
    return len({row for rows in _from_casing(table).values() for row in rows}) / len(table.rows)


def casing_columns(table: Table) -> frozenset[int]:
    return frozenset(_from_casing(table))


def _from_casing(table: Table) -> dict[int, list[int]]:
    """The rows in which each column says that the reading is from the casing's top."""
    saying = {cell for cell in set(chain(*table.rows)) if cell[:1].isalpha() and _FROM_CASING.search(plain(cell))}
    indices = range(len(table.headers)) if saying else ()
    found = {index: [row for row, cell in enumerate(table.cells(index)) if cell in saying] for index in indices}
    return {index: rows for index, rows in found.items() if rows}


def with_row_units(table: Table, indices: Iterable[int], units: Mapping[str, float]) -> Table:
    """Where a column gives each row's unit, with that unit after each figure of these columns that name none."""
    for own in (index for index, header in enumerate(table.headers) if plain(header) in _UNIT_HEADERS):
        named = [read_meaning("of", cell).unit for cell in table.cells(own)]
        if 2 * sum(unit_key(unit) in units for unit in named) > len(named):
            for index in (index for index in indices if not table.unit(index)):
                table = replace(table, consulted=table.consulted | {own})
                cells = zip(table.cells(index), named)
                table = table.with_cells(
                    index, (f"{cell} {unit}".strip() if is_number(cell) else cell for cell, unit in cells)
                )
    return table


def without_datums(table: Table) -> Table:
    """The table with each header that names a datum spelt as its name and its unit alone."""
    meanings = [meaning(table, index) for index in range(len(table.headers))]
    spelt = [f"{one.name} ({one.unit})" if one.datum else "" for one in meanings]
    return replace(table, spellings=tuple(spelt)) if any(spelt) else table


def hiding(table: Table, indices: list[int]) -> Table:
    """The table with these columns kept out of every guess. They can still be chosen."""
    spelt = list(table.spellings or [""] * len(table.headers))
    for index in indices:
        spelt[index] = f"hidden ({table.unit(index)})"
    return replace(table, spellings=tuple(spelt))


def with_datum(table: Table, *datums: str) -> list[int]:
    return [index for index in range(len(table.headers)) if meaning(table, index).datum in datums]
