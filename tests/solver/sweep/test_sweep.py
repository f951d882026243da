import json
import os
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from shapely import wkt

from headscarp.solver.errors import CancelledError, InputError
from headscarp.solver.gis.grid import Grid
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.ground.model.file import read_ground_model, write_ground_model
from headscarp.solver.section.analysis import analyse
from headscarp.solver.sweep import run, solving
from headscarp.solver.sweep.journal import Journal
from headscarp.solver.sweep.legends import sweep_styles
from headscarp.solver.sweep.rasters import combine
from headscarp.solver.sweep.run import sweep
from headscarp.solver.sweep.settings import SweepFiles, SweepSettings
from headscarp.solver.terrain.dem import Dem

QUICK = SweepSettings(spacing=14, method="bishop")


@pytest.fixture
def hill(land):
    dem = land.dem(lambda x, y: 16 * np.exp(-(((x - 60) / 30) ** 2) - ((y - 50) / 22) ** 2), width=120, height=100)
    return land.ground(dem, depth=6, water={"saturation": 0.4})


def swept(land, ground, settings=QUICK, name="fs", **options):
    done = sweep(ground, SweepFiles.beside(land.folder / f"{name}.tif"), settings, **options)
    return done, land.read(done.files.fs)


def cancel_at(share):
    def progress(fraction):
        if fraction >= share:
            raise CancelledError

    return progress


# The height, the face's width, γ, c', φ' and Bishop's FS, as the documentation of xslope quotes them.
ACADS_1A = (10, 20, 20, 3, 19.6, 0.987)
ARAI_AND_TAGYO_1 = (20, 30, 18.82, 41.65, 15, 1.417)


@pytest.mark.parametrize(
    ("bearing", "case"), [(0, ACADS_1A), (37, ACADS_1A), (135, ARAI_AND_TAGYO_1), (270, ARAI_AND_TAGYO_1)]
)
def test_a_published_slope_at_any_bearing_has_its_fs_across_the_face(land, bearing, case):
    height, face, *soil, published = case
    side = 14 * height

    def down(x, y):
        return (x - side / 2) * np.sin(np.radians(bearing)) + (y - side / 2) * np.cos(np.radians(bearing))

    dem = land.dem(
        lambda x, y: np.interp(down(x, y), [-face / 2, face / 2], [height, 0]),
        width=side,
        height=side,
        cell=height / 10,
    )
    ground = land.ground(dem, soil=zip(("unit_weight", "cohesion", "friction_angle"), soil), depth=4 * height)
    done, fs = swept(land, ground, SweepSettings())
    x, y = dem.grid.centres(dem.grid.whole)
    x, y = x - land.west, y - land.south
    on_face = (abs(down(x, y)) < face / 2) & (np.hypot(x - side / 2, y - side / 2) < 5 * height)
    np.testing.assert_allclose(fs[on_face], published, rtol=0.03)
    assert done.least_fs == pytest.approx(published, rel=0.03)


def test_real_terrain_is_served_and_its_lines_agree_with_a_full_search(land, shared):
    whole = Dem(land.gis, shared / "data/inventory/ecuador/dem.tif")
    window = replace(whole.grid.whole, row=150, column=150, height=50, width=50)
    dem = Dem(land.gis, land.write(whole.grid.part(window), whole.read(window)))
    ground = Ground(read_ground_model(shared / "data/sections/ecuador.ground.json"), dem)
    done, fs = swept(land, ground, SweepSettings())
    assert np.isfinite(fs[dem.cells(dem.grid.whole).tan_slope > np.tan(np.radians(10))]).mean() > 0.95
    for line in land.gis.read_layer(done.files.lines).features[::6]:
        sections = [cut_section(ground, line.geometry, kind=kind).section for kind in ("circular", "translational")]
        full = min(analyse(sections[0], "bishop").fs, analyse(sections[1], "janbu_corrected").fs)
        assert line.attributes["sweep_fs"] == pytest.approx(full, rel=0.02)


def test_the_slides_are_ranked_and_lead_back_to_their_sections(land, hill):
    done, fs = swept(land, hill)
    slides = land.gis.read_layer(done.files.slides).features
    rows = [slide.attributes for slide in slides]
    assert [row["rank"] for row in rows] == list(range(1, len(rows) + 1))
    assert [row["fs"] for row in rows] == sorted(row["fs"] for row in rows)
    worst = rows[0]
    assert worst["fs"] == done.least_fs == pytest.approx(np.nanmin(fs), rel=0.02)
    assert worst["fs_spencer"] == pytest.approx(worst["fs"], rel=0.03)
    again = cut_section(hill, wkt.loads(worst["line"]), kind="circular", min_depth=worst["min_depth"])
    assert analyse(again.section, "bishop").fs == pytest.approx(worst["fs"], rel=0.02)
    x, y, z = np.array(slides[0].geometry.coords).T
    assert (hill.dem.heights(x, y) - z).max() == pytest.approx(worst["depth"], abs=0.05)
    assert 0 <= np.nanmin(land.read(done.files.depth)) < np.nanmax(land.read(done.files.depth)) <= 6.01
    assert json.loads(land.gis.open_raster(done.files.fs).metadata["HEADSCARP_SETTINGS"])["spacing"] == 14
    assert all(path.with_suffix(".qml").exists() for path in done.files.named().values())


def test_the_maps_do_not_depend_on_their_tiles(land, hill, monkeypatch):
    _, whole = swept(land, hill)
    windows = Grid.windows
    monkeypatch.setattr(Grid, "windows", lambda grid, size=13: windows(grid, size))
    np.testing.assert_array_equal(swept(land, hill)[1], whole)


def test_level_ground_voids_and_gaps_are_nodata(land):
    def ground_level(x, y):
        return np.where(np.hypot(x - 40, y - 30) < 4, np.nan, np.interp(x, [30, 50], [10, 0]))

    depth = {"raster": land.raster(lambda x, y: np.where(y > 50, np.nan, 5), width=200)}
    done, fs = swept(land, land.ground(land.dem(ground_level, width=200), depth=depth))
    assert np.isnan(fs[:, 70:]).all() and np.isnan(fs[:5]).all() and np.isnan(fs[14:16, 19:21]).all()
    assert np.isfinite(fs[20:, 16:24]).all()
    assert "An input has no data" in " ".join(done.warnings)
    done, fs = swept(land, land.ground(land.dem(lambda x, y: 3.0)))
    assert (done.sections, done.least_fs, np.isnan(fs).all(), "no slope" in done.warnings[0]) == (0, None, True, True)


def test_a_section_that_fails_is_counted_and_the_rest_go_on(land, hill, monkeypatch):
    def fussy(section, *arguments, **options):
        if round(section.ground[-1, 0] * 1000) % 3 == 0:
            raise FloatingPointError("overflow")
        return analyse(section, *arguments, **options)

    monkeypatch.setattr(solving, "analyse", fussy)
    done = sweep(hill, SweepFiles(land.folder / "fs.tif"), QUICK)
    assert 0 < done.failed < done.sections
    assert f"{done.failed} of {done.sections} sections gave no FS: {done.failed} failed: overflow." in done.warnings


def test_a_cancelled_sweep_keeps_the_old_map_and_resumes(land, hill, monkeypatch):
    monkeypatch.setattr(run, "LINES_IN_A_BATCH", 2)
    first, expected = swept(land, hill)
    before = {path: path.read_bytes() for path in land.folder.iterdir()}
    with pytest.raises(CancelledError):
        swept(land, hill, progress=cancel_at(0.5))
    assert {path: path.read_bytes() for path in land.folder.iterdir() if path.name != "fs.tif.resume"} == before
    searched = []
    monkeypatch.setattr(
        solving, "analyse", lambda *given, **effort: searched.append(effort) or analyse(*given, **effort)
    )
    done, fs = swept(land, hill)
    np.testing.assert_array_equal(fs, expected)
    assert 0 < searched.count({"effort": "sweep"}) <= first.sections / 2 + 1
    assert "resumed" in done.notes[1]
    assert set(land.folder.iterdir()) == set(before)


@pytest.mark.parametrize("change", ["model", "settings", "dem", "journal"])
def test_other_inputs_never_resume(land, hill, change):
    sparse = replace(QUICK, spacing=30)
    with pytest.raises(CancelledError):
        swept(land, hill, sparse, progress=cancel_at(0.1))
    if change == "dem":
        os.replace(land.write(hill.dem.grid, hill.dem.read() * 0.9), hill.dem.source)
        hill.close()
    if change == "journal":
        with closing(sqlite3.connect(land.folder / "fs.tif.resume")) as database:
            database.executescript("PRAGMA user_version = 1; ALTER TABLE answers DROP COLUMN basis")
    ground = hill.with_model(replace(hill.model, kh=0.1)) if change == "model" else hill
    done, _ = swept(land, ground, replace(sparse, min_depth=3) if change == "settings" else sparse)
    assert done.notes[1:] == ("An unfinished sweep to this output had other inputs, so this one started afresh.",)


def test_a_journal_that_is_not_ours_to_use_is_left_alone(land, hill):
    path = land.folder / "fs.tif.resume"
    journal = Journal(path, "another run")
    with pytest.raises(InputError, match="Another sweep"):
        swept(land, hill)
    journal.close(keep=True)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 4")
    for content, words in ((path.read_bytes(), "later Headscarp"), (b"my notes" * 99, "cannot be used")):
        path.write_bytes(content)
        with pytest.raises(InputError, match=words):
            swept(land, hill)
        assert path.read_bytes() == content


def test_the_combined_map_is_never_safe_on_half_the_evidence():
    nan = np.nan
    least, governs = combine(np.array([0.8, 3, 1.2, 5, nan, 0.9, nan]), np.array([2, 1.1, 1.2, nan, 0.7, nan, nan]))
    np.testing.assert_array_equal(least, [0.8, 1.1, 1.2, nan, 0.7, 0.9, nan])
    np.testing.assert_array_equal(governs, [1, 5, 2, nan, 4, 1, nan])


def test_the_command_and_processing_give_the_same_maps(land, hill, command, process):
    from qgis.core import QgsVectorLayer

    model, out = land.folder / "ground.json", land.folder / "fs.tif"
    write_ground_model(model, hill.model)
    words = ("sweep", "--dem", hill.dem.source, "--model", model, "--out", out, "--method", "bishop")
    command(*words, "--spacing", 0.5).refused("spacing", "one cell")
    assert not list(land.folder.glob("fs*"))
    summary = command(*words, "--spacing", 14, "--combined", "--json").json["sweep"]
    paths = {"OUTPUT": land.path(), "GOVERNS": land.path(), "SLIDES": "TEMPORARY_OUTPUT", "LINES": land.path(".gpkg")}
    outputs = process("headscarp:sweep", DEM=hill.dem.source, MODEL=model, SPACING=14, METHOD="bishop", **paths)
    assert outputs["SECTIONS"] == summary["sections"] == process.layer(outputs["LINES"]).featureCount()
    assert QgsVectorLayer(outputs["SLIDES"]).renderer().type() == "graduatedSymbol"
    for name, key in (("fs", "OUTPUT"), ("governs", "GOVERNS")):
        np.testing.assert_array_equal(land.read(outputs[key]), land.read(summary["files"][name]))


def test_every_output_states_an_earthquake_and_a_drawdown(land, command, process):
    from qgis.core import QgsRasterLayer, QgsVectorLayer

    dem = land.dem(lambda x, y: np.interp(x, [30, 50], [10, 0]))
    model = land.folder / "ground.json"
    write_ground_model(model, land.model(depth=6, lake=8, drawdown=2, seismic={"kh": 0.15}))
    basis = "search limits: least depth; earthquake kh 0.15; rapid drawdown"
    words = ("sweep", "--dem", dem.source, "--model", model, "--out", land.folder / "fs.tif", "--spacing", 30)
    summary = command(*words, "--min-depth", 1, "--combined", "--json").json["sweep"]
    files, least = summary["files"], f"{summary['least_fs']:.3f}; {basis}"
    assert summary["basis"] == basis.split("; ")
    assert f"The least FS is {least}." in command(*words, "--min-depth", 1).out
    for name, field in (("slides", "basis"), ("lines", "sweep_basis")):
        assert {row.attributes[field] for row in land.gis.read_layer(files[name]).features} == {basis}
    rasters = (QgsRasterLayer(files[name]) for name in ("fs", "combined", "governs"))
    labels = [label for raster in rasters for label, _ in raster.renderer().legendSymbologyItems()]
    slides = QgsVectorLayer(files["slides"])
    labels += [item.label() for item in slides.renderer().ranges()]
    assert [label.endswith(" (kh 0.15, drawdown)") for label in labels] == [True] * 24
    process("headscarp:sweep", DEM=dem.source, MODEL=model, SPACING=30, MIN_DEPTH=1, OUTPUT=land.path())
    assert f"Swept {summary['sections']} sections. The least FS is {least}." in process.log


def test_a_storm_and_what_counted_reach_the_slides_and_the_commands(land, command):
    from shapely.geometry import LineString

    dem, model = land.dem(lambda x, y: np.interp(x, [30, 50], [10, 0])), land.folder / "ground.json"
    soil = {"conductivity": 1e-5, "diffusivity": 1e-4}
    write_ground_model(model, land.model(soil, storm={"rain": [[6, 20]]}, water={"depth": 9}))
    inputs = ("--dem", dem.source, "--model", model, "--method", "bishop", "--json")
    summary = command("sweep", *inputs, "--out", land.folder / "fs.tif", "--spacing", 30).json["sweep"]
    worst = land.gis.read_layer(summary["files"]["slides"]).features[0].attributes
    assert summary["basis"][-1] == f"storm of 120 mm in 6 h, worst at {round(worst['storm_hour'], 1):g} h"
    assert worst["basis"] == "; ".join(summary["basis"])
    assert (worst["counted"], worst["uncounted"]) == ("storm", "groundwater")
    assert "FS ≤ 1 (storm)" in (land.folder / "fs.qml").read_text(encoding="utf-8")
    lines = land.layer([LineString([(5, 30), (95, 30)])])
    done = command("sections", *inputs, "--lines", lines, "--out", land.folder / "a.gpkg")
    (drawn,) = done.json["sections"]
    assert drawn["hour"] == pytest.approx(worst["storm_hour"], rel=0.1) and drawn["hour"] >= 6
    assert [drawn["hour"], drawn["fs"]] in drawn["curve"]
    dry = analyse(cut_section(land.ground(dem), land.place([(5, 30), (95, 30)])).section, "bishop").fs
    assert drawn["curve"][0] == pytest.approx([0, dry], rel=0.01) and drawn["fs"] < dry
    assert (drawn["counted"], drawn["uncounted"]) == (["storm"], ["groundwater"])
    assert "Line 1: Counted: storm. Not counted: groundwater." in done.err


def test_the_summary_has_the_worst_slides_warnings(land):
    materials = {
        "fill": {"unit_weight": 20, "undrained_strength": 250},
        "clay": {"unit_weight": 16, "undrained_strength": 20},
        "rock": {"impenetrable": True},
    }
    tops = ({"material": name, "top": {"elevation": level}} for name, level in (("clay", 0), ("rock", -8)))
    dem = land.dem(lambda x, y: np.interp(x, [40, 52], [6, 0]))
    ground = land.ground(dem, materials=materials, layers=[{"material": "fill"}, *tops])
    done, _ = swept(land, ground, SweepSettings(spacing=30))
    worst = land.gis.read_layer(done.files.slides).features[0].attributes
    prefix = f"The worst slide, on {worst['section']}: "
    told = " ".join(text.removeprefix(prefix) for text in done.warnings if text.startswith(prefix))
    assert told == worst["warnings"] and "A tension crack" in told


def test_a_slide_has_the_warnings_that_its_line_would_have_if_drawn(land):
    dem = land.dem(lambda x, y: np.interp(x, [20, 80], [15, 0]) + 1.2 * np.sin(y * np.pi / 6))
    ground = land.ground(dem, depth=4)
    done, _ = swept(land, ground, SweepSettings(spacing=30, method="bishop"))
    worst = land.gis.read_layer(done.files.slides).features[0].attributes
    (strays,) = (text for text in cut_section(ground, wkt.loads(worst["line"])).warnings if "off the fall" in text)
    assert strays in worst["warnings"] and strays in " ".join(done.warnings)


def test_the_worst_slide_is_labelled_however_the_others_crowd_it(land, qgis_app):
    from qgis.core import (
        QgsFeature,
        QgsGeometry,
        QgsMapRendererSequentialJob,
        QgsMapSettings,
        QgsRectangle,
        QgsVectorLayer,
    )
    from qgis.PyQt.QtCore import QSize

    layer = QgsVectorLayer("LineString?crs=EPSG:32610&field=rank:integer&field=fs:double", "slides", "memory")
    for rank in range(1, 21):
        feature, reach = QgsFeature(layer.fields()), 4 * (rank > 1)
        x, y = reach * np.cos(rank), reach * np.sin(rank)
        feature.setGeometry(QgsGeometry.fromWkt(f"LINESTRING ({x} {y}, {x + 30} {y})"))
        feature.setAttributes([rank, 1 + rank / 10])
        layer.dataProvider().addFeatures([feature])
    (land.folder / "slides.qml").write_text(sweep_styles([])["slides"], encoding="utf-8")
    assert layer.loadNamedStyle(str(land.folder / "slides.qml"))[1]
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(400, 400))
    settings.setExtent(QgsRectangle(-200, -200, 200, 200))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    shown = [label.labelText for label in results.allLabels()]
    assert "1" in shown and len(shown) < 20


def test_where_kh_varies_each_section_states_its_own(land):
    kh = {"raster": land.raster(lambda x, y: np.where(y > 30, 0.2, 0.1))}
    dem = land.dem(lambda x, y: np.interp(x, [30, 50], [10, 0]))
    done, _ = swept(land, land.ground(dem, depth=6, seismic={"kh": kh}), SweepSettings(spacing=20))
    lines = {
        round(line.geometry.centroid.y - land.south): line for line in land.gis.read_layer(done.files.lines).features
    }
    stated = [lines[pick(lines)].attributes["sweep_basis"] for pick in (min, max)]
    assert stated == ["earthquake kh 0.1", "earthquake kh 0.2"]
    assert done.least_text.endswith("; earthquake kh 0.2")
    assert "FS ≤ 1 (kh up to 0.2)" in done.files.fs.with_suffix(".qml").read_text(encoding="utf-8")
