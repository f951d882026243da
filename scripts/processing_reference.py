"""Write the reference at the end of docs/processing.md from the algorithms themselves.

Run it as `.venv/bin/python scripts/processing_reference.py`. A test fails while the page is out of date.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

PAGE = Path(__file__).resolve().parents[1] / "docs" / "processing.md"
MARK = "<!-- scripts/processing_reference.py writes the rest of this page. -->\n"

_KINDS = {
    "source": "vector layer",
    "raster": "raster layer",
    "sink": "vector output",
    "vectorDestination": "vector output",
    "rasterDestination": "raster output",
    "fileDestination": "file output",
    "folderDestination": "folder output",
    "boolean": "true or false",
    "string": "text",
}


def page() -> str:
    """The page as it should be. QGIS must be running."""
    from headscarp.plugin.processing.base import GroundAlgorithm
    from headscarp.plugin.processing.provider import ALGORITHMS

    common = _ready(GroundAlgorithm).parameterDefinitions
    parts = [MARK, "## Parameters for the DEM and the ground model\n", _table(common())]
    shared = {parameter.name() for parameter in common()}
    for algorithm in map(_ready, ALGORITHMS):
        on_ground = isinstance(algorithm, GroundAlgorithm)
        own = [p for p in algorithm.parameterDefinitions() if not (on_ground and p.name() in shared)]
        paragraphs = [line for line in algorithm.shortHelpString().splitlines() if line]
        parts += [f"## `headscarp:{algorithm.name()}`: {algorithm.displayName()}\n", *(f"{p}\n" for p in paragraphs)]
        parts += ["It takes the DEM and the ground model, and:\n"] if on_ground else []
        parts.append(_table(own))
        destinations = {parameter.name() for parameter in own}
        figures = [
            f"`{o.name()}` ({o.description()})" for o in algorithm.outputDefinitions() if o.name() not in destinations
        ]
        parts += [f"It also gives {', '.join(figures)}.\n"] if figures else []
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + "\n".join(parts)


def _ready(kind: Any) -> Any:
    algorithm = kind()
    algorithm.initAlgorithm()
    return algorithm


def _table(parameters: Iterable[Any]) -> str:
    rows = [f"| `{p.name()}` | {p.description()} | {_takes(p)} | {_default(p)} |\n" for p in parameters]
    return "| name | meaning | takes | default |\n|---|---|---|---|\n" + "".join(rows)


def _takes(parameter: Any) -> str:
    if parameter.type() == "enum":
        words = ", ".join(f"`{word}`" for word in parameter.options())
        return f"any of {words}" if parameter.allowMultiple() else words
    return _KINDS.get(parameter.type(), parameter.type())


def _default(parameter: Any) -> str:
    value = parameter.defaultValue()
    if value is None or str(value) in ("", "NULL"):
        return "none" if parameter.flags() & type(parameter).Flag.FlagOptional else "required"
    if isinstance(value, list):
        return ", ".join(f"`{word}`" for word in value)
    return (
        f"`{value:g}`" if isinstance(value, float) else f"`{str(value).lower() if isinstance(value, bool) else value}`"
    )


if __name__ == "__main__":
    from qgis.core import QgsApplication

    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], False)
    PAGE.write_text(page(), encoding="utf-8")
