"""Turning the columns under a line into the lines and materials of a section."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Amount, Flags, Floats
from ...errors import InputError
from ...laws.soil import Properties
from ...section.model.description import (
    MATERIAL_PROPERTIES,
    Bedding,
    Layer,
    Line,
    Load,
    Material,
    Pool,
    Property,
    Search,
    Section,
)
from ...section.model.piecewise import runs
from ...section.model.reshaping import above, higher_of, level_along, lower_of, pieces, shifted, simplified
from ...section.model.roots import with_roots
from ...site.site_sources import Piezometers
from ..columns.column import Columns
from ..columns.properties import constant_soil
from ..columns.tops import apparent_dip
from ..columns.water import is_corrected
from ..model.description import DEEPEST_ROOTS, GroundModel

# Where there is no water, its line lies this far below the lowest ground, out of any slide's reach.
FAR_BELOW = 1000.0
SAME_HEIGHT = 0.005
MOST_LISTED = 30


@dataclass(frozen=True)
class _Zone:
    """One material's stretch of a stratum, from station `start` to before `stop`; with `rooted`, its upper part."""

    stratum: int
    start: int
    stop: int
    name: str
    rooted: bool


class Layout:
    """Columns at stations along a line, of which only the `usable` ones are kept. A repeated station is a step."""

    def __init__(self, model: GroundModel, columns: Columns, stations: Floats, usable: Flags, bearing: Floats) -> None:
        self._model = model
        self._columns = columns
        self._usable = usable
        self._bearing = bearing
        self._x = stations[usable]
        self._first = np.diff(self._x, prepend=-np.inf) > 0
        # The two sides of a step between polygons share one height. A surveyed face does not.
        heights = columns.places.z[usable]
        self._distinct = self._first | (np.abs(np.diff(heights, prepend=0.0)) > SAME_HEIGHT)
        self._z = heights[self._distinct][np.cumsum(self._distinct) - 1]
        stretches = [(float(stations[start]), float(stations[stop - 1])) for start, stop in runs(usable)]
        self._gaps = tuple((end, start) for (_, end), (start, _) in zip(stretches, stretches[1:]) if end < start)

    def section(self, name: str, search: Search) -> Section:
        """The section, with the model's own settings."""
        model, (materials, layers) = self._model, self._layers(self._shown())
        lake = self._along(self._columns.lake)
        has_lake = not np.isnan(lake).all()
        pool = Pool(self._property(np.where(np.isnan(lake), self._z.min() - FAR_BELOW, lake), kept=True))
        return Section(
            ground=np.column_stack([self._x, self._z])[self._distinct],
            materials=self._listed(materials),
            layers=layers,
            name=name,
            condition=model.condition,
            piezometric_line=self._water_line(),
            phreatic_correction=is_corrected(model) or (model.water is None and has_lake),
            pool=pool if has_lake else Pool(None) if isinstance(model.water, Piezometers) else None,
            drawdown=model.drawdown if has_lake else None,
            drawdown_correction=has_lake and isinstance(model.water, Piezometers),
            water_unit_weight=model.water_unit_weight,
            loads=self._loads(),
            kh=self._property(self._columns.kh),
            tension_crack=model.tension_crack,
            gaps=self._gaps,
            search=search,
            required_fs=model.required_fs,
            soil_depth=None if model.max_depth is None else self._property(self._columns.floor),
            storm=model.storm,
        )

    def restacked(self, section: Section, moves: Mapping[int, Sequence[tuple[float, float]]]) -> Section:
        """The section with some layers' tops raised by `[x, rise]` points, as if the ground model had them there.

        So a layer that was hidden comes to light, and roots keep their depth, or fill the first layer if they have
        none. The top of the soil below the roots stands for their base.
        """
        shown = [zone for zone, _ in self._shown()]
        shown = [shown[0], *shown][-len(section.layers) :]
        offsets = {shown[index]: points for index, points in moves.items()}
        tops = []
        for zone in self._all_zones():
            upper = replace(zone, rooted=True)
            top = self._top(zone, self._along(self._columns.layers[zone.stratum].uncut_top))
            top = shifted(top, offsets.get(upper if upper in shown else replace(zone, rooted=False), ()))
            if self._may_have_roots(zone.stratum) and not zone.rooted:
                roots = self._top(zone, self._along(self._root_reach()))
                top = lower_of(top, shifted(roots, offsets.get(zone, ()) if upper in shown else ()))
            tops.append((zone, top))
        materials, layers = self._layers(self._uncovered(tops, section.ground))
        return replace(section, materials={**section.materials, **materials}, layers=layers)

    def _listed(self, used: dict[str, Material]) -> dict[str, Material]:
        """The materials in the model's order, with those that the line misses, so that colours do not jump."""
        listed = {}
        for name, material in self._model.materials.items():
            if name in used:
                listed[name] = used[name]
            elif len(self._model.materials) <= MOST_LISTED and (
                soil := constant_soil(material, self._model.water_unit_weight)
            ):
                listed[name] = self._material(soil)
        return {**listed, **used}

    def _along(self, amount: Amount) -> Floats:
        return np.broadcast_to(amount, self._usable.shape)[self._usable]

    def _property(self, amount: Amount, kept: bool = False) -> Property:
        """An amount as a number if it is the same all along. `kept` says that it is already at the usable stations."""
        if not np.ndim(amount):
            return float(amount)
        values = np.asarray(amount) if kept else self._along(amount)
        known = ~np.isnan(values)
        return float(values[known][0]) if np.ptp(values[known]) < 1e-9 else simplified(self._x[known], values[known])

    @property
    def _has_roots(self) -> bool:
        return bool(np.any(self._along(self._columns.root_cohesion)))

    def _may_have_roots(self, stratum: int) -> bool:
        return self._has_roots and (self._model.root_depth is not None or not stratum)

    def _root_reach(self) -> Amount:
        """How deep the roots would go, wherever the first layer's base lay."""
        columns = self._columns
        if self._model.root_depth is not None:
            return columns.root_depth
        base = columns.layers[0].base
        floor = np.where(columns.floor > base, columns.floor, np.inf)
        return np.where(columns.root_depth < base, columns.root_depth, np.minimum(floor, DEEPEST_ROOTS))

    def _zones(self, index: int, rooted: bool) -> list[_Zone]:
        """The stretches of a stratum in order. One for which the model names no material has no name."""
        stratum = self._columns.layers[index]
        zone = np.zeros(len(self._x), int) if stratum.zone is None else self._along(stratum.zone)
        starts, names = np.flatnonzero(np.diff(zone, prepend=-2)).tolist(), [*stratum.soils, ""]
        return [
            _Zone(index, start, stop, names[zone[start]], rooted)
            for start, stop in zip(starts, [*starts[1:], len(zone)])
            if self._x[stop - 1] > self._x[start]
        ]

    def _all_zones(self) -> Iterator[_Zone]:
        for index in range(len(self._columns.layers)):
            for rooted in (True, False) if self._may_have_roots(index) else (False,):
                yield from self._zones(index, rooted)

    def _top(self, zone: _Zone, depth: Floats) -> Line:
        levels = self._z - np.minimum(depth, FAR_BELOW + np.ptp(self._z))
        return simplified(self._x[zone.start : zone.stop], levels[zone.start : zone.stop])

    def _shown(self) -> list[tuple[_Zone, Line]]:
        """Each zone that shows in the section, with its top."""
        root_depth, has_roots = self._along(self._columns.root_depth), self._has_roots
        found = []
        for index, stratum in enumerate(self._columns.layers):
            top, present = self._along(stratum.uncut_top), self._along(stratum.base > stratum.top)
            parts = [(False, top, present)]
            if has_roots and (present & (self._along(stratum.top) < root_depth)).any():
                below = np.maximum(top, np.minimum(root_depth, FAR_BELOW))
                parts = [(True, top, present), (False, below, present & (self._along(stratum.base) > root_depth))]
            for rooted, depth, shows in parts:
                zones = (zone for zone in self._zones(index, rooted) if shows[zone.start : zone.stop].any())
                found += [(zone, self._top(zone, depth)) for zone in zones if zone.name]
        return found

    def _uncovered(self, tops: Sequence[tuple[_Zone, Line]], ground: Line) -> list[tuple[_Zone, Line]]:
        """Those of the zones that no later one hides altogether."""
        cover, found = level_along(ground, ground[:, 1].min() - FAR_BELOW / 2), []
        for zone, top in reversed(tops):
            x, (own, surface, hidden) = pieces(top, ground, cover)
            if (shows := above(np.fmin(own, surface), hidden)[:, 0]).any():
                self._check_known(zone, x[shows])
                found.append((zone, top))
                cover = higher_of(cover, top)
        return found[::-1]

    def _check_known(self, zone: _Zone, stretches: Floats) -> None:
        """The model may have gaps in a layer where it hides that layer."""
        if zone.name:
            amounts = vars(self._columns.layers[zone.stratum].soils[zone.name]).values()
            gaps = [self._x[np.isnan(self._along(amount))] for amount in amounts if np.ndim(amount)]
            unknown = np.concatenate([[], *gaps])
            if not ((unknown > stretches[:, :1]) & (unknown <= stretches[:, 1:] - SAME_HEIGHT)).any():
                return
        raise InputError(f"A moved top uncovers layer {zone.stratum + 1} where the ground model has no data for it.")

    def _layers(self, tops: Sequence[tuple[_Zone, Line]]) -> tuple[dict[str, Material], tuple[Layer, ...]]:
        materials: dict[str, Material] = {}
        layers = []
        for zone, top in tops:
            soil = self._columns.layers[zone.stratum].soils[zone.name]
            rooted = zone.rooted and not soil.impenetrable
            label = with_roots(zone.name) if rooted else zone.name
            if label not in materials:
                materials[label] = self._material(soil.rooted(self._columns.root_cohesion) if rooted else soil)
            layers.append(Layer(label, top))
        whole = tops[0][1][0, 0] == self._x[0]
        return materials, (Layer(layers[0].material), *layers[1 if whole else 0 :])

    def _material(self, soil: Properties) -> Material:
        if soil.impenetrable:
            return Material(impenetrable=True)
        given = {name: getattr(soil, name) for name in MATERIAL_PROPERTIES if getattr(soil, name) is not None}
        if soil.saturated_unit_weight is soil.unit_weight:
            del given["saturated_unit_weight"]
        properties: dict[str, Any] = {name: self._property(amount) for name, amount in given.items()}
        return Material(**properties, bedding=self._bedding(soil))

    def _bedding(self, soil: Properties) -> Bedding | None:
        if soil.bedding_tolerance is None:
            return None
        dip = apparent_dip(soil.bedding_dip, soil.bedding_dip_direction, self._bearing)
        strength = self._property(soil.bedding_cohesion), self._property(soil.bedding_friction_angle)
        return Bedding(self._property(dip), *strength, tolerance=float(soil.bedding_tolerance))

    def _water_line(self) -> Line | None:
        depth = self._along(self._columns.water_depth)
        if np.isinf(depth).all():
            return None
        return simplified(self._x, np.where(np.isinf(depth), self._z.min() - FAR_BELOW, self._z - depth))

    def _loads(self) -> tuple[Load, ...]:
        if not np.any(self._columns.surcharge):
            return ()
        pressure = self._along(self._columns.surcharge)
        wide = self._first[1:]
        starts, ends, means = self._x[:-1][wide], self._x[1:][wide], ((pressure[:-1] + pressure[1:]) / 2)[wide]
        first = np.flatnonzero(np.abs(np.diff(means, prepend=np.inf)) > 1e-9)
        last = np.append(first[1:], len(means)) - 1
        return tuple(
            Load(float(starts[a]), float(ends[b]), float(means[a])) for a, b in zip(first, last) if means[a] > 0
        )
