"""Unit weights from the proportions of solids, water and air."""

from __future__ import annotations

from ..errors import InputError


def unit_weights(
    specific_gravity: float, void_ratio: float, degree_of_saturation: float = 0.0, water_unit_weight: float = 9.81
) -> tuple[float, float]:
    """The moist and the saturated unit weight: γ = (Gs + S·e)·γw / (1 + e), at the given S and at S = 1."""
    if not 1 < specific_gravity <= 6:
        raise InputError(f"The specific gravity is {specific_gravity:g}, but is a ratio to water, usually about 2.7.")
    if not 0 <= void_ratio <= 25:
        raise InputError(f"The void ratio is {void_ratio:g}, but is a ratio from 0 to 25, not a percentage.")
    if not 0 <= degree_of_saturation <= 1:
        raise InputError(f"The degree of saturation is {degree_of_saturation:g}, but is a fraction, not a percentage.")
    scale = water_unit_weight / (1 + void_ratio)
    return (specific_gravity + degree_of_saturation * void_ratio) * scale, (specific_gravity + void_ratio) * scale
