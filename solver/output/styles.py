"""QGIS layer styles (.qml), written without QGIS so that the command line's results open styled too."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from ..atomic import atomic_path
from .classes import FS_CLASSES, NO_ANSWER, Classes

_FAR = 1e30
_CASING = "#232323"


def raster_style(classes: Classes = FS_CLASSES, opacity: float = 0.7) -> str:
    """A raster in classes, through which a hillshade shows."""
    items = [
        _tag("item", value=upper, color=colour, label=label, alpha=255)
        for upper, colour, label in zip((*classes.breaks, math.inf), classes.colours, classes.labels)
    ]
    shader = _tag("rastershader", _tag("colorrampshader", *items, colorRampType="DISCRETE", clip=0))
    limits = {"classificationMin": classes.breaks[0], "classificationMax": classes.breaks[-1]}
    renderer = _tag("rasterrenderer", shader, type="singlebandpseudocolor", band=1, opacity=opacity, **limits)
    return _document(_tag("pipe", renderer))


def line_style(
    field: str = "fs", classes: Classes = FS_CLASSES, width: float = 1.6, label: str = "", rank: str = ""
) -> str:
    """Lines `width` mm wide in the classes of `field`, the lowest on top. `label` is an expression.

    Where labels crowd, the lower in the field `rank` is preferred, and 1 always shows.
    """
    symbols = [
        _symbol("line", index, _stroke(_CASING, width + 0.4), _stroke(colour, width))
        for index, colour in enumerate(classes.colours)
    ]
    return _document(_graduated(field, classes, symbols), label, rank)


def polygon_style(field: str = "fs", classes: Classes = FS_CLASSES, opacity: float = 0.7) -> str:
    """Polygons in the classes of `field`."""
    symbols = [_symbol("fill", index, _fill(colour), opacity=opacity) for index, colour in enumerate(classes.colours)]
    return _document(_graduated(field, classes, symbols))


def plain_line_style(colour: str = NO_ANSWER, width: float = 0.4, label: str = "", dashed: bool = False) -> str:
    """Lines of one colour."""
    symbols = _tag("symbols", _symbol("line", 0, _stroke(colour, width, dashed)))
    return _document(_tag("renderer-v2", symbols, type="singleSymbol"), label=label)


def write_style(data_path: str | Path, style: str) -> None:
    """Put the style beside a data file, where QGIS looks for it."""
    with atomic_path(Path(data_path).with_suffix(".qml")) as path:
        path.write_text(style, encoding="utf-8")


def _graduated(field: str, classes: Classes, symbols: Sequence[str]) -> str:
    edges = (-_FAR, *classes.breaks, _FAR)
    ranges = [
        _tag("range", lower=edges[index], upper=edges[index + 1], label=label, symbol=index, render="true")
        for index, label in enumerate(classes.labels)
    ]
    order = _tag("orderby", f'<orderByClause asc="0" nullsFirst="1">"{escape(field)}"</orderByClause>')
    parts = (_tag("ranges", *ranges), _tag("symbols", *symbols), order)
    return _tag("renderer-v2", *parts, type="graduatedSymbol", attr=field, enableorderby=1)


def _symbol(kind: str, index: int, *layers: str, opacity: float = 1.0) -> str:
    return _tag("symbol", *layers, type=kind, name=index, alpha=opacity)


def _stroke(colour: str, width: float, dashed: bool = False) -> str:
    options = {"line_color": _rgba(colour), "line_width": width, "line_style": "dash" if dashed else "solid"}
    return _symbol_layer("SimpleLine", {**options, "capstyle": "flat", "joinstyle": "round"})


def _fill(colour: str) -> str:
    return _symbol_layer("SimpleFill", {"color": _rgba(colour), "outline_style": "no"})


def _symbol_layer(kind: str, options: Mapping[str, object]) -> str:
    entries = [_tag("Option", type="QString", name=name, value=value) for name, value in options.items()]
    return _tag("layer", _tag("Option", *entries, type="Map"), enabled=1, **{"class": kind})


def _labels(expression: str, rank: str) -> str:
    halo = _tag("text-buffer", bufferDraw=1, bufferSize=0.8, bufferColor=_rgba("#ffffff"), bufferNoFill=0)
    font = {"fontSize": 9, "fontWeight": 75, "textColor": _rgba(_CASING)}
    text = _tag("text-style", halo, fieldName=expression, isExpression=1, **font)
    # Beside the line's first vertex, where it hides no slide, shows which way distances run, and fits any line.
    start = {"geometryGenerator": "start_point($geometry)"}
    place = _tag(
        "placement", placement=6, dist=1.5, geometryGeneratorEnabled=1, geometryGeneratorType="PointGeometry", **start
    )
    ranked = [_defined({"Priority": f'max(0, 10.5 - "{rank}" / 2)', "AlwaysShow": f'"{rank}" = 1'})] if rank else []
    return _tag("labeling", _tag("settings", text, place, _tag("rendering", drawLabels=1), *ranked), type="simple")


def _defined(expressions: Mapping[str, str]) -> str:
    """Settings of a label that each feature decides for itself."""
    on = _tag("Option", type="bool", name="active", value="true"), _tag("Option", type="int", name="type", value=3)
    settings = (
        _tag("Option", *on, _tag("Option", type="QString", name="expression", value=text), type="Map", name=name)
        for name, text in expressions.items()
    )
    return _tag("dd_properties", _tag("Option", _tag("Option", *settings, type="Map", name="properties"), type="Map"))


def _document(renderer: str, label: str = "", rank: str = "") -> str:
    parts: Iterable[str] = (renderer, _labels(label, rank)) if label else (renderer,)
    body = _tag("qgis", *parts, version="3.22.0", styleCategories="Symbology|Labeling", labelsEnabled=int(bool(label)))
    return f"<!DOCTYPE qgis>\n{body}"


def _rgba(colour: str) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), 255)))


def _tag(tag: str, /, *children: str, **attributes: object) -> str:
    opening = tag + "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())
    return f"<{opening}>\n{''.join(children)}</{tag}>\n" if children else f"<{opening}/>\n"
