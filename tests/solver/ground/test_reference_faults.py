"""The pairs of features that once gave a wrong FS, on their own files: each in the cell, the section and the sweep."""

import json
from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.model.file import read_ground_model
from headscarp.solver.options import SectionOptions
from headscarp.solver.terrain.dem import Dem
from headscarp.tests.solver.ground.closed_form import Column, Soil, least
from headscarp.tests.solver.ground.hillside import cells_at, line_result, sweep_fs

SOIL = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32}
SAND = {"unit_weight": 19, "cohesion": 3, "friction_angle": 35, "conductivity": 1e-5, "diffusivity": 1e-4}

# By folder: the FS of the section and the sweep, and the ground under the middle of the line where its FS is another.
RIGHT = {
    "lake-stops-storm": (0.93, None),
    "storm-deep-floor": (0.94, Column(33, (Soil(10, **SAND),), table=1.5, rain=((12, 36),))),
    "storm-on-piezometers": (1.03, None),
    "storm-lost-by-condition-option": (0.942, None),
    "drawdown-option": (0.898, Column(30, (Soil(4, **SOIL),), lake=-5, drawdown=5)),
    "drawdown-drops-artesian": (0.97, Column(15, (Soil(3, **SOIL),), piezometers=-1)),
    "ru-under-lake": (1.71, None),
    "lake-polygon-dry-bank": (1.50, Column(30, (Soil(4, **SOIL),), lake=-5)),
    "crack-deeper-than-soil": (1.45, Column(45, (Soil(3, unit_weight=19, undrained_strength=30),))),
    # The slab must thin out within 5° of the beds at each end, which leaves it 1.83 m deep on average.
    "roots-on-bedding": (1.298, Column(30, (Soil(2, 19, cohesion=1, friction_angle=22),), root_cohesion=8)),
    "seam-into-slope": (2.79, None),
    "roots-to-any-depth": (1.53, Column(30, (Soil(2, **SOIL),), root_cohesion=10)),
}
# Here only the most that the FS can be is known, and the cells give the least.
NO_MORE_THAN = ("drawdown-drops-artesian", "seam-into-slope")
OPTIONS = {"storm-lost-by-condition-option": {"condition": "both"}, "drawdown-option": {"drawdown": 102}}


class Case:
    def __init__(self, folder):
        self.folder = folder
        self.line = np.array(
            json.loads((folder / "line.geojson").read_text())["features"][0]["geometry"]["coordinates"]
        )

    def ground(self, name="model", **changes):
        model = replace(read_ground_model(self.folder / f"{name}.json"), **changes)
        return Ground(model, Dem(RasterioGis(), self.folder / "dem.tif"))

    def cells(self, ground):
        return cells_at(ground, np.linspace(*self.line, 101))

    def middle(self, ground):
        return self.cells(ground)[50]


@pytest.fixture
def faults(shared):
    return shared / "faults" / "ground"


def test_every_case_is_known(faults):
    assert {folder.name for folder in faults.iterdir() if folder.is_dir()} == set(RIGHT)


@pytest.mark.parametrize("name", [name for name in RIGHT if name not in NO_MORE_THAN])
def test_the_section_and_the_sweep_give_the_right_fs(faults, name):
    case, options = Case(faults / name), OPTIONS.get(name, {})
    with case.ground() as ground, case.ground(**options) as in_words:
        found = [line_result(ground, case.line, SectionOptions(**options)).fs, sweep_fs(in_words, case.line)]
    assert found == pytest.approx([RIGHT[name][0]] * 2, rel=0.03)


@pytest.mark.parametrize("name", NO_MORE_THAN)
def test_the_section_and_the_sweep_give_no_more_than_the_known_fs(faults, name):
    case = Case(faults / name)
    with case.ground() as ground:
        found = np.array([line_result(ground, case.line).fs, sweep_fs(ground, case.line)])
        assert (found <= RIGHT[name][0] * 1.03).all()
        assert (found >= np.nanmin(case.cells(ground))).all()
    assert found[1] == pytest.approx(found[0], rel=0.03)


@pytest.mark.parametrize("name", [name for name in RIGHT if name != "seam-into-slope"])
def test_the_cell_gives_the_right_fs(faults, name):
    case, (fs, column) = Case(faults / name), RIGHT[name]
    with case.ground(**OPTIONS.get(name, {})) as ground:
        assert case.middle(ground) == pytest.approx(least(column).fs if column else fs, rel=0.03)


def test_no_cell_slides_on_a_seam_that_dips_into_the_hill(faults):
    case = Case(faults / "seam-into-slope")
    with case.ground() as ground:
        as_strong = replace(ground.model.materials["seam"], cohesion=100.0, friction_angle=40.0)
        with case.ground(materials={**ground.model.materials, "seam": as_strong}) as seamless:
            assert case.cells(ground) == pytest.approx(case.cells(seamless), rel=0.03, nan_ok=True)
        assert np.nanmin(case.cells(ground)) > 1


@pytest.mark.parametrize("name", ["lake-stops-storm", "lake-polygon-dry-bank", "ru-under-lake", "roots-to-any-depth"])
def test_every_cell_of_the_line_is_as_in_the_control(faults, name):
    case = Case(faults / name)
    with case.ground() as ground, case.ground("control") as control:
        assert case.cells(ground) == pytest.approx(case.cells(control), rel=0.005)


def test_ru_does_not_feel_a_deeper_lake(faults):
    case = Case(faults / "ru-under-lake")
    with case.ground("deeper") as ground:
        found = [case.middle(ground), line_result(ground, case.line).fs, sweep_fs(ground, case.line)]
    assert found == pytest.approx([1.71] * 3, rel=0.03)
