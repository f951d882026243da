"""What an import would read, for a user to check and to correct."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from ...account import Account, Use
from ...errors import HeadscarpError
from ..cells import Table
from ..choices import Choices
from ..materials.material_columns import MATERIAL_ROLES
from ..materials.material_table import MaterialTable, materials_of, open_materials
from ..profiles.profile_table import PROFILE_ROLES, SurveyedProfile, open_profile, profile_of
from ..rain.rain_table import RAIN_ROLES, RainTable, open_rain, rain_of
from ..roles.by_values import PART, Reading

_FIRST_ROWS = 20
_MOST_PARTS = 200
Found = TypeVar("Found")
Read = TypeVar("Read", MaterialTable, RainTable, SurveyedProfile)


@dataclass(frozen=True)
class RolePreview:
    """The `column` that fills a role, or "", the `unit` that it was read in, and the `units` that it may be given."""

    role: str
    column: str
    unit: str
    units: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class TablePreview:
    """The first rows of a table, and its roles. The source's key `sheet_key` chooses among `table.sheets`."""

    sheet_key: str
    table: Table
    roles: tuple[RolePreview, ...]


@dataclass(frozen=True, eq=False)
class Preview(Generic[Found]):
    """The tables as far as they can be shown, and what was `found` or else the `problem`.

    The `role` of a `QuestionError` is a role of these tables, or else the source's key for a sheet or the encoding.
    """

    tables: tuple[TablePreview, ...] = ()
    found: Found | None = None
    problem: HeadscarpError | None = None
    accounts: tuple[Account, ...] = ()
    warnings: tuple[str, ...] = ()


def first_rows(table: Table) -> Table:
    return table.only(range(min(_FIRST_ROWS, len(table.rows))))


def preview_materials(path: str, choices: Choices) -> Preview[MaterialTable]:
    return _preview(lambda: open_materials(path, choices), materials_of, MATERIAL_ROLES)


def preview_rain(path: str, choices: Choices) -> Preview[RainTable]:
    return _preview(lambda: open_rain(path, choices), rain_of, RAIN_ROLES)


def preview_profile(path: str, choices: Choices, unit: str = "m") -> Preview[SurveyedProfile]:
    return _preview(lambda: open_profile(path, choices), lambda reading: profile_of(reading, unit), PROFILE_ROLES)


def _preview(
    start: Callable[[], Reading], read: Callable[[Reading], Read], roles: Mapping[str, tuple[str, ...]]
) -> Preview[Read]:
    try:
        reading = start()
    except HeadscarpError as error:
        return Preview(problem=error)
    try:
        found = read(reading)
    except HeadscarpError as error:
        return Preview((_shown(reading, roles),), problem=error)
    return Preview((_shown(reading, roles),), found, None, (found.account,), found.warnings)


def _shown(reading: Reading, roles: Mapping[str, tuple[str, ...]]) -> TablePreview:
    table, shown = reading.whole, []
    for role, units in roles.items():
        use = reading.uses.get(role, Use(role, reading.choices.columns.get(role, ""), reading.unit(role)))
        if role == PART and use.column in table.headers:
            units = tuple(dict.fromkeys(filter(None, table.cells(table.headers.index(use.column)))))[:_MOST_PARTS]
        shown.append(RolePreview(role, use.column, use.unit, units))
    return TablePreview("sheet", first_rows(table), tuple(shown))
