import numpy as np
import pytest

from headscarp.solver.section.model import Layer, Material, Pool, Search, Section


@pytest.fixture
def slope():
    """A 10 m slope at 2:1 that rises with x, with till on clay and a water table."""
    return Section(
        ground=np.array([[0.0, 10], [30, 10], [50, 20], [90, 20]]),
        materials={
            "till": Material(unit_weight=19, cohesion=5, friction_angle=25),
            "clay": Material(unit_weight=18, cohesion=8, friction_angle=22, undrained_strength=30),
        },
        layers=(Layer("till"), Layer("clay", np.array([[0.0, 7], [90, 7]]))),
        piezometric_line=np.array([[0.0, 9], [30, 9], [50, 18], [90, 18]]),
        pool=Pool(None),
        search=Search("circular", min_depth=1.0),
    )
