"""A box for any value of the ground model, and the dialog in which it becomes a raster, a field or a spread."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QLineEdit, QWidget

from ...solver.errors import InputError
from ...solver.ground.maps.source_values import Role
from ...solver.ground.model.value_json import value_from_json
from ..compat import tr
from .dialog import DraftDialog, form
from .draft import Draft, Path
from .inputs import ChoiceBox, NumberEdit, SourceBox, caption, note
from .quantities import Quantity
from .source_account import SourceAccount

_SOURCES = ("raster", "polygons", "points")
_LINEAR = {"min_depth": 0.1, "max_depth": 3.0, "min_slope": 0.0, "max_slope": 45.0}
_EXPONENTIAL = {"scale": 50.0, "rate": 0.124, "min_depth": 0.1}


class ValueEdit(NumberEdit):
    """A number that can be typed, or the name of whatever else the value is. `spread` lets it be uncertain.

    `role` is the input that it gives, where the last key of its path is not that.
    """

    def __init__(
        self,
        draft: Draft,
        path: Path,
        quantity: Quantity,
        *,
        slope: bool = False,
        spread: bool = True,
        role: Role | None = None,
    ) -> None:
        super().__init__(draft, path, quantity)
        self._options: dict[str, Any] = {"slope": slope, "spread": spread, "role": role or Role(str(path[-1]))}
        icon = QgsApplication.getThemeIcon("/mIconDataDefine.svg")
        self.more = self.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
        self.more.setToolTip(tr("Take it from a raster, polygons or points, or give it a spread"))
        self.more.triggered.connect(self._open)

    def shown(self) -> str:
        if not self.isReadOnly():
            return super().shown()
        room = self.width() - round(2.3 * self.fontMetrics().height())
        return str(self.fontMetrics().elidedText(super().shown(), Qt.TextElideMode.ElideMiddle, room))

    def refresh(self) -> None:
        self.setReadOnly(isinstance(self.draft.get(self.path), dict))
        super().refresh()
        if self.isReadOnly():
            self.setToolTip(f"{self.toolTip()}\n{super().shown()}")

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.isReadOnly():
            self.refresh()

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if self.isReadOnly():
            self._open()
        else:
            super().mouseDoubleClickEvent(event)

    def _open(self) -> None:
        ValueDialog(self, self.draft, self.path, self.quantity, **self._options).open()


def add_values(
    layout: QFormLayout, draft: Draft, under: Path, quantities: dict[str, Quantity], plain: bool = False
) -> list[Any]:
    """Add a row for each key under a path. `plain` keys hold numbers only."""
    edits = [(NumberEdit if plain else ValueEdit)(draft, (*under, key), of) for key, of in quantities.items()]
    for edit in edits:
        layout.addRow(caption(draft, edit.quantity), edit)
    return edits


def add_field(layout: QFormLayout, draft: Draft, under: Path, kind: str, numeric: bool = True) -> None:
    """Add rows that choose a vector layer and one of its fields."""

    def fields() -> list[tuple[str, str]]:
        source = draft.get((*under, kind))
        return [(name, name) for name in draft.catalogue.fields(source, kind, numeric)] if source else []

    layout.addRow(tr("Layer"), SourceBox(draft, (*under, kind), kind))
    layout.addRow(tr("Field"), ChoiceBox(draft, (*under, "field"), fields))


def require_field(draft: Draft, under: Path, kind: str) -> dict[str, str]:
    source, field = draft.get((*under, kind)), draft.get((*under, "field"))
    if not source or not field:
        raise InputError(tr("Choose a layer and one of its fields."))
    known = draft.catalogue.fields(source, kind, False)
    if known and field.casefold() not in map(str.casefold, known):
        raise InputError(tr('The layer has no field "{}".').format(field))
    return {kind: source, "field": field}


class ValueDialog(DraftDialog):
    """Keeps each form of the value in `forms`, so that trying one does not clear another."""

    def __init__(
        self, parent: QWidget, draft: Draft, path: Path, quantity: Quantity, *, slope: bool, spread: bool, role: Role
    ) -> None:
        super().__init__(parent, draft, quantity.label)
        self._path, self._quantity, self._role = path, quantity, role
        self.forms = Draft(_forms(self.draft.get(path)), draft.catalogue)
        self.forms.refused.connect(self.show_problem)
        kinds = {
            "number": tr("A number"),
            "raster": tr("A raster"),
            "polygons": tr("A field of polygons"),
            "points": tr("A field of points, interpolated"),
            "linear": tr("From the slope, linear in tan β"),
            "exponential": tr("From the slope, exponential"),
            "spread": tr("A mean and a standard deviation"),
            "range": tr("A uniform range"),
        }
        hidden = {*(() if slope else ("linear", "exponential")), *(() if spread else ("spread", "range"))}
        options = [(kind, label) for kind, label in kinds.items() if kind not in hidden - {self.forms.data["kind"]}]
        self.kind = ChoiceBox(self.forms, ("kind",), options)
        self.body.addWidget(self.kind)
        self.pages = {kind: self._page(kind, slope) for kind, _ in options}
        for page in self.pages.values():
            self.body.addWidget(page)
        self.source = SourceAccount(draft.catalogue)
        self.body.addWidget(self.source)
        self.body.addStretch()
        self.forms.changed.connect(self._show_page)
        self._show_page()

    def _show_page(self) -> None:
        self.problem.hide()
        for kind, page in self.pages.items():
            page.setVisible(kind == self.forms.data["kind"])
        data, role = self._source_value(), self._role
        source = data[self.forms.data["kind"]] if data else None
        self.source.show_source(source, lambda opened: opened.field(value_from_json(data, role.label), role))
        self.fit_text()

    def _source_value(self) -> dict[str, str] | None:
        """The raster or the field that is chosen, once it is."""
        kind = self.forms.data["kind"]
        value = self.forms.get((kind,), {}) if kind in _SOURCES else {}
        return value if kind in value and (kind == "raster" or "field" in value) else None

    def _page(self, kind: str, slope: bool) -> QWidget:
        page, forms, unit = QWidget(), self.forms, self._quantity.unit
        layout = form(page)
        layout.setContentsMargins(0, 0, 0, 0)
        if kind == "number":
            add_values(layout, forms, (), {"number": self._quantity}, plain=True)
        elif kind == "raster":
            layout.addRow(tr("Layer"), SourceBox(forms, ("raster", "raster"), "raster"))
        elif kind in ("polygons", "points"):
            add_field(layout, forms, (kind,), kind)
        elif kind in ("linear", "exponential"):
            add_values(layout, forms, (kind,), _slope_quantities(kind), plain=True)
        else:
            for key, quantity in _spread_quantities(kind, unit).items():
                role = Role(self._role.key, spread=key == "sd")
                edit = ValueEdit(forms, (kind, key), quantity, slope=slope, spread=False, role=role)
                layout.addRow(caption(forms, quantity), edit)
        if kind == "spread":
            shapes = [("normal", tr("Normal")), ("lognormal", tr("Lognormal"))]
            layout.addRow(tr("Distribution"), ChoiceBox(forms, (kind, "distribution"), shapes, "normal"))
        if kind in _SOURCES:
            units = self._role.measure.units
            own = tr("Its own, or else {}").format(units[0])
            choices = [("", own), *zip(units, units)]
            layout.addRow(tr("Unit"), ChoiceBox(forms, (kind, "unit"), choices, "", tr("The unit of its values")))
        if kind == "raster":
            zeros = [("", tr("Judge by how they lie")), ("values", tr("Real values")), ("nodata", tr("No data"))]
            layout.addRow(tr("Zeros"), ChoiceBox(forms, (kind, "zeros"), zeros, "", tr("What its cells of 0 are")))
        if kind in ("spread", "range"):
            layout.addRow(note(tr("A run for probability draws from it. Any other takes the mean or the middle.")))
        return page

    def finish(self) -> dict[str, Any]:
        kind = self.forms.data["kind"]
        value = self.forms.get((kind,))
        needed = {"raster": ("raster",), "spread": ("mean", "sd"), "range": ("min", "max")}.get(kind, ())
        if kind in ("polygons", "points"):
            value = {**(value or {}), **require_field(self.forms, (kind,), kind)}
        elif kind in ("linear", "exponential"):
            value = {"from_slope": kind, **value}
        elif any(self.forms.get((kind, key)) is None for key in needed) or (
            value is None and not self._quantity.optional
        ):
            raise InputError(tr("A value is missing."))
        if self.source.asks:
            raise InputError(tr("Choose its unit.") if self.source.asks == "unit" else tr("Choose what its zeros are."))
        self.draft.set(self._path, value)
        return self.draft.data


def _forms(value: Any) -> dict[str, Any]:
    forms: dict[str, Any] = {"linear": dict(_LINEAR), "exponential": dict(_EXPONENTIAL)}
    if not isinstance(value, dict):
        return {**forms, "kind": "number", "number": value, "spread": {} if value is None else {"mean": value}}
    if "from_slope" in value:
        numbers = dict(value)
        kind = numbers.pop("from_slope")
        return {**forms, "kind": kind, kind: numbers}
    marks = {"raster": "raster", "polygons": "polygons", "points": "points", "sd": "spread", "min": "range"}
    kind = next(kind for key, kind in marks.items() if key in value)
    number = value.get("mean") if isinstance(value.get("mean"), (int, float)) else None
    return {**forms, "kind": kind, kind: value, "number": number}


def _slope_quantities(kind: str) -> dict[str, Quantity]:
    least = Quantity(tr("Least depth"), "m", tr("On the steepest ground."))
    if kind == "exponential":
        tip = tr("depth = C₀·exp(−C₁·β), with the slope β in degrees.")
        return {"scale": Quantity("C₀", "m", tip), "rate": Quantity("C₁", "1/°", tip), "min_depth": least}
    return {
        "max_depth": Quantity(tr("Greatest depth"), "m", tr("On the gentlest ground.")),
        "min_slope": Quantity(tr("at slopes up to"), "°", tr("Gentler ground has the greatest depth.")),
        "min_depth": least,
        "max_slope": Quantity(tr("at slopes from"), "°", tr("Steeper ground has the least depth.")),
    }


def _spread_quantities(kind: str, unit: str) -> dict[str, Quantity]:
    bound = tr("no bound") if kind == "spread" else ""
    limits = {
        "min": Quantity(tr("Least"), unit, tr("No draw is lower."), bound),
        "max": Quantity(tr("Greatest"), unit, tr("No draw is higher."), bound),
    }
    moments = {
        "mean": Quantity(tr("Mean"), unit, tr("The expected value.")),
        "sd": Quantity(tr("Standard deviation"), unit, tr("In the unit of the mean.")),
    }
    return {**moments, **limits} if kind == "spread" else limits
