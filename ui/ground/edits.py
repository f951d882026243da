"""The edits that change a draft's shape, and keep all that refers to a material or a layer in step."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count
from typing import Any

from ...solver.errors import InputError
from ...solver.site.holes.site_table import cell_text
from ...solver.tables.names import name_key
from ..compat import tr
from .draft import Draft, Path

NEW_MATERIAL = {"unit_weight": 19.0, "cohesion": 5.0, "friction_angle": 30.0}
_NEW_THICKNESS = 2.0
_MOST_ZONES = 200


def find_material(draft: Draft, name: str) -> str | None:
    """The draft's own spelling of a material's name."""
    return next((own for own in draft.data["materials"] if name_key(own) == name_key(name)), None)


def add_material(draft: Draft, name: str = "") -> str:
    """Add a material with assumed values, under `name` or an unused one."""
    names = (tr("material {}").format(number) for number in count(len(draft.data["materials"]) + 1))
    name = name or next(name for name in names if find_material(draft, name) is None)
    with draft.editing() as data:
        data["materials"][name] = dict(NEW_MATERIAL)
        draft.assume(*(("materials", name, key) for key in NEW_MATERIAL))
    return name


def rename_material(draft: Draft, old: str, new: str) -> None:
    new = " ".join(new.split())
    if not new:
        raise InputError(tr("A material needs a name."))
    if find_material(draft, new) not in (None, old):
        raise InputError(tr('There is already a material named "{}".').format(new))
    with draft.editing() as data:
        holders = [holder for holder, _ in _references(draft, old)]
        if "boreholes" in data and holders and all(holder in data["layers"] for holder in holders):
            # A logged stratum that is mapped to nothing takes the material of its own name.
            data["boreholes"].setdefault("strata", {}).setdefault(old, old)
        data["materials"] = {new if name == old else name: values for name, values in data["materials"].items()}
        for holder, key in _references(draft, old):
            holder[key] = new
        draft.move_assumptions({("materials", old): ("materials", new)})


def remove_material(draft: Draft, name: str) -> None:
    """Logged strata that were mapped to the material have none again."""
    references = _references(draft, name)
    if any(holder in draft.data["layers"] for holder, _ in references) or len(draft.data["materials"]) == 1:
        raise InputError(tr('"{}" is in use. Give its layers another material first.').format(name))
    with draft.editing():
        for strata, logged in references:
            del strata[logged]
        draft.set(("materials", name), None)


def merge_materials(draft: Draft, materials: Mapping[str, Mapping[str, Any]]) -> None:
    """Add the materials of a table. One that the draft has is replaced, but for what no table can hold."""
    with draft.editing() as data:
        for name, values in materials.items():
            own = find_material(draft, name) or name
            beyond = {key: value for key, value in data["materials"].get(own, {}).items() if isinstance(value, dict)}
            draft.set(("materials", own), {**beyond, **values})


def add_zone_materials(draft: Draft, source: str, field: str) -> None:
    """Add each material that a geology layer names and the draft lacks."""
    layer = draft.catalogue.gis(source).read_layer(source, "Polygon")
    values = dict.fromkeys(feature.attributes[layer.field(field)] for feature in layer.features)
    names = [name for value in values if (name := " ".join(cell_text(value).split()))]
    if len(names) > _MOST_ZONES:
        raise InputError(
            tr('"{}" has {} different values. Choose the field that names the soil.').format(field, len(names))
        )
    with draft.editing():
        for name in names:
            if find_material(draft, name) is None:
                add_material(draft, name)


def set_impenetrable(draft: Draft, name: str, impenetrable: bool) -> None:
    """Rock that becomes penetrable needs a weight and a strength, which are assumed if it has none."""
    with draft.editing() as data:
        material = data["materials"][name]
        draft.set(("materials", name, "impenetrable"), impenetrable or None)
        if not material:
            add_material(draft, name)
        elif impenetrable:
            for key in [key for key in material if draft.is_assumed(("materials", name, key))]:
                draft.set(("materials", name, key), None)


def add_layer(draft: Draft) -> None:
    """Add a layer at the bottom, or else above an impenetrable one, with a material that no layer has yet."""
    with draft.editing() as data:
        layers = data["layers"]
        place = len(layers) - (len(layers) > 1 and is_impenetrable(draft, layers[-1]))
        used = {name_key(layer["material"]) for layer in layers if isinstance(layer["material"], str)}
        spare = (name for name in data["materials"] if name_key(name) not in used)
        material = next(spare, None) or add_material(draft)
        above, below = (draft.get(("layers", index, "top", "depth")) for index in (place - 1, place))
        above = above if isinstance(above, (int, float)) else 0.0
        between = isinstance(below, (int, float)) and below > above
        layers.insert(
            place, {"material": material, "top": {"depth": (above + below) / 2 if between else above + _NEW_THICKNESS}}
        )
        draft.move_assumptions({("layers", index): ("layers", index + 1) for index in range(place, len(layers))})
        draft.assume(("layers", place, "top", "depth"))


def remove_layer(draft: Draft, index: int) -> None:
    if len(draft.data["layers"]) == 1:
        raise InputError(tr("The ground needs at least one layer."))
    with draft.editing() as data:
        moves: dict[Path, Path | None] = {("layers", i): ("layers", i - 1) for i in range(index, len(data["layers"]))}
        draft.move_assumptions({**moves, ("layers", index): None})
        del data["layers"][index]
        draft.set(("layers", 0, "top"), None)


def swap_layers(draft: Draft, first: int, second: int) -> None:
    """Exchange two layers' materials. The boundaries stay where they are."""
    with draft.editing() as data:
        upper, lower = data["layers"][first], data["layers"][second]
        upper["material"], lower["material"] = lower["material"], upper["material"]


def lay_out_strata(draft: Draft, materials: list[str]) -> None:
    """Give the draft one layer for each material, from the top down, with tops from the boreholes."""
    layers: list[dict[str, Any]] = [{"material": name, "top": {"boreholes": True}} for name in materials]
    del layers[0]["top"]
    draft.set(("layers",), layers)


def is_impenetrable(draft: Draft, layer: Mapping[str, Any]) -> bool:
    name = layer["material"]
    return isinstance(name, str) and bool(draft.get(("materials", find_material(draft, name) or "", "impenetrable")))


def _references(draft: Draft, name: str) -> list[tuple[dict[str, Any], str]]:
    strata = draft.get(("boreholes", "strata"), {})
    places = [(layer, "material") for layer in draft.data["layers"]] + [(strata, logged) for logged in strata]
    return [(of, key) for of, key in places if isinstance(of[key], str) and name_key(of[key]) == name_key(name)]
