"""Which columns of a table of intervals hold the tops and the bases."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ...account import QuestionError
from ...errors import InputError
from ...tables.cells import Table
from ...tables.choices import Choices
from ...tables.names import listing, plain
from ...tables.roles.by_header import Fields, find_columns, read_fields
from ...tables.roles.column_values import read_numbers
from ...tables.table_columns import Column
from ...tables.unit_names import unit_key
from ..holes.collars import HOLE_NAMES
from ..holes.headers import AT_GROUND, LENGTHS, hiding, length, meaning, with_datum, with_row_units
from .lone_depth import are_tops, by_levels

_EITHER = ("depth", "tiefe", "profundidad", "profondeur")
INTERVAL_COLUMNS = (
    Column("interval_hole", HOLE_NAMES),
    length("top", "geoltop from depthfrom fromdepth top depthtop topdepth depthtotop tiefevon von desde de start"),
    length(
        "base",
        "geolbase to depthto todepth base bottom depthbase basedepth depthbot depthbottom bottomdepth depthtobase "
        f"tiefebis bis hasta end {' '.join(_EITHER)} interval depthinterval depthrange",
    ),
    length("thickness", "thickness layerthickness machtigkeit espesor epaisseur"),
    Column(
        "stratum",
        "stratum strata material unit formation geoshort lithology litho lith geology legend legendcode soil soiltype "
        "rock rocktype petrographie bodenart litologia lithologie uscs layer code description",
    ),
)
_DESCRIPTION = Column("description", "geoldesc description desc geology beschreibung descripcion")
DEPTH_ROLES = ("top", "base", "thickness")
_ORDER = re.compile(
    r"(?:layer|strat(?:um|a)?|bed|horizon|interval|schicht|capa|couche)(?:no?|nr|num|number|nummer|index|seq|order)?"
    r"|(?:layer)?(?:seq|sequence|order|position)(?:no|number)?"
)
_RANGE = re.compile(r"(\d[\d.,]*['′]?) ?(?:m|ft)? ?(?:-|–|to|bis) ?(\d[\d.,]* ?(?:['′]|m|ft)?)")


def interval_table(table: Table) -> Table:
    """Levels are not depths, and a "unit" that is m or ft is no stratum, so they are never guessed."""
    units = [
        index
        for index, cell in enumerate(table.rows[0])
        if cell in ("m", "ft") and set(table.cells(index)) <= {*LENGTHS}
    ]
    return hiding(table, with_datum(table, "level", "height") + units)


def depth_fields(table: Table, choices: Choices, unit: str) -> Fields:
    """A unit that only one of the columns of depth names holds for them all."""
    found = find_columns(table, INTERVAL_COLUMNS, choices)
    if not found.keys() & set(DEPTH_ROLES):
        raise QuestionError(
            f"{table.name} has no column of depths below the collar. Its headers are: {listing(table.headers, 12)}.",
            "base",
            table.headers,
        )
    for index in (found[role] for role in ("top", "base") if role in found):
        table = table.with_cells(index, map(_in_figures, table.cells(index)))
    table = with_row_units(table, [found[role] for role in DEPTH_ROLES if role in found], LENGTHS)
    columns = [*INTERVAL_COLUMNS, _DESCRIPTION]
    if {"top", "base"} <= found.keys() and meaning(table, found["base"]).name not in _EITHER:
        columns = [column for column in columns if column.role != "thickness"]

    def read(cells: Table) -> Fields:
        first = read_fields(cells, columns, choices, assumed=dict.fromkeys(DEPTH_ROLES, unit), lenient=True)
        stated = [first.units[role] for role in DEPTH_ROLES if role in first.stated and role in first.units]
        if not stated or all(role in first.stated for role in DEPTH_ROLES if role in first):
            return first
        both = read_fields(cells, columns, choices, assumed=dict.fromkeys(DEPTH_ROLES, stated[0]), lenient=True)
        return replace(both, stated={**dict.fromkeys(DEPTH_ROLES, LENGTHS[unit_key(stated[0])]), **both.stated})

    role = "base" if "base" in found else "top"
    ranges = [_RANGE.fullmatch(cell) for cell in table.cells(found[role])] if role in found else []
    if 2 * sum(map(bool, ranges)) <= len(ranges) or {"top", "base"} <= found.keys():
        return read(table)
    tops, bases = (read(table.with_cells(found[role], (one[end] if one else "?" for one in ranges))) for end in (1, 2))
    if role in bases.stated and role not in tops.stated:
        unit = bases.units[role]
        tops = read(tops.table)
    return _with_roles(bases, {"top": (role, tops[role]), "base": (role, bases[role])})


def _in_figures(cell: str) -> str:
    """A log may begin at "GL", and end at "10+" or ">10"."""
    if (ground := AT_GROUND.match(cell)) and not cell[ground.end() :][:1].isalpha():
        return f"0{cell[ground.end() :]}"
    return cell.strip(">+ ") if cell.startswith(">") or cell.endswith("+") else cell


def in_order(fields: Fields, holes: Sequence[list[int]]) -> tuple[Fields, Sequence[list[int]]]:
    """Thicknesses alone follow their levels or the numbers of their layers, where a column has those."""
    table, free = fields.table, set(range(len(fields.table.headers))) - {*fields.indices.values()}
    if "top" in fields or "base" in fields:
        return fields, holes
    if found := by_levels(fields, holes):
        return replace(fields, table=replace(table, consulted=table.consulted | {found[0]})), found[1]
    for index in sorted(index for index in free if _ORDER.fullmatch(plain(table.headers[index]))):
        numbers = read_numbers(table, index, Column("order", "", {})).values
        if all(len({numbers[row] for row in own if not math.isnan(numbers[row])}) == len(own) for own in holes):
            table = replace(table, consulted=table.consulted | {index})
            return replace(fields, table=table), [sorted(own, key=numbers.__getitem__) for own in holes]
        # Codes that repeat do no harm while the rows keep to their order.
        if any(numbers[above] > numbers[below] for own in holes for above, below in zip(own, own[1:])):
            raise InputError(
                f'{table.name}: "{table.headers[index]}" does not give each layer of a hole a number of its own, so '
                "the order of the thicknesses is in doubt. Mend that column, or remove it."
            )
    return fields, holes


def _with_roles(fields: Fields, depths: Mapping[str, tuple[str, list[float]]]) -> Fields:
    """With only these roles for depth, each given with the role that its column had, and its values."""

    def moved(by_role: Mapping) -> dict:
        kept = {role: value for role, value in by_role.items() if role not in DEPTH_ROLES}
        return {**kept, **{role: by_role[old] for role, (old, _) in depths.items() if old in by_role}}

    values = {**moved(fields.values), **{role: column for role, (_, column) in depths.items()}}
    return replace(
        fields, indices=moved(fields.indices), values=values, stated=moved(fields.stated), units=moved(fields.units)
    )


def as_meant(fields: Fields, holes: Sequence[list[int]], choices: Choices, passed: Collection[str]) -> Fields:
    """Depths that count downwards, with a lone "depth" as the tops or the bases, whichever its values show.

    `passed` are the keys of the strata that the user passes over.
    """
    depths = {role: (role, fields[role]) for role in DEPTH_ROLES if role in fields}
    if not any(depth > 0 for role in ("top", "base") if role in fields for depth in fields[role]):
        depths = {role: (role, [abs(depth) for depth in fields[role]]) for role in depths}
    fields = _with_roles(fields, depths)
    guessed = [role for role in depths if role != "thickness" and not choices.columns.get(role)]
    either = "base" in guessed and meaning(fields.table, fields.indices["base"]).name in _EITHER
    several = [own for own in holes if len(own) > 1]
    if (
        either
        and several
        and all(len({fields["base"][row] for row in own}) == 1 for own in several)
        and len(depths) > 1
    ):
        del depths["base"]  # It is the depth of the whole hole.
    elif either and "top" not in fields and are_tops(fields, holes, passed):
        depths["top"] = depths.pop("base")
    fields = _with_roles(fields, depths)
    if len(depths) == 1 and (role := next(iter(depths))) in (*guessed, "top") and not choices.columns.get(role):
        _refuse_levels(fields, role, holes)
    return fields


def _refuse_levels(fields: Fields, role: str, holes: Sequence[list[int]]) -> None:
    """A lone column that falls down each log, from far more than the log's length, holds levels."""
    logs = [[fields[role][row] for row in own] for own in holes if len(own) > 1]
    falling = all(log == sorted(log, reverse=True) and log[-1] > max(log[0] - log[-1], 5.0) for log in logs)
    if logs and (falling or (role == "top" and all(min(log) > 2 for log in logs))):
        header = fields.header(role)
        raise QuestionError(
            f'{fields.table.name}: "{header}" seems to hold levels. Give depths below the collar, or choose it as the '
            f"{role} if it holds them.",
            role,
            (header,),
        )
