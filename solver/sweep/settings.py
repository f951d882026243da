"""What a sweep is asked to do, and where it writes."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, fields, replace
from pathlib import Path

from ..errors import InputError
from ..json_file import choice
from ..section.analysis import METHODS
from ..terrain.dem import Dem

_TITLES = {
    "depth": "Sweep: depth of the slip surface (m)",
    "fs": "Sweep: least FS",
    "combined": "Least FS, shallow or deep",
    "governs": "Which slide governs",
    "lines": "Sweep: sections",
    "slides": "Sweep: critical slides",
}


@dataclass(frozen=True)
class SweepSettings:
    """The `spacing` of the sections and the least depth of a slide, in metres, and the method."""

    spacing: float | None = None
    min_depth: float | None = None
    method: str = "auto"

    def checked(self, dem: Dem) -> SweepSettings:
        """These settings with the spacing filled in, or a refusal."""
        if self.min_depth is not None and not 0 <= self.min_depth < math.inf:
            raise InputError(f"The least depth of a slide is {self.min_depth:g}, but must be 0 or more.")
        method = choice(self.method, (*METHODS, "auto"), "The method")
        return replace(self, spacing=checked_spacing(dem, self.spacing), method=method)


@dataclass(frozen=True)
class SweepFiles:
    """The paths of the outputs. `lines` and `slides` are GeoPackages, and the rest are GeoTIFFs."""

    fs: Path
    depth: Path | None = None
    lines: Path | None = None
    slides: Path | None = None
    combined: Path | None = None
    governs: Path | None = None

    @classmethod
    def beside(cls, fs: str | os.PathLike[str], combined: bool = False) -> SweepFiles:
        """All the outputs, named after the map of FS."""
        path = Path(fs)
        endings = ("depth.tif", "lines.gpkg", "slides.gpkg", *(("combined.tif", "governs.tif") if combined else ()))
        return cls(path, *(path.parent / f"{path.stem}_{ending}" for ending in endings))

    def named(self) -> dict[str, Path]:
        """Those that are wanted, by the name of their field."""
        paths = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: Path(path) for name, path in paths.items() if path}

    def titled(self) -> list[tuple[str, Path]]:
        """Those that are wanted, each with a title, from the bottom layer of a map to the top."""
        return [(title, self.named()[name]) for name, title in _TITLES.items() if name in self.named()]


def default_spacing(dem: Dem) -> float:
    """Fifteen cells, but no more than 40 m or an eighth of the DEM's width, and never less than four cells."""
    wanted = min(15 * dem.cell_size, 40.0, min(dem.grid.shape) * dem.cell_size / 8)
    return float(f"{max(4 * dem.cell_size, wanted):.2g}")


def checked_spacing(dem: Dem, spacing: float | None) -> float:
    """A spacing that suits the DEM: the default for None, or else the one given."""
    if spacing is None:
        return default_spacing(dem)
    least, most = dem.cell_size, max(max(dem.grid.shape) * dem.cell_size, default_spacing(dem))
    if not least * 0.999 <= spacing <= most:
        raise InputError(f"The spacing is {spacing:g} m, but must be from one cell ({least:.3g} m) to {most:.0f} m.")
    return float(spacing)
