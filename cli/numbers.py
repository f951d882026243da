"""Kinds of number that options take. Python's own `float` would let "nan" and "inf" through."""

from __future__ import annotations

import math
from argparse import ArgumentTypeError


def finite(text: str) -> float:
    """Any real number."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"'{text}' is not a number")
    return value


def not_negative(text: str) -> float:
    """Zero or more."""
    value = finite(text)
    if value < 0:
        raise ArgumentTypeError(f"{text} is negative")
    return value


def positive(text: str) -> float:
    """More than zero."""
    value = finite(text)
    if value <= 0:
        raise ArgumentTypeError(f"{text} is not above zero")
    return value
