"""How long a job still needs."""

from __future__ import annotations

import time
from collections.abc import Callable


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
