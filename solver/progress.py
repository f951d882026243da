"""How a long job reports its progress and is cancelled."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the fraction that is done. It cancels the job by raising `CancelledError`."""


def silent(_fraction: float) -> None:
    """Report to nobody."""


def portion(progress: Progress, start: float, end: float) -> Progress:
    """Map the progress of one step onto the stretch from `start` to `end` of the whole job."""
    return lambda fraction: progress(start + (end - start) * fraction)
