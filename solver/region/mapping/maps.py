"""Stream an analysis of every cell into styled rasters."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ...account import Account, percentage
from ...arrays import Floats, Mask
from ...atomic import together
from ...errors import InputError
from ...gis.grid import Window
from ...gis.source import absolute
from ...ground.cells.planes import steeper_beds
from ...ground.columns.column import Columns
from ...ground.columns.sampling import Ground
from ...ground.maps.fields import Field
from ...ground.model.value_json import value_to_json
from ...ground.model.values import RasterValue
from ...jobs.mosaic import Piece, create_mosaic
from ...jobs.runner import Runner
from ...laws.features import counted_text, in_order
from ...output.classes import Classes
from ...output.destinations import check_outputs
from ...output.loading import model_loading
from ...output.provenance import ground_sources, provenance, source_name
from ...output.styles import raster_style, write_style
from ...progress import Progress, silent
from .area import TILE, WHOLE_DEM, Area, Coverage
from .catchment import catchment_warnings
from .counted import Tally, held_by

QUANTITY_KEY = "HEADSCARP_QUANTITY"
COUNTED_KEY = "HEADSCARP_COUNTED"
GAPS = "An input has no data under {share} of the cells, which are NoData in the map."
_CELLS, _FAILING = "cells", "failing"
EXTRAPOLATED = "{share} of the cells lie far from any site data, so the ground there is extrapolated."
STEEP_BEDS = (
    "Not counted under {share} of the cells: beds that dip out of the slope a little more steeply than the ground. "
    "A slide on them must break out at a toe, which a cell lacks, and its FS can be far lower. Use the sweep there."
)


@dataclass(frozen=True)
class Quantity:
    """What one raster of an analysis holds, and how it is drawn."""

    title: str
    classes: Classes


@dataclass(frozen=True, eq=False)
class Tile:
    """An analysis of some cells: values by the name of their map, and where each warning applies.

    A warning is a sentence with a place for its `{share}` of all the cells.
    """

    values: Mapping[str, Floats]
    warnings: Mapping[str, Mask] = field(default_factory=dict)
    missing: Mask = False
    """Where an input of the analysis itself has a gap."""


@dataclass(frozen=True)
class CellAnalysis(ABC):
    """Something to work out under every cell. Its fields are its settings, and a cell depends on no other cell."""

    title: ClassVar[str]
    maps: ClassVar[Mapping[str, Quantity]]
    tile_size: ClassVar[int] = TILE

    def prepare(self, ground: Ground) -> tuple[Ground, tuple[str, ...]]:
        """Refuse a model that does not suit, or else give the ground to analyse, and any warnings."""
        return ground, ()

    @abstractmethod
    def solve(self, ground: Ground, columns: Columns, wanted: Collection[str], tally: Tally) -> Tile:
        """At least the `wanted` maps, with NaN for no answer. The `tally` takes the least FS of the planes."""

    def loading(self, ground: Ground) -> str:
        """The water and the loads that count, on the ground that `prepare` gave."""
        return model_loading(ground)

    def fields(self, ground: Ground) -> list[Field]:
        """The rasters among the settings that are read, open on the ground."""
        return []

    def rasters(self) -> dict[str, RasterValue]:
        """The settings that are rasters, by name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, RasterValue)}

    def sources(self) -> list[str]:
        """Where those are."""
        return [value.source for value in self.rasters().values()]


@dataclass(frozen=True)
class MapRun:
    """The rasters that were written, by name; how many `cells` have an answer; and the share `failing`, for an FS."""

    paths: Mapping[str, Path]
    cells: int
    failing: float | None
    warnings: tuple[str, ...]
    loading: str
    """The water and the loads that were used."""
    counted: tuple[str, ...]
    """The `FEATURES` that acted in some cell."""
    uncounted: tuple[str, ...]
    """Those that the model has, but which acted in none."""
    accounts: tuple[Account, ...]
    """What was read."""

    @property
    def counted_text(self) -> str:
        """Both, in words."""
        return counted_text(self.counted, self.uncounted)


@together()
def write_maps(
    ground: Ground,
    analysis: CellAnalysis,
    paths: Mapping[str, str | os.PathLike[str]],
    *,
    area: Area = WHOLE_DEM,
    progress: Progress = silent,
    scheduler: str | None = None,
    tile_size: int | None = None,
) -> MapRun:
    """Write each map of the analysis that `paths` names, as a GeoTIFF on the DEM's grid with a style beside it.

    A run that fails or is cancelled leaves existing files as they were.
    """
    _check_paths(ground, analysis, paths, area)
    held = held_by(ground.model)
    ground, warnings = analysis.prepare(ground)
    coverage = Coverage(ground.dem, area)
    tiles, noticed = coverage.tiles(tile_size or analysis.tile_size), ground.warnings
    job, metadata = _TileJob(ground, analysis, coverage, tuple(paths)), _metadata(ground, analysis, paths, area)
    with (
        # Deflate would double the time of a run, and saves only a fifth of the size of such noisy numbers.
        create_mosaic(ground.dem.gis, coverage.grid, paths, metadata, compress=False) as mosaic,
        Runner(job, scheduler=scheduler, progress=progress) as runner,
    ):
        mosaic.fill(runner.results(tiles, progress))
        counts = mosaic.counts
        cells = counts.pop(_CELLS, 0)
        _check_answered(ground, cells, counts[GAPS])
        features = in_order(mosaic.features), in_order(set(held) - mosaic.features)
        mosaic.add_metadata({COUNTED_KEY: counted_text(*features)})
    for name, path in paths.items():
        write_style(Path(path), raster_style(analysis.maps[name].classes))
    answered = cells - counts[GAPS]
    failing: float | None = counts.pop(_FAILING, None)
    shares = [warning.format(share=percentage(count / cells)) for warning, count in counts.items() if count]
    warnings = (*dict.fromkeys((*noticed, *mosaic.noticed)), *warnings, *catchment_warnings(ground), *shares)
    written = {name: Path(path) for name, path in paths.items()}
    accounts = (*ground.accounts, *(account for own in analysis.fields(ground) for account in own.accounts))
    failing = failing and failing / answered
    return MapRun(written, answered, failing, warnings, analysis.loading(ground), *features, accounts)


def check_map_name(path: str | os.PathLike[str]) -> None:
    """Refuse a name that other programs would take for another format."""
    if Path(path).suffix.lower() not in (".tif", ".tiff"):
        raise InputError(f"Maps are written as GeoTIFF, so {path} must end in .tif.")


def map_metadata(made: Mapping[str, str], name: str, quantity: Quantity) -> dict[str, str]:
    """How a map was `made`, and what it holds."""
    return {**made, QUANTITY_KEY: name, "TIFFTAG_IMAGEDESCRIPTION": quantity.title}


@dataclass(frozen=True, eq=False)
class _TileJob:
    ground: Ground
    analysis: CellAnalysis
    coverage: Coverage
    wanted: tuple[str, ...]
    found: set[str] = field(default_factory=set)

    def __call__(self, window: Window) -> Piece:
        places, inside = self.ground.dem.cells(window), self.coverage.inside(window)
        counted = ~np.isnan(places.tan_slope) if np.all(inside) else ~np.isnan(places.tan_slope) & inside
        cells, placed = int(np.count_nonzero(counted)), self.coverage.placed(window)
        if not cells:
            return Piece(placed, {}, noticed=self._noticed())
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            columns = self.ground.columns(places)
            tile = self.analysis.solve(self.ground, columns, self.wanted, Tally(self.ground.model, counted, self.found))
        values = {name: tile.values[name].astype(np.float32, copy=False) for name in self.wanted}
        if not np.all(inside):
            values = {name: np.where(inside, cells_of, np.float32(np.nan)) for name, cells_of in values.items()}
        flags = {GAPS: columns.missing | tile.missing, EXTRAPOLATED: columns.extrapolated, **tile.warnings}
        flags[STEEP_BEDS] = steeper_beds(columns)
        if "fs" in values:
            flags[_FAILING] = values["fs"] < 1
        counts = {text: int(np.count_nonzero(counted & where)) if np.any(where) else 0 for text, where in flags.items()}
        return Piece(placed, values, {_CELLS: cells, **counts}, self._noticed(), frozenset(self.found))

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker has a folder of its own, in which a relative path would name another file.
        rasters = {name: replace(own, source=absolute(own.source)) for name, own in self.analysis.rasters().items()}
        return _TileJob, (self.ground, replace(self.analysis, **rasters), self.coverage, self.wanted)

    def sources(self) -> list[str]:
        """What a worker opens. The mask is not among them: its polygons travel in the coverage."""
        return [absolute(source) for source in (*ground_sources(self.ground), *self.analysis.sources())]

    def _noticed(self) -> tuple[str, ...]:
        return (*self.ground.warnings, *(text for own in self.analysis.fields(self.ground) for text in own.warnings))


def _check_paths(
    ground: Ground, analysis: CellAnalysis, paths: Mapping[str, str | os.PathLike[str]], area: Area
) -> None:
    if not paths or any(name not in analysis.maps for name in paths):
        raise InputError(f"Name one or more of these maps to write: {', '.join(analysis.maps)}.")
    for path in paths.values():
        check_map_name(path)
    check_outputs(paths.values(), [*ground_sources(ground), *analysis.sources(), area.mask], ground.dem.gis)


def _metadata(ground: Ground, analysis: CellAnalysis, names: Collection[str], area: Area) -> dict[str, dict[str, str]]:
    gis = ground.dem.gis
    settings = {**asdict(analysis), "extent": area.extent, "mask": area.mask and source_name(gis, area.mask)}
    for name, value in analysis.rasters().items():
        settings[name] = value_to_json(replace(value, source=source_name(gis, value.source)))
    made = provenance(ground, analysis.title, settings, analysis.loading(ground))
    return {name: map_metadata(made, name, analysis.maps[name]) for name in names}


def _check_answered(ground: Ground, cells: int, gaps: int) -> None:
    if not cells:
        raise InputError(f"No cell of {ground.dem.name} in the area has heights all round it, which its slope needs.")
    if gaps == cells:
        raise InputError("The ground model's rasters and polygons cover none of the area. Check their extent and CRS.")
