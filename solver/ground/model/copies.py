"""What was said of tables whose numbers were copied into a project: materials, rain and surveyed profiles.

It is found by those numbers. So it follows them through a renaming or an undo, and goes when one is edited.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...account import Account


class Copied(NamedTuple):
    """The accounts and the warnings of some tables."""

    accounts: tuple[Account, ...] = ()
    warnings: tuple[str, ...] = ()


class Copies:
    """Tables by the `mark` of each set of numbers that they gave."""

    def __init__(self, tables: Mapping[str, Copied]) -> None:
        self._tables = tables

    def of(self, copies: Iterable[Any]) -> Copied:
        """What was said of those tables that gave just these sets of numbers."""
        found = dict.fromkeys(self._tables.get(mark(numbers), Copied()) for numbers in copies if self._tables)
        return Copied(sum((one.accounts for one in found), ()), sum((one.warnings for one in found), ()))


def mark(numbers: Any) -> str:
    """Stands for a material's properties, or for a list of pairs. It is "" where there are no numbers."""
    if isinstance(numbers, Mapping):
        words = sorted(f"{key} {value:.9g}" for key, value in numbers.items() if type(value) in (int, float))
    else:
        words = [f"{value + 0.0:.9g}" for pair in numbers or () for value in pair]
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16] if words else ""
