"""The kinds of array that the solver passes around, and the memory that they live in."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Union

import numpy as np

if TYPE_CHECKING:
    from typing import TypeAlias

# Plain aliases, because `numpy.typing.NDArray` is younger than the NumPy 1.20 of QGIS for macOS.
Floats: TypeAlias = np.ndarray
Integers: TypeAlias = np.ndarray
Flags: TypeAlias = np.ndarray

Amount: TypeAlias = Union[float, Floats]
"""A number where it is the same everywhere, and otherwise an array."""

Mask: TypeAlias = Union[bool, np.bool_, Flags]


@cache
def keep_freed_memory() -> None:
    """glibc hands a block's freed arrays back to the system, and faulting them in again doubles the time of a job.

    It stops doing so for arrays up to the size of the largest that it has seen freed.
    """
    np.empty(16 * 2**20, np.uint8)


def plain(amount: Amount) -> Amount:
    """A NumPy scalar as a Python number, which leaves float32 arrays as they are."""
    return amount if np.ndim(amount) else float(amount)


def where(mask: Mask, chosen: Amount, otherwise: Amount) -> Amount:
    """`np.where` that makes no array if the choice is the same everywhere."""
    if not np.any(mask):
        return otherwise
    return chosen if np.all(mask) else np.where(mask, chosen, otherwise)


def is_zero(amount: Amount) -> bool:
    """Whether an amount is the number 0."""
    return isinstance(amount, float) and amount == 0
