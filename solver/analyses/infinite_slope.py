"""The factor of safety under every cell."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..region.hazards.infinite_slope import InfiniteSlope
from .cell_maps import AREA, AREA_FIELDS, map_cells, map_outputs
from .declaration import Declaration, Outcome, Task
from .ground_inputs import CONDITION, GROUND, TERRAIN, number_or_raster
from .inputs import Number
from .run import Run


def _map(run: Run) -> Outcome:
    given: dict[str, Any] = {
        "condition": run["CONDITION"],
        "root_cohesion": run.amount("ROOT_COHESION"),
        "root_depth": run["ROOT_DEPTH"],
        "surcharge": run.amount("SURCHARGE"),
    }
    if len(run.model.layers) <= 2:
        run.leave_out("DEPTH")  # With one soil, it says little but how deep that is.
    model = replace(run.model, **{name: value for name, value in given.items() if value is not None})
    return map_cells(run, InfiniteSlope(), model)


DECLARATION = Declaration(
    "infinite_slope",
    "Infinite-slope factor of safety",
    help=(
        "Maps where shallow slides can start. Under each cell it tries planes parallel to the ground, at the base and "
        "the top of every layer of soil, and keeps the least factor of safety (FS). The ground model needs an "
        "impenetrable layer or a greatest depth. Its water, storm, seismic coefficient, roots and surcharge all "
        "count, unless a value here takes their place.",
        "The FS is capped at 10, which flat ground and bare rock get. Cells beside a void or the DEM's edge have no "
        "slope, and are NoData.",
        "The map cannot see a deep slide or an undercut toe: use sections or the sweep for those.",
    ),
    example="--dem dem.tif --model ground.json --out fs.tif",
    inputs=(
        *TERRAIN,
        *GROUND,
        CONDITION,
        *number_or_raster(Number("ROOT_COHESION", "Root cohesion", "kPa")),
        Number("ROOT_DEPTH", "Depth of the roots", "m", advanced=True, low=0),
        *number_or_raster(Number("SURCHARGE", "Surcharge", "kPa")),
        *AREA,
    ),
    outputs=map_outputs(InfiniteSlope, on_request=["depth"]),
    function=_map,
    on_cluster=True,
    task=Task(
        "Infinite slope",
        "Map the FS",
        "Where can shallow slides start? Under every cell, this tries planes parallel to the ground and keeps the "
        "least factor of safety (FS), with the layers, water and loads of the Ground page.",
        fields=AREA_FIELDS,
        outputs=("OUTPUT", "DEPTH"),
        offers_map=True,
    ),
)
