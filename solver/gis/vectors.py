"""Vector features, as plain data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError


@dataclass(frozen=True, eq=False)
class Feature:
    """A shapely geometry, or None, with its attributes. A null attribute is None, and a date is ISO text."""

    geometry: Any
    attributes: Mapping[str, Any] = field(default_factory=dict)
    id: int = 0


@dataclass(frozen=True, eq=False)
class VectorLayer:
    """Features of one kind in one CRS."""

    name: str
    crs: str
    geometry_type: str
    """Such as "Point", "MultiPolygon" or "LineStringZ"; "Unknown" for a mixture, and "None" for a table."""
    fields: Mapping[str, str]
    """Each name with its type: "str", "int" or "float"."""
    features: Any
    """A tuple of `Feature` when read. For writing, any iterable of them, which is passed over once."""
    warnings: tuple[str, ...] = ()

    def field(self, name: str) -> str:
        """The layer's own spelling of a field's name."""
        if name in self.fields:
            return name
        for own in self.fields:
            if own.strip().casefold() == name.strip().casefold():
                return own
        raise InputError(f'{self.name} has no field "{name}". Its fields are: {", ".join(self.fields) or "none"}.')

    def free_name(self, name: str) -> str:
        """`name`, with underscores added until no field has it."""
        taken = {own.casefold() for own in self.fields}
        while name.casefold() in taken:
            name += "_"
        return name

    def conformed(self, geometry: Any) -> Any:
        """A geometry as the layer stores it: multi-part and with heights if its type says so, and None if empty."""
        from shapely import geometry as shapes

        if geometry is None or geometry.is_empty:
            return None
        kind, has_z = self.geometry_type.removesuffix("Z"), self.geometry_type.endswith("Z")
        if kind == f"Multi{geometry.geom_type}":
            geometry = getattr(shapes, kind)([geometry])
        if kind == "Unknown" or has_z == geometry.has_z:
            return geometry
        return moved(geometry, lambda x, y, *_: (x, y, np.zeros_like(x)) if has_z else (x, y))


def moved(geometry: Any, move: Callable[..., tuple[Floats, ...]]) -> Any:
    """A geometry with each part's x, y and any z passed through `move`. No call of shapely's serves 1.7 and 2.2."""
    if geometry.is_empty:
        return geometry
    if hasattr(geometry, "geoms"):
        return type(geometry)([moved(part, move) for part in geometry.geoms if not part.is_empty])
    if geometry.geom_type == "Polygon":
        return type(geometry)(moved(geometry.exterior, move), [moved(hole, move) for hole in geometry.interiors])
    points = np.column_stack(move(*np.array(geometry.coords).T))
    return type(geometry)(points[0] if geometry.geom_type == "Point" else points)


def stored(value: Any, kind: str) -> Any:
    """An attribute as the plain Python value that a field of this kind takes. NaN is null."""
    if value is None or value != value:
        return None
    return {"int": int, "float": float}.get(kind, str)(value)


def parts(geometry: Any, kind: str) -> list[Any]:
    """The single geometries of one kind, such as "Polygon", in a geometry of any kind."""
    if geometry is None or geometry.is_empty:
        return []
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in parts(member, kind)]
    return [geometry] if geometry.geom_type == kind else []
