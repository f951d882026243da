"""Local descent from many starts at once, by an evolution strategy that learns the shape of each valley.

The FS has creases, where a surface touches a strong layer or a break of slope, and holes, where it has no value. The
matrix-adaptation strategy needs only the ranking of each generation, and one batch scores the generation of every
start. Its noise comes from a fixed seed, so a search always gives the same answer.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from .families import Candidates, Family
from .scoring import Scored, Scorer

_LAGGING = 0.02
"""A start that lags far behind the best needs less polish: it stops within this share of the gap."""


@dataclass(frozen=True)
class Stage:
    """One round of descent. It solves at most starts × population × generations surfaces."""

    starts: int
    population: int
    """The surfaces that each start tries in a generation."""
    generations: int
    slices: int
    step: float = 1.0
    """Scales the family's first step."""
    settled: float = 1e-4
    """A start stops once the better half of a generation agrees within this share of the FS."""


@lru_cache(maxsize=64)
def _noise(generations: int, population: int, dimensions: int) -> Floats:
    # The legacy generator is the one whose stream NumPy promises never to change.
    half = np.random.RandomState(1).standard_normal((generations, population // 2, dimensions))
    return np.concatenate([half, -half], axis=1)


def descend(score: Scorer, family: Family, starts: Candidates, stage: Stage) -> Scored:
    """The best candidate that is found from each start."""
    if not len(starts):
        return score(family, starts, stage.slices)
    # No product goes through BLAS: QGIS loads another than plain Python does, and the search would magnify the
    # difference in their rounding until the dock and the command line disagreed.
    dimensions, population = len(starts.numbers), stage.population
    # The rates are those of Beyer and Sendhoff (2017), with that of the ranks raised for so few generations.
    weights = np.log((population + 1) / 2 / np.arange(1, population // 2 + 1))
    weights /= weights.sum()
    mass = 1 / (weights * weights).sum()
    path_rate = (mass + 2) / (mass + dimensions + 5)
    path_weight = 2 / ((dimensions + 1.3) ** 2 + mass)
    rank_weight = min(0.8, 5 * (mass - 2 + 1 / mass) / ((dimensions + 2) ** 2 + mass))
    identity = np.eye(dimensions)

    live = np.arange(len(starts))
    best = Scored(starts[live], np.full(len(starts), np.inf), np.zeros(len(starts)), np.zeros(len(starts), int))
    mean, matrix = starts.numbers.T, stage.step * family.spread(starts)  # (starts, dimensions[, dimensions])
    path = np.zeros(mean.shape)
    for generation, noise in enumerate(_noise(stage.generations, population, dimensions)):
        if generation == 0:
            noise = np.vstack([np.zeros(dimensions), noise[1:]])  # The start itself is scored too.
        numbers = mean[:, None] + np.einsum("pj,sij->spi", noise, matrix)
        owner = np.repeat(live, population)
        brood = Candidates(numbers.reshape(-1, dimensions).T, starts.lane[owner], starts.guide[owner])
        scored = score(family, brood, stage.slices)
        fs = scored.fs.reshape(len(live), population)
        order = np.argsort(fs, axis=1, kind="stable")[:, : len(weights)]
        ranked = np.sort(fs, axis=1)[:, : len(weights)]

        better = ranked[:, 0] < best.fs[live]
        winner, slot = (np.arange(len(live)) * population + order[:, 0])[better], live[better]
        best.fs[slot], best.depth[slot], best.tier[slot] = scored.fs[winner], scored.depth[winner], scored.tier[winner]
        best.candidates.numbers[:, slot] = scored.candidates.numbers[:, winner]

        chosen = noise[order] * np.isfinite(ranked)[:, :, None]
        shift = np.einsum("p,spi->si", weights, chosen)
        mean = mean + np.einsum("sij,sj->si", matrix, shift)
        path = (1 - path_rate) * path + np.sqrt(mass * path_rate * (2 - path_rate)) * shift
        scatter = np.einsum("spi,spj->sij", chosen * weights[:, None], chosen)
        growth = np.exp(0.5 * path_rate * np.minimum(np.sqrt((path * path).sum(axis=1) / dimensions) - 1, 1))
        change = path_weight * (path[:, :, None] * path[:, None] - identity) + rank_weight * (scatter - identity)
        matrix = growth[:, None, None] * np.einsum("sij,sjk->sik", matrix, identity + 0.5 * change)

        enough = np.maximum(stage.settled * ranked[:, 0], _LAGGING * (best.fs[live] - best.fs.min()))
        going = ~(ranked[:, -1] - ranked[:, 0] <= enough) | ~np.isfinite(ranked[:, -1])
        if not going.all():
            live, mean, matrix, path = live[going], mean[going], matrix[going], path[going]
            if not live.size:
                break
    return best
