"""Questions in reverse: the value of one input at which a section has a target FS.

The whole analysis is repeated at each trial value, because the critical surface moves as the value changes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..errors import InputError
from ..json_file import choice
from ..progress import Progress, portion, silent
from .analysis import analyse
from .model.description import Line, Section
from .model.piecewise import crossings, value_at, values_of
from .model.roots import buried_materials, has_roots, host_of, parts_of, root_base, with_strength, with_top
from .slicing.strata import resolve
from .slides.result import NO_DRIVE, OK, Result

QUANTITIES = ("cohesion", "friction_angle", "undrained_strength", "depth", "water_level", "kh")

_MATCH = 2e-4
_MAX_TRIALS = 40


@dataclass(frozen=True, eq=False)
class Answer:
    """The `value` that was asked for and the `result` at that value. Without one, `status` says why."""

    value: float | None
    status: str
    result: Result | None = None
    notes: tuple[str, ...] = ()
    """What must hold for the value to give that FS, a sentence each."""


@dataclass(frozen=True)
class _Question:
    """`ladder` runs from the least safe value to the safest; the search for a bracket starts at its rung `start`."""

    vary: Callable[[float], Section]
    ladder: tuple[float, ...]
    start: int
    notes: tuple[str, ...] = ()


def solve_for(
    section: Section,
    quantity: str,
    target_fs: float = 1.0,
    material: str | None = None,
    method: str = "auto",
    progress: Progress = silent,
    *,
    slices: int | None = None,
    recut: Callable[[float], Section] | None = None,
) -> Answer:
    """Find the value of one of `QUANTITIES` that gives `target_fs`.

    A strength belongs to `material`, which may be left out if only one has that strength. "depth" is that of the
    material's top below the ground (by default the first layer with a top). "water_level" is a rise of the piezometric
    line, which stops at the ground and leaves any pool where it is. A material's part with roots changes with it.

    `recut` gives the section for a strength or a depth, in place of changing this one, so that all else that a ground
    model derives from the value follows it.
    """
    if not 0 < target_fs < 100:
        raise InputError(f"The target FS is {target_fs:g}, but must lie between 0 and 100.")
    question = _question(section, choice(quantity, QUANTITIES, "The quantity"), material, recut)
    results: dict[float, Result] = {}

    def excess(value: float) -> float:
        """How far the FS lies above the target, on a scale that is finite even where nothing can slide."""
        step = portion(progress, 1 - 0.85 ** len(results), 1 - 0.85 ** (len(results) + 1))
        result = results[value] = analyse(question.vary(value), method, slices=slices, progress=step)
        if result.fs is not None:
            return (result.fs - target_fs) / (result.fs + target_fs)
        return 1.0 if result.status.startswith((NO_DRIVE, "no soil", "no slide reaches")) else np.nan

    value, miss = _root(excess, question)
    result = results[value]
    if abs(miss) < 10 * _MATCH:
        return Answer(value, OK, result, question.notes)
    nearest = result.status if result.fs is None else f"the FS is {result.fs:.3f}"
    return Answer(None, f"no {quantity.replace('_', ' ')} gives FS {target_fs:g}; at {value:.4g}, {nearest}", result)


def _root(excess: Callable[[float], float], question: _Question) -> tuple[float, float]:
    """Climb the ladder to a change of sign, and close in by the Illinois rule. Returns the last value and its miss."""
    rung = question.start
    value = question.ladder[rung]
    miss = excess(value)
    way = 1 if miss < 0 else -1
    other, other_miss = value, miss
    while miss * other_miss > 0 and 0 <= rung + way < len(question.ladder):
        rung += way
        other, other_miss = value, miss
        value = question.ladder[rung]
        miss = excess(value)
    for _ in range(_MAX_TRIALS):
        if not miss * other_miss < 0 or abs(miss) < _MATCH / 2 or abs(value - other) < 1e-5 * abs(value):
            break
        trial = value - miss * (value - other) / (miss - other_miss)
        trial_miss = excess(trial)
        other, other_miss = (value, miss) if trial_miss * miss < 0 else (other, other_miss / 2)
        value, miss = trial, trial_miss
    return value, miss


def _question(
    section: Section, quantity: str, material: str | None, recut: Callable[[float], Section] | None
) -> _Question:
    relief = max(float(np.ptp(section.ground[:, 1])), 0.02 * float(np.ptp(section.ground[:, 0])))
    if quantity == "kh":
        return _Question(lambda kh: replace(section, kh=kh), (2, 1, 0.6, 0.3, 0.1, 0), 5)
    if quantity == "water_level":
        return _water_question(section, relief)
    if quantity == "depth":
        return _depth_question(recut, relief) if recut else _top_question(section, material, relief)
    return _strength_question(section, quantity, material, recut, relief)


def _owners(section: Section, quantity: str) -> list[str]:
    """The materials in the section that have a strength. One stands for its part with roots too."""
    used = dict.fromkeys(host_of(section, layer.material) for layer in section.layers)
    return [name for name in used if getattr(section.materials[name], quantity) is not None]


def _strength_question(
    section: Section, quantity: str, material: str | None, recut: Callable[[float], Section] | None, relief: float
) -> _Question:
    owners = _owners(section, quantity)
    parts = [part for owner in owners for part in parts_of(section, owner)]
    name = material if recut and material else _chosen(parts if material else owners, material, f"with a {quantity}")
    soil, condition, notes = section.materials[name], section.condition, []
    if soil.cohesion is not None and soil.undrained_strength is not None and condition != "both":
        condition = "undrained" if quantity == "undrained_strength" else "drained"
    if condition != section.condition:
        notes.append(f"That is in the {condition} condition, and the section's own is {section.condition}.")
    if recut is None and has_roots(section.layers):
        notes.append(f"The change is made to {' and '.join(parts_of(section, name))}. Roots add to a soil's cohesion.")

    def vary(value: float) -> Section:
        return replace(recut(value) if recut else with_strength(section, name, quantity, value), condition=condition)

    if quantity == "friction_angle":
        return _Question(vary, (0, 10, 20, 30, 45, 60, 80), 3, tuple(notes))
    stress = min(relief * float(values_of(soil.unit_weight).max()), 1e4)
    return _Question(vary, tuple(stress * share for share in (0, 0.01, 0.04, 0.15, 0.6, 3, 20, 100)), 2, tuple(notes))


def _chosen(names: list[str], material: str | None, having: str) -> str:
    if not names:
        raise InputError(f"The section has no material {having}.")
    if material is None and len(names) > 1:
        raise InputError(f"Name the material to vary. Those {having} are: {', '.join(names)}.")
    return names[0] if material is None else choice(material, names, f"The material {having}")


def _top_question(section: Section, material: str | None, relief: float) -> _Question:
    buried = buried_materials(section)
    name = _chosen(buried if material else buried[:1], material, "below the first layer")
    question = _depth_question(partial(with_top, section, name), relief)
    notes = [f"It is the top of {name} that moves."]
    if has_roots(section.layers):
        fill = root_base(section) is None
        notes.append(
            "The roots are taken to fill the layer that they are in." if fill else "The roots keep their depth."
        )
    if section.piezometric_line is not None:
        notes.append("The water line stays where it is.")
    return replace(question, notes=tuple(notes))


def _depth_question(vary: Callable[[float], Section], relief: float) -> _Question:
    # A deeper top is less safe if the layer is a strong one, and safer if it is weak.
    depths = tuple(relief * share for share in (1e-4, 0.003, 0.015, 0.05, 0.15, 0.4, 1, 3))
    shallow, deep = (analyse(vary(depth), effort="quick").fs for depth in (depths[1], depths[-1]))
    rises = shallow is not None and deep is not None and shallow < deep
    return _Question(vary, depths if rises else depths[::-1], 3)


def _water_question(section: Section, relief: float) -> _Question:
    line = section.piezometric_line
    if line is None:
        raise InputError("The section has no piezometric line to raise or lower.")
    strata = resolve(section)
    head = value_at(line, strata.x)
    ceiling = np.maximum(strata.ground, head)
    flooded = (head > strata.ground) & (section.pool is None)

    def raised(rise: float) -> Line:
        x = np.union1d(strata.x, crossings(strata.x, head + rise - ceiling))
        lifted = np.interp(x, strata.x, np.where(flooded, head, head + rise))
        return np.column_stack([x, np.minimum(lifted, np.interp(x, strata.x, ceiling))])

    most = float((ceiling - head).max())
    ladder = (most, 0.3 * most, 0, -0.1 * relief, -0.5 * relief, -3 * relief)
    return _Question(lambda rise: replace(section, piezometric_line=raised(rise)), ladder, 2)
