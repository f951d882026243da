"""Editing a section in the plot and the panels, and undoing it."""

import numpy as np
import pytest
from driver import RIGHT
from qgis.PyQt.QtCore import Qt
from sections_page import EAST, NORTH, hillside_model

from headscarp.solver.section.model.piecewise import height

HOLES = (("BH1", 50, 100), ("BH2", 120, 108), ("BH3", 100, 180))


@pytest.fixture
def before(sections):
    """The FS of a first section."""
    return sections.draw().result.fs


def depth_of(line, section, x):
    return float((height(section.ground, np.array([x])) - height(line, np.array([x])))[0])


def test_dragged_water_lowers_the_fs_outlives_new_soil_values_and_is_undone(desktop, sections, before):
    desktop.choose(sections.page.toolbar.edits["move"])
    sections.drag_plot((10, 119), (10, 123), release=False)
    desktop.idle()
    assert sections.page.view.solution.provisional and sections.page.view.solution.result.fs < before
    desktop.release(sections.page.view, sections.pixel(10, 123))
    wetter, section = sections.fs, sections.solution.section
    assert wetter < 0.95 * before
    assert depth_of(section.piezometric_line, section, 120) == pytest.approx(2, abs=0.5)

    sections.use_model(hillside_model(cohesion=30))
    assert np.array_equal(sections.solution.section.piezometric_line, section.piezometric_line) and sections.fs > wetter
    sections.use_model(hillside_model())

    desktop.trigger(sections.page.toolbar.undo)
    assert sections.fs == before
    desktop.trigger(sections.page.toolbar.redo)
    assert sections.fs == wetter
    sections.page.view.setFocus()
    desktop.key(sections.page.view, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert sections.fs == before


def test_a_handle_bends_one_layer_top_near_it(desktop, sections, before):
    desktop.choose(sections.page.toolbar.edits["move"])
    middle = sections.solution.cut.length / 2
    sections.drag_plot((middle, 100.5), (middle, 95.5))
    section = sections.solution.section
    depths = [depth_of(section.layers[-1].top, section, x) for x in (10, middle, 130)]
    assert depths == pytest.approx([12, 17, 12], abs=0.6)
    assert depth_of(section.piezometric_line, section, middle) == pytest.approx(6, abs=0.01)


def test_a_trial_circle_and_a_trial_polyline_are_solved_in_place_of_the_search(desktop, sections, before):
    desktop.choose(sections.page.toolbar.edits["circle"])
    for point in ((20, 125), (120, 100), (70, 94)):
        sections.click_plot(*point)
    slide = sections.solution.result.critical
    assert (slide.start, slide.end) == pytest.approx((20, 120), abs=1) and slide.fs > before
    assert "Trial surface" in sections.page.headline.basis.text()

    sections.use_method("auto")
    desktop.choose(sections.page.toolbar.edits["polyline"])
    for point in ((30, 127), (55, 104), (90, 96), (110, 99)):
        sections.click_plot(*point)
    sections.click_plot(110, 99, RIGHT)
    slide = sections.solution.result.critical
    assert len(sections.plan.edits) == 1 and slide.circle is None
    assert slide.surface[:, 1].min() == pytest.approx(96, abs=0.5)


def test_escape_drops_a_gesture(desktop, sections, before):
    desktop.choose(sections.page.toolbar.edits["load"])
    sections.drag_plot((20, 125), (40, 125), release=False)
    desktop.key(sections.page.view, Qt.Key.Key_Escape)
    desktop.release(sections.page.view, sections.pixel(40, 125))
    assert sections.plan.edits == () and sections.fs == before


def test_limits_hold_the_slide(desktop, sections, before):
    for name, start, end in (("head", 5, 15), ("toe", 120, 135)):
        desktop.choose(sections.page.toolbar.edits[name])
        sections.drag_plot((start, 110), (end, 110))
        desktop.idle()
    slide = sections.solution.result.critical
    assert 4 < slide.start < 16 and 119 < slide.end < 136 and slide.fs > before


def test_a_load_and_water_in_a_crack_lower_the_fs_and_can_be_removed(desktop, sections, before):
    desktop.choose(sections.page.toolbar.edits["load"])
    sections.drag_plot((25, 126), (45, 126))
    light = sections.fs
    desktop.type(sections.page.edits.form.boxes["pressure"], "80")
    loaded = sections.fs
    desktop.choose(sections.page.toolbar.edits["crack"])
    sections.click_plot(20, 119)
    dry_crack = sections.fs
    desktop.type(sections.page.edits.form.boxes["water_fill"], "100")
    assert sections.fs < dry_crack and loaded < light < before
    assert sections.solution.section.tension_crack.depth == pytest.approx(6, abs=0.5)
    assert "Load of 80 kPa" in sections.features()[0]["edits"]
    for _ in range(2):
        desktop.click(sections.page.edits.remove)
    assert sections.fs == before


def test_each_remedy_shows_the_fs_before_and_after(desktop, sections, before):
    for action in sections.page.toolbar.remedies.values():
        desktop.choose(action)
        assert sections.fs > before == sections.solution.result.basis.existing_fs, action.text()
        assert f"existing FS {before:.2f}" in sections.page.headline.basis.text()
        desktop.trigger(sections.page.toolbar.undo)
        assert sections.fs == before


def test_options_reach_the_solver_in_metres_whatever_is_shown(desktop, sections, before):
    desktop.dock.terrain.length_unit.setCurrentIndex(1)
    boxes = sections.open_panel("options").form.boxes
    for name, text in (("min_depth", "100"), ("kh", "0.1"), ("required_fs", "1.5"), ("slices", "23")):
        desktop.type(boxes[name], text)
    solution = sections.solution
    assert solution.result.critical.depth >= 30.47 and solution.section.kh == 0.1
    assert 23 <= len(solution.result.critical.slices.left) < 35
    assert "1.5 is NOT met" in sections.page.headline.basis.text() and sections.features()[0]["met"] == "no"
    for _ in range(4):
        desktop.trigger(sections.page.toolbar.undo)
    assert sections.fs == before and boxes["kh"].number() is None


def test_a_click_on_a_slice_shows_its_forces(desktop, sections, before):
    table = sections.solution.result.critical.slices
    index = len(table.left) // 2
    sections.click_plot((table.left[index] + table.right[index]) / 2, table.top_z[index] - 3)
    assert sections.page.slices.isVisible() and sections.page.slices.table.currentRow() == index
    assert f"W {table.weight[index]:.1f}" in sections.page.slices.forces.text()
    desktop.dock.terrain.length_unit.setCurrentIndex(1)
    unit, weight = sections.page.slices.forces.text().split(",")[1].split(": weight W ")
    assert (unit, float(weight)) == (" in lb/ft", pytest.approx(68.5218 * table.weight[index], rel=1e-4))


def test_the_plot_is_at_true_scale_until_it_says_otherwise(desktop, sections, before):
    view = sections.page.view
    axes = view.figure.axes[0]

    def exaggeration():
        desktop.pause()
        (x0, z0), (x1, z1) = axes.transData.transform([(0, 0), (1, 1)])
        return (z1 - z0) / (x1 - x0)

    assert exaggeration() == pytest.approx(1, abs=0.01) and "true scale" in axes.get_xlabel()
    desktop.choose(sections.page.toolbar.scales[3])
    assert exaggeration() == pytest.approx(3, abs=0.03) and "×3" in axes.get_xlabel()
    left = axes.get_xlim()[0]
    sections.drag_plot((100, 120), (60, 120))
    assert axes.get_xlim()[0] == pytest.approx(left + 40, abs=2)
    desktop.trigger(sections.page.toolbar.fit)
    assert axes.get_xlim()[0] == pytest.approx(left)


def test_explore_compares_methods_and_finds_a_value_and_a_probability(desktop, sections, before):
    panel = sections.open_panel("explore")
    desktop.click(panel.run)
    desktop.idle()
    on_slide = [float(panel.table.item(row, 1).text()) for row in range(6)]
    assert on_slide[1] == pytest.approx(before, abs=0.002) and on_slide[4] == pytest.approx(before, rel=0.03)

    panel.topic.setCurrentIndex(1)
    panel.form.boxes["quantity"].setCurrentIndex(panel.form.boxes["quantity"].findData("kh"))
    desktop.click(panel.run)
    desktop.idle()
    kh = panel.answer.text().split(" of ")[1].split()[0]
    desktop.type(sections.open_panel("options").form.boxes["kh"], kh)
    assert sections.fs == pytest.approx(1, abs=0.01) and "coefficient" not in panel.answer.text()

    sections.use_model(hillside_model(friction_angle={"mean": 30, "sd": 3}))
    sections.open_panel("explore").topic.setCurrentIndex(2)
    desktop.type(panel.form.boxes["draws"], "40")
    desktop.click(panel.run)
    desktop.idle()
    assert 20 < float(panel.answer.text().split("%")[0].split()[-1]) < 80
    assert panel.table.item(0, 0).text() == "friction angle of till"


def test_boreholes_near_the_line_are_drawn_with_their_offset(desktop, sections):
    holes = desktop.folder / "holes.csv"
    rows = [(name, EAST + x, NORTH + y, *bed) for name, x, y in HOLES for bed in ((0, 9, "till"), (9, 20, "clay"))]
    holes.write_text("hole,x,y,from,to,stratum\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    layers = [{"material": "till"}, {"material": "clay", "top": {"boreholes": True}}]
    sections.use_model({**hillside_model(), "layers": layers, "boreholes": {"path": str(holes)}})
    section = sections.draw().section
    labels = " ".join(text.get_text() for text in sections.page.view.figure.axes[0].texts)
    assert "BH1" in labels and "BH2" in labels and "8 m" in labels and "BH3" not in labels
    assert depth_of(section.layers[1].top, section, 20) == pytest.approx(9, abs=0.01)
