"""A section's FS through a storm, under the rain."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..laws.water import Storm
from ..section.slides.result import Result
from .axes import colour_axes
from .drawing import FONT_SIZE, draw_label, draw_level
from .theme import Theme
from .wording import fs_text, hour_text

RAIN_SHARE = 0.28
"""Of the chart's height."""


def draw_storm(rain_axes: Axes, fs_axes: Axes, storm: Storm, result: Result | None, theme: Theme) -> None:
    """Fill two empty axes, one above the other. Without a result there is only the rain."""
    spans, rates = np.array(storm.rain).T
    edges = np.append(0, np.cumsum(spans))
    curve = np.empty((0, 2)) if result is None else result.curve
    rain_axes.fill_between(edges, np.append(rates, 0), step="post", color=theme.water, alpha=0.6, linewidth=0)
    rain_axes.set_ylim(0, 1.1 * rates.max() or 1)
    style = {"color": theme.text, "fontsize": FONT_SIZE}
    for axes, name, ticks in ((rain_axes, "Rain\n(mm/h)", 2), (fs_axes, "FS", 5)):
        colour_axes(axes, theme)
        axes.set_xlim(0, curve[:, 0].max(initial=edges[-1]))
        axes.set_ylabel(name, **style)
        axes.yaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    rain_axes.tick_params(labelbottom=False)
    fs_axes.set_xlabel("Hours from the start of the storm", **style)
    if result is None or result.fs is None or result.hour is None:
        fs_axes.set_yticks([])
    else:
        _draw_curve(fs_axes, result, (result.hour, result.fs), theme)


def _draw_curve(axes: Axes, result: Result, worst: tuple[float, float], theme: Theme) -> None:
    (hours, fs), (hour, least), required = result.curve.T, worst, result.required_fs
    # Dry ground can be many times safer than wet, which would flatten the part that matters.
    low, high = min(least, required or least), max(min(fs.max(), 3 * least + 1), required or 0)
    room = max(high - low, 0.1)
    axes.set_ylim(low - 0.25 * room, high + 0.2 * room)
    draw_level(axes, 1.0, color=theme.faint, linewidth=0.8)
    end = axes.get_xlim()[1]
    if required is not None:
        draw_level(axes, required, color=theme.text, linewidth=0.8, ls="-.")
        draw_label(axes, f"Required FS {required:g}", (end, required), (-3, 2), theme, ha="right")
    axes.plot(hours, fs, color=theme.text, linewidth=1.4)
    axes.plot(hour, least, "o", color=theme.slip, markersize=5, clip_on=False)
    side = "left" if hour < 0.3 * end else "right" if hour > 0.7 * end else "center"
    words = f"FS {fs_text(least, 2)} at {hour_text(hour)}"
    draw_label(axes, words, worst, (0, -5), theme, color=theme.slip, fontweight="bold", ha=side, va="top")
