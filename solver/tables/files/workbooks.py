"""The cells of Excel's and LibreOffice's workbooks, as text.

GDAL would guess each sheet's header and each column's type, and differently in each version. Here nothing is guessed.
"""

from __future__ import annotations

import io
import os
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from xml.parsers import expat

from ...errors import InputError
from ..numbers import Figure
from .text import MAX_BYTES, unreadable

Row = tuple[int, list[str]]

MAX_COLUMNS = 1_000
_MOST_CELLS = 10_000_000
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_BUILT_IN_FORMATS = {**{str(code): "d" for code in _BUILT_IN_DATES}, "9": "%", "10": "%"}
_BUILT_IN_FORMATS.update(dict.fromkeys(("18", "19", "20", "21", "45", "46", "47"), "h"))
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d+)")
_DURATION = re.compile(r"P(?:0D)?T(\d+)H(\d+)M([\d.]+)S")


@dataclass(eq=False)
class _Element:
    tag: str
    attributes: dict[str, str]
    content: list[_Element | str] = field(default_factory=list)

    def find(self, *tags: str) -> Iterator[_Element]:
        for child in self.content:
            if isinstance(child, _Element):
                yield from [child] if child.tag in tags else child.find(*tags)

    def text(self) -> str:
        """Without comments, and without the phonetic guides of Japanese."""
        if self.tag in ("annotation", "rPh"):
            return ""
        parts = "".join(part if isinstance(part, str) else part.text() for part in self.content)
        return f"{parts} " if self.tag in ("p", "s", "tab", "line-break") else parts


def is_workbook(path: str | os.PathLike[str]) -> bool:
    return os.fspath(path).lower().endswith((".xlsx", ".xlsm", ".ods"))


def read_workbook(path: str | os.PathLike[str]) -> tuple[dict[str, list[Row]], set[str]]:
    """Each sheet's rows that are not empty, and the names of the hidden sheets. Dates are written as ISO has them."""
    name = Path(path).name
    try:
        with open(path, "rb") as file:
            sheets, hidden = _unpacked(name, file.read(MAX_BYTES + 1))
    except OSError as error:
        raise unreadable(path, error) from None
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, LookupError, ValueError, EOFError, RuntimeError):
        raise InputError(f"{name} is damaged, has a password or is no workbook. Save it again, or as CSV.") from None
    return {sheet: rows for sheet, rows in sheets.items() if rows}, hidden


# A site's places, logs and readings are each looked for in the same workbook.
@lru_cache(maxsize=1)
def _unpacked(name: str, data: bytes) -> tuple[dict[str, list[Row]], set[str]]:
    refusal = InputError(f"{name} is larger than the limit of {MAX_BYTES // 1_000_000} MB unpacked. Save it as CSV.")
    if len(data) > MAX_BYTES:
        raise refusal
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))) > MAX_BYTES:
            raise refusal
        return (_open_document if "content.xml" in archive.namelist() else _excel)(archive)


def _parse(archive: zipfile.ZipFile, part: str) -> _Element:
    """A part's XML without its namespaces. A document type is refused, so that no entity is ever expanded."""
    stack = [_Element("", {})]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = _Element(tag.rpartition(":")[2], {key.rpartition(":")[2]: text for key, text in attributes.items()})
        stack[-1].content.append(element)
        stack.append(element)

    def refuse(*_: object) -> None:
        raise ValueError("a document type")

    if part in archive.namelist():
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
        parser.EndElementHandler = lambda _: stack.pop()
        parser.CharacterDataHandler = lambda text: stack[-1].content.append(text)
        parser.Parse(archive.read(part), True)
    return stack[0]


def _excel(archive: zipfile.ZipFile) -> tuple[dict[str, list[Row]], set[str]]:
    book, styles = _parse(archive, "xl/workbook.xml"), _parse(archive, "xl/styles.xml")
    links = _parse(archive, "xl/_rels/workbook.xml.rels").find("Relationship")
    parts = {link.attributes["Id"]: posixpath.join("/xl", link.attributes["Target"])[1:] for link in links}
    strings = [entry.text() for entry in _parse(archive, "xl/sharedStrings.xml").find("si")]
    own = (entry.attributes for group in styles.find("numFmts") for entry in group.find("numFmt"))
    codes = {**_BUILT_IN_FORMATS, **{one["numFmtId"]: one["formatCode"] for one in own}}
    used = (style.attributes.get("numFmtId", "") for group in styles.find("cellXfs") for style in group.find("xf"))
    formats = {str(index): _split_format(codes.get(code, "")) for index, code in enumerate(used)}
    from_1904 = any(entry.attributes.get("date1904") in ("1", "true") for entry in book.find("workbookPr"))
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

    def text(cell: _Element) -> str:
        kind, value = cell.attributes.get("t", "n"), "".join(part.text() for part in cell.find("v", "is"))
        if not value:
            return "a formula that was never calculated" if kind == "n" and any(cell.find("f")) else ""
        if kind == "n":
            return _formatted(float(value), *formats.get(cell.attributes.get("s", "0"), ("", "")), epoch)
        value = strings[int(value)] if kind == "s" else value
        return ("false", "true")[int(value)] if kind == "b" else " ".join(value.replace("_x000D_", "").split())

    sheets, hidden = {}, set()
    for entry in (entry.attributes for entry in book.find("sheet")):
        sheet, line = _parse(archive, parts[entry["id"]]), 0
        grid: dict[int, dict[int, str]] = {}
        for row in sheet.find("row"):
            line, column = int(row.attributes.get("r", line + 1)), -1
            for cell in row.find("c"):
                column = _address(cell.attributes["r"])[1] if "r" in cell.attributes else column + 1
                if column < MAX_COLUMNS and (value := text(cell)):
                    grid.setdefault(line, {})[column] = value
        for merged in sheet.find("mergeCell"):
            first, _, last = merged.attributes["ref"].partition(":")
            _fill_down(grid, *_address(first), _address(last or first)[0])
        sheets[entry["name"]] = _rows(grid)
        hidden |= {entry["name"]} if entry.get("state", "visible") != "visible" else set()
    if not sheets:
        raise ValueError("no sheets")
    return sheets, hidden


def _address(reference: str) -> tuple[int, int]:
    letters, line = _ADDRESS.findall(reference)[0]
    return int(line), sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _split_format(code: str) -> tuple[str, str]:
    """A format without its literal text, and the text that it shows beside a positive number."""
    literals = _LITERALS.findall(code.partition(";")[0])
    shown = "".join(text[1:] if text[0] == "\\" else text[1:-1] for text in literals if text[0] in '"\\')
    return _LITERALS.sub("", code).lower(), shown.strip()


def _formatted(value: float, code: str, unit: str, epoch: datetime) -> str:
    """A number, or the date, time or percentage that its format shows it as."""
    if "%" in code:
        return f"{100 * value:.12g}%"
    if not re.search("[dmyhs]", code) or not 0 <= value < 2_000_000:
        figure = Figure(f"{value:.15g}")
        if unit:
            figure.unit = unit
        return figure
    seconds = round(value * 86400)
    if value < 1 or (not re.search("[dy]", code) and re.search("[hs]", code) and value < 366):
        return _clock(seconds)
    return (epoch + timedelta(seconds=seconds)).isoformat(" ").removesuffix(" 00:00:00")


def _clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _open_document(archive: zipfile.ZipFile) -> tuple[dict[str, list[Row]], set[str]]:
    content, sheets, hidden, count = _parse(archive, "content.xml"), {}, set(), 0
    unseen = {
        style.attributes.get("name")
        for style in content.find("style")
        if any(part.attributes.get("display") == "false" for part in style.find("table-properties"))
    }
    for sheet in content.find("table"):
        grid: dict[int, dict[int, str]] = {}
        line, merges = 1, []
        for row in sheet.find("table-row"):
            column, cells = 0, {}
            for cell in row.find("table-cell", "covered-table-cell"):
                after = column + int(cell.attributes.get("number-columns-repeated", 1))
                if value := _open_cell(cell):
                    cells.update(dict.fromkeys(range(column, min(after, MAX_COLUMNS)), value))
                    merges.append((line, column, line + int(cell.attributes.get("number-rows-spanned", 1)) - 1))
                column = after
            repeats = int(row.attributes.get("number-rows-repeated", 1))
            if (count := count + repeats * len(cells)) > _MOST_CELLS:
                raise ValueError("too many cells")
            grid.update({line + step: dict(cells) for step in range(repeats if cells else 0)})
            line += repeats
        for merge in merges:
            _fill_down(grid, *merge)
        sheets[sheet.attributes["name"]] = _rows(grid)
        hidden |= {sheet.attributes["name"]} if sheet.attributes.get("style-name", "") in unseen else set()
    return sheets, hidden


def _open_cell(cell: _Element) -> str:
    given = cell.attributes
    if "value" in given and given.get("value-type") not in ("string", "error"):
        code, unit = "%" * (given.get("value-type") == "percentage"), cell.text().lstrip("+-−0123456789., \xa0").strip()
        return _formatted(float(given["value"]), code, unit, datetime.min)
    if "date-value" in given:
        return given["date-value"].replace("T", " ").removesuffix(" 00:00:00")
    if time := _DURATION.fullmatch(given.get("time-value", "")):
        return _clock(round(3600 * int(time[1]) + 60 * int(time[2]) + float(time[3])))
    return given.get("boolean-value") or " ".join(cell.text().split())


def _fill_down(grid: dict[int, dict[int, str]], line: int, column: int, last: int) -> None:
    """A cell that is merged with those below, such as a hole's name beside its log, holds for each of their rows."""
    if value := grid.get(line, {}).get(column):
        for below in range(line + 1, min(last, line + len(grid)) + 1):
            if below in grid:
                grid[below][column] = value


def _rows(grid: dict[int, dict[int, str]]) -> list[Row]:
    first = min((min(cells) for cells in grid.values()), default=0)
    return [(line, [grid[line].get(at, "") for at in range(first, max(grid[line]) + 1)]) for line in sorted(grid)]
