"""What a reader expects of a table's columns, and which header fills each role."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from .names import plain
from .unit_names import is_unit, unit_key

_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_SEPARATOR = re.compile(r"\s+in\s+|[\s_,/]+")
_LONGEST_HEADER = 100
_SYMBOLS = frozenset(("c", "cu", "su", "phi", "gamma", "gammasat", "gs", "ru"))
_MARKS = {"'": "ft", "′": "ft", "’": "ft", '"': "in", "″": "in", "”": "in", "''": "in"}


@dataclass(frozen=True, eq=False)
class Column:
    """One role in a table. `synonyms` are its usual headers, separated by spaces, the likeliest first.

    Where bars part the synonyms, as in "dtw swl | depth", those between two bars are as likely as each other.
    A column with `units` holds numbers, which are converted by those factors. `kind` is otherwise "text" or "date".
    `offered` are the units that a user is offered, as they are shown, with ours first. `possible` is in ours.
    """

    role: str
    synonyms: str
    units: Mapping[str, float] | None = None
    kind: str = "text"
    offered: tuple[str, ...] = ()
    possible: tuple[float, float] = (-math.inf, math.inf)

    @property
    def label(self) -> str:
        return self.role.replace("_", " ")

    @property
    def ranks(self) -> list[list[str]]:
        return [rank.split() for rank in self.synonyms.split("|" if "|" in self.synonyms else None)]


def spelt_out(unit: str) -> str:
    """A unit as it was written, but with a word for the marks of feet and inches."""
    return _MARKS.get(unit.strip(), unit.strip())


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name, as `plain` gives it, and its unit: from "Depth (ft)", "depth_ft" or "Depth, ft"."""
    header = header[:_LONGEST_HEADER]
    if brackets := _BRACKETS.fullmatch(header):
        return plain(brackets[1]), spelt_out(brackets[2])
    for separator in _SEPARATOR.finditer(header):
        name, unit = header[: separator.start()], header[separator.end() :]
        if plain(name) and is_unit(unit):
            return plain(name), unit
    return plain(header), ""


def likeliest_headers(headers: Sequence[str], columns: Sequence[Column]) -> dict[str, list[int]]:
    """For each role, the headers that fit it best and equally well. Earlier roles choose first, and take one."""
    spellings: dict[str, list[tuple[int, str]]] = {}
    for index, header in enumerate(headers):
        for name, unit in _readings(header[:_LONGEST_HEADER]):
            spellings.setdefault(name, []).append((index, unit))
    found: dict[str, list[int]] = {}
    for column in columns:
        taken = {indices[0] for indices in found.values()}
        # What follows the name in "gamma_d" or "Cohesion (residual)" is no unit, and makes it a poorer guess.
        fits = [
            ((bool(unit and column.units and unit not in column.units), rank), index)
            for rank, names in enumerate(column.ranks)
            for name in names
            for index, unit in spellings.get(name, ())
            if index not in taken
        ]
        if fits:
            found[column.role] = list(dict.fromkeys(index for fit, index in fits if fit == min(fits)[0]))
    return found


def match_columns(headers: Sequence[str], columns: Sequence[Column]) -> dict[str, int]:
    """The index of the header that fills each role, by the headers alone. No header fills two."""
    return {role: indices[0] for role, indices in likeliest_headers(headers, columns).items()}


def _readings(header: str) -> list[tuple[str, str]]:
    """The names that a header may mean, each with its unit. "Cohesion c′" gives both the word and the symbol."""
    name, unit = split_header(header)
    words = _BRACKETS.sub(r"\1", header).rsplit(maxsplit=1)
    worded = [plain(words[0])] if len(words) == 2 and plain(words[1]) in _SYMBOLS else []
    return [(plain(header), ""), *((meant, unit_key(unit)) for meant in (name, *worded))]
