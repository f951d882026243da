"""A section through a storm: the hours at which to solve it, and its FS from hour to hour."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...laws.infiltration import storm_response
from ...laws.water import Storm
from ..mechanics.methods import Method
from ..model.description import Polyline
from ..slicing.lanes import Lanes
from ..slicing.slices import cut_slices
from ..slides.given import solve_given
from ..slides.result import OK, Envelope, Result, Slide
from .starts import SAME_PLACE, overlap

_MOST_SEARCHES = {"full": 3, "sweep": 3, "quick": 1}
_GLANCES = 5
_DEPTHS = np.geomspace(0.03, 1.5, 12)
"""As shares of the floor's. The hours at which the pressure peaks there are always looked at."""

_RIVAL = 1.5
"""A slide within this of the worst gets a search at its own hour. The others are only solved again there."""

_SETTLED, _LESSER_SETTLED = 0.997, 0.98
"""A slide needs no search of its own unless it is under this share of the FS found in its place."""

Solve = Callable[[Lanes, str], Result]
"""Solves the section at a moment, with an effort."""


def through_storm(lanes: Lanes, storm: Storm, solve: Solve, effort: str, methods: Mapping[str, Method]) -> Result:
    """The worst slides at any time, each at its own hour.

    Shallow ground is at its worst before deep ground is. A first search gives every point its own peak at once, which
    no hour can match. The slides that it finds show which hours to search, and those searches may show more.
    """
    bound = solve(lanes, "quick" if effort == "quick" else "sweep")
    hours = _hours(lanes, storm)
    curves = {slide: _fs_by_hour(lanes, slide, hours, methods) for slide in bound.slides}
    results: list[Result] = []
    searched: list[float] = []

    def solve_at(hour: float, own_effort: str) -> None:
        result = solve(lanes.at_hours(np.array([hour])), own_effort)
        results.append(replace(result, slides=tuple(replace(slide, hour=hour) for slide in result.slides)))
        curves.update({slide: _fs_by_hour(lanes, slide, hours, methods) for slide in results[-1].slides})

    if effort == "full" and lanes.section.surface is None:
        for hour in hours[np.linspace(0, 0.85 * len(hours), _GLANCES).astype(int)]:
            solve_at(float(hour), "quick")
    glances = len(results)
    for _ in range(_MOST_SEARCHES[effort]):
        slide = _unsettled(curves, _distinct(results[glances:]))
        hour = 0.0 if slide is None else _worst_hour(lanes, slide, hours, curves[slide], methods)
        if hour in searched or (searched and slide is None):
            break
        searched.append(hour)
        solve_at(hour, effort)
    results = [*results[glances:], *results[:glances]]
    for slide, fs in sorted(curves.items(), key=lambda item: item[1].min()):
        if fs.min() < _SETTLED * _least_alike(slide, _distinct(results)):
            results += _again(lanes, slide, _worst_hour(lanes, slide, hours, fs, methods), methods)
    return _joined(results, bound.envelope, hours, list(curves.values()), storm)


def _again(lanes: Lanes, slide: Slide, hour: float, methods: Mapping[str, Method]) -> list[Result]:
    """The same surface at another hour, if it has an FS then."""
    surface, count = slide.circle or Polyline(slide.surface), len(slide.slices.left)
    own = solve_given(lanes.at_hours(np.array([hour])), surface, methods[slide.method], count)
    if isinstance(own, str) or not _alike(own, slide):
        return []
    return [Result(OK, own.method, (replace(own, hour=hour, kind=slide.kind, warnings=slide.warnings),))]


def _hours(lanes: Lanes, storm: Storm) -> Floats:
    """Through the rain, at its sharpest falls, at the peaks below, and for as long as deep ground goes on wetting."""
    spans, rates = np.array(storm.rain).T
    ends, response = np.cumsum(spans), storm_response(storm.rain)
    depths = np.median(lanes.soil_depth) / lanes.metre * _DEPTHS
    peaks = [
        response.hours_to(np.ones(1), 4 * np.median(soil.diffusivity) / depths**2, np.median(soil.conductivity))
        for soil in lanes.soils
        if np.median(soil.conductivity) > 0
    ]
    falls = ends[np.argsort(np.diff(rates, append=0), kind="stable")[:24]]
    last = np.concatenate([[2 * ends[-1]], *peaks]).max()
    after = ends[-1] + np.geomspace(0.02 * ends[-1], 2 * last, 24)
    return np.unique(np.concatenate([np.linspace(0, ends[-1], 17), falls, after, *peaks]).round(6))


def _fs_by_hour(lanes: Lanes, slide: Slide, hours: Floats, methods: Mapping[str, Method]) -> Floats:
    """Of one slide, on its own slices. It is infinite where its method has no root."""
    table, step = slide.slices, slide.direction
    lane = lanes.lane_of(slide.start, slide.end, step)
    x = lanes.from_section(np.append(table.left, table.right[-1])[::step], lane)
    half_fall = ((table.right - table.left) * np.tan(np.radians(table.base_angle)) / 2)[::step]
    middles = table.base_z[::step] - lanes.datum
    x, z = (
        np.tile(edges[:, None], len(hours)) for edges in (x, np.append(middles[0] + half_fall[0], middles - half_fall))
    )
    centre = x[0], z[0]
    if slide.circle is not None:
        centre = 0 * x[0] + lanes.from_section(slide.circle.x, lane), 0 * x[0] + slide.circle.z - lanes.datum
    fs = methods[slide.method].solve(cut_slices(lanes.at_hours(hours), x, z, lanes.ground_at(x)), centre).fs
    return np.nan_to_num(fs, nan=np.inf, posinf=np.inf)


def _unsettled(curves: Mapping[Slide, Floats], found: list[Slide]) -> Slide | None:
    """The worst slide that is, at some hour, worse than what has been found in its place."""
    for rank, slide in enumerate(sorted(curves, key=lambda slide: curves[slide].min())):
        least = curves[slide].min()
        settled = (_LESSER_SETTLED if rank else _SETTLED) * _least_alike(slide, found)
        if least < min(settled, _RIVAL * found[0].fs if found else np.inf):
            return slide
    return None


def _least_alike(slide: Slide, found: list[Slide]) -> float:
    return min((other.fs for other in found if _alike(slide, other)), default=np.inf)


def _worst_hour(lanes: Lanes, slide: Slide, hours: Floats, fs: Floats, methods: Mapping[str, Method]) -> float:
    """The first at which the slide has its least FS."""
    at = _first_least(fs)
    finer = np.union1d(np.linspace(hours[max(at - 1, 0)], hours[min(at + 1, len(hours) - 1)], 13), hours[at])
    return float(finer[_first_least(_fs_by_hour(lanes, slide, finer, methods))])


def _first_least(fs: Floats) -> int:
    return int((fs <= 1.00002 * fs.min()).argmax())


def _alike(slide: Slide, other: Slide) -> bool:
    shared = overlap(slide.start, slide.end, other.start, other.end)
    return slide.direction == other.direction and bool(shared > SAME_PLACE)


def _distinct(results: list[Result]) -> list[Slide]:
    kept: list[Slide] = []
    for slide in sorted((slide for result in results for slide in result.slides), key=lambda slide: slide.fs):
        if not any(_alike(slide, other) for other in kept):
            kept.append(slide)
    return kept


def _joined(results: list[Result], peaks: Envelope, hours: Floats, curves: list[Floats], storm: Storm) -> Result:
    """One result of all. A glance's slide replaces the first result's only if it is clearly worse."""
    worst = min(results, key=lambda result: (result.fs or np.inf) * (1 if result is results[0] else 1.002))
    if (critical := worst.critical) is None:
        return worst
    others = [slide for slide in _distinct(results) if slide.fs >= critical.fs and not _alike(slide, critical)]
    slides, envelope = (critical, *others[:4]), worst.envelope
    for other in (*(result.envelope for result in results), _beside(peaks, slides)):
        envelope = envelope.least_with(other)
    fs = np.maximum(np.min(curves, axis=0), critical.fs)
    shown = np.isfinite(fs) & (hours <= 3 * max(storm.duration, critical.hour or 0))
    rows = sorted({**dict(zip(hours[shown].tolist(), fs[shown].tolist())), critical.hour or 0.0: critical.fs}.items())
    return replace(worst, slides=slides, envelope=envelope, curve=np.array(rows))


def _beside(peaks: Envelope, slides: tuple[Slide, ...]) -> Envelope:
    """The hours that were searched suit only the slides. Other ground has the FS of every point's own peak."""
    fs = np.maximum(peaks.fs, slides[0].fs)
    for slide in reversed(slides):
        fs[(peaks.x >= slide.start) & (peaks.x <= slide.end)] = slide.fs
    return replace(peaks, fs=fs)
