"""What the panels beside the plot have in common."""

from __future__ import annotations

from html import escape

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QLayout, QPushButton, QVBoxLayout, QWidget


def stack(parent: QWidget, *parts: QWidget | QLayout, stretch: QWidget | None = None) -> None:
    """Lay parts out from the top. Spare height goes to `stretch`, or else below them."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(5, 5, 5, 4)
    column.setSpacing(4)
    for part in parts:
        if isinstance(part, QLayout):
            column.addLayout(part)
        else:
            column.addWidget(part, int(part is stretch))
    if stretch is None:
        column.addStretch(1)


def row(*widgets: QWidget) -> QHBoxLayout:
    """Widgets side by side."""
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def paragraph(text: str = "", markup: bool = False) -> QLabel:
    """Text that wraps and can be copied. It is plain unless `markup` is set."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.RichText if markup else Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    return label


def tooltip(text: str) -> str:
    """Plain text as a tooltip, which wraps and takes no name for markup."""
    return text and "<p>{}</p>".format(escape(text).replace("\n", "<br>"))


def button(text: str, tip: str, icon: str = "") -> QPushButton:
    """A button, with an icon of QGIS's theme if one is named."""
    made = QPushButton(text)
    made.setToolTip(tip)
    if icon:
        made.setIcon(QgsApplication.getThemeIcon(icon))
    return made
