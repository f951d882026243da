"""Jobs on threads of this process."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

MOST_THREADS = 8
"""Each thread holds a tile's arrays, and beyond this many they only queue for the interpreter."""


class Threads:
    """`Workers` that share the job and its open files. By default there is one for each core."""

    def __init__(self, job: Callable[[Any], Any], count: int | None) -> None:
        self._job = job
        self._count = count or min(os.cpu_count() or 1, MOST_THREADS)
        self._pool = ThreadPoolExecutor(self._count, thread_name_prefix="headscarp")

    def capacity(self) -> int:
        return 3 * self._count

    def submit(self, item: Any) -> Any:
        return self._pool.submit(self._job, item)

    def finished(self, future: Any, seconds: float) -> bool:
        return bool(wait([future], seconds).done)

    def outcome(self, future: Any) -> Any:
        return future.result()

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
