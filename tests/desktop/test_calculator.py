"""Course problems, typed into the Calculator page."""

import re

import matplotlib
import pytest
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QTextDocumentFragment
from qgis.PyQt.QtWidgets import QApplication, QScrollArea

SEEPING = {"slope": 15, "depth": 4, "unit_weight": 18.5, "water_unit_weight": 9.8, "saturation": 1}
PHASES = {
    "slope": 20,
    "depth": 20,
    "cohesion": 500,
    "friction_angle": 20,
    "gravity": 2.7,
    "voids": 0.6,
    "saturation": 1,
}
CUT = {"height": 10, "face": 45, "plane": 30, "cohesion": 150, "friction_angle": 25, "unit_weight": 105}
BANK = {"height": 12, "face": 30, "unit_weight": 17.5, "friction_angle": 33, "clay_depth": 16, "undrained_strength": 14}
CLAY = {"height": 12, "face": 30, "depth_factor": 1.333, "cohesion": 14, "unit_weight": 16.5}
FAILED = {"height": 6.1, "face": 40, "depth_factor": 1.5, "unit_weight": 17.29}
DUG = {"radius": 9.1, "arc": 70, "undrained_strength": 21, "weight": 363, "arm": 5, "relieving": 591.6}


@pytest.fixture
def page(desktop):
    return desktop.show_page("Calculator").widget


def choose(box, text):
    box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchStartsWith))


def answer(desktop, page):
    desktop.idle()
    return QTextDocumentFragment.fromHtml(page.answer.text()).toPlainText()


def figure(text, after):
    return float(re.search(rf"{after}\s*([\d.]+)", text)[1])


@pytest.mark.parametrize(
    ("method", "units", "find", "entries", "name", "right"),
    [
        ("Infinite", "SI", "Friction", {**SEEPING, "cohesion": 0}, "φ =", 29.673),
        ("Infinite", "US", "FS", PHASES, "FS", 1.1196),
        ("Plane", "US", "FS", CUT, "FS", 2.369),
        ("Three-part", "SI", "FS", BANK, "FS", 1.160),
        ("Simple", "SI", "FS", CLAY, "FS", 0.446),
        ("Simple", "SI", "Cohesion", FAILED, "c =", 18.08),
        ("Undrained", "SI", "FS", DUG, "FS", 1.74),
    ],
)
def test_course_problems(desktop, page, method, units, find, entries, name, right):
    choose(page.method, method)
    choose(page.system, units)
    choose(page.form.find, find)
    for key, value in entries.items():
        desktop.type(page.form.boxes[key], str(value))
    assert figure(answer(desktop, page), name) == pytest.approx(right, rel=0.004)
    assert "slip" in dict(page.sketch.sketch.lines)


def test_a_pasted_table_of_slices(desktop, page):
    choose(page.method, "Table")
    table = page.form.table
    desktop.click(table.viewport(), table.visualRect(table.model().index(0, 0)).center())
    table.selectAll()
    desktop.key(table, Qt.Key.Key_Delete)
    assert "no slices" in answer(desktop, page)
    table.setCurrentCell(0, 0)
    QApplication.clipboard().setText(
        "2\t59,8\t-45\t\t0\t29\n3.5\t274.8\t0\t\t0\t29\n2\t182.2\t45\t\t0\t29\n2.9\t123.3\t59.9\t\t0\t33.5\n"
    )
    desktop.key(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert figure(answer(desktop, page), r"Janbu\s+FS") == 1.793
    table.item(1, 1).setText("heavy")
    assert 'Row 2, W: "heavy" is not a number' in answer(desktop, page)


def test_each_problem_fits_the_dock_and_is_the_same_in_us_units(desktop, page):
    area = next(area for area in desktop.dock.findChildren(QScrollArea) if area.widget() is page)
    for index in range(page.method.count()):
        page.method.setCurrentIndex(index)
        metric = figure(answer(desktop, page), "FS")
        assert (area.horizontalScrollBar().maximum(), area.verticalScrollBar().maximum()) == (0, 0)
        choose(page.system, "US")
        assert figure(answer(desktop, page), "FS") == pytest.approx(metric, rel=0.003)
        choose(page.system, "SI")


def test_an_impossible_entry_gives_no_figure_and_a_doubtful_one_a_warning(desktop, page):
    desktop.type(page.form.boxes["saturation"], "50")
    assert answer(desktop, page).startswith("No answer")
    assert page.sketch.sketch.lines == []
    desktop.type(page.form.boxes["saturation"], "0")
    desktop.type(page.form.boxes["unit_weight"], "1.9")
    assert "t/m³" in answer(desktop, page)


def test_the_users_matplotlib_settings_do_not_reach_a_sketch(desktop):
    page = desktop.show_page("Calculator").widget
    desktop.idle()
    plain = page.sketch.grab().toImage()
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "lines.linewidth": 9}):
        for index in (1, 0):
            page.method.setCurrentIndex(index)
            desktop.idle()
        assert page.sketch.sketch.areas and page.sketch.grab().toImage() == plain
