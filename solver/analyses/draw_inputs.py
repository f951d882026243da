"""The inputs of the analyses that draw at random."""

from __future__ import annotations

from ..ground.model.description import GroundModel
from ..uncertainty.spreads import with_spread
from .inputs import Number, Table, Text
from .run import Run

SEED = Number("SEED", "Seed", default=0, advanced=True, tip="The same seed gives the same result", low=0, whole=True)
SPREADS = Table(
    "SPREADS",
    "Uncertain inputs, besides the ground model's own",
    columns=(
        Text("INPUT", "Input", required=True),
        Number("SD", "Standard deviation"),
        Number("LEAST", "Least"),
        Number("GREATEST", "Greatest"),
        Text("DISTRIBUTION", "normal or lognormal", default="normal"),
    ),
)
ABOUT_SPREADS = (
    "An input is uncertain if the ground model says so, or if it has a row in the table. Name it as “cohesion” or "
    "“saturation”, or in full as “materials.till.cohesion” or “layers.1.top.depth”. A standard deviation spreads it "
    "about the model's own value, within any least and greatest value. Those two alone make a uniform range."
)


def draws(default: int) -> tuple[Number, Number]:
    """DRAWS and SEED."""
    tip = "How many times the inputs are drawn"
    return Number("DRAWS", "Draws", default=default, tip=tip, low=1, whole=True, most=100_000, step=100), SEED


def with_spreads(run: Run) -> GroundModel:
    """The run's model, with the rows of SPREADS laid over it."""
    model = run.model
    for name, sd, low, high, distribution in run[SPREADS.name] or ():
        model = with_spread(model, name, sd=sd, low=low, high=high, distribution=distribution)
    return model
