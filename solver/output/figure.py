"""The section as a picture: for a file, or for a page of the report."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..atomic import atomic_path
from ..errors import InputError
from ..section.model.description import Section
from ..section.slides.result import Result
from ..site.boreholes.logs import Log
from ..version import VERSION
from .axes import colour_axes, fs_limits, label_axes, legend_entries, view_limits
from .drawing import FONT_SIZE, draw_envelope, draw_existing, draw_ground, draw_logs, draw_slides, draw_trials
from .input_tables import caption
from .own_style import own_style
from .theme import LIGHT, Theme
from .wording import headline, plain

PICTURE_KINDS = (".png", ".svg", ".pdf")

# Sizes on the page, in inches.
_WIDTH = 10.0
_AXIS_LABELS = 0.6
_STRIP = 0.8
_LEGEND_ROW = 0.18
_LEGEND_COLUMN = 2.1


def picture_kind(path: str | Path) -> str:
    """The format that a picture's name asks for."""
    suffix = Path(path).suffix.lower()
    if suffix not in PICTURE_KINDS:
        raise InputError(f"The name of the picture {path} must end in one of {', '.join(PICTURE_KINDS)}.")
    return suffix[1:]


@own_style
def save_figure(
    path: str | Path,
    section: Section,
    result: Result | None = None,
    *,
    logs: Sequence[Log] = (),
    unit: str | None = None,
    exaggeration: float = 1.0,
    strip: bool = True,
) -> None:
    """Write the section, with its result and any trial surfaces that it holds, as PNG, SVG or PDF."""
    kind = picture_kind(path)
    figure = Figure(figsize=(_WIDTH, _WIDTH), facecolor=LIGHT.background)
    box = (0.2, 9.0, 9.6, 5.0)
    top, foot = place_section(
        figure, box, section, result, logs=logs, unit=unit, exaggeration=exaggeration, strip=strip
    )
    title = textwrap.wrap(section.name, 110, max_lines=2)
    if result is not None:
        title += textwrap.wrap(headline(result), 110)
        words = "\n".join(textwrap.fill(note, 150) for note in caption(section, result))
        figure.text(0.08, foot / _WIDTH, plain(words), va="top", fontsize=FONT_SIZE, color=LIGHT.text)
    top.set_title(plain("\n".join(title)), loc="left", fontsize=FONT_SIZE + 2, color=LIGHT.text)
    metadata = {"Software" if kind == "png" else "Creator": f"Headscarp {VERSION}"}
    with atomic_path(path) as draft:
        figure.savefig(draft, format=kind, dpi=150, bbox_inches="tight", metadata=metadata)


def place_section(
    figure: Figure,
    box: tuple[float, float, float, float],
    section: Section,
    result: Result | None,
    *,
    logs: Sequence[Log] = (),
    unit: str | None = None,
    exaggeration: float = 1.0,
    strip: bool = True,
    theme: Theme = LIGHT,
) -> tuple[Axes, float]:
    """Draw the `strip` of FS along the line, the section and the legend, one under the other.

    `box` is their left, top and width, and the section's greatest height, in inches from the figure's lower left
    corner. It gives the top axes, and the level in inches at which the legend ends.
    """
    left, top, width, tallest = box
    left, width = left + _AXIS_LABELS, width - _AXIS_LABELS
    x0, x1, z0, z1 = view_limits(section, result)
    tall = float(np.clip(width * exaggeration * (z1 - z0) / (x1 - x0), 1.8, tallest))
    per_inch = max((x1 - x0) / width, exaggeration * (z1 - z0) / tall)
    x_range, z_range = _about(x0, x1, per_inch * width), _about(z0, z1, per_inch * tall / exaggeration)

    upper = None
    if strip and result is not None and np.isfinite(result.envelope.fs).any():
        upper = add_axes(figure, left, top, width, _STRIP)
        _draw_strip(upper, section, result, theme, x_range, unit)
        top -= _STRIP + 0.1
    axes = add_axes(figure, left, top, width, tall)
    draw_ground(axes, section, theme, unit)
    draw_logs(axes, logs, section, theme)
    if result is not None:
        draw_existing(axes, section, result, theme)
        draw_trials(axes, result, theme)
        draw_slides(axes, result, theme)
    axes.set(xlim=x_range, ylim=z_range)
    label_axes(axes, section, theme, unit, exaggeration)

    entries = {**legend_entries(axes, bool(result and result.trials)), **(legend_entries(upper) if upper else {})}
    columns = int(width / _LEGEND_COLUMN)
    labels = [textwrap.shorten(label, 36, placeholder="…") if len(label) > 36 else label for label in entries]
    style = {"fontsize": FONT_SIZE, "labelcolor": theme.text, "frameon": False, "borderaxespad": 0}
    axes.legend(
        list(entries.values()), labels, loc="upper left", bbox_to_anchor=(0, -0.45 / tall), ncol=columns, **style
    )
    return upper or axes, top - tall - 0.55 - _LEGEND_ROW * -(-len(entries) // columns)


def add_axes(figure: Figure, left: float, top: float, width: float, tall: float) -> Axes:
    """Axes placed in inches from the figure's lower left corner."""
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, (top - tall) / up, width / across, tall / up))


def _draw_strip(
    strip: Axes, section: Section, result: Result, theme: Theme, x_range: tuple[float, float], unit: str | None
) -> None:
    draw_envelope(strip, section, result, theme, unit)
    colour_axes(strip, theme)
    strip.set(xlim=x_range, ylim=fs_limits(result), xticks=[])
    strip.set_ylabel("FS", color=theme.text, fontsize=FONT_SIZE)


def _about(low: float, high: float, span: float) -> tuple[float, float]:
    return (low + high - span) / 2, (low + high + span) / 2
