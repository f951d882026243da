"""A table of site data, from a text file or from a layer."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..gis.interface import Gis
from ..gis.vectors import Feature, parts
from ..tables.columns import Column
from ..tables.reader import read_table
from ..tables.table import Table

_TEXT_FILES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xyz")


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table. That of a point layer has each row's place, which is NaN for a feature with no point."""

    table: Table
    places: list[tuple[float, float]] | None = None
    crs: str = ""
    warnings: tuple[str, ...] = ()


def is_text_table(source: str) -> bool:
    return source.lower().endswith(_TEXT_FILES)


def read_sheet(source: str, columns: Sequence[Column], gis: Gis, kind: str = "") -> Sheet:
    """`kind` is the geometry that is wanted of a file with several layers."""
    if is_text_table(source):
        return Sheet(read_table(source, columns))
    layer = gis.read_layer(source, kind)
    if not layer.features:
        raise InputError(f"{layer.name} has no features.")
    rows = [[cell_text(feature.attributes.get(field)) for field in layer.fields] for feature in layer.features]
    table = Table(layer.name, tuple(layer.fields), rows, range(1, len(rows) + 1))
    places = [_place(feature) for feature in layer.features]
    return Sheet(table) if all(math.isnan(x) for x, _ in places) else Sheet(table, places, layer.crs, layer.warnings)


def ags_group(groups: Mapping[str, Table], group: str, path: str | os.PathLike[str]) -> Table:
    if group not in groups:
        raise InputError(f"{Path(path).name} has no data in the group {group}.")
    return groups[group]


def cell_text(value: Any) -> str:
    """A whole number loses its ".0", so that a numeric field matches the same name in a text file."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()


def _place(feature: Feature) -> tuple[float, float]:
    points = parts(feature.geometry, "Point")
    return (points[0].x, points[0].y) if points else (math.nan, math.nan)
