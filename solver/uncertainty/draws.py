"""Seeded random draws of the uncertain inputs of a ground model."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Amount, Floats
from ..errors import InputError
from ..ground.columns.column import Draw, Spread
from ..ground.model.description import GroundModel
from ..ground.model.inputs import uncertain_inputs

MOST_DRAWS = 100_000
MOST_DIMENSIONS = 40

_POSSIBLE = {
    "friction_angle": (0.0, 89.0),
    "saturation": (0.0, 1.0),
    "degree_of_saturation": (0.0, 1.0),
    "ru": (0.0, 1.0),
    "dip": (-89.0, 89.0),
    **dict.fromkeys(("unit_weight", "saturated_unit_weight", "specific_gravity"), (0.1, np.inf)),
    **dict.fromkeys(("transmissivity", "conductivity", "diffusivity"), (1e-12, np.inf)),
    **dict.fromkeys(("elevation", "z", "lake", "undrained_datum", "dip_direction"), (-np.inf, np.inf)),
}
"""By the last part of an input's name. Any other input stops at zero."""

_PRIMES = [number for number in range(2, 174) if all(number % factor for factor in range(2, number))]


def even_draws(count: int, dimensions: int, seed: int) -> Floats:
    """Points of a scrambled Halton sequence in the open unit cube, shaped (count, dimensions).

    Each point is uniformly distributed, but together they leave no clumps, so an average converges several times
    faster than with independent draws.
    """
    if not 1 <= count <= MOST_DRAWS:
        raise InputError(f"The number of draws must be from 1 to {MOST_DRAWS:,}, not {count}.")
    if dimensions > MOST_DIMENSIONS:
        raise InputError(f"At most {MOST_DIMENSIONS} inputs can vary, not {dimensions}.")
    if not 0 <= seed < 2**32:
        raise InputError(f"The seed must be from 0 to {2**32 - 1}, not {seed}.")
    # NumPy promises an unchanging stream only for this older generator.
    generator = np.random.RandomState(seed)
    points = np.zeros((count, dimensions))
    for dimension, base in enumerate(_PRIMES[:dimensions]):
        index, place = np.arange(count), 1.0
        while place > 1e-9:
            place /= base
            index, digit = np.divmod(index, base)
            points[:, dimension] += place * generator.permutation(base)[digit]
        points[:, dimension] += place / 2
    return points


def varying_inputs(model: GroundModel) -> list[str]:
    """The names of the uncertain inputs, in an order that does not depend on the model's."""
    names = sorted(uncertain_inputs(model))
    if not names:
        raise InputError("No input is uncertain. Give at least one a standard deviation or a range.")
    return names


def draw_at(names: Sequence[str], points: Floats, dimensions: int) -> Draw:
    """Give each named input its quantile at `points` (draws, names), on a new axis before the places' `dimensions`.

    One point, shaped (names,), adds no axis. Every place takes the same quantile, so no result depends on the tiling.
    """

    def draw(name: str, spread: Spread) -> Amount:
        share = points[..., names.index(name)]
        value = quantile(spread, share.reshape(-1, *[1] * dimensions) if share.ndim else share)
        value = np.clip(value, *_POSSIBLE.get(name.rpartition(".")[2], (0.0, np.inf)))
        return value.astype(np.float32) if np.ndim(value) else float(value)

    return draw


def quantile(spread: Spread, share: Floats) -> Floats:
    """The value below which a `share` of the distribution lies. Bounds truncate a normal or a lognormal one."""
    from scipy.special import ndtr, ndtri

    if spread.sd is None:
        return spread.low + np.subtract(spread.high, spread.low) * share
    low, high = -np.inf if spread.low is None else spread.low, np.inf if spread.high is None else spread.high
    centre, width, bounds = spread.mean, spread.sd, (low, high)
    with np.errstate(divide="ignore", invalid="ignore"):
        if spread.distribution == "lognormal":
            width = np.sqrt(np.log1p(np.divide(spread.sd, np.maximum(spread.mean, 1e-30)) ** 2))
            centre = np.log(np.maximum(spread.mean, 1e-30)) - width**2 / 2
            bounds = np.log(np.maximum(low, 0.0)), np.log(high)
        if spread.low is not None or spread.high is not None:
            below, above = (ndtr((bound - centre) / np.maximum(width, 1e-30)) for bound in bounds)
            share = below + (above - below) * share
    value = centre + width * np.clip(ndtri(share), -8, 8)
    return np.clip(np.exp(value) if spread.distribution == "lognormal" else value, low, high)
