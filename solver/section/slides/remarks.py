"""What kind of slide a surface is, and what a reader should know before trusting its FS."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats
from ...laws.features import BEDDING, UNREACHED
from ..mechanics.methods import SMALL_M_ALPHA
from ..model.piecewise import departure, value_at
from ..slicing.lanes import Lanes
from ..slicing.strata import Strata
from ..slicing.surfaces import least_width
from .result import Slide

LENGTH_UNIT = {"SI": "m", "US": "ft"}

_TRUE_TO_BEDS = 2.0
"""In degrees. A tolerance under this moves an FS by a few percent at most."""


def kind_of(lanes: Lanes, lane: int, x: Floats, z: Floats, is_circle: bool) -> str:
    """A surface is translational if it is mostly one slab. Other circles are named by where they come out."""
    span = x[-1] - x[0]
    on_boundary = np.zeros(len(x), dtype=bool)
    for level in (*lanes.tops, lanes.floor):
        if level is not None:
            on_boundary |= np.abs(z - lanes.at(level, x)) < 1e-4 * span
    following = np.diff(x)[on_boundary[1:] & on_boundary[:-1]].sum()
    if is_circle:
        return "translational" if following > 0.6 * span else _kind_of_circle(lanes, lane, x[0], x[-1])
    corners = x[np.abs(departure(x, z)) > 1e-5 * span]
    straight = np.diff(np.concatenate([x[:1], corners, x[-1:]])).max()
    return "translational" if following > 0.4 * span or straight > 0.6 * span else "non-circular"


def _kind_of_circle(lanes: Lanes, lane: int, head: float, toe: float) -> str:
    """The foot of the slope is the ground that lies farthest below a chord from the head to well past the slide."""
    start, exit_, end = lanes.along_at(np.array([head, toe, lanes.x[lanes.last[lane]]]))
    span = exit_ - start
    along = np.linspace(start, min(exit_ + span / 2, end), 301)
    x, z = lanes.point_at(along)
    hollow = z[0] + (z[-1] - z[0]) * (x - x[0]) / (x[-1] - x[0]) - z
    foot = along[hollow.argmax()] if hollow.max() > 0.005 * span else end
    if abs(exit_ - foot) < 0.03 * span:
        return "toe circle"
    return "base circle" if exit_ > foot else "slope circle"


def slide_warnings(lanes: Lanes, slide: Slide, uncracked: float | None) -> tuple[str, ...]:
    """Doubts about a solved slide. A searched one has the x at which its head would lie if it were `uncracked`."""
    if uncracked is None:
        return tuple(_force_warnings(slide))
    return (*_force_warnings(slide), *_limit_warnings(lanes, slide, uncracked), *_bedding_warnings(lanes, slide))


def _force_warnings(slide: Slide) -> Iterator[str]:
    table = slide.slices
    width = table.right - table.left
    small = (table.m_alpha < SMALL_M_ALPHA) & (width > 1e-5 * width.sum())
    if small.any() and slide.method != "ordinary":
        yield (
            f"mα falls to {table.m_alpha[small].min():.2f}, below {SMALL_M_ALPHA}, where the surface is steep. "
            "The forces there are unreliable: compare with another method."
        )
    load = table.weight + table.surface_load
    floating = (load - table.pore_pressure * width <= 1e-3 * table.weight) & (table.friction_angle > 0) & (load > 0)
    if width[floating].sum() > 0.02 * width.sum():
        yield "Pore pressure carries the soil's whole weight along part of the surface, which has no friction there."


def _limit_warnings(lanes: Lanes, slide: Slide, uncracked: float) -> Iterator[str]:
    search, unit = lanes.section.search, LENGTH_UNIT[lanes.section.units]
    span = slide.end - slide.start
    sliver = slide.depth < 0.005 * span or span < 2e-3 * lanes.length
    if slide.depth < 1.03 * search.min_depth:
        yield f"The least depth of {search.min_depth:.3g} {unit} limits this slide. A shallower one may be worse."
    if slide.depth < 1.03 * (least := _least_under_load(lanes, slide)) and least > search.min_depth:
        yield f"Slides under {least:.2g} {unit} deep at the edge of the load were left out. The soil there may crumble."
    head = slide.surface[:: slide.direction][:2]
    if head[0, 0] == head[1, 0] and span < 1.1 * least_width(lanes, head[0, 1] - head[1, 1]):
        yield "Water in the crack pushes a thin slab off the face. A crack nearer the face would give a lower FS still."
    if sliver and not search.min_depth and not slide.slices.cohesion.any():
        yield "The worst slide is a sliver, as is usual with no cohesion. Set a least depth to find a larger one."
    if search.max_depth and slide.depth > 0.97 * search.max_depth:
        yield f"The slide reaches the greatest depth, {search.max_depth:.3g} {unit}. A deeper one may be worse."
    ends = (slide.start, slide.end)[:: slide.direction]
    for name, x, limits in zip(("head", "toe"), ends, (search.entry, search.exit)):
        near = 0.005 * span
        limited = (x, uncracked) if name == "head" else (x,)
        if limits is not None and not all(min(limits) + near < own < max(limits) - near for own in limited):
            yield f"The slide's {name} sits on a search limit. A worse slide may lie beyond it."
        elif np.abs(x - lanes.strata.x[[0, -1]]).min() < near:
            yield f"The slide's {name} sits at the end of the line. A worse slide may lie beyond it: extend the line."
        elif any(abs(x - edge) < near for gap in lanes.section.gaps for edge in gap):
            yield f"The slide's {name} sits at a gap in the data. A worse slide may cross the gap."


def _bedding_warnings(lanes: Lanes, slide: Slide) -> Iterator[str]:
    """Most of the base has the bedding's strength only by all of its tolerance."""
    table = slide.slices
    x = (table.left + table.right) / 2
    for name in set(table.material) if BEDDING in slide.counted else ():
        if (beds := lanes.section.materials[name].bedding) is None or beds.tolerance < _TRUE_TO_BEDS:
            continue
        off = np.abs(table.base_angle - slide.direction * value_at(beds.dip, x))
        at_edge = (np.array(table.material) == name) & (off > 0.8 * beds.tolerance) & (off <= beds.tolerance)
        if table.base_length[at_edge].sum() > 0.5 * table.base_length.sum():
            yield (
                f"The slide runs {np.median(off[at_edge]):.0f}° off the bedding of {name}, as its tolerance allows. "
                "With a smaller tolerance the FS would be higher."
            )


def _least_under_load(lanes: Lanes, slide: Slide) -> float:
    lane = lanes.lane_of(slide.start, slide.end, slide.direction)
    head, toe = lanes.from_section(np.array([slide.start, slide.end])[:: slide.direction], lane)
    return float(lanes.least_depth_under_load(head, toe))


def strata_warnings(strata: Strata, impenetrable: list[bool]) -> tuple[str, ...]:
    """Doubts about the layers as they lie. `impenetrable` has an entry for each of the strata's names."""
    thickness = -np.diff(strata.tops, axis=0, append=strata.bottom)
    soil = ~np.array(impenetrable)[strata.material]
    if (soil & (strata.tops < strata.floor) & (thickness > 1e-4 * strata.length)).any():
        return (UNREACHED,)
    return ()
