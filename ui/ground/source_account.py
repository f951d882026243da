"""What a raster or a field holds, shown before it is taken."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

from ...solver.account import QuestionError, account_lines
from ...solver.errors import HeadscarpError
from ...solver.ground.maps.fields import Field, Opened
from ..compat import tr
from .draft import Catalogue


class SourceAccount(QLabel):
    """The account and its warnings, or else why there is none. It `asks` for what only the user can settle."""

    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__()
        self._catalogue = catalogue
        self.asks = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAccessibleName(tr("What was read"))

    def show_source(self, source: str | None, read: Callable[[Opened], Field]) -> None:
        """Show what `read` makes of a source, or nothing where there is none."""
        self.asks = ""
        try:
            self.setText("\n".join(self._lines(source, read)) if source else "")
        except HeadscarpError as error:
            self.asks = error.role if isinstance(error, QuestionError) and error.role in ("unit", "zeros") else ""
            self.setText(str(error))

    def _lines(self, source: str, read: Callable[[Opened], Field]) -> list[str]:
        with self._catalogue.dem(source) as dem:
            field = read(Opened(dem))
            warnings = (*field.warnings, *(field.reading.cautions() if field.reading else ()))
        return [*account_lines(field.accounts), *(tr("Warning: {text}").format(text=text) for text in warnings)]
