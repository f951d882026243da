"""One soil on rock: the ground model for a first answer."""

from __future__ import annotations

from .description import Depth, GroundLayer, GroundMaterial, GroundModel, Saturation

STARTING_VALUES = {
    "materials.soil.cohesion": 5.0,
    "materials.soil.friction_angle": 32.0,
    "materials.soil.unit_weight": 19.0,
    "layers.1.top.depth": 2.0,
    "water.saturation": 0.5,
}


def first_look(
    cohesion: float | None = None,
    friction_angle: float | None = None,
    unit_weight: float | None = None,
    soil_depth: float | None = None,
    saturation: float | None = None,
) -> GroundModel:
    """A soil of even depth on impenetrable rock. What is left out is that of a colluvium, and is marked as assumed."""
    given = dict(zip(STARTING_VALUES, (cohesion, friction_angle, unit_weight, soil_depth, saturation)))
    cohesion, friction_angle, unit_weight, soil_depth, saturation = (
        STARTING_VALUES[name] if value is None else float(value) for name, value in given.items()
    )
    return GroundModel(
        materials={
            "soil": GroundMaterial(unit_weight=unit_weight, cohesion=cohesion, friction_angle=friction_angle),
            "rock": GroundMaterial(impenetrable=True),
        },
        layers=(GroundLayer("soil"), GroundLayer("rock", Depth(soil_depth))),
        water=Saturation(saturation),
        assumed=tuple(name for name, value in given.items() if value is None),
    )
