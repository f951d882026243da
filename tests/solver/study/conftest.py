import numpy as np
import pytest

from headscarp.solver.ground.model.file import model_from_json
from headscarp.solver.section.model.description import Layer, Material, Pool, Search, Section
from headscarp.solver.study.cutter import Cutter
from headscarp.solver.study.model import Options, StudySection
from headscarp.solver.study.solving import prepare, solve, solve_scenarios


class Bank:
    """A surveyed bank, 20 m high, of sand on clay from level 15. Tests change its profile and its model."""

    def __init__(self):
        self.profile = ((0, 20), (20, 20), (50, 0), (90, 0))
        self.model = {
            "format": "headscarp-ground",
            "version": 1,
            "materials": {
                "sand": {"unit_weight": 19, "cohesion": 5, "friction_angle": 32},
                "clay": {"unit_weight": 20, "cohesion": 25, "friction_angle": 24},
            },
            "layers": [{"material": "sand"}, {"material": "clay", "top": {"elevation": 15}}],
        }

    @property
    def cutter(self):
        return Cutter(None, None, None, model_from_json(self.model))

    def plan(self, edits, options):
        return StudySection("Bank", profile=self.profile, edits=edits, options=Options(**options), key="bank")

    def case(self, *edits, **options):
        return prepare(self.cutter, self.plan(edits, options))

    def solve(self, *edits, scenarios=(), **options):
        return solve_scenarios(self.cutter, solve(self.cutter, self.plan(edits, options)), scenarios, {})


@pytest.fixture(scope="session")
def new_bank():
    """For a property test, whose examples each need their own."""
    return Bank


@pytest.fixture
def bank():
    return Bank()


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
