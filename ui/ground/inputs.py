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
from ..compat import tr
from .draft import Draft, Path
from .quantities import Quantity
from .wording import read_amount, value_text

ASSUMED_STYLE = "font-style: italic; color: #202020; background-color: #f6e3b0;"
_BROWSE = "\0browse"


class NumberEdit(QLineEdit):
    """A number in the user's locale, which may be typed with a unit. It is tinted while it is an assumed value."""

    def __init__(self, draft: Draft, path: Path, quantity: Quantity) -> None:
        super().__init__()
        self.draft, self.path, self.quantity = draft, path, quantity
        self.setPlaceholderText(quantity.empty)
        self.setAccessibleName(quantity.label)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.editingFinished.connect(self._commit)
        draft.changed.connect(self.refresh)
        self.refresh()

    def sizeHint(self) -> Any:
        hint = super().sizeHint()
        hint.setWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        return hint

    def shown(self) -> str:
        return value_text(self.draft.get(self.path), self.draft.catalogue, self.quantity.unit)

    def refresh(self) -> None:
        """Show the draft's value. What is being typed, or is selected to be typed over, is left alone."""
        if not self.isModified() and self.text() != (text := self.shown()):
            self.setText(text)
            self.setCursorPosition(0)
        assumed = self.draft.is_assumed(self.path)
        self.setStyleSheet(f"QLineEdit {{{ASSUMED_STYLE}}}" if assumed else "")
        tips = [caption(self.draft, self.quantity), self.quantity.tip]
        self.setToolTip("\n".join([*tips, tr("This is an assumed value.")] if assumed else tips))

    def _commit(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        text, of = self.text().strip(), self.quantity
        try:
            value = None if not text and of.optional else read_amount(text, of.unit, self.draft.shown_unit(of.unit))
            self.draft.set(self.path, value)
        except InputError as error:
            self.draft.refused.emit(f"{of.label}: {error}")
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
        if current is not None and current not in (value for value, _ in options):
            options = [*options, (current, str(current))]
        if list(options) != [(self.itemData(index), self.itemText(index)) for index in range(self.count())]:
            self.clear()
            for value, label in options:
                self.addItem(label, value)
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


def caption(draft: Draft, quantity: Quantity) -> str:
    unit = draft.shown_unit(quantity.unit)
    return f"{quantity.label} ({unit})" if unit else quantity.label


def icon_button(icon: str, tip: str, clicked: Callable[[], Any]) -> QToolButton:
    """A flat button with one of QGIS's own icons. A click takes the focus, and so finishes what is being typed."""
    button = QToolButton()
    button.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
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
