"""The dialog through which a table of materials, of rain or of a profile is copied in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ...solver.tables.choices import Choices
from ...solver.tables.previews.table_preview import Preview
from ..compat import tr
from .dialog import fit_screen, waiting
from .preview import PreviewBox


def table_files() -> str:
    """The filter for a dialog that asks for a table."""
    return tr("Tables ({});;All files (*)").format("*.csv *.tsv *.txt *.xlsx *.ods")


class ImportDialog(QDialog):
    """Nothing changes until OK, which gives what was read to `take`. Python must hold the `parent`."""

    def __init__(
        self, parent: QWidget, title: str, read: Callable[[Choices], Preview[Any]], take: Callable[[Any], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._read, self._take = read, take
        self._found: Any = None
        self.preview = PreviewBox({"sheet": title})
        self.preview.changed.connect(self._refresh)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.preview, 1)
        column.addWidget(self.buttons)
        self._refresh({})
        fit_screen(self)

    def _refresh(self, settled: Mapping[str, Any]) -> None:
        with waiting():
            preview = self._read(Choices(**settled))
        self._found = preview.found
        self.preview.show_preview(preview, settled)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self._found is not None)

    def accept(self) -> None:
        if self._found is not None:
            super().accept()
            self._take(self._found)
