"""Bishop's and Spencer's FS of many surfaces at once, written apart from the solver in order to check it.

A batch of surfaces is two arrays, `x` and `z`, with a row of slice edges for each. No FS is `inf`.
"""

from dataclasses import dataclass

import numpy as np

LEAST_M_ALPHA = 0.2
CLEARANCE = 0.001  # A surface that follows a boundary lies this far above it, in the upper material.
THINNEST = 0.02  # The least depth of a slide where the section sets none.

_SECTION_KEYS = {"format", "version", "name", "units", "ground", "materials", "layers", "condition", "search"}
_SECTION_KEYS |= {"piezometric_line", "phreatic_correction", "water_unit_weight", "loads", "seismic"}
_MATERIAL_KEYS = {"unit_weight", "cohesion", "friction_angle", "impenetrable"}
_MATERIAL_KEYS |= {"undrained_strength", "undrained_gradient", "undrained_datum"}


def height(line, x):
    return np.interp(x, line[0], line[1])


class Slope:
    """The part of a section file that ordinary sections use. The rest is refused, never ignored."""

    def __init__(self, data):
        self.ground = np.array(data["ground"], float).T
        self.left, self.right = self.ground[0, [0, -1]]
        materials = [data["materials"][layer["material"]] for layer in data["layers"]]
        self.tops = [np.array(layer["top"], float).T for layer in data["layers"][1:]]
        self.rock = self.tops[-1] if materials[-1].get("impenetrable") else None
        self.soils = materials if self.rock is None else materials[:-1]
        self.water = np.array(data["piezometric_line"], float).T if "piezometric_line" in data else None
        self.water_unit_weight = data.get("water_unit_weight", 62.4 if data.get("units") == "US" else 9.81)
        self.phreatic_correction = data.get("phreatic_correction", False)
        self.loads = data.get("loads", [])
        self.kh = data.get("seismic", {}).get("kh", 0)
        self.min_depth = max(data.get("search", {}).get("min_depth", 0), THINNEST)

        lines = [self.ground, *self.tops] + ([] if self.water is None else [self.water])
        load_ends = [load[end] for load in self.loads for end in ("from", "to")]
        self.vertices = np.unique(np.concatenate([line[0] for line in lines] + [load_ends]))
        turns = np.abs(np.diff(np.arctan2(np.diff(self.ground[1]), np.diff(self.ground[0]))))
        self.corners = np.concatenate([self.ground[0, 1:-1][np.argsort(-turns)[:10]], load_ends])

        unknown = set(data) - _SECTION_KEYS | set(data.get("search", {})) - {"kind", "min_depth"}
        unknown |= {key for material in materials for key in material} - _MATERIAL_KEYS
        if any((np.diff(line[0]) <= 0).any() for line in lines):
            unknown.add("a step")
        if any(top[0, 0] > self.left or top[0, -1] < self.right for top in self.tops):
            unknown.add("a top that stops short")
        if self.water is not None and (height(self.water, self.vertices) > self.level(self.vertices) + 0.01).any():
            unknown.add("standing water")
        for soil in self.soils:
            if soil.get("impenetrable"):
                unknown.add("soil under rock")
            if {"undrained_strength", "friction_angle"} <= set(soil):
                unknown.add("two strengths")
            if "undrained_gradient" in soil and "undrained_datum" not in soil:
                unknown.add("a gradient with no datum")
        if unknown:
            raise ValueError(f"the brute force does not know {', '.join(sorted(unknown))}")

    def level(self, x):
        return height(self.ground, x)

    def outcrops(self, line):
        """The x at which a line crosses the ground."""
        x = self.vertices
        gap = self.level(x) - height(line, x)
        at = np.flatnonzero((gap[:-1] > 0) != (gap[1:] > 0))
        return x[at] + (x[at + 1] - x[at]) * gap[at] / (gap[at] - gap[at + 1])


@dataclass
class Slices:
    """In the terms of docs/methods.md, with x turned to rise towards the toe."""

    x: np.ndarray  # of the middle of each base
    z: np.ndarray
    tan_alpha: np.ndarray
    tan_phi: np.ndarray
    drive: np.ndarray
    resistance: np.ndarray
    seismic_moment: np.ndarray  # of each surface: every slice's seismic force about its own base
    possible: np.ndarray  # of each surface: it is buried, deep enough, and driven towards its toe


def _middle(values):
    return (values[:, 1:] + values[:, :-1]) / 2


def _positive_part(values):
    """The share of each slice's width over which a linear quantity is positive, and the mean of that part."""
    positive = _middle(np.maximum(values, 0))
    share = positive / (_middle(np.abs(values)) + 1e-300)
    return share, share * positive


def cut(slope, x, z):
    """A base that crosses a boundary takes each material's strength over its share of the length."""
    width, base, ground = np.diff(x), _middle(z), slope.level(x)
    depth = ground - z
    column, moment, cohesion, tan_phi = (np.zeros_like(width) for _ in range(4))
    top, share_below, height_below = -np.inf, 0, 0
    for index, soil in reversed(list(enumerate(slope.soils))):
        if index:
            top = np.maximum(top, height(slope.tops[index - 1], x))
            share, above_base = _positive_part(top - z)
            above_base -= _positive_part(top - ground)[1]
        else:
            share, above_base = 1, _middle(depth)
        column += soil["unit_weight"] * (above_base - height_below)
        if slope.kh:
            moment += soil["unit_weight"] * (above_base**2 - height_below**2) / 2
        strength = soil.get("undrained_strength", soil.get("cohesion", 0))
        if "undrained_gradient" in soil:
            strength = strength + soil["undrained_gradient"] * np.maximum(soil["undrained_datum"] - base, 0)
        cohesion += (share - share_below) * strength
        tan_phi += (share - share_below) * np.tan(np.radians(soil.get("friction_angle", 0)))
        share_below, height_below = share, above_base

    vertical, horizontal = column * width, slope.kh * column * width
    for load in slope.loads:
        vertical = vertical + load["pressure"] * np.diff(np.clip(x, load["from"], load["to"]))
    uplift = 0
    if slope.water is not None:
        uplift = slope.water_unit_weight * _positive_part(height(slope.water, x) - z)[1] * width
        if slope.phreatic_correction:
            gradient = np.diff(slope.water[1]) / np.diff(slope.water[0])
            uplift /= 1 + gradient[np.searchsorted(slope.water[0, 1:-1], _middle(x))] ** 2
        uplift = np.minimum(uplift, vertical)

    real = width > 1e-7
    fall = -np.diff(z) / np.where(real, width, np.inf)
    push = (vertical * fall).sum(1)
    direction = np.sign(push)[:, None]
    t = direction * fall
    return Slices(
        x=direction * (_middle(x) - x[:, :1]),
        z=base,
        tan_alpha=t,
        tan_phi=tan_phi * real,
        drive=vertical * t + horizontal,
        resistance=(cohesion * width - uplift * tan_phi) * (1 + t * t) + tan_phi * (vertical - horizontal * t),
        seismic_moment=slope.kh * (moment * width).sum(1),
        possible=(depth.min(1) > -1e-6) & (depth.max(1) >= slope.min_depth) & (np.abs(push) > 1e-6 * vertical.sum(1)),
    )


def _dot(a, b):
    return np.einsum("ij,ij->i", a, b)


def _mobilised(slices, arm, couple):
    """The k = 1/F at which level side forces, ΔE = (T − k·R) / (1 + k·p·t), give Σ ΔE·arm = couple; or nan."""
    friction = slices.tan_phi * slices.tan_alpha
    pole = 1 / np.maximum(-friction.min(1), 1e-3)  # Here some mα reaches 0.
    k = np.minimum(0.7, pole / 2)
    for _ in range(8):
        m = 1 + k[:, None] * friction
        thrust = (slices.drive - k[:, None] * slices.resistance) / m
        step = (_dot(arm, thrust) - couple) / _dot(arm, (slices.resistance + thrust * friction) / m)
        k = np.clip(k + step, k / 4, (k + pole) / 2)
        if not (np.abs(step[slices.possible]) > 1e-4 * k[slices.possible]).any():
            break
    return np.where(np.abs(step) < 1e-3 * k, k, np.nan)


def bishop(slope, x, z, centre_z):
    """Moments about the centre. They are written with the side forces, so that they hold off the arc too."""
    slices = cut(slope, x, z)
    with np.errstate(all="ignore"):
        k = _mobilised(slices, centre_z[:, None] - slices.z, slices.seismic_moment)
        return np.where(slices.possible & (k > 1e-3), 1 / k, np.inf)


def spencer(slope, x, z):
    """Newton's method in k = 1/F and λ, on Σ ΔE = 0 and Σ ΔE·(z + λ·x) + the seismic moment = 0."""
    slices = cut(slope, x, z)
    t, p, level = slices.tan_alpha, slices.tan_phi, slices.z - z[:, :1]
    with np.errstate(all="ignore"):
        k = 0.93 * _mobilised(slices, np.ones_like(t), 0)
        ratio = np.minimum(0.8 * np.abs(z[:, -1] - z[:, 0]) / (x[:, -1] - x[:, 0]), 0.7)
        for _ in range(7):
            k_column, ratio_column = k[:, None], ratio[:, None]
            friction = p * (t - ratio_column)
            m = 1 + ratio_column * t + k_column * friction
            thrust = (slices.drive - k_column * slices.resistance) / m
            by_k = -(slices.resistance + thrust * friction) / m
            by_ratio = -thrust * (t - k_column * p) / m
            arm = level + ratio_column * slices.x
            force, moment = thrust.sum(1), _dot(thrust, arm) + slices.seismic_moment
            a, b = by_k.sum(1), by_ratio.sum(1)
            c, d = _dot(by_k, arm), _dot(by_ratio, arm) + _dot(thrust, slices.x)
            k_step, ratio_step = (b * moment - d * force) / (a * d - b * c), (c * force - a * moment) / (a * d - b * c)
            k = np.clip(k + k_step, k / 2, k * 2)
            ratio = ratio + np.clip(ratio_step, -0.25, 0.25)
        m_alpha = (m / np.sqrt(1 + t * t)).min(1) / np.hypot(1, ratio)
        root = (np.abs(k_step) < 1e-4 * k) & (np.abs(ratio_step) < 1e-3) & (k > 1e-3)
        return np.where(slices.possible & root & (ratio >= 0) & (m_alpha >= LEAST_M_ALPHA), 1 / k, np.inf)
