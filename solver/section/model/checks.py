"""What a section must satisfy before it is solved, however it was made."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from ...errors import InputError
from ...json_file import choice
from ...laws.water import check_storm
from .description import (
    CONDITIONS,
    SEARCH_KINDS,
    WATER_UNIT_WEIGHT,
    Circle,
    Line,
    Material,
    Polyline,
    Property,
    Section,
)
from .piecewise import value_at, values_of
from .soil_ranges import MAX_LAYERS, MAX_POINTS, check_property


def check_section(section: Section) -> tuple[str, ...]:
    """Refuse an impossible section, and return warnings about a doubtful one."""
    for name, value, options in (
        ("The units", section.units, WATER_UNIT_WEIGHT),
        ("The condition", section.condition, CONDITIONS),
        ("The kind of search", section.search.kind, SEARCH_KINDS),
    ):
        if choice(value, options, name) != value:
            raise InputError(f"{name} must be spelt exactly as one of {', '.join(options)}.")
    _check_line(section.ground, "The ground")
    _check_layers(section)
    _check_loads(section)
    _check_search(section)
    _check_surface(section)
    used = dict.fromkeys(layer.material for layer in section.layers)
    warnings = [text for name in used for text in _material_warnings(name, section.materials[name], section)]
    warnings += _property_warnings("kh", section.kh, "the earthquake", section.units)
    warnings += _water_warnings(section)
    return tuple(dict.fromkeys(warnings))


def _check_line(line: Line, what: str, least_points: int = 2) -> None:
    if not isinstance(line, np.ndarray) or line.ndim != 2 or line.shape[1] != 2 or len(line) < least_points:
        raise InputError(f"{what} needs at least {least_points} points, each [x, z].")
    if len(line) > MAX_POINTS:
        raise InputError(f"{what} has {len(line):,} points; the limit is {MAX_POINTS:,}.")
    if not np.isfinite(line).all():
        raise InputError(f"{what} has a point that is not a finite number.")
    backwards = np.flatnonzero(np.diff(line[:, 0]) < 0)
    if backwards.size:
        index = backwards[0] + 1
        raise InputError(f"{what} turns back at point {index + 1} (x = {line[index, 0]:g}): x must rise.")
    if least_points > 1 and line[-1, 0] - line[0, 0] <= 1e-6 * max(1.0, 1e-3 * abs(line[0, 0])):
        raise InputError(f"{what} has no length: x must rise.")


def _check_layers(section: Section) -> None:
    if not 1 <= len(section.layers) <= MAX_LAYERS:
        raise InputError(f"A section needs from 1 to {MAX_LAYERS:,} layers, and this has {len(section.layers):,}.")
    missing = sorted({layer.material for layer in section.layers} - set(section.materials))
    if missing:
        raise InputError(f"No material is defined for: {', '.join(map(repr, missing))}.")
    if section.layers[0].top is not None:
        raise InputError("The first layer starts at the ground, so it takes no top.")
    for position, layer in enumerate(section.layers[1:], start=2):
        if layer.top is None:
            raise InputError(f"Layer {position} ({layer.material!r}) needs a top.")
        _check_line(layer.top, f"The top of layer {position} ({layer.material!r})")


def _check_loads(section: Section) -> None:
    for load in section.loads:
        if not (load.start < load.end and 0 <= load.pressure < np.inf):
            raise InputError(f'The load at {load.start:g} needs "from" below "to", and a pressure of 0 or more.')
    for start, end in section.gaps:
        if not start < end:
            raise InputError(f"The gap from {start:g} to {end:g} must start before it ends.")
    crack = section.tension_crack
    if crack is not None:
        check_property("water_fill", crack.water_fill, "the tension crack")
        if crack.depth is not None and not 0 <= crack.depth < np.inf:
            raise InputError(f"The depth of the tension crack is {crack.depth:g}, but must be 0 or more.")


def _check_search(section: Section) -> None:
    search = section.search
    if not 0 <= search.min_depth < np.inf:
        raise InputError(f"The least depth of a slide is {search.min_depth:g}, but must be 0 or more.")
    if search.max_depth is not None and not search.max_depth > search.min_depth:
        raise InputError("The greatest depth of a slide must be more than its least depth.")
    for name, limits in (("entry", search.entry), ("exit", search.exit)):
        if limits is not None and not limits[0] <= limits[1]:
            raise InputError(f"The {name} limits must run from the lesser x to the greater.")
    if section.required_fs is not None and not 0 < section.required_fs < np.inf:
        raise InputError(f"The required FS is {section.required_fs:g}, but must be above 0.")


def _check_surface(section: Section) -> None:
    surface = section.surface
    if isinstance(surface, Polyline):
        _check_line(surface.points, "The slip surface")
    if isinstance(surface, Circle) and not (np.isfinite(surface.x + surface.z) and 0 < surface.radius < np.inf):
        raise InputError("The circle needs a finite centre and a radius above 0.")


def _property_warnings(name: str, quantity: Property, where: str, units: str) -> tuple[str, ...]:
    if isinstance(quantity, np.ndarray):
        _check_line(quantity, f"The {name} of {where}", least_points=1)
    elif not np.isfinite(quantity):
        raise InputError(f"The {name} of {where} is not a finite number.")
    return check_property(name, values_of(quantity), where, units)


def _material_warnings(name: str, material: Material, section: Section) -> Iterator[str]:
    if material.impenetrable:
        return
    where = repr(name)
    if material.unit_weight is None:
        raise InputError(f"The material {where} needs a unit_weight.")
    drained = material.cohesion is not None or material.friction_angle is not None
    if drained and (material.cohesion is None or material.friction_angle is None):
        raise InputError(f"The material {where} needs both cohesion and friction_angle; give 0 where there is none.")
    if material.undrained_strength is None:
        if not drained:
            raise InputError(f"The material {where} needs cohesion and friction_angle, or undrained_strength.")
        if material.undrained_gradient is not None:
            raise InputError(f"The material {where} has an undrained_gradient, but no undrained_strength.")
    for part, owner in ((material, where), (material.bedding, f"the bedding of {where}")):
        for field in fields(part) if part is not None else ():
            quantity = getattr(part, field.name)
            if quantity is not None and field.name not in ("bedding", "impenetrable"):
                yield from _property_warnings(field.name, quantity, owner, section.units)
    if material.bedding is not None and not (
        0 < material.bedding.tolerance <= 90 and np.abs(values_of(material.bedding.dip)).max() <= 90
    ):
        raise InputError(f"The bedding of {where} needs a dip from -90 to 90 and a tolerance above 0, in degrees.")
    moist = values_of(material.unit_weight)
    wet = moist if material.saturated_unit_weight is None else values_of(material.saturated_unit_weight)
    if wet.max() < moist.min():
        yield f"The saturated unit weight of {where} is less than its moist one."
    if section.piezometric_line is not None and wet.min() < section.water_weight:
        yield f"The material {where} is lighter than water, so under water it has no friction."


def _water_warnings(section: Section) -> Iterator[str]:
    yield from _property_warnings("water_unit_weight", section.water_weight, "the section", section.units)
    line, (x, z) = section.piezometric_line, section.ground.T
    slack = 1e-4 * (x[-1] - x[0])
    if section.storm is not None:
        check_storm(section.storm)
    if section.soil_depth is not None:
        _property_warnings("soil_depth", section.soil_depth, "the section", section.units)
        if values_of(section.soil_depth).min() < 0:
            raise InputError("The soil_depth must be 0 or more.")
    if section.drawdown is not None:
        _property_warnings("level", section.drawdown, "the drawdown", section.units)
        if line is None and (section.pool is None or section.pool.level is None):
            raise InputError("A drawdown needs a piezometric line or a pool to start from.")
    if line is not None:
        _check_line(line, "The piezometric line")
        if not section.gaps and (line[0, 0] > x[0] + slack or line[-1, 0] < x[-1] - slack):
            yield "The piezometric line is shorter than the section. It was continued level from its ends."
    head = np.full(len(x), -np.inf) if line is None else value_at(line, x)
    if section.pool is None:
        if (head > z + slack).any():
            yield "The piezometric line lies above the ground in places, and is taken as standing water there."
        return
    level = z
    if section.pool.level is not None:
        _property_warnings("level", section.pool.level, "the pool", section.units)
        level = np.maximum(z, value_at(section.pool.level, x))
        if section.drawdown is None and ((level > z + slack) & (head < z - slack)).any():
            yield "The pool presses on ground that the piezometric line leaves dry, as on a liner. That raises the FS."
    if (head > level + slack).any():
        yield "The piezometric line lies above the ground in places, and is taken as artesian pressure there."
