"""What a map depends on, as facts that can be stored, compared and put into words."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsRasterLayer

from ...solver.ground.model.description import GroundModel, Zones
from ...solver.ground.model.file import model_to_json
from ...solver.ground.model.inputs import describe, inputs, parts_of_kind, sources
from ...solver.ground.model.measures import input_unit
from ...solver.ground.model.values import RasterValue
from ...solver.version import VERSION
from ...ui.region.form import TaskForm
from ...ui.translation import tr
from ..gis.adapter import layer_source
from ..ground.storage import source_name
from ..workbench.workspace import Workspace

DEM, MODEL, SECTIONS = "dem", "model", "sections"
"""What a task may read beside its own settings. Each is the key of a fact, and begins the keys of its parts."""
_IDLE = ("format", "version", "name", "assumed")
"""The keys of a ground model that change no map."""
_OF_SECTIONS = ("required_fs", "tension_crack")
"""Those that count only where sections are cut."""
_AMOUNTS = ("", "mean", "sd", "min", "max")
"""The parts of an input that are in its unit."""


@dataclass(frozen=True)
class Fact:
    """One input. Only its `value` is compared. For a `source`, that is the stamp of its data, once they are read."""

    label: str
    shown: str
    value: str
    source: str = ""
    raster: bool = False
    unit: str = ""
    """Of a number, which is shown in that or in its US counterpart."""


Facts = dict[str, Fact]


def present_facts(workspace: Workspace, form: TaskForm, reads: Collection[str]) -> Facts:
    """A task's inputs as they stand. `reads` holds those of DEM, MODEL and SECTIONS that it reads."""
    facts = {}
    if DEM in reads:
        facts[DEM] = _setting(tr("DEM"), "", workspace.dem_layer)
        facts[f"{DEM}.z_unit"] = _setting(tr("unit of heights"), workspace.z_unit or tr("auto"), workspace.z_unit)
    if MODEL in reads:
        facts[MODEL] = _setting(tr("ground model"), "", workspace.ground is not None)
        if workspace.ground is not None:
            facts.update(
                _model_facts(workspace, workspace.ground, _IDLE if SECTIONS in reads else _IDLE + _OF_SECTIONS)
            )
    if SECTIONS in reads:
        facts[SECTIONS] = _setting("", "", True)
    facts.update({f"task.{name}": _setting(*described) for name, described in form.described().items()})
    facts["version"] = _setting(tr("Headscarp's version"), VERSION, VERSION)
    return facts


def differing(then: Facts, now: Facts) -> list[str]:
    """The keys of the facts that differ. A model that is not complete is one difference."""
    keys = [key for key in {**then, **now} if key not in then or key not in now or then[key].value != now[key].value]
    return [key for key in keys if MODEL not in keys or not key.startswith(f"{MODEL}.")]


def _setting(label: str, shown: str, value: Any) -> Fact:
    if isinstance(value, QgsMapLayer):
        return Fact(label, value.name(), "", layer_source(value), isinstance(value, QgsRasterLayer))
    if isinstance(value, Path):
        return Fact(label, value.name, "", str(value))
    return Fact(label, shown, json.dumps(value, sort_keys=True))


def _model_facts(workspace: Workspace, model: GroundModel, idle: Collection[str]) -> Iterator[tuple[str, Fact]]:
    read, names = sources(model), inputs(model)
    rasters = {part.source for part in parts_of_kind(model, RasterValue, Zones) if not getattr(part, "field", None)}
    for key, value in _leaves({key: part for key, part in model_to_json(model).items() if key not in idle}):
        name = next((name for name in names if f"{key}.".startswith(f"{name}.")), "")
        form = key[len(name) + 1 :].replace("_", " ").replace(".", " ")
        label = (f"{describe(name)} ({form})" if form else describe(name)) if name else _words(key)
        if value in read:
            fact = Fact(label, source_name(workspace.project, value), "", value, value in rasters)
        elif isinstance(value, float) and (name or key == "max_depth") and form in _AMOUNTS:
            fact = replace(_setting(label, _shown(value), value), unit=input_unit(name or key))
        else:
            fact = _setting(label, _shown(value), value)
        yield f"{MODEL}.{key}", fact


def _leaves(data: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(data, list) and any(isinstance(member, Mapping) for member in data):
        data = dict(enumerate(data))
    if isinstance(data, Mapping) and data:
        for name, member in data.items():
            yield from _leaves(member, f"{key}.{name}" if key else name)
    else:
        yield key, float(data) if type(data) is int else data


def _words(key: str) -> str:
    parts = key.replace("_", " ").split(".")
    if parts[0] == "layers":
        return " ".join([tr("layer"), str(int(parts[1]) + 1), *parts[2:]])
    return " ".join(parts[1:] if parts[0] == "materials" else parts)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, (list, tuple)):
        return f"({', '.join(map(_shown, value[:6]))}{', …' if len(value) > 6 else ''})"
    return str(value)
