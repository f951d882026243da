"""Names for the kinds of array that the solver passes around."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from typing import TypeAlias

# Plain aliases, because `numpy.typing.NDArray` is younger than the NumPy 1.20 of QGIS for macOS.
Floats: TypeAlias = np.ndarray
Integers: TypeAlias = np.ndarray
Flags: TypeAlias = np.ndarray
