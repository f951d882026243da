"""Make a surface on which water runs from every cell to the edge of the data.

Grids here have a rim of NaN, one cell wide, so that a cell's neighbours lie at fixed offsets in the flattened array.
NaN is the outside, where water leaves.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Integers

NEIGHBOURS = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
"""Steps in row and column. The first four meet each pair of cells once, and step k + 4 is the reverse of step k."""

_HEIGHT_STEP = 2.0**-13
"""Heights are rounded to this, about 0.1 mm, which leaves room below it for the tilt of a flat."""


def neighbour(grid: np.ndarray, step: tuple[int, int] = (0, 0)) -> np.ndarray:
    """A view of the neighbours, one step away, of all the cells inside the rim."""
    rows, columns = grid.shape
    return grid[1 + step[0] : rows - 1 + step[0], 1 + step[1] : columns - 1 + step[1]]


def offsets(grid: np.ndarray) -> list[int]:
    """The steps of `NEIGHBOURS` in the flattened grid."""
    return [row * grid.shape[1] + column for row, column in NEIGHBOURS]


def rimmed(heights: Floats) -> Floats:
    """The heights inside a rim. A void with data all round becomes a pit, so that a stream can cross it."""
    grid = np.full((heights.shape[0] + 2, heights.shape[1] + 2), np.nan, np.float32)
    neighbour(grid)[:] = np.round(heights / _HEIGHT_STEP) * _HEIGHT_STEP
    void = np.isnan(grid)
    if neighbour(void).any() and not void.all():
        from scipy import ndimage

        patch, _ = ndimage.label(void, np.ones((3, 3)))
        grid[void & (patch != patch[0, 0])] = np.nanmin(grid)
    return grid


def fill(grid: Floats) -> Floats:
    """Raise each depression to the level at which it spills.

    Every cell descends to a pit or to the outside, which divides the grid into basins. The lowest way out of a basin
    runs along the minimum spanning tree of the passes between basins, and its highest pass is the basin's level.
    """
    basin, count = _basins(grid)
    if count == 1:
        return grid
    return np.maximum(grid, _spill_levels(*_passes(grid, basin, count), count)[basin])


def tilt_flats(filled: Floats, dx: float, dy: float) -> Floats:
    """Give each flat a fall towards its nearest outlet, too slight to change the order of any other cells."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    flat = np.zeros(filled.shape, bool)
    neighbour(flat)[:] = True
    for step in NEIGHBOURS:
        neighbour(flat)[:] &= neighbour(filled, step) >= neighbour(filled)
    surface = filled.astype(np.float64)
    cells = np.flatnonzero(flat)
    if not cells.size:
        return surface
    # Node 0 stands for all the outlets. Each row of the graph lists a flat cell's eight neighbours.
    node = np.zeros(filled.size, np.int32)
    node[cells] = np.arange(1, cells.size + 1)
    level = filled.ravel()[cells]
    links = np.empty((cells.size, 8), np.int32)
    lengths = np.array([np.hypot(row * dy, column * dx) for row, column in NEIGHBOURS])
    to_outlet = np.full(cells.size, np.inf)
    for k, offset in enumerate(offsets(filled)):
        beside = node[cells + offset]
        outlet = (beside == 0) & (filled.ravel()[cells + offset] == level)
        to_outlet[outlet] = np.minimum(to_outlet[outlet], lengths[k])
        links[:, k] = beside
    shore = np.flatnonzero(np.isfinite(to_outlet))
    graph = csr_matrix(
        (
            np.concatenate([to_outlet[shore], np.tile(lengths, cells.size)]),
            np.concatenate([(shore + 1).astype(np.int32), links.ravel()]),
            np.concatenate([[0], shore.size + 8 * np.arange(cells.size + 1)]),
        ),
        shape=(cells.size + 1, cells.size + 1),
    )
    distance = dijkstra(graph, indices=0)[1:]
    surface.ravel()[cells] += distance * (0.5 * _HEIGHT_STEP / distance.max())
    return surface


def _basins(grid: Floats) -> tuple[Integers, int]:
    """Number each cell by the pit that it descends to, or 0 for the outside; and count the numbers."""
    lowest = neighbour(grid).copy()
    jump = np.zeros(lowest.shape, np.int32)
    for step, offset in zip(NEIGHBOURS, offsets(grid)):
        beside = neighbour(grid, step)
        # On level ground a cell leads to an earlier one only, so there are no loops, and few pits on a flat.
        lower = beside <= lowest if offset < 0 else beside < lowest
        np.copyto(jump, offset, where=lower)
        np.minimum(lowest, beside, out=lowest)
    leaves = np.isnan(lowest)
    own = np.arange(grid.size, dtype=np.int32).reshape(grid.shape)
    target = np.zeros(grid.shape, np.int32)
    neighbour(target)[:] = np.where(leaves, 0, neighbour(own) + jump)
    pits: Flags = (target == own).ravel()
    target = target.ravel()
    while not np.array_equal(further := target[target], target):
        target = further
    number = np.cumsum(pits, dtype=np.int32) - 1
    return number[target].reshape(grid.shape), int(number[-1]) + 1


def _passes(grid: Floats, basin: Integers, count: int) -> tuple[Integers, Integers, Floats]:
    """Each pair of basins that touch, and the height of the lowest pass between them."""
    basin, heights = basin.ravel(), grid.ravel()
    pairs, levels = [], []
    for offset in offsets(grid)[:4]:
        cells = np.flatnonzero(basin[:-offset] != basin[offset:])
        one, other = basin[cells], basin[cells + offset]
        pair = np.minimum(one, other).astype(np.int64) * count + np.maximum(one, other)
        pair, level = _least_of_each(pair, np.maximum(heights[cells], heights[cells + offset]))
        pairs.append(pair)
        levels.append(level)
    pair, level = _least_of_each(np.concatenate(pairs), np.concatenate(levels))
    return pair // count, pair % count, level


def _least_of_each(keys: Integers, values: Floats) -> tuple[Integers, Floats]:
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    return keys[starts], np.minimum.reduceat(values[order], starts)


def _spill_levels(one: Integers, other: Integers, height: Floats, count: int) -> Floats:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

    datum = float(height.min()) - 1  # A weight of zero would mean no link.
    links = csr_matrix((height.astype(np.float64) - datum, (one, other)), shape=(count, count))
    tree = minimum_spanning_tree(links).tocoo()
    _, parent = breadth_first_order(tree, 0, directed=False)
    parent[0] = 0
    level = np.full(count, -np.inf, np.float32)
    level[np.where(parent[tree.row] == tree.col, tree.row, tree.col)] = tree.data + datum
    while parent.any():
        level, parent = np.maximum(level, level[parent]), parent[parent]
    return level
