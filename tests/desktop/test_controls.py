"""Every button and menu entry of the dock has its effect, after a garbage collection.

A control that is not pressed here fails its page's test, so a new one needs a line.
"""

import json
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from controls import Walk, controls
from driver import RIGHT
from ground_page import Page, write_site
from osgeo import gdal
from qgis.PyQt.QtCore import QObject, Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QPushButton
from region_page import Region
from sections_page import EAST, FOOT, NORTH, TOP, write_hillside
from test_drawing import add_lines

from headscarp.solver.ground.model.description import Depth, Plane, Zones
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.region.hazards.storm import with_storm
from headscarp.solver.uncertainty.spreads import with_spread

ICON = "Take it from a raster"


def walk_of(desktop, title):
    desktop.show_page(title)
    return Walk(desktop, lambda: desktop.plugin.workbench.pages[title].widget)


def showing(kind):
    return lambda: type(QApplication.activeModalWidget()).__name__ == kind


def through_dialog(walk, opener, kind, fill, effect):
    """Fill a dialog in twice: Cancel must close it without the effect, and OK with it."""
    under = type(QApplication.activeModalWidget()).__name__
    for button, wanted in (("Cancel", False), ("OK", True)):
        walk.press(opener, showing(kind))
        fill()
        walk.press(f"{kind}: {button}", lambda wanted=wanted: showing(under)() and bool(effect()) == wanted)


def test_a_control_that_is_not_pressed_is_named_and_so_is_one_without_effect(desktop):
    walk = walk_of(desktop, "Calculator")
    page = desktop.plugin.workbench.pages["Calculator"].widget
    page.layout().addWidget(QPushButton("New"))
    assert walk.left_out() == ["CalculatorPage: New"]
    with pytest.raises(AssertionError, match="had no effect"):
        walk.press("CalculatorPage: New", lambda: False)


def test_the_shell(desktop):
    walk, pages = Walk(desktop, lambda: desktop.dock), desktop.plugin.workbench.pages
    assert set(pages) == {"Sections", "Ground", "Region", "Calculator"}, "Each page needs its walk here."
    for title in reversed(pages):
        walk.press(f"Dock: {title}", pages[title].widget.isVisible)

    def never_ending(progress):
        while True:
            progress(0.5)
            time.sleep(0.005)

    job = desktop.workspace.run("Endless", never_ending, print)
    walk.press("Dock: Cancel", lambda: job.cancelled and not desktop.workspace.jobs, at_once=True)
    for button, unit in (("Metres", "m"), ("Feet", "ft"), ("US feet", "ftUS")):
        path = write_hillside(desktop.folder / f"{unit}.tif")
        gdal.Open(str(path), gdal.GA_Update).SetMetadataItem("units", "fathoms")
        desktop.plugin.workbench.use_dem(desktop.add_raster(path, unit))
        walk.press(f"Dock: {button}", lambda unit=unit: desktop.workspace.z_unit == unit)
    desktop.pick(desktop.dock.terrain.length_unit, "Show ft")
    desktop.pick(desktop.dock.terrain.z_unit, "Heights: ft")
    assert (desktop.workspace.length_unit, desktop.workspace.z_unit) == ("ft", "ft")
    on_pages = {name for page in pages.values() for name, *_ in controls(page.widget)}
    assert set(walk.left_out()) <= on_pages


def test_the_calculator(desktop):
    walk = walk_of(desktop, "Calculator")
    page, answers = desktop.plugin.workbench.pages["Calculator"].widget, set()
    for index in range(page.method.count()):
        desktop.pick(page.method, page.method.itemText(index))
        desktop.idle()
        answers.add(page.answer.text())
    assert sum("FS" in answer for answer in answers) == page.method.count()
    assert walk.left_out() == []


def test_the_toolbar_of_the_sections_page(desktop, sections):
    walk = walk_of(desktop, "Sections")
    walk_map_tools(walk, sections)
    walk_edits(walk, sections)
    walk_view(walk, sections)
    for label in ("PDF", "PNG", "SVG", "DXF", "Slices (CSV", "JSON", "Sections (CSV"):
        name = next(name for name in walk.left_out() if label in name)
        path = desktop.folder / f"{len(walk.pressed)}.{label[-4:].strip('(').lower()}"
        walk.press(name, lambda path=path: path.exists() and path.stat().st_size, answer=path)
    assert [name for name in walk.left_out() if name.startswith("SectionToolbar")] == []


def walk_map_tools(walk, sections):
    desktop, store = walk.desktop, sections.controller.store

    def count(number):
        return lambda: len(store.study.sections) == number

    north, south = ([(x, NORTH + y) for x, _ in (TOP, FOOT)] for y in (150, 50))
    desktop.iface.setActiveLayer(add_lines(desktop, North=north, South=south))
    (desktop.folder / "survey.csv").write_text("Chainage,Level\n0,125\n40,125\n100,100\n140,100\n")
    walk.press("SectionToolbar: Import a Surveyed", showing("ImportDialog"), answer=desktop.folder / "survey.csv")
    walk.press("ImportDialog: OK", count(1))
    walk.press("SectionToolbar: Pick", count(2), then=partial(desktop.click_map, EAST + 50, NORTH + 150))
    walk.press("SectionToolbar: Add the Selected", count(3))
    walk.press("SectionToolbar: Fall Line", count(4), then=partial(desktop.click_map, EAST + 100, NORTH + 75))
    walk.press("SectionToolbar: Draw", count(5), then=partial(desktop.drag_map, TOP, FOOT, steps=2))
    desktop.iface.actionPan().trigger()
    drag = partial(desktop.drag_map, (EAST + 60, NORTH + 100), (EAST + 60, NORTH + 110), steps=2)
    walk.press("SectionToolbar: Move", lambda: sections.plan.line[0][1] > NORTH + 105, then=drag)


def walk_edits(walk, sections):
    def made(kind):
        return lambda: [type(edit).__name__ for edit in sections.plan.edits] == [kind]

    def clicks(*points):
        return lambda: [sections.click_plot(*point) for point in points]

    def drag(start, end):
        return partial(sections.drag_plot, start, end, steps=2)

    for label, kind, gesture in (
        ("Drag Layer Tops", "MovedWater", drag((10, 119.5), (10, 123))),
        ("Draw a Trial Circle", "TrialCircle", clicks((20, 125), (120, 100), (70, 94))),
        ("Draw a Trial Polyline", "TrialPolyline", clicks((30, 127), (55, 104), (110, 99), (110, 99, RIGHT))),
        ("Limit Where the Head", "HeadLimits", drag((5, 110), (25, 110))),
        ("Limit Where the Toe", "ToeLimits", drag((100, 110), (135, 110))),
        ("Add a Load", "Surcharge", drag((25, 126), (45, 126))),
        ("Add a Tension Crack", "Crack", clicks((20, 119))),
        ("Dig Away", "CrestCut", None),
        ("Bench", "Benches", None),
        ("Add a Toe Berm", "ToeBerm", None),
        ("Lower the Water", "Drainage", None),
    ):
        walk.press(f"SectionToolbar: {label}", made(kind), then=gesture)
        walk.press("SectionToolbar: Undo", lambda: not sections.plan.edits)
    walk.press("SectionToolbar: Redo", made("Drainage"))


def walk_view(walk, sections):
    view = sections.page.view
    whole = view.viewport
    sections.drag_plot((100, 120), (60, 120))
    walk.press("SectionToolbar: Zoom Full", lambda: view.viewport == whole)
    walk.press("SectionToolbar: Trial Surfaces", lambda: view.look.trials)
    walk.press("SectionToolbar: FS Along", lambda: view.look.envelope)
    walk.press("SectionToolbar: Legend", lambda: not view.look.legend)
    for scale in (10, 1.5, 2, 3, 5, 1):
        label = f"Exaggerate ×{scale:g}" if scale > 1 else "True Scale"
        walk.press(f"SectionToolbar: {label}", lambda scale=scale: view.viewport.exaggeration == scale)


def test_the_rest_of_the_sections_page(desktop, sections):
    walk, page, store = walk_of(desktop, "Sections"), sections.page, sections.controller.store
    sections.draw((TOP[0], NORTH + 50), (FOOT[0], NORTH + 50))
    sections.draw()
    desktop.choose(page.toolbar.remedies["drainage"])
    walk.press("EditsPanel: Remove", lambda: not sections.plan.edits)

    def turn_to(title):
        walk.press(f"SectionsPage: {title}", getattr(page, title.lower()).isVisible)

    for title in ("Result", "Edits", "Slices", "Explore"):
        turn_to(title)
    walk.press("ExplorePanel: Run", page.explore.table.isVisible)
    turn_to("Options")
    desktop.type(page.options.form.boxes["kh"], "0.05")
    walk.press("OptionsPanel: Use for All", lambda: all(plan.options.kh == 0.05 for plan in store.study.sections))
    turn_to("List")
    walk.press("ListPanel: Rerun", lambda: not any("~" in text for row in sections.listed() for text in row))
    walk.press("ListPanel: Remove", lambda: len(store.study.sections) == 1)

    def leave_two():
        def rows(number):
            return lambda: len(QApplication.activeModalWidget().scenarios()) == number

        for number in (4, 3, 2, 1):
            walk.press("ScenarioDialog: Remove", rows(number))
        walk.press("ScenarioDialog: Add", rows(2))

    through_dialog(walk, "ListPanel: Scenarios", "ScenarioDialog", leave_two, lambda: len(store.study.scenarios) == 2)
    assert [name for name in walk.left_out() if not name.startswith("SectionToolbar")] == []


def test_the_ground_page(desktop):
    page, walk = Page(desktop), walk_of(desktop, "Ground")
    write_site(page.folder)
    walk_rows(walk, page)
    walk_values(walk, page)
    walk_conditions(walk, page)
    walk_site_data(walk, page)
    walk_model_menu(walk, page)
    assert walk.left_out() == []


def walk_rows(walk, page):
    def layers():
        return [layer["material"] for layer in page.widget.draft.data["layers"]]

    walk.press("GroundPage: Keep them", lambda: not page.model.assumed)
    walk.press("MaterialsPanel: Add", lambda: len(page.model.materials) == 3)
    walk.press("MaterialsPanel: Remove", lambda: len(page.model.materials) == 2)
    walk.press("MaterialsPanel: Hard", lambda: page.widget.draft.get(("materials", "soil", "impenetrable")))
    walk.press("GroundPage: Undo", lambda: not page.widget.draft.get(("materials", "soil", "impenetrable")))
    walk.press("LayersPanel: Exchange its material with the layer below", lambda: layers() == ["rock", "soil"])
    walk.press("LayersPanel: Exchange its material with the layer above", lambda: layers() == ["soil", "rock"])
    walk.press("LayersPanel: Add", lambda: len(layers()) == 3)
    walk.desktop.click(page.layer(1, 2))
    walk.press("LayersPanel: Remove", lambda: layers() == ["soil", "rock"])
    walk.press("WaterPanel: Phreatic", lambda: page.widget.draft.get(("water", "phreatic_correction")) is False)


def type_number(walk, page, opener, number, effect):
    """Go through the dialog behind a value's icon."""

    def fill():
        walk.desktop.type(page.dialog.pages["number"].layout().itemAt(1).widget(), str(number))

    through_dialog(walk, f"{opener}: {ICON}", "ValueDialog", fill, lambda: effect() == number)


def walk_values(walk, page):
    desktop = walk.desktop

    def drafted(*path):
        return lambda: page.dialog.draft.get(path)

    type_number(walk, page, "MaterialsPanel", 18, lambda: page.model.materials["soil"].unit_weight)
    type_number(walk, page, "WaterPanel", 0.25, lambda: page.model.water.saturation)

    def bedded():
        walk.press("MaterialDialog: Weaker", drafted("materials", "soil", "bedding"))
        type_number(walk, page, "MaterialDialog", 17, drafted("materials", "soil", "unit_weight"))

    through_dialog(
        walk, "MaterialsPanel: All properties", "MaterialDialog", bedded, lambda: page.model.materials["soil"].bedding
    )

    def spread():
        page.add_depths()
        desktop.pick(page.dialog.kind, "A raster")
        depths = page.folder / "depth.tif"
        walk.press("ValueDialog: A file", lambda: page.dialog.forms.get(("raster", "raster")), answer=depths)
        desktop.pick(page.dialog.kind, "A mean")
        desktop.type(page.box("Standard deviation"), "0.5")
        walk.press(f"ValueDialog: {ICON}", lambda: type(page.dialog.parent()).__name__ == "ValueDialog")
        desktop.type(page.dialog.pages["number"].layout().itemAt(1).widget(), "3")
        page.ok()

    through_dialog(walk, f"LayersPanel: {ICON}", "ValueDialog", spread, lambda: page.model.layers[1].top != Depth(2))
    assert (page.model.layers[1].top.depth.mean, page.model.layers[1].top.depth.sd) == (3, 0.5)

    desktop.pick(page.layer(1, 1), "Dipping plane")
    page.ok()
    dip = partial(type_number, walk, page, "PlaneDialog", 5, drafted("layers", 1, "top", "plane", "dip"))
    through_dialog(walk, "LayersPanel: Edit the top", "PlaneDialog", dip, lambda: page.model.layers[1].top.dip == 5)
    assert isinstance(page.model.layers[1].top, Plane)


def walk_preview(walk, page, kind, rare, titles=()):
    """The role `rare` is one that the table does not fill."""

    def shown():
        return page.dialog.preview.views[-1]

    for index, title in enumerate(titles):
        walk.press(f"{kind}: {title}", lambda index=index: page.dialog.preview.views[index].isVisible())
    walk.press(f"{kind}: All roles", lambda: shown().columns[rare].isVisible())
    walk.desktop.pick(shown().columns[rare], "(none)")
    walk.press(f"{kind}: Guess again", lambda: not page.dialog.preview.reset.isEnabled())


def walk_conditions(walk, page):
    (page.folder / "rain.csv").write_text("duration (h),rain (mm)\n1,5\n2,4")

    def periods(number):
        return lambda: len(page.dialog.draft.get(("storm", "rain"), ())) == number

    def fill():
        walk.press("ConditionsDialog: Tension crack", lambda: page.dialog.draft.get(("tension_crack",)) is not None)
        walk.press("ConditionsDialog: Read a rain", showing("ImportDialog"), answer=page.folder / "rain.csv")
        walk_preview(walk, page, "ImportDialog", "order")
        walk.press("ImportDialog: OK", lambda: showing("ConditionsDialog")() and periods(2)())
        walk.press("ConditionsDialog: Add a period", periods(3))
        walk.press("ConditionsDialog: Remove", periods(2))
        type_number(walk, page, "ConditionsDialog", 4, lambda: page.dialog.draft.get(("lake",)))

    through_dialog(walk, "MaterialsPanel: Loads", "ConditionsDialog", fill, lambda: page.model.lake == 4)
    assert page.model.storm.rain == ((1, 5), (2, 2)) and page.model.tension_crack is not None


def walk_site_data(walk, page):
    desktop = walk.desktop

    def browse(kind, path, name):
        walk.press(f"{kind}: A file", lambda: page.dialog.draft.get(path), answer=page.folder / name)

    def second_file(path, name):
        desktop.answer(page.folder / name)
        desktop.pick(
            next(box for box in page.dialog.findChildren(QComboBox) if "same file" in box.currentText()), "A file"
        )
        assert Path(page.dialog.draft.get(path)).name == name

    def logs():
        browse("BoreholesDialog", ("boreholes", "path"), "holes.csv")
        second_file(("boreholes", "intervals"), "logs.csv")
        desktop.click(page.dialog.preview.tabs, page.dialog.preview.tabs.tabRect(1).center())
        walk_preview(walk, page, "BoreholesDialog", "thickness", ("Holes", "Intervals"))
        page.dialog.strata.setFocus()
        desktop.key(page.dialog.strata, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        walk.press(
            "BoreholesDialog: A new material", lambda: page.dialog.draft.get(("materials", "clay")), answer="clay"
        )
        walk.press("BoreholesDialog: Replace the layers", lambda: not page.dialog.lay_out.isChecked())

    through_dialog(walk, "LayersPanel: Boreholes", "BoreholesDialog", logs, lambda: page.model.boreholes)
    assert [layer.material for layer in page.model.layers] == ["soil", "rock"]

    def readings():
        second_file(("water", "piezometers", "readings"), "water.csv")

    through_dialog(
        walk, "WaterPanel: Piezometers", "PiezometersDialog", readings, lambda: hasattr(page.model.water, "readings")
    )
    walk.press("WaterPanel: Edit the piezometers", showing("PiezometersDialog"))
    walk_preview(walk, page, "PiezometersDialog", "stickup", ("Places", "Readings"))
    (page.folder / "wells.csv").write_text((page.folder / "holes.csv").read_text())
    walk.press(
        "PiezometersDialog: A file",
        lambda: page.dialog.draft.get(("water", "piezometers", "path")).endswith("wells.csv"),
        answer=page.folder / "wells.csv",
    )
    page.ok()
    walk.press("LayersPanel: Boreholes", showing("BoreholesDialog"))
    walk.press("BoreholesDialog: Remove the boreholes", lambda: page.model.boreholes is None)

    def geology():
        browse("GeologyDialog", ("layers", 0, "material", "polygons"), "geology.geojson")
        desktop.pick(page.dialog.findChildren(QComboBox)[1], "unit")

    ring = [[-2.1, 52.5], [-1.9, 52.5], [-1.9, 52.7], [-2.1, 52.7], [-2.1, 52.5]]
    zone = {"type": "Feature", "properties": {"unit": "peat"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    (page.folder / "geology.geojson").write_text(json.dumps(zone))
    through_dialog(
        walk,
        "LayersPanel: From a geology",
        "GeologyDialog",
        geology,
        lambda: isinstance(page.model.layers[0].material, Zones),
    )


def walk_model_menu(walk, page):
    model, table, file = page.model, page.folder / "soils.csv", page.folder / "ground.json"
    walk.press("GroundPage: Export", table.exists, answer=table)
    walk.press("GroundPage: Save", file.exists, answer=file)
    walk.press("GroundPage: Start again", lambda: page.model == first_look())
    for button, wanted in (("Cancel", False), ("OK", True)):
        walk.press("GroundPage: Import", showing("ImportDialog"), answer=table)
        walk.press(
            f"ImportDialog: {button}",
            lambda wanted=wanted: showing("NoneType")() and ("peat" in page.model.materials) == wanted,
        )
    walk.press("GroundPage: Open", lambda: page.model == model, answer=file)


class Browser(QObject):
    def __init__(self):
        super().__init__()
        self.opened = []

    @pyqtSlot(QUrl)
    def open(self, url):
        self.opened.append(Path(url.toLocalFile()))


@pytest.fixture
def browser():
    """Takes the place of the desktop's web browser."""
    browser = Browser()
    QDesktopServices.setUrlHandler("file", browser.open)
    yield browser
    QDesktopServices.unsetUrlHandler("file")


def test_the_region_page(desktop, browser):
    desktop.add_raster(write_hillside(desktop.folder / "hillside.tif"))
    region, walk = Region(desktop), walk_of(desktop, "Region")
    model = with_spread(with_storm(first_look(), [(6, 20)], 1e-5, 2e-4), "cohesion", low=2, high=8)
    region.use(replace(model, assumed=()))
    add_lines(desktop, A=(TOP, FOOT))
    entries = {"recharge": "40", "transmissivity": "30", "pga": "0.3", "draws": "4", "spacing": "100"}
    for task, about in region.page.tasks.items():
        boxes = region.choose(task)
        for name in entries.keys() & boxes.keys():
            desktop.type(boxes[name], entries[name])
        if "lines" in boxes:
            desktop.pick(boxes["lines"], "Traverses")
            desktop.pick(boxes["method"], "Bishop")
        if "inventory" in boxes:
            desktop.pick(boxes["inventory"], "Slides")
        walk.press(f"RegionPage: {about.action}", partial(region.controller.results.store.latest, task))
        if task == "infinite_slope":
            region.add_slides(region.maps()[0])
            walk.press(
                "RegionPage: Keep",
                lambda: region.names().count("Factor of safety") == 1 < len(region.names()),
                then=region.run,
            )
    walk.press("RegionPage: Open the report", lambda: browser.opened and browser.opened[0].is_file())
    assert walk.left_out() == []
