"""Writing a solved sweep's maps and layers, none of which takes its place until all are whole."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from ..atomic import together
from ..errors import InputError
from ..ground.columns.sampling import Ground
from ..ground.model.checks import has_floor
from ..jobs.mosaic import create_mosaic
from ..jobs.runner import Runner, run_jobs
from ..output.destinations import check_outputs
from ..output.geopackage import check_geopackage_name, write_geopackage
from ..output.loading import LOADING_KEY
from ..output.provenance import ground_sources, inputs_table, provenance
from ..output.styles import write_style
from ..progress import Progress, portion
from ..region.mapping.maps import check_map_name, map_metadata
from .journal import Journal
from .layers import lines_layer, slides_layer
from .legends import sweep_styles
from .rasters import MAPS, MapJob
from .solving import SOLVING_THREADS, SweepJob

REVIEWED = 100


def check_paths(ground: Ground, paths: Mapping[str, Path]) -> None:
    """Refuse, before any work is done, outputs that could not be written."""
    for name, path in paths.items():
        if name in MAPS:
            check_map_name(path)
        else:
            check_geopackage_name(path)
    check_outputs(paths.values(), ground_sources(ground), ground.dem.gis)
    if paths.keys() & {"combined", "governs"} and not has_floor(ground.model):
        raise InputError("The combined map needs a floor under the soil. Add an impenetrable layer, or max_depth.")


@together()
def write_outputs(
    job: SweepJob, journal: Journal, spacing: float, paths: Mapping[str, Path], loading: str, progress: Progress
) -> Counter[str]:
    """Write each output that `paths` names, with its style, and give the maps' counts of cells."""
    made = provenance(job.ground, "Sweep", asdict(job.settings), loading)
    maps = MapJob(job.ground, journal, spacing, [name for name in paths if name in MAPS])
    counts = _write_maps(maps, paths, made, portion(progress, 0, 0.5))
    styles = sweep_styles(journal.bases())
    _write_layers(job, journal, paths, made, styles, portion(progress, 0.5, 1))
    # Where a map and a layer share a name, and so a style file, the map's goes last: the layer has its own inside.
    for name in sorted(paths, key=MAPS.__contains__):
        write_style(paths[name], styles[name])
    return counts


def _write_maps(job: MapJob, paths: Mapping[str, Path], made: Mapping[str, str], progress: Progress) -> Counter[str]:
    dem, metadata = job.ground.dem, {name: map_metadata(made, name, MAPS[name]) for name in job.wanted}
    with create_mosaic(dem.gis, dem.grid, paths, metadata) as mosaic, Runner(job) as runner:
        mosaic.fill(runner.results(dem.grid.windows(), progress))
    return mosaic.counts


def _write_layers(
    job: SweepJob,
    journal: Journal,
    paths: Mapping[str, Path],
    made: Mapping[str, str],
    styles: Mapping[str, str],
    progress: Progress,
) -> None:
    dem, layers = job.ground.dem, []
    if "lines" in paths:
        layers.append(lines_layer(dem, journal, made[LOADING_KEY]))
    if "slides" in paths:
        worst = [(line, slide) for _, line, _, _, slide in journal.ranked_slides(REVIEWED)]
        checks = run_jobs(job.review, worst, progress=portion(progress, 0, 0.9), threads=SOLVING_THREADS)
        reviews = [review for _, review in checks]
        layers.append(slides_layer(dem, journal, reviews, made[LOADING_KEY], portion(progress, 0.9, 1)))
    for layer in layers:
        write_geopackage(dem.gis, paths[layer.name], [layer, inputs_table(made)], {**styles, "inputs": ""})
