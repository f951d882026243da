"""The ground model in a QGIS project: its file's JSON, with paths as the project keeps its own."""

from __future__ import annotations

import json
import os
from collections.abc import Callable

from qgis.core import QgsProject

from ...solver.errors import InputError
from ...solver.gis.source import PROJECT_LAYER, split_source, with_path
from ...solver.ground.model.checks import check_model
from ...solver.ground.model.description import GroundModel
from ...solver.ground.model.file import model_from_json, model_to_json
from ...solver.ground.model.inputs import sources, with_sources
from ...solver.json_file import parse_json
from ...solver.tables.names import listing
from .imports import with_copies

_SCOPE = "headscarp"
_MODEL = "ground"
# A layer's name is kept beside its id, to say which it was once it has gone.
_NAMES = "ground_layer_names"


def project_ground(project: QgsProject) -> GroundModel | None:
    """The project's model, checked and with all its sources present, or None where it has none."""
    model = stored_model(project)
    if model is not None:
        check_sources(project, model)
        check_model(model)
    return model and with_copies(project, model)


def has_model(project: QgsProject) -> bool:
    return bool(project.readEntry(_SCOPE, _MODEL)[0])


def stored_model(project: QgsProject) -> GroundModel | None:
    """The project's model as it was left, whatever its values."""
    if not has_model(project):
        return None
    try:
        model = model_from_json(parse_json(project.readEntry(_SCOPE, _MODEL)[0]))
    except InputError as error:
        raise InputError(f"The project's ground model cannot be read. {error}") from None
    return _with_paths(model, lambda path: os.path.normpath(project.readPath(path)))


def store_model(project: QgsProject, model: GroundModel) -> None:
    """Keep a model in the project. Call it again when the project is saved elsewhere, for its relative paths."""
    names = [
        f"{source} {source_name(project, source)}" for source in sources(model) if source.startswith(PROJECT_LAYER)
    ]
    project.writeEntry(_SCOPE, _MODEL, json.dumps(model_to_json(_with_paths(model, project.writePath))))
    project.writeEntry(_SCOPE, _NAMES, names)


def source_name(project: QgsProject, source: str) -> str:
    """The name of a file or of a layer, also one that has been removed."""
    if not source.startswith(PROJECT_LAYER):
        path, part = split_source(source)
        return os.path.basename(path) + (f" ({part})" if part else "")
    if (layer := project.mapLayer(source.removeprefix(PROJECT_LAYER))) is not None:
        return str(layer.name())
    names = (name for name in project.readListEntry(_SCOPE, _NAMES)[0] if name.startswith(f"{source} "))
    return str(next(names, source).removeprefix(f"{source} "))


def is_missing(project: QgsProject, source: str) -> bool:
    if not source.startswith(PROJECT_LAYER):
        return not os.path.exists(split_source(source)[0])
    layer = project.mapLayer(source.removeprefix(PROJECT_LAYER))
    return layer is None or not layer.isValid()


def check_sources(project: QgsProject, model: GroundModel) -> None:
    if missing := [source_name(project, source) for source in sources(model) if is_missing(project, source)]:
        raise InputError(
            f"The ground model's data are missing: {listing(missing)}. Restore or replace them on the Ground page."
        )


def _with_paths(model: GroundModel, change: Callable[[str], str]) -> GroundModel:
    return with_sources(model, lambda source: with_path(source, change))
