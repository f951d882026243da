"""What a reader expects of a table's columns, and which header fills each role."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from .names import plain
from .units import is_unit

_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_SEPARATOR = re.compile(r"\s+in\s+|[\s_,/]+")
_LONGEST_HEADER = 100


@dataclass(frozen=True, eq=False)
class Column:
    """One role in a table. `synonyms` are its usual headers, separated by spaces, the likeliest first.

    A column with `units` holds numbers, which are converted by those factors. `kind` is otherwise "text" or "date".
    """

    role: str
    synonyms: str
    units: Mapping[str, float] | None = None
    kind: str = "text"

    @property
    def label(self) -> str:
        return self.role.replace("_", " ")


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name, as `plain` gives it, and its unit: from "Depth (ft)", "depth_ft" or "Depth, ft"."""
    header = header[:_LONGEST_HEADER]
    if brackets := _BRACKETS.fullmatch(header):
        return plain(brackets[1]), brackets[2].strip()
    for separator in _SEPARATOR.finditer(header):
        name, unit = header[: separator.start()], header[separator.end() :]
        if plain(name) and is_unit(unit):
            return plain(name), unit
    return plain(header), ""


def match_columns(headers: Sequence[str], columns: Sequence[Column]) -> dict[str, int]:
    """The index of the header that fills each role. No header fills two, and earlier roles choose first."""
    spellings: dict[str, list[int]] = {}
    for index, header in enumerate(headers):
        # "Friction angle φ'" and "Cohesion c'" give both the word and the symbol.
        words = _BRACKETS.sub(r"\1", header[:_LONGEST_HEADER]).rsplit(maxsplit=1)
        worded = [plain(words[0])] if len(words) == 2 and plain(words[1]) in _SYMBOLS else []
        for name in dict.fromkeys((plain(header), split_header(header)[0], *worded)):
            spellings.setdefault(name, []).append(index)
    found: dict[str, int] = {}
    for column in columns:
        fitting = (index for name in column.synonyms.split() for index in spellings.get(name, ()))
        best = next((index for index in fitting if index not in found.values()), None)
        if best is not None:
            found[column.role] = best
    return found


_SYMBOLS = frozenset(("c", "cu", "su", "phi", "gamma", "gammasat", "gs", "ru"))
