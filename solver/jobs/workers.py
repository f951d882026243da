"""What the runner asks of a place that runs jobs."""

from __future__ import annotations

from typing import Any, Protocol


class Workers(Protocol):
    """Somewhere to run one job on many items. Each kind is made with its job."""

    def ready(self, seconds: float) -> bool:
        """Wait for at most so long, and say whether they can start. Raise if they cannot be trusted with the job."""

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
