"""One table of the results' GeoPackage, in which a rerun replaces its own features and never a user's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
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
            self._set(OWNER, {feature.id(): f"{key}/{feature.id()}" for (key, *_), feature in zip(rows, added)})

    def mark(self, out_of_date: dict[int, bool]) -> None:
        """Say which features are out of date."""
        self._set(OUT_OF_DATE, {number: int(flag) for number, flag in out_of_date.items()})

    def _feature(self, row: Feature, inputs: str, transform: QgsCoordinateTransform) -> QgsFeature:
        feature, values = QgsFeature(self._layer.fields()), {**row.attributes, INPUTS: inputs, OUT_OF_DATE: 0}
        for field in self._layer.fields():
            if field.name() in values:
                feature[field.name()] = stored(values[field.name()], "float" if field.isNumeric() else "str")
        if row.geometry is not None:
            geometry = QgsGeometry()
            geometry.fromWkb(row.geometry.wkb)
            geometry.transform(transform)
            feature.setGeometry(geometry)
        return feature

    def _set(self, field: str, values: dict[int, object]) -> None:
        index = self._layer.fields().indexOf(field)
        if values:
            self._require(self._provider.changeAttributeValues({n: {index: value} for n, value in values.items()}))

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
