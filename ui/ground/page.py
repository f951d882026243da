"""The Ground page: materials beside layers and water, over a line that says how the model stands."""

from __future__ import annotations

import html
from collections.abc import Sequence

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from ..columns import Columns
from ..compat import tr
from .conditions import ConditionsDialog, conditions_in_force
from .draft import Draft
from .inputs import note
from .layers import LayersPanel
from .materials import MaterialsPanel
from .water import WaterPanel


class GroundPage(QWidget):
    """Edits `draft`. `requested` names a task that needs a file or the project, as in `_tasks`."""

    requested = pyqtSignal(str)

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.materials, self.layers, self.water = MaterialsPanel(draft), LayersPanel(draft), WaterPanel(draft)
        self.conditions = QPushButton(tr("Loads and conditions…"))
        self.conditions.setToolTip(tr("Undrained strength, a lake, surcharges, an earthquake, roots, a crack, a storm"))
        self.conditions.clicked.connect(lambda: ConditionsDialog(self.materials, draft).open())
        self.in_force = note()
        loads = QHBoxLayout()
        loads.setSpacing(8)
        loads.addWidget(self.conditions)
        loads.addWidget(self.in_force, 1)
        self.materials.column.addLayout(loads)
        beside = QWidget()
        stack = QVBoxLayout(beside)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(3)
        stack.addWidget(self.layers, 1)
        stack.addWidget(self.water)
        self.panels = Columns(self.materials, beside, stretch=(13, 12))
        self._icon, self.status = QLabel(), note()
        self.confirm = QPushButton(tr("Keep them"))
        self.confirm.setToolTip(tr("The assumed values are right for this site: stop marking them"))
        self.confirm.clicked.connect(lambda: draft.set(("assumed",), None))
        self.menu = QPushButton(tr("Model"))
        self.menu.setMenu(self._menu())
        foot = QHBoxLayout()
        for widget in (self._icon, self.status, self.confirm, self.menu):
            foot.addWidget(widget, int(widget is self.status))
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 0, 2, 0)
        column.setSpacing(3)
        column.addWidget(self.panels, 1)
        column.addLayout(foot)
        draft.changed.connect(self._refresh)
        draft.refused.connect(self.show_status)
        self._refresh()

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        self.undo = menu.addAction(tr("Undo the last change"), self.draft.undo)
        for tasks in _tasks():
            menu.addSeparator()
            for task, label in tasks.items():
                menu.addAction(label).triggered.connect(lambda _checked, task=task: self.requested.emit(task))
        return menu

    def _refresh(self) -> None:
        self.in_force.setText(" · ".join(conditions_in_force(self.draft)))
        self.undo.setEnabled(self.draft.can_undo)

    def show_status(self, error: str = "", warnings: Sequence[str] = ()) -> None:
        """Say what is wrong, or else what is doubtful, or else that some values are assumed."""
        assumed = bool(self.draft.data.get("assumed")) and not error and not warnings
        more = tr(" (and {} more)").format(len(warnings) - 1) if len(warnings) > 1 else ""
        hint = tr("Tinted values in italics are assumed. Type this site's own.") if assumed else ""
        self.status.setText(error or (warnings[0] + more if warnings else hint))
        self.status.setToolTip("<br>".join(map(html.escape, warnings)) if more else "")
        icon = "mIconCritical" if error else "mIconWarning" if warnings else "mIconInfo"
        self._icon.setPixmap(QgsApplication.getThemeIcon(f"/{icon}.svg").pixmap(self.fontMetrics().height()))
        self._icon.setVisible(bool(self.status.text()))
        self.confirm.setVisible(assumed)


def _tasks() -> list[dict[str, str]]:
    return [
        {
            "import_materials": tr("Import a table of materials…"),
            "export_materials": tr("Export the table of materials…"),
        },
        {"open_model": tr("Open a model file…"), "save_model": tr("Save as a model file…")},
        {"start_again": tr("Start again from assumed values")},
    ]
