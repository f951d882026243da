"""Small widgets that each show and edit one key of a draft."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QPaintEvent, QWheelEvent
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolButton,
)

from ...solver.errors import InputError
from ...solver.tables.units import METRES
from ..compat import tr
from .draft import Draft, Path
from .quantities import Quantity
from .wording import number_text, read_number

ASSUMED_STYLE = "font-style: italic; color: #202020; background-color: #f6e3b0;"
_BROWSE = "\0browse"


class NumberEdit(QLineEdit):
    """A number in the user's locale. It is tinted while it is an assumed value."""

    def __init__(self, draft: Draft, path: Path, quantity: Quantity) -> None:
        super().__init__()
        self.draft, self.path, self.quantity = draft, path, quantity
        self.setPlaceholderText(quantity.empty)
        self.setAccessibleName(quantity.label)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.editingFinished.connect(self._commit)
        draft.changed.connect(self.refresh)
        self.refresh()

    @property
    def factor(self) -> float:
        """The stored units in one shown unit."""
        return METRES[self.draft.catalogue.length_unit] if self.quantity.unit == "m" else 1.0

    def sizeHint(self) -> Any:
        hint = super().sizeHint()
        hint.setWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        return hint

    def shown(self, value: Any) -> str:
        return "" if value is None else number_text(value / self.factor)

    def refresh(self) -> None:
        assumed, unit = self.draft.is_assumed(self.path), shown_unit(self.draft, self.quantity)
        self.setText(self.shown(self.draft.get(self.path)))
        self.setCursorPosition(0)
        self.setStyleSheet(f"QLineEdit {{{ASSUMED_STYLE}}}" if assumed else "")
        tips = [f"{self.quantity.label} ({unit})" if unit else self.quantity.label, self.quantity.tip]
        self.setToolTip("\n".join([*tips, tr("This is an assumed value.")] if assumed else tips))

    def _commit(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        text = self.text().strip()
        try:
            self.draft.set(self.path, None if not text and self.quantity.optional else read_number(text) * self.factor)
        except InputError as error:
            self.draft.refused.emit(f"{self.quantity.label}: {error}")
        self.refresh()


class Combo(QComboBox):
    """A list that asks for little room, and that scrolling the page does not change."""

    def __init__(self, tip: str = "", characters: int = 8) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def fill(self, options: Sequence[tuple[Any, str]], current: Any) -> None:
        """Show pairs of a value and its label. A `current` value that is not among them is added."""
        self.clear()
        for value, label in options:
            self.addItem(label, value)
        if current is not None and self.findData(current) < 0:
            self.addItem(str(current), current)
        self.setCurrentIndex(self.findData(current))

    def paintEvent(self, _event: QPaintEvent) -> None:
        """Qt would cut a long name off without a sign."""
        painter, option, box = QStylePainter(self), QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField, self).width()
        room -= 2 if option.currentIcon.isNull() else option.iconSize.width() + 6
        option.currentText = self.fontMetrics().elidedText(option.currentText, Qt.TextElideMode.ElideRight, room)
        painter.drawComplexControl(box, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 700))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ChoiceBox(Combo):
    """One of some `options`, which may be a function that lists them. Choosing the `default` removes the key."""

    def __init__(
        self,
        draft: Draft,
        path: Path,
        options: Sequence[tuple[Any, str]] | Callable[[], Sequence[tuple[Any, str]]],
        default: Any = None,
        tip: str = "",
    ) -> None:
        super().__init__(tip, 14)
        self._draft, self._path, self._options, self._default = draft, path, options, default
        self.activated.connect(self._commit)
        draft.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        options = self._options() if callable(self._options) else self._options
        self.fill(options, self._draft.get(self._path, self._default))

    def _commit(self) -> None:
        self._draft.set(self._path, None if self.currentData() == self._default else self.currentData())


class SourceBox(Combo):
    """A project layer of some `kind`, or a file. With `empty`, there may be none."""

    def __init__(self, draft: Draft, path: Path, kind: str, files: str = "", empty: str = "") -> None:
        super().__init__(tr("A layer of the project, or a file"), 22)
        self._draft, self._path, self._kind, self._files, self._empty = draft, path, kind, files, empty
        self.activated.connect(self._commit)
        draft.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        catalogue, current = self._draft.catalogue, self._draft.get(self._path, "")
        icons = dict(catalogue.choices(self._kind))
        options = [(source, catalogue.label(source)) for source in dict.fromkeys([*icons, current]) if source]
        self.fill([("", self._empty or tr("Choose…")), *options, (_BROWSE, tr("A file…"))], current)
        for source, icon in icons.items():
            self.setItemIcon(self.findData(source), icon)

    def _commit(self) -> None:
        source = self.currentData()
        if source == _BROWSE:
            filters = ";;".join(filter(None, (self._files, tr("All files (*)"))))
            source = QFileDialog.getOpenFileName(self, tr("Choose a file"), "", filters)[0] or self._draft.get(
                self._path
            )
        self._draft.set(self._path, source or None)
        self.refresh()


class FlagBox(QCheckBox):
    """Yes or no. Choosing the `default` removes the key."""

    def __init__(self, draft: Draft, path: Path, label: str, tip: str, default: bool) -> None:
        super().__init__(label)
        self._draft, self._path, self._default = draft, path, default
        self.setToolTip(tip)
        self.clicked.connect(self._commit)
        draft.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self.setChecked(self._draft.get(self._path, self._default))

    def _commit(self, checked: bool) -> None:
        self._draft.set(self._path, None if checked == self._default else checked)


def shown_unit(draft: Draft, quantity: Quantity) -> str:
    return draft.catalogue.length_unit if quantity.unit == "m" else quantity.unit


def caption(draft: Draft, quantity: Quantity) -> str:
    unit = shown_unit(draft, quantity)
    return f"{quantity.label} ({unit})" if unit else quantity.label


def icon_button(icon: str, tip: str, clicked: Callable[[], Any]) -> QToolButton:
    """A flat button with one of QGIS's own icons."""
    button = QToolButton()
    button.setIcon(QgsApplication.getThemeIcon(f"/{icon}.svg"))
    button.setAutoRaise(True)
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.clicked.connect(lambda: clicked())
    return button


def note(text: str = "") -> QLabel:
    """A label that wraps, and in which a user's text is never markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label
