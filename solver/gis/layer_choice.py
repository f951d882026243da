"""Finding the vector layer that is meant, in a file or an archive that may hold several."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from ..errors import InputError
from .containers import named, which
from .shapefile import check_index, encoding_warning, text_encoding
from .source import LAYER_NAME, Source
from .vectors import VectorLayer, parts

_VECTOR_FILES = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".gpx", ".gml", ".fgb", ".tab", ".mif", ".dxf")
_NOUNS = {"Point": "points", "LineString": "lines", "Polygon": "polygons"}

Lister = Callable[[Source, str], "list[str]"]
Reader = Callable[[Source, str, str], VectorLayer]


@dataclass(frozen=True)
class _Layer:
    """The `name` by which the user asks for the layer that is called `own` in its `file`."""

    name: str
    file: Source
    own: str


def find_layer(
    lister: Lister, reader: Reader, source: Source, name: str, kinds: Sequence[str], role: str
) -> VectorLayer:
    """The layer that the source names, or else the one that holds one of the `kinds` of geometry."""
    layers = layers_of(lister, source, name)
    if not layers:
        raise InputError(f"{name} holds no vector layer.")
    if source.layer:
        layers = [layers[named([layer.name for layer in layers], source.layer, name, "layer")]]
    elif number := source.setting("layerid"):
        layers = [layers[named([str(index) for index in range(len(layers))], number, name, "layerid")]]
    if len(layers) == 1 or not kinds:
        return _read(reader, layers[0], name)
    suitable = dict(_holding(reader, layers, name, kinds))
    if not suitable:
        return _read(reader, layers[0], name)
    if role and len(suitable) > 1:
        raise which(list(suitable), name, f"layers of {' or '.join(_NOUNS[kind] for kind in kinds)}", role)
    own, chosen = next(iter(suitable.items()))
    if len(suitable) == 1:
        return replace(chosen, name=f"{name} ({own})")
    choice = f'{name} has several such layers, and "{own}" was read. Add {LAYER_NAME}NAME to its path for another.'
    return replace(chosen, warnings=(choice, *chosen.warnings))


def layers_of(lister: Lister, source: Source, name: str) -> list[_Layer]:
    """Those of a file, or of all the files in an archive."""
    members = source.members()
    if source.suffix == ".kmz":
        # Only some builds of GDAL open a KMZ. The others read the KML in it.
        with suppress(InputError):
            return [_Layer(own, source, own) for own in lister(source, name)]
    files = [member for member in members if member.suffix in _VECTOR_FILES]
    if not files:
        # An archive with one table, or with a folder that GDAL takes as a whole, such as a geodatabase.
        files = [replace(members[0], after="") if members else source]
    for file in files:
        check_index(file, name)
    found = [(file, own) for file in files for own in lister(file, name)]
    names = [own for _, own in found]
    return [
        _Layer(own if names.count(own) == 1 else str(PurePosixPath(file.part, own)), file, own) for file, own in found
    ]


def _holding(
    reader: Reader, layers: Sequence[_Layer], name: str, kinds: Sequence[str]
) -> Iterator[tuple[str, VectorLayer]]:
    for layer in layers:
        # A subset names the fields of one layer, so the others cannot be read with it.
        settings = tuple(setting for setting in layer.file.settings if setting[0] != "subset=")
        read = _read(reader, replace(layer, file=replace(layer.file, settings=settings)), name)
        if any(parts(feature.geometry, kind) for feature in read.features for kind in kinds):
            yield layer.name, _read(reader, layer, name) if layer.file.setting("subset") else read


def _read(reader: Reader, layer: _Layer, name: str) -> VectorLayer:
    file, doubtful = layer.file, b""
    if "ENCODING" not in file.options:
        encoding, doubtful = text_encoding(file)
        file = replace(file, settings=(*file.settings, ("option:", f"ENCODING={encoding}"))) if encoding else file
    read = reader(file, layer.own, name)
    if wanted := file.setting("geometrytype").lower():
        kinds = [kind for kind in _NOUNS if kind.lower() in wanted]
        kept = (feature for feature in read.features if any(parts(feature.geometry, kind) for kind in kinds))
        read = replace(read, features=tuple(kept)) if kinds else read
    return replace(read, warnings=(encoding_warning(name, doubtful),)) if doubtful else read
