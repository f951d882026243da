"""The dialog in which scenarios are named and described."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QLineEdit, QTableWidget, QWidget

from ...solver.study.scenarios import Scenario
from ..translation import tr
from .fields import seismic_coefficient
from .form import Choice
from .lengths import Lengths
from .panel import button, paragraph, row, stack


class ScenarioDialog(QDialog):
    """One row for each scenario. Given none, it offers the usual ones."""

    def __init__(self, scenarios: Sequence[Scenario], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Scenarios"))
        own = tr("As the section")
        waters = [("model", own), ("dry", tr("None")), ("saturated", tr("At the ground"))]
        conditions = [(None, own), ("drained", tr("Drained")), ("undrained", tr("Undrained")), ("both", tr("Both"))]
        self._water = Choice("water", tr("Water"), tr("The water table, in place of the section's"), waters)
        self._kh = seismic_coefficient(own)
        self._condition = Choice("condition", tr("Condition"), tr("Which strengths are used"), conditions)
        self.table = QTableWidget(0, 4)
        self.table.setHorizontalHeaderLabels([tr("Name"), self._water.label, self._kh.label, self._condition.label])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.add = button(tr("Add"), tr("Add a scenario"), "/symbologyAdd.svg")
        self.add.clicked.connect(lambda: self._append(Scenario(tr("Scenario {}").format(self.table.rowCount() + 1))))
        self.remove = button(tr("Remove"), tr("Remove the current scenario"), "/symbologyRemove.svg")
        self.remove.clicked.connect(self._remove_current)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.note = paragraph(tr("Every section is solved under each scenario, with its own edits and options."))
        stack(self, self.note, self.table, row(self.add, self.remove, self.buttons), stretch=self.table)
        self.resize(42 * self.fontMetrics().height(), 19 * self.fontMetrics().height())
        for scenario in scenarios or _usual_scenarios():
            self._append(scenario)

    def scenarios(self) -> tuple[Scenario, ...]:
        """What the table holds."""
        rows = ([self.table.cellWidget(n, column) for column in range(4)] for n in range(self.table.rowCount()))
        return tuple(
            Scenario(name.text().strip(), _value(self._water, water), kh.number(), _value(self._condition, condition))
            for name, water, kh, condition in rows
        )

    def accept(self) -> None:
        names = [scenario.name for scenario in self.scenarios()]
        if all(names) and len(set(names)) == len(names):
            super().accept()
        else:
            self.note.setText(tr("Give each scenario a name of its own."))

    def _append(self, scenario: Scenario) -> None:
        water, kh, condition = (field.widget(Lengths()) for field in (self._water, self._kh, self._condition))
        water.setCurrentIndex([value for value, _ in self._water.options].index(scenario.water))
        condition.setCurrentIndex([value for value, _ in self._condition.options].index(scenario.condition))
        kh.set_number(scenario.kh)
        index = self.table.rowCount()
        self.table.insertRow(index)
        for column, widget in enumerate((QLineEdit(scenario.name), water, kh, condition)):
            self.table.setCellWidget(index, column, widget)

    def _remove_current(self) -> None:
        current = self.table.currentRow()
        self.table.removeRow(current if current >= 0 else self.table.rowCount() - 1)


def _usual_scenarios() -> tuple[Scenario, ...]:
    return (
        Scenario(tr("Dry"), water="dry"),
        Scenario(tr("Wet"), water="saturated"),
        Scenario(tr("Earthquake"), kh=0.15),
        Scenario(tr("Short term"), condition="undrained"),
        Scenario(tr("Long term"), condition="drained"),
    )


def _value(choice: Choice, box: Any) -> Any:
    return choice.options[box.currentIndex()][0]
