"""Processing, the Region page and the command line give the same files, for every analysis and for a new one."""

import json
import re
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import fiona
import numpy as np
import pytest
import rasterio
from shapely.geometry import LineString, Point, box

from headscarp.cli.options import option
from headscarp.solver import analyses
from headscarp.solver.analyses import catalogue
from headscarp.solver.analyses import inputs as kinds
from headscarp.solver.analyses.declaration import ENDINGS, FEATURES, FOLDER, GEOPACKAGE, JSON, MAP, REPORT
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.gis.vectors import Feature, VectorLayer
from headscarp.solver.ground.model.file import read_ground_model, write_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.region.hazards.storm import with_storm
from headscarp.solver.uncertainty.spreads import with_spread

core = pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")

ROWS, COLUMNS = np.indices((20, 24))
WEST, NORTH = 500_000, 5_000_060
ON_LINES = {"LINES": "lines.gpkg", "METHOD": "bishop", "SEARCH": "circular", "MIN_DEPTH": 1}
CASES = {
    "infinite_slope": {"MASK": "mask.gpkg"},
    "steady_rain": {"RECHARGE": 40, "TRANSMISSIVITY": 30},
    "storm": {"HOUR": 4},
    "earthquake": {"PGA_RASTER": "pga.tif", "PGA_UNIT": "%g", "REGRESSION": "jibson_magnitude", "MAGNITUDE": 7},
    "probability": {"DRAWS": 16, "SEED": 3},
    "sinmap": {"C_RANGE": [0.05, 0.2], "DENSITY_RATIO": 0.55, "DRAWS": 16},
    "sweep": {"SPACING": 40, "MIN_DEPTH": 1, "METHOD": "bishop"},
    "sections": {**ON_LINES, "REQUIRED_FS": 1.3},
    "section_probability": {**ON_LINES, "DRAWS": 4, "SEED": 1},
    "zones": {"MAP": "made.tif", "KIND": "fs", "BREAKS": [1, 1.5], "MIN_AREA": 100},
    "validate": {"INVENTORY": "slides.gpkg", "STUDY_AREA": "mask.gpkg"},
    "calibrate": {"INVENTORY": "slides.gpkg", "RANGES": ["materials.soil.cohesion", 1, 9]},
}
NAMING = ("dem", "model", "value", "settings", "fid")
"""Fields that name an input or its key: a file in one door is a layer in another."""


@pytest.fixture(autouse=True)
def site(band, tmp_path, monkeypatch):
    """A bank of 4 m cells that falls to the east, and all that the analyses read, in the working folder."""
    monkeypatch.chdir(tmp_path)
    band("dem.tif", 100 + (16 + ROWS / 4) * np.clip((17 - COLUMNS) / 9, 0, 1), cell=4)
    band("pga.tif", 20 + COLUMNS, cell=4)
    band("made.tif", 0.6 + COLUMNS / 16, cell=4)
    shapes = {
        "lines": [LineString([(WEST + 10, NORTH - 40), (WEST + 86, NORTH - 40)])],
        "mask": [box(WEST + 8, NORTH - 78, WEST + 80, NORTH - 8)],
        "slides": [Point(WEST + 38 + 8 * (row % 4), NORTH - 2 - 4 * row) for row in range(2, 18)],
    }
    for name, own in shapes.items():
        layer = VectorLayer(name, "EPSG:32610", own[0].geom_type, {}, [Feature(shape) for shape in own])
        RasterioGis().write_layers(f"{name}.gpkg", [layer])
    write_ground_model("ground.json", with_spread(first_look(5, 33, 18, 3, 0.3), "cohesion", low=2, high=8))


class Doors:
    """Each runs an analysis on some values, and gives its files by the names of their outputs."""

    def __init__(self, declaration, values, project, command):
        self.declaration, self.values, self.project, self.command = declaration, values, project, command
        self.inputs = {own.name: own for own in declaration.inputs}
        self.outputs = {output.name: output for output in declaration.outputs if output.kind != FOLDER}
        terrain = {name: file for name, file in (("DEM", "dem.tif"), ("MODEL", "ground.json")) if name in self.inputs}
        self.given = {**terrain, **values}

    def paths(self, door):
        return {name: Path(f"{door}_{name}{ENDINGS[own.kind]}").resolve() for name, own in self.outputs.items()}

    def by_command(self):
        words, paths = [], self.paths("command")
        for name, value in {**self.given, **paths}.items():
            if getattr(self.inputs.get(name), "several", False):
                words += [word for each in value for word in (option(name), each)]
            else:
                words += [option(name), *([] if value is True else value if isinstance(value, list) else [value])]
        record = self.command(self.declaration.name.replace("_", "-"), *words, "--json").json
        self.record = record if self.declaration.by_line else record[self.declaration.name]
        assert self.record["files"] == {self.outputs[name].key: str(path) for name, path in paths.items()}
        return paths

    def by_processing(self):
        from headscarp.plugin.processing.provider import HeadscarpProvider

        provider, context, paths = HeadscarpProvider(), core.QgsProcessingContext(), self.paths("processing")
        provider.refreshAlgorithms()
        context.setProject(self.project)
        parameters = {name: str(path) for name, path in paths.items()}
        for name, value in self.given.items():
            parameters[name] = ",".join(map(str, value)) if isinstance(self.inputs[name], kinds.Numbers) else value
        algorithm = provider.algorithm(self.declaration.id).create()
        self.results = algorithm.run(parameters, context, core.QgsProcessingFeedback(), {}, False)[0]
        return {name: Path(self.results[name]) for name in paths}

    def by_page(self):
        from qgis.gui import QgsMapCanvas, QgsMessageBar

        from headscarp.plugin.region.controller import RegionController
        from headscarp.plugin.workbench.workspace import Workspace

        bar, canvas, name = QgsMessageBar(), QgsMapCanvas(), self.declaration.name
        workspace = Workspace(SimpleNamespace(messageBar=lambda: bar, mapCanvas=lambda: canvas))
        self.project.setFileName(str(Path("page.qgz").resolve()))
        controller = RegionController(workspace)
        workspace.set_terrain(self.layer("dem.tif"), None)
        workspace.set_ground(read_ground_model("ground.json"))
        page, task = controller.widget, controller.widget.tasks[name]
        settings = {task.key(key): self.setting(self.inputs[key], value) for key, value in self.values.items()}
        page.forms[name].show_settings(
            {**settings, **{task.key(own.name): True for own in task.declaration.task.switches}}
        )
        page.show_task(name)
        page.run.click()
        while workspace.jobs or controller.busy:
            core.QgsApplication.processEvents()
            time.sleep(0.005)
        run = controller.results.store.latest(name)
        assert run, [item.text() for item in bar.items()]
        self.said, files = page.outcome.text(), task.files(page.forms[name].values())
        assert (
            all(self.project.mapLayer(key).isValid() for key in run.layers.values()) and "out of date" not in self.said
        )
        self.warnings = run.warnings
        workspace.close()
        controller.unload()
        return {output.name: run.folder / file for output, file in files.items() if (run.folder / file).exists()}

    def layer(self, file):
        kind = core.QgsRasterLayer if file.endswith(".tif") else core.QgsVectorLayer
        return self.project.addMapLayer(kind(str(Path(file).resolve()), file))

    def setting(self, own, value):
        """A value as it is typed or chosen on the page."""
        if isinstance(own, (kinds.Raster, kinds.Vector)):
            return self.layer(value).id()
        if isinstance(own, kinds.Ranges):
            return {value[0]: value[1:]}
        return "; ".join(map(str, value)) if isinstance(value, list) else value

    def compare(self):
        """Give the command's files, once the others are known to hold the same."""
        files = self.by_command()
        for other in (self.by_processing(), self.by_page()):
            assert "OUTPUT" in other
            for name, path in other.items():
                kind = self.outputs[name].kind
                np.testing.assert_equal(content(kind, path), content(kind, files[name]), str(path))
        return files


def unnamed(text):
    """Processing calls a file's layer by the name without its ending."""
    return text.replace(".tif", "")


def content(kind, path):
    if kind in (MAP, FEATURES, GEOPACKAGE):
        style = path.with_suffix(".qml").read_text(encoding="utf-8")
    if kind == MAP:
        with rasterio.open(path) as raster:
            assert raster.read(masked=True).count()
            return raster.read(), raster.transform.to_gdal(), unnamed(raster.tags().get("HEADSCARP_LOADING", "")), style
    if kind in (FEATURES, GEOPACKAGE):
        with fiona.open(path) as layer:
            rows = [
                ({key: cell for key, cell in row["properties"].items() if key not in NAMING}, row["geometry"])
                for row in layer
            ]
        assert rows
        return [(cells, shape and shape["coordinates"]) for cells, shape in rows], style
    text = path.read_text(encoding="utf-8")
    return re.findall(r"\d\.\d{3}\b", text.partition("<h2>Warnings")[0]) if kind == REPORT else unnamed(text)


def test_no_analysis_is_left_out():
    assert list(CASES) == catalogue.NAMES


@pytest.mark.parametrize("name", CASES)
def test_the_three_doors_give_the_same_files_figures_and_warnings(name, project, command):
    if name == "storm":
        write_ground_model("ground.json", with_storm(read_ground_model("ground.json"), [(6, 30)], 1e-5, 1e-2))
    doors = Doors(catalogue.declared(name), CASES[name], project, command)
    doors.compare()
    assert all(doors.results[key] == doors.record[key.lower()] for key in doors.declaration.figures)
    assert doors.warnings == doors.record["warnings"] and doors.record["loading"] in doors.said


@pytest.fixture
def declare(tmp_path, monkeypatch):
    """Add a file to the analyses, and its name to their list."""
    added = []

    def declare(name, source):
        (tmp_path / f"{name}.py").write_text(source, encoding="utf-8")
        monkeypatch.setattr(analyses, "__path__", [*analyses.__path__, str(tmp_path)])
        catalogue.NAMES.append(name)
        added.append(name)
        return catalogue.declared(name)

    yield declare
    for name in added:
        catalogue.NAMES.remove(name)
        sys.modules.pop(f"{analyses.__name__}.{name}", None)


def test_the_architecture_pages_analysis_works_in_every_door(declare, project, command):
    page = (Path(__file__).resolve().parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
    guide = page.partition("## Adding an analysis\n")[2].partition("\n## ")[0]
    assert len(guide.splitlines()) < 30
    declaration = declare("steepness", re.search("```python\n(.*?)```", guide, re.DOTALL)[1])
    with rasterio.open(Doors(declaration, {"ANGLE": 20}, project, command).compare()["OUTPUT"]) as raster:
        assert raster.read(1)[10, 2] == pytest.approx(np.degrees(np.arctan(1 / 16)) - 20, abs=0.01)
    command("steepness", "--dem", "dem.tif", "--angle", -1, "--out", "dem.tif").refused("--angle", "negative")
    command("steepness", "--dem", "dem.tif", "--out", "dem.tif").refused("is an input")


ECHO = """
import json

from ..atomic import atomic_path
from .declaration import JSON, Declaration, Outcome, Output
from .inputs import *


def _echo(run):
    with atomic_path(run.paths["OUTPUT"]) as draft:
        draft.write_text(json.dumps(run.values))
    return Outcome("Done.", "")


INPUTS = (
    Number("COUNT", "Count", required=True, whole=True),
    Number("UNSET", "Unset"),
    Flag("ON", "On"),
    Flag("ALREADY", "Already", default=True),
    Text("NOTE", "Note"),
    File("NOTES", "Notes"),
    Choice("ONE", "One", words={"a": "A", "b": "B"}),
    Choice("SOME", "Some", words={"a": "A", "b": "B", "c": "C"}, several=True),
    Span("BETWEEN", "Between", default=(1, 2)),
    Table("ROWS", "Rows", columns=(Text("NAME", "Name"), Number("SIZE", "Size"))),
)
DECLARATION = Declaration("echo_all", "Echo", ["Echoes."], "", INPUTS, [Output("OUTPUT", "Values", JSON)], _echo)
"""


def test_every_kind_of_input_reaches_a_new_analysis_alike(declare, project, command, tmp_path):
    values = {"COUNT": 3, "ON": True, "NOTE": "wet", "NOTES": str(tmp_path / "ground.json"), "ONE": "b"}
    values |= {"SOME": ["a", "c"], "ROWS": ["x", 1.5, "y", ""]}
    doors = Doors(declare("echo_all", ECHO), values, project, command)
    assert doors.outputs["OUTPUT"].kind == JSON
    unset = {"UNSET": None, "ALREADY": True, "BETWEEN": [1, 2]}
    assert json.loads(doors.compare()["OUTPUT"].read_text()) == {**values, **unset, "ROWS": [["x", 1.5], ["y", None]]}
