"""Spatial cross-validation: whole districts are held out, since neighbouring slides tell much the same story."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Integers
from ...errors import InputError

PARTITIONS = 5
"""The ground is divided this many times over, so that the score does not hang on one division."""


class SpatialFolds:
    """Districts around k-means centres of the slides. `metres` (cells, 2) holds the `slid` cells first.

    Arrays of wins are shaped (partition, fold of the slide cell, fold of the other cell), after any axis of trials.
    """

    def __init__(self, metres: Floats, slid: int, folds: int, seed: int) -> None:
        if not 2 <= folds <= 20:
            raise InputError(f"The number of folds must be from 2 to 20, not {folds}.")
        if slid < 2 * folds:
            raise InputError(f"{folds} folds need at least {2 * folds} cells with a landslide, and there are {slid}.")
        generator = np.random.RandomState(seed)
        fold = np.array([_nearest(metres, _centres(metres[:slid], folds, generator)) for _ in range(PARTITIONS)])
        self._slid, self._folds = slid, folds
        self._slide_member = np.eye(folds)[fold[:, :slid]]
        self._other_fold = fold[:, slid:]
        self._slides = self._slide_member.sum(axis=1)
        others = np.array([np.bincount(row, minlength=folds) for row in self._other_fold])
        self._pairs = self._slides[:, :, None] * others[:, None, :]
        if not _diagonal(self._pairs).any():
            raise InputError("Every cell of the study area has slid, so there is nothing to set the slides against.")

    def wins(self, scores: Floats) -> Floats:
        """In how many pairs the slide cell outscores the other cell, a tie counting half."""
        levels, level = np.unique(scores[: self._slid], return_inverse=True)
        others = scores[self._slid :]
        # Even bins lie between two levels, and odd bins on one.
        place = np.searchsorted(levels, others, "left") + np.searchsorted(levels, others, "right")
        wins = []
        for member, fold in zip(self._slide_member, self._other_fold):
            counts = np.bincount(place * self._folds + fold, minlength=(2 * levels.size + 1) * self._folds)
            counts = counts.reshape(-1, self._folds)
            beaten = (np.cumsum(counts, axis=0) - counts / 2)[1::2]
            wins.append(member.T @ beaten[level])
        return np.array(wins)

    def best_overall(self, by_trial: Floats) -> int:
        """The trial with the most wins in all."""
        return int(by_trial[:, 0].sum(axis=(1, 2)).argmax())

    def best_in_training(self, by_trial: Floats) -> Integers:
        """For each partition and fold, the trial with the most wins among the cells outside that fold."""
        touching = by_trial.sum(axis=-1) + by_trial.sum(axis=-2) - _diagonal(by_trial)
        return (by_trial.sum(axis=(-1, -2))[..., None] - touching).argmax(axis=0)

    def held_out(self, by_trial: Floats, chosen: Integers) -> float:
        """The ROC area within each fold of the trial `chosen` for it, averaged by the folds' slide cells."""
        won, pairs = np.take_along_axis(_diagonal(by_trial), chosen[None], axis=0)[0], _diagonal(self._pairs)
        return float(np.average(won[pairs > 0] / pairs[pairs > 0], weights=self._slides[pairs > 0]))


def _diagonal(wins: Floats) -> Floats:
    return np.diagonal(wins, axis1=-2, axis2=-1)


def _centres(points: Floats, count: int, generator: np.random.RandomState) -> Floats:
    from scipy.cluster.vq import kmeans

    return kmeans(points, points[generator.choice(len(points), count, replace=False)])[0]


def _nearest(points: Floats, centres: Floats) -> Integers:
    return ((points[:, None] - centres) ** 2).sum(axis=-1).argmin(axis=1)
