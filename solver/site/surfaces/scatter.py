"""A continuous field through scattered values.

Up to `KRIGED_POINTS` it is kriged with a linear variogram, which is straight-line interpolation where the points lie
in a row, as boreholes often do, and has none of the slivers that triangles would have there. More points are joined by
triangles. Either way the field passes through every value, never leaves their range, and outside their outline holds
the value at the outline's nearest point.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Flags, Floats

KRIGED_POINTS = 500
_SAME_PLACE = 0.01
_LEAST_REACH = 25.0
_PAIRS_IN_A_BLOCK = 200_000
# Points that are narrower than this, across their length, cannot tell a cross fall.
_LEAST_BREADTH = 0.2


class Scatter:
    """`values` at `places`, which are shaped (n, 2) and in metres. Values at one place are averaged."""

    def __init__(self, places: Floats, values: Floats) -> None:
        _, first, group = np.unique(
            np.round(places / _SAME_PLACE) + 0.0, axis=0, return_index=True, return_inverse=True
        )
        group = group.ravel()
        self._centre = places[first].mean(axis=0)
        self._places = places[first] - self._centre
        self._values = np.bincount(group, values) / np.bincount(group)
        self.disagreement = float(np.abs(values - self._values[group]).max())
        """The most by which a value differs from the mean at its place."""
        spreads, axes = np.linalg.eigh(self._places.T @ self._places)
        breadth = np.sqrt(max(spreads[0], 0.0) / spreads[1]) if spreads[1] > 0 else 0.0
        self._outline = _outline(self._places, axes[:, 1], breadth)
        self._tree = _tree(self._places)
        self._field: Callable[[Floats], Floats]
        if len(first) <= KRIGED_POINTS:
            self._field = _Kriging.through(self._places, self._values, breadth >= _LEAST_BREADTH)
        elif len(self._outline) == 2:
            self._field = _Row(axes[:, 1], self._places @ axes[:, 1], self._values)
        else:
            self._field = _Triangles(self._places, self._values, self._tree)
        self._spacing = float(np.median(self._tree.query(self._places, 2)[0][:, 1])) if len(first) > 1 else 0.0

    def at(self, places: Floats) -> Floats:
        """The field at `places`, shaped (..., 2)."""
        values = self._in_blocks(places, lambda block: self._field(_onto_outline(block, self._outline)), np.nan)
        return np.clip(values, self._values.min(), self._values.max())

    def far(self, places: Floats) -> Flags:
        """Where places lie over half the points' usual spacing outside their outline, or over three from any point."""

        def is_far(block: Floats) -> Flags:
            outside = np.linalg.norm(block - _onto_outline(block, self._outline), axis=1)
            far = outside > max(self._spacing / 2, _LEAST_REACH)
            far[~far] = self._tree.query(block[~far])[0] > max(3 * self._spacing, 2 * _LEAST_REACH)
            return far

        return self._in_blocks(places, is_far, False)

    def _in_blocks(self, places: Floats, function: Callable[[Floats], np.ndarray], blank: Any) -> np.ndarray:
        flat = places.reshape(-1, 2) - self._centre
        known = np.flatnonzero(np.isfinite(flat).all(axis=1))
        result = np.full(len(flat), blank)
        size = max(_PAIRS_IN_A_BLOCK // len(self._places), 2000)
        for start in range(0, len(known), size):
            block = known[start : start + size]
            result[block] = function(flat[block])
        return result.reshape(places.shape[:-1])


@dataclass(frozen=True, eq=False)
class _Kriging:
    """value = Σ weight·distance + mean + gradient·place."""

    places: Floats
    weights: Floats
    mean: float
    gradient: Floats

    @classmethod
    def through(cls, places: Floats, values: Floats, with_trend: bool) -> _Kriging:
        count = len(places)
        trend = np.column_stack((np.ones(count), places))[:, : 3 if with_trend else 1]
        terms = trend.shape[1]
        system = np.block([[_distances(places, places), trend], [trend.T, np.zeros((terms, terms))]])
        solution = np.linalg.solve(system, np.append(values, np.zeros(terms)))
        return cls(places, solution[:count], solution[count], solution[count + 1 :] if with_trend else np.zeros(2))

    def __call__(self, places: Floats) -> Floats:
        # einsum sums each row alike whatever the block, where BLAS would let a tile's size into the last digit.
        kriged = np.einsum("ij,j->i", _distances(places, self.places), self.weights)
        return kriged + self.mean + places[:, 0] * self.gradient[0] + places[:, 1] * self.gradient[1]


@dataclass(frozen=True, eq=False)
class _Row:
    direction: Floats
    stations: Floats
    values: Floats

    def __call__(self, places: Floats) -> Floats:
        order = np.argsort(self.stations)
        return np.interp(places @ self.direction, self.stations[order], self.values[order])


class _Triangles:
    def __init__(self, places: Floats, values: Floats, tree: Any) -> None:
        from scipy.interpolate import LinearNDInterpolator

        self._linear, self._values, self._tree = LinearNDInterpolator(places, values), values, tree
        # SciPy builds its tables on the first call, which must not be made by several threads at once.
        self._linear(places[:1])

    def __call__(self, places: Floats) -> Floats:
        # Rounding can leave a place on the outline just outside it, so all are drawn in by a hair.
        values = self._linear(places * (1 - 1e-9))
        missed = np.isnan(values)
        if missed.any():
            values[missed] = self._values[self._tree.query(places[missed])[1]]
        return values


def _distances(first: Floats, second: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    return cdist(first, second)


def _tree(places: Floats) -> Any:
    from scipy.spatial import cKDTree

    return cKDTree(places)


def _outline(places: Floats, direction: Floats, breadth: float) -> Floats:
    """The convex hull's corners, anticlockwise, or the two ends of a row."""
    from scipy.spatial import ConvexHull

    if breadth > 1e-6:
        return places[ConvexHull(places).vertices]
    stations = places @ direction
    return places[[stations.argmin(), stations.argmax()]]


def _onto_outline(places: Floats, outline: Floats) -> Floats:
    """Move each place that is outside the outline to its nearest point."""
    x, y = places.T
    moved, least = places.copy(), np.full(len(places), np.inf)
    for start, (dx, dy) in zip(outline, np.roll(outline, -1, axis=0) - outline):
        east, north = x - start[0], y - start[1]
        # The nearest point of a convex outline is on an edge that faces the place.
        facing = np.flatnonzero((dx * north - dy * east < 0) | (len(outline) == 2))
        east, north = east[facing], north[facing]
        share = np.clip((east * dx + north * dy) / (dx * dx + dy * dy or 1.0), 0.0, 1.0)
        squared = (east - share * dx) ** 2 + (north - share * dy) ** 2
        nearer = squared < least[facing]
        least[facing[nearer]] = squared[nearer]
        moved[facing[nearer]] = start + share[nearer, None] * (dx, dy)
    return moved
