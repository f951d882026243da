"""AGS4 and AGS3, the exchange formats for ground investigations, as one table for each group."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError
from ..cells import Table
from .text import Text, read_text

# AGS3's dictionary has rows that begin with "GROUP" too, but no row of headings follows them.
_AGS4 = re.compile(r'^ *"?GROUP"? *([,;\t]) *"?(\w+).*\n(?=(?:[\s",;]*\n)? *"?HEADING"? *\1 *"?\w+_)', re.M | re.I)
_AGS3 = re.compile(r'^ *"?\*\*\??(\w+)"? *([,;\t]?).*\n', re.M)
_DESCRIPTOR = re.compile(r' *"?(GROUP|HEADING|UNIT|TYPE|DATA)"? *(?:[,;\t]|$)', re.I)


@dataclass
class _Group:
    headers: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def is_ags(path: str | os.PathLike[str]) -> bool:
    return os.fspath(path).lower().endswith((".ags", ".ags3", ".ags4"))


def read_ags(path: str | os.PathLike[str], wanted: Collection[str], encoding: str = "") -> dict[str, Table]:
    """Those of the `wanted` groups that hold data, under the file's own headings. No other group's faults matter."""
    name, read = Path(path).name, read_text(path, encoding)
    text, old = read.text, list(_AGS3.finditer(read.text))
    starts = list(_AGS4.finditer(text))
    if is_old := len(old) > len(starts):
        starts = old
    if not starts:
        raise InputError(f"{name} is not an AGS file: it has no GROUP line with headings below it.")
    groups: dict[str, _Group] = {}
    line, position = 1, 0
    for start, stop in zip(starts, [start.start() for start in starts[1:]] + [len(text)]):
        line, position = line + text.count("\n", position, start.end()), start.end()
        code, delimiter = start.group(1, 2) if is_old else start.group(2, 1)
        if (code := code.upper()) not in wanted:
            continue
        lines = list(enumerate(text[position:stop].split("\n"), line))
        group = _old_group(lines, delimiter or ",") if is_old else _group(lines, delimiter)
        first = groups.setdefault(code, group)
        if (first.headers, first.units) != (group.headers, group.units):
            raise InputError(f"{name} holds the group {code} twice. Import one investigation at a time.")
        first.rows += group.rows * (first is not group)
    return {code: _table(f"{name} ({code})", group, read) for code, group in groups.items() if group.rows}


def _group(lines: list[tuple[int, str]], delimiter: str) -> _Group:
    group = _Group()
    for line, text in _whole_lines(lines):
        kind, *cells = _cells(text, delimiter, len(group.headers) + 1)
        kind = kind.strip().upper()
        if kind == "GROUP":
            break
        if kind == "HEADING" and not group.headers:
            group.headers = cells
        elif kind == "UNIT":
            group.units = cells
        elif kind == "DATA":
            group.rows.append((line, cells))
        elif kind != "TYPE" and (kind or any(cells)):
            group.rows.append((line, cells[:1]))
    return group


def _whole_lines(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A description may hold line breaks, though the format forbids them."""
    start, held = 0, ""
    for line, text in lines:
        if held.count('"') % 2 and not _DESCRIPTOR.match(text):
            held += f" {text}"
            continue
        if held.strip():
            yield start, held
        start, held = line, text
    if held.strip():
        yield start, held


def _old_group(lines: list[tuple[int, str]], delimiter: str) -> _Group:
    """In AGS3 a line that ends in a comma goes on in the next, and a row of <CONT> adds to the cells above it."""
    group, units_go_on = _Group(), False
    for line, text in lines:
        cells = _cells(text, delimiter, len(group.headers))
        if not any(map(str.strip, cells)) and not units_go_on:
            continue
        first, goes_on = cells[0].strip().upper(), text.rstrip().endswith(delimiter)
        if first.startswith("*") and not group.rows:
            group.headers += [cell.strip().lstrip("*?") for cell in cells if cell.strip()]
        elif first == "<UNITS>" or units_go_on:
            group.units += [*(cells[:1] if units_go_on else [""]), *cells[1 : -1 if goes_on else None]]
            units_go_on = goes_on and len(group.units) < len(group.headers) and '"' in text
        elif first == "<CONT>" and group.rows:
            above = group.rows[-1][1]
            above += [""] * (len(cells) - len(above))
            above[1 : len(cells)] = [cell + more for cell, more in zip(above[1:], cells[1:])]
        else:
            group.rows.append((line, cells))
    group.units += [""] * (len(group.headers) - len(group.units))
    group.units = [unit or "dd/mm/yyyy" * head.endswith("_DATE") for head, unit in zip(group.headers, group.units)]
    return group


def _cells(text: str, delimiter: str, expected: int) -> list[str]:
    """A mark for inches that was not doubled misleads a strict reading, so the quoted delimiters are tried too."""
    try:
        cells = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True), None) or [""]
    except csv.Error:
        cells = [""]
    between = text.strip()[1:-1].split(f'"{delimiter}"')
    stray = any('"' in cell.replace('""', "") for cell in between) and text.strip().endswith('"')
    return between if len(between) == expected > 1 and (stray or len(cells) != expected) else cells


def _table(name: str, group: _Group, read: Text) -> Table:
    headers = [header.strip() for header in group.headers]
    least, width = len(headers) - headers.count(""), len(headers)

    def fitted(cells: list[str]) -> list[str]:
        return [" ".join(cell.split()) for cell in (cells + [""] * width)[:width]]

    odd = [row for row, (_, cells) in enumerate(group.rows) if len(cells) < least or any(cells[width:])]
    return Table(
        name,
        tuple(headers),
        [fitted(cells) for _, cells in group.rows],
        [line for line, _ in group.rows],
        tuple(fitted(group.units)),
        ",",
        odd=dict.fromkeys(odd, "it does not have one value for each heading"),
        encoding=read.encoding,
        warnings=read.warnings,
    )
