"""The section as a picture that can be redrawn at the pace of the mouse.

Axes and ticks are slow to draw, so they are kept as a bitmap until the view changes. The section is blitted onto it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from qgis.PyQt.QtCore import QEvent, QRectF, QSize
from qgis.PyQt.QtGui import QResizeEvent

from ...solver.output.axes import colour_axes, draw_legend, fs_limits, label_axes, view_limits
from ...solver.output.drawing import FONT_SIZE, draw_envelope, draw_ground, draw_logs, draw_slides, draw_trials
from ...solver.output.theme import DARK, LIGHT
from ...solver.study.solving import Solution
from ..compat import FigureCanvas, is_dark
from ..translation import tr
from .viewport import Viewport

_MARGINS = (6.0, 0.5, 0.8, 4.2)
"""Left, top, right and bottom, in heights of the font."""
_ENVELOPE_SHARE = 0.27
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


class SectionPlot(FigureCanvas):
    """Draws a solution. The view follows the section until the user zooms or pans."""

    def __init__(self) -> None:
        super().__init__(Figure(dpi=96))
        self.solution: Solution | None = None
        self.look = Look()
        self.viewport = Viewport()
        self.theme = LIGHT
        self._follows = True
        self._axes = self.figure.add_axes((0, 0, 1, 1), label="section")
        self._fs_axes = self.figure.add_axes((0, 0, 1, 1), label="fs", sharex=self._axes)
        self._artists: list[Any] = []
        self._legends: list[Any] = []
        self._frame: Any = None
        self.mpl_connect("draw_event", self._keep_frame)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint() * 2

    def minimumSizeHint(self) -> QSize:
        return QSize(16, 9) * self.fontMetrics().height()

    def show_solution(self, solution: Solution | None, hold_view: bool = False) -> None:
        """Draw a solution, or nothing. `hold_view` keeps the view still under a drag in the plot."""
        former, self.solution = self.solution, solution
        if solution is None or former is None or former.plan.key != solution.plan.key:
            self._follows, self._frame = True, None
        if solution is not None and self._follows and not hold_view:
            self._follow(solution)
        self._make_artists()
        if self._frame is None or (self.look.envelope and not (solution and solution.provisional)):
            self._lay_out()
        else:
            self.restore_region(self._frame)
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and hasattr(self, "_frame"):
            self._refresh()

    def _refresh(self) -> None:
        self.theme = DARK if is_dark(self) else LIGHT
        self.viewport = replace(self.viewport, frame=self._frames()[0], exaggeration=self.look.exaggeration)
        if self.solution is not None and self._follows:
            self.viewport = self.viewport.fitted(view_limits(self.solution.section, self.solution.result))
        self._make_artists()
        self._lay_out()

    def _follow(self, solution: Solution) -> None:
        bounds = view_limits(solution.section, solution.result)
        if solution.provisional and self._frame is not None and self.viewport.suits(bounds):
            return
        moving = solution.provisional and self._frame is not None
        self.viewport = self.viewport.fitted(bounds, _ROOM_WHILE_MOVING) if moving else self.viewport.fitted(bounds)
        self._frame = None

    def _frames(self) -> tuple[QRectF, QRectF]:
        """Where the section and the FS along it are drawn, in the widget's pixels."""
        left, top, right, bottom = (margin * FONT_SIZE * 96 / 72 * 0.85 for margin in _MARGINS)
        whole = QRectF(left, top, max(self.width() - left - right, 10), max(self.height() - top - bottom, 40))
        strip = _ENVELOPE_SHARE * whole.height() if self.look.envelope else 0.0
        return whole.adjusted(0, 0, 0, -strip - bool(strip) * top), whole.adjusted(0, whole.height() - strip, 0, 0)

    def _lay_out(self) -> None:
        self._frame = None
        self.figure.set_facecolor(self.theme.background)
        self._axes.set_visible(self.solution is not None)
        self._fs_axes.set_visible(self.solution is not None and self.look.envelope)
        if self.solution is not None:
            width, height = max(self.width(), 1), max(self.height(), 1)
            for axes, box in zip((self._axes, self._fs_axes), self._frames()):
                axes.set_position(
                    (box.x() / width, 1 - box.bottom() / height, box.width() / width, box.height() / height)
                )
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
        solution, provisional = self.solution, self.solution is not None and self.solution.provisional
        for artist in self._artists:
            artist.remove()
        self._artists = [] if solution is None else self._section_artists(solution)
        # Building a legend costs as much as all the rest, so the last one stays while the section moves.
        if not (provisional and self._legends):
            for legend in self._legends:
                legend.remove()
            self._legends = self._new_legends() if solution is not None and self.look.legend else []
        for artist in (*self._artists, *self._legends):
            artist.set_animated(True)

    def _section_artists(self, solution: Solution) -> list[Any]:
        axes, section, result, theme, look = self._axes, solution.section, solution.result, self.theme, self.look
        artists = [
            *draw_ground(axes, section, theme),
            *draw_slides(axes, result, theme, look.slide, look.slices),
            *draw_logs(axes, solution.cut.logs, section, theme),
        ]
        former = solution.case.untreated
        if former is not None and former.ground is not section.ground:
            style = {"color": theme.text, "linewidth": 0.8, "linestyle": ":", "zorder": 3}
            artists.append(axes.add_artist(Line2D(*former.ground.T, label=tr("Ground before works"), **style)))
        if look.trials:
            artists += draw_trials(axes, result, theme)
        if look.envelope:
            artists += draw_envelope(self._fs_axes, section, result, theme)
        return artists

    def _new_legends(self) -> list[Any]:
        legends = [draw_legend(self._axes, self.theme, fs_key=self.look.trials)]
        if self.look.envelope:
            legends.append(draw_legend(self._fs_axes, self.theme, loc="lower right", ncol=3, borderpad=0.1))
        return [legend for legend in legends if legend is not None]

    def _keep_frame(self, _event: Any) -> None:
        self._frame = self.copy_from_bbox(self.figure.bbox)
        self._draw_artists()

    def _draw_artists(self) -> None:
        for artist in sorted((*self._artists, *self._legends), key=lambda artist: artist.get_zorder()):
            if artist.axes.get_visible():
                artist.axes.draw_artist(artist)
