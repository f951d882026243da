"""The Sections page: the toolbar and the plot, and beside them the FS and the panels."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QHideEvent, QResizeEvent, QShowEvent
from qgis.PyQt.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget

from ...solver.section.slides.result import Result
from ...solver.study.edits import HeadLimits, Surcharge, ToeLimits
from ...solver.study.model import Options, StudySection
from ...solver.study.solving import Solution
from ..dock import scrolling
from ..translation import tr
from .explore_panel import ExplorePanel
from .headline import Headline
from .input_panels import EditsPanel, OptionsPanel
from .lengths import Lengths
from .list_panel import ListPanel
from .plot_tools import DragStretch, DrawCircle, DrawPolyline, MoveLines, PlaceCrack
from .result_panel import ResultPanel
from .slices_panel import SlicesPanel
from .storm_plot import StormPlot
from .toolbar import SectionToolbar, enable
from .view import SectionView

_PLOT_TOOLS = {
    "move": MoveLines,
    "circle": DrawCircle,
    "polyline": DrawPolyline,
    "head": lambda: DragStretch(tr("Drag over the stretch in which the slide's head must lie"), HeadLimits),
    "toe": lambda: DragStretch(tr("Drag over the stretch in which the slide's toe must lie"), ToeLimits),
    "load": lambda: DragStretch(tr("Drag over the stretch that is loaded"), Surcharge),
    "crack": PlaceCrack,
}


class SectionsPage(QSplitter):
    """Shows what it is given, and keeps to itself all that only changes the view."""

    slide_changed = pyqtSignal()
    shown = pyqtSignal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.lengths = Lengths()
        self.final: Solution | None = None
        """The solution on show, unless that is provisional."""
        self.toolbar, self.view, self.headline, self.tabs = SectionToolbar(), SectionView(), Headline(), QTabWidget()
        self.result, self.list, self.options = ResultPanel(), ListPanel(), OptionsPanel()
        self.edits, self.slices, self.explore = EditsPanel(), SlicesPanel(), ExplorePanel()
        self._panels = {
            self.result: tr("Result"),
            self.list: tr("List"),
            self.options: tr("Options"),
            self.edits: tr("Edits"),
            self.slices: tr("Slices"),
            self.explore: tr("Explore"),
        }
        for panel, title in self._panels.items():
            # The list's table scrolls by itself, so that its buttons are never out of sight.
            self.tabs.addTab(panel if panel is self.list else scrolling(panel), title)
        self.tabs.setUsesScrollButtons(False)
        self.storm, self._plots = StormPlot(), QSplitter()
        self._plots.addWidget(self.view)
        self._plots.addWidget(self.storm)
        self._plots.setChildrenCollapsible(False)
        self._plots.setStretchFactor(0, 1)
        self.addWidget(_column(self.toolbar, self._plots))
        self.addWidget(_column(self.headline, self.tabs))
        self.setChildrenCollapsible(False)
        self.setStretchFactor(0, 1)
        self._arranged = False
        self._key: str | None = None
        self._connect()
        self._show_look()

    def _connect(self) -> None:
        for name, action in self.toolbar.edits.items():
            action.triggered.connect(partial(self._take_tool, name))
        for name, action in self.toolbar.shows.items():
            action.triggered.connect(partial(self._toggle, name))
        for exaggeration, action in self.toolbar.scales.items():
            action.triggered.connect(partial(self._exaggerate, exaggeration))
        self.toolbar.fit.triggered.connect(self.view.fit)
        self.tabs.currentChanged.connect(self._turn_panel)
        self.result.slide_chosen.connect(self._choose_slide)
        self.view.slide_clicked.connect(self._choose_slide)
        self.view.slice_clicked.connect(self._choose_slice)
        self.slices.slice_chosen.connect(self._choose_slice)

    def minimumSizeHint(self) -> QSize:
        width = max(part.minimumSizeHint().width() for part in (self.toolbar, self.view, self.widget(1)))
        return QSize(width, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Beside the map the dock is tall and narrow, and the storm and the panels go under the plot."""
        side = self.widget(1).minimumSizeHint().width()
        plots = (self.view,) if self.storm.isHidden() else (self.view, self.storm)
        wide = event.size().width() > side + sum(plot.minimumSizeHint().width() for plot in plots) * 1.3
        orientation = Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical
        super().resizeEvent(event)
        if orientation != self.orientation() or not self._arranged:
            self._arranged = True
            self.setOrientation(orientation)
            self._plots.setOrientation(orientation)
            side = max(side, self.width() // 4)
            self.setSizes([self.width() - side, side] if wide else [self.height() * 3 // 5, self.height() * 2 // 5])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.shown.emit(True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not event.spontaneous():
            self.shown.emit(False)

    def show_panel(self, panel: QWidget) -> None:
        """Bring one of the panels to the front."""
        self.tabs.setCurrentIndex(list(self._panels).index(panel))

    def show_plan(self, plan: StudySection | None, options: Options) -> None:
        """Show what is set up for the current section."""
        if (plan and plan.key) != self._key:
            self._key = plan.key if plan else None
            self.view.set_tool(None)
        self.options.show_options(options, self.lengths)
        self.edits.show_edits(plan.edits if plan else (), self.lengths)
        self.toolbar.shift.setEnabled(bool(plan and plan.line))

    def show_solution(self, solution: Solution, hold_view: bool = False) -> None:
        """Show a provisional or a final solution."""
        self._show(solution, hold_view)
        self.headline.show_solution(solution)

    def show_waiting(self, plan: StudySection) -> None:
        """Take the result away, since it no longer holds. The ground stays until its successor is ready."""
        shown = self.view.solution
        if shown is None or shown.plan.key != plan.key:
            self.show_notice(tr("Cutting the section…"))
        elif shown.result.slides or not shown.provisional:
            self._show(
                replace(shown, result=Result("", "", existing=shown.case.existing), provisional=True), hold_view=True
            )
        self.headline.show_waiting(f"{plan.name}\n{tr('Solving…')}")

    def show_notice(self, text: str, words: str = "") -> None:
        """Show text in place of a section."""
        self.view.notice = text
        self._show(None, hold_view=False)
        self.headline.show_waiting(words)

    def set_lengths(self, lengths: Lengths) -> None:
        """Show lengths in another unit."""
        self.lengths = lengths
        self.view.set_look(unit=lengths.unit)
        self._show_panels()

    def _show(self, solution: Solution | None, hold_view: bool) -> None:
        former, self.final = self.final, None if solution is None or solution.provisional else solution
        if former is None or self.final is None or former.case is not self.final.case:
            self.view.slice, self.view.look = None, replace(self.view.look, slide=0)
        self.storm.show_solution(solution)
        self.view.show_solution(solution, hold_view)
        if self.final is not former or solution is None:
            self._show_panels()
        enable(self.toolbar.edits.values(), solution is not None)
        self.slide_changed.emit()

    def _show_panels(self) -> None:
        slide = self.view.slide if self.final else None
        self.result.show_solution(self.final, self.view.look.slide, self.lengths)
        self.slices.show_slide(slide if self.view.look.slices else None, self.view.slice, self.lengths)
        self.explore.show_solution(self.final, slide, self.lengths)
        enable(self.toolbar.remedies.values(), slide is not None)
        for name, action in self.toolbar.exports.items():
            action.setEnabled(name == "list" or (slide if name == "csv" else self.final) is not None)

    def _take_tool(self, name: str, *_: Any) -> None:
        self.view.set_tool(_PLOT_TOOLS[name]())

    def _toggle(self, name: str, on: bool) -> None:
        self.view.set_look(**{name: on})

    def _exaggerate(self, exaggeration: float, *_: Any) -> None:
        self.view.set_look(exaggeration=exaggeration)
        self._show_look()

    def _show_look(self) -> None:
        for name, action in self.toolbar.shows.items():
            action.setChecked(getattr(self.view.look, name))
        for exaggeration, action in self.toolbar.scales.items():
            action.setChecked(exaggeration == self.view.look.exaggeration)

    def _turn_panel(self, index: int) -> None:
        slices = list(self._panels)[index] is self.slices
        if slices != self.view.look.slices:
            self.view.show_slice(None)
            self.view.set_look(slices=slices)
            self._show_panels()

    def _choose_slide(self, index: int) -> None:
        self.view.show_slice(None)
        self.view.set_look(slide=index)
        self._show_panels()
        self.slide_changed.emit()

    def _choose_slice(self, index: int) -> None:
        if self.final is not None:
            self.show_panel(self.slices)
            self.view.show_slice(index)
            self.slices.show_slide(self.view.slide, index, self.lengths)


def _column(top: QWidget, rest: QWidget) -> QWidget:
    widget = QWidget()
    column = QVBoxLayout(widget)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(2)
    column.addWidget(top)
    column.addWidget(rest, 1)
    return widget
