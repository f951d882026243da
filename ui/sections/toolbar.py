"""The toolbar over the plot. It holds the actions; what they do is wired up elsewhere."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import QAction, QMenu, QSlider, QToolBar, QToolButton

from ..columns import Columns
from ..translation import tr

EXAGGERATIONS = (1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
SHIFT_STEPS = 200


class _Bar(QToolBar):
    def __init__(self) -> None:
        super().__init__()
        self.setIconSize(QSize(1, 1) * round(1.25 * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def add_button(self, text: str, tip: str, icon: str, checkable: bool = False) -> QAction:
        action = self.addAction(QgsApplication.getThemeIcon(icon), text)
        action.setToolTip(tip)
        action.setCheckable(checkable)
        return action

    def add_menu(self, text: str, tip: str, entries: dict[str, str]) -> dict[str, QAction]:
        menu = QMenu(text, self)
        menu.menuAction().setToolTip(tip)
        self.addAction(menu.menuAction())
        self.widgetForAction(menu.menuAction()).setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return {name: menu.addAction(label) for name, label in entries.items()}


class SectionToolbar(Columns):
    """One bar of tools for the map, and one for the plot. They stack where the dock is narrow."""

    def __init__(self) -> None:
        on_map, in_plot = _Bar(), _Bar()
        super().__init__(on_map, in_plot, stretch=(0, 1))
        self._add_map_tools(on_map)
        self._add_editing(in_plot)
        in_plot.addSeparator()
        self._add_view(in_plot)
        self._add_exports(in_plot)
        for bar in (on_map, in_plot):
            bar.setMinimumHeight(bar.sizeHint().height())

    def _add_exports(self, bar: _Bar) -> None:
        self.exports = bar.add_menu(
            tr("Export"),
            tr("Hand the section on"),
            {
                "pdf": tr("Report (PDF)…"),
                "png": tr("Picture (PNG)…"),
                "svg": tr("Drawing (SVG)…"),
                "dxf": tr("CAD Drawing (DXF)…"),
                "csv": tr("Table of Slices (CSV)…"),
                "json": tr("Section File (JSON)…"),
                "list": tr("FS of All Sections (CSV)…"),
            },
        )

    def _add_map_tools(self, bar: _Bar) -> None:
        draw_tip = tr("Draw a section on the map: click its vertices and right-click to end, or drag a straight line")
        self.draw = bar.add_button(tr("Draw"), draw_tip, "/mActionCaptureLine.svg", checkable=True)
        fall_tip = tr("Click a slope for the section down its fall line")
        self.fall_line = bar.add_button(tr("Fall Line"), fall_tip, "/mActionCapturePoint.svg", checkable=True)
        for action in (self.draw, self.fall_line):
            bar.widgetForAction(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        pick_tip = tr("Click a line of any layer, or a slide of the sweep, for its section")
        self.pick = bar.add_button(tr("Pick a Line"), pick_tip, "/mActionSelect.svg", checkable=True)
        more = QMenu(self)
        self.selected_lines = more.addAction(tr("Add the Selected Lines, or All of the Active Layer"))
        self.profile = more.addAction(tr("Import a Surveyed Profile (CSV)…"))
        bar.widgetForAction(self.pick).setMenu(more)
        bar.widgetForAction(self.pick).setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        move_tip = tr(
            "Drag a section or a vertex on the map. A double click adds a vertex, and a right click removes one"
        )
        self.move_line = bar.add_button(tr("Move"), move_tip, "/mActionMoveFeatureLine.svg", checkable=True)
        self.shift = QSlider(Qt.Orientation.Horizontal)
        self.shift.setRange(-SHIFT_STEPS, SHIFT_STEPS)
        self.shift.setSingleStep(4)
        self.shift.setPageStep(20)
        self.shift.setFixedWidth(6 * self.fontMetrics().height())
        self.shift.setToolTip(tr("Slide the line sideways along the slope, by up to half its length"))
        bar.addWidget(self.shift)

    def _add_editing(self, bar: _Bar) -> None:
        self.edits = bar.add_menu(
            tr("Edit"),
            tr("Change this section, in the plot"),
            {
                "move": tr("Drag Layer Tops and Water"),
                "circle": tr("Draw a Trial Circle"),
                "polyline": tr("Draw a Trial Polyline"),
                "head": tr("Limit Where the Head Lies"),
                "toe": tr("Limit Where the Toe Lies"),
                "load": tr("Add a Load"),
                "crack": tr("Add a Tension Crack"),
            },
        )
        self.remedies = bar.add_menu(
            tr("Remedy"),
            tr("Try works on the critical slide, and see FS before and after"),
            {
                "crest_cut": tr("Dig Away the Crest"),
                "benches": tr("Bench the Face"),
                "toe_berm": tr("Add a Toe Berm"),
                "drainage": tr("Lower the Water"),
            },
        )
        self.undo = bar.add_button(tr("Undo"), tr("Undo"), "/mActionUndo.svg")
        self.redo = bar.add_button(tr("Redo"), tr("Redo"), "/mActionRedo.svg")

    def _add_view(self, bar: _Bar) -> None:
        fit_tip = tr("Show the whole section. In the plot, the wheel zooms and a drag pans")
        self.fit = bar.add_button(tr("Zoom Full"), fit_tip, "/mActionZoomFullExtent.svg")
        shows = {"trials": tr("Trial Surfaces by FS"), "envelope": tr("FS Along the Line"), "legend": tr("Legend")}
        scales = {f"{n:g}": tr("True Scale") if n == 1 else tr("Exaggerate ×{:g}").format(n) for n in EXAGGERATIONS}
        actions = bar.add_menu(tr("View"), tr("What the plot shows, and its vertical scale"), {**shows, **scales})
        self.shows = {name: actions[name] for name in shows}
        self.scales = {n: actions[f"{n:g}"] for n in EXAGGERATIONS}
        self.scales[1.0].parent().insertSeparator(self.scales[1.0])
        for action in actions.values():
            action.setCheckable(True)


def enable(actions: Iterable[QAction], enabled: bool) -> None:
    """Switch several actions on or off."""
    for action in actions:
        action.setEnabled(enabled)
