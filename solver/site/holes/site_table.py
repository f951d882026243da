"""A table of site data, from a text file, a workbook or a layer."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...gis.interface import Gis
from ...gis.vectors import Feature, parts
from ...tables.choices import Choices
from ...tables.files.opening import read_table, split_sheet
from ...tables.files.workbooks import is_workbook
from ...tables.numbers import Figure
from ...tables.roles.by_header import Table
from ...tables.table_columns import Column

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


def read_sheet(
    source: str,
    columns: Sequence[Column],
    gis: Gis,
    kind: str = "",
    choices: Choices | None = None,
    fits: Callable[[Table], bool] | None = None,
) -> Sheet:
    """`kind` is the geometry that is wanted of a file with several layers. The rest is as for `read_table`."""
    if is_text_table(source) or is_workbook(split_sheet(source)[0]):
        return Sheet(read_table(source, columns, choices, fits))
    layer = gis.read_layer(source, kind)
    if not layer.features:
        raise InputError(f"{layer.name} has no features.")
    rows = [[cell_text(feature.attributes.get(field)) for field in layer.fields] for feature in layer.features]
    table = Table(layer.name, tuple(layer.fields), rows, range(1, len(rows) + 1))
    places = [_place(feature) for feature in layer.features]
    return Sheet(table) if all(math.isnan(x) for x, _ in places) else Sheet(table, places, layer.crs, layer.warnings)


def cell_text(value: Any) -> str:
    """A whole number loses its ".0", so that a numeric field matches the same name in a text file."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, float) and math.isfinite(value):
        return Figure(value)
    return "" if value is None else str(value).strip()


def _place(feature: Feature) -> tuple[float, float]:
    points = parts(feature.geometry, "Point")
    return (points[0].x, points[0].y) if points else (math.nan, math.nan)
