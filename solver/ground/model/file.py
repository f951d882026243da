"""The ground model's JSON file."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...gis.source import with_path
from ...json_file import check_format, check_keys, choice, flag, number, read_json, text, write_json
from ...laws.water import Storm
from ...section.model.description import CONDITIONS, TensionCrack
from ...site.site_sources import (
    Boreholes,
    Piezometers,
    boreholes_from_json,
    boreholes_to_json,
    piezometers_from_json,
    piezometers_to_json,
)
from .checks import check_model
from .description import (
    Depth,
    Elevation,
    FromBoreholes,
    GroundBedding,
    GroundLayer,
    GroundMaterial,
    GroundModel,
    Plane,
    Recharge,
    Saturation,
    Top,
    Water,
    WaterDepth,
    WaterElevation,
    Zones,
)
from .inputs import value_fields, with_sources
from .value_json import form_of, keys_of, name_from_json, value_from_json, value_to_json

FORMAT = "headscarp-ground"
VERSION = 1

_WATERS = {"depth": WaterDepth, "elevation": WaterElevation, "saturation": Saturation, "recharge": Recharge}


def read_ground_model(path: str | os.PathLike[str]) -> GroundModel:
    """Read and check a ground model. Its sources become absolute paths, and are opened only when it is used."""
    data = read_json(path)
    try:
        model = model_from_json(data, Path(path).parent)
        check_model(model)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
    return model


def write_ground_model(path: str | os.PathLike[str], model: GroundModel) -> None:
    """Write a ground model, with its paths relative to the file. A file of a later version is left as it is."""
    try:
        existing = read_json(path)
    except InputError:
        existing = {}
    if existing.get("format") == FORMAT and isinstance(existing.get("version"), int) and existing["version"] > VERSION:
        raise InputError(f"{os.fspath(path)} is of a later version than this Headscarp writes. Choose another name.")
    write_json(path, model_to_json(model, Path(path).parent))


def model_from_json(data: Any, folder: str | os.PathLike[str] | None = None) -> GroundModel:
    """Read a model's form, but do not check its values. With a `folder`, relative paths start from it."""
    if not isinstance(data, dict):
        raise InputError("A ground model must be an object in curly brackets.")
    check_format(data, FORMAT, VERSION)
    where = "the ground model"
    keys = [key for key in keys_of(GroundModel)[0] if key not in ("kh", "copies")]
    check_keys(data, ("format", "version", "seismic", *keys), where, ("materials", "layers"))
    model = _part(GroundModel, {key: data[key] for key in keys if key in data}, where)
    if data.get("seismic") is not None:
        check_keys(data["seismic"], (), '"seismic"', ("kh",))
        model = replace(model, kh=value_from_json(data["seismic"]["kh"], '"kh" of "seismic"'))
    return model if folder is None else with_sources(model, _on_paths(lambda path: _absolute(path, folder)))


def model_to_json(model: GroundModel, folder: str | os.PathLike[str] | None = None) -> dict[str, Any]:
    """The reverse of `model_from_json`. With a `folder`, paths are made relative to it."""
    if folder is not None:
        model = with_sources(model, _on_paths(lambda path: _relative(path, folder)))
    data = {"format": FORMAT, "version": VERSION, **_plain(replace(model, copies=None))}
    if "kh" in data:
        data["seismic"] = {"kh": data.pop("kh")}
    return data


def _on_paths(change: Callable[[str], str]) -> Callable[[str], str]:
    return lambda source: with_path(source, change)


def _absolute(path: str, folder: str | os.PathLike[str]) -> str:
    # A file that was written by hand on Windows must open anywhere.
    return os.path.abspath(os.path.join(folder, path.replace("\\", "/")))


def _relative(path: str, folder: str | os.PathLike[str]) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # Another drive, on Windows.
        return Path(path).as_posix()


def _part(kind: Any, data: Any, where: str) -> Any:
    """Read a dataclass whose fields are the object's keys. A null is the same as no key."""
    keys, required = keys_of(kind)
    check_keys(data, keys, where, required)
    values = value_fields(kind)
    members = {}
    for key, member in data.items():
        if member is not None or key in required:
            read = value_from_json if key in values else _READERS.get(key, number)
            members[key] = read(member, f'"{key}"' if kind is GroundModel else f'"{key}" of {where}')
    return kind(**members)


def _list(data: Any, where: str) -> list[Any]:
    if not isinstance(data, list):
        raise InputError(f"{where} must be a list in square brackets.")
    return data


def _materials(data: Any, where: str) -> dict[str, GroundMaterial]:
    check_keys(data, data if isinstance(data, dict) else (), where)
    return {name: _part(GroundMaterial, entry, f'the material "{name}"') for name, entry in data.items()}


def _layers(data: Any, where: str) -> tuple[GroundLayer, ...]:
    return tuple(_part(GroundLayer, entry, f"layer {count}") for count, entry in enumerate(_list(data, where), 1))


def _material(data: Any, where: str) -> str | Zones:
    if not isinstance(data, dict):
        return name_from_json(data, where)
    form = form_of(data, ("polygons", "raster"), ("field",), where)
    check_keys(data, (form,), where, ("field",) if form == "polygons" else ())
    return Zones(*(name_from_json(data[key], f'"{key}" of {where}') for key in (form, "field") if key in data))


def _top(data: Any, where: str) -> Top:
    form = form_of(data, ("depth", "elevation", "plane", "boreholes"), (), where)
    if form == "plane":
        return _part(Plane, data["plane"], f"the plane of {where}")
    if form != "boreholes":
        return _part(Depth if form == "depth" else Elevation, data, where)
    if data["boreholes"] is not True:
        raise InputError(f'In {where}, "boreholes" must be true. The files go under the model\'s own "boreholes".')
    return FromBoreholes()


def _water(data: Any, where: str) -> Water:
    form = form_of(data, (*_WATERS, "piezometers"), ("transmissivity", "catchment", "phreatic_correction"), where)
    if form in _WATERS:
        return _part(_WATERS[form], data, where)
    if data.get("phreatic_correction", False) is not False:
        raise InputError("Heads from piezometers take no phreatic correction.")
    check_keys(data, ("piezometers", "phreatic_correction"), where)
    return piezometers_from_json(data["piezometers"], '"piezometers"', str)


def _rain(data: Any, where: str) -> tuple[tuple[float, float], ...]:
    if any(not isinstance(period, list) or len(period) != 2 for period in _list(data, where)):
        raise InputError(f"Each period in {where} must be [duration in hours, mm/h].")
    return tuple((number(hours, f"A duration in {where}"), number(rate, f"A rate in {where}")) for hours, rate in data)


_READERS: dict[str, Callable[[Any, str], Any]] = {
    "materials": _materials,
    "layers": _layers,
    "material": _material,
    "top": _top,
    "water": _water,
    "rain": _rain,
    "storm": lambda data, where: _part(Storm, data, where),
    "bedding": lambda data, where: _part(GroundBedding, data, where),
    "tension_crack": lambda data, where: _part(TensionCrack, data, where),
    "boreholes": lambda data, where: boreholes_from_json(data, where, str),
    "condition": lambda data, where: choice(data, CONDITIONS, where),
    "assumed": lambda data, where: tuple(text(name, f"Each of {where}") for name in _list(data, where)),
    "impenetrable": flag,
    "phreatic_correction": flag,
    "name": text,
    "crs": text,
}


def _plain(part: Any) -> Any:
    """Any part of a model as JSON, without what is at its default."""
    if isinstance(part, (tuple, list)):
        return [_plain(member) for member in part]
    if hasattr(part, "items"):
        return {name: _plain(member) for name, member in part.items()}
    if isinstance(part, (str, bool)):
        return part
    if isinstance(part, Zones):
        return {"raster": part.source} if part.field is None else {"polygons": part.source, "field": part.field}
    if isinstance(part, FromBoreholes):
        return {"boreholes": True}
    if isinstance(part, Boreholes):
        return boreholes_to_json(part, str)
    if isinstance(part, Piezometers):
        return {"piezometers": piezometers_to_json(part, str)}
    if not hasattr(part, "__dataclass_fields__"):
        return float(part)
    values = value_fields(part)
    given = {
        field.name: getattr(part, field.name) for field in fields(part) if getattr(part, field.name) != field.default
    }
    data = {name: value_to_json(member) if name in values else _plain(member) for name, member in given.items()}
    return {"plane": data} if isinstance(part, Plane) else data
