"""After any order of edit, rerun, save, discard and reopen, the list, the map and the file agree, or are marked."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from qgis.core import QgsExpression, QgsExpressionContextUtils, QgsFeature, QgsVectorLayer
from qgis.PyQt.QtWidgets import QDialogButtonBox
from sections_page import EAST, FOOT, NORTH, TOP, hillside_model

from headscarp.solver.section.model.piecewise import height
from headscarp.ui.sections.scenario_dialog import ScenarioDialog

SOUTH = (TOP[0], NORTH + 50), (FOOT[0], NORTH + 50)


@pytest.fixture
def saved(desktop, sections):
    """The path of a saved project with two sections."""
    sections.draw()
    sections.draw(*SOUTH)
    assert desktop.project.write(str(desktop.folder / "bank.qgz"))
    return desktop.folder / "bank.qgz"


def file_of(layer):
    return Path(layer.source().partition("|")[0])


def in_file(path):
    with closing(sqlite3.connect(path)) as file:
        return {name: (fs, stale) for name, fs, stale in file.execute("SELECT name, fs, out_of_date FROM sections")}


def state(sections):
    """Each section's FS and whether it is out of date, once the list, the map and the file are seen to agree."""
    on_map = {line["name"]: (line["fs"], line["out_of_date"]) for line in sections.features()}
    assert in_file(file_of(sections.layer())) == on_map
    assert {row[0]: row[1] for row in sections.listed()} == {
        name: f"{'~' * stale}{fs:.2f}" for name, (fs, stale) in on_map.items()
    }
    assert sections.page.list.rerun.isEnabled() == any(stale for _, stale in on_map.values())
    return on_map


def labels(layer):
    expression = layer.labeling().settings().fieldName
    contexts = (QgsExpressionContextUtils.createFeatureBasedContext(f, layer.fields()) for f in layer.getFeatures())
    return {QgsExpression(expression).evaluate(context) for context in contexts}


def label(sections):
    sections.desktop.idle()
    (text,) = labels(sections.layer())
    return text


def reopen(desktop, path):
    desktop.iface.newProject(False)
    assert desktop.iface.addProject(str(path))
    desktop.idle()


def change_and_rerun(desktop, sections):
    sections.use_model(hillside_model(friction_angle=36))
    desktop.click(sections.open_panel("list").rerun)
    return state(sections)


def test_discarded_results_leave_all_as_last_saved(desktop, sections, saved):
    before, path = state(sections), file_of(sections.layer())
    assert change_and_rerun(desktop, sections)["S1"][0] > before["S1"][0]
    desktop.click(sections.page.list.remove)
    sections.draw((TOP[0], NORTH + 150), (FOOT[0], NORTH + 150))
    desktop.iface.newProject(False)
    assert in_file(path) == before
    reopen(desktop, saved)
    assert state(sections) == before and not desktop.project.isDirty()


def test_a_file_that_a_crash_left_ahead_of_the_project_is_brought_back(desktop, sections, saved):
    before, last_saved = state(sections), saved.read_bytes()
    change_and_rerun(desktop, sections)
    desktop.project.write()
    desktop.iface.newProject(False)
    saved.write_bytes(last_saved)
    reopen(desktop, saved)
    assert state(sections) == before


def test_saving_under_a_new_name_leaves_the_first_project_as_it_was(desktop, sections, saved):
    before, first = state(sections), file_of(sections.layer())
    after = change_and_rerun(desktop, sections)
    desktop.project.write(str(desktop.folder / "other.qgz"))
    assert file_of(sections.layer()).parent == desktop.folder / "other_headscarp" and state(sections) == after
    assert in_file(first) == before
    reopen(desktop, desktop.folder / "other.qgz")
    assert state(sections) == after


def test_results_that_are_saved_out_of_date_reopen_so(desktop, sections, saved):
    sections.use_model(hillside_model(friction_angle=36))
    sections.controller.store.choose(sections.controller.store.study.sections[0].key)
    sections.use_model(hillside_model(friction_angle=33))
    before = state(sections)
    assert [before[name][1] for name in ("S1", "S2")] == [0, 1]
    desktop.project.write()
    reopen(desktop, saved)
    assert state(sections) == before
    alone = QgsVectorLayer(sections.layer().source())
    assert labels(alone) == {f"S1: FS {before['S1'][0]:.2f}", "S2: out of date"}


def test_a_layer_in_edit_mode_goes_beside_the_project_with_its_edits(desktop, sections):
    fs, layer = sections.draw().result.fs, sections.layer()
    first, own = file_of(layer), QgsFeature(layer.fields())
    own["name"] = "Mine"
    assert layer.startEditing() and layer.addFeature(own)
    assert desktop.project.write(str(desktop.folder / "bank.qgz"))
    assert {file_of(each).parent for each in sections.layers().values()} == {desktop.folder / "bank_headscarp"}
    assert layer.commitChanges() and not first.exists()
    assert in_file(file_of(layer)) == {"S1": (fs, 0), "Mine": (None, None)}


def test_the_dock_the_list_and_the_map_name_a_trial_a_remedy_and_a_scenario(desktop, sections):
    sections.use_model({**hillside_model(), "required_fs": 1.2})
    before = sections.draw().result.fs
    desktop.choose(sections.page.toolbar.remedies["drainage"])
    fs = sections.fs
    assert sections.listed() == [["S1", f"{before:.2f} → {fs:.2f} ✓"]]
    assert label(sections) == f"S1: FS {fs:.2f}\nproposed (existing {before:.2f})"

    desktop.click(sections.open_panel("list").scenarios)
    desktop.click(sections.page.findChild(ScenarioDialog).buttons.button(QDialogButtonBox.StandardButton.Ok))
    (line,) = sections.features()
    assert (line["fs"], line["fs_before"], line["met"]) == (fs, before, "no")
    quake = sections.solution.scenarios["Earthquake"].fs
    assert line["basis"].endswith(f"worst scenario Earthquake, FS {quake:.2f} (kh 0.15)")
    assert label(sections) == f"S1: FS {fs:.2f}\nproposed (existing {before:.2f}), Earthquake {quake:.2f}"
    assert sections.listed()[0][1].endswith("✗") and "NOT met in scenario" in sections.page.headline.basis.text()

    desktop.choose(sections.page.toolbar.edits["circle"])
    for point in ((20, 125), (120, 100), (70, 94)):
        sections.click_plot(*point)
    assert not sections.features()[0]["met"] and "\ntrial" in label(sections)
    assert all("(trial" in text for text in sections.listed()[0][1:])
    assert "no verdict" in sections.page.headline.basis.text()


def test_a_berm_stays_on_the_ground_when_the_first_vertex_is_dragged(desktop, sections):
    sections.draw()
    desktop.choose(sections.page.toolbar.remedies["toe_berm"])
    before, berm = sections.solution, sections.plan.edits[0]
    desktop.drag_map(TOP, (EAST + 10, NORTH + 100))
    shift = sections.solution.cut.length - before.cut.length
    assert shift == pytest.approx(20, abs=1) and sections.fs == pytest.approx(before.result.fs, rel=0.01)
    assert height(sections.solution.section.ground, berm.end + shift) == pytest.approx(berm.level, abs=0.01)


def test_rerun_stays_on_the_panel_and_a_renamed_dem_shows_in_the_results(desktop, sections):
    for north in range(40, 170, 18):
        sections.draw((TOP[0], NORTH + north), (FOOT[0], NORTH + north))
    sections.dem.setName("Lidar")
    assert {line["dem"] for line in sections.features()} == {"Lidar"}
    assert sections.controller.access.cutter.dem().name == "Lidar"
    sections.use_model(hillside_model(cohesion=25))
    rerun = sections.open_panel("list").rerun
    assert rerun.isEnabled() and rerun.visibleRegion().boundingRect() == rerun.rect()
