"""Background jobs, as every page uses them."""

import threading

from qgis.core import QgsApplication

from headscarp.plugin.workbench import jobs
from headscarp.solver.errors import InputError


def test_work_runs_off_the_main_thread_and_is_delivered_on_it(desktop):
    threads = []
    desktop.workspace.run(
        "", lambda _: threading.current_thread(), lambda t: threads.extend([t, threading.current_thread()])
    )
    desktop.idle()
    assert threads[0] is not threading.main_thread() and threads[1] is threading.main_thread()


def test_a_refusal_reaches_the_message_bar_as_plain_text(desktop):
    def refuse(_progress):
        raise InputError("The layer <b>clay</b> is missing.")

    desktop.workspace.run("", refuse, print)
    desktop.idle()
    assert desktop.messages() == ["The layer &lt;b&gt;clay&lt;/b&gt; is missing."]


def test_cancelling_in_qgiss_own_task_list_delivers_nothing(desktop):
    def never_ending(progress):
        while True:
            progress(0.5)
            threading.Event().wait(0.005)

    delivered = []
    for _ in range(40):  # More than there are threads, so that some have not begun.
        desktop.workspace.run("", never_ending, delivered.append, delivered.append)
    desktop.wait(lambda: any(job.fraction for job in desktop.workspace.jobs))
    QgsApplication.taskManager().cancelAll()
    desktop.idle()
    assert not delivered and not desktop.dock.jobs.isVisible()


def test_a_task_that_qgis_never_starts_is_replaced(desktop, monkeypatch):
    class Stuck(jobs._Task):
        def __init__(self, job):
            super().__init__(job)
            self.hold()
            monkeypatch.undo()

    delivered = []
    monkeypatch.setattr(jobs, "_Task", Stuck)
    desktop.workspace.run("", lambda _: 7, delivered.append)
    desktop.idle()
    assert delivered == [7] and not QgsApplication.taskManager().activeTasks()
