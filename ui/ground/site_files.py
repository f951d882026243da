"""What the dialogs for boreholes and piezometers share: their files, their CRS and their columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsProjectionSelectionWidget
from qgis.PyQt.QtWidgets import QFormLayout, QGridLayout, QGroupBox, QLabel

from ...solver.site.holes import HOLE_COLUMNS
from ...solver.site.sheets import Sheet
from ...solver.tables.columns import Column
from ...solver.tables.table import Table, find_columns
from ..compat import tr
from .draft import Draft, Path
from .inputs import ChoiceBox, Combo, SourceBox


def starting_source(draft: Draft) -> dict[str, str]:
    """A new source starts with the boreholes' places and unit, or else with the unit on display."""
    holes = draft.get(("boreholes",)) or ({"depth_unit": "ft"} if draft.shown_unit("m") == "ft" else {})
    return {key: holes[key] for key in ("path", "crs", "depth_unit") if key in holes}


def add_files(layout: QFormLayout, draft: Draft, under: Path, second: str, labels: tuple[str, str]) -> None:
    """Add rows for the places, for the table under the key `second`, and for the CRS and the unit of depth."""
    tables = "*.csv *.tsv *.txt *.gpkg *.shp *.geojson *.xlsx *.ods"
    files = tr("AGS4, tables and layers ({})").format(f"*.ags *.AGS {tables}")
    layout.addRow(labels[0], SourceBox(draft, (*under, "path"), "table", files))
    layout.addRow(
        labels[1], SourceBox(draft, (*under, second), "table", tr("Tables ({})").format(tables), tr("In the same file"))
    )
    crs = QgsProjectionSelectionWidget()
    crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
    crs.setNotSetText(tr("As the file says, or the DEM's"))
    crs.setCrs(QgsCoordinateReferenceSystem(draft.get((*under, "crs"), "")))
    crs.setToolTip(tr("The CRS of coordinates in a table. A point layer has its own."))
    crs.crsChanged.connect(partial(_set_crs, draft, (*under, "crs")))
    layout.addRow(tr("CRS"), crs)
    units = [("m", tr("metres")), ("cm", tr("centimetres")), ("ft", tr("feet"))]
    tip = tr("For columns whose header names no unit.")
    layout.addRow(tr("Depths in"), ChoiceBox(draft, (*under, "depth_unit"), units, "m", tip))


def _set_crs(draft: Draft, path: Path, crs: Any) -> None:
    code = crs.authid() if crs.authid().startswith(("EPSG:", "ESRI:")) else crs.toWkt()
    draft.set(path, code if crs.isValid() else None)


class ColumnsBox(QGroupBox):
    """Shows the header that fills each role, and records a correction. `labels` name the second table's roles."""

    def __init__(self, draft: Draft, under: Path, columns: Sequence[Column], labels: Mapping[str, str]) -> None:
        super().__init__(tr("Columns, as guessed"))
        self._draft, self._path, self._columns = draft, (*under, "columns"), columns
        self.boxes: dict[str, Combo] = {}
        places = {"hole": tr("Name"), "x": tr("East"), "y": tr("North"), "level": tr("Ground level")}
        grid = QGridLayout(self)
        for side, roles in enumerate((places, labels)):
            grid.setColumnStretch(2 * side + 1, 1)
            for row, (role, label) in enumerate(roles.items()):
                box = self.boxes[role] = Combo(tr("Choose another column if the guess is wrong"), 10)
                box.activated.connect(partial(self._correct, role))
                grid.addWidget(QLabel(label), row, 2 * side)
                grid.addWidget(box, row, 2 * side + 1)

    def clear(self) -> None:
        for box in self.boxes.values():
            box.clear()
            box.setEnabled(False)

    def show_tables(self, places: Sheet, second: Table, chosen: Mapping[str, str]) -> None:
        first = [column for column in HOLE_COLUMNS if places.places is None or column.role not in ("x", "y")]
        for table, columns in ((places.table, first), (second, self._columns)):
            # A correction that was made for another file stays in its box, where it can be changed.
            valid = {role: header for role, header in chosen.items() if header in ("", *table.headers)}
            found = {role: table.headers[index] for role, index in find_columns(table, columns, valid).items()}
            options = [("", tr("(none)")), *((header, header) for header in table.headers if header)]
            for role in self.boxes.keys() & {column.role for column in columns}:
                self.boxes[role].fill(options, chosen.get(role, found.get(role, "")))
                self.boxes[role].setEnabled(True)

    def _correct(self, role: str, *_: Any) -> None:
        self._draft.set((*self._path, role), self.boxes[role].currentData())
