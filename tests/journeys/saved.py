"""A saved project and its layers' files, read with no help from QGIS or the plugin."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import fiona
import rasterio
from shapely.geometry import shape


@dataclass(frozen=True)
class Layer:
    name: str
    path: Path
    table: str

    @property
    def source(self):
        return f"{self.path}|layername={self.table}"

    def features(self):
        """Each one's fields, with its shape under "geometry". "owner" is left out: each rewrite changes it."""
        with fiona.open(self.path, layer=self.table) as table:
            rows = [{**feature["properties"], "geometry": shape(feature["geometry"])} for feature in table]
        return [{name: value for name, value in row.items() if name != "owner"} for row in rows]


def cells(path):
    with rasterio.open(path) as raster:
        return raster.read(1, masked=True).filled(float("nan"))


class SavedProject:
    """Every layer's file must be in the project's folder, so that the folder can be handed on."""

    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            (name,) = (name for name in archive.namelist() if name.endswith(".qgs"))
            root = ElementTree.fromstring(archive.read(name))
        self.layers = []
        for layer in root.iterfind("projectlayers/maplayer"):
            file, _, table = layer.findtext("datasource").partition("|layername=")
            assert file.startswith("./") and (path.parent / file).is_file()
            self.layers.append(Layer(layer.findtext("layername"), path.parent / file, table))

    def table(self, name):
        (layer,) = (layer for layer in self.layers if layer.table == name)
        return layer

    def section(self):
        """The one feature of the layer of sections."""
        (feature,) = self.table("sections").features()
        return feature

    def critical(self, table):
        """The worst slide's feature in "slides" or "slip_surfaces"."""
        (feature,) = (feature for feature in self.table(table).features() if feature["rank"] == 1)
        return feature
