"""Finding the delimiter, the header and the rows of a table in a text file or a workbook."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ...errors import InputError
from ..cells import Table
from ..choices import Choices
from ..names import plain
from ..numbers import is_number
from ..table_columns import Column, match_columns
from ..writer import unguard
from .notes import as_note, as_noted, is_note, is_prose, rows_of_units
from .sheet_choice import pick_sheets
from .text import read_text
from .workbooks import MAX_COLUMNS, Row, is_workbook, read_workbook

MAX_ROWS = 1_000_000
_DELIMITERS = ("\t", ";", ",", "|", " ")
_ROWS_SEARCHED = 50
_TOTALS = ("total", "totals", "sum", "summe", "gesamt", "totale")


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[Column] = (),
    choices: Choices | None = None,
    fits: Callable[[Table], bool] | None = None,
) -> Table:
    """Read a delimited file or a workbook. The `columns` that are expected help to tell its header from a title.

    A file of numbers alone gets the headers "1", "2" and so on. Of a workbook's sheets, those count that the reader
    says `fits`, or else those that fill the most roles. A sheet may also be named as in "book.xlsx|layername=logs".
    """
    choices = choices or Choices()
    columns = _with_chosen(columns, choices)
    file, sheet = split_sheet(path)
    if is_workbook(file):
        return pick_sheets(*read_sheets(file, columns), columns, choices.sheet or sheet, fits)
    name, read = Path(path).name, read_text(path, choices.encoding)
    text = read.text
    delimiters: Sequence[str] = _DELIMITERS
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiters, text = declared[1], text[declared.end() :]
    found = {delimiter: _best_header(_first_rows(text, delimiter), delimiter, columns) for delimiter in delimiters}
    delimiter = max(found, key=lambda delimiter: found[delimiter][0])
    start = found[delimiter][1]
    try:
        rows = list(islice(split_rows(text, delimiter), start + MAX_ROWS + 2))
    except csv.Error:
        raise InputError(f"{name} has a quotation mark that is never closed.") from None
    table = _table(name, rows, start, delimiter)
    if not table.rows:
        raise InputError(f"{name} has no rows of values under a header.")
    return replace(as_noted(table), encoding=read.encoding, warnings=read.warnings)


def split_sheet(path: str | os.PathLike[str]) -> tuple[str, str]:
    """A workbook's path, and the sheet that follows it as QGIS writes a layer's source."""
    named = re.fullmatch(r"(.*)\|layername=([^|]*)", os.fspath(path))
    return (named[1], named[2]) if named and is_workbook(named[1]) else (os.fspath(path), "")


def read_sheets(path: str, columns: Sequence[Column]) -> tuple[list[Table], set[str]]:
    """The table on each sheet of a workbook that has one, and the names of the hidden sheets."""
    name, (sheets, hidden), tables = Path(path).name, read_workbook(path), []
    shared: list[str] = []
    for sheet, rows in sheets.items():
        cells = [cells for _, cells in rows]
        table = _table(name, rows, _best_header(cells[:_ROWS_SEARCHED], "", columns)[1], "", sheet)
        tables += [replace(table, sheets=tuple(sheets), origins=[sheet] * len(table.rows))] if table.rows else []
        if len(sheets) > 1 and sheet not in hidden and is_prose(cells):
            shared += map(as_note, cells) if not table.rows or len(match_columns(table.headers, columns)) < 2 else ()
    if not tables:
        raise InputError(f"{name} has no rows of values under a header.")
    return [as_noted(replace(table, notes={**table.notes, "": tuple(shared)})) for table in tables], hidden


def _with_chosen(columns: Sequence[Column], choices: Choices) -> list[Column]:
    """A chosen header shows the row and the sheet as well as a usual one does, unless it is a number."""
    worded = {role: header for role, header in choices.columns.items() if header and not is_number(header)}
    return [replace(one, synonyms=plain(worded[one.role])) if one.role in worded else one for one in columns]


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


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        for _, cells in islice(split_rows(text[:200_000], delimiter), _ROWS_SEARCHED):
            rows.append(cells[:MAX_COLUMNS])
    except csv.Error:
        rows.append([""])
    return rows


def _best_header(rows: list[list[str]], delimiter: str, columns: Sequence[Column]) -> tuple[tuple[int, ...], int]:
    """The score and the index of the likeliest header row."""
    if len(rows) > 1 and rows[0][0] == "TOA5":
        return (MAX_COLUMNS, 0, 0), 1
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
    return best, start


def _width(cells: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _table(name: str, rows: list[Row], start: int, delimiter: str, sheet: str = "") -> Table:
    """The table whose header is the row `start`."""
    notes, rows = [as_note(cells) for _, cells in rows[:start]], rows[start:]
    if rows and all(is_number(cell) or not cell for cell in rows[0][1]):
        rows.insert(0, (0, [str(number) for number in range(1, len(rows[0][1]) + 1)]))
    if len(rows) > MAX_ROWS + 1:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows.")
    headers = [" ".join(cell.lstrip("#").split()) for cell in rows[0][1]] if rows else []
    if len(headers) > MAX_COLUMNS:
        raise InputError(f"{name} has more than the limit of {MAX_COLUMNS:,} columns.")
    repeated = rows[0][1] if rows and rows[0][0] else None
    body = [(line, cells) for line, cells in rows[1:] if cells != repeated and not _is_comment(cells)]
    notes += [as_note(cells) for _, cells in rows[1:] if _is_comment(cells) or is_note(cells, len(headers))]
    while len(body) > 1 and is_note(body[-1][1], len(headers)) and _stands_apart(body, len(headers)):
        body.pop()
    if not delimiter:
        # A note beside a sheet's table shifts no cell.
        headers += [""] * (max((len(cells) for _, cells in body), default=0) - len(headers))
        beside = [at for at, header in enumerate(headers) if not header]
        notes += [
            cells[at] for _, cells in body[:_ROWS_SEARCHED] for at in beside if " " in "".join(cells[at : at + 1])
        ]
    if len(body) > 1 and next(filter(None, body[-1][1])).casefold().rstrip(":") in _TOTALS:
        body.pop()
    units: list[str] = []
    # Under headers of our own, a row of 1, 2 is no repetition of them.
    if repeated and (count := rows_of_units([cells for _, cells in body[:_ROWS_SEARCHED]], headers)):
        units = ["" if cell in (header, "TS", "RN") else cell for cell, header in zip(body[0][1], headers)]
        del body[:count]
    remedy = ". With decimal commas, separate the cells by semicolons" if delimiter == "," else ""
    ragged = [row for row, (_, cells) in enumerate(body) if _width(cells) > len(headers)]
    padding = [""] * len(headers)
    return Table(
        name,
        tuple(headers),
        [(cells + padding)[: len(headers)] for _, cells in body],
        [line for line, _ in body],
        tuple((units + padding)[: len(headers)]) if units else (),
        delimiter,
        odd=dict.fromkeys(ragged, f"it has more cells than the header has{remedy}"),
        notes={sheet: tuple(notes)},
    )


def _is_comment(cells: Sequence[str]) -> bool:
    # A hole may be named "#1".
    return cells[0].startswith("#") and not any(is_number(cell) for cell in cells[1:])


def _stands_apart(body: Sequence[Row], width: int) -> bool:
    """Whether the last row is one cell, or lies below an empty row or another note."""
    (above, before), (line, cells) = body[-2:]
    return _width(cells) == 1 or line > above + 1 or (is_note(before, width) and _width(before) == 1)
