"""Which column of a table holds the water, and whether as a depth, a level or a pressure.

A header often does not say: "Depth" may be the well's, and "Water level" is a depth as often as a level. So the values
are held against the ground, the casing, the well's base and each other. Where two readings remain, it asks.
"""

from __future__ import annotations

import math
import re

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ...tables.cells import Table
from ...tables.names import listing, name_key, plain, quoted
from ...tables.numbers import is_blank, is_number
from ...tables.roles.column_values import read_numbers
from ...tables.roles.matching import distinct_columns, which_column
from ...tables.table_columns import Column
from ...tables.unit_names import unit_key
from ..holes.headers import LENGTHS, PRESSURES, length, meaning, share_from_casing, with_row_units
from .monitoring import BELOW_BASE, WET
from .water_words import without_words
from .wells import STICKUP, WELL_COLUMNS, Wells, well_header

_WATER = "(?:static|standing|rest(?:ing)?|measured|observed)?(?:ground)?(?:water|gw)"
# The kinds of header. Those after the first five are roles only once their values have been looked at.
_KINDS = {
    "head": rf"(?:total|hydraulic|piezometric|potentiometric)(?:head|level|elevation)|{_WATER}(?:level|table|surface)?"
    r"(?:elev(?:ation)?|rl)|[gs]?wlelev(?:ation)?|gwe|reducedwaterlevel",
    "pressure": r"pore(?:water)?pressure|waterpressure|pwp|u|pressurehead|porenwasserdruck",
    "depth": r"flurabstand",
    "sounding": rf"{_WATER}(?:table|level)?depth|depth(?:to|of){_WATER}(?:table|level)?|dtg?w|"
    r"depthto[gs]?wl|[gs]?wldepth",
    "dip": r"meas|abstich|dip(?:ped)?(?:reading|depth|level|towater)?|waterdip",
    "either": rf"{_WATER}(?:level|table)|(?:static|standing|rest(?:ing)?)(?:level|water)|[gsr]?wl|gwt|"
    r"(?:grund)?wasserstand|nivelfreatico|niveaudeau",
    "bare_head": r"head",
    "bare_depth": r"depth|tiefe|profundidad|profondeur",
    "bare_pressure": r"pressure",
}
_BARE_LEVELS = ("level", "elevation", "rl", "z")
_COLUMN_OF_WATER = re.compile(rf"{_WATER}(?:height|head|column)?|height(?:of{_WATER})?|level")
_BY_DATUM = {"ground": "depth", "casing": "below_casing", "level": "head", "height": "height"}
_WATERY = re.compile(r"water|wasser|agua|eau|acqua|level|nive|pegel|piez|reading|press|head|gw|wl")
_NOT_WATER = re.compile(
    r"date|time|year|month|day|diam|temp|cond|screen|chainage|^(?:ph|ec|do|az|fid|[xy])$|(?:id|no|nr)$"
    r"|^casing(?:depth|length)$|^(?:depth|length)ofcasing$|^rain(?:fall)?$"
)
_AIR = re.compile("baro|atmos|airpress")
WATER_COLUMNS = (
    length("depth", possible=(-90, 990)),
    length("below_casing", possible=(-90, 990)),
    length("height", possible=(-990, 90)),
    length("above_tip", possible=(-90, 990)),
    length("head", possible=(-900, 8900)),
    Column("pressure", "", PRESSURES, offered=("kPa", "psf", "psi", "bar", "mbar", "m", "ft"), possible=(-990, 9000)),
)
# Metres. Water is rarely higher above the ground or deeper below it, in a hole that was drilled for a slope.
HIGHEST, DEEPEST = 5.0, 100.0
# Metres by which two columns may differ through rounding, through a casing, and through a DEM's error.
ROUNDING, CASING, _DEM_ERROR = 0.15, 2.5, 1.0


def water_kinds(table: Table, alone: bool) -> dict[str, list[int]]:
    """The columns of each kind that hold anything. In a table of readings `alone`, a bare level is the water's."""
    kinds: dict[str, list[int]] = {}
    for index, header in enumerate(table.headers):
        one = meaning(table, index)
        kind = next((kind for kind, names in _KINDS.items() if re.fullmatch(names, one.name)), "")
        if plain(header) == "levelmasl":
            kind = "head"
        elif one.datum in ("tip", "bottom") and (kind or _COLUMN_OF_WATER.fullmatch(one.name)):
            kind = kind if "pressure" in kind else "pressure" if is_pressure(one.unit) else "above_tip"
        elif kind == "either" and not one.datum and is_pressure(one.unit):
            kind = "bare_pressure"
        elif not kind and alone and one.name in _BARE_LEVELS:
            kind = "bare_level"
        elif kind in ("head", "sounding", "dip", "either", "bare_head") or (kind and one.datum == "casing"):
            kind = _BY_DATUM.get(one.datum, kind) if kind != "bare_depth" else kind
        if kind == "dip" and not one.unit and {"90", "-90"} & {cell.split(".")[0] for cell in table.cells(index)}:
            continue
        if kind and not all(map(is_blank, table.cells(index))):
            kinds.setdefault(kind, []).append(index)
        elif kind:
            kinds.setdefault("empty", []).append(index)
    return kinds


def is_pressure(unit: str) -> bool:
    """As "kPa" and "mH2O" are, and "m" need not be."""
    return unit_key(unit) in PRESSURES and unit_key(unit) not in LENGTHS


def water_unit(role: str, depth_unit: str) -> str:
    """The unit of a column that names none."""
    return "kPa" if role == "pressure" else "m" if (role, depth_unit) == ("head", "cm") else depth_unit


class WaterGuess:
    """`role` gives the role and the index of the water's column, or raises a `QuestionError`."""

    def __init__(self, wells: Wells, alone: bool) -> None:
        self.wells, self.table = wells, wells.table
        columns = wells.choices.columns
        taken = {name_key(header) for header in columns.values() if header}
        self.kinds = {
            kind: free
            for kind, indices in water_kinds(self.table, alone).items()
            if (free := [index for index in indices if name_key(self.table.headers[index]) not in taken])
        }
        if self.kinds.keys() - {"bare_level", "empty"}:
            self.kinds.pop("bare_level", None)
        refused = {"depth": ("sounding", "dip", "bare_depth"), "head": ("either", "bare_head", "bare_level")}
        for role in (role for role, header in columns.items() if not header):
            for kind in (role, *refused.get(role, ())):
                self.kinds.pop(kind, None)
        self.notes: list[str] = []
        self.unsettled = False
        """Whether only the DEM, which is not at hand, can tell a depth from a level."""
        self.borne_out = False
        """Whether a column of levels shows that the depths are from the ground."""

    def role(self) -> tuple[str, int]:
        for role in ("depth", "height"):
            if role in self.kinds:
                return role, self._one(role)
        head = self._first("head", "either", "bare_head", "bare_level")
        if dip := self._first("below_casing", "sounding", "dip"):
            return self._dip(dip, head)
        if head:
            return self._level(head)
        if pressure := self._first("pressure", "bare_pressure"):
            if pressure == "bare_pressure" and any(_AIR.search(plain(header)) for header in self.table.headers):
                raise self._ask("pressure", (pressure,), "{} may include the air's pressure. Choose it if it does not.")
            return "pressure", self._one(pressure)
        if "above_tip" in self.kinds:
            return "above_tip", self._one("above_tip")
        if "bare_depth" in self.kinds:
            return self._bare_depth()
        headers = self.table.headers
        message = f"{self.table.name} has no column of water depth or head. Its headers are: {listing(headers, 12)}."
        raise QuestionError(message, "depth", headers)

    @property
    def has_depths(self) -> bool:
        return bool(self._first("bare_depth", "below_casing", "sounding", "dip"))

    def other_columns(self, used: int) -> list[tuple[str, int]]:
        """The role and the index of each other column whose header leaves no doubt of what it holds."""
        roles = ("depth", "below_casing", "head", "pressure", "above_tip")
        sure = [(role, self.kinds[role]) for role in roles if role in self.kinds]
        return [(role, indices[0]) for role, indices in sure if len(indices) == 1 and indices[0] != used]

    def heads_fit(self, ground: Floats) -> bool:
        """Whether some column of levels puts the water at a likely depth below this ground."""
        under = (middle(ground - self._values(kind, "head")) for kind in ("head", "either") if kind in self.kinds)
        return any(-HIGHEST <= depth <= DEEPEST for depth in under)

    def lone_depth(self) -> str:
        """The header of a bare "Depth", which beside a pressure is that of the tip."""
        return self.table.headers[self._one("bare_depth")] if "bare_depth" in self.kinds else ""

    def _first(self, *kinds: str) -> str:
        return next((kind for kind in kinds if kind in self.kinds), "")

    def _one(self, kind: str) -> int:
        table, indices = self.table, self.kinds[kind]
        if len(indices) == 1:
            return indices[0]
        role = "pressure" if "pressure" in kind else "head" if kind in ("head", "either") else "depth"
        role = kind if kind == "above_tip" else role
        for index in indices:
            table = without_words(table, index, role)[0]
        column = Column(role, "", PRESSURES if role == "pressure" else LENGTHS)
        if len(distinct := distinct_columns(table, column, indices)) > 1:
            raise which_column(table, role, distinct, "water")
        return distinct[0]

    def _values(self, kind: str, role: str) -> Floats:
        index = self._one(kind)
        table, states = without_words(self.table, index, role)
        table = with_row_units(table, [index], PRESSURES)
        unit = self.wells.choices.units.get(role, ""), water_unit(role, self.wells.unit)
        column = Column(role, "", PRESSURES if role == "pressure" else LENGTHS)
        values = np.array(read_numbers(table, index, column, *unit).values)
        return np.where(np.array(states) == WET, values, np.nan)

    def _ask(self, role: str, kinds: tuple[str, ...], words: str) -> QuestionError:
        headers = [self.table.headers[self._one(kind)] for kind in kinds]
        return QuestionError(f"{self.table.name}: {words.format(*(quoted([h]) for h in headers))}", role, headers)

    def _dip(self, kind: str, head: str) -> tuple[str, int]:
        """A depth to water that was measured from the casing, or that does not say from where."""
        wells, index = self.wells, self._one(kind)
        dips = self._values(kind, "below_casing" if kind == "below_casing" else "depth")
        stickup, casing = wells.stickup, wells.casing
        cased = bool((np.isfinite(dips) & (np.isfinite(stickup) | np.isfinite(casing))).any())
        if kind == "below_casing":
            return self._level(head) if head and not cased else ("below_casing", index)
        if head:
            heads = self._values(head, "head")
            from_ground, from_casing = wells.level - dips - heads, np.fmin(casing, wells.level + stickup) - dips - heads
            if self._miss(from_ground) <= ROUNDING or self._miss(dips - heads) <= ROUNDING:
                self.borne_out = self._miss(from_ground) <= ROUNDING
                return "depth", index
            if self._miss(from_casing) <= ROUNDING:
                return "below_casing", index
            on_dem = middle(dips + heads - wells.ground)
            if self._miss(from_ground) <= CASING or (kind == "dip" and not cased and 0.1 < on_dem <= CASING):
                self.notes.append(f'"{self.table.headers[index]}" is not measured from the ground.')
                return "head", self._one(head)
            if middle(np.abs(from_ground)) > CASING or (head == "either" and abs(on_dem) > 10 * _DEM_ERROR):
                raise self._ask("depth", (kind, head), "{} and {} put the water at different depths. Choose one.")
        if (share := share_from_casing(self.table)) == 1:
            return "below_casing", index
        if share:
            words = "{} is measured from the casing in only some rows. Give them all from one mark, or choose it."
            raise self._ask("depth", (kind,), words)
        if not cased and (note := next(filter(STICKUP.search, self.table.titles), "")):
            words = f"{{}} may be measured from the casing, as a note says {_literal(quoted([note]))}. "
            raise self._ask("depth", (kind,), f'{words}Choose it as the "depth", or add a column for the "stickup".')
        if not cased or np.nanmax(np.abs(np.where(np.isnan(stickup), casing, stickup))) < ROUNDING:
            return "depth", index
        if kind == "dip":
            return "below_casing", index
        casings = quoted(fields.header(role) for role, fields in wells.used.items() if role in ("casing", "stickup"))
        raise self._ask(
            "depth",
            (kind,),
            f"{{}} may be measured from the ground or from the casing, which is in {_literal(casings)}. "
            'Choose it as the "depth" or as "below_casing".',
        )

    def _level(self, kind: str) -> tuple[str, int]:
        """A level, or a "water level" that may be a depth. A bare "Depth" beside it is the water's or the well's."""
        wells, index = self.wells, self._one(kind)
        heads, depths = self._values(kind, "head"), self._values(kind, "depth")
        under, base = wells.ground - heads, wells.read("bottom")
        if "bare_depth" in self.kinds and meaning(self.table, self._one("bare_depth")).datum != "casing":
            bare = self._values("bare_depth", "depth")
            close = ROUNDING if np.isfinite(wells.level).any() else _DEM_ERROR
            if middle(np.abs(under - bare)) <= close or (np.isnan(under).all() and self._mirrors(bare, heads)):
                self.borne_out = middle(np.abs(under - bare)) <= ROUNDING
                return "depth", self._one("bare_depth")
            if np.isnan(base).all() and not self._varies(bare):
                base = bare
                wells.choose("bottom", self.lone_depth())
        role = "head" if kind == "head" else self._depth_or_head(kind, depths, under, base)
        if "bare_depth" in self.kinds and middle((under if role == "head" else depths) - base) > BELOW_BASE:
            words = "{} may be the depth of the hole or of the water, and does not agree with {}. Choose the column."
            raise self._ask("depth", ("bare_depth", kind), words)
        if role == "depth":
            self.kinds["sounding"] = [index]
            return self._dip("sounding", "")
        return role, index

    def _depth_or_head(self, kind: str, depths: Floats, under: Floats, base: Floats) -> str:
        """`under` is the water's depth if the column holds levels."""
        depth, below = middle(depths), middle(under)
        if math.isnan(below):
            self.unsettled = not math.isnan(depth) and not self.wells.heights
            return "head"
        as_depth, as_level = (
            -HIGHEST <= middle(values) <= DEEPEST and not middle(values - base) > BELOW_BASE
            for values in (depths, under)
        )
        known = np.isfinite(under)
        follows = np.ptp(self.wells.ground[known]) > 2 and np.ptp(under[known]) < np.ptp(depths[known]) / 2
        usually_depth = re.match("s|r?wl|rest", meaning(self.table, self._one(kind)).name) and kind == "either"
        if (as_level and not as_depth) or (not as_depth and -DEEPEST < below < depth):
            return "head"
        if as_level and below < depth and (follows or kind != "either" or (depth > 3 * below and not usually_depth)):
            return "head"
        if as_depth and not as_level and kind == "either":
            return "depth"
        choices = '"depth" or as the "head"' + ', or as the "pressure" at the tip' * (kind == "bare_head")
        words = f"{{}} puts the water {depth:.3g} m down as a depth, and {below:.3g} m down as a level."
        raise self._ask("head", (kind,), f"{words} Choose it as the {choices}.")

    def _bare_depth(self) -> tuple[str, int]:
        """With nothing else that could be the water, "Depth" is."""
        table, index = self.table, self._one("bare_depth")
        known = {index, *self.wells.collars.fields.indices.values()} if self._beside_places else {index}
        named = {well_header(table, column.role, self.wells.choices) for column in WELL_COLUMNS}
        depths = self._values("bare_depth", "depth")
        steady = not self._varies(depths) and len(set(self.wells.keys)) < len(depths)
        others = [
            header
            for at, header in enumerate(table.headers)
            if at not in known
            and header not in named
            and (at in self.kinds.get("empty", ()) or self._may_be_water(at, depths, steady))
        ]
        others += self._sunken_level(depths)
        if others:
            raise QuestionError(
                f'{table.name}: "{table.headers[index]}" may be the depth of the hole or of the water, which could '
                f"also be in {quoted(others, 'or')}. Choose the column.",
                "depth",
                (table.headers[index], *others),
            )
        self.kinds["below_casing" if meaning(table, index).datum == "casing" else "sounding"] = [index]
        if meaning(table, index).datum == "ground":
            return "depth", index
        return self._dip(self._first("below_casing", "sounding"), "")

    @property
    def _beside_places(self) -> bool:
        return self.table.lines is self.wells.collars.fields.table.lines

    def _may_be_water(self, index: int, wells: Floats, steady: bool) -> bool:
        """Numbers under a header that hints at water or a length, or that would put water within `wells` so deep."""
        table, one = self.table, meaning(self.table, index)
        if 2 * sum(map(is_number, table.cells(index))) < len(table.rows) or _NOT_WATER.search(one.name):
            return False
        if steady or _WATERY.search(one.name) or unit_key(one.unit) in PRESSURES.keys() - {"mm", "in"}:
            return True
        values = np.array(read_numbers(table, index, Column("water", "", {})).values)
        shares = (middle(depths / np.maximum(wells, 0.01)) for depths in (values, self.wells.ground - values))
        return not one.unit and not self._varies(wells) and any(0 < share < 1 for share in shares)

    def _sunken_level(self, wells: Floats) -> list[str]:
        """A bare "Level" was taken as the ground's, but may be the water's if it lies that far below the DEM."""
        fields, under = self.wells.collars.fields, self.wells.by_hole(self.wells.heights) - self.wells.level
        if "level" not in fields or not self._beside_places or self.wells.choices.columns.get("level"):
            return []
        bare = meaning(self.table, fields.indices["level"]).name in _BARE_LEVELS
        return [fields.header("level")] * (bare and middle(under) > _DEM_ERROR and middle(wells - under) > 0)

    def _groups(self, values: Floats) -> list[list[float]]:
        groups: dict[str, list[float]] = {}
        for name, value in zip(self.wells.keys, values.tolist()):
            if not math.isnan(value):
                groups.setdefault(name, []).append(value)
        return list(groups.values())

    def _varies(self, values: Floats) -> bool:
        """Whether most holes that were read more than once gave different figures."""
        several = [own for own in self._groups(values) if len(own) > 1]
        return 2 * sum(max(own) - min(own) > ROUNDING / 3 for own in several) > len(several)

    def _mirrors(self, depths: Floats, heads: Floats) -> bool:
        return self._varies(depths) and not self._varies(depths + heads)

    def _miss(self, differences: Floats) -> float:
        """The greatest of each hole's usual difference, and NaN if there are none."""
        return max((abs(float(np.median(own))) for own in self._groups(differences)), default=math.nan)


def middle(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else math.nan


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
