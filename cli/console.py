"""What commands print. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..solver.progress import Progress, silent


def note(text: str) -> None:
    """Say something about the run that is not its result."""
    print(text, file=sys.stderr)


def warn(warnings: Iterable[str], about: str = "") -> None:
    """Print each warning once."""
    for warning in dict.fromkeys(warnings):
        note(f"Warning: {about}: {warning}" if about else f"Warning: {warning}")


def print_json(data: Any) -> None:
    """Print strict JSON: a missing figure must be None by now, because NaN is not JSON."""
    print(json.dumps(data, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print rows of text in aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A `Progress` that shows the share done and the time left on a terminal, and nothing in a pipe or a log."""
    if not sys.stderr.isatty():
        yield silent
        return
    from ..solver.jobs.time_left import TimeLeft

    time_left = TimeLeft()
    try:
        yield lambda fraction: _overwrite(f"{fraction:.0%} done  {time_left(fraction)}")
    finally:
        _overwrite("")


def _overwrite(text: str) -> None:
    print(f"\r{text:40}\r", end="", file=sys.stderr, flush=True)
