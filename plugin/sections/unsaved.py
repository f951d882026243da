"""Takes back what was written to the results' file, if the project is closed without being saved."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import QgsFeature

from ...solver.output.layers import FIELDS
from .result_table import ResultTable


class Unsaved:
    """The dock's own features as they were when the project was last saved, for each file that has changed since."""

    def __init__(self) -> None:
        self._copies: dict[Path, dict[str, list[QgsFeature]]] = {}
        self._new: set[Path] = set()

    def before_writing(self, path: Path) -> None:
        """Note what a file holds, unless that is known."""
        if path not in self._copies:
            self._copies[path] = {name: ResultTable(path, name).copy_own() for name in FIELDS}

    def made(self, path: Path) -> None:
        """Note a file of which the saved project knows nothing."""
        self._copies[path] = {name: [] for name in FIELDS}
        self._new.add(path)

    def keep(self) -> None:
        """The project has been saved."""
        self._copies, self._new = {}, set()

    def take_back(self) -> None:
        """Put every file as it was. A new one is deleted, unless a user has put features of their own in it."""
        copies, new = self._copies, self._new
        self.keep()
        for path in filter(Path.is_file, copies):
            for name, features in copies[path].items():
                ResultTable(path, name).restore(features)
            if path in new and all(ResultTable(path, name).is_empty for name in FIELDS):
                # On Windows QGIS may still hold it, and then it stays behind, empty.
                with suppress(OSError):
                    for suffix in ("", "-wal", "-shm"):
                        path.with_name(path.name + suffix).unlink(missing_ok=True)
