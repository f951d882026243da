"""Further questions about a solved section: the other methods, a value for a target FS, and the probability."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..progress import Progress, portion, silent
from ..region.section_probability import SectionProbability, section_probability
from ..section.analysis import METHODS
from ..section.model import Polyline, Section
from ..section.result import Result, Slide
from .cutter import Cutter
from .edits import movable_tops
from .setting_up import set_up
from .solving import Solution, attempt


@dataclass(frozen=True)
class Question:
    """`topic` is "methods", "reverse" or "probability". The rest are the settings of the last two."""

    topic: str = "methods"
    quantity: str = "cohesion"
    material: str | None = None
    target: float = 1.0
    draws: int = 200


@dataclass(frozen=True)
class Comparison:
    """One method's result on a given slide, and that of its own search."""

    method: str
    on_slide: Result
    searched: Result


def on_slide(solution: Solution, slide: Slide, method: str) -> Result:
    """Solve a slide that was found, in the condition that governs, by another method."""
    surface = solution.section.surface or slide.circle or Polyline(slide.surface)
    section = replace(solution.section, surface=surface, condition=solution.result.condition)
    result = attempt(section, replace(solution.plan.options, method=method))
    # The surface is given to the solver, but it is still what the section's own search found.
    return replace(result, basis=replace(solution.result.basis, existing_fs=None))


def compare_methods(solution: Solution, slide: Slide, progress: Progress = silent) -> tuple[Comparison, ...]:
    """Every method, side by side."""
    comparisons = []
    for index, method in enumerate(METHODS):
        step = portion(progress, index / len(METHODS), (index + 1) / len(METHODS))
        options = replace(solution.plan.options, method=method)
        searched = attempt(replace(solution.section, surface=None), options, progress=step)
        comparisons.append(Comparison(method, on_slide(solution, slide, method), searched))
    return tuple(comparisons)


def materials_with(section: Section, quantity: str) -> list[str]:
    """The materials of which a quantity can be sought; none for a quantity of the whole section."""
    if quantity == "depth":
        return list(dict.fromkeys(material for material, _ in movable_tops(section)))
    present = dict.fromkeys(layer.material for layer in section.layers)
    return [name for name in present if getattr(section.materials[name], quantity, None) is not None]


def find_value(solution: Solution, question: Question, progress: Progress = silent) -> Any:
    """The value that brings the section to the target FS."""
    from ..section.reverse import solve_for

    method = solution.plan.options.method
    return solve_for(solution.section, question.quantity, question.target, question.material, method, progress)


def find_probability(cutter: Cutter, solution: Solution, draws: int, progress: Progress = silent) -> SectionProbability:
    """The probability of failure of the section as it is set up, with its edits and remedies."""
    plan = solution.plan

    def drawn(draw: Any) -> Section | None:
        cut = cutter.cut(plan, draw=draw)
        return None if cut.section is None else set_up(cut, plan.edits, plan.options).section

    return section_probability(cutter.model, drawn, method=plan.options.method, draws=draws, progress=progress)
