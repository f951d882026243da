"""The sweep: sections solved in the time of one xslope search, and how time and memory grow with the area."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.model.file import read_ground_model, write_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.sweep.run import sweep
from headscarp.solver.sweep.settings import SweepFiles
from headscarp.solver.terrain.dem import Dem

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
CELL = 10.0
WAVE_CELLS = 60
"""The synthetic hills repeat after so many cells, so that ten times the area is ten times the same ground."""


@dataclass(frozen=True)
class Measured:
    """One sweep at the default spacing, from opening the DEM to the last file."""

    sections: int
    seconds: float
    megabytes: float
    square_kilometres: float


def run(bench: Any) -> None:
    """Sweep the Oso DEM, and then synthetic hills of two sizes."""
    folder = Path(bench.folder)
    model = folder / "sweep.ground.json"
    write_ground_model(model, first_look(10, 32, 19, 8, 0.5))
    small, large = (_measure(_hills(folder, *waves), model, folder) for waves in ((2, 2), (5, 8)))
    oso = DATA / "dems/real/oso_1p8m_stateplane_m.tif"
    name, real = "synthetic hills", large
    if oso.exists():
        name, real = "the Oso DEM", _measure(oso, DATA / "sections/oso.ground.json", folder)
    peer = bench.xslope_search_seconds
    bench.row(
        f"Sections of {name} swept in the time of one xslope search",
        _described(real),
        f"an xslope search, {peer:.1f} s",
        peer * real.sections / real.seconds,
        100,
    )
    sizes = _described(large), _described(small)
    bench.row("Time to sweep ten times the area", *sizes, large.seconds / small.seconds, 12, at_least=False)
    memories = f"{large.megabytes:.0f} MB", f"{small.megabytes:.0f} MB"
    bench.row("Memory to sweep ten times the area", *memories, large.megabytes / small.megabytes, 1.5, at_least=False)


def _described(run: Measured) -> str:
    return f"{run.sections:,} sections on {run.square_kilometres:.1f} km² in {run.seconds:.1f} s"


def _hills(folder: Path, down: int, across: int) -> Path:
    grid = Grid(across * WAVE_CELLS, down * WAVE_CELLS, (500_000.0, CELL, 0.0, 5_000_000.0, 0.0, -CELL), "EPSG:32610")
    column, row = (2 * np.pi * position / WAVE_CELLS for position in grid.whole.centres())
    path = folder / f"hills_{down}_by_{across}.tif"
    with RasterioGis().create_raster(path, grid) as writer:
        writer.write(grid.whole, 300 + 45 * np.cos(column) * np.cos(row) + 8 * np.cos(2 * column) + 6 * np.cos(3 * row))
    return path


def _measure(dem: Path, model: Path, folder: Path) -> Measured:
    """In a process of its own, so that the peak of memory is this sweep's."""
    command = [sys.executable, "-m", "benchmark.sweep", str(dem), str(model), str(folder / "sweep_fs.tif")]
    finished = subprocess.run(command, cwd=Path(__file__).parents[1], check=True, stdout=subprocess.PIPE)
    return Measured(*json.loads(finished.stdout))


def _sweep_here(dem_path: str, model: str, out: str) -> None:
    Path(f"{out}.resume").unlink(missing_ok=True)
    started = time.perf_counter()
    with Ground(read_ground_model(model), Dem(RasterioGis(), dem_path)) as ground:
        sections = sweep(ground, SweepFiles.beside(out)).sections
    seconds = time.perf_counter() - started
    # `getrusage` would count the memory that the parent had at the fork.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000
    grid = ground.dem.grid
    print(json.dumps([sections, seconds, peak, grid.width * grid.height * abs(grid.determinant) / 1e6]))


if __name__ == "__main__":
    _sweep_here(*sys.argv[1:])
