"""The kinds of array that the solver passes around, and the memory that they live in."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from typing import TypeAlias

# Plain aliases, because `numpy.typing.NDArray` is younger than the NumPy 1.20 of QGIS for macOS.
Floats: TypeAlias = np.ndarray
Integers: TypeAlias = np.ndarray
Flags: TypeAlias = np.ndarray


@cache
def keep_freed_memory() -> None:
    """glibc hands a block's freed arrays back to the system, and faulting them in again doubles the time of a job.

    It stops doing so for arrays up to the size of the largest that it has seen freed.
    """
    np.empty(16 * 2**20, np.uint8)
