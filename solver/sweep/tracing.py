"""Following the fall line from many seeds at once, up to the ridge and down to the valley."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers
from ..section.model.piecewise import runs
from ..terrain.dem import Dem
from ..terrain.trace import trace_line
from .downhill import Downhill
from .swath import FallLine

# A section is plane, so a line may turn only so far from its heading at the seed. It ends where the ground falls
# another way, as it does along a ridge or a stream, or where the slope dies out.
MOST_TURN = math.radians(20)
MOST_ASKEW = math.radians(35)
LEAST_SLOPE = math.tan(math.radians(2))
LEAST_CELLS = 4


def reach(spacing: float) -> float:
    """How far a line follows the slope each way from its seed, in metres."""
    return float(np.clip(500.0, 15 * spacing, 100 * spacing))


@dataclass(frozen=True, eq=False)
class Paths:
    """The course of each seed, from the top down: `points[i, first[i] : last[i] + 1]`, with the seed in the middle."""

    points: Floats
    first: Integers
    last: Integers
    relief: Floats

    def course(self, index: int) -> Floats:
        """The positions along one path."""
        return self.points[index, self.first[index] : self.last[index] + 1]


def trace_paths(downhill: Downhill, seeds: Floats, spacing: float) -> Paths:
    """Trace each seed in steps of half the spacing. The ground must slope at every seed."""
    steps = round(2 * reach(spacing) / spacing)
    fall = downhill.fall(seeds)
    halves = [_half(downhill, seeds, sense * fall / np.abs(fall), sense, spacing / 2, steps) for sense in (-1, 1)]
    (above, up, rise), (below, down, drop) = halves
    middle = above.shape[1] - 1
    return Paths(np.hstack([above[:, :0:-1], below]), middle - up, middle + down, rise + drop)


def _half(
    downhill: Downhill, seeds: Floats, bearing: Floats, sense: int, step: float, steps: int
) -> tuple[Floats, Integers, Floats]:
    """The positions one way from each seed, how many steps each took, and the height that it covered."""
    positions = [seeds]
    counts, height = np.zeros(len(seeds), np.intp), np.zeros(len(seeds))
    moving, heading = np.arange(len(seeds)), bearing
    for taken in range(steps):
        here = positions[-1][moving]
        fall = sense * downhill.fall(here + heading * step / 2)
        turned = bearing[moving] * np.exp(1j * np.clip(np.angle(fall / bearing[moving]), -MOST_TURN, MOST_TURN))
        follows = (np.abs(fall) > LEAST_SLOPE) & (np.abs(np.angle(fall / turned)) < MOST_ASKEW)
        # The first step is always taken, so that even a hummock has a line.
        goes = follows | (taken == 0)
        heading = np.where(follows, turned, heading)[goes]
        moving = moving[goes]
        if not len(moving):
            break
        positions.append(positions[-1].copy())
        positions[-1][moving] = here[goes] + heading * step
        counts[moving] += 1
        height[moving] += step * np.abs((fall[goes] / heading).real)
    return np.column_stack(positions), counts, height


def finish_line(
    dem: Dem, downhill: Downhill, paths: Paths, index: int, seed: complex, spacing: float
) -> FallLine | None:
    """A path run on past its crest and its toe, and cut short at voids and the DEM's edge; None if little is left."""
    from shapely.geometry import LineString

    course, relief = paths.course(index), float(paths.relief[index])
    # Room for a deep circle under a low slope, without crossing the next valley from a high one.
    run_on = max(1.5 * spacing, min(3 * relief, 50 + 0.15 * relief))
    back = min(len(course) - 1, 4)
    ends = [course[0] - course[back], course[-1] - course[-1 - back]]
    whole = np.concatenate(
        [[course[0] + run_on * ends[0] / abs(ends[0])], course, [course[-1] + run_on * ends[1] / abs(ends[1])]]
    )
    corners = np.array(LineString(np.column_stack([whole.real, whole.imag])).simplify(spacing / 20).coords)
    trace = trace_line(dem, np.column_stack(downhill.grid.to_map(*downhill.cell(corners[:, 0] + 1j * corners[:, 1]))))
    if trace is None:
        return None
    stations = np.linspace(0, trace.length, math.ceil(2 * trace.length / dem.cell_size) + 1)
    known = ~np.isnan(dem.heights(*trace.to_map(stations)))
    at_seed = np.searchsorted(stations, trace.locate(*downhill.grid.to_map(*downhill.cell(np.array(seed))))[0])
    for start, stop in runs(known):
        if start <= at_seed < stop and stations[stop - 1] - stations[start] >= LEAST_CELLS * dem.cell_size:
            begin, end = float(stations[start]), float(stations[stop - 1])
            return FallLine(trace.between(begin, end), run_on - begin, trace.length - run_on - begin)
    return None
