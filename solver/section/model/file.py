"""The section file: JSON in, `Section` out, and back. docs/section-file.md describes it."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from ...errors import InputError
from ...json_file import check_format, check_keys, choice, flag, number, read_json, text, write_json
from ...laws.water import Storm
from .checks import check_section
from .description import (
    CONDITIONS,
    MATERIAL_PROPERTIES,
    SEARCH_KINDS,
    WATER_UNIT_WEIGHT,
    Bedding,
    Circle,
    Layer,
    Line,
    Load,
    Material,
    Polyline,
    Pool,
    Property,
    Search,
    Section,
    TensionCrack,
)
from .phases import unit_weights
from .soil_ranges import MAX_POINTS

FORMAT = "headscarp-section"
VERSION = 1

_PHASES = ("specific_gravity", "void_ratio", "degree_of_saturation")


def read_section(path: str | os.PathLike[str]) -> Section:
    """Read and check a section file."""
    data = read_json(path)
    try:
        return section_from_json(data)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def write_section(section: Section, path: str | os.PathLike[str]) -> None:
    """Write a section file that gives the same FS when it is read again."""
    write_json(path, section_to_json(section))


def section_from_json(data: dict[str, Any]) -> Section:
    """Make and check a section from the content of a section file."""
    check_format(data, FORMAT, VERSION)
    allowed = ("format", "version", "seismic", *_OPTIONS)
    check_keys(data, allowed, "the section", required=("ground", "materials", "layers"))
    if data.get("surface") is not None and data.get("search") is not None:
        raise InputError('Give either "surface" or "search", not both.')
    options = {key: read(data[key], f'"{key}"') for key, read in _OPTIONS.items() if data.get(key) is not None}
    if "pool" in data:
        options.setdefault("pool", Pool())
    if data.get("seismic") is not None:
        check_keys(data["seismic"], (), '"seismic"', required=("kh",))
        options["kh"] = _property(data["seismic"]["kh"], '"kh"')
    water_weight = options.get("water_unit_weight", WATER_UNIT_WEIGHT[options.get("units", "SI")])
    materials = _materials(data["materials"], water_weight)
    section = Section(_line(data["ground"], '"ground"'), materials, _layers(data["layers"], materials), **options)
    check_section(section)
    return section


def section_to_json(section: Section) -> dict[str, Any]:
    """The content of the section's file."""
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION, "name": section.name, "units": section.units}
    data |= _plain(section, skip=("kh", "loads", "pool", "surface", "search", "soil_depth"))
    if section.storm is not None and section.soil_depth is not None:
        data["soil_depth"] = _plain(section.soil_depth)
    if section.pool is not None:
        data["pool"] = _plain(section.pool.level)
    if section.loads:
        data["loads"] = [{"from": load.start, "to": load.end, "pressure": load.pressure} for load in section.loads]
    if np.any(section.kh):
        data["seismic"] = {"kh": _plain(section.kh)}
    if isinstance(section.surface, Circle):
        data["surface"] = {"circle": _plain(section.surface)}
    elif isinstance(section.surface, Polyline):
        data["surface"] = {"polyline": section.surface.points.tolist()}
    else:
        data["search"] = _plain(section.search, skip=("automatic_depth",))
        if section.search.automatic_depth:
            data["search"]["automatic_depth"] = data["search"]["min_depth"]
    return data


def _plain(value: Any, skip: tuple[str, ...] = ()) -> Any:
    """JSON's types for a part of a section, without the fields that say nothing."""
    if hasattr(value, "__dataclass_fields__"):
        parts = {field.name: _plain(getattr(value, field.name)) for field in fields(value) if field.name not in skip}
        return {name: part for name, part in parts.items() if part is not None and part is not False and part != []}
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, (tuple, list)):
        return [_plain(part) for part in value]
    return {name: _plain(part) for name, part in value.items()} if hasattr(value, "items") else value


def _list(value: Any, where: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{where} must be a list in square brackets.")
    if len(value) > MAX_POINTS:
        raise InputError(f"{where} has {len(value):,} entries; the limit is {MAX_POINTS:,}.")
    return value


def _pair(value: Any, where: str) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise InputError(f"{where} must be a pair of numbers in square brackets, with decimal points.")
    return number(value[0], where), number(value[1], where)


def _pairs(value: Any, where: str) -> tuple[tuple[float, float], ...]:
    return tuple(_pair(pair, f"Entry {index} of {where}") for index, pair in enumerate(_list(value, where), start=1))


def _line(value: Any, where: str) -> Line:
    return np.array(_pairs(value, where), dtype=float).reshape(-1, 2)


def _property(value: Any, where: str) -> Property:
    return _line(value, where) if isinstance(value, list) else number(value, where)


def _folded(name: str) -> str:
    return " ".join(name.split()).casefold()


def _materials(value: Any, water_weight: float) -> dict[str, Material]:
    if not isinstance(value, dict):
        raise InputError('"materials" must be an object that gives each material by its name.')
    seen: dict[str, str] = {}
    for name in value:
        if seen.setdefault(_folded(name), name) != name:
            raise InputError(f"The materials {seen[_folded(name)]!r} and {name!r} differ only in case or spaces.")
    return {name: _material(entry, f"the material {name!r}", water_weight) for name, entry in value.items()}


def _material(entry: Any, where: str, water_weight: float) -> Material:
    check_keys(entry, (*MATERIAL_PROPERTIES, *_PHASES, "bedding", "impenetrable"), where)
    given = {key: value for key, value in entry.items() if value is not None}
    parts: dict[str, Any] = {
        key: _property(given[key], f'"{key}" of {where}') for key in MATERIAL_PROPERTIES if key in given
    }
    phases = {key: number(given[key], f'"{key}" of {where}') for key in _PHASES if key in given}
    if phases:
        check_keys(phases, _PHASES, where, required=_PHASES[:2])
        moist, saturated = unit_weights(water_unit_weight=water_weight, **phases)
        parts = {"unit_weight": moist, "saturated_unit_weight": saturated, **parts}
    if "bedding" in given:
        parts["bedding"] = _bedding(given["bedding"], f"the bedding of {where}")
    return Material(**parts, impenetrable=flag(given.get("impenetrable", False), f'"impenetrable" of {where}'))


def _bedding(entry: Any, where: str) -> Bedding:
    required = ("dip", "cohesion", "friction_angle")
    check_keys(entry, ("tolerance",), where, required)
    dip, cohesion, friction_angle = (_property(entry[key], f'"{key}" of {where}') for key in required)
    tolerance = number(entry.get("tolerance", Bedding.tolerance), f'"tolerance" of {where}')
    return Bedding(dip, cohesion, friction_angle, tolerance)


def _layers(value: Any, materials: dict[str, Material]) -> tuple[Layer, ...]:
    names = {_folded(name): name for name in materials}
    layers = []
    for position, entry in enumerate(_list(value, '"layers"'), start=1):
        check_keys(entry, ("top",), f"layer {position}", required=("material",))
        name = text(entry["material"], f"The material of layer {position}")
        top = None if entry.get("top") is None else _line(entry["top"], f"the top of layer {position}")
        layers.append(Layer(names.get(_folded(name), name), top))
    return tuple(layers)


def _numbers(entry: Any, keys: tuple[str, ...], where: str) -> list[float]:
    check_keys(entry, (), where, required=keys)
    return [number(entry[key], f'"{key}" of {where}') for key in keys]


def _loads(value: Any, where: str) -> tuple[Load, ...]:
    entries = enumerate(_list(value, where), start=1)
    return tuple(Load(*_numbers(entry, ("from", "to", "pressure"), f"load {index}")) for index, entry in entries)


def _crack(entry: Any, where: str) -> TensionCrack:
    check_keys(entry, ("depth", "water_fill"), where)
    given = {key: number(value, f'"{key}" of {where}') for key, value in entry.items() if value is not None}
    return TensionCrack(**given)


def _storm(entry: Any, where: str) -> Storm:
    check_keys(entry, (), where, required=("rain",))
    return Storm(_pairs(entry["rain"], f'"rain" of {where}'))


def _surface(entry: Any, where: str) -> Circle | Polyline:
    check_keys(entry, ("circle", "polyline"), where)
    if len(entry) != 1:
        raise InputError('"surface" needs either a "circle" or a "polyline".')
    if "circle" in entry:
        return Circle(*_numbers(entry["circle"], ("x", "z", "radius"), '"circle"'))
    points = _line(entry["polyline"], '"polyline"')
    return Polyline(points[::-1] if len(points) and points[0, 0] > points[-1, 0] else points)


def _search(entry: Any, where: str) -> Search:
    readers: dict[str, Callable[[Any, str], Any]] = {
        "kind": lambda value, place: choice(value, SEARCH_KINDS, place),
        "min_depth": number,
        "automatic_depth": number,
        "max_depth": number,
        "entry": _pair,
        "exit": _pair,
    }
    check_keys(entry, readers, where)
    given = {key: value for key, value in entry.items() if value is not None}
    read = {key: readers[key](value, f'"{key}" of {where}') for key, value in given.items()}
    # The file holds the automatic depth itself, so that a least depth that is changed by hand becomes the user's.
    return Search(**{**read, "automatic_depth": read.get("automatic_depth") == read.get("min_depth", 0.0)})


_OPTIONS: dict[str, Callable[[Any, str], Any]] = {
    "name": text,
    "units": lambda value, where: choice(value, WATER_UNIT_WEIGHT, where),
    "condition": lambda value, where: choice(value, CONDITIONS, where),
    "piezometric_line": _line,
    "phreatic_correction": flag,
    "pool": lambda value, where: Pool(_property(value, where)),
    "drawdown": number,
    "drawdown_correction": flag,
    "storm": _storm,
    "soil_depth": _property,
    "water_unit_weight": number,
    "loads": _loads,
    "tension_crack": _crack,
    "gaps": _pairs,
    "surface": _surface,
    "search": _search,
    "required_fs": number,
}
