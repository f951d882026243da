"""What a file says outside the header: in a row of units, a footnote, a sheet of notes or a cell's format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..cells import Table
from ..dates import with_year_first
from ..numbers import Figure, is_blank, is_number
from ..table_columns import spelt_out
from ..unit_names import is_unit, unit_key

_NOTED_UNIT = re.compile(
    r"[(\[].*[)\]]|(?:m|ft) ?(?:b\.?(?:toc|mp|g\.?[ls])\.?|(?:below|above) [a-z ]{2,25})|[a-z]{1,2} ?H2O", re.IGNORECASE
)
_DATE_PATTERN = re.compile(r"[(\[]?(yy|dd|mm|hh)[ymdhst/:. -]*[)\]]?", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(?<![a-z/.-])(yy|jj|aa|åå)(\1)?([-/. ]?)mm\3(?:dd|tt|jj)", re.IGNORECASE)
# The last row of a Campbell logger's header says how each column was sampled.
_SAMPLING = frozenset(("", "Smp", "Avg", "Tot", "Min", "Max", "Std", "WVc", "TMn", "TMx", "SMM", "Med", "ETsz"))
# Most units are also words or initials, and count only where a unit is announced.
_IN_A_NOTE = re.compile(
    r"(?:\bin |[(\[]|\bunits?\W+(?:are |is )?)(?:decimal )?(?=([^\s,;:()\[\]]+))"
    r"|(?<![\d-])(?<!\d )\b(feet|ft(?!\.? (?-i:[A-Z][a-z]))|inches|ps[if]|pcf)\b",
    re.IGNORECASE,
)


def note_of_unit(notes: Iterable[str], units: Mapping[str, float], usual: float = 1.0) -> str:
    """The first of the `notes` to name one of the `units` whose factor is not the `usual`, or else ""."""
    for note in notes:
        named = (unit_key(spelt_out(found[1] or found[2])) for found in _IN_A_NOTE.finditer(note))
        if any(units.get(unit, usual) != usual for unit in named):
            return note
    return ""


def as_note(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def is_note(cells: Sequence[str], width: int) -> bool:
    """Whether a row is a sentence, which its commas may have split, in a table of this `width`."""
    written = list(filter(None, cells))
    if " " not in cells[0] and not cells[0].endswith(":"):
        return False
    if width < 2 or not all(cells[: len(written)]) or any(cell[0].isdecimal() or is_number(cell) for cell in written):
        return False
    if len(written) > 1 and len(written) == width and not _IN_A_NOTE.search(as_note(cells)):
        return False
    words = re.findall(r"[^\W\d_]{2,}", cells[0])
    return len(words) > 2 or bool(re.search(r":(?!\d)", cells[0]) or _IN_A_NOTE.search(cells[0]))


def is_prose(rows: Sequence[Sequence[str]]) -> bool:
    """Whether a sheet is short, and has few numbers."""
    cells = [cell for row in rows[:200] for cell in row if cell]
    return len(rows) <= 200 and 3 * sum(map(is_number, cells)) < len(cells)


def rows_of_units(rows: Sequence[Sequence[str]], headers: Sequence[str]) -> int:
    """How many of the first `rows` belong to the header. The first of those holds the units."""
    if len(rows) > 1 and _SAMPLING.issuperset(rows[1]) and not any(map(is_number, rows[0])):
        return 2
    # A header that is merged with the cell below it stands in both rows.
    pairs = enumerate(zip(rows[0] if rows else (), headers))
    written = {at: spelt_out(cell) for at, (cell, header) in pairs if not is_blank(cell) and cell != header}
    if not rows or any(map(is_number, written.values())):
        return 0
    units = [at for at, c in written.items() if is_unit(c) or _DATE_PATTERN.fullmatch(c) or _NOTED_UNIT.fullmatch(c)]
    if 2 * len(units) >= len(written):
        return 1
    # Among other words, one unit over a column of numbers is enough. A lone letter may be a reading, as D is for dry.
    sure = [at for at in units if len(written[at]) > 1 or written[at] == "m"]
    over_numbers = any(is_number(row[at]) for at in sure for row in rows[1:] if at < len(row))
    return int(over_numbers and not any(cell[0].isdecimal() for cell in written.values()))


def as_noted(table: Table) -> Table:
    """With the units that cells' formats show, and with whole years where they are said to come first."""
    in_notes = next(filter(None, map(_YEAR_FIRST.search, table.titles)), None)
    for index, header in enumerate(table.headers):
        said = f"{header} {table.unit(index)}"
        if order := _YEAR_FIRST.search(said) or (None if _DATE_PATTERN.search(table.unit(index)) else in_notes):
            # A spreadsheet may have respelt the dates under "yyyy-mm-dd" as 15/01/24.
            marks, bare = order[3] if order[2] else "-/. ", order is not in_notes and not order[3]
            table = table.with_cells(index, (with_year_first(cell, marks, bare) for cell in table.cells(index)))
        if not table.delimiter:
            table = _with_shown_unit(table, index)
    return table


def _with_shown_unit(table: Table, index: int) -> Table:
    """A unit that a whole column shows is its header's. Otherwise it is each cell's own, as if it had been typed."""
    cells, stated = table.cells(index), table.unit(index)
    shown = {cell.unit for cell in cells if isinstance(cell, Figure)}
    units = {unit: spelt_out(unit) for unit in shown if is_unit(spelt_out(unit)) or _NOTED_UNIT.fullmatch(unit)}
    units = {text: unit for text, unit in units.items() if unit[0] not in "(["}
    if len(shown) == len(units) == 1 and not stated:
        row = list(table.units or [""] * len(table.headers))
        row[index] = units[shown.pop()]
        return replace(table, units=tuple(row))
    same = {unit_key(stated), unit_key(re.split(r"[ /]", stated)[0])}
    if not (other := {text: unit for text, unit in units.items() if unit_key(unit) not in same}):
        return table
    typed = (f"{c} {other[c.unit]}" if isinstance(c, Figure) and c.unit in other else c for c in cells)
    return table.with_cells(index, typed)
