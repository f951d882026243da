import pytest

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import section_from_json

CLAY = r"_clay $\bad$ 100% <b>"


@pytest.fixture(scope="session")
def section():
    """A section with something of everything, whose names would trip any markup."""
    return section_from_json(
        {
            "format": "headscarp-section",
            "version": 1,
            "name": "Böschung $1 and $2\n0\nEOF",
            "ground": [[0, 10], [20, 10], [40, 20], [90, 20]],
            "materials": {
                "=till": {"unit_weight": [[0, 18], [90, 20]], "cohesion": 5, "friction_angle": 30},
                CLAY: {"unit_weight": 17, "undrained_strength": 35},
                "rock": {"impenetrable": True},
            },
            "layers": [
                {"material": "=till"},
                {"material": CLAY, "top": [[0, 8], [90, 12]]},
                {"material": "rock", "top": [[0, 2], [90, 2]]},
            ],
            "piezometric_line": [[0, 12], [24, 12], [90, 16]],
            "loads": [{"from": 42, "to": 52, "pressure": 15}],
            "seismic": {"kh": 0.05},
            "tension_crack": {"depth": 1.5, "water_fill": 0.5},
            "gaps": [[75, 80]],
            "search": {"kind": "circular", "min_depth": 1},
            "required_fs": 1.5,
        }
    )


@pytest.fixture(scope="session")
def result(section):
    return analyse(section, "bishop", trials=True)
