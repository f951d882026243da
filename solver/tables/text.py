"""A file's bytes as text, whichever way its editor saved them."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from ..errors import InputError

MAX_BYTES = 50_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STRAY = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def read_text(path: str | os.PathLike[str]) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending as a line feed."""
    name = Path(path).name
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_BYTES // 1_000_000} MB for a table.")
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{name} is a workbook or an archive. Save the sheet as CSV.")
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        raise InputError(f"{name} is cut short or is not text. Save it again as CSV in UTF-8.") from None
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if _CONTROL.search(text):
        raise InputError(f"{name} is not a text file. Save the table as CSV.")
    return re.sub("\r+\n|\r", "\n", text)


def _decode(data: bytes) -> str:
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
    if len(_BEYOND_ASCII.findall(mixed)) > 2 * len(_STRAY.findall(mixed)):
        return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), mixed)
    return data.decode("cp1252", errors="replace")
