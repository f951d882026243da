"""Latitudes and longitudes that are written in degrees, minutes and seconds."""

from __future__ import annotations

import re

from ...tables.numbers import Figure, is_number

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+−]?){_PART}(?:[°º:d ] ?{_PART}(?:['′’:m ] ?{_PART})?)?[°º'′’\"″” ]*([NSEW]?)", re.IGNORECASE
)


def decimal_degrees(cell: str) -> str:
    """A cell such as -3:04:30.5 or 51°28'52"N as a number. Any other is left as it is."""
    found = None if is_number(cell) else _ANGLE.fullmatch(cell)
    if not found:
        return cell
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.group(3, 4, 5))
    if max(minutes, seconds) > 60:
        return cell
    negative = found[2] in ("-", "−") or (found[1] + found[6]).upper() in ("S", "W")
    return Figure(f"{(-1 if negative else 1) * (degrees + minutes / 60 + seconds / 3600):.10f}")
