"""The lines of a section that both the figure and the DXF drawing show."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..section.bands import water_lines
from ..section.model.description import Line, Load, Section
from ..section.model.piecewise import height
from ..section.model.reshaping import TOUCHING, pieces
from ..section.slides.result import Slide


def runs(values: Floats) -> list[slice]:
    """The unbroken runs of finite values."""
    known = np.concatenate([[False], np.isfinite(values), [False]])
    return [slice(start, end) for start, end in np.flatnonzero(known[1:] != known[:-1]).reshape(-1, 2)]


def outside_gaps(line: Line, section: Section) -> Line:
    """The line, broken by NaN wherever the section has no data."""
    for start, end in section.gaps:
        edges = np.array([start, (start + end) / 2, end])
        cut = np.column_stack([edges, height(line, edges) * (1, np.nan, 1)])
        line = np.vstack([line[line[:, 0] < start], cut, line[line[:, 0] > end]])
    return line


def standing_water(section: Section) -> tuple[Floats, Floats, Floats]:
    """x, the ground, and the level of the water on it from shore to shore, which is NaN on dry land."""
    pool = water_lines(section)[1]
    if pool is None:
        return np.empty(0), np.empty(0), np.empty(0)
    # Points just to either side of each vertex catch both ends of a vertical face.
    x, nudge = section.ground[:, 0], 1e-9 * np.ptp(section.ground[:, 0])
    x = np.unique(np.concatenate([pool[:, 0], x - nudge, x + nudge]))
    depth = height(pool, x) - height(section.ground, x)
    shore = np.flatnonzero(depth[:-1] * depth[1:] < 0)
    x = np.union1d(x, x[shore] + np.diff(x)[shore] * depth[shore] / (depth[shore] - depth[shore + 1]))
    ground, level = height(section.ground, x), height(pool, x)
    wet = np.convolve(level > ground + 1e3 * nudge, (1, 1, 1))[1:-1] > 0
    return x, ground, np.where(wet, level, np.nan)


def existing_lines(section: Section, existing: Section | None) -> tuple[Line | None, Line | None]:
    """The ground and the piezometric line before the remedies, each None where they leave it as it is."""
    if existing is None:
        return None, None

    def former(before: Line | None, after: Line | None) -> Line | None:
        if before is None or after is None or not np.any(np.ptp(pieces(before, after)[1], axis=0) > TOUCHING):
            return None
        return outside_gaps(before, section)

    return former(existing.ground, section.ground), former(water_lines(existing)[0], water_lines(section)[0])


def load_line(section: Section, load: Load) -> Line:
    """Points on the ground under a surcharge."""
    x = np.linspace(*np.clip([load.start, load.end], section.ground[0, 0], section.ground[-1, 0]), 9)
    return np.column_stack([x, height(section.ground, x)])


def slice_sides(slide: Slide, ground: Line) -> Floats:
    """The foot and the top of each side between two slices, shaped (sides, 2, 2)."""
    x = slide.slices.left[1:]
    return np.stack([np.column_stack([x, height(line, x)]) for line in (slide.surface, ground)], axis=1)
