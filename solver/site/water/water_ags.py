"""Water levels from an AGS file: a hole's monitoring where it has any, and otherwise its water strikes.

The dictionary defines WDEP as the depth to water, WHD as the head of water above the tip, and PRES as a pressure. AGS4
has them as types of reading in MOND. AGS3 has them as headings of MONR, and the first two also in POBS.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from ...account import Account, QuestionError, Use
from ...errors import InputError
from ...tables.choices import Choices
from ...tables.files.ags import read_ags
from ...tables.names import listing, name_key, plain
from ...tables.roles.by_header import Fields, Table, find_columns, read_fields
from ...tables.table_columns import Column
from ...tables.unit_names import GRAVITY, unit_key
from ..holes.collars import Collars, read_collars
from ..holes.headers import LENGTHS, PRESSURES, length, read_meaning
from ..holes.table_pairs import ags_places
from ..site_sources import Piezometers
from .ags_headings import DATE, HOLE, REMARK, lenient, wet_range
from .monitoring import (
    BELOW_BASE,
    DRY,
    FLOWING,
    MOST_ARTESIAN,
    WET,
    Monitoring,
    Reading,
    at_base,
    is_reading,
    tally,
)
from .strikes import struck_water
from .water_tables import Heights
from .water_words import without_words

GROUPS = ("LOCA", "HOLE", "MONG", "MOND", "WSTG", "WSTD", "MONP", "MONR", "PREF", "POBS", "WSTK", "ABBR")
_POINT = Column("point", "mongid monpid")
_TIP = length("tip", "mongdis monpdis preftdep")
_HEADINGS = {"MONR_WDEP": "WDEP", "POBS_DEP": "WDEP", "MONR_WHD": "WHD", "POBS_HEAD": "WHD", "MONR_PRES": "PRES"}
# In the order in which they are trusted. The dictionary lacks WLEV, but contractors use it.
_KINDS = {"WDEP": "depth", "WLEV": "level", "WHD": "head above the tip", "PRES": "pressure at the tip"}
_ROLES = {"WDEP": "depth", "WLEV": "head"}
_PIEZOMETER = re.compile("pie|pz|vw")
_WELL = ("", "sp", "gwmp")
_GAS_UNITS = ("mbar", "mb", "hpa", "pa")


@dataclass(frozen=True)
class _Point:
    """An instrument: its type, and the depths of its tip and of the base of its response zone."""

    kind: str = ""
    tip: float = math.nan
    base: float = math.nan


@dataclass(frozen=True, eq=False)
class _Site:
    """By `name_key`: the ground's level, each hole's depth, and its instruments by their reference."""

    ground: Mapping[str, float]
    ends: Mapping[str, float]
    points: Mapping[tuple[str, str], list[_Point]]

    def point(self, hole: str, reference: str, tip: float) -> _Point:
        own = self.points.get((hole, reference), [])
        same = [point for point in own if point.tip == tip] or own * (len(own) == 1)
        point = same[0] if same else _Point()
        # Many files give every instrument a distance of 0.
        return replace(point, tip=next((depth for depth in (tip, point.tip) if depth > 0), math.nan))


def from_ags(source: Piezometers, heights: Heights) -> Monitoring:
    groups = read_ags(source.path, GROUPS, source.encoding)
    collars = read_collars(ags_places(groups, source.path), source.choices, source.crs, source.depth_unit)
    site = _site(groups, collars, heights(collars))
    readings: dict[str, list[Reading]] = {}
    accounts, warnings = [replace(collars.account(), unused=())], _undefined_types(groups)
    for table in (groups[group] for group in ("MOND", "MONR", "POBS") if group in groups):
        found, account, doubts = _monitored(table, site)
        for key, own in found.items():
            readings.setdefault(key, []).extend(own)
        accounts.append(account)
        warnings += doubts
    if strikes := groups.get("WSTG") or groups.get("WSTK"):
        wet = {key for key, own in readings.items() if any(reading.state != DRY for reading in own)}
        struck, account, doubts = struck_water(strikes, groups.get("WSTD", strikes), wet)
        readings.update(struck)
        accounts.append(account)
        warnings += doubts
        if names := [collars.by_name[key].name for key in struck if key in collars.by_name]:
            warnings.append(
                f"These holes have only water strikes, which often lie below the standing level: {listing(names)}."
            )
    return Monitoring(collars, readings, False, tuple(warnings), tuple(accounts))


def _site(groups: Mapping[str, Table], collars: Collars, heights: Mapping[str, float]) -> _Site:
    ground = {**heights, **{key: one.level for key, one in collars.by_name.items() if not math.isnan(one.level)}}
    ends = lenient(collars.fields.table, length("end", "locafdep holefdep"))["end"]
    points: dict[tuple[str, str], list[_Point]] = {}
    for table in (groups[group] for group in ("MONG", "MONP", "PREF") if group in groups):
        kind, base = Column("kind", "mongtype monptype preftype"), length("base", "mongbrz monpbrz prefbrps")
        fields = lenient(table, HOLE, _POINT, _TIP, kind, base)
        for hole, point, *rest in zip(*(fields[role] for role in ("hole", "point", "kind", "tip", "base"))):
            points.setdefault((name_key(hole), point), []).append(_Point(*rest))
    return _Site(ground, dict(zip(map(name_key, collars.names), ends)), points)


def _series(table: Table) -> Iterator[tuple[str, str, int, list[int]]]:
    """Each type of reading in each of its units, with its column and its rows."""
    every = list(range(len(table.rows)))
    for index, heading in enumerate(table.headers):
        if heading in _HEADINGS:
            yield _HEADINGS[heading], table.unit(index), index, every
    if "MOND_RDNG" in table.headers:
        fields = lenient(table, Column("kind", "mondtype"), Column("unit", "mondunit"))
        rows: dict[tuple[str, str], list[int]] = {}
        for row, (kind, unit) in enumerate(zip(fields["kind"], fields["unit"])):
            rows.setdefault((kind.upper(), unit), []).append(row)
        yield from ((kind, unit, table.headers.index("MOND_RDNG"), own) for (kind, unit), own in rows.items())


def _figures(table: Table, index: int, kind: str, unit: str) -> tuple[list[float], list[str], Mapping[int, str]]:
    """Metres of depth, level or head, with each row's state, and what is wrong with the odd ones."""
    remarks = find_columns(table, [REMARK]).values()
    table, states = without_words(table, index, _ROLES.get(kind, "pressure"), remarks, plus=True)
    column = Column("reading", "", PRESSURES if kind == "PRES" else {**LENGTHS, "mh2o": 1.0})
    choices = Choices({"reading": table.headers[index]}, {"reading": unit or ("kPa" if kind == "PRES" else "m")})
    try:
        fields = read_fields(table, [column], choices, lenient=True)
    except QuestionError:
        given = [row for row, cell in enumerate(table.cells(index)) if cell]
        return [math.nan] * len(states), states, dict.fromkeys(given, f'"{listing([unit])}" is no unit of {kind}')
    return [value / (GRAVITY if kind == "PRES" else 1.0) for value in fields["reading"]], states, fields.odd


def _monitored(table: Table, site: _Site) -> tuple[dict[str, list[Reading]], Account, list[str]]:
    fields = lenient(table, HOLE, _POINT, _TIP, DATE)
    series = sorted(_series(table), key=lambda one: [*_KINDS, one[0]].index(one[0]))
    found: dict[int, tuple[str, Reading]] = {}
    seen: dict[tuple[str, str, datetime | None], str] = {}
    odd, uses, others, empty = {}, {}, [], set()
    for written, unit, index, rows in series:
        said = read_meaning("reading", unit)
        if written not in _KINDS:
            others.append(written)
            continue
        kind = {"level": "WLEV", "ground": "WDEP"}.get(said.datum, written) if written != "PRES" else written
        values, states, unread = _figures(table.only(rows), index, kind, said.unit)
        if said.datum == "casing" and not all(map(math.isnan, values)):
            raise InputError(
                f'{table.name}: {written} is in "{unit}", from the casing, whose height the file does not give. Give '
                f'depths below the ground, or write the unit as "{said.unit or "m"}" if the casings are level with it.'
            )
        if said.datum == "height" and kind == "WDEP":
            values = [-value for value in values]
        for at, (row, value, state) in enumerate(zip(rows, values, states)):
            hole, date = name_key(fields["hole"][row]), fields["date"][row]
            point = site.point(hole, fields["point"][row], fields["tip"][row])
            tip = f"{fields['point'][row]} {point.tip:g}" if point.tip > 0 else fields["point"][row]
            # A figure of another type says more than that the well was flowing.
            taken = (row in found and found[row][1].state != FLOWING) or seen.get((hole, tip, date), kind) != kind
            if taken or (kind == "PRES" and not _reads_water(point, unit)):
                others += [written] * (not math.isnan(value))
                continue
            start = {"WDEP": 0.0, "WLEV": site.ground.get(hole, math.nan)}.get(kind, point.tip)
            reading = Reading(date, value if kind == "WDEP" else start - value, state, tip)
            if why := unread.get(at) or _impossible(kind, value, reading, point, site.ends.get(hole, math.nan)):
                odd[row] = why
            elif is_reading(reading := at_base(reading, _deepest(point.tip, point.base))):
                found[row] = hole, reading
                if state != FLOWING:
                    seen[hole, tip, date] = kind
                uses[f"{table.headers[index]}{f' {written}' * (table.headers[index] not in _HEADINGS)}"] = (
                    kind,
                    said.unit,
                )
                odd.pop(row, None)
            else:
                empty.add(row)
    typed = {row for written, _, _, rows in series if written for row in rows}
    odd.update({row: why for row, why in table.odd.items() if row not in typed})
    concerned = sorted({*found, *odd})
    kept = Fields(table.only(concerned), {}, {}, {}, fields.warnings)
    warnings = list(kept.leave_out({at: odd[row] for at, row in enumerate(concerned) if row in odd}).warnings)
    if undated := [row for row in found if row in fields.odd]:
        warnings.append(
            f"{table.place(undated[0])}: {fields.odd[undated[0]]}. {len(undated)} such readings count as undated."
        )
    readings: dict[str, list[Reading]] = {}
    for hole, reading in (found[row] for row in sorted(found)):
        readings.setdefault(hole, []).append(reading)
    sources = ", ".join(f"{name} ({_KINDS[kind]})" for name, (kind, _) in uses.items())
    summary = f"{tally(readings, len({*empty, *odd} - {*found}))} Water from {sources}{wet_range(readings)}."
    if not found:
        gas = " PRES was passed over, as a pressure cell's or a well's gas. If it is the water's, give it in kPa."
        summary = f"No readings of water.{gas * ('PRES' in others)}"
    used = tuple(Use("depth", name, unit) for name, (_, unit) in uses.items())
    unused = tuple(kind for kind in dict.fromkeys(others) if kind and not any(name.endswith(kind) for name in uses))
    return readings, Account(table.name, summary, used, unused), warnings


def _reads_water(point: _Point, unit: str) -> bool:
    """PRES is also what a cell reads of the earth's pressure, and a well of its gas."""
    kind = plain(point.kind)
    return bool(_PIEZOMETER.search(kind) and kind != "spie") or (
        kind in (*_WELL, "spie") and unit_key(unit) not in _GAS_UNITS
    )


def _impossible(kind: str, value: float, reading: Reading, point: _Point, end: float) -> str:
    if reading.state != WET or math.isnan(value):
        return ""
    if math.isnan(reading.value):
        return f"{kind} needs the {'ground level' if kind == 'WLEV' else 'depth of the tip'}, which is not given"
    base = _deepest(end, point.base, point.tip) if end > 0 or point.base > 0 else math.nan
    if kind in ("WDEP", "WLEV") and reading.value > base + BELOW_BASE:
        return f"the water is {reading.value:.4g} m down, below the hole's base at {base:g} m"
    return "" if -MOST_ARTESIAN <= reading.value < 990 else f"a depth of {reading.value:.4g} m is not possible"


def _deepest(*depths: float) -> float:
    return max((depth for depth in depths if depth > 0), default=math.nan)


def _undefined_types(groups: Mapping[str, Table]) -> list[str]:
    """A warning for a contractor's own types that seem to be water levels, since no dictionary says from where."""
    if "MOND" not in groups:
        return []
    kinds = lenient(groups["MOND"], Column("kind", "mondtype"), Column("name", "mondname"))
    meanings: dict[str, str] = dict(zip(kinds["kind"], kinds["name"]))
    if "ABBR" in groups:
        entries = lenient(
            groups["ABBR"], Column("of", "abbrhdng"), Column("code", "abbrcode"), Column("text", "abbrdesc")
        )
        defined: Sequence[tuple[str, str, str]] = list(zip(entries["of"], entries["code"], entries["text"]))
        meanings.update({code: text for of, code, text in defined if of == "MOND_TYPE" and code in meanings})
    watery = re.compile(r"water(level|depth|head)|(depthto|headof)(ground)?water|pore|piezometric|^(dtw|[gs]?wl|pwp)")
    own = [
        kind
        for kind, text in meanings.items()
        if kind.upper() not in _KINDS and (watery.search(plain(text)) or watery.search(plain(kind)))
    ]
    return [
        f"{groups['MOND'].name}: AGS does not define the types {listing(own)}, so they were not read. "
        "Rename them WDEP, WHD or PRES."
    ] * bool(own)
