"""The question of which unit a DEM's heights are in, with a button for each answer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton

from .translation import tr


class HeightQuestion(QFrame):
    """It takes no room while there is nothing to ask."""

    answered = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setStyleSheet("HeightQuestion { background: rgba(255, 190, 0, 60); }")
        self.text = QLabel()
        self.text.setTextFormat(Qt.TextFormat.PlainText)
        self.text.setWordWrap(True)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 6, 3)
        row.addWidget(self.text, 1)
        labels = {"m": tr("Metres"), "ft": tr("Feet"), "ftUS": tr("US feet")}
        self.buttons = {unit: QPushButton(label) for unit, label in labels.items()}
        for unit, button in self.buttons.items():
            button.clicked.connect(partial(self._answer, unit))
            row.addWidget(button)
        self.hide()

    def ask(self, text: str, units: Sequence[str]) -> None:
        """Show a question that one of the `units` answers."""
        self.text.setText(text)
        for unit, button in self.buttons.items():
            button.setVisible(unit in units)
        self.show()

    def _answer(self, unit: str, *_: object) -> None:
        self.answered.emit(unit)
