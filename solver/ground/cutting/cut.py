"""Cutting the ground along a line on the map."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...account import Account
from ...arrays import Flags, Floats
from ...section.bands import infinite_slope_along
from ...section.model.description import Search, Section
from ...section.model.piecewise import runs
from ...section.model.soil_ranges import MAX_POINTS
from ...section.slides.result import OK
from ...site.boreholes.logs import Log, logs_near
from ...site.surfaces.interpolation import extrapolation_warning
from ...tables.names import listing
from ...terrain.profile import line_warnings, outline_crossings, profile_stations
from ...terrain.trace import SAME_PLACE, MisplacedLineError, Trace, trace_line
from ..columns.column import Columns, Draw
from ..columns.sampling import Ground
from ..model.description import GroundModel
from .layout import Layout

EMPTY = "empty line"
OUTSIDE = "outside the DEM"
NO_HEIGHTS = "no data in the DEM"
NO_GROUND = "no ground data"
TOO_SHORT = "too short"
TOO_LONG = "too long"

LEAST_CELLS = 3
_THINNEST = 0.45
"""In metres. A thinner layer is topsoil, whose slip is no slide."""

_WEAKEST_SHARES = (0.02, 0.1)
"""Of a line: a short bank on it, and a whole slope."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A section whose x is the station along `trace`, or else a `status` that says why there is none."""

    section: Section | None
    status: str
    trace: Trace | None = None
    warnings: tuple[str, ...] = ()
    """Those of this line alone."""
    logs: tuple[Log, ...] = ()
    """The boreholes near the line."""
    layout: Layout | None = None
    accounts: tuple[Account, ...] = ()
    """Of the tables that gave the model's numbers, for a surveyed profile, which has no `Ground` to give them."""

    @property
    def length(self) -> float:
        """The whole line's length on plan, in metres."""
        return self.trace.length if self.trace else 0.0


def cut_section(
    ground: Ground,
    line: Any,
    crs: str = "",
    *,
    name: str = "",
    kind: str = "both",
    min_depth: float | None = None,
    draw: Draw | None = None,
    advise: bool = True,
) -> Cut:
    """Cut a section along a shapely line or an array of points, in `crs` or else the DEM's.

    `min_depth` is by default the lesser of one cell and half the soil's thickness. Without `advise`, the line's course
    is not judged and no boreholes are gathered.
    """
    dem = ground.dem
    try:
        trace = trace_line(dem, line, crs)
    except MisplacedLineError as error:
        return Cut(None, OUTSIDE, None, (str(error),))
    if trace is None:
        return Cut(None, EMPTY)
    steps = outline_crossings(trace, ground.outlines)
    stations = profile_stations(dem, trace, steps, MAX_POINTS)
    if stations is None:
        return Cut(None, TOO_LONG, trace, (f"The line needs more than {MAX_POINTS:,} points. Split it.",))
    stations, sampled = _doubled(stations, steps)
    places = dem.points(*trace.to_map(sampled))
    on_dem = ~np.isnan(places.z)
    if not on_dem.any():
        column, row = dem.grid.to_cell(places.x, places.y)
        within = (column > 0) & (column < dem.grid.width) & (row > 0) & (row < dem.grid.height)
        return Cut(None, NO_HEIGHTS if within.any() else OUTSIDE, trace)
    columns = ground.columns(places, draw)
    drawn = _drawn(stations, trace)
    usable = _in_runs(on_dem & drawn & np.logical_not(columns.missing), stations, LEAST_CELLS * dem.cell_size)
    if not usable.any():
        return Cut(None, NO_GROUND if np.any(columns.missing) else TOO_SHORT, trace)

    along = stations, usable, trace.bearing(sampled)
    section, layout = lay_out(ground.model, columns, along, name, kind, min_depth, dem.cell_size)
    warnings = _gap_warnings(stations, on_dem | ~drawn, columns, trace)
    warnings += _far_warning(stations, usable, columns)
    if not advise:
        return Cut(section, OK, trace, warnings)
    warnings += line_warnings(dem, trace, stations[usable])
    return Cut(section, OK, trace, warnings, _logs(ground, section, trace), layout)


def lay_out(
    model: GroundModel,
    columns: Columns,
    along: tuple[Floats, Flags, Floats],
    name: str,
    kind: str,
    min_depth: float | None,
    cell_size: float,
) -> tuple[Section, Layout]:
    """The section of some columns, given the station of each, whether it is usable, and the line's bearing there."""
    depth = _least_depth(columns, along[1], cell_size) if min_depth is None else float(min_depth)
    layout, search = Layout(model, columns, *along), Search(kind, depth, automatic_depth=min_depth is None)
    section = layout.section(name, search)
    thin = any(np.any((layer.base > _THINNEST) & (layer.base < depth)) for layer in columns.layers)
    has_datum = any(layer.soil.undrained_datum is not None for layer in columns.layers)
    if min_depth is None and (thin or has_datum or model.storm):
        section = replace(section, search=replace(search, min_depth=_clear_of_weak_layers(section, depth)))
    return section, layout


def _doubled(stations: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """The stations with each step twice, and where to sample each: just before and just after a step."""
    at = np.unique(np.searchsorted(stations, steps - 1.5 * SAME_PLACE))
    nudge = np.zeros(len(stations))
    nudge[at] = SAME_PLACE / 4
    return np.insert(stations, at, stations[at]), np.insert(stations + nudge, at, stations[at] - nudge[at])


def _drawn(stations: Floats, trace: Trace) -> Flags:
    drawn = np.ones(len(stations), bool)
    for start, end in trace.breaks:
        drawn &= (stations < start + SAME_PLACE) | (stations > end - SAME_PLACE)
    return drawn


def _in_runs(flags: Flags, stations: Floats, least: float) -> Flags:
    """Only the runs of flags that are at least so long."""
    kept = np.zeros(len(flags), bool)
    for start, stop in runs(flags):
        kept[start:stop] = stations[stop - 1] - stations[start] >= least * (1 - 1e-9)
    return kept


def _length_without(flags: Flags, stations: Floats) -> float:
    return float(np.diff(stations)[~(flags[1:] & flags[:-1])].sum())


def _gap_warnings(stations: Floats, on_dem: Flags, columns: Columns, trace: Trace) -> tuple[str, ...]:
    described = np.logical_not(np.broadcast_to(columns.missing, on_dem.shape))
    causes = {"crosses a void or leaves the DEM": on_dem, "has a gap in the ground model's data": described}
    warnings = [
        f"The line {cause} for {lost:,.0f} m ({lost / trace.length:.0%} of it). The rest is analysed, "
        "and no slip surface spans the gap."
        for cause, flags in causes.items()
        if (lost := _length_without(flags, stations))
    ]
    if trace.breaks:
        warnings.append("The line's parts do not meet. Each is analysed, and no slip surface spans the gap.")
    return tuple(warnings)


def _far_warning(stations: Floats, usable: Flags, columns: Columns) -> tuple[str, ...]:
    far = usable & columns.extrapolated
    stretches = listing((f"{stations[start]:.0f} to {stations[stop - 1]:.0f} m" for start, stop in runs(far)), 4)
    return extrapolation_warning(f"this section ({stretches})", float(far.sum() / usable.sum()))


def _least_depth(columns: Columns, usable: Flags, cell_size: float) -> float:
    """The soil is what lies above the floor or, on ground that has none, the first layer."""
    soil = np.where(np.isinf(columns.floor), columns.layers[0].base, columns.floor)
    thickness = np.broadcast_to(soil, usable.shape)[usable]
    thickness = thickness[thickness > 0]
    return min(cell_size, float(np.median(thickness)) / 2) if thickness.size else cell_size


def _clear_of_weak_layers(section: Section, depth: float) -> float:
    """A least depth must not hide a thin layer, an undrained datum or a storm's wet top that is weaker than below."""
    _, fs, depths = infinite_slope_along(section, (_THINNEST, depth))
    if not (known := np.isfinite(fs)).any():
        return depth
    fs, depths = fs[known], depths[known]
    weakest = min(float(np.median(depths[fs <= np.quantile(fs, share)])) for share in _WEAKEST_SHARES)
    return weakest / 2 if weakest < 0.99 * depth else depth


def _logs(ground: Ground, section: Section, trace: Trace) -> tuple[Log, ...]:
    if ground.strata is None:
        return ()
    stations, heights = section.ground.T
    return tuple(logs_near(ground.strata, *trace.to_map(stations), stations, heights))
