"""Columns that were passed over, though they could hold the water and would put it higher."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ...tables.names import plain, quoted
from ...tables.numbers import is_blank
from ...tables.roles.column_values import read_numbers
from ...tables.table_columns import Column
from ...tables.unit_names import GRAVITY, is_unit, unit_key
from ..holes.headers import PRESSURES, Meaning, meaning
from .water_columns import CASING, DEEPEST, HIGHEST, ROUNDING, is_pressure, middle
from .water_values import Water
from .water_words import without_words
from .wells import WELL_COLUMNS, Wells, well_header

# A second reading is often headed only by when it was taken.
_WATER = re.compile(
    r"water|wasser|agua|eau|acqua|dtw|gw|wl|phreat|(?<!well)head|pore|pwp|seep|strike|struck|reading|dipped"
    r"|after|rose|^rest|standing|static|highest|winter|summer"
)
_HINT = re.compile(r"\d|piez|dip|high|max|min|peak|wet|final|level")
_WATER_TABLE = re.compile(r"water(?:level|depth|table|elev)|(?:to|of)(?:ground)?water|dtw|[gs]wl")
_DERIVED = re.compile(r"column|change|diff|drawdown|fluctu|range|rise$|error|accura|precision")
_OTHER_QUANTITY = re.compile(
    r"temp|diam|dia$|radius|width|length|thick|conduct|salin|turbid|oxygen|nitr|chlor|sul[fp]|rain|precip|snow|evap"
    r"|flow|yield|volt|batt|baro|atmos|correction|offset|chainage|distance|coord|easting|northing|azim|bearing|inclin"
    r"|angle|slope|content|moist|count|number|record|code|(?:id|no|nr)$"
    r"|^(?:ph|ec|do|c?o2|ch4|h2s|az|t|n|[xy]|lat|latitude|lon|long|longitude|date|time|year|month|day|hour)$"
)
_OTHER_THING = re.compile(
    r"screen|slot|filter|response|zone|seal|casing|riser|cover|toc|stick|datum|reference|collar|ground|surface|dem$"
    r"|dtm|lidar|tip|sensor|logger|pump|sample|rock|soil|fill|clay|sand|peat|strat|layer|slip|shear|base|bottom|top"
    r"|total|drill|^(?:from|to|z|gl|rl|elev|elevation|altitude|height)$"
)


def ask_if_higher(water: Water, wells: Wells, used: Collection[int]) -> None:
    """`used` are the columns that have a role."""
    table, depths = wells.table, water.depths(wells.ground)
    highest: dict[str, float] = {}
    for key, depth in zip(wells.keys, depths.tolist()):
        highest[key] = np.fmin(highest.get(key, np.nan), depth)
    depths = np.where(np.isnan(depths), wells.by_hole(highest), depths)
    read = {key for key, value in zip(wells.keys, water.values) if not np.isnan(value)}
    unread = np.array([key not in read for key in wells.keys])
    named = {"", *(well_header(table, column.role, wells.choices) for column in WELL_COLUMNS)}
    # A level and a depth may differ by the DEM's error.
    between = np.where(np.isnan(wells.level), CASING, ROUNDING)
    rivals = []
    for index, header in enumerate(table.headers):
        for other, is_level in _as_depths(wells, index, water) if index not in used and header not in named else ():
            higher = other < depths - (ROUNDING if is_level == water.are_heads else between)
            if _WATER.search(meaning(table, index).name):
                higher |= unread & np.isfinite(other)
            if higher.any() and -HIGHEST <= middle(other) <= DEEPEST:
                rivals.append(header)
    if rivals:
        raise QuestionError(
            f'{table.name}: the water could be in "{water.header}", or in {quoted(rivals, "or")}, which would put it '
            "higher. Choose its column.",
            water.role,
            list(dict.fromkeys((water.header, *rivals))),
        )


def is_no_length(one: Meaning) -> bool:
    """Whether a header's name or its unit shows that it holds neither a depth, a level nor a pressure."""
    unit = unit_key(one.unit)
    # Brackets that hold no unit may hold a date or a season.
    other_unit = unit not in PRESSURES and (is_unit(unit) or re.search("[/%°]", one.unit)) and not unit.isdecimal()
    return bool(other_unit or (_OTHER_QUANTITY.search(one.name) and not _WATER_TABLE.search(one.name)))


def _as_depths(wells: Wells, index: int, water: Water) -> Iterator[tuple[Floats, bool]]:
    """The depths that a column would give in each way that it can be read, and whether that is as levels."""
    one, header = meaning(wells.table, index), wells.table.headers[index]
    unit, watery = unit_key(one.unit), bool(_WATER.search(one.name))
    other_thing = _OTHER_THING.search(one.name) and not watery and not _WATER_TABLE.search(one.name)
    if is_no_length(one) or _DERIVED.search(one.name) or other_thing:
        return
    table = without_words(wells.table, index, "depth")[0]
    pressure = is_pressure(unit)
    own = water.fields.units[water.role]
    unit = unit if unit in PRESSURES else own if water.role != "pressure" else wells.unit
    values = np.array(read_numbers(table, index, Column("water", "", PRESSURES), unit).values) / GRAVITY
    known = values[np.isfinite(values)]
    if not known.any() or 2 * known.size < sum(not is_blank(cell) for cell in table.cells(index)):
        return
    hinted = watery or bool(_HINT.search(plain(header)))
    counts = all(cell.isdecimal() or is_blank(cell) for cell in table.cells(index))
    if counts and not (hinted or one.unit or one.datum):
        return
    if pressure or (water.role == "pressure" and not one.datum and re.search("press|head|pwp", one.name)):
        scale = 1.0 if unit_key(one.unit) in PRESSURES else PRESSURES[unit_key(own)] / PRESSURES[unit_key(unit)]
        if hinted or "press" in one.name:
            yield wells.read("tip") - scale * values, False
            yield wells.ground - wells.read("tip_level") - scale * values, True
        return
    if one.datum in ("tip", "bottom"):
        yield wells.read(one.datum) - values, False
        return
    # With no datum, a column holds depths or levels, whichever is nearer to the water that was read.
    depths = water.depths(wells.ground)
    nearer = middle(np.abs(wells.ground - values - depths)) < middle(np.abs(values - depths))
    if one.datum == "level" or "elev" in one.name or (nearer and not one.datum and "depth" not in one.name):
        yield wells.ground - values, True
    else:
        rise = np.nan_to_num(wells.stickup) if one.datum == "casing" or water.role == "below_casing" else 0.0
        yield -values if one.datum == "height" else values - rise * (one.datum != "ground"), False
