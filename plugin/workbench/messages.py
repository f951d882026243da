"""The dock's messages in QGIS's bar, which can be taken away again when their cause has gone."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

from qgis.core import QgsMessageLog

from .jobs import LOG_TAG


class Messages:
    """Shows each text once, logs it, and remembers what it is about."""

    def __init__(self, bar: Any) -> None:
        self._bar = bar
        self._topics: dict[str, object] = {}

    def push(self, text: str, level: Any, seconds: int, about: object) -> None:
        """Show a message. With 0 seconds it stays."""
        QgsMessageLog.logMessage(text, LOG_TAG, level, notifyUser=False)
        markup = html.escape(text, quote=False)
        self._topics[markup] = about
        if not any(item.text() == markup for item in self._bar.items()):
            self._bar.pushMessage(LOG_TAG, markup, level, seconds)

    def withdraw(self, about: object) -> None:
        """Take away those about something."""
        self._remove(lambda markup: self._topics[markup] == about)

    def withdraw_naming(self, name: str) -> None:
        """Take away those that use a name."""
        self._remove(lambda markup: html.escape(name, quote=False) in markup)

    def clear(self) -> None:
        """Take them all away."""
        self._remove(lambda _: True)

    def _remove(self, chosen: Callable[[str], bool]) -> None:
        if gone := set(filter(chosen, self._topics)):
            self._topics = {markup: about for markup, about in self._topics.items() if markup not in gone}
            for item in self._bar.items():
                if item.title() == LOG_TAG and item.text() in gone:
                    self._bar.popWidget(item)
