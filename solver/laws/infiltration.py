"""How a storm raises the pressure head at depth: Iverson's solution for saturated soil of infinite depth.

At vertical depth Z, the head rises by Z times the *response*

    Σ min(Iₙ/K, 1) · (R((t − tₙ)·rate) − R((t − tₙ₊₁)·rate)),    rate = 4·D₀ / (Z·cosβ)²

where rain Iₙ falls from tₙ to tₙ₊₁, K is the conductivity and D₀ the diffusivity. The response depends on the ground
only through the rate and K, so its peak is tabulated once for a storm, and a cell costs the same however long it rains.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np

from ..arrays import Amount, Floats, Integers

Rain = tuple[tuple[float, float], ...]
"""Periods, one after another, each as (hours, mm/h)."""

Response = Callable[[Floats, Amount], Floats]
"""From the rate, per second, and the conductivity in m/s."""

_HOUR = 3600.0
_MM_PER_HOUR = 1e-3 / _HOUR
_LOG_RATES = np.linspace(np.log(1e-10), np.log(1e3), 641)
_LOG_LAGS = np.arange(np.log(0.1), np.log(1e11), 0.01)
_SHARES = np.linspace(0.0, 1.0, 257)


def response_function(x: Floats) -> Floats:
    """Iverson's R(x) = √(x/π)·exp(−1/x) − erfc(1/√x), which is 0 until x is positive."""
    from scipy.special import erfc

    x = np.maximum(x, 0.01, dtype=np.float64)  # R(0.01) is 1e-47.
    return np.sqrt(x / np.pi) * np.exp(-1 / x) - erfc(1 / np.sqrt(x))


def response_at(rain: Rain, hour: float, rate: Floats, conductivity: Floats) -> Floats:
    """The response at one time, in hours from the start of the storm. `rate` is per second, and `conductivity` m/s."""
    starts, intensities = _changes(rain)
    total, before = np.zeros(np.broadcast(rate, conductivity).shape), 0.0
    for start, intensity in zip(starts[starts < hour * _HOUR], intensities):
        soaking = np.minimum(intensity / conductivity, 1)
        total += (soaking - before) * response_function((hour * _HOUR - start) * rate)
        before = soaking
    return total


@dataclass(frozen=True, eq=False)
class _Table:
    """For one conductivity: the `peak` response by rate, and the `hours` at which each share of it is first reached."""

    peak: Floats
    hours: Floats


class StormResponse:
    """The peak of the response to one storm, whether it comes during the rain or after it."""

    def __init__(self, rain: Rain) -> None:
        self._starts, self._intensities = _changes(rain)
        self._times = _times(self._starts)
        self._conductivities = _knots(self._intensities)
        self._tables: dict[int, _Table] = {}
        self._lock = threading.Lock()

    def peak(self, rate: Floats, conductivity: Amount) -> Floats:
        """The greatest response at any time. `rate` is per second, and `conductivity` m/s."""
        return self._looked_up(lambda knot: self._table(knot).peak[None], 0, rate, conductivity)

    def at(self, hours: Floats) -> Response:
        """The response at some hours, which lie along the last axis of the rates that it is asked for."""

        @cache
        def table(knot: int) -> Floats:
            return self._responses(hours * _HOUR, self._conductivities[knot])

        return partial(self._looked_up, table, np.arange(len(hours)))

    def _looked_up(
        self, table: Callable[[int], Floats], time: Integers | int, rate: Floats, conductivity: Amount
    ) -> Floats:
        """`table` gives the response for one tabulated conductivity, by time and rate."""
        row, along = _split(_rate_position(rate))
        knot, across = _split(self._knot_position(conductivity))
        first, last = int(knot.min()), int((knot + (across > 0)).max())
        knots = self._conductivities
        # K × response is the part that is linear in K between two intensities of the rain.
        tables = np.array([table(index) * knots[index] for index in range(first, last + 1)], np.float32)
        following = np.minimum(row + 1, _LOG_RATES.size - 1)

        def at(index: Floats) -> Floats:
            return tables[index, time, row] * (1 - along) + tables[index, time, following] * along

        soaked = at(knot - first)
        if last > first:
            soaked = soaked * (1 - across) + at(np.minimum(knot + 1, last) - first) * across
        return soaked / np.maximum(conductivity, knots[0]).astype(np.float32)

    def hours_to(self, share: Floats, rate: Floats, conductivity: Floats) -> Floats:
        """The first time, in hours from the start of the storm, at which the response reaches a share of its peak."""
        share, rate, conductivity = np.broadcast_arrays(share, rate, conductivity)
        column, along = _split(np.clip(np.nan_to_num(share), 0, 1) * (_SHARES.size - 1))
        row = np.rint(_rate_position(rate)).astype(np.intp)
        knot = np.rint(self._knot_position(conductivity)).astype(np.intp)
        hours = np.empty(share.shape, np.float32)
        for index in np.flatnonzero(np.bincount(knot.ravel())):
            here, table = knot == index, self._table(int(index)).hours
            early = table[row[here], column[here]]
            late = table[row[here], np.minimum(column[here] + 1, _SHARES.size - 1)]
            hours[here] = early + (late - early) * along[here]
        return hours

    def _knot_position(self, conductivity: Amount) -> Floats:
        knots = self._conductivities
        return np.interp(np.nan_to_num(conductivity, nan=knots[-1]), knots, np.arange(knots.size))

    def _table(self, index: int) -> _Table:
        with self._lock:
            if index not in self._tables:
                self._tables[index] = self._tabulate(self._conductivities[index])
            return self._tables[index]

    def _responses(self, times: Floats, conductivity: float) -> Floats:
        steps = np.diff(np.minimum(self._intensities / conductivity, 1), prepend=0)
        responses = []
        for block in np.array_split(times, 1 + times.size // 256):
            weights = _lag_weights(block, self._starts, steps)
            used = weights.any(axis=0)
            responses.append(weights[:, used] @ _unit_responses()[used])
        return np.concatenate(responses)

    def _tabulate(self, conductivity: float) -> _Table:
        highest = np.maximum.accumulate(self._responses(self._times, conductivity).T, axis=1)
        hours = np.array([_first_times(row, self._times) for row in highest], np.float32) / np.float32(_HOUR)
        return _Table(highest[:, -1], hours)


@lru_cache(maxsize=4)
def storm_response(rain: Rain) -> StormResponse:
    """The tables of a storm, which all the tiles of a run share."""
    return StormResponse(rain)


def _changes(rain: Rain) -> tuple[Floats, Floats]:
    """The times, in seconds, at which the rain changes, and its intensity from then on, in m/s."""
    hours, intensities = np.array([*rain, (0.0, 0.0)]).T
    starts = (np.cumsum(hours) - hours) * _HOUR
    changed = np.diff(intensities, prepend=0) != 0
    if not changed.any():
        return np.zeros(1), np.zeros(1)
    return starts[changed], intensities[changed] * _MM_PER_HOUR


def _times(starts: Floats) -> Floats:
    """Times to look at. They follow the changes of the rain, so a storm that comes a day later is seen the same."""
    spans = np.diff(starts, append=starts[-1] + 5e10)
    growth = float(np.clip(1 + starts.size / 600, 1.03, 2.5))
    first_lag = 10.0 if starts.size < 100 else 300.0
    times = []
    for index, (start, span) in enumerate(zip(starts, spans)):
        factor = 1.03 if index == starts.size - 1 else growth
        lags = first_lag * factor ** np.arange(np.log(span / first_lag) / np.log(factor))
        times.append(start + np.concatenate([[0], lags]))
    return np.concatenate(times)


def _knots(intensities: Floats) -> Floats:
    """Conductivities to tabulate. The response is constant below the lightest rain, and ∝ 1/K above the heaviest."""
    wet = np.unique(intensities[intensities > 0])
    if not wet.size:
        return np.ones(1)
    spaced = np.geomspace(wet[0], wet[-1], 2 + int(8 * np.log2(wet[-1] / wet[0])))[1:-1]
    return np.unique(np.concatenate([spaced, wet if wet.size <= 32 else wet[[0, -1]]]))


@lru_cache(maxsize=1)
def _unit_responses() -> Floats:
    """R by lag and rate."""
    return response_function(np.exp(_LOG_LAGS[:, None] + _LOG_RATES))


def _lag_weights(times: Floats, starts: Floats, steps: Floats) -> Floats:
    """For each time, the steps of the rain so far, each spread over the two tabulated lags that bracket its own."""
    time, change = np.nonzero(times[:, None] > starts)
    position = np.interp(np.log(times[time] - starts[change]), _LOG_LAGS, np.arange(_LOG_LAGS.size))
    lag = np.minimum(position.astype(np.intp), _LOG_LAGS.size - 2)
    later = steps[change] * (position - lag)
    cell, size = time * _LOG_LAGS.size + lag, times.size * _LOG_LAGS.size
    weights = np.bincount(cell, steps[change] - later, size) + np.bincount(cell + 1, later, size)
    return weights.reshape(times.size, _LOG_LAGS.size)


def _first_times(highest: Floats, times: Floats) -> Floats:
    """When a response, whose highest value so far is given, first reaches each share of its peak."""
    levels = _SHARES * highest[-1]
    after = np.maximum(np.searchsorted(highest, levels), 1)
    rise = np.maximum(highest[after] - highest[after - 1], 1e-300)
    return times[after - 1] + (times[after] - times[after - 1]) * np.clip((levels - highest[after - 1]) / rise, 0, 1)


def _rate_position(rate: Floats) -> Floats:
    position = (np.log(np.maximum(rate, 1e-30)) - float(_LOG_RATES[0])) / float(_LOG_RATES[1] - _LOG_RATES[0])
    return np.clip(np.nan_to_num(position), 0, _LOG_RATES.size - 1)


def _split(position: Floats) -> tuple[Floats, Floats]:
    whole = np.floor(position)
    return whole.astype(np.intp), (position - whole).astype(np.float32)
