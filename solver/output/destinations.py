"""Checks on the names of outputs, made before the work so that none is wasted and no input is lost."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..atomic import check_writable
from ..errors import InputError
from ..gis.interface import PROJECT_LAYER, split_source
from ..jobs.source_files import behind_vrt

_STYLED = (".tif", ".tiff", ".gpkg", ".shp")


def check_outputs(
    outputs: Iterable[str | os.PathLike[str] | None], inputs: Iterable[str | None], gis: Any = None
) -> None:
    """Refuse an output that has no folder to go in, that is locked, or that would replace an input or another output.

    `inputs` are sources. `gis` is needed where one of them may be a layer of a QGIS project.
    """
    read = _with_tiles(_file(source, gis) for source in inputs if source)
    written: set[str] = set()
    named = list(filter(None, outputs))
    for output in named:
        if identity(output) in read:
            raise InputError(f"{output} is an input of this run. Choose another name for the output.")
        if identity(output) in written:
            raise InputError(f"Two outputs are both named {output}. Give each its own name.")
        written.add(identity(output))
    styled = [Path(output) for output in named if Path(output).suffix.lower() in _STYLED]
    check_writable([*named, *(output.with_suffix(".qml") for output in styled)])


def identity(path: str | os.PathLike[str]) -> str:
    """The same text for every spelling of one file's path."""
    return os.path.normcase(os.path.realpath(path))


def _with_tiles(files: Iterable[str]) -> set[str]:
    """The identities of some files, and of all behind those that are VRTs."""
    found: set[str] = set()
    waiting = list(files)
    while waiting:
        if identity(path := waiting.pop()) not in found:
            found.add(identity(path))
            with suppress(InputError, OSError):  # Its reader says what is wrong with it.
                waiting += [link.path for link in behind_vrt(path)]
    return found


def _file(source: str, gis: Any) -> str:
    if source.startswith(PROJECT_LAYER) and hasattr(gis, "file_source"):
        # A layer in memory has no file to lose.
        with suppress(InputError):
            source = gis.file_source(source)
    return split_source(source)[0]
