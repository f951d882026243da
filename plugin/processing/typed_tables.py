"""Small tables that are typed into an algorithm's dialog, or given as a flat list by a script."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import QgsProcessingParameterMatrix

from ...solver.errors import InputError
from ...solver.ground.model import GroundModel
from ...solver.uncertainty.spreads import with_spread
from ...ui.translation import tr
from .base import Run


def table_parameter(name: str, description: str, headers: Sequence[str]) -> QgsProcessingParameterMatrix:
    """An optional table with any number of rows."""
    return QgsProcessingParameterMatrix(name, description, 1, False, list(headers), None, True)


def table_rows(run: Run, name: str) -> list[list[str]]:
    """The rows that are not blank, as text."""
    width = len(run.algorithm.parameterDefinition(name).headers())
    cells = run.algorithm.parameterAsMatrix(run.parameters, name, run.context) if run.given(name) else []
    texts = ["" if cell is None or str(cell) == "NULL" else str(cell).strip() for cell in cells]
    if any(texts) and len(texts) % width:
        message = tr("Each row of {name} needs {width} entries, but there are {count} in all.")
        raise InputError(message.format(name=name, width=width, count=len(texts)))
    return [row for start in range(0, len(texts), width) if any(row := texts[start : start + width])]


def table_number(text: str, name: str) -> float:
    """A cell's number, with a decimal point or comma."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(tr("{name} needs a number where it has “{text}”.").format(name=name, text=text))
    return number


def spreads_parameter() -> QgsProcessingParameterMatrix:
    """SPREADS, which makes inputs uncertain."""
    headers = (tr("Input"), tr("Standard deviation"), tr("Least"), tr("Greatest"), tr("normal or lognormal"))
    return table_parameter("SPREADS", tr("Uncertain inputs, besides the ground model's own"), headers)


def with_spreads(run: Run, model: GroundModel) -> GroundModel:
    """The model with the rows of SPREADS laid over it."""
    for name, *numbers, distribution in table_rows(run, "SPREADS"):
        sd, low, high = (table_number(text, "SPREADS") if text else None for text in numbers)
        model = with_spread(model, name, sd=sd, low=low, high=high, distribution=distribution or "normal")
    return model
