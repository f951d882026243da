"""Whether this machine holds the same bytes as another, for some sources.

Every byte is read: a size, a date or a sample would pass a DEM in which one cutting has been dug.
"""

from __future__ import annotations

import hashlib
import os
import re
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..file_names import for_system, in_letters
from ..progress import Progress, silent
from .source_files import SourceFiles

Stamp = tuple[int, ...]

_CHUNK_BYTES = 2**22
_SETTLED_SECONDS = 2.0
"""The coarsest clock of a file system. A newer file could change again and keep its stamp."""
_PAM = ".aux.xml"
# QGIS stores these whenever it draws a raster, and no value depends on them.
_STATISTICS = re.compile(rb'<Histograms>.*?</Histograms>|<MDI key="STATISTICS_\w+">[^<]*</MDI>', re.DOTALL)
_EMPTY_ELEMENT = re.compile(rb"<(Metadata|PAMRasterBand|PAMDataset)\b[^>]*(/>|></\1>)")


class Checksum(NamedTuple):
    """Of what counts in one file."""

    size: int
    sha256: str


_remembered: dict[str, tuple[Stamp, Checksum]] = {}


class Copies:
    """This machine's files for some sources."""

    def __init__(self, sources: Sequence[str]) -> None:
        self._sources = sources
        self._stamps: dict[str, Stamp] = {}
        # Windows keeps no time of the last change that a copy cannot put back, so there each run reads afresh.
        self._known = _remembered if os.name == "posix" else {}

    def checksums(self, progress: Progress = silent) -> dict[str, Checksum]:
        """By path. `progress` is only a chance to cancel."""
        return {in_letters(path): self._checksum(path, progress) for path in self._list()}

    def difference(self, expected: Mapping[str, Checksum]) -> str:
        """How they differ from the `checksums` of another machine, as "has no dem.tif"; or the empty string."""
        wanted = {for_system(path): checksum for path, checksum in expected.items()}
        for path, checksum in wanted.items():
            if not os.path.isfile(path):
                return f"has no {in_letters(path)}"
            if (size := _size(path)) != checksum.size and not path.lower().endswith(_PAM):
                return f"has another copy of {in_letters(path)}, of {size:,} bytes and not {checksum.size:,}"
        own = self._list()
        for path, checksum in wanted.items():
            if self._checksum(path) != checksum:
                return f"has another copy of {in_letters(path)}, with other contents"
        if extra := [path for path in own if path not in wanted]:
            return f"would also read {in_letters(extra[0])}, which this machine does not"
        lost = wanted.keys() - set(own)
        return f"would not read {in_letters(min(lost))}, which this machine does" if lost else ""

    def touched(self) -> bool:
        """Whether any may have changed, come or gone since they were last read. It reads none of them."""
        return any(_stamp(path) != stamp for path, stamp in self._stamps.items())

    def _list(self) -> list[str]:
        files = SourceFiles(self._sources)
        self._stamps = {path: _stamp(path) for path in (*files.paths, *files.folders)}
        return [path for path in files.paths if _size(path)]

    def _checksum(self, path: str, progress: Progress = silent) -> Checksum:
        stamp = _stamp(path)
        if path in self._known and self._known[path][0] == stamp:
            return self._known[path][1]
        settled, digest = time.time() - os.path.getctime(path) > _SETTLED_SECONDS, hashlib.sha256()
        if path.lower().endswith(_PAM):
            digest.update(_without_statistics(path))
        else:
            with open(path, "rb") as file:
                while chunk := file.read(_CHUNK_BYTES):
                    digest.update(chunk)
                    progress(0.0)
        checksum = Checksum(_size(path), digest.hexdigest())
        if settled:
            self._known[path] = stamp, checksum
        return checksum


def _stamp(path: str) -> Stamp:
    try:
        facts = os.stat(path)
    except OSError:
        return ()
    return facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns, facts.st_ino


def _size(path: str) -> int:
    return len(_without_statistics(path)) if path.lower().endswith(_PAM) else os.path.getsize(path)


def _without_statistics(path: str) -> bytes:
    with open(path, "rb") as file:
        text, removed = re.sub(rb">\s+<", b"><", _STATISTICS.sub(b"", file.read())).strip(), 1
    while removed:
        text, removed = _EMPTY_ELEMENT.subn(b"", text)
    return text
