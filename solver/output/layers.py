"""Results as map layers: the lines, the stretches that slide, and the slip surfaces in three dimensions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from shapely.geometry import LineString

from ..gis.vectors import Feature, VectorLayer
from ..ground.columns.sampling import Ground
from ..lines import SECTIONS, SLIDES, SURFACES, LineResult
from ..section.slides.result import Slide
from ..terrain.dem import Dem
from ..terrain.trace import Trace
from ..version import VERSION
from .input_tables import loading_text
from .styles import line_style, plain_line_style
from .wording import brief_basis, counted_fields, finite, qualifiers, slide_features

_FIGURES = {
    "fs": "float",
    "method": "str",
    "depth": "float",
    "slide_kind": "str",
    "slide_from": "float",
    "slide_to": "float",
    "condition": "str",
    "required": "float",
    "met": "str",
    "basis": "str",
    "fs_before": "float",
    "fs_note": "str",
    "storm_hour": "float",
    "counted": "str",
    "uncounted": "str",
}
_LATER_FIELDS = {"basis", "fs_before", "fs_note", "storm_hour", "counted", "uncounted"}
"""Those that layers from Headscarp 0.1 lack."""
_ORIGIN = {
    "warnings": "str",
    "search": "str",
    "min_depth": "float",
    "loading": "str",
    "dem": "str",
    "z_unit": "str",
    "model": "str",
    "headscarp": "str",
}
_SLIDE_FIELDS = {"name": "str", "rank": "int", **_FIGURES, **_ORIGIN}

FIELDS = {
    SECTIONS: {"name": "str", **_FIGURES, "status": "str", "length": "float", **_ORIGIN},
    SLIDES: _SLIDE_FIELDS,
    SURFACES: _SLIDE_FIELDS,
}
"""Each layer's fields. Their names fit the ten letters of a shapefile."""

_MET = {True: "yes", False: "no", None: None}

GEOMETRY_TYPES = {SECTIONS: "LineString", SLIDES: "LineString", SURFACES: "LineStringZ"}

_SHOWN_FS = 'format_number(if("fs" < 1, min("fs", 0.99), "fs"), 2)'
BARE_LABEL = f"""concat("name", ': ', coalesce('FS ' || {_SHOWN_FS}, "status"))"""
LABEL = f"""concat({BARE_LABEL}, char(10) || wordwrap(nullif("fs_note", ''), 44))"""
LINE_COLOUR = "#232323"
STYLES = {
    SECTIONS: plain_line_style(LINE_COLOUR, label=LABEL),
    SLIDES: line_style(),
    SURFACES: line_style(width=0.6),
}


def line_features(line: LineResult, ground: Ground, model_name: str) -> dict[str, list[Feature]]:
    """One line's features in each layer, in the DEM's CRS. Slides are ranked from 1, the worst."""
    slides = line.result.slides if line.result else ()
    trace = line.trace
    whole = {
        **_attributes(line, slides[0] if slides else None, line.warnings, ground, model_name),
        "status": line.status,
        "length": None if trace is None else float(trace.length),
    }
    plan = LineString(trace.vertices) if trace is not None and len(trace.vertices) > 1 else None
    features: dict[str, list[Feature]] = {SECTIONS: [Feature(plan, whole, 1)], SLIDES: [], SURFACES: []}
    if trace is not None:
        for rank, slide in enumerate(slides, start=1):
            warnings = line.warnings if rank == 1 else slide.warnings
            attributes = {**_attributes(line, slide, warnings, ground, model_name), "rank": rank}
            stretch = trace.between(slide.start, slide.end)[:: slide.direction]
            features[SLIDES].append(Feature(LineString(stretch), attributes, rank))
            features[SURFACES].append(Feature(_surface(slide, trace, ground.dem), attributes, rank))
    return features


def result_layers(
    lines: VectorLayer, results: Sequence[LineResult], ground: Ground, model_name: str
) -> tuple[VectorLayer, ...]:
    """The three layers. `sections` has the input's own geometry, CRS and fields, and the others the DEM's CRS."""
    found = [line_features(line, ground, model_name) for line in results]
    names = own_field_names(lines.fields)
    added = {name: kind for name, kind in FIELDS[SECTIONS].items() if name not in map(str.casefold, names.values())}
    fields = {**{new: lines.fields[old] for old, new in names.items()}, **added}
    shapes = [_line_or_none(feature.geometry) for feature in lines.features]
    rows = [
        {
            **{new: feature.attributes.get(old) for old, new in names.items()},
            **{name: features[SECTIONS][0].attributes[name] for name in added},
        }
        for feature, features in zip(lines.features, found)
    ]
    sections = _numbered([Feature(shape, row, 0) for shape, row in zip(shapes, rows)])
    layers = [VectorLayer(SECTIONS, lines.crs or ground.dem.crs, _type_of(shapes), fields, sections)]
    for name in (SLIDES, SURFACES):
        slides = _numbered([feature for features in found for feature in features[name]])
        layers.append(VectorLayer(name, ground.dem.crs, GEOMETRY_TYPES[name], FIELDS[name], slides))
    return tuple(layers)


def own_field_names(fields: Mapping[str, str]) -> dict[str, str]:
    """The name that each field of the input has in `sections`.

    One that clashes with a result's field gets the prefix "input_", unless it is the result of an earlier run, which
    is dropped. `name` stays the input's.
    """
    ours = set(FIELDS[SECTIONS]) - {"name"}
    given = {field.casefold() for field in fields}
    earlier = next((known for known in (ours, ours - _LATER_FIELDS) if known <= given), set())
    taken = ours | given
    names = {}
    for field, kind in fields.items():
        if field.casefold() in earlier:
            continue
        names[field] = field
        # A GeoPackage takes "fid" for its key, which must be a whole number, and "geom" for its shapes.
        if field.casefold() in (*ours, "geom") or (field.casefold() == "fid" and kind != "int"):
            while names[field].casefold() in taken:
                names[field] = f"input_{names[field]}"
            taken.add(names[field].casefold())
    return names


def _attributes(
    line: LineResult, slide: Slide | None, warnings: Sequence[str], ground: Ground, model_name: str
) -> dict[str, Any]:
    attributes: dict[str, Any] = dict.fromkeys((*_FIGURES, *_ORIGIN))
    attributes |= {"name": line.name, "warnings": " ".join(dict.fromkeys((*warnings, *ground.warnings)))}
    attributes |= {"dem": ground.dem.name, "z_unit": ground.dem.z_unit, "model": model_name, "headscarp": VERSION}
    if (section := line.section) is not None:
        search = "given surface" if section.surface is not None else section.search.kind
        attributes |= {"search": search, "min_depth": finite(section.search.min_depth), "required": section.required_fs}
        attributes["loading"] = loading_text(section)
    if (result := line.result) is not None:
        attributes |= {"method": result.method, "condition": result.condition, "met": _MET[result.met]}
        basis = result.basis.at(slide.hour if slide else None)
        attributes |= {"basis": "; ".join(qualifiers(basis)), "fs_before": finite(basis.existing_fs)}
        attributes["fs_note"] = brief_basis(basis)
        if slide is not None:
            attributes |= {"storm_hour": slide.hour, **counted_fields(*slide_features(result, slide))}
    if slide is not None:
        attributes |= {"fs": finite(slide.fs), "method": slide.method, "depth": finite(slide.depth)}
        attributes |= {"slide_kind": slide.kind, "slide_from": slide.start, "slide_to": slide.end}
    return attributes


def _surface(slide: Slide, trace: Trace, dem: Dem) -> LineString:
    """From the head to the toe, round the line's bends, with heights in the DEM's own unit."""
    return LineString(trace.in_space(slide.surface)[:: slide.direction] / (1, 1, dem.z_factor))


def _line_or_none(shape: Any) -> Any:
    return shape if shape is not None and not shape.is_empty and "LineString" in shape.geom_type else None


def _type_of(lines: Sequence[Any]) -> str:
    """The simplest type of layer that holds all of these lines."""
    real = [line for line in lines if line is not None]
    multi = "Multi" if any(line.geom_type != "LineString" for line in real) else ""
    return f"{multi}LineString{'Z' if any(line.has_z for line in real) else ''}"


def _numbered(features: Sequence[Feature]) -> tuple[Feature, ...]:
    return tuple(replace(feature, id=number) for number, feature in enumerate(features, start=1))
