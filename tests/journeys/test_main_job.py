"""From a DEM, boreholes and piezometers to an FS and a slip surface on the map, and back again the next day."""

import csv
import json

import numpy as np
import pytest
import steps
from saved import SavedProject
from shapely.geometry import LineString, Point
from sites import investigation

from headscarp import api

SOILS = {
    "cover": {"unit_weight": 18, "cohesion": 1, "friction_angle": 28},
    "clay": {"unit_weight": 20.5, "cohesion": 4, "friction_angle": 25},
}


def give_material(user, name):
    user.choose("Select one or more strata above, then their material", "A new material")
    user.type("Name", name, within="A new material", then="Return")
    user.see_no("dialog", "A new material")


def import_boreholes(user, site):
    """All strata are clay, but for the cover and the mudstone."""
    user.click("button", "Boreholes")
    user.choose("Holes", "A file")
    steps.give_file(user, site.logs)
    user.click("item", site.strata["cover"][0], within="Boreholes")
    user.press("ctrl+a")
    give_material(user, "clay")
    for material, (first, *others) in site.strata.items():
        user.click("item", first, within="Boreholes")
        for stratum in others:
            user.click("item", stratum, within="Boreholes", holding="ctrl")
        give_material(user, material)
    steps.confirm(user, "Boreholes")


def assert_true_to_the_logs(site, model):
    """The cut is along the very line through the holes, which a drawn one misses by a pixel."""
    line = LineString(site.line)
    with api.open_ground(site.dem, api.read_ground_model(model)) as ground:
        cut = api.cut_section(ground, line).section
    for hole in site.holes:
        distance = line.project(Point(hole.x, hole.y))
        surface, *below = (
            np.interp(distance, *np.transpose(points))
            for points in (cut.ground, cut.layers[1].top, cut.piezometric_line)
        )
        assert [surface - level for level in below] == pytest.approx([hole.contact, hole.water], abs=0.1)


def test_boreholes_and_piezometers_become_map_layers_that_reopen(user, real_data, example, solve, command):
    folder = user.home / "site"
    site = investigation(folder, real_data, example)
    steps.start(user, site.dem)
    steps.turn_to(user, "Ground")
    import_boreholes(user, site)
    for name, values in SOILS.items():
        steps.type_values(user, name, values)
    user.click("check", within=("mudstone", "Hard"))
    user.choose("How the groundwater is known", "Piezometers")
    steps.confirm(user, "Piezometers")
    model = steps.export(user, "Model", "Save as a model file", folder / "ground.json")

    steps.draw(user, site.line)
    shown = steps.shown_fs(user)
    steps.save(user, folder / "site.qgz")
    steps.quit_qgis(user)

    project = SavedProject(folder / "site.qgz")
    section, slide, surface = project.section(), project.critical("slides"), project.critical("slip_surfaces")
    solved = solve(site.dem, project, model)
    assert [section["fs"], slide["fs"], surface["fs"]] == pytest.approx([solved["fs"]] * 3, abs=1e-6)
    assert shown == pytest.approx(solved["fs"], abs=0.01)
    assert section["geometry"].hausdorff_distance(LineString(site.line)) < 3
    drawn = [(section["geometry"].project(Point(x, y)), z) for x, y, z in surface["geometry"].coords]
    assert LineString(drawn).hausdorff_distance(LineString(solved["surface"])) < 0.05
    ground = json.loads(model.read_text())
    assert [layer["material"] for layer in ground["layers"]] == ["cover", "clay", "mudstone"]
    assert {name: ground["materials"][name] for name in SOILS} == SOILS
    assert_true_to_the_logs(site, model)

    folder = folder.rename(user.home / "handed on")
    steps.start(user)
    steps.open_project(user, folder / "site.qgz")
    assert steps.shown_fs(user) == shown
    for layer in project.layers:
        user.see("item", layer.name, within="Layers")
    table = steps.export(user, "Export", "FS of All Sections (CSV)", folder / "all.csv")
    cut = steps.export(user, "Export", "Section File (JSON)", folder / "section.json")
    steps.quit_qgis(user)

    assert SavedProject(folder / "site.qgz").section() == section
    (row,) = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    assert float(row["fs"]) == pytest.approx(solved["fs"], abs=0.001)
    assert command("section", cut, "--json").json["results"]["spencer"]["fs"] == pytest.approx(solved["fs"])
