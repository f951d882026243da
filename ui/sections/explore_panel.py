"""Further questions about a solved section: the other methods, a value for a target FS, and the probability."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHeaderView, QSizePolicy, QTableWidgetItem, QWidget

from ...solver.ground.model.inputs import describe
from ...solver.output.wording import fs_text, qualifiers
from ...solver.section.analysis import METHOD_LABELS
from ...solver.section.slides.result import Result, Slide
from ...solver.study.questions import Comparison, Question, subjects
from ...solver.study.solving import Solution
from ...solver.uncertainty.section_probability import SectionProbability
from ..translation import tr
from .form import Choice, ChoiceBox, Form, Number
from .lengths import Lengths
from .panel import button, paragraph, row, stack
from .table import Table, cell, fs_cell

_TOPICS = ("methods", "reverse", "probability")


class ExplorePanel(QWidget):
    """An answer is taken away as soon as the section, the slide or the question changes."""

    asked = pyqtSignal(object)
    cleared = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.question = Question()
        self._solution: Solution | None = None
        self._slide: Slide | None = None
        self._lengths = Lengths()
        self.topic = ChoiceBox()
        self.topic.addItems(
            [tr("All methods side by side"), tr("What gives a target FS"), tr("Probability of failure")]
        )
        self.topic.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.topic.currentIndexChanged.connect(lambda index: self._change("topic", _TOPICS[index]))
        self.run = button(tr("Run"), tr("Answer this for the current section"), "/mActionStart.svg")
        self.run.clicked.connect(lambda: self.asked.emit(self.question))
        self.form = Form()
        self.form.changed.connect(self._change)
        self.answer = paragraph()
        self.table = Table()
        stack(self, row(self.topic, self.run), self.form, self.answer, self.table)
        self._reset()

    def show_solution(self, solution: Solution | None, slide: Slide | None, lengths: Lengths) -> None:
        """Turn to another solution, or none."""
        former = self._solution and self._solution.case, self._slide, self._lengths
        self._solution, self._slide, self._lengths = solution, slide, lengths
        if (solution and solution.case, slide, lengths) != former:
            self._reset()

    def rename_material(self, old: str, new: str) -> None:
        """Go on asking about a material that has a new name."""
        if self.question.material == old:
            self.question = replace(self.question, material=new)

    def show_methods(self, comparisons: Sequence[Comparison]) -> None:
        """Show every method's FS."""
        rows = [[cell(METHOD_LABELS[c.method]), _fs(c.on_slide), _fs(c.searched)] for c in comparisons]
        self._show(self._basis(), [tr("Method"), tr("This slide"), tr("Own search")], rows)

    def show_value(self, answer: Any) -> None:
        """Show the value that gives the target FS."""
        if answer.value is None:
            self._show(tr("There is no answer: {}.").format(answer.status))
            return
        question, value = self.question, answer.value
        sentences = {
            "cohesion": tr("A cohesion of {stress} in {material} gives FS {fs}."),
            "friction_angle": tr("A friction angle of {value:.1f}° in {material} gives FS {fs}."),
            "undrained_strength": tr("An undrained strength of {stress} in {material} gives FS {fs}."),
            "depth": tr("The top of {material} at a depth of {length} gives FS {fs}."),
            "water_level": tr("Raising the water line by {length} gives FS {fs}.")
            if value >= 0
            else tr("Lowering the water line by {length} gives FS {fs}."),
            "kh": tr("A seismic coefficient of {value:.3f} gives FS {fs}."),
        }
        fs, length = fs_text(answer.result.fs if answer.result else question.target), self._lengths.text(abs(value), 2)
        amounts = {"value": value, "length": length, "stress": self._lengths.amount(value, "kPa")}
        text = sentences[question.quantity].format(**amounts, material=question.material, fs=fs)
        self._show(" ".join([text, *answer.notes, self._basis()]).rstrip())

    def show_probability(self, chance: SectionProbability) -> None:
        """Show the probability of failure, and the inputs that matter most."""
        if chance.probability is None:
            self._show(" ".join([tr("There is no probability: {}.").format(chance.status), *chance.warnings]))
            return
        text = tr("Probability of failure {:.1%}. FS is {} ± {:.2f} (mean and standard deviation) in {} draws, by {}.")
        method = METHOD_LABELS.get(chance.method, chance.method)
        text = text.format(chance.probability, fs_text(chance.mean, 2), chance.sd, len(chance.fs), method)
        rows = [
            [
                cell(describe(name)),
                cell(f"{share:.0%}", figure=True),
                cell(tr("raises") if sign > 0 else tr("lowers")),
            ]
            for name, share, sign in chance.ranking
        ]
        self._show(
            " ".join(filter(None, [text, self._basis(), *chance.warnings])),
            [tr("Input"), tr("Of variance"), tr("FS")],
            rows,
        )

    def show_failure(self, message: str) -> None:
        """Say why there is no answer."""
        self._show(message)

    def _basis(self) -> str:
        """An answer is about the section as it is set up, and about no scenario."""
        said = self._solution and qualifiers(self._solution.case.basis)
        return tr("Basis: {}.").format("; ".join(said)) if said else ""

    def _show(self, text: str, headers: Sequence[str] = (), rows: Sequence[Sequence[QTableWidgetItem]] = ()) -> None:
        self.answer.setText(text)
        self.answer.setVisible(bool(text))
        self.table.setVisible(bool(rows))
        if rows:
            self.table.fill(headers, rows)
            self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            self.table.fit_height()

    def _change(self, name: str, value: Any) -> None:
        self.question = replace(self.question, **{name: value})
        self._reset()

    def _reset(self) -> None:
        self.run.setEnabled(self._slide is not None)
        if self._solution is not None:
            names = subjects(self._solution, self.question.quantity)
            if self.question.material not in names:
                self.question = replace(self.question, material=names[0] if names else None)
            self.form.show_values(self._fields(names), self.question, self._lengths)
        self.form.setVisible(self._solution is not None and self.question.topic != "methods")
        hints = {
            "methods": tr("Solves the chosen slide by every method, and lets each search for its own."),
            "reverse": tr("The search is repeated as the value changes."),
            "probability": tr("Draws the inputs that have a spread or a range on the Ground page."),
        }
        self._show(hints[self.question.topic])
        self.cleared.emit()

    def _fields(self, materials: Sequence[str]) -> Sequence[Number | Choice]:
        if self.question.topic == "probability":
            return (Number("draws", tr("Draws"), tr("The number of sections that are drawn"), "", 20, 100000, 0, 100),)
        quantities = [
            ("cohesion", tr("Cohesion c′")),
            ("friction_angle", tr("Friction angle φ′")),
            ("undrained_strength", tr("Undrained strength cu")),
            ("depth", tr("Depth of a layer's top")),
            ("water_level", tr("Water level")),
            ("kh", tr("Seismic coefficient kh")),
        ]
        material = Choice("material", tr("Of"), tr("The material that changes"), [(name, name) for name in materials])
        return (
            Choice("quantity", tr("Find"), tr("The value that is changed until FS meets the target"), quantities),
            *([material] if materials else []),
            Number("target", tr("For FS"), tr("The target FS; 1 for a back analysis"), "", 0.1, 10, 2, 0.1),
        )


def _fs(result: Result) -> QTableWidgetItem:
    if result.fs is None:
        return cell(tr("circles only") if "circle" in result.status else tr("no FS"), result.status)
    return fs_cell(result.fs, "\n".join(result.warnings), decimals=3)
