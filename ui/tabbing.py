"""The order of Tab among widgets that are made after their neighbours."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QWidget


def tab_through(place: QWidget, widgets: Iterable[QWidget]) -> None:
    """Have Tab visit widgets in turn, next after `place`. Qt puts a new widget last in the whole window."""
    former = place
    while not _takes_tab(former):
        former = former.previousInFocusChain()
        if former is place:
            break
    for widget in filter(_takes_tab, widgets):
        QWidget.setTabOrder(former, widget)
        former = widget


def _takes_tab(widget: QWidget) -> bool:
    policies = Qt.FocusPolicy
    return widget.focusProxy() is None and widget.focusPolicy() not in (policies.NoFocus, policies.ClickFocus)
