"""The probability of failure of every cell."""

from __future__ import annotations

from ..ground.model.inputs import uncertain_inputs
from ..region.hazards.probability import MOST_RANGES, Probability
from .cell_maps import AREA, AREA_FIELDS, map_cells, map_outputs
from .declaration import Declaration, Outcome, Task
from .draw_inputs import ABOUT_SPREADS, SPREADS, draws, with_drawn, with_spreads
from .ground_inputs import GROUND, TERRAIN
from .run import Run


def _map(run: Run) -> Outcome:
    model = with_spreads(run)
    uncertain = uncertain_inputs(model).values()
    if len(uncertain) > MOST_RANGES or any(None in (value.low, value.high) for value in uncertain):
        run.leave_out("INDEX")
    return with_drawn(run, model, map_cells(run, Probability(run["DRAWS"], run["SEED"]), model))


DECLARATION = Declaration(
    "probability",
    "Probability of failure",
    help=(
        "Draws the uncertain inputs many times, each independently of the others, and maps the share of the draws in "
        "which the infinite-slope FS is below 1. The same seed gives the same map. The stability index is the "
        "worst-case FS where that is at least 1, and otherwise the probability of standing; it needs a least and a "
        "greatest value for every uncertain input.",
        ABOUT_SPREADS,
    ),
    example="--dem dem.tif --model ground.json --spreads cohesion,,0,10 --spreads friction_angle,3 --out p.tif",
    inputs=(*TERRAIN, *GROUND, SPREADS, *draws(1000), *AREA),
    outputs=map_outputs(Probability, on_request=["mean_fs", "index"]),
    function=_map,
    on_cluster=True,
    task=Task(
        "Probability",
        "Map the probability",
        "How likely is an FS below 1? On the Ground page, the button beside any value gives it a spread or a range. "
        "Where every such value has both bounds, SINMAP's stability index is mapped too.",
        fields=("DRAWS", "SEED", *AREA_FIELDS),
        outputs=("OUTPUT", "MEAN_FS", "INDEX"),
        stem="draws",
        offers_map=True,
    ),
)
