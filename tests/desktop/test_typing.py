"""Nothing that is typed is lost, and Tab goes to the next box, whatever an entry changes round it."""

import pytest
from ground_page import Page
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox

from headscarp.solver.ground.model.description import Depth


@pytest.fixture
def page(desktop):
    return Page(desktop)


def strengths(material):
    return material.unit_weight, material.cohesion, material.friction_angle, material.undrained_strength


def test_tab_follows_the_row_of_a_renamed_material(desktop, page):
    top = page.model.layers[1].top
    desktop.begin_typing(page.material(0, 0), "clay\t18\t12\t24\t60\t")
    assert strengths(page.model.materials["clay"]) == (18, 12, 24, 60)
    assert (page.model.layers[0].material, page.model.layers[1].top) == ("clay", top)
    desktop.keys("\t\tgranite\t")
    assert list(page.model.materials) == ["clay", "granite"]


def test_a_new_material_is_typed_straight_in(desktop, page):
    desktop.click(page.widget.materials.add)
    desktop.keys("peat\t11\t3\t22\t15\n")
    assert strengths(page.model.materials["peat"]) == (11, 3, 22, 15)


def test_a_refused_name_is_put_back_and_tab_goes_on(desktop, page):
    desktop.begin_typing(page.material(0, 0), "Rock\t")
    assert (page.material(0, 0).text(), "already" in page.widget.status.text()) == ("soil", True)
    desktop.keys("17\n")
    assert page.model.materials["soil"].unit_weight == 17


def test_a_click_elsewhere_finishes_an_entry(desktop, page):
    desktop.begin_typing(page.material(0, 0), "clay")
    desktop.begin_typing(page.material(0, 2), "12")
    desktop.click(page.widget.layers.add)
    desktop.begin_typing(page.material(0, 3), "24")
    desktop.click(page.material(0, 6))
    desktop.begin_typing(page.box("Undrained strength cu"), "60")
    page.ok()
    assert strengths(page.model.materials["clay"]) == (19, 12, 24, 60)


def test_a_layer_that_arrives_does_not_disturb_an_entry(desktop, page):
    desktop.begin_typing(page.material(0, 2), "1")
    page.add_depths()
    desktop.keys("2\t")
    page.add_depths()
    desktop.keys("24\n")
    assert strengths(page.model.materials["soil"]) == (19, 12, 24, None)


def test_tab_reaches_the_values_of_rock_that_is_no_longer_hard(desktop, page):
    desktop.begin_typing(page.material(1, 0), "shale\t ")
    desktop.key(QApplication.focusWidget(), Qt.Key.Key_Backtab)
    desktop.keys("250\n")
    assert page.widget.draft.get(("materials", "shale", "undrained_strength")) == 250


def test_tab_goes_from_a_choice_to_the_value_that_it_brings(desktop, page):
    desktop.pick(page.layer(1, 0), "rock")
    desktop.keys("\t")
    desktop.key(QApplication.focusWidget(), Qt.Key.Key_Down)
    desktop.keys("\t-7\n")
    assert page.model.layers[1].top.elevation == -7
    desktop.pick(page.widget.water.kind, "Steady rain")
    desktop.keys("\t20\t30\t40\n")
    assert (page.model.water.recharge, page.model.water.transmissivity, page.model.water.catchment) == (20, 30, 40)


def test_the_rows_below_a_removed_layer_edit_their_own_values(desktop, page):
    desktop.click(page.widget.layers.add)
    desktop.begin_typing(page.layer(1, 2), "1.5")
    desktop.click(page.widget.layers.remove)
    assert [(layer.material, layer.top) for layer in page.model.layers] == [("soil", None), ("rock", Depth(2))]
    desktop.type(page.layer(1, 2), "3")
    assert page.model.layers[1].top == Depth(3)


def test_a_storm_is_typed_period_by_period(desktop, page):
    desktop.click(page.widget.conditions)
    table = page.dialog.storm.table
    for row, text in enumerate(("2\t15", "3\t5")):
        desktop.click(page.dialog.storm.add)
        desktop.click(table.viewport(), table.visualRect(table.model().index(row, 0)).center())
        desktop.keys(text)
    page.ok()
    assert page.model.storm.rain == ((2, 15), (3, 5))


def test_ok_does_not_close_over_an_entry_that_it_refuses(desktop, page):
    desktop.click(page.widget.conditions)
    desktop.begin_typing(page.box("Surcharge"), "20 tons")
    page.ok()
    assert '"tons" is not a unit' in page.dialog.problem.text()
    desktop.begin_typing(page.box("Surcharge"), "20")
    page.ok()
    assert (page.model.surcharge, QApplication.activeModalWidget()) == (20, None)


def test_tab_follows_the_forms_of_a_section(desktop, sections):
    sections.draw()
    desktop.choose(sections.page.toolbar.remedies["toe_berm"])
    sections.page.edits.remove.setFocus()
    desktop.keys("\t120\t150\t104\t30\t2")
    desktop.idle()
    desktop.keys("1\t4\t36\n")
    berm = sections.plan.edits[0]
    assert (berm.start, berm.end, berm.level, berm.side_angle) == (120, 150, 104, 30)
    assert (berm.unit_weight, berm.cohesion, berm.friction_angle) == (21, 4, 36)


def test_a_choice_that_changes_its_form_keeps_the_focus(desktop, sections):
    sections.draw()
    explore = sections.open_panel("explore")
    explore.topic.setCurrentIndex(1)
    explore.form.boxes["quantity"].setFocus()
    for _ in range(5):
        desktop.key(QApplication.focusWidget(), Qt.Key.Key_Down)
    desktop.keys("\t1.2\n")
    assert (explore.question.quantity, explore.question.target) == ("kh", 1.2)


def test_tab_fills_a_new_row_of_the_calculator(desktop):
    page = desktop.show_page("Calculator").widget
    page.method.setCurrentIndex(page.method.count() - 1)
    table = page.form.table
    before = table.values()
    table.setFocus()
    table.setCurrentCell(len(before), 0)
    desktop.keys("2\t60\t45\t3\t5\t29\n")
    assert [list(row.values())[:6] for row in table.values()[len(before) :]] == [[2, 60, 45, 3, 5, 29]]


def test_tab_follows_the_row_of_a_new_scenario(desktop, sections):
    desktop.click(sections.open_panel("list").scenarios)
    dialog = desktop.wait(QApplication.activeModalWidget)
    desktop.click(dialog.add)
    desktop.begin_typing(dialog.table.cellWidget(dialog.table.rowCount() - 1, 0), "Shaken\t\t0.2")
    desktop.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    scenario = sections.controller.store.study.scenarios[-1]
    assert (scenario.name, scenario.kh) == ("Shaken", 0.2)
