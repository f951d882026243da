"""Writing a table that any spreadsheet opens, and in which a user's text stays text."""

from __future__ import annotations

import csv
import math
import numbers
import os
from collections.abc import Iterable, Sequence
from typing import Any

from ..atomic import atomic_path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(path: str | os.PathLike[str], headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write commas and decimal points, in UTF-8 with the mark that Excel needs. None and NaN are empty cells."""
    with atomic_path(path) as draft, open(draft, "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([_cell(header) for header in headers])
        writer.writerows([_cell(value) for value in row] for row in rows)


def unguard(cell: str) -> str:
    """A cell without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_STARTS) else cell


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real):
        return f"{float(value):.12g}" if math.isfinite(value) else ""
    text = str(value)
    return f"'{text}" if text.lstrip("' ").startswith(_FORMULA_STARTS) else text
