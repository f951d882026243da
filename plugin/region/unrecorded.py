"""Finds the maps of a project that has no record of them, as the first release left it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from qgis.core import QgsMapLayer

from ..workbench.files import layer_file
from ..workbench.workspace import OUTPUT_MARK
from .runs import Run, stem

_NUMBER = re.compile(r"_(\d+)(?=[_.])")


def unnumbered(name: str) -> str:
    """A file's name without the number that told it from those of earlier runs."""
    return _NUMBER.sub("", name)


def unrecorded_runs(layers: Iterable[QgsMapLayer], starts: Mapping[str, str]) -> list[Run]:
    """A run for each set of the dock's maps among the layers, oldest first. All but each task's last are kept.

    `starts` says how each task begins the names of its files.
    """
    runs: dict[tuple[int, str, Path], Run] = {}
    for layer in layers:
        if layer.customProperty(OUTPUT_MARK) and (path := layer_file(layer)) is not None:
            for task in (task for task, start in starts.items() if path.name.startswith(start)):
                number = int(next(iter(_NUMBER.findall(path.name)), 1))
                run = runs.setdefault((number, task, path.parent), Run(task, path.parent, [], kept=True))
                run.stems.append(stem(path))
                run.layers.setdefault(path.name, layer.id())
    ordered = [runs[key] for key in sorted(runs)]
    for run in {run.task: run for run in ordered}.values():
        run.kept = False
    return ordered
