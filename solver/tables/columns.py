"""What a reader expects of a table's columns, and which header fills each role."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from .names import plain
from .units import is_unit, unit_key

_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_SEPARATOR = re.compile(r"\s+in\s+|[\s_,/]+")
_LONGEST_HEADER = 100
_SYMBOLS = frozenset(("c", "cu", "su", "phi", "gamma", "gammasat", "gs", "ru"))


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
    spellings: dict[str, list[tuple[int, str]]] = {}
    for index, header in enumerate(headers):
        for name, unit in _readings(header[:_LONGEST_HEADER]):
            spellings.setdefault(name, []).append((index, unit))
    found: dict[str, int] = {}
    for column in columns:
        fitting = [fit for name in column.synonyms.split() for fit in spellings.get(name, ())]
        # What follows the name in "gamma_d" or "Cohesion (residual)" is no unit, and makes it a poorer guess.
        fitting.sort(key=lambda fit: bool(fit[1] and column.units and fit[1] not in column.units))
        best = next((index for index, _ in fitting if index not in found.values()), None)
        if best is not None:
            found[column.role] = best
    return found


def _readings(header: str) -> list[tuple[str, str]]:
    """The names that a header may mean, each with its unit. "Cohesion c′" gives both the word and the symbol."""
    name, unit = split_header(header)
    words = _BRACKETS.sub(r"\1", header).rsplit(maxsplit=1)
    worded = [plain(words[0])] if len(words) == 2 and plain(words[1]) in _SYMBOLS else []
    return [(plain(header), ""), *((meant, unit_key(unit)) for meant in (name, *worded))]
