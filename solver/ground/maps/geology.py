"""Which material a geological map gives to each place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...account import Account, Use, percentage
from ...arrays import Floats, Integers
from ...tables.names import listing
from ...terrain.places import Places
from ..model.checks import material_names
from ..model.description import GroundModel, Zones
from .fields import Field, Opened, Polygons, RasterCells

_LONGEST_NAME = 36
"""With its share, a name fits what `listing` shows whole."""


class ZoneMap(Field):
    """The materials of a layer's zones. Polygons are checked at once, and a raster's codes as they are met."""

    def __init__(self, zones: Zones, model: GroundModel, opened: Opened) -> None:
        self._model = model
        self._names = list(model.materials)
        self._table: Integers | None = None
        self._overlaps: tuple[str, ...] = ()
        if zones.field is None:
            self._source = opened.once(zones, lambda: RasterCells(zones.source, opened.dem, smooth=False))
            self._account = opened.once(("account", zones), lambda: _raster_account(self._source))
        else:
            self._source = opened.polygons(zones.source)
            self._account = self._read_polygons(self._source, self._source.layer.field(zones.field))

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._source.warnings, *self._overlaps)

    @property
    def accounts(self) -> tuple[Account, ...]:
        return (self._account,)

    @property
    def names(self) -> list[str]:
        """The materials that it can give. A raster is not read whole, so it may give any."""
        return self._names if self._table is None else [self._names[n] for n in np.unique(self._table) if n >= 0]

    def materials(self, places: Places) -> tuple[list[str], Integers]:
        """The materials that occur at some places, and which of them lies at each, or −1 for none."""
        return places.keep(self, lambda: self._materials(places))

    def _read_polygons(self, polygons: Polygons, field: str) -> Account:
        column, name = polygons.column(field), polygons.layer.name
        self._table = np.full(len(polygons.layer.features) + 1, -1)
        self._table[list(column)] = self._numbers(column.values(), f'the field "{field}" of {name}')
        materials = {number: self._names[self._table[number]] for number in column}
        self._overlaps = polygons.cover.overlap_warning(name, materials)
        shares: dict[str, float] = dict.fromkeys(materials.values(), 0.0)
        for number, material in materials.items():
            shares[material] += polygons.cover.shares.get(number, 0.0)
        summary = f'Materials from "{field}" of {polygons.read(len(column))}, by their shares of the DEM: '
        return Account(name, f"{summary}{_shares_text(shares)}.", (Use("material", field),))

    def _materials(self, places: Places) -> tuple[list[str], Integers]:
        sampled = self._source.sample(places)
        if self._table is not None:
            numbers = self._table[sampled]
        else:
            known = ~np.isnan(sampled)
            codes, which = np.unique(sampled[known], return_inverse=True)
            numbers = np.full(places.shape, -1)
            numbers[known] = np.array(self._numbers(_codes(codes), self._source.name), int)[which]
        present = np.flatnonzero(np.bincount(numbers.ravel() + 1)[1:])
        renumbered = np.full(len(self._names) + 1, -1)
        renumbered[present] = np.arange(len(present))
        return [self._names[number] for number in present], renumbered[numbers]

    def _numbers(self, codes: Iterable[Any], where: str) -> list[int]:
        names = [str(int(code)) if isinstance(code, float) and code.is_integer() else str(code) for code in codes]
        number_of = {name: number for number, name in enumerate(self._names)}
        return [number_of[name] for name in material_names(self._model, names, where)]


def _codes(codes: Floats) -> list[str]:
    """Seven digits are all that a 32-bit float holds of a code such as 1075.1."""
    return [str(int(code)) if code.is_integer() else f"{code:.7g}" for code in codes.tolist()]


def _raster_account(raster: RasterCells) -> Account:
    values = raster.overview.values
    codes, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    shares = _shares_text(dict(zip(_codes(codes), counts / values.size)))
    summary = f"Materials from the codes in {raster.overview.read}, by their shares of those: {shares}."
    return Account(raster.name, summary, (Use("material", "band 1"),))


def _shares_text(shares: Mapping[str, float]) -> str:
    """The greatest first, and then the share that has no material."""
    named = listing(f"{name[:_LONGEST_NAME]} ({percentage(share)})" for name, share in Counter(shares).most_common())
    rest = round(1 - sum(shares.values()), 9)
    return "; ".join(filter(None, (named, f"none in {percentage(rest)}" if rest > 0 else "")))
