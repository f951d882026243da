"""Moving a section's line, with its edits staying where they are on the ground."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..terrain.dem import Dem
from ..terrain.trace import Trace, trace_line
from .edits import Points
from .model import StudySection

_BEYOND = 1e5
"""How far, in metres, a line is taken to run on past its ends, so that an edit can leave it and come back."""


def moved(plan: StudySection, line: Points, crs: str, dem: Dem) -> StudySection:
    """The section on another line. Each place of an edit goes to the nearest point of that line."""
    old, new = (trace_line(dem, np.array(points), own) for points, own in ((plan.line, plan.crs), (line, crs)))
    if old is None or new is None:
        raise InputError("A line with edits must keep some length.")
    start = np.ravel(dem.metric.offset(*old.vertices[0], *new.vertices[0]))
    before, after = _in_metres(old, np.zeros(2)), _in_metres(new, start)

    def place(station: float) -> float:
        return round(after.locate(*map(float, before.to_map(np.array(station))))[0], 3)

    return replace(plan, line=line, crs=crs, edits=tuple(edit.placed(place) for edit in plan.edits))


def _in_metres(trace: Trace, start: Floats) -> Trace:
    """The trace on a plane in metres, where it begins at `start` and runs on past both ends."""
    vertices, stations = start + np.vstack([(0, 0), np.cumsum(trace.steps, axis=0)]), trace.stations.copy()
    for end, sense in ((0, -1), (-1, 1)):
        vertices[end] += sense * _BEYOND * trace.steps[end] / np.hypot(*trace.steps[end])
        stations[end] += sense * _BEYOND
    return Trace(vertices, stations, np.diff(vertices, axis=0))
