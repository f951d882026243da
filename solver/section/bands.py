"""A section as it is drawn: its materials and water as they really lie, and the infinite-slope FS along it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from ..arrays import Amount, Floats, is_zero
from ..laws.infiltration import storm_response
from ..laws.soil import Soil, steepest_bed, strengths
from ..laws.water import STORM_STEPS, Soaking, in_series, pore_pressure
from .mechanics.infinite import infinite_slope_fs
from .model.description import METRE, Line, Section
from .model.piecewise import cos_squared, middle, value_at
from .slicing.strata import Strata, resolve
from .slicing.tiers import perch_of, soils_of


@dataclass(frozen=True, eq=False)
class Band:
    """A material between `lower` and `upper`, which are NaN where it is absent. The lowest band reaches very deep."""

    material: str
    x: Floats
    upper: Floats
    lower: Floats


def bands(section: Section) -> list[Band]:
    """Every material that is present, from the ground down."""
    strata = _drawn(section)
    lowers = _bases(strata)
    found = []
    for upper, lower, materials in zip(strata.tops, lowers, strata.material):
        thick = np.convolve(upper > lower, [1, 1, 1], "full")[1:-1] > 0
        for index in dict.fromkeys(materials.tolist()):
            shown = np.where(thick & (materials == index) & ~_without_data(strata), 1, np.nan)
            if not np.isnan(shown).all():
                found.append(Band(strata.names[index], strata.x, upper * shown, lower * shown))
    return found


def water_lines(section: Section) -> tuple[Line | None, Line | None]:
    """The piezometric line and the level of the pool, after any drawdown. The pool stands only above the ground."""
    strata = _drawn(section)
    head, pool = (
        None if level is None else np.column_stack([strata.x, level])
        for level in (strata.water.head, strata.water.pool)
    )
    return head, pool


def infinite_slope_along(
    section: Section, depths: tuple[float, float] = (0.0, np.inf)
) -> tuple[Floats, Floats, Floats]:
    """The x of the middle of each piece of the section, its least infinite-slope FS, and the depth of that plane.

    The planes are those of the regional map: each boundary, between `depths` and down to the floor. The FS is NaN
    where there is no boundary or no data. Loads and standing water, being local, are left out.
    """
    ground = section.ground
    more = np.linspace(ground[0, 0], ground[-1, 0], max(300 - len(ground), 0))[1:-1]
    ground = np.insert(
        ground, np.searchsorted(ground[:, 0], more, "right"), np.array([more, value_at(ground, more)]).T, 0
    )
    strata = resolve(replace(section, ground=ground))
    conditions = ("drained", "undrained") if section.condition == "both" else (section.condition,)
    with np.errstate(all="ignore"):
        planes = [plane for condition in conditions for plane in _planes(section, strata, condition, depths[1])]
    fs, depth = np.transpose(planes, (1, 0, 2))
    fs = np.where(depth >= depths[0], fs, np.nan)
    worst = np.nan_to_num(fs, nan=np.inf).argmin(axis=0), np.arange(fs.shape[1])
    fs, depth = fs[worst], depth[worst]
    real = np.diff(strata.x) > 1e-5 * strata.length
    return np.extract(real, middle(strata.x)), np.where(strata.in_gap, np.nan, fs)[real], depth[real]


@lru_cache(maxsize=2)  # One drawing asks four times, and once more for the ground before a remedy.
def _drawn(section: Section) -> Strata:
    return resolve(section)


def _bases(strata: Strata) -> Floats:
    return np.vstack([strata.tops[1:], np.full(len(strata.x), strata.bottom)])


def _without_data(strata: Strata) -> Floats:
    return np.append(True, strata.in_gap) & np.append(strata.in_gap, True)


def _planes(section: Section, strata: Strata, condition: str, deepest: float) -> Iterator[tuple[Floats, Floats]]:
    """The FS and the depth at each layer's top, base and undrained datum, and in steps between in a storm."""
    fall, ground, water = -np.diff(strata.ground) / np.diff(strata.x), middle(strata.ground), strata.water
    slope, kh, water_weight = np.abs(fall), value_at(section.kh, middle(strata.x)), section.water_weight
    dry = np.full(len(fall), -np.inf)
    saturated = dry if water.saturated is None else middle(water.saturated)

    def under(level: Floats | None, z: Floats) -> Amount:
        if level is None:
            return 0.0
        head = np.minimum(middle(level), np.inf if water.pool is None else np.where(flooded, ground, np.inf))
        height = np.maximum(head - z, 0) * (cos_squared(strata.x, level) if section.phreatic_correction else 1)
        if water.bared is not None:
            height -= (middle(water.bared) > 0) * (ground - z) * (1 - cos_squared(strata.x, strata.ground))
        return water_weight * height

    flooded = np.greater(dry if water.pool is None else middle(water.pool), ground)
    (above, full_above), soils = np.zeros((2, len(fall))), soils_of(section, strata, condition)
    floor = np.maximum(strata.ground - np.minimum(strata.soil_depth(section), deepest), strata.bottom)
    perch = np.inf if section.storm is None else middle(perch_of(section, strata, soils))
    passed: list[tuple[Amount, Soil]] = []
    tops, bases = (map(middle, np.maximum(levels, floor)) for levels in (strata.tops, _bases(strata)))
    for soil, top, base in zip(soils, tops, bases):
        soil = soil.mapped(middle)
        soil = replace(soil, bedding_dip=soil.bedding_dip * np.sign(fall))
        on_beds = steepest_bed(soil, slope)
        *levels, _ = np.linspace(top, base, 2 if section.storm is None else STORM_STEPS + 1)
        datum = [] if is_zero(soil.gradient) else [np.clip(soil.datum, base, top)]
        for z in (*levels, *datum, base):
            wet = np.clip(saturated, z, top) - z
            weight = above + soil.unit_weight * (top - z - wet) + soil.saturated_unit_weight * wet
            full = full_above + soil.saturated_unit_weight * (top - z)
            pressure = pore_pressure(soil, weight, under(water.head, z), partial(under, water.lake, z))
            gain: Amount = 0.0
            if section.storm is not None:
                depths, metre = (ground - saturated, perch), METRE[section.units]
                level = cos_squared(strata.x, strata.ground)
                soaked = in_series(soil, [*passed, (top - z, soil)])
                soaking = Soaking(soaked, ground - z, level, depths, pressure / water_weight, ~flooded, metre)
                rise = soaking.rise(storm_response(section.storm.rain).peak(soaking.rate, soaking.conductivity))
                pressure, gain = pressure + water_weight * rise, soaking.weight_gain(rise, full - weight) * soil.drained
            for own, dip in zip(filter(None, strengths(soil, partial(np.asarray, z), on_beds)), (slope, on_beds)):
                fs = infinite_slope_fs(dip, weight + gain, pressure, own.cohesion, own.tan_friction, kh)
                yield np.where(own.applies & (top > base) & (weight > 0) & (z > strata.bottom), fs, np.nan), ground - z
        above, full_above = weight, full
        passed.append((top - base, soil))
