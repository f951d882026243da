"""One surface solved on fine slices, with its table of forces."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Amount, Floats
from ..mechanics.default import AUTO, chosen
from ..mechanics.equilibrium import drive, net_drive, resistance, side_forces
from ..mechanics.methods import Method, Solution, m_alpha, side_shear, trustworthy
from ..model.description import Circle
from ..model.piecewise import clamp, departure, middle
from ..slicing.lanes import Lanes
from ..slicing.slices import Slices, cut_slices
from ..slicing.surfaces import Arcs, Surfaces, behind_crack, buried_ends, crossing, first_slice, least_width
from .counted import counted_in
from .remarks import kind_of, slide_warnings
from .result import NO_DRIVE, SliceTable, Slide

DEFAULT_SLICES = 100

HIGHEST_FS = 1000.0
"""Beyond this the drive is rounding error."""


def solve_surface(lanes: Lanes, surface: Surfaces, method: Method, count: int, searched: bool = False) -> Slide | str:
    """Solve a batch of one surface, or say why it has no FS. A `searched` one must also be a trustworthy minimum."""
    x = _fine_edges(lanes, surface, count)
    z, ground = surface.base(x), lanes.ground_at(x)
    nodes = lanes.x[np.searchsorted(lanes.x, x[0, 0]) : np.searchsorted(lanes.x, x[-1, 0]), None]
    depths = np.vstack([ground - z, lanes.ground_at(nodes) - surface.base(nodes)])
    depth = float(depths.max())
    if searched and depths.min() < -0.1 * depth:
        return "the surface leaves the ground"
    if searched and x[-1, 0] - x[0, 0] < 0.95 * least_width(lanes, depths[0, 0]):
        return "the mass is a skin beside a crack"
    if searched and np.hypot(x[-1, 0] - x[0, 0], ground[0, 0] - ground[-1, 0]) < 0.5 * lanes.least_slide:
        return "the mass is a crumb"
    slices = cut_slices(lanes, x, z, ground)
    is_arc = isinstance(surface, Arcs)
    centre = (surface.centre_x, surface.centre_z) if isinstance(surface, Arcs) else (x[0], z[0])
    method, solution = chosen(slices, centre, is_arc) if method is AUTO else (method, method.solve(slices, centre))
    fs = float(solution.fs[0])
    if not fs < HIGHEST_FS:
        at_rest = fs >= HIGHEST_FS or method.shape is None or np.isnan(net_drive(drive(slices))[0])
        return NO_DRIVE if at_rest else f"{method.label} did not converge"
    if searched and not is_arc and not trustworthy(method, slices, solution, slack=0.5)[0]:
        return "the root is spurious"

    lane = int(surface.lane[0])
    direction = int(lanes.direction[lane])
    table, thrust = _table(lanes, lane, slices, ground, method, solution)
    circle = None
    if isinstance(surface, Arcs):
        centre_x, centre_z = lanes.to_section(surface.centre_x, lane)[0], surface.centre_z[0] + lanes.datum
        circle = Circle(float(centre_x), float(centre_z), float(surface.radius[0]))
    slide = Slide(
        fs=fs,
        method=method.name,
        kind=kind_of(lanes, lane, x[:, 0], z[:, 0], is_arc),
        surface=_outline(lanes, lane, x[:, 0], z[:, 0], ground[:, 0])[::direction],
        direction=direction,
        depth=depth,
        slices=table,
        circle=circle,
        interslice_ratio=None if solution.ratio is None else float(solution.ratio[0]),
        correction=None if solution.correction is None else float(solution.correction[0]),
        tension_depth=_tension_depth(thrust, (ground - z)[:, 0], table.weight.sum()),
        counted=counted_in(lanes, slices, table.material[::direction]),
    )
    uncracked = float(lanes.to_section(surface.head, lane)[0]) if searched else None
    return replace(slide, warnings=slide_warnings(lanes, slide, uncracked))


def _tension_depth(thrust: Floats, depth: Floats, weight: float) -> float:
    pulls = thrust.min() < -0.1 * thrust.max() - 1e-3 * weight
    return float(depth[thrust.argmin()]) if pulls else 0.0


def _fine_edges(lanes: Lanes, surface: Surfaces, count: int) -> Floats:
    """`count` slices, split further at the section's most telling nodes and wherever the surface crosses a line."""
    x = np.union1d(surface.edges(count), clamp(lanes.x, surface.head, surface.toe))[:, None]
    ends = buried_ends(lanes, x, lanes.ground_at(x) - surface.base(x))
    head, toe = ends[:, 0]
    if isinstance(surface, Arcs):
        even, own = replace(surface, head=ends[0], toe=ends[1]).edges(count)[:, 0], np.empty(0)
    else:
        even, own = np.linspace(head, toe, count + 1), clamp(surface.x[1:-1, 0], head, toe)
    inside = np.flatnonzero((lanes.x > head) & (lanes.x < toe) & (lanes.importance > 0))
    telling = np.argsort(-lanes.importance[inside], kind="stable")[
        : max(count, np.isinf(lanes.importance[inside]).sum())
    ]
    breaks = np.concatenate([own, lanes.x[inside[telling]]])
    x = behind_crack(lanes, surface, np.union1d(even, breaks)[:, None])

    def above(level: Amount) -> Callable[[Floats], Floats]:
        return lambda x: surface.base(x) - lanes.at(level, x)

    gaps = [above(level) for level in (*lanes.tops, lanes.head) if level is not None]
    if surface.bound(x) is not None:
        gaps.append(lambda x: surface.unbounded(x) - surface.bound(x))
    for gap in gaps:
        values = gap(x)[:, 0]
        sign = np.sign(values) * (np.abs(values) > 3 * lanes.lift)
        changes = np.flatnonzero(sign[1:] * sign[:-1] < 0)
        if changes.size:
            breaks = np.append(breaks, crossing(gap, x[changes], x[changes + 1]))

    # An even edge gives way to a break beside it, which keeps slivers out of the table.
    head = x[0, 0]
    second = head + first_slice(lanes, head, toe)
    breaks = np.unique(np.concatenate([[head, toe], breaks[(breaks > second) & (breaks < toe)]]))
    room = 0.2 * np.gradient(even)
    clear = np.searchsorted(breaks, even + room) == np.searchsorted(breaks, even - room)
    edges = np.union1d(breaks, even[clear & (even > second)])
    edges = edges[np.diff(edges, prepend=-np.inf) > lanes.lift]
    return edges[:, None]


def _outline(lanes: Lanes, lane: int, x: Floats, z: Floats, ground: Floats) -> Floats:
    """The surface's corners from head to toe, in the section's coordinates, starting down the crack."""
    z = np.minimum(z, ground)
    corner = np.abs(departure(x, z)) > 1e-3 * lanes.lift
    corner[[0, -1]] = True
    x, z = x[corner], z[corner]
    if ground[0] - z[0] > 100 * lanes.lift:
        x, z = np.append(x[0], x), np.append(ground[0], z)
    return np.column_stack([lanes.to_section(x, lane), z + lanes.datum])


def _table(
    lanes: Lanes, lane: int, slices: Slices, ground: Floats, method: Method, solution: Solution
) -> tuple[SliceTable, Floats]:
    """The table, and the thrust between slices that their equilibrium implies."""
    t = slices.tan_base
    secant = np.sqrt(1 + t * t)
    # The forces balance at the FS before any correction.
    fs = np.maximum(solution.fs / (1 if solution.correction is None else solution.correction), 1e-9)
    ratio, bond = side_shear(method, slices, solution)
    push = fs * drive(slices) - resistance(slices) - np.diff(bond + 0 * ratio, axis=0) * (fs * t - slices.tan_friction)
    thrust = side_forces(t, slices.tan_friction, push, fs, ratio)[0] * method.side_forces
    shear = ratio * thrust + bond
    normal = (slices.vertical - np.diff(shear, axis=0) - (slices.horizontal - np.diff(thrust, axis=0)) * t) / secant
    length = slices.width * secant
    effective = normal - slices.pore_pressure * length
    # The ambient pressure, which the methods leave out, goes back in so that the table shows the true loads.
    ambient = slices.ambient
    unknown = np.nan if method.needs_circle else 1.0
    columns = {
        "base_z": middle(slices.z) + lanes.datum,
        "top_z": middle(ground) + lanes.datum,
        "base_angle": np.degrees(np.arctan(t)),
        "base_length": length,
        "weight": slices.weight,
        "surface_load": slices.vertical - slices.weight + ambient * slices.width,
        "horizontal_load": slices.horizontal + ambient * np.diff(ground, axis=0),
        "pore_pressure": slices.pore_pressure + ambient,
        "cohesion": slices.cohesion,
        "friction_angle": np.degrees(np.arctan(slices.tan_friction)),
        "normal_force": effective,
        "shear_force": (slices.cohesion * length + effective * slices.tan_friction) / fs,
        "m_alpha": m_alpha(slices, fs, ratio),
        "side_normal": (thrust + ambient * (ground - slices.z))[1:] * unknown,
        "side_shear": shear[1:] * unknown,
    }
    direction = lanes.direction[lane]
    edges = lanes.to_section(slices.x[:, 0], lane)[::direction]
    rows = {name: np.broadcast_to(column, t.shape)[::direction, 0].copy() for name, column in columns.items()}
    return SliceTable(edges[:-1], edges[1:], material=_materials(lanes, slices)[::direction], **rows), thrust[:, 0]


def _materials(lanes: Lanes, slices: Slices) -> tuple[str, ...]:
    x, z = slices.x[:, 0], slices.z[:, 0]
    tier = sum((middle(lanes.at(top, x) - z) > -0.1 * lanes.lift for top in lanes.tops), np.zeros(len(x) - 1, int))
    material = lanes.strata.material[tier, lanes.node[np.searchsorted(lanes.x, middle(x))]]
    return tuple(lanes.strata.names[index] for index in material)
