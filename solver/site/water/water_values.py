"""A column of water in any form, as depths below the ground or as heads."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ...account import QuestionError
from ...arrays import Floats
from ...tables.names import listing, plain
from ...tables.numbers import is_number
from ...tables.roles.by_header import Fields, find_columns, read_fields
from ...tables.unit_names import GRAVITY, unit_key
from ..holes.collars import HOLE_NAMES, ask_for_unit
from ..holes.headers import LENGTHS, meaning, with_row_units
from .monitoring import (
    BELOW_BASE,
    DEEP,
    DRY,
    MOST_ARTESIAN,
    OTHER_DATUM,
    WET,
)
from .water_columns import WATER_COLUMNS, WaterGuess, middle, water_kinds, water_unit
from .water_words import remark_columns, signs, without_words
from .wells import WELL_WORDS, Wells

# "Artesian" in such a column is said of the hole, and not of one reading.
_NAMING = re.compile(rf"^(?:{HOLE_NAMES.replace(' ', '|')})$|name|type|aquifer|site")


@dataclass(frozen=True, eq=False)
class Water:
    """Each row's depth below the ground or its head, from the column that has a `role` in `fields`.

    `rests_on` are the roles of the well that were needed.
    """

    role: str
    fields: Fields
    states: list[str]
    values: Floats
    are_heads: bool
    rests_on: tuple[str, ...] = ()

    @property
    def header(self) -> str:
        return self.fields.header(self.role)

    def depths(self, ground: Floats) -> Floats:
        """Of the wet readings."""
        return np.where(np.array(self.states) == WET, ground - self.values if self.are_heads else self.values, np.nan)

    def question(self, words: str, role: str = "") -> QuestionError:
        return QuestionError(f'{self.fields.table.name}: "{self.header}" {words}', role or self.role, (self.header,))


def read_water(guess: WaterGuess, role: str, header: str) -> Water:
    wells, column = guess.wells, next(column for column in WATER_COLUMNS if column.role == role)
    table, choices = wells.table, replace(wells.choices, columns={role: header})
    index = find_columns(table, [column], choices)[role]
    others = [at for at, name in enumerate(table.headers) if not _NAMING.search(plain(name))]
    table, states = without_words(table, index, role, remark_columns(table), others)
    table = with_row_units(table, [index], column.units or {})
    fields = read_fields(table, [column], choices, assumed={role: water_unit(role, wells.unit)}, lenient=True)
    values = np.array(fields[role])
    water = Water(role, fields, states, -values if role == "height" else values, role == "head")
    if role not in fields.stated and role == "pressure" and (wells.unit == "ft" or "head" in plain(header)):
        raise water.question("names no unit. Choose its unit.")
    ask_for_unit(fields, role, wells.collars)
    if role in fields.stated and LENGTHS.get(unit_key(fields.units[role])) == LENGTHS["ft"]:
        wells.unit = "ft"
    from_casing = role == "depth" and meaning(table, index).datum == "casing" and np.isfinite(wells.stickup).any()
    if role == "below_casing" or from_casing:
        return _from_casing(water, wells)
    datum = meaning(table, index).datum
    if role == "height" and datum in ("tip", "bottom"):
        raise water.question('is no height above the ground. Choose it as "above_tip".', "above_tip")
    if role == "above_tip" and datum == "bottom" and not wells.choices.columns.get("tip"):
        return _from_bottom(water, wells)
    return _from_tip(water, guess) if role in ("pressure", "above_tip") else water


def with_gaps_filled(water: Water, guess: WaterGuess) -> tuple[Water, list[Water]]:
    """Standpipes and pressure gauges may share a table, each with its own column. Gives the other columns too."""
    ground, table, others = guess.wells.ground, guess.table, []
    for role, index in guess.other_columns(water.fields.indices[water.role]):
        gaps = np.isnan(water.fields[water.role]) & np.isnan(water.values) & (np.array(water.states) != DRY)
        if not any(is_number(table.rows[row][index]) for row in np.flatnonzero(gaps)):
            continue
        other = read_water(guess, role, table.headers[index])
        depths = other.depths(ground)
        values = other.values if other.are_heads == water.are_heads else ground - depths if water.are_heads else depths
        gaps &= np.isfinite(other.values)
        states = np.where(gaps, other.states, water.states).tolist()
        water = replace(water, values=np.where(gaps, values, water.values), states=states)
        others.append(other)
    return water, others


def _from_casing(water: Water, wells: Wells) -> Water:
    stickup, casing = wells.stickup, wells.casing
    if np.isfinite(water.values - casing).sum() > np.isfinite(water.values - stickup).sum():
        if (np.abs(casing - wells.ground) > OTHER_DATUM).sum() > np.isfinite(casing).sum() / 2:
            header = wells.used["casing"].header("casing")
            raise water.question(
                f'is measured from "{header}", which is far from the ground. Check its unit.', "casing"
            )
        return replace(water, values=casing - water.values, are_heads=True, rests_on=("casing",))
    if np.isnan(stickup).all():
        raise water.question(
            'is measured from the casing, whose height is not known. Choose a column for the "stickup" or the '
            '"casing", or choose it as the "depth" if the casings are level with the ground.',
            "stickup",
        )
    return replace(water, values=water.values - stickup, rests_on=("stickup" if "stickup" in wells.used else "casing",))


def _from_bottom(water: Water, wells: Wells) -> Water:
    if np.isnan(bottom := wells.read("bottom")).all():
        raise water.question('needs the depth of the well. Choose the column for its "bottom".', "bottom")
    ask_for_unit(wells.used["bottom"], "bottom", wells.collars)
    return replace(water, values=bottom - water.values, rests_on=("bottom",))


def _from_tip(water: Water, guess: WaterGuess) -> Water:
    wells, heads = guess.wells, water.values / (GRAVITY if water.role == "pressure" else 1.0)
    if np.isnan(wells.read("tip")).all() and np.isfinite(level := wells.read("tip_level")).any():
        tips = wells.used["tip_level"]
        as_feet, as_metres = (middle(np.abs(level / size - wells.ground)) for size in (1.0, LENGTHS["ft"]))
        if "tip_level" not in tips.stated and wells.unit == "ft" and as_metres < as_feet:
            words = f'is measured from "{tips.header("tip_level")}", which may be in feet or metres. Choose its unit.'
            raise water.question(words, "tip_level")
        return replace(water, values=level + heads, are_heads=True, rests_on=("tip_level",))
    if "tip" not in wells.used and "tip" not in wells.choices.columns:
        places = wells.collars.fields.table
        beside = [places.headers[index] for index in water_kinds(places, alone=False).get("bare_depth", ())]
        wells.choose("tip", guess.lone_depth() or (beside[0] if len(beside) == 1 else ""))
    if np.isnan(tip := wells.read("tip")).all():
        raise water.question('needs the depth at which it was measured. Choose the column for the "tip".', "tip")
    tips = wells.used["tip"]
    ask_for_unit(tips, "tip", wells.collars)
    if "tip" not in tips.stated and wells.unit == "m" and unit_key(water.fields.units[water.role]) in ("psf", "psi"):
        raise water.question(f'is in US units, and "{tips.header("tip")}" names none. Choose its unit.', "tip")
    return replace(water, values=tip - heads, rests_on=("tip",))


def ask_if_unlikely(water: Water, wells: Wells, chosen: bool) -> None:
    """Where most readings are unlikely, it is the column or its unit that is wrong."""
    depths, role = water.depths(wells.ground), water.role
    if not (known := depths[np.isfinite(depths)]).size:
        return
    usual, as_levels = float(np.median(known)), (wells.ground - depths)[np.isfinite(wells.ground - depths)]
    if usual < -MOST_ARTESIAN:
        raise water.question(f"puts the water {-usual:.0f} m above the ground. Choose the water's column and its unit.")
    if chosen:
        return
    if role in ("depth", "below_casing") and known.max() <= 0 and usual < -1:
        words = 'is all negative. Choose it as the "height" if minus means below the ground, or else as the "depth".'
        raise water.question(words)
    written = signs(wells.table.cells(water.fields.indices[role]))
    if role in ("depth", "below_casing") and "+" in written and "" not in written:
        words = 'has plus signs. Choose it as the "height" if plus means above the ground, or else as the "depth".'
        raise water.question(words)
    if role == "pressure" and usual < -1 and meaning(wells.table, water.fields.indices[role]).name == "pressure":
        raise water.question("would be artesian, and may include the air's pressure. Choose it if it does not.")
    if role == "depth" and usual > DEEP and as_levels.size and abs(np.median(as_levels)) < usual / 4:
        raise water.question(
            'seems to hold levels. Choose it as the "head", or as the "depth" if the water is so deep.'
        )
    rests_on_guess = role not in water.fields.stated or any(r not in wells.used[r].stated for r in water.rests_on)
    if usual > 2 * DEEP and rests_on_guess and not (role == "head" and usual < np.nanmedian(water.values)):
        raise water.question(f"puts the water {usual:.0f} m down, and a unit was assumed. Choose it, and its unit.")


def odd_rows(water: Water, base: Floats, wells: Wells) -> dict[int, str]:
    """The rows whose reading is not possible, or cannot be turned into a depth or a head."""
    odd, depths, given = {}, water.depths(wells.ground), np.isfinite(water.fields[water.role])
    usual = np.median(depths[np.isfinite(depths)]) if np.isfinite(depths).any() else np.nan
    # A level is held against a surveyed collar where there is one, and the DEM may be metres out.
    slack = BELOW_BASE + 5.0 * (water.are_heads & np.isnan(wells.level))
    stand_in = water.are_heads & np.isin(water.values, (0, -99)) & (depths > usual + 20)
    for row, name in enumerate(wells.names):
        if given[row] and not name:
            odd[row] = "the piezometer has no name"
        elif given[row] and np.isnan(water.values[row]) and wells.keys[row] in wells.collars.by_name:
            odd[row] = f"the {WELL_WORDS[water.rests_on[0]]} is not known for {listing([name])}"
        elif depths[row] > base[row] + slack[row]:
            below = f"{depths[row]:.4g} m down, below the well's base at {base[row]:.4g} m"
            odd[row] = f'"{water.header}" puts the water {below}'
        elif depths[row] < -MOST_ARTESIAN or stand_in[row]:
            odd[row] = f'"{water.header}" puts the water {abs(depths[row]):.0f} m from the ground'
    return odd
