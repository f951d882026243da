"""The section as a picture that can be redrawn at the pace of the mouse.

Axes, ticks and the legend are slow to draw, so they are kept as a bitmap until the view changes. A section that is
being dragged is blitted onto it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.lines import Line2D
from qgis.PyQt.QtCore import QRectF, QSize, QSizeF

from ...solver.output.axes import colour_axes, draw_legend, fs_limits, label_axes, legend_entries, view_limits
from ...solver.output.drawing import (
    FONT_SIZE,
    draw_envelope,
    draw_existing,
    draw_ground,
    draw_logs,
    draw_slides,
    draw_trials,
)
from ...solver.output.own_style import own_style
from ...solver.output.theme import LIGHT
from ...solver.study.solving import Solution
from ..translation import tr
from .canvas import DPI, MARGINS, Canvas
from .viewport import Viewport

_LEGEND_ENTRY = QSizeF(140, 16)
_ENVELOPE_SHARE = 0.27
_GAP = 14
_ROOM_WHILE_MOVING = 1.25


@dataclass(frozen=True)
class Look:
    """What the user has chosen to see."""

    unit: str = "m"
    exaggeration: float = 1.0
    trials: bool = False
    envelope: bool = False
    legend: bool = True
    slices: bool = False
    slide: int = 0


class SectionPlot(Canvas):
    """Draws a solution. The view follows the section until the user zooms or pans."""

    @own_style
    def __init__(self) -> None:
        super().__init__()
        self.solution: Solution | None = None
        self.look = Look()
        self.viewport = Viewport()
        self.theme = LIGHT
        self._follows = True
        self._axes = self.figure.add_axes((0, 0, 1, 1), label="section")
        self._fs_axes = self.figure.add_axes((0, 0, 1, 1), label="fs", sharex=self._axes)
        self._artists: list[Any] = []
        self._legend: Any = None
        self._legend_size = QSizeF(0, 0)
        self._bitmap: Any = None
        self.mpl_connect("draw_event", self._keep_bitmap)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint() * 2

    def minimumSizeHint(self) -> QSize:
        return QSize(16, 9) * self.fontMetrics().height()

    @own_style
    def show_solution(self, solution: Solution | None, hold_view: bool = False) -> None:
        """Draw a solution, or nothing. `hold_view` keeps the view still under a drag in the plot."""
        former, self.solution = self.solution, solution
        if solution is None or former is None or former.plan.key != solution.plan.key:
            self.fit()
        elif not solution.provisional:
            self._refresh()
        else:
            self._make_artists()
            bounds = view_limits(solution.section, solution.result) if self._follows and not hold_view else None
            if bounds is not None and not self.viewport.suits(bounds):
                self.viewport = self.viewport.fitted(bounds, _ROOM_WHILE_MOVING)
                self._lay_out()
            elif self._bitmap is not None:
                self.restore_region(self._bitmap)
                self._draw_artists()
                self.update()

    def set_look(self, **changes: Any) -> None:
        """Change some of the `Look`."""
        look = replace(self.look, **changes)
        if look != self.look:
            self.look = look
            self._refresh()

    def look_at(self, viewport: Viewport) -> None:
        """Zoom or pan."""
        self.viewport, self._follows = viewport, False
        self._lay_out()

    def fit(self) -> None:
        """Bring the whole section back into view."""
        self._follows = True
        self._refresh()

    @own_style
    def _refresh(self) -> None:
        self.theme = self._window_theme()
        self._make_artists()
        self._make_legend()
        self.viewport = replace(self.viewport, frame=self._frames()[0], exaggeration=self.look.exaggeration)
        if self.solution is not None and self._follows:
            self.viewport = self.viewport.fitted(view_limits(self.solution.section, self.solution.result))
        self._lay_out()

    @property
    def _legend_is_beside(self) -> bool:
        return self.width() > 4 * _LEGEND_ENTRY.width()

    def _frames(self) -> tuple[QRectF, QRectF]:
        """Where the section and the FS along it are drawn, in the widget's pixels."""
        left, top, right, bottom = MARGINS
        beside, above = (self._legend_size.width(), 0) if self._legend_is_beside else (0, self._legend_size.height())
        size = QSizeF(self.width() - left - right - beside, self.height() - top - bottom - above)
        whole = QRectF(left, top + above, max(size.width(), 10), max(size.height(), 40))
        strip = _ENVELOPE_SHARE * whole.height() if self.look.envelope else 0.0
        return whole.adjusted(0, 0, 0, -strip - bool(strip) * _GAP), whole.adjusted(0, whole.height() - strip, 0, 0)

    @own_style
    def _lay_out(self) -> None:
        self._bitmap = None
        self.figure.set_facecolor(self.theme.background)
        self._axes.set_visible(self.solution is not None)
        self._fs_axes.set_visible(self.solution is not None and self.look.envelope)
        if self.solution is not None:
            for axes, box in zip((self._axes, self._fs_axes), self._frames()):
                axes.set_position(self._position(box))
            self._label(self.solution)
            self._axes.axis(self.viewport.bounds)
        self.draw_idle()

    def _label(self, solution: Solution) -> None:
        label_axes(self._axes, solution.section, self.theme, self.look.unit, self.look.exaggeration)
        self._axes.tick_params(labelbottom=not self.look.envelope)
        if self.look.envelope:
            style = {"color": self.theme.text, "fontsize": FONT_SIZE}
            colour_axes(self._fs_axes, self.theme)
            self._fs_axes.set_xlabel(self._axes.get_xlabel(), **style)
            self._fs_axes.set_ylabel(tr("FS"), **style)
            self._fs_axes.set_ylim(fs_limits(solution.result))
            self._axes.set_xlabel("")

    def _make_artists(self) -> None:
        for artist in self._artists:
            artist.remove()
        self._artists = [] if self.solution is None else self._section_artists(self.solution)
        for artist in self._artists:
            artist.set_animated(True)

    def _section_artists(self, solution: Solution) -> list[Any]:
        axes, section, result, theme, look = self._axes, solution.section, solution.result, self.theme, self.look
        artists = [
            *draw_ground(axes, section, theme, look.unit),
            *draw_existing(axes, section, result, theme),
            *draw_slides(axes, result, theme, look.slide, look.slices),
            *draw_logs(axes, solution.cut.logs, section, theme),
        ]
        if look.trials:
            artists += draw_trials(axes, result, theme)
        if look.envelope:
            artists += draw_envelope(self._fs_axes, section, result, theme, look.unit)
            artists += [self._stand_in(curve) for curve in legend_entries(self._fs_axes).values()]
        return artists

    def _stand_in(self, curve: Any) -> Any:
        """An empty line that puts a curve of the lower axes in the one legend."""
        style = {"color": curve.get_color(), "linestyle": curve.get_linestyle(), "linewidth": curve.get_linewidth()}
        return self._axes.add_artist(Line2D([], [], label=curve.get_label(), **style))

    def _make_legend(self) -> None:
        """It has room of its own, so that it hides nothing: beside a wide plot, and above a narrow one."""
        if self._legend is not None:
            self._legend.remove()
        self._legend, self._legend_size = None, QSizeF(0, 0)
        if self.look.legend and (count := len(legend_entries(self._axes))):
            rows = max(1, self.height() // _LEGEND_ENTRY.height())
            columns = math.ceil(count / rows) if self._legend_is_beside else self.width() // _LEGEND_ENTRY.width()
            corner: dict[str, Any] = {
                "loc": "upper right",
                "bbox_to_anchor": (1, 1),
                "bbox_transform": self.figure.transFigure,
            }
            spacing: dict[str, Any] = {
                "borderaxespad": 0,
                "handlelength": 1.5,
                "handletextpad": 0.5,
                "columnspacing": 1,
            }
            self._legend = draw_legend(self._axes, self.theme, ncol=max(1, int(columns)), **corner, **spacing)
            extent = self._legend.get_window_extent(self.get_renderer())
            self._legend_size = QSizeF(extent.width, extent.height) * (DPI / self.figure.dpi)

    def _keep_bitmap(self, _event: Any) -> None:
        self._bitmap = self.copy_from_bbox(self.figure.bbox)
        self._draw_artists()

    def _draw_artists(self) -> None:
        for artist in sorted(self._artists, key=lambda artist: artist.get_zorder()):
            if artist.axes.get_visible():
                artist.axes.draw_artist(artist)
