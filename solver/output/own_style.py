"""Draws with matplotlib's defaults, whatever the user's matplotlibrc or another plugin has set."""

from __future__ import annotations

import threading
from contextlib import ContextDecorator
from typing import Any

import matplotlib

_NOT_STYLE = ("backend", "interactive", "toolbar", "webagg")
_DEFAULTS = {key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith(_NOT_STYLE)}


class _OwnStyle(ContextDecorator):
    """matplotlib's own `rc_context` will not do: its settings are global, and the dock draws while a report is written.

    So the first thread to enter sets the user's settings aside, and the last to leave puts them back.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0
        self._users: dict[Any, Any] = {}

    def __enter__(self) -> None:
        with self._lock:
            self._inside += 1
            changed = {key: own for key, value in _DEFAULTS.items() if (own := matplotlib.rcParams[key]) != value}
            self._users.update(changed)
            matplotlib.rcParams.update({key: _DEFAULTS[key] for key in changed})

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                matplotlib.rcParams.update(self._users)
                self._users = {}


own_style = _OwnStyle()
"""A context or a decorator, for all that makes, measures, draws or saves a figure. Ticks are made only when drawn."""
