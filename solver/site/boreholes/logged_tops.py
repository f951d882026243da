"""Layer tops through boreholes.

Each layer's thickness is interpolated, and the tops are the sums of thicknesses below the DEM. So tops pass through
every log, follow the terrain, never cross, and meet where a hole misses a layer.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...account import Account, QuestionError
from ...arrays import Flags, Floats
from ...errors import InputError
from ...gis.interface import Gis
from ...tables.names import listing, name_key
from ...terrain.dem import Dem
from ..holes.collars import are_feet
from ..holes.frame import locate, on_plane
from ..site_sources import Boreholes
from ..surfaces.scatter import Scatter
from .contacts import Contacts, find_contacts
from .investigation import Hole, Investigation, read_boreholes

_GAP = 0.05
# Metres. No cutting or fill explains a greater difference at most of the holes.
_OTHER_DATUM = 50.0


@dataclass(frozen=True)
class PlacedHole:
    """A log in the DEM's CRS. `intervals` are (top, base, material), as depths below the DEM."""

    name: str
    x: float
    y: float
    intervals: tuple[tuple[float, float, str], ...]


@dataclass(frozen=True, eq=False)
class Strata:
    """The model's layers as the holes show them. `thicknesses` end above the deepest layer that a hole reaches."""

    materials: tuple[str | None, ...]
    thicknesses: tuple[Scatter, ...]
    holes: tuple[PlacedHole, ...]
    dem: Dem
    warnings: tuple[str, ...]
    accounts: tuple[Account, ...] = ()

    def depth(self, layer: int, x: Floats, y: Floats) -> Floats:
        """The depth in metres of a layer's top below the DEM, at places in the DEM's CRS."""
        if layer > len(self.thicknesses):
            raise InputError(
                f"No borehole reaches layer {layer + 1} ({self.materials[layer]}). "
                "Map a logged stratum to its material, or give its top in another way."
            )
        places = on_plane(self.dem, x, y)
        return sum((thickness.at(places) for thickness in self.thicknesses[:layer]), np.zeros(places.shape[:-1]))

    def far(self, x: Floats, y: Floats) -> Flags:
        """Where some top rests on no hole nearby."""
        places = on_plane(self.dem, x, y)
        far = np.zeros(places.shape[:-1], dtype=bool)
        for thickness in self.thicknesses:
            far |= thickness.far(places)
        return far


def load_strata(source: Boreholes, layer_materials: Sequence[str | None], gis: Gis, dem: Dem) -> Strata:
    """Read the holes and fit the layers to them. A layer whose material is None takes any that no other layer has."""
    investigation = read_boreholes(source, gis)
    material_of = _materials(investigation, source, layer_materials)
    logs = [(hole, log) for hole in investigation.holes if (log := _mapped(hole, material_of))]
    if not logs:
        raise InputError("No logged stratum is mapped to a material.")
    collars = [hole.collar for hole, _ in logs]
    names = [collar.name for collar in collars]
    at = locate("boreholes", names, [c.x for c in collars], [c.y for c in collars], investigation.crs, gis, dem)
    x, y, ground, logs = at.x, at.y, at.ground, [logs[index] for index in at.kept]
    levels = np.array([hole.collar.level for hole, _ in logs])
    if investigation.unitless and source.depth_unit == "m" and are_feet(levels, ground):
        message = (
            f"The boreholes name no unit, and their ground levels fit {dem.name} as feet. Choose the depths' unit."
        )
        raise QuestionError(message, "base")
    rises = ground - levels
    if source.govern == "levels" and np.median(np.abs(np.nan_to_num(rises))) > _OTHER_DATUM:
        raise QuestionError(
            f"The boreholes' ground levels lie up to {np.nanmax(np.abs(rises)):.0f} m from {dem.name}, so the "
            "contacts' levels cannot be kept. Choose their column and its unit, or keep the logged depths.",
            "level",
        )
    shifts = np.nan_to_num(rises) if source.govern == "levels" else np.zeros(len(logs))
    holes = tuple(
        PlacedHole(hole.collar.name, east, north, tuple((top + shift, base + shift, name) for top, base, name in log))
        for (hole, log), shift, east, north in zip(logs, shifts.tolist(), x.tolist(), y.tolist())
    )
    contacts = [_contacts(hole, layer_materials) for hole in holes]
    places = on_plane(dem, x, y)
    deepest = max(len(found.tops) for found in contacts) - 1
    thicknesses = tuple(_thickness(layer, contacts, places) for layer in range(deepest))
    warnings = (
        *investigation.warnings,
        *at.warnings,
        *_collar_warning(holes, rises, source.govern),
        *_log_warnings(holes, contacts),
        *_unproved_warnings(holes, contacts, places, thicknesses, layer_materials),
        *(
            f"Holes at one place disagree on the thickness of {name}, and their mean was used."
            for name, thickness in zip(layer_materials, thicknesses)
            if thickness.disagreement > _GAP
        ),
    )
    return Strata(tuple(layer_materials), thicknesses, holes, dem, warnings, investigation.accounts)


def _materials(investigation: Investigation, source: Boreholes, layers: Sequence[str | None]) -> dict[str, str]:
    """Each logged name's material, or "" for one to pass over. A name that is a layer's material needs no mapping."""
    layered = {name_key(name): name for name in layers if name}
    mapped = {**layered, **{name_key(logged): material for logged, material in source.strata.items()}}
    if missing := [name for name in investigation.strata if name_key(name) not in mapped]:
        raise InputError(f"These logged strata have no material: {listing(missing, 40)}. Map each to one.")
    used = {name_key(name): mapped[name_key(name)] for name in investigation.strata}
    unlayered = [material for material in used.values() if material and name_key(material) not in layered]
    if unlayered and None not in layers:
        raise InputError(f"Logged strata are mapped to materials that no layer has: {listing(unlayered)}.")
    return {key: layered.get(name_key(material), material) for key, material in used.items()}


def _mapped(hole: Hole, material_of: dict[str, str]) -> list[tuple[float, float, str]]:
    """A hole's intervals by material, with neighbours of one material joined."""
    log: list[tuple[float, float, str]] = []
    for interval in hole.intervals:
        material = material_of.get(name_key(interval.stratum))
        if material and log and log[-1][2] == material and interval.top <= log[-1][1] + _GAP:
            log[-1] = (log[-1][0], interval.base, material)
        elif material:
            log.append((interval.top, interval.base, material))
    return log


def _contacts(hole: PlacedHole, layers: Sequence[str | None]) -> Contacts:
    tops, bases, materials = zip(*hole.intervals)
    fits = [[layer == name or (layer is None and name not in layers) for layer in layers] for name in materials]
    return find_contacts(np.array(tops), np.array(bases), np.array(fits))


def _thickness(layer: int, contacts: Sequence[Contacts], places: Floats) -> Scatter:
    """A hole that ends in the layer gives only a least thickness, which counts where the others would give less."""
    through = np.array([len(found.tops) > layer + 1 for found in contacts])
    logged = np.array([found.thickness(layer) for found in contacts])
    while True:
        scatter = Scatter(places[through], logged[through])
        shortfall = np.where(through, 0.0, np.nan_to_num(logged - scatter.at(places)))
        if shortfall.max() < 1e-6:
            return scatter
        through |= shortfall >= shortfall.max() / 2


def _collar_warning(holes: Sequence[PlacedHole], rises: Floats, govern: str) -> tuple[str, ...]:
    order = [index for index in np.argsort(-np.abs(np.nan_to_num(rises))) if abs(rises[index]) > 0.5]
    if not order:
        return ()
    named = listing(f"{holes[index].name} {-rises[index]:+.1f} m" for index in order)
    kept = "Logged depths were measured from the DEM" if govern == "depths" else "The contacts' levels were kept"
    return (f"Collars lie above (+) or below (−) the DEM: {named}. {kept}.",)


def _unproved_warnings(
    holes: Sequence[PlacedHole],
    contacts: Sequence[Contacts],
    places: Floats,
    thicknesses: Sequence[Scatter],
    materials: Sequence[str | None],
) -> Iterator[str]:
    for layer, thickness in enumerate(thicknesses):
        names = [
            hole.name
            for hole, found, modelled in zip(holes, contacts, thickness.at(places))
            if len(found.tops) == layer + 1 and modelled < found.thickness(layer) + 1e-3
        ]
        if names:
            yield (
                f"The top of layer {layer + 2} ({materials[layer + 1] or 'by geology'}) was put at the end of holes "
                f"that did not reach it, and may lie deeper: {listing(names)}."
            )


def _log_warnings(holes: Sequence[PlacedHole], contacts: Sequence[Contacts]) -> list[str]:
    warnings = []
    strays = [
        f"{hole.name} ({hole.intervals[index][2]} at {hole.intervals[index][0]:.4g} m)"
        for hole, found in zip(holes, contacts)
        for index in found.strays
    ]
    if strays:
        warnings.append(
            f"Strata repeat down a hole or are out of the layers' order, and count as the layer around them: "
            f"{listing(strays)}. Add a layer for any that matters."
        )
    gapped = [
        hole.name
        for hole in holes
        if hole.intervals[0][0] > 0.5
        or any(lower[0] > upper[1] + _GAP for upper, lower in zip(hole.intervals, hole.intervals[1:]))
    ]
    if gapped:
        warnings.append(f"These logs have gaps, which count as the layer above: {listing(gapped)}.")
    return warnings
