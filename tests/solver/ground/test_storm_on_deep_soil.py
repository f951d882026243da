"""A storm's least FS on a bank of deep soil, against a plain Bishop on Iverson's pressures."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import erfc

from headscarp.solver.options import SectionOptions
from headscarp.tests.solver.ground.hillside import Hillside, line_result, sweep_fs

PROFILE = np.array([(-30, 107), (-6, 107), (6, 100), (30, 100)], float)
WEIGHT, WATER, FRICTION, CONDUCTIVITY, LEAST_DEPTH, SLICES = 19, 9.81, 33, 1e-5, 0.5, 80


def ground_at(x):
    return np.interp(x, *PROFILE.T)


def pore_pressure(x, depth, hour, table, diffusivity, rain):
    cos2 = 1 / (1 + ((ground_at(x + 1e-6) - ground_at(x)) / 1e-6) ** 2)

    def since(start):
        time = np.maximum((hour - start) * 3600 * 4 * diffusivity / cos2 / depth**2, 1e-12)
        return np.sqrt(time / np.pi) * np.exp(-1 / time) - erfc(1 / np.sqrt(time))

    head, start = cos2 * (depth - table), 0
    for hours, rate in rain:
        head = head + depth * min(rate / 3.6e6 / CONDUCTIVITY, 1) * (since(start) - since(start + hours))
        start += hours
    return WATER * np.clip(head, 0, depth * cos2)


def bishop(head, toe, sag, hour, cohesion, *storm):
    """The FS of the arc between two stations, whose middle lies `sag` below its chord."""
    run, fall = toe - head, ground_at(head) - ground_at(toe)
    if run < 1 or fall <= 0 or sag <= 0:
        return 9.0
    chord = math.hypot(run, fall)
    radius = chord**2 / (8 * sag) + sag / 2
    centre_x = (head + toe) / 2 + (radius - sag) * fall / chord
    centre_z = ground_at(head) - fall / 2 + (radius - sag) * run / chord
    x = head + (np.arange(SLICES) + 0.5) * run / SLICES
    sin = (centre_x - x) / radius
    cos = np.sqrt(np.maximum(1 - sin**2, 0))
    depth = ground_at(x) - (centre_z - radius * cos)
    if centre_z < ground_at(head) or depth.min() <= 0 or depth.max() < LEAST_DEPTH:
        return 9.0
    friction, fs = math.tan(math.radians(FRICTION)), 1.5
    strength = cohesion + (WEIGHT * depth - pore_pressure(x, depth, hour, *storm)) * friction
    for _ in range(12):
        fs = (strength / (cos + sin * friction / fs)).sum() / (WEIGHT * depth * sin).sum()
    return float(fs)


def least_bishop(hours, *ground):
    """The least FS of any circle at any of these hours or near them, and its circle and hour."""
    seeds = [(head, toe, sag, hour) for head in (-7, -9) for toe in (5.9, 7) for sag in (1, 2, 3) for hour in hours]
    best = sorted(seeds, key=lambda seed: bishop(*seed, *ground))[:3]
    found = [minimize(lambda at: bishop(*at, *ground), seed, method="Nelder-Mead") for seed in best]
    return min((each.fun, *each.x) for each in found)


@pytest.mark.parametrize(
    ("cohesion", "table", "diffusivity", "rain", "floor"),
    [
        (4, 2.0, 1e-4, [[10, 30]], 12),
        (4, 2.0, 1e-4, [[10, 30]], 40),
        (3, 1.2, 1e-4, [[4, 60]], 15),
        (5, 3.0, 6e-4, [[5, 25], [6, 0], [4, 30], [10, 2]], 15),
    ],
    ids=["long rain", "a deeper floor", "the least comes after the rain", "two bursts"],
)
def test_the_least_fs_and_its_hour_are_bishops(land, cohesion, table, diffusivity, rain, floor):
    bank, own = Hillside(land, PROFILE, cell=0.5), (cohesion, table, diffusivity, rain)
    fs, *circle, hour = least_bishop(np.cumsum([hours for hours, _ in rain]) * 1.05, *own)
    soil = {"cohesion": cohesion, "friction_angle": FRICTION, "conductivity": CONDUCTIVITY, "diffusivity": diffusivity}
    with bank.ground(soil=soil, depth=floor, water={"depth": table}, storm={"rain": rain}) as ground:
        result = line_result(ground, bank.line, SectionOptions("bishop", min_depth=LEAST_DEPTH))
        swept = sweep_fs(ground, bank.line, method="bishop", min_depth=LEAST_DEPTH)
    assert fs < 0.93 * bishop(*circle, 0, *own)
    assert [result.fs, swept] == pytest.approx([fs, fs], rel=0.03)
    assert result.hour == pytest.approx(hour, rel=0.03)

    hours, curve = np.transpose(result.curve)
    assert (curve.min(), hours[curve.argmin()]) == pytest.approx((result.fs, result.hour), rel=1e-3)
    for at in np.searchsorted(hours, [0, hour / 2, 1.5 * hour]):
        at_that_hour = minimize(lambda arc, when=hours[at]: bishop(*arc, when, *own), circle, method="Nelder-Mead")
        assert curve[at] == pytest.approx(at_that_hour.fun, rel=0.03)
