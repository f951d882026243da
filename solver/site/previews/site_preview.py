"""What an import of boreholes or piezometers would read, for a user to check and to correct."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from ...errors import HeadscarpError
from ...gis.interface import Gis
from ...tables.cells import Table
from ...tables.files.ags import is_ags, read_ags
from ...tables.names import name_key
from ...tables.previews.table_preview import Preview, RolePreview, TablePreview, first_rows
from ...tables.roles.matching import find_columns
from ...tables.table_columns import Column
from ...terrain.dem import Dem
from ..boreholes.investigation import Investigation, borehole_sheets, read_boreholes
from ..boreholes.log_columns import INTERVAL_COLUMNS, interval_table
from ..holes.collars import collar_table, hole_columns
from ..holes.site_table import Sheet
from ..holes.table_pairs import ags_places
from ..site_sources import Boreholes, Piezometers
from ..water.monitoring import Monitoring
from ..water.water_ags import GROUPS
from ..water.water_columns import WATER_COLUMNS
from ..water.water_levels import read_piezometers
from ..water.water_tables import ROW_COLUMNS, reading_tables
from ..water.wells import WELL_COLUMNS

Found = TypeVar("Found", Investigation, Monitoring)


def preview_boreholes(source: Boreholes, gis: Gis) -> Preview[Investigation]:
    def tables() -> tuple[Sheet, Table, Sequence[Column], Mapping[str, str]]:
        places, table, chosen, _ = borehole_sheets(source, gis)
        return places, interval_table(table), INTERVAL_COLUMNS, chosen

    return _preview(source, tables, lambda: read_boreholes(source, gis))


def preview_piezometers(source: Piezometers, gis: Gis, dem: Dem | None = None) -> Preview[Monitoring]:
    """One of `WATER_ROLES` holds the water: to choose another, take the former out of the source's `columns`.

    The columns of `WELL_ROLES` may be in either table. An AGS file's readings have no roles to choose.
    """

    def tables() -> tuple[Sheet, Table, Sequence[Column], Mapping[str, str]]:
        if not is_ags(source.path):
            return (*reading_tables(source, gis), (*ROW_COLUMNS, *WATER_COLUMNS, *WELL_COLUMNS), source.columns)
        groups = read_ags(source.path, GROUPS, source.encoding)
        places = ags_places(groups, source.path)
        water = (groups[group] for group in ("MOND", "MONR", "POBS", "WSTG", "WSTK") if group in groups)
        return places, next(water, places.table), (), source.columns

    return _preview(source, tables, lambda: read_piezometers(source, gis, dem))


def _preview(
    source: Boreholes | Piezometers,
    tables: Callable[[], tuple[Sheet, Table, Sequence[Column], Mapping[str, str]]],
    read: Callable[[], Found],
) -> Preview[Found]:
    try:
        places, second, columns, chosen = tables()
    except HeadscarpError as error:
        return Preview(problem=error)
    found, problem = None, None
    try:
        found = read()
    except HeadscarpError as error:
        problem = error
    uses = {use.role: use for account in (found.accounts if found else ()) for use in account.uses}

    def shown(key: str, table: Table, own: Sequence[Column]) -> TablePreview:
        # A choice that was made for another file stays on show, where it can be changed.
        keys = ("", *map(name_key, table.headers))
        valid = {role: header for role, header in chosen.items() if name_key(header) in keys}
        guessed = {} if found else {r: table.headers[at] for r, at in find_columns(table, own, valid).items()}
        roles = []
        for column in own:
            role = column.role
            header = uses[role].column if role in uses else chosen.get(role, guessed.get(role, ""))
            unit = uses[role].unit if role in uses else source.units.get(role, "")
            roles.append(RolePreview(role, header, unit if column.offered else "", column.offered))
        return TablePreview(key, first_rows(table), tuple(roles))

    both = (
        shown("sheet", collar_table(places), hole_columns(places)),
        shown(f"{source.second[0]}_sheet", second, columns),
    )
    return Preview(both, found, None, found.accounts, found.warnings) if found else Preview(both, problem=problem)
