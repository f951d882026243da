"""How well a score picks out the cells that slid. A higher score means more hazard."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Skill:
    """The shares of slide cells (`hits`) and of other cells (`false_alarms`) flagged as a threshold falls."""

    hits: Floats
    false_alarms: Floats
    slide_cells: int
    other_cells: int

    @property
    def roc_area(self) -> float:
        """The chance that a slide cell outscores another cell, a tie counting half. 0.5 is guessing."""
        return _area(self.false_alarms, self.hits)

    @property
    def flagged(self) -> Floats:
        """The share of all the cells that is flagged, which is the x of the success-rate curve."""
        flagged = self.hits * self.slide_cells + self.false_alarms * self.other_cells
        return flagged / (self.slide_cells + self.other_cells)

    @property
    def success_area(self) -> float:
        """The area under the success-rate curve."""
        return _area(self.flagged, self.hits)

    def caught(self, share_of_area: float) -> float:
        """The share of slide cells that lies in the most hazardous `share_of_area`."""
        return float(np.interp(share_of_area, self.flagged, self.hits))


class Tally:
    """Places other cells among the scores of the slide cells, so that they can be counted a tile at a time."""

    def __init__(self, slide_scores: Floats) -> None:
        self._levels, counts = np.unique(slide_scores, return_counts=True)
        # Even bins lie between two levels, and odd bins on one.
        self._slides = np.zeros(2 * self._levels.size + 1, np.int64)
        self._slides[1::2] = counts

    def count(self, other_scores: Floats) -> Integers:
        """The counts of some other cells. Those of all the tiles add up to the argument of `skill`."""
        scores = np.sort(other_scores)
        edges = np.stack([np.searchsorted(scores, self._levels, side) for side in ("left", "right")], axis=1)
        return np.diff(edges.ravel(), prepend=0, append=scores.size)

    def skill(self, others: Integers) -> Skill:
        """The curves, exact to the last cell."""
        hits, false_alarms = (np.cumsum(np.append(0, counts[::-1])) for counts in (self._slides, others))
        return Skill(hits / hits[-1], false_alarms / false_alarms[-1], int(hits[-1]), int(false_alarms[-1]))


def skill_of(slide_scores: Floats, other_scores: Floats) -> Skill:
    """The skill of scores that are all at hand."""
    tally = Tally(slide_scores)
    return tally.skill(tally.count(other_scores))


def _area(x: Floats, y: Floats) -> float:
    return float(np.diff(x) @ (y[1:] + y[:-1]) / 2)
