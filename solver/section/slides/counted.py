"""What counted in a slide's FS, read from its slices, and what the section holds that might have."""

from __future__ import annotations

import numpy as np

from ...laws import features
from ..model.description import Section
from ..model.piecewise import middle
from ..model.roots import is_rooted
from ..slicing.lanes import Lanes
from ..slicing.slices import Slices, water_in_crack


def counted_in(lanes: Lanes, slices: Slices, materials: tuple[str, ...]) -> tuple[str, ...]:
    """For a batch of one surface, with the material under each slice."""
    section, x = lanes.section, slices.x
    ground, bases = lanes.ground_at(x), [section.materials[name] for name in materials]
    rubs = np.broadcast_to(np.greater(slices.tan_friction, 0), slices.width.shape)[:, 0]
    wet = rubs & (np.broadcast_to(slices.pore_pressure + slices.ambient - slices.rise, slices.width.shape)[:, 0] > 1e-6)
    by_ru = np.array([soil.ru is not None for soil in bases])
    saturated = lanes.saturated is not None and np.any(lanes.at(lanes.saturated, x) > slices.z + 100 * lanes.lift)
    heavier = any(np.any(soil.saturated_unit_weight != soil.unit_weight) for soil in lanes.soils)
    soaked = np.any(np.greater(slices.rise, 1e-6))
    in_soil = lanes.saturated is not None and np.any(
        ground - lanes.at(lanes.saturated, x) < lanes.at(lanes.soil_depth, x)
    )
    cracked = lanes.crack_depth is not None and ground[0, 0] - slices.z[0, 0] > 100 * lanes.lift
    undrained = np.array(
        [
            soil.undrained_strength is not None and (section.condition != "drained" or soil.cohesion is None)
            for soil in bases
        ]
    )
    found = {
        features.GROUNDWATER: (wet & ~by_ru).any() or (saturated and heavier) or (soaked and in_soil),
        features.RU: (wet & by_ru).any(),
        features.STANDING_WATER: lanes.pool is not None and np.any(lanes.at(lanes.pool, x) > ground + 100 * lanes.lift),
        features.DRAWDOWN: np.any(lanes.at(lanes.fall, middle(x)) > 100 * lanes.lift),
        features.STORM: soaked,
        features.EARTHQUAKE: np.any(lanes.at(lanes.kh, middle(x))),
        features.SURCHARGE: lanes.load is not None and np.ptp(lanes.at(lanes.load, x)) > 1e-5 * slices.weight.sum(),
        features.UNDRAINED: (undrained & ~rubs).any(),
        features.BEDDING: np.any(slices.bedded),
        features.ROOTS: any(map(is_rooted, materials)),
        features.CRACK: cracked,
        features.CRACK_WATER: cracked and water_in_crack(lanes, x, slices.z, ground)[0] > 100 * lanes.lift,
    }
    return tuple(feature for feature, counts in found.items() if counts)


def held_by(section: Section) -> tuple[str, ...]:
    """The features that the section has anywhere."""
    names = {layer.material for layer in section.layers}
    soils, crack = [section.materials[name] for name in names], section.tension_crack
    found = {
        features.GROUNDWATER: section.piezometric_line is not None,
        features.RU: any(np.any(soil.ru) for soil in soils),
        features.STANDING_WATER: section.pool is not None and section.pool.level is not None,
        features.DRAWDOWN: section.drawdown is not None,
        features.STORM: section.storm is not None,
        features.EARTHQUAKE: np.any(section.kh),
        features.SURCHARGE: any(load.pressure for load in section.loads),
        features.UNDRAINED: section.condition != "drained",
        features.BEDDING: any(soil.bedding is not None for soil in soils),
        features.ROOTS: any(map(is_rooted, names)),
        features.CRACK: crack is not None,
        features.CRACK_WATER: crack is not None and crack.water_fill,
    }
    return tuple(feature for feature, held in found.items() if held)
