"""The most rain that has ever been measured, by duration."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats

# Hours and mm. Those of a day and more are from La Réunion and Cherrapunji.
_RECORDS = np.array(
    [
        (1 / 60, 42),
        (8 / 60, 126),
        (0.25, 198),
        (0.7, 305),
        (1, 401),
        (2.75, 559),
        (4.5, 782),
        (9, 1087),
        (24, 1825),
        (48, 2493),
        (72, 3930),
        (96, 4936),
        (744, 9300),
        (8760, 26470),
    ]
)


def record_depth(hours: Floats | float) -> Floats:
    """In mm. Below a minute and beyond a year, the nearest record's intensity holds."""
    within = np.clip(hours, _RECORDS[0, 0], _RECORDS[-1, 0])
    return np.asarray(np.exp(np.interp(np.log(within), *np.log(_RECORDS.T))) * hours / within)


def beyond_records(hours: Floats, depths: Floats) -> tuple[float, float] | None:
    """The hours and mm of the stretch of a storm that passes its record by most, if any does."""
    times, totals = np.append(0.0, np.cumsum(hours)), np.append(0.0, np.cumsum(depths))
    stretches = [(hours[row], depths[row]) for row in [np.argmax(depths / record_depth(hours))]]
    for span in (span for span in (*_RECORDS[:, 0], times[-1]) if hours.min() < span <= times[-1]):
        stretches.append((span, (np.interp(times + span, times, totals) - totals).max()))
    span, depth = max(stretches, key=lambda stretch: float(stretch[1] / record_depth(stretch[0])))
    return (float(span), float(depth)) if depth > 1.001 * record_depth(span) else None
