"""Loads, standing water, an earthquake, roots, a crack and a storm: a dialog for them, and a summary."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ..compat import tr
from .dialog import DraftDialog, group
from .draft import Draft
from .inputs import ChoiceBox
from .quantities import Quantity, condition_groups
from .storm import StormBox, storm_text
from .values import add_values
from .wording import value_text

_CRACK = ("tension_crack",)
_PLAIN = ("drawdown", "required_fs", "water_unit_weight")


def _conditions() -> list[tuple[str, str]]:
    return [
        ("drained", tr("Drained (long term)")),
        ("undrained", tr("Undrained (short term)")),
        ("both", tr("Both: the lower FS governs")),
    ]


class ConditionsDialog(DraftDialog):
    def __init__(self, parent: QWidget, draft: Draft) -> None:
        super().__init__(parent, draft, tr("Loads and conditions"))
        left, right, row = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for title, quantities in condition_groups().items():
            box, layout = group(title)
            if ("required_fs",) in quantities:
                tip = tr("Which strength a material with both c′, φ′ and cu is given.")
                layout.addRow(tr("Strength"), ChoiceBox(self.draft, ("condition",), _conditions(), "drained", tip))
            for (*under, key), quantity in quantities.items():
                add_values(layout, self.draft, tuple(under), {str(key): quantity}, plain=key in _PLAIN)
            left.addWidget(box)
        self.crack, layout = group(tr("Tension crack"))
        self.crack.setCheckable(True)
        self.crack.setChecked(self.draft.get(_CRACK) is not None)
        self.crack.toggled.connect(lambda cracked: self.draft.set(_CRACK, {} if cracked else None))
        crack = {
            "depth": Quantity(tr("Depth"), "m", tr("Of the crack at the head of a slide."), tr("from c and φ")),
            "water_fill": Quantity(tr("Water fill"), "", tr("From 0 for dry to 1 for full."), tr("dry")),
        }
        add_values(layout, self.draft, _CRACK, crack, plain=True)
        self.storm = StormBox(self.draft)
        right.addWidget(self.crack)
        right.addWidget(self.storm, 1)
        row.addLayout(left, 1)
        row.addLayout(right, 1)
        self.body.addLayout(row)

    def finish(self) -> dict[str, Any]:
        if not self.draft.get(("seismic",)):
            self.draft.set(("seismic",), None)
        return self.draft.data


def conditions_in_force(draft: Draft) -> list[str]:
    """A few words for each condition that is set, so that none acts unseen."""
    words = [label for key, label in _conditions()[1:] if draft.get(("condition",)) == key]
    for path, quantity in (item for quantities in condition_groups().values() for item in quantities.items()):
        if (value := draft.get(path)) is not None:
            mapped = isinstance(value, dict) and not value.keys() & {"sd", "min"}
            unit = "" if mapped else draft.shown_unit(quantity.unit)
            words.append(f"{quantity.label}: {value_text(value, draft.catalogue, quantity.unit)} {unit}".strip())
    if draft.get(_CRACK) is not None:
        words.append(tr("Tension crack"))
    if draft.get(("storm",)):
        words.append(tr("Storm: {}").format(storm_text(draft)))
    return words
