"""SINMAP's stability index, from SINMAP's own parameters."""

from __future__ import annotations

from ..region.hazards.sinmap import Sinmap, sinmap_model
from .cell_maps import AREA, AREA_FIELDS, map_cells, map_outputs
from .declaration import Declaration, Outcome, Task
from .draw_inputs import draws
from .ground_inputs import CATCHMENT, TERRAIN
from .inputs import Number, Span
from .run import Run

_RANGES = ("C_RANGE", "FRICTION_RANGE", "T_OVER_Q_RANGE")


def _map(run: Run) -> Outcome:
    cohesion, friction, t_over_q = (run[name] for name in _RANGES)
    model = sinmap_model(cohesion, friction, t_over_q, run["DENSITY_RATIO"], run.amount("CATCHMENT"))
    return map_cells(run, Sinmap(run["DRAWS"], run["SEED"]), model)


DECLARATION = Declaration(
    "sinmap",
    "SINMAP stability index",
    help=(
        "For those who have SINMAP's parameters in place of a ground model: uniform ranges of the dimensionless "
        "cohesion C = c'/(γ·z·cosβ), of tanφ' and of q/T, in steady rain.",
        "The index is the worst-case FS where that is at least 1, and otherwise the probability that the FS is above "
        "1. “Probability of failure” gives the same index from any ground model.",
    ),
    example="--dem dem.tif --c-range 0 0.2 --friction-range 32 40 --out index.tif",
    inputs=(
        *TERRAIN,
        Span("C_RANGE", "Dimensionless cohesion C", default=(0, 0.25), short="C, with no unit"),
        Span("FRICTION_RANGE", "Friction angle φ'", "degrees", (30, 45), short="φ'"),
        Span("T_OVER_Q_RANGE", "Transmissivity over recharge, T/q", "m", (2000, 3000), short="T/q"),
        Number(
            "DENSITY_RATIO", "Density of water over that of the soil", default=0.5, short="Density ratio", low=0, most=1
        ),
        *CATCHMENT,
        *draws(1000),
        *AREA,
    ),
    outputs=map_outputs(Sinmap, "index", "probability", on_request=["probability"]),
    function=_map,
    on_cluster=True,
    task=Task(
        "SINMAP",
        "Map the stability index",
        "SINMAP's stability index in steady rain, from its own ranges, each a least and a greatest value. The Ground "
        "page is not used.",
        fields=(*_RANGES, "DENSITY_RATIO", "DRAWS", "SEED", *AREA_FIELDS),
        outputs=("OUTPUT", "PROBABILITY"),
        offers_map=True,
    ),
)
