"""Opens and works the dock's widgets under PyQt 6, and prints what it found as JSON. test_qt6.py runs it."""

import stand_ins  # noqa: F401, I001 - it must come before all that imports qgis

import ast
import gc
import json
import pkgutil
import sys
import traceback
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QDialogButtonBox, QMainWindow, QWidget

import headscarp.ui
from headscarp.solver.errors import InputError
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.ground.model.file import model_from_json, model_to_json
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.region.hazards.storm import with_storm
from headscarp.solver.study.cutter import Cutter
from headscarp.solver.study.model import Options, Study, StudySection
from headscarp.solver.study.questions import compare_methods
from headscarp.solver.study.solving import records_of, solve
from headscarp.ui.calculator.page import CalculatorPage
from headscarp.ui.dock import Dock
from headscarp.ui.ground.draft import Draft
from headscarp.ui.ground.page import GroundPage
from headscarp.ui.region.page import RegionPage, Summary
from headscarp.ui.sections.lengths import Lengths
from headscarp.ui.sections.page import SectionsPage
from headscarp.ui.sections.scenario_dialog import ScenarioDialog

LEFT, RIGHT, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.KeyboardModifier.NoModifier
ON_THE_MAP = ("headscarp.ui.sections.map_overlay", "headscarp.ui.sections.map_tools")
"""These are made of QGIS's classes, and have no widget."""
FOLDER = Path(sys.argv[1])


class Shown(QObject):
    def __init__(self):
        super().__init__()
        self.kinds = set()

    def eventFilter(self, watched, event):  # noqa: N802
        if event.type() == QEvent.Type.Show:
            self.kinds.update(type(watched).__mro__)
        return False


class Files:
    """The Ground page's catalogue, for a project with no layers."""

    length_unit = "m"

    def choices(self, _kind):
        return []

    def label(self, source):
        return Path(source).name

    def fields(self, *_):
        return ["unit"]

    def gis(self, *_):
        return RasterioGis()

    def dem(self, *_):
        raise InputError("There is no DEM.")

    def remember(self, *_):
        pass

    def recall(self, _numbers):
        return ""

    def map_centre(self):
        return 0.0, 0.0, 10.0, ""


def paint():
    gc.collect()
    QApplication.processEvents()
    for window in QApplication.topLevelWidgets():
        if window.isVisible():
            window.grab()


def type_in(box, text):
    # Off screen, nothing gives the focus back to a window whose popup has closed.
    box.activateWindow()
    paint()
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Tab)
    paint()


def pick(box, text):
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    paint()


def roll(widget):
    place = QPointF(widget.rect().center())
    phase = Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(place, place, QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, PLAIN, phase, False)
    QApplication.sendEvent(widget, wheel)
    paint()


def close_dialog(button=QDialogButtonBox.StandardButton.Ok):
    paint()
    QTest.mouseClick(QApplication.activeModalWidget().buttons.button(button), LEFT)
    paint()


def ground(page):
    (FOLDER / "holes.csv").write_text("hole,x,y,from,to,unit\nA,0,0,0,2,soil\nA,0,0,2,5,rock")
    (FOLDER / "water.csv").write_text("hole,date,depth\nA,2020-01-20,1\nA,2020-03-20,2")
    materials, layers = page.materials.table, page.layers.table
    type_in(materials.cellWidget(0, 0), "clay")
    type_in(materials.cellWidget(0, 0), "soil")
    type_in(materials.cellWidget(0, 2), "200 psf")
    materials.cellWidget(0, 6).click()
    close_dialog()
    layers.cellWidget(1, 2).more.trigger()
    kinds = QApplication.activeModalWidget().kind
    for index in reversed(range(kinds.count())):
        pick(kinds, kinds.itemText(index))
    close_dialog()
    pick(layers.cellWidget(0, 0), "From a geology")
    close_dialog(QDialogButtonBox.StandardButton.Cancel)
    pick(layers.cellWidget(1, 1), "Dipping plane")
    close_dialog()
    page.conditions.click()
    storm = QApplication.activeModalWidget().storm
    (FOLDER / "rain.csv").write_text("duration,rain\n2,10")
    storm.read_table(str(FOLDER / "rain.csv"))
    paint()
    pick(QApplication.activeModalWidget().preview.views[0].units["rain"], "mm/h")
    close_dialog()
    storm.table.model().setData(storm.table.model().index(0, 0), "90 min")
    close_dialog()
    page.layers.boreholes.click()
    QApplication.activeModalWidget().draft.set(("boreholes", "path"), str(FOLDER / "holes.csv"))
    close_dialog()
    pick(page.water.kind, "Piezometers")
    QApplication.activeModalWidget().draft.set(("water", "piezometers", "readings"), str(FOLDER / "water.csv"))
    pick(QApplication.activeModalWidget().reading, "The nearest")
    close_dialog()
    page.layers.add.click()
    page.layers.remove.click()
    page.show_status("", ["One warning.", "And another."])
    model = model_from_json(page.draft.data)
    return {"cohesion": model.materials["soil"].cohesion, "rain": model.storm.rain, "reading": model.water.reading}


def sections(page):
    model = model_from_json({**model_to_json(first_look()), "water": {"depth": 1}})
    cutter, options = Cutter(None, None, None, model), Options(method="bishop")
    plan = StudySection("Bank", profile=((0, 20), (20, 20), (50, 0), (90, 0)), options=options, key="bank")
    solution, edits, changes = solve(cutter, plan, trials=True), [], []
    page.view.edit_made.connect(edits.append)
    page.options.changed.connect(changes.append)
    page.show_notice("No section")
    paint()
    page.show_plan(plan, options)
    page.show_solution(solution)
    records = {("bank", name): record for name, record in records_of(solution).items()}
    for fresh in ((), records):
        page.list.show_study(Study((plan,)), "bank", records, fresh)
    page.explore.show_methods(compare_methods(solution, solution.result.critical))
    for index in range(page.tabs.count()):
        page.tabs.setCurrentIndex(index)
        paint()
    use_plot_tools(page)
    page.show_plan(replace(plan, edits=tuple(edits)), options)
    page.show_panel(page.edits)
    for index in range(len(edits)):
        pick(page.edits.which, f"{index + 1}/")
    page.show_panel(page.options)
    page.set_lengths(Lengths("ft"))
    page.show_plan(plan, options)
    type_in(page.options.form.boxes["min_depth"], "10")
    for widget in (page.options.form.boxes["kh"], page.options.form.boxes["method"], page.view):
        roll(widget)
    for action in (*page.toolbar.shows.values(), page.toolbar.scales[2], page.toolbar.fit):
        action.trigger()
        paint()
    stormy = Cutter(None, None, None, with_storm(model, [(6, 20)], 1e-5, 1e-4))
    page.show_solution(solve(stormy, plan))
    paint()
    dialog = ScenarioDialog((), page)
    dialog.open()
    close_dialog()
    return {"tools without an edit": len(page.toolbar.edits) - len(edits), "min_depth": changes[0].min_depth}


def use_plot_tools(page):
    view = page.view

    def pixel(point):
        return view.viewport.pixel(*point).toPoint()

    drags = {"move": ((10, 19), (10, 15)), **dict.fromkeys(("head", "toe", "load"), ((5, 20), (18, 20)))}
    clicks = {"circle": ((10, 20), (55, 0), (30, 3)), "polyline": ((10, 20), (30, 8), (55, 0)), "crack": ((12, 18),)}
    for name, action in page.toolbar.edits.items():
        action.trigger()
        if name in drags:
            start, end = map(pixel, drags[name])
            QTest.mousePress(view, LEFT, PLAIN, start)
            QTest.mouseMove(view, end)
            paint()
            QTest.mouseRelease(view, LEFT, PLAIN, end)
        for point in clicks.get(name, ()):
            QTest.mouseMove(view, pixel(point))
            QTest.mouseClick(view, LEFT, PLAIN, pixel(point))
            paint()
        if name == "polyline":
            QTest.mouseClick(view, RIGHT, PLAIN, pixel(clicks[name][-1]))
    QTest.keyClick(view, Qt.Key.Key_Escape)
    QTest.mouseClick(view, LEFT, PLAIN, pixel((35, 9)))
    QTest.mouseDClick(view, LEFT, PLAIN, pixel((35, 9)))


def region(page):
    page.show_model(first_look())
    page.show_lengths(Lengths("ft"))
    page.show_summaries({task: Summary("Note", "Out of date", "Text", reported=True, kept=True) for task in page.tasks})
    for task in page.tasks:
        page.show_task(task)
        paint()
        page.forms[task].described()
    page.show_task("sweep")
    type_in(page.forms["sweep"].boxes["spacing"], "100")
    return {"spacing": page.forms["sweep"].values()["spacing"]}


def calculator(page):
    answers = []
    page.asked.connect(lambda: page.show_answer(page.form.problem.answer(page.form.values(), page.units)))
    for index in reversed(range(page.method.count())):
        pick(page.method, page.method.itemText(index))
        answers.append(page.answer.text())
    pick(page.method, "Table")
    page.form.table.setCurrentCell(0, 0)
    QApplication.clipboard().setText("3\t40")
    QTest.keyClick(page.form.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    pick(page.system, "US")
    pasted = next(iter(page.form.table.values()[0].values()))
    return {"unanswered": sum("FS" not in answer for answer in answers), "pasted": pasted}


def widget_kinds():
    names = (module.name for module in pkgutil.walk_packages(headscarp.ui.__path__, "headscarp.ui."))
    for module in (import_module(name) for name in names if name not in ON_THE_MAP):
        kinds = (kind for kind in vars(module).values() if isinstance(kind, type) and issubclass(kind, QWidget))
        yield from (kind for kind in kinds if kind.__module__ == module.__name__)


def unknown_names():
    """Those of Qt's names in `ui` and `plugin`, such as Qt.Key.Key_Tab, that Qt 6 lacks."""
    root = Path(headscarp.__file__).parent
    for path in (*root.glob("ui/**/*.py"), *root.glob("plugin/**/*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and "qgis.PyQt." in (node.module or "")]
        modules = {alias.name: sys.modules[node.module] for node in imports for alias in node.names}
        dotted = (ast.unparse(node).split(".") for node in nodes if isinstance(node, (ast.Attribute, ast.Name)))
        for parts in (parts for parts in dotted if parts[0] in modules and all(map(str.isidentifier, parts))):
            found = modules[parts[0]]
            for part in parts:
                found = getattr(found, part, None)
            # QGIS puts QVariant's types back, and compat.py tries the names of both versions.
            if found is None and parts[0] != "QVariant" and path.name != "compat.py":
                yield f"{path.name}: {'.'.join(parts)}"


def main():
    errors, found = [], {}

    def record(*error):
        errors.append("".join(traceback.format_exception(*error)))
        sys.__excepthook__(*error)

    sys.excepthook = record
    application, shown = QApplication([]), Shown()
    application.installEventFilter(shown)
    window = QMainWindow()
    dock = Dock(window)
    window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, dock)
    pages = {
        sections: SectionsPage(),
        ground: GroundPage(Draft(model_to_json(first_look()), Files())),
        region: RegionPage(),
        calculator: CalculatorPage(),
    }
    for work, page in pages.items():
        dock.add_page(work.__name__, page)
    window.resize(1366, 600)
    window.show()
    dock.question.ask("Metres or feet?", ("m", "ft"))
    dock.jobs.show_job("A job", 0.5, "1 min")
    for index, (work, page) in enumerate(pages.items()):
        dock.tabs.setCurrentIndex(index)
        paint()
        found[work.__name__] = work(page)
    found["never shown"] = sorted(kind.__name__ for kind in widget_kinds() if kind not in shown.kinds)
    found["unknown names"] = sorted(set(unknown_names()))
    found["bindings"] = sorted({"PyQt5", "PyQt6"} & set(sys.modules))
    print(json.dumps({**found, "errors": errors}), flush=True)
    application.removeEventFilter(shown)


main()
