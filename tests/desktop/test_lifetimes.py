"""What lives and what goes: Python collects whatever nothing holds, and Qt keeps whatever has a parent."""

import weakref

from qgis.PyQt.QtWidgets import QApplication, QDialog, QDialogButtonBox


def test_nothing_holds_the_main_window(desktop):
    """Its wrapper would keep alive whatever is parented to it, as no user's QGIS does."""
    window = weakref.ref(desktop.window)
    desktop.show_page("Ground")
    assert window() is None


def test_a_closed_dialog_is_gone_from_qt_and_from_python(desktop):
    page = desktop.show_page("Ground").widget
    for answer in (QDialogButtonBox.StandardButton.Ok, QDialogButtonBox.StandardButton.Cancel):
        desktop.click(page.conditions)
        dialog, draft = (
            weakref.ref(QApplication.activeModalWidget()),
            weakref.ref(QApplication.activeModalWidget().draft),
        )
        desktop.click(dialog().buttons.button(answer))
        desktop.pause()
        assert (dialog(), draft(), desktop.dock.findChildren(QDialog)) == (None, None, [])
