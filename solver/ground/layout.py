"""Turning the columns under a line into the lines and materials of a section."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..arrays import Flags, Floats
from ..section.lines import departure, runs
from ..section.model import Bedding, Layer, Line, Load, Material, Pool, Property, Search, Section
from ..site.sources import Piezometers
from .columns import Amount, Columns, Soil, Stratum
from .model import GroundModel
from .soils import constant_soil
from .tops import apparent_dip
from .water import is_corrected

_SHARED = tuple(field.name for field in fields(Material) if field.name not in ("bedding", "impenetrable"))
# Where there is no water, its line lies this far below the lowest ground, out of any slide's reach.
FAR_BELOW = 1000.0
SAME_HEIGHT = 0.005
MOST_LISTED = 30


class Layout:
    """Columns at stations along a line, of which only the `usable` ones are kept. A repeated station is a step."""

    def __init__(self, columns: Columns, stations: Floats, usable: Flags, bearing: Floats) -> None:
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

    def section(self, model: GroundModel, name: str, search: Search) -> Section:
        """The section, with the model's own settings."""
        materials, layers = self._layers()
        lake = self._along(self._columns.lake)
        has_lake = not np.isnan(lake).all()
        pool = Pool(self._property(np.where(np.isnan(lake), self._z.min() - FAR_BELOW, lake), kept=True))
        return Section(
            ground=np.column_stack([self._x, self._z])[self._distinct],
            materials=self._listed(materials, model),
            layers=layers,
            name=name,
            condition=model.condition,
            piezometric_line=self._water_line(),
            phreatic_correction=is_corrected(model)
            or (model.water is None and (model.storm, model.drawdown) != (None, None)),
            pool=pool if has_lake else Pool(None) if isinstance(model.water, Piezometers) else None,
            drawdown=model.drawdown if has_lake else None,
            water_unit_weight=model.water_unit_weight,
            loads=self._loads(),
            kh=self._property(self._columns.kh),
            tension_crack=model.tension_crack,
            gaps=self._gaps,
            search=search,
            required_fs=model.required_fs,
        )

    def _listed(self, used: dict[str, Material], model: GroundModel) -> dict[str, Material]:
        """The materials in the model's order, with those that the line misses, so that colours do not jump."""
        listed = {}
        for name, material in model.materials.items():
            if name in used:
                listed[name] = used[name]
            elif len(model.materials) <= MOST_LISTED and (soil := constant_soil(material, model.water_unit_weight)):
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
        return float(values[known][0]) if np.ptp(values[known]) < 1e-9 else _line(self._x[known], values[known])

    def _layers(self) -> tuple[dict[str, Material], tuple[Layer, ...]]:
        columns = self._columns
        has_roots = bool(np.any(self._along(columns.root_cohesion)))
        root_depth = self._along(columns.root_depth)
        materials: dict[str, Material] = {}
        layers: list[Layer] = []
        for stratum in columns.layers:
            top = self._along(stratum.uncut_top)
            present = self._along(stratum.base > stratum.top)
            if has_roots and (present & (self._along(stratum.top) < root_depth)).any():
                layers += self._zones(stratum, top, present, materials, rooted=True)
                top = np.maximum(top, np.minimum(root_depth, FAR_BELOW))
                present = present & (self._along(stratum.base) > root_depth)
            layers += self._zones(stratum, top, present, materials, rooted=False)
        first = layers[0]
        whole = first.top is not None and first.top[0, 0] == self._x[0]
        return materials, (Layer(first.material), *layers[1 if whole else 0 :])

    def _zones(
        self, stratum: Stratum, top: Floats, present: Flags, materials: dict[str, Material], rooted: bool
    ) -> list[Layer]:
        """A layer for each stretch of each material that shows in the section, which is added to `materials`."""
        zone = np.zeros(len(self._x), int) if stratum.zone is None else self._along(stratum.zone)
        found = []
        for index, (name, soil) in enumerate(stratum.soils.items()):
            with_roots = rooted and not soil.impenetrable
            label = f"{name} with roots" if with_roots else name
            for start, stop in runs(zone == index):
                if self._x[stop - 1] > self._x[start] and present[start:stop].any():
                    if label not in materials:
                        materials[label] = self._material(self._rooted(soil) if with_roots else soil)
                    found.append((start, Layer(label, _line(self._x[start:stop], (self._z - top)[start:stop]))))
        return [layer for _, layer in sorted(found, key=lambda pair: pair[0])]

    def _rooted(self, soil: Soil) -> Soil:
        strengths = {name: getattr(soil, name) for name in ("cohesion", "undrained_strength")}
        roots = self._columns.root_cohesion
        return replace(soil, **{name: value + roots for name, value in strengths.items() if value is not None})

    def _material(self, soil: Soil) -> Material:
        if soil.impenetrable:
            return Material(impenetrable=True)
        given = {name: getattr(soil, name) for name in _SHARED if getattr(soil, name) is not None}
        if soil.saturated_unit_weight is soil.unit_weight:
            del given["saturated_unit_weight"]
        properties: dict[str, Any] = {name: self._property(amount) for name, amount in given.items()}
        return Material(**properties, bedding=self._bedding(soil))

    def _bedding(self, soil: Soil) -> Bedding | None:
        if soil.bedding_tolerance is None:
            return None
        dip = apparent_dip(soil.bedding_dip, soil.bedding_dip_direction, self._bearing)
        strength = self._property(soil.bedding_cohesion), self._property(soil.bedding_friction_angle)
        return Bedding(self._property(dip), *strength, tolerance=float(soil.bedding_tolerance))

    def _water_line(self) -> Line | None:
        depth = self._along(self._columns.water_depth)
        if np.isinf(depth).all():
            return None
        return _line(self._x, np.where(np.isinf(depth), self._z.min() - FAR_BELOW, self._z - depth))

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


def _line(x: Floats, values: Floats) -> Line:
    """The points without those that a straight line passes through anyway."""
    distinct = np.concatenate([[True], (np.diff(x) > 0) | (np.abs(np.diff(values)) > 1e-9)])
    x, values = x[distinct], values[distinct]
    if len(x) < 3:
        return np.column_stack([x, values])
    needed = np.abs(departure(x, values)) > 1e-10
    needed[[0, -1]] = True
    return np.column_stack([x[needed], values[needed]])
