"""A ground model's inputs by name, such as "materials.till.cohesion" or "layers.1.top.depth", and its sources."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ...errors import InputError
from ...site.site_sources import Boreholes, Piezometers
from .description import GroundModel, Zones
from .values import PointValue, PolygonValue, RasterValue, Uncertain, Value

_SOURCE_FIELDS = {
    RasterValue: ("source",),
    PolygonValue: ("source",),
    PointValue: ("source",),
    Zones: ("source",),
    Boreholes: ("path", "intervals"),
    Piezometers: ("path", "readings"),
}


def value_fields(part: Any) -> tuple[str, ...]:
    """The fields of a dataclass of the model that take a value in any form."""
    return tuple(field.name for field in fields(part) if str(field.type).startswith("Value"))


def inputs(model: GroundModel) -> dict[str, Value]:
    """Every value that the model gives. Layers count from 0."""
    return {
        f"{prefix}{name}": getattr(part, name)
        for prefix, part in _parts(model)
        for name in value_fields(part)
        if getattr(part, name) is not None
    }


def uncertain_inputs(model: GroundModel) -> dict[str, Uncertain]:
    """The inputs that have a spread or a range."""
    return {name: value for name, value in inputs(model).items() if isinstance(value, Uncertain)}


def with_input(model: GroundModel, name: str, value: Value) -> GroundModel:
    """The model with one input changed, and no longer marked as assumed."""
    if name not in inputs(model):
        raise InputError(f'The ground model has no input "{name}". Its inputs are: {", ".join(inputs(model))}.')
    owner, _, field = name.rpartition(".")
    changed = _rebuilt(model, lambda prefix, part: replace(part, **{field: value}) if prefix[:-1] == owner else part)
    return replace(changed, assumed=tuple(other for other in model.assumed if other != name))


def describe(name: str) -> str:
    """An input's name in words, such as "cohesion of till"."""
    owner, _, field = name.rpartition(".")
    words = field.replace("_", " ")
    if owner.startswith("materials."):
        material = owner.removeprefix("materials.")
        bedded = material.endswith(".bedding")
        return f"{words} of the bedding of {material[:-8]}" if bedded else f"{words} of {material}"
    if owner.startswith("layers.") and owner.split(".")[1].isdigit():
        return f"{words} of the top of layer {int(owner.split('.')[1]) + 1}"
    if owner == "water" and field in ("depth", "elevation"):
        return f"{words} of the water table"
    return words if owner in ("", "water") else name


def sources(model: GroundModel) -> tuple[str, ...]:
    """Each file or project layer that the model reads."""
    found = (getattr(part, name) for _, part in _parts(model) for name in _SOURCE_FIELDS.get(type(part), ()))
    return tuple(dict.fromkeys(source for source in found if source))


def with_sources(model: GroundModel, change: Callable[[str], str]) -> GroundModel:
    """The model with each source replaced by `change(source)`."""

    def changed(_: str, part: Any) -> Any:
        names = [name for name in _SOURCE_FIELDS.get(type(part), ()) if getattr(part, name)]
        return replace(part, **{name: change(getattr(part, name)) for name in names})

    return _rebuilt(model, changed)


def parts_of_kind(model: object, *kinds: type) -> list[Any]:
    """The dataclasses of some kinds, wherever they stand in a model or in a part of one."""
    return [part for _, part in _parts(model) if isinstance(part, kinds)]


def _members(part: Any) -> Iterator[tuple[Any, Any]]:
    if is_dataclass(part):
        yield from ((field.name, getattr(part, field.name)) for field in fields(part))
    elif isinstance(part, Mapping):
        yield from part.items()
    elif isinstance(part, (tuple, list)):
        yield from enumerate(part)


def _parts(part: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if is_dataclass(part):
        yield prefix, part
    for key, member in _members(part):
        if member is not None and not isinstance(member, (float, str, bool)):
            yield from _parts(member, f"{prefix}{key}.")


def _rebuilt(part: Any, change: Callable[[str, Any], Any], prefix: str = "") -> Any:
    members = {key: _rebuilt(member, change, f"{prefix}{key}.") for key, member in _members(part)}
    if is_dataclass(part) and not isinstance(part, type):
        return change(prefix, replace(part, **members))
    if isinstance(part, Mapping):
        return members
    return tuple(members.values()) if isinstance(part, (tuple, list)) else part
