"""Which columns of a survey give its elevations and its distances, judged by their values too."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Floats
from ..files.notes import note_of_unit
from ..names import plain, quoted
from ..roles.by_values import Reading
from ..table_columns import Column, match_columns, spelt_out, split_header
from ..unit_names import FOOT, METRES, is_unit, unit_key
from .profile_lines import runs_one_way

UNITS = ("m", "ft", "ftUS", "km", "mi", "cm", "mm")
_LENGTHS = {**METRES, "mi": 5280 * FOOT, "mile": 5280 * FOOT, "miles": 5280 * FOOT, "yd": 3 * FOOT, "yards": 3 * FOOT}
_DISTANCES = "distance chainage dist horizontaldistance abstand entfernung distancia progressiva"
_SUMS = "cumulativedistance totaldistance cumdist cumdistance accumulateddistance"
# A station may be a point's number, and an offset may lie across the line or along it.
DISTANCE = Column("distance", f"{_DISTANCES} {_SUMS} station ch sta offset s")
_GROUND = "elevation elev z groundlevel groundelevation ground rl"
_LEVEL = "level altitude alt cota quota"
ELEVATION = Column("elevation", f"{_GROUND} {_LEVEL} height h hohe hoehe")
X, Y = Column("x", "x easting east e rechtswert"), Column("y", "y northing north n hochwert")
PROFILE_COLUMNS = (DISTANCE, ELEVATION, X, Y)
_LEVEL_WORDS = "levels?|elevation|elev|rl"
_GROUND_WORDS = "reduced|existing|exist|ex|natural|original|present|surveyed|measured|spot|ground|surface|terrain"
_ALIKE = 0.02
"""The share of a profile's length, or of its height, by which two measures of it may differ."""


class Lengths:
    """Reads columns in metres. One that names no unit has that of the others, or else the unit `assumed`."""

    def __init__(self, reading: Reading, assumed: str) -> None:
        self._reading, self.usual = reading, assumed
        self.bare: list[str] = []
        """The roles that name no unit, once they are settled."""

    def is_column(self, index: int) -> bool:
        return self._reading.is_numeric(index, METRES)

    def named(self, role: str, index: int) -> str:
        """The unit that the user, the cells or the header give, or ""."""
        reading = self._reading
        if chosen := spelt_out(reading.unit(role)):
            if unit_key(chosen) not in _LENGTHS:
                raise reading.which_unit(role, index, f"cannot be read in {quoted([chosen])}", UNITS)
            return chosen
        written = reading.values(index, METRES).unit or reading.table.unit(index)
        words = (word for word in reading.words(index)[1:] if word in ("ft", "feet", "m", "metres", "meters", "km"))
        unit = written if unit_key(written) in _LENGTHS else next(words, "")
        return next((name for name in UNITS if _LENGTHS[unit_key(name)] == _LENGTHS.get(unit_key(unit))), unit)

    def metres(self, role: str, index: int) -> Floats:
        if self._reading.values(index, METRES).factor is not None:
            return self._reading.numbers(index, METRES)
        return self._reading.numbers(index) * _LENGTHS[unit_key(self.named(role, index) or self.usual)]

    def settle(self, found: dict[str, int]) -> None:
        """Give each of these columns its unit. Beside kilometres or miles, heights are in metres or feet."""
        reading = self._reading
        named = {role: unit for role, index in found.items() if (unit := self.named(role, index))}
        assumed, bare = self.usual, [role for role in found if role not in named]
        self.bare = bare
        for role in bare:
            if is_unit(written := reading.table.unit(found[role])) or re.search(r"[/°]", written):
                raise reading.which_unit(role, found[role], f"cannot be read in {quoted([written])}", UNITS)
        for role, unit in list(named.items())[: bool(bare)]:
            if unit in ("cm", "mm") or (unit in ("km", "mi") and bare != ["elevation"]):
                raise reading.which_unit(bare[0], found[bare[0]], f"names no unit, beside a column in {unit}", UNITS)
            if bare == ["x", "y"] and unit != assumed:
                raise reading.which_unit("x", found["x"], f"names no unit, beside heights in {unit}", UNITS)
            self.usual = {"km": "m", "mi": "ft", "yd": "ft"}.get(unit, unit)
            if self.usual != assumed or unit != assumed:
                beside = reading.named(found[role])
                reading.warn(f"columns with no unit were read in {self.usual}, to go with {beside}.")
        if bare:
            self._heed_notes(found, named)
        for role, index in found.items():
            reading.use(role, index, named.get(role, self.usual))

    def _heed_notes(self, found: dict[str, int], named: dict[str, str]) -> None:
        """Metres or feet in a title or a footnote hold for a table that names no other unit. Any more is a question."""
        reading, noted = self._reading, {}
        for unit in UNITS:
            spellings = {key: factor for key, factor in _LENGTHS.items() if factor == _LENGTHS[unit_key(unit)]}
            if note := note_of_unit(reading.table.titles, spellings, 0.0):
                noted[unit] = note
        others = [unit for unit in noted if unit != self.usual and unit not in named.values()]
        if others and (named or len(noted) > 1 or others[0] not in ("m", "ft", "ftUS")):
            why = f"names no unit, and a note says {quoted([noted[others[0]]])}"
            raise reading.which_unit(self.bare[0], found[self.bare[0]], why, UNITS)
        if others:
            self.usual = others[0]
            reading.warn(f"all lengths were read in {self.usual}, since a note says {quoted([noted[self.usual]])}.")
        if self.usual in noted:
            self.bare = []


def find_profile_columns(reading: Reading, lengths: Lengths) -> dict[str, int]:
    """The columns for "elevation", and for either "distance" or "x" and "y"."""
    if all(header.isdecimal() for header in reading.table.headers):
        _name_columns(reading)
    x, y = (_numeric(reading, lengths, column)[:1] for column in (X, Y))
    if y and not reading.is_chosen("y") and plain(reading.table.headers[y[0]]) == "n" and _are_numbers(reading, y[0]):
        y = []
    distances = _numeric(reading, lengths, DISTANCE)
    heights = _worded_levels(reading, lengths) or _best_levels(reading, _numeric(reading, lengths, ELEVATION))
    if not heights and not reading.is_chosen("elevation"):
        heights, y = _y_as_height(reading, lengths, x, y, distances), []
    if not heights:
        raise reading.no_column("elevation", "has no column for elevation")
    found = {"elevation": reading.use("elevation", _elevation(reading, lengths, heights))}
    plan = {"x": x[0], "y": y[0]} if x and y else {}
    drawn = plan and not _spread(reading.numbers(heights[0])) and _spread(reading.numbers(y[0]))
    if drawn and not reading.is_chosen("elevation"):
        raise reading.which_column("elevation", [*y, heights[0]])
    if (distance := _distance(reading, lengths, distances, plan, x)) is not None:
        return {"distance": distance, **found}
    if not plan:
        raise reading.no_column("distance", "has no column for distance, nor for both x and y")
    return {**plan, **found}


def in_plan(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Distances along the straight line that fits the points best, from its western or southern end, and offsets."""
    plan = np.column_stack((x - x.mean(), y - y.mean()))
    across, along = np.linalg.eigh(plan.T @ plan)[1].T
    distance = (plan * along * np.sign(along[np.argmax(np.abs(along))])).sum(axis=1)
    return distance - distance.min(), plan @ across


def are_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.abs(x).max() <= 180 and np.abs(y).max() <= 90 and max(np.ptp(x), np.ptp(y)) < 0.5)


def _numeric(reading: Reading, lengths: Lengths, column: Column) -> list[int]:
    return [index for index in reading.matches(column) if reading.is_chosen(column.role) or lengths.is_column(index)]


def _known(*columns: Floats) -> list[Floats]:
    known = np.isfinite(np.sum(columns, axis=0))
    return [column[known] for column in columns]


def _spread(values: Floats) -> float:
    (values,) = _known(values)
    return float(np.ptp(values)) if values.size else 0.0


def _are_numbers(reading: Reading, index: int) -> bool:
    """Whether a column may only number the points: its whole numbers mostly go up by one."""
    (values,) = _known(reading.numbers(index))
    steps = np.diff(np.sort(values))
    whole = steps.size and (values % 1 == 0).all() and (steps > 0).all()
    return bool(whole and 2 * (steps == 1).sum() > steps.size)


def _is_plainly(reading: Reading, index: int, names: str) -> bool:
    return bool(match_columns([reading.table.headers[index]], [Column("", names)]))


def _y_as_height(reading: Reading, lengths: Lengths, x: list[int], y: list[int], distances: list[int]) -> list[int]:
    """A drawing's section has x and y alone. With a third measure, y is a northing."""
    others = [index for index in reading.free() if index not in (*x, *y, *distances) and lengths.is_column(index)]
    others = [index for index in others if not _are_numbers(reading, index) and _spread(reading.numbers(index))]
    drawn = y and reading.words(y[0])[:1] == ["y"] and not reading.is_chosen("y")
    if not drawn or (x and (others or [index for index in distances if not _are_numbers(reading, index)])):
        raise reading.no_column("elevation", "has no column for elevation", [*others, *y] if others else ())
    return y


def _best_levels(reading: Reading, heights: list[int]) -> list[int]:
    """Beside "Elevation", a "Height" is that of a target or a bank."""
    ranks = ([index for index in heights if _is_plainly(reading, index, names)] for names in (_GROUND, _LEVEL))
    return next(filter(None, ranks), heights)


def _worded_levels(reading: Reading, lengths: Lengths) -> list[int]:
    """Where a header words the ground's level in its own way, as "Existing level" does: it, and every other level."""
    if reading.is_chosen("elevation"):
        return []
    own, others = [], []
    for index in filter(lengths.is_column, reading.free()):
        name = split_header(reading.table.headers[index])[0]
        if re.fullmatch(f"(?:{_GROUND_WORDS})+(?:{_LEVEL_WORDS})|[eon]gl", name):
            own += [] if _is_plainly(reading, index, _GROUND) else [index]
        if _is_plainly(reading, index, f"{_GROUND} {_LEVEL}") or re.search(f"(?:{_LEVEL_WORDS})$", name):
            others.append(index)
    return list(dict.fromkeys((*own, *others))) if own else []


def _elevation(reading: Reading, lengths: Lengths, best: list[int]) -> int:
    """Equally good headers must agree."""
    first = lengths.metres("elevation", best[0])
    for rival in best[1:]:
        own, other = _known(first, lengths.metres("elevation", rival))
        if not own.size or np.abs(own - other).max() > max(_ALIKE * np.ptp(own) / 2, 0.01):
            raise reading.which_column("elevation", best)
    return best[0]


def _distance(
    reading: Reading, lengths: Lengths, candidates: list[int], plan: dict[str, int], x: list[int]
) -> int | None:
    """The column of distances, or None where the coordinates are to give them."""
    if reading.is_chosen("distance") and (candidates or plan):
        return candidates[0] if candidates else None
    if plan and reading.is_chosen("x") and reading.is_chosen("y"):
        return None
    values = {index: lengths.metres("distance", index) for index in candidates}
    varied = [index for index in candidates if _spread(values[index]) > 0] or ([] if plan or x else candidates[:1])
    # Distances from point to point give way to their sum.
    varied = [index for index in varied if not any(_sums(values[index], values[other]) for other in varied)]
    sure = [index for index in varied if _is_plainly(reading, index, f"{_DISTANCES} {_SUMS}")]
    if plan:
        east, north = (lengths.metres(role, index) for role, index in plan.items())
        if (known := _known(east, north))[0].size > 1 and not are_degrees(*known):
            fitting = [index for index in varied if _fits_plan(values[index], east, north)] or [
                index for index in sure if _fits_stretched(values[index], east, north, lengths.named("distance", index))
            ]
            if not fitting and (doubtful := [index for index in sure if not _are_numbers(reading, index)]):
                why = "has distances that its coordinates do not bear out. To use those, choose none"
                raise reading.no_column("distance", why, doubtful)
            return fitting[0] if fitting else None
    numbered = [index for index in varied if index not in sure and _are_numbers(reading, index)]
    numbered = [index for index in numbered if not lengths.named("distance", index) and not _has_plus(reading, index)]
    measured = [index for index in varied if index not in numbered]
    if len(measured) > 1:
        return _of_several(reading, measured, sure, values)
    if numbered and not (measured or (x and not plan)):
        if np.nanmin(values[numbered[0]]) <= 0:
            return numbered[0]
        raise reading.no_column("distance", f"may only number its points in {reading.named(numbered[0])}", numbered)
    if numbered and measured and not _follows(values[measured[0]], values[numbered[0]]) and not sure:
        raise reading.which_column("distance", varied)
    if measured and not sure and x and not plan and not _same(values[measured[0]], lengths.metres("x", x[0])):
        raise reading.which_column("distance", [*measured, *x])
    return measured[0] if measured else x[0] if x and not plan else None


def _has_plus(reading: Reading, index: int) -> bool:
    return any("+" in cell[1:] for cell in reading.table.cells(index))


def _of_several(reading: Reading, indices: list[int], sure: list[int], values: dict[int, Floats]) -> int:
    first, *others = sure or indices
    offsets = [index for index in indices if _is_plainly(reading, index, "offset")]
    for other in (index for index in indices if index != first):
        (known,) = _known(values[first])
        if other in offsets and len(np.unique(known)) <= len(known) / 2:
            # Each chainage has its own cross-section.
            raise reading.which_part(first, "cross-sections")
        aside = other in offsets and _spread(values[other]) < 0.2 * _spread(values[first])
        if not (aside or _same(values[first], values[other])) and (other in others or other in offsets):
            raise reading.which_column("distance", indices)
    return first


def _follows(values: Floats, order: Floats) -> bool:
    values, order = _known(values, order)
    return runs_one_way(values[np.argsort(order)])


def _same(one: Floats, other: Floats) -> bool:
    """Whether two columns give the same distances, but for their origin and direction."""
    one, other = _known(one, other)
    return bool(one.size and min(np.ptp(one - other), np.ptp(one + other)) <= _ALIKE * np.ptp(one))


def _sums(legs: Floats, totals: Floats) -> bool:
    if legs is totals or len(legs) < 3:
        return False
    steps = np.abs(np.diff(totals))
    return any(np.allclose(steps, part, atol=0.02, rtol=0.005) for part in (legs[1:], legs[:-1])) and not _same(
        legs, totals
    )


def _fits_plan(distance: Floats, x: Floats, y: Floats) -> bool:
    """Whether distances are those along the line of the points, or from each to the next."""
    distance, x, y = _known(distance, x, y)
    if distance.size < 2:
        return False
    order = np.argsort(distance, kind="stable")
    walked = np.append(0.0, np.cumsum(np.hypot(np.diff(x[order]), np.diff(y[order]))))
    return _same(distance, in_plan(x, y)[0]) or _same(distance[order], walked)


def _fits_stretched(distance: Floats, x: Floats, y: Floats, unit: str) -> bool:
    """Web Mercator stretches the ground, though by less than feet do. A distance with its unit allows any scale."""
    scale = np.hypot(_spread(x), _spread(y)) / _spread(distance)
    return bool(scale and (unit or 1 < scale < 3) and _fits_plan(distance, x / scale, y / scale))


def _name_columns(reading: Reading) -> None:
    """A table with no header: distance and elevation; x, y and z; or a distance that x and y bear out, and z."""
    if reading.choices.columns:
        return
    free = reading.free()
    columns = dict(zip(free, _known(*(reading.numbers(index) for index in free))))
    roles: dict[str, int] = {}
    if len(free) > 4 or min(map(len, columns.values()), default=0) < 2:
        pass
    elif len(free) == 2:
        rising = [runs_one_way(column) for column in columns.values()]
        if rising[0] or not rising[1]:
            roles = dict(zip(("distance", "elevation"), free))
    elif len(free) == 3:
        x, y, z = columns.values()
        two_levels = np.ptp(y) > 0 and np.abs(y - z).max() < np.ptp(x) / 2 and np.ptp(y - z) < np.ptp(y)
        if not two_levels and not (_are_numbers(reading, free[0]) and x.min() <= 1 and np.ptp(y) > 0):
            roles = dict(zip(("x", "y", "elevation"), free))
    elif len(free) == 4:
        roles = _of_four(reading, columns)
    if not roles:
        raise reading.no_column("distance", "has no header, and its values do not show what each column is")
    reading.assume({role: reading.table.headers[index] for role, index in roles.items()}, {})
    named = ", ".join(f"{role} in column {index + 1}" for role, index in roles.items())
    reading.warnings.append(f"{reading.name} has no header, and was read as {named}.")


def _of_four(reading: Reading, columns: dict[int, Floats]) -> dict[str, int]:
    first, x, y, last = columns
    mapped = min(np.abs(columns[x]).min(), np.abs(columns[y]).min()) > 9000
    if mapped and np.ptp(columns[first]) > 0 and _fits_plan(columns[first], columns[x], columns[y]):
        return {"distance": first, "elevation": last}
    return {"x": x, "y": y, "elevation": last} if mapped and _are_numbers(reading, first) else {}
