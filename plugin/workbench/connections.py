"""Connections to signals that outlive the plugin, kept so that they can all be undone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


class Connections:
    """Connects signals, and remembers them."""

    def __init__(self) -> None:
        self._made: list[tuple[Any, Callable[..., Any]]] = []

    def add(self, signal: Any, slot: Callable[..., Any]) -> None:
        """Connect one."""
        signal.connect(slot)
        self._made.append((signal, slot))

    def close(self) -> None:
        """Disconnect them all."""
        while self._made:
            signal, slot = self._made.pop()
            signal.disconnect(slot)
