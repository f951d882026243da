"""Finding the delimiter, the header and the rows of a table in a text file."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from ..errors import InputError
from .columns import Column, match_columns
from .numbers import is_blank, is_number
from .table import Table
from .text import read_text
from .units import is_unit
from .writer import unguard

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
_DELIMITERS = ("\t", ";", ",", "|", " ")
_ROWS_SEARCHED = 50
_TOTALS = ("total", "totals", "sum", "summe", "gesamt", "totale")
_DATE_PATTERN = re.compile(r"[(\[]?(yy|dd|mm|hh)[ymdhst/:. -]*[)\]]?", re.IGNORECASE)

Row = tuple[int, list[str]]


def read_table(path: str | os.PathLike[str], columns: Sequence[Column] = ()) -> Table:
    """Read a delimited file. The `columns` that are expected help to tell its header from a title.

    A file of numbers alone gets the headers "1", "2" and so on.
    """
    name, text = Path(path).name, read_text(path)
    delimiters: Sequence[str] = _DELIMITERS
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiters, text = declared[1], text[declared.end() :]
    _, delimiter, start = max((_best_header(text, d, columns) for d in delimiters), key=lambda found: found[0])
    try:
        rows = list(islice(split_rows(text, delimiter), start, start + MAX_ROWS + 2))
    except csv.Error:
        raise InputError(f"{name} has a quotation mark that is never closed.") from None
    if rows and all(is_number(cell) or not cell for cell in rows[0][1]):
        rows.insert(0, (0, [str(number) for number in range(1, len(rows[0][1]) + 1)]))
    return _table(name, rows, delimiter)


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty, trimmed, each with the line on which it starts. Raises `csv.Error`."""
    # A last row of our own shows whether a stray quotation mark swallowed the end of the file.
    end = "\x03"
    reader = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for row in reader:
        if row and row[-1].endswith(end):
            if row != [end]:
                raise csv.Error("unclosed quotation mark")
            return
        cells = [unguard(cell.replace("\u200b", "").strip()) for cell in row]
        if any(cells):
            yield line, cells
        line = reader.line_num + 1


def _best_header(text: str, delimiter: str, columns: Sequence[Column]) -> tuple[tuple[int, ...], str, int]:
    """The score and the index of the likeliest header row, were this the delimiter."""
    rows: list[list[str]] = []
    try:
        for _, cells in islice(split_rows(text[:200_000], delimiter), _ROWS_SEARCHED):
            rows.append(cells[:MAX_COLUMNS])
    except csv.Error:
        rows.append([""])
    widths = [_width(row) for row in rows]
    best, start = (-1, 0, 0), 0
    for index, row in enumerate(rows):
        known = len(match_columns(row, columns)) if widths[index] > 1 else 0
        fitting = sum(1 < width <= widths[index] for width in widths[index + 1 :])
        if delimiter == " ":
            # Spaces also part the words of a title or a header, so they must give every row the same width.
            even = all(width == widths[index] for width in widths[index:]) and not re.search("[,;|]", "".join(row))
            known, fitting = (known, fitting) if even and fitting else (0, 0)
        score = (known, fitting, int(widths[index] > 1))
        if score > best:
            best, start = score, index
    return best, delimiter, start


def _width(cells: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _table(name: str, rows: list[Row], delimiter: str) -> Table:
    if len(rows) > MAX_ROWS + 1:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows.")
    headers = [" ".join(cell.lstrip("#").split()) for cell in rows[0][1]] if rows else []
    if len(headers) > MAX_COLUMNS:
        raise InputError(f"{name} has more than the limit of {MAX_COLUMNS:,} columns.")
    body = []
    for line, cells in rows[1:]:
        if cells == rows[0][1] or _is_comment(cells):
            continue
        if _width(cells) > len(headers):
            remedy = " With decimal commas, separate the cells by semicolons." if delimiter == "," else ""
            raise InputError(f"{name}, line {line}, has more cells than the header has.{remedy}")
        body.append((line, (cells + [""] * len(headers))[: len(headers)]))
    if len(body) > 1 and next(filter(None, body[-1][1])).casefold().rstrip(":") in _TOTALS:
        body.pop()
    units = tuple(body.pop(0)[1]) if body and _is_unit_row(body[0][1]) else ()
    if not body:
        raise InputError(f"{name} has no rows of values under a header.")
    return Table(name, tuple(headers), [cells for _, cells in body], [line for line, _ in body], units, delimiter)


def _is_comment(cells: Sequence[str]) -> bool:
    # A hole may be named "#1".
    return cells[0].startswith("#") and not any(is_number(cell) for cell in cells[1:])


def _is_unit_row(cells: Sequence[str]) -> bool:
    written = [cell for cell in cells if not is_blank(cell)]
    if any(is_number(cell) for cell in written):
        return False
    units = [c for c in written if is_unit(c) or _DATE_PATTERN.fullmatch(c) or (c[0] in "([" and c[-1] in ")]")]
    return 2 * len(units) >= len(written)
