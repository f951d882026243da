"""A surface that the user gives: finding the part that slides, and which way."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ..mechanics.methods import METHODS, Method
from ..model.description import Circle, Polyline
from ..model.piecewise import crossings
from ..slicing.lanes import Lanes
from ..slicing.surfaces import Arcs, Chains, Guides, Surfaces
from .fine import solve_surface
from .result import NO_DRIVE, Slide

_ROUNDING = 0.003
"""An end this far below the ground, as a share of the slide's length, is taken to be on it."""


@dataclass(frozen=True, eq=False)
class _Mass:
    """A buried stretch of the surface, in one lane."""

    surface: Surfaces
    highest_ground: float
    open_head: bool
    """Whether the head may be below the ground, at the foot of a vertical crack."""


def solve_given(lanes: Lanes, given: Circle | Polyline, method: Method, count: int) -> Slide | str:
    """Solve each buried stretch, sliding either way, and keep the worst."""
    if isinstance(given, Polyline):
        if method.needs_circle:
            return f"{method.label} needs a circle"
        if (np.diff(given.points[:, 0]) == 0)[1:-1].any():
            return "the surface has a vertical step"
    find = _circle_masses if isinstance(given, Circle) else _polyline_masses
    masses = [mass for lane in range(len(lanes.first)) for mass in find(lanes, lane, given)]  # type: ignore[arg-type]
    if not masses:
        return "the surface does not cut the soil"
    highest = max(mass.highest_ground for mass in masses) - 1000 * lanes.lift
    answers = [(mass, _solve(lanes, mass, method, count)) for mass in masses]
    upper = [answer for mass, answer in answers if mass.highest_ground > highest]
    lower = [answer for mass, answer in answers if mass.highest_ground <= highest]
    for mass, answer in answers:
        if isinstance(answer, str) and "converge" in answer and _is_worse(lanes, mass, count, upper + lower):
            return answer
    worst, other = _worst(upper), _worst(lower)
    if isinstance(other, Slide) and (isinstance(worst, str) or other.fs < worst.fs):
        rest = f"has no FS: {worst}" if isinstance(worst, str) else f"has FS {worst.fs:.3f}"
        note = f"The surface cuts out more than one mass, and this is the worst. The highest one {rest}."
        return replace(other, warnings=(*other.warnings, note))
    return worst


def _worst(answers: list[Slide | str]) -> Slide | str:
    """The slide with the least FS, or else the most telling reason why there is none."""
    if slides := [answer for answer in answers if isinstance(answer, Slide)]:
        return min(slides, key=lambda slide: slide.fs)
    return min(map(str, answers), key=lambda reason: ("converge" not in reason, reason == NO_DRIVE), default=NO_DRIVE)


def _is_worse(lanes: Lanes, mass: _Mass, count: int, answers: list[Slide | str]) -> bool:
    """Whether a mass that has no root is worse, by Janbu, than all that have one, as the same mass shaken uphill."""
    own = solve_surface(lanes, mass.surface, METHODS["janbu"], count)
    return isinstance(own, Slide) and all(own.fs < other.fs for other in answers if isinstance(other, Slide))


def _solve(lanes: Lanes, mass: _Mass, method: Method, count: int) -> Slide | str:
    surface = mass.surface
    ends = np.array([surface.head, surface.toe])
    slack = _ROUNDING * (ends[1, 0] - ends[0, 0])
    head, toe = (lanes.ground_at(ends) - surface.base(ends))[:, 0]
    crack = 0.0 if lanes.crack_depth is None else float(lanes.at(lanes.crack_depth, ends[0, 0]))
    if toe > slack or (head > crack + slack and not mass.open_head):
        return "the surface ends below the ground, at a gap or beyond the section"
    slide = solve_surface(lanes, surface, method, count)
    if isinstance(slide, str):
        return slide
    warnings = []
    if head > crack + slack:
        warnings.append("The surface is vertical or overhangs at its head. That part was taken as an open crack.")
    if isinstance(surface, Chains) and (surface.bound(surface.x) > surface.z + slack).any():
        warnings.append("The surface enters an impenetrable layer, and was moved up to follow its top.")
    return replace(slide, warnings=(*slide.warnings, *warnings))


def _buried(lanes: Lanes, surface: Surfaces, cuts: Floats) -> list[tuple[float, float, float]]:
    """The head, the toe and the highest ground of each stretch between `cuts` that lies below the ground."""
    head, toe = surface.head[0], surface.toe[0]
    nodes = lanes.x[(lanes.x > head) & (lanes.x < toe)]
    touching = nodes[np.abs(lanes.ground_at(nodes) - surface.base(nodes[:, None])[:, 0]) < 30 * lanes.lift]
    cuts = np.unique(np.concatenate([[head, toe], cuts[(cuts > head) & (cuts < toe)], touching]))
    stretches = []
    for start, end in zip(cuts[:-1], cuts[1:]):
        x = np.concatenate([np.linspace(start, end, 5), nodes[(nodes > start) & (nodes < end)]])
        ground = lanes.ground_at(x)
        if end - start > 100 * lanes.lift and (ground - surface.base(x[:, None])[:, 0]).max() > 1000 * lanes.lift:
            stretches.append((start, end, float(ground.max())))
    return stretches


def _circle_masses(lanes: Lanes, lane: int, circle: Circle) -> list[_Mass]:
    nodes = slice(lanes.first[lane], lanes.last[lane] + 1)
    centre_x, centre_z = float(lanes.from_section(circle.x, lane)), circle.z - lanes.datum
    x, z = lanes.x[nodes] - centre_x, lanes.ground[nodes] - centre_z
    start, end = centre_x + max(x[0], -circle.radius), centre_x + min(x[-1], circle.radius)
    if start >= end:
        return []
    # Each piece of the ground meets the circle where a quadratic in the share of its length is zero.
    run, rise = np.diff(x), np.diff(z)
    square, half = run**2 + rise**2, x[:-1] * run + z[:-1] * rise
    root = np.sqrt(half**2 - square * (x[:-1] ** 2 + z[:-1] ** 2 - circle.radius**2))
    share = (np.array([-root, root]) - half) / square
    cuts = (centre_x + x[:-1] + share * run)[(share >= 0) & (share <= 1) & (z[:-1] + share * rise <= 0)]

    def arc(head: float, toe: float) -> Arcs:
        return Arcs(lanes, np.array([lane]), *np.array([[head], [toe], [centre_x], [centre_z], [circle.radius]]))

    return [
        _Mass(arc(head, toe), highest, open_head=head <= centre_x - circle.radius)
        for head, toe, highest in _buried(lanes, arc(start, end), cuts)
    ]


def _polyline_masses(lanes: Lanes, lane: int, polyline: Polyline) -> list[_Mass]:
    points = polyline.points[:: lanes.direction[lane]]
    x, z = lanes.from_section(points[:, 0], lane), points[:, 1] - lanes.datum
    vertical = np.diff(points[:, 0]) == 0
    kept = slice(int(vertical[0]), len(x) - int(vertical[-1]))
    x, z = x[kept], z[kept]
    start, end = max(x[0], lanes.x[lanes.first[lane]]), min(x[-1], lanes.x[lanes.last[lane]])
    if start >= end:
        return []
    # An end that is given on a vertical face slides along the face's ramp to its own height.
    reach = 25 * lanes.lift
    start, end = max(start - reach, lanes.x[lanes.first[lane]]), min(end + reach, lanes.x[lanes.last[lane]])
    guides = Guides(lanes)

    def chain(head: float, toe: float) -> Chains:
        nodes = np.concatenate([[head], x[(x > head + reach) & (x < toe - reach)], [toe]])
        return Chains(guides, np.array([lane]), nodes[:, None], np.interp(nodes, x, z)[:, None], np.zeros(1, dtype=int))

    grid = np.union1d(np.clip(x, start, end), np.clip(lanes.x, start, end))
    depth = lanes.ground_at(grid) - np.interp(grid, x, z)
    cuts = np.concatenate([crossings(grid, depth), grid[np.abs(depth) < 30 * lanes.lift]])
    return [
        _Mass(chain(max(head, x[0] - reach / 2), toe), highest, open_head=bool(vertical[0]) and head <= x[0] + reach)
        for head, toe, highest in _buried(lanes, chain(start, end), cuts)
    ]
