"""What is known of the well behind each row of readings: its ground, its casing, its tip and its base."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...tables.cells import Table
from ...tables.choices import Choices
from ...tables.names import name_key
from ...tables.roles.by_header import Fields, find_columns, read_fields
from ...tables.table_columns import match_columns, split_header
from ...tables.unit_names import unit_key
from ..holes.collars import Collars
from ..holes.headers import LENGTHS, length, meaning

WELL_COLUMNS = (
    length(
        "tip",
        "tipdepth depthoftip depthtotip tip sensordepth transducerdepth instrumentdepth installationdepth "
        "installeddepth piezometerdepth loggerdepth",
        (0, 3000),
    ),
    length("tip_level", "tiplevel tipelevation tipelev tiprl sensorlevel sensorelevation transducerelevation"),
    length(
        "bottom",
        "welldepth depthofwell totaldepth holedepth boreholedepth finaldepth depthtobase depthtobottom basedepth "
        "dtb td eoh endteufe",
        (0, 3000),
    ),
    length(
        "casing",
        "htoc toc tocelevation tocelev toclevel tocrl topofcasing topofcasingelevation topofcasinglevel casingtop "
        "casingelevation casinglevel topofpipe pipetop coverlevel mpelevation measuringpointelevation "
        "referenceelevation referencelevel datumlevel pok rok mpok casingmark",
    ),
    length(
        "stickup", "stickup casingstickup casingheight stickupheight upstand riserheight mpheight pipeheight", (-3, 6)
    ),
)
WELL_WORDS = {
    "casing": "top of the casing",
    "stickup": "height of the casing",
    "tip": "depth of the tip",
    "tip_level": "level of the tip",
    "bottom": "depth of the well",
}
_CASING = re.compile(
    r"(?=.*(?:casing|pipe|pvc|tub[ei]|toc|riser|wellhead|topofwell|measuringpoint))(?=.*(?:top|elev|level|height|stick))"
)
STICKUP = re.compile(r"stick.?up|upstand|protru|überstand|uberstand", re.IGNORECASE)
_MARK = re.compile(r"casing|pipe|toc|riser|cover|datum|reference|collar|wellhead|headworks|measuringpoint|^(?:mp|top)")
_NOT_A_TOP = re.compile("depth|diam|base|bottom|shoe|screen|slot|water|dip|dtw")
_NOTED = re.compile(
    r"([^\d:=,;]{3,40}?)[:= ]+([-+]?\d+(?:[.,]\d+)?(?: ?(?:m|cm|mm|ft|in)\b)?)(?: ?(?:agl|above ground))?"
)
_DATUMS = {"tip": ("", "ground"), "bottom": ("", "ground"), "stickup": ("", "height")}
# Metres. No casing's top is further below the ground, or higher above it.
_SUNKEN, _TALLEST = -1.5, 6.0


@dataclass(eq=False)
class Wells:
    """Arrays have one value for each row of `table`, in metres, and NaN where it is not known.

    `heights` are the DEM's, by `name_key`. `used` gathers the columns that were asked for and found.
    """

    table: Table
    names: list[str]
    collars: Collars
    heights: Mapping[str, float]
    choices: Choices
    unit: str
    used: dict[str, Fields] = field(default_factory=dict)
    _read: dict[tuple[str, str | None, str], Floats] = field(default_factory=dict)

    @cached_property
    def keys(self) -> list[str]:
        keys = {name: name_key(name) for name in set(self.names)}
        return [keys[name] for name in self.names]

    def by_hole(self, values: Mapping[str, float]) -> Floats:
        return np.array([values.get(key, math.nan) for key in self.keys])

    @cached_property
    def level(self) -> Floats:
        """The ground as it was surveyed."""
        return self.by_hole({key: collar.level for key, collar in self.collars.by_name.items()})

    @cached_property
    def ground(self) -> Floats:
        """The ground as it was surveyed, or else on the DEM."""
        return np.where(np.isnan(level := self.level), self.by_hole(self.heights), level)

    @property
    def casing(self) -> Floats:
        """The level of the casing's top. A small figure that would lie well below the ground is its height."""
        casing = self.read("casing")
        return np.where((np.abs(casing) < _TALLEST) & (casing - self.ground < _SUNKEN), np.nan, casing)

    @property
    def stickup(self) -> Floats:
        """The height of the casing's top above the ground."""
        given, casing = self.read("stickup"), self.casing
        rise = np.where(np.isnan(casing), self.read("casing"), casing - self.level)
        return np.where(np.isnan(given), np.where((rise > _SUNKEN) & (rise < _TALLEST), rise, np.nan), given)

    def choose(self, role: str, header: str) -> None:
        self.choices = replace(self.choices, columns={**self.choices.columns, role: header})

    def read(self, role: str) -> Floats:
        """From beside the readings, or else from beside the places. A figure in one row holds for its hole's blanks."""
        if (key := (role, self.choices.columns.get(role), self.unit)) not in self._read:
            self._read[key] = self._look_for(role)
        return self._read[key]

    def _look_for(self, role: str) -> Floats:
        places = self.collars.fields.table
        for table, names in ((self.table, self.keys), (places, map(name_key, self.collars.names))):
            if header := well_header(table, role, self.choices, last=table is places):
                column = next(column for column in WELL_COLUMNS if column.role == role)
                unit = "m" if self.unit == "cm" and role in ("casing", "tip_level") else self.unit
                choices = replace(self.choices, columns={role: header})
                fields = self.used[role] = read_fields(table, [column], choices, assumed={role: unit}, lenient=True)
                own: dict[str, set[float]] = {}
                for name, value in zip(names, fields[role]):
                    own.setdefault(name, set()).update(() if math.isnan(value) else (value,))
                usual = self.by_hole({key: min(values) for key, values in own.items() if len(values) == 1})
                return np.where(np.isnan(fields[role]), usual, fields[role]) if table is self.table else usual
        return np.full(len(self.names), np.nan)


def _casing_name(name: str, datum: str) -> str:
    """The usual name of a header that speaks of the casing's top in its own words, or else ""."""
    if _NOT_A_TOP.search(name):
        return ""
    if STICKUP.search(name) or name in WELL_COLUMNS[-1].synonyms.split() or (_MARK.search(name) and datum == "height"):
        return "stickup"
    # Such a column may hold heights or levels, and `Wells.casing` tells which.
    return "casingmark" if _CASING.search(name) or (_MARK.search(name) and re.search("height|elev", name)) else ""


def with_noted_casing(table: Table, places: Table) -> Table:
    """With a column for a casing's height or level that a note gives, as in "Stick-up (m): 0.9"."""
    found: dict[str, dict[str, str]] = {}
    for sheet, notes in table.notes.items():
        for note in notes:
            # In a table of several holes, a longer note may be about one of them.
            for pair in _NOTED.finditer(note) if len(set(table.origins)) > 1 and sheet else [_NOTED.fullmatch(note)]:
                name = split_header(pair[1])[0] if pair else ""
                if pair and (STICKUP.search(name) or any(name in one.synonyms.split() for one in WELL_COLUMNS[-2:])):
                    found.setdefault(pair[1].strip(), {})[sheet] = pair[2]
    if not found or any(well_header(one, role, Choices()) for one in (table, places) for role in ("casing", "stickup")):
        return table
    sheets, blanks = table.origins or [""] * len(table.rows), ("",) * len(found)
    return replace(
        table,
        headers=(*table.headers, *found),
        rows=[[*row, *(own.get(at, own.get("", "")) for own in found.values())] for row, at in zip(table.rows, sheets)],
        units=table.units and table.units + blanks,
        spellings=table.spellings and table.spellings + blanks,
    )


def well_header(table: Table, role: str, choices: Choices, last: bool = False) -> str:
    """The chosen header if this table has it or is the `last` to look in, or else a guess."""
    if role in choices.columns:
        header = choices.columns[role]
        return header if last or name_key(header) in map(name_key, table.headers) else ""
    column = next(column for column in WELL_COLUMNS if column.role == role)
    taken = set(map(name_key, choices.columns.values()))
    spelt = []
    for index, header in enumerate(table.headers):
        one = meaning(table, index)
        name = f"{one.name}level" if one.name in ("tip", "datum") and one.datum == "level" else one.name
        if name not in column.synonyms.split():
            name = _casing_name(name, one.datum) or name
        fits = one.datum in _DATUMS.get(role, ("", "level")) and unit_key(one.unit) in ("", *LENGTHS)
        spelt.append(f"{name if fits and name_key(header) not in taken else 'hidden'} ({one.unit})")
    if not match_columns(spelt, [column]):
        return ""
    found = find_columns(replace(table, spellings=tuple(spelt)), [column])
    return table.headers[found[role]] if found else ""
