"""What the dialogs for boreholes and piezometers share: their files, their CRS and their preview."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsProjectionSelectionWidget
from qgis.PyQt.QtWidgets import QDialogButtonBox, QWidget

from ...solver.errors import HeadscarpError
from ...solver.site.site_sources import HOLE_ROLES
from ...solver.tables.previews.table_preview import Preview
from ..compat import tr
from .dialog import DraftDialog, form, waiting
from .draft import Draft, Path
from .inputs import ChoiceBox, SourceBox
from .preview import PreviewBox


def starting_source(draft: Draft) -> dict[str, Any]:
    """A new source starts with the boreholes' places and unit, or else with the unit on display."""
    holes = draft.get(("boreholes",)) or ({"depth_unit": "ft"} if draft.shown_unit("m") == "ft" else {})
    source = {key: holes[key] for key in ("path", "sheet", "encoding", "crs", "depth_unit") if key in holes}
    for key in ("columns", "units"):
        if places := {role: value for role, value in holes.get(key, {}).items() if role in HOLE_ROLES}:
            source[key] = places
    return source


def _set_crs(draft: Draft, path: Path, crs: Any) -> None:
    code = crs.authid() if crs.authid().startswith(("EPSG:", "ESRI:")) else crs.toWkt()
    draft.set(path, code if crs.isValid() else None)


class SiteDialog(DraftDialog):
    """Previews the source under a `key`. `titles` are as for `PreviewBox`. OK waits until it can be read."""

    def __init__(self, parent: QWidget, draft: Draft, title: str, key: Path, titles: dict[str, str]) -> None:
        super().__init__(parent, draft, title)
        self._key, self._titles = key, titles
        self.files = form()
        self.preview = PreviewBox(titles)
        self.preview.changed.connect(self._settle)

    def add_files(self, second: str) -> None:
        """Add rows for the places, for the table under the key `second`, and for the CRS and the unit of depth."""
        layout, draft, under, labels = self.files, self.draft, self._key, list(self._titles.values())
        tables = "*.csv *.tsv *.txt *.gpkg *.shp *.geojson *.xlsx *.ods"
        files = tr("AGS, tables and layers ({})").format(f"*.ags *.AGS {tables}")
        layout.addRow(labels[0], SourceBox(draft, (*under, "path"), "table", files))
        layout.addRow(
            labels[1],
            SourceBox(draft, (*under, second), "table", tr("Tables ({})").format(tables), tr("In the same file")),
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

    def _settle(self, choices: dict[str, Any]) -> None:
        """The strata may have changed since the preview was read."""
        strata = {name: value for name, value in self.draft.get(self._key).items() if name == "strata"}
        self.draft.set(self._key, {**choices, **strata})

    def read(self, preview_of: Callable[[dict[str, Any]], Preview[Any]], prompt: str) -> Any:
        """Show what the source gives, and return that, or None."""
        source, preview = self.draft.get(self._key, {}), Preview[Any]()
        try:
            with waiting():
                preview = preview_of(source) if "path" in source else preview
        except HeadscarpError as error:
            preview = Preview(problem=error)
        self.preview.show_preview(preview, source, prompt * ("path" not in source))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(preview.found is not None)
        return preview.found
