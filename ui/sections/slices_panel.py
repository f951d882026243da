"""The table of slices, and the forces on the chosen one."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ...solver.output.slice_table import SLICE_COLUMNS, SliceColumn
from ...solver.output.wording import fixed
from ...solver.section.slides.result import SliceTable, Slide
from ..translation import tr
from .lengths import Lengths
from .panel import paragraph, stack
from .table import Table, cell


class SlicesPanel(QWidget):
    """Its lengths, forces and stresses follow the unit on display."""

    slice_chosen = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Slide | None, Lengths] = (None, Lengths())
        self.table = Table()
        self.table.currentCellChanged.connect(self._choose)
        self.forces = paragraph()
        stack(self, self.forces, self.table, stretch=self.table)

    def show_slide(self, slide: Slide | None, chosen: int | None, lengths: Lengths) -> None:
        """Show a slide's slices, or none."""
        if (slide, lengths) != self._shown:
            self._shown = (slide, lengths)
            self._fill(slide, lengths)
        if slide is None or chosen is None:
            self.forces.setText(tr("Click a slice, here or in the plot, to see its forces."))
        else:
            self.table.blockSignals(True)
            self.table.setCurrentCell(chosen, max(self.table.currentColumn(), 0))
            self.table.blockSignals(False)
            self.forces.setText(_forces(slide.slices, chosen, lengths))

    def _fill(self, slide: Slide | None, lengths: Lengths) -> None:
        headers = [tr("No."), *(_header(column, lengths) for column in SLICE_COLUMNS), tr("Material")]
        rows = [] if slide is None else [_row(slide.slices, n, lengths) for n in range(len(slide.slices.material))]
        self.table.fill(headers, [[cell(text, figure=True) for text in texts] for texts in rows])
        for index, column in enumerate(SLICE_COLUMNS):
            self.table.horizontalHeaderItem(index + 1).setToolTip(column.meaning)

    def _choose(self, index: int, *_: int) -> None:
        if index >= 0:
            self.slice_chosen.emit(index)


def _header(column: SliceColumn, lengths: Lengths) -> str:
    unit = lengths.shown(column.unit("SI"))
    return f"{column.symbol} ({unit})" if unit else column.symbol


def _row(table: SliceTable, index: int, lengths: Lengths) -> list[str]:
    figures = (fixed(lengths.value(getattr(table, c.field)[index], c.unit("SI")), c.decimals) for c in SLICE_COLUMNS)
    return [str(index + 1), *figures, table.material[index]]


def _forces(table: SliceTable, index: int, lengths: Lengths) -> str:
    forces = (table.weight, table.normal_force, table.pore_pressure * table.base_length, table.shear_force)
    text = tr("Slice {}, in {}: weight W {}, effective normal N′ {}, water U {}, shear S {}.")
    figures = (fixed(lengths.value(force[index], "kN/m"), 1) for force in forces)
    return text.format(index + 1, lengths.shown("kN/m"), *figures)
