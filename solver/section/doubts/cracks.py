"""How much of a section's tension crack the worst slide uses, and whether one that it lacks would matter."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Amount
from ..model.description import Polyline, Section, TensionCrack
from ..model.piecewise import height
from ..slicing.lanes import Lanes
from ..slides.basis import MATTERS, Doubt
from ..slides.remarks import LENGTH_UNIT
from ..slides.result import Result, Slide

_JUST_SHORT = 0.98
"""The share of a slide's depth, or of the slope's height, at which a crack stops so that the slide can reach it."""

_GAIN = 0.995
"""A part of the crack replaces the whole only under this share of its FS. A search's own scatter is less."""

_PROMISING = {"full": 1.05, "sweep": _GAIN}
"""Ground with no crack is searched only if a quick look comes under this share of the FS. A full search gains most."""


def with_worst_crack(lanes: Lanes, result: Result, solve: Callable[[Lanes, str], Result], effort: str) -> Result:
    """A slide may use only the top of a crack that is too deep for it, if that is worse."""
    if lanes.crack_depth is None:
        return result
    unit = LENGTH_UNIT[lanes.section.units]
    for depth in _shallower(lanes, lanes.crack_depth, result.slides[0]):
        other = solve(lanes.cracked_to(depth), effort)
        if other.fs is not None and other.fs < _GAIN * result.slides[0].fs:
            note = f"The tension crack is deeper than the worst slide, which takes its top {depth:.3g} {unit}."
            result = replace(other, warnings=(*other.warnings, note))
    return _or_intact(lanes, result, solve, effort)


def _or_intact(lanes: Lanes, result: Result, solve: Callable[[Lanes, str], Result], effort: str) -> Result:
    """A crack cuts off every surface that reaches it. Where the soil would push, as under a load, that holds it back.

    The textbook's FS with the crack stands, unless the same ground with none is clearly worse.
    """
    if effort not in _PROMISING:
        return result
    intact, fs = lanes.cracked_to(0), result.slides[0].fs
    if (solve(intact, "quick").fs or np.inf) > _PROMISING[effort] * fs:
        return result
    if ((other := solve(intact, effort)).fs or fs) > (1 - MATTERS) * fs:
        return result
    note = f"The worst slide passes the tension crack by. Slides that start from the crack have an FS of {fs:.3f}."
    return replace(other, warnings=(*other.warnings, note))


def _shallower(lanes: Lanes, crack_depth: Amount, slide: Slide) -> list[float]:
    """The depths worth a search: just above the toe, if wet, and all or half that of a slide that did not reach it."""
    crack = lanes.section.tension_crack
    along = np.linspace(slide.start, slide.end, 50)
    lane = lanes.lane_of(slide.start, slide.end, slide.direction)
    whole = float(np.max(lanes.at(crack_depth, lanes.from_section(along, lane))))
    head, wet = slide.surface[:: slide.direction][:2], bool(crack and crack.water_fill)
    toe = min(np.nanmin(height(lanes.section.ground, along)), slide.surface[[0, -1], 1].min())
    depths = [head[0, 1] - toe] if wet else []
    if head[0, 0] == head[1, 0]:
        whole = head[0, 1] - head[1, 1]
    elif wet or slide.slices.cohesion.any():
        depths += [slide.depth, slide.depth / 2]
    return [float(_JUST_SHORT * depth) for depth in depths if 0 < _JUST_SHORT * depth < whole]


def try_crack(section: Section, slide: Slide, solve: Callable[[Section], float | None], search: bool) -> Doubt | None:
    """The FS with a crack as deep as the tension, if the crack matters.

    With `search`, the worst slide is sought again, with the default crack too.
    """
    if not slide.tension_depth:
        return None
    fill = section.tension_crack.water_fill if section.tension_crack else 0.0
    own = TensionCrack(float(f"{slide.tension_depth:.2g}"), fill)
    trials = [replace(section, tension_crack=own, surface=slide.circle or Polyline(slide.surface))]
    if search:
        trials += [replace(section, tension_crack=crack) for crack in (own, TensionCrack(None, fill))]
    answers = [(fs, trial.tension_crack) for trial in trials if (fs := solve(trial)) is not None]
    fs, crack = min(answers, key=lambda answer: answer[0], default=(slide.fs, None))
    if crack is None or fs > (1 - MATTERS) * slide.fs:
        return None
    depth = "of the default depth" if crack.depth is None else f"{crack.depth:g} {LENGTH_UNIT[section.units]} deep"
    drop = f"would lower the FS by {1 - fs / slide.fs:.0%}, to {fs:.2f}"
    warning = f"The slide relies on soil in tension. A tension crack {depth} {drop}, and water in it further."
    return Doubt("crack", fs, warning)
