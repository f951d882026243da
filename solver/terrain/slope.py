"""Horn's gradient."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats


def horn_gradient(heights: Floats, steps: tuple[Floats, Floats, Floats, Floats]) -> tuple[Floats, Floats]:
    """The rise per metre east and north, in the inner cells of the last two axes. It is NaN in and beside a void.

    `steps` are the metres east and north to the next column, and then to the next row. Differences come before sums,
    so that float32 loses nothing on high ground.
    """
    across = heights[..., :, 2:] - heights[..., :, :-2]
    down = heights[..., 2:, :] - heights[..., :-2, :]
    per_column = across[..., 1:-1, :] * 2
    per_column += across[..., :-2, :]
    per_column += across[..., 2:, :]
    per_row = down[..., 1:-1] * 2
    per_row += down[..., :-2]
    per_row += down[..., 2:]
    # The stencil leaves out the cell itself, and each direction leaves out two of its neighbours.
    void = np.isnan(heights[..., 1:-1, 1:-1] + per_column + per_row)
    per_column[void] = per_row[void] = np.nan

    east_column, north_column, east_row, north_row = steps
    divisor = 8 * (east_column * north_row - east_row * north_column)
    east = _weighted(per_column, north_row / divisor, per_row, -north_column / divisor)
    north = _weighted(per_row, east_column / divisor, per_column, -east_row / divisor)
    return east, north


def _weighted(first: Floats, first_weight: Floats, second: Floats, second_weight: Floats) -> Floats:
    total = first * np.asarray(first_weight, first.dtype)
    if np.any(second_weight):
        total += second * np.asarray(second_weight, first.dtype)
    return total
