"""Further work on one hillside. What the dock gives is compared with the command line, on a model written directly."""

import re

import numpy as np
import pytest
import steps
from saved import cells
from sites import hillside, write_geology, write_model

SAND = {"unit_weight": 20, "cohesion": 25, "friction_angle": 36}
CLAY = {"unit_weight": 19.5, "cohesion": 40, "friction_angle": 30}
OUT_OF_DATE = re.compile("out of date", re.IGNORECASE)


@pytest.fixture
def site(user, real_data, example):
    return hillside(user.home / "site", real_data, example)


def test_geology_polygons_with_bedding(user, site, solve):
    geology = write_geology(site, "outwash", "lake clay")
    bedding = {"dip": 15, "dip_direction": site.aspect, "cohesion": 2, "friction_angle": 14}
    steps.start(user, site.dem, geology)
    steps.turn_to(user, "Ground")
    steps.type_depths(user, rock=30, water=12)
    user.choose(re.compile("^One material"), "From a geology layer", within="row 1")
    dialog = "Materials from a geology layer"
    user.choose("Layer", "geology", within=dialog)
    user.choose("Field", "unit", within=dialog)
    steps.confirm(user, dialog)
    steps.type_values(user, "outwash", SAND)
    steps.type_values(user, "lake clay", CLAY)
    user.click("button", re.compile("^All properties"), within="lake clay")
    user.click("group", "Weaker along the bedding")
    steps.type_values(user, "Weaker along the bedding", bedding)
    steps.confirm(user, "lake clay")
    steps.draw(user, site.line)
    steps.shown_fs(user)
    project = steps.save(user, site.dem.with_name("site.qgz"))
    steps.quit_qgis(user)

    def fs_with(clay):
        units, materials = {"polygons": str(geology), "field": "unit"}, {"outwash": SAND, "lake clay": clay}
        return solve(site.dem, project, write_model(user.home / "meant.json", units, materials, 30, {"depth": 12}))[
            "fs"
        ]

    assert project.section()["fs"] == pytest.approx(fs_with({**CLAY, "bedding": bedding}), abs=1e-6)
    assert project.section()["fs"] < 0.95 * fs_with(CLAY)


def test_a_remedy_and_its_undo(user, site, solve, command):
    path = site.dem.with_name("site.qgz")
    steps.start(user, site.dem)
    steps.turn_to(user, "Ground")
    steps.type_values(user, "soil", SAND)
    steps.type_depths(user, rock=20, water=3)
    steps.draw(user, site.line)
    steps.shown_fs(user)
    project = steps.save(user, path)
    existing, slide = project.section(), project.critical("slip_surfaces")

    def fs_with_water_at(depth):
        model = write_model(user.home / "meant.json", "soil", {"soil": SAND}, 20, {"depth": depth})
        return solve(site.dem, project, model)["fs"]

    user.click("button", "Remedy")
    user.menu("Lower the Water")
    user.click("tab", "Edits")
    user.type("Lower by", 4.25)
    shown = steps.shown_fs(user)
    proposed = steps.save(user, path).section()
    exported = steps.export(user, "Export", "Section File (JSON)", path.with_name("drained.json"))

    for _ in ("the typed figure", "the remedy"):
        user.click("button", re.compile("^Undo"), within=steps.DOCK)
    steps.shown_fs(user)
    project = steps.save(user, path)
    steps.quit_qgis(user)

    assert existing["fs"] == pytest.approx(fs_with_water_at(3), abs=1e-6)
    assert proposed["fs"] == pytest.approx(fs_with_water_at(3 + 4.25), abs=0.002)
    assert proposed["fs"] > 1.05 * existing["fs"]
    assert (existing["fs_before"], proposed["fs_before"]) == (None, pytest.approx(existing["fs"]))
    assert (existing["basis"], "proposed" in proposed["basis"]) == ("", True)
    assert shown == pytest.approx(proposed["fs"], abs=0.01)
    assert command("section", exported, "--json").json["results"]["spencer"]["fs"] == pytest.approx(proposed["fs"])
    assert (project.section(), project.critical("slip_surfaces")) == (existing, slide)


def test_a_regional_map_goes_out_of_date_and_is_rerun(user, site, command):
    path = site.dem.with_name("site.qgz")
    weaker = {**SAND, "cohesion": 2}

    def run():
        steps.turn_to(user, "Region")
        user.click("item", "Infinite slope", within=steps.DOCK)
        user.click("button", "Map the FS")
        user.see("item", re.compile("^Factor of safety"), within="Layers")
        user.see_no("item", OUT_OF_DATE, within="Layers")
        user.await_tasks()

    def saved_map():
        (layer,) = (layer for layer in steps.save(user, path).layers if layer.path != site.dem)
        return layer.name, cells(layer.path)

    def fs_of(soil):
        model = write_model(user.home / "meant.json", "soil", {"soil": soil}, 3, {"depth": 1})
        run = command("infinite-slope", "--dem", site.dem, "--model", model, "--out", user.home / "meant.tif")
        assert run.status == 0, run.err
        return cells(user.home / "meant.tif")

    steps.start(user, site.dem)
    steps.turn_to(user, "Ground")
    steps.type_values(user, "soil", SAND)
    steps.type_depths(user, rock=3, water=1)
    run()
    name, first = saved_map()
    steps.turn_to(user, "Ground")
    steps.type_values(user, "soil", {"cohesion": weaker["cohesion"]})
    user.see("item", OUT_OF_DATE, within="Layers")
    stale_name, stale = saved_map()
    run()
    new_name, second = saved_map()
    steps.quit_qgis(user)

    assert OUT_OF_DATE.search(stale_name)
    assert new_name == name
    np.testing.assert_array_equal(stale, first)
    np.testing.assert_allclose(first, fs_of(SAND), rtol=1e-6)
    np.testing.assert_allclose(second, fs_of(weaker), rtol=1e-6)
    assert np.nanmedian(second) < np.nanmedian(first)
