"""A study and its records as JSON, the form in which a QGIS project holds them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import MISSING, asdict, fields
from functools import partial
from typing import Any, TypeVar

from ..errors import InputError
from ..json_file import check_format, check_keys, choice, flag, number, text
from ..section.analysis import METHODS
from ..section.model.description import CONDITIONS, SEARCH_KINDS
from ..section.slides.basis import CAUSES, Basis, Doubt, ScenarioFs, StormMoment
from . import edits, remedies
from .model import Options, Record, Records, Study, StudySection
from .scenarios import WATER_STATES, Scenario

FORMAT, VERSION = "headscarp-study", 2
"""Version 1 lacks the records' `basis`. Its digests match no section, so its results open as out of date."""

_EDITS = {
    edit.kind: edit
    for module in (edits, remedies)
    for edit in vars(module).values()
    if isinstance(edit, type) and issubclass(edit, edits.Edit) and "kind" in vars(edit)
}
_CHOICES = {
    "method": ("auto", *METHODS),
    "search": SEARCH_KINDS,
    "condition": CONDITIONS,
    "water": WATER_STATES,
    "cause": CAUSES,
}
_Part = TypeVar("_Part")


def study_to_json(study: Study, records: Records) -> dict[str, Any]:
    """The study, with the records of those sections and scenarios that it still has."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "sections": [
            {**asdict(section), "edits": [{"kind": edit.kind, **asdict(edit)} for edit in section.edits]}
            for section in study.sections
        ],
        "scenarios": [asdict(scenario) for scenario in study.scenarios],
        "records": [
            {"section": key, "scenario": name, **asdict(records[key, name])}
            for key, name in study.cases()
            if (key, name) in records
        ],
    }


def study_from_json(data: dict[str, Any]) -> tuple[Study, Records]:
    """Read a study. One that is damaged, or of a later version, is refused."""
    check_format(data, FORMAT, VERSION)
    check_keys(data, ("format", "version", "sections", "scenarios", "records"), "the study")
    sections = _each(data.get("sections", []), "sections", lambda entry, where: _part(StudySection, entry, where))
    scenarios = _each(data.get("scenarios", []), "scenarios", lambda entry, where: _part(Scenario, entry, where))
    return Study(sections, scenarios), dict(_each(data.get("records", []), "records", _record))


def _each(value: Any, where: str, read: Callable[[Any, str], _Part]) -> tuple[_Part, ...]:
    if not isinstance(value, (list, tuple)):
        raise InputError(f"{where} must be a list.")
    return tuple(read(entry, f"{where}[{index}]") for index, entry in enumerate(value))


def _split(entry: Any, where: str, *keys: str) -> tuple[list[str], dict[str, Any]]:
    """The texts under `keys`, and the rest of an object."""
    check_keys(entry, entry if isinstance(entry, dict) else (), where, required=keys)
    rest = dict(entry)
    return [text(rest.pop(key), f"{where}.{key}") for key in keys], rest


def _record(entry: Any, where: str) -> tuple[tuple[str, str], Record]:
    (key, scenario), rest = _split(entry, where, "section", "scenario")
    return (key, scenario), _part(Record, rest, where)


def _edit(entry: Any, where: str) -> edits.Edit:
    (kind,), rest = _split(entry, where, "kind")
    return _part(_EDITS[choice(kind, _EDITS, f"{where}.kind")], rest, where)


def _point(entry: Any, where: str) -> tuple[float, ...]:
    point = _each(entry, where, number)
    if len(point) != 2:
        raise InputError(f"{where} must be a pair of numbers.")
    return point


_READERS: dict[str, Callable[[Any, str], Any]] = {
    "str": text,
    "bool": flag,
    "float": number,
    "int": lambda value, where: round(number(value, where)),
    "Points": lambda value, where: _each(value, where, _point),
    "Options": lambda value, where: _part(Options, value, where),
    "Basis": lambda value, where: _part(Basis, value, where),
    "Doubt": lambda value, where: _part(Doubt, value, where),
    "StormMoment": lambda value, where: _part(StormMoment, value, where),
    "tuple[ScenarioFs, ...]": lambda value, where: _each(value, where, partial(_part, ScenarioFs)),
    "tuple[str, ...]": lambda value, where: _each(value, where, text),
    "tuple[Edit, ...]": lambda value, where: _each(value, where, _edit),
}


def _part(kind: Any, entry: Any, where: str) -> Any:
    """Build a dataclass from an object, reading each field as its annotation says."""
    annotations = {field.name: str(field.type) for field in fields(kind)}
    required = [field.name for field in fields(kind) if field.default is field.default_factory is MISSING]
    if isinstance(entry, dict) and "doubt" in annotations and "cracked_fs" in entry:
        # A stored basis may give the FS with a crack under this key, where it fell short of the required one.
        entry = dict(entry)
        fs = entry.pop("cracked_fs")
        entry["doubt"] = fs and {"cause": "crack", "fs": fs, "fails": True}
    check_keys(entry, annotations, where, required)
    values: dict[str, Any] = {}
    for name, value in entry.items():
        annotation, optional, _ = annotations[name].partition(" | None")
        if value is None and optional:
            values[name] = None
        elif name in _CHOICES and kind is not Record:
            values[name] = choice(value, _CHOICES[name], f"{where}.{name}")
        else:
            values[name] = _READERS[annotation](value, f"{where}.{name}")
    return kind(**values)
