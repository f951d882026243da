"""Lay a spread or a range over an input of a ground model, for one run."""

from __future__ import annotations

import difflib

from ..errors import InputError
from ..ground.model.checks import check_model
from ..ground.model.description import GroundModel
from ..ground.model.inputs import inputs, with_input
from ..ground.model.values import DISTRIBUTIONS, Uncertain
from ..json_file import choice
from ..tables.names import name_key


def input_named(model: GroundModel, name: str) -> str:
    """An input's whole name, such as "materials.till.cohesion", from any end of it that fits only one input."""
    names, wanted = list(inputs(model)), name_key(name)
    found = [whole for whole in names if name_key(whole) == wanted]
    found = found or [whole for whole in names if name_key(whole).endswith(f".{wanted}")]
    if len(found) > 1:
        raise InputError(f'"{name}" could be {" or ".join(found)}. Give the whole name.')
    if not found:
        nearest = difflib.get_close_matches(wanted, names, n=12, cutoff=0)
        raise InputError(f'The ground model has no input "{name}". It has: {", ".join(nearest)}.')
    return found[0]


def with_spread(
    model: GroundModel,
    name: str,
    *,
    sd: float | None = None,
    low: float | None = None,
    high: float | None = None,
    distribution: str = "normal",
) -> GroundModel:
    """Make an input uncertain: about its own value by `sd`, within any bounds, or else uniform from `low` to `high`."""
    name = input_named(model, name)
    value = inputs(model)[name]
    mean = value.mean if isinstance(value, Uncertain) else value
    if sd is None and (low is None or high is None):
        raise InputError(f"Give {name} a standard deviation, or both a least and a greatest value.")
    if low is not None and high is not None and low > high:
        raise InputError(f"The least value of {name}, {low:g}, is above its greatest, {high:g}.")
    sd, low, high = (None if number is None else float(number) for number in (sd, low, high))
    if sd is None:
        spread = Uncertain(low=low, high=high)
    else:
        if isinstance(value, Uncertain) and mean is None:
            if not (isinstance(value.low, float) and isinstance(value.high, float)):
                raise InputError(f"{name} is a range with no mean, so it cannot take a standard deviation.")
            mean = (value.low + value.high) / 2
        spread = Uncertain(mean, sd, low, high, choice(distribution, DISTRIBUTIONS, f"The distribution of {name}"))
    model = with_input(model, name, spread)
    check_model(model)
    return model
