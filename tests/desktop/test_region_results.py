"""After any edit, rerun, save, discard or move, the Region page, its layers and their files agree, or are marked."""

import json
import math
import os
import random
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)
from region_page import STALE, Region, legend, values

from headscarp.plugin.gis.adapter import QgisGis, layer_source
from headscarp.solver.ground.model.file import read_ground_model
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.ground.model.inputs import sources, with_input
from headscarp.solver.ground.model.values import PolygonValue, RasterValue
from headscarp.solver.region.hazards.storm import with_storm

FS = "Factor of safety"
SLOPE = math.radians(30)
EAST, NORTH, CELLS = 500_000, 5_000_000, 60
SQUARE = "POLYGON(({0} {1}, {2} {1}, {2} {3}, {0} {3}, {0} {1}))".format(EAST, NORTH, EAST + 300, NORTH + 300)


def right_fs(cohesion, slope=SLOPE):
    """Of the starting model: 2 m of half-saturated soil, with γ 19 and φ' 32°."""
    normal = (19 * 2 - 9.81) * math.cos(slope) ** 2
    return pytest.approx((cohesion + normal * math.tan(math.radians(32))) / (19 * math.sin(2 * slope)), rel=2e-3)


def fs_of(layer):
    """As QGIS draws it."""
    return layer.dataProvider().sample(layer.extent().center(), 1)[0]


def write_raster(path, cells):
    draft = path.with_name("draft.tif")
    raster = gdal.GetDriverByName("GTiff").Create(str(draft), CELLS, CELLS, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((EAST, 5, 0, NORTH + 5 * CELLS, 0, -5))
    raster.SetProjection(osr.GetUserInputAsWKT("EPSG:32610"))
    raster.GetRasterBand(1).WriteArray(np.broadcast_to(cells, (CELLS, CELLS)).copy())
    del raster
    return draft.replace(path)


def plane(slope=SLOPE):
    return 100 + 5 * math.tan(slope) * np.arange(CELLS)


def write_polygon(path, cohesion):
    geometry = json.loads(QgsGeometry.fromWkt(SQUARE).asJson())
    feature = {"type": "Feature", "properties": {"c": cohesion}, "geometry": geometry}
    crs = {"type": "name", "properties": {"name": "EPSG:32610"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}))
    return path


def with_cohesion(value):
    return with_input(first_look(), "materials.soil.cohesion", value)


def contents(folder):
    """GeoPackages are left out, whose bytes change when they are opened."""
    return {path: path.read_bytes() for path in folder.rglob("*") if path.suffix in (".tif", ".qml", ".csv", ".html")}


def file_of(layer):
    return Path(layer.source().partition("|")[0])


@pytest.fixture
def home(tmp_path):
    (tmp_path / "job").mkdir()
    return tmp_path / "job"


@pytest.fixture
def region(desktop, home):
    desktop.add_raster(write_raster(home / "dem.tif", plane()))
    return Region(desktop)


def test_a_change_marks_the_map_and_a_rerun_replaces_it_in_its_place(region):
    fs = region.run()[FS]
    region.choose("zones")
    region.run()
    region.choose("infinite_slope")
    first, zones = file_of(fs), f"Zones of {FS}"
    fs.setName("Mine")
    fs.setOpacity(0.33)
    region.use(with_cohesion(10.0))
    assert region.names() == [STALE + zones, STALE + "Mine"]
    assert "out of date: cohesion of soil was 5 kPa, and is now 10 kPa." in region.said()
    region.use(with_cohesion(5.0))
    assert region.names() == [zones, "Mine"] and "out of date" not in region.said()
    region.use(replace(with_cohesion(5.0), name="Other words", required_fs=1.3))
    assert region.names() == [zones, "Mine"] and fs_of(fs) == right_fs(5)

    region.use(with_cohesion(10.0))
    assert not region.run()
    assert region.names() == [STALE + zones, "Mine"] and "out of date" not in region.said()
    assert fs_of(fs) == right_fs(10) and fs.opacity() == 0.33 and "FS 1 – 1.25" in legend(fs)
    assert not first.parent.exists()
    region.desktop.type(region.choose("zones")["breaks"], "1.2 2")
    assert not region.run()
    assert region.names() == ["Zones of Mine", "Mine"]
    assert [item.label() for item in region.maps()[0].renderer().ranges()] == ["FS ≤ 1.2", "FS 1.2 – 2", "FS > 2"]
    assert [zone["label"] for zone in region.maps()[0].getFeatures()] == ["FS 1.2 – 2"]


def test_a_kept_map_stays_hidden_below_and_says_what_it_was_made_with(region, home):
    kept = region.run()[FS]
    region.keep()
    region.use(with_cohesion(10.0))
    new = region.run()[FS]
    assert [fs_of(new), fs_of(kept)] == [right_fs(10), right_fs(5)]
    assert region.desktop.project.layerTreeRoot().checkedLayers()[:-1] == [new]
    region.save(home / "a.qgz")
    region.reopen(home / "a.qgz")
    assert region.names() == [FS, f"{STALE}{FS} (kept: cohesion of soil 5 kPa)"]
    assert {"cohesion of soil: 5 kPa", "DEM: DEM"} < set(region.maps()[1].metadata().abstract().splitlines())
    assert region.said().count("cells were mapped") == 2
    region.desktop.project.removeMapLayer(region.maps()[1])
    assert region.said().count("cells were mapped") == 1


def test_a_rerun_spares_a_duplicate_and_a_layer_that_the_user_has_edited(region):
    copy = region.desktop.project.addMapLayer(region.run()[FS].clone())
    region.use(with_cohesion(10.0))
    region.run()
    assert fs_of(copy) == right_fs(5) and copy.name().startswith(STALE) and file_of(copy).exists()
    region.choose("zones")
    (zones,) = region.run().values()
    assert zones.startEditing() and zones.changeAttributeValue(1, zones.fields().indexOf("label"), "Mine")
    assert zones.commitChanges()
    assert len(region.run()) == 1
    assert [zone["label"] for zone in zones.getFeatures()] == ["Mine"] and "kept" in zones.name()


def test_every_change_of_the_dem_marks_the_map_until_it_is_undone(region, home):
    desktop, dem = region.desktop, region.desktop.workspace.dem_layer
    other = desktop.add_raster(write_raster(home / "other.tif", plane(0.3)), "Other")
    fs, crs = region.run()[FS], dem.crs()
    for change, states in (
        (desktop.plugin.workbench.use_dem, (other, dem)),
        (desktop.dock.terrain.z_unit.setCurrentIndex, (2, 0)),
        (dem.setCrs, (QgsCoordinateReferenceSystem("EPSG:2285"), crs)),
        (lambda ranges: dem.dataProvider().setUserNoDataValue(1, ranges), ([QgsRasterRange(0, 150)], [])),
        (lambda slope: write_raster(home / "dem.tif", plane(slope)), (0.4, SLOPE)),
    ):
        for state, name in zip(states, (STALE + FS, FS)):
            change(state)
            desktop.wait(lambda name=name: fs.name() == name)
    desktop.project.removeMapLayer(dem)
    assert region.names() == [STALE + FS]


def test_a_changed_tile_of_a_mosaic_marks_the_map(region, home):
    desktop = region.desktop
    gdal.BuildVRT(str(home / "mosaic.vrt"), [str(write_raster(home / "tile.tif", plane()))]).FlushCache()
    desktop.plugin.workbench.use_dem(desktop.add_raster(home / "mosaic.vrt", "Mosaic"))
    fs = region.run()[FS]
    write_raster(home / "tile.tif", plane(0.4))
    desktop.wait(lambda: fs.name() == STALE + FS)
    region.run()
    assert region.names() == [FS] and fs_of(fs) == right_fs(5, 0.4)


def test_a_layer_that_the_model_reads_marks_the_map_while_it_differs(region, home):
    soils = region.desktop.project.addMapLayer(QgsVectorLayer(str(write_polygon(home / "s.geojson", 7.0)), "Soils"))
    region.use(with_cohesion(PolygonValue(layer_source(soils), "c")))
    assert fs_of(region.run()[FS]) == right_fs(7)
    assert soils.startEditing() and soils.changeAttributeValue(0, 0, 9.0)
    assert region.names() == [STALE + FS] and "Soils has changed" in region.said()
    soils.undoStack().undo()
    assert region.names() == [FS]
    assert soils.rollBack() and soils.setSubsetString("c > 8")
    assert region.names() == [STALE + FS]
    soils.setSubsetString("")
    assert region.names() == [FS]
    region.desktop.project.removeMapLayer(soils)
    assert region.names() == [STALE + FS] and "the ground model is not complete" in region.said()


@pytest.mark.parametrize("kind", ["raster", "polygons"])
def test_a_file_that_changes_while_the_project_is_closed_marks_the_map(region, home, kind):
    path, write = (home / "c.tif", write_raster) if kind == "raster" else (home / "c.geojson", write_polygon)
    write(path, 7.0)
    region.use(with_cohesion(RasterValue(str(path)) if kind == "raster" else PolygonValue(str(path), "c")))
    region.run()
    region.save(home / "a.qgz")
    region.desktop.iface.newProject(False)
    write(path, 9.0)
    region.reopen(home / "a.qgz")
    assert region.names() == [STALE + FS] and f"{path.name} has changed" in region.said()
    region.run()
    assert region.names() == [FS] and fs_of(region.maps()[0]) == right_fs(9)


def test_a_tasks_own_inputs_mark_its_maps_alone(region, home):
    desktop = region.desktop
    masks = [desktop.project.addMapLayer(QgsVectorLayer(str(write_polygon(home / f"{n}.json", 1)), n)) for n in "ab"]
    region.run()
    boxes = region.choose("earthquake")
    desktop.type(boxes["pga"], "0.3")
    boxes["mask"].setLayer(masks[0])
    names = [*reversed(region.run()), FS]
    desktop.type(boxes["pga"], "0.4")
    assert sorted(region.names()) == sorted([*(STALE + name for name in names[:-1]), FS])
    assert "PGA was 0.30 g, and is now 0.40 g" in region.said()
    desktop.type(boxes["pga"], "0.3")
    assert sorted(region.names()) == sorted(names)
    desktop.project.removeMapLayer(masks[0])
    assert "Mask was a, and is now None" in region.said() and boxes["mask"].currentText() == "None"


def test_a_change_during_a_run_marks_what_it_makes(region):
    region.page.run.click()
    region.use(with_cohesion(10.0))
    assert region.names() == [STALE + FS] and fs_of(region.maps()[0]) == right_fs(5)


def test_the_first_save_brings_every_file_also_in_edit_mode_and_the_folder_can_move(region, home, tmp_path):
    desktop = region.desktop
    region.run()
    region.choose("zones")
    (zones,) = region.run().values()
    drafts, said = [file_of(layer).parent for layer in region.maps()], region.said()
    mine = QgsFeature(zones.fields())
    mine.setGeometry(QgsGeometry.fromWkt(SQUARE))
    assert zones.startEditing() and zones.addFeature(mine)
    region.save(home / "a.qgs")
    assert zones.isModified() and zones.commitChanges()
    assert (
        str(drafts[0].parent.parent) not in (home / "a.qgs").read_text() and "../" not in (home / "a.qgs").read_text()
    )
    assert not any(list(draft.glob("*")) for draft in drafts)
    names = {path.name for path in (home / "a_headscarp").glob("*/*")}
    assert names >= {"infinite_slope_fs.tif", "infinite_slope_fs.qml", "zones.gpkg", "zones.qml", "zones.csv"}

    desktop.iface.newProject(False)
    moved = shutil.copytree(home, tmp_path / "Hang ü", copy_function=shutil.copy)
    shutil.rmtree(home)
    region.reopen(moved / "a.qgs")
    assert region.names() == [f"Zones of {FS}", FS] and region.said() == said
    assert region.maps()[0].featureCount() == 2 and fs_of(region.maps()[1]) == right_fs(5)
    assert not desktop.project.isDirty() and not desktop.messages()


def test_a_layer_in_a_transaction_keeps_its_edits_and_follows_at_the_next_save(region, home):
    region.desktop.project.setAutoTransaction(True)
    region.run()
    region.choose("zones")
    (zones,) = region.run().values()
    assert zones.startEditing() and zones.changeAttributeValue(1, zones.fields().indexOf("label"), "Mine")
    region.save(home / "a.qgz")
    assert any("Stop editing it" in message for message in region.desktop.messages())
    assert zones.commitChanges()
    region.save(home / "a.qgz")
    assert home in file_of(zones).parents and [zone["label"] for zone in zones.getFeatures()] == ["Mine"]
    assert "kept" in zones.name() and not any("Stop editing it" in message for message in region.desktop.messages())


def test_a_sweep_resumes_is_replaced_whole_and_goes_beside_the_project(desktop, example, home):
    desktop.add_raster(example.dem)
    region = Region(desktop)
    boxes = region.choose("sweep")
    desktop.type(boxes["spacing"], "100")
    desktop.click(region.page.run)
    desktop.wait(lambda: desktop.workspace.jobs[-1].fraction > 0.05)
    desktop.workspace.cancel_jobs()
    desktop.idle()
    first = region.run()
    assert "The sweep resumed" in region.said()
    boxes["combined"].setCurrentIndex(1)
    desktop.type(boxes["spacing"], "300")
    assert all(name.startswith(STALE) for name in region.names())
    lines = sum(layer.featureCount() for layer in first.values() if isinstance(layer, QgsVectorLayer))
    assert len(region.run()) == 2 and len(region.maps()) == len(first) + 2
    assert 0 < sum(layer.featureCount() for layer in first.values() if isinstance(layer, QgsVectorLayer)) < lines
    ticked = [file_of(layer).name for layer in desktop.project.layerTreeRoot().checkedLayers()[:-1]]
    assert ticked == ["sweep_slides.gpkg", "sweep_combined.tif"]
    assert first["Sweep: critical slides"].startEditing()
    region.save(home / "a.qgz")
    assert first["Sweep: critical slides"].rollBack()
    names = region.names()
    region.reopen(home / "a.qgz")
    assert region.names() == names and not any(STALE in name for name in names)
    assert all(layer.isValid() and home in file_of(layer).parents for layer in region.maps())


@pytest.mark.parametrize("seed", range(3))
def test_after_any_order_of_steps_a_map_is_marked_exactly_when_it_is_wrong(region, home, seed):
    desktop, dice, path = region.desktop, random.Random(seed), home / "a.qgz"
    cohesion, made, keep, saved = 5.0, [5.0], False, None
    region.run()
    steps = ["edit", "edit", "rerun", "rerun", "keep", "save", "save as", "discard", "move"] * 2
    dice.shuffle(steps)
    for number, step in enumerate(steps):
        if step == "edit":
            cohesion = dice.choice([value for value in (5.0, 8.0, 12.0) if value != cohesion])
            region.use(with_cohesion(cohesion))
        elif step == "rerun":
            region.run()
            made, keep = [cohesion, *made[not keep :]], False
        elif step == "keep":
            region.keep()
            keep = not keep
        elif step.startswith("save"):
            path = path if step == "save" else path.with_name(f"{number}.qgz")
            region.save(path)
            saved = cohesion, made, keep
        elif saved:
            desktop.iface.newProject(False)
            if step == "move":
                path = path.parent.rename(home.with_name(f"moved {number}")) / path.name
            region.reopen(path)
            cohesion, made, keep = saved
        maps, story = region.maps(), steps[: number + 1]
        assert [fs_of(layer) for layer in maps] == list(map(right_fs, made)), story
        assert [values(layer)[CELLS // 2, CELLS // 2] for layer in maps] == list(map(right_fs, made)), story
        assert [layer.name().startswith(STALE) for layer in maps] == [value != cohesion for value in made], story
        assert ("result is out of date" in region.said()) == (made[0] != cohesion), story
        assert region.page.keep.isChecked() == keep, story
        assert not saved or all(path.parent in file_of(layer).parents for layer in maps), story


def test_a_run_that_ends_after_the_first_save_goes_beside_the_project(region, home):
    region.page.run.click()
    assert region.desktop.project.write(str(home / "a.qgz"))
    assert home / "a_headscarp" in file_of(region.maps()[0]).parents


def test_save_as_and_discard_leave_the_saved_projects_maps_as_they_were(region, home):
    region.run()
    region.save(home / "a.qgz")
    saved = contents(home / "a_headscarp")
    region.use(with_cohesion(10.0))
    region.run()
    region.use(with_cohesion(12.0))
    region.run()
    region.reopen(home / "a.qgz")
    assert region.names() == [FS] and fs_of(region.maps()[0]) == right_fs(5)
    assert saved.items() <= contents(home / "a_headscarp").items()

    saved = contents(home / "a_headscarp")
    region.use(with_cohesion(10.0))
    region.save(home / "b.qgz")
    region.reopen(home / "b.qgz")
    assert region.names() == [STALE + FS] and home / "b_headscarp" in file_of(region.maps()[0]).parents
    region.run()
    region.save(home / "b.qgz")
    assert contents(home / "a_headscarp") == saved
    for name, cohesion in (("a.qgz", 5), ("b.qgz", 10)):
        region.reopen(home / name)
        assert region.names() == [FS] and fs_of(region.maps()[0]) == right_fs(cohesion)


def test_a_rerun_needs_no_loaded_file_to_be_replaced_or_deleted(region, monkeypatch):
    fs = region.run()[FS]
    locked = file_of(fs)

    def refusing(change):
        def changed(*paths, **options):
            if locked in map(Path, paths):
                raise PermissionError(13, "The file is being used by another process")
            return change(*paths, **options)

        return changed

    for owner, name in ((os, "replace"), (os, "remove"), (Path, "unlink")):
        monkeypatch.setattr(owner, name, refusing(getattr(owner, name)))
    region.use(with_cohesion(10.0))
    region.run()
    assert region.names() == [FS] and fs_of(fs) == right_fs(10) and locked.exists()
    monkeypatch.undo()
    region.run()
    assert not locked.exists()


def test_maps_that_cannot_go_beside_the_project_stay_whole_and_say_so(region, home):
    fs = region.run()[FS]
    (home / "a_headscarp").write_text("In the way")
    region.save(home / "a.qgz")
    assert any("could not be put beside the project" in message for message in region.desktop.messages())
    assert file_of(fs).exists()
    (home / "a_headscarp").unlink()
    region.save(home / "a.qgz")
    assert home in file_of(fs).parents and not any("could not" in message for message in region.desktop.messages())


def test_settings_scores_and_reports_come_back_and_no_other_project_gets_them(desktop, example, home):
    desktop.add_raster(example.dem)
    region = Region(desktop)
    depth = shutil.copy(example.soil_depth, home / "depth.tif")
    region.use(with_input(first_look(), "layers.1.top.depth", RasterValue(str(depth))))
    path = str(home / "slides.gpkg")
    slides = region.add_slides(region.run()[FS])
    gis = QgisGis()
    gis.write_layers(path, [gis.read_layer(gis.add(slides))])
    slides = desktop.project.addMapLayer(QgsVectorLayer(path, "Mapped"))
    desktop.type(region.choose("sweep")["spacing"], "200")
    desktop.dock.terrain.length_unit.setCurrentIndex(1)
    region.choose("earthquake")["regression"].setCurrentIndex(2)
    desktop.dock.terrain.length_unit.setCurrentIndex(0)
    said = {}
    for task in ("calibrate", "validate"):
        boxes = region.choose(task)
        boxes["inventory"].setLayer(slides)
        for column, text in ((1, "2"), (2, "4")) if "ranges" in boxes else ():
            boxes["ranges"].item(1, column).setText(text)
        region.run()
        said[task] = region.said()
    desktop.dock.terrain.length_unit.setCurrentIndex(1)
    region.save(home / "a.qgz")
    desktop.iface.newProject(False)
    assert not region.said() and region.page.forms["sweep"].values()["spacing"] is None
    assert not desktop.project.isDirty()

    region.reopen(home / "a.qgz")
    assert region.page.task == "validate" and not desktop.project.isDirty()
    forms = region.page.forms
    assert forms["sweep"].values()["spacing"] == 200 and forms["earthquake"].values()["regression"] == "jibson_arias"
    assert forms["calibrate"].values()["ranges"] == {"materials.soil.cohesion": (2, 4)}
    for task, text in said.items():
        assert region.choose(task)["inventory"].currentLayer().name() == "Mapped"
        assert region.said() == text and "ROC area" in text and "out of date" not in text
        assert region.page.open_report.isVisible() and home in region.controller.reports[task].parents
    fitted = read_ground_model(region.controller.reports["calibrate"].with_name("calibrated.json"))
    assert sources(fitted) == (str(depth),)


def test_maps_of_the_first_release_do_not_pass_as_current_and_a_rerun_replaces_the_last(region, home, tmp_path):
    desktop, profile = region.desktop, tmp_path / "headscarp"
    profile.mkdir()
    for name, fs in (("infinite_slope_fs.tif", 3.0), ("infinite_slope_fs_2.tif", 4.0)):
        desktop.workspace.add_layer(QgsRasterLayer(str(write_raster(profile / name, fs)), FS))
    desktop.idle()
    region.save(home / "a.qgz")
    assert not desktop.project.readEntry("headscarp", "region")[0]
    region.reopen(home / "a.qgz")
    doubtful, saved = f"(may be out of date) {FS}", contents(profile)
    assert region.names() == [doubtful] * 2 and "may be out of date" in region.said()
    region.run()
    region.save(home / "a.qgz")
    region.reopen(home / "a.qgz")
    assert region.names() == [FS, doubtful] and list(map(fs_of, region.maps())) == [right_fs(5), 3.0]
    assert all(home in file_of(layer).parents for layer in region.maps()) and contents(profile) == saved


@pytest.mark.parametrize(("entry", "words"), [({"version": 99}, "version 99"), ({"version": 1, "runs": 3}, "damaged")])
def test_a_record_that_cannot_be_read_is_left_alone_and_its_maps_are_in_doubt(region, home, entry, words):
    region.run()
    entry = json.dumps({"format": "headscarp-region", **entry})
    region.desktop.project.writeEntry("headscarp", "region", entry)
    region.save(home / "a.qgz")
    region.reopen(home / "a.qgz")
    assert any(words in message for message in region.desktop.messages())
    assert region.names() == [f"(may be out of date) {FS}"]
    region.run()
    region.save(home / "a.qgz")
    assert region.desktop.project.readEntry("headscarp", "region")[0] == entry


def test_a_refusal_goes_with_its_cause(region):
    desktop = region.desktop
    for task, words, remedy in (
        ("storm", "no storm", lambda: region.use(with_storm(first_look(), [(6, 20)], 1e-5, 2e-4))),
        ("earthquake", "PGA", lambda: desktop.type(region.page.forms["earthquake"].boxes["pga"], "0.3")),
        ("probability", "uncertain", lambda: desktop.iface.newProject(False)),
    ):
        region.choose(task)
        region.run()
        assert [message for message in desktop.messages() if words in message]
        remedy()
        assert not [message for message in desktop.messages() if words in message]


def test_a_renamed_dem_has_its_new_name_everywhere_and_marks_nothing(region, home):
    desktop = region.desktop
    dem = desktop.add_raster(write_raster(home / "cliff.tif", 30 * plane()), "Old survey")
    desktop.plugin.workbench.use_dem(dem)
    region.run()
    assert "Old survey" in region.said() and "Old survey" in " ".join(desktop.messages())
    metadata = region.maps()[0].metadata()
    metadata.setAbstract(metadata.abstract() + "\nMy note")
    region.maps()[0].setMetadata(metadata)
    dem.setName("Lidar")
    assert region.names() == [FS] and "of Lidar" in region.said() and desktop.dock.terrain.dem.currentText() == "Lidar"
    assert "Old survey" not in " ".join([region.said(), region.page.outcome.toolTip(), *desktop.messages()])
    for _ in range(2):
        abstract = region.maps()[0].metadata().abstract()
        assert "Old survey" not in abstract and abstract.count("DEM: Lidar") == 1 and abstract.endswith("\nMy note")
        region.run()


def test_feet_change_how_settings_read_and_not_what_they_are(region):
    desktop, units = region.desktop, region.desktop.dock.terrain.length_unit
    boxes = region.choose("steady_rain")
    desktop.type(boxes["recharge"], "40")
    desktop.type(boxes["transmissivity"], "30")
    region.run()
    units.setCurrentIndex(1)
    assert boxes["recharge"].text() == "1.575 in/day" and "out of date" not in region.said()
    region.use(with_cohesion(10.0))
    assert "cohesion of soil was 104.4 psf, and is now 208.9 psf" in region.said()
    table = region.choose("calibrate")["ranges"]
    table.item(1, 1).setText("100")
    table.item(1, 2).setText("12 kPa")
    assert [table.item(1, column).text() for column in (1, 2)] == ["100 psf", "250.6 psf"]
    units.setCurrentIndex(0)
    assert [table.item(1, column).text() for column in (1, 2)] == ["4.788 kPa", "12 kPa"]
    assert table.ranges() == {"materials.soil.cohesion": (pytest.approx(4.788026), 12)}
    table.item(1, 2).setText("12 ft")
    region.run()
    assert any("not a unit of this value" in message for message in desktop.messages())
