"""Finds the dock's controls by searching its widgets, so that none can be added unseen, and presses them by name."""

import re

from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAction,
    QCheckBox,
    QComboBox,
    QDialog,
    QGroupBox,
    QMenu,
    QTabBar,
    QToolButton,
    QWidget,
    QWidgetAction,
)

_OWNER = re.compile(r"\w*(Panel|Page|Dialog|Toolbar|Dock)")


def controls(root):
    """Each button, tick box, tab, menu entry and choice that leads to a dialog, hidden or not.

    It comes as its name, such as "ListPanel: Remove", the widget or action, and the index of a tab or a choice.
    """
    for widget in (root, *root.findChildren(QWidget)):
        for label, control, index in _controls_of(widget):
            if owner := _owner(widget):
                yield f"{owner}: {label.replace('&', '')}", control, index


def _owner(widget):
    """The name of our panel or dialog round a widget, or none for the parts of Qt's and QGIS's own widgets."""
    parent = widget.parentWidget()
    if widget.objectName().startswith("qt_") and not isinstance(widget, QTabBar):
        return ""
    if isinstance(parent, QTabBar) or widget.inherits("QTableCornerButton"):
        return ""
    while True:
        kind = type(widget)
        if kind.__module__.startswith("headscarp") and _OWNER.fullmatch(kind.__name__):
            return kind.__name__
        if isinstance(widget, QDialog) and not kind.__module__.startswith("headscarp"):
            return ""
        if any(map(widget.inherits, ("QAbstractSpinBox", "QgsProjectionSelectionWidget"))):
            return ""
        widget = widget.parentWidget()


def _controls_of(widget):
    for action in widget.actions():
        if not (action.isSeparator() or action.menu() or isinstance(action, QWidgetAction)):
            yield action.text() or action.toolTip(), action, None
    if isinstance(widget, QAbstractButton):
        if not (isinstance(widget, QToolButton) and widget.defaultAction()) and not _opens_menu(widget):
            yield widget.accessibleName() or widget.text() or widget.toolTip(), widget, None
    elif isinstance(widget, QGroupBox) and widget.isCheckable():
        yield widget.title(), widget, None
    elif isinstance(widget, QTabBar):
        yield from ((widget.tabText(index), widget, index) for index in range(widget.count()))
    elif isinstance(widget, QComboBox):
        # The first entry may be a prompt.
        texts = ((widget.itemText(index), index) for index in range(1, widget.count()))
        yield from ((text, widget, index) for text, index in texts if text.endswith("…"))


def _opens_menu(button):
    return hasattr(button, "menu") and button.menu() is not None


class Walk:
    """Presses controls under the widget that `root` gives. It keeps only their names."""

    def __init__(self, desktop, root):
        self.desktop, self._root = desktop, root
        self.seen, self.pressed = set(), set()

    def press(self, start, effect, *, then=None, answer=None, at_once=False):
        """Click the control whose name has this `start`. `effect()` must be false before, and true afterwards.

        `then` is what the user does next, such as a drag with the tool. `answer` goes into a dialog of Qt's own.
        The click waits for all work to end, unless it is to come `at_once`.
        """
        if not at_once:
            self.desktop.idle()
        self._look()
        assert not effect(), f"{start} has its effect already"
        if answer is not None:
            self.desktop.answer(answer)
        self.pressed.add(self._click(start))
        if then is not None:
            then()
        self.desktop.idle()
        assert effect(), f"{start} had no effect. Messages: {self.desktop.messages()}"
        self._look()

    def left_out(self):
        self._look()
        return sorted(self.seen - self.pressed)

    def _look(self):
        self.seen.update(name for name, *_ in controls(self._root()))

    def _click(self, start):
        """An exact name comes first. Of several that fit, as in the rows of a table, the first is taken."""
        self.desktop.pause()
        found = [each for each in controls(self._root()) if each[0].startswith(start) and self._usable(each[1])]
        assert found, f"There is no {start} to click"
        name, control, index = next((each for each in found if each[0] == start), found[0])
        if isinstance(control, QAction):
            (self.desktop.choose if isinstance(control.parent(), QMenu) else self.desktop.trigger)(control)
        elif isinstance(control, QTabBar):
            self.desktop.click(control, control.tabRect(index).center())
        elif isinstance(control, QComboBox):
            self.desktop.pick(control, control.itemText(index))
        elif isinstance(control, (QCheckBox, QGroupBox)):
            self.desktop.click(control, QPoint(8, min(control.height() // 2, 9)))
        else:
            self.desktop.click(control)
        return name

    @staticmethod
    def _usable(control):
        return control.isEnabled() and control.isVisible()
