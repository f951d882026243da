"""A job as it travels to a worker, which opens it only if it has the same code and the same data.

The job and its items go as bytes, and the one function that Dask must understand goes by value. So the scheduler needs
neither the data nor Headscarp, and a worker that lacks either says so, where it would otherwise drop out.
"""

from __future__ import annotations

import hashlib
import threading
import weakref
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import HeadscarpError, InputError
from ..progress import Progress
from ..version import VERSION
from .checksums import Copies
from .workers import PortableJob

Reply = tuple[str, Any]
"""Why the worker cannot be trusted, or else the empty string and the item's outcome."""

_SOLVER = __name__.rsplit(".", 2)[0]
_UNREADABLE = (OSError, ImportError, HeadscarpError)

_opened: dict[int, _Opened] = {}
_opening = threading.Lock()


def pack(job: PortableJob, progress: Progress) -> np.ndarray:
    """The job with the checksums of its inputs. It is an array so that a worker can tell when Dask has dropped it."""
    sources = job.sources()
    try:
        checksums = Copies(sources).checksums(progress)
    except OSError as error:
        raise InputError(f"Cannot read {error.filename} to check the workers' copies: {error.strerror}.") from error
    return np.frombuffer(sealed((_code_checksum(), sources, checksums, sealed(job))), np.uint8)


def sealed(value: Any) -> bytes:
    """Bytes that Dask passes on without looking inside."""
    from distributed.protocol import serialize_bytes

    return serialize_bytes(value, serializers=["pickle"], on_error="raise", compression=False)


def doorman() -> Callable[[np.ndarray, bytes | None], Reply]:
    """The task that workers run. It uses nothing of Headscarp until it has seen that the version is the same."""
    solver, module, version = _SOLVER, __name__, VERSION

    def visit(parcel: np.ndarray, item: bytes | None) -> Reply:
        from importlib import import_module

        remedy = f"Install this machine's Headscarp {version} there, and restart it."
        try:
            if (own := import_module(f"{solver}.version").VERSION) != version:
                return f"has Headscarp {own}. {remedy}", None
            work = import_module(module).work
        except ImportError as error:
            return f"cannot load Headscarp: {error}. {remedy}", None
        return work(parcel, item)

    def admit(parcel: np.ndarray, item: bytes | None) -> Reply:
        from distributed import get_worker

        fault, outcome = visit(parcel, item)
        if fault:
            worker = get_worker()
            name = worker.address if worker.name == worker.address else f"{worker.name} at {worker.address}"
            fault = f"The worker {name} {fault}"
        # A check raises: the scheduler keeps an error even if its worker stops. An item that did would be retried.
        if fault and item is None:
            raise RuntimeError(fault)
        return fault, outcome

    return admit


def work(parcel: np.ndarray, item: bytes | None) -> Reply:
    """On a worker: do one item, or with None only check. Each process checks for itself, whenever it joined."""
    try:
        with _opening:
            if id(parcel) not in _opened:
                _opened[id(parcel)] = _Opened(parcel)
                weakref.finalize(parcel, _opened.pop, id(parcel))
        opened = _opened[id(parcel)]
        try:
            return "", None if item is None else opened.job(_unsealed(item))
        finally:
            # Afterwards, so that it covers what the item read, and explains a file that failed as it was replaced.
            opened.check_again()
    except _UnfitError as fault:
        return str(fault), None


class _UnfitError(HeadscarpError):
    """What is wrong with a worker, in words that follow its name."""


class _Opened:
    def __init__(self, parcel: np.ndarray) -> None:
        code, sources, self._expected, job = _unsealed(parcel.data)
        if code != _code_checksum():
            raise _UnfitError(f"has another build of Headscarp {VERSION}. Install this machine's, and restart it.")
        self._copies, self._lock = Copies(sources), threading.Lock()
        self._fault = self._compare()
        self.check_again()
        try:
            self.job = _unsealed(job)
        except _UNREADABLE as error:
            raise _UnfitError(f"cannot open the inputs: {error}") from error

    def check_again(self) -> None:
        with self._lock:
            if not self._fault and self._copies.touched():
                self._fault = self._compare()
        if self._fault:
            raise _UnfitError(self._fault)

    def _compare(self) -> str:
        try:
            difference = self._copies.difference(self._expected)
        except _UNREADABLE as error:
            return f"cannot read the inputs: {error}"
        return difference and f"{difference}. Every worker needs the same files at the same paths."


def _unsealed(data: Any) -> Any:
    from distributed.protocol import deserialize_bytes

    return deserialize_bytes(data)


@cache
def _code_checksum() -> str:
    """Between releases the code changes and the version does not."""
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("[!.]*.py")):
        digest.update((root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
