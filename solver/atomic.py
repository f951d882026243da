"""Writing a file so that it is either whole or untouched."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError

# An older raster's statistics and overviews would be shown in place of the new values, and SQLite would replay an older
# GeoPackage's log over the new one.
_OUTDATED = {".tif": (".aux.xml", ".ovr"), ".tiff": (".aux.xml", ".ovr"), ".gpkg": ("-wal", "-shm")}


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a temporary path of the same name, which replaces `path` only if the block ends without an error."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: its folder does not exist.")
    if target.exists() and not target.is_file():
        raise InputError(f"Cannot write {path}: it is not an ordinary file.")
    try:
        # A folder of its own takes the journals and side files of GDAL's drivers away with it.
        folder = Path(tempfile.mkdtemp(prefix=".headscarp-", dir=target.parent))
        try:
            yield folder / target.name
            os.replace(folder / target.name, target)
            for ending in _OUTDATED.get(target.suffix.lower(), ()):
                with suppress(OSError):
                    os.remove(f"{target}{ending}")
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
