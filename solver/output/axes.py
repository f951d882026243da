"""The frame round a section: what is in view, the scales and the legend."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator, FuncFormatter

from ..arrays import Floats
from ..section.bands import water_lines
from ..section.model.description import Section
from ..section.slides.result import Result
from .classes import FS_CLASSES
from .drawing import FONT_SIZE
from .theme import Theme
from .wording import length_scale


def view_limits(section: Section, result: Result | None = None) -> tuple[float, float, float, float]:
    """The least and greatest x and z that show the ground, the water, the slides and the layers near them."""
    x, z = section.ground.T
    surfaces = [slide.surface[:, 1] for slide in (result.slides if result else ())]
    water = [line[:, 1] for line in water_lines(section) if line is not None]
    former = [result.existing.ground[:, 1]] if result and result.existing else []
    low, high = np.concatenate([z, *surfaces]).min(), np.concatenate([z, *water, *former]).max()
    size = max(high - low, 0.08 * np.ptp(x))
    tops = np.concatenate([z, *water, *(layer.top[:, 1] for layer in section.layers if layer.top is not None)])
    low = min(low, tops[tops > low - size].min())
    return float(x[0]), float(x[-1]), float(low - 0.1 * size), float(high + 0.15 * size)


def fs_limits(result: Result) -> tuple[float, float]:
    """The range of FS worth showing along the line."""
    return 0.0, max(3.0, 1.5 * (result.fs or 0), 1.2 * (result.required_fs or 0))


def label_axes(axes: Axes, section: Section, theme: Theme, unit: str | None = None, exaggeration: float = 1.0) -> None:
    """Label a section's axes in `unit`, "m" or "ft", and state the vertical scale. The caller sets the aspect."""
    unit, factor = length_scale(section.units, unit)
    colour_axes(axes, theme)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(_ConvertedLocator(factor))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value * factor, 6) + 0.0:.10g}"))
    scale = "true scale" if exaggeration == 1 else f"vertical exaggeration ×{exaggeration:.3g}"
    axes.set_xlabel(f"Distance ({unit}), {scale}", color=theme.text, fontsize=FONT_SIZE)
    axes.set_ylabel(f"Elevation ({unit})", color=theme.text, fontsize=FONT_SIZE)


def colour_axes(axes: Axes, theme: Theme) -> None:
    """Give any axes the theme's background, frame and ticks."""
    axes.set_facecolor(theme.background)
    axes.tick_params(color=theme.faint, labelcolor=theme.text, labelsize=FONT_SIZE)
    for spine in axes.spines.values():
        spine.set_color(theme.faint)


def legend_entries(axes: Axes, fs_key: bool = False) -> dict[str, Artist]:
    """One artist for each label on the axes, and with `fs_key` one for each FS class."""
    artists = [*axes.collections, *axes.lines, *axes.artists]
    entries = {artist.get_label(): artist for artist in artists if artist.get_label()[:1] not in ("", "_")}
    if fs_key:
        entries.update((label, Line2D([], [], color=c)) for label, c in zip(FS_CLASSES.labels, FS_CLASSES.colours))
    return entries


def draw_legend(axes: Axes, theme: Theme, fs_key: bool = False, **placement: Any) -> Artist | None:
    """A legend of what is drawn. It stands over the lower end of the ground, unless `placement` says where."""
    entries = legend_entries(axes, fs_key)
    if not entries:
        return None
    style = {"fontsize": FONT_SIZE, "labelcolor": theme.text, "facecolor": theme.background, "edgecolor": "none"}
    placement = placement or {"loc": _open_corner(axes), "ncol": 1 + (len(entries) - 1) // 6}
    legend = axes.legend(list(entries.values()), list(entries), **style, **placement)
    legend.set_zorder(10)
    return legend


def _open_corner(axes: Axes) -> str:
    """matplotlib's own "best" is too slow for a live section, and takes no notice of filled areas."""
    lines = [artist for artist in (*axes.lines, *axes.artists) if artist.get_gid() == "ground"]
    z = np.asarray(lines[0].get_ydata()) if lines else np.zeros(1)
    z = z[np.isfinite(z)]
    quarter = len(z) // 4 + 1
    return "upper left" if len(z) and z[:quarter].max() < z[-quarter:].max() else "upper right"


class _ConvertedLocator(AutoLocator):
    """Ticks that are round numbers once they are multiplied by `factor`."""

    def __init__(self, factor: float) -> None:
        super().__init__()
        self._factor = factor

    def tick_values(self, vmin: float, vmax: float) -> Floats:
        return super().tick_values(vmin * self._factor, vmax * self._factor) / self._factor
