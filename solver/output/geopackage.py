"""A GeoPackage whose layers open styled."""

from __future__ import annotations

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from ..atomic import atomic_path, together
from ..errors import InputError
from ..gis.interface import Gis
from ..gis.vectors import VectorLayer
from .styles import write_style


def check_geopackage_name(path: str | Path) -> None:
    """Refuse a name that other programs would take for another format."""
    if Path(path).suffix.lower() != ".gpkg":
        raise InputError(f"The output {path} is a GeoPackage, so its name must end in .gpkg.")


@together()
def write_geopackage(gis: Gis, path: str | Path, layers: Sequence[VectorLayer], styles: Mapping[str, str]) -> None:
    """Write the layers, each with its style inside the file, and the first layer's also beside it."""
    check_geopackage_name(path)
    with atomic_path(path) as draft:
        gis.write_layers(str(draft), layers)
        _embed_styles(draft, {layer.name: styles[layer.name] for layer in layers})
    # A raster of the same name has the one .qml file that they would share.
    if not Path(path).with_suffix(".tif").exists():
        write_style(path, styles[layers[0].name])


def _embed_styles(path: Path, styles: Mapping[str, str]) -> None:
    """QGIS takes the default style of each layer of a GeoPackage from its table `layer_styles`."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, "
            "f_table_schema TEXT, f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, "
            "styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME)"
        )
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier) "
            "VALUES ('layer_styles', 'attributes', 'layer_styles')"
        )
        database.executemany(
            "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, "
            "styleQML, useAsDefault) SELECT '', '', table_name, column_name, 'Headscarp', ?, 1 "
            "FROM gpkg_geometry_columns WHERE table_name = ?",
            [(style, name) for name, style in styles.items()],
        )
