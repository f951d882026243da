"""What an output records of how it was made."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from ..gis.interface import PROJECT_LAYER, Gis
from ..gis.vectors import Feature, VectorLayer
from ..ground.file import model_to_json
from ..ground.inputs import sources, with_sources
from ..ground.sampling import Ground
from ..version import VERSION


def provenance(ground: Ground, title: str, settings: Mapping[str, Any]) -> dict[str, str]:
    """Metadata for an output: the version, the analysis and its settings, the DEM and the whole ground model."""
    dem = ground.dem
    model = with_sources(ground.model, lambda source: source_name(dem.gis, source))
    return {
        **basic_provenance(title, settings),
        "HEADSCARP_DEM": source_name(dem.gis, dem.source),
        "HEADSCARP_Z_UNIT": dem.z_unit,
        "HEADSCARP_MODEL": json.dumps(model_to_json(model), ensure_ascii=False),
    }


def basic_provenance(title: str, settings: Mapping[str, Any]) -> dict[str, str]:
    """Metadata for an output that is made from another map."""
    chosen = {name: value for name, value in settings.items() if value is not None}
    return {
        "HEADSCARP_VERSION": VERSION,
        "HEADSCARP_ANALYSIS": title,
        "HEADSCARP_SETTINGS": json.dumps(chosen, ensure_ascii=False),
    }


def inputs_table(metadata: Mapping[str, str]) -> VectorLayer:
    """Metadata as a table, for a GeoPackage."""
    rows = [Feature(None, {"name": name, "value": value}) for name, value in metadata.items()]
    return VectorLayer("inputs", "", "None", {"name": "str", "value": "str"}, rows)


def source_name(gis: Gis, source: str) -> str:
    """A source as a reader can find it again: a layer's id means nothing outside its project."""
    return gis.label(source) if source.startswith(PROJECT_LAYER) else source


def ground_sources(ground: Ground) -> list[str]:
    """The DEM, and every source of the model."""
    return [ground.dem.source, *sources(ground.model)]
