"""Patches of cells of one class: merging the small ones, and tracing their outlines."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Integers

_HEADINGS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0)])
"""Steps in row and column, clockwise. An outline that heads one way has the outside towards the heading before."""
_EDGE_ENDS = np.array([(0, 1), (1, 1), (1, 0), (0, 0)])
"""The corner of its cell at which an edge of each heading ends."""


def label_patches(cell_class: Integers) -> tuple[Integers, Integers]:
    """Number the patches from 1, joining cells by their sides, and give each patch's class. Class 0 is no data."""
    from scipy import ndimage

    patch, patch_class = np.zeros(cell_class.shape, np.int32), [0]
    for number in range(1, int(cell_class.max()) + 1):
        here = cell_class == number
        labels, count = ndimage.label(here)
        patch[here] = labels[here] + (len(patch_class) - 1)
        patch_class += [number] * count
    return patch, np.array(patch_class, cell_class.dtype)


def merged_classes(patch: Integers, patch_class: Integers, area: Floats, least_area: float) -> Integers:
    """Each patch's class after small patches join the larger neighbour with which they share the longest border.

    A group of patches with no neighbour, that is too small even as one, gets class 0.
    """
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    one, other = _borders(patch)
    length, group = np.ones(one.size, np.int32), np.arange(area.size)
    while True:
        borders = coo_matrix((length, (one, other)), shape=(area.size, area.size)).tocsr().tocoo()
        one, other, length = borders.row, borders.col, borders.data
        movers, targets = _moves(one, other, length, area, least_area)
        if not movers.size:
            return np.where(area >= least_area, patch_class, 0).astype(patch_class.dtype)[group]
        patch_class = patch_class.copy()
        patch_class[movers] = patch_class[targets]
        same = patch_class[one] == patch_class[other]
        count, joined = connected_components(coo_matrix((length[same], (one[same], other[same])), borders.shape), False)
        joined_class = np.zeros(count, patch_class.dtype)
        joined_class[joined] = patch_class
        patch_class, area, group = joined_class, np.bincount(joined, area), joined[group]
        one, other, length = joined[one[~same]], joined[other[~same]], length[~same]


def outlines(patch: Integers) -> Iterator[tuple[int, list[Integers]]]:
    """Each patch's number and rings, the outer one first. A ring is its corners, as rows and columns."""
    grid = np.pad(patch, 1)
    labels, steps = grid.ravel(), _HEADINGS @ (grid.shape[1], 1)
    # An edge is 4 × its cell + its heading. In this order, a patch's first edge lies on its outer ring.
    sides = [np.flatnonzero((labels > 0) & (labels != np.roll(labels, -steps[heading - 1]))) for heading in range(4)]
    edges = np.sort(np.concatenate([4 * cells + heading for heading, cells in enumerate(sides)]))
    cell, heading = np.divmod(edges, 4)
    ahead = cell + steps[heading]
    diagonal = ahead + steps[heading - 1]
    # Where a patch touches itself at a corner the outline crosses over, which keeps every ring simple.
    straight_or_in = np.where(labels[ahead] == labels[cell], 4 * ahead + heading, 4 * cell + (heading + 1) % 4)
    following = np.where(labels[diagonal] == labels[cell], 4 * diagonal + (heading - 1) % 4, straight_or_in)
    turns = following % 4 != heading
    ends = np.stack(np.divmod(cell, grid.shape[1]), axis=1) - 1 + _EDGE_ENDS[heading]
    rings: dict[int, list[Integers]] = {}
    for ring in _cycles(np.searchsorted(edges, following).tolist()):
        rings.setdefault(int(labels[cell[ring[0]]]), []).append(ends[ring[turns[ring]]])
    yield from sorted(rings.items())


def _borders(patch: Integers) -> tuple[Integers, Integers]:
    """The two patches at each side of a cell where they differ, both ways round."""
    pairs = []
    for one, other in ((patch[:-1], patch[1:]), (patch[:, :-1], patch[:, 1:])):
        differ = (one != other) & (one > 0) & (other > 0)
        pairs += [(one[differ], other[differ]), (other[differ], one[differ])]
    return np.concatenate([one for one, _ in pairs]), np.concatenate([other for _, other in pairs])


def _moves(one: Integers, other: Integers, length: Integers, area: Floats, least: float) -> tuple[Integers, Integers]:
    """Small patches and the neighbours that they join. One that others join waits, since it may become large enough."""
    upward = (area[one] < least) & ((area[other] > area[one]) | (area[other] == area[one]) & (other > one))
    one, other = one[upward], other[upward]
    order = np.lexsort((area[other], length[upward], one))
    best = order[np.diff(one[order], append=-1) != 0]
    free = ~np.isin(one[best], other[best])
    return one[best][free], other[best][free]


def _cycles(following: list[int]) -> Iterator[Integers]:
    for edge in range(len(following)):
        cycle = []
        while following[edge] >= 0:
            cycle.append(edge)
            following[edge], edge = -1, following[edge]
        if cycle:
            yield np.array(cycle)
