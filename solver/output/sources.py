"""Where a section's inputs came from, in words, for the report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ..gis.interface import Gis
from ..ground.columns.sampling import Ground
from ..ground.model.checks import assumed_inputs
from ..ground.model.description import Depth, Elevation, FromBoreholes, GroundLayer, Plane, Zones
from ..ground.model.values import ExponentialDepth, LinearDepth, PointValue, PolygonValue, RasterValue
from ..laws.water import Storm

_FROM_DATA = (RasterValue, PolygonValue, PointValue)
_FILES = ("source", "path", "intervals", "readings")
_UNITS = {
    **dict.fromkeys(("depth", "elevation", "z", "min depth", "max depth", "scale", "catchment"), " m"),
    **dict.fromkeys(("dip", "dip direction", "min slope", "max slope"), "°"),
    "recharge": " mm/day",
    "transmissivity": " m²/day",
}
_MOST_PERIODS = 12
_SETTINGS = {
    "boreholes": "Boreholes",
    "water": "Water",
    "lake": "Lake level (m)",
    "storm": "Rain",
    "surcharge": "Surcharge (kPa)",
    "root_cohesion": "Root cohesion (kPa)",
    "root_depth": "Root depth (m)",
    "kh": "kh",
}


def source_rows(ground: Ground, model_name: str) -> list[tuple[str, str]]:
    """The DEM, the ground model, and how each layer, the water and each mapped property is given."""
    dem, model, gis = ground.dem, ground.model, ground.dem.gis
    rows = [
        ("DEM", dem.name),
        ("Ground model", ": ".join(filter(None, (model_name, model.name)))),
        *((f"Layer {number}", _layer(layer, gis)) for number, layer in enumerate(model.layers, start=1)),
        *((title, _describe(getattr(model, name), gis)) for name, title in _SETTINGS.items()),
    ]
    for name, material in model.materials.items():
        mapped = [
            f"{label} {_describe(value, gis)}" for label, value in _parts(material) if isinstance(value, _FROM_DATA)
        ]
        rows.append((name, "; ".join(mapped) if name in ground.laid else ""))
    rows.append(("Assumed", ", ".join(assumed_inputs(model, ground.laid))))
    return [(name, text) for name, text in rows if text]


def _layer(layer: GroundLayer, gis: Gis) -> str:
    top = layer.top
    if isinstance(top, (Depth, Elevation)):
        where = f"its top at {_describe(top, gis)}"
    elif isinstance(top, Plane):
        where = f"its top a plane with {_describe(top, gis)}"
    else:
        where = "its top from the boreholes" if isinstance(top, FromBoreholes) else "from the ground down"
    return f"{_describe(layer.material, gis)}, {where}"


def _describe(value: Any, gis: Gis) -> str:
    if isinstance(value, RasterValue):
        return f"from the raster {gis.label(value.source)}"
    if isinstance(value, (PolygonValue, PointValue, Zones)):
        verb = "interpolated from" if isinstance(value, PointValue) else "from"
        return f"{verb} the field {value.field} of {gis.label(value.source)}"
    if isinstance(value, Storm):
        periods = [f"{hours:.4g} h at {rate:.4g} mm/h" for hours, rate in value.rain]
        return ", then ".join(periods) if len(periods) <= _MOST_PERIODS else f"{len(periods):,} periods"
    if is_dataclass(value):
        parts = ", ".join(_part(label, part, gis) for label, part in _parts(value))
        return f"from the slope ({parts})" if isinstance(value, (LinearDepth, ExponentialDepth)) else parts
    if isinstance(value, Mapping):
        return f"({', '.join(f'{key} is {part}' for key, part in value.items())})"
    if isinstance(value, tuple):
        return f"({', '.join(_describe(part, gis) for part in value)})"
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _part(label: str, value: Any, gis: Gis) -> str:
    if isinstance(value, bool):
        return f"{'with' if value else 'without'} {label}"
    if isinstance(value, float) and label in _UNITS:
        return f"{label} {value:.10g}{_UNITS[label]}"
    return f"{label} {gis.label(value) if label in _FILES else _describe(value, gis)}"


def _parts(record: Any) -> Iterator[tuple[str, Any]]:
    values = ((field.name, getattr(record, field.name)) for field in fields(record))
    return ((_words(name), value) for name, value in values if value not in (None, "", (), {}))


def _words(name: str) -> str:
    return name.replace("_", " ")
