"""A ground model laid on a DEM: the one place where it turns into numbers, for cells and for sections alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Container
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...account import Account
from ...arrays import Amount, Floats, Mask, plain, where
from ...gis.polygons import PolygonIndex
from ...gis.source import absolute
from ...laws.features import UNREACHED
from ...progress import Progress, silent
from ...site.site_sources import Piezometers
from ...terrain.dem import Dem
from ...terrain.places import Places
from ..maps.fields import Field, Opened, PolygonField
from ..maps.geology import ZoneMap
from ..maps.source_values import Role
from ..model.checks import assumed_inputs, assumed_warning, check_model, material_names
from ..model.copies import Copied
from ..model.description import (
    DEEPEST_ROOTS,
    USUAL_ROOTS,
    Depth,
    Elevation,
    FromBoreholes,
    GroundModel,
    Plane,
    Recharge,
    WaterElevation,
    Zones,
)
from ..model.file import model_to_json
from ..model.input_ranges import check_input
from ..model.inputs import inputs, parts_of_kind, with_sources
from ..model.measures import input_key
from ..model.values import PointValue, PolygonValue, RasterValue, Uncertain, Value
from .banks import Banks
from .column import Bed, Columns, Draw, Spread, Stratum
from .properties import merge_soils, sample_soil
from .tops import BoreholeField, PlacedPlane, cut_off
from .water import Catchment, Groundwater, HeadField, cos_squared, follows_ground, is_corrected

CUT_OFF = "The water table lies above the ground in places, and was cut off there. A lake's level is given on its own."
ARTESIAN = "The piezometers' head lies above the ground in places, and is taken as artesian pressure there."
LEVELS = "The DEM's heights are not in metres, but the ground model's levels are read as metres, as they always are."

CATCHMENT = "catchment"

Lookup = Callable[[str, Value], Amount]


class Ground:
    """A ground model with its sources open on a DEM. Any thread may sample it."""

    def __init__(self, model: GroundModel, dem: Dem, progress: Progress = silent, opened: Opened | None = None) -> None:
        self.model = model
        self.dem = dem
        self._opened = opened or Opened(dem)
        self._warnings = check_model(replace(model, assumed=()))
        self._noticed: dict[str, tuple[str, ...]] = {}
        self._fields: list[Field] = []
        for name, value in inputs(model).items():
            self._open(name, value)
        self.strata = self._load_strata() if model.boreholes else None
        """The boreholes, placed on the DEM."""
        self._materials = [self._material(layer.material) for layer in model.layers]
        self.laid = {name for own in self._materials for name in ([own] if isinstance(own, str) else own.names)}
        """The materials that a layer uses."""
        self._warnings += assumed_warning(assumed_inputs(model, self.laid))
        self.copied = _copied(model, self.laid)
        """What was said of the tables that gave those materials, and the storm."""
        self._tops = [self._top(index, layer.top) for index, layer in enumerate(model.layers)]
        self._water = Groundwater(model.water, self._water_field(progress))
        self._banks = self._lake_banks()
        self._fields += [self._banks] if self._banks else []
        outlined = [part for part in parts_of_kind(model, PolygonValue, Zones) if part.field is not None]
        layers = [self._opened.polygons(source) for source in dict.fromkeys(part.source for part in outlined)]
        self._fields += layers
        self.outlines: list[PolygonIndex] = [layer.index for layer in layers]
        """The polygons at whose edges something changes in a step."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Routing takes the whole DEM, so a cluster's workers are sent the catchment and do not each compute it.
        return _reopened, (with_sources(self.model, absolute), self.dem, self._opened.known(CATCHMENT))

    def __enter__(self) -> Ground:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the DEM, the model and its sources, with what has been noticed in the places sampled so far."""
        levels = self.model.lake is not None or parts_of_kind(self.model, Elevation, Plane, WaterElevation)
        return self.dem.warnings + ((LEVELS,) if levels and self.dem.z_unit != "m" else ()) + self.model_warnings

    @property
    def model_warnings(self) -> tuple[str, ...]:
        """The `warnings` without the DEM's."""
        noticed = [texts for _, texts in sorted(self._noticed.copy().items())]
        sources = [*(field.warnings for field in self._fields), self.strata.warnings if self.strata else ()]
        groups = (self.copied.warnings, self._warnings, *sources, *noticed)
        return tuple(dict.fromkeys(text for group in groups for text in group))

    @property
    def accounts(self) -> tuple[Account, ...]:
        """What was read from the DEM and from each source of the model."""
        sources = [self.strata.accounts if self.strata else (), *(field.accounts for field in self._fields)]
        sources.append(self.copied.accounts)
        return tuple(dict.fromkeys((self.dem.account, *(account for own in sources for account in own))))

    def close(self) -> None:
        """Let go of every file, the DEM's too. Sampling again reopens them."""
        self._opened.close()
        self.dem.close()

    def with_model(self, model: GroundModel) -> Ground:
        """Another model on the same DEM, which shares the sources that are already open."""
        return Ground(model, self.dem, opened=self._opened)

    def amount(self, value: Value, places: Places, name: str, draw: Draw | None = None) -> Amount:
        """Any value at some places, in the unit of the input of that `name` and held to its limits."""
        if isinstance(value, (int, float, np.number)):
            return float(value)
        if isinstance(value, Uncertain):
            spread = self._spread(value, places, name)
            return plain(draw(name, spread)) if draw else spread.mean
        field = self.field(value, name)

        def checked() -> Floats:
            sampled = places.keep(field, lambda: field.sample(places))
            self._notice(name, (field.reading.check if field.reading else check_input)(name, sampled))
            return sampled

        return places.keep((field, name), checked)

    def field(self, value: Value, name: str) -> Field:
        """The open source of a value that is neither a number nor uncertain, for the input of that `name`."""
        return self._opened.field(value, Role(input_key(name)))

    def catchment(self, places: Places, progress: Progress = silent) -> Amount:
        """The area per unit of contour length, in metres: the model's own, or else routed once over the whole DEM."""
        water = self.model.water
        if isinstance(water, Recharge) and water.catchment is not None:
            return self.amount(water.catchment, places, "water.catchment")
        return self._routed(progress).sample(places)

    def columns(self, places: Places, draw: Draw | None = None) -> Columns:
        """The layers, water and loads under some places. Without `draw`, uncertain inputs take their means."""
        model, amount = self.model, self._lookup(places, draw)
        layers, missing = self._layers(places, amount)
        floor = self._floor(layers, amount)
        if draw is None and _has_soil_under_rock(layers):
            self._notice("floor", (UNREACHED,))

        def optional(name: str, absent: Amount) -> Amount:
            return absent if getattr(model, name) is None else amount(name, getattr(model, name))

        lake, kh = optional("lake", math.nan), optional("kh", 0.0)
        if self._banks is not None:
            lake = self._banks.filled(lake, places)
        lake_depth = math.inf if model.lake is None else _filled(places.z - lake, math.inf)
        table = self._water.depth(places, amount, lambda: floor)
        if draw is None and np.any(table < np.minimum(lake_depth - 1e-3, 0.0)):
            self._notice("water", (ARTESIAN if isinstance(model.water, Piezometers) else CUT_OFF,))
        if not isinstance(model.water, Piezometers):
            table = plain(np.maximum(table, 0.0))
        return Columns(
            places=places,
            layers=layers,
            floor=floor,
            water_depth=table if model.lake is None else np.minimum(table, lake_depth),
            correction=lambda: self._correction(places, lake_depth <= table if model.lake is not None else False),
            water_unit_weight=float(model.water_unit_weight),
            pool_depth=plain(np.maximum(-lake_depth, 0.0)),
            lake=lake,
            surcharge=_filled(optional("surcharge", 0.0), 0.0),
            kh=kh,
            root_cohesion=_filled(optional("root_cohesion", 0.0), 0.0),
            root_depth=_filled(
                optional("root_depth", _root_reach(layers[0].base, floor) if model.root_cohesion else 0.0), 0.0
            ),
            missing=_beside_voids(_any(missing, np.isnan(floor), np.isnan(table), np.isnan(kh)), places),
            extrapolated=places.keep((id(self._opened), *self._fields), lambda: self._far(places)),
        )

    def _lookup(self, places: Places, draw: Draw | None) -> Lookup:
        return lambda name, value: self.amount(value, places, name, draw)

    def _notice(self, subject: str, warnings: tuple[str, ...]) -> None:
        if warnings:
            self._noticed.setdefault(subject, warnings)

    def _open(self, name: str, value: Value | None, spread: bool = False) -> None:
        if isinstance(value, Uncertain):
            for part in (value.mean, value.low, value.high):
                self._open(name, part)
            self._open(name, value.sd, spread=True)
        elif value is not None and not isinstance(value, (int, float, np.number)):
            field = self._opened.field(value, Role(input_key(name), spread))
            self._fields.append(field)
            if isinstance(field, PolygonField) and not spread:
                self._notice(name, field.reading.check(name, field.values))

    def _load_strata(self) -> Any:
        from ...site.boreholes.logged_tops import load_strata

        holes, dem = self.model.boreholes, self.dem
        names = [layer.material if isinstance(layer.material, str) else None for layer in self.model.layers]
        return holes and self._opened.once(repr((holes, names)), lambda: load_strata(holes, names, dem.gis, dem))

    def _material(self, material: str | Zones) -> str | ZoneMap:
        if isinstance(material, str):
            return material_names(self.model, [material], "the layers")[0]
        zones = ZoneMap(material, self.model, self._opened)
        self._fields.append(zones)
        return zones

    def _top(self, index: int, top: Any) -> Any:
        if isinstance(top, FromBoreholes):
            self._fields.append(self._opened.once((id(self.strata), index), lambda: BoreholeField(self.strata, index)))
            return self._fields[-1]
        return PlacedPlane(top, self.dem) if isinstance(top, Plane) else top

    def _water_field(self, progress: Progress) -> Field | None:
        water = self.model.water
        if isinstance(water, Piezometers):
            self._fields.append(self._opened.once(repr(water), lambda: HeadField(water, self.dem)))
            return self._fields[-1]
        if isinstance(water, Recharge) and water.catchment is None:
            return self._routed(progress)
        return None

    def _lake_banks(self) -> Banks | None:
        lake = self.model.lake
        if lake is None or not parts_of_kind(lake, RasterValue, PolygonValue):
            return None
        return self._opened.once(("banks", lake), lambda: Banks(self.dem, partial(self.amount, lake, name="lake")))

    def _routed(self, progress: Progress) -> Catchment:
        return self._opened.once(CATCHMENT, lambda: Catchment(self.dem, progress))

    def _spread(self, value: Uncertain, places: Places, name: str) -> Spread:
        mean, low, high = (
            None if part is None else self.amount(part, places, name) for part in (value.mean, value.low, value.high)
        )
        if value.sd is None or isinstance(value.sd, (int, float, np.number)):
            sd: Amount | None = None if value.sd is None else float(value.sd)
        else:
            field = self._opened.field(value.sd, Role(input_key(name), spread=True))
            sd = places.keep(field, lambda: field.sample(places))
        if mean is None:
            mean = (np.asarray(low) + high) / 2
        return Spread(plain(mean), sd, low, high, value.distribution)

    def _top_depth(self, index: int, places: Places, amount: Lookup) -> Amount:
        top = self._tops[index]

        def own(key: str, value: Value) -> Amount:
            return amount(f"layers.{index}.top.{key}", value)

        if isinstance(top, Depth):
            return own("depth", top.depth)
        if isinstance(top, Elevation):
            return places.z - own("elevation", top.elevation)
        if isinstance(top, PlacedPlane):
            return places.z - top.level(places, own)
        return 0.0 if top is None else places.keep(top, lambda: top.sample(places))

    def _layers(self, places: Places, amount: Lookup) -> tuple[tuple[Stratum, ...], Mask]:
        tops = [self._top_depth(index, places, amount) for index in range(len(self._tops))]
        sample = partial(sample_soil, amount=amount, water_weight=float(self.model.water_unit_weight))
        sampled: dict[str, Any] = {}
        layers, gaps = [], []
        for index, (material, uncut, (top, base)) in enumerate(zip(self._materials, tops, cut_off(tops))):
            names, zone = material.materials(places) if isinstance(material, ZoneMap) else ([material], None)
            sampled.update({name: sample(name, self.model.materials[name]) for name in names if name not in sampled})
            soils = {name: sampled[name][0] for name in names}
            if zone is None:
                soil, gap = sampled[names[0]]
            else:
                soil = merge_soils(list(soils.values()), zone)
                holed = [(zone == at) & sampled[name][1] for at, name in enumerate(names) if np.any(sampled[name][1])]
                gap = _any(zone < 0, *holed)
            gaps += [np.isnan(top), gap & (base > top) if np.any(gap) else False]
            layers.append(Stratum(top, base, uncut, soils, zone, soil, self._bed(index, tops, places, amount)))
        return tuple(layers), _any(*gaps)

    def _bed(self, index: int, depths: list[Amount], places: Places, amount: Lookup) -> Bed | None:
        """A layer as a bed, if its own top and the next are given by their levels, and so do not follow the ground."""
        logged = self.model.boreholes is not None and self.model.boreholes.govern == "levels"
        kinds = (PlacedPlane, Elevation, *([BoreholeField] if logged else []))
        bounds = self._tops[index : index + 2]
        if len(bounds) < 2 or not all(isinstance(top, kinds) for top in bounds):
            return None

        def gradient() -> tuple[Amount, Amount]:
            base = bounds[1]
            if isinstance(base, PlacedPlane):
                return base.gradient(lambda key, value: amount(f"layers.{index + 1}.top.{key}", value))
            if isinstance(base, Elevation) and not parts_of_kind(base, RasterValue, PointValue):
                return 0.0, 0.0
            around = places.around
            return places.gradient_of(around.surface - self._top_depth(index + 1, around, self._lookup(around, None)))

        return Bed(depths[index + 1] - depths[index], gradient)

    def _floor(self, layers: tuple[Stratum, ...], amount: Lookup) -> Amount:
        floor = math.inf if self.model.max_depth is None else amount("max_depth", self.model.max_depth)
        for layer in reversed(layers):
            if np.any(layer.impenetrable):
                present = True if layer is layers[-1] else layer.base > layer.top
                floor = where(layer.impenetrable & present, layer.top, floor)
        return floor

    def _correction(self, places: Places, under_lake: Mask) -> Amount:
        if not is_corrected(self.model):
            return 1.0
        return where(under_lake, 1.0, places.keep(self, lambda: self._table_factor(places)))

    def _table_factor(self, places: Places) -> Floats:
        if follows_ground(self.model):
            return cos_squared(places.gradient)
        around = places.around
        amount = self._lookup(around, None)
        depth = self._water.depth(around, amount, lambda: self._floor(self._layers(around, amount)[0], amount))
        factor = cos_squared(places.gradient_of(around.surface - np.clip(depth, 0.0, 1e6)))
        # Beside a gap the table's slope is not known, and the full pressure is the safe side.
        return _filled(factor, 1.0)

    def _far(self, places: Places) -> Mask:
        return _any(*(field.far(places) for field in self._fields))


def _copied(model: GroundModel, laid: Container[str]) -> Copied:
    if model.copies is None:
        return Copied()
    materials = (own for name, own in model_to_json(model)["materials"].items() if name in laid)
    return model.copies.of((model.storm and model.storm.rain, *materials))


def _reopened(model: GroundModel, dem: Dem, catchment: Catchment | None) -> Ground:
    opened = Opened(dem)
    if catchment is not None:
        opened.once(CATCHMENT, lambda: catchment)
    return Ground(model, dem, opened=opened)


def _has_soil_under_rock(layers: tuple[Stratum, ...]) -> bool:
    rock: Mask = False
    for layer in layers:
        if np.any(rock) and np.any(rock & np.logical_not(layer.impenetrable) & (layer.base > layer.top)):
            return True
        if layer is not layers[-1] and np.any(layer.impenetrable):
            rock = rock | (layer.impenetrable & (layer.base > layer.top))
    return False


def _root_reach(first_base: Amount, floor: Amount) -> Amount:
    """How deep roots act, where the model does not say."""
    soil = np.minimum(first_base, floor)
    return plain(where(np.isinf(soil), USUAL_ROOTS, np.minimum(soil, DEEPEST_ROOTS)))


def _filled(amount: Amount, absent: float) -> Amount:
    return where(np.isnan(amount), absent, amount)


def _any(*masks: Mask) -> Mask:
    union: Mask = False
    for mask in masks:
        if np.any(mask):
            union = union | mask
    return union


def _beside_voids(missing: Mask, places: Places) -> Mask:
    return missing if missing is False else missing & ~np.isnan(places.z)
