"""What is drawn in a section: the ground, the slides, the trial surfaces, borehole logs and the FS along the line.

Each function draws on axes that its caller owns, in the section's own coordinates, and gives back its few artists, so
that the dock can redraw one part alone. None of them sets the view.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.patheffects import withStroke

from ..arrays import Floats
from ..section.bands import bands, infinite_slope_along, water_lines
from ..section.model.description import Line, Load, Section
from ..section.slides.result import Result, Slide
from ..site.boreholes.logs import Log
from ..tables.amounts import convert, shown_unit
from .classes import fs_colour
from .shapes import existing_lines, load_line, outside_gaps, runs, slice_sides, standing_water
from .theme import Theme
from .wording import UNIT_NAMES, fs_text, length_scale, marked_fs, plain, surface_name

FONT_SIZE = 8
_LABEL_WIDTH = 20
_SOIL, _TRIALS, _LINES, _SLIDE, _LOGS, _TEXT = range(1, 7)


def draw_ground(axes: Axes, section: Section, theme: Theme, unit: str | None = None) -> list[Artist]:
    """The materials, the ground line, water, loads, the depth of the tension crack and the gaps in the data."""
    ground = outside_gaps(section.ground, section)
    return [
        *_materials(axes, section, theme),
        _line(axes, ground, color=theme.text, linewidth=1.1, gid="ground"),
        *_water(axes, section, theme),
        *(artist for load in section.loads for artist in _load(axes, section, load, theme, unit)),
        *_crack_depth(axes, section, ground, theme),
        *_gaps(axes, section, theme),
    ]


def draw_existing(axes: Axes, section: Section, result: Result, theme: Theme) -> list[Artist]:
    """The ground and the water as they are before the remedies."""
    looks = (("Existing ground", theme.text), ("Existing water", theme.water))
    return [
        _line(axes, line, color=colour, linewidth=0.9, linestyle=":", label=label)
        for line, (label, colour) in zip(existing_lines(section, result.existing), looks)
        if line is not None
    ]


def draw_slides(axes: Axes, result: Result, theme: Theme, selected: int = 0, slices: bool = False) -> list[Artist]:
    """The selected slide, shaded, and the others as thin lines. Each is labelled with its FS."""
    artists: list[Artist] = []
    for index, slide in enumerate(result.slides):
        if index == selected:
            name = "Slip surface" if index else surface_name(result.basis).capitalize()
            label = f"FS {marked_fs(slide.fs, result.basis.at(slide.hour), critical=not index)}"
            label = label.replace(" (", "\n(", 1) if len(label) > _LABEL_WIDTH else label
            artists += _selected_slide(axes, slide, theme, name, label, slices)
        else:
            style = {"color": theme.slip, "linewidth": 0.8, "linestyle": (0, (4, 2)), "label": "Other slides"}
            table = slide.slices
            deepest = int(
                np.argmax(np.round(table.top_z - table.base_z, 2) - 1e-6 * abs(table.left - table.left.mean()))
            )
            foot = (table.left[deepest] + table.right[deepest]) / 2, table.base_z[deepest]
            label = fs_text(slide.fs, 2)
            artists.append(_line(axes, slide.surface, **style))
            artists.append(draw_label(axes, label, foot, (0, -2), theme, color=theme.slip, va="top"))
    return artists


def draw_trials(axes: Axes, result: Result, theme: Theme) -> list[Artist]:
    """The trial surfaces in the map's FS colours, the worst on top."""
    trials = sorted(result.trials, key=lambda trial: -trial[0])
    colours = [fs_colour(fs) for fs, _ in trials]
    lines = LineCollection([line for _, line in trials], colors=colours, linewidths=0.6, alpha=0.8, zorder=_TRIALS)
    return [axes.add_collection(lines, autolim=False)]


def draw_logs(axes: Axes, logs: Sequence[Log], section: Section, theme: Theme) -> list[Artist]:
    """Each borehole as a column in its materials' colours, beside its name and its offset from the line."""
    if not logs:
        return []
    colours = theme.material_colours(section)
    intervals = [(log.x, *interval) for log in logs for interval in log.intervals]
    sticks = [[(x, top), (x, base)] for x, top, base, _ in intervals]
    fills = [colours.get(material, theme.background) for *_, material in intervals]
    columns = (
        LineCollection(sticks, colors=theme.text, linewidths=6.5, zorder=_LOGS),
        LineCollection(sticks, colors=fills, linewidths=5, zorder=_LOGS),
    )
    contacts = np.array(sticks).reshape(-1, 2)
    beside = {"rotation": 90, "ha": "left", "va": "top", "fontsize": FONT_SIZE - 1, "clip_on": True}
    names = [(plain(f"{log.name} ({abs(log.offset):.0f} m off)"), (log.x, log.level)) for log in logs]
    return [
        *(axes.add_collection(column, autolim=False) for column in columns),
        _line(axes, contacts, color=theme.text, linestyle="", marker="_", markersize=6, zorder=_LOGS),
        *(draw_label(axes, name, collar, (5, -3), theme, **beside) for name, collar in names),
    ]


def draw_envelope(axes: Axes, section: Section, result: Result, theme: Theme, unit: str | None = None) -> list[Artist]:
    """The least FS of any surface under each point, and the infinite-slope FS there, on axes whose y is FS."""
    artists = [draw_level(axes, 1.0, color=theme.faint, linewidth=0.8)]
    if result.required_fs is not None:
        artists.append(
            draw_level(axes, result.required_fs, color=theme.text, linewidth=0.8, ls="-.", label="Required FS")
        )
    along, infinite, depth = infinite_slope_along(section)
    label = f"Infinite slope, {_depths(depth[np.isfinite(infinite)], section.units, unit)} deep"
    curves = (
        ((along, infinite), {"color": theme.shallow, "linewidth": 0.9, "label": label}),
        (
            (result.envelope.x, result.envelope.fs),
            {"color": theme.text, "linewidth": 1.4, "label": "Least FS of any slide"},
        ),
    )
    for (x, fs), style in curves:
        if np.isfinite(fs).any():
            artists.append(_line(axes, np.column_stack([x, np.minimum(fs, 1e3)]), **style))
    return artists


def _depths(depths: Floats, units: str, unit: str | None) -> str:
    unit, factor = length_scale(units, unit)
    ends = (depths.min(), depths.max()) if depths.size else ()
    return f"{'–'.join(dict.fromkeys(f'{round(factor * end, 1):g}' for end in ends))} {unit}"


def _materials(axes: Axes, section: Section, theme: Theme) -> list[Artist]:
    floor = section.ground[:, 1].min() - 10 * np.ptp(section.ground, axis=0).max()
    outlines: dict[str, list[Floats]] = {}
    for band in bands(section):
        outlines.setdefault(band.material, []).extend(_outlines(band.x, np.maximum(band.lower, floor), band.upper))
    colours = theme.material_colours(section)
    return [
        _areas(axes, shapes, facecolors=colours[name], label=plain(name)) for name, shapes in outlines.items() if shapes
    ]


def _water(axes: Axes, section: Section, theme: Theme) -> list[Artist]:
    artists = []
    if pools := _outlines(*standing_water(section)):
        artists.append(_areas(axes, pools, facecolors=theme.water, alpha=0.25, label="Standing water"))
    if (piezometric := water_lines(section)[0]) is not None:
        style = {"color": theme.water, "linewidth": 1.1, "linestyle": (0, (5, 2)), "label": "Piezometric line"}
        artists.append(_line(axes, outside_gaps(piezometric, section), **style))
    return artists


def _load(axes: Axes, section: Section, load: Load, theme: Theme, unit: str | None) -> list[Artist]:
    points = load_line(section, load)
    # Marker 7 is a caret whose tip is at the point, so the arrows keep their size at any zoom.
    arrows = _line(axes, points, color=theme.load, linewidth=2, marker=7, markersize=6, label="Surcharge")
    own = UNIT_NAMES[section.units].stress
    shown = shown_unit(own, unit or "")
    text = f"{round(convert(load.pressure, own, shown), 1):g} {shown}"
    return [arrows, draw_label(axes, text, points[4], (0, 9), theme, color=theme.load)]


def _crack_depth(axes: Axes, section: Section, ground: Line, theme: Theme) -> list[Artist]:
    if section.tension_crack is None or not section.tension_crack.depth:
        return []
    base = ground - (0, section.tension_crack.depth)
    return [_line(axes, base, color=theme.text, linewidth=0.6, linestyle=":", label="Depth of tension crack")]


def _gaps(axes: Axes, section: Section, theme: Theme) -> list[Artist]:
    if not section.gaps:
        return []
    shapes = [[(start, 0), (end, 0), (end, 1), (start, 1)] for start, end in section.gaps]
    style = {"facecolors": theme.background, "edgecolors": theme.faint, "hatch": "///", "label": "No data"}
    return [_areas(axes, shapes, transform=axes.get_xaxis_transform(), **style)]


def _selected_slide(axes: Axes, slide: Slide, theme: Theme, name: str, label: str, slices: bool) -> list[Artist]:
    table = slide.slices
    tops = np.column_stack([(table.left + table.right) / 2, table.top_z])
    mass = Polygon(np.vstack([slide.surface, tops[::-1]]), facecolor=theme.slip, alpha=0.18, lw=0, zorder=_SLIDE)
    anchor = tops[np.abs(tops[:, 0] - (slide.start + slide.end) / 2).argmin()]
    style = {"fontsize": FONT_SIZE + 2, "fontweight": "bold", "ha": "left" if slide.direction > 0 else "right"}
    artists = [
        axes.add_artist(mass),
        _line(axes, slide.surface, color=theme.slip, linewidth=1.8, zorder=_SLIDE, label=name),
        draw_label(axes, label, anchor, (6 * slide.direction, 6), theme, color=theme.slip, **style),
    ]
    if slices:
        sides = LineCollection(slice_sides(slide, tops), colors=theme.text, linewidths=0.3, alpha=0.7, zorder=_SLIDE)
        artists.append(axes.add_collection(sides, autolim=False))
    return artists


def _outlines(x: Floats, lower: Floats, upper: Floats) -> list[Floats]:
    """A polygon for each run of points that has both edges and some thickness."""
    return [
        np.column_stack([np.r_[x[run], x[run][::-1]], np.r_[upper[run], lower[run][::-1]]])
        for run in runs(lower + upper)
        if (upper[run] > lower[run]).any()
    ]


def _line(axes: Axes, points: Line, **style: Any) -> Artist:
    return axes.add_artist(Line2D(points[:, 0], points[:, 1], **{"zorder": _LINES, **style}))


def draw_level(axes: Axes, y: float, **style: Any) -> Artist:
    """A level line across the axes."""
    return _line(axes, np.array([[0, y], [1, y]]), transform=axes.get_yaxis_transform(), **style)


def _areas(axes: Axes, shapes: Sequence[Any], **style: Any) -> Artist:
    return axes.add_collection(PolyCollection(shapes, **{"linewidths": 0, "zorder": _SOIL, **style}), autolim=False)


def draw_label(axes: Axes, text: str, point: Any, offset: tuple[float, float], theme: Theme, **style: Any) -> Artist:
    """Text that can be read over anything, `offset` in points from a point."""
    halo = [withStroke(linewidth=2.5, foreground=theme.background)]
    style = {"fontsize": FONT_SIZE, "color": theme.text, "ha": "center", "va": "bottom", "zorder": _TEXT, **style}
    return axes.annotate(text, tuple(point), offset, textcoords="offset points", path_effects=halo, **style)
