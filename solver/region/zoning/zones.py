"""Hazard zones: the classes of a map as polygons, and the area of each class."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from ...account import Account
from ...arrays import Floats, Integers
from ...atomic import together
from ...errors import InputError
from ...gis.grid import Grid
from ...gis.interface import Gis
from ...gis.raster import Raster
from ...gis.vectors import Feature, VectorLayer
from ...output.classes import RED_TO_BLUE, Classes, classes
from ...output.destinations import check_outputs
from ...output.loading import LOADING_KEY
from ...output.provenance import inputs_table, map_account, map_provenance, source_name
from ...output.styles import polygon_style, write_style
from ...progress import Progress, portion, silent
from ...tables.writer import write_table
from ...terrain.metric import Metric
from ..hazards.infinite_slope import FS
from ..hazards.probability import INDEX, PROBABILITY
from ..mapping.maps import QUANTITY_KEY
from .patches import label_patches, merged_classes, outlines

KINDS = ("auto", "fs", "probability")
BYTES_PER_CELL = 60
MOST_CELLS = 400_000_000
MOST_BREAKS = 30
MOST_ZONES = 1_000_000


@dataclass(frozen=True)
class ClassArea:
    """One class: its area on plan as zones, in m² and as a share, and its area in the map before zones were merged."""

    rank: int
    label: str
    zones: int
    area: float
    share: float
    cell_area: float


@dataclass(frozen=True)
class Zoning:
    """The table of area by class, from the lowest values up, the polygons' style, and the run's warnings."""

    table: tuple[ClassArea, ...]
    style: str
    warnings: tuple[str, ...]
    loading: str
    """The water and the loads of the map."""
    accounts: tuple[Account, ...]
    """What was read."""


@together()
def write_zones(
    gis: Gis,
    source: str | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    kind: str = "auto",
    breaks: Sequence[float] = (),
    least_area: float = 0.0,
    table_path: str | os.PathLike[str] | None = None,
    progress: Progress = silent,
) -> Zoning:
    """Write a map of FS or probability as a GeoPackage with the layers `zones`, `areas` and `inputs`.

    A value on a break is in the class below. A patch under `least_area` m² joins a neighbour. `table_path` is a CSV.
    """
    if Path(path).suffix.lower() != ".gpkg":
        raise InputError(f"Zones are written as a GeoPackage, so {path} must end in .gpkg.")
    if not 0 <= least_area < np.inf:
        raise InputError(f"The least area is {least_area:g} m², but must be 0 or more.")
    check_outputs([path, table_path], [os.fspath(source)], gis)
    with gis.open_raster(source) as raster:
        legend = _legend(raster, kind, breaks)
        account = map_account(raster, f"{len(legend.labels)} classes")
        cell_class = _classified(raster, legend, portion(progress, 0, 0.2))
    cell_area = _cell_area(gis, raster)
    patch, patch_class = label_patches(cell_class)
    area = _areas(patch, cell_area)
    unmerged = np.bincount(patch_class, area, len(legend.labels) + 1)
    if least_area:
        progress(0.3)
        patch, patch_class = label_patches(merged_classes(patch, patch_class, area, least_area * (1 - 1e-9))[patch])
        area = _areas(patch, cell_area)
    _check_count(area.size - 1, least_area)
    table = _table(legend, patch_class, area, unmerged)
    zones = list(_zones(raster.grid, patch, patch_class, area, legend, portion(progress, 0.5, 0.9)))
    settings = {"map": source_name(gis, os.fspath(source)), "breaks": legend.breaks, "least_area": least_area}
    made = map_provenance(raster, "Hazard zones", settings)
    if table_path:
        rows = [[*asdict(row).values(), made[LOADING_KEY]] for row in table]
        write_table(table_path, [*_TABLE_FIELDS, "loading"], rows)
    gis.write_layers(path, [_zone_layer(raster.grid, zones), _table_layer(table), inputs_table(made)])
    ranks = Classes(tuple(range(1, len(legend.labels))), legend.colours, legend.labels)
    style = polygon_style("class", ranks)
    write_style(Path(path), style)
    return Zoning(table, style, raster.warnings + _cautions(table), made[LOADING_KEY], (account,))


def memory_note(cells: int) -> str:
    """What to tell the user before zoning starts."""
    megabytes = 1 + cells * BYTES_PER_CELL // 10**6
    return f"Zoning holds the whole map at once, which needs up to about {megabytes:,} MB of memory."


_TABLE_FIELDS = {"class": "int", "label": "str", "zones": "int", "area_m2": "float", "share": "float"}
_TABLE_FIELDS["cell_area_m2"] = "float"


def _legend(raster: Raster, kind: str, breaks: Sequence[float]) -> Classes:
    if kind not in KINDS:
        raise InputError(f'The kind of map must be one of {", ".join(KINDS)}, not "{kind}".')
    quantity = raster.metadata.get(QUANTITY_KEY, "") if kind == "auto" else kind
    usual = {"fs": FS, "mean_fs": FS, "index": INDEX, "probability": PROBABILITY}.get(quantity)
    if usual is None:
        raise InputError(f"{raster.name} does not say that it holds an FS or a probability. Choose its kind.")
    if not breaks:
        return usual.classes
    if len(breaks) > MOST_BREAKS or not np.isfinite(breaks).all() or (np.diff(breaks) <= 0).any():
        raise InputError(f"Give up to {MOST_BREAKS} breaks, each greater than the one before.")
    if usual is not PROBABILITY:
        return classes(breaks, "Index" if usual is INDEX else "FS")
    if breaks[0] < 0 or breaks[-1] > 1:
        raise InputError("The breaks of a probability are fractions from 0 to 1, not percentages.")
    return classes(breaks, "P", ramp=RED_TO_BLUE[::-1])


def _classified(raster: Raster, legend: Classes, progress: Progress) -> Integers:
    if raster.grid.width * raster.grid.height > MOST_CELLS:
        raise InputError(f"Zoning takes at most {MOST_CELLS:,} cells, and {raster.name} has more. Clip it.")
    cell_class, tiles = np.zeros(raster.grid.shape, np.uint8), raster.grid.windows()
    for done, tile in enumerate(tiles):
        progress(done / len(tiles))
        values = raster.read(tile)
        rank = 1 + np.searchsorted(np.array(legend.breaks, values.dtype), values)
        cell_class[tile.slices] = np.where(np.isnan(values), 0, rank)
    if not cell_class.any():
        raise InputError(f"{raster.name} holds no data.")
    return cell_class


def _cell_area(gis: Gis, raster: Raster) -> Floats:
    steps = Metric(gis, raster.grid, raster.name).cell_steps(*raster.grid.whole.centres())
    return abs(steps[0] * steps[3] - steps[2] * steps[1])


def _areas(patch: Integers, cell_area: Floats) -> Floats:
    if np.ndim(cell_area):
        return np.bincount(patch.ravel(), np.broadcast_to(cell_area, patch.shape).ravel())
    return np.bincount(patch.ravel()) * cell_area


def _check_count(count: int, least_area: float) -> None:
    if not count:
        raise InputError(f"The least area of {least_area:g} m² is more than the map covers.")
    if count > MOST_ZONES:
        raise InputError(f"That makes {count:,} zones, beyond the limit of {MOST_ZONES:,}. Raise the least area.")


def _table(legend: Classes, patch_class: Integers, area: Floats, unmerged: Floats) -> tuple[ClassArea, ...]:
    counts, areas = np.bincount(patch_class, None, unmerged.size), np.bincount(patch_class, area, unmerged.size)
    return tuple(
        ClassArea(
            rank, label, int(counts[rank]), *map(float, (areas[rank], areas[rank] / areas[1:].sum(), unmerged[rank]))
        )
        for rank, label in enumerate(legend.labels, 1)
    )


def _zones(
    grid: Grid, patch: Integers, patch_class: Integers, area: Floats, legend: Classes, progress: Progress
) -> Iterator[Feature]:
    from shapely.geometry import Polygon

    for number, rings in outlines(patch):
        progress(number / area.size)
        shell, *holes = (np.column_stack(grid.to_map(ring[:, 1], ring[:, 0])) for ring in rings)
        rank = int(patch_class[number])
        yield Feature(Polygon(shell, holes), {"class": rank, "label": legend.labels[rank - 1], "area_m2": area[number]})


def _zone_layer(grid: Grid, zones: Sequence[Feature]) -> VectorLayer:
    return VectorLayer("zones", grid.crs, "Polygon", {"class": "int", "label": "str", "area_m2": "float"}, zones)


def _table_layer(table: Sequence[ClassArea]) -> VectorLayer:
    rows = [Feature(None, dict(zip(_TABLE_FIELDS, asdict(row).values()))) for row in table]
    return VectorLayer("areas", "", "None", _TABLE_FIELDS, rows)


def _cautions(table: Sequence[ClassArea]) -> tuple[str, ...]:
    return tuple(
        f'Merging small patches took {1 - row.area / row.cell_area:.0%} of the area of the class "{row.label}".'
        for row in table
        if row.area < 0.75 * row.cell_area
    )
