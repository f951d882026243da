"""The section as a DXF drawing: release 12, which every CAD program reads, at true scale in the section's own units."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..atomic import atomic_path
from ..section.bands import bands, water_lines
from ..section.model.description import Line, Section
from ..section.model.piecewise import height
from ..section.slides.result import Result
from .input_tables import caption
from .shapes import existing_lines, load_line, outside_gaps, runs, slice_sides, standing_water
from .wording import UNIT_NAMES, fs_text, headline

LAYERS = {
    "GROUND": 7,
    "EXISTING_GROUND": 8,
    "CONTACTS": 32,
    "PIEZOMETRIC_LINE": 5,
    "EXISTING_WATER": 151,
    "STANDING_WATER": 4,
    "LOADS": 6,
    "CRITICAL_SURFACE": 1,
    "TRIAL_SURFACE": 1,
    "OTHER_SURFACES": 30,
    "SLICES": 8,
    "TEXT": 7,
}
"""Each layer, with its number in AutoCAD's table of colours."""

# Latin-1's letters, without the three that start control codes.
_PLAIN = frozenset(map(chr, (*range(0x20, 0x7F), *range(0xA1, 0x100)))) - set("%^\\")
_INSERTION_UNITS = {"SI": 6, "US": 2}


def write_dxf(path: str | Path, section: Section, result: Result | None = None) -> None:
    """Write one layer for each kind of line, with distance as x and elevation as y."""
    entities = [
        *(_polyline(layer, line[run]) for layer, line in _lines(section, result) for run in runs(line[:, 1])),
        *_labels(section, result),
    ]
    header = _groups((9, "$ACADVER"), (1, "AC1009"), (9, "$DWGCODEPAGE"), (3, "ANSI_1252"))
    header += _groups((9, "$INSUNITS"), (70, _INSERTION_UNITS[section.units]))
    line_type = _groups((0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid"), (72, 65), (73, 0), (40, 0.0))
    unused = "CRITICAL_SURFACE" if result and result.basis.trial else "TRIAL_SURFACE"
    hues = {name: hue for name, hue in LAYERS.items() if name != unused}
    layers = [_groups((0, "LAYER"), (2, name), (70, 0), (62, hue), (6, "CONTINUOUS")) for name, hue in hues.items()]
    tables = [_table("LTYPE", [line_type]), _table("LAYER", layers)]
    parts = (_part("HEADER", [header]), _part("TABLES", tables), _part("ENTITIES", entities), _groups((0, "EOF")))
    with atomic_path(path) as draft:
        draft.write_text("".join(parts), encoding="cp1252")


def _lines(section: Section, result: Result | None) -> Iterator[tuple[str, Line]]:
    """Each line with its layer. NaN breaks a line."""
    yield "GROUND", outside_gaps(section.ground, section)
    for band in bands(section):
        present = band.upper > band.lower
        buried = present & (band.upper < height(section.ground, band.x) - 1e-9 * np.ptp(band.x))
        # One point more at each end carries a contact on to where it crops out or pinches out.
        kept = np.convolve(buried, (1, 1, 1))[1:-1] > 0
        yield "CONTACTS", outside_gaps(np.column_stack([band.x, np.where(kept, band.upper, np.nan)]), section)
    if (piezometric := water_lines(section)[0]) is not None:
        yield "PIEZOMETRIC_LINE", outside_gaps(piezometric, section)
    x, _, level = standing_water(section)
    yield "STANDING_WATER", np.column_stack([x, level])
    yield from (("LOADS", load_line(section, load)) for load in section.loads)
    for layer, line in zip(
        ("EXISTING_GROUND", "EXISTING_WATER"), existing_lines(section, result.existing if result else None)
    ):
        if line is not None:
            yield layer, line
    if result is not None and result.critical is not None:
        yield "TRIAL_SURFACE" if result.basis.trial else "CRITICAL_SURFACE", result.critical.surface
        yield from (("OTHER_SURFACES", slide.surface) for slide in result.slides[1:])
        yield from (("SLICES", side) for side in slice_sides(result.critical, section.ground))


def _labels(section: Section, result: Result | None) -> Iterator[str]:
    size = np.ptp(section.ground[:, 0]) / 100
    units = UNIT_NAMES[section.units]
    words = [headline(result), *caption(section, result)] if result else []
    title = [
        section.name,
        *(line for text in words for line in textwrap.wrap(text, 120)),
        f"True scale, in {units.length}",
    ]
    top = max(own.ground[:, 1].max() for own in (section, result and result.existing) if own)
    for row, text in enumerate(filter(None, title[::-1])):
        yield _text(text, section.ground[0, 0], top + size * (3 + 2 * row), size)
    for slide in result.slides[1:] if result else ():
        x = (slide.start + slide.end) / 2
        yield _text(f"FS {fs_text(slide.fs, 2)}", x, float(height(slide.surface, x)) - 1.5 * size, size)
    for band in bands(section):
        thickness = np.minimum(np.nan_to_num(band.upper - band.lower), 6 * size)
        if thickness.max() > 0:
            thickest = np.flatnonzero(thickness == thickness.max())
            at = thickest[len(thickest) // 2]
            yield _text(band.material, band.x[at], band.upper[at] - thickness[at] / 2, min(size, thickness[at] / 3))
    for load in section.loads:
        x, z = load_line(section, load)[0]
        yield _text(f"{load.pressure:g} {units.stress}", x, z + size / 2, size)


def _polyline(layer: str, points: Line) -> str:
    if len(points) < 2:
        return ""
    start = _groups((0, "POLYLINE"), (8, layer), (66, 1), (10, 0.0), (20, 0.0), (30, 0.0))
    vertices = (_groups((0, "VERTEX"), (8, layer), (10, f"{x:.6f}"), (20, f"{z:.6f}")) for x, z in points)
    return start + "".join(vertices) + _groups((0, "SEQEND"), (8, layer))


def _text(text: str, x: float, z: float, size: float) -> str:
    # A line break would end the value.
    line = " ".join(text.split())[:250]
    safe = "".join(c if c in _PLAIN else f"\\U+{min(ord(c), 0xFFFD):04X}" for c in line)
    return _groups((0, "TEXT"), (8, "TEXT"), (10, f"{x:.6f}"), (20, f"{z:.6f}"), (40, f"{size:.6f}"), (1, safe))


def _table(name: str, entries: list[str]) -> str:
    return _groups((0, "TABLE"), (2, name), (70, len(entries))) + "".join(entries) + _groups((0, "ENDTAB"))


def _part(name: str, contents: Iterable[str]) -> str:
    return _groups((0, "SECTION"), (2, name)) + "".join(contents) + _groups((0, "ENDSEC"))


def _groups(*groups: tuple[int, object]) -> str:
    return "".join(f"{code:3d}\n{value}\n" for code, value in groups)
