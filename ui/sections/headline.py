"""The factor of safety, large, with what a reader must know before trusting it."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QResizeEvent
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from ...solver.output.classes import NO_ANSWER, fs_colour
from ...solver.output.wording import fs_text, qualifiers, verdict
from ...solver.section.analysis import METHOD_LABELS
from ...solver.study.solving import Solution
from ..translation import tr
from .panel import paragraph, tooltip


class Headline(QWidget):
    """Only a final FS is filled with its colour on the map. A provisional one is outlined, and says so."""

    def __init__(self) -> None:
        super().__init__()
        self.figure = QLabel()
        self.figure.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.figure.setToolTip(tr("Factor of safety: resisting over driving forces. Under 1, the slope fails"))
        self.words = QLabel()
        self.words.setTextFormat(Qt.TextFormat.PlainText)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        line = self.fontMetrics().height()
        self.figure.setFixedSize(8 * line, round(2.3 * line))
        self._style = self._words = ""
        self.basis = paragraph()
        """All that qualifies the FS, and the verdict. It wraps, so that none of it is ever cut off."""
        row, column = QHBoxLayout(), QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(self.basis)
        row.addWidget(self.figure)
        row.addWidget(self.words, 1)
        self.show_waiting("")

    def show_waiting(self, words: str) -> None:
        """Show no figure."""
        self._show(tr("FS {}").format(fs_text(None)), words, NO_ANSWER, filled=False)
        self.basis.clear()

    def show_solution(self, solution: Solution) -> None:
        """Show a solution's FS, or why it has none."""
        result, name = solution.result, solution.plan.name
        if result.critical is None:
            self.show_waiting(f"{name}\n{result.status}")
            return
        figure = (tr("FS ≈ {}") if solution.provisional else tr("FS {}")).format(fs_text(result.fs, 2))
        words = f"{name} · {METHOD_LABELS[result.method]}\n{_remark(solution)}"
        self._show(figure, words, fs_colour(result.fs), filled=not solution.provisional)
        said = "; ".join(filter(None, (*qualifiers(result.basis), "" if solution.provisional else verdict(result))))
        self.basis.setText(said[:1].upper() + said[1:])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_words()

    def _fit_words(self) -> None:
        metrics, room = self.words.fontMetrics(), self.words.width()
        lines = (metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, room) for line in self._words.splitlines())
        self.words.setText("\n".join(lines))

    def _show(self, figure: str, words: str, colour: str, filled: bool) -> None:
        self.figure.setText(figure)
        self._words = words
        self._fit_words()
        self.words.setToolTip(tooltip(words))
        ink = "black" if QColor(colour).lightness() > 140 else "white"
        paint = f"background: {colour}; color: {ink}" if filled else f"border: 2px dashed {NO_ANSWER}"
        style = f"QLabel {{ {paint}; border-radius: 4px; font: bold {1.7 * self.font().pointSizeF():.0f}pt }}"
        if style != self._style:
            self._style = style
            self.figure.setStyleSheet(style)


def _remark(solution: Solution) -> str:
    if solution.provisional:
        return tr("Provisional: a quick search")
    count = len(solution.result.warnings)
    return "" if not count else tr("1 warning") if count == 1 else tr("{} warnings").format(count)
