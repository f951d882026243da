"""Many sections in one project: scenarios, stale results, saving, and losing things in mid-run."""

import json
import shutil
import threading

import pytest
from qgis.core import QgsFeature
from qgis.PyQt.QtWidgets import QDialogButtonBox
from sections_page import EAST, FOOT, NORTH, TOP, hillside_model

from headscarp.solver.section.analysis import analyse
from headscarp.solver.study import solving
from headscarp.ui.sections.scenario_dialog import ScenarioDialog

SOUTH = (TOP[0], NORTH + 50), (FOOT[0], NORTH + 50)


@pytest.fixture
def held(monkeypatch):
    """Holds every full search in mid-run until it is cancelled. The event says that one is being held."""
    started = threading.Event()

    def never_ending(section, method, *, effort="full", progress, **settings):
        while effort == "full":
            started.set()
            progress(0.5)
            threading.Event().wait(0.005)
        return analyse(section, method, effort=effort, **settings)

    monkeypatch.setattr(solving, "analyse", never_ending)
    return started


def start_drawing(desktop, sections, held):
    desktop.trigger(sections.page.toolbar.draw)
    desktop.drag_map(TOP, FOOT)
    desktop.wait(held.is_set)


def test_new_soil_values_mark_the_other_results_and_one_action_reruns_them(desktop, sections):
    first, second = sections.draw().result.fs, sections.draw(*SOUTH).result.fs
    sections.use_model(hillside_model(cohesion=25))
    assert sections.fs > second
    assert sections.listed() == [["S1", f"~{first:.2f}"], ["S2", f"{sections.fs:.2f}"]]
    assert {line["name"]: line["out_of_date"] for line in sections.features()} == {"S1": 1, "S2": 0}

    sections.use_model(hillside_model())
    assert sections.listed()[0] == ["S1", f"{first:.2f}"] and not any(f["out_of_date"] for f in sections.features())

    sections.use_model(hillside_model(cohesion=25))
    desktop.click(sections.open_panel("list").rerun)
    lines = {line["name"]: line for line in sections.features()}
    assert lines["S1"]["fs"] > first and not lines["S1"]["out_of_date"] and len(sections.features()) == 2


def test_a_rerun_or_a_removal_never_touches_a_users_features(desktop, sections):
    fs, layer = sections.draw().result.fs, sections.layer()
    copy = QgsFeature(sections.features()[0])
    copy["fid"] = None
    assert layer.startEditing() and layer.addFeature(copy) and layer.commitChanges()
    sections.use_model(hillside_model(cohesion=25))
    assert sorted(line["fs"] for line in sections.features()) == [fs, sections.fs]

    desktop.click(sections.open_panel("list").remove)
    assert [line["fs"] for line in sections.features()] == [fs] and not sections.features("slides")
    desktop.trigger(sections.page.toolbar.undo)
    assert len(sections.features()) == 2


def test_scenarios_give_a_table_of_fs(desktop, sections):
    fs = sections.draw().result.fs
    desktop.click(sections.open_panel("list").scenarios)
    desktop.click(sections.page.findChild(ScenarioDialog).buttons.button(QDialogButtonBox.StandardButton.Ok))
    desktop.idle()
    own, dry, wet, earthquake, short, long = (float(text.split()[0]) for text in sections.listed()[0][1:])
    assert max(wet, earthquake) < own < dry and long == own == round(fs, 2) != short


def test_all_comes_back_when_the_project_is_saved_moved_and_reopened(desktop, sections, tmp_path_factory):
    sections.draw()
    desktop.choose(sections.page.toolbar.remedies["toe_berm"])
    first, second = sections.fs, sections.draw(*SOUTH).result.fs
    study, listed = sections.controller.store.study, sections.listed()
    assert desktop.project.write(str(desktop.folder / "bank.qgz"))
    desktop.project.clear()
    desktop.unload()
    moved = tmp_path_factory.mktemp("elsewhere") / "Hang ü"
    shutil.move(desktop.folder, moved)

    desktop.load()
    assert desktop.iface.addProject(str(moved / "bank.qgz"))
    assert sections.fs == first
    assert sections.controller.store.study == study and sections.listed() == listed
    assert sections.layer().source().startswith(str(moved / "bank_headscarp"))
    assert sorted((f["fs"], f["out_of_date"]) for f in sections.features()) == sorted([(first, 0), (second, 0)])
    assert not desktop.project.isDirty()


def test_a_study_of_a_later_version_is_refused_and_left_alone(desktop, sections):
    later = json.dumps({"format": "headscarp-study", "version": 99, "novelty": 1})
    desktop.project.writeEntry("headscarp", "study", later)
    desktop.project.write(str(desktop.folder / "later.qgs"))
    desktop.iface.addProject(str(desktop.folder / "later.qgs"))
    assert any("version 99" in message for message in desktop.messages())
    desktop.iface.messageBar().clearWidgets()
    assert sections.draw().result.fs > 0
    assert desktop.project.readEntry("headscarp", "study")[0] == later


def test_cancel_leaves_the_fs_provisional_and_writes_nothing(desktop, sections, held):
    start_drawing(desktop, sections, held)
    desktop.wait(lambda: desktop.dock.jobs.bar.value() > 0)
    desktop.click(desktop.dock.jobs.cancel)
    assert sections.solution is None and "Provisional" in sections.page.headline.words.text()
    assert not sections.layers()


def test_removing_the_dem_in_mid_run_takes_the_result_away(desktop, sections, held):
    desktop.add_raster(shutil.copy(desktop.folder / "hillside.tif", desktop.folder / "other.tif"), "Other")
    start_drawing(desktop, sections, held)
    desktop.project.removeMapLayer(sections.dem)
    desktop.idle()
    assert desktop.workspace.dem_layer is None and desktop.dock.terrain.dem.currentLayer() is None
    assert sections.page.view.solution is None and "no DEM" in sections.page.view.notice
    assert sections.plan.name == "S1" and not sections.layers()


def test_closing_the_project_in_mid_run_leaves_the_next_one_clean(desktop, sections, held):
    start_drawing(desktop, sections, held)
    desktop.iface.newProject(False)
    desktop.idle()
    assert sections.plan is None and sections.page.view.solution is None
    assert not desktop.project.mapLayers() and not desktop.project.readEntry("headscarp", "study")[0]
    assert not desktop.messages() and not desktop.project.isDirty()


def test_unloading_in_mid_run_ends_every_thread(desktop, sections, held):
    start_drawing(desktop, sections, held)
    workspace = desktop.workspace
    desktop.unload()
    assert not workspace.jobs
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("headscarp")]


def test_result_layers_that_were_removed_come_back(desktop, sections):
    sections.draw()
    desktop.project.removeMapLayers([layer.id() for layer in sections.layers().values()])
    desktop.drag_map((EAST + 100, NORTH + 100), (EAST + 100, NORTH + 140))
    assert [line["fs"] for line in sections.features()] == [sections.fs]
