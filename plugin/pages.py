"""The dock's pages, in order. Each is a title and a controller that takes the workspace."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

from qgis.PyQt.QtCore import QT_TRANSLATE_NOOP

from .calculator.controller import CalculatorController
from .ground.controller import GroundController
from .region.controller import RegionController
from .sections.controller import SectionsController
from .workbench.workspace import Workspace


class Page(Protocol):
    """The controller of one tab."""

    widget: Any

    def unload(self) -> None:
        """Undo whatever it did outside its widget."""


PAGES: list[tuple[str, Callable[[Workspace], Page]]] = [
    (QT_TRANSLATE_NOOP("Headscarp", "Sections"), SectionsController),
    (QT_TRANSLATE_NOOP("Headscarp", "Ground"), GroundController),
    (QT_TRANSLATE_NOOP("Headscarp", "Region"), RegionController),
    (QT_TRANSLATE_NOOP("Headscarp", "Calculator"), CalculatorController),
]
