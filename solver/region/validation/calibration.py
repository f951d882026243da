"""Choose inputs, within the user's ranges, so that the FS map picks out mapped landslides."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...account import Account
from ...arrays import Floats, Integers
from ...errors import InputError
from ...gis.grid import Window
from ...ground.cells.stability import capped, least_fs
from ...ground.columns.sampling import Ground
from ...ground.model.description import GroundModel
from ...ground.model.inputs import describe, uncertain_inputs, with_input
from ...jobs.runner import run_jobs
from ...progress import Progress, portion, silent
from ...terrain.places import Places
from ...uncertainty.draws import even_draws
from ...uncertainty.spreads import input_named, with_spread
from .cross_validation import SpatialFolds
from .inventory import Inventory
from .scores import Validation, model_hazard, validate

MOST_SLIDE_CELLS = 5_000
MOST_OTHER_CELLS = 50_000
"""The fit uses a random sample of the cells beyond these numbers."""

Ranges = Mapping[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Calibration:
    """The `model` with the fitted `values`, and its `validation` on the slides that it was fitted to.

    `roc_area` is the honest score: that of ground held out of the fit. `slope_roc_area` is slope alone on the same
    folds. `fold_values` is the least and the greatest value that the fits of the folds chose.
    """

    model: GroundModel
    values: Mapping[str, float]
    ranges: Ranges
    fold_values: Ranges
    roc_area: float
    slope_roc_area: float
    folds: int
    validation: Validation
    warnings: tuple[str, ...]

    @property
    def loading(self) -> str:
        """The water and the loads of the fitted model."""
        return self.validation.loading

    @property
    def accounts(self) -> tuple[Account, ...]:
        """What was read."""
        return self.validation.accounts


def calibrate(
    ground: Ground,
    inventory: Inventory,
    ranges: Ranges | None = None,
    *,
    trials: int = 500,
    folds: int = 5,
    seed: int = 0,
    progress: Progress = silent,
) -> Calibration:
    """Keep, of `trials` sets of values spread evenly over the ranges, the one with the greatest ROC area.

    `ranges` is by input name, and defaults to the model's own ranges of numbers. One that spans more than a factor of
    ten is searched in its logarithm.
    """
    model, ranges = _ranged(ground.model, ranges)
    ground = ground.with_model(model)
    candidates = _candidates(ranges, trials, seed)
    places, slid = _sample(ground, inventory, seed, portion(progress, 0, 0.1))
    blocks = SpatialFolds(np.column_stack(places.metres), slid, folds, seed)

    def wins(values: Floats) -> Floats:
        trial = dict(zip(ranges, values.tolist()))
        with np.errstate(invalid="ignore", divide="ignore"):
            columns = ground.columns(places, lambda name, spread: trial.get(name, spread.mean))
            return blocks.wins(-capped(least_fs(columns, ground.model)))

    by_trial = np.array([won for _, won in run_jobs(wins, list(candidates), progress=portion(progress, 0.1, 0.85))])
    chosen = blocks.best_in_training(by_trial)
    values = dict(zip(ranges, candidates[blocks.best_overall(by_trial)].tolist()))
    for name, value in values.items():
        model = with_input(model, name, value)
    validation = validate(model_hazard(ground.with_model(model)), inventory, portion(progress, 0.85, 1))
    held_out = blocks.held_out(by_trial, chosen)
    slope = blocks.held_out(blocks.wins(places.tan_slope)[None], np.zeros_like(chosen))
    fold_values = {
        name: (float(row.min()), float(row.max())) for name, row in zip(ranges, candidates[chosen.ravel()].T)
    }
    warnings = (*validation.warnings, *_cautions(ranges, values, held_out, slope))
    return Calibration(model, values, ranges, fold_values, held_out, slope, folds, validation, warnings)


def _ranged(model: GroundModel, ranges: Ranges | None) -> tuple[GroundModel, Ranges]:
    """The model with the ranges in it, and the ranges by their whole names."""
    if not ranges:
        ranges = {
            name: (value.low, value.high)
            for name, value in uncertain_inputs(model).items()
            if isinstance(value.low, float) and isinstance(value.high, float)
        }
    if not ranges:
        raise InputError("There is nothing to calibrate. Give at least one input a least and a greatest value.")
    for name, (low, high) in ranges.items():
        model = with_spread(model, name, low=low, high=high)
    return model, dict(sorted((input_named(model, name), limits) for name, limits in ranges.items()))


def _candidates(ranges: Ranges, trials: int, seed: int) -> Floats:
    """Shaped (trials, inputs), and rounded so that the fitted model reads as a person would type it."""
    columns = []
    for (low, high), share in zip(ranges.values(), even_draws(trials, len(ranges), seed).T):
        wide = 0 < 10 * low < high
        values = low * (high / low) ** share if wide else low + (high - low) * share
        digits = 3 + int(np.log10(max(abs(high) / (high - low), 1))) if high > low else 15
        columns.append(np.clip([float(f"{value:.{digits}g}") for value in values], low, high))
    return np.column_stack(columns)


def _sample(ground: Ground, inventory: Inventory, seed: int, progress: Progress) -> tuple[Places, int]:
    """The centres of the cells to fit to, with those that slid first, and how many did."""
    grid, score = ground.dem.grid, model_hazard(ground).score

    def numbered(window: Window) -> list[Integers]:
        tile = inventory.tile(window)
        scored = ~np.isnan(score(tile.cells))
        found = (np.nonzero(cells & scored) for cells in (tile.slid, tile.others))
        return [(row + window.row).astype(np.int64) * grid.width + column + window.column for row, column in found]

    slides = others = np.empty(0, np.int64)
    for _, (more_slides, more_others) in run_jobs(numbered, inventory.coverage.tiles(), progress=progress):
        slides = _thinned(np.concatenate([slides, more_slides]), MOST_SLIDE_CELLS, seed)
        others = _thinned(np.concatenate([others, more_others]), MOST_OTHER_CELLS, seed)
    if not slides.size:
        raise inventory.nothing_to_score()
    row, column = np.divmod(np.concatenate([slides, others]), grid.width)
    return ground.dem.points(*grid.to_map(column + 0.5, row + 0.5)), slides.size


def _thinned(numbers: Integers, most: int, seed: int) -> Integers:
    """The cells whose numbers have the lowest hashes, which are the same in whatever order they come."""
    if numbers.size > most:
        mixed = (numbers + seed).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
        numbers = numbers[np.argpartition(mixed, most)[:most]]
    return np.sort(numbers)


def _cautions(ranges: Ranges, values: Mapping[str, float], held_out: float, slope: float) -> list[str]:
    cautions = ["The fit ranks cells. It does not fix the level of the FS, so the values are not measured properties."]
    if held_out <= slope:
        cautions.append("On ground held out of the fit, the calibrated map does no better than slope alone.")
    for name, (low, high) in ranges.items():
        scale = np.log if 0 < 10 * low < high else float
        if low < high and not 0.03 < (scale(values[name]) - scale(low)) / (scale(high) - scale(low)) < 0.97:
            cautions.append(f"The best {describe(name)} lies at an end of its range, and a wider range may fit better.")
    return cautions
