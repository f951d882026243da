"""Where a ground model finds its boreholes and piezometers, and how the model's file says so."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..json_file import check_keys, choice
from ..tables.choices import Choices

HOLE_ROLES = ("hole", "x", "y", "level")
INTERVAL_ROLES = ("interval_hole", "top", "base", "thickness", "stratum")
WATER_ROLES = ("depth", "below_casing", "height", "above_tip", "head", "pressure")
WELL_ROLES = ("tip", "tip_level", "bottom", "casing", "stickup")
READING_ROLES = ("reading_hole", "date", *WATER_ROLES, *WELL_ROLES)
DEPTH_UNITS = ("m", "cm", "ft")
GOVERNS = ("depths", "levels")
NAMED_READINGS = ("highest", "latest")
JOINS = ("joined", "terrain")
_SHARED_KEYS = ("columns", "units", "sheet", "encoding", "crs", "depth_unit")


@dataclass(frozen=True)
class _Logs:
    path: str
    intervals: str | None = None


@dataclass(frozen=True)
class _Readings:
    path: str
    readings: str | None = None


@dataclass(frozen=True)
class _HowToRead:
    """`columns` corrects the guessed header of a role, and `units` names a role's unit.

    `crs` is that of coordinates in a table, by default the DEM's. `depth_unit` holds where the header names none.
    `sheet` chooses among a workbook's, and `encoding` is that of text files.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    depth_unit: str = "m"
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str = ""
    encoding: str = ""

    @property
    def choices(self) -> Choices:
        return Choices(self.columns, self.units, self.sheet, self.encoding)


# A dataclass takes the fields of its last base first, so the two paths lead.
@dataclass(frozen=True)
class Boreholes(_HowToRead, _Logs):
    """An AGS file, or collars (a table or a point layer) with their `intervals`.

    `strata` maps logged names to materials. `govern` says which is kept where a collar's level and the DEM differ: the
    logged depths, or the contacts' levels.
    """

    strata: Mapping[str, str] = field(default_factory=dict)
    govern: str = "depths"
    intervals_sheet: str = ""

    @property
    def second(self) -> tuple[str, str | None, str]:
        """The key of the second table, its path and its sheet."""
        return "intervals", self.intervals, self.intervals_sheet

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(path for path in (self.path, self.intervals) if path)


@dataclass(frozen=True)
class Piezometers(_HowToRead, _Readings):
    """An AGS file, or places (a table or a point layer) that hold their readings or have a table of `readings`.

    `reading` is "highest", "latest" or a date as YYYY-MM-DD. `levels` is one of `JOINS`: readings that are levels
    are joined as such, or their depths follow the terrain. By default, the table decides.

    """

    reading: str = "highest"
    readings_sheet: str = ""
    levels: str = ""

    @property
    def second(self) -> tuple[str, str | None, str]:
        return "readings", self.readings, self.readings_sheet

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(path for path in (self.path, self.readings) if path)


def boreholes_from_json(data: Any, where: str, resolve: Callable[[str], str]) -> Boreholes:
    check_keys(data, ("path", "intervals", "intervals_sheet", "strata", "govern", *_SHARED_KEYS), where, ("path",))
    return Boreholes(
        intervals=resolve(_text(data["intervals"], f"{where}: intervals")) if "intervals" in data else None,
        strata=_names(data.get("strata", {}), f"{where}: strata"),
        govern=choice(data.get("govern", "depths"), GOVERNS, f"{where}: govern"),
        **_shared_from_json(data, where, resolve, HOLE_ROLES + INTERVAL_ROLES),
    )


def piezometers_from_json(data: Any, where: str, resolve: Callable[[str], str]) -> Piezometers:
    check_keys(data, ("path", "readings", "readings_sheet", "reading", "levels", *_SHARED_KEYS), where, ("path",))
    return Piezometers(
        readings=resolve(_text(data["readings"], f"{where}: readings")) if "readings" in data else None,
        reading=_reading(data.get("reading", "highest"), f"{where}: reading"),
        levels=choice(data["levels"], JOINS, f"{where}: levels") if data.get("levels") else "",
        **_shared_from_json(data, where, resolve, HOLE_ROLES + READING_ROLES),
    )


def boreholes_to_json(source: Boreholes, relative: Callable[[str], str]) -> dict[str, Any]:
    own = {
        "intervals": source.intervals and relative(source.intervals),
        "strata": dict(source.strata),
        "govern": source.govern,
    }
    return _to_json(source, relative, own)


def piezometers_to_json(source: Piezometers, relative: Callable[[str], str]) -> dict[str, Any]:
    own = {
        "readings": source.readings and relative(source.readings),
        "reading": source.reading,
        "levels": source.levels,
    }
    return _to_json(source, relative, own)


def _to_json(source: Boreholes | Piezometers, relative: Callable[[str], str], own: dict[str, Any]) -> dict[str, Any]:
    shared = {
        "sheet": source.sheet,
        f"{source.second[0]}_sheet": source.second[2],
        "encoding": source.encoding,
        "columns": dict(source.columns),
        "units": dict(source.units),
        "crs": source.crs,
        "depth_unit": source.depth_unit,
    }
    return {key: value for key, value in {"path": relative(source.path), **own, **shared}.items() if value}


def _shared_from_json(data: Any, where: str, resolve: Callable[[str], str], roles: tuple[str, ...]) -> dict[str, Any]:
    by_role = {key: _names(data.get(key, {}), f"{where}: {key}") for key in ("columns", "units")}
    for key, named in by_role.items():
        check_keys(named, roles, f"{where}: {key}")
    texts = ("sheet", "intervals_sheet", "readings_sheet", "encoding")
    return {
        "path": resolve(_text(data["path"], f"{where}: path")),
        **by_role,
        **{key: _text(data[key], f"{where}: {key}") for key in texts if data.get(key, "") != ""},
        "crs": _text(data["crs"], f"{where}: crs") if "crs" in data else None,
        "depth_unit": choice(data.get("depth_unit", "m"), DEPTH_UNITS, f"{where}: depth_unit"),
    }


def _text(value: Any, where: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{where} must be a text that is not empty.")
    return value


def _names(value: Any, where: str) -> dict[str, str]:
    if not isinstance(value, Mapping) or not all(isinstance(name, str) for name in value.values()):
        raise InputError(f'{where} must pair names with names, as in {{"a": "b"}}.')
    return dict(value)


def _reading(value: Any, where: str) -> str:
    if value in NAMED_READINGS:
        return str(value)
    try:
        return datetime.datetime.strptime(value, "%Y-%m-%d").date().isoformat()
    except (TypeError, ValueError):
        raise InputError(f'{where} must be "highest", "latest" or a date as YYYY-MM-DD.') from None
