"""Whether a tension crack would matter to a slide whose slices pull on each other, and by how much."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .basis import MATTERS, Doubt
from .lanes import Lanes
from .lines import height
from .model import Polyline, Section, TensionCrack
from .remarks import LENGTH_UNIT
from .result import Result, Slide

_OF_THE_HEIGHT = 0.98


def with_shallower_crack(lanes: Lanes, result: Result, solve: Callable[[Section], Result]) -> Result:
    """A wet crack that is deeper than the slope is high pushes on the block above the toe too, if that is worse."""
    section, slide = lanes.section, result.slides[0]
    if (crack := section.tension_crack) is None or not crack.water_fill or lanes.crack_depth is None:
        return result
    head, toe = slide.surface[:: slide.direction][:2], height(section.ground, np.linspace(slide.start, slide.end, 50))
    cracked = head[0, 1] - head[1, 1] if head[0, 0] == head[1, 0] else np.inf
    depth = _OF_THE_HEIGHT * (head[0, 1] - min(np.nanmin(toe), slide.surface[[0, -1], 1].min()))
    if not 0 < depth < min(cracked, np.max(lanes.crack_depth)):
        return result
    other = solve(replace(section, tension_crack=replace(crack, depth=depth)))
    if other.fs is None or other.fs >= slide.fs:
        return result
    unit = LENGTH_UNIT[section.units]
    note = f"The tension crack is deeper than the slope is high. The worst slide takes its top {depth:.3g} {unit}."
    return replace(other, warnings=(*other.warnings, note))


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
