"""A value as the ground model's file spells it."""

from __future__ import annotations

from dataclasses import MISSING, fields
from typing import Any

from ...errors import InputError
from ...json_file import check_keys, choice, number, text
from .values import (
    DISTRIBUTIONS,
    ZEROS,
    Certain,
    ExponentialDepth,
    LinearDepth,
    PointValue,
    PolygonValue,
    RasterValue,
    Uncertain,
    Value,
)

_SOURCES: dict[str, Any] = {"raster": RasterValue, "polygons": PolygonValue, "points": PointValue}
_SLOPE_LAWS: dict[str, Any] = {"linear": LinearDepth, "exponential": ExponentialDepth}
_SPREAD = {"mean": "mean", "sd": "sd", "min": "low", "max": "high"}
_FORMS = (*_SOURCES, "from_slope")


def value_from_json(data: Any, where: str) -> Value:
    """Read a number, a source, a depth from slope, or a spread or range of those."""
    if not isinstance(data, dict) or not data.keys() & _SPREAD.keys() or "from_slope" in data:
        return _certain(data, where)
    check_keys(data, (*_SPREAD, "distribution"), where, ("mean", "sd") if "sd" in data else ("min", "max"))
    default = "normal" if "sd" in data else "uniform"
    distribution = choice(data.get("distribution", default), DISTRIBUTIONS, f'"distribution" of {where}')
    if (distribution == "uniform") == ("sd" in data):
        raise InputError(f'In {where}, a uniform range takes "min" and "max", and the others take "mean" and "sd".')
    given = {name: _certain(data[key], f'"{key}" of {where}') for key, name in _SPREAD.items() if key in data}
    return Uncertain(**given, distribution=distribution)


def value_to_json(value: Value) -> Any:
    """The reverse of `value_from_json`."""
    if isinstance(value, Uncertain):
        given = {key: getattr(value, name) for key, name in _SPREAD.items() if getattr(value, name) is not None}
        named = {"distribution": value.distribution} if value.distribution == "lognormal" else {}
        return {**{key: value_to_json(part) for key, part in given.items()}, **named}
    if isinstance(value, (RasterValue, PolygonValue, PointValue)):
        form = next(form for form, kind in _SOURCES.items() if isinstance(value, kind))
        return {form if key == "source" else key: text for key, text in vars(value).items() if text}
    if isinstance(value, (LinearDepth, ExponentialDepth)):
        return {"from_slope": "linear" if isinstance(value, LinearDepth) else "exponential", **vars(value)}
    return float(value)


def form_of(data: Any, forms: tuple[str, ...], others: tuple[str, ...], where: str) -> str:
    """Which one of the keys `forms` an object has. It may also have any of `others`."""
    check_keys(data, (*forms, *others), where)
    present = [form for form in forms if form in data]
    if len(present) != 1:
        raise InputError(f"Give exactly one of {', '.join(forms)} in {where}.")
    return present[0]


def name_from_json(data: Any, where: str) -> str:
    """Text that names something: a material, a field or a source."""
    if not text(data, where).strip() or "\0" in data:
        raise InputError(f"{where} must be a name that is not empty.")
    return str(data)


def keys_of(kind: Any) -> tuple[list[str], list[str]]:
    """All the fields of a dataclass, and those that have no default."""
    return [field.name for field in fields(kind)], [field.name for field in fields(kind) if field.default is MISSING]


def _certain(data: Any, where: str) -> Certain:
    if not isinstance(data, dict):
        return number(data, where)
    if "from_slope" in data:
        law = _SLOPE_LAWS[choice(data["from_slope"], _SLOPE_LAWS, f'"from_slope" of {where}')]
        keys, required = keys_of(law)
        check_keys(data, ("from_slope", *keys), where, required)
        return law(**{key: number(data[key], f'"{key}" of {where}') for key in keys if key in data})
    form = form_of(data, _FORMS, ("field", "unit", "zeros", *_SPREAD), where)
    required = [form] if form == "raster" else [form, "field"]
    check_keys(data, ("unit", "zeros") if form == "raster" else ("unit",), where, required)
    unit = "" if data.get("unit") is None else text(data["unit"], f'"unit" of {where}').strip()
    zeros = {"zeros": choice(data["zeros"], ZEROS, f'"zeros" of {where}')} if data.get("zeros") else {}
    return _SOURCES[form](*(name_from_json(data[key], f'"{key}" of {where}') for key in required), unit, **zeros)
