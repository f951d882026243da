"""What an output records of how it was made."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..account import Account
from ..gis.interface import PROJECT_LAYER, Gis
from ..gis.raster import Raster
from ..gis.vectors import Feature, VectorLayer
from ..ground.columns.sampling import Ground
from ..ground.maps.overview import overview
from ..ground.model.file import model_to_json
from ..ground.model.inputs import sources, with_sources
from ..terrain.plausibility import MADE_BY_KEY
from ..version import VERSION
from .loading import LOADING_KEY, recorded_loading


def provenance(ground: Ground, title: str, settings: Mapping[str, Any], loading: str) -> dict[str, str]:
    """Metadata for an output: the version, the analysis, its settings and `loading`, the DEM and the ground model."""
    dem = ground.dem
    model = with_sources(ground.model, lambda source: source_name(dem.gis, source))
    return {
        **_basic_provenance(title, settings, loading),
        "HEADSCARP_DEM": source_name(dem.gis, dem.source),
        "HEADSCARP_Z_UNIT": dem.z_unit,
        "HEADSCARP_MODEL": json.dumps(model_to_json(model), ensure_ascii=False),
    }


def map_provenance(raster: Raster, title: str, settings: Mapping[str, Any]) -> dict[str, str]:
    """Metadata for an output that is made from another map, whose water and loads it inherits."""
    made = {f"MAP_{key}": text for key, text in raster.metadata.items() if key.startswith("HEADSCARP_")}
    made.pop(f"MAP_{LOADING_KEY}", None)
    return made | _basic_provenance(title, settings, recorded_loading(raster.name, raster.metadata))


def map_account(raster: Raster, taken: str) -> Account:
    """The account of a map that was made before, and is `taken` as something, such as "5 classes"."""
    values = overview(raster.read, raster.grid.whole)
    known = values.values[~np.isnan(values.values)]
    held = f"{known.min():.4g} to {known.max():.4g}" if known.size else "no values"
    return Account(raster.name, f"A map of {values.read}, which hold {held}, taken as {taken}.")


def _basic_provenance(title: str, settings: Mapping[str, Any], loading: str) -> dict[str, str]:
    chosen = {name: value for name, value in settings.items() if value is not None}
    return {
        "HEADSCARP_VERSION": VERSION,
        MADE_BY_KEY: title,
        LOADING_KEY: loading,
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
