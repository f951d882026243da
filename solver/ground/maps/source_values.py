"""How a source's numbers become an input: without their fill, in the model's unit, and with an account of both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...account import Account, QuestionError, Use, percentage
from ...arrays import Floats
from ...errors import InputError
from ...tables.amounts import convert, is_logarithm, is_multiple
from ..model.input_ranges import check_input
from ..model.measures import MEASURES, SHAKING, Measure
from ..model.values import ZEROS
from .source_fill import packed_fills, usual_fills
from .source_units import Origin, source_unit, unit_question
from .zeros import Zeros

_DEPTHS = ("depth", "max_depth")
_SHAKEMAP = " ShakeMap's rasters hold natural logarithms."
_IF_REAL = ' If its zeros are real, say so: "Zeros" in the dock, or "zeros": "values" beside "raster" in a model file.'
_WHAT_ZEROS = (
    'Say which they are: "Zeros" in the dock, or "zeros": "values" or "nodata" beside "raster" in a model file. '
    "Or declare 0 as its NoData."
)
_LEAST_LOGGED = 1e-20
"""No input is so small, but the logarithm −99 makes it so."""


@dataclass(frozen=True)
class Role:
    """The input that a source fills, by its key in `MEASURES`. With `spread`, the source is its standard deviation."""

    key: str
    spread: bool = False

    @property
    def measure(self) -> Measure:
        return MEASURES[self.key]

    @property
    def label(self) -> str:
        return f"standard deviation of the {self.measure.label}" if self.spread else self.measure.label


class Reading:
    """Call it on a source's numbers. It is settled by `values`, which are all of those or a fair sample.

    `fills` are known to mean no data, each with the form in which it is stored. `likely` takes the place of the
    measure's own bounds, and `zeros` says how those of a raster lie, or whether the user takes them for no data.
    """

    def __init__(
        self,
        origin: Origin,
        role: Role,
        values: Floats,
        fills: Mapping[float, float] | None = None,
        likely: tuple[float, float] | None = None,
        zeros: Zeros | bool = False,
    ) -> None:
        self.origin, self.role, self._measure = origin, role, role.measure
        self.unit = source_unit(origin, self._measure)
        if role.spread and is_logarithm(self.unit.unit):
            raise InputError(f"{origin} holds logarithms, but a standard deviation is in the unit of its mean.")
        self._likely = likely or self._measure.likely
        values = values[~np.isnan(values)]
        self._as_stored = fills or {}
        known = [*self._as_stored, *(packed_fills(values) if is_multiple(self.unit.unit) else ())]
        self._zeros_chosen = isinstance(zeros, bool)
        known += [0.0] if (zeros if isinstance(zeros, bool) else self._zero_is_fill(zeros, values)) else []
        certain, suspected = usual_fills(values[~_among(values, known)], self._impossible, self._unlikely)
        self._fills = (*known, *certain)
        self._met: frozenset[float] = frozenset()
        self.stored = values[~np.isnan(self._without_fill(values))]
        """The `values` that are real, in the source's unit."""
        self._doubts = tuple(
            f"{origin} holds {fill:g}, far above its other values, and that was read as the {role.label}. "
            "If it is a fill that stands for no data, declare it as NoData or leave it blank."
            for fill in suspected
        )
        if role.key in SHAKING and (self._converted(self.stored) < 0).any():
            raise unit_question(f"{self.holds}, but the {role.label} cannot be below 0.{_SHAKEMAP}", self._measure)
        if not self.unit.stated and not role.spread:
            self._doubts += self._doubted_unit()

    def __call__(self, values: Floats) -> Floats:
        """The input, with NaN for no data. The array that is given is not changed."""
        return self._converted(self._without_fill(values))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts, and the fills that have been met so far."""
        fills = (
            f"{self.origin} holds the fill {self._as_stored.get(fill, fill):g} but does not declare it as NoData. "
            f"It was taken as NoData.{'' if fill or self._impossible(0.0) else _IF_REAL}"
            for fill in sorted(self._met)
            if fill or not self._zeros_chosen
        )
        return (*self._doubts, *fills)

    @property
    def middle(self) -> float:
        """The median of the stored values above 0, or NaN. Zero is the same in every unit."""
        above = self.stored[self.stored > 0]
        return float(np.median(above)) if above.size else np.nan

    @property
    def holds(self) -> str:
        """The source and the range of its numbers, to begin a sentence."""
        return f"{self.origin} holds {_span(self._ends, '')}"

    @property
    def _ends(self) -> Floats:
        return np.array([self.stored.min(), self.stored.max()], float)

    def check(self, name: str, amount: Floats) -> tuple[str, ...]:
        """`check_input`, with the source and its unit named."""
        advice = f"It comes from {self.origin}, read {self._in_unit()}. If it is in another unit, name that."
        try:
            return tuple(f"{warning} {advice}" for warning in check_input(name, amount))
        except InputError as error:
            raise QuestionError(f"{str(error).strip()} {advice}", "unit", self._measure.units) from None

    def cautions(self) -> tuple[str, ...]:
        """What `check` would say of the values that it was settled by, with a refusal as one more warning."""
        try:
            return () if self.role.spread else self.check(self.role.key, self(self.stored))
        except InputError as error:
            return (str(error),)

    def account(self, read: str, *more: str) -> Account:
        """The account of a source of which `read`, such as "40 polygons", was read."""
        field, unit, own = self.origin.field, self.unit.unit, self._measure.unit
        values = "no values"
        if self.stored.size:
            ends = self._ends
            values = _span(ends, unit)
            if (self._converted(ends) != ends).any():
                values += f", which is {_span(self._converted(ends), own)}"
        where = f'"{field}" of {read}' if field else read
        label = self.role.label if self.role.key in ("ru", "kh") else self.role.label[0].upper() + self.role.label[1:]
        sentence = f"{label} from {where}, {self._in_unit()}, {self.unit.why}: {values}."
        use = Use(self.role.key, field or "band 1", unit)
        return Account(self.origin.source, " ".join(filter(None, (sentence, *more))), (use,))

    def zero_share(self, values: Floats) -> str:
        """A sentence on the zeros among a raster's `values`. A depth always has one, since 0 is bare rock."""
        share = float(np.mean(values == 0))
        if not share:
            return "None of those cells is 0." if self.role.key in _DEPTHS else ""
        read = "taken as no data" if 0 in self._fills else "read as values"
        return f"{percentage(share).capitalize()} of those cells are 0, {read}."

    def _in_unit(self) -> str:
        return {"": "as a ratio", "°": "in degrees"}.get(self.unit.unit, f"in {self.unit.unit}")

    def _without_fill(self, values: Floats) -> Floats:
        filled = _among(values, self._fills)
        if not filled.any():
            return values
        self._met |= set(np.unique(values[filled]).tolist())
        return np.where(filled, values.dtype.type(np.nan), values)

    def _converted(self, values: Floats) -> Floats:
        if self.unit.unit == self._measure.unit:
            return values
        with np.errstate(over="ignore"):
            return convert(values.astype(float), self.unit.unit, self._measure.unit).astype(values.dtype)

    def _zero_is_fill(self, zeros: Zeros, values: Floats) -> bool:
        if self.role.spread or not zeros.step:
            return False
        if self._impossible(0.0):
            return True
        fill = zeros.are_fill(self.role.key, float(self._converted(np.array([zeros.step]))[0]))
        # Zeros that lie away from the DEM change no answer.
        if fill is None and (values == 0).any():
            edge = "along a straight edge" if zeros.straight else "towards its border"
            raise QuestionError(
                f"{self.origin} drops sheer to cells of exactly 0 {edge}, as a clip does. "
                f"{percentage(float(np.mean(values == 0))).capitalize()} of its cells over the DEM are 0, and may be "
                f"the {self.role.label} or stand for no data. {_WHAT_ZEROS}",
                "zeros",
                ZEROS,
            )
        return fill is not False

    def _impossible(self, stored: float) -> bool:
        try:
            check_input(self.role.key, self._converted(np.array([stored])))
        except InputError:
            return True
        return False

    def _unlikely(self, stored: float) -> bool:
        value = self._converted(np.array([stored]))
        vanishing = is_logarithm(self.unit.unit) and value[0] < _LEAST_LOGGED
        if vanishing or self._impossible(stored) or not _within(value[0], self._likely):
            return True
        return bool(check_input(self.role.key, value))

    def _doubted_unit(self) -> tuple[str, ...]:
        measure, middle = self._measure, self.middle
        if not self.stored.size:
            return ()
        holds = self.holds
        value = convert(middle, self.unit.unit, measure.unit)
        if self.unit.wordlike and _within(middle, self._likely):
            raise unit_question(f'{holds}, and the "{self.unit.unit}" in its name may or may not be its unit.', measure)
        if np.isnan(value) or _within(value, self._likely):
            return ()
        if not _within(value, measure.credible):
            logarithms = _SHAKEMAP if self.role.key in SHAKING else ""
            raise unit_question(f"{holds}, which cannot be the {measure.label} {self._in_unit()}.{logarithms}", measure)
        others = [
            unit
            for unit in measure.others
            if not is_logarithm(unit) and _within(convert(middle, unit, measure.unit), self._likely)
        ]
        guess = f" Is it in {' or '.join(others[:2])}?" if others else ""
        return (f"{holds}, which is unlikely for the {measure.label} {self._in_unit()}.{guess} Name its unit.",)


def _among(values: Floats, fills: Sequence[float]) -> Floats:
    """`isin`, which passes over a tile only for the fills that lie within its range."""
    found = np.zeros(values.shape, bool)
    if values.size:
        low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
        for fill in np.array(fills, values.dtype):
            if low <= fill <= high:
                found |= values == fill
    return found


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bool(bounds[0] <= value <= bounds[1])


def _span(ends: Floats, unit: str) -> str:
    low, high = (f"{end:.0f}" if 1e4 <= abs(end) < 1e9 else f"{end + 0.0:.4g}" for end in ends)
    figures = low if low == high else f"{low} to {high}"
    return f"{figures}{unit}" if unit in ("", "°", "%") else f"{figures} {unit}"
