"""Reading and writing rasters by windows, from any thread, whichever library opens the file."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from ..arrays import Flags, Floats
from .grid import Grid, Window

NODATA = -9999.0
USUAL_NODATA = (-9999.0, -32767.0, -32768.0, -99999.0, -999999.0, -9999999.0)
# GDAL keeps every block that passes through an open file, up to a twentieth of the machine's memory. Its limit is
# shared with the rest of QGIS, so a file is instead reopened after this many bytes.
REOPEN_BYTES = 24 * 2**20
BLOCK = 256
BLOCKS_KEPT = 6

# Not netCDF's "x#units", which is that of an axis.
_UNIT_KEY = re.compile(r"((grib|z|data|band|vertical|elevation)[_ ]?)?units?([_ ]?type)?", re.IGNORECASE)
_NO_UNIT = ("", "unknown", "unspecified", "none", "n/a")


@dataclass(frozen=True)
class RasterFacts:
    """What a raster says of its first band."""

    grid: Grid
    dtype: str
    nodata: tuple[tuple[float, float], ...] = ()
    """Ranges of stored values that mean no data."""
    scale: float = 1.0
    offset: float = 0.0
    unit: str = ""
    """As the file spells it. See `declared_unit`."""
    description: str = ""
    """The band's, which may hold a unit."""
    file: str = ""
    """The name of its file, which may hold a unit too."""
    tagged: tuple[float, float] | None = None
    """A scale and an offset that are only in its metadata. They are `scale` and `offset` too if it holds integers."""
    z_unit: str = ""
    """The `Zunits` of an ArcInfo projection file. Like a vertical CRS, it passes to every grid made from a DEM."""
    coloured: bool = False
    """Whether it has a palette, or red, green and blue bands."""
    bands: int = 1
    """How many it has, apart from one of transparency."""
    metadata: Mapping[str, str] = field(default_factory=dict)
    driver: str = ""
    """GDAL's name for its format."""
    elevation: tuple[float, float] = (1.0, 0.0)
    """The scale and the offset in the Elevation properties of a QGIS layer. They act after the file's own."""
    warnings: tuple[str, ...] = ()


def declared_unit(own: str | None, *metadata: Mapping[str, str]) -> str:
    """A band's own unit, or else the first in its metadata or the file's, as netCDF, GRIB, HDF and ENVI give it."""
    named = (value for tags in metadata for key, value in tags.items() if _UNIT_KEY.fullmatch(key))
    return next((unit for text in (own or "", *named) if (unit := text.strip("[] ")).lower() not in _NO_UNIT), "")


def with_tags(facts: RasterFacts, *metadata: Mapping[str, str]) -> RasterFacts:
    """With what netCDF's attributes say, which GDAL leaves as plain metadata of the band or of the file."""
    tags = {key.lower(): value for own in reversed(metadata) for key, value in own.items()}
    # A unit in brackets is looked for at the end.
    names = sorted(dict.fromkeys((tags.get("long_name", ""), facts.description)), key=lambda name: name[-1:] in ")]")
    facts = replace(facts, description=", ".join(filter(None, names)))
    try:
        scale, offset = float(tags.get("scale_factor", 1)), float(tags.get("add_offset", 0))
    except ValueError:
        return facts
    if (
        (facts.scale, facts.offset) != (1, 0)
        or (scale, offset) == (1, 0)
        or not scale
        or not np.isfinite(scale + offset)
    ):
        return facts
    # Unpacking makes floats, and often leaves the tags behind.
    packed = np.dtype(facts.dtype).kind in "iu"
    return replace(facts, tagged=(scale, offset), scale=scale if packed else 1.0, offset=offset if packed else 0.0)


class Handle(Protocol):
    """An open raster, for one thread at a time."""

    def read(self, window: Window) -> tuple[np.ndarray, Flags | None]:
        """The stored values, and where the file's mask or its transparency hides them, if it has either."""

    def close(self) -> None:
        """Finish with the file."""


class Writable(Handle, Protocol):
    """A file that is open for writing."""

    def write(self, window: Window, values: np.ndarray) -> None:
        """Store values in the first band."""

    def add_metadata(self, metadata: Mapping[str, str]) -> None:
        """Store more of the file's metadata."""


class HeldValues:
    """A raster in memory."""

    def __init__(self, values: np.ndarray) -> None:
        self._values = values

    def read(self, window: Window) -> tuple[np.ndarray, Flags | None]:
        return self._values[window.slices].copy(), None

    def close(self) -> None:
        """There is no file to let go of."""


class RecentBlocks:
    """The blocks that were last read: one section's neighbours come next.

    Where `read` itself reads a `margin` more, the blocks are smaller by that, and so take no more of the file's tiles.
    """

    def __init__(self, margin: int = 0) -> None:
        self._margin = margin
        self._recent: tuple[tuple[Window, Floats], ...] = ()

    def view(self, window: Window, read: Callable[[Window], Floats]) -> Floats:
        """The values in a window, not to be changed."""
        for kept, values in self._recent:
            if kept.intersection(window) == window:
                return values[window.within(kept)]
        wide = window.grown(self._margin)
        row, column = wide.row // BLOCK * BLOCK, wide.column // BLOCK * BLOCK
        height, width = wide.row + wide.height - row, wide.column + wide.width - column
        kept = Window(row, column, height + -height % BLOCK, width + -width % BLOCK).grown(-self._margin)
        values = read(kept)
        self._recent = ((kept, values), *self._recent[: BLOCKS_KEPT - 1])
        return values[window.within(kept)]

    def clear(self) -> None:
        """Forget them."""
        self._recent = ()


def padded(window: Window, grid: Grid, read: Callable[[Window], Floats], dtype: Any) -> Floats:
    """What `read` gives for the part of a window that lies on the grid, with NaN beyond the edge."""
    inside = window.intersection(grid.whole)
    if inside == window:
        return read(window)
    values = np.full(window.shape, np.nan, dtype)
    if inside:
        values[inside.within(window)] = read(inside)
    return values


class Raster:
    """The first band of a raster, as real numbers with NaN for no data."""

    def __init__(self, name: str, facts: RasterFacts, connect: Callable[[], Handle]) -> None:
        self.name = name
        self.facts = facts
        self.grid = facts.grid
        self.metadata = facts.metadata
        self._connect = connect
        self._idle: list[tuple[Handle, int]] = []
        self._recent = RecentBlocks()
        self._undeclared: frozenset[float] = frozenset()
        self.dtype = np.result_type(facts.dtype, np.float32)

    def __enter__(self) -> Raster:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What has been noticed in the cells that were read so far."""
        warnings = [
            f"{self.name} holds {value:.7g} but does not declare it as NoData. It was taken as NoData."
            for value in sorted(self._undeclared)
        ]
        if self.facts.bands > 1 and not self.facts.coloured:
            warnings.append(f"{self.name} has {self.facts.bands} bands, and only the first is read.")
        return (*self.facts.warnings, *warnings)

    def read(self, window: Window | None = None) -> Floats:
        """The values in a window, NaN beyond the edge. They are float32 unless the file holds more digits."""
        return padded(window or self.grid.whole, self.grid, self.read_inside, self.dtype)

    def read_inside(self, window: Window, undeclared: float = np.nan) -> Floats:
        """The values in a window on the grid, with `undeclared` in the voids that the file does not declare."""
        stored, hidden = self._stored(window)
        values = stored.astype(self.dtype, copy=False)
        if hidden is not None:
            values[hidden] = np.nan
        for limits in self.facts.nodata:
            with np.errstate(over="ignore"):
                low, high = np.array(limits).astype(self.dtype)
            values[values == low if low == high else (values >= low) & (values <= high)] = np.nan
        self._replace_undeclared(values, undeclared)
        return self.scaled(values)

    def scaled(self, stored: Floats) -> Floats:
        """What stored values stand for."""
        for scale, offset in ((self.facts.scale, self.facts.offset), self.facts.elevation):
            if (scale, offset) != (1.0, 0.0):
                stored = (stored.astype(float) * scale + offset).astype(self.dtype)
        return stored

    def view(self, window: Window) -> Floats:
        """The same values as `read` gives, not to be changed, from blocks that are kept."""
        return self._recent.view(window, self.read)

    def close(self) -> None:
        """Let go of the file. A later read opens it again."""
        self._recent.clear()
        while (idle := self._take()) is not None:
            idle[0].close()

    def _take(self) -> tuple[Handle, int] | None:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def _stored(self, window: Window) -> tuple[np.ndarray, Flags | None]:
        handle, used = self._take() or (self._connect(), 0)
        stored, hidden = handle.read(window)
        if used + stored.nbytes < REOPEN_BYTES:
            self._idle.append((handle, used + stored.nbytes))
        else:
            handle.close()
        return stored, hidden

    def _replace_undeclared(self, values: Floats, mark: float) -> None:
        suspect = (values < NODATA + 0.5) | (values >= 32767)
        if not suspect.any():
            return
        found = values[suspect]
        void = np.abs(found) > 1e30
        # Among scaled integers, −9999 is a value like any other.
        if self.facts.scale == 1.0:
            # Resampling leaves −9998.999.
            void |= np.isin(np.round(found), USUAL_NODATA)
        if np.dtype(self.facts.dtype).kind in "iu":
            limits = np.iinfo(self.facts.dtype)
            void |= (found == limits.min) | (found == limits.max)
        if void.any():
            self._undeclared |= set(np.unique(np.round(found[void]))[:3].tolist())
            values[suspect] = np.where(void, mark, found)


class RasterWriter:
    """The first band of a new raster."""

    def __init__(self, connect: Callable[[], Writable], dtype: str, nodata: float) -> None:
        self._connect = connect
        self._dtype = dtype
        self._nodata = nodata
        self._handle: Writable | None = None
        self._used = 0
        self._lock = threading.Lock()

    def write(self, window: Window, values: np.ndarray) -> None:
        """Store the values of a window. NaN becomes NoData, as do cells that are never written."""
        values = np.broadcast_to(values, window.shape)
        if values.dtype.kind == "f" and (void := np.isnan(values)).any():
            values = np.where(void, values.dtype.type(self._nodata), values)
        values = np.ascontiguousarray(values, dtype=self._dtype)
        with self._lock:
            self._handle = self._handle or self._connect()
            self._handle.write(window, values)
            self._used += values.nbytes
            if self._used >= REOPEN_BYTES:
                self.close()

    def add_metadata(self, metadata: Mapping[str, str]) -> None:
        """Store what was not known when the raster was made."""
        with self._lock:
            self._handle = self._handle or self._connect()
            self._handle.add_metadata(metadata)

    def close(self) -> None:
        """Flush what has been written."""
        handle, self._handle, self._used = self._handle, None, 0
        if handle is not None:
            handle.close()
