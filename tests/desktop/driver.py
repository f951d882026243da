"""Works the QGIS desktop as a user does. Mouse events enter at the window, so a hidden widget gets none.

A Python wrapper keeps its children's wrappers alive, and their slots with them. So the driver holds only the plugin, as
QGIS does, looks everything else up when it needs it, and collects garbage after each step.
"""

import gc
import sys
import time
import traceback

import qgis.utils
from qgis.core import QgsApplication, QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QDialogButtonBox,
    QDockWidget,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QToolButton,
)

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier


class Desktop:
    def __init__(self, folder):
        self.folder = folder
        self.iface = qgis.utils.iface
        self.clicks = 0
        self.errors = []
        self._hook = sys.excepthook
        sys.excepthook = lambda *error: self.errors.append("".join(traceback.format_exception(*error)))
        QgsApplication.messageLog().messageReceived.connect(self._read_log)
        self.iface.newProject(False)
        self.iface.messageBar().clearWidgets()
        self.window.findChild(QDockWidget, "Browser").hide()
        self.resize(1366, 768)
        # What exists before the plugin does need not be searched again at every step, nor in a later test.
        gc.collect()
        gc.freeze()
        self.load()
        self.plugin.open_dock()
        self.pause()

    def load(self):
        """Start the plugin. Its modules stay loaded from test to test, so that tests can import them."""
        self.plugin = sys.modules["headscarp"].classFactory(self.iface)
        self.plugin.initGui()
        self.pause()

    def unload(self):
        self.plugin.unload()
        self.plugin = None
        self.pause()

    def close(self):
        if self.plugin is not None:
            self.unload()
        self.project.clear()
        self.theme(dark=False)
        sys.excepthook = self._hook
        QgsApplication.messageLog().messageReceived.disconnect(self._read_log)
        assert not self.errors, "\n".join(self.errors)

    def _read_log(self, message, tag, _level):
        if tag == "Headscarp" and message.startswith("Traceback"):
            self.errors.append(message)

    @property
    def window(self):
        return self.iface.mainWindow()

    @property
    def canvas(self):
        return self.iface.mapCanvas()

    @property
    def project(self):
        return QgsProject.instance()

    @property
    def workspace(self):
        return self.plugin.workbench.workspace

    @property
    def dock(self):
        return self.plugin.workbench.dock

    def show_page(self, title):
        """Click a tab, and give its controller."""
        pages = self.plugin.workbench.pages
        self.click(self.dock.tabs, self.dock.tabs.tabRect(list(pages).index(title)).center())
        return pages[title]

    def add_raster(self, path, name="DEM"):
        """Add a raster and zoom to it. The dock takes the first as its DEM."""
        layer = QgsRasterLayer(str(path), name)
        assert layer.isValid()
        self.project.addMapLayer(layer)
        self.pause()
        self.canvas.zoomToFullExtent()
        self.pause()
        for item in self.iface.messageBar().items():
            if item.title() != "Headscarp":
                self.iface.messageBar().popWidget(item)
        return layer

    def resize(self, width, height):
        self.window.setGeometry(0, 0, width, height)
        QApplication.setActiveWindow(self.window)
        self.pause()

    def theme(self, dark):
        """QGIS keeps some of a dark theme's colours until it is restarted, so take light pictures first."""
        name = "Night Mapping" if dark else "default"
        if QgsApplication.themeName() != name:
            QgsApplication.setUITheme(name)
            self.pause()

    def pause(self, seconds=0.03):
        """Collect garbage, and let QGIS handle its events."""
        gc.collect()
        self._spin(seconds)
        if QApplication.activeWindow() is None:
            # There is no window manager to give the focus back when a menu or a dialog has closed.
            QApplication.setActiveWindow(QApplication.activeModalWidget() or self.window)

    def _spin(self, seconds):
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait(self, condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            assert not self.errors, "\n".join(self.errors)
            assert time.monotonic() < deadline, f"Timed out. Messages: {self.messages()}"
            self._spin(0.01)
        return value

    def idle(self):
        """Wait until nothing runs, and nothing more starts."""
        while True:
            self.wait(lambda: not self._busy())
            self.pause(0.08)
            if not self._busy():
                return

    def _busy(self):
        return self.workspace.jobs or any(getattr(page, "busy", False) for page in self.plugin.workbench.pages.values())

    def messages(self):
        return [item.text() for item in self.iface.messageBar().items()]

    def screenshot(self, path, widget=None):
        self.wait(lambda: not self.canvas.isDrawing())
        self.pause(0.2)
        assert (widget or self.window).grab().save(str(path))

    def place(self, widget, point):
        """The window that holds a widget, and where a point of the widget lies in it."""
        top = widget.window()
        return top.windowHandle(), widget.mapTo(top, widget.rect().center() if point is None else point)

    def move(self, widget, point):
        QTest.mouseMove(*self.place(widget, point))
        self._spin(0.005)

    def press(self, widget, point=None, button=LEFT):
        self.move(widget, point)
        window, place = self.place(widget, point)
        QTest.mousePress(window, button, PLAIN, place)
        self.clicks += 1

    def release(self, widget, point=None, button=LEFT):
        window, place = self.place(widget, point)
        QTest.mouseRelease(window, button, PLAIN, place)
        self.pause()

    def click(self, widget, point=None, button=LEFT):
        if point is None:
            self._scroll_to(widget)
        assert widget.isVisible() and widget.isEnabled()
        self.press(widget, point, button)
        self.release(widget, point, button)

    def _scroll_to(self, widget):
        parent = widget.parentWidget()
        while parent is not None:
            if isinstance(parent, QScrollArea):
                parent.ensureWidgetVisible(widget)
            parent = parent.parentWidget()

    def trigger(self, action):
        """Click an action's toolbar button."""
        self.click(self._button(QToolButton, lambda button: button.defaultAction() is action))

    def _button(self, kinds, fits):
        """Most are in the dock, which is far quicker to search than all of QGIS."""
        roots = [self.window] if self.plugin.workbench is None else [self.dock, self.window]
        buttons = (button for root in roots for button in root.findChildren(kinds))
        return next(button for button in buttons if button.isVisible() and fits(button))

    def choose(self, action):
        """Open the button's menu that holds an action, and click it there."""
        menu = action.parent()
        button = self._button((QToolButton, QPushButton), lambda button: menu in (button.menu(), _menu_of(button)))
        assert action.isEnabled()
        # The button runs the menu's event loop until it closes.
        QTimer.singleShot(40, lambda: QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center()))
        window, place = self.place(button, QPoint(button.width() - 4, button.height() // 2))
        QTest.mousePress(window, LEFT, PLAIN, place)
        self.wait(lambda: not menu.isVisible())
        QTest.mouseRelease(window, LEFT, PLAIN, place)
        self.clicks += 2
        self.pause()

    def pick(self, box, text):
        """Open a combo box, and choose the entry that starts with some text."""
        self.click(box)
        view = box.view()
        view.setCurrentIndex(box.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0))
        assert view.currentIndex().isValid(), text
        self.key(view, Qt.Key.Key_Return)

    def answer(self, text):
        """Type into the next of Qt's dialogs that asks for a file or a name. The click that opens it waits for that."""
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, (QFileDialog, QInputDialog)):
            box = dialog.findChild(QLineEdit)
            box.setFocus()
            box.setText(str(text))
            QTest.keyClick(box, Qt.Key.Key_Return)
        elif self.plugin is not None:
            QTimer.singleShot(30, lambda: self.answer(text))

    def confirm(self):
        """Click OK in the dialog of ours that is open."""
        self.click(self.wait(QApplication.activeModalWidget).buttons.button(QDialogButtonBox.StandardButton.Ok))

    def drag(self, widget, start, end, steps=5, release=True):
        self.press(widget, start)
        for step in range(1, steps + 1):
            self.move(widget, start + (end - start) * (step / steps))
        if release:
            self.release(widget, end)

    def key(self, widget, key, modifier=PLAIN):
        QTest.keyClick(widget, key, modifier)
        self.pause()

    def type(self, widget, text):
        """Replace the text of a box, and press Enter."""
        self._scroll_to(widget)
        widget.setFocus()
        if isinstance(widget, QAbstractSpinBox):
            widget.selectAll()
        else:
            QTest.keyClick(widget, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClicks(widget, text)
        self.key(widget, Qt.Key.Key_Return)

    def keys(self, text):
        """Type wherever the focus is. A tab is the Tab key, and a newline is Enter."""
        for letter in text:
            key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
            QTest.keyClick(QApplication.focusWidget(), key)
            if key != letter:
                self.pause()

    def begin_typing(self, widget, text):
        """Click a box and type over its text, without finishing the entry."""
        self._scroll_to(widget)
        self.click(widget, QPoint(6, widget.height() // 2))
        QTest.keyClick(widget, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.keys(text)

    def pixel(self, x, y):
        """Where a point in the map's CRS lies on the canvas."""
        point = self.canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
        return QPoint(round(point.x()), round(point.y()))

    def move_map(self, x, y):
        self.move(self.canvas.viewport(), self.pixel(x, y))

    def click_map(self, x, y, button=LEFT):
        self.click(self.canvas.viewport(), self.pixel(x, y), button)

    def double_click_map(self, x, y):
        self.move_map(x, y)
        window, place = self.place(self.canvas.viewport(), self.pixel(x, y))
        QTest.mouseDClick(window, LEFT, PLAIN, place)
        self.pause()

    def drag_map(self, start, end, **options):
        self.drag(self.canvas.viewport(), self.pixel(*start), self.pixel(*end), **options)


def _menu_of(button):
    return isinstance(button, QToolButton) and button.defaultAction() and button.defaultAction().menu()
