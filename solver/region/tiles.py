"""Run one job on many tiles, on threads or on a Dask cluster, and hand the results back in order."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from typing import Any, Protocol, TypeVar

from ..arrays import keep_freed_memory
from ..progress import Progress, silent

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

MOST_THREADS = 8
"""Each thread holds a tile's arrays, and beyond this many they only queue for the interpreter."""

_POLL_SECONDS = 0.1


class Workers(Protocol):
    """Somewhere to run one job on many items."""

    def capacity(self) -> int:
        """How many items to keep in flight."""

    def submit(self, item: Any) -> Any:
        """Start an item, and return a future with `result()`."""

    def finished(self, future: Any, seconds: float) -> bool:
        """Wait for at most so long, and say whether the future is done."""

    def close(self) -> None:
        """Drop the items that have not started, and release the workers."""


class _Threads:
    def __init__(self, job: Callable[[Any], Any], threads: int | None) -> None:
        self._job = job
        self._count = threads or min(os.cpu_count() or 1, MOST_THREADS)
        self._pool = ThreadPoolExecutor(self._count, thread_name_prefix="headscarp")

    def capacity(self) -> int:
        return 3 * self._count

    def submit(self, item: Any) -> Any:
        return self._pool.submit(self._job, item)

    def finished(self, future: Any, seconds: float) -> bool:
        return bool(wait([future], seconds).done)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def run_jobs(
    job: Callable[[Item], Outcome],
    items: Sequence[Item],
    *,
    progress: Progress = silent,
    scheduler: str | None = None,
    threads: int | None = None,
) -> Generator[tuple[Item, Outcome], None, None]:
    """Yield `(item, job(item))` in the order of `items`, so that no result depends on which worker was quicker.

    Only a few items are in flight at once, which keeps memory flat. `progress` is called on the caller's thread,
    several times a second even while no item finishes. With the address of a Dask `scheduler`, the job and the items
    must be picklable.
    """
    progress(0.0)
    keep_freed_memory()
    with closing(_workers(job, scheduler, threads)) as workers:
        flying: deque[Any] = deque()
        for done, item in enumerate(items):
            for ahead in range(done + len(flying), min(done + workers.capacity(), len(items))):
                flying.append(workers.submit(items[ahead]))
            while not workers.finished(flying[0], _POLL_SECONDS):
                progress(done / len(items))
            yield item, flying.popleft().result()
            progress((done + 1) / len(items))


def _workers(job: Callable[[Any], Any], scheduler: str | None, threads: int | None) -> Workers:
    if not scheduler:
        return _Threads(job, threads)
    from .cluster import Cluster

    return Cluster(job, scheduler)


class TimeLeft:
    """Estimates the time that a job still needs from its progress so far. Make one for each run."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._start: tuple[float, float] | None = None

    def __call__(self, fraction: float) -> str:
        """A phrase such as "about 3 min left", or "" while it is too early to say."""
        now = self._clock()
        if self._start is None:
            # Timing from the first real progress leaves out the set-up, and the tiles that a resumed job skips.
            self._start = (now, fraction) if fraction > 0 else None
            return ""
        elapsed, gained = now - self._start[0], fraction - self._start[1]
        if elapsed < 1 or gained <= 0 or fraction >= 1:
            return ""
        seconds = elapsed * (1 - fraction) / gained
        if seconds < 90:
            return f"about {max(round(seconds), 1)} s left"
        return f"about {round(seconds / 60)} min left" if seconds < 5400 else f"about {seconds / 3600:.1f} h left"
