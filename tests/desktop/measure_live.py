"""The measurement behind benchmark/live.py. It is no test, so pytest runs it only when it is named."""

import json
import os
import time

from driver import LEFT, PLAIN
from qgis.PyQt.QtCore import QEventLoop
from qgis.PyQt.QtTest import QTest
from sections_page import Sections

STEPS = 60


def test_time_from_a_mouse_move_to_the_painted_fs(desktop, shared):
    desktop.add_raster(shared / "data" / "dems" / "real" / "oso_1p8m_stateplane_m.tif")
    sections = Sections(desktop)
    sections.use_model(json.loads((shared / "data" / "sections" / "oso.ground.json").read_text()))
    sections.look_at(399400, 328900, 399850, 329280)
    first = sections.draw((399505, 329190), (399740, 328990))
    desktop.wait(lambda: not desktop.canvas.isDrawing())

    view, viewport, loop = sections.page.view, desktop.canvas.viewport(), QEventLoop()
    sections.controller.live.previewed.connect(loop.quit)
    desktop.press(viewport, desktop.pixel(399622, 329090))
    seconds = []
    for step in range(STEPS):
        window, place = desktop.place(viewport, desktop.pixel(399622 - 25 - 1.5 * step, 329090 - 25 - 1.5 * step))
        start = time.perf_counter()
        QTest.mouseMove(window, place)
        loop.exec()
        view.repaint()
        seconds.append(time.perf_counter() - start)
        assert view.solution.provisional and view.slide is not None
        desktop.pause(0.01)
    provisional = view.slide.fs
    QTest.mouseRelease(window, LEFT, PLAIN, place)
    figures = {"seconds": seconds, "length": first.cut.length, "provisional_fs": provisional, "final_fs": sections.fs}
    with open(os.environ["HEADSCARP_LIVE_FIGURES"], "w") as file:
        json.dump(figures, file)
