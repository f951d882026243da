"""Writing files so that a set of them changes whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
import stat
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

Holder = Callable[[Collection[Path], Callable[[], None]], None]
"""A program that may have these files open itself. It lets go of them, calls the function, and opens them again."""

# An older raster's statistics and overviews would be shown in place of the new values, SQLite would replay an older
# GeoPackage's log over the new one, and an older shapefile's index would hide features.
_SIDE_FILES = {
    **dict.fromkeys((".tif", ".tiff"), ("{name}.aux.xml", "{name}.ovr", "{name}.msk")),
    ".gpkg": ("{name}-wal", "{name}-shm", "{name}-journal"),
    ".shp": tuple(f"{{stem}}.{part}" for part in ("shx", "dbf", "prj", "qpj", "cpg", "qix", "sbn", "sbx")),
}
_PAUSES = (0.05, 0.15, 0.4)
"""Seconds between tries. On Windows a virus scanner or a folder's synchroniser holds a new file for a moment."""


class _Changes:
    """The files that are to change together: each one's draft, or None for one that is to go."""

    def __init__(self, holder: Holder | None) -> None:
        self.holder: Holder = holder or (lambda _files, action: action())
        self.drafts: dict[Path, Path | None] = {}
        self.scratch: list[Path] = []
        self.new_folders: list[Path] = []

    def folder_beside(self, target: Path) -> Path:
        # Not `mkdtemp`: on Windows its owner-only rights would stay with every file that was drafted in it.
        folder = target.with_name(f".headscarp-{secrets.token_hex(4)}")
        folder.mkdir()
        self.scratch.append(folder)
        return folder

    def swap(self) -> None:
        """Set the old files aside and put the drafts in their places, or else undo every move."""
        moves: list[tuple[Path, Path]] = []
        last = next(reversed(self.drafts))
        try:
            for target, draft in self.drafts.items():
                with _writing(target, moving=True):
                    if draft and target == last:
                        _move(draft, target)  # Nothing can fail after it, so a lone file is never missing.
                        continue
                    if os.path.lexists(target):
                        moves.append(_move(target, self.folder_beside(target) / target.name))
                    if draft:
                        moves.append(_move(draft, target))
        except BaseException as error:
            self._undo(moves, error)
            raise

    def _undo(self, moves: list[tuple[Path, Path]], cause: BaseException) -> None:
        stranded = []
        for origin, place in reversed(moves):
            try:
                _move(place, origin)
            except OSError:
                if place.parent in self.scratch:
                    self.scratch.remove(place.parent)
                    stranded.append(f"The earlier {origin.name} could not be put back, and is in {place.parent}.")
                else:
                    stranded.append(f"The new {place.name} could not be taken away.")
        if stranded:
            raise InputError(" ".join([str(cause), *stranded])) from cause


_changes: ContextVar[_Changes | None] = ContextVar("changes", default=None)


@contextmanager
def together(holder: Holder | None = None) -> Iterator[None]:
    """Keep as drafts the files that this thread writes in the block. At its end all take their places, or none does.

    A block within another is part of the outer one.
    """
    with _joined(holder):
        yield


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a temporary path of the same name, which replaces `path` only if the block ends without an error.

    Whatever is written beside it, such as the other parts of a shapefile, goes with it.
    """
    target = Path(os.path.realpath(path))
    _check_place(path, target)
    with _joined() as changes, _writing(path):
        if target.parent in changes.scratch:
            yield target
            return
        folder = changes.folder_beside(target)
        yield folder / target.name
        changes.drafts.update(dict.fromkeys(_side_files(target)))
        changes.drafts.update({target.with_name(draft.name): draft for draft in folder.iterdir()})
        changes.drafts[target] = folder / target.name


def discard(path: str | os.PathLike[str]) -> None:
    """Delete a file that the new outputs make untrue or needless, when they take their places."""
    with _joined() as changes:
        if os.path.isfile(path):
            changes.drafts[Path(os.path.realpath(path))] = None


def make_folder(folder: str | os.PathLike[str]) -> None:
    """Make a folder for outputs, unless it is there. It goes again if they are given up."""
    whole = Path(os.path.abspath(folder))
    with _joined() as changes:
        changes.new_folders[:0] = [part for part in (whole, *whole.parents) if not os.path.exists(part)]
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None


def check_writable(paths: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse now the files that could not be replaced later."""
    with _joined() as changes:
        files: list[Path] = []
        for path in paths:
            target = Path(os.path.realpath(path))
            _check_place(path, target)
            if not any(folder.parent == target.parent for folder in changes.scratch):
                with _writing(path):
                    changes.folder_beside(target)
            files += filter(os.path.isfile, (target, *_side_files(target)))
        try:
            _probe(files)
        except InputError:
            changes.holder(files, lambda: _probe(files))


@contextmanager
def _joined(holder: Holder | None = None) -> Iterator[_Changes]:
    if (changes := _changes.get()) is not None:
        yield changes
        return
    changes = _Changes(holder)
    token = _changes.set(changes)
    try:
        yield changes
        if changes.drafts:
            changes.holder(list(changes.drafts), changes.swap)
        changes.new_folders.clear()
    finally:
        _changes.reset(token)
        for folder in changes.scratch:
            shutil.rmtree(folder, ignore_errors=True)
        for folder in changes.new_folders:
            with suppress(OSError):
                folder.rmdir()


def _check_place(path: str | os.PathLike[str], target: Path) -> None:
    with _writing(path):
        if target.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: its folder does not exist.")
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is not an ordinary file.")
        if target.exists() and not target.stat().st_mode & stat.S_IWUSR:
            raise InputError(f"Cannot write {path}: it is read-only.")


def _side_files(target: Path) -> list[Path]:
    patterns = _SIDE_FILES.get(target.suffix.lower(), ())
    return [target.with_name(pattern.format(name=target.name, stem=target.stem)) for pattern in patterns]


def _probe(files: Iterable[Path]) -> None:
    """Giving a file its own name changes nothing, but Windows refuses it if the file is open."""
    for file in filter(os.path.exists, files):
        with _writing(file, moving=True):
            os.replace(file, file)


def _move(origin: Path, place: Path) -> tuple[Path, Path]:
    for pause in _PAUSES:
        try:
            os.replace(origin, place)
            break
        except PermissionError:
            time.sleep(pause)
    else:
        os.replace(origin, place)
    return origin, place


@contextmanager
def _writing(path: str | os.PathLike[str], moving: bool = False) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if moving and isinstance(error, PermissionError):
            raise InputError(
                f"Cannot replace {path}: it is open in a program, or protected. Close it there, or choose another name."
            ) from error
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
