"""Words that the accounts of boreholes and of piezometers share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...account import Account
from ...tables.roles.by_header import Fields
from ...tables.unit_names import unit_key
from .headers import read_meaning


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def span(metres: Sequence[float]) -> str:
    low, high = (f"{round(value, 2) + 0.0:g}" for value in (min(metres), max(metres)))
    return f"{low} m" if low == high else f"{low} to {high} m"


def source_of(fields: Fields, role: str) -> str:
    """A role's header, with its unit where the header does not show it."""
    unit, header = fields.units.get(role, ""), fields.header(role)
    if role not in fields.stated:
        return f'"{header}" (taken as {unit})'
    return f'"{header}"' if unit_key(unit) == unit_key(read_meaning(header).unit) else f'"{header}" (in {unit})'


def joined(places: Account, second: Account, one_table: bool, ags: bool = False) -> tuple[Account, ...]:
    """One account for each table. An AGS group has dozens of headings, and no choice among them to check."""
    if ags:
        return replace(places, unused=()), replace(second, unused=())
    if not one_table:
        return places, second
    # Both end with the same words on the table's sheets and encoding.
    sentences = dict.fromkeys(f"{places.summary} {second.summary}".removesuffix(".").split(". ")[::-1])
    unused = tuple(header for header in places.unused if header in second.unused)
    return (Account(places.source, ". ".join(reversed(sentences)) + ".", places.uses + second.uses, unused),)
