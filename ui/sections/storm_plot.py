"""The FS through a storm, beside the section."""

from __future__ import annotations

from qgis.PyQt.QtCore import QRectF, QSize

from ...solver.laws.water import Storm
from ...solver.output.own_style import own_style
from ...solver.output.storm_chart import RAIN_SHARE, draw_storm
from ...solver.section.slides.result import Result
from ...solver.study.solving import Solution
from ..translation import tr
from .canvas import MARGINS, Canvas

_GAP = 8


class StormPlot(Canvas):
    """It is there only while the section has a storm, and has a curve only for a final solution."""

    def __init__(self) -> None:
        super().__init__()
        self._storm: Storm | None = None
        self._result: Result | None = None
        self.setToolTip(tr("The least FS of the section at each hour of the storm"))
        self.hide()

    def sizeHint(self) -> QSize:
        return QSize(17, 10) * self.fontMetrics().height()

    def minimumSizeHint(self) -> QSize:
        return QSize(12, 8) * self.fontMetrics().height()

    def show_solution(self, solution: Solution | None) -> None:
        """Show a solution's storm, if it has one."""
        storm = None if solution is None else solution.section.storm
        result = None if solution is None or storm is None or solution.provisional else solution.result
        if storm != self._storm or result is not self._result:
            self._storm, self._result = storm, result
            self.setVisible(storm is not None)
            self._refresh()

    @own_style
    def _refresh(self) -> None:
        self.figure.clear()
        if self._storm is None:
            return
        theme, (left, top, right, bottom) = self._window_theme(), MARGINS
        wide, tall = max(self.width() - left - right, 10), max(self.height() - top - bottom - _GAP, 40)
        rain = QRectF(left, top, wide, RAIN_SHARE * tall)
        frames = rain, QRectF(left, rain.bottom() + _GAP, wide, tall - rain.height())
        rain_axes, fs_axes = (self.figure.add_axes(self._position(frame)) for frame in frames)
        self.figure.set_facecolor(theme.background)
        draw_storm(rain_axes, fs_axes, self._storm, self._result, theme)
        self.draw_idle()
