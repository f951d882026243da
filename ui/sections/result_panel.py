"""The result in words: its slides, how it was found, and its warnings."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHeaderView, QWidget

from ...solver.account import account_lines
from ...solver.laws.features import counted_text
from ...solver.output.input_tables import basis_notes
from ...solver.output.wording import hour_text, slide_features, slide_warnings
from ...solver.section.analysis import METHOD_LABELS
from ...solver.study.solving import Solution
from ..translation import tr
from .lengths import Lengths
from .panel import paragraph, stack
from .table import Table, cell, fs_cell


class ResultPanel(QWidget):
    """Lists the slides that matter, the worst first."""

    slide_chosen = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self.slides = Table()
        self.slides.setToolTip(tr("The slides that matter, the worst first. Click one to see it"))
        self.slides.cellClicked.connect(self.slide_chosen)
        self.warnings = paragraph(markup=True)
        self.summary = paragraph()
        self.inputs = paragraph()
        stack(self, self.slides, self.warnings, self.summary, self.inputs)
        self.show_solution(None, 0, Lengths())

    def show_solution(self, solution: Solution | None, chosen: int, lengths: Lengths) -> None:
        """Show a final solution, or nothing."""
        slides = solution.result.slides if solution else ()
        rows = [
            [
                fs_cell(slide.fs, decimals=3),
                cell(slide.kind),
                cell(lengths.stretch(slide.start, slide.end), figure=True),
                cell(lengths.text(slide.depth), figure=True),
                *([] if slide.hour is None else [cell(hour_text(slide.hour), figure=True)]),
            ]
            for slide in slides
        ]
        timed = [tr("Time")] if slides and slides[0].hour is not None else []
        self.slides.fill([tr("FS"), tr("Kind"), tr("Along line"), tr("Depth"), *timed], rows, chosen if rows else None)
        self.slides.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.slides.fit_height()
        self.slides.setVisible(bool(rows))
        warnings = slide_warnings(solution.result, chosen) if solution else ()
        self.warnings.setText("".join(f'<p style="margin: 2px 0"><b>⚠</b> {escape(text)}</p>' for text in warnings))
        self.warnings.setVisible(bool(warnings))
        self.summary.setText(" ".join(_summary(solution, chosen, lengths)) if solution else "")
        read = account_lines(solution.case.accounts) if solution else []
        self.inputs.setText("\n".join([tr("What was read:"), *read]) if read else "")


def _summary(solution: Solution, chosen: int, lengths: Lengths) -> list[str]:
    result, section = solution.result, solution.section
    if result.critical is None:
        return [tr("There is no FS: {}.").format(result.status)]
    method = METHOD_LABELS[result.method]
    condition = tr("undrained") if result.condition == "undrained" else tr("drained")
    governs = tr("{}; the {} condition governs.") if section.condition == "both" else tr("{}, {}.")
    sentences = [governs.format(method, condition), counted_text(*slide_features(result, result.slides[chosen]))]
    if section.surface is None:
        tried = tr("{:n} surfaces were tried, at least {} deep.")
        sentences.append(tried.format(result.surfaces_tried, lengths.text(section.search.min_depth)))
    return [*sentences, *basis_notes(section, result)]
