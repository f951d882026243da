"""Values that vary over the map. Each kind of source is opened once, and can then be sampled from any thread."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from ...account import Account
from ...arrays import Floats, Integers, Mask
from ...errors import InputError
from ...gis.grid import Grid, Window
from ...gis.raster import RasterFacts
from ...gis.resampling import bilinear, nearest
from ...gis.vectors import parts
from ...tables.amounts import convert, converts, is_multiple
from ...tables.names import counted
from ...tables.numbers import decimal_marks, is_blank, parse_number
from ...terrain.dem import Dem
from ...terrain.height_units import SAME_UNIT
from ...terrain.places import Cells, Places
from ..model.measures import LEVELS
from ..model.values import ExponentialDepth, LinearDepth, PointValue, PolygonValue, RasterValue
from .cover import Cover
from .overview import crs_warning, elsewhere, overview, window_over
from .source_fill import stored_fills
from .source_units import Origin, may_hold_units, unit_question, with_unit_field
from .source_values import Reading, Role
from .zeros import zeros_of

_BELOW_GROUND, _ABOVE_GROUND = 500.0, 30.0
"""A map of levels is likely to lie within these distances of the DEM's lowest and highest ground."""


class Field:
    """A quantity that is known over the map, with NaN in its gaps."""

    reading: Reading | None = None
    """How the numbers of a raster or a field became the quantity."""

    def sample(self, places: Places) -> Floats:
        """The quantity at some places."""
        raise NotImplementedError

    def far(self, places: Places) -> Mask:
        """Where it is extrapolated far from any data."""
        return False

    @property
    def warnings(self) -> tuple[str, ...]:
        """What has been noticed in the source."""
        return ()

    @property
    def accounts(self) -> tuple[Account, ...]:
        """What was read from the source."""
        return ()

    def close(self) -> None:
        """Let go of any file."""


class RasterCells(Field):
    """A raster on any grid: read bilinearly for an amount, and by the nearest cell for classes and bearings."""

    def __init__(self, source: str, dem: Dem, smooth: bool, trend: bool = False) -> None:
        self.raster = dem.gis.open_raster(source)
        self._smooth, self._trend = smooth, trend
        self.name, grid = self.raster.name, self.raster.grid
        self._warnings = crs_warning(self.name, grid.crs, dem)
        try:
            self.overview = overview(self.raster.read, window_over(self.raster, dem))
        finally:
            self.close()  # A source that is refused has no owner to close it.
        self._shift = _shift(dem, grid)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings + self.raster.warnings

    def sample(self, places: Places) -> Floats:
        raster = self.raster
        stored = raster.read if isinstance(places, Cells) else raster.view

        def read(window: Window) -> Floats:
            return stored(window) if self.reading is None else self.reading(stored(window))

        if self._shift and isinstance(places, Cells):
            window = places.window
            return read(Window(window.row + self._shift[0], window.column + self._shift[1], *window.shape))
        x, y = places.coordinates_in(raster.grid.crs)
        if self._smooth:
            return bilinear(read, raster.grid, x, y, ragged=True, trend=self._trend)
        return nearest(read, raster.grid, x, y)

    def close(self) -> None:
        self.raster.close()


class RasterField(RasterCells):
    """The amounts in a raster."""

    reading: Reading

    def __init__(self, value: RasterValue, role: Role, dem: Dem) -> None:
        sloping = role.key in LEVELS and role.key != "lake" and not role.spread
        super().__init__(value.source, dem, smooth=role.key != "dip_direction", trend=sloping)
        facts, values = self.raster.facts, self.overview.values
        declared = "" if value.unit else _declared(self.name, facts, role, dem)
        origin = Origin(self.name, "", value.unit, declared, facts.description, facts.file)
        _check_tags(origin, facts, values, role)
        # A lake at level 255 may be all that a raster holds beside 0.
        fills = stored_fills(self.raster, values[~np.isnan(values)], byte_ends=role.key not in LEVELS)
        with self.raster:
            zeros = value.zeros == "nodata" if value.zeros else zeros_of(self.raster, (values == 0).any())
        self.reading = Reading(origin, role, values, fills, _likely(role, dem), zeros)
        _check_feet(self.reading, facts, dem)
        gaps = self.overview.gaps(self.reading.stored.size)
        self._account = self.reading.account(self.overview.read, gaps, self.reading.zero_share(values))

    @property
    def warnings(self) -> tuple[str, ...]:
        return super().warnings + self.reading.warnings

    @property
    def accounts(self) -> tuple[Account, ...]:
        return (self._account,)


class Polygons(Field):
    """A polygon layer in the DEM's CRS. It samples as the number of the polygon at each place, or −1."""

    def __init__(self, source: str, dem: Dem) -> None:
        self.layer = layer = dem.gis.read_layer(source, "Polygon")
        shapes = [feature.geometry for feature in layer.features]
        if not any(parts(shape, "Polygon") for shape in shapes):
            raise InputError(f"{layer.name} holds no polygons.")
        self.index = dem.polygons(shapes, layer.crs)
        self._touching = self.index.touching(dem.grid.bounds)
        if not self._touching:
            raise elsewhere(layer.name, dem)
        self._warnings = layer.warnings + crs_warning(layer.name, layer.crs, dem)
        self.cover = Cover(self.index, dem)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    def read(self, used: int) -> str:
        """How many of the polygons are `used`, in words."""
        every = counted(len(self.layer.features), "polygon")
        return every if used == len(self.layer.features) else f"{used:,} of {every}"

    def column(self, field: str) -> dict[int, Any]:
        """A field's values by polygon, without blanks and without the polygons that lie away from the DEM."""
        own = self.layer.field(field)
        values = {number: self.layer.features[number].attributes.get(own) for number in self._touching}
        return {number: value for number, value in values.items() if value is not None and str(value).strip()}

    def sample(self, places: Places) -> Integers:
        def numbers() -> Integers:
            found = np.full(places.shape, -1, np.int32)
            for number, index in places.inside(self.index):
                found[index] = number
            return found

        return places.keep((self, "numbers"), numbers)


class PolygonField(Field):
    """The numbers in a field of a polygon layer. Overlapping loads add up; otherwise the last polygon holds."""

    reading: Reading

    def __init__(self, value: PolygonValue, role: Role, polygons: Polygons, dem: Dem) -> None:
        self._polygons = polygons
        self._additive = role == Role("surcharge")
        origin = Origin(polygons.layer.name, polygons.layer.field(value.field), value.unit)
        # The extra last entry is the one that −1 picks.
        stored = np.full(len(polygons.layer.features) + 1, np.nan)
        column, layer = polygons.column(value.field), polygons.layer
        stored[list(column)] = _numbers(list(column.values()), origin)
        beside = {
            field: [str(feature.attributes.get(field) or "") for feature in layer.features]
            for field in filter(may_hold_units, layer.fields)
        }
        origin, stored = with_unit_field(origin, role.measure, stored, beside)
        self.reading = Reading(origin, role, stored, likely=_likely(role, dem))
        self.values = self.reading(stored)
        known = {number: f"{stored[number]:g}" for number in np.flatnonzero(~np.isnan(self.values)).tolist()}
        self._overlaps = () if self._additive else polygons.cover.overlap_warning(str(origin), known)
        covered = f"They cover {polygons.cover.share_of(known)} of the DEM."
        self._account = self.reading.account(polygons.read(len(known)), covered)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.reading.warnings + self._overlaps

    @property
    def accounts(self) -> tuple[Account, ...]:
        return (self._account,)

    def sample(self, places: Places) -> Floats:
        if not self._additive:
            return self.values[self._polygons.sample(places)]
        total = np.zeros(places.shape)
        for number, index in places.inside(self._polygons.index):
            total[index] += np.nan_to_num(self.values[number])
        return total


class PointField(Field):
    """The numbers in a field of a point layer, interpolated."""

    reading: Reading

    def __init__(self, value: PointValue, role: Role, dem: Dem) -> None:
        from ...site.surfaces.interpolation import read_points

        points = read_points(value.source, dem, value.field)
        origin = Origin(points.name, points.header, value.unit, points.unit)
        beside = {header: cells for header, cells in points.columns.items() if may_hold_units(header)}
        origin, values = with_unit_field(origin, role.measure, points.values, beside)
        self.reading = Reading(origin, role, values, likely=_likely(role, dem))
        self._surface = points.surface(self.reading(values))
        self._account = self.reading.account(counted(self.reading.stored.size, "point"), points.placed)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._surface.warnings + self.reading.warnings

    @property
    def accounts(self) -> tuple[Account, ...]:
        return (self._account,)

    def sample(self, places: Places) -> Floats:
        return self._surface.at(places.x, places.y)

    def far(self, places: Places) -> Mask:
        return self._surface.far(places.x, places.y)


class SlopeField(Field):
    """A soil depth that follows from the slope."""

    def __init__(self, law: LinearDepth | ExponentialDepth) -> None:
        self._law = law

    def sample(self, places: Places) -> Floats:
        return depth_from_slope(self._law, places.tan_slope)


class Opened:
    """The sources that have been opened on one DEM, so that each is read once however many inputs name it."""

    def __init__(self, dem: Dem) -> None:
        self.dem = dem
        self._sources: dict[Any, Any] = {}
        self._lock = threading.RLock()

    def once(self, key: Any, load: Callable[[], Any]) -> Any:
        """What `load` gives, which is called only the first time for each key."""
        with self._lock:
            if key not in self._sources:
                self._sources[key] = load()
            return self._sources[key]

    def known(self, key: Any) -> Any:
        """What has been loaded for a key, or None."""
        return self._sources.get(key)

    def polygons(self, source: str) -> Polygons:
        """A polygon layer."""
        return self.once(("polygons", source), lambda: Polygons(source, self.dem))

    def field(self, value: Any, role: Role) -> Field:
        """The field of a value that is not a number."""
        dem = self.dem
        if isinstance(value, RasterValue):
            return self.once((value, role), lambda: RasterField(value, role, dem))
        if isinstance(value, PolygonValue):
            return self.once((value, role), lambda: PolygonField(value, role, self.polygons(value.source), dem))
        if isinstance(value, PointValue):
            if role == Role("dip_direction"):
                raise InputError("A dip direction cannot be interpolated between points. Use polygons or a raster.")
            return self.once((value, role), lambda: PointField(value, role, dem))
        return self.once(value, lambda: SlopeField(value))

    def close(self) -> None:
        """Let go of every file."""
        for source in list(self._sources.values()):
            if isinstance(source, Field):
                source.close()


def depth_from_slope(law: LinearDepth | ExponentialDepth, tan_slope: Floats) -> Floats:
    """The soil's vertical depth on a slope."""
    if isinstance(law, ExponentialDepth):
        return np.maximum(law.min_depth, law.scale * np.exp(-law.rate * np.degrees(np.arctan(tan_slope))))
    gentle, steep = math.tan(math.radians(law.min_slope)), math.tan(math.radians(law.max_slope))
    return law.max_depth - (law.max_depth - law.min_depth) * np.clip((tan_slope - gentle) / (steep - gentle), 0, 1)


def _numbers(cells: list[Any], origin: Origin) -> list[float]:
    """Text is read as in a table. "1.250" has a decimal point unless another cell has a decimal comma."""
    marks = decimal_marks(cell.strip() for cell in cells if isinstance(cell, str))

    def number(text: str) -> float:
        mark = next(iter(marks)) if len(marks) == 1 else None if marks or "," in text else "."
        try:
            return math.nan if is_blank(text) else parse_number(text, mark)
        except ValueError as error:
            raise InputError(f'The field {origin} must hold numbers, but holds "{text[:40]}", which {error}.') from None

    return [number(cell.strip()) if isinstance(cell, str) else float(cell) for cell in cells]


def _declared(name: str, facts: RasterFacts, role: Role, dem: Dem) -> str:
    """The band's unit. A raster made from a DEM has that of its vertical CRS, or its Zunits, whatever it holds."""
    unit = facts.unit or facts.z_unit
    metres = convert(1.0, unit, "m") if converts(unit, "m") else math.nan
    vertical = dem.gis.crs_facts(facts.grid.crs).vertical_unit if facts.unit and facts.grid.crs else None
    lent = math.isclose(metres, vertical or 0, rel_tol=1e-5) if facts.unit else bool(unit)
    if not lent or role.key in LEVELS:
        return unit
    if role.measure.unit == "m" and metres != 1:
        cause = f'The vertical CRS of {name} is in "{unit}", which its {role.label} may or may not share.'
        raise unit_question(cause, role.measure)
    return ""


def _check_tags(origin: Origin, facts: RasterFacts, values: Floats, role: Role) -> None:
    """A scale that is only in the metadata must be applied once: neither twice, nor never."""
    if not facts.tagged:
        return
    tags = "{} has a scale_factor of {:g} and an add_offset of {:g} in its metadata".format(origin, *facts.tagged)
    if facts.tagged == (facts.scale, facts.offset):
        if is_multiple(unit := origin.named or origin.declared):
            raise unit_question(f'{tags}, which are applied, and "{unit}" would scale it again.', role.measure)
    elif not origin.named and not (np.nan_to_num(values) % 1).any():
        remedy = f'If they are not, name a multiple such as "{facts.tagged[0]:g} {facts.unit or role.measure.units[0]}"'
        remedy = "If they are not, set them as the band's scale and offset" if facts.tagged[1] else remedy
        raise unit_question(f"{tags}, which may or may not be in its values already. {remedy}.", role.measure)


def _check_feet(reading: Reading, facts: RasterFacts, dem: Dem) -> None:
    """Reprojecting can turn levels into metres and leave the band saying feet, as it does to a DEM."""
    role, unit = reading.role, reading.unit.unit
    if role.key not in LEVELS or role.spread or reading.origin.named or not facts.unit or np.isnan(reading.middle):
        return
    in_feet = math.isclose(convert(1.0, unit, "ft"), 1, rel_tol=SAME_UNIT)
    if not in_feet or not facts.grid.crs or dem.gis.crs_facts(facts.grid.crs).vertical_unit:
        return
    heights = overview(dem.read, dem.grid.whole).values
    ground = np.nan if np.isnan(heights).all() else float(np.nanmedian(heights))
    if abs(reading.middle - ground) < abs(convert(reading.middle, unit, "m") - ground):
        cause = f'{reading.holds} and says "{facts.unit}", but in metres it lies nearer the ground ({ground:.0f} m).'
        raise unit_question(f"{cause} Reprojecting can convert levels and leave the band's unit.", role.measure)


def _likely(role: Role, dem: Dem) -> tuple[float, float] | None:
    if role.key not in LEVELS or role.spread:
        return None
    heights = overview(dem.read, dem.grid.whole).values
    if np.isnan(heights).all():
        return None
    return float(np.nanmin(heights)) - _BELOW_GROUND, float(np.nanmax(heights)) + _ABOVE_GROUND


def _shift(dem: Dem, grid: Grid) -> tuple[int, int] | None:
    """The rows and columns from the DEM's cells to a raster's, if its cells are the same ones."""
    columns, rows = np.array([0, dem.grid.width, 0]), np.array([0, 0, dem.grid.height])
    x, y = dem.gis.transform(*dem.grid.to_map(columns, rows), dem.crs, grid.crs)
    own_columns, own_rows = grid.to_cell(grid.near(x), y)
    shifts = np.array([own_rows - rows, own_columns - columns])
    whole = np.round(shifts[:, :1])
    return (int(whole[0, 0]), int(whole[1, 0])) if (np.abs(shifts - whole) < 1e-4).all() else None
