"""Projects open whole, as earlier versions saved them. Never make the archives in saved/ anew."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from region_page import Region, legend, values
from sections_page import Sections, hillside_model

from headscarp.plugin.region.facts import present_facts
from headscarp.solver.ground.model.file import model_from_json, model_to_json


def opened(desktop, archive, name):
    shutil.unpack_archive(Path(__file__).with_name("saved") / archive, desktop.folder / "job")
    region = Region(desktop)
    region.reopen(desktop.folder / "job" / name)
    assert all(layer.isValid() for layer in desktop.project.mapLayers().values())
    assert not [message for message in desktop.messages() if "saved by QGIS version" not in message]
    return region


def test_the_first_releases_project_has_its_sections_its_ground_and_its_maps(desktop):
    """Commit 080afc9 saved it, with two sections by Bishop's method, a map of FS and its zones."""
    region, sections = opened(desktop, "first_release.zip", "bank.qgz"), Sections(desktop)
    assert desktop.workspace.dem_layer.name() == "DEM"
    model = model_from_json({**hillside_model(), "max_depth": 25})
    assert model_to_json(desktop.workspace.ground) == model_to_json(model)
    assert [(name, text.lstrip("~")) for name, text in sections.listed()] == [("S1", "1.37"), ("S2", "1.16")]
    # That release stored no basis, so its results are out of date until they are solved again.
    desktop.show_page("Sections")
    desktop.click(sections.open_panel("list").rerun)
    assert {line["name"]: (line["fs"], line["method"], line["basis"]) for line in sections.features()} == {
        "S1": (pytest.approx(1.370, rel=0.01), "bishop", ""),
        "S2": (pytest.approx(1.156, rel=0.01), "bishop", "earthquake kh 0.1"),
    }
    assert "fs_note" in sections.layer().labeling().settings().fieldName and len(sections.features("slip_surfaces")) > 1

    desktop.show_page("Region")
    (fs,), (zones,) = (
        desktop.project.mapLayersByName(f"(may be out of date) {name}")
        for name in ("Factor of safety", "Zones of Factor of safety")
    )
    then = values(fs)
    assert np.nanmin(then) == pytest.approx(0.5964, abs=1e-4) and "FS 1 – 1.25" in legend(fs) and zones.featureCount()
    assert not region.run() and fs.name() == "Factor of safety"
    np.testing.assert_allclose(values(fs), then, rtol=1e-5)


def test_version_1_of_the_region_pages_record_keeps_its_settings_inputs_and_layers(desktop):
    """Commit 5e16232 saved it, with a run of each of nine tasks."""
    region = opened(desktop, "region_1.zip", "region.qgz")
    store, stored = region.controller.results.store, json.loads(desktop.project.readEntry("headscarp", "region")[0])
    assert [run.task for run in store.runs] == [run["task"] for run in stored["runs"]] and len(store.runs) == 9
    assert store.settings["earthquake"].keys() == {"pga_raster", "pga_raster_unit", "regression", "magnitude"}
    assert [len(settings) for settings in store.settings.values()] == [4, 2, 4, 2, 4, 4, 2, 3]
    for run in store.runs:
        form, task = region.page.forms[run.task], region.page.tasks[run.task]
        # The stamps of data and the version may differ. Any other fact that did would put the run out of date.
        then, now = (
            {key: fact.source or fact.value for key, fact in facts.items() if key != "version"}
            for facts in (run.facts, present_facts(desktop.workspace, form, run.facts))
        )
        assert now == then
        assert {*run.layers, run.report} - {""} <= set(task.files(form.values()).values())
    assert len(region.maps()) == 23 and "ROC area" in region.said() and region.page.open_report.isVisible()
