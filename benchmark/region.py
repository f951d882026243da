"""Regional maps beside SAGA and Landlab. Headscarp is timed from file to file, in a new process with its start-up."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis

CELL = 10.0
DRAWS = 1000
SOIL = {"unit_weight": 18.639, "cohesion": 5, "friction_angle": 33}
SAGA_SOIL = {"B": 2, "C": 0.5, "D": 33, "E": 1.9, "F": 0.005}
"""The same thickness, saturation, friction, density in g/cm³ and cohesion in MPa."""

_COMMAND = "import sys; from headscarp.cli.main import main; assert not main(sys.argv[1:])"
_LIBRARY = """import sys
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.terrain.dem import Dem
dem = Dem(RasterioGis(), sys.argv[1])
"""
_PROBABILITY = f"""{_LIBRARY}
from headscarp.solver.ground.model.file import read_ground_model
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.region.mapping.maps import write_maps
from headscarp.solver.region.hazards.probability import Probability
write_maps(Ground(read_ground_model(sys.argv[2]), dem), Probability({DRAWS}), {{"probability": sys.argv[3]}})
"""
_CATCHMENT = f"""{_LIBRARY}
from headscarp.solver.terrain.flow import specific_catchment
with dem.gis.create_raster(sys.argv[2], dem.grid, compress=False) as out:
    out.write(dem.grid.whole, specific_catchment(dem))
"""
# The peak that the parent could ask for would include its own memory at the time of the fork.
_PEAK = '\nprint(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])'


def run(bench: Any) -> None:
    """Add the rows for FS, flow routing, probability and scale."""
    folder = Path(bench.folder) / "region"
    folder.mkdir(exist_ok=True)
    try:
        if shutil.which("saga_cmd"):
            _fs(bench, folder)
            _flow(bench, folder)
        else:
            print("FS and flow routing were not compared. They need SAGA: apt-get install saga")
        _probability(bench, folder)
        _scale(bench, folder)
    finally:
        shutil.rmtree(folder)


def _fs(bench: Any, folder: Path) -> None:
    dem, slope, theirs = _dem(folder, 4000), folder / "slope.sdat", folder / "saga.sdat"
    soil = [f"-f{key}{end}={value}" for key, value in SAGA_SOIL.items() for end in ("min", "max")]
    peer = _saga(
        ["ta_morphometry", 0, "-ELEVATION", dem, "-SLOPE", slope, "-ASPECT", folder / "aspect.sdat", "-METHOD", 2],
        ["ta_slope_stability", 0, "-A", slope, *soil, "-fI=1", "-G", theirs],
    )
    seconds, _ = _infinite_slope(folder, dem)
    ours, saga = _read(folder / "fs.tif"), _read(theirs)
    both = ours < 10
    found = f"{seconds:.2f} s; median FS {np.median(ours[both]):.3f}"
    what = "FS of 16 million cells, DEM to raster"
    bench.row(what, found, f"SAGA, {peer:.1f} s; median FS {np.nanmedian(saga[both]):.3f}", peer / seconds, 5)


def _flow(bench: Any, folder: Path) -> None:
    dem, filled, theirs = _dem(folder, 2000), folder / "filled.sdat", folder / "area.sdat"
    peer = _saga(
        ["ta_preprocessor", 5, "-ELEV", dem, "-FILLED", filled, "-MINSLOPE", 0.01],
        ["ta_hydrology", 0, "-ELEVATION", filled, "-FLOW", theirs, "-METHOD", 4],
    )
    seconds, megabytes = _python(_CATCHMENT, dem, folder / "catchment.tif")
    agreeing = np.mean(abs(_read(folder / "catchment.tif") * CELL / _read(theirs) - 1) < 0.01)
    found = f"{seconds:.1f} s, {megabytes:.0f} MB; {agreeing:.0%} of cells within 1% of SAGA's"
    bench.row("Filling and accumulation of 4 million cells", found, f"SAGA, {peer:.1f} s", peer / seconds, 0.5)


def _probability(bench: Any, folder: Path) -> None:
    """The five inputs that Landlab varies, with the flow routed too."""
    soil = {**SOIL, "cohesion": {"min": 1, "max": 9}, "friction_angle": {"min": 27, "max": 43}}
    water = {"recharge": {"min": 20, "max": 120}, "transmissivity": {"min": 35, "max": 55}}
    model, side = _model(folder, soil, {"min": 1.4, "max": 2.2}, water), 1000
    seconds, _ = _python(_PROBABILITY, _dem(folder, side), model, folder / "probability.tif", repeats=1)
    script = Path(__file__).with_name("landlab_peer.py")
    peer, ours = float(_timed([bench.peer_python, script, DRAWS])[1]), side * side * DRAWS / seconds
    what = f"Probability, {DRAWS} draws of five inputs: million cell-draws a second"
    bench.row(what, f"{ours / 1e6:.0f}", f"Landlab, {peer / 1e6:.1f}", ours / peer, 30)


def _scale(bench: Any, folder: Path) -> None:
    small_seconds, small = _infinite_slope(folder, _dem(folder, 3163))
    seconds, large = _infinite_slope(folder, _dem(folder, 10_000))
    for what, ours, beside, ratio, target in (
        ("peak memory", f"{large:.0f} MB", "the limit, 500 MB", large / 500, 1),
        ("growth of memory", f"{large:.0f} MB", f"10 million, {small:.0f} MB", large / small, 1.5),
        ("growth of time", f"{seconds:.1f} s", f"10 million, {small_seconds:.2f} s", seconds / small_seconds, 12),
    ):
        bench.row(f"FS of 100 million cells: {what}", ours, beside, ratio, target, at_least=False)


def _dem(folder: Path, side: int) -> Path:
    """Synthetic hills on a regional tilt, rough enough to have many small pits."""
    path, grid = folder / f"dem_{side}.tif", Grid(side, side, (450_000.0, CELL, 0.0, 5e6, 0.0, -CELL), "EPSG:32610")
    generator = np.random.RandomState(0)
    with RasterioGis().create_raster(path, grid, compress=False) as out:
        for window in grid.windows(1024):
            x, y = (CELL * cells.astype(np.float32) for cells in window.centres())
            ridges = 170 * np.sin(x / 310 + np.sin(y / 900)) + 22 * np.sin(y / 75) * np.cos(x / 620 + 0.8) ** 2
            out.write(window, 300 + 0.06 * y + ridges + generator.uniform(0, 1.5, window.shape))
    return path


def _model(folder: Path, soil: dict[str, Any], depth: Any, water: dict[str, Any]) -> Path:
    ground = {"materials": {"soil": soil}, "layers": [{"material": "soil"}], "max_depth": depth, "water": water}
    path = folder / "model.json"
    path.write_text(json.dumps({"format": "headscarp-ground", "version": 1, **ground}))
    return path


def _infinite_slope(folder: Path, dem: Path) -> tuple[float, float]:
    model = _model(folder, SOIL, 2, {"saturation": 0.5})
    return _python(_COMMAND, "infinite-slope", "--dem", dem, "--model", model, "--out", folder / "fs.tif")


def _python(code: str, *words: Any, repeats: int = 2) -> tuple[float, float]:
    """The seconds of the quickest run, and its peak memory in MB."""
    seconds, printed = min(_timed([sys.executable, "-c", code + _PEAK, *words]) for _ in range(repeats))
    return seconds, int(printed.split()[-1]) * 1024 / 1e6


def _saga(*tools: Sequence[Any]) -> float:
    return min(sum(_timed(["saga_cmd", "-f=q", *tool])[0] for tool in tools) for _ in range(2))


def _timed(words: Sequence[Any]) -> tuple[float, str]:
    start = time.perf_counter()
    finished = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    if finished.returncode:
        raise RuntimeError(f"{words[0]} failed:\n{finished.stdout[-1000:]}{finished.stderr[-2000:]}")
    return time.perf_counter() - start, finished.stdout


def _read(path: Path) -> np.ndarray:
    with RasterioGis().open_raster(path) as raster:
        return raster.read()
