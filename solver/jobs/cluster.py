"""Tile jobs on a Dask distributed cluster, which is the optional extra `cluster`."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from ..errors import HeadscarpError, InputError

CONNECT_SECONDS = 10.0
PATIENCE_SECONDS = 120.0
"""How long a run waits while the cluster has no worker at all."""


class Cluster:
    """The workers of one scheduler. The scheduler reruns whatever a stopped worker held."""

    def __init__(self, job: Callable[[Any], Any], address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError('A scheduler needs Dask: install it with pip install ".[cluster]".') from error
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give its address."
            ) from error
        self._address = address
        self._threads = 0
        self._counted = -float("inf")
        self._last_staffed = time.monotonic()
        # A task, unlike scattered data, can be made again when the worker that held it stops.
        self._job = self._client.submit(partial(_same, job), pure=False)

    def ready(self, seconds: float) -> bool:
        return True

    def outcome(self, future: Any) -> Any:
        return future.result()

    def capacity(self) -> int:
        """Enough items to keep every thread busy, also those of workers that join during the run."""
        return 4 * max(self._count_threads(), 1)

    def submit(self, item: Any) -> Any:
        """Start an item. It travels inside a partial, where Dask does not mistake its contents for task keys."""
        return self._client.submit(partial(_apply, item), self._job, pure=False, retries=1)

    def finished(self, future: Any, seconds: float) -> bool:
        """Wait for at most so long. Raise if the cluster, and not the job, has failed."""
        from distributed import KilledWorker, TimeoutError

        try:
            failure = future.exception(timeout=seconds)
        except TimeoutError:
            self._count_threads()
            return False
        if future.cancelled():
            raise self._lost()
        if isinstance(failure, KilledWorker):
            raise HeadscarpError("One tile stopped every worker that tried it. Give the workers more memory.")
        return True

    def close(self) -> None:
        """Leave the cluster, which forgets this run's tasks."""
        self._client.close()

    def _count_threads(self) -> int:
        now = time.monotonic()
        if now - self._counted > 1:
            if self._client.status != "running":
                raise self._lost()
            try:
                self._threads, self._counted = sum(self._client.nthreads().values()), now
            except OSError as error:
                raise self._lost() from error
        if self._threads:
            self._last_staffed = now
        elif now - self._last_staffed > PATIENCE_SECONDS:
            raise HeadscarpError(f"The scheduler has no workers. Start some with `dask worker {self._address}`.")
        return self._threads

    def _lost(self) -> HeadscarpError:
        return HeadscarpError(f"The connection to the Dask scheduler at {self._address} was lost.")


def _same(job: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return job


def _apply(item: Any, job: Callable[[Any], Any]) -> Any:
    return job(item)
