import time

import pytest

from headscarp.solver.errors import CancelledError
from headscarp.solver.jobs.runner import run_jobs
from headscarp.solver.jobs.time_left import TimeLeft


def test_results_come_in_order_whichever_finishes_first():
    def job(item):
        time.sleep(0.01 * (item % 3 == 0))
        return item**2

    seen = []
    assert list(run_jobs(job, range(20), threads=4, progress=seen.append)) == [(i, i**2) for i in range(20)]
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_cancelling_leaves_the_rest_unstarted():
    started = []

    def cancel(fraction):
        if fraction > 0.01:
            raise CancelledError

    with pytest.raises(CancelledError):
        list(run_jobs(started.append, range(1000), threads=2, progress=cancel))
    assert len(started) < 30


def test_a_failing_job_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        list(run_jobs(lambda item: 1 / item, [2, 1, 0, 3]))


def test_time_left_ignores_work_that_was_skipped():
    left = TimeLeft(iter([0, 5, 65, 305]).__next__)
    assert [left(fraction) for fraction in (0, 0.5, 0.6, 0.99)] == ["", "", "about 4 min left", "about 6 s left"]
