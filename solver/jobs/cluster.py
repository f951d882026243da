"""Tile jobs on a Dask distributed cluster, which is the optional extra `cluster`."""

from __future__ import annotations

import time
from contextlib import suppress
from functools import partial
from typing import Any
from uuid import uuid4

import numpy as np

from ..errors import HeadscarpError, InputError
from ..progress import Progress
from .parcel import doorman, pack, sealed
from .workers import POLL_SECONDS, PortableJob

CONNECT_SECONDS = 10.0
ROLL_CALL_SECONDS = 1.0
PATIENCE_SECONDS = 120.0
"""How long a run waits while the cluster has no worker at all."""


class Cluster:
    """The `Workers` of one scheduler, which reruns whatever a stopped worker held.

    No outcome comes from a worker that has not passed the check in `parcel.py`. Each is also asked as soon as it is
    seen, so that a bad one ends the run at once, whether or not it is given an item.
    """

    def __init__(self, job: PortableJob, address: str, progress: Progress) -> None:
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
        self._admit = doorman()
        self._seen: set[str] = set()
        self._checks: dict[str, Any] = {}
        try:
            # A task, unlike scattered data, can be made again when the worker that held it stops.
            self._parcel = self._client.submit(partial(np.asarray, pack(job, progress)), key=_key("parcel"))
            self._roll_call()
            while self._checks:
                progress(0.0)
                self.finished(next(iter(self._checks.values())), POLL_SECONDS)
        except BaseException:
            self.close()
            raise

    def capacity(self) -> int:
        """Enough items to keep every thread busy, also those of workers that join during the run."""
        return 4 * max(self._threads, 1)

    def submit(self, item: Any) -> Any:
        """Start an item."""
        return self._client.submit(self._admit, self._parcel, sealed(item), key=_key("item"), retries=1)

    def finished(self, future: Any, seconds: float) -> bool:
        """Wait for at most so long. Raise if the cluster, and not the job, has failed."""
        from distributed import TimeoutError

        with suppress(TimeoutError):
            future.exception(timeout=seconds)
        self._roll_call()
        for worker in [worker for worker, check in self._checks.items() if check.done()]:
            check = self._checks.pop(worker)
            if check.cancelled():
                raise self._lost()
            if check.status == "error":
                raise InputError(str(check.exception()))
        return bool(future.done())

    def outcome(self, future: Any) -> Any:
        """What the job gave, unless its worker cannot be trusted."""
        from distributed import KilledWorker

        if future.cancelled():
            raise self._lost()
        try:
            fault, outcome = future.result()
        except KilledWorker as error:
            raise HeadscarpError(
                "One tile stopped every worker that tried it. Give the workers more memory."
            ) from error
        if fault:
            raise InputError(fault)
        return outcome

    def close(self) -> None:
        """Leave the cluster running. It forgets this run's tasks."""
        self._client.close()

    def _roll_call(self) -> None:
        now = time.monotonic()
        if now - self._counted > ROLL_CALL_SECONDS:
            if self._client.status != "running":
                raise self._lost()
            try:
                threads = self._client.nthreads()
            except OSError as error:
                raise self._lost() from error
            self._threads, self._counted = sum(threads.values()), now
            self._checks = {worker: check for worker, check in self._checks.items() if worker in threads}
            self._checks.update({worker: self._check(worker) for worker in threads if worker not in self._seen})
            self._seen = set(threads)
        if self._threads:
            self._last_staffed = now
        elif now - self._last_staffed > PATIENCE_SECONDS:
            raise HeadscarpError(f"The scheduler has no workers. Start some with `dask worker {self._address}`.")

    def _check(self, worker: str) -> Any:
        return self._client.submit(self._admit, self._parcel, None, key=_key("check"), workers=[worker], priority=1)

    def _lost(self) -> HeadscarpError:
        return HeadscarpError(f"The connection to the Dask scheduler at {self._address} was lost.")


def _key(kind: str) -> str:
    return f"headscarp-{kind}-{uuid4().hex}"
