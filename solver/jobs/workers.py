"""What the runner asks of a place that runs jobs, and of a job that leaves this process."""

from __future__ import annotations

from typing import Any, Protocol

POLL_SECONDS = 0.1
"""The longest wait between two chances to cancel."""


class PortableJob(Protocol):
    """A job that can be pickled, as can its items and their outcomes."""

    def __call__(self, item: Any, /) -> Any:
        """Do one item."""

    def sources(self) -> list[str]:
        """All that a worker opens for itself, with absolute paths. What travels inside the job is not among them."""


class Workers(Protocol):
    """Somewhere to run one job on many items. Each kind is made with its job, and raises if it cannot do it."""

    def capacity(self) -> int:
        """How many items to keep in flight."""

    def submit(self, item: Any) -> Any:
        """Start an item, and return its future."""

    def finished(self, future: Any, seconds: float) -> bool:
        """Wait for at most so long, and say whether the future is done."""

    def outcome(self, future: Any) -> Any:
        """What the job gave for a finished item. What it raised is raised here."""

    def close(self) -> None:
        """Drop the items that have not started, and release the workers."""
