"""One table of the results' GeoPackage, in which a rerun replaces its own features and never a user's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)

from ...solver.errors import InputError
from ...solver.gis.vectors import Feature, stored
from ...ui.translation import tr
from ..gis.fields import new_field

OWNER, INPUTS, OUT_OF_DATE = "owner", "inputs", "out_of_date"
OWN_FIELDS = {"edits": "str", OUT_OF_DATE: "int", OWNER: "str", INPUTS: "str"}
"""`owner` is the section's key and the feature's own id. A user's copy has another id, and so belongs to nobody."""


@dataclass(frozen=True)
class OwnFeature:
    """A feature that the dock wrote."""

    id: int
    key: str
    inputs: str
    out_of_date: bool


class ResultTable:
    """Opened apart from the project's layer, so that the user's filter or edit session on that does not matter."""

    def __init__(self, path: Path, name: str) -> None:
        self._path = path
        self._layer = QgsVectorLayer(table_source(path, name), name, "ogr", _without_style())
        self._provider = self._layer.dataProvider()
        if not self._layer.isValid() or not set(OWN_FIELDS) <= set(self._layer.fields().names()):
            raise InputError(tr("{} has lost its table “{}”, or one of its fields.").format(path, name))

    def own_features(self) -> Iterator[OwnFeature]:
        """The features that the dock wrote."""
        for feature in self._provider.getFeatures(QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)):
            key, _, number = str(feature[OWNER]).partition("/")
            if number == str(feature.id()):
                yield OwnFeature(feature.id(), key, str(feature[INPUTS]), bool(feature[OUT_OF_DATE]))

    @property
    def is_empty(self) -> bool:
        """Whether it holds no feature, whether the dock's or a user's."""
        return next(self._provider.getFeatures(), None) is None

    def copy_own(self) -> list[QgsFeature]:
        """The dock's features, whole, for `restore`."""
        own = {feature.id for feature in self.own_features()}
        return [feature for feature in self._provider.getFeatures() if feature.id() in own]

    def restore(self, copies: Iterable[QgsFeature]) -> None:
        """Put copies in the place of the dock's features. Each has its former id again."""
        self.remove(feature.key for feature in self.own_features())
        features = [self._with(dict(zip(copy.fields().names(), copy.attributes())), copy.geometry()) for copy in copies]
        if features:
            self._require(self._provider.addFeatures(features)[0])

    def add_fields(self, fields: Mapping[str, str]) -> None:
        """Add those fields, each "float" or "str", that a table from an earlier release lacks."""
        present = {name.casefold() for name in self._layer.fields().names()}
        if missing := [new_field(name, kind) for name, kind in fields.items() if name not in present]:
            self._require(self._provider.addAttributes(missing))
            self._layer.updateFields()

    def remove(self, keys: Iterable[str]) -> None:
        """Delete the features of some sections."""
        wanted = set(keys)
        if ids := [feature.id for feature in self.own_features() if feature.key in wanted]:
            self._require(self._provider.deleteFeatures(ids))

    def add(self, rows: Iterable[tuple[str, str, Feature]], crs: QgsCoordinateReferenceSystem) -> None:
        """Add features in `crs`, each with its section's key and the stamp of its inputs."""
        transform = QgsCoordinateTransform(crs, self._layer.crs(), QgsProject.instance())
        rows = list(rows)
        if rows:
            done, added = self._provider.addFeatures([self._feature(row, inputs, transform) for _, inputs, row in rows])
            self._require(done)
            self.set(OWNER, {feature.id(): f"{key}/{feature.id()}" for (key, *_), feature in zip(rows, added)})

    def set(self, field: str, values: Mapping[int, object]) -> None:
        """Give features, by their ids, new values of a field. A field that the user has deleted stays away."""
        index = self._layer.fields().indexOf(field)
        if values and index >= 0:
            self._require(self._provider.changeAttributeValues({n: {index: value} for n, value in values.items()}))

    def _feature(self, row: Feature, inputs: str, transform: QgsCoordinateTransform) -> QgsFeature:
        values, geometry = {**row.attributes, INPUTS: inputs, OUT_OF_DATE: 0}, QgsGeometry()
        kinds = {field.name(): "float" if field.isNumeric() else "str" for field in self._layer.fields()}
        if row.geometry is not None:
            geometry.fromWkb(row.geometry.wkb)
            geometry.transform(transform)
        return self._with({name: stored(values[name], kinds[name]) for name in values.keys() & kinds}, geometry)

    def _with(self, values: Mapping[str, object], geometry: QgsGeometry) -> QgsFeature:
        feature = QgsFeature(self._layer.fields())
        feature.setAttributes([values.get(name) for name in self._layer.fields().names()])
        feature.setGeometry(geometry)
        return feature

    def _require(self, done: bool) -> None:
        if not done:
            reason = " ".join(self._provider.errors()[-1:]) or tr("It may be read-only, or open in another program.")
            raise InputError(tr("The results cannot be written to {}. {}").format(self._path, reason))


def table_source(path: Path, name: str) -> str:
    """How QGIS names a table of a GeoPackage."""
    return f"{path}|layername={name}"


def _without_style() -> QgsVectorLayer.LayerOptions:
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    options.skipCrsValidation = True
    return options
