"""The inputs of the analyses that draw at random."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..ground.model.description import GroundModel
from ..ground.model.inputs import inputs, uncertain_inputs
from ..ground.model.values import Uncertain
from ..output.loading import amount_text
from ..uncertainty.spreads import input_named, with_spread
from .declaration import Outcome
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


def rows_by_input(run: Run, table: str, model: GroundModel) -> dict[str, Sequence[Any]]:
    """The other cells of each row of a table, by the whole name of the model's input that its first names."""
    rows: dict[str, Sequence[Any]] = {}
    for name, *cells in run[table] or ():
        if (whole := input_named(model, name)) in rows:
            raise InputError(run.tr("{table} has two rows for {name}.").format(table=run.spell(table), name=whole))
        rows[whole] = cells
    return rows


def with_spreads(run: Run) -> GroundModel:
    """The run's model, with the rows of SPREADS laid over it."""
    model = run.model
    for name, (sd, low, high, distribution) in rows_by_input(run, SPREADS.name, model).items():
        if sd is not None and low is not None and high is None and (sd == 0 or _is_above(low, model, name)):
            refusal = run.tr(
                "The row for {name} reads as a standard deviation of {sd:g}, with a least value of {low:g}. "
                "For a range, leave the standard deviation blank."
            )
            raise InputError(refusal.format(name=name, sd=sd, low=low))
        model = with_spread(model, name, sd=sd, low=low, high=high, distribution=distribution)
    return model


def with_drawn(run: Run, model: GroundModel, outcome: Outcome) -> Outcome:
    """An outcome that also says how each input was drawn."""
    drawn = {name: _spread_text(run, value) for name, value in uncertain_inputs(model).items()}
    note = run.tr("Drawn: {}.").format("; ".join(f"{name} {text}" for name, text in drawn.items()))
    return replace(outcome, figures={**outcome.figures, "drawn": drawn}, notes=(*outcome.notes, note))


def _is_above(low: float, model: GroundModel, name: str) -> bool:
    """A least value at or above the mean is more likely the greatest of a range."""
    value = inputs(model)[name]
    mean = value.mean if isinstance(value, Uncertain) else value
    return isinstance(mean, (int, float)) and low >= mean and low > 0


def _spread_text(run: Run, value: Uncertain) -> str:
    words = {run.tr("at least {}"): value.low, run.tr("at most {}"): value.high} if value.sd is not None else {}
    limits = (text.format(amount_text(limit, "", run.gis)) for text, limit in words.items() if limit is not None)
    return ", ".join((amount_text(value, "", run.gis, drawn=True), *limits))
