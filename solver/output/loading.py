"""The water and the loads that a run used, in the words that its log, its JSON and its outputs all carry."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from ..gis.interface import Gis
from ..ground.columns.sampling import Ground
from ..ground.model.description import (
    DEEPEST_ROOTS,
    USUAL_ROOTS,
    GroundModel,
    Recharge,
    Saturation,
    WaterDepth,
    WaterElevation,
)
from ..ground.model.values import PointValue, PolygonValue, RasterValue, Uncertain, Value
from ..section.model.description import Section, TensionCrack
from ..site.site_sources import NAMED_READINGS, Piezometers
from ..tables.names import listing
from .input_tables import condition_text, materials_with, setting_rows, storm_text
from .wording import UNIT_NAMES

if TYPE_CHECKING:
    from ..options import SectionOptions

LOADING_KEY = "HEADSCARP_LOADING"

_ALWAYS = ("Water", "Storm", "Drawdown", "Earthquake", "Surcharge", "Condition")
"""These are stated even where there is none, so that silence never has to be interpreted."""


def model_loading(
    ground: Ground,
    options: SectionOptions | None = None,
    *,
    drawn: bool = False,
    instead: Mapping[str, str] | None = None,
) -> str:
    """Of a run on a ground model: on its cells, or on sections if it has `options`.

    Uncertain inputs are given whole if the run has `drawn` from them. `instead` holds the topics that an analysis
    treats in its own way.
    """
    model, gis = ground.model, ground.dem.gis
    if options is not None:
        chosen = {name: getattr(options, name) for name in ("condition", "kh", "tension_crack", "drawdown")}
        model = replace(model, **{name: value for name, value in chosen.items() if value is not None})

    def stated(words: str, value: Value | None, unit: str = "", zero_is_none: bool = True) -> str:
        absent = value is None or (zero_is_none and value == 0)
        return "" if absent else words + amount_text(value, unit, gis, drawn)

    roots = stated("cohesion ", model.root_cohesion, " kPa")
    reach = stated("to a depth of ", model.root_depth, " m", False) or _root_reach(model)
    water = (
        _groundwater(model, gis, drawn),
        stated("standing water at elevation ", model.lake, " m", False),
        *_ru(model, gis, drawn),
    )
    topics = {
        "Water": "; ".join(filter(None, water)),
        "Storm": "" if model.storm is None else storm_text(model.storm),
        "Drawdown": stated("rapid, to elevation ", model.drawdown, " m", False),
        "Earthquake": stated("kh ", model.kh),
        "Surcharge": stated("", model.surcharge, " kPa"),
        "Condition": condition_text(model),
        "Roots": roots and f"{roots}, {reach}",
        "Tension crack": "" if options is None else _crack(model.tension_crack),
    }
    return _sentences({**topics, **(instead or {})})


def section_loading(section: Section) -> str:
    """Of a run on a section file."""
    rows, length = dict(setting_rows(replace(section, drawdown=None))), UNIT_NAMES[section.units].length
    with_ru = materials_with(section, "ru")
    topics = {
        "Water": rows["Water"] + (f"; ru in {listing(with_ru)}" if with_ru else ""),
        "Storm": rows.get("Storm", ""),
        "Drawdown": "" if section.drawdown is None else f"rapid, to elevation {section.drawdown:g} {length}",
        "Earthquake": rows.get("Earthquake", ""),
        "Surcharge": rows.get("Surcharges", ""),
        "Condition": condition_text(section),
        "Tension crack": rows.get("Tension crack", ""),
    }
    return _sentences(topics)


def recorded_loading(name: str, metadata: Mapping[str, str]) -> str:
    """Of a run on a map that was made before."""
    return metadata.get(LOADING_KEY) or f"{name} does not state the water and loads that it was made with."


def amount_text(value: Value | None, unit: str, gis: Gis, drawn: bool = False) -> str:
    """A value with its unit, or where it comes from. One that is uncertain and not `drawn` is the one that counts."""
    if isinstance(value, RasterValue):
        return f"as in {gis.label(value.source)}"
    if isinstance(value, (PolygonValue, PointValue)):
        return f"as in the field {value.field} of {gis.label(value.source)}"
    if isinstance(value, (int, float)):
        return f"{value:.6g}{unit}"
    if not isinstance(value, Uncertain):
        return "as the slope gives it"
    mean, sd, low, high = (
        "" if part is None else amount_text(part, unit, gis) for part in (value.mean, value.sd, value.low, value.high)
    )
    if not drawn:
        return mean or f"midway from {low} to {high}"
    return f"{mean} with an sd of {sd}" if sd else f"{low} to {high}"


def _groundwater(model: GroundModel, gis: Gis, drawn: bool) -> str:
    water = model.water
    if isinstance(water, WaterDepth):
        return f"table at depth {amount_text(water.depth, ' m', gis, drawn)}"
    if isinstance(water, WaterElevation):
        return f"table at elevation {amount_text(water.elevation, ' m', gis, drawn)}"
    if isinstance(water, Saturation):
        return f"saturated fraction of the soil {amount_text(water.saturation, '', gis, drawn)}"
    if isinstance(water, Recharge):
        recharge = amount_text(water.recharge, " mm/day", gis, drawn)
        transmissivity = amount_text(water.transmissivity, " m²/day", gis, drawn)
        return f"steady rain, recharge {recharge}, transmissivity {transmissivity}"
    if isinstance(water, Piezometers):
        which = f"{water.reading} readings" if water.reading in NAMED_READINGS else f"readings for {water.reading}"
        return f"{which} of the piezometers in {gis.label(water.readings or water.path)}"
    return ""


def _root_reach(model: GroundModel) -> str:
    if len(model.layers) == 1 and model.max_depth is None:
        return f"to a depth of {USUAL_ROOTS:g} m"
    if len(model.layers) == 1 and isinstance(model.max_depth, (int, float)):
        return f"to a depth of {min(model.max_depth, DEEPEST_ROOTS):g} m"
    return f"through the first layer, to a depth of at most {DEEPEST_ROOTS:g} m"


def _ru(model: GroundModel, gis: Gis, drawn: bool) -> Iterator[str]:
    names = materials_with(model, "ru")
    if len(names) > 3:
        yield f"ru in {listing(names)}"
    else:
        yield from (f"ru of {name} {amount_text(model.materials[name].ru, '', gis, drawn)}" for name in names)


def _crack(crack: TensionCrack | None) -> str:
    if crack is None:
        return ""
    depth = "depth from c and φ" if crack.depth is None else f"{crack.depth:g} m deep"
    return f"{depth}, {crack.water_fill:.0%} full of water"


def _sentences(topics: Mapping[str, str]) -> str:
    stated = {**dict.fromkeys(_ALWAYS, "none"), **{name: text for name, text in topics.items() if text}}
    return " ".join(f"{name}: {text}." for name, text in stated.items())
