"""The facts of a CRS, from its well-known text (version 1), so that both adapters read them alike."""

from __future__ import annotations

import re

from .interface import CrsFacts

_UNIT = re.compile(r'UNIT\["[^"]*",\s*([-+.\deE]+)')


def defined(wkt: str | None) -> str:
    """The text, or none for the "undefined" CRS that a GeoPackage gives to a layer that has none."""
    return "" if not wkt or '["undefined ' in wkt[:24].lower() else wkt


def facts_from_wkt(wkt: str) -> CrsFacts:
    """Read a CRS's name and units. A system's own unit is the last that its part of the text names."""
    horizontal, *vertical = re.split(r"VERT_?CS\[", wkt, maxsplit=1)
    units = _UNIT.findall(horizontal)
    heights = _UNIT.findall(vertical[0]) if vertical else []
    name = re.search(r'"([^"]*)"', wkt)
    base = _element(horizontal, "GEOGCS[")
    angles = _UNIT.findall(base)
    geographic = bool(base) and "PROJCS[" not in horizontal
    return CrsFacts(
        name=name.group(1) if name else "",
        geographic=geographic,
        unit=float(units[-1]) if units and not geographic else 1.0,
        vertical_unit=float(heights[-1]) if heights else None,
        base=base,
        angular_unit=float(angles[-1]) if angles else CrsFacts.angular_unit,
    )


def _element(wkt: str, opening: str) -> str:
    """The first element that opens so, up to its own closing bracket."""
    start, depth = wkt.find(opening), 0
    for token in re.finditer(r'"[^"]*"|[][]', wkt[start:]) if start >= 0 else ():
        depth += {"[": 1, "]": -1}.get(token.group(), 0)
        if not depth:
            return wkt[start : start + token.end()]
    return ""
