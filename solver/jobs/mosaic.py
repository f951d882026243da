"""Rasters that a job fills tile by tile."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from ..arrays import Floats
from ..gis.grid import Grid, Window
from ..gis.interface import Gis
from ..gis.raster import RasterWriter


@dataclass(frozen=True, eq=False)
class Piece:
    """What a job gives for one tile: the `values` of each raster in a `window` of its grid, and `counts` of cells."""

    window: Window
    values: Mapping[str, Floats]
    counts: Mapping[str, int] = field(default_factory=dict)
    noticed: tuple[str, ...] = ()
    """The inputs' warnings, which grow as files are read, and on a cluster only in the worker's copy."""
    features: frozenset[str] = frozenset()
    """Those of the ground model that have counted so far."""


class Mosaic:
    """Open rasters on one grid, with the sum of what their pieces have reported."""

    def __init__(self, writers: Mapping[str, RasterWriter]) -> None:
        self._writers = writers
        self.counts = Counter[str]()
        self.noticed: dict[str, None] = {}
        self.features: set[str] = set()

    def fill(self, results: Iterable[tuple[Window, Piece]]) -> None:
        """Write a runner's results as they come. Cells that no piece gives are NoData."""
        for _, piece in results:
            for name, values in piece.values.items():
                self._writers[name].write(piece.window, values)
            self.counts.update(piece.counts)
            self.noticed.update(dict.fromkeys(piece.noticed))
            self.features.update(piece.features)

    def add_metadata(self, metadata: Mapping[str, str]) -> None:
        """Store in every raster what is known only at the end."""
        for writer in self._writers.values():
            writer.add_metadata(metadata)


@contextmanager
def create_mosaic(
    gis: Gis,
    grid: Grid,
    paths: Mapping[str, str | os.PathLike[str]],
    metadata: Mapping[str, Mapping[str, str]],
    compress: bool = True,
) -> Iterator[Mosaic]:
    """A GeoTIFF for each name in `metadata`. They take their `paths` only if the block ends without an error."""
    with ExitStack() as stack:
        yield Mosaic(
            {
                name: stack.enter_context(gis.create_raster(paths[name], grid, metadata=own, compress=compress))
                for name, own in metadata.items()
            }
        )
