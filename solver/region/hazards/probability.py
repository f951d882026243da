"""Maps of the probability of failure, from the uncertain inputs of the ground model."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...ground.cells.stability import capped, known
from ...ground.columns.column import Columns, Draw
from ...ground.columns.sampling import Ground
from ...ground.model.inputs import uncertain_inputs
from ...output.classes import RED_TO_BLUE, classes
from ...output.loading import model_loading
from ...terrain.places import Places
from ...uncertainty.draws import draw_at, even_draws, varying_inputs
from ..mapping.counted import Tally
from ..mapping.maps import CellAnalysis, Quantity, Tile
from .infinite_slope import FS

PROBABILITY = Quantity("Probability of failure", classes((0.01, 0.1, 0.25, 0.5, 0.9), "P", ramp=RED_TO_BLUE[::-1]))
_INDEX_LABELS = (
    "0: fails at best",
    "0 – 0.5: likely to fail",
    "0.5 – 1: may fail",
    "1 – 1.25: barely stable at worst",
    "1.25 – 1.5: moderately stable",
    "> 1.5: stable",
)
INDEX = Quantity("Stability index", classes((0, 0.5, 1, 1.25, 1.5), labels=_INDEX_LABELS))

MOST_RANGES = 12
"""The worst case tries both ends of every range."""

_CELL_DRAWS_AT_ONCE = 2**19


@dataclass(frozen=True)
class Probability(CellAnalysis):
    """The share of `draws` of the inputs, each independent of the others, in which a cell's FS is below 1.

    The `index` is SINMAP's: the worst-case FS where that is at least 1, and otherwise the probability of standing.
    """

    draws: int = 1000
    seed: int = 0

    title: ClassVar = "Probability of failure"
    maps: ClassVar = {"probability": PROBABILITY, "mean_fs": Quantity("Mean FS", FS.classes), "index": INDEX}
    tile_size: ClassVar = 256

    def prepare(self, ground: Ground) -> tuple[Ground, tuple[str, ...]]:
        _points(self.draws, len(varying_inputs(ground.model)), self.seed)
        return ground, ()

    def loading(self, ground: Ground) -> str:
        return model_loading(ground, drawn=True)

    def solve(self, ground: Ground, columns: Columns, wanted: Collection[str], tally: Tally) -> Tile:
        places, names = columns.places, varying_inputs(ground.model)
        worst = self._worst_case(ground, places, tally) if "index" in wanted else None
        failures, total = np.zeros(places.shape, np.uint16 if self.draws < 2**16 else np.uint32), np.zeros(places.shape)
        for fs in self._each_fs(ground, places, _points(self.draws, len(names), self.seed), tally):
            failures += fs < 1
            if "mean_fs" in wanted:
                total += capped(fs)
        values = {"probability": known(failures / self.draws, columns), "mean_fs": known(total / self.draws, columns)}
        if worst is not None:
            values["index"] = np.where(worst >= 1, capped(worst), 1 - values["probability"])
        return Tile(values)

    def draw(self, names: Sequence[str], places: Places, points: Floats) -> Draw:
        """How points of the unit cube become the named inputs."""
        return draw_at(names, points, len(places.shape))

    def _each_fs(self, ground: Ground, places: Places, points: Floats, tally: Tally) -> Iterator[Floats]:
        names = varying_inputs(ground.model)
        step = max(_CELL_DRAWS_AT_ONCE // int(np.prod(places.shape)), 1)
        for start in range(0, len(points), step):
            some = points[start : start + step]
            fs = tally.least_fs(ground.columns(places, self.draw(names, places, some)))
            yield from np.broadcast_to(fs, (len(some), *places.shape))

    def _worst_case(self, ground: Ground, places: Places, tally: Tally) -> Floats:
        uncertain = uncertain_inputs(ground.model)
        for name, value in uncertain.items():
            if value.low is None or value.high is None:
                raise InputError(
                    f"The stability index needs a worst case, so give {name} a least and a greatest value."
                )
        if len(uncertain) > MOST_RANGES:
            raise InputError(f"The stability index takes at most {MOST_RANGES} ranges, not {len(uncertain)}.")
        worst = np.full(places.shape, np.inf, np.float32)
        corners = np.array(list(itertools.product((0.0, 1.0), repeat=len(uncertain))))
        for fs in self._each_fs(ground, places, corners, tally):
            np.minimum(worst, fs, out=worst)
        return worst


_points = lru_cache(maxsize=2)(even_draws)
