"""A file's bytes as text, whichever way its editor saved them."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ...account import QuestionError
from ...errors import InputError
from ..names import listing, plain

MAX_BYTES = 50_000_000
ENCODINGS = ("Windows-1252", "Windows-1250", "Windows-1251", "Shift-JIS")
"""Those that a user is offered for a file that is not Unicode. Any other that Python knows is taken too."""

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows writes more than the standard has.
_CODECS = {"shiftjis": "cp932"}
_JAPANESE = re.compile("(?<![a-z])[\u3040-\u9fff]")
_CYRILLIC = re.compile(rb"[\xc0-\xff]{3}|^[\xc0-\xff]{2}$")
# Letters of Polish, Czech, Hungarian and Romanian that Windows-1252 spells otherwise, but not m³, ão, õe or ño.
_CENTRAL_EUROPEAN = re.compile(
    rb"[\x8c\x8d\x8f\x9d\x9f\xa3\xa5\xaa\xaf\xb9\xba\xbe\xbf][a-z]|[a-z]{2}[\x9d\x9f\xb3\xb9\xbe\xbf]|\xb3[a-z]|[iI]\xb3"
    rb"|\x9c(?!u)|[\xc8\xd8][a-z]|[\xe6\xe8\xea\xec\xf8\xf9\xfb\xfe]|\xe3(?![oe])|\xf5(?!e)|\xf1(?![aeiou\xe1\xe9\xed\xf3\xfa])"
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STRAY = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Text:
    """Every line ends in a line feed. `encoding` names the code page, if one was used and it mattered."""

    text: str
    encoding: str = ""
    warnings: tuple[str, ...] = ()


def unreadable(path: str | os.PathLike[str], error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(f"{path} does not exist.")
    return InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.")


def read_text(path: str | os.PathLike[str], encoding: str = "") -> Text:
    """Read Unicode, or else the chosen `encoding`, or else Windows-1252."""
    name = Path(path).name
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_BYTES // 1_000_000} MB for a table.")
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{name} is an archive, or a workbook under another name. Save it as XLSX, ODS or CSV.")
    try:
        text = _unicode(data, patched=not encoding)
    except UnicodeDecodeError:
        raise InputError(f"{name} is cut short or is not text. Save it again as CSV in UTF-8.") from None
    read = _code_page(name, data, encoding) if text is None else Text(text)
    text = read.text.rstrip("\x00\x1a").replace("\ufeff", "")
    if _CONTROL.search(text):
        raise InputError(f"{name} is not a text file. Save the table as CSV.")
    return replace(read, text=re.sub("\r+\n|\r", "\n", text))


def _unicode(data: bytes, patched: bool) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # With no mark, UTF-16 shows in the zero half of every digit and delimiter.
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        mixed = data.decode("utf-8", errors="surrogateescape")
    # A stray byte in what is otherwise UTF-8 must not spoil the other letters.
    if patched and len(_BEYOND_ASCII.findall(mixed)) > 2 * len(_STRAY.findall(mixed)):
        return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), mixed)
    return None


def _code_page(name: str, data: bytes, chosen: str) -> Text:
    if chosen:
        try:
            return Text(data.decode(_CODECS.get(plain(chosen), chosen)), chosen)
        except (LookupError, ValueError):
            message = f"{name} cannot be read as {listing([chosen])}. Choose its encoding: {', '.join(ENCODINGS)}."
            raise QuestionError(message, "encoding", ENCODINGS) from None
    text = data.decode("cp1252", errors="replace")
    other, word = _other_code_page(data)
    doubt = (
        f'{name} was read as Windows-1252, in which it holds "{listing([word.decode("cp1252", "replace")])}". '
        f'If that should be "{listing([word.decode(_CODECS.get(plain(other), other or "ascii"), "replace")])}", '
        f"choose the encoding {other}."
    )
    return Text(text, "Windows-1252", (doubt,) if other else ())


def _other_code_page(data: bytes) -> tuple[str, bytes]:
    """An encoding in which some word makes as much sense or more, and that word."""
    words = [word for word in re.findall(rb"[@-~\x80-\xff]+", data[:1_000_000]) if not word.isascii()]
    for word in words:
        if _JAPANESE.search(word.decode("cp932", "replace")) and re.search(rb"[\x81-\x9f]", word):
            whole = data[:1_000_000].rpartition(b"\n")[0].decode("cp932", "replace")
            if not re.search("[\ufffd\uff61-\uff9f][ -~]|[a-z][\u3040-\u9fff][a-z]", whole):
                return "Shift-JIS", word
            break
    for encoding, sign in (("Windows-1251", _CYRILLIC), ("Windows-1250", _CENTRAL_EUROPEAN)):
        for word in filter(sign.search, words):
            return encoding, word
    return "", b""
