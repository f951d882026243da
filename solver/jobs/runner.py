"""Run one job on many items, on threads or on a Dask cluster, and hand the results back in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, Generic, TypeVar

from ..arrays import keep_freed_memory
from ..progress import Progress, silent
from .threads import Threads
from .workers import POLL_SECONDS, Workers

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Runner(Generic[Item, Outcome]):
    """A job and the workers that run it, for the length of a `with` block.

    With the address of a Dask `scheduler`, it must be a `PortableJob`, and the workers are checked before this returns.
    Meanwhile `progress` is called with 0, so that it can cancel.
    """

    def __init__(
        self,
        job: Callable[[Item], Outcome],
        *,
        scheduler: str | None = None,
        threads: int | None = None,
        progress: Progress = silent,
    ) -> None:
        keep_freed_memory()
        self._workers = _workers(job, scheduler, threads, progress)

    def __enter__(self) -> Runner[Item, Outcome]:
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.close()

    def results(self, items: Sequence[Item], progress: Progress = silent) -> Iterator[tuple[Item, Outcome]]:
        """Yield `(item, job(item))` in the order of `items`, so that no result depends on which worker was quicker.

        Only a few items are in flight at once, which keeps memory flat. `progress` is called on the caller's thread,
        several times a second even while no item finishes.
        """
        progress(0.0)
        workers, flying = self._workers, deque[Any]()
        for done, item in enumerate(items):
            for ahead in range(done + len(flying), min(done + workers.capacity(), len(items))):
                flying.append(workers.submit(items[ahead]))
            while not workers.finished(flying[0], POLL_SECONDS):
                progress(done / len(items))
            yield item, workers.outcome(flying.popleft())
            progress((done + 1) / len(items))


def run_jobs(
    job: Callable[[Item], Outcome], items: Sequence[Item], *, progress: Progress = silent, threads: int | None = None
) -> Generator[tuple[Item, Outcome], None, None]:
    """The `results` of a runner on this machine, which lasts until they run out or are closed."""
    with Runner(job, threads=threads) as runner:
        yield from runner.results(items, progress)


def _workers(job: Any, scheduler: str | None, threads: int | None, progress: Progress) -> Workers:
    if not scheduler:
        return Threads(job, threads)
    from .cluster import Cluster

    return Cluster(job, scheduler, progress)
