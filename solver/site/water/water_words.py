"""The words and signs that people write in place of a reading of the water, or beside one."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from ...tables.cells import Table
from ...tables.names import plain
from ...tables.numbers import is_blank, is_number
from ..holes.headers import AT_GROUND
from .monitoring import DRY, FLOWING, WET

_DRY = re.compile(r"dry|trocken|sec[oa]?$|asec|damp|no(?:ground)?water|notencountered|nwe$|ne$")
_FLOWING = re.compile(
    r"\b(?:art[eé]si|overflow|overtop|flowing|flooded|under ?water|submerged|überlauf"
    r"|(?:water|level|full) (?:level |is |was )*(?:at|to|above) (?:the )?(?:ground|gl|surface|top|cover))"
)
_NOT_FLOWING = re.compile(r"\b(?:not?|non|sub|never|nicht|previously|stopped|road|track)\b")
_UNREAD = re.compile(r"blocked|destroyed|n[mr]$|not(?:read|measured|found|located|taken)|noaccess|frozen|lost|buried")
_REMARKS = re.compile("remark|comment|^notes?$|status|bemerkung|observa|condition")
_ABOVE = re.compile(r"\+? ?([\d.,]+ ?(?:m|ft)?) ?(?:a\.?g\.?[ls]\.?|above (?:ground|gl)(?: level)?)", re.IGNORECASE)


def remark_columns(table: Table) -> list[int]:
    return [index for index, header in enumerate(table.headers) if _REMARKS.search(plain(header))]


def signs(cells: Iterable[str]) -> set[str]:
    """How a column's figures other than 0 begin: with "+", with "-", or else with ""."""
    figures = (cell.replace("−", "-") for cell in set(cells) if re.match(r"[-−+]? ?[0.,]*[1-9]", cell))
    return {cell[0] if cell[0] in "+-" else "" for cell in figures}


def without_words(
    table: Table, index: int, role: str, remarks: Collection[int] = (), others: Collection[int] = (), plus: bool = False
) -> tuple[Table, list[str]]:
    """The column of a `role` with figures or blanks for its words, and each row's state.

    A blank is dry or flowing where a column of `remarks` says so, and flowing where one of the `others` does. A depth
    with a plus sign is above the ground if others have no sign, or with `plus` if none has a minus.
    """
    downward = role in ("depth", "below_casing")
    written = signs(table.cells(index)) if downward else set()
    plus = "" in written or (plus and written == {"+"})
    cells, states, consulted = [], [], set(table.consulted)
    for row in table.rows:
        cell, state = _figure(row[index], role, downward, plus)
        if state == WET and (is_blank(cell) or not cell.strip("0.,-")):
            flowing = [at for at in (*remarks, *others) if "0" not in cell and _says_flowing(row[at])]
            dry = [at for at in remarks if _DRY.match(plain(row[at]))]
            if flowing or dry:
                cell, state = "", DRY if dry else FLOWING
                consulted.update(dry or flowing)
        cells.append(cell)
        states.append(state)
    return replace(table.with_cells(index, cells), consulted=frozenset(consulted)), states


def _figure(cell: str, role: str, downward: bool, plus: bool) -> tuple[str, str]:
    if not cell or (cell[0].isdecimal() and cell[-1].isdecimal()):
        return cell, WET
    if cell[0] in "<≤>≥":
        figure = cell[1:].lstrip("= ")
        if (cell[0] in ">≥") == downward:
            return figure, DRY
        # The water is put at the highest that it can have been, as it is in a dry well.
        return (figure, WET) if role in ("height", "above_tip", "pressure") else ("", FLOWING)
    if role == "depth" and (above := _ABOVE.fullmatch(cell)):
        return f"-{above[1].strip()}", WET
    if plus and cell[0] == "+":
        return f"-{cell[1:].lstrip()}", WET
    if AT_GROUND.fullmatch(cell):
        return ("0", WET) if role in ("depth", "height") else ("", FLOWING)
    word = plain(cell).lstrip("0123456789")
    state = DRY if _DRY.match(word) else FLOWING if _says_flowing(cell) else WET
    return "" if state != WET or _UNREAD.match(word) else cell, state


def _says_flowing(text: str) -> bool:
    if is_number(text) or not (found := _FLOWING.search(text := text[:200].casefold())):
        return False
    before = re.split(r"[,;.]| - ", text[: found.start()])[-1]
    return not _NOT_FLOWING.search(before) and not (found[0] == "flooded" and "access" in text)
