"""The materials and layers that a cut makes of roots, and how they follow a change to the soil that they grow in.

A section has no roots of its own. A cut gives the upper part of a layer the material "clay with roots", which is "clay"
with more cohesion, and starts a second layer of "clay" at their base.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import reduce
from itertools import takewhile
from typing import Any

import numpy as np

from ...errors import InputError
from .description import Layer, Line, Material, Property, Section
from .reshaping import higher_of, is_buried, joined, level_along, lower_of, pieces

_SUFFIX = " with roots"
_STRENGTHENED = ("cohesion", "undrained_strength")


def with_roots(name: str) -> str:
    """What a cut calls the part of a material that holds roots."""
    return name + _SUFFIX


def has_roots(layers: Sequence[Layer]) -> bool:
    """Whether any of some layers is one with roots."""
    return any(is_rooted(layer.material) for layer in layers)


def is_rooted(name: str) -> bool:
    """Whether a material is one with roots."""
    return name.endswith(_SUFFIX)


def root_base(section: Section) -> Line | None:
    """The line down to which the roots reach, if the section shows one."""
    return _strata(section)[1]


def host_of(section: Section, name: str) -> str:
    """The material of which this is the part with roots, or else itself."""
    own, host = section.materials[name], section.materials.get(name.removesuffix(_SUFFIX))
    if host is None or host is own:
        return name
    shared = (field.name for field in fields(Material) if field.name not in (*_STRENGTHENED, "bedding"))
    alike = all(np.array_equal(getattr(own, key), getattr(host, key)) for key in shared)
    alike &= all((getattr(own, key) is None) == (getattr(host, key) is None) for key in _STRENGTHENED)
    return name.removesuffix(_SUFFIX) if alike else name


def parts_of(section: Section, name: str) -> list[str]:
    """A material, and its part with roots if it has one."""
    return [own for own in section.materials if name in (own, host_of(section, own))]


def with_strength(section: Section, name: str, quantity: str, value: float) -> Section:
    """The section with one strength of a material changed. Its part with roots keeps what they add."""
    changed = {}
    for part in parts_of(section, name):
        own = section.materials[part]
        change: dict[str, Any] = {quantity: value}
        if part != name and quantity in _STRENGTHENED:
            change[quantity] = _sum(section, value, _added(section, part))
        changed[part] = replace(own, **change)
    return replace(section, materials={**section.materials, **changed})


def buried_materials(section: Section) -> list[str]:
    """The materials that have a top below the ground. The base of the roots is no such top."""
    return list(dict.fromkeys(layer.material for stratum in _strata(section)[0][1:] for layer in stratum))


def with_top(section: Section, name: str, depth: float) -> Section:
    """The section with a material's top at a depth, and that of the zones beside it.

    Roots keep their depth. Where the section shows no base to them, they fill the layer that they are in.
    """
    (first, *rest), base = _strata(section)
    materials, layers = dict(section.materials), list[Layer]()
    fill = {own.material for own in takewhile(lambda own: not has_roots([own]), section.layers)}
    for stratum in (first, *rest):
        if stratum is not first and any(layer.material == name for layer in stratum):
            stratum = [replace(own, top=_within(section.ground - [0, depth], _top(section, own))) for own in stratum]
        if base is None or all(own.material in fill for own in stratum):
            layers += stratum
            continue
        layers += [replace(own, material=_rooted(section, own.material, materials)) for own in stratum]
        layers += [Layer(_bare(section, own.material), lower_of(_top(section, own), base)) for own in stratum]
    return replace(section, materials=materials, layers=tuple(layers))


def _strata(section: Section) -> tuple[list[list[Layer]], Line | None]:
    """The layers as they would be without roots, with the zones of one layer together, and the base of the roots."""
    strata: list[list[Layer]] = []
    for layer in section.layers:
        if strata and _is_beside(section, layer, strata[-1][-1], len(strata) == 1):
            strata[-1].append(layer)
        else:
            strata.append([layer])
    if not has_roots(section.layers):
        return strata, None
    kept, bases = strata[:1], list[Line]()
    for upper, stratum in zip(strata, strata[1:]):
        if upper is kept[-1] and _is_below_roots(section, stratum, upper):
            bases += [_top(section, layer) for layer in stratum]
        else:
            kept.append(stratum)
    if not bases:
        return strata, None
    # Where a layer starts below the roots, its top stands for their base. So the highest of them is the true one.
    floor = level_along(section.ground, min(base[:, 1].min() for base in bases))
    bare = [[replace(own, material=own.material.removesuffix(_SUFFIX)) for own in stratum] for stratum in kept]
    return bare, reduce(higher_of, bases, floor)


def _is_beside(section: Section, layer: Layer, former: Layer, at_ground: bool) -> bool:
    """Whether a layer is the next zone along the line. The first layer's range of x is not written down."""
    top, before = _top(section, layer), _top(section, former)
    if at_ground and former.top is None:
        return top[0, 0] > before[0, 0] and not is_buried(top, before)
    return bool(np.abs(top[0] - before[-1]).max() < 0.01)


def _is_below_roots(section: Section, stratum: Sequence[Layer], upper: Sequence[Layer]) -> bool:
    above = {layer.material for layer in upper}
    return all(
        with_roots(layer.material) in above
        or (layer.material in above and section.materials[layer.material].impenetrable)
        for layer in stratum
    )


def _top(section: Section, layer: Layer) -> Line:
    return section.ground if layer.top is None else layer.top


def _within(line: Line, span: Line) -> Line:
    x, (_, heights) = pieces(span, line)
    known = ~np.isnan(heights[:, 0])
    return joined(x[known], heights[known]) if known.any() else span


def _bare(section: Section, name: str) -> str:
    if name not in section.materials:
        raise InputError(f"This section does not say how strong {name} is below its roots, so no top can be moved.")
    return name


def _rooted(section: Section, name: str, materials: dict[str, Material]) -> str:
    """The name of a material's part with roots, which is added to `materials` if the section has none yet."""
    if with_roots(name) not in materials and not (soil := materials[name]).impenetrable:
        known = next((own for own in section.materials if host_of(section, own) != own), None)
        if known is None:
            raise InputError("This section does not say what strength its roots add, so no top can be moved.")
        own = {key: getattr(soil, key) for key in _STRENGTHENED if getattr(soil, key) is not None}
        more: dict[str, Any] = {key: _sum(section, value, _added(section, known)) for key, value in own.items()}
        if soil.bedding is not None:
            more["bedding"] = replace(
                soil.bedding, cohesion=_sum(section, soil.bedding.cohesion, _added(section, known))
            )
        materials[with_roots(name)] = replace(soil, **more)
    return with_roots(name) if with_roots(name) in materials else name


def _added(section: Section, name: str) -> Property:
    """The cohesion of the roots in a material's part that has them."""
    own, host = section.materials[name], section.materials[host_of(section, name)]
    key = next(key for key in _STRENGTHENED if getattr(own, key) is not None)
    return _sum(section, getattr(own, key), getattr(host, key), np.subtract)


def _sum(section: Section, first: Property, second: Property, add: Callable[[Any, Any], Any] = np.add) -> Property:
    if not (np.ndim(first) or np.ndim(second)):
        return float(add(first, second))
    x, (_, a, b) = pieces(level_along(section.ground, 0), *(_along(section, each) for each in (first, second)))
    return joined(x, np.maximum(add(a, b), 0))


def _along(section: Section, value: Property) -> Line:
    """A property as a line that covers the section."""
    if not isinstance(value, np.ndarray):
        return level_along(section.ground, value)
    start, end = min(section.ground[0, 0], value[0, 0]), max(section.ground[-1, 0], value[-1, 0])
    return np.vstack([(start - 1, value[0, 1]), value, (end + 1, value[-1, 1])])
