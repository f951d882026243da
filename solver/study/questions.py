"""Further questions about a solved section: the other methods, a value for a target FS, and the probability."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..ground.model.description import Depth, GroundModel
from ..ground.model.inputs import with_input
from ..progress import Progress, portion, silent
from ..section.analysis import METHODS
from ..section.model.description import Polyline, Section
from ..section.model.roots import with_roots
from ..section.slides.result import Result, Slide
from ..uncertainty.section_probability import SectionProbability, section_probability
from .cutter import Cutter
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
    return replace(result, basis=replace(solution.result.basis.at(result.hour), existing_fs=None))


def compare_methods(solution: Solution, slide: Slide, progress: Progress = silent) -> tuple[Comparison, ...]:
    """Every method, side by side."""
    comparisons = []
    for index, method in enumerate(METHODS):
        step = portion(progress, index / len(METHODS), (index + 1) / len(METHODS))
        options = replace(solution.plan.options, method=method)
        searched = attempt(replace(solution.section, surface=None), options, progress=step)
        comparisons.append(Comparison(method, on_slide(solution, slide, method), searched))
    return tuple(comparisons)


def subjects(solution: Solution, quantity: str) -> list[str]:
    """The materials, or the layers, of which a quantity can be sought; none for a quantity of the whole section."""
    if quantity == "depth":
        return list(_buried_layers(solution.case.model))
    section, own = solution.section, solution.case.model.materials
    # A cut lists a soil beside its part with roots only if that soil shows, or is all plain numbers.
    hosts = {with_roots(name): name for name in own if with_roots(name) not in own}
    having = (layer.material for layer in section.layers if _has(section, layer.material, quantity))
    return list(dict.fromkeys(hosts.get(name, name) for name in having))


def _has(section: Section, material: str, quantity: str) -> bool:
    return getattr(section.materials[material], quantity, None) is not None


def _buried_layers(model: GroundModel) -> dict[str, int]:
    """The index of each layer below the first, by its material's name, or by its number where that does not tell."""
    names = [layer.material for layer in model.layers]
    return {
        name if isinstance(name, str) and names.count(name) == 1 else f"layer {index + 1}": index
        for index, name in enumerate(names)
        if index
    }


def find_value(cutter: Cutter, solution: Solution, question: Question, progress: Progress = silent) -> Any:
    """The value that brings the section to the target FS. One of the ground model's is tried in the model itself."""
    from ..section.reverse import solve_for

    plan, model, quantity, name = solution.plan, solution.case.model, question.quantity, question.material or ""
    if quantity == "depth" and name not in _buried_layers(model):
        raise InputError("The ground model has no layer below the first.")

    def recut(value: float) -> Section:
        if quantity == "depth":
            layers, index = list(model.layers), _buried_layers(model)[name]
            layers[index] = replace(layers[index], top=Depth(float(value)))
            changed = replace(model, layers=tuple(layers))
        else:
            changed = with_input(model, f"materials.{name}.{quantity}", float(value))
        return set_up(cutter.cut(plan, model=changed), plan.edits, plan.options).section

    section, of_the_model = solution.section, quantity == "depth" or name in model.materials
    shown = with_roots(name) if name and name not in section.materials else question.material
    settings: dict[str, Any] = {"slices": plan.options.slices, "recut": recut if of_the_model else None}
    return solve_for(section, quantity, question.target, shown, plan.options.method, progress, **settings)


def find_probability(cutter: Cutter, solution: Solution, draws: int, progress: Progress = silent) -> SectionProbability:
    """The probability of failure of the section as it is set up, with its edits and remedies."""
    plan = solution.plan

    def drawn(draw: Any) -> Section | None:
        cut = cutter.cut(plan, draw=draw)
        return None if cut.section is None else set_up(cut, plan.edits, plan.options).section

    return section_probability(cutter.model, drawn, method=plan.options.method, draws=draws, progress=progress)
