"""The unit of a DEM's heights."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..account import QuestionError
from ..errors import InputError
from ..gis.crs import CrsFacts
from ..gis.grid import Grid
from ..gis.raster import RasterFacts
from ..tables.amounts import convert, converts, without_datum
from ..tables.table_columns import split_header

METRES = {"m": 1.0, "ft": 0.3048, "ftUS": 1200 / 3937}
Z_UNITS = tuple(METRES)
# People type the metres in a foot as 0.305, and the feet in a metre as 3.28.
SAME_UNIT = 0.002
REMEDY = 'Set the unit of height to {}: "Heights" in the dock, Z_UNIT in Processing, or --z-unit.'
_WORDS = {"m": "metres", "ft": "feet", "ftUS": "US survey feet"}
# GDAL gives a band the unit of its vertical CRS, spelt so. Without that CRS, it has been through `gdalwarp`.
_LENT = ("US survey foot", "foot")
# What a band may hold in place of a unit: the name of the quantity, of its datum, or of nothing.
_NO_UNIT = re.compile(
    r"(?:(?:elev(?:ations?)?|heights?|alt(?:itude)?|z|de?[mst]m?|terrain|surface|ground|orthometric|ellipsoid(?:al)?"
    r"|above|mean|sea|level|a?msl|asl|(?:navd|ngvd|egm|wgs) ?\d*|values?|data|dn|band ?\d*|gr[ae]y|1|no|not|units?"
    r"|unitless|dimensionless|unknown|undefined|unspecified|specified|set|none|null|na|default|other)\b ?)*"
)


@dataclass(frozen=True)
class Doubt:
    """Why the heights may be in another unit, of so many `metres`."""

    cause: str
    metres: float = 1.0
    conflict: bool = False
    """Whether the file declares both units, so that no slope can settle it."""
    warped: bool = False
    """Whether it bears the marks of a reprojection that leaves metres under the name of feet."""


@dataclass(frozen=True)
class HeightUnit:
    """So many `metres`, with the `reason` for taking it."""

    metres: float
    reason: str
    doubt: Doubt | None = None

    @property
    def name(self) -> str:
        names = (name for name, size in METRES.items() if math.isclose(size, self.metres, rel_tol=5e-7))
        return next(names, f"{self.metres:g} m")

    @property
    def words(self) -> str:
        return _WORDS.get(self.name, f"units of {self.name}")

    @property
    def note(self) -> str:
        """The sentence for the account."""
        return f"The DEM's heights are taken in {self.words}, {self.reason}."


def height_unit(chosen: str | None, name: str, raster: RasterFacts, crs: CrsFacts | None) -> HeightUnit:
    """The unit of the DEM called `name`. One that it declares and that is not known is a question."""
    unit = _chosen(chosen) if chosen and chosen != "auto" else _stored(name, raster, crs)
    # A scale that turns the unit into metres or into the map's own has done the converting.
    for result in (1.0, crs.unit if crs else 1.0):
        if _same(raster.elevation[0], unit.metres / result) and not _same(unit.metres, result):
            return HeightUnit(result, "to which the layer's Elevation scale converts them")
    return unit


def tagged_metres(tag: str) -> float | None:
    """The metres in the unit that a raster names, as "ft", "m above sea level" or "Height (ft)", if it is a length."""
    lengths = (without_datum(text) for text in (tag, split_header(tag)[1], re.split(r"\bin\s+", tag)[-1]))
    return next((convert(1.0, length, "m") for length in lengths if converts(length, "m")), None)


def unit_question(cause: str, units: Sequence[str] = Z_UNITS) -> QuestionError:
    """Ask for the unit of a DEM's heights, and say where each door takes the answer."""
    return QuestionError(f"{cause} {REMEDY.format(' or '.join(units))}", "z_unit", units)


def without_remedy(question: QuestionError) -> str:
    """The words of a `unit_question`, for a place that offers the answers itself."""
    return str(question).removesuffix(REMEDY.format(" or ".join(question.candidates))).strip()


def _was_reprojected(grid: Grid, crs: CrsFacts) -> bool:
    """Whether a grid's cells have a size that nobody would choose, such as 5.9964 ft, or are in degrees."""
    _, east_column, east_row, _, north_column, north_row = grid.transform
    sides = math.hypot(east_column, north_column), math.hypot(east_row, north_row)
    return crs.geographic or not all(_is_round(side) or _is_round(side * crs.unit) for side in sides)


def _is_round(size: float) -> bool:
    return math.isclose(size, float(f"{size:.3g}"), rel_tol=1e-5)


def _chosen(chosen: str) -> HeightUnit:
    if chosen not in METRES:
        raise InputError(f'The unit of height "{chosen}" is not known. Use one of: {", ".join(Z_UNITS)}.')
    return HeightUnit(METRES[chosen], "as was chosen")


def _stored(name: str, raster: RasterFacts, crs: CrsFacts | None) -> HeightUnit:
    vertical = crs.vertical_unit if crs else None
    map_feet = crs.unit if crs and not crs.geographic and _same(crs.unit, METRES["ft"]) else None
    if metres := tagged_metres(raster.unit):
        return HeightUnit(metres, "as the raster says", _band_doubt(metres, raster, crs) if crs else None)
    if vertical:
        unit = HeightUnit(vertical, "as its vertical CRS says")
    elif metres := tagged_metres(raster.z_unit):
        unit = HeightUnit(metres, "as the Zunits of its projection file say")
    elif unknown := next(filter(_may_be_unit, (raster.unit, raster.z_unit)), ""):
        raise unit_question(f'{name} gives its unit as "{unknown}", which is no known unit of height.')
    elif metres := tagged_metres(split_header(re.sub(r"\d[\d.]*[\s_-]*\w*", "", raster.description))[1]):
        unit = HeightUnit(metres, "as its band's description says")
    elif crs and map_feet:
        cause = "It names no unit. Its CRS is in feet, but reprojecting to such a CRS leaves metres as they are."
        unit = HeightUnit(
            map_feet, "because its CRS is in feet", Doubt(cause, warped=_was_reprojected(raster.grid, crs))
        )
    else:
        unit = HeightUnit(1.0, "because it names no other unit")
    return replace(unit, reason=f'{unit.reason} (its band says only "{raster.unit}")') if raster.unit else unit


def _band_doubt(metres: float, raster: RasterFacts, crs: CrsFacts) -> Doubt | None:
    says = f'Its band says "{raster.unit}"'
    if vertical := crs.vertical_unit:
        # A scale that converts the one into the other reconciles them.
        if any(_same(vertical, metres * scale) for scale in (1.0, raster.scale, raster.elevation[0])):
            return None
        return Doubt(f"{says}, but its vertical CRS is in {HeightUnit(vertical, '').words}.", vertical, conflict=True)
    reprojected, lent = _was_reprojected(raster.grid, crs), raster.unit in _LENT
    if not _same(metres, METRES["ft"]) or (_same(crs.unit, metres) and not (reprojected or lent)):
        return None
    cause = f"{says}, but reprojecting can turn heights into metres and leave the band's unit as it was."
    return Doubt(cause, warped=reprojected and lent)


def _may_be_unit(tag: str) -> bool:
    return not _NO_UNIT.fullmatch(" ".join(re.findall(r"[^\W_]+|[%°]", tag.lower())))


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=SAME_UNIT)
