"""The table of materials, to and from CSV. A material is a mapping with the keys of the ground model's file."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...account import Account, QuestionError
from ...errors import InputError
from ...section.model.soil_ranges import check_property
from .. import unit_names
from ..amounts import convert, converts, is_logarithm
from ..choices import Choices
from ..files.notes import note_of_unit
from ..names import listing, name_key, plain, quoted
from ..roles.by_header import Fields, find_columns, read_fields
from ..roles.by_values import ASSUMED, Reading, open_table
from ..table_columns import Column, match_columns
from ..unit_names import unit_key
from ..writer import write_table
from .material_columns import MATERIAL_COLUMNS, MATERIAL_ROLES, NO, PROPERTIES, YES
from .material_layout import turned

# After any other word, as in "gamma_d" or "Cohesion (undrained)", a column may hold another quantity.
_HARMLESS = "peak mean average avg k char characteristic design bulk moist natural drained cal value si"
_EFFECTIVE = {"cohesion": ("eff", "effective"), "friction_angle": ("eff", "effective"), "unit_weight": ("total", "t")}
# If all of a column lies outside this range, and it names no unit, then it is in another.
_USUAL = {
    "unit_weight": (3.5, 80),
    "saturated_unit_weight": (3.5, 80),
    "friction_angle": (math.pi / 2, 90),
    "degree_of_saturation": (0, 1),
    "ru": (0, 1),
    "conductivity": (0, 1),
}
_NEEDED = ("unit_weight", "cohesion", "friction_angle", "undrained_strength")
_POWER = re.compile(
    r"[x×*·]? ?(?<![\d.])(?:10 ?(?:\^|\*\*|(?=-))|(?:10?|(?<=[x×]))e) ?([-+]?\d\d?)[ *·]*", re.IGNORECASE
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")


@dataclass(frozen=True)
class MaterialTable:
    """Properties by material, in kPa, kN/m³, degrees and metres."""

    materials: Mapping[str, dict[str, Any]]
    account: Account
    warnings: tuple[str, ...] = ()
    unusual: tuple[str, ...] = ()
    """Those of the `warnings` that are about a value, which a ground model that holds it gives too."""


def read_materials(path: str | os.PathLike[str], choices: Choices | None = None) -> MaterialTable:
    """Read one material from each row, converting the units that the headers state."""
    return materials_of(open_materials(path, choices or Choices()))


def open_materials(path: str | os.PathLike[str], choices: Choices) -> Reading:
    table = open_table(path, MATERIAL_COLUMNS, choices)
    if len(match_columns(table.headers, PROPERTIES)) < 2:
        sheet = table.origins[0] if table.origins else ""
        table = turned(open_table(path, (), replace(choices, columns={}, sheet=sheet))) or table
    return Reading(table, choices, MATERIAL_ROLES)


def materials_of(reading: Reading) -> MaterialTable:
    table, found = reading.table, find_columns(reading.table, MATERIAL_COLUMNS, reading.choices)
    # E is Young's modulus, unless Gs stands beside it.
    if "specific_gravity" not in found:
        reading.assume({"void_ratio": ""}, {})
    for role, index in find_columns(table, MATERIAL_COLUMNS, reading.choices).items():
        reading.use(role, index)
    for column in (column for column in PROPERTIES if column.role in _NEEDED):
        _find_qualified(reading, column)
    columns = [_with_own_unit(reading, column) for column in MATERIAL_COLUMNS]
    try:
        fields = read_fields(table, columns, reading.choices, lenient=True)
    except QuestionError as question:
        reading.release(question.role * (len(question.candidates) > 1))
        raise
    for role, index in fields.indices.items():
        reading.use(role, index, fields.units.get(role, ""))
    for column in (column for column in PROPERTIES if column.role in fields):
        _check_unit(reading, fields, column)
    materials, odd, doubts = _by_name(reading, fields)
    warnings = list(dict.fromkeys((*fields.leave_out(odd).warnings, *reading.warnings, *doubts)))
    read = ", ".join(
        f'{use.role.replace("_", " ")} from "{use.column}"'
        + f" in {use.unit}{ASSUMED * (use.role not in fields.stated)}" * bool(use.unit)
        for use in reading.uses.values()
        if use.role != "name"
    )
    account = fields.account(
        f"{len(materials)} material{'s' * (len(materials) > 1)}: {listing(materials)}. With {read}."
    )
    if account.unused:
        warnings.append(
            f"{table.name}: these columns were not understood, and were left out: {listing(account.unused)}."
        )
    return MaterialTable(materials, account, tuple(warnings), tuple(doubts))


def _find_qualified(reading: Reading, column: Column) -> None:
    """Where no header is a property's own, some may name it among other words, as "phi' residual (deg)" does."""
    role = column.role
    found: dict[int, list[str]] = {}
    weighed = role == "unit_weight" and reading.uses.keys() & {"saturated_unit_weight", "void_ratio"}
    for index in () if weighed or role in reading.uses or reading.is_chosen(role) else reading.free():
        words = list(
            filter(None, map(plain, re.split(r"[\s_,-]+", re.split(r"[(\[]", reading.table.headers[index])[0])))
        )
        spans = ((start, start + size) for size in (4, 3, 2, 1) for start in range(len(words) - size + 1))
        for start, stop in spans:
            if "".join(words[start:stop]) in column.synonyms.split() and reading.is_numeric(index, column.units):
                found.setdefault(index, [*words[:start], *words[stop:]])
    if len(found) > 1:
        raise reading.which_column(role, list(found))
    for index, others in found.items():
        others += [plain(unit)] if (unit := reading.table.unit(index)) and not unit_names.is_unit(unit) else []
        if not _is_harmless(role, others):
            raise reading.no_column(role, f"has {reading.named(index)}, which may not be the {column.label}", [index])
        reading.assume({role: reading.table.headers[reading.use(role, index)]}, {})


def _is_harmless(role: str, words: list[str]) -> bool:
    return set(words) <= {*_HARMLESS.split(), *_EFFECTIVE.get(role, ())}


def _with_own_unit(reading: Reading, column: Column) -> Column:
    """A column that knows its unit, where that is a rare one or has a power of ten, as "x10-6 m/s" has."""
    if not column.units or column.role not in reading.uses:
        return column
    index = reading.table.headers.index(reading.uses[column.role].column)
    chosen, header = reading.unit(column.role), reading.table.headers[index]
    written = chosen or reading.table.unit(index)
    # The power may stand before the brackets, as in "k x10-6 (m/s)".
    before = re.match(r"[^(\[]*?([x×*] ?1[^(\[]*)[(\[]", header) if written and not chosen else None
    unit = re.sub("(?<=10)(?=[⁰¹²³⁴-⁹])", "^", f"{before[1] if before else ''} {written}").translate(_RAISED).strip()
    if power := _POWER.search(unit):
        base = unit.replace(power[0], "").strip()
        unit = f"1e{power[1]} {base}"
        # People write "k x 10^6" too, for a value that was multiplied by a million.
        if int(power[1]) > 0 and column.role in ("conductivity", "diffusivity") and not chosen:
            answers = (f"1e-{int(power[1])} {base}", *column.offered)
            raise reading.which_unit(column.role, index, f"cannot be read in {quoted([unit])}", answers)
    elif not unit_key(unit) or unit_key(written) in column.units or is_logarithm(unit):
        return column
    if not converts(unit, column.offered[0]):
        return column
    if not chosen:
        reading.assume({}, {column.role: unit})
    return replace(column, units={**column.units, unit_key(chosen or unit): convert(1.0, unit, column.offered[0])})


def _check_unit(reading: Reading, fields: Fields, column: Column) -> None:
    """Ask about a column that names no unit that we know, if its header or its values suggest another than ours."""
    role, index = column.role, fields.indices[column.role]
    values = [value for value in fields[role] if value > 0]
    if role in fields.stated or not values:
        return
    written = reading.table.unit(index)
    if unit_key(written) and column.units and plain(fields.header(role)) not in column.synonyms.split():
        if re.search(r"[/\d²³]", written):
            raise reading.which_unit(role, index, f"cannot be read in {quoted([written])}", column.offered)
        if not reading.is_chosen(role) and not _is_harmless(role, [plain(written)]):
            raise reading.no_column(role, f"has {reading.named(index)}, which may not be the {column.label}", [index])
    for note in reading.table.titles:
        # A list of units announces only its first.
        listed = [f"({word})" for word in re.split(r"[\s,;:=]+", note) if "/" in word or "units" in note.casefold()]
        if note_of_unit([note, *listed], column.units or {}):
            raise reading.which_unit(role, index, f"names no unit, and a note says {quoted([note])}", column.offered)
    low, high = _USUAL.get(role, (0, math.inf))
    if max(values) < low or min(values) > high:
        raise reading.which_unit(
            role, index, f"holds {values[0]:g}, which is not in {column.offered[0]}", column.offered
        )
    customary = [unit for unit in fields.units.values() if re.search("p[cs]f|ksf|tsf|psi|lb", unit_key(unit))]
    if customary and column.units in (unit_names.KILOPASCALS, unit_names.KILOPASCALS_PER_METRE, unit_names.METRES):
        raise reading.which_unit(role, index, f"names no unit, beside a column in {customary[0]}", column.offered)


def _by_name(reading: Reading, fields: Fields) -> tuple[dict[str, dict[str, Any]], dict[int, str], list[str]]:
    """The materials, what is wrong with each row that gives none, and warnings of unusual values."""
    named: dict[str, dict[int, dict[str, Any]]] = {}
    names: dict[str, str] = {}
    odd, warnings = fields.blanks("name"), []
    for row, name in enumerate(" ".join(name.split()) for name in fields["name"]):
        if row in odd or row in fields.odd:
            continue
        try:
            material = _material({role: values[row] for role, values in fields.values.items()}, quoted([name]))
            doubts = [doubt for key, value in material.items() for doubt in check_property(key, value, quoted([name]))]
        except InputError as error:
            odd[row] = (str(error)[0].lower() + str(error)[1:]).rstrip(". ")
            continue
        if material not in (rows := named.setdefault(names.setdefault(name_key(name), name), {})).values():
            rows[row] = material
        warnings += [f"{fields.table.place(row)}: {doubt}" for doubt in doubts]
    materials: dict[str, dict[str, Any]] = {}
    for name, rows in named.items():
        materials.update(zip(_told_apart(reading, name, list(rows)) if len(rows) > 1 else [name], rows.values()))
    return materials, odd, warnings


def _told_apart(reading: Reading, name: str, rows: list[int]) -> list[str]:
    """Names for the rows of one material that differ, from a column such as "Case" or else from their places."""
    table = reading.table
    columns = ([table.rows[row][index] for row in rows] for index in sorted(reading.free(), key=reading.is_numeric))
    telling = (cells for cells in columns if len(set(map(name_key, cells)) - {""}) == len(rows))
    names = [f"{name} ({label})" for label in next(telling, list(map(table.spot, rows)))]
    reading.warn(f"the rows of {quoted([name])} differ, so they give {quoted(names)}, and no {quoted([name])}.")
    return names


def write_materials(path: str | os.PathLike[str], materials: Mapping[str, Mapping[str, Any]]) -> tuple[str, ...]:
    """Write the materials' numbers. Returns a warning that names whatever a table cannot hold."""
    held = {
        name: {key: value for key, value in material.items() if isinstance(value, (int, float))}
        for name, material in materials.items()
    }
    columns = {c.role: _written_unit(c) for c in PROPERTIES if any(c.role in numbers for numbers in held.values())}
    write_table(
        path,
        ["name", *(f"{key} ({unit})" if unit else key for key, unit in columns.items()), "impenetrable"],
        ([name, *map(numbers.get, columns), bool(numbers.get("impenetrable"))] for name, numbers in held.items()),
    )
    left = [
        f"{name} ({key.replace('_', ' ')})"
        for name, material in materials.items()
        for key in material
        if key not in held[name] or key not in (*columns, "impenetrable")
    ]
    return (f"A table holds plain numbers only. Save the model to keep: {listing(left)}.",) if left else ()


def _written_unit(column: Column) -> str:
    unit = next(iter(column.offered), "").replace("ratio", "")
    return unit.replace("³", "3").replace("²", "2")


def _material(cells: Mapping[str, Any], where: str) -> dict[str, Any]:
    numbers = {role: value for role, value in cells.items() if isinstance(value, float) and not math.isnan(value)}
    phases = "specific_gravity" in numbers and "void_ratio" in numbers
    if "saturated_unit_weight" in numbers and not phases:
        numbers.setdefault("unit_weight", numbers["saturated_unit_weight"])
    material: dict[str, Any] = {c.role: float(f"{numbers[c.role]:.10g}") for c in PROPERTIES if c.role in numbers}
    answer = plain(cells.get("impenetrable", ""))
    if answer not in YES + NO:
        raise InputError(f"Whether {where} is impenetrable must be yes or no.")
    if answer in YES:
        return {**material, "impenetrable": True}
    if "unit_weight" not in material and not phases:
        raise InputError(f"{where} needs a unit weight, or yes in a column named impenetrable.")
    drained = [key in material for key in ("cohesion", "friction_angle")]
    if not all(drained) and (any(drained) or "undrained_strength" not in material):
        raise InputError(f"{where} needs both cohesion and a friction angle, or an undrained strength alone.")
    return material
