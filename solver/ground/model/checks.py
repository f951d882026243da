"""What a ground model must satisfy before any of its sources is opened."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...errors import InputError
from ...laws.water import check_storm
from ...section.model.description import CONDITIONS
from ...section.model.soil_ranges import check_property
from ...tables.names import listing, name_key
from .description import FromBoreholes, GroundMaterial, GroundModel, Plane, Recharge, Saturation, Zones
from .input_ranges import check_input
from .inputs import describe, inputs, parts_of_kind
from .values import DISTRIBUTIONS, ExponentialDepth, LinearDepth, Uncertain, Value

MAX_LAYERS = 100
MAX_MATERIALS = 2_000


def check_model(model: GroundModel) -> tuple[str, ...]:
    """Refuse an impossible model, and return warnings about a doubtful one."""
    _check_layers(model)
    _check_settings(model)
    for law in parts_of_kind(model, LinearDepth, ExponentialDepth):
        _check_slope_law(law)
    warnings = [text for name, value in inputs(model).items() for text in _check_value(name, value)]
    warnings += [text for name, material in model.materials.items() for text in _check_material(name, material, model)]
    warnings += check_property("water_unit_weight", model.water_unit_weight, "the ground model")
    plain_layers = tuple(layer for layer in model.layers if isinstance(layer.material, str))
    if model.max_depth is not None and has_floor(replace(model, layers=plain_layers, max_depth=None)):
        warnings.append("The model has an impenetrable layer, so max_depth holds only where that layer is absent.")
    return tuple(dict.fromkeys((*warnings, *assumed_warning(assumed_inputs(model, model.materials)))))


def assumed_inputs(model: GroundModel, materials: Iterable[str]) -> list[str]:
    """In words, the starting values that count where the ground is made of these materials alone."""
    used = tuple(f"materials.{name}." for name in materials)
    return [describe(name) for name in model.assumed if name.startswith(used) or not name.startswith("materials.")]


def assumed_warning(names: Sequence[str]) -> tuple[str, ...]:
    """The warning of some starting values, if there are any."""
    return (f"These inputs are assumed starting values, not the site's own: {listing(names)}.",) if names else ()


def material_names(model: GroundModel, names: Iterable[str], where: str) -> list[str]:
    """The model's own spelling of some materials' names, or a refusal that lists those that it lacks."""
    own, names = {name_key(name): name for name in model.materials}, list(names)
    missing = sorted({name.strip() for name in names if name_key(name) not in own})
    if missing:
        raise InputError(
            f"No material is defined for these names in {where}: {listing(missing, 30)}. "
            f"The materials are: {listing(model.materials)}."
        )
    return [own[name_key(name)] for name in names]


def has_floor(model: GroundModel) -> bool:
    """Whether the soil can have a base: `max_depth`, or a layer that is or may be impenetrable."""
    rocks = {name_key(name) for name, material in model.materials.items() if material.impenetrable}
    return model.max_depth is not None or any(
        bool(rocks) if isinstance(layer.material, Zones) else name_key(layer.material) in rocks
        for layer in model.layers
    )


def _check_layers(model: GroundModel) -> None:
    if not 1 <= len(model.layers) <= MAX_LAYERS or not 1 <= len(model.materials) <= MAX_MATERIALS:
        raise InputError(f"A ground model needs from 1 to {MAX_LAYERS} layers and 1 to {MAX_MATERIALS:,} materials.")
    counts = Counter(map(name_key, model.materials))
    if twins := [name for name in model.materials if counts[name_key(name)] > 1]:
        raise InputError(f"These materials differ only in case or spaces: {listing(twins)}. Rename one.")
    material_names(model, [layer.material for layer in model.layers if isinstance(layer.material, str)], "the layers")
    if model.layers[0].top is not None:
        raise InputError("The first layer starts at the ground, so it takes no top.")
    for count, layer in enumerate(model.layers[1:], 2):
        if layer.top is None:
            raise InputError(f"Layer {count} needs a top: a depth, an elevation, a plane or boreholes.")
        if isinstance(layer.top, FromBoreholes) and model.boreholes is None:
            raise InputError(f"The top of layer {count} comes from boreholes, but the model has none.")
        if isinstance(layer.top, Plane) and layer.top.dip == 90:
            raise InputError(f"A vertical plane cannot be the top of layer {count}. Use polygons for its material.")


def _check_settings(model: GroundModel) -> None:
    if model.condition not in CONDITIONS:
        raise InputError(f"The condition must be one of {', '.join(CONDITIONS)}.")
    if isinstance(model.water, (Saturation, Recharge)) and not has_floor(model):
        raise InputError("Saturation and recharge need a base to the soil. Add an impenetrable layer, or max_depth.")
    if model.drawdown is not None and model.lake is None:
        raise InputError("A drawdown needs a lake level to start from.")
    if model.required_fs is not None and not 0 < model.required_fs < math.inf:
        raise InputError(f"The required FS is {model.required_fs:g}, but must be above 0.")
    if crack := model.tension_crack:
        check_property("water_fill", crack.water_fill, "the tension crack")
        if crack.depth is not None and not 0 <= crack.depth < math.inf:
            raise InputError(f"The depth of the tension crack is {crack.depth:g}, but must be 0 or more.")
    if model.storm:
        check_storm(model.storm)


def _check_slope_law(law: LinearDepth | ExponentialDepth) -> None:
    if isinstance(law, ExponentialDepth):
        if not (law.scale > 0 and law.rate >= 0 and law.min_depth >= 0):
            raise InputError("A depth from slope needs a scale above 0, and a rate and a min_depth of 0 or more.")
    elif not (0 <= law.min_depth <= law.max_depth and 0 <= law.min_slope < law.max_slope < 90):
        raise InputError("A depth from slope needs 0 ≤ min_depth ≤ max_depth, and 0° ≤ min_slope < max_slope < 90°.")


def _check_value(name: str, value: Value | None) -> Iterator[str]:
    if isinstance(value, (int, float)):
        if not math.isfinite(value):
            raise InputError(f"The {describe(name)} is not a finite number.")
        yield from check_input(name, value)
    elif isinstance(value, Uncertain):
        _check_spread(describe(name), value)
        for part in (value.mean, value.low, value.high):
            yield from _check_value(name, part)


def _check_spread(label: str, value: Uncertain) -> None:
    ranged = value.sd is None and value.low is not None and value.high is not None
    spread = value.sd is not None and value.mean is not None and value.distribution in DISTRIBUTIONS[:2]
    if not (ranged or spread):
        raise InputError(f"The {label} needs a mean and an sd, normal or lognormal, or else a min and a max.")
    ordered = [part for part in (value.low, value.mean, value.high) if isinstance(part, (int, float))]
    if ordered != sorted(ordered) or (isinstance(value.sd, (int, float)) and not value.sd >= 0):
        raise InputError(f"The {label} needs min ≤ mean ≤ max, and an sd of 0 or more.")
    if value.distribution == "lognormal" and isinstance(value.mean, (int, float)) and value.mean <= 0:
        raise InputError(f"The {label} is lognormal, so its mean must be above 0.")


def _check_material(name: str, material: GroundMaterial, model: GroundModel) -> Iterator[str]:
    if material.impenetrable:
        return
    subject = f'The material "{name}"'
    if (material.specific_gravity is None) != (material.void_ratio is None):
        raise InputError(f"{subject} needs both specific_gravity and void_ratio, or neither.")
    if material.specific_gravity is None and material.unit_weight is None:
        raise InputError(f"{subject} needs a unit_weight, or specific_gravity and void_ratio.")
    if material.specific_gravity is None and material.degree_of_saturation is not None:
        raise InputError(f"{subject} has a degree_of_saturation, which needs specific_gravity and void_ratio.")
    if (material.cohesion is None) != (material.friction_angle is None):
        raise InputError(f"{subject} needs both cohesion and friction_angle; give 0 where there is none.")
    if material.undrained_strength is None:
        if material.cohesion is None:
            raise InputError(f"{subject} needs cohesion and friction_angle, or undrained_strength.")
        if material.undrained_gradient is not None:
            raise InputError(f"{subject} has an undrained_gradient, but no undrained_strength.")
    if material.bedding is not None and not 0 < material.bedding.tolerance <= 90:
        raise InputError(f'The bedding of "{name}" needs a tolerance above 0 and at most 90 degrees.')
    wet = material.unit_weight if material.saturated_unit_weight is None else material.saturated_unit_weight
    if (model.water or model.lake is not None) and isinstance(wet, (int, float)) and wet < model.water_unit_weight:
        yield f"{subject} is lighter than water, so under water it has no friction."
