"""The table of the ranges within which a calibration may move the ground model's inputs."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Union

from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidgetItem

from ...solver.errors import InputError
from ...solver.ground.model.description import GroundModel
from ...solver.ground.model.inputs import describe, inputs
from ...solver.ground.model.measures import input_unit
from ...solver.ground.model.values import Uncertain
from ..ground.wording import amount_text, read_amount
from ..sections.lengths import Lengths
from ..sections.table import Table, cell
from ..translation import tr

Limit = Union[float, str]
"""In the model's own unit, or else the text of a cell that holds no number."""
_EMPTY = ["", ""]


class RangeTable(Table):
    """A row for each input. It starts from the model's ranges, and keeps what is typed."""

    def __init__(self) -> None:
        super().__init__()
        self._lengths = Lengths()
        self._given: dict[str, list[Limit]] = {}
        self._typed: dict[str, list[Limit]] = {}
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.itemChanged.connect(self._take)

    def show_model(self, model: GroundModel) -> None:
        """List a model's inputs."""
        self._given = {name: _limits(value) for name, value in inputs(model).items()}
        self._show()

    def show_lengths(self, lengths: Lengths) -> None:
        """Show the same values in the units that go with `lengths`."""
        self._lengths = lengths
        self._show()

    def typed(self) -> dict[str, list[Limit]]:
        """The rows that the user has changed, also of inputs that the model has since lost."""
        return dict(self._typed)

    def show_typed(self, typed: Mapping[str, list[Limit]]) -> None:
        """Show these rows in place of the model's."""
        self._typed = dict(typed)
        self._show()

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The rows that are filled in, in the model's units."""
        filled = {name: limits for name, limits in self._rows().items() if limits != _EMPTY}
        for name, limits in filled.items():
            if "" in limits:
                raise InputError(tr("Give the {input} both a least and a greatest value.").format(input=describe(name)))
        return {name: (self._number(name, low), self._number(name, high)) for name, (low, high) in filled.items()}

    def text(self) -> str:
        """Those rows, in words."""
        return ", ".join(
            f"{describe(name)} {' – '.join(self._text(name, limit) for limit in limits)}"
            for name, limits in self._rows().items()
            if limits != _EMPTY
        )

    def _rows(self) -> dict[str, list[Limit]]:
        return {name: self._typed.get(name, given) for name, given in self._given.items()}

    def _number(self, name: str, limit: Limit) -> float:
        unit = input_unit(name)
        return read_amount(limit, unit, self._lengths.shown(unit)) if isinstance(limit, str) else limit

    def _text(self, name: str, limit: Limit) -> str:
        return limit if isinstance(limit, str) else with_unit(limit, input_unit(name), self._lengths)

    def _take(self, item: QTableWidgetItem) -> None:
        name, limit = list(self._given)[item.row()], item.text().strip()
        with suppress(InputError):  # `ranges` gives the reason, if the text is still there then.
            limit = self._number(name, limit)
        limits = self._typed[name] = list(self._rows()[name])
        limits[item.column() - 1] = limit
        if limits == self._given[name]:
            del self._typed[name]
        self.blockSignals(True)
        item.setText(self._text(name, limit))
        self.blockSignals(False)

    def _show(self) -> None:
        rows = [
            [cell(describe(name)), *(QTableWidgetItem(self._text(name, limit)) for limit in limits)]
            for name, limits in self._rows().items()
        ]
        self.fill((tr("Input to fit"), tr("Least"), tr("Greatest")), rows)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in (1, 2):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("0" * 12))


def with_unit(value: float, unit: str, lengths: Lengths) -> str:
    """A metric value as it is shown, such as "200 psf"."""
    shown = lengths.shown(unit)
    return f"{amount_text(value, unit, shown)} {shown}".replace(" °", "°").strip()


def _limits(value: Any) -> list[Limit]:
    if isinstance(value, Uncertain) and isinstance(value.low, float) and isinstance(value.high, float):
        return [value.low, value.high]
    return ["", ""]
