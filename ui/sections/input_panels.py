"""The panels in which a section's options and edits are typed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ...solver.study.edits import Edit
from ...solver.study.model import Options
from ..translation import tr
from .fields import edit_fields, option_fields
from .form import ChoiceBox, Form
from .lengths import Lengths
from .panel import button, paragraph, row, stack


class OptionsPanel(QWidget):
    """The current section's options, which the next section takes over."""

    changed = pyqtSignal(object)
    shared = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._options = Options()
        self.form = Form()
        self.form.changed.connect(self._change)
        self.share = button(tr("Use for All Sections"), tr("Give every section these options"))
        self.share.clicked.connect(self.shared)
        stack(self, self.form, self.share)

    def show_options(self, options: Options, lengths: Lengths) -> None:
        """Show options, without a signal."""
        self._options = options
        self.form.show_values(option_fields(), options, lengths)

    def _change(self, name: str, value: Any) -> None:
        self.changed.emit(replace(self._options, **{name: value}))


class EditsPanel(QWidget):
    """One of the current section's edits at a time, with its figures."""

    changed = pyqtSignal(int, object)
    """The edit's place, and what it has become; None removes it."""

    def __init__(self) -> None:
        super().__init__()
        self._edits: tuple[Edit, ...] = ()
        self._lengths = Lengths()
        self.which = ChoiceBox()
        self.which.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.which.setToolTip(tr("The edits and remedies of this section"))
        self.which.activated.connect(self._show_chosen)
        self.remove = button(tr("Remove"), tr("Remove this edit"), "/mActionDeleteSelected.svg")
        self.remove.clicked.connect(lambda: self.changed.emit(self.which.currentIndex(), None))
        self.form = Form()
        self.form.changed.connect(self._change)
        self.note = paragraph()
        stack(self, row(self.which, self.remove), self.form, self.note)

    def show_edits(self, edits: tuple[Edit, ...], lengths: Lengths) -> None:
        """Show a section's edits, turning to one that is new or has changed."""
        new = [index for index, edit in enumerate(edits) if edit not in self._edits]
        chosen = new[-1] if new else max(0, min(self.which.currentIndex(), len(edits) - 1))
        self._edits, self._lengths = edits, lengths
        self.which.clear()
        self.which.addItems([f"{index + 1}/{len(edits)}  {edit_fields(edit)[0]}" for index, edit in enumerate(edits)])
        self.which.setCurrentIndex(chosen)
        for widget in (self.which, self.remove, self.form):
            widget.setVisible(bool(edits))
        self._show_chosen()

    def _show_chosen(self, *_: Any) -> None:
        if not self._edits:
            self.note.setText(tr("This section is as the ground model gives it. Change it with Edit or Remedy."))
            self.note.show()
            return
        edit = self._edits[self.which.currentIndex()]
        fields = edit_fields(edit)[1]
        self.form.show_values(fields, edit, self._lengths)
        self.note.setText(edit.describe())
        self.note.setVisible(not fields)

    def _change(self, name: str, value: Any) -> None:
        index = self.which.currentIndex()
        self.changed.emit(index, replace(self._edits[index], **{name: value}))
