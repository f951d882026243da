"""Unit weights from the proportions of solids, water and air."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...errors import InputError


def unit_weights(
    specific_gravity: Floats | float,
    void_ratio: Floats | float,
    degree_of_saturation: Floats | float = 0.0,
    water_unit_weight: float = 9.81,
) -> tuple[Floats | float, Floats | float]:
    """The moist and the saturated unit weight: γ = (Gs + S·e)·γw / (1 + e), at the given S and at S = 1."""
    for label, values, least, most, hint in (
        ("specific gravity", specific_gravity, 1, 6, "a ratio to water, usually about 2.7"),
        ("void ratio", void_ratio, 0, 25, "a ratio from 0 to 25, not a percentage"),
        ("degree of saturation", degree_of_saturation, 0, 1, "a fraction, not a percentage"),
    ):
        wrong = np.extract(np.less(values, least) | np.greater(values, most), values)
        if wrong.size:
            raise InputError(f"The {label} is {wrong[0]:g}, but is {hint}.")
    scale = water_unit_weight / (1 + void_ratio)
    return (specific_gravity + degree_of_saturation * void_ratio) * scale, (specific_gravity + void_ratio) * scale
