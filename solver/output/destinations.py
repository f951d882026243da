"""Checks on the names of outputs, made before the work so that none is wasted and no input is lost."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..gis.interface import PROJECT_LAYER, split_source


def check_outputs(
    outputs: Iterable[str | os.PathLike[str] | None], inputs: Iterable[str | None], gis: Any = None
) -> None:
    """Refuse an output that has no folder to go in, or that would replace an input or another output.

    `inputs` are sources. `gis` is needed where one of them may be a layer of a QGIS project.
    """
    read = {_identity(_file(source, gis)) for source in inputs if source}
    written: set[str] = set()
    for output in filter(None, outputs):
        identity = _identity(output)
        if identity in read:
            raise InputError(f"{output} is an input of this run. Choose another name for the output.")
        if identity in written:
            raise InputError(f"Two outputs are both named {output}. Give each its own name.")
        if os.path.isdir(identity):
            raise InputError(f"Cannot write {output}: it is a folder.")
        if not os.path.isdir(os.path.dirname(identity)):
            raise InputError(f"Cannot write {output}: its folder does not exist.")
        written.add(identity)


def make_folder(folder: str | os.PathLike[str]) -> None:
    """Make a folder for outputs, unless it is there."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None


def _file(source: str, gis: Any) -> str:
    if source.startswith(PROJECT_LAYER) and hasattr(gis, "file_source"):
        # A layer in memory has no file to lose.
        with suppress(InputError):
            source = gis.file_source(source)
    return split_source(source)[0]


def _identity(path: str | os.PathLike[str]) -> str:
    return os.path.normcase(os.path.realpath(path))
