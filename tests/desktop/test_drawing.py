"""Making sections on the map, and moving them."""

import threading
import time
from functools import partial

import pytest
from driver import RIGHT
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsSnappingConfig,
    QgsTolerance,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPoint, Qt
from sections_page import EAST, FOOT, NORTH, TOP

from headscarp.solver.section.analysis import analyse
from headscarp.solver.study import solving
from headscarp.solver.sweep.run import SweepFiles, sweep
from headscarp.solver.sweep.settings import SweepSettings


def add_lines(desktop, **lines):
    layer = QgsVectorLayer("MultiLineString?crs=EPSG:32632&field=Name:string", "Traverses", "memory")
    for name, points in lines.items():
        feature = QgsFeature(layer.fields())
        feature["Name"] = name
        feature.setGeometry(QgsGeometry.fromMultiPolylineXY([[QgsPointXY(*point) for point in points]]))
        layer.dataProvider().addFeature(feature)
    desktop.project.addMapLayer(layer)
    desktop.wait(lambda: layer in desktop.canvas.layers())
    return layer


def slowly(analysis, *arguments, **settings):
    time.sleep(0.4 * (settings["effort"] == "full"))
    return analysis(*arguments, **settings)


def test_a_line_of_three_vertices_gives_the_fs_in_the_dock_and_on_the_map(desktop, sections):
    sections.use_method("auto")
    desktop.trigger(sections.page.toolbar.draw)
    for point in (TOP, (EAST + 100, NORTH + 104), FOOT):
        desktop.click_map(*point)
    desktop.click_map(*FOOT, RIGHT)
    fs = sections.fs

    assert len(sections.plan.line) == 3
    assert fs == analyse(sections.solution.section).fs
    assert sections.page.headline.figure.text() == f"FS {fs:.2f}"
    (line,), slide, surface = sections.features(), sections.features("slides")[0], sections.features("slip_surfaces")[0]
    assert (line["name"], line["fs"], line["method"], line["status"]) == ("S1", fs, "spencer", "ok")
    assert slide.geometry().length() == pytest.approx(line["slide_to"] - line["slide_from"], rel=0.01)
    assert min(vertex.z() for vertex in surface.geometry().vertices()) < 101
    assert sections.layer("slides").renderer().type() == "graduatedSymbol"
    assert len({layer.source().split("|")[0] for layer in sections.layers().values()}) == 1


def test_escape_and_backspace_take_a_sketch_back(desktop, sections):
    desktop.trigger(sections.page.toolbar.draw)
    desktop.click_map(*TOP)
    desktop.move_map(*FOOT)
    desktop.wait(lambda: sections.page.view.slide)
    desktop.key(desktop.canvas, Qt.Key.Key_Escape)
    desktop.idle()
    assert sections.plan is None and sections.page.view.solution is None

    for point in (TOP, FOOT, (EAST + 100, NORTH + 50)):
        desktop.click_map(*point)
    desktop.key(desktop.canvas, Qt.Key.Key_Backspace)
    desktop.key(desktop.canvas, Qt.Key.Key_Return)
    assert len(sections.plan.line) == 2


def test_the_fs_follows_a_dragged_line_and_is_never_stale(desktop, sections, monkeypatch):
    before, threads, finals = sections.draw().result.fs, set(), []
    monkeypatch.setattr(solving, "analyse", lambda *a, **k: threads.add(threading.current_thread()) or analyse(*a, **k))
    sections.controller.live.solved.connect(finals.append)
    desktop.drag_map((EAST + 100, NORTH + 100), (EAST + 100, NORTH + 160), release=False)
    desktop.idle()

    assert sections.page.headline.figure.text().startswith("FS ≈")
    assert "Provisional" in sections.page.headline.words.text()
    assert sections.page.view.solution.plan.line[0][1] == pytest.approx(NORTH + 160, abs=2)
    assert sections.page.final is None and not sections.page.toolbar.exports["pdf"].isEnabled()

    # A second drag starts while the first is still being solved in full.
    monkeypatch.setattr(solving, "analyse", partial(slowly, solving.analyse))
    desktop.release(desktop.canvas.viewport(), desktop.pixel(EAST + 100, NORTH + 160))
    desktop.wait(lambda: desktop.workspace.jobs)
    desktop.drag_map((EAST + 100, NORTH + 160), (EAST + 100, NORTH + 40))
    assert sections.fs > before
    assert [final.plan for final in finals] == [sections.plan]
    assert [line["fs"] for line in sections.features()] == [sections.fs]
    assert threads and threading.main_thread() not in threads


def test_vertices_are_dragged_added_and_removed(desktop, sections):
    sections.draw()
    desktop.drag_map(FOOT, (EAST + 180, NORTH + 120))
    assert sections.plan.line[1] == pytest.approx((EAST + 180, NORTH + 120), abs=1.5)
    middle = (EAST + 105, NORTH + 110)
    desktop.double_click_map(*middle)
    assert len(sections.plan.line) == 3
    desktop.click_map(*middle, RIGHT)
    assert len(sections.plan.line) == 2
    assert sections.solution.cut.length == pytest.approx(151.3, abs=2)


def test_a_vertex_snaps(desktop, sections):
    peg = (EAST + 171.234, NORTH + 98.765)
    layer = add_lines(desktop, fence=[peg, (EAST + 190, NORTH + 30)])
    config = desktop.project.snappingConfig()
    config.setEnabled(True)
    config.setMode(QgsSnappingConfig.SnappingMode.AllLayers)
    config.setTolerance(12)
    config.setUnits(QgsTolerance.UnitType.Pixels)
    desktop.project.setSnappingConfig(config)
    desktop.canvas.snappingUtils().locatorForLayer(layer).init()
    sections.draw()
    assert sections.plan.line[1] == pytest.approx(peg, abs=1e-6)


def test_the_slider_moves_the_line_sideways(desktop, sections):
    before, start, slider = sections.draw().result.fs, sections.plan.line, sections.page.toolbar.shift
    desktop.drag(slider, slider.rect().center(), slider.rect().center() + QPoint(30, 0))
    (east, north), same = [b - a for a, b in zip(start[0], sections.plan.line[0])], sections.plan.line[1][1]
    assert east == pytest.approx(0, abs=1) and north < -20 and same == pytest.approx(start[1][1] + north)
    assert sections.fs > before and slider.value() == 0


def test_the_cursor_is_linked_both_ways(desktop, sections):
    sections.draw()
    desktop.move_map(TOP[0] + 50, TOP[1] + 3)
    assert sections.page.view.station == pytest.approx(50, abs=2)
    desktop.move(sections.page.view, sections.pixel(90, 110))
    mark = sections.controller.map.overlay.cursor.getPoint(0)
    assert (mark.x(), mark.y()) == pytest.approx((TOP[0] + 90, TOP[1]), abs=2)


def test_the_maps_crs_does_not_matter(desktop, sections):
    fs, degrees = sections.draw().result.fs, QgsCoordinateReferenceSystem("EPSG:4326")
    to_degrees = QgsCoordinateTransform(sections.dem.crs(), degrees, desktop.project).transform
    desktop.project.setCrs(degrees)
    desktop.canvas.zoomToFullExtent()
    desktop.pause()
    again = sections.draw(*(tuple(to_degrees(*point)) for point in (TOP, FOOT)))
    assert again.plan.name == "S2" and again.result.fs == pytest.approx(fs, rel=0.01)


def test_a_line_off_the_dem_says_so(desktop, sections):
    assert sections.draw((EAST + 250, NORTH + 100), (EAST + 350, NORTH + 100)) is None
    assert "outside the DEM" in sections.page.view.notice
    assert [line["status"] for line in sections.features()] == ["outside the DEM"]


def test_a_click_picks_a_line_of_a_layer_once(desktop, sections):
    add_lines(desktop, North=[(TOP[0], NORTH + 150), (FOOT[0], NORTH + 150)], Middle=[TOP, FOOT])
    desktop.trigger(sections.page.toolbar.pick)
    for _ in range(2):
        desktop.click_map(EAST + 50, NORTH + 100)
        desktop.idle()
    assert [(plan.name, plan.line) for plan in sections.controller.store.study.sections] == [("Middle", (TOP, FOOT))]


def test_all_the_lines_of_a_layer_are_added_and_solved(desktop, sections):
    layer = add_lines(desktop, North=[(TOP[0], NORTH + 150), (FOOT[0], NORTH + 150)], Middle=[TOP, FOOT])
    desktop.iface.setActiveLayer(layer)
    desktop.choose(sections.page.toolbar.selected_lines)
    fs = {line["name"]: line["fs"] for line in sections.features()}
    assert fs["North"] < fs["Middle"]
    assert sections.listed() == [[name, f"{fs[name]:.2f}"] for name in ("North", "Middle")]


def test_one_click_gives_the_fall_line(desktop, sections):
    drawn = sections.draw().result.fs
    desktop.trigger(sections.page.toolbar.fall_line)
    desktop.click_map(EAST + 100, NORTH + 100)
    assert sections.fs == pytest.approx(drawn, rel=0.04)
    eastings = [x - EAST for x, _ in sections.plan.line]
    assert sections.plan.name == "S2" and min(eastings) < 70 and max(eastings) > 130


@pytest.mark.parametrize("min_depth", [5, None])
def test_a_click_on_a_swept_slide_opens_its_section(desktop, sections, min_depth):
    files = SweepFiles.beside(desktop.folder / "swept.tif")
    sweep(
        sections.controller.access.cutter.ground(),
        files,
        SweepSettings(spacing=60, min_depth=min_depth, method="bishop"),
    )
    layer = desktop.project.addMapLayer(QgsVectorLayer(str(files.slides), "Swept slides"))
    desktop.wait(lambda: layer in desktop.canvas.layers())
    slide = min(layer.getFeatures(), key=lambda feature: abs(feature.geometry().centroid().asPoint().y() - TOP[1]))
    desktop.trigger(sections.page.toolbar.pick)
    desktop.click_map(*slide.geometry().interpolate(slide.geometry().length() / 2).asPoint())
    assert sections.fs == pytest.approx(slide["fs"], rel=0.02)
    assert sections.solution.cut.length > slide["length"] and sections.plan.name == slide["section"]
    assert sections.solution.section.search.min_depth == slide["min_depth"] == (min_depth or 2)
    assert sections.solution.result.basis.limits == (("min_depth",) if min_depth else ())
