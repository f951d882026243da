"""The report's map: the section's line and its slide on shaded relief, with contours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from ..arrays import Floats
from ..section.slides.result import Slide
from ..terrain.dem import Dem
from ..terrain.trace import Trace
from .drawing import FONT_SIZE
from .theme import LIGHT

_ROWS, _COLUMNS = 260, 525


@dataclass(frozen=True, eq=False)
class Location:
    """The ground round a line, in metres east and north of the line's middle."""

    east: Floats
    north: Floats
    heights: Floats
    """Shaped (north, east)."""
    line: Floats
    stations: Floats
    caption: str


def locate(dem: Dem, trace: Trace) -> Location:
    """Read the DEM round a line, north up in the DEM's CRS."""
    vertices = trace.vertices
    centre = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    step = 1e-3 * np.ptp(vertices, axis=0).max()
    metres = np.array(dem.to_metres(*(centre + step * np.array([[0, 0], [1, 0], [0, 1]])).T))
    per_unit = np.hypot(*(metres[:, 1:] - metres[:, :1])) / step
    line = (vertices - centre) * per_unit
    pixel = max(*(np.ptp(line, axis=0) / (_COLUMNS, _ROWS)), trace.length / _COLUMNS) * 1.6
    east, north = (pixel * (np.arange(count) - (count - 1) / 2) for count in (_COLUMNS, _ROWS))
    heights = dem.heights(*np.meshgrid(centre[0] + east / per_unit[0], centre[1] + north / per_unit[1]))
    facts = dem.gis.crs_facts(dem.crs) if dem.crs else None
    decimals = 6 if facts and facts.geographic else 1
    start, end = (f"({x:.{decimals}f}, {y:.{decimals}f})" for x, y in vertices[[0, -1]])
    caption = (
        f"The line runs from {start} to {end} in {facts.name if facts else 'an unknown CRS'}. The stretch that slides "
        f"is red. Relief and contours, in metres, are from {dem.name}."
    )
    return Location(east, north, heights, line, trace.stations, caption)


def draw_location(axes: Axes, location: Location, slide: Slide | None) -> None:
    """Draw the map, with a scale bar and an arrow to grid north."""
    east, north, line = location.east, location.north, location.line
    extent = (east[0], east[-1], north[0], north[-1])
    axes.imshow(_shade(location), cmap="gray", vmin=-0.6, vmax=1.0, origin="lower", extent=extent)
    if np.nanmax(location.heights) > np.nanmin(location.heights):
        contours = axes.contour(east, north, location.heights, 10, colors="#7a5a35", linewidths=0.35)
        axes.clabel(contours, fmt="%g", fontsize=FONT_SIZE - 2)
    halo = {"path_effects": [withStroke(linewidth=2.5, foreground=LIGHT.background)]}
    axes.plot(*line.T, color=LIGHT.text, linewidth=1.1, marker="o", markersize=3, markevery=[0, len(line) - 1], **halo)
    if slide is not None:
        stations = np.clip(location.stations, slide.start, slide.end)
        stretch = (np.interp(stations, location.stations, values) for values in line.T)
        axes.plot(*stretch, color=LIGHT.slip, linewidth=3.5, solid_capstyle="butt")
    text = {"fontsize": FONT_SIZE, "color": LIGHT.text, "ha": "center", **halo}
    for point, station in zip(line[[0, -1]], location.stations[[0, -1]]):
        rise = 6 if point[1] >= line[:, 1].mean() else -12
        axes.annotate(f"{station:.0f} m", point, (0, rise), textcoords="offset points", **text)
    _furnish(axes, east[-1] - east[0], text)
    axes.set(xlim=extent[:2], ylim=extent[2:], xticks=[], yticks=[])


def _shade(location: Location) -> Floats:
    """Lit from the north-west, 45° up."""
    rise_north, rise_east = np.gradient(location.heights, location.east[1] - location.east[0])
    return (0.5 * rise_east - 0.5 * rise_north + 0.5**0.5) / np.sqrt(1 + rise_east**2 + rise_north**2)


def _furnish(axes: Axes, width: float, text: dict[str, Any]) -> None:
    length = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, width)[1]
    axes.plot(
        (0.03, 0.03 + length / width),
        (0.05, 0.05),
        color=LIGHT.text,
        linewidth=2.5,
        solid_capstyle="butt",
        transform=axes.transAxes,
    )
    axes.text(0.03 + length / width / 2, 0.07, f"{length:g} m", transform=axes.transAxes, **text)
    arrow = {"arrowstyle": "-|>", "color": LIGHT.text}
    axes.annotate("N", (0.96, 0.96), (0.96, 0.81), xycoords="axes fraction", arrowprops=arrow, **text)
