"""Landslides that are mapped as points or polygons, or listed in a table with their coordinates."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...account import Account, Use
from ...arrays import Flags
from ...errors import InputError
from ...gis.grid import Window
from ...gis.vectors import Feature, VectorLayer, parts
from ...ground.maps.overview import crs_warning
from ...site.holes.collars import stated_crs
from ...site.holes.site_table import read_sheet
from ...site.surfaces.interpolation import COORDINATES, placed_by
from ...tables.names import counted
from ...tables.roles.by_header import read_fields
from ...terrain.dem import Dem
from ...terrain.places import Cells
from .slide_marks import slide_marks


class SlideShapes:
    """`x` and `y` hold a point of each slide, in the DEM's CRS. A shape that is given again counts once.

    `placed` says which columns gave the places, for a layer that `table_layer` made.
    """

    def __init__(self, dem: Dem, layer: VectorLayer, chosen: str = "", placed: str = "") -> None:
        marks = slide_marks(layer, chosen)
        features = [feature for feature, slid in zip(layer.features, marks.slides) if slid]
        held = [parts(feature.geometry, "Point") + parts(feature.geometry, "Polygon") for feature in features]
        distinct = list({_outline(shape): shape for shapes in held for shape in shapes}.values())
        if not distinct:
            raise InputError(f"{layer.name} holds no points or polygons, so it is no inventory of landslides.")
        points = np.array([(shape.x, shape.y) for shape in distinct if shape.geom_type == "Point"]).reshape(-1, 2)
        drawn = [shape for shape in distinct if shape.geom_type == "Polygon"]
        polygons = [shape if shape.is_valid else _mended(shape) for shape in drawn]
        inner = [_inner_point(mended, shape) for mended, shape in zip(polygons, drawn)]
        self.name, self._grid, self._polygons = layer.name, dem.grid, dem.polygons(polygons, layer.crs)
        x, y = np.concatenate([points, np.reshape(inner, (-1, 2))]).T
        self.x, self.y = dem.place(x, y, layer.crs)
        self.warnings = (*layer.warnings, *marks.warnings, *(() if placed else crs_warning(layer.name, layer.crs, dem)))
        if shapeless := held.count([]):
            self.warnings += (
                f"{shapeless} features of {layer.name} are neither points nor polygons, and are left out.",
            )
        kinds = [counted(len(own), kind) for own, kind in ((points, "point"), (drawn, "polygon")) if len(own)]
        sentences = [f"{counted(len(distinct), 'landslide')}, from {' and '.join(kinds)}.", marks.said, placed]
        if repeats := sum(map(len, held)) - len(distinct):
            sentences.append(f"Each counts once, which leaves out {counted(repeats, 'repeat')}.")
        if crossed := sum(mended is not shape for mended, shape in zip(polygons, drawn)):
            sentences.append(f"All the ground within {counted(crossed, 'outline')} that cross themselves counts.")
        uses = (Use("slides", marks.field),) if marks.field else ()
        self.account = Account(layer.name, " ".join(filter(None, sentences)), uses)

    def touch(self, window: Window) -> bool:
        """Whether a window of the DEM may hold more of a slide than its point."""
        return bool(self._polygons.touching(self._grid.part(window).bounds))

    def on(self, cells: Cells) -> tuple[Flags, Flags]:
        """The cells whose centres lie in a slide, and those that were searched."""
        return self._polygons.on(self._grid, cells.window) >= 0, np.ones(cells.shape, bool)


def table_layer(source: str, dem: Dem) -> tuple[VectorLayer, str]:
    """A table's rows as points, and a sentence on where their places came from."""
    from shapely.geometry import Point

    table = read_sheet(source, COORDINATES, dem.gis).table
    fields = read_fields(table, COORDINATES, lenient=True)
    fields = fields.leave_out(fields.blanks("x", "y"))
    others = {header: at for at, header in enumerate(table.headers) if at not in fields.indices.values()}
    features = tuple(
        Feature(Point(x, y), {header: row[at] for header, at in others.items()})
        for x, y, row in zip(fields["x"], fields["y"], fields.table.rows)
    )
    crs = stated_crs(fields) or ""
    return VectorLayer(table.name, crs, "Point", dict.fromkeys(others, "str"), features, fields.warnings), placed_by(
        fields
    )


def _outline(shape: Any) -> bytes:
    ring = shape if shape.geom_type == "Point" else shape.exterior
    return np.array(ring.coords)[:, :2].tobytes()


def _mended(polygon: Any) -> Any:
    """All that the outline encloses, less the holes. shapely 1.7 has no `make_valid`, and `buffer(0)` drops a lobe."""
    from shapely.geometry import LineString
    from shapely.ops import polygonize, unary_union

    def enclosed(ring: Any) -> Any:
        return unary_union(list(polygonize([unary_union([LineString(np.array(ring.coords)[:, :2])])])))

    whole = enclosed(polygon.exterior)
    for hole in map(enclosed, polygon.interiors):
        whole = whole if whole.is_empty or hole.is_empty else whole.difference(hole)
    return whole


def _inner_point(mended: Any, drawn: Any) -> tuple[float, float]:
    """A point in the largest lobe, or on an outline that encloses nothing."""
    lobes = parts(mended, "Polygon")
    x, y = (max(lobes, key=lambda lobe: lobe.area).representative_point() if lobes else drawn.exterior).coords[0][:2]
    return x, y
